"""What a filter leaves behind: how much it harms the verdicts, and whether the product warns.

python -m benchmarks.accuracy.leftovers [memory] [skewed_shocks]
"""

from functools import partial

import numpy as np

import copasym_core as cs
from benchmarks.common import heading, row, run_parts, simulate, target
from benchmarks.designs import (
    Draw,
    as_pair,
    autoregression,
    common_volatility,
    normal_scores,
    unequally_skewed,
)

SAMPLES = 1000
_GAUSSIAN = normal_scores("gaussian", rho=0.6)
_DIRECTED = normal_scores("khoudraji-gumbel", theta=2, a1=0.85, a2=1)


def _unfiltered(phi: float, spread: float, rng: np.random.Generator) -> list[float]:
    returns = common_volatility(autoregression(phi, _GAUSSIAN(1250, rng)), rng, spread)
    analysis = cs.Analysis(as_pair(returns, cs.Settings(filter="none")))
    checks = [margin.diagnostics for margin in analysis.pair.margins]
    return [
        checks[0].memory_size,
        checks[0].clustering_size,
        analysis.rejects(analysis.tail_pvalue),
        analysis.rejects(analysis.direction.pvalue),
        any(check.harmful for check in checks),
    ]


def memory() -> None:
    """Symmetric pairs with all of an AR(1), or all of a common volatility, left in."""
    heading(["φ", "Volatility", "Memory", "Clustering", "Tails, %", "Direction, %", "Warned, %"])
    designs = [(phi, 0.0) for phi in (0.1, 0.2, 0.3, 0.5, 0.7)] + [(0.0, 0.2), (0.0, 0.5)]
    worst = 0.0
    for phi, spread in designs:
        table = np.array(simulate(partial(_unfiltered, phi, spread), SAMPLES))
        means = table.mean(axis=0)
        row(phi, spread, *means[:2].round(2), *(100 * means[2:]).round(1))
        unwarned = table[:, 2:4] * (1 - table[:, 4:])
        worst = max(worst, *unwarned.mean(axis=0))
    target("false alarms that come with no warning", worst, at_most=0.07)


def _filtered(draw: Draw, skewed: bool, sign: int, rng: np.random.Generator) -> list[bool]:
    scores = sign * draw(2500, rng)
    shocks = unequally_skewed(scores) if skewed else scores
    analysis = cs.Analysis(as_pair(common_volatility(shocks, rng)))
    found = map(analysis.rejects, (analysis.tail_pvalue, analysis.direction.pvalue))
    return [*found, analysis.direction_in_doubt]


def skewed_shocks() -> None:
    """A common volatility through the default filter, with and without a true direction."""
    heading(["Direction", "Shocks", "Samples", "Tails, %", "Direction, %", "Of those, warned, %"])
    for name, draw, skewed, sign, samples in (
        ("none", _GAUSSIAN, True, 1, SAMPLES),
        ("true", _DIRECTED, False, 1, SAMPLES // 5),
        ("true", _DIRECTED, True, 1, SAMPLES // 5),
        ("true, the other way", _DIRECTED, True, -1, SAMPLES // 5),
    ):
        trial = partial(_filtered, draw, skewed, sign)
        tails, direction, warned = 100 * np.mean(simulate(trial, samples), axis=0)
        rates = tails, direction, 100 * warned / direction
        row(name, "skewed" if skewed else "normal", samples, *(f"{rate:.1f}" for rate in rates))
        if name == "none":
            target("false directions with no warning", (direction - warned) / 100, at_most=0.05)


if __name__ == "__main__":
    run_parts(memory, skewed_shocks)
