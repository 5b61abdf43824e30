import logging
import re
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from tests.integration.certificates import write_certificates
from tests.integration.faults import strike
from tests.integration.proxy import Proxy
from tests.integration.servers import start_server
from tests.integration.stored import run
from vcc_graphdb.database.bolt.connection import connect
from vcc_graphdb.database.server.spec import LTS
from vcc_graphdb.errors import VccError
from vcc_graphdb.settings import Settings
from vcc_graphdb.support.quoting import quote

AURA_FILE = """\
# A comment, as at the top of a credentials download\r
NEO4J_URI={uri}\r
NEO4J_USERNAME=neo4j\r
NEO4J_PASSWORD={password}\r
NEO4J_DATABASE=neo4j\r
AURA_INSTANCEID=0a1b2c3d\r
AURA_INSTANCENAME=Free instance\r
"""


def answers(settings):
    with connect(settings.address()) as database:
        return database.query("RETURN 42")[0][0] == 42


def failure(settings):
    """The exit status and the message."""
    with pytest.raises(VccError) as caught:
        answers(settings)
    assert "\n" not in str(caught.value)
    return f"{caught.value.exit_status} {caught.value}"


@pytest.mark.both_servers
def test_each_server_is_the_version_asked_for_and_reports_to_nobody(database, server):
    (kernel,) = database.query("CALL dbms.components() YIELD name, versions WHERE name <> 'Cypher' RETURN *")
    config = dict(record.values() for record in database.query("SHOW SETTINGS YIELD name, value"))
    assert kernel["versions"] == [server.version]
    assert config["dbms.usage_report.enabled"] == config["client.allow_telemetry"] == "false"
    if server.is_calendar_release:
        assert config["db.query.default_language"] == "CYPHER_25"
        assert config["dbms.fleet_manager.enabled"] == config["server.fleet_discovery.enabled"] == "false"


@pytest.mark.both_servers
def test_quoted_names_stay_names(database):
    for name in ["two words", "a`b", "``", "DOM\\user", "x\\u0060y", "end\\", "a:b|c", "$p", "é😀", "a\nb"]:
        quoted = quote(name)
        (row,) = database.query(
            f"CREATE (n:{quoted} {{{quoted}: 1}})-[r:{quoted}]->(n) RETURN labels(n), keys(n), type(r)"
        )
        assert row.values() == [[name], [name], name]


@pytest.mark.both_servers
def test_routing_and_a_password_file(database, server):
    Path("secret").write_text(f"{server.password}\n")
    assert answers(Settings(uri=server.uri.replace("bolt", "neo4j"), password_file="secret"))


def test_the_driver_logs_no_notifications(database, caplog):
    with caplog.at_level(logging.INFO):
        assert database.query("MATCH (n:Absent) RETURN id(n), n.absent") == []
    assert caplog.text == ""


@pytest.mark.both_servers
@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"password": "not-this-one"}, ("2 ", "refused the password of user 'neo4j'")),
        ({"password": None}, ("2 ", "wants a password")),
        ({"database": "absent"}, ("2 ", "no database 'absent'")),
        ({"database": "not a name!"}, ("2 ", "NEO4J_DATABASE")),
        ({"database": "system"}, ("2 ", "holds no graph")),
    ],
)
def test_refusals(database, server, scheme, values, expected):
    message = failure(Settings(uri=server.uri.replace("bolt", scheme), **values))
    assert message.startswith(expected[0])
    assert expected[1] in message
    assert "not-this-one" not in message


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_an_unreachable_server_is_not_retried(dead_uri, scheme, caplog):
    message = failure(Settings(uri=dead_uri.replace("bolt", scheme)))
    assert message.startswith("1 Cannot reach")
    assert "Connection refused" in message
    assert "retried" not in caplog.text


def test_a_server_that_never_answers_is_given_up(mute):
    uri = f"bolt://127.0.0.1:{mute.getsockname()[1]}"
    assert "NEO4J_URI" in failure(Settings(uri=uri, connect_timeout=0.2))


@pytest.fixture
def name_resolves_to(monkeypatch):
    """Gives a host name several addresses, which are ports on loopback."""
    resolve = socket.getaddrinfo

    def arrange(name, *ports):
        found = [(socket.AF_INET, socket.SOCK_STREAM, 6, "", ("127.0.0.1", port)) for port in ports]
        monkeypatch.setattr(
            socket,
            "getaddrinfo",
            lambda host, port, *rest, **more: (
                found if (host, port) == (name, ports[0]) else resolve(host, port, *rest, **more)
            ),
        )
        return f"{name}:{ports[0]}"

    return arrange


@pytest.fixture
def mute():
    """A socket that takes connections and never says anything."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_silent_addresses_give_way_to_the_next(database, server, name_resolves_to, mute, scheme):
    database.query("CREATE (a)-[:R]->(b)-[:R]->(a)")
    with (
        socket.create_server(("127.0.0.1", 0), backlog=0) as full,
        socket.create_connection(full.getsockname()),  # From now on it drops packets.
    ):
        host = name_resolves_to("localhost", full.getsockname()[1], mute.getsockname()[1], server.port)
        assert run(uri=f"{scheme}://{host}", connect_timeout=2).relationships_written == 2
    mute.setblocking(False)
    mute.accept()[0].close()
    with pytest.raises(BlockingIOError):  # The run's further connections did not wait for it again.
        mute.accept()


def test_a_run_moves_on_from_an_address_that_falls_silent(database, server, name_resolves_to, monkeypatch):
    def fall_silent():
        proxy.stalled = True
        proxy.cut()

    database.query("CREATE (a)-[:R]->(b)-[:R]->(a)")
    strike("analyse", fall_silent, monkeypatch.setattr)
    with Proxy(server.port) as proxy:
        host = name_resolves_to("localhost", proxy.port, server.port)
        assert run(uri=f"bolt://{host}", connect_timeout=2).relationships_written == 2
        assert proxy.stalled


def test_a_name_whose_addresses_are_all_silent_is_given_up(name_resolves_to, mute):
    with socket.create_server(("127.0.0.1", 0)) as other:
        host = name_resolves_to("localhost", mute.getsockname()[1], other.getsockname()[1])
        assert "NEO4J_URI" in failure(Settings(uri=f"bolt://{host}", connect_timeout=0.2))


@pytest.mark.parametrize(
    ("version_given", "outcome"),
    [("5.9.0", "refused"), ("5.20.0", "warned"), ("5.27-aura", ""), ("2025.01.0", ""), ("unknown", "")],
)
def test_the_version_of_the_server_is_checked(database, server, caplog, version_given, outcome):
    def rewrite(data):
        """Gives the agent another version, and mends the lengths of the string and of its message."""
        old, new = (f"Neo4j/{version}".encode() for version in (server.version, version_given))
        if old not in data:
            return data
        length = int.from_bytes(data[:2]) + len(new) - len(old)
        return length.to_bytes(2) + data[2:].replace(*(bytes([0x80 + len(a)]) + a for a in (old, new)))

    with Proxy(server.port, rewrite) as proxy:
        said = (failure if outcome == "refused" else answers)(Settings(uri=proxy.uri))
    complaint = f"has version {version_given}. vcc-graphdb supports Neo4j 5.26 and later"
    assert (complaint in str(said), complaint in caplog.text) == (outcome == "refused", outcome == "warned")


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
@pytest.mark.parametrize("bolt", [(4, 4), (5, 0)])
def test_an_old_protocol_is_blamed_on_the_version(shared_server, scheme, bolt):
    def offer_only_that(data):
        return re.sub(rb"(?s)^(\x60\x60\xb0\x17).{16}", rb"\g<1>" + bytes([0, 0, *bolt[::-1]]) * 4, data)

    with Proxy(shared_server(LTS).port, offer_only_that) as proxy:
        message = failure(Settings(uri=proxy.uri.replace("bolt", scheme)))
    assert "only Bolt {}.{}, so its version is older than 5.7".format(*bolt) in message


def test_the_http_port_is_recognised():
    class Refuser(BaseHTTPRequestHandler):
        def handle(self):
            self.rfile.read(20)
            self.wfile.write(b"HTTP/1.1 400 Bad Request\r\n\r\n")

    with HTTPServer(("127.0.0.1", 0), Refuser) as web:
        threading.Thread(target=web.handle_request).start()
        assert "speaks HTTP" in failure(Settings(uri=f"bolt://127.0.0.1:{web.server_port}"))


def test_tls_against_a_plain_server_names_the_scheme(database, server):
    assert "scheme" in failure(Settings(uri=server.uri.replace("bolt", "bolt+s")))


class TestTls:
    @pytest.fixture(scope="class")
    @classmethod
    def folder(cls, tmp_path_factory):
        folder = tmp_path_factory.mktemp("certificates")
        write_certificates(folder)
        return folder

    @pytest.fixture(scope="class")
    @classmethod
    def secure(cls, folder):
        config = {
            "server.bolt.tls_level": "REQUIRED",
            "dbms.ssl.policy.bolt.enabled": "true",
            "dbms.ssl.policy.bolt.base_directory": folder.as_posix(),
            "dbms.ssl.policy.bolt.client_auth": "NONE",
        }
        with start_server("jars", config=config) as server:
            yield server

    @pytest.mark.parametrize("scheme", ["bolt+s", "neo4j+s", "bolt"])
    def test_a_private_ca_is_trusted(self, secure, folder, scheme):
        assert answers(
            secure.settings(uri=secure.spec.uri.replace("bolt+ssc", scheme), ca_file=folder / "ca.pem")
        )

    @pytest.mark.parametrize("scheme", ["bolt+s", "neo4j+s"])
    def test_an_unknown_or_another_ca_is_not(self, secure, tmp_path, scheme):
        write_certificates(tmp_path)
        for ca_file in (None, "ca.pem"):
            message = failure(
                secure.settings(uri=secure.spec.uri.replace("bolt+ssc", scheme), ca_file=ca_file)
            )
            assert message.startswith("2 The certificate")

    def test_the_host_name_is_checked(self, secure, folder):
        uri = f"bolt+s://localhost:{secure.spec.port}"
        assert "mismatch" in failure(secure.settings(uri=uri, ca_file=folder / "ca.pem"))

    def test_past_a_silent_address_the_name_is_checked_too(self, secure, folder, name_resolves_to, mute):
        host = name_resolves_to("localhost", mute.getsockname()[1], secure.spec.port)
        settings = secure.settings(uri=f"bolt+s://{host}", ca_file=folder / "ca.pem", connect_timeout=3)
        assert "not valid for 'localhost'" in failure(settings)

    def test_a_plain_scheme_is_told_about_tls(self, secure):
        assert "bolt+s" in failure(secure.settings(uri=secure.spec.uri.replace("+ssc", "")))

    @pytest.mark.parametrize(("name", "reason"), [("private.key", "no certificate"), ("absent", "No such")])
    def test_a_bad_ca_file(self, secure, folder, name, reason):
        assert reason in failure(secure.settings(ca_file=folder / name))

    def test_an_aura_file(self, secure, folder, cli, monkeypatch):
        monkeypatch.delenv("NEO4J_URI")
        uri = secure.spec.uri.replace("bolt+ssc", "neo4j+s")
        Path("aura.txt").write_text(AURA_FILE.format(uri=uri, password=secure.spec.password))
        assert Settings(env_file="aura.txt").uri == uri
        with connect(Settings(env_file="aura.txt", ca_file=folder / "ca.pem").address()) as database:
            database.query("CREATE (a)-[:R]->(b)-[:R]->(a)")
        outcome = cli("run", "--env-file", "aura.txt", "--ca-file", folder / "ca.pem", "--json")
        assert outcome.json()["strong_bridges"] == 2
        assert secure.spec.password not in outcome.out + outcome.err
