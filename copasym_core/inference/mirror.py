"""Resampling under a symmetry: mirror each row with probability ½, then rank again.

The mirror is (u, v) → (v, u) for exchangeability and (u, v) → (1 − u, 1 − v) for radial symmetry.
Every resample is given the sample's own pattern of ties.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from copasym_core.arrays import Floats, Ints, Progress
from copasym_core.inference.resampling import Seed, check_resamples, generator, resampled_pvalue
from copasym_core.kernels.compiled import kernel, thread_map
from copasym_core.ranks.dominance import dominated, positions
from copasym_core.ranks.ranking import Ranks


@dataclass(frozen=True)
class OmnibusResult:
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
        moved = np.repeat(rng.random(n // block + 2) < 0.5, block)[rng.integers(block) :][:n]
        by_x, by_y = np.argsort(
            np.where(moved, 2 * (n + 1) - doubled, doubled) + rng.random((2, n))
        )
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
    lookups = [(x, x), (y, y)]
    lookups += [(y, x), (x, y)] if swap else [(x, full - x - 1), (y, full - y - 1)]
    cuts = np.array([np.searchsorted(a, b, side="right") for a, b in lookups], dtype=np.int32)
    return lambda permutation: _distance(permutation, cuts, swap)


@kernel
def _distance(permutation: Ints, cuts: Ints, swap: bool) -> float:
    n = len(permutation)
    x_cuts, y_cuts = np.empty(2 * n, np.int32), np.empty(2 * n, np.int32)
    for a in range(n):
        b = permutation[a]
        x_cuts[a], y_cuts[a] = cuts[0, a], cuts[1, b]
        if swap:
            x_cuts[n + a], y_cuts[n + a] = cuts[3, b], cuts[2, a]
        else:
            x_cuts[n + a], y_cuts[n + a] = cuts[2, a], cuts[3, b]
    counts = dominated(permutation, x_cuts, y_cuts)
    total = 0.0
    for a in range(n):
        image = counts[n + a] if swap else n - x_cuts[n + a] - y_cuts[n + a] + counts[n + a]
        total += float(counts[a] - image) ** 2
    return total / n**2


@kernel
def _mirror(permutation: Ints, swap: bool, coins: Ints) -> Ints:
    """Bit 0 of a row's coin mirrors it. Bits 1 and 2 order two rows that land on one position."""
    n = len(permutation)
    x_keys, y_keys = np.empty(n, np.int32), np.empty(n, np.int32)
    x_taken, y_taken = np.zeros(2 * n, np.int32), np.zeros(2 * n, np.int32)
    for a in range(n):
        b = permutation[a]
        moved = coins[a] & 1
        x = a + moved * ((b if swap else n - 1 - a) - a)
        y = b + moved * ((a if swap else n - 1 - b) - b)
        x_keys[a] = 2 * x + (moved ^ (coins[x] >> 1 & 1))
        y_keys[a] = 2 * y + (moved ^ (coins[y] >> 2 & 1))
        x_taken[x_keys[a]] = 1
        y_taken[y_keys[a]] = 1
    x_seen = y_seen = 0
    for key in range(2 * n):
        x_seen += x_taken[key]
        y_seen += y_taken[key]
        x_taken[key], y_taken[key] = x_seen, y_seen
    result = np.empty(n, np.int32)
    for a in range(n):
        result[x_taken[x_keys[a]] - 1] = y_taken[y_keys[a]] - 1
    return result
