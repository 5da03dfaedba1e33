"""Every family fitted to one pair, with the measures that rank them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from copasym_core.arrays import Floats
from copasym_core.copulas.base import Copula, TailDependence
from copasym_core.copulas.families import FAMILIES, family_class
from copasym_core.copulas.fitting import FitResult, Fitter
from copasym_core.copulas.rotation import rotate
from copasym_core.ranks.corners import tail_counts
from copasym_core.ranks.empirical import empirical_copula
from copasym_core.ranks.ranking import Column, Ranks, rank_pair
from copasym_core.tails.exceedance import ang_chen_distance, exceedance_curves

_KS_GRID = np.arange(1, 100) / 100
_H_LEVELS = (0.5, 0.6, 0.7, 0.8, 0.9)


@dataclass(frozen=True, eq=False)
class ModelRow:
    fit: FitResult
    # The fitted copula as the tail methods see it: of (x, −y) for a reversed pair.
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
    return [
        (family, rotation)
        for family in (FAMILIES if families is None else families)
        for rotation in family_class(family).rotations(negative)
    ]


def compare_models(
    x: Column, y: Column, *, flipped: bool = False, families: Sequence[str] | None = None
) -> Iterator[ModelRow]:
    """One row at a time, as each fit finishes. `flipped` takes the tail measures on (x, −y)."""
    rx, ry = rank_pair(x, y)
    fitter = Fitter(rx, ry)
    curves = exceedance_curves(rx, -ry if flipped else ry, levels=_H_LEVELS, intervals=False)
    for family, rotation in candidates(fitter.tau < 0, families):
        fit = fitter.fit(family, rotation)
        oriented = rotate(fit.copula, 270 if flipped else 0)
        yield ModelRow(
            fit=fit,
            oriented=oriented,
            ks_distance=ks_distance(rx, ry, fit.copula),
            ang_chen=ang_chen_distance(curves, oriented),
            tails=oriented.tail_dependence(),
        )


def ranked(rows: Sequence[ModelRow]) -> list[ModelRow]:
    return sorted(rows, key=lambda row: row.fit.aic)


def best_asymmetric(rows: Sequence[ModelRow]) -> ModelRow | None:
    return next((row for row in ranked(rows) if row.asymmetric and row.fit.converged), None)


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
