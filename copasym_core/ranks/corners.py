"""Counts of rows in the two joint tails: the corners of the unit square."""

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from copasym_core.arrays import Floats, Ints
from copasym_core.errors import CopasymError
from copasym_core.ranks.empirical import enclosing_edges, nominal_rows
from copasym_core.ranks.ranking import Ranks
from copasym_data.labels import as_floats


def check_thresholds(u: ArrayLike) -> Floats:
    points = np.atleast_1d(as_floats(u, "The tail size u"))
    if points.ndim != 1 or not len(points) or not np.all((points > 0) & (points <= 0.5)):
        raise CopasymError("Every tail size u must be above 0 and at most 0.5, such as 0.1.")
    return points


def check_threshold(u: float) -> float:
    points = check_thresholds(u)
    if len(points) > 1:
        raise CopasymError(f"There are {len(points)} tail sizes u. Give one, such as 0.1.")
    return float(points[0])


def tail_depths(ranks: Sequence[Ranks]) -> tuple[Floats, Floats]:
    """For each row, the smallest u at which it counts as a joint crash, and as a joint rally."""
    doubled, full = [column.doubled for column in ranks], 2 * (len(ranks[0]) + 1)
    return reduce(np.maximum, doubled) / full, (full - reduce(np.minimum, doubled)) / full


def count_within(depth: Floats, u: Floats) -> Ints:
    limits = u * (1 + 1e-12)
    if len(u) == 1:
        return np.array([np.count_nonzero(depth <= limits[0])])
    return np.searchsorted(np.sort(depth), limits, side="right")


def tail_counts(ranks: Sequence[Ranks], u: Floats) -> tuple[Ints, Ints]:
    """Joint crashes and joint rallies at each u."""
    crash_depth, rally_depth = tail_depths(ranks)
    return count_within(crash_depth, u), count_within(rally_depth, u)


def splits_ties(ranks: Sequence[Ranks], u: float) -> bool:
    """Whether a group of tied values lies across the edge of any series' lowest or highest u."""
    if not any(column.has_ties for column in ranks):
        return False
    n = len(ranks[0])
    rows = nominal_rows(n, u)
    return any(np.not_equal(*enclosing_edges(column, [rows, n - rows])).any() for column in ranks)


def equal_share_counts(ranks: Sequence[Ranks], u: float) -> tuple[int, int]:
    """Joint crashes and joint rallies, where every tail of every series holds the same rows.

    A group of ties that went in or out whole would make one tail larger than the other, and that
    would read as asymmetry. So it is shared out evenly, and the counts are rounded.
    """
    if not splits_ties(ranks, u):
        crashes, rallies = tail_counts(ranks, np.array([u]))
        return int(crashes[0]), int(rallies[0])
    rows = int(nominal_rows(len(ranks[0]), u))
    return _shared_count(ranks, rows), _shared_count([-column for column in ranks], rows)


def _shared_count(ranks: Sequence[Ranks], rows: int) -> int:
    # An exact sum, so that the order of the rows cannot tip a half either way.
    return round(math.fsum(np.prod([_share_inside(column, rows) for column in ranks], axis=0)))


def _share_inside(ranks: Ranks, rows: int) -> Floats:
    """For each row, the part of its group of ties that is among the lowest `rows`."""
    shares = np.clip((rows - ranks.edges[:-1]) / np.diff(ranks.edges), 0, 1)
    return shares[np.searchsorted(ranks.distinct, ranks.doubled)]


def log_ratio(crashes: ArrayLike, rallies: ArrayLike) -> Floats:
    """log(rallies / crashes), with log(0/0) = 0 as in Definition 1."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.equal(crashes, rallies), 0.0, np.log(rallies) - np.log(crashes))
