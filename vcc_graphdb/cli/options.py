"""The flags that stand for settings, each declared once for all commands."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from vcc_graphdb.cli.file_options import FILE_FLAGS
from vcc_graphdb.cli.flags import Command, defaulting_to, flag, from_flags
from vcc_graphdb.cli.logs import set_log_format
from vcc_graphdb.orders import QUESTION as QUESTION
from vcc_graphdb.orders import SCOPE as SCOPE
from vcc_graphdb.settings import REMEMBERED, PartialSettings, Settings
from vcc_graphdb.support.choices import CERTIFICATE_KINDS, METHODS

Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]

CONNECTION = ("uri", "username", "database", "ca_file")
ANALYSIS = ("k", "certificates", "method", "threads")
_ALWAYS = ("env_file", "log_format")


_FLAGS = {
    "uri": flag("--uri", str, "URI", "The server, like neo4j+s://host. Default: bolt://localhost:7687."),
    "username": flag("--username", str, "NAME", "The user. The password comes from NEO4J_PASSWORD."),
    "database": flag("--database", str, "NAME", "The database. Default: the user's home database."),
    "ca_file": flag("--ca-file", Path, "FILE", "Use TLS, and trust only the CA in this PEM file."),
    "labels": flag("--label", list[str], "LABEL", "Take nodes with this label. Repeatable. Default: all."),
    "types": flag("--type", list[str], "TYPE", "Take relationships of this type. Repeatable. Default: all."),
    "only": flag("--only", list[str], "PATTERN", "Take only nodes, or relationships, like this. Repeatable."),
    "without": flag(
        "--without",
        list[str],
        "PATTERN",
        "Leave out what is like this: '[:LINE {closed: false}]'. Repeatable.",
    ),
    "reverse": flag(
        "--reverse", list[str], "PATTERN", "Read these relationships from end to start. Repeatable."
    ),
    "two_way": flag(
        "--two-way",
        list[str],
        "PATTERN",
        "These relationships work both ways: a type, a pattern, or '[]' for all. Repeatable.",
    ),
    "mirrored": flag(
        "--mirrored",
        list[str],
        "PATTERN",
        "Two such relationships in opposite directions are one two-way one. Repeatable.",
    ),
    "origins": flag(
        "--from",
        list[str],
        "PATTERN",
        "A node works while a route leads to it from these: a name, or like '(:Feeder)'. Repeatable.",
    ),
    "destinations": flag(
        "--to", list[str], "PATTERN", "A node works while a route leads from it to these. Repeatable."
    ),
    "needs": flag(
        "--needs", list[str], "PATTERN", "The start of such a relationship fails if its end does. Repeatable."
    ),
    "needs_any": flag(
        "--needs-any", list[str], "PATTERN", "The start needs one of the ends of these. Repeatable."
    ),
    "needs_most": flag(
        "--needs-most",
        list[str],
        "PATTERN",
        "The start needs more than half of the ends of these. Repeatable.",
    ),
    "at_least": flag(
        "--at-least", str, "PROPERTY", "A pool needs this many: its relationships' value, else its start's."
    ),
    "pool_by": flag(
        "--pool-by", str, "PROPERTY", "Only those with the same value stand in for each other, like role."
    ),
    "no_assemblies": flag(
        "--no-assemblies/--assemblies",
        bool,
        None,
        "Whether only origins start routes, and no node just for having needs and no link.",
    ),
    "fails_together": flag(
        "--fails-together",
        list[str],
        "PROPERTY",
        "All with one value of this fail at once, like zone. Repeatable.",
    ),
    "weight": flag("--weight", str, "PROPERTY", "Add this up over the nodes that stop working, like load."),
    "count": flag("--count", list[str], "PATTERN", "Count and weigh only these nodes. Repeatable."),
    "key": flag(
        "--key", list[str], "PROPERTY", "What names a node. Repeatable: the first that it has. Default: name."
    ),
    "partition_by": flag("--partition-by", str, "PROPERTY", "Treat each value's nodes as a graph apart."),
    "prefix": flag("--prefix", str, "WORD", "How the stored properties' names begin. Default: vcc."),
    "k": flag("--k", list[int], "K", "Find groups that survive any K-1 failures. Repeatable. Default: 2."),
    "certificates": flag(
        "--certificate",
        list[str],
        "KIND",
        f"Find few relationships that keep the connectivity: {', '.join(CERTIFICATE_KINDS)} or none. "
        "Repeatable. Default: strong.",
    ),
    "method": flag("--method", str, "NAME", f"The algorithm for components: {', '.join(METHODS)}."),
    "threads": flag("--threads", int, "N", "The most threads and connections. Default: one thread per core."),
    "max_memory": flag("--max-memory", str, "SIZE", "Refuse a graph that needs more, like 8GB."),
    "dask": flag("--dask", str, "ADDRESS", "Hand the partitions to the Dask scheduler at this address."),
    "again": flag("--again", bool, None, "Repeat the last run's flags. Those given here replace theirs."),
    "dry_run": flag("--dry-run", bool, None, "Do everything but write."),
    "create_indexes": flag("--create-indexes", bool, None, "Add the indexes that the queries use."),
    "full_sweep": flag("--full-sweep", bool, None, "Search the whole database for values outside the scope."),
    "fail_on_new": flag("--fail-on-new", bool, None, "Exit with 4 on a new single point of failure."),
    "fail_on": flag(
        "--fail-on", list[str], "NEWS", "Exit with 4 on such news: new, stopped or started. Repeatable."
    ),
    "batch_size": flag("--batch-size", int, "N", "The most entities a transaction writes. Default: 10000."),
    "write_rate": flag("--write-rate", float, "N", "The most entities to write each second."),
    "schedule": flag("--schedule", str, "CRON", "Keep going, and run at these times, like '30 2 * * *'."),
    "timezone": flag("--timezone", str, "ZONE", "The schedule's time zone, like Europe/Rome. Default: UTC."),
    "metrics_file": flag("--metrics-file", Path, "FILE", "Write Prometheus metrics here after each run."),
    "server": flag(
        "--server", str, "KIND", "How to run Neo4j: docker or jars. Default: a local Docker, else jars."
    ),
    "env_file": flag("--env-file", Path, "FILE", "Read this file in place of .env, such as Aura's download."),
    "log_format": flag("--log-format", str, "FORMAT", "The form of log lines: plain or json."),
}


def with_settings(*fields: str, as_the_last_run: bool = False) -> Callable[[Command], Command]:
    """Replace a command's parameter `settings` by the flags of these fields.

    A command that takes from the last run what they leave open says so.
    """
    kind = PartialSettings if as_the_last_run else Settings
    return from_flags("settings", _flags(fields, as_the_last_run), partial(_settings, kind))


def with_keywords(
    *fields: str, files: bool = True, as_the_last_run: bool = True
) -> Callable[[Command], Command]:
    """The same for the parameter `given`, which gets the keywords of a `Network`."""

    def keywords(flags: dict[str, Any]) -> dict[str, Any]:
        _settings(PartialSettings, {name: flags[name] for name in _ALWAYS})
        return _given(flags)

    return from_flags("given", _flags(fields, as_the_last_run) | (FILE_FLAGS if files else {}), keywords)


def _flags(fields: tuple[str, ...], as_the_last_run: bool) -> dict[str, Any]:
    flags = {field: _FLAGS[field] for field in (*fields, *_ALWAYS)}
    if as_the_last_run:
        flags |= {field: defaulting_to("the last run's", flags[field]) for field in flags.keys() & REMEMBERED}
    return flags


def with_flags(name: str, *fields: str) -> Callable[[Command], Command]:
    """Replace a command's parameter by the flags of these fields. It gets only those that are given."""
    return from_flags(name, {field: _FLAGS[field] for field in fields}, _given)


def _given(flags: dict[str, Any]) -> dict[str, Any]:
    return {field: value for field, value in flags.items() if value not in (None, [])}


def _settings(kind: type[Settings], flags: dict[str, Any]) -> Settings:
    if flags["log_format"]:  # Early, so that a complaint about the other settings has this format too.
        set_log_format(flags["log_format"])
    settings = kind(**_given(flags))
    set_log_format(settings.log_format)
    return settings
