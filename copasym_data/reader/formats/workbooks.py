"""Workbooks, Parquet, HTML and XML to grids. Each is measured as expanded before it is built."""

import io
import pickle
import re
import subprocess
import sys
import zipfile
from html.parser import HTMLParser
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from copasym_data.reader import limits
from copasym_data.reader.formats import zips
from copasym_data.reader.formats.extents import measure_workbook
from copasym_data.reader.grid import Grid
from copasym_data.reader.limits import Budget
from copasym_data.reader.options import LimitError, Log, ReadError, listing

# No date, number or name is longer. What follows is dropped, so that it is not copied about.
_LONGEST_CELL = 300
# What calamine may take for a workbook. A full sheet needs about five times its unpacked size.
_BASE_MEMORY, _MEMORY_PER_BYTE = 512 * 2**20, 20


def _chosen(visible: dict[str, bool], wanted: str | None, log: Log) -> list[str]:
    if wanted is None:
        if hidden := [name for name in visible if not visible[name]]:
            log.note(f"Hidden sheets left out: {listing(hidden)}.")
        return [name for name in visible if visible[name]]
    numbered = {str(k): name for k, name in enumerate(visible, 1)}
    if wanted not in visible and wanted not in numbered:
        raise ReadError(f"There is no sheet “{wanted}”. Choose from {listing(visible, 20)}.")
    return [wanted if wanted in visible else numbered[wanted]]


def _sheet(rows: list[list[Any]], name: str) -> Grid:
    cells = [cell for row in rows for cell in row]
    typed = np.fromiter((type(cell) in (float, int) for cell in cells), bool, len(cells))
    values = np.array(cells, dtype=object)
    # The shortest text that reads back as the same number.
    numbers = pc.cast(pa.array(values[typed].astype(np.float64)), pa.string())
    others = pa.array([str(cell)[:_LONGEST_CELL] for cell in values[~typed]], pa.string())
    places = np.where(typed, typed.cumsum(), typed.sum() + (~typed).cumsum()) - 1
    text = pa.concat_arrays([numbers, others]).take(places)
    offsets = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    return Grid.from_lists(pa.ListArray.from_arrays(offsets, text), typed, sheet=name)


def zipped_workbook(data: bytes, wanted: str | None, log: Log, budget: Budget) -> list[Grid]:
    """Excel's xlsx and xlsb, and OpenDocument's ods, by calamine."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = zips.read_members(archive, archive.namelist(), budget)
    measure_workbook(parts, budget)
    # Packed anew, as calamine refuses the unequal dates in the two headers that SharePoint writes.
    visible, sheets = _load_apart(zips.plain_zip(parts), wanted)
    names = _chosen(visible, wanted, log)
    for rows in (sheets[name] for name in names):
        budget.add_table(len(rows), len(rows[0]) if rows else 0)
    return [_sheet(sheets.pop(name), name) for name in names]


def _load_apart(book: bytes, wanted: str | None) -> tuple[dict[str, bool], dict[str, Any]]:
    """Calamine aborts its process where memory runs out, so it gets one of its own."""
    script = Path(__file__).with_name("calamine_process.py")
    memory = _BASE_MEMORY + _MEMORY_PER_BYTE * len(book)
    job = pickle.dumps(sys.path) + pickle.dumps((book, wanted, memory))
    done = subprocess.run([sys.executable, "-I", "-S", script], input=job, capture_output=True)
    if done.returncode and re.search(rb"MemoryError|memory allocation|limit exceeded", done.stderr):
        raise LimitError(
            f"Its sheets take more memory than the limit of {memory // 2**20:,} MB for a workbook "
            "of its size. Delete any stray cells far from its table, or save the table as CSV."
        )
    done.check_returncode()
    return pickle.loads(done.stdout)


def old_excel(data: bytes, wanted: str | None, log: Log, budget: Budget) -> list[Grid]:
    """By xlrd, which loads one sheet at a time and pads no rows."""
    import xlrd

    lenient = {"ignore_workbook_corruption": True, "logfile": io.StringIO()}
    book = xlrd.open_workbook(file_contents=data, on_demand=True, ragged_rows=True, **lenient)

    def value(kind: int, cell: Any) -> Any:
        if kind == xlrd.XL_CELL_DATE and 0 <= cell < 2_958_466:
            stamp = xlrd.xldate_as_datetime(cell, book.datemode)
            return stamp.time() if cell < 1 else stamp if cell % 1 else stamp.date()
        if kind == xlrd.XL_CELL_BOOLEAN:
            return bool(cell)
        return "" if kind == xlrd.XL_CELL_ERROR else cell

    visible, grids = {}, {}
    for number, name in enumerate(book.sheet_names()):
        sheet = book.sheet_by_index(number)
        visible[name] = not sheet.visibility
        if wanted in (name, str(number + 1)) or (wanted is None and visible[name]):
            budget.add_table(sheet.nrows, sheet.ncols)
            typed = ((sheet.row_types(i), sheet.row_values(i)) for i in range(sheet.nrows))
            rows = [list(map(value, kinds, cells)) for kinds, cells in typed]
            budget.add_bytes(sum(len(c) for row in rows for c in row if isinstance(c, str)))
            grids[name] = _sheet(rows, name)
        book.unload_sheet(number)
    return [grids[name] for name in _chosen(visible, wanted, log)]


def parquet_table(data: bytes, budget: Budget) -> Grid:
    from pyarrow import parquet

    file = parquet.ParquetFile(io.BytesIO(data))
    meta, schema = file.metadata, file.schema_arrow
    budget.add_table(meta.num_rows, meta.num_columns)
    groups = [meta.row_group(k) for k in range(meta.num_row_groups)]
    limits.check_unpacked(sum(group.total_byte_size for group in groups))
    chunks = [group.column(k) for group in groups for k in range(meta.num_columns)]
    # Text stays coded until it is measured. Where it cannot, it comes in small batches.
    deltas = [c for c in chunks if any(name.endswith("BYTE_ARRAY") for name in c.encodings)]
    stored = {chunk.path_in_schema: chunk.total_uncompressed_size for chunk in deltas}
    coded = {chunk.path_in_schema for chunk in chunks} - stored.keys()
    file = parquet.ParquetFile(io.BytesIO(data), read_dictionary=coded)

    pandas_notes = schema.pandas_metadata or {}
    kinds = {c["field_name"]: c["numpy_type"] for c in pandas_notes.get("columns", [])}
    columns, typed = [], []
    # pandas stores its index last.
    for field in sorted(schema, key=lambda f: f.name not in pandas_notes.get("index_columns", [])):
        if pa.types.is_nested(field.type) or "binary" in str(field.type):
            continue
        parts = [pa.array(["" if field.name.startswith("__index_level") else field.name])]
        size = 1 + 2**27 // stored.get(field.name, 2**10)
        for batch in file.iter_batches(size, columns=[field.name], use_threads=False):
            parts.append(_as_text(batch.column(0), kinds.get(field.name, ""), budget))
        columns.append(pa.concat_arrays(parts))
        numeric = pa.types.is_floating(field.type) or pa.types.is_decimal(field.type)
        typed.append(np.append(False, np.full(meta.num_rows, numeric)))
    height, width = meta.num_rows + 1, len(columns)
    by_row = np.arange(height * width, dtype=np.int32).reshape(width, height).T.ravel()
    offsets = np.arange(height + 1, dtype=np.int32) * width
    lists = pa.ListArray.from_arrays(offsets, pa.concat_arrays(columns).take(by_row))
    return Grid.from_lists(lists, np.concatenate(typed)[by_row])


def _as_text(column: pa.Array, pandas_type: str, budget: Budget) -> pa.Array:
    if period := re.fullmatch(r"period\[(.+)\]", pandas_type):
        ordinals = getattr(column, "storage", column).to_numpy()
        column = pa.array(pd.PeriodIndex.from_ordinals(ordinals, freq=period[1]).start_time)
    if pa.types.is_timestamp(column.type) and column.type.tz not in (None, "UTC"):
        column = pc.local_timestamp(column)
    coded = pa.types.is_dictionary(column.type)
    text = pc.cast(column.dictionary if coded else column, pa.string())
    sizes = pc.binary_length(text)
    budget.add_bytes(pc.sum(sizes.take(column.indices) if coded else sizes).as_py() or 0)
    if (pc.max(sizes).as_py() or 0) > _LONGEST_CELL:
        text = pc.utf8_slice_codeunits(text, 0, _LONGEST_CELL)
    return (text.take(column.indices) if coded else text).fill_null("")


def marked_up(text: str, wanted: str | None, log: Log, budget: Budget) -> list[Grid]:
    """Some vendors' ".xls" downloads are a web page, or Excel's old XML."""
    parser = _Markup()
    parser.feed(text)
    sheets = {name: rows for name, rows in parser.sheets.items() if rows}
    names = _chosen(dict.fromkeys(sheets, True), None if "" in sheets else wanted, log)
    for name in names:
        budget.add_table(len(sheets[name]), max(map(len, sheets[name])))
    return [_sheet(sheets[name], name) for name in names]


class _Markup(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[Any]] = []
        self.sheets = {"": self.rows}
        self.inside = self.numeric = False
        self.span = 1
        self.cells = self.padding = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.rpartition(":")[2]
        given = {name.rpartition(":")[2]: value or "" for name, value in attrs}
        if tag == "worksheet":
            self.rows = self.sheets.setdefault(given.get("name", ""), [])
        elif tag in ("tr", "row"):
            self.rows.append([])
            limits.check_count(len(self.rows), limits.MAX_ROWS, "rows")
        elif tag in ("td", "th", "cell") and self.rows:
            row = self.rows[-1]
            step = max(_whole(given.get("index")) - len(row), self.span if row else 1)
            self.cells, self.padding = self.cells + 1, self.padding + step - 1
            limits.check_shape(1, len(row) + step)
            limits.check_filled(self.cells, self.cells + self.padding)
            row += [""] * step
            self.span = max(_whole(given.get("colspan")), _whole(given.get("mergeacross")) + 1)
            self.inside, self.numeric = True, False
        elif tag == "data":
            self.numeric = given.get("type") == "Number"
        elif tag == "comment":
            self.inside = False

    def handle_endtag(self, tag: str) -> None:
        self.inside &= tag.rpartition(":")[2] not in ("td", "th", "cell", "data", "tr", "row")

    def handle_data(self, data: str) -> None:
        if self.inside and self.rows and (row := self.rows[-1]):
            number = self.numeric and re.fullmatch(r"-?[0-9]+\.?[0-9]*", data)
            row[-1] = float(data) if number else f"{row[-1]}{data}".lstrip()[:_LONGEST_CELL]


def _whole(text: str | None) -> int:
    return int(text) if text and text.isdecimal() else 0
