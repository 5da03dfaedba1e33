"""What each series of a pair may do in the period after the pair's last date."""

from dataclasses import dataclass

import numpy as np

from copasym_core.arrays import Floats
from copasym_core.margins.filters import Margin
from copasym_core.risk.figures import Quantile, tailed_quantile
from copasym_core.workflow.pair import Pair


@dataclass(frozen=True)
class WorstLoss:
    """A series' worst loss as it happened, and its worst residual at the forecast volatility."""

    observed: float
    rescaled: float


def pair_margins(pair: Pair) -> list[Quantile]:
    """Next period's return of each series: its own residuals, at the volatility now forecast."""
    floors = [-1 if series.kind == "prices" else -np.inf for series in pair.series]
    return [tailed_quantile(_outcomes(pair, k), floor) for k, floor in enumerate(floors)]


def worst_loss(pair: Pair, k: int) -> WorstLoss:
    """Of series k. For the second of a reversed pair, the loss is a rise."""
    sign = 1 if k and pair.flipped else -1
    moves = pair.margins[k].moves.loc[pair.dates[0] : pair.dates[-1]].dropna().to_numpy()
    both = _simple(pair, k, moves), _outcomes(pair, k)
    return WorstLoss(*(float(np.max(sign * returns)) for returns in both))


def _outcomes(pair: Pair, k: int) -> Floats:
    # A lag pairs residuals of two dates, but both volatilities are known up to the last one.
    mean, volatility = _forecast(pair.margins[k], pair.dates[-1])
    return _simple(pair, k, mean + volatility * (pair.x, pair.y)[k])


def _simple(pair: Pair, k: int, moves: Floats) -> Floats:
    return np.expm1(moves) if pair.series[k].kind == "prices" else moves


def _forecast(margin: Margin, last: object) -> tuple[float, float]:
    """The mean and volatility of the first move after `last`, which may lie inside the margin."""
    later = margin.residuals[margin.residuals.index > last].dropna()
    if margin.volatility is None or later.empty:
        return margin.next_mean, margin.next_volatility
    volatility = margin.volatility[later.index[0]]
    return margin.moves[later.index[0]] - volatility * later.iloc[0], volatility
