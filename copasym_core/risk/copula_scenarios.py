"""A copula as a source of scenarios: fixed points, each with its probability."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from copasym_core.arrays import Floats
from copasym_core.copulas.base import Copula
from copasym_core.copulas.rotation import rotate
from copasym_core.errors import CopasymError
from copasym_core.risk.shortfall import var_and_es

Quantile = Callable[[Floats], Floats]

# Scenarios reach this many normal deviations, where one in 10¹² is left.
_REACH = 7
# Each return is taken as linear between these normal scores.
_SCORES = np.linspace(-_REACH, _REACH, 401)
# A copula with a sharp ridge needs more points, and shows it by an error in its margins.
_SIZES, _MARGIN_ERROR = (40_000, 160_000, 640_000), 3e-4
# In normal deviations, the width of the band at value at risk in which points crowd.
_BAND = 0.2
# A nearby copula's tail lies within this many times the model's own.
_ROOM = 1.2
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True, eq=False)
class CopulaScenarios:
    """Outcomes of two holdings. The first is the mirror image of the last, and so on inwards."""

    # The copulas that they stand for, in equal parts.
    copulas: tuple[Copula, ...]
    # Two rows, u and v, and the share of the unit square that each point stands for.
    points: Floats
    areas: Floats
    probabilities: Floats
    losses: Floats
    level: float

    def var_and_es(self) -> tuple[Floats, Floats]:
        return var_and_es(self.losses, self.level, self.probabilities)

    def twin(self) -> "CopulaScenarios":
        """The symmetric twin: every scenario together with its mirror image."""
        return replace(
            self,
            copulas=(*self.copulas, *(rotate(model, 180) for model in self.copulas)),
            probabilities=(self.probabilities + self.probabilities[..., ::-1]) / 2,
        )

    def reweighted(self, nearby: Sequence[Copula]) -> "CopulaScenarios":
        """A row of probabilities for each copula. The points stay, so that slopes are smooth."""
        # Only the tail and its mirror image count, with room for value at risk to move.
        both = np.array([self.probabilities, self.twin().probabilities])
        least = var_and_es(self.losses, 1 - _ROOM * (1 - self.level), both)[0].min()
        kept = np.maximum(self.losses, self.losses[::-1]) >= least
        points, areas = self.points[:, kept], self.areas[kept]
        probabilities = areas * np.array([model.pdf(*points) for model in nearby])
        return CopulaScenarios((), points, areas, probabilities, self.losses[kept], self.level)


def copula_scenarios(
    model: Copula, margins: Sequence[Quantile], weights: Sequence[float], level: float
) -> CopulaScenarios:
    """The points of a lattice in normal scores, weighted by the density. Nothing is random."""
    tables = list(map(_losses_at_scores, margins, weights))
    slopes = np.array([np.diff(np.interp([-2, 2], _SCORES, table))[0] for table in tables])
    # The correlation of the Gaussian copula that has as much mass below both medians.
    rho = np.clip(-math.cos(2 * math.pi * model.cdf(0.5, 0.5)), -1 + 1e-8, 1 - 1e-8)
    for size in _SIZES:
        scores, areas = _lattice(size, rho, slopes, special.ndtri(level))
        points = special.ndtr(scores)
        probabilities = areas * model.pdf(*points)
        # A normal score's sixth moment is 15, and most of it lies in the tails.
        if np.abs((scores * scores) ** 3 @ probabilities / 15 - 1).max() < _MARGIN_ERROR:
            break
    losses = np.interp(scores[0], _SCORES, tables[0]) + np.interp(scores[1], _SCORES, tables[1])
    return CopulaScenarios((model,), points, areas, probabilities, losses, level)


def _losses_at_scores(margin: Quantile, weight: float) -> Floats:
    returns = np.asarray(margin(special.ndtr(_SCORES)), dtype=np.float64)
    if not np.isfinite(returns).all() or returns[0] > returns[-1]:
        raise CopasymError("Each margin must be a quantile function, finite and rising on (0, 1).")
    return -weight * returns


def _lattice(size: int, rho: float, slopes: Floats, depth: float) -> tuple[Floats, Floats]:
    """Two rows of normal scores, symmetric about zero, and each point's share of the unit square.

    The golden-ratio lattice spreads most evenly along its axes, so one of them follows the loss.
    Along it the points crowd at ±`depth`: at value at risk, and at its mirror image.
    """
    root = np.linalg.cholesky([[1, rho], [rho, 1]])
    angle = math.atan2(*(slopes @ root)[::-1])
    axes = root @ [[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]]
    # Far enough along each axis to reach the corners of the square.
    ends = np.arcsinh(_REACH * np.abs(np.linalg.inv(axes)).sum(axis=1) / [_BAND, 1])
    steps = np.arange(-size // 2, size // 2 + 1)
    s = 2 * ends[0] * steps / size
    t = 2 * ends[1] * (steps * _GOLDEN - np.round(steps * _GOLDEN))
    radius = np.hypot(_BAND * np.cosh(s), depth)
    scores = axes @ [np.tanh(s) * radius, np.sinh(t)]
    stretch = (radius / np.cosh(s) ** 2 + (_BAND * np.sinh(s)) ** 2 / radius) * np.cosh(t)
    cell = 4 * ends.prod() * math.sqrt(1 - rho * rho) / size
    areas = cell * stretch * np.exp(-(scores * scores).sum(axis=0) / 2) / (2 * math.pi)
    inside = np.abs(scores).max(axis=0) < _REACH
    return scores[:, inside], areas[inside]
