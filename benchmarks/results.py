"""The last figures of every section, kept in a file so that one section can be measured again alone."""

import json
import platform
from dataclasses import asdict, dataclass
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

import psutil

from benchmarks.rows import Row, Target

PACKAGES = (
    "vcc-graphdb",
    "numba",
    "numpy",
    "igraph",
    "scipy",
    "networkx",
    "passagemath-graphs",
    "pyarrow",
    "neo4j",
)


@dataclass(frozen=True)
class Section:
    title: str
    method: str
    machine: str
    rows: list[Row]


def load(path: Path) -> dict[str, Section]:
    stored = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    return {
        name: Section(**{**section, "rows": [_row(row) for row in section["rows"]]})
        for name, section in stored.items()
    }


def save(path: Path, sections: dict[str, Section]) -> None:
    stored = {name: asdict(section) for name, section in sections.items()}
    path.write_text(json.dumps(stored, indent=1, default=float) + "\n", encoding="utf-8")


def this_machine() -> str:
    """The hardware and the versions, in one sentence."""
    memory = psutil.virtual_memory().total / 2**30
    hardware = f"{_processor()}, {psutil.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}"
    versions = ", ".join(filter(None, map(_installed, PACKAGES)))
    return f"{hardware}; Python {platform.python_version()}, {versions}"


def _row(stored: dict[str, Any]) -> Row:
    return Row(**{**stored, "target": stored["target"] and Target(**stored["target"])})


def _processor() -> str:
    described = Path("/proc/cpuinfo")
    lines = described.read_text().splitlines() if described.exists() else []
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(models, platform.machine())


def _installed(package: str) -> str | None:
    try:
        return f"{package} {version(package)}"
    except PackageNotFoundError:
        return None
