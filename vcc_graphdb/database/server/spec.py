"""What a local server should be like, however it is started."""

import socket
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

LTS = "5.26.30"
LATEST = "2026.08.1"
LOOPBACK = "127.0.0.1"


def free_port() -> int:
    """A port on loopback that nothing uses right now."""
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        return int(probe.getsockname()[1])


@dataclass(frozen=True)
class ServerSpec:
    """The wishes for one Neo4j Community server."""

    version: str = LTS
    port: int = field(default_factory=free_port)
    password: str | None = field(default=None, repr=False)
    """Of the user `neo4j`. None turns authentication off."""
    data_dir: Path | None = None
    """Where the data outlives the server. None discards it."""
    config: Mapping[str, str] = field(default_factory=dict)
    """More lines for neo4j.conf."""
    heap: str = "2g"
    java_options: tuple[str, ...] = ()
    gds: bool = False
    """Whether to add the Graph Data Science library, a peer in benchmarks. Needs the jars."""

    @property
    def uri(self) -> str:
        """The address, with TLS only if the config requires it."""
        scheme = "bolt+ssc" if self.config.get("server.bolt.tls_level") == "REQUIRED" else "bolt"
        return f"{scheme}://{LOOPBACK}:{self.port}"

    @property
    def is_calendar_release(self) -> bool:
        return not self.version.startswith("5.")

    def neo4j_config(self) -> dict[str, str]:
        """The settings of every backend. Without them Neo4j reports home and broadcasts on the network."""
        config = {
            "dbms.usage_report.enabled": "false",
            "client.allow_telemetry": "false",
            "server.bolt.advertised_address": f"{LOOPBACK}:{self.port}",
            "dbms.security.auth_enabled": "false" if self.password is None else "true",
            "db.tx_log.preallocate": "false",
        }
        if self.is_calendar_release:  # Neo4j 5 does not start with a key that it does not know.
            config["dbms.fleet_manager.enabled"] = "false"
            config["server.fleet_discovery.enabled"] = "false"
            config["db.query.default_language"] = "CYPHER_25"
        else:  # Spares a polite stop ten idle seconds.
            config["internal.dbms.bolt.netty_server_shutdown_quiet_period"] = "0"
        if self.gds:
            config["dbms.security.procedures.unrestricted"] = "gds.*"
        return config | dict(self.config)
