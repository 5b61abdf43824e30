"""Runs the job once or at the times of a cron expression, and reports each run to the metrics file."""

import logging
import time
from collections.abc import Callable
from datetime import datetime
from zoneinfo import ZoneInfo

from cronsim import CronSim

from vcc_graphdb.cli.logs import log_failure
from vcc_graphdb.errors import VccError
from vcc_graphdb.report.changes import CHANGES
from vcc_graphdb.settings import Settings
from vcc_graphdb.summary import Summary
from vcc_graphdb.support.wording import counted, joined

log = logging.getLogger(__name__)

# Sleep does not count the time that the machine is suspended, and the clock may be set meanwhile.
_LONGEST_SLEEP_SECONDS = 30
_ALWAYS_TOLD = ("new_articulation_points", "new_bridges")
_FOUND = {
    "stopped_working": ("node that has stopped working", "nodes that have stopped working"),
    "started_working": ("node that has started working", "nodes that have started working"),
    "new_nodes_that_hang_on_risks": ("node that newly hangs on a risk", "nodes that newly hang on a risk"),
}


class NewsError(VccError):
    """The run finished, and `--fail-on` was given a reason to fail."""

    exit_status = 4


def run_as_scheduled(settings: Settings, once: Callable[[], Summary]) -> None:
    """Call `once`; with a schedule, at each of its times until interrupted, whatever the outcome."""
    if settings.metrics_file:
        from vcc_graphdb.report.metrics import check_writable

        check_writable(settings.metrics_file)
    if settings.schedule is None:
        _run_and_report(settings, once)
        return
    zone = ZoneInfo(settings.timezone)
    due = 0.0
    while True:
        due = _next_time(settings.schedule, zone, after=max(due, time.time()))
        log.info("The next run starts at %s.", datetime.fromtimestamp(due, zone).isoformat())
        try:
            _sleep_until(due)
        except KeyboardInterrupt:
            log.info("The schedule was stopped.")
            return
        try:
            _run_and_report(settings, once)
        except Exception as error:
            log_failure(error)
        if _next_time(settings.schedule, zone, after=due) < time.time():
            log.warning("The run lasted beyond the next time on the schedule. Missed times are skipped.")


def _next_time(schedule: str, zone: ZoneInfo, after: float) -> float:
    """Compares timestamps, because the hour that repeats in autumn makes local times ambiguous."""
    times = (moment.timestamp() for moment in CronSim(schedule, datetime.fromtimestamp(after, zone)))
    return next(moment for moment in times if moment > after)


def _sleep_until(due: float) -> None:
    while (remaining := due - time.time()) > 0:
        time.sleep(min(remaining, _LONGEST_SLEEP_SECONDS))


def _run_and_report(settings: Settings, once: Callable[[], Summary]) -> None:
    summary = None
    try:
        summary = once()
    finally:
        _report(settings, summary)
    if wanted := {*settings.fail_on, *["new"] * settings.fail_on_new}:
        _fail_on(wanted, summary)


def _fail_on(wanted: set[str], summary: Summary) -> None:
    if summary.comparison and not summary.comparison.whole:
        log.warning("Not all could be compared with the last run, so the exit status may miss some news.")
    changes = {
        kind: change.count for kind, change in summary.changes or () if kind.partition("_")[0] in wanted
    }
    if any(changes.values()):
        any_new = any(count for kind, count in changes.items() if kind.startswith("new_"))
        found = [
            counted(count, *_FOUND.get(kind, CHANGES[kind]))
            for kind, count in changes.items()
            if count or (any_new and kind in _ALWAYS_TOLD)
        ]
        raise NewsError(f"The run found {joined(found, len(found))}. The summary names them.")


def _report(settings: Settings, summary: Summary | None) -> None:
    """A full disk must not hide how the run itself went."""
    if settings.metrics_file is None or settings.dry_run:
        return
    from vcc_graphdb.report.metrics import write_metrics

    try:
        write_metrics(settings.metrics_file, settings.prefix, summary)
    except OSError as error:
        log.warning("Cannot write metrics to %s: %s.", settings.metrics_file, error.strerror)
