"""What the numbers of a table show: rows from all over it, each with the row before it in time."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import pandas as pd

from copasym_data.arrays import Bools, Floats, Ints
from copasym_data.reader.columns.content import Columns
from copasym_data.reader.dates.column import Stamps
from copasym_data.reader.numbers import is_random_walk, without_codes

# Fewer rows than this could show anything by chance.
ENOUGH = 8


def known_median(values: Floats) -> float:
    """The median of what is known, and NaN where nothing is."""
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) else np.nan


class Sample:
    """In a long table, the row before is that of the same series."""

    def __init__(
        self,
        columns: Columns,
        numeric: list[int],
        stamps: Stamps | None,
        groups: Iterable[Ints | slice],
    ) -> None:
        self.columns, self.numeric, self.stamps = columns, numeric, stamps
        everything = np.arange(len(columns.table.rows))
        runs = [everything[rows] for rows in groups]
        if stamps is not None:
            runs = [rows[~np.isnat(stamps[rows])] for rows in runs]
            runs = [rows[np.argsort(stamps[rows], kind="stable")] for rows in runs]
        self.long = len(runs) > 1
        self.later = np.concatenate([rows[1:] for rows in runs])
        self.earlier = np.concatenate([rows[:-1] for rows in runs])
        size = min(len(self.later), 600 if len(numeric) <= 100 else 150)
        picked = np.linspace(0, len(self.later) - 1, size).astype(int)
        self.rows, self.rows_before = self.later[picked], self.earlier[picked]
        both = np.concatenate((self.rows, self.rows_before))
        read = np.column_stack([columns.some_numbers(j, both) for j in numeric])
        self._now, self._before = read[:size], read[size:]
        self._place = {j: k for k, j in enumerate(numeric)}
        self._calendar = [] if stamps is None else _calendar_forms(stamps[self.rows])

    def of(self, columns: int | list[int]) -> tuple[Floats, Floats]:
        """The values now and before, of one column or of several side by side."""
        if isinstance(columns, int):
            return self._now[:, self._place[columns]], self._before[:, self._place[columns]]
        places = [self._place[j] for j in columns]
        return self._now[:, places], self._before[:, places]

    def known(self, column: int) -> tuple[Floats, Floats]:
        now, before = self.of(column)
        both = np.isfinite(now + before)
        return now[both], before[both]

    def whole_column(self, column: int) -> tuple[Floats, Floats]:
        values = without_codes(self.columns.numbers(column).values)
        return values[self.later], values[self.earlier]

    def move(self, column: int) -> float:
        """The usual step, as a share of the value."""
        now, before = np.abs(self.known(column))
        return known_median(np.abs(now - before) / np.maximum(now, before))

    def is_persistent(self, column: int) -> bool:
        """A level stays near its last value. A return is as far from it as from any other."""
        now, before = self.known(column)
        if len(now) < ENOUGH or np.ptp(now) == 0:
            return False
        near = np.mean(np.abs(now - before)) < 0.7 * np.mean(np.abs(now - now.mean()))
        return bool(near or self.move(column) < 0.15)

    def is_price(self, column: int) -> bool:
        """Whether it moves as a price does, over the whole column."""
        return is_random_walk(self.whole_column(column)[0])

    def distance(self, column: int, other: int) -> float:
        """How far apart two prices usually are, in usual steps of the first."""
        return known_median(np.abs(np.log(self.of(column)[0] / self.of(other)[0]))) / np.float64(
            self.move(column)
        )

    def unit(self, column: int) -> float:
        """The last decimal place that the column is written to."""
        now = self.of(column)[0]
        now = now[np.isfinite(now)]
        return next((10.0**-k for k in range(9) if (np.round(now, k) == now).all()), 1e-9)

    @cached_property
    def step_days(self) -> float:
        if self.stamps is None:
            return np.nan
        return known_median(
            (self.stamps[self.rows] - self.stamps[self.rows_before]).astype(int) / 86_400
        )

    def skips_rows(self, steps: Bools) -> Bools:
        """Which of those steps of the whole column pass over a day or month that is missing."""
        if self.stamps is None:
            return np.zeros(steps.sum(), dtype=bool)
        ends = (self.stamps[rows[steps]].astype("M8[D]") for rows in (self.earlier, self.later))
        return np.busday_count(*ends) > 1.5 * max(self.step_days, 1)

    def is_counter(self, column: int) -> bool:
        now, before = self.of(column)
        steps, apart = np.abs(now - before), np.abs(self.rows - self.rows_before)
        return bool(np.mean((now % 1 == 0) & ((steps == 1) | (steps == apart))) > 0.9)

    def is_calendar(self, column: int) -> bool:
        now = self.of(column)[0]
        if self.stamps is None:
            return False
        if any(np.mean(np.abs(now - form) <= slack) > 0.9 for form, slack in self._calendar):
            return True
        # A count of days or seconds, from or until any date.
        days = self.stamps[self.rows].astype(int) / 86_400
        rests = (now / unit - days for unit in (1, -1, 86_400, 86_400e3, 86_400e6, 86_400e9))
        counts = np.ptp(days) > 20 and bool(np.all(now % 1 == 0))
        return counts and any(np.ptp(rest) < 1.5 for rest in rests)


def _calendar_forms(stamps: Stamps) -> list[tuple[Floats, float]]:
    """Dates and their parts as numbers, each with how far a column may be off."""
    dates = pd.DatetimeIndex(stamps)
    year, month, day = dates.year, dates.month, dates.day
    parts = [year, month, day, dates.quarter, dates.day_of_year, dates.isocalendar().week]
    weekdays = [dates.day_of_week + shift for shift in (0, 1, 2)]
    joined = [100 * year + month, 10_000 * year + 100 * month + day, year + month / 100]
    forms = [np.asarray(form, float) for form in (*parts, *weekdays, *joined, dates.hour)]
    fraction = np.asarray(year + (dates.day_of_year - 1) / 365.25)
    # A part that never changes would match any calm series near it.
    return [(form, 1e-6) for form in forms if len(set(form)) > 1] + [(fraction, 0.09)]
