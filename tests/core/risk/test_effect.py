import math

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from copasym_core.errors import CopasymError
from copasym_core.risk.attribution import shortfall_shares, stress_losses
from copasym_core.risk.effect import asymmetry_effect
from copasym_core.risk.elliptical import elliptical_rows
from copasym_core.risk.scenarios import Scenarios
from copasym_core.risk.twin import half_samples
from tests.portfolios import clayton_shocks, t_shocks

WEIGHTS = np.array([2.0, 1.0, -0.5])


def slow_mirror(returns):
    n = len(returns)
    columns = [
        np.interp(n + 1 - stats.rankdata(column), np.arange(1, n + 1), sorted(column))
        for column in returns.T
    ]
    return np.column_stack(columns)


def slow_figures(losses, level):
    worst, size = sorted(losses, reverse=True), round(len(losses) * (1 - level), 9)
    whole = math.floor(size)
    return worst[whole], (sum(worst[:whole]) + (size - whole) * worst[whole]) / size


@pytest.mark.parametrize("decimals", [12, 1])
@pytest.mark.parametrize(("n", "level"), [(400, 0.975), (777, 0.975), (1001, 0.99)])
def test_the_effect_equals_its_brute_force_twin(n, level, decimals):
    returns = clayton_shocks(n, 3).round(decimals)
    var, es = slow_figures(-returns @ WEIGHTS, level)
    var_twin, es_twin = slow_figures(-np.vstack((returns, slow_mirror(returns))) @ WEIGHTS, level)
    found = asymmetry_effect(returns, WEIGHTS, level, n_resamples=5)
    assert (found.var, found.es, found.var_symmetric, found.es_symmetric) == pytest.approx(
        (var, es, var_twin, es_twin)
    )
    assert found.effect == pytest.approx(es / es_twin - 1)


def test_each_half_is_ranked_again():
    returns = clayton_shocks(301, 3).round(1)
    for rows, mirrored in half_samples(returns, WEIGHTS, 3, None):
        assert len(set(rows)) == 150
        assert mirrored == pytest.approx(-slow_mirror(returns[rows]) @ WEIGHTS)


def test_joint_crashes_add_to_a_long_portfolio_and_take_off_a_short_one():
    returns = clayton_shocks(1500, 3)
    assert asymmetry_effect(returns, [1, 1, 1]).lower > 0.05
    assert asymmetry_effect(returns, [-1, -1, -1]).upper < -0.05


def test_skewed_margins_alone_are_no_effect():
    half = t_shocks(300, 3)
    found = asymmetry_effect(-np.exp(np.vstack((half, -half)) / 2), WEIGHTS)
    assert (found.effect, found.pvalue) == pytest.approx((0, 1), abs=1e-9)
    assert asymmetry_effect(clayton_shocks(400, 2), [1, 0]).pvalue == pytest.approx(1, abs=1e-3)


def test_the_standard_error_is_the_spread_over_samples():
    found = [
        asymmetry_effect(clayton_shocks(600, 3, seed), WEIGHTS, n_resamples=20)
        for seed in range(150)
    ]
    spread = np.std([one.effect for one in found])
    assert np.mean([one.stderr for one in found]) == pytest.approx(spread, rel=0.2)


def test_the_interval_ends_at_zero_where_the_pvalue_says():
    returns = t_shocks(500, 3)
    pvalue = asymmetry_effect(returns, WEIGHTS).pvalue
    found = asymmetry_effect(returns, WEIGHTS, confidence=1 - pvalue)
    assert min(abs(found.lower), abs(found.upper)) == pytest.approx(0, abs=1e-12)
    assert found.lower < found.effect < found.upper


def test_order_units_and_names_do_not_matter():
    frame = pd.DataFrame(clayton_shocks(500, 3).round(2), columns=list("ABC"))
    plain = asymmetry_effect(frame.to_numpy(), WEIGHTS)
    shuffled = frame.sample(frac=1, random_state=0).assign(unheld=np.nan)
    named = asymmetry_effect(shuffled, {"A": 2000, "B": 1000, "C": -500})
    assert (named.lower, named.upper, named.es) == pytest.approx(
        (plain.lower, plain.upper, 1000 * plain.es)
    )
    turned = asymmetry_effect(frame, pd.Series(WEIGHTS, list("ABC"))[::-1])
    assert turned.effect == pytest.approx(plain.effect)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda r: (r[:199], WEIGHTS), "too few rows in the tail"),
        (lambda r: (r, WEIGHTS, 97.5), "risk level"),
        (lambda r: (r.T, WEIGHTS), "rows × series"),
        (lambda r: (r[:, :1], [1]), "two or more"),
        (lambda r: (r, [0, 0, 0]), "all zero"),
        (lambda r: (r, [1, np.nan, 0]), "missing"),
        (lambda r: (np.where(r > 2, np.nan, r), WEIGHTS), "missing"),
        (lambda r: (np.exp(r.cumsum(axis=0) / 100), [1, 1, -2]), "look like prices"),
        (lambda r: (r[:, [0, 0]], [1, -1]), "no loss"),
        (lambda r: (pd.DataFrame(r).add_prefix("S"), {"S0": 1, "Z": 1}), "no column “Z”"),
    ],
)
def test_bad_input_says_why(change, message):
    with pytest.raises(CopasymError, match=message):
        asymmetry_effect(*change(t_shocks(400, 3)))


def test_shares_add_up_and_are_the_slopes_of_the_shortfall():
    returns = clayton_shocks(777, 3)
    twin = Scenarios(np.vstack((returns, slow_mirror(returns))).T)
    shares = shortfall_shares(Scenarios(returns.T), twin, WEIGHTS, 0.975)
    whole = asymmetry_effect(returns, WEIGHTS)
    assert shares.sum().tolist() == pytest.approx([whole.es, whole.es_symmetric, whole.effect])
    more = asymmetry_effect(returns, WEIGHTS * [1, 1, 1 + 1e-7], n_resamples=1)
    slopes = 1e7 * (more.es - whole.es), 1e7 * (more.es_symmetric - whole.es_symmetric)
    assert shares.iloc[2, :2].tolist() == pytest.approx(slopes, rel=1e-4)


def test_the_stress_is_a_mean_over_the_series_own_tail():
    returns = clayton_shocks(800, 3)
    found = stress_losses(Scenarios(returns.T), WEIGHTS, 1, None)
    for model, rows in (
        ("observed", returns),
        ("symmetric", np.vstack((returns, slow_mirror(returns)))),
    ):
        losses, count = (-rows @ WEIGHTS)[np.argsort(rows[:, 1])], len(rows) // 20
        assert found[model].tolist() == pytest.approx(
            [losses[:count].mean(), losses[-count:].mean()]
        )
    assert found["observed"]["worst"] - found["symmetric"]["worst"] > 3 * found["stderr"]["worst"]


def test_the_copulas_keep_the_margins_and_find_their_parameters():
    data = np.exp(t_shocks(3000, 3, nu=4))
    rows, nu = elliptical_rows(data, 30_000, None)
    assert nu == pytest.approx(4, abs=0.8)
    crashes = {}
    for model, picked in rows.items():
        assert (np.bincount(picked[0]) == 10).all()
        drawn = np.take_along_axis(data.T, picked, axis=1)
        assert stats.kendalltau(*drawn[:2]).statistic == pytest.approx(1 / 3, abs=0.025)
        crashes[model] = (np.quantile(data[:, :2], 0.02, axis=0) >= drawn[:2].T).all(axis=1).mean()
    shape = [[1, 0.5], [0.5, 1]]
    normal = stats.multivariate_normal.cdf([special.ndtri(0.02)] * 2, cov=shape)
    student = stats.multivariate_t.cdf(
        [stats.t.ppf(0.02, 4)] * 2, shape=shape, df=4, random_state=0
    )
    assert crashes == pytest.approx({"gaussian": normal, "t": student}, rel=0.2)


def test_the_copulas_take_duplicates_and_more_series_than_rows():
    data = t_shocks(60, 80)
    rows, _ = elliptical_rows(np.hstack((data, data[:, :1])), 600, None)
    assert (rows["t"][0] == rows["t"][-1]).mean() > 0.9
