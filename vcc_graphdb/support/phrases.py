"""Shares, routes and groups of nodes inside sentences."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from vcc_graphdb.support.arrays import Ints
from vcc_graphdb.support.wording import listed, shown

Item = TypeVar("Item")

ENTRIES = 20
"""The most entries of a list on the terminal. JSON holds them all."""
_LONGEST_ROUTE = 10


def share(part: float, whole: float) -> str:
    """A percentage that never rounds to all or to nothing.

    >>> share(1, 3), share(1, 5000), share(4999, 5000), share(0, 0)
    ('33%', 'under 1%', 'over 99%', '0%')
    """
    if 0 < 100 * part < whole:
        return "under 1%"
    if 99 * whole < 100 * part < 100 * whole:
        return "over 99%"
    return f"{part / max(whole, 1):.0%}"


def some_of(vertices: Ints | Sequence[int], names: Sequence[str], limit: int) -> str:
    """The names of the first `limit` vertices, and how many more there are."""
    return listed([names[int(vertex)] for vertex in vertices[:limit]], len(vertices))


def route_in_words(route: Sequence[int], names: Sequence[str]) -> str:
    """The stops of a route; of a long one, only the first and the last few.

    >>> route_in_words(range(3), "abc"), route_in_words(range(11), "abcdefghijk")
    ('a → b → c', 'a → b → c → (5 more) → i → j → k')
    """
    if len(route) > _LONGEST_ROUTE:
        first, last = route_in_words(route[:3], names), route_in_words(route[-3:], names)
        return f"{first} → ({len(route) - 6:,} more) → {last}"
    return " → ".join(shown(names[vertex]) for vertex in route)


def entries(items: Sequence[Item], words: Callable[[Item], str]) -> Iterator[str]:
    """An indented line for each of the first few items, and how many more there are."""
    yield from (f"  {words(item)}" for item in items[:ENTRIES])
    if len(items) > ENTRIES:
        yield f"  and {len(items) - ENTRIES:,} more"
