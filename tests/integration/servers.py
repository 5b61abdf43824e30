"""The servers that tests run against.

`python -m tests.integration.servers [VERSION]` keeps one running, so that pytest need not start its own.
"""

import os
import sys
from contextlib import suppress

import pytest

from vcc_graphdb.database.server.local import local_server, missing_for_server
from vcc_graphdb.database.server.spec import LATEST, LTS, ServerSpec

PASSWORD = "only-for-vcc-tests"
ODD_PASSWORD = "\"a -b @c $d *'"
VERSION = os.environ.get("VCC_TEST_VERSION", LTS)
"""Of the server for the tests that run on only one."""

REUSE_VARIABLES = {LTS: "VCC_TEST_PORT", LATEST: "VCC_TEST_PORT_LATEST"}

# Most statements run only a few times, so Java's optimising compiler would cost more than it saves.
QUICK_START = ("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC")


def need_server(backend=None, version=VERSION):
    """Skip the test if this machine can start no server. In CI that is a failure."""
    if missing := missing_for_server(backend or os.environ.get("VCC_SERVER", "auto"), version):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(missing)


def start_server(backend=None, **wishes):
    """A context manager for a server of one's own. The wishes are fields of `ServerSpec`."""
    spec = ServerSpec(**{"version": VERSION, "password": PASSWORD, "java_options": QUICK_START} | wishes)
    need_server(backend, spec.version)
    return local_server(spec, backend or os.environ.get("VCC_SERVER", "auto"))


def wipe(database):
    """Remove all data, constraints and indexes but those that every database has."""
    with database.session() as session:
        for pattern in ("()-[x]->()", "(x)"):
            session.run(f"MATCH {pattern} CALL (x) {{ DELETE x }} IN TRANSACTIONS OF 20000 ROWS").consume()
        for name in session.run("SHOW CONSTRAINTS YIELD name").value():
            session.run("DROP CONSTRAINT $name", name=name).consume()
        for name in session.run("SHOW INDEXES YIELD name, type WHERE type <> 'LOOKUP' RETURN name").value():
            session.run("DROP INDEX $name", name=name).consume()


if __name__ == "__main__":
    version = sys.argv[1] if sys.argv[1:] else LTS
    with suppress(KeyboardInterrupt), start_server(version=version) as server:
        print(f"export {REUSE_VARIABLES[version]}={server.spec.port}  # process {os.getpid()}", flush=True)
        server.wait()
