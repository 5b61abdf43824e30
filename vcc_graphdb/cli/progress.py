"""Shows progress as bars on a terminal, and leaves it to the log elsewhere."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from vcc_graphdb.cli.logs import logs_json
from vcc_graphdb.support.progress import Phase, Progress


@contextmanager
def show_progress(*, phases: bool = True) -> Iterator[Progress]:
    """A `Progress` that is shown on standard error while the block runs: as bars, or else as log lines.

    Without `phases`, only slow work is logged.
    """
    console = Console(file=sys.stderr)
    if logs_json() or not (sys.stderr.isatty() and console.is_interactive):
        yield Progress(logging.INFO if phases else logging.DEBUG, logging.INFO)
        return
    progress = Progress(logging.DEBUG)
    with Live(console=console, get_renderable=lambda: _bars(progress), transient=True, redirect_stdout=False):
        yield progress


def _bars(progress: Progress) -> Table:
    table = Table.grid(padding=(0, 2))
    for phase in list(progress.phases.values()):
        table.add_row(phase.name, _bar(phase), f"{phase.elapsed:5.1f} s", Text(phase.current_step, "dim"))
    return table


def _bar(phase: Phase) -> ProgressBar:
    if phase.complete:
        return ProgressBar(total=1, completed=1, width=30)
    return ProgressBar(phase.total or 1, phase.done, width=30, pulse=phase.active and not phase.done)
