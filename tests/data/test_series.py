"""Series and datasets from what scripts really hold."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_data.errors import CopasymWarning
from copasym_data.series import as_dataset, merge
from tests.samples import csv_bytes, dataset, prices

FRAME = prices(60)
COLUMN = FRAME["A"]


def on(labels):
    return COLUMN.set_axis(labels)


def in_zone(zone, hour=0):
    return (COLUMN.index + pd.Timedelta(hours=hour)).tz_localize(zone)


SAME_COLUMN = {
    "newest first": COLUMN[::-1],
    "shuffled": COLUMN.sample(frac=1, random_state=0),
    "a row twice": pd.concat([COLUMN, COLUMN[5:6]]),
    "gaps": COLUMN.asfreq("D"),
    "nullable": COLUMN.asfreq("D").astype("Float64"),
    "objects": COLUMN.asfreq("D").astype("Float64").astype(object),
    "numbers as text": COLUMN.astype(str),
    "a table of one column": FRAME[["A"]],
    "a dict": COLUMN.to_dict(),
    "Tokyo": on(in_zone("Asia/Tokyo")),
    "Tokyo's midnights in UTC": on(in_zone("Asia/Tokyo").tz_convert("UTC")),
    "New York's evening": on(in_zone("America/New_York", 20)),
    "closing time": on(in_zone(None, 16)),
    "offsets as text": on(in_zone("America/New_York").astype(str)),
    "Tokyo as text": on(in_zone("Asia/Tokyo").astype(str)),
    "UTC as text": on(in_zone("Asia/Tokyo").tz_convert("UTC").astype(str)),
    "periods": COLUMN.to_period("D"),
    "date objects": on(COLUMN.index.date),
    "ISO text": on(COLUMN.index.strftime("%Y-%m-%d"))[::-1],
    "day first": on(COLUMN.index.strftime("%d/%m/%Y")),
    "month first": on(COLUMN.index.strftime("%m/%d/%Y")),
    "named months": on(COLUMN.index.strftime("%d %b %Y")),
    "digits": on(COLUMN.index.strftime("%Y%m%d").astype(int))[::-1],
    "nanoseconds": on(COLUMN.index.as_unit("ns")),
}


@pytest.mark.parametrize("case", SAME_COLUMN)
def test_a_column_means_the_same_in_any_form(case):
    found = cs.Series("A", SAME_COLUMN[case], "prices")
    assert list(found.values.items()) == list(COLUMN.items())
    assert found.fingerprint == cs.Series("A", COLUMN, "prices").fingerprint


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (COLUMN.where(COLUMN.index != "2019-01-03", np.inf), "infinite at 2019-01-03."),
        (pd.concat([COLUMN, COLUMN[2:3] + 1]), "different values for 2019-01-03."),
        (COLUMN * np.nan, "no values"),
        ([], "no values"),
        (FRAME, "single column"),
        (FRAME.stack(), "several levels"),
        (COLUMN.index.to_series(), "holds dates"),
        (COLUMN.map("{:,}".format), "not numbers"),
        (COLUMN.reset_index(drop=True)[::-1], "oldest row first"),
        (on([f"r{k}" for k in range(60)]), "neither dates nor row numbers"),
        (on(COLUMN.index.where(COLUMN.index != "2019-01-03")), "without a date"),
        (on(pd.date_range("2000", periods=60, freq="MS").strftime("%d/%m/%Y")), "day first"),
    ],
)
def test_a_column_that_cannot_be_trusted_is_refused(values, words):
    with pytest.raises(cs.CopasymError, match=f"“A” .*{re.escape(words)}"):
        cs.Series("A", values, "prices")


def test_an_unknown_kind_is_refused_at_every_door():
    for build in (
        lambda: cs.Series("A", COLUMN, "price"),
        lambda: cs.Dataset.from_frame(FRAME, "price"),
        lambda: dataset(FRAME).with_kinds({"A": "price"}),
    ):
        with pytest.raises(cs.CopasymError, match="Use one of: prices, returns"):
            build()


def test_a_gap_keeps_the_other_rows_numbers():
    assert cs.Series(0, [1, None, 3], "values").values.to_dict() == {0: 1.0, 2: 3.0}


def test_hours_in_different_zones_meet_in_utc():
    hours = pd.date_range("2024-01-02", periods=60, freq="h", tz="UTC")
    found = cs.Series("A", on(hours.tz_convert("Asia/Tokyo")), "prices")
    assert list(found.values.index) == list(hours.tz_localize(None))


def test_months_are_dated():
    months = pd.period_range("2000-01", periods=60, freq="M")
    assert str(cs.Series("A", on(months), "prices").values.index[1].date()) == "2000-02-29"
    digits = months.strftime("%Y%m").astype(int)
    assert str(cs.Series("A", on(digits), "prices").values.index[1].date()) == "2000-02-01"


def test_a_checked_column_is_not_copied_again():
    series = cs.Series("A", COLUMN[::-1], "prices")
    assert replace(series, name="B").values is series.values


SAME_FRAME = {
    "newest first": FRAME[::-1],
    "dates in a column": FRAME.reset_index()[["A", "Date", "B"]],
    "from read_csv": FRAME[::-1].reset_index().astype({"Date": str}).reset_index(),
    "an empty column": FRAME.assign(C=np.nan),
    "one field of a download": pd.concat({"Close": FRAME}, axis=1),
    "two zones": pd.concat(
        [FRAME["A"].tz_localize("Asia/Tokyo"), FRAME["B"].tz_localize("America/New_York")],
        axis=1,
        sort=True,
    ),
}


@pytest.mark.parametrize("case", SAME_FRAME)
def test_a_frame_means_the_same_in_any_form(case):
    assert as_dataset(SAME_FRAME[case]).fingerprint == dataset(FRAME).fingerprint


def test_kinds_are_guessed_as_for_a_file(tmp_path):
    returns = prices(300)["B"].pct_change()
    frame = pd.DataFrame(
        {"Fund": prices(300)["A"], "ret": returns, "ret %": 100 * returns[::-1].to_numpy()}
    ).assign(**{"10Y yield": prices(300, seed=1)["A"] / 400})
    (tmp_path / "a.csv").write_bytes(csv_bytes(frame))
    for data in (cs.Dataset.from_frame(frame), cs.read_files([tmp_path / "a.csv"])):
        assert [one.kind for one in data] == ["prices", "returns", "percent", "levels"]


def test_kinds_can_be_given_for_all_or_for_some():
    assert [one.kind for one in cs.Dataset.from_frame(FRAME, kind="levels")] == ["levels"] * 2
    data = cs.Dataset.from_frame(FRAME, kind={"b": "levels"})
    assert ([one.kind for one in data], data.notes) == (
        ["prices", "levels"],
        ("Look like prices: A.",),
    )
    with pytest.raises(cs.CopasymError, match="no series named “C”"):
        cs.Dataset.from_frame(FRAME, kind={"C": "levels"})


def test_prices_given_as_returns_are_pointed_out():
    with pytest.warns(CopasymWarning, match="“A” is given as returns, but moves like a price"):
        assert cs.Dataset.from_frame(FRAME, kind={"A": "returns"})["A"].kind == "returns"


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (FRAME.set_axis(["A", "A"], axis=1), "Two columns are named “A”"),
        (FRAME.set_axis([1, "1"], axis=1), "Two columns are named “1”"),
        (pd.concat({"Close": FRAME, "Open": FRAME}, axis=1), "several levels"),
        (FRAME.assign(Sector="Banks"), "“Sector” holds values that are not numbers"),
        (FRAME.stack().rename("Close").droplevel(1).reset_index(), "pivot"),
        (FRAME.set_axis(FRAME.index.as_unit("s").asi8).reset_index(), "since 1970"),
        (FRAME[:0], "no values"),
        (FRAME.to_numpy(), "Pass a DataFrame"),
        ("prices.csv", "read_files"),
    ],
)
def test_a_frame_that_cannot_be_trusted_is_refused(frame, words):
    with pytest.raises(cs.CopasymError, match=words):
        as_dataset(frame)


def test_a_frame_is_left_as_it_was_and_comes_back_whole():
    frame = FRAME.copy()
    frame.iloc[:5, 0] = np.nan
    before, data = frame.copy(), cs.Dataset.from_frame(frame)
    pd.testing.assert_frame_equal(frame, before)
    frame.iloc[-1] = 0
    pd.testing.assert_frame_equal(data.to_frame(), before, check_freq=False)


def test_numbered_columns_get_names():
    data = as_dataset(pd.DataFrame(FRAME.to_numpy()))
    assert (data.names, "1" in data, "2" in data) == (["0", "1"], True, False)


def test_a_dataset_holds_only_series_with_distinct_names():
    one = cs.Series("A", COLUMN, "prices")
    assert cs.Dataset([one]).series == (one,)
    for series, words in (([one, one], "Two series"), (FRAME, "from_frame"), (one, "from_frame")):
        with pytest.raises(cs.CopasymError, match=words):
            cs.Dataset(series, "test")


def named(*names, rows=60, source=""):
    return cs.Dataset([cs.Series(name, COLUMN[:rows], "prices", source) for name in names])


@pytest.mark.parametrize(
    ("parts", "pair"),
    [
        ([named("A", "B", "C")], "AB"),
        ([named("A", "B", source="1"), named("C", "D", source="2"), named("E", source="3")], "AC"),
        ([named("A", "B", source="f, sheet 1"), named("C", source="f, sheet 2")], "AB"),
        ([named("S", rows=1), named("A"), named("T", rows=20), named("B")], "AB"),
        ([named("A", "B", source="1"), named("S", rows=1, source="2")], "AB"),
        ([named("S", rows=1), named("A", rows=9), named("B", rows=10)], "AB"),
    ],
)
def test_the_default_pair(parts, pair):
    assert merge(parts, "test").default_pair == tuple(pair)


def test_one_series_is_no_pair():
    with pytest.raises(cs.CopasymError, match=r"Only one series is loaded \(“A”\)"):
        _ = named("A").default_pair


MARKETS = named(
    "DAX", "dax", "FTSE 100", "FTSE 250", "S&P 500", "GOOGL", "T-bill", "Nestlé", "日経"
)


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("dax", "dax"),
        ("googl", "GOOGL"),
        ("sp500", "S&P 500"),
        ("s&p", "S&P 500"),
        ("ftse100", "FTSE 100"),
        ("bill", "T-bill"),
        ("nestle", "Nestlé"),
        (" 日経", "日経"),
        ("GOOG", None),
        ("T", None),
        ("", None),
    ],
)
def test_a_name_is_found_only_where_it_is_beyond_doubt(typed, name):
    if name:
        assert MARKETS.find(typed) == name
    else:
        with pytest.raises(cs.CopasymError, match="no series named"):
            MARKETS.find(typed)


def test_a_name_that_fits_two_series_lists_both():
    for typed, both in (("ftse", "FTSE 100, FTSE 250"), ("Dax", "DAX, dax")):
        with pytest.raises(cs.CopasymError, match=f"could mean any of: {both}\\."):
            MARKETS.find(typed)


def test_a_near_miss_gets_a_suggestion():
    for look_up, typed in ((MARKETS.find, "GOGL"), (MARKETS.__getitem__, "googl")):
        with pytest.raises(cs.CopasymError, match="Did you mean “GOOGL”"):
            look_up(typed)
    with pytest.raises(cs.CopasymError, match=r"“Copper”\. Choose from: DAX"):
        MARKETS.find("Copper")


def test_a_dataset_prints_in_a_dozen_lines():
    lines = repr(replace(named(*map(str, range(500))), warnings=("Lost.",))).splitlines()
    assert lines[1] == "  0  prices, 60 rows, 2019-01-01 to 2019-03-25"
    assert (len(lines), lines[-2]) == (12, "  and 491 more")
