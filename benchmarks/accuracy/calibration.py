"""False alarms, power and coverage of every test, by simulation.

To add a test, give it a line in TESTS. The data is in designs.py.

    python -m benchmarks.accuracy.calibration [--samples N] [--tests NAME ...] [--data NAME ...]
"""

import argparse
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import signal

import copasym_core as cs
from benchmarks.common import finish, heading, row, simulate, target
from benchmarks.designs import SYMMETRIC, Draw, joint_jumps, normal_scores
from copasym_core.arrays import Floats
from copasym_core.tails.mixture import paper_mixture_test
from copasym_core.tails.skewness import joint_pvalue
from copasym_core.workflow.pair.analysis import unless_too_short

Test = Callable[[Floats, Floats, np.random.Generator], float]


def joint_test(x: Floats, y: Floats, rng: np.random.Generator) -> float:
    tail = unless_too_short(lambda: cs.tail_asymmetry(x, y, rng=rng))
    return joint_pvalue(cs.tail_skewness_test(x, y).pvalue, tail.pvalue if tail else None)


# A resampled test is exact at 5% with any 20k − 1 resamples, so the slow ones use few.
TESTS: dict[str, Test] = {
    "joint": joint_test,
    "skewness": lambda x, y, rng: cs.tail_skewness_test(x, y).pvalue,
    "alpha": lambda x, y, rng: cs.tail_asymmetry(x, y, rng=rng).pvalue,
    "coskewness": lambda x, y, rng: cs.coskewness_test(x, y).pvalue,
    "heatmap": lambda x, y, rng: cs.pointwise_asymmetry(x, y, n_resamples=199, rng=rng).pvalue,
    "gnq": lambda x, y, rng: cs.exchangeability_test(x, y, n_resamples=199, rng=rng).pvalue,
    "radial": lambda x, y, rng: cs.radial_symmetry_test(x, y, n_resamples=99, rng=rng).pvalue,
    "gumbel": lambda x, y, rng: cs.mixture_test(x, y, "gumbel", n_resamples=19, rng=rng).pvalue,
    "clayton": lambda x, y, rng: cs.mixture_test(x, y, "clayton", n_resamples=19, rng=rng).pvalue,
    "j": lambda x, y, rng: cs.exceedance_correlation_test(x, y).pvalue,
}
# Measured so that the pages can label them, and held to no target.
PUBLISHED: dict[str, Test] = {
    "paper-chi2": lambda x, y, rng: cs.paper_tail_asymmetry(x, y).pvalue,
    "paper-map": lambda x, y, rng: float(
        not cs.pointwise_asymmetry(x, y, n_resamples=1).paper_excess.any()
    ),
    "paper-gumbel": lambda x, y, rng: paper_mixture_test(x, y, "gumbel").pvalue,
    "paper-clayton": lambda x, y, rng: paper_mixture_test(x, y, "clayton").pvalue,
}


def pvalues(draw: Draw, n: int, tests: list[str], rng: np.random.Generator) -> list[float]:
    """NaN where the product declines to test, as it does when a tail is too thin."""
    try:
        x, y = draw(n, rng).T
    except cs.CopasymError:
        return [np.nan] * len(tests)
    found = []
    # A strongly negative pair is reversed, as in the product.
    sign = -1 if np.corrcoef(x, y)[0, 1] < -0.5 else 1
    for name in tests:
        try:
            found.append((TESTS | PUBLISHED)[name](x, sign * y, rng))
        except cs.CopasymError:
            found.append(np.nan)
    return found


_KEPT_ON_TICKS = ("joint", "skewness", "alpha", "coskewness", "heatmap")


def rejection_rates(draw: Draw, n: int, tests: list[str], samples: int) -> Floats:
    table = np.array(simulate(partial(pvalues, draw, n, tests), samples, seed=n))
    return (table <= 0.05).sum(axis=0) / np.isfinite(table).sum(axis=0)


def levels(tests: list[str], data: list[str], samples: int) -> None:
    heading(["Data", "n", *tests])
    worst = np.zeros(len(tests))
    for name in data:
        for n in (250, 1180):
            rates = rejection_rates(SYMMETRIC[name], n, tests, samples)
            row(name, n, *(f"{100 * rate:.1f}" for rate in rates))
            # On such data the product shows no p-value but those of the headline tests.
            shown = [name != "ticks" or test in _KEPT_ON_TICKS for test in tests]
            worst = np.maximum(worst, rates * shown)
    for name, rate in zip(tests, worst, strict=True):
        if name in TESTS:
            target(f"false alarms, {name}", rate, at_most=0.07 if name == "joint" else 0.075)


def power(samples: int) -> None:
    tests = ["coskewness", "heatmap", "gnq"]
    draw = normal_scores("khoudraji-clayton", theta=2, a1=0.5, a2=1)
    for name, rate in zip(tests, rejection_rates(draw, 1180, tests, samples), strict=True):
        target(f"power on Khoudraji-Clayton, {name}", rate, at_least=0.85)


def tail_power(samples: int) -> None:
    """The joint test beside its two parts, on three, five and ten years of days."""
    tests, sizes = ["alpha", "skewness", "joint"], (750, 1250, 2500)
    designs = {
        "t": normal_scores("t", rho=0.6, nu=6),
        "skew-t": normal_scores("skew-t-ac", rho=0.6, delta1=-0.6, delta2=-0.6, nu=6),
        "joint jumps": joint_jumps,
    }
    heading(["Data", "n", *tests])
    joint = {}
    for name, draw in designs.items():
        for n in sizes:
            rates = rejection_rates(draw, n, tests, samples)
            row(name, n, *(f"{100 * rate:.1f}" for rate in rates))
            joint[name, n] = rates[-1]
    for n, least in zip(sizes, (0.4, 0.6, 0.88), strict=True):
        target(f"joint test, power on the skew-t, n = {n}", joint["skew-t", n], at_least=least)
        target(f"joint test, false alarms on t, n = {n}", joint["t", n], at_most=0.07)


def _covers(theta: float, rng: np.random.Generator) -> list[float]:
    model = cs.copula("clayton", theta=theta)
    x, y = model.sample(1180, rng=rng).T
    result = cs.tail_asymmetry(x, y, confidence=0.9, rng=rng)
    truth = model.alpha(result.u)
    curves = cs.exceedance_curves(x, y, levels=[0.7], confidence=0.9)
    tau, correlation = model.lower_exceedance(0.3)
    return [
        np.all((result.band_lower <= truth) & (truth <= result.band_upper)),
        np.mean((result.lower <= truth) & (truth <= result.upper)),
        abs(curves.tau[0, 0] - tau) <= curves.tau_margin[0, 0],
        abs(curves.correlation[0, 0] - correlation) <= curves.correlation_margin[0, 0],
    ]


def coverage(samples: int) -> None:
    names = ("α band", "α interval", "exceedance τ interval", "exceedance correlation interval")
    for theta in (1.0, 2.0, 5.0):
        rates = np.mean(simulate(partial(_covers, theta), samples), axis=0)
        for name, rate in zip(names, rates, strict=True):
            target(f"90% {name}, Clayton θ = {theta:g}", rate, at_least=0.86, at_most=0.95)


def _serial(phi: float, n: int, rng: np.random.Generator) -> list[float]:
    path = signal.lfilter([1], [1, -phi], rng.standard_normal(n + 100))[100:]
    results = [
        cs.serial_mixture_test(path, f, n_resamples=19, rng=rng) for f in ("gumbel", "clayton")
    ]
    return [r.pvalue for r in results] + [r.paper_pvalue for r in results]


def serial(samples: int) -> None:
    heading(["Gaussian AR(1)", "n", "gumbel", "clayton", "paper-gumbel", "paper-clayton"])
    worst = 0.0
    for phi in (0.0, 0.4, 0.8):
        for n in (250, 1180):
            rates = np.mean(np.array(simulate(partial(_serial, phi, n), samples)) <= 0.05, axis=0)
            row(phi, n, *(f"{100 * rate:.1f}" for rate in rates))
            worst = max(worst, *rates[:2])
    target("false alarms, serial mode", worst, at_most=0.075)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parts = ["levels", "power", "tail_power", "coverage", "serial"]
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--tests", nargs="+", default=[*TESTS, *PUBLISHED])
    parser.add_argument("--data", nargs="+", default=[*SYMMETRIC], choices=SYMMETRIC)
    parser.add_argument("--parts", nargs="+", default=parts, choices=parts)
    args = parser.parse_args()
    if "levels" in args.parts:
        levels(args.tests, args.data, args.samples)
    for part in (power, tail_power, coverage, serial):
        if part.__name__ in args.parts:
            part(args.samples)
    finish()


if __name__ == "__main__":
    main()
