"""Speed and memory of the tests, the models and the reader. Run it on an idle machine.

python -m benchmarks.speed [analysis] [omnibus] [models] [reader] [--peer PYTHON]

The peer, `copulae`, needs an older pandas, so it lives in a Python of its own:

python3 -m venv /tmp/peer && /tmp/peer/bin/pip install copulae
"""

import argparse
import io
import json
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import copasym_core as cs
from benchmarks.common import finish, peak_megabytes, seconds, target
from copasym_core.kernels.workers import local_workers
from copasym_data.reader import read_bytes
from tests.samples import dataset, draw, prices

# The peer's time is its fixed cost plus a cost for each resample, found from two short runs.
PEER = """
import json, sys, time
import numpy as np
from copulae.gof import exch_test, rad_sym_test
data = np.load(sys.argv[1])
def run(test, count):
    start = time.perf_counter()
    statistic = test(count).statistic
    return time.perf_counter() - start, statistic
found = []
for test in (lambda n: exch_test(*data.T, N=n), lambda n: rad_sym_test(data, N=n)):
    (short, _), (long, statistic) = run(test, 20), run(test, 120)
    found.append([short + (long - short) * 9.8, statistic])
print(json.dumps(found))
"""


def three_analyses(data: cs.Dataset, settings: cs.Settings) -> tuple[object, ...]:
    analysis = cs.Analysis(cs.prepare_pair(data, settings))
    return analysis.tail, analysis.paper_tail, analysis.coskewness, analysis.pointwise


def _measured(work: Callable[[], object]) -> tuple[float, float]:
    return seconds(work, 1), peak_megabytes()


def in_fresh_process(work: Callable[[], object]) -> tuple[float, float]:
    """Seconds, and the peak memory of a process that did nothing else."""
    with local_workers() as pool:
        return pool.submit(_measured, work).result()


def analysis(_: argparse.Namespace) -> None:
    work = partial(three_analyses, dataset(prices(6782)), cs.Settings())
    work()
    target("both filters and three analyses, n = 6,780, s", seconds(work), at_most=0.5)
    frame = pd.DataFrame(np.transpose(draw(1_000_000)), columns=["A", "B"])
    took, memory = in_fresh_process(
        partial(three_analyses, dataset(frame, "values"), cs.Settings())
    )
    target("three analyses, n = 1,000,000, s", took, at_most=10)
    target("three analyses, n = 1,000,000, MB", memory, at_most=1000)


def omnibus(args: argparse.Namespace) -> None:
    small, large = (draw(n, "t", rho=0.5, nu=4) for n in (6780, 67_800))
    tests = {"GNQ": cs.exchangeability_test, "radial": cs.radial_symmetry_test}
    ours = {}
    for name, test in tests.items():
        test(*small, n_resamples=1)
        ours[name] = seconds(partial(test, *small, n_resamples=1000), 7)
        print(f"       {name}, n = 6,780, 1,000 resamples: {ours[name]:.3f} s")
        larger = partial(test, *large, n_resamples=1000)
        target(f"{name}, cost of ten times the rows", seconds(larger) / ours[name], at_most=20)
        target(f"{name}, n = 67,800, MB", in_fresh_process(larger)[1], at_most=1000)
    for family in ("gumbel", "clayton"):
        work = partial(cs.mixture_test, *draw(1180, "t", rho=0.5, nu=4), family)
        target(f"{family} mixture, n = 1,180, 199 reflections, s", seconds(work), at_most=2)
    if not args.peer:
        print("       The peer was not timed: give --peer.")
        return
    with tempfile.NamedTemporaryFile(suffix=".npy") as file:
        np.save(file.name, np.transpose(small))
        peer = json.loads(subprocess.check_output([args.peer, "-c", PEER, file.name]))
    for (name, test), (took, statistic) in zip(tests.items(), peer, strict=True):
        own = test(*small, n_resamples=1).statistic
        print(f"       copulae, {name}: {took:.0f} s; statistic {statistic:.6f}, ours {own:.6f}")
        target(f"{name}, times faster than copulae", took / ours[name], at_least=100)


def models(_: argparse.Namespace) -> None:
    samples = {
        "skewed": draw(1180, "skew-t-ac", rho=0.6, delta1=-0.8, delta2=-0.6, nu=6),
        "symmetric": draw(1180, "t", rho=0.5, nu=6),
    }
    for label, (x, y) in samples.items():
        for family, limit in (("skew-t-ac", 1), ("skew-t-dm", 2), ("skew-t-sgk", 5)):
            target(
                f"{family} fit, {label}, s",
                seconds(partial(cs.fit_copula, x, y, family)),
                at_most=limit,
            )
        target(
            f"whole table, {label}, s",
            seconds(lambda x=x, y=y: list(cs.compare_models(x, y))),
            at_most=12,
        )
        for family, limit in (("skew-t-ac", 30), ("skew-t-sgk", 90)):
            start = time.perf_counter()
            posterior = cs.bayes_copula(x, y, family)
            target(f"{family} posterior, {label}, s", time.perf_counter() - start, at_most=limit)
            target("  its smallest effective size", min(posterior.ess.values()), at_least=400)


def reader(_: argparse.Namespace) -> None:
    frame = prices(7830, [f"S{k}" for k in range(500)]).clip(lower=0.01)
    long = frame.stack().rename("Close").rename_axis(["Date", "Ticker"])
    excel = io.BytesIO()
    frame.to_excel(excel, engine="xlsxwriter")
    files = {
        "wide CSV": frame.to_csv().encode(),
        "wide CSV, German": frame.to_csv(sep=";", decimal=",", date_format="%d.%m.%Y").encode(),
        "long CSV": long.to_csv().encode(),
        "long CSV, quoted": long.to_csv(quoting=1).encode(),
        "Parquet": frame.to_parquet(),
        "Excel": excel.getvalue(),
    }
    for name, content in files.items():
        start = time.perf_counter()
        data = read_bytes([("universe", content)])
        target(f"500 series over 30 years, {name}, s", time.perf_counter() - start, at_most=10)
        np.testing.assert_array_equal(np.column_stack([s.values for s in data.series]), frame)


def main() -> None:
    parts = {part.__name__: part for part in (analysis, omnibus, models, reader)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=parts)
    parser.add_argument("--peer", help="a Python that has copulae")
    args = parser.parse_args()
    for name in args.parts:
        parts[name](args)
    finish()


if __name__ == "__main__":
    main()
