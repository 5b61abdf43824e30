"""How kernels are compiled and cached: the one place that sets numba's options.

A `@kernel` is called from Python, runs without the GIL and is cached on disk. A `@routine` is called
from kernels only and is compiled into them. Neither allocates: a plain function beside each kernel
hands it its arrays. That lets numba leave out reference counting, so small routines cost nothing to call.

Compiling takes many seconds, and a small graph takes Python less than one. So a kernel that is not in the
cache is interpreted while its arrays are small, until the process has spent its allowance of time that way.
Kernels must give the same answer both ways, and so never count on an int32 to widen as it does in numba.

With `NUMBA_DISABLE_JIT=1` all of it is interpreted. Then numpy checks every index.
"""

import atexit
import hashlib
import logging
import os
import shutil
import tempfile
import time
from collections.abc import Callable
from contextvars import ContextVar
from functools import cache, wraps
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

# An entry of a call's arrays costs Python about a microsecond. Compiling takes several allowances.
_MOST_ENTRIES = 500_000
_ALLOWED_SECONDS = 5.0

log = logging.getLogger(__name__)


class _Allowance:
    """The processor time that all threads together may still spend on interpreting."""

    def __init__(self) -> None:
        self.seconds = _ALLOWED_SECONDS
        self._lock = Lock()

    def spend(self, seconds: float) -> None:
        with self._lock:
            self.seconds -= seconds


class _NotCachedError(Exception):
    """Stops numba just before it would compile."""


_allowance = _Allowance()
_may_compile = ContextVar("may_compile", default=True)


def stop_interpreting() -> None:
    """From now on this process compiles each kernel that it calls and does not find in the cache."""
    _allowance.spend(_ALLOWED_SECONDS)


def routine(function: Function) -> Function:
    """Let kernels call `function`. It is always inlined, since a call would copy each field of each tuple."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def kernel(function: Function) -> Function:
    """Let Python call `function`: from the cache, else interpreted while that is quicker, else compiled."""
    if numba.config.DISABLE_JIT:
        return function
    compiled = _dispatcher(function)
    may_be_cached = True

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal may_be_cached
        if compiled.overloads or _allowance.seconds <= 0 or _entries(arguments) > _MOST_ENTRIES:
            return compiled(*arguments)
        if may_be_cached:
            permission = _may_compile.set(False)
            try:
                return compiled(*arguments)
            except _NotCachedError:
                may_be_cached = False
            finally:
                _may_compile.reset(permission)
        return _interpret(function, arguments)

    return cast(Function, call)


def _entries(value: object) -> int:
    if isinstance(value, tuple):
        return sum(map(_entries, value))
    return value.size if isinstance(value, np.ndarray) else 0


def _interpret(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    started = time.thread_time()
    with np.errstate(all="ignore"):  # Compiled code overflows in silence too.
        result = function(*arguments)
    _allowance.spend(time.thread_time() - started)
    return result


def _dispatcher(function: Callable[..., Any]) -> Any:
    """What compiles `function` on its first call, or loads it from the cache."""
    configured = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_cache_folder(configured))
    try:
        return numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:
        return numba.njit(nogil=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = configured


@cache
def _cache_folder(configured: str) -> Path:
    """A folder outside the package, which may be read-only, named after the source of all kernels.

    numba itself notices a change to a kernel's own file, but not to a routine that it takes from another.
    """
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    caches = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    folder = Path(
        configured or Path(caches, "vcc-graphdb", "kernels"), hashlib.sha256(sources).hexdigest()[:16]
    )
    try:
        return _writable(folder)
    except OSError:
        return folder


def _writable(folder: Path) -> Path:
    """`folder`, or a copy for this process if it is filled and read-only: numba would not even read it."""
    files = list(folder.glob("*/*.nb[ic]"))
    if all(os.access(parent, os.W_OK) for parent in {file.parent for file in files}):
        return folder
    copy = Path(tempfile.mkdtemp(prefix="vcc-graphdb-kernels-"))
    atexit.register(shutil.rmtree, copy, ignore_errors=True)
    for file in files:
        (copy / file.parent.name).mkdir(exist_ok=True)
        shutil.copyfile(file, copy / file.relative_to(folder))
    return copy


@cache
def _announce_compiling(has_cache: bool) -> None:
    if has_cache:
        log.info("Compiling the graph routines. This happens once; later runs load them from the cache.")
    else:
        log.warning(
            "No cache folder is writable, so every run compiles. Set NUMBA_CACHE_DIR to a writable one."
        )


class _CompileListener(event.Listener):  # type: ignore[misc]
    """Hears that a kernel is not in the cache, and either forbids the pause or explains it."""

    def on_start(self, started: event.Event) -> None:
        dispatcher = started.data["dispatcher"]
        is_ours = dispatcher.py_func.__module__.startswith(f"{__package__}.")
        # Routines are compiled too, within their kernel, but only a kernel releases the GIL.
        if is_ours and dispatcher.targetoptions.get("nogil"):
            if not _may_compile.get():
                raise _NotCachedError
            _announce_compiling(dispatcher.stats.cache_path is not None)

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _CompileListener())
