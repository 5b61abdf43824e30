"""`vcc-graphdb verify`."""

from dataclasses import asdict

from vcc_graphdb.cli.console import print_json
from vcc_graphdb.cli.options import CONNECTION, QUESTION, SCOPE, Json, with_settings
from vcc_graphdb.errors import VccError
from vcc_graphdb.report.asked import asked_line
from vcc_graphdb.settings import Settings
from vcc_graphdb.support.wording import counted, listed, printable


@with_settings(
    *SCOPE,
    *QUESTION,
    "partition_by",
    "k",
    "certificates",
    "prefix",
    "key",
    "threads",
    "max_memory",
    *CONNECTION,
    as_the_last_run=True,
)
def verify(settings: Settings, as_json: Json = False) -> None:
    """Check the stored labels against the graph as it is now.

    It writes nothing, and exits with 1 if anything is wrong or outdated. The scope, the question, the key, k
    and the certificates are those of the last run unless you give them.

    Example:
      vcc-graphdb verify
      vcc-graphdb verify --prefix calls --json
    """
    from vcc_graphdb.cli.progress import show_progress
    from vcc_graphdb.stages import verification
    from vcc_graphdb.stages.opening import as_the_last_run

    with show_progress() as progress, as_the_last_run(settings) as opening:
        result, orders = verification.verify(*opening, progress), opening[0].orders
    if as_json:
        print_json({"ok": not result.problems} | asdict(result))
    else:
        for problem in result.problems:
            subject = f"{problem.property}: " if problem.property else ""
            where = f" At {listed(problem.names, problem.count)}." if problem.count else ""
            print(f"{subject}{problem.problem}{where}")
        for note in result.notes:
            print(f"Note: {note}")
        if not result.problems:
            size = f"{counted(result.nodes, 'node')} and {counted(result.relationships, 'relationship')}"
            print(
                printable(f"The labels of the prefix {result.prefix} are right on {size} ({result.scope}).")
            )
        print(printable(asked_line(orders)))
        for caveat in result.caveats:
            print(printable(caveat))
    if result.problems:
        raise VccError(
            f"The check found {counted(len(result.problems), 'problem')}. "
            "A run with --again --full-sweep repairs the labels."
        )
