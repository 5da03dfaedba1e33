"""Ranks, kept as doubled integers so that ties and reflections compare exactly."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from copasym_core.arrays import Floats, Ints
from copasym_core.errors import CopasymError
from copasym_core.ranks.alignment import Named, aligned, as_column, check_lengths, named_columns
from copasym_data.series import MIN_ROWS as MIN_ROWS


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
    def order(self) -> Ints:
        """The rows from the lowest to the highest."""
        return np.argsort(self.doubled)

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
Columns: TypeAlias = pd.DataFrame | np.ndarray | Sequence[Column] | Mapping[str, Column]


def rank(values: Column, label: str = "The series") -> Ranks:
    if isinstance(values, Ranks):
        return values
    data = as_column(values, label)
    order = np.argsort(data)
    ordered = data[order]
    edges = np.flatnonzero(np.concatenate(([True], ordered[1:] != ordered[:-1], [True])))
    if len(edges) == 2:
        raise CopasymError(f"{label} is constant, so it has no ranks. Choose a series that varies.")
    doubled = np.empty(len(data), dtype=np.int64)
    doubled[order] = np.repeat(edges[:-1] + edges[1:] + 1, np.diff(edges))
    return Ranks(doubled, edges)


def rank_pair(x: Column, y: Column) -> tuple[Ranks, Ranks]:
    """Check, align and rank the two columns of a test."""
    if isinstance(x, Ranks) and isinstance(y, Ranks) and len(x) == len(y):
        return x, y
    rx, ry = _rank_named([("x", x), ("y", y)])
    return rx, ry


def rank_columns(columns: Columns) -> list[Ranks]:
    """Check, align and rank two or more columns."""
    return _rank_named(named_columns(columns))


def _rank_named(named: Named) -> list[Ranks]:
    ranks = [rank(column, label) for label, column in aligned(named)]
    check_lengths([label for label, _ in named], ranks)
    return ranks


def canonical_order(rx: Ranks, ry: Ranks) -> Ints:
    """A row order that depends on the values alone, for handing out random draws."""
    if not rx.has_ties:
        return rx.order
    return np.argsort(rx.doubled * (2 * len(ry) + 1) + ry.doubled)


def ordered_pair(x: Column, y: Column) -> tuple[Ranks, Ranks]:
    """The ranks, with their rows in `canonical_order`."""
    rx, ry = rank_pair(x, y)
    order = canonical_order(rx, ry)
    return rx.take(order), ry.take(order)
