"""The command line. The command NAME is the function NAME in the module NAME of this package.

A module that needs its own way to split the arguments has a class `Parser`.
"""

import inspect
import io
import logging
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from types import FrameType
from typing import Annotated

import typer

from vcc_graphdb import __version__
from vcc_graphdb.cli.logs import log_failure, logging_to_stderr

log = logging.getLogger(__name__)

COMMANDS = (
    "run",
    "query",
    "explain",
    "what-if",
    "cut",
    "pairs",
    "report",
    "verify",
    "status",
    "clean",
    "analyze",
    "load",
    "demo",
    "server",
)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status. Here, and only here, errors become messages."""
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with logging_to_stderr(), _interrupting_signals() as received:
        try:
            application(arguments)(arguments, prog_name="vcc-graphdb")
        except SystemExit as stop:
            status = int(stop.code or 0)
        except KeyboardInterrupt:
            status = 130
        except Exception as error:
            status = log_failure(error)
        if status and received:
            log.error("Stopped by %s.", received[0].name)
            return 128 + received[0]
    return status


def application(arguments: Sequence[str]) -> typer.Typer:
    """The program, with only the command that is asked for if one is: that spares importing the others."""
    program = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    program.callback(help=_help(_overview))(_overview)
    for name in [name for name in arguments[:1] if name in COMMANDS] or COMMANDS:
        word = name.replace("-", "_")
        module = import_module(f"{__name__}.{word}")
        command, parser = getattr(module, word), getattr(module, "Parser", None)
        text = _help(command)
        program.command(name, cls=parser, help=text, short_help=text.partition("\n")[0])(command)
    return program


def _help(command: object) -> str:
    """The docstring, with a mark that keeps the lines of its example from being wrapped."""
    return (inspect.getdoc(command) or "").replace("\n\nExample", "\n\n\b\nExample")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"vcc-graphdb {__version__}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Find the single points of failure of a graph in Neo4j, and what stops working when each fails.

    The connection comes from NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD and NEO4J_DATABASE.

    Example:
      vcc-graphdb run --label Service --type CALLS
      vcc-graphdb query articulation-points
      vcc-graphdb run --two-way LINE --from '(:Feeder)' --weight customers
      vcc-graphdb query outages
    """


@contextmanager
def _interrupting_signals() -> Iterator[list[signal.Signals]]:
    """Makes SIGTERM raise KeyboardInterrupt as Ctrl-C does, so that every `finally` runs."""
    received: list[signal.Signals] = []

    def interrupt(number: int, frame: FrameType | None) -> None:
        received.append(signal.Signals(number))
        raise KeyboardInterrupt

    previous = {number: signal.signal(number, interrupt) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield received
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
