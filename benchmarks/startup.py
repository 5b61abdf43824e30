"""Starting up

`vcc-graphdb analyze` on a file of four edges, against `python -c "import numba, igraph, numpy"`. Each is a
new process, and the kernels' cache is filled first. igraph imports matplotlib where that is installed, which
a user's installation need not have, so both sides are also measured with it hidden. Best of five.
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.rows import Row, agree, at_most
from benchmarks.timing import against, side_by_side


def measure(small: bool) -> Iterator[Row]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "tiny.csv").write_text("source,target\na,b\nb,a\nb,c\nc,b\n")
        yield _compare(folder, "as installed", small)
        (folder / "matplotlib.py").write_text("raise ImportError")
        yield _compare(folder, "without matplotlib", small)


def _compare(folder: Path, installation: str, small: bool) -> Row:
    analyze = partial(_python, folder, "-m", "vcc_graphdb", "analyze", "tiny.csv", "--json")
    imports = partial(_python, folder, "-c", "import numba, igraph, numpy")
    agree("the tiny graph's articulation points", json.loads(analyze())["strong_articulation_points"], 1)
    ours, theirs = side_by_side(analyze, imports, repeats=1 if small else 5)
    ratio = ours.seconds / theirs.seconds
    return Row("`analyze` on a tiny file", installation, ratio, "imports", at_most(4), against(ours, theirs))


def _python(folder: Path, *arguments: str) -> bytes:
    """Python looks for modules in its working folder first."""
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, check=True).stdout
