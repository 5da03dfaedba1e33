"""Of a table's date columns, the ones that date its series. Each is decoded on its own."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from copasym_data.reader.dates.column import Stamps, day_steps, is_bunched, read_dates
from copasym_data.reader.grid import matches
from copasym_data.reader.layout.table import Table
from copasym_data.reader.options import AmbiguousError, Log, ReadError, ReadOptions

# With more, there is one for each series, and they are quicker to decode as one.
_FEW = 10


class Decoded(NamedTuple):
    stamps: Stamps
    utc: bool
    log: Log

    @property
    def known(self) -> int:
        return int(np.sum(~np.isnat(self.stamps)))


def choose_dates(
    table: Table, found: list[int], numeric: list[int], options: ReadOptions
) -> dict[int, Decoded]:
    if len(found) >= _FEW:
        starts = [j for j in found if j - 1 not in found]
        return _together(table, starts, options)
    # A date that hardly changes only describes its row, as a maturity or a vintage does.
    distinct = {j: table.grid.column(j, table.rows).unique().to_pylist() for j in found}
    most = max(map(len, distinct.values()))
    runs: list[list[int]] = []
    for j in (j for j in found if 5 * len(distinct[j]) > most or "" in distinct[j]):
        if not runs or any(runs[-1][-1] < k < j for k in numeric):
            runs.append([])
        runs[-1].append(j)
    # So does one after the last values, unless each series stands before its dates.
    if len(runs) > 1 and runs[-1][0] > max(numeric) and runs[0][0] < min(numeric):
        runs.pop()
    try:
        chosen = dict(_best(table, run, options) for run in runs)
    except AmbiguousError:
        if len(runs) == 1:
            raise
        # A short column takes its order of day and month from the others.
        return _together(table, [run[0] for run in runs], options)
    first, *others = chosen
    again = [j for j in others if _restates(table, chosen, first, j)]
    return {j: decoded for j, decoded in chosen.items() if j not in again}


def _together(table: Table, columns: list[int], options: ReadOptions) -> dict[int, Decoded]:
    log = Log()
    cells = pa.concat_arrays([table.grid.column(j, table.rows) for j in columns])
    stamps, utc = read_dates(cells, options.date_order, log)
    if is_bunched(stamps) and not (options.date_column or options.date_order):
        raise AmbiguousError(
            f"The dates in “{table.title(columns[0])}” fall in the same month or two of every "
            "year, as misread dates do. If they are wrong, write them as 2024-01-31. Are they "
            "right?",
            "date_column",
            {str(columns[0] + 1): "yes, they are right"},
        )
    parts = stamps.reshape(len(columns), -1)
    return {j: Decoded(part, utc, log) for j, part in zip(columns, parts, strict=True)}


def _best(table: Table, run: list[int], options: ReadOptions) -> tuple[int, Decoded]:
    """Of date columns side by side, the first that reads whole."""
    read: dict[int, Decoded] = {}
    errors = []
    for j in run:
        try:
            read |= _together(table, [j], options)
        except ReadError as error:
            errors.append(error)
    if not read:
        raise errors[0]
    most = max(decoded.known for decoded in read.values())
    first, *others = (j for j in read if read[j].known >= 0.98 * most)
    # A written date is the local one, where an epoch time is in UTC.
    written = [j for j in others if read[first].utc and _restates(table, read, j, first)]
    return next(((j, read[j]) for j in written), (first, read[first]))


def _restates(table: Table, read: dict[int, Decoded], column: int, other: int) -> bool:
    """Whether `other` gives the same periods again: their ends, or numbers of another form."""
    own, again = read[column].stamps, read[other].stamps
    first, second = (table.grid.column(j, table.rows[:1]) for j in (column, other))
    recoded = len(str(first[0])) != len(str(second[0])) and matches(second, r"^-?[\d.,]+$")[0]
    # The days to a maturity pass for serial numbers of another age.
    if recoded and not np.any((again >= np.nanmin(own)) & (again <= np.nanmax(own))):
        return True
    steps, apart = day_steps(np.unique(own)), np.abs(own - again) / np.timedelta64(1, "D")
    if not len(steps) or np.mean(apart < np.median(steps)) < 0.98:
        return False
    return bool(recoded or np.nanmin(apart) > 0)
