"""`vcc-graphdb status`."""

from typing import TYPE_CHECKING, Annotated

import typer

from vcc_graphdb.cli.console import print_json
from vcc_graphdb.cli.options import CONNECTION, Json, with_settings
from vcc_graphdb.orders import QUESTION
from vcc_graphdb.settings import Settings
from vcc_graphdb.support.flags import as_command, as_words
from vcc_graphdb.support.wording import counted, printable

if TYPE_CHECKING:
    from vcc_graphdb.database.runs.records import RunRecord

_INNER_FIELDS = {
    "holds_lease",
    "next_id",
    "news",
    "claimed",
    "changed_names",
    "fingerprints",
}

_NO_POINTS = ("new_assemblies", "new_nodes_that_hang_on_risks")


@with_settings("prefix", *CONNECTION)
def status(
    settings: Settings,
    limit: Annotated[int, typer.Option(metavar="N", min=1, help="How many runs to show.")] = 10,
    as_json: Json = False,
) -> None:
    """Show the last runs, newest first, and whether they finished.

    Example:
      vcc-graphdb status
      vcc-graphdb status --limit 1 --json
    """
    from vcc_graphdb.stages.opening import opened

    with opened(settings) as (_, history):
        records = history.records[:limit]
    if as_json:
        runs = [
            run.model_dump(mode="json", exclude=_INNER_FIELDS)
            | {"state": run.outcome, "asked": as_words(run.orders.asked)}
            for run in records
        ]
        print_json({"prefix": settings.prefix, "runs": runs})
    elif not records:
        print(f"No run of the prefix {settings.prefix} is on record.")
    else:
        for record in records:
            print(
                printable(f"{record.number:>4}  {record.started_at:%Y-%m-%d %H:%M:%S %Z}  {_heading(record)}")
            )
            print(printable(f"      {_details(record)}"))


def _heading(record: "RunRecord") -> str:
    question = as_words({name: value for name, value in record.orders.asked.items() if name in QUESTION})
    work = (
        f"{record.scope}{'; ' * bool(question)}{as_command(question)}"
        if record.command == "run"
        else record.command
    )
    if record.finished_at is None:
        return f"{record.outcome}: {work}"
    return f"{record.outcome} after {(record.finished_at - record.started_at).total_seconds():.1f} s: {work}"


def _details(record: "RunRecord") -> str:
    nodes, relationships = (
        counted(record.nodes_written, "node"),
        counted(record.relationships_written, "relationship"),
    )
    written = f"wrote {nodes} and {relationships}"
    if summary := record.summary:
        points = counted(summary.strong_articulation_points, "articulation point")
        new = sum(count for kind, count in record.news.items() if kind not in _NO_POINTS)
        found = [points, counted(summary.strong_bridges, "bridge")]
        if outages := summary.outages:
            found.append(
                f"{outages.nodes_that_take_down + outages.links_that_take_down:,} that take a node down"
            )
        news = (
            f"{new:,} of them new"
            if summary.changes is None or summary.comparison is None or summary.comparison.whole
            else f"{new:,} new of those compared"
        )
        if summary.changes and (stopped := summary.changes.stopped_working.count):
            news += f"; {stopped:,} stopped working"
        return f"{', '.join(found)}, {news}; {written}"
    if record.holds_lease:
        return f"holds the lease until {record.lease_expires_at:%H:%M:%S %Z}; {written} so far"
    return f"did not finish; {written}" + (f". {record.error}" if record.error else "")
