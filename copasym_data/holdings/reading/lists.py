"""A pasted or typed list, whose names and amounts may be parted by almost anything."""

import csv
import io
import re

import pyarrow as pa

from copasym_data.holdings.reading.amounts import is_amount
from copasym_data.names import Names
from copasym_data.reader.grid import Grid

Rows = list[list[str]]


def as_grid(rows: Rows) -> Grid:
    return Grid.from_lists(pa.array(rows, pa.list_(pa.string())))


def is_holding(row: list[str]) -> bool:
    return sum(map(bool, row)) > 1 and any(map(is_amount, row))


def split_list(text: str, known: Names) -> Rows:
    """By a separator that can be nothing else, or by whichever makes the most holdings."""
    lines = [line for line in text.splitlines() if line.strip() and not line.startswith("sep=")]
    if len(lines) == 1:
        lines = re.split(r"; *|, +", lines[0])
    plain = [_cells(lines, mark) for mark in "\t;|"]
    commas = _cells(lines, ",")
    if not any('"' in line for line in lines):
        plain.append([[cell.strip() for cell in line.split(", ")] for line in lines])
    others = [
        commas,
        *([_split_last(line, mark) for line in lines] for mark in "=:"),
        [_split_words(line, known) for line in lines],
    ]

    def fit(reading: Rows) -> tuple[int, int, bool]:
        rows = [row for row in reading if is_holding(row)]
        named = sum(any(map(known.only, row)) for row in rows[:20])
        # A comma also splits "DAX 1,500", into a name that ends in a number.
        torn = reading is commas and all(re.search(r" \W{0,2}\d+$", row[0]) for row in rows)
        return len(rows), named, not torn

    best = max(others, key=fit)
    enough = sum(map(is_holding, best)) / 2
    return next((rows for rows in plain if sum(map(is_holding, rows)) >= max(enough, 1)), best)


def _cells(lines: list[str], mark: str) -> Rows:
    try:
        rows = csv.reader(io.StringIO("\n".join(lines)), delimiter=mark, skipinitialspace=True)
        return [[cell.strip() for cell in row] for row in rows]
    except csv.Error:
        return []


def _split_last(line: str, mark: str) -> list[str]:
    return [part.strip(" \t\"',") for part in line.rpartition(mark)[::2]]


def _split_words(line: str, known: Names) -> list[str]:
    """A name may end in a number and an amount may hold spaces: "CAC 40 250 000"."""
    if len(columns := re.split(r"\s{2,}", line.strip())) > 1:
        return columns
    words = line.split()
    if len(words) > 12:
        return [line]
    cuts = [(" ".join(words[:k]), " ".join(words[k:])) for k in range(1, len(words))]
    options = [[name, amount] for name, amount in cuts if is_amount(amount)]
    if not options and len(words) > 1 and is_amount(words[0]):
        return [" ".join(words[1:]), words[0]]
    # With no amount anywhere, "CAC 40 lots" must not become 40 of CAC.
    exact = [option for option in options or map(list, cuts) if known.spelled(option[0])]
    return exact[-1] if exact else options[0] if options else words
