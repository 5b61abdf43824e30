"""The impact of a point in words, for the terminal and the page alike."""

from collections.abc import Sequence
from dataclasses import dataclass

from vcc_graphdb.analysis.impact import Loss, Piece, PointImpact
from vcc_graphdb.support.phrases import route_in_words, some_of
from vcc_graphdb.support.wording import counted, shown

LOSSES: dict[Loss, str] = {
    "both": "can neither reach the rest nor be reached from it",
    "cannot-be-reached": "can still reach the rest, but can no longer be reached from it",
    "cannot-reach": "can still be reached from the rest, but can no longer reach it",
}
HUBS = 3
REPAIRS = 20


@dataclass(frozen=True)
class Group:
    """The pieces that have lost the same."""

    loss: Loss
    heading: str
    pieces: list[str]


@dataclass(frozen=True)
class ImpactText:
    """What breaks when one node fails, and what would prevent that."""

    name: str
    outcome: str
    groups: list[Group]
    cure: str
    repairs: list[str]


def impact_in_words(impact: PointImpact, names: Sequence[str], limit: int) -> ImpactText:
    """Put `impact` into sentences, naming at most `limit` pieces of a kind and `limit` nodes of a piece."""
    name = shown(names[impact.point])
    by_loss = {loss: [piece for piece in impact.pieces if piece.loss == loss] for loss in LOSSES}
    groups = [_group(loss, pieces, names, limit) for loss, pieces in by_loss.items() if pieces]
    return ImpactText(name, _outcome(impact, name, names), groups, _cure(impact), _repairs(impact, names))


def _repairs(impact: PointImpact, names: Sequence[str]) -> list[str]:
    if impact.beside_two_way and impact.repairs[1:] == [impact.repairs[0][::-1]]:
        one, other = (shown(names[end]) for end in impact.repairs[0])
        return [f"{one} → {other} and back, or one two-way relationship in place of both"]
    repairs = [route_in_words(edge, names) for edge in impact.repairs[:REPAIRS]]
    unlisted = len(impact.repairs) - REPAIRS
    return [*repairs, f"and {unlisted:,} more"] if unlisted > 0 else repairs


def _outcome(impact: PointImpact, name: str, names: Sequence[str]) -> str:
    cut_off = counted(impact.cut_off, "node is", "nodes are")
    return (
        f"{name} is one of {impact.scc_size:,} nodes that all reach each other. Without it they fall into "
        f"{len(impact.pieces) + 1:,} pieces, and {cut_off} cut off from "
        f"the rest. The rest is the largest piece: {some_of(impact.rest, names, HUBS)}."
    )


def _group(loss: Loss, pieces: list[Piece], names: Sequence[str], limit: int) -> Group:
    larger = [piece.members for piece in pieces if len(piece.members) > 1]
    alone = [int(piece.members[0]) for piece in pieces if len(piece.members) == 1]
    lines = [f"a piece of {len(members):,}: {some_of(members, names, limit)}" for members in larger[:limit]]
    if unlisted := larger[limit:]:
        lines.append(f"{counted(len(unlisted), 'more piece')} of {sum(map(len, unlisted)):,} nodes in all")
    if alone:
        lines.append(f"{counted(len(alone), 'on its own', 'on their own')}: {some_of(alone, names, limit)}")
    return Group(loss, f"{counted(len(alone) + sum(map(len, larger)), 'node')} {LOSSES[loss]}", lines)


def _cure(impact: PointImpact) -> str:
    count = len(impact.repairs)
    fewest = "" if count == 1 else ", the fewest possible"
    kind = "new one-way relationship" if impact.beside_two_way else "new relationship"
    return f"{counted(count, kind)} would prevent this{fewest} (checked by recomputing):"
