"""How far two fitted copulas differ in expected shortfall, and whether the data can tell."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize, special, stats

from copasym_core.arrays import Floats
from copasym_core.copulas.families import family_class
from copasym_core.copulas.fitting import FitResult
from copasym_core.copulas.rotation import FLIPS, rotate
from copasym_core.copulas.sandwich import STEP, hessian, rank_adjusted_scores, scores
from copasym_core.inference.results import Result
from copasym_core.ranks.ranking import Ranks
from copasym_core.risk.copula_scenarios import CopulaScenarios

_DRAWS = 1024
# A smaller gap is never claimed.
_LEAST_GAP = 0.005
# A correct model's curvature equals the variance of its scores. Far less than that is a local
# flat spot, over which one Newton step would overshoot.
_LEAST_CURVATURE = 0.25


@dataclass(frozen=True, repr=False)
class Gap(Result):
    """A difference in expected shortfall, as a share of the one that it is measured from.

    Attributes
    ----------
    estimate, lower, upper : float
        The gap and its interval for the uncertainty of the fits. NaN where there is no loss.
    disputed_by : tuple of str
        The models within 2 AIC under which the gap has another sign.
    clear : bool
        Whether the gap may be claimed: over 0.5%, undisputed, and with zero outside its interval.
    """

    estimate: float
    lower: float
    upper: float
    disputed_by: tuple[str, ...]
    clear: bool


class OneStepFit:
    """A fit's likelihood as a parabola, so that a refit to resampled rows is one Newton step."""

    def __init__(self, fit: FitResult, ranks: Sequence[Ranks]) -> None:
        cls = family_class(fit.family)
        rotated = [-r if flip else r for r, flip in zip(ranks, FLIPS[fit.rotation], strict=True)]
        rows = cls.likelihood(*(column.uniform for column in rotated))
        estimate = cls.to_free({p.name: fit.params[p.name] for p in cls.parameters})
        low, high = cls.free_bounds().T
        # Just inside the limits, where a parameter that is on one has derivatives too.
        point = np.clip(estimate, low + 2 * STEP, high - 2 * STEP)
        steps = STEP * np.eye(len(point))
        self.limits = low - estimate, high - estimate
        self.row_scores = rank_adjusted_scores(cls.likelihood, rotated, point, steps)
        plain = scores(rows, point, steps)
        # The diagonal term gives some curvature to a parameter that has no effect.
        information = plain @ plain.T + np.diag((high - low) ** -2)
        ratios, axes = linalg.eigh(-hessian(lambda z: rows(z).sum(), point, steps), information)
        # The curvature is root.T @ root.
        self.root = (information @ axes * np.sqrt(np.maximum(ratios, _LEAST_CURVATURE))).T
        self.slope = plain.sum(axis=1) + self.root.T @ self.root @ (point - estimate)
        # A step up along each coordinate, and then a step down.
        self.neighbours = [
            rotate(cls(**cls.from_free(z)), fit.rotation) for z in (*point + steps, *point - steps)
        ]

    def shifts(self, score_draws: Floats) -> Floats:
        """For each row of resampled scores, the move to the parabola's top within the limits."""
        targets = np.linalg.solve(self.root.T, (self.slope + score_draws).T)
        shifts = np.linalg.solve(self.root, targets).T
        outside = (shifts < self.limits[0]) | (shifts > self.limits[1])
        for k in np.flatnonzero(outside.any(axis=1)):
            shifts[k] = optimize.lsq_linear(self.root, targets[:, k], self.limits, "bvls").x
        return shifts


class Refits:
    """Several fits, resampled on the same rows so that the errors which they share cancel."""

    def __init__(self, fits: Sequence[FitResult], ranks: Sequence[Ranks]) -> None:
        self.fits, self.one_steps = fits, [OneStepFit(fit, ranks) for fit in fits]
        row_scores = np.vstack([each.row_scores for each in self.one_steps])
        row_scores -= row_scores.mean(axis=1, keepdims=True)
        sizes, axes = np.linalg.eigh(row_scores @ row_scores.T)
        # Fixed, evenly spread points, so that no interval depends on a seed.
        normals = special.ndtri(stats.qmc.Sobol(len(sizes), rng=0).random(_DRAWS))
        draws = normals @ (axes * np.sqrt(np.maximum(sizes, 0))) @ axes.T
        starts = np.cumsum([len(each.slope) for each in self.one_steps])[:-1]
        self.shifts = list(map(OneStepFit.shifts, self.one_steps, np.split(draws, starts, axis=1)))

    def shortfalls(self, k: int, scenarios: CopulaScenarios) -> tuple[Floats, Floats]:
        """Of fit k, and of its twin: the figure, then each refit's, as linear in the parameters."""

        def refitted(own: CopulaScenarios, nearby: CopulaScenarios) -> Floats:
            up, down = nearby.var_and_es()[1].reshape(2, -1)
            return own.var_and_es()[1] + np.append(0, self.shifts[k] @ (up - down) / (2 * STEP))

        nearby = scenarios.reweighted(self.one_steps[k].neighbours)
        return refitted(scenarios, nearby), refitted(scenarios.twin(), nearby.twin())


def shortfall_gap(
    difference: Floats, rivals: Mapping[str, float], reference: Floats, confidence: float
) -> Gap:
    """Both arrays are as from `Refits.shortfalls`. `rivals` has other models' difference."""
    if reference[0] <= 0:
        return Gap(math.nan, math.nan, math.nan, (), False)
    estimate, *refitted = (difference / reference).tolist()
    lower, upper = np.quantile(refitted, [(1 - confidence) / 2, (1 + confidence) / 2]).tolist()
    # Rounding must not lend a sign to a rival under which there is no gap.
    nothing = 1e-6 * reference[0]
    disputed = tuple(key for key, gap in rivals.items() if gap * np.sign(estimate) < nothing)
    clear = abs(estimate) > _LEAST_GAP and lower * upper > 0 and not disputed
    return Gap(estimate, lower, upper, disputed, clear)
