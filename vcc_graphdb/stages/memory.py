"""Says how much memory a run will take, and refuses one that would not fit.

The constants are fitted to the peaks that `benchmarks/job_size.py` and `partitions.py` measure.
"""

from collections.abc import Iterator
from pathlib import Path

import psutil

from vcc_graphdb.connectivity.threads import MOST_THREADS_FOR_NEEDS, cores
from vcc_graphdb.database.reading.counters import Size
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Orders
from vcc_graphdb.support.wording import counted, in_bytes

_PROGRAM_BYTES = 250 * 10**6
_BYTES_PER_RELATIONSHIP = 85
_BYTES_PER_NODE = 70
_BYTES_PER_WAY_BACK = 65
_BYTES_PER_NODE_AND_THREAD_FOR_NEEDS = 100
_BYTES_PER_SURVEYED_NODE = 90

_CGROUPS = Path("/sys/fs/cgroup")
_OWN_CGROUPS = Path("/proc/self/cgroup")


class NoRoomError(InputError):
    """The graph would not fit into memory."""


def estimate(largest_batch: Size, nodes_in_scope: int, orders: Orders | None = None) -> int:
    """The peak size of the process in bytes. If any relationship is two-way, all may be."""
    per_node, per_relationship = _BYTES_PER_NODE, _BYTES_PER_RELATIONSHIP
    if orders and (orders.scope.two_way or orders.scope.mirrored):
        per_relationship += _BYTES_PER_WAY_BACK
    if orders and (question := orders.question) and (question.all_needs or question.fails_together):
        threads = min(orders.threads or cores(), MOST_THREADS_FOR_NEEDS)
        per_node += threads * _BYTES_PER_NODE_AND_THREAD_FOR_NEEDS
    batch = largest_batch.nodes * per_node + largest_batch.relationships * per_relationship
    return _PROGRAM_BYTES + nodes_in_scope * _BYTES_PER_SURVEYED_NODE + batch


def check_fits(orders: Orders, free: int, largest_batch: Size, nodes_in_scope: int, name: str) -> int:
    """Return the estimate, unless it is past the limit. `name` says in words what the largest batch is."""
    needed, limit = estimate(largest_batch, nodes_in_scope, orders), orders.pace.max_memory or free
    if needed <= limit:
        return needed
    fixed = estimate(Size(0, 0), nodes_in_scope if orders.scope.partition_by else 0)
    share = max(limit - fixed, 0) / max(needed - fixed, 1)
    if share:
        fits = f"About {_in_words(Size(*(int(count * share) for count in largest_batch)))} would fit"
    else:
        fits = f"No graph would fit, as {in_bytes(fixed)} are needed before the first relationship is read"
    source = "--max-memory allows" if orders.pace.max_memory else "there is room for"
    raise NoRoomError(
        f"{name}, with up to {_in_words(largest_batch)}, needs about {in_bytes(needed)} of memory, "
        f"and {source} {in_bytes(limit)}. {fits}. Narrow the scope with --label and --type, divide it with "
        "--partition-by, or give the run more memory and raise --max-memory."
    )


def _in_words(size: Size) -> str:
    return f"{counted(size.nodes, 'node')} and {counted(size.relationships, 'relationship')}"


def memory_of_this_machine() -> int:
    """How large this process can grow: its size now, and what the machine or its container has free."""
    free = min([psutil.virtual_memory().available, *_free_in_cgroups()])
    return int(free + psutil.Process().memory_info().rss)


def _free_in_cgroups() -> Iterator[int]:
    """A container or a systemd unit may be limited at any level of its path, under version 2 or 1."""
    lines = _OWN_CGROUPS.read_text().splitlines() if _OWN_CGROUPS.exists() else []
    for _, controllers, own in (line.split(":", 2) for line in lines):
        for level in (Path(own.lstrip("/")), *Path(own.lstrip("/")).parents):
            if not controllers:
                yield from _free_in(_CGROUPS / level, "memory.max", "anon")
            elif controllers == "memory":
                yield from _free_in(_CGROUPS / "memory" / level, "memory.limit_in_bytes", "total_rss")


def _free_in(group: Path, limit_file: str, usage_key: str) -> Iterator[int]:
    """Cached files do not count as used, since the kernel gives them up. `max` is no limit."""
    try:
        usage = dict(line.split() for line in (group / "memory.stat").read_text().splitlines())
        yield int((group / limit_file).read_text()) - int(usage[usage_key])
    except (OSError, ValueError, KeyError):
        return
