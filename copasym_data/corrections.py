"""Corrections that are offered for loaded data, and made only when asked for."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from copasym_data.names import listed
from copasym_data.series import Dataset, Series

STALE = (
    "The close equals the open on most days, so each close is a day old, and its moves meet "
    "other markets' a day late. Shift the closes back a day, on the Data page or with "
    "--shift-stale-closes."
)
# A close is the open where they differ by less than this share of the move since the last close.
_SAME = 0.02
_FEWEST_ROWS, _YEAR = 10, 250
# A price passes zero on a day or two. What does so more often is no price.
_MOST_DAYS, _MOST_SHARE = 3, 0.02


def stale_from(
    opens: pd.Series, closes: pd.Series, high: pd.Series | None = None, low: pd.Series | None = None
) -> date | None:
    """The day from which most closes are that day's open, as Yahoo's of currencies can be.

    Parameters
    ----------
    opens, closes : pandas.Series
        On the same dates.
    high, low : pandas.Series, optional
        With these, each next close must lie in the day's range, as the day's true close would.
        That tells a stale close from an open that was filled in with the close.

    Returns
    -------
    date or None
    """
    move = closes.diff().abs().bfill()
    same = (closes - opens).abs() < _SAME * move
    # A day on which the price stood still shows nothing.
    votes = np.where(same, 1, np.where(move > 0, -1, 0))
    lead = votes[::-1].cumsum()[::-1]
    first = int(lead.argmax())
    lasts = len(votes) - first >= min(len(votes) / 2, _YEAR)
    most = same.iloc[first:].mean() > 0.5
    if high is not None and low is not None:
        most &= closes.shift(-1).between(low, high).iloc[first:].mean() > 0.8
    return closes.index[first].date() if lasts and most and lead[first] >= _FEWEST_ROWS else None


def stale_warnings(series: Iterable[Series]) -> list[str]:
    """One warning that names the series with stale closes, or none."""
    names = [one.name for one in series if one.stale_from]
    return [f"{listed(names)}: {STALE}"] if names else []


def shift_stale_closes(data: Dataset) -> Dataset:
    """Move each close that is really an open to the day before, whose close it is.

    Parameters
    ----------
    data : Dataset

    Returns
    -------
    Dataset
        Each series with a `stale_from` loses its last date, which has no close yet. A note takes
        the place of the warning. With no such series, `data` itself.
    """
    stale = [one for one in data if one.stale_from]
    if not stale:
        return data
    shifted = {}
    for one in stale:
        fresh = one.values.index < pd.Timestamp(one.stale_from)
        values = one.values.where(fresh, one.values.shift(-1))
        shifted[one.name] = replace(one, values=values, stale_from=None)
    note = f"{listed(list(shifted))}: Closes that were the day's open were shifted back a day."
    warnings = tuple(text for text in data.warnings if not text.endswith(STALE))
    return replace(_with_series(data, shifted), notes=(*data.notes, note), warnings=warnings)


def stray_nonpositive(series: Series) -> pd.Series:
    """The few prices at or below zero. Where there are many, it is no price, and none is stray."""
    values = series.values
    if series.kind != "prices" or values.to_numpy().min() > 0:
        return values.iloc[:0]
    found = values[values <= 0]
    few = len(found) <= max(_MOST_DAYS, _MOST_SHARE * len(values)) and len(found) < len(values)
    return found if few else values.iloc[:0]


def drop_nonpositive(data: Dataset) -> Dataset:
    """Leave out the days on which a price is at or below zero, as oil's was on 2020-04-20.

    Parameters
    ----------
    data : Dataset

    Returns
    -------
    Dataset
        With a warning for each series that lost a day. With no such day, `data` itself.
    """
    changed, warnings = {}, []
    for one in data:
        if len(stray := stray_nonpositive(one)):
            changed[one.name] = replace(one, values=one.values.drop(stray.index))
            warnings.append(
                f"“{one.name}” was at or below zero ({describe_prices(stray)}), which was left "
                "out. One return spans the gap, so the fall below zero is in no figure."
            )
    if not changed:
        return data
    return replace(_with_series(data, changed), warnings=(*data.warnings, *warnings))


def describe_prices(prices: pd.Series) -> str:
    """The first three, as "-37.63 on 2020-04-20"."""
    shown = [
        f"{price:g} " + (f"on {at:%Y-%m-%d}" if isinstance(at, date) else f"in row {at + 1:,}")
        for at, price in prices.iloc[:3].items()
    ]
    more = len(prices) - len(shown)
    return ", ".join(shown) + (f" and {more:,} more" if more else "")


def _with_series(data: Dataset, changed: dict[str, Series]) -> Dataset:
    return replace(data, series=tuple(changed.get(one.name, one) for one in data))
