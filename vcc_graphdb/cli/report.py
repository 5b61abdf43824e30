"""`vcc-graphdb report`."""

from pathlib import Path
from typing import Annotated

import typer

from vcc_graphdb.cli.options import CONNECTION, QUESTION, SCOPE, with_settings
from vcc_graphdb.errors import InputError
from vcc_graphdb.settings import Settings
from vcc_graphdb.support.background import sheltered


@with_settings(
    *SCOPE, *QUESTION, "key", "prefix", "k", "certificates", "threads", *CONNECTION, as_the_last_run=True
)
def report(
    settings: Settings,
    output: Annotated[
        Path,
        typer.Option("--output", metavar="FILE", dir_okay=False, readable=False, help="The page to write."),
    ] = Path("report.html"),
) -> None:
    """Write the findings as one HTML page that works offline.

    It looks at the graph as it is now, and writes nothing to the database. With --from, --to or --needs it
    leads with the outages. The scope, the question, the key, k and the certificates are those of the last run
    unless you give them.

    Example:
      vcc-graphdb report --output services.html
      vcc-graphdb report --from gateway --weight customers
    """
    from vcc_graphdb.answers.answer import Setting
    from vcc_graphdb.answers.catalogue import sum_up
    from vcc_graphdb.cli.progress import show_progress
    from vcc_graphdb.orders import Question, Scope
    from vcc_graphdb.report.html.page import History, write_report
    from vcc_graphdb.sources.database import read_snapshot

    if not output.parent.is_dir():
        raise InputError(f"There is no folder {output.parent}. Create it, or choose another --output.")
    with show_progress(bars=settings.log_format == "plain") as progress:
        snapshot = read_snapshot(settings, progress)
        orders, names, scope = snapshot.orders, snapshot.names, snapshot.orders.scope
        with progress.phase("compute") as phase:
            study = snapshot.subgraph.study(orders, phase.step)
            _, summary = sheltered(lambda: sum_up(study, names, Setting(orders, lambda: snapshot.census)))
        history, run = History(), snapshot.last_run
        if run and run.summary and (run.scope, Question.of(run)) == (scope, study.question):
            history = History(run.finished_at, run.summary.changes, snapshot.changes(study))
        heading = str(Scope(scope.labels, scope.types))
        with progress.phase("draw"):
            try:
                sheltered(
                    lambda: write_report(
                        output, study, names, summary, source=heading, scope=scope, history=history
                    )
                )
            except OSError as error:
                raise InputError(
                    f"Cannot write {output}: {error.strerror}. Choose another --output."
                ) from None
    print(f"Wrote {output}. Open it in a browser, or send it on: it needs no other file.")
