"""The `analyze` command."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated, Any

import typer

from vcc_graphdb.cli.file_options import GraphFile
from vcc_graphdb.cli.looking import network_of
from vcc_graphdb.cli.options import ANALYSIS, QUESTION, SCOPE, Json, with_keywords
from vcc_graphdb.cli.progress import show_progress
from vcc_graphdb.cli.summary import print_lines, print_summary
from vcc_graphdb.errors import InputError
from vcc_graphdb.files.content import STANDARD_INPUT, display_name

if TYPE_CHECKING:
    from vcc_graphdb.network import Network

_RESULTS = ("nodes.csv", "relationships.csv", "report.html")

_RISKS = "risks.csv"
Output = Annotated[
    Path | None,
    typer.Option("--output", metavar="DIR", help=f"Write {', '.join(_RESULTS)} into this folder."),
]


@with_keywords(*SCOPE, *QUESTION, *ANALYSIS, "key", as_the_last_run=False)
def analyze(
    file: GraphFile,
    *,
    output: Output = None,
    as_json: Json = False,
    given: dict[str, Any],
) -> None:
    """Find the single points of failure in a graph file, with no database.

    Example:
      vcc-graphdb analyze calls.csv --k 2 --k 3 --output results
      vcc-graphdb analyze packages.dot --needs '[]'
      vcc-graphdb analyze routes.dat --source 3 --target 5 --json
    """
    with show_progress() as progress:
        network = network_of(file, given, progress)
        if output is not None:
            _prepare(output, file)
        summary = network.summary()
        if output is not None:
            with progress.phase("write"):
                _write_results(output, network, risks=summary.risks is not None)
    summary = summary.model_copy(update={"seconds": progress.seconds()})
    if not as_json:
        print_lines([("File", f"{display_name(file)}: {network.read_as}")])
    print_summary(summary, as_json=as_json, extra={"read_as": network.read_as})
    if output is not None and not as_json:
        print_lines([("Results", f"{', '.join([*_RESULTS, *[_RISKS] * bool(summary.risks)])} in {output}")])


def _prepare(folder: Path, file: Path) -> None:
    """Find out before the analysis, not after it, that its results cannot be written."""
    with _writing_into(folder):
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryDirectory(dir=folder).cleanup()
    for result in (folder / name for name in (*_RESULTS, _RISKS)):
        if file != STANDARD_INPUT and result.exists() and result.samefile(file):
            raise InputError(f"The results would replace {file} itself. Give --output another folder.")


def _write_results(folder: Path, network: "Network", *, risks: bool) -> None:
    """Earlier results stay until all the new ones are whole."""
    from vcc_graphdb.report.tables import write_csv

    with _writing_into(folder), TemporaryDirectory(dir=folder, prefix=".") as drafts:
        write_csv(Path(drafts, "nodes.csv"), network.nodes())
        write_csv(Path(drafts, "relationships.csv"), network.relationships())
        if risks:
            write_csv(Path(drafts, _RISKS), network.risks())
        network.report(Path(drafts, "report.html"))
        for draft in Path(drafts).iterdir():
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
