"""A study's file: a zip of `study.json` and of arrays in NumPy's format. Nothing in it is code."""

import io
import json
import math
import os
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from copasym_data.errors import CopasymError
from copasym_data.reader import limits, load_files
from copasym_data.reader.options import LimitError
from copasym_data.series import Dataset, Series, index_numbers

Record = dict[str, Any]

_MANIFEST = "study.json"
# Parsed JSON takes up to thirty times its size. The names of 2,000 series take under 1 MB.
_MAX_MANIFEST_BYTES = 16 * 2**20
_NPY_HEADER_BYTES = 128
# `zipfile` unpacks other methods whole, whatever size is asked for or stated.
_METHODS = (zipfile.ZIP_DEFLATED, zipfile.ZIP_STORED)


class NewerFormatError(CopasymError):
    """A file that only a later release can read."""


def pack(
    record: Record,
    data: Dataset,
    table: pd.DataFrame | None = None,
    tables: Mapping[str, pd.DataFrame] | None = None,
) -> bytes:
    """The bytes of a study's file.

    Parameters
    ----------
    record : dict
        Whatever JSON can hold, with the number of its "format".
    data : Dataset
    table : pandas.DataFrame, optional
        Floats, on ascending unique dates or row numbers. They may have gaps.
    tables : {name: pandas.DataFrame}, optional
        Any number more of the same form.

    Returns
    -------
    bytes
    """
    if not data.series:
        raise CopasymError("The study has no series to save. Load some data first.")
    entries = [
        {"name": s.name, "kind": s.kind, "source": s.source, "kind_doubt": s.kind_doubt}
        | {"currency": s.currency, "last_price": s.last_price, "stale_from": s.stale_from}
        | _extent(s.values.index)
        for s in data.series
    ]
    _check_size(entries)
    about: Record = {
        "label": data.label,
        "notes": data.notes,
        "warnings": data.warnings,
        "series": entries,
    }
    arrays = {
        "index.npy": np.concatenate([s.positions for s in data.series]).astype("<i8"),
        "values.npy": np.concatenate([s.values.to_numpy() for s in data.series]).astype("<f8"),
    }
    if table is not None:
        about["table"] = _add_table(arrays, "table", table)
    # Members are numbered, as a name may hold any character.
    about["tables"] = {
        name: _add_table(arrays, f"table-{number}", frame)
        for number, (name, frame) in enumerate((tables or {}).items())
    }
    _check_tables(about)
    manifest = json.dumps(record | about, indent=1, default=_jsonable)
    _check_bytes(len(manifest), sum(array.nbytes + _NPY_HEADER_BYTES for array in arrays.values()))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_MANIFEST, manifest)
        for name, array in arrays.items():
            with archive.open(name, "w") as stream:
                np.save(stream, array, allow_pickle=False)
    return buffer.getvalue()


def _add_table(arrays: dict[str, np.ndarray], member: str, table: pd.DataFrame) -> Record:
    """Put the table among the arrays, and give its entry for the manifest."""
    index = index_numbers(table.index).astype("<i8")
    # What would not open again is not saved.
    _check_order(index)
    arrays[f"{member}-index.npy"], arrays[f"{member}-values.npy"] = index, table.to_numpy("<f8")
    return {"columns": list(table)} | _extent(table.index)


def _jsonable(value: date | np.generic) -> Any:
    return value.isoformat() if isinstance(value, date) else value.item()


def _extent(index: pd.Index) -> Record:
    return {"dated": isinstance(index, pd.DatetimeIndex), "rows": len(index)}


def _check_size(entries: list[Record]) -> None:
    """A study holds no more than the reader would have taken."""
    limits.check_count(len(entries), limits.MAX_SERIES, "series")
    limits.check_count(max(entry["rows"] for entry in entries), limits.MAX_ROWS, "rows")
    limits.check_count(sum(entry["rows"] for entry in entries), limits.MAX_CELLS, "cells")


def _check_tables(record: Record) -> None:
    entries = [entry for entry in (record.get("table"), *record["tables"].values()) if entry]
    limits.check_count(len(entries), limits.MAX_FILES, "tables")
    budget = limits.Budget()
    for entry in entries:
        budget.add_table(entry["rows"], len(entry["columns"]))


def _check_bytes(manifest: int, arrays: int) -> None:
    limits.check_unpacked(manifest + arrays)
    if manifest > _MAX_MANIFEST_BYTES:
        raise LimitError(
            f"The study's names and notes are over the limit of {_MAX_MANIFEST_BYTES // 2**20} MB. "
            "Save it again from the price files."
        )


def is_archive(content: bytes) -> bool:
    return content[:2] == b"PK" and content[30:].startswith(_MANIFEST.encode())


def content_of(given: Any, suffix: str) -> bytes:
    """The bytes themselves, or those of an open file or a path."""
    if isinstance(given, str | os.PathLike):
        content = load_files([Path(given)])[0][1]
        if not (is_archive(content) or str(given).lower().endswith(suffix)):
            raise CopasymError(f"{given} is not a saved study. Read a price file with read_files.")
        return content
    content = given.read() if isinstance(given, io.BufferedIOBase) else given
    if not isinstance(content, bytes | bytearray | memoryview):
        raise CopasymError(f"Pass a study's path or its bytes, not a {type(given).__name__}.")
    return bytes(content)


@contextmanager
def blaming_damage() -> Iterator[None]:
    """Zip, JSON and NumPy each have their own errors, and any field may be of the wrong type."""
    try:
        yield
    except (LimitError, NewerFormatError):
        raise
    except Exception as error:
        raise CopasymError(
            "This study file is damaged or incomplete. Use another copy, or save the study again."
        ) from error


def unpack(content: bytes, newest: int) -> tuple[Record, Dataset, pd.DataFrame | None]:
    """What `pack` was given. Every size is judged before anything of that size is built.

    Parameters
    ----------
    content : bytes
    newest : int
        The latest format that the caller understands.

    Returns
    -------
    record : dict
        Its "tables" holds the named DataFrames, and is empty for a study that has none.
    data : Dataset
    table : pandas.DataFrame or None
    """
    limits.check_bytes(len(content))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if any(member.compress_type not in _METHODS for member in archive.infolist()):
            raise ValueError("It was packed again by another method.")
        size = archive.getinfo(_MANIFEST).file_size
        _check_bytes(size, sum(member.file_size for member in archive.infolist()) - size)
        with archive.open(_MANIFEST) as stream:
            record = json.loads(stream.read(size))
        if record["format"] > newest:
            raise NewerFormatError(
                f"This study was saved by a newer Copasym (format {record['format']}; this one "
                f"reads up to {newest}). Upgrade Copasym to open it."
            )
        if record["format"] < 1:
            raise ValueError("There is no such format.")
        record.setdefault("tables", {})
        _check_tables(record)
        data = _dataset(archive, record)
        table = _table(archive, "table", record["table"]) if record.get("table") else None
        tables = {
            name: _table(archive, f"table-{number}", entry)
            for number, (name, entry) in enumerate(record["tables"].items())
        }
        return record | {"tables": tables}, data, table


def _dataset(archive: zipfile.ZipFile, record: Record) -> Dataset:
    entries = record["series"]
    _check_size(entries)
    shape = (sum(entry["rows"] for entry in entries),)
    index = _array(archive, "index.npy", "<i8", shape)
    values = _array(archive, "values.npy", "<f8", shape)
    if not np.isfinite(values).all():
        raise ValueError("The series have gaps.")
    series, start = [], 0
    for entry in entries:
        rows = slice(start, start + entry["rows"])
        column = pd.Series(values[rows], _labels(index[rows], entry["dated"]))
        texts = {key: str(entry.get(key, "")) for key in ("source", "kind_doubt", "currency")}
        stale = date.fromisoformat(entry["stale_from"]) if entry.get("stale_from") else None
        facts: Record = texts | {"last_price": entry.get("last_price"), "stale_from": stale}
        series.append(Series(str(entry["name"]), column, entry["kind"], **facts))
        start = rows.stop
    notes, warnings = (tuple(map(str, record[key])) for key in ("notes", "warnings"))
    return Dataset(tuple(series), str(record["label"]), notes, warnings)


def _table(archive: zipfile.ZipFile, member: str, entry: Record) -> pd.DataFrame:
    rows, columns = entry["rows"], entry["columns"]
    index = _labels(_array(archive, f"{member}-index.npy", "<i8", (rows,)), entry["dated"])
    values = _array(archive, f"{member}-values.npy", "<f8", (rows, len(columns)))
    return pd.DataFrame(values, index, columns)


def _array(archive: zipfile.ZipFile, name: str, dtype: str, shape: tuple[int, ...]) -> np.ndarray:
    """The array's own header must say what the manifest says, which has been judged."""
    with archive.open(name) as stream:
        np.lib.format.read_magic(stream)
        found, by_column, held = np.lib.format.read_array_header_1_0(stream)
        size = 8 * math.prod(shape)
        if (found, held, stream.tell() + size) != (shape, dtype, archive.getinfo(name).file_size):
            raise ValueError(f"{name} is not what the manifest describes.")
        array = np.frombuffer(stream.read(size), dtype)
    return array.reshape(shape, order="F" if by_column else "C")


def _check_order(numbers: np.ndarray) -> None:
    if not (np.diff(numbers) > 0).all():
        raise ValueError("The rows are out of order.")


def _labels(numbers: np.ndarray, dated: bool) -> pd.Index:
    _check_order(numbers)
    return pd.Index(numbers.astype("datetime64[s]") if dated else numbers)
