"""Asymmetry through time: rolling windows, and two periods side by side.

Both work on the residuals of the whole sample, ranked again inside each window or period.
"""

import math
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from copasym_core.arrays import Bools, Ints, Progress
from copasym_core.errors import CopasymError
from copasym_core.exchange.coskewness import CoskewnessResult
from copasym_core.exchange.measures import AsymmetryOrder, asymmetry_order
from copasym_core.exchange.pointwise import PointwiseResult
from copasym_core.inference.bands import chance_share, distance_from_zero, max_test, normal_quantile
from copasym_core.inference.cubes import normal_test
from copasym_core.inference.results import Result
from copasym_core.kernels.blas import one_blas_thread
from copasym_core.ranks.concordance import correlation_sign
from copasym_core.tails.alpha import TailResult, tail_asymmetry, thresholds_from
from copasym_core.tails.exceedance import tau_stderr
from copasym_core.tails.influence import alpha_curve, tie_span
from copasym_core.tails.skewness import TailSkewnessResult, joint_pvalue
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.analysis import Analysis
from copasym_data.scalars import as_date, as_whole

MIN_WINDOW = 100
# Wider than the usual 10%, because a window has few rows.
ROLLING_U = 0.2
_MOST_WINDOWS = 150
_ROLLED = ("coskewness", "alpha", "tau", "direction", "tail_skewness")
_COLUMNS = [name + end for name in _ROLLED for end in ("", "_lower", "_upper")] + ["tail_pvalue"]
# Such a field is always filled. Its default lets older scripts build the result without it.
_FILLED: Any = None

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


@one_blas_thread()
def rolling_asymmetry(
    pair: Pair, *, window: int | None = None, u: float = ROLLING_U, progress: Progress | None = None
) -> pd.DataFrame:
    """Both verdicts' measures in up to 150 windows, by each window's last date.

    Parameters
    ----------
    pair : Pair
    window : int, optional
        Rows in a window. By default 500, or a third of a shorter sample.
    u : float
        The tail size of `alpha`.
    progress : callable, optional
        Is given the share that is done.

    Returns
    -------
    DataFrame
        `tail_skewness`, `alpha` and `direction` in the pair's orientation, and `coskewness` and
        `tau` as quoted, each with `_lower` and `_upper`. `tail_pvalue` is the joint test's.
        `opposite_sign` marks the windows whose τ is clearly against the orientation, and those that
        share rows with one. There the tails and the direction trade places, or are mixed.

    References
    ----------
    Rosco and Joe (2013), Statistical Papers; Kato, Yoshiba and Eguchi (2022), Statistical Papers;
    Bücher, Irresberger and Weiß (2017), North American Actuarial Journal.
    """
    window = default_window(pair) if window is None else as_whole(window, "window", 10**9)
    if not MIN_WINDOW <= window < pair.n:
        raise CopasymError(
            f"A window needs at least {MIN_WINDOW} rows, and fewer than the pair's {pair.n:,}. "
            "Choose another window, or load a longer period."
        )
    stops, table = _stops(pair, window), []
    for stop in stops:
        rows = slice(stop - window, stop)
        varies = np.ptp(pair.x[rows]) and np.ptp(pair.y[rows])
        table.append(_measures(pair.part(rows), u) if varies else [math.nan] * len(_COLUMNS))
        if progress:
            progress(len(table) / len(stops))
    frame = pd.DataFrame(table, pair.labels[stops - 1], _COLUMNS)
    opposite = stops[[_opposite_sign(pair, tau, window) for tau in frame["tau"]]]
    return frame.assign(opposite_sign=(np.abs(stops[:, None] - opposite) < window).any(axis=1))


def rolling_chance(pair: Pair, rolling: pd.DataFrame, window: int) -> float:
    """The most of the `readable_windows` that chance alone marks, at the pair's confidence."""
    stops = _stops(pair, window)[readable_windows(rolling)]
    return chance_share(stops, window, pair.settings.confidence, pair.settings.seed)


def readable_windows(rolling: pd.DataFrame) -> Bools:
    return (rolling["tail_pvalue"].notna() & ~rolling["opposite_sign"]).to_numpy()


def _stops(pair: Pair, window: int) -> Ints:
    return np.unique(np.linspace(window, pair.n, _MOST_WINDOWS).round().astype(int))


def _opposite_sign(pair: Pair, tau: float, n: int) -> bool:
    """Whether a part's τ is clearly against the whole's, or its orientation where that has none."""
    expected = pair.correlation_sign or (-1 if pair.flipped else 1)
    return correlation_sign(tau, n) == -expected


def _measures(window: Pair, u: float) -> list[float]:
    analysis = Analysis(window)
    quoted, direction, skewness = (
        [test.estimate, test.lower, test.upper]
        for test in (analysis.coskewness, analysis.direction, analysis.tail_skewness)
    )
    tail = tail_asymmetry(*window.tail_ranks, u=u, confidence=analysis.confidence)
    alpha = [tail.alpha[0], tail.lower[0], tail.upper[0]] if tail.tail_count else [math.nan] * 3
    margin = normal_quantile(analysis.confidence) * tau_stderr(*window.ranks)
    tau = [window.kendall_tau, window.kendall_tau - margin, window.kendall_tau + margin]
    return [*quoted, *alpha, *tau, *direction, *skewness, analysis.tail_pvalue]


@dataclass(frozen=True, eq=False, repr=False)
class PeriodResult(Result):
    """The tests of one period.

    Attributes
    ----------
    period, n, kendall_tau
        Its first and last date or row, its number of rows, and the strength of the dependence.
    coskewness, pointwise, tail, direction, direction_map, tail_skewness
        As in `Analysis`, in the orientation of the whole sample.
    opposite_sign : bool
        Whether its τ is clearly against that orientation. The tails and the direction then trade
        places, and a change in either means nothing.
    analysis : Analysis
        Every other test of the period's rows.
    """

    period: Period
    n: int
    kendall_tau: float
    coskewness: CoskewnessResult
    pointwise: PointwiseResult
    tail: TailResult | None
    direction: CoskewnessResult = _FILLED
    direction_map: PointwiseResult = _FILLED
    tail_skewness: TailSkewnessResult = _FILLED
    opposite_sign: bool = False
    analysis: Analysis = _FILLED


@dataclass(frozen=True, repr=False)
class Change(Result):
    """The second period less the first.

    Attributes
    ----------
    values, lower, upper, pvalue
        The measure in each period, and the interval and the test of their difference.
    u : float or None
        For α, the tail size at which the change stands out most.
    """

    values: tuple[float, float]
    lower: float
    upper: float
    pvalue: float
    u: float | None = None

    @property
    def estimate(self) -> float:
        return self.values[1] - self.values[0]


@dataclass(frozen=True, eq=False, repr=False)
class PeriodComparison(Result):
    """Two periods, and what changed between them.

    Attributes
    ----------
    first, second : PeriodResult
    overlapping : bool
        Whether they share rows. They are then not independent, and every change is None.
    skewness_change, alpha_change : Change or None
        The two parts of `tail_pvalue`, the test of a change in the tails.
    direction_change, direction_order
        The change in coskewness, and Siburg's order of the maps, in the pair's orientation.
    coskewness_change, order
        The same two for the pair as quoted.
    """

    first: PeriodResult
    second: PeriodResult
    order: AsymmetryOrder
    overlapping: bool
    coskewness_change: Change | None
    alpha_change: Change | None
    direction_change: Change | None = None
    skewness_change: Change | None = None
    direction_order: AsymmetryOrder = _FILLED

    @property
    def opposite_sign(self) -> bool:
        """Whether either period's τ is clearly against the orientation, which voids the changes."""
        return self.first.opposite_sign or self.second.opposite_sign

    @property
    def tail_pvalue(self) -> float | None:
        skewness, alpha = self.skewness_change, self.alpha_change
        return joint_pvalue(skewness.pvalue, alpha.pvalue if alpha else None) if skewness else None


@one_blas_thread()
def compare_periods(pair: Pair, first: Period, second: Period) -> PeriodComparison:
    """Test whether the tail asymmetry or the direction differs between two periods.

    Parameters
    ----------
    pair : Pair
    first, second : (start, end)
        Dates or text such as "2008", or for undated data row numbers from 1. Both ends count.

    Returns
    -------
    PeriodComparison
        Each period's own tests, and the tests of their difference.
    """
    periods = [_as_period(pair, period) for period in (first, second)]
    masks = [_rows_in(pair, period) for period in periods]
    parts = [pair.part(rows) for rows in masks]
    a, b = (_describe(pair, period, part) for period, part in zip(periods, parts, strict=True))
    apart = not (masks[0] & masks[1]).any()
    return PeriodComparison(
        first=a,
        second=b,
        order=asymmetry_order(a.pointwise.difference, b.pointwise.difference),
        overlapping=not apart,
        coskewness_change=_change(a.coskewness, b.coskewness) if apart else None,
        alpha_change=_alpha_change(parts, a.tail, b.tail) if apart and a.tail and b.tail else None,
        direction_change=_change(a.direction, b.direction) if apart else None,
        skewness_change=_change(a.tail_skewness, b.tail_skewness) if apart else None,
        direction_order=asymmetry_order(a.direction_map.difference, b.direction_map.difference),
    )


def _as_period(pair: Pair, period: Any) -> Any:
    if np.shape(period) != (2,) or any(end is None or end == "" for end in period):
        raise CopasymError(f"{period!r:.60} is no period. Give its start and its end.")
    if pair.dated:
        return as_date(period[0], "start"), as_date(period[1], "end", last=True)
    return tuple(as_whole(end, "row number", 10**9) for end in period)


def _rows_in(pair: Pair, period: Period) -> Bools:
    labels = pair.dates.date if pair.dated else pair.labels
    rows = (labels >= period[0]) & (labels <= period[1])
    if rows.sum() < MIN_WINDOW // 2:
        raise CopasymError(
            f"The period from {period[0]} to {period[1]} has {rows.sum()} rows, where "
            f"{MIN_WINDOW // 2} are needed. Choose a longer one."
        )
    return rows


def _describe(pair: Pair, period: Period, part: Pair) -> PeriodResult:
    tests = Analysis(part)
    return PeriodResult(
        period=period,
        n=part.n,
        kendall_tau=part.kendall_tau,
        coskewness=tests.coskewness,
        pointwise=tests.pointwise,
        tail=tests.tail,
        direction=tests.direction,
        direction_map=tests.direction_map,
        tail_skewness=tests.tail_skewness,
        opposite_sign=_opposite_sign(pair, part.kendall_tau, part.n),
        analysis=tests,
    )


def _change(
    a: CoskewnessResult | TailSkewnessResult, b: CoskewnessResult | TailSkewnessResult
) -> Change:
    stderr = math.hypot(a.stderr, b.stderr)
    test = normal_test(
        b.estimate - a.estimate, stderr, a.tie_allowance + b.tie_allowance, a.confidence
    )
    return Change((a.estimate, b.estimate), test["lower"], test["upper"], test["pvalue"])


def _alpha_change(parts: list[Pair], first: TailResult, second: TailResult) -> Change:
    u, settings = thresholds_from(max(first.u[0], second.u[0])), parts[0].settings
    a, b = (alpha_curve(part.tail_ranks, u) for part in parts)
    covariance = a.covariance + b.covariance
    stderr = np.sqrt(np.diag(covariance))
    changes = tie_span(
        b.counted - a.counted, b.ties_spread - a.ties_spread, a.tie_allowance + b.tie_allowance
    )
    scores = distance_from_zero(*changes) / stderr
    k = int(scores.argmax())
    test = max_test(scores[k], covariance, settings.confidence, None, settings.seed)
    low, high = (float(change[k]) for change in changes)
    margin = test.critical * float(stderr[k])
    values = float(a.counted[k]), float(b.counted[k])
    return Change(values, low - margin, high + margin, test.pvalue, float(u[k]))
