"""What the reader asks, warns of, refuses and lets a user override."""

import gzip
import io

import openpyxl
import pandas as pd
import pytest

from copasym_data.reader import AmbiguousError, ReadError, limits
from tests.data.reader.test_layouts import TWO, read, values
from tests.samples import csv_bytes, prices


@pytest.mark.parametrize(
    ("content", "option", "answer", "expected"),
    [
        (
            "Date,A\n01/02/2024,1\n01/03/2024,2",
            "date_order",
            "dmy",
            {"2024-02-01": 1, "2024-03-01": 2},
        ),
        (
            "Date;A\n2024-01-02;1.234\n2024-01-03;1.240",
            "decimal",
            "comma",
            {"2024-01-02": 1234, "2024-01-03": 1240},
        ),
        (
            "Date\tA\n2024-01-02\t1,234\n2024-01-03\t1,240",
            "decimal",
            "comma",
            {"2024-01-02": 1.234, "2024-01-03": 1.24},
        ),
        (
            "Date,A\n" + "".join(f"2024-01-02,{k}\n" for k in range(9)),
            "repeats",
            "first",
            {"2024-01-02": 0},
        ),
    ],
)
def test_what_is_ambiguous_gets_a_question(content, option, answer, expected):
    with pytest.raises(
        AmbiguousError, match=f"file.csv: .*--{option.replace('_', '-')} {answer}"
    ) as asked:
        read(content)
    assert answer in asked.value.choices
    assert values(read(content, **{option: answer})) == {"A": expected}


@pytest.mark.parametrize(
    ("content", "options", "name", "first"),
    [
        (TWO["a second table"], {"table": 2}, "A", 1),
        (TWO["a sheet for each"], {"sheet": "B"}, "file", 20.5),
        (TWO["merged tickers above fields"], {"value_column": "open"}, "A", 1),
        (TWO["Datastream"], {"header_row": 5}, "X(PI)", 1010.5),
        (TWO["long"], {"name_column": "Name"}, "Alpha", 1010.5),
        ("Date,Open,Close\n2020-01-13,1,2\n2020-01-14,3,4", {"layout": "wide"}, "Open", 1),
        ("Date,A\nweek one,1.5\nweek two,2", {"date_column": "none"}, "A", 1.5),
        (
            "From,A,To\n2020-01-13,1,2020-02-14\n2020-01-14,2,2020-02-13",
            {"date_column": "To"},
            "A",
            2,
        ),
        ("Date!A\n2020-01-13!1\n2020-01-14!2", {"separator": "!"}, "A", 1),
        ("Date,Ω\n2020-01-13,1\n2020-01-14,2".encode("cp1253"), {"encoding": "cp1253"}, "Ω", 1),
        ("Date,A\n2020-01-12,1\n2020-01-13,2", {"drop_weekends": True}, "A", 2),
    ],
    ids=range(11),
)
def test_each_guess_can_be_overridden(content, options, name, first):
    series = read(content, **options).series[0]
    assert (series.name, series.values.iloc[0]) == (name, first)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2019-01-10,", "2019-13-45,", "no readable date left out, first row 9"),
        ("2019-01-10,", "2019-01-10,1O", "unreadable number left out: “1O.*row 9"),
        ("2019-01-10,", "2019-01-09,", "came twice with different values"),
    ],
)
def test_a_lost_value_is_a_warning(old, new, message):
    data = read(csv_bytes(prices(40)).decode().replace(old, new))
    assert len(data["A"].values) == 39
    assert pd.Series(data.warnings).str.contains(message).any()


def test_dates_that_a_spreadsheet_half_converted_are_mended():
    data = read("Date,A\n2020-09-01,1\n2020-10-01,2\n13/01/2020,3\n14/01/2020,4\n2020-03-02,5")
    assert list(values(data)["A"]) == [
        "2020-01-09",
        "2020-01-10",
        "2020-01-13",
        "2020-01-14",
        "2020-02-03",
    ]
    assert "swapped" in data.warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"Just some words\nand more", "No table"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1\0\0\0\1\0", "not a table"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b'[{"Date": "2020-01-13", "A": 1}]', "JSON"),
        (b"Date,A,B\n2020-01-13,1,010.5,20\n2020-01-14,998.2,21", "Row 2 has 4 cells under 3"),
        (b"Date A B\n2020-01-13 1.5 2.5\n2020-01-14 2.5\n2020-01-15 1.5 2.5", "Row 3 has 2 cells"),
        (b"Date,A\n13/01/2020,1\n01/14/2020,2", "mix day first"),
        (b"Date,A\nW1 of 2020,1\nW2 of 2020,2", "seems to hold dates"),
        (b'Date,A\n2020-01-13,"1\n2020-01-14,2\n2020-01-15,3', "never closed"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(content, message):
    with pytest.raises(ReadError, match=f"file.csv: .*{message}"):
        read(content)


@pytest.mark.parametrize(
    ("limit", "value"),
    [
        ("MAX_BYTES", 100),
        ("MAX_UNPACKED_BYTES", 500),
        ("MAX_ROWS", 30),
        ("MAX_CELLS", 50),
        ("MAX_SERIES", 1),
    ],
)
def test_limits(limit, value, monkeypatch):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(ReadError, match="limit"):
        read(gzip.compress(csv_bytes(prices(40))))


def test_a_stray_cell_at_the_far_end_of_a_sheet_is_refused_before_it_is_read():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(buffer)
    with pytest.raises(ReadError, match="cells or more, over the limit"):
        read(buffer.getvalue())


def test_kinds_are_told_apart_and_shown():
    level, returns = prices()["A"], prices()["B"].pct_change()
    frame = pd.DataFrame(
        {
            "index": level,
            "oil": level.where(level.index != "2019-06-03", -37),
            "fraction": returns,
            "percent": 100 * returns,
            "signed": returns.map("{:.3%}".format, na_action="ignore"),
            "10Y yield": level / 300,
            "gap": level - level.mean(),
            "ranks": returns.rank(pct=True),
        }
    )
    data = read(csv_bytes(frame))
    kinds = ["prices", "prices", "returns", "percent", "percent", "levels", "levels", "values"]
    assert [series.kind for series in data.series] == kinds
    assert "file.csv: Look like percent returns: “percent”, “signed”." in data.notes
