"""Single points of failure in directed graphs, for arrays in memory and for graphs stored in Neo4j.

Names load on first use, so that importing the package costs neither numba's start nor the driver's.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from vcc_graphdb.errors import InputError, LeaseHeldError, VccError

if TYPE_CHECKING:
    from vcc_graphdb.connectivity.certificates import sparse_certificate
    from vcc_graphdb.connectivity.components import vertex_connected_components
    from vcc_graphdb.connectivity.cuts import smallest_cut
    from vcc_graphdb.connectivity.digraph import Digraph
    from vcc_graphdb.connectivity.impact import (
        bridge_impact,
        failure_impact,
        immediate_dominators,
        strong_articulation_points,
        strong_bridges,
    )
    from vcc_graphdb.connectivity.results import BridgeImpact, Certificate, Components, Cut, Impact
    from vcc_graphdb.job import run
    from vcc_graphdb.network import Network
    from vcc_graphdb.outage.question import Outages
    from vcc_graphdb.outage.single_failures import outages
    from vcc_graphdb.settings import Settings
    from vcc_graphdb.summary import Summary

__version__ = "0.1.0"

__all__ = [
    "BridgeImpact",
    "Certificate",
    "Components",
    "Cut",
    "Digraph",
    "Impact",
    "InputError",
    "LeaseHeldError",
    "Network",
    "Outages",
    "Settings",
    "Summary",
    "VccError",
    "bridge_impact",
    "failure_impact",
    "immediate_dominators",
    "outages",
    "run",
    "smallest_cut",
    "sparse_certificate",
    "strong_articulation_points",
    "strong_bridges",
    "vertex_connected_components",
]

_MODULES = {
    "BridgeImpact": "connectivity.results",
    "Certificate": "connectivity.results",
    "Components": "connectivity.results",
    "Cut": "connectivity.results",
    "Digraph": "connectivity.digraph",
    "Impact": "connectivity.results",
    "Network": "network",
    "Outages": "outage.question",
    "Settings": "settings",
    "Summary": "summary",
    "bridge_impact": "connectivity.impact",
    "failure_impact": "connectivity.impact",
    "immediate_dominators": "connectivity.impact",
    "outages": "outage.single_failures",
    "run": "job",
    "smallest_cut": "connectivity.cuts",
    "sparse_certificate": "connectivity.certificates",
    "strong_articulation_points": "connectivity.impact",
    "strong_bridges": "connectivity.impact",
    "vertex_connected_components": "connectivity.components",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
