"""What only a table as a whole can show: its tickers, its kind, and where it goes on."""

import numpy as np
import pandas as pd
import pytest

from copasym_data.reader import vocabulary
from copasym_data.series import Dataset
from tests.data.reader.markets import bars, rates
from tests.data.reader.test_layouts import read
from tests.samples import csv_bytes, prices

PRICES = prices(120, list("ABCD"))
LOGS = np.log(PRICES).diff().dropna().round(6)
WORDS = vocabulary.DATE_WORDS.union(vocabulary.TIME_WORDS, *vocabulary.DATE_PARTS)
TICKERS = sorted(word.upper() for word in WORDS if word.isascii() and len(word) <= 4)


def kinds(data):
    return [one.kind for one in data]


# At 40, prices pass for serial numbers of days, and at 2 for years.
@pytest.mark.parametrize("scale", [0.02, 2, 40])
@pytest.mark.parametrize("first", ["TIME", "YR", "Low Drawdown Fund", "MA 50"])
def test_no_price_is_dropped_for_its_heading(scale, first):
    frame = (scale * prices(120, list(dict.fromkeys([first, *TICKERS])))).round(2)
    assert read(csv_bytes(frame)).to_frame().to_dict() == frame.to_dict()


def test_real_parts_of_a_date_are_still_no_series():
    days = PRICES.index
    frame = PRICES.assign(YR=days.year, MON=days.month, DD=days.day)
    data = read(csv_bytes(frame))
    assert data.names == list("ABCD")
    assert read(frame.to_csv(index=False)).to_frame().to_dict() == PRICES.to_dict()


def test_tickers_that_spell_fields_are_series_and_fields_are_not():
    frame = (PRICES * [0.2, 0.01, 0.03, 0.1]).set_axis(["LOW", "OPEN", "PX", "XOM"], axis=1)
    assert read(csv_bytes(frame.round(2))).names == list(frame)
    day = bars(120)[["low", "open", "close"]].set_axis(["LOW", "OPEN", "PX"], axis=1)
    assert [one.values.tolist() for one in read(csv_bytes(day))] == [day["PX"].tolist()]


@pytest.mark.parametrize("gap", [0, 0.3, 1])
@pytest.mark.parametrize("fields", [["open", "close"], ["close", "open"]])
@pytest.mark.parametrize("step", [1, -1])
def test_a_long_table_of_opens_and_closes_gives_the_closes(gap, fields, step):
    days = {f"T{k}": bars(120, k, 50 + 30 * k, gap) for k in range(2)}
    parts = [day[fields].set_axis(["p", "q"], axis=1).assign(id=name) for name, day in days.items()]
    data = read(csv_bytes(pd.concat(part[::step] for part in parts)))
    assert data.to_frame().to_dict() == {name: day["close"].to_dict() for name, day in days.items()}


def test_a_long_table_of_two_quotes_at_one_time_keeps_both():
    quotes = [pd.DataFrame({"p": PRICES[k] - 1, "q": PRICES[k] + 1, "id": k}) for k in "AB"]
    assert len(read(csv_bytes(pd.concat(quotes).round(2))).series) == 4


EARLY, LATE = PRICES[:70], PRICES[70:]


@pytest.mark.parametrize(
    "rest",
    [
        LATE.to_csv(),
        "\nPrices, continued\n" + LATE.to_csv().replace("Date", "DATE"),
        "\n" + LATE.to_csv().replace("\n", ",\n"),
        "\n" + LATE[list("DCBA")].to_csv(),
        "\n" + PRICES[69:][list("DCBA")].to_csv(),
        "\n" + "".join(f",{line}\n" for line in LATE.to_csv().splitlines()),
        "\n".join(part[list("BACD")].to_csv() for part in (LATE[:48], LATE[48:])),
    ],
    ids=["plain", "titled", "wider", "reordered", "overlapping", "shifted", "three"],
)
def test_a_table_that_goes_on_further_down_is_one(rest):
    data = read(EARLY.to_csv() + rest)
    assert (data.to_frame().to_dict(), data.warnings) == (PRICES.to_dict(), ())


@pytest.mark.parametrize(
    "other",
    [2 * EARLY, LATE.set_axis(list("WXYZ"), axis=1), LATE[::5][list("DCBA")]],
    ids=["the same dates", "other headings", "another frequency"],
)
def test_another_table_is_not_joined(other):
    assert read(f"{EARLY.to_csv()}\n{other.to_csv()}").to_frame().to_dict() == EARLY.to_dict()


def test_the_same_fields_under_other_names_are_other_series():
    data = read(f"Ticker,P,Q,R,S\n{EARLY.to_csv()}\nTicker,W,X,Y,Z\n{LATE.to_csv()}")
    assert (data["P"].values.tolist(), len(data["W"].values)) == (EARLY["A"].tolist(), 50)


def test_a_long_table_with_its_headings_again():
    early, late = (part.stack().rename_axis(["Date", "Ticker"]) for part in (EARLY, LATE))
    data = read(early.rename("Close").to_csv() + late.rename("Close").to_csv())
    assert (data.to_frame().to_dict(), data.warnings) == (PRICES.to_dict(), ())


@pytest.mark.parametrize(
    ("heading", "scale", "kind"),
    [
        ("{}_log_return", 1, "log-returns"),
        ("{} Log Returns (%)", 100, "log-percent"),
        ("{}LogRet", 1, "log-returns"),
        ("ln_ret_{}", 1, "log-returns"),
        ("{} return (log)", 1, "log-returns"),
        ("dlog({})", 100, "log-percent"),
        ("{} LN return", 1, "returns"),
        ("{} Catalog returns", 1, "returns"),
    ],
)
def test_log_returns_are_known_by_their_headings(heading, scale, kind):
    frame = (scale * LOGS).rename(columns=heading.format)
    assert kinds(read(csv_bytes(frame))) == kinds(Dataset.from_frame(frame)) == [kind] * 4


def test_a_title_says_log_returns_unless_a_heading_says_otherwise():
    frame = LOGS.rename(columns={"D": "D simple"})
    assert kinds(read(f"Daily log returns\n{frame.to_csv()}")) == ["log-returns"] * 3 + ["returns"]


@pytest.mark.parametrize(("logged", "kind"), [(True, "log-returns"), (False, "returns")])
def test_a_return_beside_its_price_shows_whether_it_is_a_log(logged, kind):
    close = PRICES["A"]
    moves = np.log(close).diff() if logged else close.pct_change()
    frame = pd.DataFrame({"p": close.where(np.arange(120) > 50, 2 * close), "r": moves.round(6)})
    assert kinds(read(csv_bytes(frame))) == [kind]


def test_a_calm_column_takes_the_unit_of_its_table():
    frame = (100 * LOGS).assign(Bills=LOGS["A"] * 2, Cash=0.01 + LOGS["B"].cumsum() / 100)
    data = read(csv_bytes(frame.round(4)))
    assert kinds(data) == ["percent"] * 6
    assert "may be in fractions" in data["Bills"].kind_doubt


def test_the_long_end_of_a_curve_is_a_level_like_the_rest_and_an_index_is_not():
    curve = pd.DataFrame({f"Z{k}": rates(120, k, start) for k, start in enumerate((-1, -2, -3, 4))})
    frame = curve.assign(Index=PRICES["A"].to_numpy())
    assert kinds(read(csv_bytes(frame))) == ["levels"] * 4 + ["prices"]
    assert kinds(read(csv_bytes(frame[["Z3", "Index"]]))) == ["prices"] * 2


@pytest.mark.parametrize("load", [lambda frame: read(csv_bytes(frame)), Dataset.from_frame])
def test_files_and_frames_have_one_rule_for_zeros(load):
    row = np.arange(120)
    fallen = (PRICES["D"] / 50 * np.exp(-row / 14)).round(2)[:90]
    rate = (rates(120) - rates(120).median()).clip(0).round(2).set_axis(PRICES.index)
    frame = PRICES.assign(
        B=PRICES["B"][30:], C=PRICES["C"][row % 40 != 9], D=fallen, E=PRICES["A"] ** 2
    )
    data = load(frame.fillna(0).assign(SOFR=rate))
    assert kinds(data) == ["prices"] * 5 + ["levels"]
    assert [len(one.values) for one in data] == [120, 90, 117, 90, 120, 120]
    assert "missing" in data.warnings[0]
    padded = LOGS.assign(B=LOGS["B"][40:], C=LOGS["C"][5:], D=LOGS["D"][:-30]).fillna(0)
    assert [len(one.values) for one in load(padded)] == [119, 79, 119, 89]


@pytest.mark.parametrize("slip", ["<b>AB</b>", "**AB**", "A\tB", "\x1b[31mAB\x1b[0m"])
def test_markup_left_round_one_name_of_a_long_table_starts_no_series(slip):
    frame = PRICES[["A", "B"]].set_axis(["AB", "CD"], axis=1)
    text = frame.stack().rename_axis(["Date", "Ticker"]).rename("Close").to_csv()
    assert read(text.replace(",AB,", f",{slip},", 1)).to_frame().to_dict() == frame.to_dict()
