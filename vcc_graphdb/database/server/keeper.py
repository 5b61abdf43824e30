"""A script that ties a server's life to that of its owner: `keeper.py HOME STOP_SECONDS COMMAND...`.

The owner holds the keeper's standard input. A line with a number of seconds asks the keeper to stop the
server within that time. The end of input means that the owner is gone, even if by SIGKILL: HOME goes too.
"""

import os
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import suppress


def keep(home: str, stop_seconds: float, command: list[str]) -> int:
    """Run the server until it ends by itself or has to, and return its exit status."""
    server = subprocess.Popen(command, stdin=subprocess.DEVNULL)
    signal.signal(signal.SIGTERM, lambda *_: server.terminate())
    orphaned = threading.Event()

    def obey() -> None:
        order = os.read(sys.stdin.fileno(), 64)
        if not order:
            orphaned.set()
        server.terminate()
        with suppress(subprocess.TimeoutExpired):
            server.wait(float(order or stop_seconds))
        server.kill()

    threading.Thread(target=obey, daemon=True).start()
    status = server.wait()
    if orphaned.is_set():
        shutil.rmtree(home, ignore_errors=True)
    return status


if __name__ == "__main__":
    sys.exit(keep(sys.argv[1], float(sys.argv[2]), sys.argv[3:]))
