"""`vcc-graphdb report`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from vcc_graphdb.cli.looking import network_of
from vcc_graphdb.cli.options import CONNECTION, QUESTION, SCOPE, with_keywords
from vcc_graphdb.cli.progress import show_progress


@with_keywords(*SCOPE, *QUESTION, "key", "prefix", "k", "certificates", "threads", *CONNECTION, files=False)
def report(
    given: dict[str, Any],
    output: Annotated[
        Path,
        typer.Option("--output", metavar="FILE", dir_okay=False, readable=False, help="The page to write."),
    ] = Path("report.html"),
) -> None:
    """Write the findings as one HTML page that works offline.

    It looks at the graph as it is now, and writes nothing to the database. With --from, --to or --needs it
    leads with the outages. The scope, the question, the key, k and the certificates are those of the last run
    unless you give them.

    Example:
      vcc-graphdb report --output services.html
      vcc-graphdb report --from gateway --weight customers
    """
    with show_progress() as progress:
        network_of(None, given, progress).report(output)
    print(f"Wrote {output}. Open it in a browser, or send it on: it needs no other file.")
