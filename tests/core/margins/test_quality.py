"""The notes on a dataset's quality."""

import numpy as np
import pandas as pd
import pytest

from copasym_core.margins.quality import quality_notes, series_notes
from copasym_data.series import Dataset

ROWS = np.arange(400)


def dataset(spoil):
    moves = np.random.default_rng(1).normal(0, 0.01, (400, 2))
    frame = pd.DataFrame(1000 * np.exp(moves.cumsum(0)), pd.bdate_range("2020", periods=400))
    return Dataset.from_frame(pd.DataFrame({"A": spoil(frame[0]), "B": frame[1]}), "prices")


def times(factor, rows=ROWS >= 200):
    return lambda a: a * np.where(rows, factor, 1)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda a: a.where(ROWS // 10 != 5).ffill(), "unchanged for 10 rows from 2020-03-11"),
        (lambda a: a.asfreq("D").ffill(), "at weekends"),
        (times(1 / 4), "“A” falls 75% on 2020-10-07, like an unadjusted 4-for-1 split."),
        (times(2 / 3), "an unadjusted 3-for-2 split"),
        (times(10), "rises 10-fold on 2020-10-07, like an unadjusted 1-for-10 reverse split"),
        (times(0.01), "from pence to pounds"),
        (times(100), "from pounds to pence"),
        (times(10, ROWS == 200), "comes straight back, like a bad tick"),
        (times(10, ROWS % 100 == 50), "It has 3 more like this."),
        (times(-1, ROWS == 200), "at or below zero on 2020-10-07"),
        (lambda a: a.drop(a.index[100:130]), "gap of 43 days"),
        (lambda a: (a / 20).round(), "ties"),
        (lambda a: a[:60], "only 60 dates"),
    ],
)
def test_each_flaw_has_its_note(spoil, message):
    assert any(message in note for note in quality_notes(dataset(spoil)))


def test_clean_prices_have_none():
    assert quality_notes(dataset(lambda a: a)) == []


def test_suspects_can_be_left_to_a_caller_that_offers_their_repair():
    assert series_notes(*dataset(times(0.5)), faults=()) == []
