"""What has changed since a run, in words, for the summary, the report and `what-if` alike."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from vcc_graphdb.summary import Changes, Comparison
from vcc_graphdb.support.wording import counted, listed

CHANGES: dict[str, tuple[str, ...]] = {
    "stopped_working": ("node has stopped working", "nodes have stopped working"),
    "started_working": ("node has started working", "nodes have started working"),
    "new_assemblies": ("new assembly, which requires no route", "new assemblies, which require no route"),
    "new_nodes_that_take_down": ("new node that takes others down", "new nodes that take others down"),
    "new_links_that_take_down": ("new link that takes nodes down", "new links that take nodes down"),
    "new_nodes_that_hang_on_risks": (
        "node newly hangs on a shared risk",
        "nodes newly hang on a shared risk",
    ),
    "new_articulation_points": ("new articulation point",),
    "new_bridges": ("new bridge",),
    "gone_nodes_that_take_down": ("node takes no other down any more", "nodes take no other down any more"),
    "gone_links_that_take_down": ("link takes no node down any more", "links take no node down any more"),
    "gone_nodes_that_hang_on_risks": (
        "node hangs on no shared risk any more",
        "nodes hang on no shared risk any more",
    ),
    "gone_articulation_points": ("former articulation point",),
    "gone_bridges": ("former bridge",),
}
"""Each kind of change in words, in the order in which they are told."""

VANISHING = "One may vanish only because what hung on it is lost already."


class Told(NamedTuple):
    """One line about the changes. Only what is surely good news is `gone`."""

    tone: Literal["new", "gone", "note"]
    text: str
    names: str = ""


def changes_in_words(
    changes: Changes,
    comparison: Comparison | None,
    names: int,
    words: Mapping[str, tuple[str, ...]] = CHANGES,
) -> Iterator[Told]:
    """With at most so many names for each kind. A run in format 1 or 2 has no comparison on record."""
    kinds = [kind for kind in words if getattr(changes, kind).count]
    has_lost = bool(changes.stopped_working.count or (comparison and comparison.has_lost))
    for kind in kinds:
        change = getattr(changes, kind)
        tone: Literal["new", "gone", "note"] = (
            "new" if not kind.startswith("gone_") else "note" if has_lost else "gone"
        )
        yield Told(
            tone,
            counted(change.count, *words[kind]),
            listed(change.names[:names], change.count) if change.names else "",
        )
    if has_lost and any(kind.startswith("gone_") for kind in kinds):
        yield Told("note", f"That need not be good news. {VANISHING}")
    yield from (Told("note", note) for note in (comparison.notes if comparison else ()))
    compared = comparison.compared if comparison else ("bridges",)
    if compared and not kinds:
        what = (
            "single point of failure"
            if "nodes_that_take_down" in compared
            else "articulation point or bridge"
        )
        yield Told("note", f"no {what} came or went")
