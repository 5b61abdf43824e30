"""Lets a result carry the warnings that were logged on the way to it, for readers who never see the log."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def noting_warnings() -> Iterator[list[str]]:
    """The warnings that this thread logs in the block."""
    noted: list[str] = []
    thread, package = threading.get_ident(), logging.getLogger("vcc_graphdb")

    class Noting(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if record.thread == thread:
                noted.append(record.getMessage())
            if logging.lastResort and not logging.root.handlers and package.handlers == [self]:
                logging.lastResort.handle(record)  # As without this handler.

    package.addHandler(handler := Noting(logging.WARNING))
    try:
        yield noted
    finally:
        package.removeHandler(handler)
