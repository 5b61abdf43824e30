"""Following 512 failures at once through links and needs, one bit for each.

A *row* stands for vertices that work and fail together, and its bit b says that it is down in failure b. A
row is down if a row that it needs is, or if all its feeders are. That rule alone would let a ring of links
feed itself, so each SCC of the links, a *mesh*, is searched anew when something in it or before it went down.
A pool is a row of its own, which its ends feed and its owner needs. If one end is not enough, it counts them.

Rows are in topological order of the *blocks*, the SCCs of links and needs together. So outside cycles each
row is visited at most once, and only if a failure gets to it. A block is swept until nothing changes.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vcc_graphdb.kernels.adjacency import Adjacency, find_slot
from vcc_graphdb.kernels.containers import (
    NONE,
    Groups,
    Stack,
    blank,
    counter,
    heap_pop,
    heap_push,
    new_stack,
    pop,
    push,
)
from vcc_graphdb.kernels.jit import kernel, routine
from vcc_graphdb.support.arrays import Flags, Ints, Longs

Bytes = NDArray[np.uint8]

WORDS = 8
OCTETS = 8 * WORDS
WIDTH = 8 * OCTETS
"""The number of failures that are followed at once."""

# The marks of a row. Any of the first three makes it wait for a visit.
_GREW = 1  # It has bits to hand on.
_STARVING = 2  # One of its feeders has new bits.
_SHAKEN = 4  # Its mesh must be searched.
_WAITING = _GREW | _STARVING | _SHAKEN
_LISTED = 8  # It is in `Spread.touched`.
_DOUBTED = 16  # It is in the queue of a mesh's search.


class Wiring(NamedTuple):
    """By row. With nothing failed, a route leads to every row from one that has no feeders."""

    needed_by: Adjacency
    feeds: Adjacency
    feeders: Adjacency
    block_end: Ints
    """The first row after its block."""
    mesh: Ints
    """The number of its mesh, or NONE."""
    usual_feeder: Ints
    """Its parent in a tree of routes."""
    meshes: Groups
    """The rows of each mesh, each after its usual feeder."""
    slack: Ints
    """How many of its feeders may be down, for a pool that needs two or more; else NONE."""


class Spread(NamedTuple):
    """Where the failures got to, and the room to find that out. No stack holds a row or a mesh twice."""

    down: Longs
    octets: Bytes
    """The same memory as `down`. Failure b is bit b % 8 of octet b // 8."""
    severed: Longs
    """By slot of `feeders`, the failures in which that link carries nothing. Empty if links do not fail."""
    touched: Stack
    """The rows that have a bit."""
    marks: Bytes
    last: Longs
    """The last row that waits."""
    ahead: Stack
    """The rows that this sweep of the block has yet to visit: a heap, negated."""
    behind: Stack
    """Those for the next sweep."""
    shaken: Stack
    """The meshes to search: a heap, negated."""
    is_shaken: Flags
    certain: Longs
    """During the search of a mesh, the bits that its rows had before."""
    doubted: Ints
    common: Longs
    digits: Longs
    """The binary digits of 64 counters, lowest first."""


def new_spread(wiring: Wiring, *, links_fail: bool = False) -> Spread:
    n, meshes = wiring.feeds.n, len(wiring.meshes.offsets) - 1
    down = _no_bits(n)
    return Spread(
        down=down,
        octets=down.view(np.uint8),
        severed=_no_bits(len(wiring.feeders.neighbours) if links_fail else 0),
        touched=new_stack(n),
        marks=np.zeros(n, np.uint8),
        last=counter(),
        ahead=new_stack(n),
        behind=new_stack(n),
        shaken=new_stack(meshes),
        is_shaken=np.zeros(meshes, bool),
        certain=np.empty((n, WORDS), np.int64),
        doubted=blank(n),
        common=np.empty(WORDS, np.int64),
        digits=np.empty(32, np.int64),
    )


def _no_bits(count: int) -> Longs:
    """Bits that straddle two cache lines cost twice as much to fetch."""
    room = np.zeros((count + 1) * WORDS, np.int64)
    skipped = -room.ctypes.data % OCTETS // 8
    return room[skipped : skipped + count * WORDS].reshape(count, WORDS)


def fail(
    wiring: Wiring, spread: Spread, rows: Ints, failures: Ints, links: tuple[Ints, Ints] | None = None
) -> None:
    """Replace the failures in `spread`: `rows[i]` fails in failure number `failures[i]`.

    `links` are slots of `feeders`, and their failures likewise.
    """
    _start(spread, rows, failures)
    if links is not None and len(spread.severed):
        spread.severed.fill(0)
        _sever(spread, wiring.feeders.edges().tails, *links)
    _follow(wiring, spread, int(rows.min(initial=len(spread.marks))) if links is None else 0)


def fail_on_top(wiring: Wiring, spread: Spread, before: Longs, row: int) -> None:
    """Go back to `before`, a copy of `down` after `fail`, and add `row` to all of its failures.

    Only the rows that gain a bit by this are then `touched`.
    """
    _start_again(spread, before, row)
    _follow(wiring, spread, row)


@kernel
def _start(spread: Spread, rows: Ints, failures: Ints) -> None:
    while spread.touched.size[0]:
        row = pop(spread.touched)
        spread.marks[row] = 0
        for word in range(WORDS):
            spread.down[row, word] = 0
    spread.last[0] = NONE
    for index in range(len(rows)):
        spread.octets[rows[index], failures[index] // 8] |= np.uint8(1 << failures[index] % 8)
        _mark(spread, rows[index], _GREW | _SHAKEN, 0, 0)


@kernel
def _sever(spread: Spread, fed_row: Ints, slots: Ints, failures: Ints) -> None:
    for index in range(len(slots)):
        spread.severed[slots[index], failures[index] // 64] |= np.int64(1) << failures[index] % 64
        _mark(spread, fed_row[slots[index]], _STARVING | _SHAKEN, 0, 0)


@kernel
def _start_again(spread: Spread, before: Longs, failed: int) -> None:
    while spread.touched.size[0]:
        row = pop(spread.touched)
        spread.marks[row] = 0
        for word in range(WORDS):
            spread.down[row, word] = before[row, word]
    spread.last[0] = NONE
    for word in range(WORDS):
        spread.down[failed, word] = -1
    _mark(spread, failed, _GREW | _SHAKEN, 0, 0)


@kernel
def _follow(wiring: Wiring, spread: Spread, first: int) -> None:
    """Visit the waiting rows. A routine for the visit would double the time, by copying these tuples."""
    end = first
    while True:
        if spread.ahead.size[0]:
            row = -heap_pop(spread.ahead)
        elif spread.behind.size[0] or spread.shaken.size[0]:
            _prepare_sweep(wiring, spread, end)
            continue
        else:
            row = end
            while row <= spread.last[0] and not spread.marks[row] & _WAITING:
                row += 1
            if row > spread.last[0]:
                return
            end = wiring.block_end[row]
            for other in range(row + 1, end):
                if spread.marks[other] & _WAITING:
                    heap_push(spread.ahead, -other)

        marks, mesh = spread.marks[row], wiring.mesh[row]
        spread.marks[row] = marks & _LISTED
        if mesh != NONE and marks & _SHAKEN and not spread.is_shaken[mesh]:
            spread.is_shaken[mesh] = True
            heap_push(spread.shaken, -mesh)
        if marks & _STARVING:
            if wiring.slack[row] == NONE:
                starved = _all_feeders_down(wiring.feeders, spread, row)
            else:
                starved = _more_feeders_down(wiring.feeders, spread, row, wiring.slack[row])
            if starved and _gain(spread, row):
                marks |= _GREW
        if not marks & _GREW:
            continue
        if not marks & _LISTED:
            spread.marks[row] = _LISTED
            push(spread.touched, row)
        for word in range(WORDS):
            spread.common[word] = spread.down[row, word]
        for slot in range(wiring.needed_by.start[row], wiring.needed_by.start[row + 1]):
            other = wiring.needed_by.neighbours[slot]
            if _gain(spread, other):
                _mark(spread, other, _GREW | _SHAKEN, row, end)
        for slot in range(wiring.feeds.start[row], wiring.feeds.start[row + 1]):
            other = wiring.feeds.neighbours[slot]
            _mark(spread, other, _STARVING if wiring.mesh[other] == mesh else _STARVING | _SHAKEN, row, end)


@routine
def _mark(spread: Spread, row: int, marks: int, current: int, end: int) -> None:
    """Make `row` wait, while the sweep is at `current` in a block that stops before `end`."""
    if row >= end:
        spread.last[0] = max(spread.last[0], row)
    elif not spread.marks[row] & _WAITING:
        if row > current:
            heap_push(spread.ahead, -row)
        else:
            push(spread.behind, row)
    spread.marks[row] |= marks


@routine
def _prepare_sweep(wiring: Wiring, spread: Spread, end: int) -> None:
    """Searching a mesh costs its whole size, so that waits until the cheap rules have nothing left to say."""
    if not spread.behind.size[0]:
        _search_mesh(wiring, spread, -heap_pop(spread.shaken), end)
    while spread.behind.size[0]:
        heap_push(spread.ahead, -pop(spread.behind))


@routine
def _gain(spread: Spread, row: int) -> bool:
    """Give `row` the bits in `common`. Was any of them new?"""
    new = 0
    for word in range(WORDS):
        new |= spread.common[word] & ~spread.down[row, word]
        spread.down[row, word] |= spread.common[word]
    return new != 0


@routine
def _all_feeders_down(feeders: Adjacency, spread: Spread, row: int) -> bool:
    """Put the bits that all feeders of `row`, or their links, have in `common`. Are there any?"""
    for word in range(WORDS):
        spread.common[word] = -1
    for slot in range(feeders.start[row], feeders.start[row + 1]):
        feeder = feeders.neighbours[slot]
        left = 0
        for word in range(WORDS):
            severed = spread.severed[slot, word] if len(spread.severed) else 0
            spread.common[word] &= spread.down[feeder, word] | severed
            left |= spread.common[word]
        if left == 0:
            return False
    return True


@routine
def _more_feeders_down(feeders: Adjacency, spread: Spread, row: int, slack: int) -> bool:
    """Put the bits that more than `slack` feeders have in `common`. Are there any?

    Each bit has a counter that counts down from `slack`. A borrow out of its top digit is one too many.
    """
    length = 0
    while slack >> length:
        length += 1
    found = 0
    for word in range(WORDS):
        for digit in range(length):
            spread.digits[digit] = -(slack >> digit & 1)
        spread.common[word] = 0
        for slot in range(feeders.start[row], feeders.start[row + 1]):
            borrow = spread.down[feeders.neighbours[slot], word]
            for digit in range(length if borrow else 0):
                spread.digits[digit] ^= borrow
                borrow &= spread.digits[digit]
            spread.common[word] |= borrow
        found |= spread.common[word]
    return found != 0


@routine
def _search_mesh(wiring: Wiring, spread: Spread, mesh: int, end: int) -> None:
    """Take every row for down whose usual route is cut, then acquit those that another route reaches."""
    spread.is_shaken[mesh] = False
    rows = wiring.meshes.members[wiring.meshes.offsets[mesh] : wiring.meshes.offsets[mesh + 1]]
    waiting = 0
    for row in rows:
        for word in range(WORDS):
            spread.certain[row, word] = spread.down[row, word]
            spread.down[row, word] |= spread.down[wiring.usual_feeder[row], word]
        if len(spread.severed):
            slot = find_slot(wiring.feeders, row, wiring.usual_feeder[row])
            for word in range(WORDS):
                spread.down[row, word] |= spread.severed[slot, word]
        if _in_doubt(spread, row):
            spread.marks[row] |= _DOUBTED
            spread.doubted[waiting] = row
            waiting += 1
    _acquit(wiring, spread, spread.doubted[: len(rows)], waiting)
    for row in rows:
        if _in_doubt(spread, row):
            _mark(spread, row, _GREW, end, end)


@routine
def _acquit(wiring: Wiring, spread: Spread, queue: Ints, waiting: int) -> None:
    """`queue` is a ring that starts with `waiting` rows of one mesh."""
    front = 0
    while waiting:
        row = queue[front]
        front = (front + 1) % len(queue)
        waiting -= 1
        spread.marks[row] ^= _DOUBTED
        _all_feeders_down(wiring.feeders, spread, row)
        lost = 0
        for word in range(WORDS):
            kept = spread.certain[row, word] | spread.common[word]
            lost |= spread.down[row, word] ^ kept
            spread.down[row, word] = kept
        if lost == 0:
            continue
        for slot in range(wiring.feeds.start[row], wiring.feeds.start[row + 1]):
            other = wiring.feeds.neighbours[slot]
            idle = wiring.mesh[other] == wiring.mesh[row] and not spread.marks[other] & _DOUBTED
            if idle and _in_doubt(spread, other):
                spread.marks[other] |= _DOUBTED
                queue[(front + waiting) % len(queue)] = other
                waiting += 1


@routine
def _in_doubt(spread: Spread, row: int) -> bool:
    difference = 0
    for word in range(WORDS):
        difference |= spread.down[row, word] ^ spread.certain[row, word]
    return difference != 0
