from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_core.risk.effect import asymmetry_effect
from copasym_core.risk.scores import diebold_mariano, fz0, z2, z2_pvalue
from copasym_core.workflow.portfolio.api import portfolio_risk
from copasym_core.workflow.portfolio.backtest import backtest_portfolio
from copasym_data.holdings import HoldingError
from tests.portfolios import clayton_shocks, portfolio_prices
from tests.samples import dataset

PRICES = portfolio_prices(clayton_shocks(1900, 3))
HELD = {"A": 600.0, "B": 300.0, "C": -100.0}


def run(prices, held=HELD, **options):
    return backtest_portfolio(portfolio_risk(dataset(prices), held, **options))


@pytest.fixture(scope="module")
def whole():
    return run(PRICES)


@pytest.mark.parametrize("rows", [601, 751, 752, 811])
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
def test_the_forecast_of_a_refit_day_is_the_headline_of_the_file_cut_there(whole, row):
    risk = portfolio_risk(dataset(PRICES[:row]), HELD)
    forecast = whole.forecasts.loc[PRICES.index[row]]
    for model, (var, es) in risk.figures.iterrows():
        tolerance = 1e-12 if model in ("observed", "symmetric") else 0.05
        found = forecast[[f"{model}_var", f"{model}_es"]].tolist()
        assert found == pytest.approx([var, es], rel=tolerance)
    at_99 = np.quantile(risk.losses["observed"], 0.99, method="inverted_cdf")
    assert forecast["observed_var99"] == pytest.approx(at_99)
    assert forecast["loss"] == pytest.approx(-PRICES.pct_change().iloc[row] @ pd.Series(HELD))


def test_so_it_is_with_a_horizon_and_a_leader():
    shocks = clayton_shocks(900, 3)
    shocks[1:, 0] += 0.6 * shocks[:-1, 2]
    prices = portfolio_prices(shocks)
    backtest, cut = run(prices, horizon=10), portfolio_risk(prices[:751], HELD, horizon=10)
    found, day = backtest.forecasts, prices.index[751]
    assert cut.portfolio.leader == "C"
    assert found.loc[
        day, ["observed_var", "observed_es", "symmetric_es"]
    ].tolist() == pytest.approx([cut.effect.var, cut.effect.es, cut.effect.es_symmetric])
    # Between refits there are fewer paths, and the estimates are older.
    for row in (752, 830):
        later = portfolio_risk(prices[:row], HELD, horizon=10).shortfall
        assert found["observed_es"][prices.index[row]] == pytest.approx(later, rel=0.1)
    losses = (-prices.pct_change(10) @ pd.Series(HELD)).shift(-9)[501:].dropna()
    pd.testing.assert_series_equal(found["loss"], losses, check_names=False, check_freq=False)
    score, hits = backtest.scores["observed"], found["loss"] > found["observed_var"]
    assert (score.coverage.breaches, score.coverage.expected) == pytest.approx(
        (hits[::10].sum(), 0.975)
    )
    assert score.ratio == pytest.approx(hits.mean() / 0.025)
    daily = run(prices)
    pd.testing.assert_frame_equal(backtest.last_year, daily.last_year)
    assert backtest.last_year.index.equals(prices.index[-250:])
    assert found["ewma_var"].tolist() == pytest.approx(
        np.sqrt(10) * daily.forecasts["ewma_var"][:-9]
    )


def test_without_a_filter_it_is_historical_simulation_of_all_earlier_rows():
    found = run(PRICES[:700], settings=cs.Settings(filter="none"), risk_model="plain").forecasts
    for first in (0, 50, 150):
        expected = asymmetry_effect(
            PRICES[: 501 + first].pct_change().dropna(), HELD, n_resamples=1
        )
        run_of_rows = found["symmetric_es"][first : first + 50].to_numpy()
        assert run_of_rows == pytest.approx(expected.es_symmetric, rel=1e-5)
    assert found["historical_es"].iloc[0] == pytest.approx(found["observed_es"].iloc[0])


def test_one_backtest_serves_the_usual_levels():
    risk = portfolio_risk(PRICES[:700], HELD)
    study = cs.Study(PRICES[:700]).with_portfolio(risk, backtest_portfolio(risk))
    at_99 = replace(risk, level=0.99)
    found, direct = study.backtest_of(at_99), backtest_portfolio(at_99)
    assert (found.level, found.key, found.scores) == (0.99, direct.key, direct.scores)
    assert study.backtest_of(replace(risk, level=0.9)) is None
    assert study.backtest_of(at_99.with_options(horizon=2)) is None


def test_the_last_years_breaches(whole):
    last = whole.forecasts[-250:]
    for level, column in ((0.99, "observed_var99"), (0.975, "observed_var")):
        expected = last[last["loss"] > last[column]]
        assert len(expected) and whole.breaches(level)["var"].equals(expected[column])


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
    yardstick = fz0(*table[["loss", "ewma_var", "ewma_es"]].to_numpy().T, 0.975)
    doubled = min(2 * diebold_mariano(yardstick - observed)[1], 1)
    assert whole.scores["ewma"].versus_pvalue == pytest.approx(doubled)
    assert score.z2_pvalue == z2_pvalue(*inputs["gaussian"])
    assert score.coverage.breaches == (table["loss"] > table["gaussian_var"]).sum()
    assert score.basel.breaches == (table["loss"] > table["gaussian_var99"])[-250:].sum()
    assert score.basel.expected == pytest.approx(2.5)


def test_the_right_model_passes_and_the_wrong_ones_fail():
    prices = portfolio_prices(clayton_shocks(4000, 6))
    scores = run(prices, dict.fromkeys(prices, 1)).scores
    assert scores["observed"].coverage.failures(0.95) == ()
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
