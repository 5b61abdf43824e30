"""The package as users install it, run outside the checkout.

To stay quick, the new environment borrows the libraries of this one, and the kernels run uncompiled.
"""

import json
import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.manual import ROOT


def output_of(*command):
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": ""}
    result = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert result.returncode == 0, result.stderr
    return result.stdout


def wheel():
    """Built by way of the source distribution, so that both must hold every file."""
    output_of(sys.executable, "-m", "build", "--no-isolation", "--outdir", "dist", ROOT)
    return next(Path("dist").glob("*.whl"))


def repository():
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, repository])
def test_an_install_loads_runs_queries_and_reports(database, source):
    home = Path("environment").resolve()
    venv.create(home)
    libraries = Path(sysconfig.get_path("purelib", vars={"base": home}))
    (libraries / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    python, program = home / "bin" / "python", home / "bin" / "vcc-graphdb"
    output_of(
        python, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--ignore-installed", source()
    )

    sample = output_of(python, "-c", "from vcc_graphdb.sample import FILE; print(FILE)").strip()
    assert Path(sample).is_relative_to(libraries)
    assert (libraries / "vcc_graphdb" / "cypher" / "bridges.cypher").is_file()

    output_of(program, "load", sample)
    assert json.loads(output_of(program, "run", "--json"))["strong_articulation_points"] == 8
    assert json.loads(output_of(program, "query", "articulation-points", "--json"))[0]["name"] == "orders"
    asked = output_of(program, "run", "--from", "web", "--without", "({name: 'email'})", "--json")
    assert json.loads(asked)["nodes"] == 26
    rows = json.loads(output_of(program, "query", "outages", "--json"))
    assert {row["name"]: row["takes_down"] for row in rows}["notifier"] == 1
    output_of(program, "load", sample, "--nodes", Path(sample).with_name("zones.csv"), "--label", "Service")
    pooled = (
        "--label",
        "Service",
        "--needs-any",
        "(:Service {name: 'returns'})-->()",
        "--fails-together",
        "zone",
    )
    output_of(program, "run", "--prefix", "pools", *pooled)
    risks = json.loads(output_of(program, "query", "shared-risks", "--prefix", "pools", "--json"))
    assert risks == [{"risk": "zone=depot", "nodes": 1, "some": ["returns"]}]
    output_of(program, "report", "--output", "report.html")
    assert "event-bus" in Path("report.html").read_text(encoding="utf-8")
