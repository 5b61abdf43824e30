"""`vcc-graphdb explain`."""

from typing import Annotated

import typer

from vcc_graphdb.cli.file_options import with_file_options
from vcc_graphdb.cli.options import Json, with_settings
from vcc_graphdb.cli.replies import GRAPH, File, print_reply, subject_of
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.settings import Settings
from vcc_graphdb.support.background import sheltered


@with_file_options
@with_settings("k", *GRAPH, as_the_last_run=True)
def explain(
    context: typer.Context,
    node: Annotated[str, typer.Argument(metavar="NODE", help="The node's name: its value of the key.")],
    *,
    file: File = None,
    as_json: Json = False,
    file_options: FileOptions,
    settings: Settings,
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
    from vcc_graphdb.report.replies.explain import ExplainReply
    from vcc_graphdb.sources.graph import Lookups
    from vcc_graphdb.sources.lookup import as_patterns

    lookups = Lookups([as_patterns([node])])
    with subject_of(context, file, file_options, settings, lambda orders: lookups) as subject:
        reply = sheltered(lambda: ExplainReply(subject, subject.vertex(node)))
    print_reply(reply, as_json=as_json)
