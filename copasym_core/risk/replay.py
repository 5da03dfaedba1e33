"""What today's holdings would have lost in past crises, bought at the start and held."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from copasym_core.arrays import Floats
from copasym_core.inference.results import Result

# From the S&P 500's last close before each fall to its low.
CRISES = {
    "Dot-com bust, 2000-02": ("2000-03-24", "2002-10-09"),
    "Autumn 2008": ("2008-09-12", "2008-11-20"),
    "Euro debt crisis, 2011": ("2011-07-22", "2011-10-03"),
    "Covid crash, early 2020": ("2020-02-19", "2020-03-23"),
    "Rate rises, 2022": ("2022-01-03", "2022-10-12"),
}
WORST_PERIOD, WORST_STRETCH = "Worst single period", "Worst stretch"


@dataclass(frozen=True, repr=False)
class Replay(Result):
    """One past stretch.

    Attributes
    ----------
    name : str
    start, end : Timestamp, or a row's number from 0
        The holdings are bought at the close of the first, and held to that of the second.
    loss : float
        In the units of the amounts. A gain is negative.
    """

    name: str
    start: pd.Timestamp | int
    end: pd.Timestamp | int
    loss: float


def crises(levels: pd.DataFrame, amounts: Floats) -> list[Replay]:
    """The crises that log prices, dates × series, cover from end to end."""
    dates, found = levels.index, []
    if not isinstance(dates, pd.DatetimeIndex):
        return []
    # A holiday, or weekly or monthly rows, can leave the last close some days before a date.
    slack = dates.to_series().diff().median() + pd.Timedelta(days=7)
    for name, span in CRISES.items():
        ends = pd.DatetimeIndex(span) + pd.Timedelta(days=1)
        first, last = dates.searchsorted(ends) - 1
        if 0 <= first < last and (ends - dates[[first, last]]).max() <= slack:
            found.append(worst_stretch(name, levels.iloc[[first, last]], amounts, 1))
    return found


def stretch_losses(levels: Floats, amounts: Floats, rows: int) -> Floats:
    """The loss over every run of so many rows."""
    return -(np.expm1(levels[rows:] - levels[:-rows]) * amounts).sum(axis=1)


def worst_stretch(name: str, levels: pd.DataFrame, amounts: Floats, rows: int) -> Replay:
    losses = stretch_losses(levels.to_numpy(), amounts, rows)
    first = int(losses.argmax())
    start, end = levels.index[[first, first + rows]].tolist()
    return Replay(name, start, end, float(losses[first]))
