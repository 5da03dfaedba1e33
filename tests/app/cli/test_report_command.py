"""`copasym report`: the portfolio's flags, its refusals, and the study that it saves."""

import json
from functools import partialmethod

import pytest

import copasym_core as cs
from copasym_app.cli.arguments import build_parser
from tests.papers import parts_of
from tests.portfolios import clayton_shocks, portfolio_prices

HOLD = "--hold", "B=500000", "C=300000", "D=200000"


@pytest.fixture
def report(command, tmp_path, monkeypatch):
    """Gives the exit code, the three parts of the paper, and the errors."""
    few = partialmethod(cs.Modelling.__init__, families=("gaussian", "t", "clayton"))
    monkeypatch.setattr(cs.Modelling, "__init__", few)
    monkeypatch.setattr(
        cs.Analysis, "resampled", partialmethod(cs.Analysis.resampled, n_resamples=9)
    )
    monkeypatch.chdir(tmp_path)
    frame = portfolio_prices(clayton_shocks(420, 4))
    frame.to_csv("clean.csv")
    frame.loc["2016-08-01":, "B"] /= 2
    frame.to_csv("split.csv")

    def run(*words):
        paper = tmp_path / "report.html"
        paper.unlink(missing_ok=True)
        code, _, errors = command("report", *words)
        return code, parts_of(paper.read_text("utf-8")) if paper.exists() else None, errors

    return run


def test_report_takes_every_flag_of_risk():
    risk, report = (vars(build_parser().parse_args([name])) for name in ("risk", "report"))
    assert set(risk) <= set(report)


def test_the_paper_has_the_figures_of_risk_and_its_study_gives_it_again(command, report):
    flags = *HOLD, "NEW=50000", "GONE=50000", "--skip-unknown", "--proxy", "NEW=A", "--repair"
    flags += "--currency", "EUR", "--quoted-in", "USD", "--horizon", "5", "--level", "0.95"
    flags += "--limit", "1%", "--leader", "C", "--compare", "A=50%", "C=50%"
    told = json.loads(command("risk", "split.csv", *flags, "--json")[1])
    code, parts, _ = report("split.csv", *flags, "--title", "Q3", "--save-study", "q3.copasym")
    front, body, appendix = parts
    assert code == 0
    for words in (
        "Q3 Portfolio risk: 4 holdings",
        "Horizon 5 days Currency EUR Model Adaptive",
        f"(VaR), 95% {told['effect']['var']:,.0f} EUR",
        f"(ES), 95% {told['effect']['es']:,.0f} EUR",
        "Both are over the limit",
        "4.5% of the portfolio is not priced (GONE)",
        "include 1 repair",
        "the last move of C enters",
        "A stands in for NEW",
    ):
        assert words in front
    assert all(w in body for w in ("Exchange rates", "European Central Bank", "second holdings"))
    assert all(w in appendix for w in ("Repairs to the prices", "not priced", "Currencies"))
    assert report("q3.copasym")[1] == parts


@pytest.mark.parametrize(
    "flags",
    [
        ["--backtest"],
        ["--horizon", "1"],
        ["--risk-preset", "basel"],
        ["--risk-model", "plain"],
        ["--leader", "none"],
        ["--limit", "5%"],
        ["--currency", "EUR", "--quoted-in", "EUR"],
        ["--quoted-in", "USD"],
        ["--repair"],
        ["--keep"],
        ["--skip-unknown"],
        ["--compare", "C=100%"],
        list(HOLD),
    ],
    ids=lambda flags: flags[0],
)
def test_a_refusal_is_not_swallowed_where_a_portfolio_was_asked_for(report, flags):
    code, parts, errors = report("clean.csv", "--input", "levels", *flags)
    assert (code, parts, "read as levels" in errors) == (2, None, True)


def test_a_pair_that_is_no_portfolio_still_gets_its_paper(report):
    code, (front, _, appendix), errors = report("clean.csv", "--input", "levels")
    assert (code, "There are no risk figures" in front, "Leave it out" in front) == (0, True, False)
    assert ("no risk figures" in errors, "Copulas fitted" in appendix) == (True, False)


def test_a_level_that_only_fitted_copulas_reach_goes_to_them(report):
    code, (front, _, appendix), _ = report("clean.csv", "--level", "0.9999")
    assert (code, "Not available" in front) == (0, True)
    assert "99.99% expected shortfall" in appendix
    assert report("clean.csv", "--level", "0.9999", *HOLD)[:2] == (2, None)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--model", "clayton-180"], "under the 180° rotated Clayton copula"),
        (["--crash", "0.1"], "Joint crash (extreme 10% of each)"),
        (["--weights", "0.8", "0.2"], "Losses on 80% "),
        (["--all"], "Genest-Nešlehová radial test"),
        (["--pair", "A", "B"], "The pair: A and B"),
        (["--lag", "A=1"], "A lagged by 1"),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_each_flag_of_the_pair_shows_beside_a_portfolio_and_is_saved(report, flags, words):
    _, parts, _ = report(
        "clean.csv", *HOLD, "--filter", "none", *flags, "--save-study", "s.copasym"
    )
    assert words in parts[2]
    if flags[0] in ("--pair", "--all"):
        assert report("s.copasym")[1] == parts


def test_a_featured_pair_may_hold_a_proxy_in_the_workbook_too(report, tmp_path):
    flags = "--hold", "NEW=600", "B=400", "--proxy", "NEW=A", "--filter", "none"
    code, parts, _ = report("clean.csv", *flags, "--workbook", "w.xlsx")
    assert (code, (tmp_path / "w.xlsx").exists()) == (0, True)
    assert ("The pair: NEW and B" in parts[2], "Copulas fitted" in parts[2]) == (True, False)


def test_copulas_fitted_to_a_featured_pair_name_the_currency_that_it_was_converted_to(report):
    flags = "--currency", "EUR", "--quoted-in", "A=EUR", "B=USD", "--crash", "0.1"
    appendix = report("clean.csv", "--hold", "A=600", "B=400", *flags)[1][2]
    assert "Losses on 60% A and 40% B are in EUR" in appendix
