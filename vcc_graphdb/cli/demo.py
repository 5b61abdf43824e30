"""`vcc-graphdb demo`."""

import logging
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from vcc_graphdb import sample
from vcc_graphdb.cli.console import printable
from vcc_graphdb.cli.file_options import with_file_options
from vcc_graphdb.cli.load import details_of
from vcc_graphdb.cli.options import QUESTION, SCOPE, with_flags, with_settings
from vcc_graphdb.cli.run import run_and_print
from vcc_graphdb.cli.tables import print_table
from vcc_graphdb.database.reading.queries import find_query
from vcc_graphdb.database.server.spec import ServerSpec
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.settings import ExplicitSettings, Settings
from vcc_graphdb.support.background import in_background
from vcc_graphdb.support.flags import as_words
from vcc_graphdb.support.progress import Progress
from vcc_graphdb.support.wording import counted

if TYPE_CHECKING:
    from vcc_graphdb.database.writing.load_nodes import Details
    from vcc_graphdb.files.graph import FileGraph

log = logging.getLogger(__name__)

_QUERIES = ("articulation-points", "bridges", "components", "joining-nodes")
_OUTAGES = "outages"
_ROWS_SHOWN = 10


@with_settings("server")
@with_flags("asked", *SCOPE, *QUESTION)
@with_file_options
def demo(
    settings: Settings,
    asked: dict[str, Any],
    file_options: FileOptions,
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="Your own graph file. Default: a synthetic sample.")
    ] = None,
) -> None:
    """Start a local Neo4j, load a graph, run the job and show answers.

    The server goes away at the end. The database that NEO4J_URI names is never touched, and the settings
    for it do not apply: only flags say what is in scope and what is asked.

    Example:
      vcc-graphdb demo
      vcc-graphdb demo routes.dat --source 3 --target 5
      vcc-graphdb demo grid.jsonl --two-way LINE --from '(:Feeder)' --weight load
    """
    from vcc_graphdb.analysis.pipeline import warm_up
    from vcc_graphdb.database.server.local import local_server, random_password
    from vcc_graphdb.files.formats import read_graph

    graph = read_graph(file or sample.FILE, file_options)
    details = details_of(graph, properties=True)
    if file is None and not asked:
        asked = {"origins": sample.ORIGINS}
    has_question = ExplicitSettings(**asked).orders().question is not None
    in_background(lambda: warm_up(outages=has_question))
    with local_server(ServerSpec(password=random_password()), settings.server) as server:
        own = server.settings(**asked, log_format=settings.log_format)
        title = f"{file}: {graph.description}" if file else "A synthetic sample: the services of a shop"
        _load(own, graph, details)
        command = shlex.join(["vcc-graphdb", "run", *as_words(asked)])
        print(f"\n{printable(title)}\n$ {printable(command)}", flush=True)
        run_and_print(own, phase_lines=False)
        for name in (*[_OUTAGES] * has_question, *_QUERIES):
            _show_answer(own, name)
    if file is None and asked == {"origins": sample.ORIGINS}:
        print(f"\n{sample.STORY}")


def _load(settings: Settings, graph: "FileGraph", details: "Details") -> None:
    from vcc_graphdb.database.bolt.connection import connect
    from vcc_graphdb.database.writing.loader import load_graph

    log.info("Loading %s.", counted(len(graph.sources), "relationship"))
    with connect(settings.address()) as database:
        ends = graph.sources, graph.targets
        load_graph(
            database,
            graph.names,
            *ends,
            label=sample.LABEL,
            relationship_type=sample.TYPE,
            details=details,
            progress=Progress(logging.DEBUG),
        )


def _show_answer(settings: Settings, name: str) -> None:
    from vcc_graphdb.database.reading.asking import ask
    from vcc_graphdb.stages.opening import as_the_last_run

    query = find_query(name)
    with as_the_last_run(settings) as opening, ask(*opening, query, query.values([])) as answer:
        rows = list(answer.rows)
    print(f"\n{query.purpose}\n$ vcc-graphdb query {name}")
    print_table(answer.columns, rows[:_ROWS_SHOWN])
    if len(rows) > _ROWS_SHOWN:
        print(f"and {len(rows) - _ROWS_SHOWN:,} more")
