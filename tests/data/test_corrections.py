import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_core.margins.returns import NonPositivePriceError
from copasym_data.corrections import drop_nonpositive, shift_stale_closes
from tests.data.reader.markets import bars
from tests.data.reader.test_layouts import read
from tests.samples import csv_bytes, dataset, prices

RAW = cs.Settings(filter="none")
BARS = bars(400, gap=0, digits=4)[["open", "high", "low", "close"]].rename(columns=str.title)


def test_a_negative_close_is_refused_with_a_cure_that_works():
    frame = prices(100)
    day = frame.index[60]
    frame.loc[day, "B"] = -37.63
    data = read(csv_bytes(frame))
    with pytest.raises(NonPositivePriceError, match=r"-37.63 on 2019-03-26.*--drop-nonpositive"):
        cs.prepare_pair(data, RAW)
    cured = drop_nonpositive(data)
    assert (cured["A"], day in cured["B"].values) == (data["A"], False)
    assert "-37.63 on 2019-03-26" in cured.warnings[-1]
    expected = cs.prepare_pair(dataset(frame.drop(day)), RAW)
    assert cs.prepare_pair(cured, RAW).y.tolist() == expected.y.tolist()
    assert drop_nonpositive(cured) is cured


def test_returns_that_are_called_prices_are_not_cut_to_their_gains():
    data = dataset(prices(100).pct_change())
    assert drop_nonpositive(data) is data
    with pytest.raises(cs.CopasymError, match="read it as returns or as levels"):
        cs.prepare_pair(data, RAW)


@pytest.mark.parametrize("start", [0, 120])
def test_a_file_of_stale_closes_gets_its_true_closes_back_also_through_a_study(start):
    # Round the clock, one day's close is the next day's open.
    opens = BARS["Close"].shift().fillna(BARS["Open"])
    frame = BARS.assign(Open=opens, Close=BARS["Close"].where(np.arange(400) < start, opens))
    frame["High"], frame["Low"] = frame.max(axis=1), frame.min(axis=1)
    data = read(csv_bytes(frame))
    assert "--shift-stale-closes" in data.warnings[0]
    shifted = shift_stale_closes(cs.load_study(cs.save_study(cs.Study(data))).data)
    assert shifted.series[0].values.to_dict() == BARS["Close"][:-1].to_dict()
    assert (shifted.warnings, "shifted back" in shifted.notes[-1]) == ((), True)


@pytest.mark.parametrize(
    "frame",
    [BARS, BARS.assign(Open=BARS["Close"]), pd.DataFrame(dict.fromkeys(BARS, BARS["Close"]))],
    ids=["sound", "opens filled with the close", "a fund"],
)
def test_true_closes_are_not_called_stale(frame):
    data = read(csv_bytes(frame))
    assert {one.stale_from for one in data} == {None}
