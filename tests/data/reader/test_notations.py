"""Dates, prices and tables in notations that only a whole column or file gives away."""

import numpy as np
import pandas as pd
import pytest

from copasym_data.reader import AmbiguousError, ReadError
from tests.data.reader.test_layouts import read, workbook
from tests.samples import csv_bytes, prices


def table(data):
    return {series.name: series.values.to_dict() for series in data.series}


def on(start, freq, n=300):
    return prices(n).set_axis(pd.date_range(start, periods=n, freq=freq))


def fraction(day):
    return day.year + (day.day_of_year - 1) / (365 + day.is_leap_year)


DATE_CODES = {
    "YYMMDD": ("2019-03-01", "B", lambda d: f"{d:%y%m%d}"),
    "YYMMDD, 2000 without its zeros": ("1999-06-01", "B", lambda d: int(f"{d:%y%m%d}")),
    "YYMMDD among MATLAB's numbers": ("1974-06-01", "B", lambda d: f"{d:%y%m%d}"),
    "DDMMYY": ("2019-03-01", "B", lambda d: f"{d:%d%m%y}"),
    "MMDDYY": ("2019-03-01", "B", lambda d: f"{d:%m%d%y}"),
    "DDMMYYYY": ("2019-03-01", "B", lambda d: int(f"{d:%d%m%Y}")),
    "MMDDYYYY": ("2019-03-01", "B", lambda d: f"{d:%m%d%Y}"),
    "YYYYMM": ("2001-01-01", "MS", lambda d: f"{d:%Y%m}"),
    "October as .1": ("1871-01-01", "MS", lambda d: float(f"{d:%Y.%m}")),
    "Taiwan": ("2010-06-01", "B", lambda d: f"{d.year - 1911}/{d:%m/%d}"),
    "YYMMDD, all without zeros": ("2003-01-02", "B", lambda d: int(f"{d:%y%m%d}")),
    "YYMMDD, monthly": ("1995-01-01", "MS", lambda d: f"{d:%y%m%d}"),
    "Excel's numbers that fit DDMMYY": ("2010-03-01", "B", lambda d: d.toordinal() - 693_594),
    "Python": ("2019-03-01", "B", lambda d: d.toordinal()),
    "MATLAB": ("2019-03-01", "B", lambda d: d.toordinal() + 366),
    "quarters as fractions": ("1940-01-01", "QS", lambda d: f"{d.year + (d.month - 1) / 12:g}"),
    "months as fractions": ("1990-01-01", "MS", lambda d: round(d.year + (d.month - 1) / 12, 3)),
    "mid-months as fractions": (
        "1990-01-01",
        "MS",
        lambda d: round(d.year + (d.month - 0.5) / 12, 2),
    ),
    "days as fractions": ("2019-03-01", "D", lambda d: round(fraction(d), 4)),
}


@pytest.mark.parametrize("heading", ["Date", ""])
@pytest.mark.parametrize("code", DATE_CODES)
def test_dates_that_look_like_numbers(code, heading):
    start, freq, write = DATE_CODES[code]
    frame = on(start, freq)
    written = frame.set_axis([str(write(day)) for day in frame.index]).rename_axis(heading)
    assert table(read(csv_bytes(written))) == frame.to_dict()


def test_packed_dates_that_fit_two_orders_get_a_question():
    with pytest.raises(AmbiguousError, match="Which date is 010201"):
        read("Date,A\n" + "".join(f"01{month:02}01,1.5\n" for month in range(1, 10)))


def test_prices_and_codes_that_look_like_dates_stay_what_they_are():
    index = (prices(200)["A"] / 20 + 1950).round(2).to_frame().assign(B=prices(200)["B"])
    assert read(index.to_csv(index=False))["A"].values.tolist() == index["A"].tolist()
    named = index.rename(columns={"A": "Data"}).to_csv(index=False)
    assert read(named)["Data"].values.tolist() == index["A"].tolist()
    bonds = [f"{year}0210" for year in range(14, 22)]
    long = prices(30, bonds).rename_axis(columns="Bond").stack().rename("Close")
    assert read(csv_bytes(long)).names == bonds


@pytest.mark.parametrize(
    ("top", "rule", "row", "bottom"),
    [
        ("", "|:---|---:|---:|", "| {} | {} | {} |", ""),
        ("", "--- | --- | ---", "{} | {} | {}", ""),
        ("", "------+----+----", " {} | {} | {}", "(40 rows)"),
        ("+----+---+---+", "+====+===+===+", "| {} | {} | {} |\n+----+---+---+", "40 rows in set"),
        ("┌───┬───┬───┐", "│ date │ double │ double │\n├───┼───┼───┤", "│ {} │ {} │ {} │", "└───┘"),
        (
            "shape: (40, 3)\n┌───┐",
            "│ --- ┆ --- ┆ --- │\n│ date ┆ f64 ┆ f64 │\n╞═══╡",
            "│ {} ┆ {} ┆ {} │",
            "└───┘",
        ),
        ("", "----------  ------  ------", "{}  {}  {}", ""),
        ("     +-------+", "     |-------|", "  1. | {}   {}   {} |", "     +-------+"),
    ],
    ids=["Markdown", "bare Markdown", "psql", "grid", "DuckDB", "Polars", "underlined", "Stata"],
)
def test_tables_drawn_with_lines(top, rule, row, bottom):
    frame = prices(40)
    body = [row.format(day.date(), a, b) for day, a, b in frame.itertuples()]
    data = read("\n".join([top, row.format("Date", "A", "B"), rule, *body, bottom]))
    assert (table(data), data.warnings) == (frame.to_dict(), ())


@pytest.mark.parametrize("write", [int, "X{}".format, "{0} [YR{0}]".format])
@pytest.mark.parametrize("excel", [False, True])
def test_years_across_the_top(write, excel):
    frame = on("1980-01-01", "YS", 40)
    rows = [
        ["Data Source", "Indicators"],
        ["Last Updated Date", "2024-06-28"],
        [],
        ["Country Name", "Country Code", "Indicator Name", *map(write, frame.index.year)],
        *([name, f"{name}XY", "Share prices", *frame[name]] for name in frame),
    ]
    text = "\n".join("".join(f'"{cell}",' for cell in row) for row in rows)
    assert table(read(workbook(Data=rows) if excel else text)) == frame.to_dict()


@pytest.mark.parametrize(
    ("mark", "halves"), [("-", ["", "+"]), ("'", ["0", "5"]), ("-", ["0", "5"])]
)
def test_bond_prices_in_32nds(mark, halves):
    steps = 110 * 64 + np.random.default_rng(0).integers(-30, 31, 60).cumsum()
    quotes = [f"{k // 64}{mark}{k % 64 // 2:02}{halves[k % 2]}" for k in steps]
    data = read(csv_bytes(prices(60).assign(A=quotes)))
    assert data["A"].values.tolist() == list(steps / 64)
    assert any("32nds" in note for note in data.notes)


@pytest.mark.parametrize("digits", [0, -3])
def test_swiss_thousands_are_not_32nds(digits):
    whole = (100 * prices(60)["A"] + 700 * np.arange(60)).round(digits).astype(int)
    data = read(csv_bytes(whole.map(lambda value: f"{value:,}".replace(",", "'"))))
    assert data["A"].values.tolist() == whole.tolist()


def test_a_ticker_without_an_adjusted_close_uses_its_close():
    frame = prices(30)
    long = frame.rename_axis(columns="Ticker").stack().rename("Close").reset_index()
    long["Adj Close"] = (long["Close"] / 2).where(long["Ticker"] == "A")
    data = read(long.to_csv(index=False))
    assert table(data) == frame.assign(A=frame["A"] / 2).to_dict()
    assert any("“B” has no “Adj Close”" in note for note in data.notes)


def test_one_fall_of_over_100_percent_leaves_fractions_as_they_are():
    returns = prices(1000).pct_change() * [2, 4]
    returns.iloc[500, 0] = -3.06
    assert [series.kind for series in read(csv_bytes(returns)).series] == ["returns"] * 2


@pytest.mark.parametrize("place", [0, 1, 2])
def test_a_fund_whose_prices_fit_a_date_code_is_a_series(place):
    frame = prices(200)
    frame.insert(place, "Fund", 100_610 + 5 * np.arange(200))
    assert table(read(csv_bytes(frame))) == frame.to_dict()


@pytest.mark.parametrize(
    ("freq", "write"),
    [
        ("QS", lambda d: f"{d.year}.{d.quarter}"),
        ("W", lambda d: f"{d:%G.%V}"),
        ("D", lambda d: d.toordinal()),
    ],
)
def test_codes_that_cannot_be_told_are_refused(freq, write):
    frame = on("2000-01-10", freq, 120)
    with pytest.raises(ReadError, match="Write dates as 2024-01-31"):
        read(csv_bytes(frame.set_axis(map(str, map(write, frame.index))).rename_axis("Date")))


def test_tickers_that_look_like_years_head_an_undated_table():
    returns = prices(60, [str(code) for code in range(1801, 1807)]).pct_change().dropna()
    assert read(returns.to_csv(index=False)).names == list(returns)


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%Y%m%d"])
def test_a_series_above_the_row_of_dates_is_kept(form):
    frame = prices(40)
    rows = [["A", *frame["A"]], ["Date", *frame.index.strftime(form)], ["B", *frame["B"]]]
    assert table(read("\n".join(",".join(map(str, row)) for row in rows))) == frame.to_dict()


def test_empty_outer_cells_are_no_frame():
    rows = [
        f" {k + 0.5} | {k + 1.5} | {k + 2.5}" if k > 9 else f" | {k + 1.5} |" for k in range(30)
    ]
    data = read("\n".join([" A | B | C", "---+---+---", *rows]))
    assert [len(series.values) for series in data.series] == [20, 30, 20]


def test_a_rule_does_not_part_names_from_their_units():
    body = [f"| {day.date()} | {a} | {b} |" for day, a, b in prices(30).itertuples()]
    data = read("\n".join(["| Date | A | B |", "|---|---|---|", "| | USD | USD |", *body]))
    assert data.names == ["A", "B"]


def test_fractions_beside_percent_factors_stay_fractions():
    noise = np.random.default_rng(0).standard_normal((200, 2)) * [4.5, 0.08]
    data = read(csv_bytes(on("2000-01-01", "MS", 200) * 0 + noise))
    assert [series.kind for series in data.series] == ["percent", "returns"]
