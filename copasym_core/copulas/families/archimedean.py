"""The one-parameter Archimedean copulas."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy import integrate

from copasym_core.arrays import Floats
from copasym_core.copulas.base import Copula, Parameter, Params

# θ = 0 is independence as a limit, where the formulas divide by zero.
NEAR_ZERO = 1e-10
_THETA = partial(Parameter, "theta", symbol="θ", meaning="Strength")
# Kendall's τ is 0.98 where the search ends, beyond any pair that is not one series twice.
CLAYTON_THETA = _THETA((0.0, 1e4), (0.0, 100.0), "log1p", slider=(0.05, 10.0, 2.0, 0.05))
GUMBEL_THETA = _THETA((1.0, 1e4), (1.0, 50.0), "log1p", slider=(1.0, 8.0, 2.0, 0.05))


def log_sum_less_one(a: Floats, b: Floats) -> Floats:
    """log(eᵃ + eᵇ − 1) for a, b ≥ 0, exact both near zero and where eᵃ overflows."""
    high, low = np.maximum(a, b), np.minimum(a, b)
    return high + np.log1p(np.exp(low - high) * -np.expm1(-low))


class OneTailed(Copula):
    """Clayton and Gumbel, which the mixtures and Khoudraji's device build on."""

    tail_asymmetric = positive_only = True

    @abstractmethod
    def log_terms(self, x: Floats, y: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """log C, log ∂C/∂u, log ∂C/∂v and log density, at x = −log u and y = −log v."""

    @staticmethod
    @abstractmethod
    def theta_for(tau: float) -> float: ...

    def _logpdf(self, u: Floats, v: Floats) -> Floats:
        return self.log_terms(-np.log(u), -np.log(v))[3]

    def _cdf(self, u: Floats, v: Floats) -> Floats:
        return np.exp(self.log_terms(-np.log(u), -np.log(v))[0])

    @classmethod
    def starts(cls, tau: float, nested: Sequence[Params]) -> list[Params]:
        return [{"theta": cls.theta_for(min(max(tau, 0.02), 0.95))}]


class Clayton(OneTailed):
    """Extreme crashes come together and extreme rallies do not: (u^−θ + v^−θ − 1)^(−1/θ)."""

    family, label = "clayton", "Clayton"
    parameters = (CLAYTON_THETA,)

    def log_terms(self, x: Floats, y: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        theta = max(self.params["theta"], NEAR_ZERO)
        total = log_sum_less_one(theta * x, theta * y)
        cdf = -total / theta
        density = math.log1p(theta) + (1 + theta) * (x + y) + cdf - 2 * total
        return cdf, (1 + theta) * (x + cdf), (1 + theta) * (y + cdf), density

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        theta = max(self.params["theta"], NEAR_ZERO)
        x, w = rng.standard_exponential((2, n))
        inner = theta * x + np.log(np.expm1(w * theta / (1 + theta)))
        return np.exp(-x), np.exp(-np.logaddexp(0, inner) / theta)

    def corner_dependence(self, high_u: bool, high_v: bool) -> float:
        return 0.0 if high_u or high_v else 2 ** (-1 / max(self.params["theta"], NEAR_ZERO))

    def kendall_tau(self) -> float:
        return self.params["theta"] / (self.params["theta"] + 2)

    @staticmethod
    def theta_for(tau: float) -> float:
        return 2 * tau / (1 - tau)


class Gumbel(OneTailed):
    """Extreme rallies come together and extreme crashes do not: exp(−(x^θ + y^θ)^(1/θ))."""

    family, label = "gumbel", "Gumbel"
    parameters = (GUMBEL_THETA,)

    def log_terms(self, x: Floats, y: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        theta = self.params["theta"]
        log_x, log_y = np.log(x), np.log(y)
        log_norm = np.logaddexp(theta * log_x, theta * log_y) / theta
        norm = np.exp(log_norm)
        by_u = x - norm + (theta - 1) * (log_x - log_norm)
        by_v = y - norm + (theta - 1) * (log_y - log_norm)
        return -norm, by_u, by_v, by_u + by_v + norm + np.log1p((theta - 1) / norm)

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        # The norm is a mixture of Gamma(1) and Gamma(2), and splits uniformly (Genest-Rivest).
        theta = self.params["theta"]
        norm = rng.standard_gamma(1 + (rng.random(n) < 1 / theta))
        share = rng.random(n)
        return np.exp(-norm * share ** (1 / theta)), np.exp(-norm * (1 - share) ** (1 / theta))

    def corner_dependence(self, high_u: bool, high_v: bool) -> float:
        return 2 - 2 ** (1 / self.params["theta"]) if high_u and high_v else 0.0

    def kendall_tau(self) -> float:
        return 1 - 1 / self.params["theta"]

    @staticmethod
    def theta_for(tau: float) -> float:
        return 1 / (1 - tau)


class Frank(Copula):
    """Symmetric, with its dependence in the middle and little in either tail."""

    family, label = "frank", "Frank"
    parameters = (_THETA((-1e4, 1e4), (-200.0, 200.0), slider=(-15.0, 15.0, 5.0, 0.5)),)

    @property
    def _strength(self) -> float:
        return max(abs(self.params["theta"]), NEAR_ZERO)

    def _log_denominator(self, u: Floats, v: Floats) -> Floats:
        """log[(1 − e^−θ) − (1 − e^−θu)(1 − e^−θv)] for θ > 0, as a sum of two positive terms."""
        theta = self._strength
        first = -theta * u + np.log(-np.expm1(-theta * v))
        return np.logaddexp(first, -theta * v + np.log(-np.expm1(-theta * (1 - v))))

    def _logpdf(self, u: Floats, v: Floats) -> Floats:
        theta = self._strength
        v = v if self.params["theta"] >= 0 else 1 - v
        scale = math.log(theta * -math.expm1(-theta))
        return scale - theta * (u + v) - 2 * self._log_denominator(u, v)

    def _cdf(self, u: Floats, v: Floats) -> Floats:
        theta = self.params["theta"] or NEAR_ZERO
        if abs(theta) < 5:
            return (
                -np.log1p(np.expm1(-theta * u) * np.expm1(-theta * v) / math.expm1(-theta)) / theta
            )
        scale = math.log(-math.expm1(-abs(theta)))
        inner = (scale - self._log_denominator(u, v if theta > 0 else 1 - v)) / abs(theta)
        return inner if theta > 0 else u - inner

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        theta = max(self._strength, 1e-7)
        u, w = rng.random((2, n))
        odds = np.log1p(-w) - np.log(w) - theta * u
        v = (np.logaddexp(odds, 0) - np.logaddexp(odds, -theta)) / theta
        return u, v if self.params["theta"] >= 0 else 1 - v

    def kendall_tau(self) -> float:
        theta = self._strength
        if theta < 1e-3:
            return self.params["theta"] / 9
        debye = integrate.quad(lambda t: t / math.expm1(t), 0, min(theta, 60))[0] / theta
        return math.copysign(1 - 4 * (1 - debye) / theta, self.params["theta"])

    @classmethod
    def starts(cls, tau: float, nested: Sequence[Params]) -> list[Params]:
        return [{"theta": 8 * tau / (1.02 - abs(tau)) ** 0.5}]


class AliMikhailHaq(Copula):
    """Weak dependence only, τ from −0.18 to 1/3, leaning to crashes: uv / (1 − θ(1 − u)(1 − v))."""

    family, label = "amh", "Ali-Mikhail-Haq"
    parameters = (_THETA((-1.0, 1.0), (-1.0, 1.0), slider=(-1.0, 1.0, 0.8, 0.05)),)
    tail_asymmetric = True

    def _denominator(self, u: Floats, v: Floats) -> Floats:
        theta = self.params["theta"]
        return 1 - theta + theta * (u + v - u * v)

    def _logpdf(self, u: Floats, v: Floats) -> Floats:
        theta, below = self.params["theta"], self._denominator(u, v)
        if theta >= 0:
            above = (1 - theta) * below + 2 * theta * u * v
        else:
            above = (1 + theta) * (1 + theta * (1 - u) * (1 - v)) - 2 * theta * (2 - u - v)
        return np.log(above) - 3 * np.log(below)

    def _cdf(self, u: Floats, v: Floats) -> Floats:
        return u * v / self._denominator(u, v)

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        # ∂C/∂u = w is a quadratic in v.
        theta = self.params["theta"]
        u, w = rng.random((2, n))
        k = theta * (1 - u)
        a, b, c = theta - w * k * k, 1 - theta - 2 * w * k * (1 - k), w * (1 - k) ** 2
        return u, 2 * c / (b + np.sqrt(b * b + 4 * a * c))

    def corner_dependence(self, high_u: bool, high_v: bool) -> float:
        return 0.5 if self.params["theta"] == 1 and not (high_u or high_v) else 0.0

    def kendall_tau(self) -> float:
        theta = self.params["theta"]
        if abs(theta) < 1e-4:
            return 2 * theta / 9
        tail = (1 - theta) ** 2 * math.log1p(-theta) if theta < 1 else 0.0
        return 1 - 2 * (theta + tail) / (3 * theta**2)

    @classmethod
    def starts(cls, tau: float, nested: Sequence[Params]) -> list[Params]:
        return [{"theta": min(max(3.5 * tau, -0.9), 0.9)}]
