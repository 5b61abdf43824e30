"""The public graphs that the sections measure, and the check of our answers on any graph."""

import os
from pathlib import Path

from benchmarks.families import Edges
from benchmarks.rows import agree
from vcc_graphdb.errors import VccError
from vcc_graphdb.files.formats import read_graph
from vcc_graphdb.verifiers.verdict import Verdict

FILES = {
    "C. elegans": "celegansneural.gml",
    "Rome": "rome99.gr",
    "email-Eu-core": "email-Eu-core.txt.gz",
    "Bitcoin OTC": "soc-sign-bitcoinotc.csv.gz",
    "Gnutella": "p2p-Gnutella25.txt",
    "airline routes": "routes.dat",
    "Wiki-Vote": "Wiki-Vote.txt",
    "Slashdot": "soc-Slashdot0902.txt.gz",
    "cnr-2000": "cnr-2000.txt.gz",
}


def real_graph_path(file: str) -> Path:
    path = Path(os.environ.get("VCC_TEST_GRAPHS", "")) / file
    if not path.is_file():
        raise VccError(f"{path} is missing. Set VCC_TEST_GRAPHS to the folder of the public graphs.")
    return path


def real_graph(file: str) -> Edges:
    graph = read_graph(real_graph_path(file))
    return Edges(graph.sources, graph.targets, len(graph.names)).by_start()


def verified(what: str, verdict: Verdict) -> None:
    """Stop the section unless the verifier has checked all of an answer, and found it right."""
    agree(f"the verifier's verdict on {what}", verdict, Verdict())
