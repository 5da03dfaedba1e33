import pickle

import numpy as np
import pytest
from arch import arch_model
from scipy.optimize import approx_fprime

import copasym_core as cs
from copasym_core.margins import garch
from copasym_core.margins.filters import FilterSpec, filter_margin
from tests.portfolios import portfolio_prices, t_shocks

MOVES = np.log(portfolio_prices(t_shocks(900, 1))["A"]).diff().dropna()


def test_the_gradient_is_that_of_the_likelihood():
    data = (MOVES / MOVES.std()).to_numpy()
    given = np.column_stack((np.ones(len(data) - 1), data[:-1])), data[1:], 1.3
    point = np.array([0.1, -0.05, 0.06, 0.04, 0.12, 0.8, 0.15])
    numerical = approx_fprime(point, lambda at: garch.negative_loglik(at, *given)[0])
    assert garch.negative_loglik(point, *given)[1] == pytest.approx(numerical, abs=1e-5)


def test_a_move_changes_only_later_forecasts():
    shocked = MOVES.copy()
    shocked.iloc[700] = -0.2
    before, after = (filter_margin("A", m, FilterSpec(), n_fitted=600) for m in (MOVES, shocked))
    assert before.volatility[:701].equals(after.volatility[:701])
    assert after.volatility.iloc[701] > 3 * before.volatility.iloc[701]
    assert before.residuals[:600].equals(filter_margin("A", MOVES[:600], FilterSpec()).residuals)


@pytest.mark.parametrize("seed", range(4))
def test_a_short_sample_peaks_at_least_as_high_as_in_arch(seed):
    moves = np.log(portfolio_prices(t_shocks(200, 1, seed, nu=3))["A"]).diff()
    fit = filter_margin("A", moves, FilterSpec()).fit
    model = arch_model(fit.data, mean="ar", lags=1, o=1, dist="t", rescale=False)
    theirs = model.fit(disp="off", show_warning=False).loglikelihood
    assert model.fix(fit.estimates).loglikelihood >= theirs - 0.01


def test_a_leader_enters_the_mean_a_row_later():
    leader = MOVES.sample(frac=1, random_state=0).set_axis(MOVES.index)
    margin = filter_margin("A", MOVES + 0.5 * leader.shift().fillna(0), FilterSpec(), leader=leader)
    assert margin.parameters["estimate"]["leader"] == pytest.approx(0.5, abs=0.05)
    assert margin.fit.loglikelihood == pytest.approx(margin.fit.loglik, abs=1e-3)
    assert pickle.loads(pickle.dumps(margin)).next_mean == margin.next_mean


@pytest.mark.parametrize(("name", "volatility"), [("AAPL", 0.0466), ("PG", 0.0177)])
def test_a_pair_and_a_portfolio_give_a_series_one_volatility(reference_data, name, volatility):
    prices = cs.read_files([reference_data / "us_stocks_2000_2022.csv"]).to_frame()[:501]
    in_pair = cs.prepare_pair(prices[[name, "KO"]]).margins[0]
    held = cs.portfolio_risk(prices, {name: 1, "KO": 1}).portfolio.margins[0]
    assert in_pair.next_volatility == held.next_volatility == pytest.approx(volatility, abs=1e-4)
