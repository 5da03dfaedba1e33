"""Dates, prices and tables in notations that only a whole column or file gives away."""

import numpy as np
import pandas as pd
import pytest

from copasym_core.data.reader import AmbiguousError
from tests.core.data.test_layouts import read, workbook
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
    long = prices(30, bonds).rename_axis(columns="code").stack().rename("Close")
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


def test_swiss_thousands_are_not_32nds():
    whole = (100 * prices(60)["A"]).round().astype(int)
    data = read(csv_bytes(whole.map(lambda value: f"{value:,}".replace(",", "'"))))
    assert data["A"].values.tolist() == whole.tolist()


def test_a_ticker_without_an_adjusted_close_uses_its_close():
    frame = prices(30)
    long = frame.rename_axis(columns="Ticker").stack().rename("Close").reset_index()
    long["Adj Close"] = (long["Close"] / 2).where(long["Ticker"] == "A")
    data = read(long.to_csv(index=False))
    assert table(data) == frame.assign(A=frame["A"] / 2).to_dict()
    assert any("“B” has no “Adj Close”" in note for note in data.notes)


@pytest.mark.parametrize(
    ("scales", "kinds"),
    [((1.2, 0.1), ["percent", "percent"]), ((0.01, 0.1), ["returns", "returns"])],
)
def test_a_calm_series_takes_the_unit_of_its_table(scales, kinds):
    noise = np.random.default_rng(0).standard_normal((200, 2)) * scales
    data = read(csv_bytes(prices(200) * 0 + noise))
    assert [series.kind for series in data.series] == kinds


def test_one_fall_of_over_100_percent_leaves_fractions_as_they_are():
    returns = prices(1000).pct_change() * [2, 4]
    returns.iloc[500, 0] = -3.06
    assert [series.kind for series in read(csv_bytes(returns)).series] == ["returns"] * 2
