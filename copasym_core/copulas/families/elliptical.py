"""The Gaussian and Student t copulas: the symmetric benchmarks."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import ClassVar

import numpy as np
from scipy import special

from copasym_core.arrays import Floats
from copasym_core.copulas.base import Copula, Parameter, Params
from copasym_core.copulas.interpolation import LogitGrid
from copasym_core.copulas.special import (
    bivariate_student_cdf,
    bivariate_student_logpdf,
    quadratic_form,
    student_logpdf,
)

RHO = Parameter(
    "rho",
    valid=(-0.9999999, 0.9999999),
    search=(-0.9999, 0.9999),
    scale="atanh",
    symbol="ρ",
    meaning="Correlation",
    slider=(-0.95, 0.95, 0.6, 0.05),
    digits=3,
)
# At this ν the log-likelihood is the Gaussian's to within rounding.
NU_GAUSSIAN = 1e7
STUDENT_NU = Parameter(
    "nu",
    valid=(0.5, 1e9),
    search=(1.0, NU_GAUSSIAN),
    scale="inverse",
    symbol="ν",
    meaning="Degrees of freedom",
    slider=(2.0, 30.0, 5.0, 0.5),
    digits=1,
    infinite_from=NU_GAUSSIAN / 1000,
)


def correlated_normals(rho: float, n: int, rng: np.random.Generator) -> Floats:
    z = rng.standard_normal((2, n))
    z[1] = rho * z[0] + math.sqrt(1 - rho * rho) * z[1]
    return z


def student_dependence(rho: float, nu: float) -> float:
    return float(2 * special.stdtr(nu + 1, -math.sqrt((nu + 1) * (1 - rho) / (1 + rho))))


class Gaussian(Copula):
    """Crashes mirror rallies, and extreme ones are independent."""

    family, label = "gaussian", "Gaussian"
    parameters: ClassVar[tuple[Parameter, ...]] = (RHO,)

    def _logpdf(self, u: Floats, v: Floats) -> Floats:
        x, y, rho = special.ndtri(u), special.ndtri(v), self.params["rho"]
        return (x * x + y * y - quadratic_form(x, y, rho) - math.log1p(-rho * rho)) / 2

    def _cdf(self, u: Floats, v: Floats) -> Floats:
        return bivariate_student_cdf(
            special.ndtri(u), special.ndtri(v), self.params["rho"], math.inf
        )

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        u, v = special.ndtr(correlated_normals(self.params["rho"], n, rng))
        return u, v

    def kendall_tau(self) -> float:
        return 2 / math.pi * math.asin(self.params["rho"])

    @classmethod
    def starts(cls, tau: float, nested: Sequence[Params]) -> list[Params]:
        return [{"rho": 0.999 * math.sin(math.pi / 2 * tau)}]


class Student(Gaussian):
    """Crashes mirror rallies, and extremes come together, the more so the smaller ν is."""

    family, label = "t", "Student t"
    parameters = (RHO, STUDENT_NU)

    def _quantiles(self, u: Floats, v: Floats) -> Floats:
        # Quantiles are slow, and both ranks and grids repeat their values.
        distinct, back = np.unique(np.stack((u, v)), return_inverse=True)
        return special.stdtrit(self.params["nu"], distinct)[back]

    def _logpdf(self, u: Floats, v: Floats) -> Floats:
        return self._at_quantiles(*self._quantiles(u, v))

    def _at_quantiles(self, x: Floats, y: Floats) -> Floats:
        rho, nu = self.params.values()
        joint = bivariate_student_logpdf(quadratic_form(x, y, rho), rho, nu)
        return joint - student_logpdf(x, nu) - student_logpdf(y, nu)

    def _cdf(self, u: Floats, v: Floats) -> Floats:
        x, y = self._quantiles(u, v)
        return bivariate_student_cdf(x, y, self.params["rho"], self.params["nu"])

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        rho, nu = self.params.values()
        draws = correlated_normals(rho, n, rng) / np.sqrt(rng.gamma(nu / 2, 2 / nu, n))
        u, v = special.stdtr(nu, draws)
        return u, v

    def corner_dependence(self, high_u: bool, high_v: bool) -> float:
        rho, nu = self.params.values()
        return student_dependence(rho if high_u == high_v else -rho, nu)

    @classmethod
    def nested(cls, fit: Callable[[str, bool], Params]) -> list[Params]:
        return [{**fit("gaussian", False), "nu": NU_GAUSSIAN}]

    @classmethod
    def starts(cls, tau: float, nested: Sequence[Params]) -> list[Params]:
        return [{**Gaussian.starts(tau, ())[0], "nu": 8.0}]

    @classmethod
    def likelihood(cls, u: Floats, v: Floats) -> Callable[[Floats], Floats]:
        grids = LogitGrid(u), LogitGrid(v)

        @lru_cache(4)
        def quantiles(nu: float) -> list[Floats]:
            return [g.weights @ special.stdtrit(nu, special.expit(g.logits)) for g in grids]

        def rows(free: Floats) -> Floats:
            model = cls(**cls.from_free(free))
            return model._at_quantiles(*quantiles(model.params["nu"]))

        return rows
