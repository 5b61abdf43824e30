"""Has freed arrays go back to the system while a run lasts.

glibc keeps freed memory for the thread that had it, and each step of a run has other threads. The process
would grow towards the sum of the steps' peaks, which is up to half as much again as the largest of them.
"""

import ctypes
import platform
from collections.abc import Iterator
from contextlib import contextmanager

_M_TRIM_THRESHOLD = -1
_M_MMAP_THRESHOLD = -3

_DURING_A_RUN = 2**20
# glibc raises its threshold towards this by itself, but no longer once it has been set.
_AFTERWARDS = 32 * 2**20


@contextmanager
def returning_freed_memory() -> Iterator[None]:
    """Does nothing under another C library."""
    _keep_blocks_up_to(_DURING_A_RUN)
    try:
        yield
    finally:
        _keep_blocks_up_to(_AFTERWARDS)


def _keep_blocks_up_to(size: int) -> None:
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_MMAP_THRESHOLD, size)
        mallopt(_M_TRIM_THRESHOLD, 2 * size)
