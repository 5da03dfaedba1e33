"""Run the same work on this checkout and on an earlier commit, each in a process of its own."""

import io
import json
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

BASELINE = "8c62c7d"
RELEASE = "a424fbd"
CHECKOUT = Path(__file__).resolve().parents[1]


@cache
def _unpacked(commit: str) -> tempfile.TemporaryDirectory[str]:
    """The folder is removed when this process ends."""
    archive = subprocess.run(["git", "archive", commit], cwd=CHECKOUT, capture_output=True)
    if archive.returncode:
        sys.exit(f"Commit {commit} could not be read. Run this in a clone with its history.")
    folder = tempfile.TemporaryDirectory(prefix=f"copasym-{commit}-")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder.name, filter="data")
    return folder


def trees(commit: str = BASELINE) -> dict[str, Path]:
    """The source of the baseline, then of this checkout, by their names in a table."""
    return {commit: Path(_unpacked(commit).name), "now": CHECKOUT}


def _python(tree: Path, *words: object) -> str:
    # Python looks in the working folder first, so the tree wins over an installed copy.
    done = subprocess.run(
        [sys.executable, *map(str, words)],
        cwd=tree,
        env={**os.environ, "PYTHONPATH": str(tree)},
        capture_output=True,
        encoding="utf-8",
    )
    if done.returncode:
        sys.exit(f"The run in {tree} failed:\n{done.stderr}")
    return done.stdout


def run_script(tree: Path, source: str, *arguments: object) -> Any:
    """What `source` prints as JSON. It runs with the product's thread settings."""
    return json.loads(_python(tree, "-c", f"import copasym_app\n{source}", *arguments))


def command_seconds(tree: Path, *words: object) -> float:
    """The wall-clock time of `copasym WORDS`, start-up included. Give files by absolute path."""
    start = time.perf_counter()
    _python(tree, "-m", "copasym_app", *words)
    return time.perf_counter() - start


def side_by_side(
    measure: Callable[[Path], Any], repeats: int = 5, commit: str = BASELINE
) -> tuple[list[Any], list[Any]]:
    """The baseline's measurements, and this checkout's.

    The two take turns, so a busy spell slows both. A first round fills the caches of bytecode
    and of compiled kernels, and is not counted.
    """
    rounds = [[measure(tree) for tree in trees(commit).values()] for _ in range(repeats + 1)]
    before, now = zip(*rounds[1:], strict=True)
    return list(before), list(now)


def spread(times: Sequence[float]) -> str:
    """The median and the range."""
    return f"{statistics.median(times):.2f} s ({min(times):.2f} to {max(times):.2f})"


def speed_up(
    name: str, before: Sequence[float], now: Sequence[float], commit: str = BASELINE
) -> float:
    """Print both timings, and give the ratio of their medians."""
    print(f"       {name}: {commit} {spread(before)}, now {spread(now)}", flush=True)
    return statistics.median(before) / statistics.median(now)
