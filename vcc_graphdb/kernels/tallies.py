"""Sums over the rows that are down in a `Spread`, for all of its failures at once."""

import numpy as np

from vcc_graphdb.kernels.jit import kernel, routine
from vcc_graphdb.kernels.propagation import OCTETS, WIDTH, WORDS, Spread
from vcc_graphdb.support.arrays import Longs


def add_up(spread: Spread, amounts: Longs, count: int) -> Longs:
    """For each line of `amounts`, which is by row, and the first failures, the sum over all that is down."""
    totals = np.zeros((len(amounts), WIDTH), np.int64)
    for line, total in zip(amounts, totals, strict=True):
        _add_amounts(spread, line, np.zeros((OCTETS, 256), np.int64), total)
    return totals[:, :count]


def add_hits(spread: Spread, sizes: Longs, hits: Longs) -> None:
    """Each row's entry in `hits` gains the `sizes` of the failures that take it down."""
    _add_hits(spread, np.pad(sizes, (0, WIDTH - len(sizes))), np.zeros((OCTETS, 256), np.int64), hits)


@kernel
def add_up_gains(spread: Spread, before: Longs, amounts: Longs, together: Longs, twice: Longs) -> None:
    """After `fail_on_top`, where the last failure was empty `before`, and so is now that of the row alone.

    By line and failure, `together` gains the amounts of the rows that neither takes down alone. Where there
    are any, `twice` gains those of the rows that each does. A row with 0 in line 0 must have 0 in all.
    """
    rows = spread.touched.items[: spread.touched.size[0]]
    for word in range(WORDS):
        spread.common[word] = 0
    for row in rows:
        if amounts[0, row] and spread.down[row, WORDS - 1] >= 0:
            for word in range(WORDS):
                gained = spread.down[row, word] & ~before[row, word]
                spread.common[word] |= gained
                _add_to_bits(amounts, row, word, gained, together)
    for row in rows:
        if amounts[0, row] and spread.down[row, WORDS - 1] < 0:
            for word in range(WORDS):
                _add_to_bits(amounts, row, word, before[row, word] & spread.common[word], twice)


@routine
def _add_to_bits(amounts: Longs, row: int, word: int, bits: int, totals: Longs) -> None:
    for line in range(len(amounts) if bits else 0):
        amount, sums = amounts[line, row], totals[line, 64 * word :]
        for bit in range(64):
            sums[bit] += amount & -(bits >> bit & 1)


@kernel
def _add_hits(spread: Spread, sizes: Longs, table: Longs, hits: Longs) -> None:
    """`table` gets the sum of the sizes for each value of each octet."""
    for octet in range(OCTETS):
        for bit in range(8):
            for value in range(1 << bit):
                table[octet, (1 << bit) + value] = table[octet, value] + sizes[8 * octet + bit]
    for row in spread.touched.items[: spread.touched.size[0]]:
        total = 0
        for word in range(WORDS):
            if spread.down[row, word]:
                for octet in range(8 * word, 8 * word + 8):
                    total += table[octet, spread.octets[row, octet]]
        hits[row] += total


@kernel
def _add_amounts(spread: Spread, amounts: Longs, table: Longs, totals: Longs) -> None:
    """`table` gets the sum of the amounts for each value of each octet, and is then folded bit by bit."""
    for row in spread.touched.items[: spread.touched.size[0]]:
        amount = amounts[row]
        for word in range(WORDS if amount else 0):
            if spread.down[row, word]:
                for octet in range(8 * word, 8 * word + 8):
                    table[octet, spread.octets[row, octet]] += amount
    for octet in range(OCTETS):
        for bit in range(7, -1, -1):
            for value in range(1 << bit):
                totals[8 * octet + bit] += table[octet, (1 << bit) + value]
                table[octet, value] += table[octet, (1 << bit) + value]
