import json

import numpy as np
import pytest

import copasym_core as cs
from tests.portfolios import clayton_shocks, portfolio_prices

PRICES = portfolio_prices(clayton_shocks(700, 3))


@pytest.fixture
def file(tmp_path):
    PRICES.to_csv(tmp_path / "prices.csv")
    return tmp_path / "prices.csv"


def record(command, *words):
    code, out, err = command("risk", *words, "--json")
    assert code == 0, err
    return json.loads(out)


def test_the_sample_is_a_hedge(command):
    code, out, _ = command("risk")
    assert code == 0 and "90% S&P 500 and 10% VIX" in out and "Asymmetry takes 24" in out


def test_the_json_of_equal_parts_with_a_backtest(command, file):
    found = record(command, file, "--backtest", "--level", 0.95, "--filter", "none")
    returns = PRICES.pct_change().dropna()
    expected = cs.asymmetry_effect(returns, [1 / 3] * 3, level=0.95)
    assert found["effect"] == pytest.approx(vars(expected))
    backtest, losses = found["backtest"], -returns[500:].mean(axis=1)
    assert backtest["dates"] == losses.index.strftime("%Y-%m-%d").tolist()
    assert list(backtest["models"]) == ["observed", "symmetric", "gaussian", "t"]
    for model in backtest["models"].values():
        assert model["breaches"] == (losses > model["var"]).sum() > 0
        assert (np.array(model["es"]) > model["var"]).all() and min(model["var"]) > 0


def test_flags_and_a_file_give_the_same_holdings(command, file, tmp_path):
    (tmp_path / "held.csv").write_text("Name;Value\na;60.000,00\nC;-40.000,00\nB;0\n")
    from_file = record(command, file, "--holdings", tmp_path / "held.csv")
    typed = record(command, file, "--hold", "A=60%", "--hold", "c=-40%")
    assert (from_file["holdings"], from_file["backtest"]) == ({"A": 60000, "C": -40000}, None)
    assert from_file["effect"]["es"] == pytest.approx(1e5 * typed["effect"]["es"])
    assert from_file["warnings"] == ["Left out for an amount of zero: “B”."]


def test_a_study_carries_the_portfolio_until_something_changes(command, file, tmp_path):
    study = tmp_path / "portfolio.copasym"
    flags = "--hold", "A=5", "B=-2", "--level", 0.95, "--backtest", "--save-study", study
    assert record(command, file, *flags) == record(command, study)
    assert cs.load_study(study).risk.level == 0.99
    assert "cannot be told apart" in command("risk", study)[1]
    assert record(command, study, "--hold", "A=5", "B=-3")["backtest"] is None


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--hold", "A=1", "Zed=1"], "no series named “Zed”"),
        (["--hold", "A=0", "B=0"], "all zero"),
        (["--hold", "A", "B=1"], "“A” is no holding"),
        (["--hold", "A=nan", "B=1"], "is no holding"),
        (["--hold", "A=1", "--holdings", "x.csv"], "not by both"),
        (["--holdings", "missing.csv"], "cannot be opened"),
        (["--input", "B=levels"], "To leave out “B”"),
        (["--level", "0.999"], "too few rows in the tail"),
        (["--level", "97.5"], "risk level"),
        (["--backtest", "--end", "2016-12-31"], "too short for a backtest"),
    ],
)
def test_a_refusal_says_why(command, file, flags, message):
    code, out, err = command("risk", file, *flags)
    assert (code, out, err.count("\n")) == (2, "", 1) and message in err
