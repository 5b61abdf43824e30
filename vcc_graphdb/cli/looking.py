"""What the commands that only look share: their way to the graph, and how they print a reply."""

import logging
import shutil
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import filterfalse
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from vcc_graphdb.cli.console import print_json, stdout
from vcc_graphdb.cli.logs import is_on_screen
from vcc_graphdb.cli.options import CONNECTION, QUESTION, SCOPE
from vcc_graphdb.cli.progress import show_progress
from vcc_graphdb.support.progress import Progress

if TYPE_CHECKING:
    from vcc_graphdb.network import Network
    from vcc_graphdb.report.replies.reply import Reply

log = logging.getLogger(__name__)

WIDEST_LINE = 100
GRAPH = (*SCOPE, *QUESTION, "key", "partition_by", "prefix", *CONNECTION)
"""The settings that say which graph is meant."""

File = Annotated[
    Path | None,
    typer.Option(
        "--file", metavar="FILE", help="Ask of this graph file, as `analyze` reads it. No database."
    ),
]


def network_of(file: Path | None, given: dict[str, Any], progress: Progress | None = None) -> "Network":
    """The network of these flags. Its errors name flags, and its log is shown."""
    from vcc_graphdb.network import Network

    class OfCommand(Network):
        def _new_progress(self) -> Progress:
            return progress or super()._new_progress()

        @contextmanager
        def _call(self) -> Iterator[None]:
            yield

    return OfCommand(file, **given)


def reply_to(
    file: Path | None, given: dict[str, Any], ask: Callable[["Network"], "Reply"], *, as_json: bool
) -> None:
    """Ask the network of these flags, and print its reply. On a terminal, sentences are wrapped."""
    from vcc_graphdb.files.content import display_name
    from vcc_graphdb.report.replies.reply import Command

    with show_progress(phases=False) as progress:
        network = network_of(file, given, progress)
        if file:
            log.info("%s: %s", display_name(file), network.read_as)
        reply = ask(network)
    if as_json:
        print_json(reply.as_json())
        return
    for line in filterfalse(is_on_screen, reply.lines()):
        print(_wrapped(line) if stdout.is_terminal and not isinstance(line, Command) else line)


def _wrapped(line: str) -> str:
    indent = "    " if line.startswith(" ") else ""
    width = min(shutil.get_terminal_size().columns, WIDEST_LINE)
    return textwrap.fill(
        line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
