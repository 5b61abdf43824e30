"""`vcc-graphdb pairs`."""

from typing import Annotated, Any

import typer

from vcc_graphdb.cli.looking import GRAPH, File, reply_to
from vcc_graphdb.cli.options import Json, with_keywords


@with_keywords(*GRAPH, "threads")
def pairs(
    *,
    among: Annotated[
        list[str] | None,
        typer.Option(
            "--among",
            metavar="PATTERN",
            help="What may fail: nodes, relationships or both. Repeatable. Default: all nodes.",
        ),
    ] = None,
    top: Annotated[int, typer.Option("--top", metavar="N", help="How many to list; 0 for all.")] = 20,
    file: File = None,
    as_json: Json = False,
    given: dict[str, Any],
) -> None:
    """Rank the pairs of failures that stop most only together.

    It needs --from, --to or needs, and is exact. It looks at the graph as it is now, and writes nothing. The
    scope, the question and the key are those of the last run unless you give them.

    Example:
      vcc-graphdb pairs
      vcc-graphdb pairs --among '[:FIBRE]' --top 5
      vcc-graphdb pairs --file backbone.graphml --from Frankfurt --json
    """
    reply_to(file, given, lambda network: network.pairs(among, top), as_json=as_json)
