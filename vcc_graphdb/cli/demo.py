"""`vcc-graphdb demo`."""

import logging
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from vcc_graphdb import sample
from vcc_graphdb.cli.file_options import with_file_options
from vcc_graphdb.cli.load import details_of, mirrored_patterns
from vcc_graphdb.cli.options import QUESTION, SCOPE, with_flags, with_settings
from vcc_graphdb.cli.run import run_and_print
from vcc_graphdb.cli.summary import print_summary
from vcc_graphdb.cli.tables import print_table
from vcc_graphdb.database.reading.queries import find_query
from vcc_graphdb.database.server.spec import ServerSpec
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.settings import ExplicitSettings, Settings
from vcc_graphdb.support.background import in_background
from vcc_graphdb.support.flags import as_command, as_words
from vcc_graphdb.support.progress import Progress
from vcc_graphdb.support.wording import counted, printable

if TYPE_CHECKING:
    from vcc_graphdb.database.writing.load_nodes import Details
    from vcc_graphdb.files.graph import FileGraph

log = logging.getLogger(__name__)

_QUERIES = ("articulation-points", "bridges", "components", "joining-nodes")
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

    Where no server can be started, it shows the answers from the file.

    The server goes away at the end. The database that NEO4J_URI names is never touched, and the settings
    for it do not apply: only flags say what is in scope and what is asked.

    Example:
      vcc-graphdb demo
      vcc-graphdb demo routes.dat --source 3 --target 5
      vcc-graphdb demo grid.jsonl --two-way LINE --from '(:Feeder)' --weight load
    """
    from vcc_graphdb.database.server.local import missing_for_server
    from vcc_graphdb.files.formats import read_graph

    is_sample = file is None and not asked
    asked = dict(sample.ASKED) if is_sample else asked
    options = file_options if file else replace(file_options, nodes=(sample.NODES,))
    graph = read_graph(file or sample.FILE, options)
    title = f"{file}: {graph.description}" if file else "A synthetic sample: the services of a shop"
    missing = missing_for_server(settings.server) if settings.server == "auto" else None
    if missing:
        print(f"\n{printable(title)}\nWith no Neo4j at hand, these answers come from the file.")
        _show_from_file(graph, asked)
    else:
        _show_from_server(graph, asked, title, settings)
    if is_sample:
        print(f"\n{sample.STORY}")
    if missing:
        print(f"\nTo see the job run on Neo4j: {missing}")


def _show_from_server(graph: "FileGraph", asked: dict[str, Any], title: str, settings: Settings) -> None:
    from vcc_graphdb.analysis.pipeline import warm_up
    from vcc_graphdb.database.server.local import local_server, random_password

    details, question = details_of(graph, properties=True), ExplicitSettings(**asked).orders().question
    if mirrored := mirrored_patterns(graph, details):
        asked = asked | {"mirrored": [*asked.get("mirrored", ()), *mirrored]}
    elif len(graph.mirrored):
        log.warning("No --mirrored fits this file, so an undirected edge counts twice. Use `analyze`.")
    in_background(lambda: warm_up(outages=question is not None))
    with local_server(ServerSpec(password=random_password()), settings.server) as server:
        own = server.settings(**asked, log_format=settings.log_format)
        _load(own, graph, details)
        print(f"\n{printable(title)}\n$ {as_command(['vcc-graphdb', 'run', *as_words(asked)])}", flush=True)
        run_and_print(own, phase_lines=False)
        for name in (*["outages"] * bool(question), *["shared-risks"] * bool(own.fails_together), *_QUERIES):
            _show_answer(own, name)


def _show_from_file(graph: "FileGraph", asked: dict[str, Any]) -> None:
    """The summary, and the top of each table that the queries would show."""
    import pyarrow.compute as pc

    from vcc_graphdb.report.tables import node_table, relationship_table, risk_table
    from vcc_graphdb.sources.file import FileSource

    progress = Progress(logging.DEBUG)
    with FileSource(graph, ExplicitSettings(**asked), "", None, ()).read(None, progress) as named:
        print_summary(named.summary.model_copy(update={"seconds": progress.seconds()}), as_json=False)
        nodes = node_table(named)
        tables = {
            "outages": named.question and nodes.select(["name", "takes_down"]),
            "shared-risks": named.study.risks and risk_table(named).select(["name", "takes_down"]),
            "articulation-points": nodes.select(["name", "cut_off"]),
            "bridges": relationship_table(named).select(["source", "target", "cut_off"]),
        }
    for name, table in tables.items():
        if table is not None:
            harm = table.column_names[-1]
            worst = table.filter(pc.field(harm) > 0).sort_by([(harm, "descending")])
            rows = [list(row.values()) for row in worst[:_ROWS_SHOWN].to_pylist()]
            print(f"\n{find_query(name).purpose}")
            _print_some(worst.column_names, rows, len(worst))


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
    _print_some(answer.columns, rows, len(rows))


def _print_some(columns: list[str], rows: list[list[Any]], total: int) -> None:
    print_table(columns, rows[:_ROWS_SHOWN])
    if total > _ROWS_SHOWN:
        print(f"and {total - _ROWS_SHOWN:,} more")
