"""Makes one two-way relationship of two that `--mirrored` pairs off."""

from typing import NamedTuple

import numpy as np

from vcc_graphdb.patterns.facts import Coded, Facts, Held
from vcc_graphdb.support.arrays import Flags, Ints, Longs, flags_at, positions_of


class Mirrors(NamedTuple):
    """The relationship `kept[i]` stands for itself and for `spare[i]`."""

    kept: Ints
    spare: Ints

    def edges(self, count: int) -> Ints:
        """Those of `count` relationships that remain."""
        return positions_of(~flags_at(self.spare, count))

    def merged(self, facts: Facts, edges: Ints) -> Facts:
        """A pair matches what either does, costs what the dearer does, and holds the values of both."""
        merged = dict(facts)
        for fact, reply in facts.items():
            if fact.entity == "relationship" and isinstance(fact, Held):
                merged[fact] = self._both(reply)[edges]
            elif fact.entity == "relationship":
                either = reply.copy()
                either[self.kept] = np.maximum(reply[self.kept], reply[self.spare])
                merged[fact] = either[edges]
        return merged

    def _both(self, reply: Coded) -> Coded:
        codes, (lower, higher) = reply.codes.copy(), np.sort(reply.codes[[self.kept, self.spare]], axis=0)
        differ = (lower >= 0) & (lower != higher)
        pairs, pair = np.unique([lower[differ], higher[differ]], axis=1, return_inverse=True)
        codes[self.kept] = higher
        codes[self.kept[differ]] = len(reply.values) + pair.ravel()
        both = [(reply.values[one], reply.values[other]) for one, other in pairs.T.tolist()]
        return Coded(codes, [*reply.values, *both])


def paired(starts: Ints, ends: Ints, types: Ints, matching: Flags, ids: Longs, holds: Flags) -> Mirrors:
    """Opposite relationships of one type pair off in the order of their `ids`.

    The one that `holds` values is kept, so that they stay where they are; else that with the lower id.
    """
    rows = positions_of(matching & (starts != ends))
    keys = np.array([starts[rows] > ends[rows], types[rows], *np.sort([starts[rows], ends[rows]], axis=0)])
    order = np.lexsort([ids[rows], *keys])
    rows, keys = rows[order], keys[:, order]
    # In each group of one type between two nodes, those that lead upwards come first.
    group = np.cumsum(np.diff(keys[1:], prepend=-2).any(axis=0)) - 1
    sizes, upwards = np.bincount(group), np.bincount(group, keys[0] == 0).astype(np.int64)
    rank = np.arange(len(rows)) - (np.cumsum(sizes) - sizes)[group]
    first = np.flatnonzero(rank < np.minimum(upwards, sizes - upwards)[group])
    one, other = rows[first], rows[first + upwards[group[first]]]
    keeps_one = np.where(holds[one] == holds[other], ids[one] < ids[other], holds[one])
    return Mirrors(np.where(keeps_one, one, other), np.where(keeps_one, other, one))
