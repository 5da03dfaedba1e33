"""Quantiles of a law that is known only by its density, from one grid."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import special
from scipy.interpolate import CubicSpline

from copasym_core.arrays import Floats

_NODES, _REFINE = 161, 4


@cache
def _refinement() -> Floats:
    """The matrix that takes values at the nodes to their cubic spline on a finer grid."""
    fine = np.arange((_NODES - 1) * _REFINE + 1) / _REFINE
    matrix = CubicSpline(np.arange(_NODES), np.eye(_NODES))(fine)
    return np.where(np.abs(matrix) < 1e-18, 0.0, matrix)


class MarginTable:
    """The density on x = centre + scale·sinh(s), which turns a power tail into a straight line.

    Its logarithm is splined and integrated from both ends, so each tail keeps its relative
    accuracy. `low` and `high` must lie beyond every quantile that will be asked for.
    """

    def __init__(
        self,
        logpdf: Callable[[Floats], Floats],
        low: float,
        high: float,
        centre: float,
        scale: float,
    ) -> None:
        self.centre, self.scale = centre, scale
        self.start, stop = (math.asinh((end - centre) / scale) for end in (low, high))
        nodes = np.linspace(self.start, stop, _NODES)
        self.step = (stop - self.start) / ((_NODES - 1) * _REFINE)
        # The log-density of s on the fine grid.
        logs = _refinement() @ (
            logpdf(centre + scale * np.sinh(nodes)) + np.log(scale * np.cosh(nodes))
        )
        density = np.exp(np.maximum(logs, -600))
        pieces = (density[:-2:2] + 4 * density[1::2] + density[2::2]) * (self.step / 3)
        # Past each end the density falls at the rate that it has there.
        left = density[0] * self.step / max(logs[1] - logs[0], 1e-3)
        right = density[-1] * self.step / max(logs[-2] - logs[-1], 1e-3)
        below = np.cumsum(np.concatenate(([left], pieces)))
        above = np.cumsum(np.concatenate(([right], pieces[::-1])))[::-1]
        total = below[-1] + right
        self.logs = logs - math.log(total)
        self.logit = np.log(below / above)
        self.slope = density[::2] * (1 / below + 1 / above)

    def at(self, logit: Floats) -> tuple[Floats, Floats]:
        """The quantiles at log(u / (1 − u)), and the log-density there."""
        cell = self.logit[1:-1].searchsorted(logit)
        width = self.logit[cell + 1] - self.logit[cell]
        rate = width / (2 * self.step)
        across = (logit - self.logit[cell]) / width
        share = _hermite(across, rate / self.slope[cell], rate / self.slope[cell + 1])
        # A cell spans two steps of the fine grid.
        place = 2 * (cell + share)
        s = self.start + self.step * place
        logs = _cubic(self.logs, place) - np.log(self.scale * np.cosh(s))
        return self.centre + self.scale * np.sinh(s), logs

    def cdf(self, x: Floats) -> Floats:
        place = (np.arcsinh((x - self.centre) / self.scale) - self.start) / (2 * self.step)
        place = np.clip(place, 0, len(self.logit) - 1)
        k = np.minimum(place.astype(np.intp), len(self.logit) - 2)
        width = np.diff(self.logit)[k]
        rate = 2 * self.step / np.maximum(width, 1e-300)
        share = _hermite(place - k, rate * self.slope[k], rate * self.slope[k + 1])
        return special.expit(self.logit[k] + width * share)


def _cubic(values: Floats, place: Floats) -> Floats:
    """`values` between its indices, by the cubic through the four nearest."""
    index = np.minimum(np.maximum(place.astype(np.intp), 1), len(values) - 3)
    t = place - index
    before, left, right, after = (values[index + offset] for offset in (-1, 0, 1, 2))
    bend = (2 - t) * (before - 2 * left + right) + (1 + t) * (left - 2 * right + after)
    return left + t * (right - left) - t * (1 - t) * bend / 6


def _hermite(t: Floats, first: Floats, last: Floats) -> Floats:
    """The cubic from (0, 0) to (1, 1) with those slopes at its ends."""
    return t + t * (1 - t) * ((1 - t) * (first - 1) - t * (last - 1))
