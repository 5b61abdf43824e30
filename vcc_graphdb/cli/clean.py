"""`vcc-graphdb clean`."""

import sys
from dataclasses import asdict
from typing import Annotated

import typer

from vcc_graphdb.cli.console import print_json
from vcc_graphdb.cli.options import CONNECTION, Json, with_settings
from vcc_graphdb.errors import InputError, VccError
from vcc_graphdb.settings import Settings
from vcc_graphdb.support.wording import counted, printable


@with_settings("prefix", "batch_size", "write_rate", *CONNECTION)
def clean(
    settings: Settings,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask first.")] = False,
    as_json: Json = False,
) -> None:
    """Remove all that a prefix wrote: properties, indexes and run records.

    Other prefixes and your own data stay as they are.

    Example:
      vcc-graphdb clean --prefix trial --yes
    """
    from vcc_graphdb.cli.progress import show_progress
    from vcc_graphdb.database.runs.lease import refuse_if_held
    from vcc_graphdb.stages.cleaning import Cleaned, clean_prefix
    from vcc_graphdb.stages.opening import opened

    if settings.dry_run:
        raise InputError("clean has no dry run, but the setting dry_run is on. Unset it to clean.")
    cleaned = Cleaned(settings.prefix)
    with opened(settings) as (transactions, history):
        refuse_if_held(history, settings.prefix)
        if history.records:
            if not yes:
                place = f"{transactions.database.name} at {settings.uri}"
                _ask(f"Remove the prefix {settings.prefix} from {place}?")
            with show_progress() as progress:
                cleaned = clean_prefix(transactions, progress)
    if as_json:
        print_json(asdict(cleaned))
    elif not history.records:
        print(f"No run of the prefix {settings.prefix} is on record, so nothing was removed.")
    else:
        print(
            f"Removed the prefix {cleaned.prefix} from {counted(cleaned.nodes, 'node')} and "
            f"{counted(cleaned.relationships, 'relationship')}, with "
            f"{counted(cleaned.run_records, 'run record')} and "
            f"{counted(len(cleaned.indexes), 'index', 'indexes')}."
        )


def _ask(question: str) -> None:
    """On standard error, so that the question stays out of `--json`."""
    print(f"{printable(question)} [y/N] ", end="", file=sys.stderr, flush=True)
    answer = sys.stdin.readline() if sys.stdin else ""
    if not answer:
        print(file=sys.stderr)
        raise InputError("There is nobody to ask, so nothing was removed. Add --yes.")
    if answer.strip().lower() not in ("y", "yes"):
        raise VccError("Nothing was removed.")
