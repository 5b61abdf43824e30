"""Gives each SCC and component an id that lasts from run to run.

A group takes over a stored id that its members hold. Pairs of group and id are settled by falling overlap,
so after a split or a merge the largest overlap keeps the id. All other groups get ids never used before.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from vcc_graphdb.connectivity.results import Components
from vcc_graphdb.stored.contents import IdLists, Values
from vcc_graphdb.support.arrays import Flags, Ints, Longs, joined_rows

_LONG_LIST = 16


@dataclass(frozen=True, eq=False)
class Groups:
    """Sets of vertices as pairs: `members[i]` is in the group `owners[i]`."""

    count: int
    owners: Ints
    members: Ints
    most_shared: int
    """No two groups have more vertices in common."""

    @classmethod
    def of_partition(cls, group_of: Ints, count: int) -> Self:
        return cls(count, group_of, np.arange(len(group_of), dtype=np.int32), 0)

    @classmethod
    def of_components(cls, components: Components, k: int) -> Self:
        return cls(len(components), components.owners, components.members, k - 1)


class Overlaps(NamedTuple):
    """`sizes[i]` members of the group `groups[i]` hold the id `ids[i]`."""

    groups: Longs
    ids: Longs
    sizes: Longs


@dataclass
class IdSource:
    """Says which stored ids may be taken over, and hands out new ones."""

    issued_below: int
    """A stored id from here up is not one that an earlier run issued."""
    foreign: Longs
    """Ids that belong to a group in another batch."""
    next_id: int

    def may_keep(self, ids: Longs) -> Flags:
        return (ids > 0) & (ids < self.issued_below) & ~np.isin(ids, self.foreign)

    def take(self, count: int) -> Longs:
        self.next_id += count
        return np.arange(self.next_id - count, self.next_id, dtype=np.int64)


def with_ids(found: Values, stored: Values, source: IdSource) -> Values:
    """The same values, with each node's ids in place of groups. It keeps as many stored ids as it can."""
    values = Values(found)
    for declared, groups in found.items():
        if isinstance(groups, Groups):
            ids = stable_ids(groups, stored[declared], source)[groups.owners]
            lengths = np.bincount(groups.members, minlength=len(stored[declared].lengths)).astype(np.int32)
            values[declared] = IdLists(lengths, ids[np.lexsort((ids, groups.members))])
    return values


def stable_ids(groups: Groups, stored: IdLists, source: IdSource) -> Longs:
    """The id of each group."""
    found = overlaps(groups, stored)
    allowed = np.flatnonzero(source.may_keep(found.ids))
    order = allowed[np.lexsort((found.groups[allowed], found.ids[allowed], -found.sizes[allowed]))]
    ids = _first_come(found.groups[order], found.ids[order], groups.count)
    ids[ids == 0] = source.take(int(np.count_nonzero(ids == 0)))
    return ids


def _first_come(groups: Longs, ids: Longs, count: int) -> Longs:
    """Grant each pair in turn, unless its group or its id is taken. A group that gets none has 0."""
    granted = np.zeros(count, np.int64)
    unopposed = _is_first(groups) & _is_first(ids)
    granted[groups[unopposed]] = ids[unopposed]
    still_open = (granted[groups] == 0) & ~np.isin(ids, ids[unopposed])
    taken: set[int] = set()
    for group, id_ in zip(groups[still_open].tolist(), ids[still_open].tolist(), strict=True):
        if granted[group] == 0 and id_ not in taken:
            granted[group] = id_
            taken.add(id_)
    return granted


def _is_first(values: Longs) -> Flags:
    first = np.zeros(len(values), bool)
    first[np.unique(values, return_index=True)[1]] = True
    return first


def overlaps(groups: Groups, stored: IdLists) -> Overlaps:
    """How many members of each group hold each id.

    A hub in c groups holds c ids, and pairing them all would take c² steps. So a group's hubs add to the
    overlaps that its other members have found, but start none.
    """
    valid = stored.ids >= 0
    ids, id_numbers = np.unique(stored.ids[valid], return_inverse=True)
    width = max(len(ids), 1)
    held = _distinct(stored.holders[valid].astype(np.int64) * width + id_numbers)
    lengths = np.bincount(held // width, minlength=len(stored.lengths))
    is_hub = _hubs(groups, lengths)

    entries, positions = joined_rows(groups.members[~is_hub], lengths)
    owners = groups.owners[~is_hub][entries].astype(np.int64)
    pairs, sizes = np.unique(owners * width + held[positions] % width, return_counts=True)

    entries, positions = joined_rows(
        groups.owners[is_hub], np.bincount(pairs // width, minlength=groups.count)
    )
    hubs = groups.members[is_hub][entries].astype(np.int64)
    hub_holds_it = np.isin(hubs * width + pairs[positions] % width, held)
    sizes += np.bincount(positions[hub_holds_it], minlength=len(pairs))
    return Overlaps(pairs // width, ids[pairs % width], sizes)


def _distinct(values: Longs) -> Longs:
    ordered = np.sort(values)
    return ordered[np.flatnonzero(np.diff(ordered, prepend=-1))]


def _hubs(groups: Groups, lengths: Longs) -> Flags:
    """For each pair, whether its member's list is long, and among the group's `most_shared` longest."""
    long = np.flatnonzero(lengths[groups.members] > _LONG_LIST)
    long = long[np.lexsort((-lengths[groups.members[long]], groups.owners[long]))]
    owners = groups.owners[long]
    rank = np.arange(len(long)) - np.searchsorted(owners, owners)
    is_hub = np.zeros(len(groups.members), bool)
    is_hub[long[rank < groups.most_shared]] = True
    return is_hub
