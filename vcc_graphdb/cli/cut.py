"""`vcc-graphdb cut`."""

from typing import Annotated, Any

import typer

from vcc_graphdb.cli.looking import GRAPH, File, reply_to
from vcc_graphdb.cli.options import Json, with_keywords

_END = "a name, or like '(:Admin)'. Repeatable. Default: the last run's."


@with_keywords(*(name for name in GRAPH if name not in ("origins", "destinations", "fails_together")))
def cut(
    *,
    starts: Annotated[
        list[str] | None, typer.Option("--from", metavar="PATTERN", help=f"Where routes start: {_END}")
    ] = None,
    ends: Annotated[
        list[str] | None, typer.Option("--to", metavar="PATTERN", help=f"Where they must not get: {_END}")
    ] = None,
    remove: Annotated[
        str,
        typer.Option(
            "--remove",
            metavar="WHAT",
            help="Either nodes, which is the default and never takes the ends, or relationships.",
            show_default=False,
        ),
    ] = "nodes",
    cost: Annotated[
        str | None,
        typer.Option("--cost", metavar="PROPERTY", help="What it costs to remove one. Default: 1."),
    ] = None,
    keep: Annotated[
        list[str] | None,
        typer.Option(
            "--keep",
            metavar="PATTERN",
            help="These cannot be removed: nodes or relationships, as --remove says. Repeatable.",
        ),
    ] = None,
    file: File = None,
    as_json: Json = False,
    given: dict[str, Any],
) -> None:
    """Find the least that must be removed so that no route is left.

    With needs, it first names the nodes that alone stop the destinations.

    Without costs it also prints as many separate routes as the cut has members, which proves that none is
    smaller. It looks at the graph as it is now, and writes nothing. The scope and the key are those of the
    last run unless you give them. --weight and --count play no part.

    Example:
      vcc-graphdb cut --from '(:Guest)' --to '(:Group {name: "admins"})'
      vcc-graphdb cut --file roads.csv --from depot --to port --remove relationships --cost lanes
    """
    reply_to(file, given, lambda network: network.cut(starts, ends, remove, cost, keep), as_json=as_json)
