"""The scenarios, against slow twins written from the formulas and against closed forms."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import copasym_core as cs
from copasym_core.margins.leader import find_leader
from copasym_core.risk import scenarios
from copasym_core.risk.paths import balanced_draws, path_returns, simple_returns
from copasym_core.risk.shortfall import var_and_es
from copasym_core.risk.twin import mirror_images
from tests.portfolios import clayton_shocks, portfolio_prices, t_shocks
from tests.samples import dataset

HELD = {"A": 600.0, "B": 300.0, "C": -100.0}
AMOUNTS = np.array([*HELD.values()])
PRICES = portfolio_prices(clayton_shocks(900, 3))


def late(shocks, strength=0.5):
    """C closes last, so A and B catch up with it a row later."""
    shocks = shocks.copy()
    shocks[1:, :2] += strength * shocks[:-1, 2:3]
    return shocks


def slow_spread(losses):
    variances = [losses.var()]
    for loss in losses:
        variances.append(0.99 * variances[-1] + 0.01 * (loss - losses.mean()) ** 2)
    return np.sqrt(variances)


@pytest.mark.parametrize(("dtype", "tolerance"), [(np.float64, 1e-14), (np.float32, 1e-6)])
def test_one_periods_returns_are_expm1_near_zero_and_far_from_it(dtype, tolerance):
    shocks = np.array([np.linspace(-40, 40, 400), np.linspace(-0.2, 0.2, 400)], dtype)
    found = simple_returns(shocks, np.zeros(2), np.array([0.0625, 1]))
    assert found == pytest.approx(np.expm1(shocks.astype(float) * [[0.0625], [1]]), rel=tolerance)


def test_the_second_filter_is_its_formula():
    risk = cs.portfolio_risk(PRICES, HELD)
    returns = risk.portfolio.scenarios.to_numpy()
    plain, mirrored = -returns @ AMOUNTS, -mirror_images(returns) @ AMOUNTS
    spread, centre = slow_spread(plain), plain.mean()
    expected = [centre + (row - centre) * spread[-1] / spread[:-1] for row in (plain, mirrored)]
    assert risk.losses["symmetric"] == pytest.approx(np.concatenate(expected), abs=1e-9)
    assert risk.effect.es == pytest.approx(np.mean(np.sort(expected[0])[-22:]), rel=0.01)
    drawn = risk.with_options(risk_model="plain").losses["t"]
    whole = centre + (drawn - centre) * spread[-1] / spread[0]
    assert risk.losses["t"] == pytest.approx(whole, abs=1e-5)


@pytest.mark.parametrize(("recent", "low", "high"), [(0.9, 1.15, 2), (-0.5, 0, 0.75)])
def test_the_adaptive_model_follows_a_change_of_correlation(recent, low, high):
    first, second = np.random.default_rng(0).standard_normal((2, 1500))
    rho = np.where(np.arange(1500) < 1250, 0.1, recent)
    prices = portfolio_prices(np.column_stack((first, rho * first + np.sqrt(1 - rho**2) * second)))
    risk = cs.portfolio_risk(prices, {"A": 1, "B": 1})
    for horizon in (1, 10):
        both = [risk.with_options(horizon=horizon, risk_model=m) for m in ("adaptive", "plain")]
        assert low < both[0].shortfall / both[1].shortfall < high


@pytest.mark.parametrize("horizon", [1, 5])
def test_the_parts_add_up_to_the_headline(horizon):
    risk = cs.portfolio_risk(PRICES, HELD, horizon=horizon)
    effect = risk.effect
    totals = [effect.es, effect.es_symmetric, effect.effect]
    assert risk.shares.sum().tolist() == pytest.approx(totals, rel=1e-4)
    assert risk.shares["es"]["C"] < 0 < risk.shares["es"]["B"] < risk.shares["es"]["A"]
    assert risk.shortfall == effect.es == risk.figures["es"]["observed"]


def slow_path(portfolio, shocks, factors):
    """One path, step by step, from the filters' own tables. Shocks are steps × series."""
    tables = [margin.parameters["estimate"] for margin in portfolio.margins]
    variance = np.array([margin.next_volatility**2 for margin in portfolio.margins])
    moves = list((portfolio.history - portfolio.history.mean()).to_numpy())
    for row, factor in zip(shocks, factors, strict=True):
        move = np.empty(3)
        for j, fit in enumerate(tables):
            mean = fit["ar1"] * moves[-1][j] + fit["ar2"] * moves[-2][j]
            shock = np.sqrt(variance[j]) * row[j]
            move[j] = mean + fit.get("leader", 0) * moves[-1][2] + factor * shock
            news = (fit["alpha"] + fit["gamma"] * (shock < 0)) * shock**2
            variance[j] = fit["omega"] + news + fit["beta"] * variance[j]
        moves.append(move)
    return np.expm1(np.sum(moves[-len(shocks) :], axis=0))


def test_a_path_runs_every_mean_and_volatility_forward():
    prices = portfolio_prices(late(t_shocks(900, 3)))
    risk = cs.portfolio_risk(prices, HELD, cs.Settings(ar=2), horizon=6)
    assert risk.portfolio.leader == "C"
    rng = np.random.default_rng(0)
    shocks, scales = rng.standard_normal((3, 40)), rng.uniform(0.7, 1.3, 40)
    draws = balanced_draws(40, 80, 6, rng)
    assert all((np.bincount(step) == 2).all() for step in draws)
    found = path_returns(risk.forecaster()._start(0, 1.5), shocks, scales, draws)
    fading = np.sqrt(1 + 1.25 * scenarios.FADE ** np.arange(6))
    for path in range(0, 80, 9):
        rows = draws[:, path]
        expected = slow_path(risk.portfolio, shocks[:, rows].T, scales[rows] * fading)
        assert found[:, path] == pytest.approx(expected, abs=1e-6)


def test_a_run_of_crashes_cannot_take_the_volatility_past_its_ceiling():
    risk = cs.portfolio_risk(PRICES, HELD, cs.Settings(ar=0), horizon=60)
    draws, start = np.zeros((60, 1), np.uint32), risk.forecaster()._start(0, 1.0)
    fall = -np.log1p(path_returns(start, np.full((3, 1), -3.0), np.array([0.1]), draws)[:, 0])
    most = np.array([60 * 0.3 * 2 * margin.volatility.max() for margin in risk.portfolio.margins])
    assert (0.8 * most < fall).all() and (fall < most).all()


@pytest.mark.parametrize("side", [1, -1])
def test_twenty_days_of_normal_returns_match_the_lognormal_closed_form(side):
    scores = np.random.default_rng(0).permutation(stats.norm.ppf((np.arange(2000) + 0.5) / 2000))
    prices = pd.DataFrame({"A": np.exp(np.append(0, 0.002 + 0.03 * scores).cumsum())})
    data = dataset(prices.assign(B=prices["A"]))
    options = {"horizon": 20, "level": 0.99, "risk_model": "plain"}
    risk = cs.portfolio_risk(data, {"A": side, "B": side}, cs.Settings(filter="none"), **options)
    # With no drift, and bought and held: √t would give long and short the same.
    spread, score = 0.03 * np.sqrt(20), stats.norm.ppf(0.99)
    var = 2 * side * (1 - np.exp(-side * spread * score))
    es = 2 * side * (1 - np.exp(spread**2 / 2) * stats.norm.sf(score + side * spread) / 0.01)
    for model in scenarios.MODELS:
        assert risk.figures.loc[model].tolist() == pytest.approx([var, es], rel=0.012)


def test_the_twins_paths_are_those_of_rows_mirrored_at_random():
    plain = cs.Settings(filter="none")
    risk = cs.portfolio_risk(PRICES, HELD, plain, horizon=3, risk_model="plain")
    logs = (risk.portfolio.history - risk.portfolio.history.mean()).to_numpy()
    rng = np.random.default_rng(0)
    for model, rows in (("observed", logs), ("symmetric", np.vstack((logs, mirror_images(logs))))):
        losses = -np.expm1(rng.choice(rows, (400_000, 3)).sum(axis=1)) @ AMOUNTS
        assert risk.figures["es"][model] == pytest.approx(var_and_es(losses, 0.975)[1], rel=0.012)


def test_the_effect_over_a_horizon_has_the_true_sign_and_a_like_error():
    risk = cs.portfolio_risk(PRICES, dict.fromkeys("ABC", 1), horizon=5)
    short = replace(risk, holdings=cs.Holdings(dict.fromkeys("ABC", -1)))
    assert short.effect.upper < 0 < risk.effect.lower
    samples = (portfolio_prices(t_shocks(500, 2, seed)) for seed in range(12))
    plain = cs.Settings(filter="none")
    nulls = [cs.portfolio_risk(p, {"A": 1, "B": 1}, plain, horizon=2).effect for p in samples]
    assert 0.5 < np.sqrt(np.mean([(null.effect / null.stderr) ** 2 for null in nulls])) < 1.5


def test_no_figure_depends_on_the_number_of_threads(monkeypatch):
    found = []
    for threads in ("1", "3"):
        monkeypatch.setenv("COPASYM_THREADS", threads)
        risk = cs.portfolio_risk(PRICES[:640], HELD, horizon=3)
        found.append((risk.effect, cs.backtest_portfolio(risk).forecasts.to_numpy().tobytes()))
    assert found[0] == found[1]


def test_a_leader_is_found_only_where_there_is_one():
    shocks = t_shocks(1500, 4)
    assert find_leader(shocks) is None
    assert find_leader(late(shocks))[0] == find_leader(late(shocks, -0.5))[0] == 2
    # Series that move together and each follow their own past have no leader.
    smooth = shocks[1:] + 0.5 * shocks[:-1] + 2 * (shocks[1:, :1] + 0.5 * shocks[:-1, :1])
    assert find_leader(smooth) is None


def test_the_leader_carries_a_shock_into_the_next_day():
    prices = portfolio_prices(late(t_shocks(1500, 3), 0.8))
    risk = cs.portfolio_risk(prices, dict.fromkeys("ABC", 1), horizon=10)
    others = [risk.with_options(leader="none"), risk.with_options(risk_model="plain")]
    assert [one.portfolio.leader for one in (risk, *others)] == ["C", "", ""]
    assert risk.shortfall > 1.05 * others[0].shortfall
    assert cs.portfolio_risk(prices, HELD, leader="a").portfolio.leader == "A"
    prices.iloc[-1, 2] *= 0.9
    means = cs.portfolio_risk(prices, HELD).portfolio.margins[0].next_mean
    assert (
        means
        < -0.04
        < cs.portfolio_risk(prices, HELD, leader="none").portfolio.margins[0].next_mean
    )
