"""The skew-t copula of Demarta and McNeil (2005)."""

import math

import numpy as np
from scipy import special

from copasym_core.arrays import Floats
from copasym_core.copulas.base import Parameter, one_for_each
from copasym_core.copulas.families.elliptical import RHO, correlated_normals
from copasym_core.copulas.families.skew_t import NU, SkewT, student_reach
from copasym_core.copulas.interpolation import interpolated
from copasym_core.copulas.margin_table import MarginTable
from copasym_core.copulas.special import (
    bivariate_student_logpdf,
    log_scaled_bessel,
    quadratic_form,
    student_logpdf,
)

# At 5 the skewing term is nearly all of a series' variation.
GAMMAS = one_for_each(
    Parameter("gamma", (-20.0, 20.0), (-5.0, 5.0), "linear", "γ", "Skew", (-2.0, 2.0, -0.6, 0.05))
)


class SkewTDM(SkewT):
    """Stormy days also drift: X = γ/V + Z/√V. One tail is a power and the other exponential."""

    family, label = "skew-t-dm", "Skew-t (Demarta-McNeil)"
    parameters = (RHO, *GAMMAS, NU)
    start_skew = 0.25

    @staticmethod
    def margin(skew: float, nu: float, smallest: float) -> MarginTable:
        size = abs(skew)

        def logpdf(x: Floats) -> Floats:
            return student_logpdf(x, nu) + _skewing((nu + 1) / 2, skew * x, nu * skew * skew)

        reach = student_reach(nu, smallest)
        calm, stormy = (
            inverse(nu / 2, smallest / 200) * 2 / nu
            for inverse in (special.gammainccinv, special.gammaincinv)
        )
        # E exp(−2γX) = 1 bounds the light tail, and so does a calm V with a far normal.
        light = min(reach, -math.log(smallest / 200) / (2 * size + 1e-300))
        depth = -special.ndtri(smallest / 200)
        if size > depth * math.sqrt(calm) / 2:
            light = depth / math.sqrt(calm) - size / calm
        heavy = size / stormy + reach
        low, high = (-light, heavy) if skew > 0 else (-heavy, light)
        centre = skew * nu / (nu + 2)
        return MarginTable(logpdf, low, high, centre, 1.0)

    def joint_logpdf(self, x: Floats, y: Floats) -> Floats:
        rho, nu, (a, b) = self.rho, self.nu, self.skews
        along = ((a - rho * b) * x + (b - rho * a) * y) / (1 - rho * rho)
        across = (nu * (a * a + b * b - 2 * rho * a * b) + (b * x - a * y) ** 2) / (1 - rho * rho)
        student = bivariate_student_logpdf(quadratic_form(x, y, rho), rho, nu)
        return student + _skewing(nu / 2 + 1, along, across)

    def _draw(self, mixing: Floats, rng: np.random.Generator) -> Floats:
        noise = correlated_normals(self.rho, len(mixing), rng) / np.sqrt(mixing)
        return np.array(self.skews)[:, None] / mixing + noise

    def corner_dependence(self, high_u: bool, high_v: bool) -> float:
        """Banachewicz and van der Vaart (2008): all or nothing, unless one series has no skew."""
        if self.symmetric:
            return self.symmetric.corner_dependence(high_u, high_v)
        toward = min(
            s if high else -s for s, high in zip(self.skews, (high_u, high_v), strict=True)
        )
        if toward:
            return float(toward > 0)
        # E min(Z₊^ν / E Z₊^ν, 1).
        nu = self.nu
        k = math.sqrt(2) * math.exp(
            (math.lgamma((nu + 1) / 2) - math.log(2 * math.sqrt(math.pi))) / nu
        )
        return float(special.ndtr(-k) + special.gammainc((nu + 1) / 2, k * k / 2))


def _skewing(order: float, along: Floats, across: Floats | float) -> Floats:
    """The log of the density over the t density: e^along · zᵒKₒ(z), with z² = along² + across."""
    z = np.sqrt(along * along + across)
    # along − z, without cancellation in the heavy tail.
    gap = np.where(along > 0, -across / (z + np.abs(along) + 1e-300), along - z)
    # The Bessel term is smooth in log z, and is 0 to within rounding below the floor.
    log_z = np.log(np.maximum(z, 1e-12))
    return gap + interpolated(lambda s: log_scaled_bessel(order, np.exp(s)), log_z)
