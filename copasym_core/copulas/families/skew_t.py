"""What the three skew-t copulas share (Huang and Shemyakin 2020)."""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import ClassVar

import numpy as np
from scipy import special
from scipy.interpolate import CubicSpline, RectBivariateSpline

from copasym_core.arrays import Floats
from copasym_core.copulas.base import EDGE, Copula, Params
from copasym_core.copulas.families.elliptical import NU_GAUSSIAN, STUDENT_NU, Student
from copasym_core.copulas.interpolation import LogitGrid
from copasym_core.copulas.margin_table import MarginTable
from copasym_core.copulas.special import student_logcdf, student_logpdf

NU = replace(STUDENT_NU, valid=(1.0, 1e9), search=(2.0, NU_GAUSSIAN))
# The distribution function is tabulated this many normal deviations out, where 2e-9 is left.
_REACH = 5.9


class SkewT(Copula):
    """Parameters in order: ρ, one skewness for each series, ν. No skewness gives the t copula."""

    tail_asymmetric = directional = True
    # The size of skewness that a fit starts from.
    start_skew: ClassVar[float]

    def __init__(self, **params: float) -> None:
        super().__init__(**params)
        self.rho, first, second, self.nu = self.params.values()
        self.skews = first, second
        self.symmetric = None if first or second else Student(rho=self.rho, nu=self.nu)

    @staticmethod
    @abstractmethod
    def margin(skew: float, nu: float, smallest: float) -> MarginTable:
        """A table good for probabilities from `smallest` to 1 − `smallest`."""

    @abstractmethod
    def joint_logpdf(self, x: Floats, y: Floats) -> Floats: ...

    @abstractmethod
    def _draw(self, mixing: Floats, rng: np.random.Generator) -> Floats:
        """Two rows of the skew-t law, given V ~ Gamma(ν/2, rate ν/2)."""

    @cached_property
    def _margins(self) -> list[MarginTable]:
        return [self.margin(skew, self.nu, EDGE) for skew in self.skews]

    def _logpdf(self, u: Floats, v: Floats) -> Floats:
        if self.symmetric:
            return self.symmetric._logpdf(u, v)
        (x, log_x), (y, log_y) = (
            m.at(special.logit(p)) for m, p in zip(self._margins, (u, v), strict=True)
        )
        return self.joint_logpdf(x, y) - log_x - log_y

    def _cdf(self, u: Floats, v: Floats) -> Floats:
        if self.symmetric:
            return self.symmetric._cdf(u, v)
        return self._surface.ev(*np.clip(special.ndtri((u, v)), -_REACH, _REACH))

    @cached_property
    def _surface(self) -> RectBivariateSpline:
        """The density integrated over normal scores, on a grid that gets the margins right."""
        for size in (201, 401, 801, 1601):
            scores = np.linspace(-_REACH, _REACH, size)
            logit = special.log_ndtr(scores) - special.log_ndtr(-scores)
            (x, log_x), (y, log_y) = (margin.at(logit) for margin in self._margins)
            normal = -(scores**2 + math.log(2 * math.pi)) / 2
            joint = self.joint_logpdf(np.repeat(x, size), np.tile(y, size)).reshape(size, size)
            table = np.exp(joint + np.add.outer(normal - log_x, normal - log_y))
            for _ in range(2):
                table = CubicSpline(scores, table).antiderivative()(scores).T
            if np.abs(np.stack((table[-1], table[:, -1])) - special.ndtr(scores)).max() < 2e-6:
                break
        return RectBivariateSpline(scores, scores, table)

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        x, y = self._draw(rng.gamma(self.nu / 2, 2 / self.nu, n), rng)
        return self._margins[0].cdf(x), self._margins[1].cdf(y)

    def corner_dependence(self, high_u: bool, high_v: bool) -> float:
        """For X = Y/√V: E min(Y₁^ν / E Y₁^ν, Y₂^ν / E Y₂^ν), over the directions far from zero."""
        if self.symmetric:
            return self.symmetric.corner_dependence(high_u, high_v)
        angles = (np.arange(20_000) + 0.5) * (2 * np.pi / 20_000)
        directions = np.stack((np.cos(angles), np.sin(angles)))
        far = self.joint_logpdf(*(1e8 * directions))
        shares = []
        for direction, high in zip(directions, (high_u, high_v), strict=True):
            reach = np.maximum(direction if high else -direction, 1e-300)
            shares.append(special.softmax(far + self.nu * np.log(reach)))
        return float(np.minimum(*shares).sum())

    @classmethod
    def rotations(cls, negative: bool) -> tuple[int, ...]:
        # The signs of ρ and of the skews already reach every corner.
        return (0,)

    @classmethod
    def nested(cls, fit: Callable[[str, bool], Params]) -> list[Params]:
        student = fit("t", False)
        names = [parameter.name for parameter in cls.parameters]
        return [dict(zip(names, (student["rho"], 0.0, 0.0, student["nu"]), strict=True))]

    @classmethod
    def starts(cls, tau: float, nested: Sequence[Params]) -> list[Params]:
        # The likelihood is flat at no skewness and has modes on both sides of each diagonal.
        rho, _, _, nu = nested[0].values()
        shape = math.atanh(min(max(rho, -0.999), 0.999)), 1 / min(max(nu, 2.5), 30)
        size = cls.parameters[1].to_free(cls.start_skew)
        return [
            cls.from_free(np.array([shape[0], a * size, b * size, shape[1]]))
            for a, b in ((-2, -1), (-1, -2), (2, 1), (1, 2), (-1, 1), (1, -1))
        ]

    @classmethod
    def likelihood(cls, u: Floats, v: Floats) -> Callable[[Floats], Floats]:
        grids = LogitGrid(u), LogitGrid(v)
        smallest = float(min(u.min(), v.min(), 1 - u.max(), 1 - v.max()))

        # Most steps of an optimiser or a sampler leave one margin or both as they were.
        @lru_cache(8)
        def quantiles(column: int, skew: float, nu: float) -> tuple[Floats, Floats]:
            grid = grids[column]
            x, logs = cls.margin(skew, nu, smallest).at(grid.logits)
            return grid.weights @ x, grid.weights @ logs

        def rows(free: Floats) -> Floats:
            model = cls(**cls.from_free(free))
            (x, log_x), (y, log_y) = (quantiles(k, model.skews[k], model.nu) for k in range(2))
            return model.joint_logpdf(x, y) - log_x - log_y

        return rows


def student_reach(nu: float, smallest: float) -> float:
    """A point of the t law so far out that a hundredth of `smallest` lies beyond it."""
    return float(-special.stdtrit(nu, smallest / 200))


def hidden_truncation_margin(shape: float, nu: float, smallest: float, unit: float) -> MarginTable:
    """The law of unit · (shape·|W| + Z)/√V, which is Azzalini's skew-t with that shape."""
    spread = unit * math.hypot(1, shape)

    def logpdf(x: Floats) -> Floats:
        z = x / spread
        tilt = student_logcdf(shape * z * np.sqrt((nu + 1) / (nu + z * z)), nu + 1)
        return math.log(2 / spread) + student_logpdf(z, nu) + tilt

    reach = student_reach(nu, smallest)
    low, high = (unit, spread) if shape > 0 else (spread, unit)
    return MarginTable(logpdf, -low * reach, high * reach, 0.0, unit)
