"""Maximum pseudo-likelihood: a copula fitted to ranks."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from copasym_core.arrays import Floats
from copasym_core.copulas.base import Copula, Params
from copasym_core.copulas.families import copula, family_class
from copasym_core.copulas.multistart import find_modes
from copasym_core.copulas.rotation import FLIPS, check_rotation
from copasym_core.copulas.sandwich import Rows, hessian, inner_steps, rank_adjusted_scores, scores
from copasym_core.inference.results import Result
from copasym_core.kernels.blas import one_blas_thread
from copasym_core.ranks.concordance import kendall_tau
from copasym_core.ranks.ranking import Column, Ranks, ordered_pair

# An estimate this close to a limit, in the optimiser's coordinates, is on it.
_ON_BOUND = 1e-4
# A fit has converged when a Newton step could add no more than this to the log-likelihood.
_GAIN = 0.01
# With less curvature than this along some axis, the likelihood is flat.
_FLAT = 1e-2


@dataclass(frozen=True, repr=False)
class FitResult(Result):
    """One family fitted to a pair. `copula` is the fitted model.

    Attributes
    ----------
    family, params : str, dict
        As `copula` takes them, with "rotation" where that is not 0.
    stderr : dict
        Allowing for the ranking. NaN on a limit, and for all where the likelihood is flat.
    loglik, aic, bic, n : float, float, float, int
        The pseudo-log-likelihood, the two criteria (lower is better) and the rows.
    converged : bool
        Whether a further step could add less than 0.01 to `loglik`.
    at_boundary : tuple of str
        The parameters that ended on a limit of the search.
    """

    family: str
    params: dict[str, float]
    stderr: dict[str, float]
    loglik: float
    aic: float
    bic: float
    converged: bool
    at_boundary: tuple[str, ...]
    n: int

    @cached_property
    def copula(self) -> Copula:
        return copula(self.family, **self.params)

    @property
    def rotation(self) -> int:
        return int(self.params.get("rotation", 0))


@dataclass(frozen=True, eq=False)
class Maximum:
    params: Params
    loglik: float
    # Where each start ended, best first, in the optimiser's coordinates.
    modes: list[Floats]


def fit_copula(x: Column, y: Column, family: str, *, rotation: int | None = None) -> FitResult:
    """Fit one family by maximum pseudo-likelihood.

    Parameters
    ----------
    x, y : array_like
        Paired observations, which are ranked inside. pandas Series are matched by label.
    family : str
        A key of `FAMILIES`.
    rotation : {0, 90, 180, 270}, optional
        By default 0, but where τ is negative a family of positive dependence takes the better
        of its rotations by 90 and 270 degrees.

    Returns
    -------
    FitResult
        The estimates, their standard errors and the criteria. Its `copula` is the fitted model.

    References
    ----------
    Genest, Ghoudi and Rivest (1995), Biometrika.

    Examples
    --------
    >>> import copasym_core as cs
    >>> x, y = cs.copula("gumbel", theta=2).sample(5000).T
    >>> round(cs.fit_copula(x, y, "gumbel").params["theta"], 1)
    2.0
    """
    return Fitter(x, y).fit(family, rotation)


class Fitter:
    """Fits families to one sample, and reuses each family's maximum in those that contain it."""

    def __init__(self, x: Column, y: Column) -> None:
        self.ranks = ordered_pair(x, y)
        self.tau = kendall_tau(*self.ranks)
        self._maxima: dict[tuple[str, int], Maximum] = {}

    def rotated(self, rotation: int) -> list[Ranks]:
        return [-r if flip else r for r, flip in zip(self.ranks, FLIPS[rotation], strict=True)]

    def rows(self, family: str, rotation: int = 0) -> Rows:
        return family_class(family).likelihood(*(r.uniform for r in self.rotated(rotation)))

    @one_blas_thread()
    def fit(self, family: str, rotation: int | None = None) -> FitResult:
        cls = family_class(family)
        if rotation is None:
            turns = (90, 270) if cls.positive_only and self.tau < 0 else (0,)
            rotation = max(turns, key=lambda turn: self.maximum(family, turn).loglik)
        rotation = check_rotation(rotation)
        best = self.maximum(family, rotation)
        point, bounds = cls.to_free(best.params), cls.free_bounds()
        inside = np.minimum(point - bounds[:, 0], bounds[:, 1] - point) > _ON_BOUND
        stderr, gain = self._uncertainty(cls, rotation, point, inside)
        names = [parameter.name for parameter in cls.parameters]
        n, k = len(self.ranks[0]), len(names)
        return FitResult(
            family=family,
            params={**best.params, **({"rotation": rotation} if rotation else {})},
            stderr=dict(zip(names, stderr.tolist(), strict=True)),
            loglik=best.loglik,
            aic=2 * k - 2 * best.loglik,
            bic=k * math.log(n) - 2 * best.loglik,
            converged=bool(gain < _GAIN),
            at_boundary=tuple(name for name, free in zip(names, inside, strict=True) if not free),
            n=n,
        )

    @one_blas_thread()
    def maximum(self, family: str, rotation: int = 0) -> Maximum:
        if (family, rotation) not in self._maxima:
            self._maxima[family, rotation] = self._maximise(family_class(family), rotation)
        return self._maxima[family, rotation]

    def _maximise(self, cls: type[Copula], rotation: int) -> Maximum:
        u, v = (ranks.uniform for ranks in self.rotated(rotation))
        nested = cls.nested(
            lambda other, reflected: self.maximum(other, (rotation + 180 * reflected) % 360).params
        )

        def loglik(params: Params) -> float:
            return float(cls(**params).logpdf(u, v).sum())

        contained = [(loglik(params), params) for params in nested]
        starts = cls.starts(-self.tau if rotation in (90, 270) else self.tau, nested)
        modes = find_modes(
            cls.likelihood(u, v),
            [cls.to_free(start) for start in starts],
            cls.free_bounds(),
            floor=max((height for height, _ in contained), default=0.0),
        )
        found = cls.from_free(modes[0])
        # A family never does worse than one that it contains.
        height, params = max([(loglik(found), found), *contained], key=lambda pair: pair[0])
        return Maximum(params, height, modes)

    def _uncertainty(
        self, cls: type[Copula], rotation: int, point: Floats, inside: np.ndarray
    ) -> tuple[Floats, float]:
        """Standard errors, and what a further step could gain, with the limits held."""
        stderr = np.full(len(point), np.nan)
        if not inside.any():
            return stderr, 0.0
        rows = self.rows(cls.family, rotation)
        steps = inner_steps(point, cls.free_bounds())[inside]
        curvature = -hessian(lambda z: rows(z).sum(), point, steps)
        eigenvalues, axes = np.linalg.eigh(curvature)
        slopes = axes.T @ scores(rows, point, steps).sum(axis=1)
        gain = float(np.sum(slopes**2 / np.maximum(np.abs(eigenvalues), _FLAT)) / 2)
        if eigenvalues.min() > _FLAT:
            adjusted = rank_adjusted_scores(cls.likelihood, self.rotated(rotation), point, steps)
            # From the optimiser's coordinates to the parameters that are reported.
            jacobian = scores(lambda z: np.array([*cls.from_free(z).values()]), point, steps / 100)
            influence = jacobian.T @ np.linalg.solve(curvature, adjusted)
            stderr[inside] = (influence.std(axis=1) * math.sqrt(influence.shape[1]))[inside]
        return stderr, gain
