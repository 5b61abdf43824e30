"""The scope and the question in one line, for every summary, reply and report."""

from collections.abc import Sequence

from vcc_graphdb.orders import Orders
from vcc_graphdb.support.flags import as_command, as_words


def asked_in_words(asked: Sequence[str], from_last_run: Sequence[str]) -> str:
    """From the words of a command line, and those of them that were not given.

    >>> asked_in_words(["--from", "plant", "--weight", "load"], ["--from", "plant"])
    '--from plant --weight load (from the last run: --from)'
    """
    if not asked:
        return "the whole graph, and no outages (there is no --from, --to or --needs)"
    if not from_last_run:
        return as_command(asked)
    if list(asked) == list(from_last_run):
        return f"{as_command(asked)} (from the last run)"
    flags = dict.fromkeys(word for word in from_last_run if word.startswith("--"))
    return f"{as_command(asked)} (from the last run: {as_command(flags)})"


def asked_line(orders: Orders) -> str:
    return f"Asked: {asked_in_words(as_words(orders.asked), as_words(orders.from_last_run))}"
