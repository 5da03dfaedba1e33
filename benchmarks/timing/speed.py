"""Speed and memory of the tests, the models and the reader. Run it on an idle machine.

python -m benchmarks.timing.speed [analysis] [changes] [omnibus] [models] [posteriors] [reader]
    [--peer PYTHON]

The peer, `copulae`, needs an older pandas, so it lives in a Python of its own:

python3 -m venv /tmp/peer && /tmp/peer/bin/pip install copulae
"""

import argparse
import io
import json
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import copasym_core as cs
from benchmarks.common import finish, median_of, peak_megabytes, seconds, target, timed
from copasym_app.explore.payload import payload
from copasym_app.wording.cautions import cautions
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
    return analysis.tail_pvalue, analysis.paper_tail, analysis.direction, analysis.direction_map


def _measured(work: Callable[[], object]) -> tuple[float, float]:
    return seconds(work, 1), peak_megabytes()


def in_fresh_process(work: Callable[[], object]) -> tuple[float, float]:
    """Seconds, and the peak memory of a process that did nothing else."""
    with local_workers() as pool:
        return pool.submit(_measured, work).result()


def analysis(_: argparse.Namespace) -> None:
    work = partial(three_analyses, dataset(prices(6782)), cs.Settings())
    work()
    timed("both filters and three analyses, n = 6,780", work, at_most=0.5)
    frame = pd.DataFrame(np.transpose(draw(1_000_000)), columns=["A", "B"])
    work = partial(three_analyses, dataset(frame, "values"), cs.Settings())
    times, memory = zip(*(in_fresh_process(work) for _ in range(3)), strict=True)
    median_of("three analyses, n = 1,000,000", times, at_most=10)
    target("three analyses, n = 1,000,000, MB", max(memory), at_most=1000)


def explored(data: cs.Dataset, settings: cs.Settings) -> tuple[object, ...]:
    """What Explore computes, with nothing cached: both filters, the verdicts and the view."""
    found = cs.Analysis(cs.prepare_pair(data, settings))
    return payload(found, data.label), cautions(data, found)


def changes(_: argparse.Namespace) -> None:
    data = dataset(prices(6501, ("A", "B", "C", "D")))
    explored(data, cs.Settings())
    for name, settings in {
        "pair": cs.Settings(("C", "D")),
        "dates": cs.Settings(start="2019-02-01"),
        "filter, to GARCH": cs.Settings(filter="garch"),
        "filter, to AR(3) with skewed t": cs.Settings(ar=3, innovations="skewt"),
    }.items():
        timed(f"a change of {name}, n = 6,500", partial(explored, data, settings), at_most=1)


def omnibus(args: argparse.Namespace) -> None:
    small, large = (draw(n, "t", rho=0.5, nu=4) for n in (6780, 67_800))
    tests = {"GNQ": cs.exchangeability_test, "radial": cs.radial_symmetry_test}
    ours = {}
    for name, test in tests.items():
        test(*small, n_resamples=1)
        work = partial(test, *small, n_resamples=1000)
        ours[name] = timed(f"{name}, n = 6,780, 1,000 resamples", work, repeats=7)
        larger = partial(test, *large, n_resamples=1000)
        took = timed(f"{name}, n = 67,800", larger, repeats=3)
        target(f"{name}, cost of ten times the rows", took / ours[name], at_most=20)
        target(f"{name}, n = 67,800, MB", in_fresh_process(larger)[1], at_most=1000)
    for family in ("gumbel", "clayton"):
        work = partial(cs.mixture_test, *draw(1180, "t", rho=0.5, nu=4), family)
        timed(f"{family} mixture, n = 1,180, 199 reflections", work, at_most=2)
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


def _fit_samples() -> dict[str, tuple[np.ndarray, np.ndarray]]:
    return {
        "skewed": draw(1180, "skew-t-ac", rho=0.6, delta1=-0.8, delta2=-0.6, nu=6),
        "symmetric": draw(1180, "t", rho=0.5, nu=6),
    }


def models(_: argparse.Namespace) -> None:
    for label, (x, y) in _fit_samples().items():
        for family, limit in (("skew-t-ac", 1), ("skew-t-dm", 2), ("skew-t-sgk", 5)):
            timed(f"{family} fit, {label}", partial(cs.fit_copula, x, y, family), at_most=limit)
        timed(f"whole table, {label}", lambda x=x, y=y: list(cs.compare_models(x, y)), at_most=12)


def _posterior(x: np.ndarray, y: np.ndarray, family: str, sizes: list[float]) -> None:
    sizes.append(min(cs.bayes_copula(x, y, family).ess.values()))


def posteriors(_: argparse.Namespace) -> None:
    for label, (x, y) in _fit_samples().items():
        for family, limit in (("skew-t-ac", 30), ("skew-t-sgk", 90)):
            sizes: list[float] = []
            work = partial(_posterior, x, y, family, sizes)
            timed(f"{family} posterior, {label}", work, at_most=limit, repeats=3)
            target("  its smallest effective size", min(sizes), at_least=400)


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
        read = partial(read_bytes, [("universe", content)])
        timed(f"500 series over 30 years, {name}", read, at_most=10, repeats=3)
        data = read()
        np.testing.assert_array_equal(np.column_stack([s.values for s in data.series]), frame)


def main() -> None:
    parts = {
        part.__name__: part for part in (analysis, changes, omnibus, models, posteriors, reader)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=parts)
    parser.add_argument("--peer", help="a Python that has copulae")
    args = parser.parse_args()
    for name in args.parts:
        parts[name](args)
    finish()


if __name__ == "__main__":
    main()
