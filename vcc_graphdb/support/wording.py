"""Counts, sizes and names inside sentences."""

import re
from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches
from heapq import nsmallest
from itertools import islice
from unicodedata import normalize

LONGEST_NAME = 100
_OFFERS = 5
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


class Unnamed(str):
    """What a node without a name goes by: `#12` for programs, and with its labels for people."""

    labels = ""

    @classmethod
    def of(cls, number: int, labels: Iterable[str]) -> "Unnamed":
        name = cls(f"#{number}")
        name.labels = ":".join(sorted(labels))
        return name


def labels_of_unnamed(names: Iterable[str]) -> dict[str, str]:
    return {str(name): name.labels for name in names if isinstance(name, Unnamed) and name.labels}


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """The count with the words that agree with it.

    >>> counted(1, "node"), counted(1200, "node is", "nodes are")
    ('1 node', '1,200 nodes are')
    """
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def shown(name: str) -> str:
    """A name on one line of bounded length, with control characters spelled out.

    >>> print(shown("two\\nlines"), shown(""))
    two\\nlines ""
    """
    if isinstance(name, Unnamed) and name.labels:
        name = f"{name} ({name.labels})"
    if len(name) > LONGEST_NAME:
        name = name[: LONGEST_NAME - 1] + "…"
    if not name.isprintable():
        name = "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in name)
    return name or '""'


def printable(text: str) -> str:
    r"""`text` with its control characters spelt out, so that a name cannot steer the terminal.

    >>> print(printable("a\x1b[2Jb"))
    a\x1b[2Jb
    """
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


def listed(names: Sequence[str], total: int) -> str:
    """The first names of `total`, as a phrase.

    >>> listed(["a", "b"], 2), listed(["a", "b"], 9)
    ('a and b', 'a, b and 7 more')
    """
    return joined([shown(name) for name in names], total)


def joined(first: Sequence[str], total: int) -> str:
    """The same for phrases that are fit to be shown."""
    words = [*first, f"{total - len(first):,} more"] if total > len(first) else list(first)
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words)


def offer(wanted: str, names: Collection[str], most_listed: int = 10) -> str:
    """A sentence with the nearest of the `names`, or else with the first of them all.

    >>> offer("Pmp", ["Pump", "Valve"]), offer("x", ["Valve", "Pump"])
    ('The nearest: Pump.', 'Choose from Pump and Valve.')
    """
    if offers := nearest(wanted, names, _OFFERS):
        return f"The nearest: {listed(offers, len(offers))}."
    return (
        f"Choose from {listed(nsmallest(most_listed, names), len(names))}."
        if names
        else "There is none at all."
    )


def nearest(wanted: str, names: Iterable[str], count: int) -> list[str]:
    """Whatever the case: names that are spelt alike, then those that contain `wanted` or begin it."""
    spelling = {normalize("NFC", name).casefold(): name for name in names}
    wanted = normalize("NFC", wanted).casefold()
    alike = get_close_matches(wanted, spelling, count)
    containing = islice((name for name in spelling if wanted in name or wanted.startswith(name)), count)
    return [spelling[name] for name in dict.fromkeys([*alike, *containing])][:count]


def amount(weight: float) -> str:
    """A weight with no more digits than a reader needs.

    >>> amount(1200.0), amount(61.8600000001), amount(0.000123456)
    ('1,200', '61.86', '0.000123')
    """
    return f"{weight:.3g}" if 0 < weight < 1 or weight >= 1e15 else f"{weight:,.2f}".rstrip("0").rstrip(".")


def in_bytes(size: int) -> str:
    """A size in the units that `--max-memory` takes.

    >>> in_bytes(20_000), in_bytes(250_400_000), in_bytes(24 * 10**9)
    ('20 kB', '250 MB', '24.0 GB')
    """
    if size < 10**6:
        return f"{size / 10**3:.0f} kB"
    return f"{size / 10**6:.0f} MB" if size < 10**9 else f"{size / 10**9:,.1f} GB"


def shortened(name: str) -> str:
    """A key may be any property, and a summary or a run's record is no place for a long text."""
    return name[:200]
