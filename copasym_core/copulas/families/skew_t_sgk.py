"""The skew-t copula of Smith, Gan and Kohn (2012)."""

import math

import numpy as np

from copasym_core.arrays import Floats
from copasym_core.copulas.families.elliptical import RHO, correlated_normals
from copasym_core.copulas.families.skew_t import NU, SkewT, hidden_truncation_margin
from copasym_core.copulas.families.skew_t_dm import GAMMAS
from copasym_core.copulas.interpolation import interpolated
from copasym_core.copulas.margin_table import MarginTable
from copasym_core.copulas.special import (
    bivariate_student_cdf,
    bivariate_student_logpdf,
    quadratic_form,
)


class SkewTSGK(SkewT):
    """Each series has a hidden shock of its own: X = (γ·|W| + Z)/√V, with W two normals."""

    family, label = "skew-t-sgk", "Skew-t (Smith-Gan-Kohn)"
    parameters = (RHO, *GAMMAS, NU)
    start_skew = 0.6

    @staticmethod
    def margin(skew: float, nu: float, smallest: float) -> MarginTable:
        return hidden_truncation_margin(skew, nu, smallest, 1.0)

    def joint_logpdf(self, x: Floats, y: Floats) -> Floats:
        """A t density, times four times the chance that W > 0 given x (Sahu et al. 2003)."""
        rho, nu, (a, b) = self.rho, self.nu, self.skews
        first, second = 1 + a * a, 1 + b * b
        determinant = first * second - rho * rho
        # The covariance of W given x, times the determinant.
        left, right = second - rho * rho, first - rho * rho
        scale = math.sqrt(first * second)
        form = quadratic_form(x / math.sqrt(first), y / math.sqrt(second), rho / scale)
        shrink = np.sqrt((nu + 2) / (nu + form) / determinant)
        x_limit = a * (second * x - rho * y) * shrink / math.sqrt(left)
        y_limit = b * (first * y - rho * x) * shrink / math.sqrt(right)
        hidden_rho = a * b * rho / math.sqrt(left * right)

        def log_chance(*stretched: Floats) -> Floats:
            x, y = np.sinh(stretched)
            return np.log(bivariate_student_cdf(x, y, hidden_rho, nu + 2, nodes=48))

        student = bivariate_student_logpdf(form, rho / scale, nu) - math.log(scale)
        return math.log(4) + student + interpolated(log_chance, *np.arcsinh((x_limit, y_limit)))

    def _draw(self, mixing: Floats, rng: np.random.Generator) -> Floats:
        n = len(mixing)
        hidden = np.array(self.skews)[:, None] * np.abs(rng.standard_normal((2, n)))
        return (hidden + correlated_normals(self.rho, n, rng)) / np.sqrt(mixing)
