"""The effect's test and interval, and the backtest, on simulated portfolios whose truth is known.

python -m benchmarks.accuracy.risk [effect] [filtered] [coverage] [forecasts]
"""

import os
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
import pandas as pd
from scipy import special, stats

import copasym_app  # noqa: F401
from benchmarks.common import heading, row, run_parts, simulate, target
from copasym_core.arrays import Floats
from copasym_core.risk.effect import AsymmetryEffect, asymmetry_effect
from copasym_core.risk.scenarios import MODELS
from copasym_core.risk.shortfall import var_and_es
from copasym_core.risk.yardsticks import YARDSTICKS
from copasym_core.workflow.portfolio.api import portfolio_risk
from copasym_core.workflow.portfolio.backtest import backtest_portfolio
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_core.workflow.settings import Settings
from copasym_data.series import Dataset

SAMPLES = int(os.environ.get("COPASYM_SAMPLES", 1000))
_FILTERED_SAMPLES = 2 * SAMPLES // 5
_TRUTH_ROWS, _LONG_ROWS = 1_000_000, 60_000
_NU = 6
# A third of the default, for time. A noisier standard error only makes the targets harder to meet.
_RESAMPLES = 100


@dataclass(frozen=True)
class Design:
    series: int
    rows: int
    hedged: bool = False
    skewed: bool = False
    ties: bool = False

    @property
    def weights(self) -> Floats:
        weights = np.ones(self.series)
        if self.hedged:
            weights[1::2] = -0.7
        return weights

    def returns(self, rng: np.random.Generator, n: int, asymmetric: bool) -> Floats:
        """A t copula with ρ = 0.5, or a Clayton copula with θ = 1, on t or skewed margins."""
        if asymmetric:
            frailty = rng.exponential(size=(n, 1))
            uniform = 1 / (1 + rng.exponential(size=(n, self.series)) / frailty)
            values = _t_quantile(uniform)
        else:
            normal = rng.standard_normal((n, 1)) + rng.standard_normal((n, self.series))
            values = normal / np.sqrt(2 * rng.chisquare(_NU, (n, 1)) / _NU)
        if self.skewed:
            # Two series in three have the longer tail on the left.
            stretch = np.where(np.arange(self.series) % 3 == 1, 1 / 1.3, 1.3)
            values = np.where(values < 0, values * stretch, values / stretch)
        return np.round(values, 1) if self.ties else values

    def truth(self) -> float:
        rows = self.returns(np.random.default_rng(0), _TRUTH_ROWS // (1 + self.series // 10), True)
        return asymmetry_effect(rows, self.weights, n_resamples=1).effect


def _t_quantile(uniform: Floats) -> Floats:
    scores = np.linspace(-7, 7, 1401)
    return np.interp(special.ndtri(uniform), scores, stats.t.ppf(special.ndtr(scores), _NU))


DESIGNS = (
    Design(2, 400),
    Design(2, 400, hedged=True, skewed=True),
    Design(2, 1250, skewed=True, ties=True),
    Design(2, 1250, hedged=True),
    Design(8, 400, skewed=True),
    Design(8, 400, hedged=True, ties=True),
    Design(8, 1250),
    Design(8, 1250, hedged=True, skewed=True),
    Design(30, 400, skewed=True, ties=True),
    Design(30, 400, hedged=True),
    Design(30, 1250, skewed=True),
    Design(30, 1250, hedged=True, skewed=True, ties=True),
)


def _effect(design: Design, asymmetric: bool, rng: np.random.Generator) -> AsymmetryEffect:
    returns = design.returns(rng, design.rows, asymmetric)
    return asymmetry_effect(
        returns, design.weights, confidence=0.9, n_resamples=_RESAMPLES, rng=rng
    )


def _judge(
    name: str, nulls: list[AsymmetryEffect], others: list[AsymmetryEffect], truth: float
) -> tuple[float, float]:
    alarms = float(np.mean([found.pvalue <= 0.05 for found in nulls]))
    covered = float(np.mean([found.lower <= truth <= found.upper for found in others]))
    power = np.mean([found.pvalue <= 0.05 for found in others])
    row(name, f"{alarms:.1%}", f"{truth:+.1%}", f"{covered:.1%}", f"{power:.0%}")
    return alarms, covered


def _targets(results: list[tuple[float, float]]) -> None:
    alarms, covered = np.transpose(results)
    target("most false alarms", alarms.max(), at_most=0.07)
    target("least coverage", covered.min(), at_least=0.85)
    target("most coverage", covered.max(), at_most=0.95)


_COLUMNS = ("False alarms", "True effect", "90% interval covers", "Detected")


def effect() -> None:
    heading([f"Portfolio ({SAMPLES:,} samples each)", *_COLUMNS])
    results = []
    for seed, design in enumerate(DESIGNS):
        traits = [trait for trait in ("hedged", "skewed", "ties") if getattr(design, trait)]
        name = ", ".join([f"{design.series} series", f"n = {design.rows:,}", *traits])
        nulls, others = (
            simulate(partial(_effect, design, asymmetric), SAMPLES, seed)
            for asymmetric in (False, True)
        )
        results.append(_judge(name, nulls, others, design.truth()))
    _targets(results)


def garch_prices(shocks: Floats) -> Dataset:
    """GJR-GARCH prices at 1% a day, from shocks of any scale."""
    shocks = shocks / np.sqrt(_NU / (_NU - 2))
    returns, variance = np.empty_like(shocks), np.ones(shocks.shape[1])
    for t, shock in enumerate(shocks):
        returns[t] = np.sqrt(variance) * shock
        variance = 0.03 + (0.03 + 0.08 * (shock < 0)) * returns[t] ** 2 + 0.9 * variance
    dates = pd.bdate_range("2000-01-03", periods=len(shocks))
    prices = pd.DataFrame(100 * np.exp(0.01 * returns.cumsum(axis=0)), dates).add_prefix("S")
    return Dataset.from_frame(prices, "prices")


def _shocks(
    series: int, rows: int, changing: bool, asymmetric: bool, rng: np.random.Generator
) -> Floats:
    """Normal shocks of one factor. Their correlation is 0.5, or moves between 0.2 and 0.8.

    With `asymmetric`, the factor's falls are larger than its rises.
    """
    switches = np.cumsum(rng.random(rows) < 1 / 150) + rng.integers(2)
    rho = np.where(switches % 2, 0.8, 0.2)[:, None] if changing else 0.5
    factor = rng.standard_normal((rows, 1))
    if asymmetric:
        factor = stats.skewnorm.rvs(-8, size=(rows, 1), random_state=rng)
        factor = (factor - stats.skewnorm.mean(-8)) / stats.skewnorm.std(-8)
    own = rng.standard_normal((rows, series))
    return (np.sqrt(rho) * factor + np.sqrt(1 - rho) * own) * np.sqrt(_NU / (_NU - 2))


@dataclass(frozen=True)
class Process:
    design: Design
    changing: bool
    horizon: int = 1

    def __str__(self) -> str:
        traits = [f"{self.design.series} series", f"{self.horizon}-day"]
        traits += ["hedged"] * self.design.hedged + ["changing correlation"] * self.changing
        return ", ".join(traits)

    def risk(self, rows: int, asymmetric: bool, rng: np.random.Generator) -> PortfolioRisk:
        data = garch_prices(_shocks(self.design.series, rows, self.changing, asymmetric, rng))
        held = dict(zip(data.names, self.design.weights, strict=True))
        return portfolio_risk(data, held, Settings(confidence=0.9), horizon=self.horizon)


_PROCESSES = (
    Process(Design(4, 1250), False),
    Process(Design(4, 1250), True),
    Process(Design(2, 1250, hedged=True), True),
    Process(Design(2, 1250), True, 10),
)


def _false_alarm(process: Process, rng: np.random.Generator) -> bool:
    return process.risk(process.design.rows, False, rng).effect.pvalue <= 0.05


def filtered() -> None:
    """The adaptive model from prices, so that the error of both filters is in it."""
    heading([f"GARCH portfolio ({_FILTERED_SAMPLES:,} samples each)", "False alarms"])
    for seed, process in enumerate(_PROCESSES):
        alarms = float(np.mean(simulate(partial(_false_alarm, process), _FILTERED_SAMPLES, seed)))
        row(process, f"{alarms:.1%}")
        target("false alarms", alarms, at_most=0.07)


@cache
def _long_run(process: Process) -> PortfolioRisk:
    return process.risk(_LONG_ROWS, True, np.random.default_rng(99))


def _interval_and_truth(process: Process, rng: np.random.Generator) -> tuple[float, float, float]:
    """The effect depends on the last day's volatilities, so the truth is taken at the sample's."""
    risk, long = process.risk(process.design.rows, True, rng), _long_run(process)
    margins = [
        replace(settled, next_mean=now.next_mean, next_volatility=now.next_volatility)
        for settled, now in zip(long.portfolio.margins, risk.portfolio.margins, strict=True)
    ]
    source = replace(long.forecaster(), dynamics=replace(long.portfolio.dynamics, margins=margins))
    both = source.scenarios(models=MODELS[:2])
    es, twin = (var_and_es(one.losses(long.amounts), long.level)[1] for one in both)
    return risk.effect.lower, risk.effect.upper, float(es / twin - 1)


def coverage() -> None:
    heading([f"GARCH portfolio ({_FILTERED_SAMPLES:,} samples each)", *_COLUMNS[1:]])
    for seed, process in enumerate(_PROCESSES):
        found = simulate(partial(_interval_and_truth, process), _FILTERED_SAMPLES, seed)
        lower, upper, truth = np.transpose(found)
        covered = float(np.mean((lower <= truth) & (truth <= upper)))
        spread = "{:+.1%} to {:+.1%}".format(*np.quantile(truth, [0.05, 0.95]))
        row(process, spread, f"{covered:.1%}", f"{np.mean(lower * upper > 0):.0%}")
        target("coverage", covered, at_least=0.85, at_most=0.95)


def _verdicts(rng: np.random.Generator) -> list[list[float]]:
    data = garch_prices(Design(4, 0).returns(rng, 2501, asymmetric=True))
    scores = backtest_portfolio(portfolio_risk(data, dict.fromkeys(data.names, 1.0))).scores
    return [
        [
            score.coverage.breaches / score.coverage.expected,
            score.coverage.kupiec.pvalue <= 0.05,
            bool(score.coverage.failures(0.95)),
            score.z2_pvalue <= 0.05,
            score.versus > 0 and score.versus_pvalue <= 0.05,
        ]
        for score in scores.values()
    ]


def forecasts() -> None:
    """Four GARCH series with a Clayton copula: only the observed dependence is right."""
    samples = SAMPLES // 10
    means = dict(
        zip((*MODELS, *YARDSTICKS), np.mean(simulate(_verdicts, samples), axis=0), strict=True)
    )
    rejections = ["Kupiec rejects", "Verdict fails", "Z2 rejects"]
    heading([f"Model ({samples} backtests)", "Breaches / expected", *rejections, "Beaten"])
    for model, (ratio, kupiec, fails, z2, beaten) in means.items():
        row(
            model,
            f"{ratio:.2f}",
            f"{kupiec:.1%}",
            f"{fails:.1%}",
            f"{z2:.1%}",
            f"{beaten:.0%}",
        )
    target("right model's breaches / expected", means["observed"][0], at_least=0.9, at_most=1.1)
    target("right model rejected", means["observed"][1], at_most=0.075)
    target("Gaussian copula rejected", means["gaussian"][1], at_least=0.5)


if __name__ == "__main__":
    # Under its own name, so that the workers can import the cached function.
    from benchmarks.accuracy import risk as named

    run_parts(named.effect, named.filtered, named.coverage, named.forecasts)
