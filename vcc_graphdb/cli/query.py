"""`vcc-graphdb query`."""

import json
import logging
import sys
from typing import Annotated, Literal

import typer

from vcc_graphdb.cli.options import CONNECTION, QUESTION, SCOPE, Json, with_settings
from vcc_graphdb.cli.tables import print_csv, print_json_rows, print_table
from vcc_graphdb.database.reading.queries import all_queries, find_query
from vcc_graphdb.patterns.cypher import parameters
from vcc_graphdb.report.asked import asked_line
from vcc_graphdb.settings import Settings

log = logging.getLogger(__name__)

_PRINTERS = {"table": print_table, "csv": print_csv, "json": print_json_rows}


@with_settings("prefix", "key", *SCOPE, *QUESTION, *CONNECTION, as_the_last_run=True)
def query(
    settings: Settings,
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="Which query. Without it, a list.")
    ] = None,
    assignments: Annotated[
        list[str] | None, typer.Option("--param", metavar="NAME=VALUE", help="Set a parameter. Repeatable.")
    ] = None,
    form: Annotated[
        Literal["table", "csv", "json"], typer.Option("--format", help="How to print.")
    ] = "table",
    as_json: Json = False,
    show: Annotated[bool, typer.Option("--show", help="Print the Cypher, and run nothing.")] = False,
) -> None:
    """Answer a question from the stored values.

    The scope, the question and the key are those of the last run unless you give them.

    Example:
      vcc-graphdb query
      vcc-graphdb query articulation-points --param limit=10
      vcc-graphdb query share-component --param first=web --param second=orders
      vcc-graphdb query bridges --show
    """
    print_rows = _PRINTERS["json" if as_json else form]
    if name is None:
        rows = [[one.name, list(one.parameters), one.purpose] for one in all_queries().values()]
        print_rows(["name", "parameters", "purpose"], rows)
        return
    chosen = find_query(name)
    if show:
        orders = settings.orders()
        text = chosen.adapted(orders)
        for parameter, value in parameters(orders.patterns).items():
            if parameter in text:
                print(f"// From a pattern.  :param {parameter} => {json.dumps(value)}")
        print(text, end="")
        return
    values = chosen.values(assignments or [])

    from vcc_graphdb.database.reading.asking import ask
    from vcc_graphdb.stages.opening import as_the_last_run

    with (
        as_the_last_run(settings) as opening,
        ask(*opening, chosen, values, for_people=print_rows is print_table) as answer,
    ):
        if sys.stderr.isatty():
            log.info("%s", asked_line(opening[0].orders))
        print_rows(answer.columns, answer.rows)
