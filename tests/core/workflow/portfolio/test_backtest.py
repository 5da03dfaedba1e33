import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_core.risk.effect import asymmetry_effect
from copasym_core.risk.scores import diebold_mariano, fz0, z2
from copasym_core.workflow.portfolio.api import portfolio_risk
from copasym_core.workflow.portfolio.backtest import backtest_portfolio
from copasym_data.holdings import HoldingError
from tests.portfolios import clayton_shocks, portfolio_prices
from tests.samples import dataset

PRICES = portfolio_prices(clayton_shocks(1900, 3))
HELD = {"A": 600.0, "B": 300.0, "C": -100.0}


def run(prices, held=HELD, **settings):
    return backtest_portfolio(portfolio_risk(dataset(prices), held, cs.Settings(**settings)))


@pytest.fixture(scope="module")
def whole():
    return run(PRICES)


@pytest.mark.parametrize("rows", [601, 751, 752, 1111])
def test_cutting_the_data_leaves_earlier_forecasts_unchanged(whole, rows):
    cut = run(PRICES[:rows]).forecasts
    assert cut.index.equals(PRICES.index[501:rows])
    pd.testing.assert_frame_equal(cut, whole.forecasts[: len(cut)], check_exact=True)


def test_a_later_peg_does_not_choose_the_earlier_filters(whole):
    returns = np.log(PRICES).diff().fillna(0)
    returns.iloc[800:, 2] *= 1e-5
    returns.iloc[[1200, 1500], 2] = 0.02
    prices = pd.concat([PRICES[:800], (PRICES.iloc[0] * np.exp(returns.cumsum()))[800:]])
    risk = portfolio_risk(dataset(prices), HELD)
    assert risk.portfolio.margins[2].spec.innovations == "normal"
    early = backtest_portfolio(risk).forecasts[:250]
    pd.testing.assert_frame_equal(early, whole.forecasts[:250], check_exact=True)


@pytest.mark.parametrize("row", [751, 800])
def test_a_forecast_does_not_see_its_own_day(whole, row):
    prices = PRICES[: row + 2].copy()
    prices.iloc[row:] *= 0.7
    found, day = run(prices).forecasts, prices.index[row]
    assert found.loc[day].drop("loss").equals(whole.forecasts.loc[day].drop("loss"))
    assert found["loss"][day] > 200 and found["t_var"].iloc[-1] > 3 * found["t_var"][day]


@pytest.mark.parametrize("row", [501, 1751])
def test_a_refit_is_the_risk_of_its_window(whole, row):
    window = PRICES[max(row - 1251, 0) : row]
    risk, forecast = portfolio_risk(dataset(window), HELD), whole.forecasts.loc[PRICES.index[row]]
    for model, (var, es) in risk.figures.iterrows():
        tolerance = 1e-5 if model in ("observed", "symmetric") else 0.04
        found = forecast[[f"{model}_var", f"{model}_es"]].tolist()
        assert found == pytest.approx([var, es], rel=tolerance)
    at_99 = np.quantile(risk.losses["observed"], 0.99, method="inverted_cdf")
    assert forecast["observed_var99"] == pytest.approx(at_99, rel=1e-5)
    assert forecast["loss"] == pytest.approx(-PRICES.pct_change().iloc[row] @ pd.Series(HELD))


def test_without_a_filter_it_is_historical_simulation():
    found = run(PRICES[:700], filter="none").forecasts
    expected = asymmetry_effect(PRICES[:501].pct_change().dropna(), HELD, n_resamples=1)
    assert found["symmetric_es"].to_numpy() == pytest.approx(expected.es_symmetric, rel=1e-5)


def test_the_scores_are_those_of_the_forecasts(whole):
    table, score = whole.to_frame() / 1000, whole.scores["gaussian"]
    inputs = {
        model: (*table[["loss", f"{model}_var", f"{model}_es"]].to_numpy().T, 0.975)
        for model in ("observed", "gaussian")
    }
    own, observed = fz0(*inputs["gaussian"]), fz0(*inputs["observed"])
    statistic, pvalue = diebold_mariano(own - observed)
    assert (score.z2, score.fz0, score.versus, score.versus_pvalue) == pytest.approx(
        (z2(*inputs["gaussian"]), own.mean(), statistic, min(3 * pvalue, 1))
    )
    assert score.coverage.breaches == (table["loss"] > table["gaussian_var"]).sum()
    assert score.basel.breaches == (table["loss"] > table["gaussian_var99"])[-250:].sum()
    assert score.basel.expected == pytest.approx(2.5)


def test_the_right_model_passes_and_the_wrong_ones_fail():
    prices = portfolio_prices(clayton_shocks(4000, 6))
    scores = run(prices, dict.fromkeys(prices, 1)).scores
    assert scores["observed"].coverage.kupiec.pvalue > 0.05
    for wrong in (scores["symmetric"], scores["gaussian"]):
        assert wrong.coverage.kupiec.pvalue < 0.01 and wrong.z2 < -0.4 and wrong.versus > 1


def test_progress_is_reported_and_may_stop_the_work():
    seen = []

    def progress(share):
        seen.append(share)
        if share >= 0.25:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        backtest_portfolio(portfolio_risk(PRICES[:900], HELD), progress=progress)
    assert seen == pytest.approx([0, 1 / 6, 1 / 3])


def test_a_short_history_names_its_cause():
    prices = PRICES.copy()
    prices.iloc[:-600, 2] = np.nan
    with pytest.raises(HoldingError, match=r"too short for a backtest: 599.*“C” shortens") as error:
        run(prices)
    assert error.value.names == ("C",)


def test_a_window_that_cannot_be_filtered_is_reported(whole):
    prices = PRICES[:1100].copy()
    prices.iloc[:505, 2] = prices.iloc[505, 2]
    risk = portfolio_risk(dataset(prices), HELD, cs.Settings(filter="garch", innovations="normal"))
    found = backtest_portfolio(risk)
    assert (found.simplified, whole.simplified) == (("C",), ())
    assert np.isfinite(found.forecasts).all(axis=None)
