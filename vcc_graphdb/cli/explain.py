"""`vcc-graphdb explain`."""

from typing import Annotated, Any

import typer

from vcc_graphdb.cli.looking import GRAPH, File, reply_to
from vcc_graphdb.cli.options import Json, with_keywords


@with_keywords("k", *GRAPH)
def explain(
    node: Annotated[str, typer.Argument(metavar="NODE", help="The node's name: its value of the key.")],
    *,
    file: File = None,
    as_json: Json = False,
    given: dict[str, Any],
) -> None:
    """Say what breaks if a node fails, and what would prevent that.

    With --from, --to or --needs it says what the node takes down, and what it hangs on. It looks at the graph
    as it is now, and writes nothing. The scope, the question, the key and k are those of the last run unless
    you give them. The text shortens long lists; --json holds them whole.

    Example:
      vcc-graphdb explain ANC
      vcc-graphdb explain 1042 --key id --label Account --json
      vcc-graphdb explain lodash --file packages.dot --needs '[]'
    """
    reply_to(file, given, lambda network: network.explain(node), as_json=as_json)
