"""Price bars, known by their numbers: a high and a low that enclose an open and a close."""

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from copasym_data.arrays import Floats, Ints
from copasym_data.reader.columns.sample import ENOUGH, Sample, known_median

# Vendors' bars have a few rows whose close lies outside the range.
_ENCLOSED = 0.95
# A bar's shape is new on every row, while four series keep their distances.
_FORGETFUL = 0.45
# The t-statistic from which the open is taken to follow the close. Chance gives it once in 1,000.
_TOLD = 3.3


@dataclass(frozen=True)
class Bar:
    high: int
    low: int
    # All that they enclose, which may include an average or a last trade.
    inner: list[int]
    # None where the numbers do not tell one from the other.
    open: int | None
    close: int | None

    @property
    def members(self) -> list[int]:
        return sorted([self.high, self.low, *self.inner])


def find_bars(sample: Sample, pool: list[int]) -> list[Bar]:
    levels = np.array(
        [j for j in pool if sample.is_persistent(j)] if len(pool) >= 4 else [], dtype=int
    )
    # Vendors write a missing open as zero.
    now, before = (np.where(part == 0, np.nan, part) for part in sample.of(levels.tolist()))
    bars, free = [], np.ones(len(levels), dtype=bool)
    for a, b in _crossing_pairs(now, before):
        if free[a] and free[b] and (bar := _bar_around(a, b, now, before, levels)):
            bars.append(bar)
            used = np.isin(levels, bar.members)
            free[used], now[:, used] = False, np.nan
    return bars


def _crossing_pairs(now: Floats, before: Floats) -> list[tuple[int, int]]:
    """An open and a close keep changing places. Two indices or two yields rarely do."""
    pairs = []
    for a in range(now.shape[1]):
        gaps = now - now[:, [a]]
        turns = gaps * (before - before[:, [a]])
        crossed, stayed = (turns < 0).sum(axis=0), (turns > 0).sum(axis=0)
        others = np.flatnonzero((crossed >= 3) & (4 * crossed >= stayed)).tolist()
        # No bar has so many fields.
        if len(others) < 20:
            pairs += [(-known_median(np.abs(gaps[:, b])), a, b) for b in others if b > a]
    # The widest first, since a bid and an ask enclose a close and a last trade too.
    return [(a, b) for _, a, b in sorted(pairs)]


def _bar_around(a: int, b: int, now: Floats, before: Floats, levels: Ints) -> Bar | None:
    # Old rows often repeat the close in all four columns, and show nothing.
    rows = np.abs(now[:, a] - now[:, b]) > 0
    now, before = now[rows], before[rows]
    top, bottom = now[:, [a, b]].max(axis=1), now[:, [a, b]].min(axis=1)
    high, low = _nearest(now - top[:, None], (a, b)), _nearest(bottom[:, None] - now, (a, b))
    if high is None or low is None:
        return None
    span, body = now[:, high] - now[:, low], top - bottom
    move = known_median(np.abs(now[:, a] - before[:, a]))
    # A bar spans about one move. Quotes of one price span less, and a curve of yields more.
    if not (known_median(body) > 0.1 * move and 0.3 * move < known_median(span) < 8 * move):
        return None
    four, crowded = [a, b, high, low], len(levels) > 6 and len(now) < 50
    if _autocorrelation(now[:, four], before[:, four]) > _FORGETFUL - 0.15 * crowded:
        return None
    inside = _mostly(np.minimum(now[:, [high]] - now, now - now[:, [low]]))
    inner = sorted({a, b, *np.flatnonzero(inside).tolist()} - {high, low})

    def jump(pair: tuple[int, int]) -> Floats:
        return np.abs(now[:, pair[0]] - before[:, pair[1]])

    # The open lies nearer the last close than any other field does to another's last value.
    scale = np.maximum(span, known_median(span))
    order = min(permutations(inner, 2), key=lambda p: np.mean(np.fmin(jump(p) / scale, 2)))
    near, far = jump(order), jump((order[1], order[0]))
    lead = ((far - near) / (far + near))[far + near > 0]
    told = len(lead) >= ENOUGH and lead.mean() > max(0.08, _TOLD * lead.std() / len(lead) ** 0.5)
    # Otherwise the range must at least widen with the distance from open to close.
    known = np.isfinite(span)
    widens = np.corrcoef(span[known], body[known])[0, 1] > 0.15
    # Some four of many series do that by chance, and on very few rows the rest too.
    chance = len(levels) > 10 or (crowded and len(now) < 20)
    if not (told or (widens and not chance)) or (len(levels) > 20 > len(now)):
        return None
    opening, close = levels[list(order)].tolist() if told else (None, None)
    return Bar(int(levels[high]), int(levels[low]), levels[inner].tolist(), opening, close)


def _autocorrelation(now: Floats, before: Floats) -> float:
    """How far the open and close keep their places in the range from one row to the next."""

    def places(bar: Floats) -> Floats:
        a, b, high, low = bar.T
        gaps = np.column_stack((a - b, 2 * a - high - low, 2 * b - high - low))
        return np.clip(gaps / (high - low)[:, None], -1, 1)

    first, second = places(now), places(before)
    known = np.isfinite(first + second).all(axis=1)
    if known.sum() < ENOUGH:
        return 1.0
    first, second = first[known], second[known]
    return float(np.mean(2 * (first * second).sum(axis=0) / (first**2 + second**2).sum(axis=0)))


def _mostly(margins: Floats) -> np.ndarray:
    known = np.isfinite(margins).sum(axis=0)
    return (known >= ENOUGH) & ((margins >= 0).sum(axis=0) >= _ENCLOSED * known)


def _nearest(margins: Floats, pair: tuple[int, int]) -> int | None:
    """The column that bounds the pair most tightly."""
    bounds = [k for k in np.flatnonzero(_mostly(margins)).tolist() if k not in pair]
    return min(bounds, key=lambda k: np.nanmean(np.abs(margins[:, k])), default=None)
