"""One reader for price files as vendors and spreadsheets write them.

bytes → grids (`formats`) → a table (`layout`) → its dates (`dates`) → series (`columns`).
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from io import IOBase
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from copasym_data.kinds import KIND_NAMES
from copasym_data.reader import limits
from copasym_data.reader.columns.extract import extract_series, name_from_file
from copasym_data.reader.formats.containers import load_grids, unpack
from copasym_data.reader.grid import Grid
from copasym_data.reader.layout.table import NoTableError, find_tables
from copasym_data.reader.options import (
    AmbiguousError,
    LimitError,
    Log,
    ReadError,
    ReadOptions,
    listing,
)
from copasym_data.reader.reading import Reading
from copasym_data.series import Dataset, Series, merge

__all__ = ["AmbiguousError", "ReadError", "ReadOptions", "load_files", "read_bytes", "read_files"]

_AUTOMATIC = ReadOptions()
_GENERIC_SHEET = re.compile(r"(sheet|data) ?\d*|19\d\d|20[0-3]\d", re.IGNORECASE)


def read_files(
    paths: str | PathLike[str] | Iterable[str | PathLike[str]], options: ReadOptions = _AUTOMATIC
) -> Dataset:
    """Read price files as their vendors wrote them, and merge their series.

    Parameters
    ----------
    paths : path or iterable of paths
        Text, Excel, OpenDocument, Parquet, HTML or XML files, also in zip or gzip.
    options : ReadOptions, optional
        Overrides of the reader's guesses, for every file.

    Returns
    -------
    Dataset
        The series, with `notes`, `warnings` and `readings` that say how they were read.

    Raises
    ------
    CopasymError
        If a file cannot be read, or reads in two ways. The message names the option that decides.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "prices.csv")
    ...     _ = path.write_text("Date;DAX\\n30.01.2024;16.972,34\\n31.01.2024;16.903,76")
    ...     read_files(path)["DAX"].values.tolist()
    [16972.34, 16903.76]
    """
    return read_bytes(load_files(paths), options)


def load_files(
    paths: str | PathLike[str] | Iterable[str | PathLike[str]],
) -> list[tuple[str, bytes]]:
    """Each file's name and content. Files of one name are told apart by their folders.

    Parameters
    ----------
    paths : path or iterable of paths

    Returns
    -------
    list of (name, content)
    """
    try:
        listed = [paths] if isinstance(paths, str | PathLike) else paths
        given = [Path(path).expanduser() for path in listed]
    except (TypeError, RuntimeError):
        given = []
    if not given or isinstance(paths, IOBase | pd.DataFrame):
        raise ReadError(
            "No file was given. Pass a path or a list of paths. For a DataFrame, use "
            "Dataset.from_frame."
        )
    names = [path.name for path in given]
    files, size = [], 0
    for path in given:
        try:
            size += path.stat().st_size
            limits.check_bytes(size)
            with path.open("rb") as stream:
                name = (
                    path.name if names.count(path.name) == 1 else f"{path.parent.name} {path.name}"
                )
                files.append((name.strip(), stream.read(limits.MAX_BYTES + 1)))
        except OSError as error:
            raise ReadError(f"{path} cannot be opened: {error.strerror}. Check the path.") from None
    return files


def read_bytes(
    files: Sequence[tuple[str, bytes]],
    options: ReadOptions | Mapping[str, ReadOptions] = _AUTOMATIC,
) -> Dataset:
    """What `read_files` does, for files that are in memory.

    Parameters
    ----------
    files : list of (name, content)
    options : ReadOptions or {name: ReadOptions}, optional
        One set for every file, or one for each name.

    Returns
    -------
    Dataset
    """
    if not files:
        raise ReadError("No file was given. Choose at least one.")
    each = options.values() if isinstance(options, Mapping) else [options]
    if not all(isinstance(one, ReadOptions) for one in each):
        raise ReadError('Pass the options as ReadOptions, such as ReadOptions(decimal=",").')
    limits.check_count(len(files), limits.MAX_FILES, "files")
    limits.check_bytes(sum(len(data) for _, data in files))
    parts: list[Dataset] = []
    budget = limits.Budget()
    for name, data in files:
        chosen = options if isinstance(options, ReadOptions) else options.get(name, _AUTOMATIC)
        with _naming_file(name):
            for part in _read_members(unpack(name, data, budget), chosen, budget):
                readings = tuple(replace(reading, file=name) for reading in part.readings)
                parts.append(replace(part, readings=readings))
    names = [name for name, _ in files]
    return merge(_continued(parts), ", ".join(names) if len(names) <= 2 else f"{len(names)} files")


@contextmanager
def _naming_file(name: str) -> Iterator[None]:
    try:
        yield
    except AmbiguousError as error:
        raise AmbiguousError(error.question, error.option, error.choices, name) from None
    except ReadError as error:
        raise ReadError(f"{name}: {error}") from error


def _read_members(
    members: list[tuple[str, bytes]], options: ReadOptions, budget: limits.Budget
) -> list[Dataset]:
    """An archive may hold a description or a licence beside its tables."""
    parts, failures = [], []
    for name, content in members:
        try:
            parts.append(_read_one(name, content, options, budget))
        except (AmbiguousError, LimitError):
            raise
        except ReadError as error:
            failures.append(error)
            parts.append(_left_out(name, error))
    if len(failures) == len(members):
        raise _most_specific(failures)
    return parts


def _left_out(what: str, error: ReadError) -> Dataset:
    if isinstance(error, NoTableError):
        return Dataset((), "", (f"{what} has no table and was left out.",))
    return Dataset((), "", (), (f"{what} was left out. {error}",))


def _most_specific(failures: list[ReadError]) -> ReadError:
    return next((e for e in failures if not isinstance(e, NoTableError)), NoTableError())


def _read_one(name: str, data: bytes, options: ReadOptions, budget: limits.Budget) -> Dataset:
    log = Log()
    grids = [grid for grid in load_grids(data, options, log, budget) if len(grid.filled_rows())]
    parts = [_logged(name, log)]
    sheets: list[tuple[list[Series], tuple[Reading, ...], Log]] = []
    failures: list[ReadError] = []
    for grid in grids:
        own = Log()
        # With one series a sheet, the sheet's name is the ticker.
        source = f"{name}, sheet {grid.sheet}" if len(grids) > 1 else name
        generic = len(grids) == 1 or _GENERIC_SHEET.fullmatch(grid.sheet)
        default = name_from_file(name) if generic else grid.sheet
        try:
            sheets.append((*_read_grid(grid, default, source, options, own), own))
        except ReadError as error:
            cover = grid.height < min(40, max(other.height for other in grids) / 2)
            if len(grids) == 1 or (isinstance(error, AmbiguousError | LimitError) and not cover):
                raise
            failures.append(error)
            what = f"{name}: Sheet “{grid.sheet}”"
            parts.append(_left_out(what, NoTableError() if cover else error))
    if not sheets:
        raise _most_specific(failures)
    # A cover sheet has a number or a date or two, which is no series beside a real table.
    largest = max(_size(series) for series, _, _ in sheets)
    for series, readings, own in sheets:
        (dated, rows), source = _size(series), readings[0].source
        if dated < largest[0] or rows < min(10, largest[1] / 2):
            note = f"{source} holds no series like the others and was left out."
            parts.append(Dataset((), name, (note,)))
            continue
        own.notes += _kind_notes(series)
        parts.append(replace(_logged(source, own), readings=readings))
        # One by one, as two of them may share a name.
        parts += [Dataset((one,), name) for one in series]
    whole = merge(_continued(parts), name)
    budget.add_series(len(whole.series))
    return whole


def _read_grid(
    grid: Grid, default_name: str, source: str, options: ReadOptions, log: Log
) -> tuple[list[Series], tuple[Reading, ...]]:
    tables = find_tables(grid, options, log)
    read = [extract_series(table, default_name, source, options, log) for table in tables]
    return [one for series, _ in read for one in series], tuple(reading for _, reading in read)


def _logged(source: str, log: Log) -> Dataset:
    notes, warnings = (tuple(f"{source}: {t}" for t in part) for part in (log.notes, log.warnings))
    return Dataset((), source, notes, warnings)


def _continued(parts: list[Dataset]) -> list[Dataset]:
    """Join series of one name whose dates follow on, as with a file or a sheet for each year."""
    pieces = defaultdict(list)
    for one in (one for part in parts for one in part.series if one.dated):
        pieces[one.name].append(one)
    joined: dict[Series, Series | None] = {}
    for found in pieces.values():
        if len(found) == 1:
            continue
        by_date = sorted(found, key=lambda one: one.values.index[0])
        values = pd.concat([one.values for one in by_date])
        # One piece may start with the last value of the piece before.
        seams = np.cumsum([len(one.values) for one in by_date[:-1]])
        dates, numbers = values.index, values.to_numpy()
        again = seams[(dates[seams] == dates[seams - 1]) & (numbers[seams] == numbers[seams - 1])]
        values = values.iloc[np.delete(np.arange(len(values)), again)]
        in_turn = values.index.is_monotonic_increasing and values.index.is_unique
        if in_turn and len({one.kind for one in found}) == 1:
            source = ", ".join(dict.fromkeys(one.source for one in found))
            stale = next(filter(None, (one.stale_from for one in by_date)), None)
            whole = replace(by_date[-1], values=values, source=source, stale_from=stale)
            joined |= dict.fromkeys(found) | {found[0]: whole}
    if not joined:
        return parts
    note = f"Joined end to end: {listing(one.name for one in joined)}."
    kept = [
        replace(p, series=tuple(filter(None, (joined.get(s, s) for s in p.series)))) for p in parts
    ]
    return [*kept, Dataset((), "", (note,))]


def _size(series: list[Series]) -> tuple[bool, int]:
    return series[0].dated, max(len(one.values) for one in series)


def _kind_notes(series: list[Series]) -> list[str]:
    names = defaultdict(list)
    for one in series:
        names[one.kind].append(one.name)
    return [f"Look like {KIND_NAMES[kind]}: {listing(found)}." for kind, found in names.items()]
