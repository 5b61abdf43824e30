"""Menger's theorem by augmenting paths: k paths from a vertex into a set that share no other, or a cut."""

from collections import deque
from typing import NamedTuple

from vcc_graphdb.verifiers.effort import Effort

Neighbours = dict[int, set[int]]
State = tuple[int, bool]
"""A vertex, and whether the search is leaving it rather than entering it."""


class Separation(NamedTuple):
    side: set[int]
    """The start and no goal. Every edge out of it leads into the cut."""
    cut: set[int]
    """Fewer than k vertices."""


def separation(
    neighbours: Neighbours, start: int, goals: set[int], k: int, effort: Effort
) -> Separation | None:
    """None if there are k such paths. `start` is no goal."""
    before = dict.fromkeys(neighbours[start] & goals, start)  # For each vertex on a path, the one before it.
    for _ in range(k - len(before)):
        came_from, goal = _search(neighbours, start, goals, before, effort)
        if goal is None:
            side = {vertex for vertex, leaving in came_from if leaving}
            return Separation(side, {vertex for vertex, _ in came_from} - side)
        _augment(before, came_from, goal)
    return None


def _search(
    neighbours: Neighbours, start: int, goals: set[int], before: dict[int, int], effort: Effort
) -> tuple[dict[State, State], int | None]:
    """Breadth first to a goal that no path ends at. A path's vertex can be left only backwards along it."""
    came_from: dict[State, State] = {(start, True): (start, True), (start, False): (start, True)}
    waiting = deque([start])
    while waiting:
        vertex = waiting.popleft()
        effort.spend(len(neighbours[vertex]))
        for entered in neighbours[vertex] | {vertex} if vertex in before else neighbours[vertex]:
            if (entered, False) in came_from:
                continue
            came_from[entered, False] = (vertex, True)
            if entered in goals and entered not in before:
                return came_from, entered
            left = before.get(entered, entered)
            if (left, True) not in came_from:
                came_from[left, True] = (entered, False)
                waiting.append(left)
    return came_from, None


def _augment(before: dict[int, int], came_from: dict[State, State], goal: int) -> None:
    entered, leaving = goal, False
    while not leaving:  # Only the start was left without having been entered.
        left, _ = came_from[entered, False]
        if left == entered:
            del before[entered]
        else:
            before[entered] = left
        entered, leaving = came_from[left, True]
