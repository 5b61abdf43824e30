"""Sums of weights that do not depend on their order: added as integers, and rounded once like `math.fsum`."""

from typing import NamedTuple, Self

import numpy as np

from vcc_graphdb.errors import InputError
from vcc_graphdb.outage.question import ResolvedQuestion
from vcc_graphdb.support.arrays import Flags, Floats, Longs

# 2**30 digits of this many bits add up, with a carry, within 64 bits.
_BITS = 32


class Digits(NamedTuple):
    """Weight v is the sum of `lines[i, v] * 2**exponents[i]`. The exponents fall by at least 32 a line."""

    lines: Longs
    exponents: list[int]

    def rounded(self, sums: Longs) -> Floats:
        """The nearest floats to sums of weights, which are given as sums of their lines."""
        total, error = np.zeros((2, sums.shape[1]))
        more = np.zeros(sums.shape[1], bool)
        for part in self._parts(sums):
            exact = error == 0
            more |= ~exact & (part > 0)
            larger = np.where(exact, total + part, total)
            error = np.where(exact, part - (larger - total), error)
            total = larger
        # A tie that was rounded down is none if more follows.
        above = total + 2 * error
        return np.where(more & (error > 0) & (above - total == 2 * error), above, total)

    def _parts(self, sums: Longs) -> list[Floats]:
        """The sums as exact floats that share no binary place, largest first."""
        parts: list[Floats] = []
        carry = np.zeros(sums.shape[1], np.int64)
        for line in reversed(range(len(sums))):
            exponent = self.exponents[line]
            room = min(self.exponents[line - 1] - exponent, 63) if line else 63
            digit = sums[line] + carry
            carry = digit >> room
            digit -= carry << room
            parts.append(np.ldexp(digit & (2**_BITS - 1), exponent))
            if room > _BITS:
                parts.append(np.ldexp(digit >> _BITS, exponent + _BITS))
        return parts[::-1]


def digits_of(weights: Floats) -> Digits:
    """Split finite weights that are not negative. Whole numbers take one line, and most decimals three."""
    lines, exponents = [], []
    rest = weights
    while largest := rest.max(initial=0):
        exponent = int(np.frexp(largest)[1]) - _BITS
        line = np.floor(np.ldexp(rest, -exponent))
        rest = rest - np.ldexp(line, exponent)
        lines.append(line.astype(np.int64))
        exponents.append(exponent)
    return Digits(np.array(lines, np.int64).reshape(len(lines), len(weights)), exponents)


class Amounts(NamedTuple):
    """What each vertex adds to a loss. Line 0 counts it, and the others are the digits of its weight."""

    lines: Longs
    digits: Digits

    @classmethod
    def of(cls, question: ResolvedQuestion, works: Flags) -> Self:
        counted = works if question.counted is None else works & question.counted
        weights = question.weights
        digits = digits_of(np.zeros(0) if weights is None else np.where(counted, weights, 0))
        return cls(np.vstack([counted, *digits.lines], dtype=np.int64), digits)

    def weigh(self, sums: Longs) -> Floats:
        """The weights of some losses, from their sums of each line."""
        if not self.digits.exponents:
            return np.zeros(sums.shape[1])
        with np.errstate(over="ignore", invalid="ignore"):
            weights = self.digits.rounded(sums[1:])
        if not np.isfinite(weights).all():
            raise InputError("The weights add up to more than a float can hold. Give them in a larger unit.")
        return weights
