"""Log lines on stderr, for people or as JSON."""

import json
import logging
import os
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

from vcc_graphdb.errors import VccError
from vcc_graphdb.support.wording import printable

log = logging.getLogger("vcc_graphdb")


class _Handler(logging.Handler):
    """Looks `sys.stderr` up for each line, because a progress display replaces it while it is shown."""

    as_json = False
    last: deque[str] = deque(maxlen=20)  # noqa: RUF012

    def emit(self, record: logging.LogRecord) -> None:
        self.last.append(record.getMessage())
        try:
            print(_json_line(record) if self.as_json else _plain_line(record), file=sys.stderr, flush=True)
        except OSError:
            self.handleError(record)


_handler = _Handler()


@contextmanager
def logging_to_stderr() -> Iterator[None]:
    """Show our records from INFO up. Libraries stay silent: what matters reaches us as an exception."""
    set_log_format(os.environ.get("VCC_LOG_FORMAT", "plain"))
    level, silence = log.level, logging.NullHandler()
    log.setLevel(logging.INFO)
    log.addHandler(_handler)
    logging.root.addHandler(silence)
    try:
        yield
    finally:
        logging.root.removeHandler(silence)
        log.removeHandler(_handler)
        log.setLevel(level)


def set_log_format(log_format: str) -> None:
    """Switch between `plain` and `json`."""
    _handler.as_json = log_format == "json"


def logs_json() -> bool:
    return _handler.as_json


def is_on_screen(message: str) -> bool:
    """Whether it has just been logged to the terminal that the results go to."""
    return sys.stderr.isatty() and sys.stdout.isatty() and message in _handler.last


def log_failure(error: Exception) -> int:
    """Say what went wrong, and return the exit status for it. Only a bug of ours gets a traceback."""
    if isinstance(error, VccError):
        log.error("%s", error)
        return error.exit_status
    if isinstance(error, MemoryError):
        log.error("Memory ran out. Narrow the scope, use --partition-by, or use a larger machine.")
    elif isinstance(error, OSError) and error.filename:
        log.error("Cannot use %s: %s. Check the path and its permissions.", error.filename, error.strerror)
    elif isinstance(error, OSError) and error.strerror:
        log.error("The operating system refused: %s.", error.strerror)
    else:
        log.error("Unexpected failure. Please report it with these lines.", exc_info=error)
    return VccError.exit_status


def _time(record: logging.LogRecord) -> str:
    return datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")


def _traceback(record: logging.LogRecord) -> str:
    return logging.Formatter().formatException(record.exc_info) if record.exc_info else ""


def _plain_line(record: logging.LogRecord) -> str:
    level = f"{record.levelname.capitalize()}: " if record.levelno >= logging.WARNING else ""
    time = "" if sys.stderr.isatty() else f"{_time(record)} "
    message = "\n".join(map(printable, record.getMessage().split("\n")))
    return f"{time}{level}{message}\n{_traceback(record)}".rstrip()


def _json_line(record: logging.LogRecord) -> str:
    line = {"time": _time(record), "level": record.levelname.lower(), "message": record.getMessage()}
    if record.exc_info:
        line["traceback"] = _traceback(record)
    return json.dumps(line)
