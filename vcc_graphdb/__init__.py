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
    "connectivity.certificates": "sparse_certificate",
    "connectivity.components": "vertex_connected_components",
    "connectivity.cuts": "smallest_cut",
    "connectivity.digraph": "Digraph",
    "connectivity.impact": "bridge_impact failure_impact immediate_dominators strong_articulation_points "
    "strong_bridges",
    "connectivity.results": "BridgeImpact Certificate Components Cut Impact",
    "job": "run",
    "network": "Network",
    "outage.question": "Outages",
    "outage.single_failures": "outages",
    "settings": "Settings",
    "summary": "Summary",
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names.split():
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
