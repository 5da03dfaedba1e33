"""Readings of dates and tables are checked before they are used, and options at the door."""

import numpy as np
import pandas as pd
import pytest

from copasym_data.reader import AmbiguousError, ReadError, ReadOptions, read_bytes, read_files
from tests.data.reader.test_layouts import read, values
from tests.data.reader.test_lookalikes import FOLDER
from tests.data.reader.test_notations import on, table
from tests.samples import csv_bytes, prices


def seconds(frame):
    return frame.index.as_unit("s").astype("int64")


@pytest.mark.parametrize("heading", ["time", "t0"])
@pytest.mark.parametrize(
    ("start", "units"),
    [
        ("1955-01-03", 1),
        ("1969-09-01", 1000),
        ("1970-01-02", 1),
        ("2020-01-02", np.repeat([1, 1000, 10**6], 100)),
    ],
)
def test_epochs_may_be_negative_or_mix_units(start, units, heading):
    frame = on(start, "B")
    written = frame.set_axis(seconds(frame) * units).rename_axis(heading)
    assert table(read(csv_bytes(written))) == frame.to_dict()


@pytest.mark.parametrize(
    ("freq", "write"),
    [("h", lambda d: f"{d:%Y%m%d%H%M}"), ("QS", lambda d: f"{d.year}{d.quarter}")],
)
def test_codes_that_have_the_size_of_epochs_or_serials(freq, write):
    frame = on("1990-01-01", freq, 60)
    assert table(read(csv_bytes(frame.set_axis(list(map(write, frame.index)))))) == frame.to_dict()


def test_of_two_date_columns_the_whole_one_is_taken():
    frame = prices(60)
    broken = frame.index.strftime("%d.%m.%Y").where(np.arange(60) % 4 > 0, "31.02.2019")
    data = read(frame.reset_index().set_axis(broken.rename("Booked")).to_csv())
    assert (table(data), data.warnings) == (frame.to_dict(), ())
    assert data.readings[0].columns[0].option == "date_column"


def test_each_date_column_has_its_own_order():
    frame = prices(60)
    rows = [f"{day:%d/%m/%Y},{a},{day:%m/%d/%Y},{b}" for day, a, b in frame.itertuples()]
    assert table(read("\n".join(["Date,A,Date,B", *rows]))) == frame.to_dict()


def test_a_date_column_for_each_of_many_series():
    frame = prices(60, [f"S{k}" for k in range(12)])
    own = [frame[name][k:].reset_index() for k, name in enumerate(frame)]
    text = pd.concat(own, axis=1).to_csv(index=False, date_format="%d/%m/%Y")
    assert table(read(text)) == {name: frame[name][k:].to_dict() for k, name in enumerate(frame)}


def test_the_days_to_a_maturity_date_no_series():
    frame = prices(60)
    left = (pd.Timestamp("2030-01-01") - frame.index).days
    assert table(read(csv_bytes(frame.assign(q=left)[["A", "q", "B"]]))) == frame.to_dict()


def test_a_growing_count_is_no_epoch_time():
    frame = on("1960-01-01", "YS", 40)
    growth = np.random.default_rng(0).integers(500_000, 700_000, 40)
    frame.insert(0, "People", 5 * 10**7 + growth.cumsum())
    assert table(read(frame.rename_axis("Year").to_csv(date_format="%Y"))) == frame.to_dict()


def test_the_years_of_thailand():
    frame = prices(60)
    thai = [f"{day:%d/%m}/{day.year + 543}" for day in frame.index]
    assert table(read(csv_bytes(frame.set_axis(thai)))) == frame.to_dict()


def test_each_table_has_its_own_dates():
    monthly, yearly = on("2000-01-01", "MS", 60), on("2000-01-01", "YS", 12)
    text = "\nAnnual\n".join(
        part.to_csv(date_format=form) for part, form in ((monthly, "%Y%m"), (yearly, "%Y"))
    )
    assert table(read(text)) == monthly.to_dict()
    assert table(read(text, table=2)) == yearly.to_dict()


def test_months_that_became_days_of_january_are_swapped_back():
    frame = on("2000-01-01", "MS", 48)
    data = read(frame.to_csv(date_format="%Y-%d-%m"))
    assert table(data) == frame.to_dict()
    assert "swapped back" in data.warnings[0]


def test_other_dates_that_bunch_get_a_question():
    frame = on("2000-01-03", "B", 700).loc[lambda f: f.index.month == 6]
    with pytest.raises(AmbiguousError, match="same month or two of every year") as asked:
        read(csv_bytes(frame))
    (answer,) = asked.value.choices
    assert table(read(csv_bytes(frame), date_column=answer)) == frame.to_dict()


def test_a_column_that_counts_like_a_calendar_is_no_price():
    frame = on("2000-01-10", "W", 120)
    frame.insert(0, "wk", frame.index.strftime("%G%V"))
    with pytest.raises(ReadError, match="“wk” seems to hold dates"):
        read(frame.to_csv(index=False))


def test_months_across_need_a_year():
    text = (FOLDER / "days_down_months_across.csv").read_text("utf-8").replace("2019", "")
    with pytest.raises(ReadError, match="named as months"):
        read(text)
    assert read(text, "index 2019.csv").series[0].values.index[0] == pd.Timestamp("2019-01-02")
    assert "Jan" in read(text, date_column="none").names


def test_months_down_and_a_few_years_across():
    level = on("2019-01-01", "MS", 36)["A"]
    grid = pd.DataFrame(level.to_numpy().reshape(3, 12).T, level.index[:12].strftime("%b"))
    data = read(grid.set_axis([2019, 2020, 2021], axis=1).rename_axis("Month").to_csv())
    assert table(data) == {"file": level.to_dict()}


@pytest.mark.parametrize("slip", ["né", "Né.", "Ｎé", "Ne\u0301"])
def test_a_name_that_is_once_spelt_another_way_is_the_same_series(slip):
    frame = prices(60, ["Né", "BCpC", "BCPC"])
    text = frame.stack().rename("Close").rename_axis(["Date", "Ticker"]).to_csv()
    assert table(read(text.replace("Né", slip, 1))) == frame.to_dict()


def test_a_list_of_holdings_is_no_history():
    rows = [f"Bond {k},{2030 + k % 5}-06-15,{99 + k / 8}" for k in range(30)]
    with pytest.raises(ReadError, match="does not follow them over time"):
        read("\n".join(["Name,Maturity,Price", *rows]))


@pytest.mark.parametrize("row", [0, 7])
@pytest.mark.parametrize("spaces", [" ", "    "])
def test_spaces_for_a_tab(row, spaces):
    frame = prices(30)
    lines = frame.to_csv(sep="\t").split("\n")
    lines[row] = lines[row].replace("\t", spaces, 1)
    assert table(read("\n".join(lines))) == frame.to_dict()


def test_a_space_between_thousands_is_no_tab():
    data = read("Date\tA\tB\n2020-01-13\t1 010,5\t2,5\n2020-01-14\t1 020,5\n2020-01-15\t1 030\t3,5")
    assert values(data)["A"]["2020-01-14"] == 1020.5


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *((n, "cp949") for n in ("기아", "코스피", "삼성전자")),
        *((n, "gbk") for n in ("沪深", "贵州茅台")),
    ],
)
def test_short_korean_and_chinese_names(name, encoding):
    assert read(f"Date,{name}\n2020-01-13,1\n2020-01-14,2".encode(encoding)).names == [name]


def test_a_sheet_of_an_xml_spreadsheet_can_be_chosen():
    path = FOLDER / "prefixed_xml_spreadsheet.xls"
    assert read_files(path, ReadOptions(sheet="Holdings")).names == ["Weight (%)", "Price"]


def test_one_path_is_one_file(tmp_path):
    path = tmp_path / "prices.csv"
    path.write_bytes(csv_bytes(prices(5)))
    assert read_files(path).names == read_files(str(path)).names == ["A", "B"]
    for other in (prices(5), None, [], [3]):
        with pytest.raises(ReadError, match="Pass a path"):
            read_files(other)


@pytest.mark.parametrize("order", ["DMY", "dd/mm/yyyy", "%d.%m.%Y"])
def test_options_take_their_usual_spellings(order):
    content = 'Date,A,B\n01/02/2024,"99,842",1\n01/03/2024,"99,850",2'
    data = read(content, decimal=",", date_order=order, value_column=np.int64(2), header_row="1")
    assert values(data) == {"A": {"2024-02-01": 99.842, "2024-03-01": 99.85}}


@pytest.mark.parametrize(
    ("option", "value", "cure"),
    [
        ("decimal", ";", "point, comma"),
        ("date_order", "myd", "dmy, mdy, ymd"),
        ("layout", "tall", "wide, long"),
        ("repeats", "mean", "first, last"),
        ("header_row", -1, "whole number"),
        ("table", 1.5, "whole number"),
        ("separator", 9, "as text"),
        ("value_column", ["A"], "as text"),
        ("drop_weekends", "no", "True or False"),
    ],
)
def test_other_options_are_refused_with_the_cure(option, value, cure):
    with pytest.raises(ReadError, match=f"{option} is .*{cure}"):
        ReadOptions(**{option: value})


def test_options_must_be_read_options():
    with pytest.raises(ReadError, match="as ReadOptions"):
        read_bytes([("a.csv", b"1")], {"decimal": ","})
