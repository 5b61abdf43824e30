"""`vcc-graphdb what-if`."""

from collections.abc import Sequence
from itertools import islice
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from vcc_graphdb.cli.looking import GRAPH, File, reply_to
from vcc_graphdb.cli.options import Json, with_keywords
from vcc_graphdb.errors import InputError


class Parser(TyperCommand):
    """Typer has no flag that takes two values and repeats, so `--add A B` becomes `--add A --add B`."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words, spelt_out = iter(args), []
        for word in words:
            flag, equals, first = word.partition("=")
            if flag not in ("--sever", "--add", "--add-two-way"):
                spelt_out.append(word)
                continue
            names = [first, *islice(words, 1)] if equals else list(islice(words, 2))
            if len(names) < 2 or any(
                name in option.opts for name in names for option in self.get_params(ctx)
            ):
                raise InputError(f"{flag} takes two nodes, as in {flag} A B.")
            spelt_out += [flag, names[0], flag, names[1]]
        return super().parse_args(ctx, spelt_out)


def _repeatable(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=f"{text} Repeatable.")


@with_keywords(*GRAPH, "threads")
def what_if(
    *,
    fail: Annotated[
        list[str] | None,
        _repeatable(
            "--fail", "PATTERN", "These fail: a node's name, or like '(:Pump)' or '[:LINE {id: 7}]'."
        ),
    ] = None,
    sever: Annotated[
        list[str] | None, _repeatable("--sever", "A B", "All relationships between these two nodes fail.")
    ] = None,
    add: Annotated[
        list[str] | None, _repeatable("--add", "A B", "A new one-way link leads from A to B.")
    ] = None,
    add_two_way: Annotated[
        list[str] | None, _repeatable("--add-two-way", "A B", "A new two-way link joins A and B.")
    ] = None,
    fail_risk: Annotated[
        list[str] | None, _repeatable("--fail-risk", "RISK", "All with this value fail, like zone=eu-1.")
    ] = None,
    file: File = None,
    as_json: Json = False,
    given: dict[str, Any],
) -> None:
    """Say what some failures or new links would change.

    With --from, --to or --needs it tells what stops or starts working, and why. It always tells which nodes
    no longer reach each other, and which single points of failure appear and vanish. It looks at the graph as
    it is now, and writes nothing. The scope, the question and the key are those of the last run unless you
    give them.

    Example:
      vcc-graphdb what-if --fail pump-3 --sever tank-1 valve-9
      vcc-graphdb what-if --file calls.csv --from web --fail orders --add cart payments
    """
    if not (fail or sever or add or add_two_way or fail_risk):
        raise InputError("Say what changes, with --fail PATTERN, --sever A B or --add A B.")
    reply_to(
        file,
        given,
        lambda network: network.what_if(
            fail, _pairs(sever or []), _pairs(add or []), _pairs(add_two_way or []), fail_risk
        ),
        as_json=as_json,
    )


def _pairs(names: Sequence[str]) -> list[tuple[str, str]]:
    return list(zip(names[::2], names[1::2], strict=True))
