"""What each series of a pair may do in the period after the pair's last date."""

from dataclasses import dataclass

import numpy as np

from copasym_core.arrays import Floats
from copasym_core.risk.copula_scenarios import Quantile
from copasym_core.risk.figures import semiparametric_quantile
from copasym_core.workflow.pair import Pair


@dataclass(frozen=True)
class WorstLoss:
    """One series' worst period.

    Attributes
    ----------
    observed, rescaled : float
        Its worst loss as it happened, and its worst residual at the forecast volatility.
    """

    observed: float
    rescaled: float


def pair_margins(pair: Pair) -> list[Quantile]:
    """Next period's return of each series: its own residuals, at the volatility now forecast."""
    floors = [-1 if series.moves_in_logs else -np.inf for series in pair.series]
    return [semiparametric_quantile(_outcomes(pair, k), floor) for k, floor in enumerate(floors)]


def worst_loss(pair: Pair, k: int) -> WorstLoss:
    """Of series k. For the second of a reversed pair, the loss is a rise."""
    sign = 1 if k and pair.flipped else -1
    moves = pair.margins[k].moves.loc[pair.dates[0] : pair.dates[-1]].dropna().to_numpy()
    both = _simple(pair, k, moves), _outcomes(pair, k)
    return WorstLoss(*(float(np.max(sign * returns)) for returns in both))


def _outcomes(pair: Pair, k: int) -> Floats:
    margin = pair.margins[k]
    mean, volatility = margin.next_mean, margin.next_volatility
    # On its own calendar a series may run on. A lag changes nothing: both are known to this date.
    later = margin.residuals[margin.residuals.index > pair.dates[-1]].dropna()
    if margin.volatility is not None and len(later):
        volatility = margin.volatility[later.index[0]]
        mean = margin.moves[later.index[0]] - volatility * later.iloc[0]
    return _simple(pair, k, mean + volatility * (pair.x, pair.y)[k])


def _simple(pair: Pair, k: int, moves: Floats) -> Floats:
    return np.expm1(moves) if pair.series[k].moves_in_logs else moves
