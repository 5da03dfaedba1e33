"""The BB7 copula (Joe and Hu 1996)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from copasym_core.arrays import Floats
from copasym_core.copulas.base import Copula, Parameter, Params
from copasym_core.copulas.families.archimedean import GUMBEL_THETA, NEAR_ZERO, log_sum_less_one

# Below e to this power, 1 − (1 − p) has no digits left, and p stands in for −log(1 − p).
_TINY = -40.0
_DELTA = Parameter(
    "delta", (0.0, 1e3), (0.0, 100.0), "log1p", "δ", "Strength in crashes", (0.05, 6.0, 1.5, 0.05)
)


def _log_one_less_exp(x: Floats) -> Floats:
    """log(1 − eˣ) for x < 0."""
    near = x > -0.7
    return np.where(near, np.log(-np.expm1(x)), np.log1p(-np.exp(np.where(near, -1.0, x))))


class BB7(Copula):
    """One parameter for each tail: θ for joint rallies and δ for joint crashes."""

    family, label = "bb7", "BB7"
    parameters = (replace(GUMBEL_THETA, valid=(1.0, 1e3)), _DELTA)
    tail_asymmetric = positive_only = True

    def _shape(self) -> tuple[float, float]:
        return self.params["theta"], max(self.params["delta"], NEAR_ZERO)

    def _parts(self, u: Floats, v: Floats) -> tuple[Floats, Floats, Floats]:
        """log ab, log K and log(1 − K), where a = 1 − (1 − u)^θ and K is Clayton's C(a, b)."""
        theta, delta = self._shape()
        p, q = theta * np.log1p(-u), theta * np.log1p(-v)
        a, b = _log_one_less_exp(p), _log_one_less_exp(q)
        inner = -log_sum_less_one(-delta * a, -delta * b) / delta
        both = np.logaddexp(p, q)
        rest = np.where(both < _TINY, both, _log_one_less_exp(np.minimum(inner, -1e-300)))
        return a + b, inner, rest

    def _logpdf(self, u: Floats, v: Floats) -> Floats:
        theta, delta = self._shape()
        product, inner, rest = self._parts(u, v)
        bracket = math.log(theta * (1 + delta)) + rest
        if theta > 1:
            bracket = np.logaddexp(bracket, math.log(theta - 1) + inner)
        edges = (theta - 1) * (np.log1p(-u) + np.log1p(-v)) - (1 + delta) * product
        return edges + (1 + 2 * delta) * inner + (1 / theta - 2) * rest + bracket

    def _cdf(self, u: Floats, v: Floats) -> Floats:
        return -np.expm1(self._parts(u, v)[2] / self.params["theta"])

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        # The frailty is a Gamma(N/δ) with N from Sibuya's law, a geometric with a Beta chance.
        # Everything is in logarithms, because N has no mean and the Gamma can underflow.
        theta, delta = self._shape()
        log_count = np.zeros(n)
        if theta > 1:
            hit, miss = (_log_gamma(np.full(n, s), rng) for s in (1 / theta, 1 - 1 / theta))
            odds = hit - miss
            rate = np.where(odds < _TINY, odds, np.log(np.logaddexp(0, np.maximum(odds, _TINY))))
            wait = np.log(rng.standard_exponential(n)) - rate
            log_count = np.where(wait > 40, wait, np.log1p(np.floor(np.exp(np.minimum(wait, 40)))))
        log_shape = log_count - math.log(delta)
        frailty = _log_gamma(np.exp(np.minimum(log_shape, 40)), rng) + np.maximum(log_shape - 40, 0)
        s = np.log(rng.standard_exponential((2, n))) - frailty
        rest = _log_one_less_exp(-np.logaddexp(0, np.maximum(s, 2 * _TINY)) / delta)
        u, v = -np.expm1(np.where(s < 2 * _TINY, s - math.log(delta), rest) / theta)
        return u, v

    def corner_dependence(self, high_u: bool, high_v: bool) -> float:
        theta, delta = self._shape()
        if high_u != high_v:
            return 0.0
        return 2 - 2 ** (1 / theta) if high_u else 2 ** (-1 / delta)

    @classmethod
    def nested(cls, fit: Callable[[str, bool], Params]) -> list[Params]:
        return [{"theta": 1.0, "delta": fit("clayton", False)["theta"]}]

    @classmethod
    def starts(cls, tau: float, nested: Sequence[Params]) -> list[Params]:
        odds = min(max(tau, 0.02), 0.9) / (1 - min(max(tau, 0.02), 0.9))
        return [{"theta": 1 + odds, "delta": odds}]


def _log_gamma(shape: Floats, rng: np.random.Generator) -> Floats:
    return np.log(rng.standard_gamma(shape + 1)) - rng.standard_exponential(len(shape)) / shape
