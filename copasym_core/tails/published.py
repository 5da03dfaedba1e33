"""The two estimators of α(u) exactly as Kato, Yoshiba and Eguchi (2022) publish them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, special

from copasym_core.arrays import Floats, Progress
from copasym_core.inference.bands import normal_quantile
from copasym_core.inference.resampling import Seed, check_confidence, check_resamples, generator
from copasym_core.inference.results import Result
from copasym_core.ranks.alignment import value_pair
from copasym_core.ranks.corners import count_within, log_ratio, tail_counts
from copasym_core.ranks.ranking import Column, canonical_order, rank_pair
from copasym_core.tails.alpha import U_MAX, default_thresholds, smallest_threshold, thresholds_from

# The paper tests five points from u_min to 0.15, a span of 0.06 in its example.
_PAPER_END, _PAPER_SPAN, _NARROWEST_SPAN = 0.15, 0.06, 0.03


@dataclass(frozen=True, eq=False, repr=False)
class PublishedCurve(Result):
    """An estimate of α(u), as Kato, Yoshiba and Eguchi (2022) publish it.

    Attributes
    ----------
    u, alpha, lower, upper : ndarray
        The tails' sizes; the log of joint rallies over joint crashes; its pointwise interval.
    """

    u: Floats
    alpha: Floats
    lower: Floats
    upper: Floats

    def to_frame(self) -> pd.DataFrame:
        """One row for each u."""
        return self._frame("u", "alpha", "lower", "upper")


@dataclass(frozen=True, eq=False, repr=False)
class PaperTailResult(PublishedCurve):
    """The `PublishedCurve` on Student t margins, with the χ² test of the paper's Corollary 1.

    Attributes
    ----------
    u_min, statistic, df, pvalue
        The smallest u at which both tails hold enough rows, and the test that α is zero.
    tested, region_lower, region_upper : ndarray
        The five u of the test, and how far the joint confidence region reaches at each.
    """

    u_min: float
    statistic: float
    df: int
    pvalue: float
    tested: Floats
    region_lower: Floats
    region_upper: Floats


def paper_tail_asymmetry(
    x: ArrayLike, y: ArrayLike, *, confidence: float = 0.95
) -> PaperTailResult:
    """α̂ of Kato, Yoshiba and Eguchi (2022), with fitted Student t margins treated as known.

    Skew in a margin then reads as tail asymmetry. `tail_asymmetry` is free of that.

    Parameters
    ----------
    x, y : array_like
        Paired observations, not their ranks. pandas Series are matched by label.
    confidence : float
        The level of the intervals and the region.

    Returns
    -------
    PaperTailResult
        α(u) with the paper's intervals and region, and its χ² test.

    References
    ----------
    Kato, Yoshiba and Eguchi (2022), Statistical Papers: interval 9, region 10 and Corollary 1.
    """
    check_confidence(confidence)
    u, v = (_student_transform(column) for column in value_pair(x, y))
    depths = np.maximum(u, v), 1 - np.minimum(u, v)
    u_min = smallest_threshold(*depths)

    def estimate(points: Floats) -> tuple[Floats, Floats]:
        crashes, rallies = (count_within(depth, points) for depth in depths)
        return log_ratio(crashes, rallies), 1 / crashes + 1 / rallies

    end = _PAPER_END if u_min <= _PAPER_END - _NARROWEST_SPAN else u_min + _PAPER_SPAN
    tested = np.linspace(u_min, min(end, U_MAX + 0.04), 5)
    tested_alpha, tested_variance = estimate(tested)
    # Σ̂ is that of a Brownian motion run backwards in u, so a'Σ̂⁻¹a is a sum over its increments.
    # Two points that hold the same rows add no increment and no degree of freedom.
    steps, spans = np.diff(tested_alpha, append=0), -np.diff(tested_variance, append=0)
    distinct = spans > 0
    statistic, df = float(np.sum(steps[distinct] ** 2 / spans[distinct])), int(distinct.sum())
    reach = np.sqrt(special.chdtri(df, 1 - confidence) * tested_variance)

    points = thresholds_from(u_min)
    alpha, variance = estimate(points)
    margin = normal_quantile(confidence) * np.sqrt(variance)
    return PaperTailResult(
        u=points,
        alpha=alpha,
        lower=alpha - margin,
        upper=alpha + margin,
        u_min=u_min,
        statistic=statistic,
        df=df,
        pvalue=float(special.chdtrc(df, statistic)),
        tested=tested,
        region_lower=tested_alpha - reach,
        region_upper=tested_alpha + reach,
    )


def bootstrap_tail_asymmetry(
    x: Column,
    y: Column,
    *,
    confidence: float = 0.95,
    n_resamples: int = 999,
    rng: Seed = None,
    progress: Progress | None = None,
) -> PublishedCurve:
    """α̂* of Kato, Yoshiba and Eguchi (2022), with the basic bootstrap interval.

    Parameters
    ----------
    x, y : array_like
        Paired observations, which are ranked inside. pandas Series are matched by label.
    confidence : float
        The level of the pointwise intervals.
    n_resamples, rng, progress : int, seed or Generator, callable
        An omitted `rng` means a fixed seed. `progress` is given the share of the work done.

    Returns
    -------
    PublishedCurve
        α(u), with an interval that holds for one u at a time.

    References
    ----------
    Kato, Yoshiba and Eguchi (2022), Statistical Papers.
    """
    check_confidence(confidence)
    check_resamples(n_resamples)
    rx, ry = rank_pair(x, y)
    n, draw = len(rx), generator(rng)
    points = default_thresholds((rx, ry))
    alpha = log_ratio(*tail_counts((rx, ry), points))
    order = canonical_order(rx, ry)
    positions = [ranks.position[order] for ranks in (rx, ry)]
    replicates = np.empty((n_resamples, len(points)))
    for k in range(n_resamples):
        rows = draw.integers(n, size=n)
        u, v = (_average_ranks(position[rows]) / (n + 1) for position in positions)
        depths = np.maximum(u, v), 1 - np.minimum(u, v)
        replicates[k] = log_ratio(*(count_within(depth, points) for depth in depths))
        if progress and k % 100 == 0:
            progress(k / n_resamples)
    tail = (1 - confidence) / 2
    low = np.quantile(replicates, tail, axis=0, method="lower")
    high = np.quantile(replicates, 1 - tail, axis=0, method="higher")
    return PublishedCurve(points, alpha, 2 * alpha - high, 2 * alpha - low)


def _average_ranks(positions: np.ndarray) -> Floats:
    counts = np.bincount(positions)
    return (counts.cumsum() - (counts - 1) / 2)[positions]


def fit_student(values: Floats) -> tuple[float, float, float]:
    """Location, scale and degrees of freedom by maximum likelihood.

    `scipy.stats.t.fit` uses no gradient and is some fifty times slower.
    """
    ordered = np.sort(values)
    centre = float(np.median(ordered))
    unit = float(np.mean(np.abs(ordered - centre)))
    data = (ordered - centre) / unit

    def cost(point: Floats) -> tuple[float, Floats]:
        """Minus the mean log density at (location, log scale, 1/df), and its gradient."""
        location, scale, df = point[0], np.exp(point[1]), 1 / point[2]
        z = (data - location) / scale
        # Minus the slope of the log density in z.
        pull = (df + 1) * z / (df + z * z)
        spread, moment = np.log1p(z * z / df).mean(), (pull * z).mean()
        value = point[1] + (df + 1) / 2 * spread + special.betaln(df / 2, 0.5) + np.log(df) / 2
        by_df = spread + (1 - moment) / df + special.digamma(df / 2) - special.digamma((df + 1) / 2)
        return value, np.array([-pull.mean() / scale, 1 - moment, -by_df * df**2 / 2])

    found = optimize.minimize(
        cost,
        [0.0, 0.0, 0.2],
        jac=True,
        method="L-BFGS-B",
        bounds=[(-5, 5), (-12, 3), (1e-3, 2)],
        options={"ftol": 1e-13, "gtol": 1e-8},
    ).x
    return centre + unit * found[0], unit * float(np.exp(found[1])), 1 / found[2]


def _student_transform(values: Floats) -> Floats:
    location, scale, df = fit_student(values)
    return special.stdtr(df, (values - location) / scale)
