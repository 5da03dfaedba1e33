"""The intervals and claims of the Models page, against a refitting bootstrap and known truths.

python -m benchmarks.accuracy.gaps [bootstrap] [coverage] [speed] [--samples N]
"""

import argparse
import time
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats

import copasym_core as cs
from benchmarks.common import finish, heading, reference_file, row, simulate, target
from copasym_core.arrays import Floats
from copasym_core.copulas.base import Copula
from copasym_core.copulas.fitting import Fitter
from copasym_core.risk.copula_scenarios import CopulaScenarios, copula_scenarios
from copasym_core.risk.gaps import Gap
from copasym_core.workflow.models.forecast import pair_margins
from copasym_core.workflow.models.modelling import Modelling, RiskComparison
from copasym_core.workflow.pair import Pair
from copasym_data.sample import load_sample

CONFIDENCE, ROWS = 0.9, 1000
GAPS = ("Gaussian", "t", "Effect")
Source = Callable[[Copula], CopulaScenarios]
# The true copula, and the model that is fitted to it.
DESIGNS = {
    "Skew-t": (cs.copula("skew-t-ac", rho=0.6, delta1=-0.6, delta2=-0.6, nu=6), "skew-t-ac"),
    "t (flat in skew)": (cs.copula("t", rho=0.6, nu=6), "skew-t-ac"),
    "Gaussian (ν on its limit)": (cs.copula("gaussian", rho=0.6), "skew-t-dm"),
    "Gumbel (a₁, a₂ on limits)": (cs.copula("gumbel", theta=1.7), "khoudraji-gumbel"),
}


def as_pair(draws: Floats) -> Pair:
    """With the same t margins in every sample, so that only the copula varies."""
    values = stats.t(5).ppf(stats.rankdata(draws, axis=0) / (len(draws) + 1))
    data = cs.Dataset.from_frame(pd.DataFrame(values, columns=["A", "B"]), kind="values")
    return cs.prepare_pair(data, cs.Settings(confidence=CONFIDENCE))


def source_of(pair: Pair) -> Source:
    return partial(copula_scenarios, margins=pair_margins(pair), weights=(0.5, 0.5), level=0.99)


def gaps_of(risk: RiskComparison) -> list[Gap]:
    assert risk.effect
    return [*risk.gaps.values(), risk.effect]


def exact_gaps(source: Source, others: Sequence[Copula], chosen: Copula) -> Floats:
    own = source(chosen)
    *rest, es, twin = (each.var_and_es()[1] for each in (*map(source, others), own, own.twin()))
    return np.append(np.array(rest) / es, es / twin) - 1


def refit(pair: Pair, family: str, rng: np.random.Generator) -> Floats:
    rows = rng.integers(pair.n, size=pair.n)
    fitter = Fitter(pair.x[rows], pair.y[rows])
    *others, chosen = (
        cs.copula(name, **fitter.maximum(name).params) for name in ("gaussian", "t", family)
    )
    return exact_gaps(source_of(pair), others, chosen)


def bootstrap(samples: int) -> None:
    pair, family = cs.prepare_pair(load_sample(), cs.Settings(confidence=CONFIDENCE)), "skew-t-ac"
    gaps = gaps_of(Modelling(pair, ("gaussian", "t", family)).risk(cs.RiskSettings()))
    refits = simulate(partial(refit, pair, family), samples)
    ends = np.quantile(refits, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2], axis=0).T
    heading(["Sample data", "Gap", "One step, 90%", f"{samples} refits, 90%"])
    for name, gap, (low, high) in zip(GAPS, gaps, ends, strict=True):
        one_step = f"{gap.lower:+.1%} to {gap.upper:+.1%}"
        row(name, f"{gap.estimate:+.2%}", one_step, f"{low:+.1%} to {high:+.1%}")
    for name, gap, (low, high) in zip(GAPS, gaps, ends, strict=True):
        ratio = (gap.upper - gap.lower) / (high - low)
        target(f"{name}: width over the bootstrap's", ratio, at_least=0.75, at_most=1.5)


def estimated_gaps(design: str, rng: np.random.Generator) -> list[Gap]:
    truth, family = DESIGNS[design]
    models = Modelling(as_pair(truth.sample(ROWS, rng=rng)), ("gaussian", "t", family))
    return gaps_of(models.risk(cs.RiskSettings(model=family)))


def true_gaps(truth: Copula) -> Floats:
    """Against the Gaussian and t copulas that a very long sample would be fitted with."""
    fitter = Fitter(*truth.sample(200_000).T)
    others = [
        truth if truth.family in ("gaussian", name) else fitter.fit(name).copula
        for name in ("gaussian", "t")
    ]
    return exact_gaps(source_of(as_pair(truth.sample(ROWS))), others, truth)


def coverage(samples: int) -> None:
    heading([f"90% interval, {samples} samples", *GAPS, "Asymmetry claimed"])
    lowest = 1.0
    for design, (truth, _) in DESIGNS.items():
        runs, true = simulate(partial(estimated_gaps, design), samples), true_gaps(truth)
        lower, upper = np.array([[(gap.lower, gap.upper) for gap in run] for run in runs]).T
        covered = ((true >= lower.T) & (true <= upper.T)).mean(axis=0)
        claimed = np.mean([run[-1].clear for run in runs])
        row(design, *(f"{share:.0%}" for share in (*covered, claimed)))
        lowest = min(lowest, covered.min())
    target("Lowest coverage", lowest, at_least=0.8)


def speed(_: int) -> None:
    """As in a running server, where the libraries and compiled code are loaded."""
    panel = cs.read_files([reference_file("panel_1990_2015.csv")])
    Modelling(cs.prepare_pair(load_sample(), cs.Settings()), ("gaussian",)).rows()
    start, times = time.perf_counter(), []
    models = Modelling(cs.prepare_pair(panel, cs.Settings(pair=("DAX", "FTSE"))))
    models.rows(lambda _: times.append(time.perf_counter() - start))
    heading(["DAX and FTSE", "Seconds"])
    row("Filters and the first model", f"{times[0]:.2f}")
    for name, weights in (("Risk figures", (0.5, 0.5)), ("Other weights", (0.8, 0.2))):
        start = time.perf_counter()
        models.risk(cs.RiskSettings(weights))
        row(name, f"{time.perf_counter() - start:.2f}")
    target("Seconds to the first model", times[0], at_most=1)


def main() -> None:
    parts = {part.__name__: part for part in (bootstrap, coverage, speed)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    parser.add_argument("--samples", type=int, default=200)
    args = parser.parse_args()
    for name in args.parts or parts:
        parts[name](args.samples)
    finish()


if __name__ == "__main__":
    main()
