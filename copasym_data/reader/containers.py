"""A file to its grids, by what its first bytes say and not by its name."""

import gzip
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from html.parser import HTMLParser
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from copasym_data.reader import limits
from copasym_data.reader.delimited import split_text
from copasym_data.reader.encoding import decode
from copasym_data.reader.grid import Grid
from copasym_data.reader.options import Log, ReadError, ReadOptions, listing


def unpack(name: str, data: bytes) -> list[tuple[str, bytes]]:
    """The files inside a zip or gzip archive, or else the file itself."""
    if data.startswith(b"\x1f\x8b"):
        with _damage("gzip"):
            content = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.MAX_UNPACKED_BYTES + 1)
        limits.check_unpacked(len(content))
        return [(name.removesuffix(".gz"), content)]
    if data.startswith(b"PK\x03\x04"):
        with _damage("Excel or zip"), zipfile.ZipFile(io.BytesIO(data)) as archive:
            limits.check_unpacked(sum(member.file_size for member in archive.infolist()))
            names = [n for n in archive.namelist() if not re.search(r"/$|(^|/)(\.|__MACOSX)", n)]
            if names and "[Content_Types].xml" not in names:
                limits.check_count(len(names), limits.MAX_FILES, "files")
                return [(inner.rsplit("/")[-1], archive.read(inner)) for inner in names]
    return [(name, data)]


def load_grids(data: bytes, options: ReadOptions, log: Log) -> list[Grid]:
    if not data.strip():
        raise ReadError("The file is empty. Export it again.")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        log.note("Excel workbook.")
        with _damage("Excel"):
            return _workbook(data, options.sheet, log)
    if data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data[:200]):
        log.note("Parquet table.")
        with _damage("Parquet"):
            return [_parquet(data)]
    text = decode(data, options.encoding, log)
    if data.startswith(b"%PDF") or re.match(r'\s*(\[\s*[\[{]|\{\s*")', text):
        raise ReadError("It is a PDF or JSON file. Export the data as CSV, Excel or Parquet.")
    if re.match(r"\s*<(!doctype|html|table|\?xml|meta|head|body)", text, re.IGNORECASE):
        log.note("HTML table.")
        table = _HtmlTable()
        with _damage("HTML"):
            table.feed(text)
        return [Grid.from_lists(pa.array(table.rows, pa.list_(pa.string())))]
    return [split_text(text, options.separator, log)]


@contextmanager
def _damage(kind: str) -> Iterator[None]:
    """Each library has its own errors for a broken file, and Rust's panic is no `Exception`."""
    try:
        yield
    except (ReadError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise ReadError(
            f"It looks like {kind}, but is damaged or protected by a password. "
            "Save it again without a password, or as CSV."
        ) from error


def _workbook(data: bytes, wanted: str | None, log: Log) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if data.startswith(b"PK"):
        _check_extent(data)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if wanted is None:
        chosen = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]
        if len(chosen) < len(names):
            log.note(f"Hidden sheets left out: {listing(n for n in names if n not in chosen)}.")
    else:
        chosen = [n for k, n in enumerate(names, 1) if wanted == (n if wanted in names else str(k))]
        if not chosen:
            raise ReadError(f"There is no sheet “{wanted}”. Choose from {listing(names, 20)}.")
    return [
        _sheet(book.get_sheet_by_name(name).to_python(skip_empty_area=False), name)
        for name in chosen
    ]


def _check_extent(data: bytes) -> None:
    """One stray cell far from the table would make the library allocate the whole rectangle."""
    reference = re.compile(rb' r="([A-Z]{1,3})(\d+)"')
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_unpacked(sum(member.file_size for member in archive.infolist()))
        for name in archive.namelist():
            if "worksheets/" in name and name.endswith(".xml"):
                xml, rows, columns = archive.read(name), 0, 0
                for end in re.finditer(rb"row>", xml):
                    # The last cell of the row that holds a value; formatting alone takes no room.
                    value = xml.rfind(b"c>", max(0, end.start() - 1_000_000), end.start())
                    if cell := reference.match(xml, max(xml.rfind(b' r="', 0, max(value, 0)), 0)):
                        letters = enumerate(reversed(cell[1]))
                        columns = max(columns, sum((c - 64) * 26**k for k, c in letters))
                        rows = max(rows, int(cell[2]))
                limits.check_shape(rows, columns)


def _sheet(rows: list[list[Any]], name: str) -> Grid:
    cells = [cell for row in rows for cell in row]
    typed = np.fromiter((type(cell) in (float, int) for cell in cells), bool, len(cells))
    values = np.array(cells, dtype=object)
    text = pa.concat_arrays(
        [
            # The shortest text that reads back as the same number.
            pc.cast(pa.array(values[typed].astype(np.float64)), pa.string()),
            pa.array(list(map(str, values[~typed])), pa.string()),
        ]
    )
    text = text.take(np.where(typed, typed.cumsum(), typed.sum() + (~typed).cumsum()) - 1)
    offsets = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    return Grid.from_lists(pa.ListArray.from_arrays(offsets, text), typed, sheet=name)


def _parquet(data: bytes) -> Grid:
    from pyarrow import parquet

    file = parquet.ParquetFile(io.BytesIO(data))
    meta = file.metadata
    limits.check_shape(meta.num_rows, meta.num_columns)
    limits.check_unpacked(
        sum(meta.row_group(k).total_byte_size for k in range(meta.num_row_groups))
    )
    table = file.read()
    pandas_notes = table.schema.pandas_metadata or {}
    # pandas stores its index last.
    index = [c for c in pandas_notes.get("index_columns", []) if c in table.column_names]
    order = sorted(range(table.num_columns), key=lambda k: table.column_names[k] not in index)
    kinds = {c["field_name"]: c["numpy_type"] for c in pandas_notes.get("columns", [])}
    columns, typed = [], []
    for k in order:
        column, name = table.column(k).combine_chunks(), table.column_names[k]
        if period := re.fullmatch(r"period\[(.+)\]", kinds.get(name, "")):
            ordinals = getattr(column, "storage", column).to_numpy()
            column = pa.array(pd.PeriodIndex.from_ordinals(ordinals, freq=period[1]).start_time)
        if pa.types.is_nested(column.type) or pa.types.is_binary(column.type):
            continue
        if pa.types.is_timestamp(column.type) and column.type.tz not in (None, "UTC"):
            column = pc.local_timestamp(column)
        heading = pa.array(["" if name.startswith("__index_level") else name])
        columns.append(pa.concat_arrays([heading, pc.cast(column, pa.string()).fill_null("")]))
        numeric = pa.types.is_floating(column.type) or pa.types.is_decimal(column.type)
        typed.append(np.append(False, np.full(len(column), numeric)))
    height, width = table.num_rows + 1, len(columns)
    by_row = np.arange(height * width).reshape(width, height).T.ravel()
    offsets = (np.arange(height + 1) * width).astype(np.int32)
    lists = pa.ListArray.from_arrays(offsets, pa.concat_arrays(columns).take(by_row))
    return Grid.from_lists(lists, np.concatenate(typed)[by_row])


class _HtmlTable(HTMLParser):
    """Some vendors' ".xls" downloads are a web page, or Excel's old XML."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.inside = False
        self.span = 1

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "row"):
            self.rows.append([])
        elif tag in ("td", "th", "cell") and self.rows:
            given = dict(attrs)
            skipped = max(int(given.get("ss:index") or 0) - len(self.rows[-1]), 1)
            spanned = self.span if self.rows[-1] else 1
            limits.check_count(skipped + spanned, limits.MAX_COLUMNS, "columns")
            self.rows[-1] += [""] * max(skipped, spanned)
            self.inside, self.span = True, int(given.get("colspan") or 1)

    def handle_endtag(self, tag: str) -> None:
        self.inside &= tag not in ("td", "th", "cell", "tr", "row")

    def handle_data(self, data: str) -> None:
        if self.inside and self.rows[-1]:
            self.rows[-1][-1] += data
