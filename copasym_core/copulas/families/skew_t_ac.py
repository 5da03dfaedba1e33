"""The skew-t copula of Azzalini and Capitanio (2003)."""

import math

import numpy as np

from copasym_core.arrays import Floats
from copasym_core.copulas.base import Parameter, Params, one_for_each
from copasym_core.copulas.families.elliptical import RHO, correlated_normals
from copasym_core.copulas.families.skew_t import NU, SkewT, hidden_truncation_margin
from copasym_core.copulas.interpolation import interpolated
from copasym_core.copulas.margin_table import MarginTable
from copasym_core.copulas.special import bivariate_student_logpdf, quadratic_form, student_logcdf
from copasym_core.errors import CopasymError

_DELTA = Parameter(
    "delta", (-0.99999, 0.99999), (-0.995, 0.995), "atanh", "δ", "Skew", (-0.95, 0.95, -0.7, 0.05)
)


class SkewTAC(SkewT):
    """One hidden shock |W| skews both series: X = (δ·|W| + √(1 − δ²)·Z)/√V.

    A fit searches the correlation of Z in place of ρ, since any value of it is valid.
    """

    family, label = "skew-t-ac", "Skew-t (Azzalini-Capitanio)"
    parameters = (RHO, *one_for_each(_DELTA), NU)
    start_skew = 0.6

    def __init__(self, **params: float) -> None:
        super().__init__(**params)
        centre, width = _rho_range(*self.skews)
        self.partial = (self.rho - centre) / width
        if abs(self.partial) >= 1:
            raise CopasymError(
                f"With these deltas, rho must lie strictly between {centre - width:.3f} and "
                f"{centre + width:.3f}. Change rho, or move a delta towards zero."
            )

    @staticmethod
    def margin(skew: float, nu: float, smallest: float) -> MarginTable:
        unit = math.sqrt(1 - skew * skew)
        return hidden_truncation_margin(skew / unit, nu, smallest, unit)

    def joint_logpdf(self, x: Floats, y: Floats) -> Floats:
        rho, nu, (a, b) = self.rho, self.nu, self.skews
        # α = Ω⁻¹δ / √(1 − δᵀΩ⁻¹δ), with the root written so that it cannot go negative.
        norm = math.sqrt((1 - rho * rho) * (1 - self.partial**2)) * _rho_range(a, b)[1]
        form = quadratic_form(x, y, rho)
        tilt = ((a - rho * b) / norm * x + (b - rho * a) / norm * y) * np.sqrt(
            (nu + 2) / (nu + form)
        )
        log_chance = interpolated(lambda s: student_logcdf(np.sinh(s), nu + 2), np.arcsinh(tilt))
        return math.log(2) + bivariate_student_logpdf(form, rho, nu) + log_chance

    def _draw(self, mixing: Floats, rng: np.random.Generator) -> Floats:
        n, delta = len(mixing), np.array(self.skews)[:, None]
        noise = np.sqrt(1 - delta**2) * correlated_normals(self.partial, n, rng)
        return (delta * np.abs(rng.standard_normal(n)) + noise) / np.sqrt(mixing)

    @classmethod
    def to_free(cls, params: Params) -> Floats:
        return super().to_free({**params, "rho": cls(**params).partial})

    @classmethod
    def from_free(cls, free: Floats) -> dict[str, float]:
        params = super().from_free(free)
        centre, width = _rho_range(params["delta1"], params["delta2"])
        return {**params, "rho": centre + width * params["rho"]}

    @classmethod
    def log_jacobian(cls, free: Floats) -> float:
        return super().log_jacobian(free) + math.log(_rho_range(*np.tanh(free[1:3]))[1])


def _rho_range(a: float, b: float) -> tuple[float, float]:
    """The centre and half-width of the values of ρ that go with two deltas."""
    return a * b, math.sqrt((1 - a * a) * (1 - b * b))
