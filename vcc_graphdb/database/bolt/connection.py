"""Opens the database at an address, and puts the driver's errors into a user's words."""

import logging
import re
import ssl
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from neo4j import (
    Driver,
    GraphDatabase,
    ManagedTransaction,
    NotificationMinimumSeverity,
    Record,
    Session,
    unit_of_work,
)
from neo4j.api import BookmarkManager
from neo4j.exceptions import AuthError, ConfigurationError, DriverError, Neo4jError

from vcc_graphdb import __version__
from vcc_graphdb.database.bolt.failover import Failover
from vcc_graphdb.database.bolt.lifetime import SharedDriver
from vcc_graphdb.errors import InputError, VccError
from vcc_graphdb.orders import Address

log = logging.getLogger(__name__)

_RETRY_SECONDS = 5
_MOST_SILENT_ADDRESSES = 4

_OLDEST_SUPPORTED = (5, 26)
_OLDEST_USABLE = (5, 17)  # It brought `normalize`.
_UPGRADE = "vcc-graphdb supports Neo4j 5.26 and later. Upgrade the server."


@dataclass(frozen=True)
class Database:
    """One database on a server that has answered. Threads may share it, but not its sessions."""

    driver: SharedDriver
    name: str
    transaction_timeout: float
    bookmarks: BookmarkManager = field(default_factory=GraphDatabase.bookmark_manager)

    def session(self, **config: Any) -> AbstractContextManager[Session]:
        """A session that sees all that earlier sessions of this object have committed."""
        return self.driver.session(database=self.name, bookmark_manager=self.bookmarks, **config)

    def query(self, text: str, parameters: Mapping[str, Any] | None = None) -> list[Record]:
        """All records of one statement, run on the writing server in a transaction of its own."""

        @unit_of_work(timeout=self.transaction_timeout, metadata={"app": "vcc-graphdb"})
        def work(transaction: ManagedTransaction) -> list[Record]:
            return list(transaction.run(text, dict(parameters or {})))

        with self.session() as session:
            return session.execute_write(work)


@contextmanager
def connect(address: Address) -> Iterator[Database]:
    """Connect, trying each address once. A driver error that leaves the block becomes a `VccError`."""
    failover = Failover(address.connect_timeout)
    try:
        with closing(SharedDriver(_driver(address, failover))) as driver:
            yield Database(driver, _database_name(driver, address, failover), address.transaction_timeout)
    except Neo4jError as error:
        raise _refusal(error, address) from error
    except ConfigurationError as error:
        if bolt := re.search(r"not supported for the Bolt Protocol (\d+\.\d+)", str(error)):
            raise InputError(
                f"{address.uri} speaks only Bolt {bolt[1]}, so its version is older than 5.7. {_UPGRADE}"
            ) from error
        raise InputError(f"The driver cannot use {address.uri}: {error}. Check NEO4J_URI.") from error
    except DriverError as error:
        raise VccError(
            f"The connection to {address.uri} was lost: {_causes(error)[-1]}. "
            "Check the server and the network, then try again."
        ) from error


def _driver(address: Address, failover: Failover) -> Driver:
    uri = address.uri
    security: dict[str, Any] = {}
    if address.ca_file:
        # The driver takes an ssl_context, even None, only with a scheme that says nothing of TLS.
        security["ssl_context"] = _trust(address.ca_file)
        scheme, rest = uri.split("://", 1)
        uri = f"{scheme.partition('+')[0]}://{rest}"
    return GraphDatabase.driver(
        uri,
        auth=None if address.password is None else (address.username, address.password),
        user_agent=f"vcc-graphdb/{__version__}",
        connection_timeout=address.connect_timeout,
        connection_acquisition_timeout=address.connect_timeout,
        resolver=failover,
        max_transaction_retry_time=_RETRY_SECONDS,
        notifications_min_severity=NotificationMinimumSeverity.OFF,
        telemetry_disabled=True,
        **security,
    )


def _trust(ca_file: Path) -> ssl.SSLContext:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    try:
        context.load_verify_locations(ca_file)
    except OSError as error:
        reason = "It holds no certificate" if isinstance(error, ssl.SSLError) else error.strerror
        raise InputError(f"Cannot use {ca_file}: {reason}. Set VCC_CA_FILE to your CA's PEM file.") from None
    return context


def _database_name(driver: SharedDriver, address: Address, failover: Failover) -> str:
    """Asks in auto-commit, which the driver does not retry, and so finds the home database too."""
    for attempt in count(1):
        try:
            with driver.session(database=address.database) as session:
                answer = session.run("RETURN 1").consume()
            break
        except ConfigurationError:
            raise
        except (DriverError, OSError, UnicodeError) as error:
            if not failover.has_untried or attempt == _MOST_SILENT_ADDRESSES:
                raise _unreachable(error, address) from error
    _check_version(answer.server.agent, address)
    assert answer.database is not None
    return answer.database


def _check_version(agent: str, address: Address) -> None:
    """The agent reads like `Neo4j/5.26.30`, `Neo4j/2026.08.1` or `Neo4j/5.27-aura`. Any other passes."""
    if found := re.match(r"Neo4j/((\d+)\.(\d+)\S*)", agent):
        version, message = (int(found[2]), int(found[3])), f"{address.uri} has version {found[1]}. {_UPGRADE}"
        if version < _OLDEST_USABLE:
            raise InputError(message)
        if version < _OLDEST_SUPPORTED:
            log.warning("%s", message)


def _causes(error: BaseException) -> list[BaseException]:
    """The error and all that led to it, outermost first."""
    members = error.exceptions if isinstance(error, BaseExceptionGroup) else [error.__cause__]
    return [error, *(cause for member in members if member for cause in _causes(member))]


def _unreachable(error: Exception, address: Address) -> VccError:
    causes = _causes(error)
    for cause in causes:
        if isinstance(cause, ssl.SSLCertVerificationError):
            return InputError(
                f"The certificate of {address.uri} is not trusted: {cause.verify_message.rstrip('.')}. "
                "Set VCC_CA_FILE to the CA that signed it, and use a host name that it lists."
            )
    story = " ".join(map(str, causes))
    if "looks like HTTP" in story:
        return InputError(f"{address.uri} speaks HTTP. Put the Bolt port, often 7687, in NEO4J_URI.")
    if any(isinstance(cause, ssl.SSLError) for cause in causes) or "handshake" in story:
        return VccError(
            f"{address.uri} took the connection but did not answer in Bolt. Check the port in NEO4J_URI, "
            "and its scheme: bolt+s or neo4j+s if the server uses TLS, else bolt or neo4j."
        )
    reason = getattr(causes[-1], "strerror", None) or str(causes[-1]).partition("\n")[0]
    return VccError(
        f"Cannot reach Neo4j at {address.uri}: {reason.rstrip('.')}. "
        "Check that it runs and that NEO4J_URI is right; `vcc-graphdb server` starts a local one."
    )


def _refusal(error: Neo4jError, address: Address) -> VccError:
    code = (error.code or "").rpartition(".")[2]
    said = (error.message or "").partition("\n")[0].rstrip(".")
    if isinstance(error, AuthError) and address.password is None:
        return InputError(f"{address.uri} wants a password. Set NEO4J_PASSWORD or NEO4J_PASSWORD_FILE.")
    if isinstance(error, AuthError) or code == "AuthenticationRateLimit":
        return InputError(
            f"{address.uri} refused the password of user {address.username!r}. "
            "Check NEO4J_USERNAME and NEO4J_PASSWORD (or NEO4J_PASSWORD_FILE)."
        )
    if code == "CredentialsExpired":
        return InputError(
            f"The password of user {address.username!r} must be changed first. "
            "Change it in Neo4j Browser or cypher-shell, then set NEO4J_PASSWORD."
        )
    if code == "DatabaseNotFound":
        return InputError(
            f"{address.uri} has no database {address.database or 'for this user'!r}. "
            "Set NEO4J_DATABASE to one that SHOW DATABASES lists, or unset it for the home database."
        )
    if address.database == "system":
        return InputError("The system database holds no graph. Set NEO4J_DATABASE to another, or unset it.")
    if code == "Forbidden":
        return VccError(f"Neo4j refused: {said}. Grant user {address.username!r} that privilege.")
    if code.startswith("TransactionTimedOut"):
        return VccError("Neo4j ended a transaction that took too long. Raise VCC_TRANSACTION_TIMEOUT.")
    return VccError(f"Neo4j reported {error.code}: {said}. The server's log may say more.")
