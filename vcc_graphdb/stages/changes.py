"""Finds what has changed since the last finished run, as far as that asked the same.

A node is known again by its name, and a relationship by its type and its ends' names, so that what an
importer deletes and creates again is no news. What has no name is known by the values left on it.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from vcc_graphdb.answers.answer import Watch
from vcc_graphdb.answers.catalogue import asked_by, watches
from vcc_graphdb.answers.outages import UNCOUNTED
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.reading.reader import read_names
from vcc_graphdb.database.reading.survey import Batch
from vcc_graphdb.database.runs.records import History, RunRecord
from vcc_graphdb.database.runs.watched import Members, Watched, recall
from vcc_graphdb.orders import QUESTION, Orders
from vcc_graphdb.stages.examine import digest
from vcc_graphdb.stages.recognition import name_hashes
from vcc_graphdb.stored.contents import Entities, NameLists, Positions, Values, union
from vcc_graphdb.summary import NAMED_CHANGES, Change, Changes, Comparison, Tally
from vcc_graphdb.support.arrays import Flags, Longs, hashed, is_among
from vcc_graphdb.support.flags import as_command, as_words
from vcc_graphdb.support.wording import counted, labels_of_unnamed, shortened

_TURNS = {"working": ("started_working", "not_working"), "not_working": ("stopped_working", "working")}
"""To join one of these sets is a change only for those that come from the other."""


class _Entries(NamedTuple):
    """Each member of a watch with the tag 0, and again with a tag for each name that it lists."""

    positions: Positions
    tags: Longs

    @classmethod
    def of(cls, watch: Watch, values: Values) -> "_Entries":
        members, column = watch.among(values), values[watch.signs[0]]
        holders, names = column.pairs() if isinstance(column, NameLists) else (members[:0], [])
        return cls(np.append(members, holders), np.append(np.zeros(len(members), np.int64), hashed(names)))

    def among(self, other: "_Entries") -> Flags:
        return np.isin(self.positions + self.tags, other.positions + other.tags)


class ChangeFinder:
    """Takes the batches of one graph in turn."""

    def __init__(self, transactions: Transactions, history: History, *, overwritten: bool = False) -> None:
        """`overwritten` says that this very run has written before, in a pass that it had to give up."""
        self.watched: Watched = {}
        self.labels_of_unnamed: dict[str, str] = {}
        self._transactions, self._history = transactions, history
        orders, last = transactions.orders, history.last_finished
        asked = asked_by(orders)
        self._watches = [
            one for one in watches() if (one.signs[0] in asked if one.stored else orders.question)
        ]
        self._before = last.summary if last else None
        self._differences = _differences(orders, last)
        self._recalled = recall(transactions, last) if last and not self._differences - {*QUESTION} else {}
        self._same_keys = last is not None and last.scope.keys == orders.scope.keys
        self._values_are_old = history.last_owner is last and not overwritten
        self._members = cache(partial(Members.of, self._recalled))
        self._compared = [watch for watch in self._watches if self._is_comparable(watch)]
        self._counts: Counter[str] = Counter()
        self._names: dict[str, list[str]] = {}

    def _is_comparable(self, watch: Watch) -> bool:
        if self._before is None or watch.total(self._before) is None:
            return False
        if self._recalled and all(watch.name in batch for batch in self._recalled.values()):
            return self._differences <= {*watch.blind_to}
        since = _differences(self._transactions.orders, self._history.last_owner_run)
        return watch.stored and self._differences | since <= {*watch.blind_to}

    def add(
        self, batch: Batch, both: Sequence[Entities], now: Values, *, same_graph: bool, as_left: bool
    ) -> None:
        """`now` holds the answers and the marks of the nodes and relationships.

        In the `same_graph`, a value that differs has been damaged, and is no news.
        """
        key = digest(batch.nodes)
        if as_left and self._same_keys and len(self._recalled.get(key, ())) == len(self._watches):
            self.watched[key] = self._recalled[key]
            return
        self.watched[key] = {}
        members = [union([watch.among(now) for watch in self._watches if watch.on == one.on]) for one in both]
        for entities, names in zip(both, name_hashes(self._transactions, batch, both, members), strict=True):
            for watch in (watch for watch in self._watches if watch.on == entities.on):
                entries = _Entries.of(watch, now)
                named = (names[entries.positions] + entries.tags)[names[entries.positions] != 0]
                self.watched[key][watch.name] = Members(entities.ids[watch.among(now)], named).texts()
                if watch in self._compared:
                    was_in = partial(self._was_in, entities, now if same_graph else None, entries, names)
                    self._note(watch, entities, now, entries, was_in)

    def _was_in(
        self, entities: Entities, same: Values | None, entries: _Entries, names: Longs, watch: Watch
    ) -> Flags:
        """For each entry, whether it was a member of this watch at the last finished run."""
        then, positions = self._members(watch.name), entries.positions
        by_values = entries.among(_Entries.of(watch, same or entities.stored))
        if then is None:
            return by_values
        by_id = is_among(entities.ids[positions], then.ids)
        trusted = same is None and self._values_are_old and watch.stored
        by_values = by_values if trusted or same else by_id
        if not self._same_keys:
            return by_values
        by_name = is_among(names[positions] + entries.tags, then.names)
        if trusted:  # A namesake was the member, if this one still holds a value that says no.
            by_name &= by_values | (entities.stored[watch.signs[0]].at(positions) < 0)
        return np.where(names[positions] == 0, by_values, by_name | by_values & by_id & trusted)

    def _note(
        self,
        watch: Watch,
        entities: Entities,
        now: Values,
        entries: _Entries,
        was_in: Callable[[Watch], Flags],
    ) -> None:
        is_new = ~was_in(watch)
        self._counts[f"joined_{watch.name}"] += int(np.count_nonzero(is_new & (entries.tags == 0)))
        if watch.name in _TURNS:
            kind, other = _TURNS[watch.name]
            turned = is_new & was_in(next(one for one in self._watches if one.name == other))
            counts = now[UNCOUNTED].at(entries.positions) < 0
            self._counts[f"uncounted_{kind}"] += int(np.count_nonzero(turned & ~counts))
            self._counts[f"added_{watch.name}"] += int(np.count_nonzero(is_new & ~turned))
            self._name(kind, entities, entries.positions[turned & counts])
            return
        new = union([entries.positions[is_new]])
        if watch.worst_by:
            new = new[np.argsort(-now[watch.worst_by].at(new), kind="stable")]
        self._name(f"new_{watch.name}", entities, new)
        self._name(
            f"gone_{watch.name}", entities, np.setdiff1d(watch.among(entities.stored), entries.positions)
        )

    def add_strays(self, strays: Entities) -> None:
        """Name those that have left the scope."""
        for watch in self._compared:
            if watch.on == strays.on and watch.name not in _TURNS:
                self._name(f"gone_{watch.name}", strays, watch.among(strays.stored))

    def _name(self, kind: str, entities: Entities, positions: Positions) -> None:
        self._counts[kind] += len(positions)
        known = self._names.setdefault(kind, [])
        ends = [
            read_names(self._transactions, nodes[positions[: NAMED_CHANGES - len(known)]])
            for nodes in entities.named_by
        ]
        self.labels_of_unnamed |= labels_of_unnamed(name for names in ends for name in names)
        known += joined_names(ends)

    def result(self, now: Tally) -> tuple[Changes, Comparison] | tuple[None, None]:
        """Nothing on a first run. The totals show what was deleted, or has copied values and no name."""
        if (before := self._before) is None:
            return None, None
        counts, last = self._counts.copy(), self._history.last_owner
        for watch in self._compared:
            growth = (watch.total(now) or 0) - (watch.total(before) or 0)
            new, joined = f"new_{watch.name}", counts[f"joined_{watch.name}"]
            if last and last.state != "finished" and self._members(watch.name) is None:
                joined += last.news.get(new, 0)  # An unfinished run of an earlier release has stored them.
                self._names[new] = [*last.changed_names.get(new, ()), *self._names.get(new, ())]
            counts[new] = max(counts[new], joined, growth)
            counts[f"gone_{watch.name}"] = max(joined - growth, 0)
        changes = {
            kind: Change(
                count=counts[kind], names=tuple(self._names.get(kind, ())[: min(counts[kind], NAMED_CHANGES)])
            )
            for kind in Changes.model_fields
        }
        compared = tuple(watch.name for watch in self._compared)
        notes = tuple(self._notes(before, now, compared))
        has_split = now.sccs - now.nodes > before.sccs - before.nodes
        has_stopped = counts["stopped_working"] + counts["uncounted_stopped_working"] > 0
        has_lost, whole = (
            has_split or has_stopped or now.nodes < before.nodes,
            self._compared == self._watches,
        )
        return Changes(**changes), Comparison(compared=compared, whole=whole, has_lost=has_lost, notes=notes)

    def _notes(self, before: Tally, now: Tally, compared: Sequence[str]) -> Iterator[str]:
        counts, last = self._counts, self._history.last_finished
        assert last is not None
        then = as_command(as_words(last.orders.asked)) or "no flags"
        if not compared and self._differences:
            yield f"The scope has changed, so nothing was compared. The last run had {then}."
        elif now.outages and not before.outages:
            yield "The question has changed: the last run had no outages to compare with."
        elif self._differences:
            lacking = "shared risks" if "nodes_that_take_down" in compared else "outages"
            so = f", so {lacking} were not compared" if len(compared) < len(self._watches) else ""
            yield f"The question has changed{so}. The last run had {then}."
        elif not self._values_are_old and not self._recalled:
            yield "A run that did not finish has overwritten values, so some changes may be missing here."
        if "working" not in compared:
            return
        for fate in ("stopped", "started"):
            if count := counts[f"uncounted_{fate}_working"]:
                yield f"Of the nodes that --count leaves out, {count:,} {fate} working."
        working, down = counts["added_working"], counts["added_not_working"]
        if working or down:
            yield f"{counted(working + down, 'node is', 'nodes are')} new in the scope; {working:,} working."
        if (gone := before.nodes + working + down - now.nodes) > 0:
            yield f"{counted(gone, 'node is', 'nodes are')} no longer in the scope."


def _differences(orders: Orders, record: RunRecord | None) -> set[str]:
    return orders.differences(record.under(orders.scope.keys).orders) if record else set()


def joined_names(ends: Sequence[Sequence[str]]) -> list[str]:
    """The names of some nodes, or those of relationships from the names of their starts and of their ends."""
    return [" -> ".join(map(shortened, row)) for row in zip(*ends, strict=True)]
