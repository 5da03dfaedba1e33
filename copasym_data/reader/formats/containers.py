"""A file to its grids, by what its first bytes say and not by its name."""

import gzip
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from copasym_data.reader import limits
from copasym_data.reader.formats import workbooks, zips
from copasym_data.reader.formats.delimited import split_text
from copasym_data.reader.formats.encoding import decode
from copasym_data.reader.grid import Grid
from copasym_data.reader.limits import Budget
from copasym_data.reader.options import Log, ReadError, ReadOptions

# A compound file, or the bare records of Excel 2 to 5.
_OLD_EXCEL = re.compile(rb"\xd0\xcf\x11\xe0|\x09[\0\2\4\x08][\4-\x10]\0..[\5\x10]\0", re.DOTALL)
# What marks a zip as Excel's, or as OpenDocument's.
_WORKBOOK_PARTS = ({"[Content_Types].xml"}, {"mimetype", "content.xml"})
_MARKUP = re.compile(
    r"(?i)\s*<(!doctype|!--|\?xml|html|table|meta|head|body|div|style|\S*workbook)"
)


def unpack(name: str, data: bytes, budget: Budget) -> list[tuple[str, bytes]]:
    """The files inside a zip or gzip archive, or else the file itself.

    Parameters
    ----------
    name, data : str, bytes
    budget : Budget
        Is charged for what is unpacked.

    Returns
    -------
    list of (name, content)
    """
    if data.startswith(b"\x1f\x8b"):
        with _damage("gzip"), gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            # Measured in a first pass, as the size that gzip states may have wrapped round.
            while piece := stream.read(2**24):
                budget.add_bytes(len(piece))
            return [(name.removesuffix(".gz"), gzip.decompress(data))]
    if data.startswith(b"PK\x03\x04"):
        with _damage("Excel or zip"), zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = [n for n in archive.namelist() if not re.search(r"/$|(^|/)(\.|__MACOSX)", n)]
            if names and not any(parts.issubset(names) for parts in _WORKBOOK_PARTS):
                limits.check_count(len(names), limits.MAX_FILES, "files")
                members = zips.read_members(archive, names, budget)
                return [(inner.rsplit("/")[-1], content) for inner, content in members.items()]
    return [(name, data)]


def load_grids(
    data: bytes, options: ReadOptions, log: Log, budget: Budget | None = None
) -> list[Grid]:
    """The cells of a file of any type, measured against the limits before they are built.

    Parameters
    ----------
    data : bytes
    options : ReadOptions
        Its encoding, separator and sheet count here.
    log : Log
        Receives the notes and warnings.
    budget : Budget, optional
        What the same load has taken already.

    Returns
    -------
    list of Grid
        One for each sheet.
    """
    budget = budget or Budget()
    if not data.strip():
        raise ReadError("The file is empty. Export it again.")
    if data.startswith(b"PK\x03\x04") or _OLD_EXCEL.match(data):
        log.note("OpenDocument workbook." if b"opendocument" in data[:100] else "Excel workbook.")
        read = workbooks.zipped_workbook if data.startswith(b"PK") else workbooks.old_excel
        with _damage("Excel"):
            return read(data, options.sheet, log, budget)
    if data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data[:200]):
        log.note("Parquet table.")
        with _damage("Parquet"):
            return [workbooks.parquet_table(data, budget)]
    text = decode(data, options.encoding, log)
    if data.startswith(b"%PDF") or re.match(r'\s*(\[\s*[\[{]|\{\s*")', text):
        raise ReadError("It is a PDF or JSON file. Export the data as CSV, Excel or Parquet.")
    if _MARKUP.match(text):
        log.note("HTML or XML table.")
        with _damage("HTML or XML"):
            return workbooks.marked_up(text, options.sheet, log, budget)
    return [split_text(text, options.separator, log, budget)]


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
