"""The Docker files, as far as they can be checked without an engine."""

import re
import subprocess
import sys

import pytest
import yaml

from tests import manual
from tests.integration.servers import ODD_PASSWORD
from vcc_graphdb.analysis import pipeline
from vcc_graphdb.database.server.container import image_variables
from vcc_graphdb.database.server.spec import LTS, ServerSpec
from vcc_graphdb.settings import Settings

COMPOSE_FILE = manual.ROOT / "docker-compose.yml"


@pytest.fixture
def services():
    return yaml.safe_load(COMPOSE_FILE.read_text())["services"]


def test_the_compose_file_fits_its_schema():
    checker = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    subprocess.run([*checker, COMPOSE_FILE], check=True)


def test_composed_neo4j_is_private_and_reports_to_nobody(services):
    neo4j = services["neo4j"]
    settings = {name: value for name, value in neo4j["environment"].items() if name != "NEO4J_AUTH"}
    assert neo4j["image"] == f"neo4j:{LTS}"
    assert all(port.startswith("127.0.0.1:") for port in neo4j["ports"])
    assert settings["NEO4J_dbms_usage__report_enabled"] == "false"
    assert settings.items() <= image_variables(ServerSpec()).items()
    assert "env_file" not in neo4j


@pytest.mark.parametrize(
    ("password", "fault"),
    [
        ("-like-a-flag", "starts with"),
        ("@@like-a-file", "starts with"),
        ("with/a/slash", "holds a /"),
        ("7-signs", "fewer than 8"),
        ("8-signs!", None),
        (ODD_PASSWORD, None),
    ],
)
def test_a_password_that_the_image_cannot_set_stops_the_start(services, password, fault):
    check = services["password-check"]
    command = [word.replace("$$", "$") for word in check["entrypoint"]]
    done = subprocess.run(command, env={"PASSWORD": password}, capture_output=True, text=True)
    assert done.returncode == (2 if fault else 0)
    assert (fault or "") in done.stderr
    assert password not in done.stdout + done.stderr
    assert check["image"] == services["neo4j"]["image"]
    assert services["neo4j"]["depends_on"] == {
        "password-check": {"condition": "service_completed_successfully"}
    }


def test_the_retries_of_the_cron_job_outlast_the_lease_of_a_killed_run():
    (recipe,) = (one for one in manual.blocks(manual.ROOT / "docs/scheduling.md") if one.language == "yaml")
    job = yaml.safe_load(recipe.text)["spec"]["jobTemplate"]["spec"]
    assert sum(10 * 2**retry for retry in range(job["backoffLimit"])) > Settings().lease_seconds
    manual.check_flags(" ".join(["vcc-graphdb", *job["template"]["spec"]["containers"][0]["args"]]))


def test_the_composed_job_is_a_real_command(services):
    manual.check_flags(" ".join(["vcc-graphdb", *map(repr, services["job"]["command"])]))


def test_the_image_compiles_its_kernels_when_it_is_built(monkeypatch):
    """Tiny graphs alone would be interpreted, and leave the cache empty."""
    calls = []
    monkeypatch.setattr(pipeline, "compile_kernels", lambda: calls.append("compiled"))
    exec(re.search(r'RUN python -c "(.*)"', (manual.ROOT / "Dockerfile").read_text())[1])
    assert calls == ["compiled"]
