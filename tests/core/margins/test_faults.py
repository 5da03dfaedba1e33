"""Suspect prices: what is found, what is not, and what a repair restores."""

import json
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

from copasym_core.margins.faults import Fault, find_faults, repair
from copasym_data.reader import read_files
from copasym_data.series import Dataset

ROWS, ROW = 600, 400
DATES = pd.bdate_range("2020-01-01", periods=ROWS)
DAY = f"{DATES[ROW]:%Y-%m-%d}"


def log_moves(volatility=0.01, columns="ABC"):
    rng = np.random.default_rng(3)
    shocks = 0.8 * rng.normal(size=(ROWS, 1)) + 0.6 * rng.normal(size=(ROWS, len(columns)))
    return pd.DataFrame(volatility * shocks, DATES, list(columns))


def as_series(moves, kind="prices"):
    frames = {
        "prices": 100 * np.exp(moves.cumsum()),
        "returns": np.expm1(moves),
        "percent": 100 * np.expm1(moves),
        "log-percent": 100 * moves,
    }
    return Dataset.from_frame(frames[kind], kind).series


def jumped(moves, *ratios, row=ROW):
    moves = moves.copy()
    moves.iloc[row : row + len(ratios), 0] += np.log(ratios)
    return moves


def frozen(moves, start, stop):
    moves = moves.copy()
    moves.iloc[stop : stop + 1, 0] += moves.iloc[start:stop, 0].sum()
    moves.iloc[start:stop, 0] = 0
    return moves


def moves_of(series):
    return np.log(series.values).diff()


@pytest.mark.parametrize("kind", ["prices", "returns", "percent", "log-percent"])
@pytest.mark.parametrize(
    ("ratio", "called"),
    [(r, "split") for r in (4 / 5, 3 / 4, 2 / 3, 1 / 2, 1 / 7, 1 / 20, 2, 8, 190)]
    + [(r, "unit") for r in (0.01, 100, 0.001)],
)
def test_a_split_is_named_and_its_repair_restores_every_return(kind, ratio, called):
    spoiled = as_series(jumped(log_moves(), ratio), kind)
    (fault,) = find_faults(spoiled)
    assert (fault.key, fault.kind, fault.ratio) == (("A", DAY), called, pytest.approx(ratio))
    mended, clean = repair(spoiled, [fault]), as_series(log_moves(), kind)
    scale = ratio if kind == "prices" else 1
    np.testing.assert_allclose(mended[0].values, scale * clean[0].values, rtol=1e-9)
    assert mended[1:] == spoiled[1:]


def test_a_large_jump_of_no_usual_ratio_is_a_change_of_unit():
    spoiled = as_series(jumped(log_moves(0.005), 1 / 6.55957))
    (fault,) = find_faults(spoiled)
    assert (fault.kind, 1 / fault.ratio) == ("unit", pytest.approx(6.55957, rel=0.01))


@pytest.mark.parametrize("ratio", [0.58, 0.87, 1.5, 1.7])
def test_a_real_jump_that_fits_no_split_is_left_alone(ratio):
    assert find_faults(as_series(jumped(log_moves(), ratio))) == ()


def test_a_fall_by_a_third_is_suspect_in_a_calm_share_and_not_in_a_wild_one():
    assert len(find_faults(as_series(jumped(log_moves(0.02), 2 / 3)))) == 1
    assert find_faults(as_series(jumped(log_moves(0.08), 2 / 3))) == ()


def test_a_fall_by_a_fifth_is_no_split_on_a_day_when_the_others_crash_too():
    moves = log_moves()
    moves.iloc[ROW] = np.log([0.8, 0.88, 0.9])
    first, *others = as_series(moves)
    assert [fault.kind for fault in find_faults([first])] == ["split"]
    assert find_faults([first], others) == ()


def test_a_split_is_found_on_a_day_when_the_others_rally():
    moves = log_moves()
    moves.iloc[ROW] = 0.06
    (fault,) = find_faults(as_series(jumped(moves, 2 / 3)))
    assert fault.ratio == 2 / 3


def test_the_markets_move_is_taken_off_before_the_ratio_is_chosen():
    moves = log_moves()
    moves.iloc[ROW] = -0.08
    (fault,) = find_faults(as_series(jumped(moves, 1 / 10)))
    assert fault.ratio == 1 / 10


def test_two_classes_of_a_share_that_split_together_do_not_excuse_each_other():
    moves = log_moves(columns="AB")
    moves.iloc[ROW] += np.log(0.5)
    assert [fault.ratio for fault in find_faults(as_series(moves))] == [0.5, 0.5]


def test_a_move_across_a_long_gap_is_no_split():
    moves = log_moves(0.02)
    moves.iloc[200:ROW, 0] += (np.log(0.5) - moves.iloc[200:ROW, 0].sum()) / 200
    prices = 100 * np.exp(moves.cumsum())
    prices.iloc[200:ROW, 0] = np.nan
    assert find_faults(Dataset.from_frame(prices, "prices").series) == ()


@pytest.mark.parametrize("ratios", [(0.1, 10), (1.2, 1 / 1.2), (100, 1, 1, 0.01)])
def test_a_bad_tick_is_one_fault_and_only_its_prices_are_replaced(ratios):
    spoiled, clean = as_series(jumped(log_moves(), *ratios)), as_series(log_moves())
    (fault,) = find_faults(spoiled)
    assert (fault.date, fault.kind, fault.rows) == (DAY, "tick", len(ratios) - 1)
    mended = repair(spoiled, [fault])[0].values
    assert list(mended.index[mended != spoiled[0].values]) == list(DATES[ROW:][: fault.rows])
    np.testing.assert_allclose(mended, clean[0].values, rtol=0.02)


@pytest.mark.parametrize(("start", "stop"), [(ROW, 500), (500, ROWS), (1, 100)])
def test_a_stale_run_gets_back_its_volatility_and_its_link_to_the_others(start, stop):
    spoiled = as_series(frozen(log_moves(), start, stop))
    (fault,) = find_faults(spoiled)
    assert (fault.label, fault.kind, fault.rows) == (DATES[start], "stale", stop - start)
    mended = repair(spoiled, [fault])[0]
    run = moves_of(mended).iloc[start:stop]
    assert run.std() == pytest.approx(0.01, rel=0.2)
    assert run.corr(moves_of(spoiled[1])) == pytest.approx(0.64, abs=0.15)
    assert mended.values.iloc[-1] == spoiled[0].values.iloc[-1]
    real = np.r_[1:start, stop + 1 : ROWS]
    np.testing.assert_allclose(moves_of(mended).iloc[real], moves_of(spoiled[0]).iloc[real])


def test_a_stale_run_is_as_wild_as_the_others_were_during_it():
    moves = log_moves()
    moves.iloc[500:] *= 4
    spoiled = as_series(frozen(moves, 500, ROWS))
    assert moves_of(repair(spoiled, find_faults(spoiled))[0]).iloc[500:].std() > 0.025


def test_the_move_that_ends_a_stale_run_is_spread_over_it():
    moves = log_moves()
    moves.iloc[300:ROW, 0] += (np.log(2 / 3) - moves.iloc[300:ROW, 0].sum()) / 100
    spoiled = as_series(frozen(moves, 300, ROW))
    (fault,) = find_faults(spoiled)
    mended = repair(spoiled, [fault])[0]
    assert moves_of(mended).abs().max() < 0.05
    assert mended.values.iloc[299] == spoiled[0].values.iloc[299]


def test_a_week_without_a_move_is_stale_only_in_a_share_that_usually_moves():
    moves = frozen(log_moves(), ROW, ROW + 5)
    assert [fault.kind for fault in find_faults(as_series(moves))] == ["stale"]
    moves.loc[np.random.default_rng(0).random(ROWS) < 0.5, "A"] = 0
    assert find_faults(as_series(moves)) == ()


def test_several_faults_are_repaired_one_by_one_or_together():
    spoiled = as_series(jumped(jumped(log_moves(), 0.5), 10, 0.1, row=100))
    tick, split = find_faults(spoiled)
    assert [fault.kind for fault in find_faults(repair(spoiled, [split]))] == ["tick"]
    assert find_faults(repair(spoiled, [tick, split])) == ()


def test_rows_without_dates_are_counted_from_one():
    spoiled = as_series(jumped(log_moves(), 0.5).reset_index(drop=True))
    (fault,) = find_faults(spoiled)
    assert fault.date == str(ROW + 1)
    assert find_faults(repair(spoiled, [fault])) == ()


def test_a_fault_survives_json():
    (fault,) = find_faults(as_series(frozen(log_moves(), ROW, 420)))
    assert Fault(**json.loads(json.dumps(asdict(fault)))) == fault


def test_series_without_log_moves_can_only_be_stale():
    frame = 100 * np.exp(jumped(frozen(log_moves(), 100, 120), 0.5).cumsum())
    frame["B"], frame["C"] = frame["A"] - frame["A"].median(), 5.0
    data = Dataset.from_frame(frame, {"A": "levels", "B": "prices", "C": "prices"})
    faults = find_faults(data.series)
    assert [(fault.series, fault.kind) for fault in faults] == [(name, "stale") for name in "ABC"]
    assert all(
        a.values.equals(b.values) for a, b in zip(data, repair(data.series, faults), strict=True)
    )


def test_few_real_moves_of_twenty_stocks_are_suspect(reference_data):
    faults = find_faults(read_files(reference_data / "us_stocks_2000_2022.csv").series)
    assert ("AAPL", "2000-09-29") in [fault.key for fault in faults]
    assert len(faults) < 10
