"""The `analyze` command."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

import typer

from vcc_graphdb.cli.file_options import GraphFile, with_file_options
from vcc_graphdb.cli.options import ANALYSIS, QUESTION, SCOPE, Json, with_settings
from vcc_graphdb.cli.progress import show_progress
from vcc_graphdb.cli.summary import print_lines, print_summary
from vcc_graphdb.errors import InputError
from vcc_graphdb.files.content import STANDARD_INPUT, display_name
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.settings import Settings
from vcc_graphdb.support.background import sheltered

if TYPE_CHECKING:
    from vcc_graphdb.sources.file import FileScope
    from vcc_graphdb.stored.contents import Values
    from vcc_graphdb.summary import Summary

_RESULTS = ("nodes.csv", "relationships.csv", "report.html")

Output = Annotated[
    Path | None,
    typer.Option("--output", metavar="DIR", help=f"Write {', '.join(_RESULTS)} into this folder."),
]


@with_settings(*SCOPE, *QUESTION, *ANALYSIS)
@with_file_options
def analyze(
    file: GraphFile,
    *,
    output: Output = None,
    as_json: Json = False,
    file_options: FileOptions,
    settings: Settings,
) -> None:
    """Find the single points of failure in a graph file, with no database.

    Example:
      vcc-graphdb analyze calls.csv --k 2 --k 3 --output results
      vcc-graphdb analyze packages.dot --needs '[]'
      vcc-graphdb analyze routes.dat --source 3 --target 5 --json
    """
    from vcc_graphdb.answers.answer import Setting
    from vcc_graphdb.answers.catalogue import sum_up
    from vcc_graphdb.files.formats import read_graph
    from vcc_graphdb.sources.file import scope_of_file

    orders = settings.orders()
    with show_progress(bars=settings.log_format == "plain") as progress:
        with progress.phase("read"):
            graph = read_graph(file, file_options)
        if output is not None:
            _prepare(output, file)
        with progress.phase("compute") as phase:
            scope = scope_of_file(graph, orders, on_step=phase.step)
            setting = Setting(orders, scope.census)
            found, summary = sheltered(lambda: sum_up(scope.study, scope.names, setting))
        if output is not None:
            with progress.phase("write"):
                _write_results(output, scope, found, summary, display_name(Path(file.name)))
    summary = summary.model_copy(update={"seconds": progress.seconds()})
    if not as_json:
        print_lines([("File", f"{display_name(file)}: {graph.description}")])
    print_summary(summary, as_json=as_json, extra={"read_as": graph.description})
    if output is not None and not as_json:
        print_lines([("Results", f"{', '.join(_RESULTS)} in {output}")])


def _prepare(folder: Path, file: Path) -> None:
    """Find out before the analysis, not after it, that its results cannot be written."""
    with _writing_into(folder):
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryDirectory(dir=folder).cleanup()
    for result in (folder / name for name in _RESULTS):
        if file != STANDARD_INPUT and result.exists() and result.samefile(file):
            raise InputError(f"The results would replace {file} itself. Give --output another folder.")


def _write_results(
    folder: Path, scope: "FileScope", found: "Values", summary: "Summary", source: str
) -> None:
    """Earlier results stay until all the new ones are whole."""
    from vcc_graphdb.answers.catalogue import table_order
    from vcc_graphdb.files.result_tables import write_tables
    from vcc_graphdb.report.html.page import write_report

    with _writing_into(folder), TemporaryDirectory(dir=folder, prefix=".") as drafts:
        nodes, relationships, report = (Path(drafts, name) for name in _RESULTS)
        write_tables(nodes, relationships, scope.ends, scope.names, found, table_order())
        sheltered(
            lambda: write_report(
                report, scope.study, scope.names, summary, source=source, scope=scope.applied
            )
        )
        for draft in (nodes, relationships, report):
            draft.replace(folder / draft.name)


@contextmanager
def _writing_into(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"Cannot write into {folder}: {error.strerror or error}. "
            "Give --output a folder that you can write to."
        ) from None
