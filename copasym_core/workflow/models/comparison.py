"""Every family fitted to one pair, with the measures that rank them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from copasym_core.arrays import Floats
from copasym_core.copulas.base import Copula, TailDependence
from copasym_core.copulas.families import FAMILIES, family_class
from copasym_core.copulas.fitting import FitResult, Fitter
from copasym_core.copulas.rotation import rotate
from copasym_core.errors import CopasymError
from copasym_core.inference.results import Result
from copasym_core.kernels.blas import one_blas_thread
from copasym_core.ranks.corners import tail_counts
from copasym_core.ranks.empirical import empirical_copula
from copasym_core.ranks.ranking import Column, Ranks, rank_pair
from copasym_core.tails.exceedance import ang_chen_distance, exceedance_curves

_KS_GRID = np.arange(1, 100) / 100
_H_LEVELS = (0.5, 0.6, 0.7, 0.8, 0.9)


@dataclass(frozen=True, eq=False, repr=False)
class ModelRow(Result):
    """One line of the table of models. `key` names it, as in "gumbel-180".

    Attributes
    ----------
    fit : FitResult
    oriented, tails : Copula, TailDependence
        The fitted copula and its tail dependence, of (x, −y) for a reversed pair.
    ks_distance, ang_chen : float
        Its largest gap to the empirical copula, and its typical gap in tail correlations.
    """

    _shown = ("key", "fit", "oriented", "ks_distance", "ang_chen", "tails")

    fit: FitResult
    oriented: Copula
    ks_distance: float
    ang_chen: float
    tails: TailDependence

    @property
    def key(self) -> str:
        return f"{self.fit.family}-{self.fit.rotation}" if self.fit.rotation else self.fit.family

    @property
    def asymmetric(self) -> bool:
        return any(self.fit.copula.can_express())


def candidates(negative: bool, families: Sequence[str] | None = None) -> list[tuple[str, int]]:
    """Each family, with each of its rotations that is worth fitting."""
    names = FAMILIES if families is None else [families] if isinstance(families, str) else families
    classes = dict.fromkeys(map(family_class, names))
    return [(cls.family, rotation) for cls in classes for rotation in cls.rotations(negative)]


def compare_models(
    x: Column, y: Column, *, flipped: bool = False, families: Sequence[str] | None = None
) -> Iterator[ModelRow]:
    """Fit families in each rotation worth fitting, and give a row as each fit finishes.

    Parameters
    ----------
    x, y : array_like
        Paired observations, which are ranked inside. pandas Series are matched by label.
    flipped : bool
        Whether to take the tail measures on (x, −y). The fits are of (x, y) either way.
    families : sequence of str, optional
        Keys of `FAMILIES`. By default, all.

    Returns
    -------
    iterator of ModelRow
        In the order of fitting. The lowest AIC alone is no evidence of asymmetry: see `Modelling`.

    References
    ----------
    Huang and Shemyakin (2020), Model Assisted Statistics and Applications. Ang and Chen (2002),
    Journal of Financial Economics, for the gap in tail correlations.

    Examples
    --------
    >>> import copasym_core as cs
    >>> x, y = cs.copula("gumbel", theta=2, rotation=180).sample(1000).T
    >>> rows = cs.compare_models(x, y, families=["gaussian", "gumbel"])
    >>> min(rows, key=lambda row: row.fit.aic).key
    'gumbel-180'
    """
    if flipped not in (True, False):
        raise CopasymError(f"flipped is {flipped!r}. Use True or False.")
    rx, ry = rank_pair(x, y)
    fitter = Fitter(rx, ry)
    curves = exceedance_curves(rx, -ry if flipped else ry, levels=_H_LEVELS, intervals=False)

    @one_blas_thread()
    def row(family: str, rotation: int) -> ModelRow:
        fit = fitter.fit(family, rotation)
        oriented = rotate(fit.copula, 270 if flipped else 0)
        return ModelRow(
            fit=fit,
            oriented=oriented,
            ks_distance=ks_distance(rx, ry, fit.copula),
            ang_chen=ang_chen_distance(curves, oriented),
            tails=oriented.tail_dependence(),
        )

    # Bad input is refused by this call, and not only when the first row is asked for.
    return (row(*candidate) for candidate in candidates(fitter.tau < 0, families))


def ranked(rows: Sequence[ModelRow]) -> list[ModelRow]:
    return sorted(rows, key=lambda row: row.fit.aic)


def best_asymmetric(rows: Sequence[ModelRow]) -> ModelRow | None:
    """The lowest AIC among the converged fits that can express an asymmetry."""
    return next((row for row in ranked(rows) if row.asymmetric and row.fit.converged), None)


def best_symmetric(rows: Sequence[ModelRow]) -> ModelRow:
    """The lowest AIC among the symmetric families, or of all where none was fitted."""
    return min(rows, key=lambda row: (row.asymmetric, row.fit.aic))


def ks_distance(rx: Ranks, ry: Ranks, model: Copula) -> float:
    """The largest gap between the empirical copula and the model, on a 99 × 99 grid."""
    fitted = model.cdf(_KS_GRID[:, None], _KS_GRID[None, :])
    return float(np.abs(empirical_copula(rx, ry, _KS_GRID, _KS_GRID) - fitted).max())


def tail_cumulation(source: Copula | tuple[Ranks, Ranks], q: Floats) -> Floats:
    """Equation 14 for the lower tail (row 0) and the upper: joint mass beyond independence's q."""
    root = np.sqrt(q)
    if isinstance(source, Copula):
        return np.array([side.cdf(root, root) for side in (source, rotate(source, 180))]) - q
    return np.array(tail_counts(source, root)) / len(source[0]) - q
