"""What `explain`, `what-if` and `cut` share: where their graph comes from, and how they print."""

import logging
import shutil
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Protocol

import typer

from vcc_graphdb.cli.console import print_json, stdout
from vcc_graphdb.cli.flags import as_words
from vcc_graphdb.cli.options import CONNECTION, QUESTION, SCOPE
from vcc_graphdb.errors import InputError
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.orders import Orders
from vcc_graphdb.settings import Settings

if TYPE_CHECKING:
    pass

if TYPE_CHECKING:
    from vcc_graphdb.sources.graph import Lookups, NamedGraph

log = logging.getLogger(__name__)

WIDEST_LINE = 100

_OF_A_DATABASE = ("partition_by", "prefix", *CONNECTION)
_OF_A_FILE = tuple(field.name for field in fields(FileOptions))

GRAPH = (*SCOPE, *QUESTION, "key", *_OF_A_DATABASE)
"""The settings that say which graph is meant."""

File = Annotated[
    Path | None,
    typer.Option(
        "--file", metavar="FILE", help="Ask of this graph file, as `analyze` reads it. No database."
    ),
]


class Reply(Protocol):
    def lines(self) -> Iterable[str]: ...

    def as_json(self) -> dict[str, object]: ...


@contextmanager
def subject_of(
    context: typer.Context,
    file: Path | None,
    options: FileOptions,
    settings: Settings,
    inquire: Callable[[Orders], "Lookups"],
) -> Iterator["NamedGraph"]:
    """The graph that the flags mean. `inquire` is told the orders once the last run has completed them."""

    def given(*names: str) -> list[str]:
        return as_words(context, {name: context.params.get(name) for name in names})

    if file is None:
        from vcc_graphdb.sources.database import subject_in_database

        if stray := given(*_OF_A_FILE):
            raise InputError(f"{stray[0]} says how to read a file. Name the file with --file.")
        with subject_in_database(settings, inquire) as subject:
            yield replace(subject, flags=given(*GRAPH, "env_file"))
    else:
        from vcc_graphdb.files.content import display_name
        from vcc_graphdb.files.formats import read_graph
        from vcc_graphdb.sources.file import subject_in_file

        if stray := given(*_OF_A_DATABASE):
            raise InputError(f"{stray[0]} is for a database. Give either that or --file.")
        # What the environment has for these two is meant for a database.
        own = settings.model_copy(update={"partition_by": None, "key": context.params["key"]})
        orders = own.completed({}).orders()
        lookups, graph = inquire(orders), read_graph(file, options)
        log.info("%s: %s", display_name(file), graph.description)
        flags = given("file", *_OF_A_FILE, *GRAPH, "env_file")
        yield replace(subject_in_file(graph, orders, lookups), flags=flags)


def print_reply(reply: Reply, *, as_json: bool) -> None:
    """On a terminal, sentences are wrapped."""
    from vcc_graphdb.sources.graph import Command

    if as_json:
        print_json(reply.as_json())
        return
    for line in reply.lines():
        print(_wrapped(line) if stdout.is_terminal and not isinstance(line, Command) else line)


def _wrapped(line: str) -> str:
    indent = "    " if line.startswith(" ") else ""
    width = min(shutil.get_terminal_size().columns, WIDEST_LINE)
    return textwrap.fill(
        line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
