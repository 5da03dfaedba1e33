"""Ranks, kept as doubled integers so that ties and reflections compare exactly."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from copasym_core.arrays import Floats, Ints
from copasym_core.errors import CopasymError

# Below this no test here says anything: every large-sample approximation has failed.
MIN_ROWS = 20


@dataclass(frozen=True, eq=False)
class Ranks:
    """One ranked column. `doubled` is twice the average rank, from 2 to 2n."""

    doubled: Ints
    # Ascending, from 0 to n: the number of rows at or below each distinct value.
    edges: Ints

    def __len__(self) -> int:
        return len(self.doubled)

    @cached_property
    def uniform(self) -> Floats:
        """Pseudo-observations: average ranks over n + 1."""
        return self.doubled / (2.0 * (len(self) + 1))

    @cached_property
    def position(self) -> Ints:
        """Each row's place from 0, which tied rows share."""
        return (self.doubled >> 1) - 1

    @cached_property
    def distinct(self) -> Ints:
        """The doubled rank of each distinct value, ascending."""
        return self.edges[:-1] + self.edges[1:] + 1

    @property
    def has_ties(self) -> bool:
        return len(self.edges) <= len(self)

    @property
    def tied_share(self) -> float:
        """The share of rows whose value occurs more than once."""
        sizes = np.diff(self.edges)
        return float(sizes[sizes > 1].sum() / len(self))

    def take(self, order: Ints) -> "Ranks":
        """The same rows in another order."""
        return Ranks(self.doubled[order], self.edges)

    def __neg__(self) -> "Ranks":
        return self._reversed

    @cached_property
    def _reversed(self) -> "Ranks":
        return Ranks(2 * (len(self) + 1) - self.doubled, len(self) - self.edges[::-1])


# Raw values, or ranks made earlier so that many tests can share one sort.
Column = ArrayLike | Ranks


def rank(values: Column, label: str = "The series") -> Ranks:
    if isinstance(values, Ranks):
        return values
    data = _as_column(values, label)
    order = np.argsort(data)
    ordered = data[order]
    edges = np.flatnonzero(np.concatenate(([True], ordered[1:] != ordered[:-1], [True])))
    if len(edges) == 2:
        raise CopasymError(f"{label} is constant, so it has no ranks. Choose a series that varies.")
    doubled = np.empty(len(data), dtype=np.int64)
    doubled[order] = np.repeat(edges[:-1] + edges[1:] + 1, np.diff(edges))
    return Ranks(doubled, edges)


def rank_pair(x: Column, y: Column) -> tuple[Ranks, Ranks]:
    """Check and rank the two columns of a test."""
    rx, ry = rank(x, "x"), rank(y, "y")
    if len(rx) != len(ry):
        raise CopasymError(
            f"x has {len(rx):,} rows and y has {len(ry):,}. Pass two columns of the same length."
        )
    return rx, ry


def canonical_order(rx: Ranks, ry: Ranks) -> Ints:
    """A row order that depends on the values alone, for handing out random draws."""
    return np.argsort(rx.doubled * (2 * len(ry) + 1) + ry.doubled)


def _as_column(values: ArrayLike, label: str) -> Floats:
    try:
        data = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise CopasymError(f"{label} holds values that are not numbers. Remove them.") from None
    if data.ndim != 1:
        raise CopasymError(f"{label} has shape {data.shape}. Pass a single column.")
    if len(data) < MIN_ROWS:
        raise CopasymError(f"{label} has only {len(data)} rows. At least {MIN_ROWS} are needed.")
    if not np.isfinite(data).all():
        raise CopasymError(f"{label} holds missing or infinite values. Drop those rows first.")
    return data


def ordered_pair(x: Column, y: Column) -> tuple[Ranks, Ranks]:
    """The ranks, with their rows in `canonical_order`."""
    rx, ry = rank_pair(x, y)
    order = canonical_order(rx, ry)
    return rx.take(order), ry.take(order)
