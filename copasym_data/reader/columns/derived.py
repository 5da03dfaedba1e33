"""Columns that follow from a price: its lag, change or return, and its adjusted twin."""

from collections.abc import Iterator

import numpy as np

from copasym_data.arrays import Bools, Floats
from copasym_data.reader.columns.sample import ENOUGH, Sample, known_median

# Quarterly dividends part a monthly return from its price on a third of the rows.
_AGREEING = 0.6
# A smaller gap between two returns is no dividend, and a larger one is a split.
_DIVIDEND, _SPLIT = 0.001, 0.15
# No currency is so small that one price would be this many times another that it follows.
_MANY_UNITS = 1e5


def lags(sample: Sample, price: int, others: list[int]) -> list[int]:
    now, before = sample.of(price)
    moved = np.abs(now - before) > 0
    # Any two lines of one slope would pass.
    if len(np.unique((now - before)[moved].round(9))) < 3:
        return []
    values = sample.of(others)[0][moved]
    same = np.isclose(values, before[moved, None], rtol=1e-6, atol=0).sum(axis=0)
    enough = np.maximum(ENOUGH, 0.8 * np.isfinite(values).sum(axis=0))
    return [others[k] for k in np.flatnonzero(same >= enough)]


def opens(sample: Sample, close: int, others: list[int]) -> list[int]:
    """Those that lie between the last close and this one in time. A bid is as late as its ask."""
    now, before = sample.of(close)
    found = []
    for j in others:
        own, earlier = sample.of(j)
        night, two_days = known_median(np.abs(own - before)), known_median(np.abs(now - earlier))
        if night < 0.75 * two_days:
            found.append(j)
    return found if len(now) >= 3 * ENOUGH else []


def moving_with(sample: Sample, price: int, others: list[int]) -> list[int]:
    """Those that have the sign of the price's move. A quick sieve for the tests below."""
    now, before = sample.of(price)
    moves = now - before, np.abs(now) - np.abs(before)
    signs = [sample.of(others)[0] * move[:, None] for move in moves]
    alike = [(sign > 0).sum(axis=0) > 4 * (sign < 0).sum(axis=0) for sign in signs]
    return [others[k] for k in np.flatnonzero(alike[0] | alike[1])]


def changes(sample: Sample, price: int, others: list[int]) -> Iterator[int]:
    now, before = sample.of(price)
    for j in others:
        if _agree(sample.of(j)[0], now - before, sample.unit(j) + sample.unit(price)):
            yield j


def returns(sample: Sample, price: int, others: list[int]) -> Iterator[tuple[int, int, bool]]:
    """Each return of that price, its scale (100 for percent), and whether it is a log return."""
    growth, rounding = _growth(*sample.of(price), sample.unit(price))
    # Only on large moves do a simple return and a log return differ by more than their rounding.
    sizes = np.abs(growth - 1)
    large = sizes >= known_median(sizes[sizes >= known_median(sizes)])
    for j in others:
        slack = sample.unit(j)
        fits = [
            (known_median(np.abs(sample.of(j)[0] / scale - implied)[large]), scale, logged)
            for logged, implied in ((False, growth - 1), (True, np.log(growth)))
            for scale in (1, 100)
            if _agree(sample.of(j)[0] / scale, implied, rounding + slack / scale)
        ]
        if fits:
            yield j, *min(fits)[1:]


def events_in_return(sample: Sample, price: int, column: int, scale: int, logged: bool) -> int:
    """On how many rows the return allows for a split or dividend that the price does not."""
    growth, rounding = _growth(*sample.whole_column(price), sample.unit(price))
    given = sample.whole_column(column)[0] / scale
    if np.isfinite(given).sum() < 0.9 * np.isfinite(growth).sum():
        return 0
    slack = rounding + sample.unit(column) / scale
    return _events(sample, np.exp(given) if logged else 1 + given, growth, slack)


def factor_power(sample: Sample, price: int, factor: int) -> int:
    """1 or −1 if multiplying or dividing by the factor takes jumps out of the price, else 0."""
    (now, before), (level, last) = sample.whole_column(price), sample.whole_column(factor)
    priced = np.isfinite(now + before)
    moves, steps = np.log(np.abs(now / before))[priced], np.log(level / last)[priced]
    splits = np.abs(steps) > _SPLIT
    if not (splits.any() and np.isfinite(steps).all()):
        return 0
    for power in (1, -1):
        left = np.abs(moves + power * steps)[splits]
        if np.mean(left < np.abs(moves[splits]) / 2) >= 0.8:
            return power
    return 0


def totals(sample: Sample, columns: list[int]) -> Iterator[int]:
    """Each value of many units, such as a fund's assets, and the counts of those units."""
    now, before = sample.of(columns)
    sizes = np.array([known_median(values) for values in now.T])
    large = sizes > _MANY_UNITS
    for total, price in np.argwhere(large[:, None] & (sizes[:, None] > _MANY_UNITS * sizes)):
        units, earlier = now[:, total] / now[:, price], before[:, total] / before[:, price]
        # The count changes far less than the price. Two coins' ratio moves as much as they do.
        steady = known_median(np.abs(units / earlier - 1)) < 0.3 * sample.move(columns[price])
        counts = np.mean(np.abs(now / units[:, None] - 1) < 0.01, axis=0) > 0.8
        listed = counts.any() and known_median(units) > 10 * _MANY_UNITS
        if (steady or listed) and len(now) >= ENOUGH:
            counts |= _in_step(now, units)
            yield from (columns[k] for k in (total, *np.flatnonzero(counts)))


def _in_step(values: Floats, units: Floats) -> Bools:
    """Which columns are those units in another measure, as tonnes are of ounces."""
    moved = known_median(np.abs(units / known_median(units) - 1))
    off = [known_median(np.abs(ratio / known_median(ratio) - 1)) for ratio in values.T / units]
    return np.array(off) < moved / 100


def has_same_returns(sample: Sample, price: int, other: int) -> bool:
    """Whether the two move by the same share on most rows."""
    (growth, slack), (twin, more) = (_growth(*sample.of(j), sample.unit(j)) for j in (price, other))
    return _agree(twin - 1, growth - 1, slack + more)


def is_adjusted(sample: Sample, price: int, twin: int) -> bool:
    """A market value or a P/E is a twin too, but an adjusted price ends or starts at the price."""
    ratio = sample.of(twin)[0] / sample.of(price)[0]
    ratio = ratio[np.isfinite(ratio)]
    (growth, slack), (adjusted, more) = (
        _growth(*sample.whole_column(j), sample.unit(j)) for j in (price, twin)
    )
    events = _events(sample, adjusted, growth, slack + more)
    meets = np.abs(ratio[[0, -1]] - 1).min() < 0.001
    return events >= 1 if meets else events >= 3 and 0.5 < ratio[-1] < 1


def _growth(now: Floats, before: Floats, unit: float) -> tuple[Floats, Floats]:
    """Each price over the last, and how far rounding may have moved that. CRSP's signs go."""
    now, before = (np.where(part == 0, np.nan, np.abs(part)) for part in (now, before))
    return now / before, unit / np.minimum(now, before) + 1e-6


def _agree(given: Floats, implied: Floats, slack: Floats | float) -> bool:
    # A move that rounding could hide agrees with anything.
    telling = (np.abs(implied) > 2 * slack) & np.isfinite(given)
    same: Bools = (np.abs(given - implied) <= slack)[telling]
    return len(same) >= ENOUGH and bool(same.mean() >= _AGREEING)


def _events(sample: Sample, adjusted: Floats, raw: Floats, slack: Floats) -> int:
    """Dividends only add, and splits only calm. A vendor's slips go both ways."""
    apart = np.abs(adjusted - raw) > slack + _DIVIDEND
    adjusted, raw = np.log(adjusted[apart]), np.log(raw[apart])
    large = np.abs(adjusted - raw) > _SPLIT
    counts = large | ~sample.skips_rows(apart)
    events = np.where(large, np.abs(adjusted) < np.abs(raw), adjusted > raw)[counts]
    return int(events.sum()) if events.sum() >= 0.8 * len(events) else 0
