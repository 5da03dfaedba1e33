"""Small lookalikes of vendors' exports, with invented values."""

import gzip
import io
import json
import zipfile
from datetime import date

import openpyxl
import pandas as pd
import pytest
import xlwt

import copasym_core as cs
from copasym_data.reader import ReadOptions, read_bytes
from tests.samples import ODD_NAMES, csv_bytes, prices

A = {"2020-01-13": 1010.5, "2020-01-14": 998.25, "2020-01-15": 1020.0}
B = {"2020-01-13": 20.5, "2020-01-15": 21.75}


def read(content, name="file.csv", **options):
    content = content.encode() if isinstance(content, str) else content
    return read_bytes([(name, content)], ReadOptions(**options))


def values(data):
    return {
        s.name: {str(k)[:10] if s.dated else k: v for k, v in s.values.items()} for s in data.series
    }


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


ONE = {
    "adjusted close, null rows": "Date,Open,High,Low,Close,Adj Close,Volume\n"
    "2020-01-10,null,null,null,null,null,null\n"
    "2020-01-13,1,2,1,2,1010.5,9\n2020-01-14,1,2,1,2,998.25,9\n2020-01-15,1,2,1,2,1020,9",
    "quoted thousands, newest first": '\ufeff"Date","Price","Open","High","Low","Vol.","Change %"\n'
    '"01/15/2020","1,020.00","1","2","1","1.2M","2.18%"\n'
    '"01/14/2020","998.25","1","2","1","","-1.21%"\n'
    '"01/13/2020","1,010.50","1","2","1","3M","0.1%"',
    "dollars, two-digit years": "Date, Close/Last, Volume, Open, High, Low\n"
    "01/15/20, $1020, 5, $1, $2, $1\n"
    "01/14/20, $998.25, 5, $1, $2, $1\n01/13/20, $1010.5, 5, $1, $2, $1",
    "German": (
        "Datum;Eröffnung;Hoch;Tief;Schlusskurs\n13.01.2020;1;2;1;1.010,50 €\n"
        "14.01.2020;1;2;1;998,25 €\n15.01.2020;1;2;1;1.020,00 €"
    ).encode("cp1252"),
    "French": (
        "Date\tDernier\tOuv.\n13 janv. 2020\t1\u202f010,5\t1\n14 janv. 2020\t998,25\t1\n"
        "15 janv. 2020\t1\u202f020\t1"
    ).encode("utf-16"),
    "Japanese": (
        "日付,始値,高値,安値,終値\n2020年1月13日,1,2,1,1010.5\n2020年1月14日,1,2,1,998.25\n"
        "2020年1月15日,1,2,1,1020\n本資料は参考情報です"
    ).encode("shift_jis"),
    "Russian": (
        "Дата;Открытие;Закрытие\n13.01.20;1;1010,5\n14.01.20;1;998,25\n15.01.20;1;1020"
    ).encode("cp1251"),
    "a dividend row": 'Date,Open,High,Low,Close*,Adj Close**\n"Jan 15, 2020",1,2,1,2,1020\n'
    '"Jan 14, 2020",0.24 Dividend\n'
    '"Jan 14, 2020",1,2,1,2,998.25\n"Jan 13, 2020",1,2,1,2,1010.5',
    "epoch at Tokyo's midnight": (
        "time,close\n1578754800,NaN\n1578841200,1010.5\n1578927600,998.25\n1579014000,1020"
    ).replace("1578754800", "1578582000"),
    "a class of share that is no name": "Date,series,close\n2020-01-13,EQ,1010.5\n"
    "2020-01-14,EQ,998.25\n2020-01-15,EQ,1020",
    "date in three columns": (
        "Year,Month,Day,Value\n2020,1,13,1010.5\n2020,1,14,998.25\n2020,1,15,1020"
    ),
}
TWO = {
    "title, marks and footer": (
        "Prices\nAs of,2020-02-01\n\nDate,A,B,\n2020-01-13,1010.5,20.5,\n\n"
        "2020-01-14,998.25,#N/A N/A,\n2020-01-15,1020,21.75,\nMean,1009.6,21.1\n© Vendor"
    ),
    "a second table": "Missing is -99.99.\n\n  Value weighted\n,A,B\n20200113, 1010.5, 20.5\n"
    "20200114, 998.25, -99.99\n20200115, 1020, 21.75\n\n"
    "  Equal weighted\n,A,B\n20200113, 1, 2\n20200114, 3, 4\n20200115, 5, 6",
    "a heading at a page break": (
        "Date,A,B\n2020-01-13,1010.5,20.5\n2020-01-14,998.25,.\nDate,A,B\n2020-01-15,1020,21.75"
    ),
    "field above ticker": (
        "Price,Close,Close,Volume,Volume\nTicker,A,B,A,B\nDate,,,,\n2020-01-13,1010.5,20.5,0,0\n"
        "2020-01-14,998.25,,0,\n2020-01-15,1020,21.75,0,0"
    ),
    "merged tickers above fields": (
        ",A,,B,\nDate,Open,Close,Open,Close\n2020-01-13 00:00:00+09:00,1,1010.5,1,20.5\n"
        "2020-01-14 00:00:00+09:00,1,998.25,,\n2020-01-15 00:00:00+09:00,1,1020,1,21.75"
    ),
    "ticker and field in one heading": (
        "Index,A.Open,A.Adjusted,B.Close,B.Volume\n2020-01-13,1,1010.5,20.5,7\n"
        "2020-01-14,1,998.25,NA,NA\n2020-01-15,1,1020,21.75,7"
    ),
    "long": (
        "Date,Name,Ticker,Close\n2020-01-13,Alpha,A,1010.5\n2020-01-13,Beta,B,20.5\n"
        "2020-01-14,Alpha,A,998.25\n2020-01-15,Beta,B,21.75\n2020-01-15,Alpha,A,1020"
    ),
    "long with fields": (
        "ticker,date,field,value\nA,2020-01-13,PX_OPEN,1\nA,2020-01-13,PX_LAST,1010.5\n"
        "A,2020-01-14,PX_LAST,998.25\nA,2020-01-15,PX_LAST,1020\nB,2020-01-13,PX_LAST,20.5\n"
        "B,2020-01-15,PX_LAST,21.75"
    ),
    "long with codes": "PERMNO,date,TICKER,PRC,SHROUT\n11,20200113,A,1010.5,7\n"
    "11,20200114,A,998.25,7\n11,20200115,A,1020,7\n"
    "22,20200113,B,20.5,8\n22,20200114,B,,8\n22,20200115,B,21.75,8",
    "a year beside the date": (
        "Date,A,Year,B\n2020-01-13,1010.5,2020,20.5\n2020-01-14,998.25,2020,\n"
        "2020-01-15,1020,2020,21.75"
    ),
    "aligned text": (
        "Title:   Two series, daily\n\nDATE    A    B\n2020-01-13  1010.5  20.5\n"
        "2020-01-14  998.25  .\n2020-01-15  1020  21.75"
    ),
    "two exchanges' midnights in UTC": ",A,B\n2020-01-12 15:00:00+00:00,1010.5,\n"
    "2020-01-13 05:00:00+00:00,,20.5\n2020-01-13 15:00:00+00:00,998.25,\n"
    "2020-01-14 15:00:00+00:00,1020,\n2020-01-15 05:00:00+00:00,,21.75",
    "values before their dates": (
        "A,Date,B,Date\n1010.5,2020-01-13,20.5,2020-01-13\n998.25,2020-01-14,21.75,2020-01-15\n"
        "1020,2020-01-15,,"
    ),
    "R's row numbers": (
        '"Date" "A" "B"\n"7" 2020-01-13 1010.5 20.5\n"8" 2020-01-14 998.25 NA\n'
        '"9" 2020-01-15 1020 21.75'
    ),
    "long with each date once": (
        "Date,Ticker,Close\n2020-01-13,A,1010.5\n,B,20.5\n2020-01-14,A,998.25\n,B,\n"
        "2020-01-15,A,1020\n,B,21.75"
    ),
    "Bloomberg pairs": (
        "A,,,B,\nDate,PX_LAST,,Date,PX_LAST\n1/13/2020,1010.5,,1/13/2020,20.5\n"
        "1/14/2020,998.25,,1/15/2020,21.75\n1/15/2020,1020,,,"
    ),
    "Bloomberg builder": (
        "Start Date,1/13/2020,\nEnd Date,,\n\n,A,B\n,Last Price,Last Price\n"
        "Dates,PX_LAST,PX_LAST\n1/13/2020,1010.5,20.5\n1/14/2020,998.25,#N/A N/A\n"
        "1/15/2020,1020,21.75"
    ),
    "Datastream": (
        "Start,13/01/2020,\nEnd,15/01/2020,\nFrequency,D,\nName,A,B\nCode,X(PI),Y(PI)\n"
        "CURRENCY,U$,Y\n13/01/2020,1010.5,20.5\n14/01/2020,998.25,NA\n15/01/2020,1020,21.75"
    ),
    "units below the names": (
        "Date,A,B\n,USD,JPY\n2020-01-13,1010.5,20.5\n2020-01-14,998.25,--\n2020-01-15,1020,21.75"
    ),
    "row numbers and serials": (
        ",Date,A,B\n0,43843,1010.5,20.5\n1,43844,998.25,\n2,43845,1020,21.75"
    ),
    "R's table": (
        '"A" "B"\n"2020-01-13" 1010.5 20.5\n"2020-01-14" 998.25 NA\n"2020-01-15" 1020 21.75'
    ),
    "dates across": "Ticker,2020-01-13,2020-01-14,2020-01-15\nA,1010.5,998.25,1020\nB,20.5,,21.75",
    "shuffled, with a copy": (
        "Date,A,B\n2020-01-15,1020,21.75\n2020-01-13,1010.5,20.5\n2020-01-14,998.25,\n"
        "2020-01-13,1010.5,20.5"
    ),
    "a web page": "<html><table><tr><th>Date<th>A<th>B<tr><td>2020-01-13<td>1,010.5<td>20.5"
    "<tr><td>2020-01-14<td>998.25<td><tr><td>2020-01-15<td>1020<td>21.75</table>",
    "a sheet for each": workbook(
        Notes=[["Saved on", date(2020, 2, 1)], ["Version", 2]],
        A=[["Date", "Close"], *([date.fromisoformat(k), v] for k, v in A.items())],
        B=[[], [None, "Date", "Close"], *([None, date.fromisoformat(k), v] for k, v in B.items())],
    ),
}


@pytest.mark.parametrize("content", ONE.values(), ids=ONE)
def test_one_series_is_named_after_its_file(content):
    data = read(content, "A Historical Data (1).csv")
    assert (values(data), data.warnings) == ({"A": A}, ())


@pytest.mark.parametrize("content", TWO.values(), ids=TWO)
def test_two_series(content):
    data = read(content)
    assert (values(data), data.warnings) == ({"A": A, "B": B}, ())


def old_excel(frame):
    book = xlwt.Workbook()
    sheet, day = book.add_sheet("Prices"), xlwt.easyxf(num_format_str="dd/mm/yy")
    for j, name in enumerate(["Date", *frame]):
        sheet.write(0, j, name)
    for i, (stamp, *numbers) in enumerate(frame.itertuples(), 1):
        sheet.write(i, 0, stamp, day)
        for j, number in enumerate(numbers, 1):
            sheet.write(i, j, number)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def zipped(frame):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for k, name in enumerate(frame):
            archive.writestr(f"folder/{k}.csv", csv_bytes(frame[[name]]))
    return buffer.getvalue()


def new_excel(frame):
    buffer = io.BytesIO()
    options = {"options": {"strings_to_formulas": False}}
    frame.to_excel(buffer, startrow=2, startcol=1, engine="xlsxwriter", engine_kwargs=options)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "write",
    [
        old_excel,
        new_excel,
        zipped,
        pd.DataFrame.to_parquet,
        lambda f: f.tz_localize("Asia/Tokyo").to_parquet(),
        lambda f: gzip.compress(csv_bytes(f)),
    ],
)
def test_containers_keep_values_and_odd_names(write):
    # Three decimals, which as text could be thousands.
    frame = (prices(30, ODD_NAMES) / 10).round(3)
    data = read(write(frame), "misnamed.txt")
    assert values(data) == {
        name: {str(k.date()): v for k, v in frame[name].items()} for name in frame
    }


def test_files_merge_and_a_taken_name_gets_its_source():
    data = read_bytes([(f"{k}.csv", csv_bytes(prices(5, ("A", f"B{k}")))) for k in (1, 2)])
    assert data.names == ["A", "B1", "A (2.csv)", "B2"]


def test_a_price_bar_in_an_unknown_language_is_known_by_its_shape():
    close = prices(200)["A"]
    opening = close.shift().bfill() + 0.5
    bar = pd.DataFrame(
        {
            "Avaus": opening,
            "Ylin": opening.clip(close) + 1,
            "Alin": opening.clip(None, close) - 1,
            "Päätös": close,
        }
    )
    data = read(csv_bytes(bar))
    assert (data.names, data.series[0].values.tolist()) == (["file"], close.tolist())
    assert len(read(csv_bytes(prices(200, list("ABCD")))).series) == 4


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("A,B\n1.5,2\n,3\n2.5,4", {"A": {0: 1.5, 2: 2.5}, "B": {0: 2, 1: 3, 2: 4}}),
        ("1,5;2\n2,5;7", {"Column 1": {0: 1.5, 1: 2.5}, "Column 2": {0: 2, 1: 7}}),
        ("A\n1,5\n2,25\n3,5", {"A": {0: 1.5, 1: 2.25, 2: 3.5}}),
        (",A\n0,0.5\n1,-0.25\n2,0.1", {"A": {0: 0.5, 1: -0.25, 2: 0.1}}),
        (
            "N,B\n38713,1\n38000,2\n38274,4\n37951,1",
            {"N": {0: 38713, 1: 38000, 2: 38274, 3: 37951}, "B": {0: 1, 1: 2, 2: 4, 3: 1}},
        ),
        (
            "Date,7203,6758\n2020-01-13,5,6\n2020-01-14,7,8",
            {
                "7203": {"2020-01-13": 5, "2020-01-14": 7},
                "6758": {"2020-01-13": 6, "2020-01-14": 8},
            },
        ),
        (
            'Data,Último,Var%\n13.01.2020,"141.264","0,24%"\n14.01.2020,"140.928","1,3%"',
            {"file": {"2020-01-13": 141264, "2020-01-14": 140928}},
        ),
        (
            "Date;A\n2020-01-13;998\n2020-01-14;1.002",
            {"A": {"2020-01-13": 998, "2020-01-14": 1002}},
        ),
        (
            "Date,A\n2020-01-13,(1.5%)\n2020-01-14,−0.5 %",
            {"A": {"2020-01-13": -1.5, "2020-01-14": -0.5}},
        ),
        (
            "Date,A\n12/30/68,1\n12/31/99,2\n01/03/00,3",
            {"A": {"1968-12-30": 1, "1999-12-31": 2, "2000-01-03": 3}},
        ),
        ("Quarter,A\n2019Q4,1\n2020Q1,2", {"A": {"2019-10-01": 1, "2020-01-01": 2}}),
    ],
)
def test_small_cases(content, expected):
    assert values(read(content)) == expected


@pytest.mark.parametrize("pattern", ["%d/%m/%Y", "%m/%d/%Y"])
def test_first_days_of_months_are_told_by_their_even_steps(pattern):
    months = pd.date_range("2019-01-01", periods=30, freq="MS")
    data = read("Date,A\n" + "\n".join(f"{month:{pattern}},5" for month in months))
    assert list(data.series[0].values.index) == list(months)


def test_the_real_exports(reference_data):
    folder = reference_data / "exports"
    for entry in json.loads((folder / "expected.json").read_text("utf-8")):
        data = cs.read_files([folder / entry["file"]])
        assert not (data.warnings or any(series.kind_doubt for series in data.series))
        found = values(data)
        ends = [
            (len(v), *next(iter(v.items())), *next(reversed(v.items()))) for v in found.values()
        ]
        for series in entry["series"]:
            keys = ("count", "first_date", "first_value", "last_date", "last_value")
            assert tuple(series[key] for key in keys) in ends, entry["file"]


def test_tickers_that_spell_fields_are_still_series():
    names = ["LOW", "MAX", "OPEN", "PX", *(f"T{k}" for k in range(20))]
    assert read(csv_bytes(prices(30, names))).names == names


@pytest.mark.parametrize(
    ("name", "encoding", "warned"),
    [
        ("Société", "cp1252", False),
        ("日経平均株価", "cp932", True),
        ("Индекс", "cp1251", True),
        ("코스피 지수", "cp949", True),
    ],
)
def test_code_pages_are_guessed_from_a_name_alone(name, encoding, warned):
    data = read(f"Date,{name}\n2020-01-13,1\n2020-01-14,2".encode(encoding))
    assert (data.names, bool(data.warnings)) == ([name], warned)


@pytest.mark.parametrize(
    ("headings", "names"),
    [
        (["Close (AAPL)", "Close (MSFT)"], ["Close (AAPL)", "Close (MSFT)"]),
        (["NAV", "Index Level"], ["NAV", "Index Level"]),
        (["open", "high", "low", "close", "MSFT: Close"], ["close", "MSFT: Close"]),
    ],
)
def test_two_assets_never_collapse_into_one(headings, names):
    assert read(csv_bytes(prices(30, headings))).names == names


@pytest.mark.parametrize(
    ("index", "label"),
    [
        (pd.date_range("2018-01-01", periods=30, freq="MS"), lambda day: f"{day:%m.%Y}"),
        (pd.date_range("2018-01-01", periods=30, freq="MS"), lambda day: f"{day.year}m{day.month}"),
        (pd.bdate_range("2021-01-04", periods=30), lambda day: (day - pd.Timestamp("1970")).days),
        (pd.bdate_range("2021-01-04", periods=30), lambda day: (day - pd.Timestamp("1960")).days),
    ],
)
def test_dates_of_statistics_packages(index, label):
    data = read("date;A\n" + "\n".join(f"{label(day)};1,5" for day in index[::-1]))
    assert list(data["A"].values.index) == list(index)


def test_an_undated_table_leaves_out_its_index_and_its_summary():
    returns = prices(60).pct_change().reset_index(drop=True).drop([0, 20])
    data = read(csv_bytes(pd.concat([returns, returns.agg(["mean", "std"])])))
    assert {s.name: s.values.tolist() for s in data.series} == returns.to_dict("list")


def test_a_file_for_each_year_makes_one_series():
    frame = prices(400)
    data = read_bytes([(f"{year}.csv", csv_bytes(frame.loc[year])) for year in ("2020", "2019")])
    assert (data.names, data["B"].values.tolist()) == (["A", "B"], frame["B"].tolist())


def test_identifiers_and_a_constant_date_in_a_long_table():
    long = (
        prices(30, ["1690", "12141"])
        .stack()
        .rename("prccd")
        .rename_axis(["datadate", "gvkey"])
        .reset_index()
    )
    long.insert(0, "vintage", "2024-01-31")
    assert read(long.to_csv(index=False)).names == ["1690", "12141"]


@pytest.mark.parametrize(
    ("heading", "write", "freq"),
    [
        ("Year,Quarter", lambda d: f"{d.year},Q{d.quarter}", "QS"),
        ("Year,Qtr", lambda d: f"{d.year},{d.quarter}", "QS"),
        ("Year,Period", lambda d: f"{d.year},M{d.month:02}", "MS"),
        ("Year,Month", lambda d: f"{d.year if d.month == 1 else ''},{d:%b}", "MS"),
        ("Week", lambda d: f"{d:%G-W%V}", "W-FRI"),
        ("Date", lambda d: str(d.to_period("W")), "W-SUN"),
        ("Date", lambda d: str(d.tz_localize("Asia/Tokyo").tz_convert("UTC")), "ME"),
    ],
)
def test_periods_longer_than_a_day(heading, write, freq):
    level = prices(60)["A"].set_axis(pd.date_range("2005-01-01", periods=60, freq=freq))
    data = read(f"{heading},A\n" + "".join(f"{write(d)},{v}\n" for d, v in level.items()))
    assert (data.names, data["A"].values.to_dict()) == (["A"], level.to_dict())


def test_years_down_the_side_and_months_across_make_one_series():
    level = prices(58)["A"].set_axis(pd.date_range("2005-01-01", periods=58, freq="MS"))
    grid = level.groupby([level.index.year, level.index.month]).first().unstack()
    grid = grid.set_axis(level.index[:12].strftime("%b"), axis=1).assign(Annual=grid.mean(axis=1))
    data = read(grid.rename_axis("Year").to_csv(), "CPI.csv")
    assert (data.names, data["CPI"].values.to_dict()) == (["CPI"], level.to_dict())
