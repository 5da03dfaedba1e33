"""The benchmark's recount of the verdicts: that they pass it, and that a false one would not."""

import numpy as np
import pytest

import copasym_core as cs
from benchmarks.accuracy.recount import Rows, faults
from benchmarks.accuracy.sentences import DESIGNS, pair_of
from copasym_app.wording.verdicts import direction_verdict, tail_verdict


def stated(design, n, signs, seed=0):
    rows = DESIGNS[design][0](n, np.random.default_rng(seed)) * signs
    analysis = cs.Analysis(pair_of(rows))
    verdicts = tail_verdict(analysis), direction_verdict(analysis)
    return Rows(*rows.T), [(v.finding, v.size, v.note) for v in verdicts], analysis.pair.flipped


@pytest.mark.parametrize("design", DESIGNS)
def test_every_figure_and_side_survives_a_recount(design):
    for n, signs in ((60, (1, -1)), (150, (-1, -1)), (600, (1, 1)), (600, (-1, 1))):
        rows, verdicts, flipped = stated(design, n, signs)
        assert [faults(rows, *texts, reversed_b=flipped) for texts in verdicts] == [[], []]


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("crash together more than they rally", "rally together more than they crash"),
        ("worst 10% on ", "worst 10% on 1"),
        ("a ratio of ", "a ratio of 1"),
        ("Tail skewness is −", "Tail skewness is "),
        ("more often B low with A high", "more often A low with B high"),
        ("had B low with A high", "had A low with B high"),
        ("for markets.", "for 3 markets."),
    ],
)
def test_a_false_statement_does_not(true, false):
    rows, verdicts, _ = stated("khoudraji", 600, (1, 1))
    spoilt = [[text.replace(true, false) for text in texts] for texts in verdicts]
    assert any(faults(rows, *texts, reversed_b=False) for texts in spoilt)
