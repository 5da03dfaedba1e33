"""The numbers decide what each column is, and real series that look alike all stay."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from copasym_data.reader import AmbiguousError, ReadOptions, read_bytes
from tests.data.reader.markets import bars, rates
from tests.data.reader.test_layouts import read
from tests.samples import csv_bytes, prices

BAR = ["open", "high", "low", "close"]
DAY = bars(120, seed=1)
CLOSE = DAY["close"]
OTHER = bars(120, seed=2, start=210)["close"]
NOISE = np.random.default_rng(0).standard_normal((120, 6))
# A 2-for-1 split and two dividends, by which the traded price stands above the adjusted one.
FACTOR = pd.Series(
    np.select([np.arange(120) < k for k in (31, 61, 91)], [2.04, 2.02, 1.01], 1), DAY.index
)


def taken(frame, **options):
    return [series.values.tolist() for series in read(csv_bytes(frame), **options).series]


def reasons(data):
    return {use.heading: use.reason for use in data.readings[0].columns if use.role == "left out"}


def nameless(frame):
    return frame.set_axis([f"q{k}z" for k in range(frame.shape[1])], axis=1)


@settings(max_examples=60)
@given(
    seed=st.integers(0, 999),
    n=st.sampled_from([40, 250]),
    gap=st.sampled_from([0, 0.3, 1.5]),
    extras=st.sets(st.sampled_from(["mean", "before", "change", "percent", "volume", "amount"])),
    long=st.booleans(),
    newest_first=st.booleans(),
    shuffle=st.randoms(),
)
def test_a_bar_with_nonsense_headings_in_any_order_gives_its_close_or_a_question(
    seed, n, gap, extras, long, newest_first, shuffle
):
    fields = [*BAR, *sorted(extras)]
    shuffle.shuffle(fields)
    days = [bars(n, seed + k, 50 * (1 + 3 * k), gap) for k in range(1 + long)]
    frame = pd.concat(
        nameless(day[fields][:: -1 if newest_first else 1]).assign(wug=f"T{k}")
        for k, day in enumerate(days)
    )
    try:
        found = taken(frame.rename_axis("blick"))
    except AmbiguousError as question:
        # Only nights that move more than the days can hide which is the open.
        assert gap > 1
        close = f"q{fields.index('close')}z"
        assert close in question.choices
        found = taken(frame, value_column=close)
    assert found == [day["close"].tolist() for day in days]


def test_an_open_that_does_not_follow_the_close_gets_a_question_unless_a_heading_tells():
    opening = (CLOSE + 0.4 * NOISE[:, 0]).round(2)
    high, low = opening.clip(CLOSE) + abs(NOISE[:, 1]) / 5, opening.clip(None, CLOSE) - 0.1
    frame = pd.DataFrame({"w": opening, "x": high, "y": low, "z": CLOSE})
    with pytest.raises(AmbiguousError, match="Which column is the close") as asked:
        taken(frame)
    assert list(asked.value.choices) == ["w", "z", "w,x,y,z"]
    assert len(taken(frame, value_column="w,x,y,z")) == 4
    assert taken(frame.rename(columns={"z": "Close"})) == [CLOSE.tolist()]
    assert taken(frame.rename(columns={"z": "Open"})) == [opening.tolist()]


def test_headings_that_the_numbers_refute_are_overruled_with_a_warning():
    data = read(csv_bytes(DAY[BAR].set_axis(["Close", "High", "Low", "Open"], axis=1)))
    assert data.series[0].values.tolist() == CLOSE.tolist()
    assert "“Close” is not the close of its bar. “Open” was read." in data.warnings[0]


def test_an_undated_bar_shows_that_it_runs_newest_first():
    assert read(DAY[BAR].to_csv(index=False)).warnings == ()
    assert "newest first" in read(DAY[BAR][::-1].to_csv(index=False)).warnings[0]


def test_bars_side_by_side_are_named_by_what_their_headings_share():
    parts = [DAY[BAR].set_axis([f"AAA_{k}" for k in "wxyz"], axis=1)]
    parts.append(bars(120, 2, 210)[BAR].set_axis([f"BBB_{k}" for k in "wxyz"], axis=1))
    index = prices(120)["A"].to_numpy()
    data = read(csv_bytes(pd.concat(parts, axis=1).assign(Index500=index)))
    assert data.names == ["AAA", "BBB", "Index500"]
    assert data["BBB"].values.tolist() == OTHER.tolist()


def test_beside_a_bar_another_price_stays_and_an_indicator_goes():
    frame = bars(500, seed=1)[BAR]
    close, other = frame["close"], bars(500, seed=9)["close"]
    other = (other * (close / other).median()).round(2)
    assert taken(frame.assign(q=other)) == [close.tolist(), other.tolist()]
    for indicator in (close.rolling(100).mean(), 1.1 * close.shift(), close.cummax()):
        assert taken(frame.assign(q=indicator.round(2))) == [close.tolist()]


CURVE = rates(120).to_numpy()[:, None] + 0.03 * np.arange(6) + 0.015 * NOISE
ALIKE = {
    "close indices": prices(120, list("ABCDEFGH")).set_axis(DAY.index),
    "share classes": pd.DataFrame({f"C{k}": CLOSE * (1 + k / 50) for k in range(5)}).round(2),
    "one class pays out": pd.DataFrame({"Acc": CLOSE, "Inc": CLOSE * FACTOR.clip(None, 1.01)}),
    "a yield curve": pd.DataFrame(CURVE.round(2), DAY.index, list("abcdef")),
    "bid and ask": pd.DataFrame({"Bid": CLOSE - 0.02, "Ask": CLOSE + 0.02}).round(2),
    "dealers' quotes": pd.DataFrame(
        {
            k: CLOSE + gap + 0.004 * NOISE[:, j]
            for j, (k, gap) in enumerate(zip("abcd", (-0.03, 0, 0, 0.03), strict=True))
        }
    ).round(3),
    "pegs": pd.DataFrame(
        {
            "DKK": 7.46 + 0.001 * NOISE[:, 0],
            "HKD": 7.8 + 0.001 * NOISE[:, 1].cumsum(),
            "BGN": 1.9558,
        },
        DAY.index,
    ).round(4),
    "prices in won": pd.DataFrame({"A": (6000 * OTHER).round(-3), "B": CLOSE}),
    "a late dividend index": pd.DataFrame({"A": CLOSE, "Dividend Aristocrats": OTHER[80:]}),
    "an index in whole points": pd.DataFrame({"A": CLOSE, "Market cap weighted": OTHER // 0.1}),
    "a dear coin and a cheap one": pd.DataFrame(
        {"A": 3000 * CLOSE, "B": (CLOSE**2 * OTHER / 5e6).round(6)}
    ),
    "a price and another's return": pd.DataFrame({"A": CLOSE, "B": OTHER.pct_change().round(6)}),
}


@pytest.mark.parametrize("frame", ALIKE.values(), ids=ALIKE)
def test_series_that_resemble_each_other_all_stay(frame):
    assert read(csv_bytes(frame)).names == list(frame)


@pytest.mark.parametrize("file", ["panel_1990_2015.csv", "us_stocks_2000_2022.csv"])
def test_real_series_are_never_a_bar_even_when_rebased(reference_data, file):
    whole = pd.read_csv(reference_data / file, index_col=0).dropna()
    rng = np.random.default_rng(0)
    for _ in range(25):
        start, n = rng.integers(len(whole) - 250), rng.choice([30, 60, 250])
        part = whole[start : start + n].sample(rng.choice([4, 6, 20]), axis=1, random_state=rng)
        part = part.loc[:, part.nunique() > 1]
        assert read(csv_bytes((100 * part / part.iloc[0]).round(2))).names == list(part)


EXTRAS = {
    "A constant or a key": [7001],
    "Counts the rows": [np.arange(5, 125)],
    "The date in another form": [
        DAY.index.month,
        DAY.index.day_of_week,
        100 * DAY.index.year + DAY.index.month,
        DAY.index.year + DAY.index.day_of_year / 365,
        (pd.Timestamp("2022-01-01") - DAY.index).days,
    ],
    "A volume or another amount, not a price": [
        DAY["volume"],
        DAY["amount"],
        5e6 + 5e4 * (np.arange(120) // 9),
        (CLOSE * (4e7 + 5e4 * NOISE[:, 0].cumsum())).round(2),
    ],
    "Marks events, such as dividends": [np.where(np.arange(120) % 40 == 9, 0.25, 0)],
    "“A” of the row before": [DAY["before"]],
    "The change of “A”": [DAY["change"]],
    "The return of “A”": [DAY["percent"].round(2), np.log(CLOSE / DAY["before"])],
}


@pytest.mark.parametrize(
    ("reason", "column"), [(why, one) for why, columns in EXTRAS.items() for one in columns]
)
def test_what_is_no_series_is_left_out_with_its_reason_and_can_be_taken(reason, column):
    content = csv_bytes(pd.DataFrame({"B": OTHER, "q": column, "A": CLOSE}, DAY.index))
    data = read(content)
    assert (data.names, reasons(data)) == (["B", "A"], {"q": reason})
    use = data.readings[0].columns[2]
    again = read_bytes([("f.csv", content)], replace(ReadOptions(), **{use.option: use.value}))
    assert again.names == (["B", "q"] if use.replaces else ["B", "q", "A"])
    assert read(content, layout="wide").names == ["B", "q", "A"]


@pytest.mark.parametrize(("scale", "kind"), [(1, "returns"), (100, "percent")])
@pytest.mark.parametrize("factor", [FACTOR, FACTOR.clip(None, 1.01)], ids=["split", "dividend"])
def test_a_return_that_allows_for_events_replaces_its_price(factor, scale, kind):
    given = (scale * CLOSE.pct_change()).round(6)
    frame = pd.DataFrame({"A": (CLOSE * factor).round(2), "x": given})
    data = read(csv_bytes(frame))
    assert (data.names, data["A"].kind) == (["A"], kind)
    assert data["A"].values.tolist() == given.dropna().tolist()
    assert any("taken in place of the price" in note for note in data.notes)
    assert taken(frame, value_column="A") == [frame["A"].tolist()]


def test_missing_rows_and_slips_in_a_return_leave_the_price():
    frame = DAY[["close", "percent"]].copy()
    falls = frame.index[(frame["percent"] < -1) & (frame.index.day_of_week == 2)]
    assert len(falls) > 1
    assert read(csv_bytes(frame.drop(falls))).series[0].kind == "prices"
    frame.iloc[[20, 50], 1] += [0.5, -0.5]
    assert read(csv_bytes(frame)).series[0].kind == "prices"


def test_an_adjusted_close_is_known_by_its_numbers_and_a_market_value_is_not_one():
    traded = DAY[BAR].mul(FACTOR, axis=0).round(2)
    assert taken(nameless(traded.assign(adjusted=CLOSE))) == [CLOSE.tolist()]
    assert taken(nameless(traded.assign(value=CLOSE * 3e5))) == [traded["close"].tolist()]


def test_the_codes_and_signs_of_crsp():
    signs = np.where(np.arange(120) % 7 == 3, -1, 1)
    quoted = pd.DataFrame({"PERMNO": 10001, "PRC": (CLOSE * signs).mask(np.arange(120) == 9, 0)})
    assert taken(quoted) == [CLOSE.drop(CLOSE.index[9]).tolist()]
    assert taken((CLOSE * signs).rename("A")) == [CLOSE.tolist()]
    returns = (DAY["percent"] / 100).round(6)
    coded = ["C", "B", -66.0, -99.0, *returns[4:]]
    assert taken(pd.DataFrame({"RET": coded}, DAY.index)) == [returns[4:].tolist()]


def test_a_price_of_zero_is_missing_and_a_rate_of_zero_is_not():
    holiday = np.arange(120) % 25 == 7
    data = read(csv_bytes(CLOSE.mask(holiday, 0).rename("A")))
    assert data["A"].values.tolist() == CLOSE[~holiday].tolist()
    assert data.warnings == ("file.csv: 5 prices of zero read as missing.",)
    floored = (rates(120) - rates(120).median()).clip(0).round(2)
    stepped = pd.Series(np.repeat([1.0, 0.5, 0.0], 40), DAY.index)
    for rate in (floored, stepped):
        assert taken(rate.rename("A")) == [rate.tolist()]


def test_a_funds_assets_and_units_are_no_series():
    units = (4e8 + 5e5 * NOISE[:, 0].cumsum()).round()
    frame = pd.DataFrame({"a": units * CLOSE, "b": units, "c": CLOSE})
    assert taken(frame) == [CLOSE.tolist()]


@pytest.mark.parametrize("heading", ["MA20", "EMA (9)", "Drawdown", "Premium/Discount (%)"])
def test_a_statistic_is_known_by_its_heading(heading):
    frame = pd.DataFrame({"MA": CLOSE, heading: CLOSE.rolling(9).mean()})
    assert read(csv_bytes(frame)).names == ["MA"]


def test_among_many_series_four_that_are_half_like_a_bar_stay():
    opening = (CLOSE + 0.4 * NOISE[:, 0]).round(2)
    high, low = opening.clip(CLOSE) + abs(NOISE[:, 1]) / 5, opening.clip(None, CLOSE) - 0.1
    frame = prices(120, list("ABCDEFGH")).set_axis(DAY.index)
    frame = frame.assign(w=opening, x=high, y=low, z=CLOSE)
    assert read(csv_bytes(frame)).names == list(frame)


def test_a_spread_keeps_its_signs():
    spread = (rates(120) - rates(120).median()).round(2)
    assert taken(spread.rename("A")) == [spread.tolist()]


def test_a_code_is_missing_even_beside_a_loss_of_90_percent():
    percent = [-90.0, *(8 * NOISE[1:, 0]).round(2)]
    assert taken(pd.Series([-99.99, *percent[:-1]], DAY.index, name="A")) == [percent[:-1]]


FALLING = pd.Series(np.where(np.arange(120) < 60, 2.0, 0.1) + 0.01 * NOISE[:, 0], DAY.index)


@pytest.mark.parametrize(
    ("heading", "values", "kind", "otherwise"),
    [
        ("Euribor", rates(120), "levels", None),
        ("Rate (%)", rates(120), "levels", None),
        ("Rate", rates(120), "prices", "levels"),
        ("Exchange rate", rates(120), "prices", None),
        ("XYZ", rates(120), "prices", None),
        ("XYZ", rates(120, start=1.5), "prices", "levels"),
        ("Close", rates(120, start=1.5), "prices", None),
        ("XYZ", FALLING, "levels", "prices"),
        ("High yield fund", CLOSE / 5, "prices", None),
        ("XYZ", 0.01 * NOISE[:, 0], "returns", None),
        ("XYZ", 0.12 * NOISE[:, 0], "returns", "percent"),
        ("XYZ", 0.25 * NOISE[:, 0], "percent", "returns"),
        ("XYZ %", 0.25 * NOISE[:, 0], "percent", None),
        ("XYZ", NOISE[:, 0], "percent", None),
    ],
)
def test_only_a_close_call_of_kind_carries_a_doubt(heading, values, kind, otherwise):
    (series,) = read(
        csv_bytes(pd.Series(np.round(list(values), 4), DAY.index, name=heading))
    ).series
    assert series.kind == kind
    assert (
        series.kind_doubt.endswith(f"--input {otherwise}.") if otherwise else not series.kind_doubt
    )


@pytest.mark.parametrize("step", [1, -1], ids=["oldest first", "newest first"])
def test_a_return_taken_in_place_of_its_price_keeps_the_last_price(step):
    traded = (CLOSE * FACTOR).round(2)
    frame = pd.DataFrame({"PRC": traded, "RET": CLOSE.pct_change().round(6)})[::step]
    (series,) = read(csv_bytes(frame)).series
    assert (series.kind, series.last_price) == ("returns", traded.iloc[-1])
    assert read(csv_bytes(frame[["PRC"]])).series[0].last_price is None
    both = pd.concat([frame.assign(Ticker="A"), frame.assign(Ticker="B", PRC=3 * frame["PRC"])])
    found = [one.last_price for one in read(csv_bytes(both.round(6))).series]
    assert found == pytest.approx([traded.iloc[-1], 3 * traded.iloc[-1]])
