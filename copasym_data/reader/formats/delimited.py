"""Text to a grid: finding the separator, and splitting on it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import pyarrow as pa
import pyarrow.compute as pc

from copasym_data.reader import limits
from copasym_data.reader.dates.cells import parse_date
from copasym_data.reader.grid import Grid
from copasym_data.reader.numbers import is_number
from copasym_data.reader.options import Log, ReadError
from copasym_data.reader.vocabulary import is_missing_mark

# In order of preference. A comma comes late because it is also a decimal mark.
SEPARATORS = {
    "tab": "\t",
    "semicolon": ";",
    "pipe": "|",
    "comma": ",",
    "aligned": "  ",
    "space": " ",
    "none": "\x1f",
}
_RARE = ("~", "^", ":", "\x01", "，", "；")
# The lines that Markdown, database shells and data frames draw round their cells.
_WALL = "[|│┃║┆]"
_RULE = re.compile(r"^(?=.*[-=─━═╌]{3})[-=+|: \u2500-\u257f]+$", re.MULTILINE)
# Polars and DuckDB print each column's type under its name.
_TYPES = re.compile(
    r"^.*\| (?:[fiu](?:32|64)|double|int(?:32|64)|decimal[(\[]\S+) +\|.*$", re.MULTILINE
)


def split_text(text: str, separator: str | None, log: Log, budget: limits.Budget) -> Grid:
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if declared := re.match(r'"?sep=(.)"?[ ,;\t]*\n', text, re.IGNORECASE):
        separator, text = separator or declared[1], text[declared.end() - 1 :]
    limits.check_count(text.count("\n"), limits.MAX_ROWS, "rows")
    lines = _sample(text)
    if any(map(_RULE.fullmatch, lines)) and re.search(_WALL, text[:200_000]):
        text = _without_rules(text)
        lines = _sample(text)
    # A spreadsheet that took each line for one cell saves it in quotes.
    if len(lines) > 2 and sum(map(_is_wrapped, lines)) > 0.9 * len(lines):
        text = "\n".join(row[0] if row else "" for row in _rows(text, "\x1f"))
        lines = _sample(text)
    if separator:
        mark = SEPARATORS.get(separator, separator.replace("\\t", "\t"))
        if mark != "  " and (len(mark) != 1 or mark in '"\n\r'):
            raise ReadError(f"A separator is one character, or one of: {', '.join(SEPARATORS)}.")
    else:
        present = [m for m in (*SEPARATORS.values(), *_RARE) if any(m in line for line in lines)]
        mark = max([*present, "\x1f"], key=lambda mark: _score(lines, mark))
    name = next((name for name, known in SEPARATORS.items() if known == mark), f"“{mark}”")
    log.note(f"Separator: {name}.")
    # A run of spaces is one separator.
    marks = text.count(mark) - (text.count("  ") if mark == " " else 0)
    limits.check_count(budget.cells + marks, limits.MAX_CELLS, "cells")
    if mark == "\t" and " " in text:
        text = _with_tabs(text, lines, log)
    grid = Grid.from_lists(_split(text, mark), separator=mark)
    budget.add_table(grid.height, grid.width)
    return grid


def _with_tabs(text: str, sample: list[str], log: Log) -> str:
    """An editor may have put spaces for a tab. That leaves a row short by as many cells."""
    usual = Counter(line.count("\t") for line in sample).most_common(1)[0][0]
    lines = text.split("\n")
    for k in [k for k, line in enumerate(lines) if line.count("\t") < usual and " " in line]:
        for gap in (" {2,}", " +"):
            parted = (
                [cell] if _is_value(cell.strip()) else re.split(gap, cell.strip())
                for cell in lines[k].split("\t")
            )
            cells = [cell for parts in parted for cell in parts]
            heads = k == 0 and any(map(is_number, "".join(lines[1:2]).split("\t")))
            if len(cells) == usual + 1 and (heads or sum(map(_is_value, cells)) > len(cells) / 2):
                lines[k] = "\t".join(cells)
                log.note("Spaces that stand for a tab were read as one.")
                break
    return "\n".join(lines)


def _is_value(cell: str) -> bool:
    return is_number(cell) or parse_date(cell) is not None


def _sample(text: str) -> list[str]:
    """Lines from the top, and from further down in case the top is all preamble."""
    middle = len(text) // 2
    lines = text[:200_000].split("\n")[:60] + text[middle : middle + 100_000].split("\n")[1:-1][:40]
    return [line[:1000] for line in lines if line.strip()]


def _without_rules(text: str) -> str:
    """A rule becomes a lone dash, which keeps the count of rows and joins the headings round it."""
    text = _TYPES.sub("-", re.sub(_WALL, "|", _RULE.sub("-", text)))
    # Stata numbers its rows outside the frame.
    inside, framed = re.subn(r"^ *(?:\d+\. )?\|(.*)\| *$", r"\1", text, flags=re.MULTILINE)
    # Without a frame, a row may still begin and end with an empty cell.
    return inside if framed == sum("|" in line for line in text.split("\n")) else text


def _is_wrapped(line: str) -> bool:
    inner = line[1:-1]
    quoted = line[0] == line[-1] == '"' and '"' not in inner.replace('""', "")
    return quoted and bool(re.search("[,;\t]", inner)) and not is_number(inner)


def _score(lines: list[str], mark: str) -> float:
    """How much of the text falls into numbers and dates, in rows as wide as the heading."""
    rows = [[cell.strip() for cell in next(_rows(line, mark), [])] for line in lines]
    shares, widths = [], Counter[int]()
    for row in rows:
        # Text without digits may be a ticker. Text with digits is a sign of a wrong split.
        digits = [c for c in row if any(map(str.isdigit, c)) and not is_missing_mark(c)]
        readable = sum(map(_is_value, digits))
        shares.append(readable / max(len(digits), 1))
        widths[len(row)] += bool(readable)
    if not any(shares):
        return 0.0
    width, agreeing = widths.most_common(1)[0]
    headed = any(len(row) == width and not any(map(is_number, row)) for row in rows[:40])
    fit = round((sum(shares) + 0.3 * agreeing) / len(rows), 2)
    # Spaces also stand inside names and dates, so they have to win clearly.
    return fit + 0.15 * headed - 0.2 * mark.startswith(" ")


def _rows(text: str, mark: str) -> Iterator[list[str]]:
    if mark == "  ":
        return (re.split(r"\s{2,}", line.strip()) for line in text.split("\n"))
    if mark == " ":
        text = re.sub(r" +$", "", text, flags=re.MULTILINE)
    return csv.reader(io.StringIO(text), delimiter=mark, skipinitialspace=True)


def _split(text: str, mark: str) -> pa.Array:
    if '"' not in text and mark.strip(" "):
        return pc.split_pattern(pc.split_pattern(pa.array([text]), "\n").flatten(), mark)
    rows, chunks = _rows(text, mark), []
    try:
        # In chunks: millions of Python lists at once would cost gigabytes.
        while chunk := list(islice(rows, 500)):
            chunks.append(pa.array(chunk, pa.list_(pa.string())))
    except csv.Error:
        chunks = []
    if not chunks:
        raise ReadError("A quotation mark is opened and never closed. Close or remove it.")
    lists = pa.concat_arrays(chunks)
    swallowed = pc.count_substring(lists.flatten(), "\n").to_numpy()
    if swallowed.max(initial=0) > 0:
        cell = lists.flatten()[int(swallowed.argmax())].as_py()
        if any(parse_date(line.split(mark)[0]) for line in cell.split("\n")[1:] if mark in line):
            raise ReadError(
                f"The quotation mark before “{cell.splitlines()[0][:20]}” is never closed. Close "
                "or remove it."
            )
    return lists
