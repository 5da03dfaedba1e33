"""A series' moves beside what was usual at the time, and beside what the other series did."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.ndimage import median_filter

from copasym_core.arrays import Floats, Ints
from copasym_data.kinds import to_log_returns
from copasym_data.series import Series

# Two months of moves. Their median size, times this, is a normal variable's deviation.
_WINDOW, _MEDIAN_TO_DEVIATION = 41, 1.4826
# A larger log move is as likely a fault as a market's, so it says nothing of the other series.
_DOUBTFUL = 0.35
# However wild a day, in deviations, it excuses no more than this.
_WILDEST = 6.0


class Moves:
    """One log move for each row. The first row of prices has none, and holds zero.

    Where a series has no log moves, as a yield has none, `logs` is false and they are differences.
    """

    def __init__(self, series: Series) -> None:
        values = series.values.to_numpy()
        self.returns = series.holds_returns
        if self.returns:
            with np.errstate(divide="ignore", invalid="ignore"):
                logs = to_log_returns(values, series.kind)
            self.logs = bool(np.isfinite(logs).all())
            self.values = logs if self.logs else values
        else:
            self.logs = series.kind == "prices" and bool(values.min() > 0)
            levels = np.log(values) if self.logs else values
            self.values = np.diff(levels, prepend=levels[0])
        self.positions = series.positions

    @cached_property
    def usual(self) -> Floats:
        """The deviation of the moves around each row, which no single move can sway."""
        moving = np.flatnonzero(self.values)
        if not len(moving):
            return np.ones(len(self.values))
        sizes = np.abs(self.values[moving])
        if len(moving) > _WINDOW:
            medians = median_filter(sizes, _WINDOW, mode="mirror")
        else:
            medians = np.full(len(sizes), np.median(sizes))
        return _MEDIAN_TO_DEVIATION * np.interp(np.arange(len(self.values)), moving, medians)

    @cached_property
    def spans(self) -> Floats:
        """How many rows' worth of news each move holds: more after a gap or an unchanged run."""
        gaps = np.diff(self.positions, prepend=self.positions[0])
        steps = gaps / np.median(gaps)
        # A long weekend is no gap.
        elapsed = np.cumsum(np.where(steps > 4, steps, 1.0))
        last_move = np.maximum.accumulate(np.where(self.values != 0, elapsed, 1.0))
        return elapsed - np.concatenate(([0.0], last_move[:-1]))

    def votes(self) -> Floats:
        """Three rows: whether each move counts, its signed size, and how unusual it was."""
        counts = self.logs & (self.values != 0) & (np.abs(self.values) < _DOUBTFUL)
        unusual = np.minimum(np.abs(self.values) / self.usual, _WILDEST)
        return counts * np.array([counts, self.values / self.usual.mean(), unusual])


class Backdrop:
    """Sums over all the series by date, from which each takes its own part out again.

    So the work grows in step with the number of series.
    """

    def __init__(self, series: Sequence[Series]) -> None:
        self._dates: Ints = np.empty(0, np.int64)
        for one in series:
            if not np.array_equal(one.positions, self._dates):
                self._dates = np.union1d(self._dates, one.positions)
        self._sums = np.zeros((3, len(self._dates)))
        for moves in map(Moves, series):
            self._sums[:, self._dates.searchsorted(moves.positions)] += moves.votes()

    def others(self, moves: Moves) -> tuple[Floats, Floats]:
        """On each row: the others' mean move, and how many times wilder than usual they were."""
        count, signed, unusual = (
            self._sums[:, self._dates.searchsorted(moves.positions)] - moves.votes()
        )
        count = np.maximum(count, 1)
        return signed / count, np.maximum(unusual / count, 1)
