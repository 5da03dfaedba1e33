"""Asymmetry through time: rolling windows, and two periods side by side.

Both work on the residuals of the whole sample, ranked again inside each window or period.
"""

import math
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from copasym_core.arrays import Bools, Floats, Progress
from copasym_core.errors import CopasymError
from copasym_core.exchange.coskewness import CoskewnessResult, coskewness_test
from copasym_core.exchange.measures import AsymmetryOrder, asymmetry_order
from copasym_core.exchange.pointwise import PointwiseResult, pointwise_asymmetry
from copasym_core.inference.bands import (
    distance_from_zero,
    max_test,
    normal_pvalue,
    normal_quantile,
)
from copasym_core.ranks.concordance import kendall_tau
from copasym_core.ranks.ranking import Ranks, rank_pair
from copasym_core.tails.alpha import TailResult, tail_asymmetry, thresholds_from
from copasym_core.tails.exceedance import tau_stderr
from copasym_core.tails.influence import alpha_curve, tie_span
from copasym_core.workflow.analysis import unless_too_short
from copasym_core.workflow.pair import Pair

MIN_WINDOW = 100
# Wider than the usual 10%, because a window has few rows.
ROLLING_U = 0.2
_MOST_WINDOWS = 150

# Dates, or row numbers from 1 for undated data; both ends are included.
Period = tuple[date, date] | tuple[int, int]


def default_window(pair: Pair) -> int:
    """About two years of days, or a third of a shorter sample."""
    return max(min(500, pair.n // 150 * 50), MIN_WINDOW)


def halves(pair: Pair) -> tuple[Period, Period]:
    labels = pair.labels[[0, pair.n // 2 - 1, pair.n // 2, -1]]
    a, b, c, d = labels.date if pair.dated else labels.tolist()
    # With several rows a day, the middle day goes whole to the first half.
    return (a, b), (max(c, b + timedelta(days=1)) if pair.dated else c, d)


def rolling_asymmetry(
    pair: Pair, *, window: int | None = None, u: float = ROLLING_U, progress: Progress | None = None
) -> pd.DataFrame:
    """`coskewness`, `alpha` and `tau` with `_lower` and `_upper` bounds, by each window's end."""
    window = default_window(pair) if window is None else window
    if not MIN_WINDOW <= window < pair.n:
        raise CopasymError(
            f"A window needs at least {MIN_WINDOW} rows, and fewer than the pair's {pair.n:,}. "
            "Choose another window, or load a longer period."
        )
    confidence = pair.settings.confidence
    stops = np.unique(np.linspace(window, pair.n, _MOST_WINDOWS).round().astype(int))
    table = []
    for stop in stops:
        rows = slice(stop - window, stop)
        if not (np.ptp(pair.x[rows]) and np.ptp(pair.y[rows])):
            table.append([math.nan] * 9)
            continue
        rx, ry = rank_pair(pair.x[rows], pair.y[rows])
        skew = coskewness_test(rx, ry, confidence=confidence)
        tail = tail_asymmetry(*pair.oriented((rx, ry)), u=u, confidence=confidence)
        tau, margin = kendall_tau(rx, ry), normal_quantile(confidence) * tau_stderr(rx, ry)
        alpha = [tail.alpha[0], tail.lower[0], tail.upper[0]]
        alpha = alpha if tail.tail_count else [math.nan] * 3
        table.append(
            [skew.estimate, skew.lower, skew.upper, *alpha, tau, tau - margin, tau + margin]
        )
        if progress:
            progress(len(table) / len(stops))
    columns = [m + end for m in ("coskewness", "alpha", "tau") for end in ("", "_lower", "_upper")]
    return pd.DataFrame(table, pair.labels[stops - 1], columns)


@dataclass(frozen=True, eq=False)
class PeriodResult:
    period: Period
    n: int
    kendall_tau: float
    coskewness: CoskewnessResult
    pointwise: PointwiseResult
    # None where the period is too short to compare its tails.
    tail: TailResult | None


@dataclass(frozen=True)
class Change:
    """Second period minus first. For α it is taken at `u`, where it stands out most."""

    values: tuple[float, float]
    lower: float
    upper: float
    pvalue: float
    u: float | None = None

    @property
    def estimate(self) -> float:
        return self.values[1] - self.values[0]


@dataclass(frozen=True, eq=False)
class PeriodComparison:
    first: PeriodResult
    second: PeriodResult
    order: AsymmetryOrder
    overlapping: bool
    # None for periods that overlap, whose estimates are not independent.
    coskewness_change: Change | None
    alpha_change: Change | None


def compare_periods(pair: Pair, first: Period, second: Period) -> PeriodComparison:
    masks = [_rows_in(pair, period) for period in (first, second)]
    ranks = [rank_pair(pair.x[rows], pair.y[rows]) for rows in masks]
    a, b = (_describe(pair, *both) for both in zip((first, second), ranks, strict=True))
    overlapping = bool((masks[0] & masks[1]).any())
    coskewness = alpha = None
    if not overlapping:
        values = a.coskewness.estimate, b.coskewness.estimate
        change = values[1] - values[0]
        stderr = math.hypot(a.coskewness.stderr, b.coskewness.stderr)
        tie_allowance = a.coskewness.tie_doubt + b.coskewness.tie_doubt
        margin = normal_quantile(pair.settings.confidence) * stderr + tie_allowance
        coskewness = Change(
            values,
            change - margin,
            change + margin,
            normal_pvalue(max(abs(change) - tie_allowance, 0), stderr),
        )
        if a.tail and b.tail:
            alpha = _alpha_change(pair, ranks, thresholds_from(max(a.tail.u[0], b.tail.u[0])))
    order = asymmetry_order(a.pointwise.difference, b.pointwise.difference)
    return PeriodComparison(a, b, order, overlapping, coskewness, alpha)


def _rows_in(pair: Pair, period: Period) -> Bools:
    labels = pair.dates.date if pair.dated else pair.labels
    rows = (labels >= period[0]) & (labels <= period[1])
    if rows.sum() < MIN_WINDOW // 2:
        raise CopasymError(
            f"The period from {period[0]} to {period[1]} has {rows.sum()} rows, where "
            f"{MIN_WINDOW // 2} are needed. Choose a longer one."
        )
    return rows


def _describe(pair: Pair, period: Period, ranks: tuple[Ranks, Ranks]) -> PeriodResult:
    confidence, seed = pair.settings.confidence, pair.settings.seed
    tails = pair.oriented(ranks)
    return PeriodResult(
        period=period,
        n=len(ranks[0]),
        kendall_tau=kendall_tau(*ranks),
        coskewness=coskewness_test(*ranks, confidence=confidence),
        pointwise=pointwise_asymmetry(*ranks, confidence=confidence, rng=seed),
        tail=unless_too_short(lambda: tail_asymmetry(*tails, confidence=confidence, rng=seed)),
    )


def _alpha_change(pair: Pair, ranks: list[tuple[Ranks, Ranks]], u: Floats) -> Change:
    a, b = (alpha_curve(pair.oriented(both), u) for both in ranks)
    covariance = a.covariance + b.covariance
    stderr = np.sqrt(np.diag(covariance))
    changes = tie_span(
        b.counted - a.counted, b.ties_spread - a.ties_spread, a.tie_allowance + b.tie_allowance
    )
    scores = distance_from_zero(*changes) / stderr
    k = int(scores.argmax())
    test = max_test(scores[k], covariance, pair.settings.confidence, None, pair.settings.seed)
    low, high = (float(change[k]) for change in changes)
    margin = test.critical * float(stderr[k])
    values = float(a.counted[k]), float(b.counted[k])
    return Change(values, low - margin, high + margin, test.pvalue, float(u[k]))
