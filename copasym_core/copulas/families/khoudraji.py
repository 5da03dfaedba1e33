"""Khoudraji's device, which gives an exchangeable copula a direction."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np

from copasym_core.arrays import Floats
from copasym_core.copulas.base import Copula, Parameter, Params, one_for_each
from copasym_core.copulas.families.archimedean import Clayton, Gumbel, OneTailed

_FIRST, _SECOND = one_for_each(Parameter("a", (0.0, 1.0), (0.0, 1.0), symbol="a", meaning="Shape"))
# The Lab opens with unequal shapes, which is what gives a direction.
_SHAPES = (
    replace(_FIRST, slider=(0.05, 1.0, 0.5, 0.05)),
    replace(_SECOND, slider=(0.05, 1.0, 1.0, 0.05)),
)


class Khoudraji(Copula):
    """u^(1−a₁) · v^(1−a₂) · C(u^a₁, v^a₂). The smaller its a, the more a series strays."""

    base: ClassVar[type[OneTailed]]
    tail_asymmetric = directional = positive_only = True

    def __init__(self, **params: float) -> None:
        super().__init__(**params)
        self.inner = self.base(theta=self.params["theta"])
        # At zero the series are independent, and a logarithm needs something above it.
        self.shares = max(self.params["a1"], 1e-100), max(self.params["a2"], 1e-100)

    def _logpdf(self, u: Floats, v: Floats) -> Floats:
        a, b = self.shares
        x, y = -a * np.log(u), -b * np.log(v)
        cdf, by_u, by_v, density = self.inner.log_terms(x, y)
        with np.errstate(divide="ignore"):
            weights = np.log([(1 - a) * (1 - b), a * (1 - b), (1 - a) * b, a * b])
        terms = np.stack((cdf + x + y, by_u + y, by_v + x, density)) + weights[:, None]
        largest = terms.max(axis=0)
        return largest + np.log(np.exp(terms - largest).sum(axis=0))

    def _cdf(self, u: Floats, v: Floats) -> Floats:
        a, b = self.shares
        x, y = -np.log(u), -np.log(v)
        return np.exp(self.inner.log_terms(a * x, b * y)[0] - (1 - a) * x - (1 - b) * y)

    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        u, v = (
            np.maximum(shared ** (1 / a), rng.random(n) ** (1 / max(1 - a, 1e-100)))
            for shared, a in zip(self.inner._sample(n, rng), self.shares, strict=True)
        )
        return u, v

    @classmethod
    def nested(cls, fit: Callable[[str, bool], Params]) -> list[Params]:
        return [{**fit(cls.base.family, False), "a1": 1.0, "a2": 1.0}]

    @classmethod
    def starts(cls, tau: float, nested: Sequence[Params]) -> list[Params]:
        tau = min(max(tau, 0.02), 0.9)
        near, far = (1 + tau) / 2, max(1.3 * tau, 0.15) ** 0.8 if tau < 0.7 else 0.93
        shapes = ((0.98, 0.98), (near, 0.98), (0.98, near), (far, far))
        return [
            {"theta": cls.base.theta_for(min(tau * (1 / a + 1 / b - 1), 0.93)), "a1": a, "a2": b}
            for a, b in shapes
        ]


class KhoudrajiGumbel(Khoudraji):
    family, label, base = "khoudraji-gumbel", "Khoudraji-Gumbel", Gumbel
    parameters = (*Gumbel.parameters, *_SHAPES)

    def corner_dependence(self, high_u: bool, high_v: bool) -> float:
        if not (high_u and high_v):
            return 0.0
        (low, high), theta = sorted(self.shares), self.params["theta"]
        return low + high - high * (1 + (low / high) ** theta) ** (1 / theta)


class KhoudrajiClayton(Khoudraji):
    family, label, base = "khoudraji-clayton", "Khoudraji-Clayton", Clayton
    parameters = (*Clayton.parameters, *_SHAPES)

    def corner_dependence(self, high_u: bool, high_v: bool) -> float:
        return self.inner.corner_dependence(high_u, high_v) if self.shares == (1, 1) else 0.0
