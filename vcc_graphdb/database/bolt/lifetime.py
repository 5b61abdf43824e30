"""Closes the driver only once no thread uses it. Its own `close` writes to connections that are in use."""

import errno
import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from neo4j import Driver, Session
from neo4j.exceptions import ServiceUnavailable

from vcc_graphdb.support.background import patience


class SharedDriver:
    """A driver that counts its open sessions."""

    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        self._changed = threading.Condition()
        self._sessions = 0
        self._closing = False

    @contextmanager
    def session(self, **config: Any) -> Iterator[Session]:
        """A session, unless the work has been called off."""
        with self._changed:
            if self._closing:
                raise CancelledError
            self._sessions += 1
        try:
            with self._driver.session(**config) as session:
                yield session
        except OSError as error:
            # The driver lets this one through if a new connection is reset just after its handshake.
            if error.errno == errno.ENOTCONN:
                raise ServiceUnavailable(error.strerror) from error
            raise
        finally:
            with self._changed:
                self._sessions -= 1
                self._close_if_unused()
                self._changed.notify_all()

    def close(self) -> None:
        """Wait for the open sessions. If one outlasts the patience, it closes the driver when it ends."""
        with self._changed:
            self._closing = True
            self._close_if_unused()
            self._changed.wait_for(lambda: not self._sessions, patience())

    def _close_if_unused(self) -> None:
        if self._closing and not self._sessions:
            self._driver.close()
