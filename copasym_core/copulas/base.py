"""What every copula family offers, and what follows from its distribution function alone."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from copasym_core.arrays import Floats
from copasym_core.errors import CopasymError
from copasym_core.inference.resampling import Seed, generator
from copasym_core.ranks.alignment import aligned
from copasym_core.ranks.corners import check_thresholds, log_ratio
from copasym_data.labels import as_floats
from copasym_data.scalars import as_number

# Densities are taken no closer to an edge than this, where 1 − u still has four digits.
EDGE = 1e-12
_SERIES = ("first series", "second series")

Params = Mapping[str, float]
Scale = Literal["linear", "log1p", "atanh", "inverse"]

# To the optimiser's coordinate, back from it, and the slope of the way back.
_SCALES: dict[Scale, tuple[Callable[[float], float], ...]] = {
    "linear": (float, float, lambda z: 1.0),
    "log1p": (math.log1p, math.expm1, math.exp),
    "atanh": (math.atanh, math.tanh, lambda z: 1 - math.tanh(z) ** 2),
    "inverse": (lambda nu: 1 / nu, lambda z: 1 / z, lambda z: z**-2),
}


@dataclass(frozen=True)
class Parameter:
    """One parameter of a family: its limits, and how tables and the Lab show it.

    Attributes
    ----------
    name, symbol, meaning : str
        As in "rho", "ρ" and "Correlation". The name stands in for the other two.
    valid, search, scale : (float, float), (float, float), str
        What `copula` accepts, where a fit looks, and the coordinate in which it moves.
    slider : (float, float, float, float), optional
        The Lab's lowest, highest and first value, and its step. By default, from `search`.
    digits, infinite_from : int, float
        The decimals to show, and the size from which an estimate is shown as ∞.
    """

    name: str
    valid: tuple[float, float]
    search: tuple[float, float]
    scale: Scale = "linear"
    symbol: str = ""
    meaning: str = ""
    slider: tuple[float, float, float, float] | None = None
    digits: int = 2
    infinite_from: float = math.inf

    @property
    def short_label(self) -> str:
        return self.symbol or self.name

    @property
    def label(self) -> str:
        if self.meaning and self.symbol:
            return f"{self.meaning} ({self.symbol})"
        return self.meaning or self.short_label

    def to_free(self, value: float) -> float:
        there, _, _ = _SCALES[self.scale]
        return there(value)

    def from_free(self, z: float) -> float:
        _, back, _ = _SCALES[self.scale]
        return min(max(back(float(z)), self.valid[0]), self.valid[1])

    def slope(self, z: float) -> float:
        _, _, slope = _SCALES[self.scale]
        return slope(z)


def one_for_each(parameter: Parameter, owners: Sequence[str] = _SERIES) -> tuple[Parameter, ...]:
    """Two numbered copies of a parameter, such as δ₁ and δ₂."""
    return tuple(
        replace(
            parameter,
            name=parameter.name + number,
            symbol=parameter.symbol + subscript,
            meaning=f"{parameter.meaning} of the {owner}",
        )
        for number, subscript, owner in zip("12", "₁₂", owners, strict=True)
    )


@dataclass(frozen=True)
class TailDependence:
    """The chance, in the limit, that one series is extreme given that the other is.

    Attributes
    ----------
    lower, upper : float
        For joint crashes, and for joint rallies.
    """

    lower: float
    upper: float


class Copula(ABC):
    """The dependence of two series, as a law on the unit square. Make one with `copula`.

    Attributes
    ----------
    family, label : str
        Its name in code, and for people.
    params : dict
        The parameters' values, with "rotation" where that is not 0.
    """

    family: ClassVar[str]
    label: ClassVar[str]
    parameters: ClassVar[tuple[Parameter, ...]]
    # Whether the unrotated family can tell crashes from rallies, and can have a direction.
    tail_asymmetric: ClassVar[bool] = False
    directional: ClassVar[bool] = False
    # Families that describe only positive dependence are rotated to fit negative dependence.
    positive_only: ClassVar[bool] = False

    def __init__(self, **params: float) -> None:
        names = [parameter.name for parameter in self.parameters]
        if set(params) != set(names):
            raise CopasymError(f"The {self.family} copula takes {', '.join(names)}.")
        self.params: dict[str, float] = {name: as_number(params[name], name) for name in names}
        for parameter in self.parameters:
            low, high = parameter.valid
            if not low <= params[parameter.name] <= high:
                raise CopasymError(
                    f"{parameter.name} is {params[parameter.name]}, and the {self.family} copula "
                    f"needs it from {low:.8g} to {high:.8g}."
                )

    def __repr__(self) -> str:
        arguments = "".join(f", {name}={value:.6g}" for name, value in self.params.items())
        return f"copula({self.family!r}{arguments})"

    @abstractmethod
    def _logpdf(self, u: Floats, v: Floats) -> Floats:
        """For flat arrays strictly inside the unit square."""

    @abstractmethod
    def _cdf(self, u: Floats, v: Floats) -> Floats:
        """For flat arrays strictly inside the unit square."""

    @abstractmethod
    def _sample(self, n: int, rng: np.random.Generator) -> tuple[Floats, Floats]: ...

    def corner_dependence(self, high_u: bool, high_v: bool) -> float:
        """The tail dependence coefficient in one corner of the unit square."""
        return 0.0

    def logpdf(self, u: ArrayLike, v: ArrayLike) -> Any:
        """The log of `pdf`."""
        a, b = _check_points(u, v)
        return self._logpdf(_inside(a), _inside(b)).reshape(a.shape)[()]

    def pdf(self, u: ArrayLike, v: ArrayLike) -> Any:
        """The density at u and v from 0 to 1, which broadcast together."""
        return np.exp(self.logpdf(u, v))

    def cdf(self, u: ArrayLike, v: ArrayLike) -> Any:
        """C(u, v): the chance that the first series is below u and the second below v."""
        a, b = _check_points(u, v)
        values = self._cdf(_inside(a), _inside(b)).reshape(a.shape)
        # Every copula lies between these bounds, which also make the edges exact.
        return np.minimum(np.maximum(values, np.maximum(a + b - 1, 0)), np.minimum(a, b))[()]

    def sample(self, n: int, *, rng: Seed = None) -> Floats:
        """An array of n rows and two uniform columns. An omitted `rng` means a fixed seed."""
        if not isinstance(n, int | np.integer) or n < 0:
            raise CopasymError(f"The sample size is {n}. Use a whole number such as 1000.")
        return np.clip(np.column_stack(self._sample(n, generator(rng))), 1e-16, 1 - 1e-16)

    def tail_dependence(self) -> TailDependence:
        """The chance that one series is extreme given that the other is, in the limit."""
        return TailDependence(
            self.corner_dependence(False, False), self.corner_dependence(True, True)
        )

    def kendall_tau(self) -> float:
        """Kendall's τ, from the mass in cells that narrow towards the edges."""
        edges = np.sin(np.linspace(0, np.pi / 2, 301)) ** 2
        return self._box(edges)[0]

    def alpha(self, u: ArrayLike) -> Floats:
        """α(u): the log of joint rallies over joint crashes."""
        points = check_thresholds(u)
        if not self.can_express()[0]:
            return np.zeros(len(points))
        rallies = np.maximum(2 * points - 1 + self.cdf(1 - points, 1 - points), 0)
        return log_ratio(self.cdf(points, points), rallies)

    def difference(self, grid: ArrayLike) -> Floats:
        """`[i, j]` is D(grid[i], grid[j]) = C(grid[i], grid[j]) − C(grid[j], grid[i])."""
        grid = np.atleast_1d(_check_points(grid, 0)[0])
        if not self.can_express()[1]:
            return np.zeros((len(grid), len(grid)))
        values = self.cdf(grid[:, None], grid[None, :])
        return values - values.T

    def coskewness(self) -> float:
        """(256/27)·E[(V − U)³], which is (256/9)·∬ (u − v)·D(u, v) du dv."""
        nodes, weights = np.polynomial.legendre.leggauss(96)
        grid = (nodes + 1) / 2
        return float(
            64 / 9 * weights @ (np.subtract.outer(grid, grid) * self.difference(grid)) @ weights
        )

    def lower_exceedance(self, q: float) -> tuple[float, float]:
        """Kendall's τ and the correlation of (U, V), given that both are below q."""
        return self._box(q * np.linspace(0, 1, 61) ** 1.5)

    def _box(self, edges: Floats) -> tuple[float, float]:
        """τ and correlation inside a square, with the mass of each cell spread evenly."""
        below = self.cdf(edges[:, None], edges[None, :])
        if below[-1, -1] < 1e-9:
            return math.nan, math.nan
        below = below / below[-1, -1]
        mass = np.diff(np.diff(below, axis=0), axis=1)
        # τ = 4·E C(U, V) − 1, and the mean of C over a cell is that of its four corners.
        corners = below[1:, 1:] + below[:-1, 1:] + below[1:, :-1] + below[:-1, :-1]
        tau = np.sum(mass * corners) - 1
        middles, variance_within = (edges[1:] + edges[:-1]) / 2, np.diff(edges) ** 2 / 12
        u_mass, v_mass = mass.sum(axis=1), mass.sum(axis=0)
        u, v = middles - u_mass @ middles, middles - v_mass @ middles
        variances = u_mass @ (u * u + variance_within), v_mass @ (v * v + variance_within)
        return float(tau), float(u @ mass @ v / math.sqrt(math.prod(variances)))

    @property
    def short_label(self) -> str:
        """The label without its bracket, for a legend."""
        return self.label.partition(" (")[0]

    def can_express(self) -> tuple[bool, bool]:
        """Tail asymmetry, and direction."""
        return self.tail_asymmetric, self.directional

    # What a fit needs to know.

    @classmethod
    def rotations(cls, negative: bool) -> tuple[int, ...]:
        """The rotations worth fitting, to a pair with negative dependence or with positive."""
        turns = (270, 90) if negative else (0, 180)
        if cls.tail_asymmetric:
            return turns
        return turns[:1] if cls.positive_only else (0,)

    @classmethod
    @abstractmethod
    def starts(cls, tau: float, nested: Sequence[Params]) -> list[Params]:
        """Starting values, given Kendall's τ and the estimates from `nested`."""

    @classmethod
    def nested(cls, fit: Callable[[str, bool], Params]) -> list[Params]:
        """The best member of each family that this one contains, in this one's parameters.

        `fit(family, reflected)` estimates another family on the data, or on their reflection.
        """
        return []

    @classmethod
    def to_free(cls, params: Params) -> Floats:
        """The optimiser's coordinates, in which the limits are a box."""
        return np.array([p.to_free(params[p.name]) for p in cls.parameters])

    @classmethod
    def from_free(cls, free: Floats) -> dict[str, float]:
        return {p.name: p.from_free(z) for p, z in zip(cls.parameters, free, strict=True)}

    @classmethod
    def log_jacobian(cls, free: Floats) -> float:
        return sum(math.log(p.slope(z)) for p, z in zip(cls.parameters, free, strict=True))

    @classmethod
    def free_bounds(cls) -> Floats:
        return np.array([sorted(map(p.to_free, p.search)) for p in cls.parameters])

    @classmethod
    def likelihood(cls, u: Floats, v: Floats) -> Callable[[Floats], Floats]:
        """Each row's log-density as a function of the free coordinates."""
        return lambda free: cls(**cls.from_free(free))._logpdf(u, v)


def _check_points(u: ArrayLike, v: ArrayLike) -> Sequence[Floats]:
    if isinstance(u, pd.Series) and (matched := dict(aligned([("u", u), ("v", v)]))["v"]) is not v:
        # The result is an array, so it has to keep the order of u.
        v = matched.reindex(u.index)
    arrays = as_floats(u, "u"), as_floats(v, "v")
    try:
        points = np.broadcast_arrays(*arrays)
    except ValueError:
        shapes = " and ".join(str(array.shape) for array in arrays)
        raise CopasymError(f"u and v have shapes {shapes}. Pass the same shape.") from None
    if not all(np.all((values >= 0) & (values <= 1)) for values in points):
        raise CopasymError("A copula takes u and v from 0 to 1. Pass ranks over n + 1.")
    return points


def _inside(u: Floats) -> Floats:
    return np.clip(u, EDGE, 1 - EDGE).ravel()
