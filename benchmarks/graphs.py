"""The graphs that the sections measure."""

import os
from pathlib import Path

from vcc_graphdb.errors import VccError


def real_graph_path(file: str) -> Path:
    path = Path(os.environ.get("VCC_TEST_GRAPHS", "")) / file
    if not path.is_file():
        raise VccError(f"{path} is missing. Set VCC_TEST_GRAPHS to the folder of the public graphs.")
    return path
