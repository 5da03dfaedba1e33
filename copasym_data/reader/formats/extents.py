"""How large the sheets of a zipped workbook are, before anything builds them."""

import re
import struct
from collections.abc import Mapping
from dataclasses import replace
from xml.parsers import expat

from copasym_data.reader.limits import Budget

# The records that begin a binary sheet, and that state its extent.
_BINARY_SHEET, _BINARY_EXTENT = b"\x81\x01\x00", b"\x94\x01\x10"


def measure_workbook(parts: Mapping[str, bytes], budget: Budget) -> None:
    """Refuse a workbook that is over the limits, and charge the budget for its text.

    Calamine builds each sheet's whole rectangle, with a copy of a text in every cell. It goes by
    a workbook's content, so every part is measured, wherever it stands.
    """
    trial = replace(budget)
    shared = b"".join(part for name, part in parts.items() if name.lower().endswith("strings.xml"))
    sizes = [len(text) for text in re.split(rb"<(?:\w+:)?si\b", shared)[1:]]
    for name, part in parts.items():
        if name.lower() == "content.xml":
            _OpenDocument(trial).measure(part)
        elif b"sheetData" in part:
            trial.add_table(*_extent(part), filled=part.count(b"c>"))
            uses = re.finditer(rb't="s"[^>]*>\s*<(?:\w+:)?v>(\d+)', part)
            trial.add_bytes(sum(sizes[int(use[1])] for use in uses))
        elif part.startswith(_BINARY_SHEET) and (start := part.find(_BINARY_EXTENT, 0, 1000)) >= 0:
            _, row, _, column = struct.unpack_from("<4I", part, start + 3)
            # A cell needs 10 bytes.
            trial.add_table(row + 1, column + 1, filled=len(part) // 10)
    # The cells are charged when they are built.
    budget.size, budget.spanned, budget.filled = trial.size, trial.spanned, trial.filled


def _extent(xml: bytes) -> tuple[int, int]:
    """Rows and columns up to the last value. Formatting alone takes no room."""
    reference = re.compile(rb' r="([A-Z]{1,3})(\d+)"')
    rows = columns = start = 0
    for number, end in enumerate(re.finditer(rb"row>", xml), 1):
        value = xml.rfind(b"c>", start, end.start())
        if cell := reference.match(xml, max(xml.rfind(b' r="', start, max(value, 0)), 0)):
            letters = enumerate(reversed(cell[1]))
            columns = max(columns, sum((c - 64) * 26**k for k, c in letters))
            rows = max(rows, int(cell[2]))
        elif value >= 0:
            rows, columns = max(rows, number), max(columns, xml.count(b"c>", start, end.start()))
        start = end.end()
    return rows, columns


class _OpenDocument:
    """A row, a cell or a space may say how often it repeats. Empty ones at the end take no room."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.row = self.column = self.height = self.width = self.written = 0
        self.row_repeats = self.copies = 1

    def measure(self, xml: bytes) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = lambda text: self.budget.add_bytes(len(text) * self.copies)
        parser.Parse(xml, True)

    def _start(self, tag: str, given: dict[str, str]) -> None:
        if tag == "table:table-row":
            self.row_repeats = max(int(given.get("table:number-rows-repeated", 1)), 1)
            self.row, self.column = self.row + self.row_repeats, 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            repeats = max(int(given.get("table:number-columns-repeated", 1)), 1)
            self.column, self.copies = self.column + repeats, repeats * self.row_repeats
            if any(key.startswith("office:") or key == "table:formula" for key in given):
                self.height, self.width = self.row, max(self.width, self.column)
                self.written += 1
                texts = given.get("office:string-value", "") + given.get("table:formula", "")
                self.budget.add_bytes(len(texts) * self.copies)
        elif tag == "text:s":
            self.budget.add_bytes(max(int(given.get("text:c", 1)), 1) * self.copies)

    def _end(self, tag: str) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self.copies = 1
        elif tag == "table:table":
            self.budget.add_table(self.height, self.width, filled=self.written)
            self.row = self.height = self.width = self.written = 0
