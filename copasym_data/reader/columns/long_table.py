"""Long tables, which have a row for each date and series."""

import re
import unicodedata

import numpy as np
import pandas as pd
import pyarrow as pa

from copasym_data.arrays import Ints
from copasym_data.reader import limits
from copasym_data.reader import vocabulary as words
from copasym_data.reader.columns.content import Columns
from copasym_data.reader.grid import fill_down
from copasym_data.reader.layout.table import find_column
from copasym_data.reader.options import Log, ReadError, ReadOptions, listing

# Spaces, and what a paste from a web page, Markdown or a terminal leaves round a name.
_DRESSING = re.compile(r"[\s*`]|</?[a-z][^>]*>|\x1b\[[\d;]*m")


def group_rows(
    columns: Columns, options: ReadOptions, log: Log
) -> tuple[list[int], dict[str, Ints | slice]]:
    """The columns that name the series of a long table, and the rows of each series."""
    table, everything = columns.table, {"": slice(None)}
    candidates = [*columns.text, *columns.numeric, *table.date_columns]
    priority = {j: words.name_priority(table.title(j)) for j in candidates if j not in columns.uses}
    named = [
        j
        for j in priority
        if (j in columns.text and words.field_of(table.title(j)) is None)
        or columns.is_code(j)
        or (j != columns.numeric[-1] and columns.may_name_rows(j))
    ]
    named.sort(key=lambda j: (priority[j] is None, priority[j]))
    if options.name_column:
        named = [find_column(options.name_column, table.headings, table.grid.width)]
    elif options.layout == "wide" or len(columns.dates) != 1:
        named = []
    if not named:
        if options.layout == "long":
            raise ReadError("A long table needs a column of series names. Say which column it is.")
        return [], dict(everything)

    rows = np.arange(len(table.rows))
    coded = {j: _codes(columns.cells(j)) for j in named}
    # A row's own identifier tells every row apart, so it is tried last.
    named.sort(key=lambda j: len(coded[j][1]) > max(0.8 * len(rows), 20))
    fields = [j for j in named if _holds_fields(coded[j][1]) and len(named) > 1]
    for j in fields:
        codes, names = coded[j]
        ranked = [(name != options.value_column, words.field_of(name), name) for name in names]
        best = min(entry for entry in ranked if entry[1] is not None)[2]
        rows = rows[codes[rows] == names.index(best)]
        named.remove(j)
        log.note(f"Values from the rows marked “{best}”; other fields left out.")
    filled = columns.filled_dates()
    dates = next(iter(filled.values()))[rows] if filled else rows
    day = pd.factorize(dates)[0] + 1

    def distinct(key: Ints) -> int:
        return len(pd.unique(key * (len(rows) + 1) + day))

    keys: list[int] = []
    key, seen = np.zeros(len(rows), dtype=np.int64), len(pd.unique(day))
    for j in named:
        if seen >= 0.98 * len(rows) and keys:
            break
        joined = pd.factorize(key * len(coded[j][1]) + coded[j][0][rows])[0]
        count = distinct(joined)
        says_so = options.name_column or options.layout or (priority.get(j) == 0 and not keys)
        # A lone name names the series, unless it is a mere class, such as India's "EQ".
        lone = len(coded[j][1]) == 1 and len(coded[j][1][0]) > 2
        constant = not keys and lone and priority.get(j) is not None
        if count > 1.2 * seen or says_so or (constant and seen >= 0.98 * len(rows)):
            keys, key, seen = [*keys, j], joined, count
    if not keys:
        return fields, {"": rows}
    columns.dates = filled
    if len(rows) >= 20 and day.max() > 1 and key.max() > 0.8 * len(rows):
        raise ReadError(
            f"Nearly every row has its own {listing(map(table.title, keys))}, so the table lists "
            "things and does not follow them over time. Export a history of prices."
        )
    limits.check_count(int(key.max()) + 1, limits.MAX_SERIES, "series")
    log.note(f"Long layout, with names from {listing(map(table.title, keys))}.")
    order = np.argsort(key.astype(np.int16), kind="stable")
    parts = np.split(rows[order], np.flatnonzero(np.diff(key[order])) + 1)
    return keys + fields, {
        " ".join(coded[j][1][coded[j][0][part[0]]] for j in keys): part for part in parts
    }


def _codes(cells: pa.Array) -> tuple[Ints, list[str]]:
    """A number for each name. A blank cell continues the name above, as in a pivot table."""
    coded = cells.dictionary_encode()
    codes, names = coded.indices.to_numpy().astype(np.int64), coded.dictionary.to_pylist()
    if "" in names:
        codes = fill_down(codes, codes != names.index(""))
    # A rare spelling is a slip. Two tickers that differ only in case both have many rows.
    counts = np.bincount(codes, minlength=len(names))
    bare = (_DRESSING.sub("", unicodedata.normalize("NFKC", name)) for name in names)
    plain = [name.casefold().rstrip(".") for name in bare]
    commonest = {plain[k]: k for k in np.argsort(counts)}
    usual = np.array([commonest[name] for name in plain])
    meant = np.where(20 * counts < counts[usual], usual, np.arange(len(names)))
    return meant[codes], [" ".join(name.split()) for name in names]


def _holds_fields(names: list[str]) -> bool:
    kinds = [words.field_of(name) for name in names[:50]]
    known = [kind for kind in kinds if kind is not None]
    return len(known) > max(1, len(kinds) / 2) and min(known) <= words.VALUE
