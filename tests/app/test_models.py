"""The Models page and `copasym fit`: from planted data to the sentence, the table and the chart."""

import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_app.charts import models as charts
from copasym_app.tables.models import ranking_table, risk_table
from copasym_app.wording.models.choice import best_so_far, fit_finding
from copasym_app.wording.models.fits import (
    holdings_note,
    once_in,
    risk_basis,
    risk_cautions,
    risk_findings,
)
from copasym_app.wording.models.gaps import effect_sentences, gap_findings
from copasym_core.risk.gaps import Gap
from copasym_core.workflow.models.holdings import risk_settings
from copasym_core.workflow.pair.analysis import Analysis
from tests.app.visiting import button, visit
from tests.planted_models import planted, switching
from tests.samples import csv_bytes, dataset, prices


def compared(truth, **settings):
    models = planted(truth)
    return models.pair, models.risk(cs.RiskSettings(**settings))


def traces(chart, name):
    return [trace for trace in chart.figure.data if trace.name == name]


@pytest.mark.parametrize(
    ("truth", "headline", "name"),
    [
        ("crashes", "A and B crash together more often than they rally together.", "180° rotated "),
        ("rallies", "A and B rally together more often than they crash together.", ""),
        ("opposite", "days are more often “A down, B up” than “A up, B down”.", "90° rotated "),
    ],
)
def test_the_headline_names_the_planted_tail(truth, headline, name):
    found, detail = fit_finding(planted(truth))
    assert found.endswith(headline)
    assert detail == f"The {name}Gumbel copula fits clearly better than any symmetric model."


def test_the_headline_names_no_side_that_the_tail_test_does_not():
    models = cs.Modelling(planted("crashes").pair)
    models._rows, models.tests = planted("crashes").rows(), planted("rallies").tests
    assert fit_finding(models)[0] == "The model that fits A and B best is asymmetric."


def test_symmetric_data_lead_with_the_best_symmetric_model():
    no_evidence = "There is no evidence that an asymmetric model fits A and B better."
    best = "The best symmetric model is the {} copula."
    assert fit_finding(planted("gaussian")) == (no_evidence, best.format("Gaussian"))
    headline, detail = fit_finding(switching())
    assert (switching().rows()[0].key, headline) == ("gumbel-mixture", no_evidence)
    assert detail.startswith(f"{best.format('Student t')} The Gumbel mixture copula has a better")
    assert "tests" not in detail
    missed = cs.Modelling(planted("crashes").pair, ("gaussian", "t", "amh"))
    assert fit_finding(missed)[1].endswith("do find an asymmetry, which these models may miss.")
    few = cs.Modelling(missed.pair, ("gaussian",))
    assert fit_finding(few)[0] == "Only symmetric models were fitted to A and B."


@pytest.mark.parametrize(
    ("truth", "weights", "side", "change"),
    [
        ("crashes", (0.5, 0.5), "lower", "adds {} to"),
        ("rallies", (0.5, 0.5), "higher", "takes {} off"),
        ("crashes", (-0.5, -0.5), "higher", "takes {} off"),
        ("opposite", (0.5, -0.5), "lower", "adds {} to"),
    ],
)
def test_the_verbs_follow_the_planted_tail_as_the_portfolios_effect_does(
    truth, weights, side, change
):
    pair, risk = compared(truth, weights=weights)
    shortfall, gaussian, *_ = risk_findings(pair, risk)
    es = risk.models[-1][1].es.value
    gap, effect = risk.models[0][1].es.value / es - 1, es / risk.twin.es.value - 1
    assert f"(Gaussian) model puts the expected shortfall {abs(gap):.1%} {side} (95% " in gaussian
    assert f"loses {es:.2%} on average in the worst 1% of days" in shortfall
    assert f"Asymmetry {change.format(f'{abs(effect):.1%}')} that expected shortfall." in shortfall
    least, most = sorted(map(abs, (risk.effect.lower, risk.effect.upper)))
    assert f"{least:.1%} and {most:.1%}" in shortfall
    observed = cs.asymmetry_effect(np.column_stack((pair.x, pair.y)), weights, 0.99)
    assert observed.effect == pytest.approx(effect, abs=2 * observed.stderr)
    assert observed.effect * effect > 0


def test_a_gap_from_heavy_tails_is_not_put_down_to_asymmetry():
    pair, risk = compared("heavy")
    shortfall, gaussian, *_ = risk_findings(pair, risk)
    assert "% lower" in gaussian
    assert "no evidence that asymmetry changes" in shortfall
    assert risk.heavy_tails.clear and risk.heavy_tails.estimate < 0


def test_gaussian_data_get_no_claim():
    pair, risk = compared("gaussian")
    text = " ".join(risk_findings(pair, risk))
    assert not any(claim in text for claim in ("% lower", "% higher", "adds", "takes"))
    assert "fits worse than the best symmetric one" in risk_cautions(pair, risk)[0]


@pytest.mark.parametrize(
    ("gap", "words"),
    [
        (Gap(-0.04, -0.06, -0.03, (), True), "4.0% lower (95% interval 3.0% to 6.0%)."),
        (Gap(0.04, 0.03, 0.06, (), True), "4.0% higher (95% interval 3.0% to 6.0%)."),
        (Gap(-0.008, -0.024, 0.007, ("t",), False), "or higher (95% interval −2.4% to +0.7%)."),
        (Gap(0.0001, -0.009, 0.009, (), False), "gives about the same expected shortfall."),
        (Gap(0.004, 0.001, 0.012, (), False), "The difference is too small to matter."),
        (
            Gap(0.09, 0.02, 0.15, ("clayton-180",), False),
            "The 180° rotated Clayton copula fits about as well or better, and disagrees.",
        ),
        (
            Gap(-0.09, -0.15, -0.02, ("t", "bb7"), False),
            "2 other models fit about as well or better, and disagree.",
        ),
    ],
)
def test_each_kind_of_gap_has_its_words(gap, words):
    pair, risk = compared("crashes")
    (sentence,) = gap_findings(pair, replace(risk, gaps={"gaussian": gap}))
    assert sentence.startswith("A bell-curve (Gaussian) model ")
    assert sentence.endswith(words)


def test_an_effect_that_is_not_claimed_says_why_and_shows_no_interval_clear_of_zero():
    def words(lower, disputed=(), **changes):
        effect = Gap(0.02, lower, 0.03, disputed, False)
        return effect_sentences(replace(compared("crashes")[1], effect=effect, **changes), 0.9)

    assert "−1.0% to +3.0% (90% interval)" in words(-0.01)
    assert words(0.01, ("t",)).endswith(
        "Student t copula fits about as well or better, and disagrees."
    )
    assert words(0.01, twin_lead=1.9).endswith("does not clearly improve its fit.")
    assert "3.0%" not in words(0.01, ("t",)) + words(0.01, twin_lead=1.9)


def test_cases_with_nothing_to_compare_say_so():
    alone, _ = risk_findings(*compared("crashes", weights=(0, 1)))
    assert "one holding" in alone
    assert "This model is symmetric" in risk_findings(*compared("heavy", model="t"))[0]
    pair = planted("crashes").pair
    gains = cs.Modelling(replace(pair, x=pair.x + 1), ("gaussian", "t")).risk(cs.RiskSettings())
    no_loss, _ = risk_findings(pair, gains)
    assert "has no loss on average in the worst 1% of days" in no_loss
    assert len(risk_table(pair, gains).frame) == 5


THREE = dataset(prices(300).assign(C=lambda frame: frame["A"] * frame["B"]))


@pytest.mark.parametrize(
    ("holdings", "weights", "note"),
    [
        (None, (0.7, 0.3), ""),
        ({"b": -100, "a": 300}, (0.75, -0.25), ""),
        (cs.Holdings({"A": 1.5, "B": -0.5}, "share"), (1.5, -0.5), ""),
        ({"A": 100, "B": -300, "C": 600}, (0.25, -0.75), "holds more than A and B"),
        (cs.Holdings({"A": 100, "B": 300}, cash=600), (0.25, 0.75), "holds more than A and B"),
        ({"A": 100, "B": 300, "Unknown": 600}, (0.25, 0.75), "holds more than A and B"),
        ({"A": 100, "B": 0, "C": 600}, (0.7, 0.3), "does not hold both A and B"),
        ({"C": 600}, (0.7, 0.3), "does not hold both A and B"),
        (
            cs.Holdings({"A": 1, "B": 150}, marks={"A": "USD", "B": "JPY"}),
            (0.7, 0.3),
            "in different currencies",
        ),
    ],
)
def test_the_models_take_the_portfolios_holdings_and_level(holdings, weights, note):
    own = cs.RiskSettings((0.7, 0.3), 0.99, 0.1, "gumbel")
    study = cs.Study(THREE, cs.Settings(pair=("A", "B")), own, holdings=holdings, level=0.95)
    assert risk_settings(study) == replace(own, weights=weights, level=0.95)
    assert note in holdings_note(study) if note else not holdings_note(study)
    assert risk_settings(replace(study, level=0.99999)).level == 0.9999


def test_the_page_follows_the_portfolios_level_and_a_released_links_own(monkeypatch):
    monkeypatch.setattr("copasym_app.server.cache.modelling", lambda pair: planted("crashes"))
    data = dataset(prices(300))
    monkeypatch.setattr("copasym_app.ui.pair.panels.voiding_cautions", lambda _: ["Stale prices."])
    link = {"book_level": "0.95", "level": "0.9", "weight1": "-0.8", "weight2": "-0.2"}
    app = visit("models", data, models_view="risk", **link)
    assert not app.number_input
    order = [element.type for element in app.main]
    assert order.index("subheader") < order.index("warning") < order.index("metric")
    assert app.warning[0].value == "Stale prices."
    risk = planted("crashes").risk(cs.RiskSettings((-0.8, -0.2), 0.9))
    shortfall, effect, _ = app.metric
    assert shortfall.label.startswith("90% expected shortfall")
    assert shortfall.value == f"{risk.models[-1][1].es.value:.2%}"
    assert effect.value == f"−{-risk.effect.estimate:.1%}"
    button(app, "Use the portfolio's 95%").click().run()
    assert app.metric[0].label.startswith("95% expected shortfall")


@pytest.mark.parametrize(
    ("truth", "event"), [("crashes", "A joint crash"), ("opposite", "A down with B up")]
)
def test_the_crash_sentence_gives_each_model_its_own_odds(truth, event):
    pair, risk = compared(truth)
    gaussian, _, chosen = (round(1 / figures.joint_crash.value) for _, figures in risk.models)
    sentence = risk_findings(pair, risk)[-1]
    assert chosen < gaussian
    assert sentence.startswith(f"{event}, each in its extreme 5%, comes once in {chosen} days")
    assert f"{gaussian} days under the Gaussian copula." in sentence
    assert sentence.endswith(f"It happened {risk.observed_crashes} times in 1,500 days.")
    assert once_in(9e-7, "week") == "less than once in a million weeks"


def test_only_a_filter_makes_a_forecast():
    pair, risk = compared("opposite", weights=(0.5, -0.5))
    assert "a holding of 50% A and −50% B loses" in risk_findings(pair, risk)[0]
    assert "−50% B are in each series' own currency, for a typical day" in risk_basis(pair, risk)
    assert "next day" not in risk_table(pair, risk).note
    assert risk.as_of is None
    frame = prices(500)
    frame.iloc[400:, 1] = np.nan
    data = dataset(frame)
    for kinds, ending in (({}, "2020-07-13."), ({"B": "values"}, "usual volatility.")):
        pair = cs.prepare_pair(data.with_kinds(kinds), cs.Settings(calendar="own"))
        basis = risk_basis(pair, cs.Modelling(pair, ("gaussian", "t")).risk(cs.RiskSettings()))
        assert "for the next day, at the volatility forecast from 2020-07-13." in basis
        assert basis.endswith(ending)


def test_cautions_appear_only_with_their_cause():
    pair, risk = compared("crashes")

    def cautions(pair=pair, **changes):
        return " ".join(risk_cautions(pair, replace(risk, **changes)))

    assert cautions() == cautions(settings=cs.RiskSettings((3, -2))) == ""
    assert cautions(aic_lead=2.0, twin_lead=2.0) == ""
    for weights, total in (((60, 40), "10,000%"), ((0.006, 0.004), "1%")):
        text = cautions(settings=cs.RiskSettings(weights))
        assert all(part in text for part in (f"add to {total} ", "0.6 0.4"))
    for change in ({"aic_lead": -1.9}, {"twin_lead": 1.9}, {"asymmetry_found": False}):
        assert "do not clearly support" in cautions(**change)
    assert "by 30 in AIC" in cautions(aic_lead=-30.0)
    assert "Fewer than 10 rows" in cautions(settings=cs.RiskSettings(level=0.994))
    lagged = replace(pair, settings=cs.Settings(lags=(("B", 1),)))
    assert "returns of different days" in cautions(lagged)
    first, second = pair.series
    doubted = replace(pair, series=(first, replace(second, kind_doubt="B may be in percent.")))
    assert cautions(doubted) == "B may be in percent."
    levels = replace(pair, series=(first, replace(second, kind="levels")))
    assert cautions(levels, settings=cs.RiskSettings((60, 40))).startswith("The series are not")


def test_the_table_has_each_figure_under_its_model():
    pair, risk = compared("opposite", weights=(0.5, -0.5))
    table = risk_table(pair, risk).exact().set_index("Figure")
    columns = {"Gaussian": risk.models[0][1], "90° rotated Gumbel": risk.models[2][1]}
    for name, f in (columns | {"Its symmetric twin": risk.twin}).items():
        expected = [f.var, f.es, f.joint_crash, f.covar_first, f.covar_second]
        assert list(table[name].iloc[[0, 1, 6, 7, 8]]) == [figure.value for figure in expected]
    gaps = [gap.estimate for gap in risk.gaps.values()]
    assert list(table.iloc[2]) == [*gaps, "", "", ""]
    assert list(table.loc["Effect of asymmetry"]) == ["", "", risk.effect.estimate, "", ""]
    ends = f"+{risk.effect.lower:.1%} to +{risk.effect.upper:.1%}"
    assert table["90° rotated Gumbel"].iloc[5] == ends
    assert table.at["CoVaR: loss of A when B is in distress", "Observed"] == -pair.x.min()
    assert table.at["CoVaR: rise of B when A is in distress", "Observed"] == pair.y.max()


def test_the_ranking_is_best_first_and_has_no_empty_column():
    rows = planted("crashes").rows()
    frame = ranking_table(rows, {}).frame
    assert not {"DIC", "Flags"} & set(frame)
    assert frame.at[0, "λ crash"] > 0.4 > frame.at[0, "λ rally"]
    assert best_so_far(rows, 9).endswith("best symmetric one is the Student t copula.")
    stuck = replace(rows[0], fit=replace(rows[0].fit, at_boundary=("theta",), converged=False))
    assert ranking_table([stuck], {}).frame.at[0, "Flags"] == "did not converge; θ at a limit"


@pytest.mark.parametrize("sign", [-1, 1])
def test_tail_dependence_of_all_or_nothing_is_explained_in_its_row(sign):
    truth = cs.copula("skew-t-dm", rho=0.5, gamma1=sign * 0.5, gamma2=sign * 0.5, nu=6)
    (row,) = cs.compare_models(*truth.sample(600).T, families="skew-t-dm")
    shown = ranking_table([row], {}).frame.iloc[0]
    assert shown["λ rally"] - shown["λ crash"] == sign
    draws = row.fit.copula.sample(400_000)
    seen = [100 * corner.all(axis=1).mean() for corner in (draws < 0.01, draws > 0.99)]
    told = re.search(r"extreme 1% it is (\S+) for crashes and (\S+) for rallies", shown["Flags"])
    assert list(map(float, told.groups())) == pytest.approx(seen, abs=0.04)


@pytest.mark.parametrize(("truth", "sign"), [("crashes", -1), ("rallies", 1), ("opposite", -1)])
def test_the_charts_lean_as_the_planted_tail_does(truth, sign):
    pair, risk = compared(truth, weights=(0.5, -0.5 if truth == "opposite" else 0.5))
    (dot,) = traces(charts.gap_chart(pair, risk), "Gaussian")
    gap = risk.gaps["gaussian"]
    assert sign * dot.x[0] > 0.02
    ends = dot.x[0] - dot.error_x.arrayminus[0], dot.x[0] + dot.error_x.array[0]
    assert (ends, dot.marker.symbol) == (pytest.approx((gap.lower, gap.upper)), "circle")

    (bars,) = charts.crash_chart(pair, risk).figure.data
    gaussian, _, chosen, observed = bars.x
    assert sign * (gaussian - chosen) > 3
    assert observed == risk.observed_crashes == pytest.approx(chosen, abs=9)

    analysis, name = Analysis(pair), bars.y[2]
    rows = [row for row, _ in risk.models]
    contours, cumulation, tau = charts.fit_charts(analysis, rows)
    alpha = charts.model_alpha_chart(analysis.pair, analysis.tail, rows)
    density = np.array(traces(contours, name)[0].z)[:: -1 if pair.flipped else 1]
    assert sign * (density[-15, -15] - density[14, 14]) > 0.5
    assert np.all(sign * np.array(traces(alpha, name)[0].y) > 0)
    assert {trace.visible for trace in alpha.figure.data if trace.mode == "markers"} == {False}
    for chart, line in ((cumulation, name), (cumulation, "Data"), (tau, name)):
        crashes, rallies = (np.nanmean(trace.y) for trace in traces(chart, line))
        assert sign * (rallies - crashes) > 0

    crashes, rallies = traces(charts.gaussian_exceedance_chart(analysis), "Gaussian")
    assert crashes.y == pytest.approx(rallies.y, abs=1e-6)
    assert min(crashes.y) > 0.1


def test_fit_gives_the_gaps_and_the_date_as_json(command, tmp_path):
    file = tmp_path / "prices.csv"
    file.write_bytes(csv_bytes(frame := prices()))
    code, out, errors = command("fit", file, "--family", "gumbel", "--weights", 60, 40, "--json")
    risk = json.loads(out)["risk"]
    assert (code, "0.6 0.4" in errors) == (0, True)
    assert pd.Timestamp(risk["as_of"]) == frame.index[-1]
    assert risk["figures"]["t"]["es"]["error"] == 0
    gap = risk["gaps"]["gaussian"]
    assert gap["lower"] < gap["estimate"] < gap["upper"]
    assert not gap["clear"]
    assert not risk["asymmetry_fits"]
    assert 1 + risk["effect"]["estimate"] == pytest.approx(1 / (1 + risk["asymmetry"]["estimate"]))
    assert json.loads(out)["preferred"] in ("gaussian", "t")
    text = command("fit", file, "--family", "gumbel")[1]
    assert text.index("no evidence that an asymmetric model") < text.index("model is symmetric")
