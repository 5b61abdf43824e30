"""One real server per version for the whole session, and an empty database for each test."""

import os
from contextlib import ExitStack
from functools import cache

import pytest

from tests.integration.servers import PASSWORD, REUSE_VARIABLES, VERSION, need_server, start_server, wipe
from vcc_graphdb.database.bolt.connection import connect
from vcc_graphdb.database.server.spec import LATEST, LTS, ServerSpec
from vcc_graphdb.settings import ExplicitSettings


def pytest_generate_tests(metafunc):
    if metafunc.definition.get_closest_marker("both_servers"):
        metafunc.parametrize("version", [LTS, LATEST])


@pytest.fixture(autouse=True)
def _a_server_for_the_demo(request):
    if request.path.name == "test_demo.py":
        need_server(version=LTS)


@pytest.fixture
def version():
    return VERSION


@pytest.fixture(scope="session")
def shared_server():
    """Gives the `ServerSpec` of the session's server of a version, which starts on first use."""
    with ExitStack() as running:

        @cache
        def of_version(version):
            if port := os.environ.get(REUSE_VARIABLES[version]):
                return ServerSpec(version=version, port=int(port), password=PASSWORD)
            return running.enter_context(start_server(version=version)).spec

        yield of_version


@pytest.fixture
def server(shared_server, version):
    return shared_server(version)


@pytest.fixture
def database(server, monkeypatch):
    """The emptied database. The environment names it, for `Settings()`, `cli` and subprocesses alike."""
    monkeypatch.setenv("NEO4J_URI", server.uri)
    monkeypatch.setenv("NEO4J_PASSWORD", server.password)
    with connect(ExplicitSettings(uri=server.uri, password=server.password).address()) as database:
        wipe(database)
        yield database
