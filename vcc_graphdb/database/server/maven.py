"""Fetches Neo4j's jars into the user's cache. They are GPL, so we run them but never ship them."""

import logging
import shutil
import subprocess
import tempfile
from pathlib import Path

from platformdirs import user_cache_path

from vcc_graphdb.errors import VccError

log = logging.getLogger(__name__)

_GDS_VERSION = "2.13.9"
_GDS_ARTIFACTS = ("proc", "opengds-extension", "open-write-services")
_POM = (
    "<project><modelVersion>4.0.0</modelVersion><groupId>local</groupId><artifactId>server</artifactId>"
    "<version>1</version><dependencies>{}</dependencies></project>"
)
_DEPENDENCY = "<dependency><groupId>{}</groupId><artifactId>{}</artifactId><version>{}</version></dependency>"

NO_MAVEN = (
    "A local Neo4j needs Docker or Maven. Start Docker, or install Maven "
    "(`apt-get install maven`, `brew install maven`)."
)


def jars_within_reach(version: str) -> bool:
    """Whether this server's jars are in the cache, or Maven is there to fetch them."""
    return _folder(version, gds=False).is_dir() or shutil.which("mvn") is not None


def jar_folder(version: str, gds: bool) -> Path:
    """The folder with all jars of this server, fetched on first use."""
    folder = _folder(version, gds)
    if not folder.is_dir():
        artifacts = [("org.neo4j", "neo4j", version)]
        if gds:
            artifacts += [("org.neo4j.gds", name, _GDS_VERSION) for name in _GDS_ARTIFACTS]
        _fetch(artifacts, folder)
    return folder


def _folder(version: str, gds: bool) -> Path:
    return user_cache_path("vcc-graphdb") / (f"neo4j-{version}" + (f"-gds-{_GDS_VERSION}" if gds else ""))


def _fetch(artifacts: list[tuple[str, str, str]], folder: Path) -> None:
    """The folder appears whole or not at all, also when two processes fetch at once."""
    maven = shutil.which("mvn")
    if maven is None:
        raise VccError(NO_MAVEN)
    log.info("Fetching %s with Maven, about 150 MB. This happens once.", folder.name)
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        dependencies = "".join(_DEPENDENCY.format(*artifact) for artifact in artifacts)
        Path(scratch, "pom.xml").write_text(_POM.format(dependencies), encoding="utf-8")
        command = [maven, "--batch-mode", "--quiet", "dependency:copy-dependencies", "-DoutputDirectory=jars"]
        result = subprocess.run(
            command, cwd=scratch, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace"
        )
        if result.returncode != 0:
            complaint = (result.stdout + result.stderr).strip().partition("\n")[0]
            raise VccError(f"Maven could not fetch {folder.name}. Check the network. It said: {complaint}")
        try:
            Path(scratch, "jars").rename(folder)
        except OSError:
            if not folder.is_dir():
                raise
