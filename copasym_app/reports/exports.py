"""Tables as CSV and as an Excel workbook. Text stays text, whatever it looks like."""

import io
import math
import re
import textwrap
from collections.abc import Sequence
from datetime import date
from typing import Any

import pandas as pd

from copasym_app.tables import Table

_EXCEL_ROWS = 1_048_575
# Excel has no dates before 1900, and counts a 29 February in that year.
_FIRST_EXCEL_DAY = "1900-03-01"


def _defused(cell: Any) -> Any:
    """A spreadsheet runs a CSV cell that starts like a formula, unless an apostrophe leads it."""
    return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@]|[\t\r]", cell) else cell


def to_csv(table: Table) -> bytes:
    frame = table.exact().rename(columns=_defused)
    for column in frame.select_dtypes(exclude=["number", "datetime"]):
        frame[column] = frame[column].map(_defused)
    # The byte-order mark is what makes Excel read Greek letters.
    return frame.to_csv(index=False, lineterminator="\n").encode("utf-8-sig")


def to_workbook(tables: Sequence[Table]) -> bytes:
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bottom": 1})
        dates = book.add_format({"num_format": "yyyy-mm-dd"})
        for table in tables:
            frame = table.exact()
            for part, start in enumerate(range(0, max(len(frame), 1), _EXCEL_ROWS)):
                name = _sheet_name(table.title, 28 if part else 31)
                sheet = book.add_worksheet(f"{name} {part + 1}" if part else name)
                sheet.freeze_panes(1, 0)
                for column, (title, cells) in enumerate(
                    frame.iloc[start : start + _EXCEL_ROWS].items()
                ):
                    sheet.write_string(0, column, str(title), heading)
                    widest = max(
                        len(text) for text in (str(title), *cells[:50]) if isinstance(text, str)
                    )
                    sheet.set_column(column, column, min(max(widest + 2, 12), 70))
                    for row, cell in enumerate(_showable(cells), 1):
                        _write(sheet, row, column, cell, dates)
    return buffer.getvalue()


def _sheet_name(title: str, longest: int) -> str:
    name = re.sub(r"[\[\]:*?/\\]", " ", title)
    return textwrap.shorten(name, longest, placeholder="").rstrip(",")


def _showable(cells: pd.Series) -> list[Any]:
    """A column with a date that Excel cannot show gets all its dates as text, so that it sorts."""
    if not any(isinstance(cell, date) and f"{cell}" < _FIRST_EXCEL_DAY for cell in cells):
        return list(cells)
    return [
        f"{cell}".removesuffix(" 00:00:00") if isinstance(cell, date) and pd.notna(cell) else cell
        for cell in cells
    ]


def _write(sheet: Any, row: int, column: int, cell: Any, dates: Any) -> None:
    if isinstance(cell, str):
        sheet.write_string(row, column, cell)
    elif pd.isna(cell):
        return
    elif isinstance(cell, date):
        sheet.write_datetime(row, column, cell, dates)
    elif math.isinf(cell):
        sheet.write_string(row, column, "∞" if cell > 0 else "−∞")
    else:
        sheet.write_number(row, column, cell)
