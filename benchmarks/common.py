"""What the benchmarks share: workers, timing, tables and the verdict on each target."""

import os
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from benchmarks.baseline import spread
from copasym_core.kernels.workers import local_workers

_missed: list[str] = []
_resources = ExitStack()


@cache
def _pool() -> Executor:
    return _resources.enter_context(local_workers())


def simulate(trial: Callable[[np.random.Generator], Any], samples: int, seed: int = 0) -> list[Any]:
    """`trial` on independent seeded generators, over all cores."""
    return list(_pool().map(partial(_run, trial, seed), range(samples), chunksize=10))


def _run(trial: Callable[[np.random.Generator], Any], seed: int, index: int) -> Any:
    return trial(np.random.default_rng([seed, index]))


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The median wall-clock time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def peak_megabytes() -> float:
    """This process's high-water mark. `getrusage` would inherit the parent's."""
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1024


def tree_megabytes(process: psutil.Process) -> float:
    """The resident memory of a process and all its workers."""
    total = 0
    with suppress(psutil.NoSuchProcess):
        for member in (process, *process.children(recursive=True)):
            total += member.memory_info().rss
    return total / 2**20


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(cells: Sequence[str]) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def target(name: str, value: float, *, at_most: float = np.inf, at_least: float = -np.inf) -> None:
    met = at_least <= value <= at_most
    limits = [f"{sign} {v:g}" for sign, v in (("≥", at_least), ("≤", at_most)) if np.isfinite(v)]
    print(
        f"{'ok    ' if met else 'MISSED'} {name}: {value:,.{0 if value > 100 else 3}f} "
        f"({', '.join(limits)})",
        flush=True,
    )
    if not met:
        _missed.append(name)


def median_of(name: str, times: Sequence[float], at_most: float | None = None) -> float:
    print(f"       {name}: {spread(times)}", flush=True)
    median = statistics.median(times)
    if at_most:
        target(f"{name}, s", median, at_most=at_most)
    return median


def timed(
    name: str, work: Callable[[], object], at_most: float | None = None, repeats: int = 5
) -> float:
    return median_of(name, [seconds(work, 1) for _ in range(repeats)], at_most)


def finish() -> None:
    _resources.close()
    sys.exit(f"Missed: {'; '.join(_missed)}" if _missed else 0)


def run_parts(*parts: Callable[[], None]) -> None:
    """Those named on the command line, or else all."""
    for part in parts:
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
    finish()


def reference_file(name: str) -> Path:
    folder = os.environ.get("COPASYM_REFERENCE_DATA")
    if not folder:
        sys.exit(f"Set COPASYM_REFERENCE_DATA to the folder that holds {name}.")
    return Path(folder) / name
