"""Prices that look wrong: splits, changes of unit, bad ticks and stale runs, and their repair."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from copasym_core.arrays import Floats, Ints
from copasym_core.margins.backdrop import Backdrop, Moves
from copasym_data.kinds import from_log_returns
from copasym_data.series import MIN_ROWS, Series

FaultKind = Literal["split", "unit", "tick", "stale"]

# Moves are judged in deviations: the series' own at the time, more on a day wild for the others.
_JUMP, _TICK = 8, 10
# News often moves a share by less than this log move, whatever the others do.
_LARGE = 0.25
# The day's real move comes on top of a fault, and seldom passes so many deviations.
_SLACK = 4
_SMALLEST_TICK, _SMALLEST_LONG_TICK, _LONGEST_TICK = 0.02, 0.2, 5
_ROUND_RATIOS = *range(25, 100, 5), *range(100, 300, 10), *range(300, 1000, 50)
_SPLITS = np.array([5 / 4, 4 / 3, 3 / 2, 5 / 2, *range(2, 21), *_ROUND_RATIOS, *10 ** np.r_[3:10]])
# Past this ratio, a jump is suspect whether or not a usual split fits it.
_ANY_RATIO = 2.4
# Four rows without a move are five equal prices. Chance must give the run this seldom.
_SHORTEST_RUN, _CHANCE = 4, 1e-3
_NEARBY_ROWS = 250
# Past this log move, a fall cannot be told from a total loss in floating point.
_LARGEST = 30


@dataclass(frozen=True, repr=False)
class Fault:
    """A suspect price. It may be real: only its owner can know.

    Attributes
    ----------
    series : str
    date : str
        The first row affected: an ISO date, or without dates the row's number, from 1.
    kind : {"split", "unit", "tick", "stale"}
    rows : int
        How many prices are suspect. A split or a change of unit has 1.
    move : float
        The return on `date`.
    ratio : float
        Of a split or a change of unit, the new price over the old: 0.5 for a 2-for-1 split.
    stand_ins : tuple of float
        The log moves that a repair puts in place of those from `date` on.
    """

    series: str
    date: str
    kind: FaultKind
    rows: int = 1
    move: float = 0.0
    ratio: float = 1.0
    stand_ins: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "stand_ins", tuple(map(float, self.stand_ins)))

    def __repr__(self) -> str:
        size = f"ratio={self.ratio:.4g}" if self.ratio != 1 else f"rows={self.rows}"
        return f"Fault({self.series!r}, {self.date!r}, {self.kind!r}, {size})"

    @property
    def key(self) -> tuple[str, str]:
        return self.series, self.date

    @property
    def label(self) -> pd.Timestamp | int:
        """The date as the series' index has it."""
        return int(self.date) - 1 if self.date.isdigit() else pd.Timestamp(self.date)


def find_faults(series: Sequence[Series], others: Sequence[Series] = ()) -> tuple[Fault, ...]:
    """Find the prices that look like a split, a change of unit, a bad tick or a stale run.

    Parameters
    ----------
    series : sequence of Series
        Each is judged by its own volatility at the time, and by what the rest did that day.
    others : sequence of Series, optional
        More series to judge them by. These are not searched.

    Returns
    -------
    tuple of Fault
        By series, then by date. Nothing is changed: `repair` does that.
    """
    everyone = {one.name: one for one in (*others, *series) if len(one.values) >= MIN_ROWS}
    backdrop = Backdrop(list(everyone.values()))
    searches = (_Search(one, backdrop) for one in series if len(one.values) >= MIN_ROWS)
    return tuple(fault for search in searches for fault in search.faults())


def repair(series: Sequence[Series], faults: Iterable[Fault]) -> tuple[Series, ...]:
    """Take faults out of their series.

    A split or a change of unit is adjusted for. A bad tick gives way to a price between its
    neighbours. A stale run cannot be restored, so it gets stand-ins that move with the other
    series, and as much as the series did before. Dates and the last price stay as they are.

    Parameters
    ----------
    series : sequence of Series
    faults : iterable of Fault
        Any of those that `find_faults` gave for them.

    Returns
    -------
    tuple of Series
        In the same order. Those without a fault are the same objects.
    """
    by_name = defaultdict(list)
    for fault in faults:
        by_name[fault.series].append(fault)
    return tuple(_repaired(s, by_name[s.name]) if s.name in by_name else s for s in series)


def _repaired(series: Series, faults: list[Fault]) -> Series:
    moves = Moves(series)
    mended = moves.values.copy()
    for fault in faults:
        row = series.values.index.get_loc(fault.label)
        mended[row : row + len(fault.stand_ins)] = fault.stand_ins
    changes = mended - moves.values
    if moves.returns:
        returns = from_log_returns(mended, series.kind)
        return replace(series, values=series.values.where(changes == 0, returns))
    # Rounded, so that the prices before a tick stay the same to the last bit.
    later = (changes.sum() - changes.cumsum()).round(12)
    return replace(series, values=series.values * np.exp(-later))


class _Search:
    """The faults of one series."""

    def __init__(self, series: Series, backdrop: Backdrop) -> None:
        self.series, self.moves = series, Moves(series)
        self.values = self.moves.values
        self.market, wildness = backdrop.others(self.moves)
        usual = self.moves.usual * np.sqrt(self.moves.spans)
        self.deviations = usual * wildness
        # A wild day does not explain a large move against the others.
        against = (self.values * self.market < 0) & (np.abs(self.values) > _LARGE)
        self.sizes = np.abs(self.values) / np.where(against, usual, self.deviations)

    def faults(self) -> list[Fault]:
        jumps = list(self._jumps())
        return sorted([*jumps, *self._stale_runs(jumps)], key=lambda fault: fault.label)

    def _fault(self, row: int, kind: FaultKind, rows: int, stand_ins: Floats) -> Fault:
        label = self.series.values.index[row]
        date = label.isoformat().removesuffix("T00:00:00") if self.series.dated else str(label + 1)
        move = (
            float(np.expm1(np.clip(self.values[row], -_LARGEST, _LARGEST)))
            if self.moves.logs
            else 0.0
        )
        return Fault(self.series.name, date, kind, rows, move, 1.0, tuple(stand_ins))

    def _jumps(self) -> Iterator[Fault]:
        done = -1
        for row in np.flatnonzero(self.moves.logs & (self.sizes > _JUMP)).tolist():
            if row <= done:
                continue
            if rows := self._tick_rows(row):
                done = row + rows
                guesses = self._expected(row, done + 1)
                yield self._fault(row, "tick", rows, self._joined(row, guesses))
            elif times := self._times(row):
                unit = times == 100 or times >= 1000 or times not in _SPLITS
                ratio = times if self.values[row] > 0 else 1 / times
                real = np.array([self.values[row] - np.log(ratio)])
                yield replace(self._fault(row, "unit" if unit else "split", 1, real), ratio=ratio)

    def _tick_rows(self, row: int) -> int:
        """After how many rows the price comes back, or 0."""
        size = abs(self.values[row])
        if self.sizes[row] < _TICK or size < _SMALLEST_TICK:
            return 0
        longest = _LONGEST_TICK if size > _SMALLEST_LONG_TICK else 1
        for back in range(row + 1, min(row + longest + 1, len(self.values))):
            net = abs(self.values[row : back + 1].sum())
            if net < size / 4 and abs(self.values[back] + self.values[row]) < size / 3:
                return back - row
        return 0

    def _times(self, row: int) -> float:
        """The larger price over the smaller in the split that explains the move, or 0."""
        move = self.values[row] - self._expected(row, row + 1)[0]
        misses = np.abs(abs(move) - np.log(_SPLITS))
        nearest, rise = float(_SPLITS[misses.argmin()]), move > 0
        slack = _SLACK * self.deviations[row]
        # Pence and cents are far more common than the splits on either side of 100.
        if abs(abs(move) - np.log(100)) < min(slack, 0.2):
            nearest = 100.0
        elif abs(move) > np.log(_ANY_RATIO):
            nearest = nearest if misses.min() < slack else float(np.exp(min(abs(move), _LARGEST)))
        # Bad news takes a fifth off a share more often than a split does, and the VIX can double.
        elif nearest < (2 if rise else 1.5):
            if rise or misses.min() > slack / 2:
                return 0.0
        elif misses.min() > min(slack, 0.05 if rise and nearest == 2 else 0.15):
            return 0.0
        return nearest

    def _stale_runs(self, jumps: list[Fault]) -> Iterator[Fault]:
        still = self.values == 0
        if self.moves.returns:
            still[1:] |= self.values[1:] == self.values[:-1]
        else:
            still[0] = False
        edges = np.flatnonzero(np.diff(still, prepend=False, append=False)).reshape(-1, 2)
        for start, stop in edges[edges[:, 1] - edges[:, 0] >= _SHORTEST_RUN].tolist():
            # A thinly traded share often stands still, so its runs have to be longer.
            around = np.r_[still[max(start - _NEARBY_ROWS, 0) : start], still[stop:][:_NEARBY_ROWS]]
            share = (around.sum() + 1) / (len(around) + 2)
            if len(still) * share ** (stop - start) < _CHANCE:
                guesses = self._stand_ins(start, stop, {fault.label for fault in jumps})
                yield self._fault(start, "stale", stop - start, guesses)

    def _stand_ins(self, start: int, stop: int, jumps: set[pd.Timestamp | int]) -> Floats:
        """What the others imply, plus the series' own part of its latest real moves."""
        rows = self._nearby(start)
        if not self.moves.logs or len(rows) < MIN_ROWS:
            return np.empty(0)
        # The move that ends a run makes up for all of it, so it is spread over the run.
        catches_up = (
            stop < len(self.values)
            and not self.values[start:stop].any()
            and self.series.values.index[stop] not in jumps
        )
        stop += catches_up
        own = (self.values[rows] - self._beta(start) * self.market[rows])[start - stop :]
        guesses = self._expected(start, stop) + np.resize(own - own.mean(), stop - start)
        return self._joined(start, guesses) if catches_up else guesses

    def _joined(self, start: int, guesses: Floats) -> Floats:
        """The guesses, shifted to arrive at the next real price."""
        return guesses + (self.values[start : start + len(guesses)] - guesses).mean()

    def _expected(self, start: int, stop: int) -> Floats:
        return self._beta(start) * self.market[start:stop]

    def _beta(self, row: int) -> float:
        rows = self._nearby(row)
        market = self.market[rows]
        # With no other series, the market is only rounding error.
        return float(self.values[rows] @ market / max(market @ market, 1.0))

    def _nearby(self, row: int) -> Ints:
        """A year of ordinary rows: those before `row`, or after it where it comes early."""
        start = max(int(self._ordinary.searchsorted(row)) - _NEARBY_ROWS, 0)
        return self._ordinary[start : start + _NEARBY_ROWS]

    @cached_property
    def _ordinary(self) -> Ints:
        moved = np.diff(self.values, prepend=0) != 0
        usual = (self.sizes < _JUMP) & (self.moves.spans <= _SHORTEST_RUN)
        return np.flatnonzero(moved & usual & (self.values != 0))
