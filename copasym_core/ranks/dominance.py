"""Counts of points below and to the left of many queries, in O(n log n) with a Fenwick tree."""

import math

import numpy as np

from copasym_core.arrays import Ints
from copasym_core.kernels.compiled import kernel
from copasym_core.kernels.intrinsics import popcount
from copasym_core.ranks.ranking import Ranks, canonical_order


def positions(rx: Ranks, ry: Ranks, rng: np.random.Generator | None = None) -> Ints:
    """The sample as a permutation: `[a]` is the y position of the row at x position a.

    Ties are broken at random where `rng` is given. Counts at whole groups of ties do not depend
    on how they are broken.
    """
    n = len(rx)
    if not (rx.has_ties or ry.has_ties):
        permutation = np.empty(n, dtype=np.int32)
        permutation[rx.position] = ry.position
        return permutation
    by_value = canonical_order(rx, ry)
    orders = []
    for ranks in (rx, ry):
        within = np.arange(n) if rng is None else rng.permutation(n)
        orders.append(np.argsort(ranks.doubled[by_value] * n + within))
    y_position = np.empty(n, dtype=np.int32)
    y_position[orders[1]] = np.arange(n)
    return y_position[orders[0]]


@kernel
def dominated(permutation: Ints, x_cuts: Ints, y_cuts: Ints) -> Ints:
    """For each query, the rows with x position below x_cuts and y position below y_cuts.

    Rows seen so far are bits, 64 to a word, and the tree counts whole words. It is a complete
    binary tree walked to a fixed depth, so no branch depends on the data.
    """
    n = len(permutation)
    first = np.full(n + 1, -1, np.int32)
    following = np.empty(len(x_cuts), np.int32)
    for query in range(len(x_cuts)):
        following[query] = first[x_cuts[query]]
        first[x_cuts[query]] = query
    depth = 0
    while (1 << depth) <= n >> 6:
        depth += 1
    words = np.zeros(1 << depth, np.uint64)
    left = np.zeros(1 << depth, np.int32)
    counts = np.empty(len(x_cuts), np.int32)
    one = np.uint64(1)
    for seen in range(n + 1):
        query = first[seen]
        while query >= 0:
            cut = np.uint64(y_cuts[query])
            word = cut >> np.uint64(6)
            total = popcount(words[word] & ((one << (cut & np.uint64(63))) - one))
            node = word + np.uint64(1 << depth)
            for _ in range(depth):
                total += left[node >> one] * np.int64(node & one)
                node >>= one
            counts[query] = total
            query = following[query]
        if seen < n:
            place = np.uint64(permutation[seen])
            word = place >> np.uint64(6)
            words[word] |= one << (place & np.uint64(63))
            node = word + np.uint64(1 << depth)
            for _ in range(depth):
                left[node >> one] += 1 - np.int32(node & one)
                node >>= one
    return counts


def count_below(rx: Ranks, ry: Ranks, x_limits: Ints, y_limits: Ints) -> Ints:
    """For each query, the rows whose doubled ranks are at or below both limits."""
    cuts = [
        ranks.edges[np.searchsorted(ranks.distinct, limits, side="right")].astype(np.int32)
        for ranks, limits in ((rx, x_limits), (ry, y_limits))
    ]
    return dominated(positions(rx, ry), *cuts).astype(np.int64)


def compiled_tau(rx: Ranks, ry: Ranks) -> float:
    """Kendall's τ-b in a tenth of SciPy's time, for where there are enough pairs to compile for."""
    n, permutation = len(rx), positions(rx, ry)
    # `positions` orders tied rows as concordant, so all that is not concordant is discordant.
    total = n * (n - 1) // 2
    discordant = total - int(
        dominated(permutation, np.arange(n, dtype=np.int32), permutation).sum()
    )
    tied_x, tied_y = (_pairs_within(np.diff(r.edges)) if r.has_ties else 0 for r in (rx, ry))
    tied_both = 0
    if tied_x and tied_y:
        tied_both = _pairs_within(np.unique(rx.position * n + ry.position, return_counts=True)[1])
    surplus = total - tied_x - tied_y + tied_both - 2 * discordant
    return surplus / math.sqrt(total - tied_x) / math.sqrt(total - tied_y)


def _pairs_within(group_sizes: Ints) -> int:
    return int(group_sizes @ (group_sizes - 1)) // 2
