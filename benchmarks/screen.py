"""The screen, from file to table through the command line: speed, memory and false discoveries.

python -m benchmarks.screen [panel] [universe] [discoveries]
"""

import json
import subprocess
import sys
import tempfile
import time
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil
from scipy.special import ndtri

import copasym_core as cs
from benchmarks.common import reference_file, run_parts, simulate, target, tree_megabytes
from copasym_core.workflow.screening.results import qvalues
from tests.samples import dataset

SERIES, DAYS, PLANTED = 500, 2500, 20
ASYMMETRIC = cs.copula("khoudraji-clayton", theta=6, a1=0.85, a2=1)
TESTS = ("coskewness", "tail")


def run(*words: object) -> tuple[dict[str, Any], float, float]:
    """The result, the seconds taken, and the peak memory of the command with its workers."""
    command = [sys.executable, "-m", "copasym_app", "screen", *map(str, words), "--json"]
    with tempfile.TemporaryFile() as output:
        start, peak = time.perf_counter(), 0.0
        process = psutil.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            peak = max(peak, tree_megabytes(process))
            time.sleep(0.2)
        took = time.perf_counter() - start
        output.seek(0)
        return json.load(output), took, peak


def panel() -> None:
    file = reference_file("panel_1990_2015.csv")
    for label, flags, limit in (
        ("own calendar", ["--calendar", "own"], 10),
        ("shared calendar", [], 30),
        ("shared calendar, with GNQ", ["--test", "gnq"], 90),
    ):
        result, took, _ = run(file, "--preset", "bucher", *flags)
        target(f"panel, {label}, s", took, at_most=limit)
        # A pair that fails takes no time. Only the pegged yuan may, in two of the 210.
        target(f"panel, {label}, pairs tested", len(result["pairs"]), at_least=208)
        for test, tally in result["summary"].items():
            print(
                f"       {test}: {tally['hits']} of {tally['tested']} have p ≤ 0.05, and "
                f"{tally['discoveries']} have q ≤ 0.05"
            )
        print(f"       not tested: {[(pair['x'], pair['y']) for pair in result['failed']]}")


def simulated_prices() -> pd.DataFrame:
    """One Gaussian factor, which is symmetric, except for 20 planted pairs at the start."""
    rng = np.random.default_rng(0)
    shocks = 0.6 * rng.standard_normal((DAYS, 1)) + 0.8 * rng.standard_normal((DAYS, SERIES))
    for k in range(PLANTED):
        shocks[:, 2 * k : 2 * k + 2] = ndtri(ASYMMETRIC.sample(DAYS, rng=rng))
    variance = np.ones(SERIES)
    for shock in shocks:
        shock *= np.sqrt(variance)
        variance = 0.03 + 0.07 * shock**2 + 0.9 * variance
    dates = pd.bdate_range("2010-01-01", periods=DAYS, name="Date")
    return pd.DataFrame(100 * np.exp(0.01 * shocks.cumsum(axis=0)), dates).add_prefix("S")


def universe() -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "universe.csv"
        simulated_prices().to_csv(file)
        result, took, peak = run(file)
    pairs = result["pairs"]
    target("pairs tested", len(pairs), at_least=SERIES * (SERIES - 1) / 2)
    target("500 series, s", took, at_most=180)
    target("500 series, MB", peak, at_most=2000)
    truth = {(f"S{2 * k}", f"S{2 * k + 1}") for k in range(PLANTED)}
    for test in TESTS:
        found = {(pair["x"], pair["y"]) for pair in pairs if pair[test]["qvalue"] <= 0.05}
        target(f"{test}, planted pairs found", len(found & truth), at_least=PLANTED)
        # At a rate of 5%, 20 true discoveries come with about one false one, and rarely over 3.
        target(f"{test}, false discoveries", len(found - truth), at_most=3)
        null = np.array(
            [pair[test]["pvalue"] for pair in pairs if (pair["x"], pair["y"]) not in truth]
        )
        rates = ", ".join(
            f"{np.mean(null <= level):.2g} at {level:g}" for level in (0.05, 1e-3, 1e-4)
        )
        print(f"       {test}, false alarms: {rates}")


def _false_share(rng: np.random.Generator) -> list[float]:
    shocks = 0.6 * rng.standard_normal((1000, 1)) + 0.8 * rng.standard_normal((1000, 16))
    for k in range(0, 6, 2):
        shocks[:, k : k + 2] = ndtri(ASYMMETRIC.sample(1000, rng=rng))
    data = dataset(pd.DataFrame(shocks).add_prefix("S"), "values")
    pairs = [
        cs.Analysis(cs.prepare_pair(data, cs.Settings(pair=p))) for p in combinations(data.names, 2)
    ]
    planted = np.array([a.pair.names in {("S0", "S1"), ("S2", "S3"), ("S4", "S5")} for a in pairs])
    found = [qvalues(np.array([getattr(a, test).pvalue for a in pairs])) <= 0.05 for test in TESTS]
    return [np.sum(hits & ~planted) / max(hits.sum(), 1) for hits in found]


def discoveries() -> None:
    """The rate is a mean, so it takes many universes: each has 16 series and 3 planted pairs."""
    shares = np.array(simulate(_false_share, 600))
    for test, column in zip(TESTS, shares.T, strict=True):
        error = column.std() / np.sqrt(len(column))
        target(
            f"{test}, false discovery rate ± {error:.3f}", column.mean(), at_most=0.05 + 2 * error
        )


if __name__ == "__main__":
    run_parts(panel, universe, discoveries)
