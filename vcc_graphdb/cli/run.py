"""`vcc-graphdb run`."""

from vcc_graphdb.cli.options import ANALYSIS, CONNECTION, QUESTION, SCOPE, Json, with_settings
from vcc_graphdb.cli.scheduling import run_as_scheduled
from vcc_graphdb.cli.summary import print_summary
from vcc_graphdb.settings import Settings
from vcc_graphdb.summary import Summary

_SCALE = ("partition_by", "dask", "max_memory")
_WRITING = ("prefix", "key", "dry_run", "create_indexes", "full_sweep", "batch_size", "write_rate")
_UNWATCHED = ("fail_on_new", "fail_on", "schedule", "timezone", "metrics_file")


@with_settings("again", *SCOPE, *QUESTION, *ANALYSIS, *_WRITING, *_SCALE, *_UNWATCHED, *CONNECTION)
def run(settings: Settings, as_json: Json = False) -> None:
    """Analyse the graph in Neo4j and store the answers on it.

    Only what differs from the last run is written. The exit status is 0 when done, 1 on a failure, 2 for
    bad settings, 3 if another run holds the lease, and 4 if --fail-on found something.

    Example:
      vcc-graphdb run --label Service --type CALLS
      vcc-graphdb run --two-way LINE --from '(:Feeder)' --weight load
      vcc-graphdb run --again --fail-on new --fail-on stopped
      vcc-graphdb run --k 2 --k 3 --certificate none --dry-run --json
    """
    run_as_scheduled(settings, lambda: run_and_print(settings, as_json=as_json))


def run_and_print(settings: Settings, *, as_json: bool = False, phase_lines: bool = True) -> Summary:
    """Run the job once, with its progress and its summary shown."""
    from vcc_graphdb.cli.progress import show_progress
    from vcc_graphdb.job import run_with_progress

    with show_progress(phases=phase_lines) as progress:
        summary = run_with_progress(settings, progress)
    print_summary(summary, as_json=as_json)
    return summary
