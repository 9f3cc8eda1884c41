"""Compiled kernels: how they are built, where they are cached, and how they share the cores."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.dispatcher import Dispatcher

Function = TypeVar("Function", bound=Callable[..., Any])
Job = TypeVar("Job")
Result = TypeVar("Result")

# No fastmath: with it a kernel rounds one way when just compiled and another when loaded, and a search goes elsewhere.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
_module_digests: dict[str, str] = {}


@cache
def cache_folder() -> Path | None:
    """A folder that the user can write to: CADLINK_CACHE, or the system's usual place. None if there is none."""
    for folder in _cache_candidates():
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def _cache_candidates() -> Iterator[Path]:
    if chosen := os.environ.get("CADLINK_CACHE"):
        yield Path(chosen)
    if usual := os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"):
        yield Path(usual, "cadlink")
    try:
        yield Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "cadlink"
    except RuntimeError:
        return


def _digest(function: Callable[..., Any]) -> str:
    """Of the function's module, the options, and the kernels that it imports. Numba alone misses a change in those."""
    module = function.__module__
    if module not in _module_digests:
        imported = {
            value.py_func.__module__ for value in function.__globals__.values() if isinstance(value, Dispatcher)
        }
        digest = hashlib.sha256(Path(function.__code__.co_filename).read_bytes() + repr(_OPTIONS).encode())
        for name in sorted(imported):
            digest.update(_module_digests.get(name, "").encode())
        _module_digests[module] = digest.hexdigest()[:16]
    return _module_digests[module]


def kernel(function: Function) -> Function:
    """Compile a function at its first call, keep the result on disk, and let threads run it side by side.

    A constant that a kernel reads must stand in the kernel's own module, or a change to it goes unnoticed.
    """
    folder = cache_folder()
    if folder is None:
        return cast(Function, numba.njit(**_OPTIONS)(function))
    # Numba reads this setting while it decorates, so the user's own kernels stay where they were.
    config: Any = numba.config
    usual, config.CACHE_DIR = config.CACHE_DIR, str(folder / "kernels" / _digest(function))
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    finally:
        config.CACHE_DIR = usual


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. It has no Python entry point, which makes it quicker to compile."""
    _digest(function)
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**options)(function))


def is_compiled(function: Any) -> bool:
    """Whether a kernel is in memory or on disk, so that its next call will not have to compile it."""
    if not isinstance(function, Dispatcher) or function.signatures:
        return True
    folder = function.stats.cache_path
    return folder is not None and any(Path(folder).glob(f"*.{function.py_func.__name__}-*.nbi"))


def core_count() -> int:
    """The cores to use: CADLINK_THREADS, or all that this process may run on."""
    chosen = os.environ.get("CADLINK_THREADS", "")
    if chosen.isdecimal() and int(chosen) > 0:
        return int(chosen)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_all_cores(work: Callable[[Job], Result], jobs: Iterable[Job]) -> list[Result]:
    """Each job's result, in the jobs' order. Ctrl-C waits only for the jobs that have begun."""
    pool = ThreadPoolExecutor(core_count())
    try:
        return list(pool.map(work, jobs))
    finally:
        pool.shutdown(cancel_futures=True)
