"""A pair's tables, against counts and moments that are worked out from the ranks."""

import numpy as np
import pytest
from scipy.special import ndtri

from copasym_app.tables.evidence import alpha_table, coskewness_table
from tests.planted import analysis_of, straying
from tests.samples import draw, uniform


def test_the_tail_curve_has_its_counts_its_interval_and_a_wider_band():
    x, y = draw(600)
    tail = analysis_of(x, y).tail
    table, ranks = alpha_table(tail).exact(), np.array([uniform(x), uniform(y)])
    crashes = np.array([(ranks.max(axis=0) <= u).sum() for u in table["Tail size"]])
    rallies = np.array([(ranks.min(axis=0) >= 1 - u).sum() for u in table["Tail size"]])
    assert table["Joint crashes"].tolist() == crashes.tolist()
    assert table["Joint rallies"].tolist() == rallies.tolist()
    alpha, reach = np.log(rallies / crashes), ndtri(0.975) * tail.stderr
    expected = np.column_stack((alpha, alpha - reach, alpha + reach))
    assert table[["α", "Interval from", "Interval to"]].to_numpy() == pytest.approx(expected)
    assert (table["Band from"] < table["Interval from"]).all()
    assert (table["Band to"] > table["Interval to"]).all()


def test_each_coskewness_parameter_names_the_series_that_moves():
    a, b = straying(600)
    u, v = (np.sqrt(12) * (uniform(values) - 0.5) for values in (a, b))
    assert dict(coskewness_table(analysis_of(a, b)).exact().to_numpy()) == pytest.approx(
        {
            "How high B ranks when A moves far, up or down": np.mean(u**2 * v),
            "How high A ranks when B moves far, up or down": np.mean(v**2 * u),
        }
    )
