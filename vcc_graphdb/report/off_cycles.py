"""Says what the strong analyses have not examined, for the summary, the report and `explain` alike."""

from vcc_graphdb.summary import OffCycles
from vcc_graphdb.support.wording import counted


def off_cycles_in_words(off: OffCycles, nodes: int) -> list[str]:
    """Two sentences: how much lies on no cycle, and what follows from that."""
    between = counted(off.relationships, "relationship")
    return [
        f"{off.nodes:,} of {counted(nodes, 'node')} and {between} lie on no cycle.",
        "These were not examined: points and bridges are sought only where nodes all reach each other.",
    ]


def flags_to_try(off: OffCycles) -> list[str]:
    """A line for each, with when it fits."""
    return [f"{one.flags}   if {one.when}" for one in off.to_try]


def advice(off: OffCycles) -> list[str]:
    """The same under a heading."""
    return ["To examine that, try:", *(f"  {line}" for line in flags_to_try(off))]


def warning(off: OffCycles, nodes: int) -> list[str]:
    """All of it, as the lines of a reply."""
    return [" ".join(off_cycles_in_words(off, nodes)), *advice(off)]
