"""The symmetric twin: every row together with its mirror image, u → 1 − u in every series."""

from collections.abc import Iterator

import numpy as np

from copasym_core.arrays import Floats, Ints
from copasym_core.inference.resampling import Seed, generator

RESAMPLES = 300


def mirror_images(rows: Floats) -> Floats:
    """In each column, the value whose rank is n + 1 minus the row's own."""
    order = np.argsort(rows.T)
    mirror = np.empty(order.shape)
    np.put_along_axis(mirror, order, _opposites(np.sort(rows.T)), axis=1)
    return mirror.T


def _opposites(ordered: Floats) -> Floats:
    """The mirror values of series × ascending values. A tie's may lie between two neighbours."""
    mirror = ordered[:, ::-1].copy()
    is_new = np.ones(ordered.shape, dtype=bool)
    is_new[:, 1:] = ordered[:, 1:] != ordered[:, :-1]
    if is_new.all():
        return mirror
    first = np.flatnonzero(is_new)
    sizes = np.diff(first, append=ordered.size)
    middle = (mirror.take(first + (sizes - 1) // 2) + mirror.take(first + sizes // 2)) / 2
    return middle.repeat(sizes).reshape(ordered.shape)


def half_samples(
    returns: Floats, weights: Floats, n_resamples: int, rng: Seed
) -> Iterator[tuple[Ints, Floats]]:
    """Random halves of the rows, each with the losses of its mirror images when ranked again.

    A statistic varies over the halves as much as it does over whole new samples (Shao and Wu
    1989). Unlike a bootstrap this repeats no row, so it makes no ties and needs one sort in all.
    """
    n, series = returns.shape
    order, ordered = np.argsort(returns.T), np.sort(returns.T)
    # Drawn from an order that the values fix, so that the order of the rows does not matter.
    canonical, random = np.lexsort((*returns.T, returns.sum(axis=1))), generator(rng)
    tied, gains = (ordered[:, 1:] == ordered[:, :-1]).any(), ordered * weights[:, None]
    for _ in range(n_resamples):
        chosen = np.zeros(n, dtype=bool)
        chosen[canonical[random.choice(n, n // 2, replace=False, shuffle=False)]] = True
        places = np.flatnonzero(chosen.take(order))
        mirrored = gains.take(places).reshape(series, -1)
        mirrored = _opposites(mirrored) if tied else mirrored[:, ::-1]
        rows = np.flatnonzero(chosen)
        totals = np.bincount(order.take(places), mirrored.ravel(), n).astype(np.float64, copy=False)
        yield rows, -totals[rows]
