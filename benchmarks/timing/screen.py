"""The screen, from file to table through the command line: speed, memory and false discoveries.

python -m benchmarks.timing.screen [panel] [universe] [speed] [discoveries]
"""

import json
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import chain, combinations, repeat
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil
from scipy.special import ndtri

import copasym_core as cs
from benchmarks.baseline import BASELINE, command_seconds, side_by_side, speed_up
from benchmarks.common import reference_file, run_parts, simulate, target, tree_megabytes
from copasym_core.workflow.screening.results import VERDICTS, qvalues
from tests.samples import dataset

SERIES, DAYS, PLANTED = 500, 2500, 20
SPEED_ROUNDS, UNIVERSES = 3, 600
ASYMMETRIC = cs.copula("khoudraji-clayton", theta=6, a1=0.85, a2=1)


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
        # A pair that fails takes no time. Only the yuan may, which is too stale to filter.
        failed = [(pair["x"], pair["y"]) for pair in result["failed"]]
        others = [names for names in failed if "CNY_USD" not in names]
        target(f"panel, {label}, other pairs not tested", len(others), at_most=0)
        for test, tally in result["summary"].items():
            print(
                f"       {test}: {tally['hits']} of {tally['tested']} have p ≤ 0.05, and "
                f"{tally['discoveries']} have q ≤ 0.05"
            )
        print(f"       not tested: {len(failed)}")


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
    for test in VERDICTS:
        verdicts = {(pair["x"], pair["y"]): pair["verdicts"][test] for pair in pairs}
        found = {names for names, verdict in verdicts.items() if verdict["qvalue"] <= 0.05}
        target(f"{test}, planted pairs found", len(found & truth), at_least=PLANTED)
        # At a rate of 5%, 20 true discoveries come with about one false one, and rarely over 3.
        target(f"{test}, false discoveries", len(found - truth), at_most=3)
        null = np.array([verdicts[names]["pvalue"] for names in verdicts.keys() - truth])
        rates = ", ".join(
            f"{np.mean(null <= level):.2g} at {level:g}" for level in (0.05, 1e-3, 1e-4)
        )
        print(f"       {test}, false alarms: {rates}")


def speed() -> None:
    """The same file through the same command, here and at the baseline, in turns."""
    with tempfile.TemporaryDirectory() as folder:
        file, small = Path(folder) / "universe.csv", Path(folder) / "small.csv"
        prices = simulated_prices()
        prices.to_csv(file)
        prices.iloc[:, :8].to_csv(small)
        # The round that fills the caches need not be a long one.
        files = chain([small, small], repeat(file))
        before, now = side_by_side(
            lambda tree: command_seconds(tree, "screen", next(files), "--json"), SPEED_ROUNDS
        )
    ratio = speed_up(f"{SERIES} series", before, now)
    target(f"{SERIES} series, times as fast as {BASELINE}", ratio, at_least=2)


def _universe_shares(planted: int, rng: np.random.Generator) -> list[float]:
    """For each verdict, the share of its discoveries that are false."""
    shocks = 0.6 * rng.standard_normal((1000, 1)) + 0.8 * rng.standard_normal((1000, 16))
    for k in range(planted):
        shocks[:, 2 * k : 2 * k + 2] = ndtri(ASYMMETRIC.sample(1000, rng=rng))
    # Opposite movers too.
    shocks[:, -4:] *= -1
    data = dataset(pd.DataFrame(shocks).add_prefix("S"), "values")
    # A screen gives the same numbers, but would start workers inside this one.
    pairs = [
        cs.Analysis(cs.prepare_pair(data, cs.Settings(pair=p))) for p in combinations(data.names, 2)
    ]
    truth = {(f"S{2 * k}", f"S{2 * k + 1}") for k in range(planted)}
    false = np.array([analysis.pair.names not in truth for analysis in pairs])
    pvalues = np.array([(a.tail_pvalue, a.direction.pvalue) for a in pairs])
    found = [qvalues(column) <= 0.05 for column in pvalues.T]
    return [np.sum(hits & false) / max(hits.sum(), 1) for hits in found]


def discoveries() -> None:
    """The rate is a mean, so it takes many universes. Each has 16 series of 1,000 rows."""
    for planted in (3, 0):
        shares = np.array(simulate(partial(_universe_shares, planted), UNIVERSES))
        for test, column in zip(VERDICTS, shares.T, strict=True):
            error = column.std() / np.sqrt(len(column))
            name = f"{test}, {planted} planted pairs, false discovery rate ± {error:.3f}"
            target(name, column.mean(), at_most=0.05 + 2 * error)


if __name__ == "__main__":
    run_parts(panel, universe, speed, discoveries)
