"""Which columns are series, and what they are called."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from copasym_data.arrays import Floats
from copasym_data.reader import vocabulary as words
from copasym_data.reader.dates import parse_date
from copasym_data.reader.numbers import is_currency
from copasym_data.reader.options import Log, ReadError, ReadOptions, listing
from copasym_data.reader.table import Table, nearest_band
from copasym_data.reader.vocabulary import field_of, fold


@dataclass(frozen=True)
class Label:
    """A column of values. `name` is empty where the headings give only a field, such as Close."""

    column: int
    name: str
    field: str = ""


def label_columns(table: Table, columns: list[int], owner: dict[int, int]) -> list[Label]:
    """`owner` maps each column to its date column."""
    band = nearest_band(table.headings)
    rows = [row for row in table.headings if any(row)]
    fields = next((row for row in reversed(band) if _is_field_row(row, columns)), None)
    field_texts = [fields[j] if fields else "" for j in columns]
    key_column = min(owner.values(), default=0)
    several = len(set(owner.values())) > 1
    candidates = []
    for row in rows:
        priority = words.name_priority(row[key_column]) if key_column not in columns else None
        near = any(row is other for other in band)
        # Split at spaces, a line of description has no columns to speak of.
        if not near and table.grid.separator.startswith(" "):
            continue
        if row is fields or _is_field_row(row, columns) or (priority is None and not near):
            continue
        if fold(row[key_column]) in words.METADATA_WORDS - words.DATE_WORDS and len(band) > 1:
            continue
        names = _spread(
            row, columns, owner, several, fill=fields is not None or row is not band[-1]
        )
        if not any(names) or any(parse_date(name) for name in names):
            continue
        # Above a lone price bar, only a row that says so holds the name; the others are titles.
        if fields and priority is None and not several and sum(bool(row[j]) for j in columns) == 1:
            continue
        main = fold(row[key_column]) in words.DATE_WORDS
        distinct = len(set(zip(names, field_texts, strict=True))) == len(columns)
        blanks = sum(not row[j] for j in columns) if not fields else 0
        # A row that says what else it holds, such as a unit, is the last to give names.
        unmarked = 4 if row[key_column] or all(map(is_currency, names)) else 3
        order = (not distinct, blanks, 0.5 if main else unmarked if priority is None else priority)
        candidates.append((order, names))
    if len(columns) == 1:
        candidates.reverse()
    if not candidates:
        return _with_guests([Label(j, "", f) for j, f in zip(columns, field_texts, strict=True)])
    (repeated, *_), names = min(candidates, key=lambda candidate: candidate[0])
    if repeated and len(candidates) > 1:
        parts = zip(*(names for _, names in candidates[-2:]), strict=True)
        names = [" ".join(filter(None, part)) for part in parts]
    labels = [Label(*parts) for parts in zip(columns, names, field_texts, strict=True)]
    return _with_guests(labels) if fields else _split_fields(labels)


def _with_guests(labels: list[Label]) -> list[Label]:
    """Beside a price bar, "MSFT Close" is a series of its own."""

    def guest(label: Label) -> bool:
        inner = _split_field(Label(label.column, label.field))
        return bool(inner.name) and field_of(inner.field) in (words.ADJUSTED, words.CLOSE)

    return [Label(x.column, x.field) if guest(x) else x for x in labels]


def _is_field_row(row: list[str], columns: list[int]) -> bool:
    kinds = [field_of(row[j]) for j in columns]
    known = [kind for kind in kinds if kind is not None]
    # Bloomberg has thousands of mnemonics, such as YLD_YTM_MID.
    mnemonics = all(re.fullmatch(r"[A-Z]+(_[A-Z0-9]+)+", row[j]) for j in columns)
    if len(known) == len(columns) or mnemonics:
        return any(kind <= words.RANGE for kind in known)
    # Among hundreds of tickers, a few are words such as LOW and MAX.
    return (
        known.count(words.RANGE) >= 2
        and min(known) <= words.VALUE
        and 3 * len(known) >= len(columns)
    )


def _spread(
    row: list[str], columns: list[int], owner: dict[int, int], several: bool, fill: bool
) -> list[str]:
    """A heading for each column. A merged cell, or one above a date column, covers those after."""
    names: list[str] = []
    for k, j in enumerate(columns):
        name = row[j]
        if not name and k and fill and owner.get(columns[k - 1]) == owner.get(j):
            name = names[-1]
        elif not name and several and fold(row[owner[j]]) not in words.DATE_WORDS:
            name = row[owner[j]]
        names.append(name)
    return [" ".join(name.split()) for name in names]


def _split_fields(labels: list[Label]) -> list[Label]:
    """Take apart "AAPL.Close" or "Close_AAPL", where one name comes with several fields."""
    split = [_split_field(label) for label in labels]
    kinds = defaultdict(list)
    for label in split:
        if (kind := field_of(label.field)) is not None:
            kinds[label.name].append(kind)
    bars = {name for name, seen in kinds.items() if len(set(seen)) > 1 and min(seen) <= words.VALUE}
    if 2 * len(kinds[""]) < len(labels):
        bars.discard("")
    return [new if new.name in bars else old for old, new in zip(labels, split, strict=True)]


def _split_field(label: Label) -> Label:
    if field_of(label.name) is not None:
        return Label(label.column, "", label.name)
    text = label.name
    if pair := re.fullmatch(r"\('(.*)', '(.*)'\)", text):
        text = f"{pair[1]}|{pair[2]}"
    cuts = [(text[: gap.start()], text[gap.end() :]) for gap in re.finditer(r"[ ._/|:-]+", text)]
    for name, field in cuts + [(name, field) for field, name in reversed(cuts)]:
        if name and field_of(field) is not None:
            return Label(label.column, name, field)
    return label


def choose_columns(
    labels: list[Label],
    owner: dict[int, int],
    values: Callable[[int], Floats],
    options: ReadOptions,
    log: Log,
) -> list[Label]:
    """Of each price bar, the adjusted close or else the close. Other columns are all series."""
    if options.value_column:
        wanted = options.value_column
        chosen = [x for x in labels if wanted.casefold() == (x.field or x.name).casefold()]
        chosen = chosen or [x for x in labels if wanted == str(x.column + 1)]
        if not chosen:
            offered = listing((x.field or x.name for x in labels), 12)
            raise ReadError(f"There is no column of values “{wanted}”. Choose from {offered}.")
    elif options.layout == "wide" or _are_portfolios(labels, values):
        return [Label(x.column, f"{x.name} {x.field}".strip()) for x in labels]
    elif not any(x.field for x in labels) and (close := _close_by_shape(labels, values)):
        log.note("The columns behave as open, high, low and close.")
        chosen = [Label(close.column, "", close.name)]
    else:
        bars = defaultdict(list)
        for x in labels:
            bars[x.name if x.field else x.column, owner.get(x.column)].append(x)
        chosen = sorted((x for bar in bars.values() for x in _closes(bar)), key=lambda x: x.column)
    if len(chosen) < len(labels):
        kept = {x.column for x in chosen}
        dropped = listing((x.field or x.name for x in labels if x.column not in kept), 10)
        log.note(f"Values from {listing(x.field or x.name for x in chosen)}. Left out: {dropped}.")
    return chosen


def plain_close(label: Label, labels: list[Label]) -> Label | None:
    """The close that stands beside an adjusted close."""
    closes = (x for x in labels if x.name == label.name and _rank(x) == words.CLOSE)
    return next(closes, None) if _rank(label) == words.ADJUSTED else None


def _rank(label: Label) -> int:
    kind = field_of(label.field)
    return words.OTHER if kind is None else kind


def _closes(bar: list[Label]) -> list[Label]:
    """In a bar, "Close" beside "Last" is one series twice, while "Close" twice is two series."""
    best = min(bar, key=lambda x: (_rank(x), "clos" not in fold(x.field), x.column))
    if all(_rank(x) == _rank(best) for x in bar):
        return bar
    return [x for x in bar if words.field_stem(x.field) == words.field_stem(best.field)]


def _are_portfolios(labels: list[Label], values: Callable[[int], Floats]) -> bool:
    """Low, Mid and High also name sorted portfolios, whose returns are often negative."""
    ranges = [x for x in labels if _rank(x) == words.RANGE]
    closes = any(_rank(x) <= words.CLOSE for x in labels)
    return bool(ranges) and not closes and bool(np.mean(values(ranges[0].column) < 0) > 0.2)


def _close_by_shape(labels: list[Label], values: Callable[[int], Floats]) -> Label | None:
    """In any language, high and low enclose two columns, and the open follows the last close."""
    if not 4 <= len(labels) <= 12:
        return None
    bar = np.column_stack([values(label.column) for label in labels[:4]])
    bar = bar[~np.isnan(bar).any(axis=1)]
    if len(bar) < 20:
        return None
    high, low = bar.sum(axis=0).argmax(), bar.sum(axis=0).argmin()
    enclosed = (bar[:, high] == bar.max(axis=1)) & (bar[:, low] == bar.min(axis=1))
    if high == low or enclosed.mean() < 0.98:
        return None
    a, b = (k for k in range(4) if k not in (high, low))
    spread, move = np.median(bar[:, high] - bar[:, low]), np.median(np.abs(np.diff(bar[:, a])))
    if not 0.2 < np.mean(bar[:, a] > bar[:, b]) < 0.8 or spread > 6 * move:
        return None
    opens = [np.median(np.abs(bar[1:, p] - bar[:-1, q])) for p, q in ((a, b), (b, a))]
    return labels[b if opens[0] < opens[1] else a] if min(opens) < 0.8 * max(opens) else None
