import csv
import io
from contextlib import suppress

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from copasym_data.reader import ReadError
from tests.data.reader.test_layouts import ONE, TWO, new_excel, old_excel, read
from tests.samples import ODD_NAMES, prices

DATES = [
    *(
        lambda day, pattern=pattern: f"{day:{pattern}}"
        for pattern in (
            "%Y-%m-%d",
            "%d/%m/%Y",
            "%m/%d/%Y",
            "%d.%m.%y",
            "%m/%d/%y",
            "%d-%b-%y",
            "%B %d, %Y",
            "%Y%m%d",
            "%Y-%m-%dT16:00:00-05:00",
            "%a, %d %b %Y",
        )
    ),
    lambda day: str((day - pd.Timestamp("1899-12-30")).days),
    lambda day: str(int(day.timestamp())),
    lambda day: str(int(day.timestamp() * 1000)),
]
# Decimal mark and thousands mark.
MARKS = [(".", ""), (".", ","), (",", ""), (",", "."), (",", " "), (".", "'")]


@settings(max_examples=300)
@given(
    names=st.lists(
        st.sampled_from(["SP500", "Zürich SMI", "^N225", "a;b, c", *ODD_NAMES]),
        min_size=1,
        max_size=3,
        unique=True,
    ),
    seed=st.integers(0, 99),
    scale=st.sampled_from([0.01, 1, 5000]),
    write_date=st.sampled_from(DATES),
    marks=st.sampled_from(MARKS),
    currency=st.sampled_from(["{}", "${}", "{} €"]),
    missing=st.sampled_from(["", "null", ".", "--", "#N/A N/A", "NA"]),
    separator=st.sampled_from(",;\t|"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    flags=st.fixed_dictionaries(
        dict.fromkeys(("long", "newest first", "title", "footer"), st.booleans())
    ),
)
def test_a_table_in_any_dialect_reads_back_equal(
    names,
    seed,
    scale,
    write_date,
    marks,
    currency,
    missing,
    separator,
    quoting,
    newline,
    encoding,
    flags,
):
    frame = (prices(40, names, seed) * scale).round(2)
    frame = frame.mask(np.random.default_rng(seed).random(frame.shape) < 0.1)

    def cell(value):
        digits = f"{value:,.2f}".translate({ord("."): marks[0], ord(","): marks[1]})
        return missing if np.isnan(value) else currency.format(digits)

    rows = [[write_date(day), *map(cell, numbers)] for day, *numbers in frame.itertuples()]
    rows, heading = rows[:: -1 if flags["newest first"] else 1], ["Date", *names]
    if flags["long"]:
        rows = [[row[0], *both] for row in rows for both in zip(names, row[1:], strict=True)]
        heading = ["Date", "Ticker", "Close"]
    title, footer = [["Closing prices, 2019"], []], [[], ["Source: a vendor"]]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=newline)
    writer.writerows([*title * flags["title"], heading, *rows, *footer * flags["footer"]])
    data = read(text.getvalue().encode(encoding))
    assert (data.names, data.warnings) == (names, ())
    for name in names:
        assert data[name].values.to_dict() == frame[name].dropna().to_dict()


def assert_sound(content):
    with suppress(ReadError):
        for series in read(content).series:
            assert np.isfinite(series.values).all()
            assert series.values.index.is_monotonic_increasing
            assert series.values.index.is_unique


PIECES = [
    "Date",
    "A",
    "Close",
    "Ticker",
    "2020-01-13",
    "13/01/20",
    "43843",
    "1.5",
    "1,234",
    "1e999",
    "0",
    ",",
    ";",
    " ",
    '"',
    "\n",
    "\n",
    "NA",
    "٣",
]


@settings(max_examples=600)
@given(st.binary(max_size=200) | st.lists(st.sampled_from(PIECES), max_size=40).map("".join))
def test_any_bytes_give_a_result_or_the_readers_own_error(content):
    assert_sound(content)


FILES = [c.encode() if isinstance(c, str) else c for c in (*ONE.values(), *TWO.values())]
FILES += [old_excel(prices(5)), new_excel(prices(5)), prices(5).to_parquet()]


@settings(max_examples=600)
@given(
    st.integers(0, len(FILES) - 1),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 6), st.binary(max_size=3)), max_size=4),
)
def test_so_does_a_damaged_file(number, edits):
    content = FILES[number]
    for place, removed, added in edits:
        start = int(place * len(content))
        content = content[:start] + added + content[start + removed :]
    assert_sound(content)
