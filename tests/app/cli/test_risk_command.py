import json

import numpy as np
import pytest

import copasym_core as cs
from tests.live import ROOT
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
    code, out, _ = command("risk", "--risk-model", "plain")
    assert code == 0 and "90% S&P 500 and 10% VIX" in out and "Asymmetry takes 24" in out


def test_the_json_of_equal_parts_with_a_backtest(command, file):
    flags = "--backtest", "--level", 0.95, "--filter", "none", "--risk-model", "plain"
    found = record(command, file, *flags)
    returns = PRICES.pct_change().dropna()
    expected = cs.asymmetry_effect(returns, [1 / 3] * 3, level=0.95)
    assert found["effect"] == pytest.approx(vars(expected))
    backtest, losses = found["backtest"], -returns[500:].mean(axis=1)
    assert backtest["dates"] == losses.index.strftime("%Y-%m-%d").tolist()
    assert list(backtest["models"]) == [
        "observed",
        "symmetric",
        "gaussian",
        "t",
        "historical",
        "ewma",
    ]
    for model in backtest["models"].values():
        assert model["breaches"] == (losses > model["var"]).sum() > 0
        assert (np.array(model["es"]) > model["var"]).all() and min(model["var"]) > 0


def test_the_json_of_a_horizon_a_limit_and_second_holdings(command, file):
    flags = (
        "--hold",
        "A=700",
        "B=300",
        "--risk-preset",
        "ucits",
        "--limit",
        "20%",
        "--filter",
        "none",
    )
    found = record(command, *flags, "--compare", "C=100%", file)
    settings, second = cs.Settings(filter="none"), cs.Holdings({"C": 1}, "share")
    risk = cs.portfolio_risk(
        PRICES, {"A": 700, "B": 300}, settings, level=0.99, horizon=20, compare=second
    )
    effect, model = (
        risk.effect,
        [found[key] for key in ("risk_model", "horizon", "level", "currency")],
    )
    assert model == ["adaptive", 20, 0.99, None] and found["effect"] == pytest.approx(vars(effect))
    assert found["figures"]["t"] == pytest.approx(risk.figures.loc["t"].to_dict())
    assert found["shares"]["B"] == pytest.approx(risk.shares.loc["B"].to_dict())
    used = {"amount": 200, "var_used": effect.var / 200, "es_used": effect.es / 200}
    assert found["limit"] == pytest.approx(used)
    for side, one in found["compare"].items():
        assert [one["var"], one["es"]] == pytest.approx(getattr(risk.comparison, side).headline[:2])
    assert found["compare"]["difference"]["holdings"] == {"A": 700, "B": 300, "C": -1000}
    assert [replay["name"] for replay in found["replay"]] == ["Worst day", "Worst 20 days"]
    for replay in found["replay"]:
        moves = PRICES.loc[replay["end"]] / PRICES.loc[replay["start"]] - 1
        assert replay["loss"] == pytest.approx(-moves @ [700, 300, 0])
    assert (found["n"], found["first_date"], found["last_date"]) == (
        699,
        "2015-01-02",
        "2017-09-06",
    )
    explicit = record(command, file, *flags, "--horizon", 2, "--level", 0.9)
    assert (explicit["horizon"], explicit["level"]) == (2, 0.9)


def test_what_does_not_apply_or_is_left_out_is_said(command, file):
    flags = "--hold", "A=1", "B=1", "--filter", "none", "--level", 0.95
    more = "--frequency", "weekly", "--risk-preset", "basel", "--leader", "A"
    told = " ".join(record(command, file, *flags, *more)["warnings"])
    assert "each of these rows is a week" in told and "leader is not used" in told
    out = command("risk", file, *flags, "--skip-unknown", "--compare", "C=50%", "Zed=50%")[1]
    assert "of the second holdings" in " ".join(out.split()) and "Zed" in out


def test_an_old_study_keeps_its_model_and_is_offered_the_new_one(command):
    path = ROOT / "tests/fixtures/version-2.copasym"
    old, new = record(command, path), record(command, path, "--risk-model", "adaptive")
    assert old["effect"]["es"] == pytest.approx(cs.load_study(path).effect.es, rel=1e-3)
    assert (old["risk_model"], list(old["backtest"]["models"])[-1]) == ("plain", "t")
    assert "Pass --risk-model adaptive" in old["warnings"][0]
    assert (new["risk_model"], new["backtest"], new["warnings"]) == (
        "adaptive",
        None,
        ["A close call."],
    )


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
    more = "--horizon", 2, "--limit", 1, "--compare", "C=3", "--filter", "none"
    assert record(command, file, *flags, *more) == record(command, study)
    assert cs.load_study(study).risk.level == 0.99
    assert "its backtest" in command("risk", study)[1]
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
        (["--horizon", "0"], "from 1 to 60"),
        (["--limit", "0"], "above zero"),
        (["--horizon", "30", "--backtest"], "or a shorter horizon"),
        (["--level", "97.5"], "risk level"),
        (["--backtest", "--end", "2016-12-31"], "too short for a backtest"),
    ],
)
def test_a_refusal_says_why(command, file, flags, message):
    code, out, err = command("risk", file, *flags)
    assert (code, out, err.count("\n")) == (2, "", 1) and message in err
