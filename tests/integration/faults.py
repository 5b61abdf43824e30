"""Makes a real fault strike at a chosen moment of a run.

`python faults.py MOMENT SIGNAL ARGUMENTS...` is `vcc-graphdb ARGUMENTS...`, signalled at that moment.
"""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from itertools import count
from pkgutil import resolve_name

# The fault strikes just before this function is called for the nth time.
MOMENTS = {
    "read": ("vcc_graphdb.database.reading.reader", "number_ends", 1),
    "analyse": ("vcc_graphdb.stages.examine", "_graph_digest", 1),
    # Inside the second transaction that writes labels, which by then holds the lock on the run's record.
    "write": ("vcc_graphdb.database.writing.guard.Guard", "check", 2),
    "sweep": ("vcc_graphdb.stages.strays.Tracker", "strays", 1),
}
_FURTHER_MOMENTS = {"late write": ("vcc_graphdb.database.writing.guard.Guard", "check", 45)}


def strike(moment, fault, patch=setattr, *, every_time=False):
    """Arrange for `fault()` to be called at that moment."""
    owner_name, name, nth = (MOMENTS | _FURTHER_MOMENTS)[moment]
    owner = resolve_name(owner_name)
    original, calls = getattr(owner, name), count(1)

    def struck(*arguments, **keywords):
        if next(calls) == nth or every_time:
            fault()
        return original(*arguments, **keywords)

    patch(owner, name, struck)


@contextmanager
def signalled_job(moment, sent, *flags, lease_seconds):
    """A run in a process of its own, which does not outlive the block."""
    command = [sys.executable, "-P", __file__, moment, sent.name, "run", *map(str, flags)]
    environment = os.environ | {"VCC_LEASE_SECONDS": str(lease_seconds), "VCC_TRANSACTION_TIMEOUT": "600"}
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as job:
        try:
            yield job
        finally:
            job.kill()


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return result


if __name__ == "__main__":
    from vcc_graphdb.cli import main

    def send_signal():
        os.kill(os.getpid(), signal.Signals[sys.argv[2]])
        time.sleep(0.5)  # Stays at this moment while the signal is delivered.

    strike(sys.argv[1], send_signal)
    sys.exit(main(sys.argv[3:]))
