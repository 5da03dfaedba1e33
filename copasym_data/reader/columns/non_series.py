"""What a column shows by itself: a key, a count, a statistic, a mark of events or an amount."""

import re

import numpy as np

from copasym_data.reader import vocabulary as words
from copasym_data.reader.columns.naming import Label
from copasym_data.reader.columns.sample import ENOUGH, Sample, known_median


def why_no_series(sample: Sample, label: Label) -> str:
    """Why a column is no series whatever stands beside it, or ""."""
    column, values = label.column, sample.of(label.column)[0]
    now, before = sample.known(column)
    seldom = np.sum(np.abs(values) > 0) < 0.4 * len(values) and not sample.is_persistent(column)
    if seldom and words.PAYOUT.search(label.title):
        return "Marks events, such as dividends"
    if words.STATISTIC.search(label.title) and not _is_own_price(sample, column):
        return "A statistic of another column"
    if len(now) < ENOUGH:
        return ""
    if np.ptp(now) == 0 or (sample.long and np.mean(now == before) > 0.99):
        peg = now[0] % 1 and not sample.long and re.search("[A-Z]{3}", label.title)
        return "" if peg else "A constant or a key"
    if label.rank > words.VALUE and sample.is_calendar(column):
        return "The date in another form"
    if label.rank > words.VALUE and sample.is_counter(column):
        return "Counts the rows"
    lone = np.mean(now == 0) > 0.9 and np.mean(before[now != 0] == 0) > 0.8
    if np.isin(now, (-1, 0, 1)).all() or (lone and now.min() >= 0):
        return "Marks events, such as dividends"
    return ""


def _is_own_price(sample: Sample, column: int) -> bool:
    """A rolling deviation jumps more than a price does, and a percentile keeps near its rate."""
    if not sample.is_price(column):
        return False
    now, before = sample.known(column)
    steps = np.abs(np.log(now / before))
    ratios = (np.log(sample.of(column)[0] / sample.of(j)[0]) for j in sample.numeric if j != column)
    follows = any(
        known_median(np.abs(ratio - known_median(ratio))) < known_median(steps) for ratio in ratios
    )
    return not follows and steps.mean() < min(0.03, 1.6 * known_median(steps))


def is_amount(sample: Sample, label: Label) -> bool:
    """Volumes are large and jump about. Counts of shares are huge and seldom move."""
    column = label.column
    now, before = sample.known(column)
    if len(now) < ENOUGH or now.min() < 0 or label.rank <= words.CLOSE:
        return False
    size, whole = known_median(now[now > 0]), sample.unit(column) == 1
    jumpy = sample.move(column) > 0.1
    large = size >= 1e5 or (whole and size >= 100)
    if words.AMOUNT.search(label.title) and not re.search("(?i)index|weight", label.title):
        return large or jumpy
    # Over a quarter or a year, a price can move as far as a volume does in a day.
    restless = jumpy and sample.stamps is not None
    restless &= sample.step_days <= 7 or not sample.is_persistent(column)
    return (large and restless) or (whole and size >= 1e6 and np.mean(now == before) > 0.5)
