"""`what-if` and `cut` against `explain`

A power-law graph in Neo4j 5.26.30, on the same machine. Each command runs whole, with `--json`, in this
process and with warm kernels: connecting, reading, computing and printing. `explain` is asked about the
busiest node. `what-if` fails that node, severs a relationship and adds a link. `cut` parts two busy nodes
that are no neighbours. They take turns, and the best of three counts for all that take under three seconds.
"""

import io
import json
import os
from collections.abc import Iterator
from contextlib import chdir, contextmanager, redirect_stdout
from functools import partial
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

import numpy as np

from benchmarks.databases import holding
from benchmarks.families import Edges, power_law
from benchmarks.rows import Row, agree, at_most, ratio_row
from benchmarks.timing import side_by_side
from vcc_graphdb import Settings
from vcc_graphdb.cli import main


def measure(small: bool) -> Iterator[Row]:
    edges = power_law(5_000 if small else 1_000_000)
    name = f"{len(edges.sources):,} relationships"
    hub, start, end = map(str, _busy_nodes(edges))
    link = str(edges.sources[0]), str(edges.targets[0])
    explain, what_if = ("explain", hub), ("what-if", "--fail", hub, "--sever", *link, "--add", start, end)
    cut, question = ("cut", "--from", start, "--to", end), ("--from", start)
    groups = [
        {"": explain, "`what-if`": what_if, "`cut`": cut},
        {"": (*explain, *question), "`what-if` with `--from`": (*what_if, *question)},
    ]
    with holding(edges) as (_, settings), _aimed_at(settings):
        for arguments in (*groups[0].values(), *groups[1].values()):
            _reply(*arguments)  # Warms the kernels, and the server's plans.
        for commands in groups:
            explained, *others = side_by_side(*(partial(_reply, *one) for one in commands.values()))
            for what, timing in zip(list(commands)[1:], others, strict=True):
                yield ratio_row(what, name, timing, explained, "explains", at_most(1.5))
        stopped = _reply("what-if", "--fail", hub, *question)["stops_working"]
        agree("what the busiest node takes down", stopped, sorted(explained.result["outages"]["takes_down"]))


@contextmanager
def _aimed_at(settings: Settings) -> Iterator[None]:
    """Commands see this server, and none of the developer's own variables or files."""
    variables = {name: value for name, value in os.environ.items() if not name.startswith(("NEO4J_", "VCC_"))}
    variables |= {"NEO4J_URI": settings.uri, "NEO4J_PASSWORD": settings.read_password() or ""}
    with patch.dict(os.environ, variables, clear=True), TemporaryDirectory() as folder, chdir(folder):
        yield


def _busy_nodes(edges: Edges) -> tuple[int, int, int]:
    """The busiest, the next, and the busiest after those to which that has no relationship."""
    order = np.argsort(-np.bincount(np.append(edges.sources, edges.targets)), kind="stable")
    strangers = order[2:][~np.isin(order[2:], edges.targets[edges.sources == order[1]])]
    return int(order[0]), int(order[1]), int(strangers[0])


def _reply(*arguments: str) -> Any:
    with redirect_stdout(io.StringIO()) as printed:
        agree(f"the exit status of {arguments[0]}", main([*arguments, "--json"]), 0)
    return json.loads(printed.getvalue())
