"""Mixtures of a copula with its own reflection (Manner 2010, equations 2.19 and 2.20)."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import ClassVar

import numpy as np

from copasym_core.arrays import Floats
from copasym_core.copulas.base import Copula, Parameter, Params, one_for_each
from copasym_core.copulas.families.archimedean import Clayton, Gumbel, OneTailed
from copasym_core.copulas.rotation import rotate

_WEIGHT = Parameter(
    "weight",
    (0.0, 1.0),
    (0.0, 1.0),
    meaning="Share of the first part",
    slider=(0.0, 1.0, 0.3, 0.05),
)
_PARTS = ("first part", "reflected part")


class Mixture(Copula):
    """`weight` of the base copula with θ₁, and the rest of its reflection with θ₂.

    Crashes mirror rallies where the weight is ½ and θ₁ = θ₂.
    """

    base: ClassVar[type[OneTailed]]
    tail_asymmetric = positive_only = True

    def __init__(self, **params: float) -> None:
        super().__init__(**params)
        self.weight = self.params["weight"]
        self.first = self.base(theta=self.params["theta1"])
        self.reflected = self.base(theta=self.params["theta2"])
        self.second = rotate(self.reflected, 180)

    def _logpdf(self, u: Floats, v: Floats) -> Floats:
        return _log_mixture(self.weight, self.first._logpdf(u, v), self.second._logpdf(u, v))

    def _cdf(self, u: Floats, v: Floats) -> Floats:
        return self.weight * self.first._cdf(u, v) + (1 - self.weight) * self.second._cdf(u, v)

    def conditional(self, u: Floats, v: Floats) -> Floats:
        """P(U ≤ u | V = v): the Rosenblatt transform."""
        first = np.exp(self.first.log_terms(-np.log(u), -np.log(v))[2])
        second = -np.expm1(self.reflected.log_terms(-np.log1p(-u), -np.log1p(-v))[2])
        return self.weight * first + (1 - self.weight) * second

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        chosen = rng.random(n) < self.weight
        u, v = np.where(chosen, self.first._sample(n, rng), self.second._sample(n, rng))
        return u, v

    def corner_dependence(self, high_u: bool, high_v: bool) -> float:
        first, second = (c.corner_dependence(high_u, high_v) for c in (self.first, self.second))
        return self.weight * first + (1 - self.weight) * second

    @classmethod
    def rotations(cls, negative: bool) -> tuple[int, ...]:
        # A mixture already holds its own reflection.
        return super().rotations(negative)[:1]

    @classmethod
    def nested(cls, fit: Callable[[str, bool], Params]) -> list[Params]:
        thetas = {f"theta{k + 1}": fit(cls.base.family, bool(k))["theta"] for k in range(2)}
        return [{"weight": 1.0, **thetas}, {"weight": 0.0, **thetas}]

    @classmethod
    def starts(cls, tau: float, nested: Sequence[Params]) -> list[Params]:
        tau = min(max(tau, 0.04), 0.9)
        weak, even, strong = (cls.base.theta_for(t) for t in (tau / 2, tau, (1 + tau) / 2))
        shapes = [(0.5, even, even), (0.15, strong, even), (0.85, even, strong)]
        shapes += [(0.2, weak, even), (0.8, even, weak)]
        return [{"weight": w, "theta1": a, "theta2": b} for w, a, b in shapes]

    @classmethod
    def likelihood(cls, u: Floats, v: Floats) -> Callable[[Floats], Floats]:
        sides = -np.log((u, v)), -np.log1p((-u, -v))

        # Most steps of an optimiser leave one part or both as they were.
        @lru_cache(4)
        def part(side: int, theta: float) -> Floats:
            return cls.base(theta=theta).log_terms(*sides[side])[3]

        def rows(free: Floats) -> Floats:
            weight, first, second = cls.from_free(free).values()
            return _log_mixture(weight, part(0, first), part(1, second))

        return rows


def _log_mixture(weight: float, first: Floats, second: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.logaddexp(np.log(weight) + first, np.log1p(-weight) + second)


class GumbelMixture(Mixture):
    family, label, base = "gumbel-mixture", "Gumbel mixture", Gumbel
    parameters = (_WEIGHT, *one_for_each(*Gumbel.parameters, _PARTS))


class ClaytonMixture(Mixture):
    family, label, base = "clayton-mixture", "Clayton mixture", Clayton
    parameters = (_WEIGHT, *one_for_each(*Clayton.parameters, _PARTS))
