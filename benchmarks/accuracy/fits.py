"""The table of models and the report, beside the baseline commit. Run it on an idle machine.

python -m benchmarks.accuracy.fits [table] [quality] [report]
"""

import tempfile
from datetime import date
from pathlib import Path

import numpy as np

import copasym_core as cs
from benchmarks.baseline import command_seconds, run_script, side_by_side, speed_up, trees
from benchmarks.common import heading, reference_file, row, run_parts, target
from tests.samples import draw

PANEL, REPEATS = "panel_1990_2015.csv", 5

# These two run on both commits, so they use only what the baseline has.
TABLE = """
import json, sys, time
import copasym_core as cs
pair = cs.prepare_pair(cs.read_files([sys.argv[1]]), cs.Settings(("DAX", "FTSE")))
start, cpu, times = time.perf_counter(), time.process_time(), []
from copasym_core.modelling import Modelling
Modelling(pair).rows(lambda rows: times.append(time.perf_counter() - start))
print(json.dumps({"first": times[0], "table": times[-1], "cpu": time.process_time() - cpu}))
"""
LOGLIKS = """
import json, sys
import numpy as np
import copasym_core as cs
print(json.dumps({
    name: {row.key: row.fit.loglik for row in cs.compare_models(*columns)}
    for name, columns in np.load(sys.argv[1]).items()
}))
"""
# Two series, and the first year to use.
PAIRS = [
    ("DAX", "FTSE", 1990),
    ("SP500", "VIX", 2008),
    ("DAX", "CAC", 2008),
    ("NIKKEI", "JPY_USD", 2011),
    ("SP500", "NIKKEI", 2012),
    ("HSI", "SMI", 2013),
]
SIMULATED = [
    (2500, "skew-t-ac", {"rho": 0.6, "delta1": -0.8, "delta2": -0.6, "nu": 6}),
    (1000, "skew-t-dm", {"rho": 0.9, "gamma1": 0.4, "gamma2": -0.4, "nu": 5}),
    (600, "khoudraji-gumbel", {"theta": 3, "a1": 0.5, "a2": 0.9}),
    (500, "clayton", {"theta": 2}),
    (2500, "t", {"rho": 0.5, "nu": 6}),
    (700, "t", {"rho": 0.98, "nu": 3}),
    (800, "gaussian", {"rho": 0.7}),
    (250, "frank", {"theta": 4}),
]


def table() -> None:
    panel = reference_file(PANEL).resolve()
    runs = side_by_side(lambda tree: run_script(tree, TABLE, panel), REPEATS)
    times = {key: [[run[key] for run in side] for side in runs] for key in runs[0][0]}
    for key, name in (("table", "the table for DAX and FTSE"), ("cpu", "its CPU time")):
        target(f"{name}, times as fast", speed_up(name, *times[key]), at_least=2)
    speed_up("its first row", *times["first"])
    target("its first row, the slowest run, s", max(times["first"][1]), at_most=1)


def quality() -> None:
    """Both commits get the same rows, so that a change in the filters cannot hide a worse fit."""
    data, samples = cs.read_files([reference_file(PANEL)]), {}
    for first, second, year in PAIRS:
        pair = cs.prepare_pair(data, cs.Settings((first, second), start=date(year, 1, 1)))
        samples[f"{first} and {second}, n = {pair.n}"] = pair.x, pair.y
    for seed, (n, family, params) in enumerate(SIMULATED):
        samples[f"{family}, n = {n}"] = draw(n, family, seed, **params)
    with tempfile.TemporaryDirectory() as folder:
        np.savez(file := Path(folder) / "samples.npz", **samples)
        before, now = (run_script(tree, LOGLIKS, file) for tree in trees().values())
    heading(["Sample", "Fits", "Largest fall in log-likelihood", "Largest rise"])
    falls = {name: [old - now[name][key] for key, old in before[name].items()] for name in samples}
    for name, gaps in falls.items():
        row(name, len(gaps), f"{max(0, *gaps):.4f}", f"{abs(min(0, *gaps)):.4f}")
    target("largest fall in log-likelihood", max(map(max, falls.values())), at_most=0.01)


def report() -> None:
    with tempfile.TemporaryDirectory() as folder:
        words = "report", reference_file(PANEL).resolve(), "--pair", "DAX", "FTSE"
        output = "--output", Path(folder) / "report.html"
        times = side_by_side(lambda tree: command_seconds(tree, *words, *output), REPEATS)
    name = "copasym report for DAX and FTSE"
    target(f"{name}, times as fast", speed_up(name, *times), at_least=1.5)


if __name__ == "__main__":
    run_parts(table, quality, report)
