"""Starts a local Neo4j in a container or from jars, waits until it answers, and takes it away again."""

import logging
import secrets
import socket
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, Protocol

from neo4j import GraphDatabase
from neo4j.exceptions import AuthError, DriverError, Neo4jError

from vcc_graphdb.database.server.maven import NO_MAVEN, jars_within_reach
from vcc_graphdb.database.server.spec import LOOPBACK, LTS, ServerSpec
from vcc_graphdb.errors import InputError, VccError
from vcc_graphdb.settings import ExplicitSettings, Settings

log = logging.getLogger(__name__)

_START_SECONDS = 300
_SECONDS_ONCE_STARTED = 15
_USER = "neo4j"
_FIRST_PASSWORD = "neo4j"
_MIN_PASSWORD_LENGTH = 8


class Backend(Protocol):
    """One way to run the server."""

    def start(self) -> None:
        """Begin to start, with the data of the last start if there was one."""

    def is_running(self) -> bool:
        """Whether the process lives, be it ready or not."""

    def log(self) -> str:
        """All that the server has said."""

    def kill(self) -> None:
        """End the process at once, and keep its data."""

    def remove(self) -> None:
        """End the process and leave nothing but the spec's `data_dir`."""


class LocalServer:
    """A running Neo4j that belongs to this process."""

    def __init__(self, spec: ServerSpec, backend: Backend) -> None:
        self.spec = spec
        self._backend = backend
        self._starts = 0

    def settings(self, **values: Any) -> Settings:
        """Settings for this server, untouched by the environment and by files."""
        return ExplicitSettings(**{"uri": self.spec.uri, "password": self.spec.password} | values)

    def start(self) -> None:
        """Start, or start again after `kill`, and return once the database answers."""
        self._backend.start()
        deadline = time.monotonic() + _START_SECONDS
        while not self._answers():
            self._check_alive()
            if (
                self._backend.log().count(" Started.") > self._starts
            ):  # Then only the way to it can be at fault.
                deadline = min(deadline, time.monotonic() + _SECONDS_ONCE_STARTED)
            if time.monotonic() > deadline:
                raise VccError(f"Neo4j does not answer on {self.spec.uri}. {self._last_words()}")
            time.sleep(0.25)
        self._starts += 1

    def kill(self) -> None:
        """End the server as a crash would. Its port and its committed data stay for `start`."""
        self._backend.kill()

    def wait(self) -> None:
        """Block until interrupted. If the server ends first, that is an error."""
        while True:
            self._check_alive()
            time.sleep(1)

    def _check_alive(self) -> None:
        if not self._backend.is_running():
            raise VccError(f"The local Neo4j stopped. {self._last_words()}")

    def _last_words(self) -> str:
        lines = [line for line in self._backend.log().splitlines() if line and not line[0].isspace()]
        causes = [line for line in lines if line.startswith(("Caused by", "Exception")) or "ERROR" in line]
        return f"Its log says: {(causes or lines or ['nothing'])[-1].removeprefix('Caused by: ')}"

    def _answers(self) -> bool:
        try:
            try:
                self._run(self.spec.password, "neo4j", "RETURN 1")
            except AuthError:
                self._set_first_password()
                self._run(self.spec.password, "neo4j", "RETURN 1")
        except AuthError:
            raise InputError(
                f"The data in {self.spec.data_dir} has another password. "
                "Set NEO4J_PASSWORD to that one, or unset it to start without a password."
            ) from None
        except (DriverError, Neo4jError):
            return False
        return True

    def _set_first_password(self) -> None:
        statement = "ALTER CURRENT USER SET PASSWORD FROM $old TO $new"
        self._run(_FIRST_PASSWORD, "system", statement, old=_FIRST_PASSWORD, new=self.spec.password)

    def _run(self, password: str | None, database: str, statement: str, **parameters: Any) -> None:
        auth = None if password is None else (_USER, password)
        with (
            GraphDatabase.driver(self.spec.uri, auth=auth, telemetry_disabled=True) as driver,
            driver.session(database=database) as session,
        ):
            session.run(statement, parameters).consume()


def random_password() -> str:
    """A password for a server that only this process needs to reach."""
    return secrets.token_urlsafe()


def missing_for_server(backend: str = "auto", version: str = LTS) -> str | None:
    """What to install before `local_server` can work, or None. This starts and fetches nothing."""
    try:
        ways = _backends(backend)
    except VccError as error:
        return str(error)
    if backend == "docker":
        from vcc_graphdb.database.server.container import docker_answers

        return None if docker_answers() else "Docker does not answer. Start it, or set VCC_SERVER=jars."
    return None if len(ways) > 1 or jars_within_reach(version) else NO_MAVEN


@contextmanager
def local_server(spec: ServerSpec, backend: str = "auto") -> Iterator[LocalServer]:
    """A server that lives as long as the block. `backend` is `docker`, `jars`, or `auto` to try both."""
    _check(spec)
    first, *others = _backends("jars" if spec.gds else backend)
    with ExitStack() as stack:
        try:
            server = stack.enter_context(_running(spec, first(spec)))
        except VccError as error:
            if not others or isinstance(error, InputError):
                raise
            log.warning("Using the jars, as Docker did not work: %s", error.__cause__ or error)
            server = stack.enter_context(_running(spec, others[0](spec)))
        yield server


@contextmanager
def _running(spec: ServerSpec, backend: Backend) -> Iterator[LocalServer]:
    log.info("Starting Neo4j %s on %s.", spec.version, spec.uri)
    server = LocalServer(spec, backend)
    try:
        server.start()
    except BaseException:
        with suppress(VccError):  # Why it did not start matters more.
            backend.remove()
        raise
    try:
        yield server
    finally:
        backend.remove()


def _check(spec: ServerSpec) -> None:
    """Among other things, make sure that whoever answers on the port will be our server."""
    if spec.password is not None and len(spec.password) < _MIN_PASSWORD_LENGTH:
        raise InputError(
            f"Neo4j wants {_MIN_PASSWORD_LENGTH} characters or more. Set a longer NEO4J_PASSWORD."
        )
    try:
        socket.create_server((LOOPBACK, spec.port)).close()
    except OSError:
        raise InputError(f"Port {spec.port} is taken or not allowed. Choose another with --port.") from None
    try:
        if spec.data_dir:
            spec.data_dir.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot keep data in {spec.data_dir}: {error.strerror}. Choose a folder.") from None


def _backends(wish: str) -> list[Callable[[ServerSpec], Backend]]:
    """The ways to try, in order."""
    try:
        from vcc_graphdb.database.server.jars import JarBackend

        if wish == "jars":
            return [JarBackend]
        from vcc_graphdb.database.server.container import ContainerBackend, docker_is_usable
    except ModuleNotFoundError as error:
        raise VccError(
            f"A local Neo4j needs the `server` extra, and {error.name} is missing. "
            "In the project's folder, run: pip install '.[server]'"
        ) from None
    if wish == "docker":
        return [ContainerBackend]
    return [ContainerBackend, JarBackend] if docker_is_usable() else [JarBackend]
