"""What the headings say: the name and the field of each column."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

from copasym_data.reader import vocabulary as words
from copasym_data.reader.dates.cells import parse_date
from copasym_data.reader.layout.table import Table, nearest_band
from copasym_data.reader.numbers import is_currency
from copasym_data.reader.options import ReadError, listing
from copasym_data.reader.vocabulary import field_of, fold


@dataclass(frozen=True)
class Label:
    """A column of values. `name` is empty where the headings give only a field, such as Close."""

    column: int
    name: str
    field: str = ""

    @property
    def title(self) -> str:
        return self.field or self.name or f"Column {self.column + 1}"

    @property
    def rank(self) -> int:
        """The kind of field that its heading names."""
        kind = field_of(self.title)
        return words.UNKNOWN if kind is None else kind

    @property
    def is_other_instrument(self) -> bool:
        """Beside a price bar, "MSFT Close" is a series of its own."""
        inner = _split_field(Label(self.column, self.title))
        return bool(inner.name and inner.field) and inner.rank <= words.CLOSE

    def as_series(self) -> "Label":
        return Label(self.column, f"{self.name} {self.field}".strip())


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
        # A text for each field of one bar describes the field, and names nothing.
        if len(set(field_texts)) == len(set(names)) == len(columns) > 3:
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
        return _with_other_instruments(
            [Label(j, "", f) for j, f in zip(columns, field_texts, strict=True)]
        )
    (repeated, *_), names = min(candidates, key=lambda candidate: candidate[0])
    if repeated and len(candidates) > 1:
        parts = zip(*(names for _, names in candidates[-2:]), strict=True)
        names = [" ".join(filter(None, part)) for part in parts]
    labels = [Label(*parts) for parts in zip(columns, names, field_texts, strict=True)]
    return _with_other_instruments(labels) if fields else _split_fields(labels)


def _with_other_instruments(labels: list[Label]) -> list[Label]:
    return [Label(x.column, x.field) if x.is_other_instrument else x for x in labels]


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


def asked_for(wanted: str, labels: list[Label], table: Table) -> list[Label]:
    """The columns that `value_column` names: by field, heading or number, with commas between."""

    def matching(word: str) -> list[Label]:
        named = [
            x
            for x in labels
            if word.casefold() in (x.title.casefold(), table.title(x.column).casefold())
        ]
        return named or [x for x in labels if word == str(x.column + 1)]

    chosen: dict[int, Label] = {}
    for word in [wanted] if matching(wanted) else map(str.strip, wanted.split(",")):
        if not matching(word):
            offered = listing((x.title for x in labels), 12)
            raise ReadError(f"There is no column of values “{word}”. Choose from {offered}.")
        chosen |= {x.column: x for x in matching(word)}
    names = Counter(x.name for x in chosen.values())
    return [x.as_series() if names[x.name] > 1 else x for x in chosen.values()]


def plain_close(label: Label, labels: list[Label]) -> Label | None:
    """The close that stands beside an adjusted close."""
    found = (x for x in labels if x.name == label.name and x.rank == words.CLOSE)
    return next(found, None) if label.rank == words.ADJUSTED else None


def closes(bar: list[Label]) -> list[Label]:
    """The best headed. "Close" beside "Last" is one series twice, "Close" twice is two series."""
    best = min(bar, key=lambda x: (x.rank, "clos" not in fold(x.title), x.column))
    if all(min(x.rank, words.OTHER) == min(best.rank, words.OTHER) for x in bar):
        return sorted(bar, key=lambda x: x is not best)
    return [x for x in bar if words.field_stem(x.title) == words.field_stem(best.title)]


def shared_name(bar: list[Label]) -> str:
    """The words that all the headings of a bar have, unless they only say "price" or "index"."""
    first, *others = (re.findall(r"[^\s_.:|/()',-]+", x.title) for x in bar)
    shared = [word for word in first if all(word in other for other in others)]
    plain = (w for w in shared if fold(w) not in words.KNOWN_WORDS and w != "Column")
    return " ".join(plain)
