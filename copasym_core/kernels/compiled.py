"""Compiled kernels and the threads that run them.

Kernels release the GIL and are spread over plain threads. Numba's own `parallel=True` is avoided:
its fallback threading layer aborts the process when two visitors enter a kernel at once.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numba

from copasym_core.arrays import Progress
from copasym_core.kernels.cores import thread_count

Item = TypeVar("Item")
Result = TypeVar("Result")


def kernel(function: Callable[..., Any], *, fastmath: bool | set[str] = False) -> Any:
    """Compile on first use, and keep the machine code on disk where a folder is writable."""
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": fastmath}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:
        return numba.njit(**options)(function)


def thread_map(
    function: Callable[[Item], Result], items: Sequence[Item], progress: Progress | None = None
) -> list[Result]:
    """Results in the order of `items`. Give each item its own seed to keep them reproducible."""
    results: list[Result] = []
    pool = ThreadPoolExecutor(thread_count())
    try:
        for result in pool.map(function, items):
            results.append(result)
            if progress:
                progress(len(results) / len(items))
    finally:
        # A progress callback raises when the visitor leaves the page.
        pool.shutdown(cancel_futures=True)
    return results
