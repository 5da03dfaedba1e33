"""Resampling under a symmetry: mirror each row with probability ½, then rank again.

The mirror is (u, v) → (v, u) for exchangeability and (u, v) → (1 − u, 1 − v) for radial symmetry.
Every resample is given the sample's own pattern of ties.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from copasym_core.arrays import Floats, Ints, Progress
from copasym_core.inference.resampling import Seed, check_resamples, generator, resampled_pvalue
from copasym_core.inference.results import Result
from copasym_core.kernels.compiled import kernel, thread_map
from copasym_core.ranks.dominance import dominated, positions
from copasym_core.ranks.ranking import Ranks


@dataclass(frozen=True, repr=False)
class OmnibusResult(Result):
    """A test of a symmetry over the whole unit square.

    Attributes
    ----------
    statistic, pvalue : float
        The summed squared gap between the copula and its mirror image, and its p-value.
    n_resamples, method : int, str
        How many resamples were made, and how: "multiplier", "swap" or "reflection".
    """

    statistic: float
    pvalue: float
    n_resamples: int
    method: str


def replicate(
    batch: Callable[[int, np.random.Generator], Floats],
    batch_size: int,
    n_resamples: int,
    rng: Seed,
    progress: Progress | None,
) -> Floats:
    """Run batches on all cores. Each has its own seed, so the thread count changes nothing."""
    check_resamples(n_resamples)
    sizes = [min(batch_size, n_resamples - done) for done in range(0, n_resamples, batch_size)]
    root = int(generator(rng).integers(2**63))

    def run(index: int) -> Floats:
        return batch(sizes[index], np.random.default_rng([root, index]))

    return np.concatenate(thread_map(run, range(len(sizes)), progress))


def mirrored_samples(
    rx: Ranks, ry: Ranks, swap: bool, count: int, rng: np.random.Generator
) -> Iterator[Ints]:
    """Resamples as permutations; see `dominance.positions`."""
    permutation = positions(rx, ry, rng)
    for _ in range(count):
        yield _mirror(permutation, swap, np.frombuffer(rng.bytes(len(rx)), np.uint8))


def reflected_blocks(
    rx: Ranks, ry: Ranks, block: int, count: int, rng: np.random.Generator
) -> Iterator[Ints]:
    """The same for rows in time order, which are reflected `block` neighbours at a time."""
    n = len(rx)
    doubled = np.stack((rx.doubled, ry.doubled))
    for _ in range(count):
        coins = rng.random(n // block + 2) < 0.5
        start = rng.integers(block)
        moved = np.repeat(coins, block)[start : start + n]
        reflected = np.where(moved, 2 * (n + 1) - doubled, doubled)
        # Noise below 1 breaks ties and changes no other order.
        by_x, by_y = np.argsort(reflected + rng.random((2, n)))
        yield np.argsort(by_y)[by_x]


def mirror_test(
    rx: Ranks, ry: Ranks, swap: bool, n_resamples: int, rng: Seed, progress: Progress | None
) -> OmnibusResult:
    distance = mirror_distance(rx, ry, swap)

    def batch(count: int, draw: np.random.Generator) -> Floats:
        return np.array([distance(p) for p in mirrored_samples(rx, ry, swap, count, draw)])

    statistic = distance(positions(rx, ry))
    pvalue = resampled_pvalue(statistic, replicate(batch, 32, n_resamples, rng, progress))
    return OmnibusResult(statistic, pvalue, n_resamples, "swap" if swap else "reflection")


def mirror_distance(rx: Ranks, ry: Ranks, swap: bool) -> Callable[[Ints], float]:
    """Σⱼ (Cₙ − its mirror image)² at the sample points, as a function of the permutation."""
    x, y = (np.repeat(ranks.distinct, np.diff(ranks.edges)) for ranks in (rx, ry))
    full = 2 * (len(rx) + 1)
    # For each position, the rows at or below it, and at or below its mirror image.
    own = at_or_below(x, x), at_or_below(y, y)
    if swap:
        image = at_or_below(x, y), at_or_below(y, x)
    else:
        image = at_or_below(x, full - x - 1), at_or_below(y, full - y - 1)
    return lambda permutation: _distance(permutation, *own, *image, swap)


def at_or_below(ascending: Ints, limits: Ints) -> Ints:
    return np.searchsorted(ascending, limits, side="right").astype(np.int32)


@kernel
def _distance(
    permutation: Ints, x_own: Ints, y_own: Ints, x_image: Ints, y_image: Ints, swap: bool
) -> float:
    n = len(permutation)
    # The first n corners are the sample points, and the next n their mirror images.
    x_cuts, y_cuts = np.empty(2 * n, np.int32), np.empty(2 * n, np.int32)
    for a in range(n):
        b = permutation[a]
        x_cuts[a], y_cuts[a] = x_own[a], y_own[b]
        if swap:
            x_cuts[n + a], y_cuts[n + a] = x_image[b], y_image[a]
        else:
            x_cuts[n + a], y_cuts[n + a] = x_image[a], y_image[b]
    counts = dominated(permutation, x_cuts, y_cuts)
    total = 0.0
    for a in range(n):
        # A reflection asks for the rows above a corner, which follow from those below it.
        image = counts[n + a] if swap else n - x_cuts[n + a] - y_cuts[n + a] + counts[n + a]
        total += float(counts[a] - image) ** 2
    return total / n**2


@kernel
def _mirror(permutation: Ints, swap: bool, coins: Ints) -> Ints:
    """Mirror the rows that the random bytes `coins` pick, and rank again without sorting.

    A mirrored row can land on the position of one that stayed. So each position has two slots,
    and a coin of that position decides which of them is for the newcomer.
    """
    n = len(permutation)
    x_slots, y_slots = np.empty(n, np.int32), np.empty(n, np.int32)
    x_taken, y_taken = np.zeros(2 * n, np.int32), np.zeros(2 * n, np.int32)
    for a in range(n):
        b = permutation[a]
        x_image, y_image = (b, a) if swap else (n - 1 - a, n - 1 - b)
        # Arithmetic in place of `if moved`, a branch that the processor could never predict.
        moved = _bit(coins[a], 0)
        x, y = a + moved * (x_image - a), b + moved * (y_image - b)
        x_second, y_second = moved != _bit(coins[x], 1), moved != _bit(coins[y], 2)
        x_slots[a], y_slots[a] = 2 * x + x_second, 2 * y + y_second
        x_taken[x_slots[a]] = y_taken[y_slots[a]] = 1
    # A row's new rank is the number of taken slots up to its own.
    x_seen = y_seen = 0
    for slot in range(2 * n):
        x_seen += x_taken[slot]
        y_seen += y_taken[slot]
        x_taken[slot], y_taken[slot] = x_seen, y_seen
    result = np.empty(n, np.int32)
    for a in range(n):
        result[x_taken[x_slots[a]] - 1] = y_taken[y_slots[a]] - 1
    return result


@kernel
def _bit(byte: int, place: int) -> int:
    return (byte >> place) & 1
