"""A column of adjustment factors is applied where it takes a jump out of the price."""

import numpy as np
import pandas as pd
import pytest

from tests.data.reader.test_layouts import read
from tests.data.reader.test_roles import BAR, CLOSE, DAY, FACTOR, OTHER, reasons, taken
from tests.samples import csv_bytes

TRADED = DAY[BAR].mul(FACTOR, axis=0)


@pytest.mark.parametrize(
    ("heading", "factor", "how"),
    [("ajexdi", FACTOR, "divided"), ("adj_factor", 1 / FACTOR, "multiplied")],
)
@pytest.mark.parametrize("step", [1, -1], ids=["oldest first", "newest first"])
def test_the_numbers_say_which_way_a_factor_goes(heading, factor, how, step):
    data = read(csv_bytes(TRADED.assign(**{heading: factor})[::step]))
    (series,) = data.series
    assert series.values.tolist() == pytest.approx(CLOSE.tolist())
    assert any(f"“close” was {how} by “{heading}”" in note for note in data.notes)
    assert reasons(data)[heading] == "Adjusts “close”"


def test_each_ticker_of_a_long_table_has_its_own_factor():
    split = pd.DataFrame({"tic": "AAA", "prccd": TRADED["close"], "ajexdi": FACTOR})
    plain = pd.DataFrame({"tic": "BBB", "prccd": OTHER, "ajexdi": 1.0})
    first, second = taken(pd.concat([split, plain]).sort_index())
    assert (first, second) == (pytest.approx(CLOSE.tolist()), OTHER.tolist())


def test_a_currency_quoted_for_ten_units_for_a_while():
    nominal = np.repeat([1, 10, 1], 40)
    (found,) = taken(pd.DataFrame({"nominal": nominal, "curs": CLOSE * nominal}))
    assert found == pytest.approx(CLOSE.tolist())


def test_a_code_for_a_missing_price_is_not_scaled_into_a_price():
    gap = np.arange(120) == 10
    (found,) = taken(pd.DataFrame({"A": TRADED["close"].mask(gap, -99.99), "factor": FACTOR}))
    assert found == pytest.approx(CLOSE[~gap].tolist())


def test_a_price_that_is_adjusted_already_stays():
    assert taken(DAY[BAR].assign(ajexdi=FACTOR)) == [CLOSE.tolist()]


def test_a_factor_with_gaps_is_not_applied():
    frame = TRADED.assign(ajexdi=FACTOR.mask(np.arange(120) > 100))
    assert taken(frame) == [pytest.approx(TRADED["close"].tolist())]


def test_a_policy_rate_is_no_factor_of_the_rate_that_follows_it():
    policy = np.repeat([0.5, 0.25, 0.75], 40)
    frame = pd.DataFrame({"Bank Rate": policy, "SONIA": (policy * CLOSE / 55).round(4)})
    assert taken(frame) == [frame[name].tolist() for name in frame]


def test_a_column_that_is_asked_for_is_read_as_written():
    found = taken(TRADED.assign(ajexdi=FACTOR), value_column="close")
    assert found == [pytest.approx(TRADED["close"].tolist())]
