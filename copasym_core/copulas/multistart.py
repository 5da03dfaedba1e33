"""The search for the highest of a likelihood's modes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import optimize

from copasym_core.arrays import Floats
from copasym_core.copulas.sandwich import Rows

# The step of a forward difference.
_FORWARD_STEP = 2e-7
# A mode stands clear where it adds this much log-likelihood to the families nested in its own.
_CLEAR = 4.0
# In the optimiser's coordinates. Rival modes can have like densities, but not like parameters.
_NEAR = 0.1


@dataclass(frozen=True, eq=False)
class Candidate:
    point: Floats
    # Each row's log-density there.
    rows: Floats

    @property
    def loglik(self) -> float:
        return float(self.rows.sum())

    def attracts(self, other: "Candidate") -> bool:
        """Whether `other` is just below this one, with nearly its parameters and densities."""
        gaps = self.rows - other.rows
        # The sum of squares is the squared distance in standard errors.
        near = np.sum(gaps**2) < 2 and np.abs(self.point - other.point).max() < _NEAR
        return bool(near and gaps.sum() > 0)


def find_modes(rows: Rows, starts: Sequence[Floats], bounds: Floats, floor: float) -> list[Floats]:
    """Where each start ends, best first. `floor` is the log-likelihood of the best nested family.

    A start that heads into a mode already found ends there, but only where that mode stands
    clear: near the floor the likelihood is so flat that rival modes lie close together.
    """
    modes: list[Candidate] = []
    for start in starts:
        clear = [mode for mode in modes if mode.loglik > floor + _CLEAR]
        modes.append(_local_search(rows, start, bounds, 1e-3, clear))
    # Every start has gone far enough to show its mode. Only the best is polished.
    best, *others = sorted(modes, key=lambda mode: -mode.loglik)
    return [mode.point for mode in (_local_search(rows, best.point, bounds, 1e-8), *others)]


def _local_search(
    rows: Rows, start: Floats, bounds: Floats, tolerance: float, known: Sequence[Candidate] = ()
) -> Candidate:
    """Uphill until a step adds less than `tolerance`, or until it nears a `known` mode."""
    low, high = bounds.T
    # The optimiser asks for the value at a point, and then for the slope there.
    rows_at = lru_cache(1)(lambda *point: rows(np.array(point)))

    @lru_cache(1)
    def slopes_at(*point: float) -> Floats:
        base, steps = (
            rows_at(*point),
            np.where(np.add(point, _FORWARD_STEP) > high, -_FORWARD_STEP, _FORWARD_STEP),
        )
        return np.array([rows(point + step) - base for step in np.diag(steps)]) / steps[:, None]

    start = np.clip(start, low, high)
    first = Candidate(start, rows_at(*start))
    # In units of roughly one standard error, the optimiser's first guess at curvature is right.
    unit = 1 / np.sqrt(np.maximum(np.sum(slopes_at(*start) ** 2, axis=1), 10.0))

    def point_at(moves: Floats) -> Floats:
        return np.clip(start + moves * unit, low, high)

    def candidate(moves: Floats) -> Candidate:
        return Candidate(point_at(moves), rows_at(*point_at(moves)))

    def nearby(moves: Floats) -> Candidate | None:
        return next((mode for mode in known if mode.attracts(candidate(moves))), None)

    def stop_if_known(moves: Floats) -> None:
        if nearby(moves):
            raise StopIteration

    moves = optimize.minimize(
        lambda moves: -rows_at(*point_at(moves)).sum(),
        np.zeros_like(start),
        jac=lambda moves: -slopes_at(*point_at(moves)).sum(axis=1) * unit,
        method="SLSQP",
        bounds=(bounds - start[:, None]) / unit[:, None],
        callback=stop_if_known,
        options={"ftol": tolerance, "maxiter": 200},
    ).x
    last = nearby(moves) or candidate(moves)
    return last if last.loglik >= first.loglik else first
