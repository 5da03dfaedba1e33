"""What a script may pass, and what it is told."""

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from tests.samples import draw

X, Y = draw(60)
MODEL = cs.copula("khoudraji-gumbel", theta=3, a1=0.5, a2=1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cs.copula("gaussian", rho="0.5"), "rho is “0.5”"),
        (lambda: cs.copula("gaussian", rho=np.array([0.1, 0.2])), "Use a number"),
        (lambda: cs.copula(["t"]), "no family"),
        (lambda: cs.copula("clayton", theta=1, rotation=[90]), "rotation"),
        (lambda: MODEL.cdf([0.1, 0.2], [0.1, 0.2, 0.3]), "shapes"),
        (lambda: MODEL.pdf("low", 0.5), "not numbers"),
        (lambda: MODEL.pdf(pd.Series([0.1, None], dtype="Float64"), 0.5), "from 0 to 1"),
        (lambda: MODEL.difference([0.5, 2]), "from 0 to 1"),
        (lambda: cs.fit_copula(X, Y, "clayton", rotation="180"), "rotation"),
        (lambda: cs.compare_models(X, Y[1:]), "rows"),
        (lambda: cs.compare_models(X, Y, families=["joe"]), "no family"),
        (lambda: cs.compare_models(X, Y, flipped="no"), "True or False"),
        (lambda: cs.bayes_copula(X, Y, "t", max_draws=0), "1 or more"),
        (lambda: cs.bayes_copula(X, Y, "t", target_ess="many"), "Use a number"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(cs.CopasymError, match=message):
        call()


def test_series_are_matched_by_label_and_keep_the_order_of_the_first():
    u, v = [0.1, 0.5, 0.8], [0.7, 0.2, 0.9]
    newest_first = pd.date_range("2020-01-01", periods=3)[::-1]
    found = MODEL.cdf(pd.Series(u, newest_first), pd.Series(v, newest_first).sort_index())
    np.testing.assert_array_equal(found, MODEL.cdf(u, v))


@pytest.mark.parametrize("families", ["frank", ["frank", "frank"]])
def test_one_family_gives_one_short_row(families):
    (row,) = cs.compare_models(X, Y, families=families)
    assert repr(row).splitlines()[1].split() == ["key", "frank"]


def test_a_posterior_prints_briefly_and_checks_its_interval():
    posterior = cs.bayes_copula(X, Y, "gaussian", max_draws=10)
    assert len(repr(posterior).splitlines()) <= 12
    for arguments, message in ((("nu",), "has rho"), (("rho", 95), "confidence")):
        with pytest.raises(cs.CopasymError, match=message):
            posterior.interval(*arguments)
