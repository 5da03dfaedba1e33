"""The Models page and `copasym fit`: from planted data to the sentence, the table and the chart."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_app.charts import models as charts
from copasym_app.tables.models import ranking_table, risk_table
from copasym_app.wording.models.fits import (
    best_so_far,
    once_in,
    risk_basis,
    risk_cautions,
    risk_findings,
)
from copasym_app.wording.models.gaps import gap_sentences
from copasym_core.risk.gaps import Gap
from copasym_core.workflow.pair.analysis import Analysis
from tests.planted_models import planted, switching
from tests.samples import csv_bytes, dataset, prices


def compared(truth, **settings):
    models = planted(truth)
    return models.pair, models.risk(cs.RiskSettings(**settings))


def traces(chart, name):
    return [trace for trace in chart.figure.data if trace.name == name]


@pytest.mark.parametrize(
    ("truth", "weights", "verb", "effect"),
    [
        ("crashes", (0.5, 0.5), "understates", "raises"),
        ("rallies", (0.5, 0.5), "overstates", "lowers"),
        ("crashes", (-0.5, -0.5), "overstates", "lowers"),
        ("opposite", (0.5, -0.5), "understates", "raises"),
    ],
)
def test_the_verbs_follow_the_planted_tail(truth, weights, verb, effect):
    pair, risk = compared(truth, weights=weights)
    headline, _, asymmetry, *_ = risk_findings(pair, risk)
    size = abs(risk.models[0][1].es.value / risk.models[-1][1].es.value - 1)
    assert f"the Gaussian copula {verb} 99% expected shortfall by {size:.1%} (95% " in headline
    assert asymmetry.startswith(f"Asymmetry itself {effect} the risk")


def test_a_gap_from_heavy_tails_is_not_put_down_to_asymmetry():
    headline, _, asymmetry, heavy, _ = risk_findings(*compared("heavy"))
    assert "Gaussian copula understates" in headline
    assert asymmetry.startswith("No gap can be put down to asymmetry")
    assert "owing to heavy tails" in heavy
    assert "too low" in heavy


def test_gaussian_data_get_no_claim():
    pair, risk = compared("gaussian")
    text = " ".join(risk_findings(pair, risk))
    assert not any(claim in text for claim in ("understates", "overstates", "itself", "heavy"))
    assert "fits worse than the best symmetric one" in risk_cautions(pair, risk)[0]


@pytest.mark.parametrize(
    ("gap", "words"),
    [
        (
            Gap(-0.04, -0.06, -0.03, (), True),
            "understates 99% expected shortfall by 4.0% (95% interval 3.0% to 6.0%).",
        ),
        (
            Gap(-0.008, -0.024, 0.007, ("t",), False),
            "no clear gap in 99% expected shortfall (−0.8%, 95% interval −2.4% to +0.7%).",
        ),
        (Gap(0.008, -0.007, 0.024, (), False), "(+0.8%, 95% interval −0.7% to +2.4%)."),
        (
            Gap(0.0001, -0.009, 0.009, (), False),
            "about the same 99% expected shortfall (+0.01%, 95% interval −0.9% to +0.9%).",
        ),
        (
            Gap(0.09, 0.02, 0.15, ("clayton-180",), False),
            "under the Clayton, turned 180° copula, which fits about as well or better.",
        ),
        (
            Gap(-0.09, -0.15, -0.02, ("t", "bb7"), False),
            "2 models that fit about as well or better.",
        ),
    ],
)
def test_each_kind_of_gap_has_its_words(gap, words):
    risk = replace(compared("crashes")[1], gaps={"gaussian": gap})
    headline = gap_sentences(risk, 0.95)[0]
    assert headline.startswith("Against the Gumbel, turned 180° copula, the Gaussian copula ")
    assert headline.endswith(words)


@pytest.mark.parametrize(("sign", "amount", "side"), [(-1, "less", "low"), (1, "more", "high")])
def test_each_part_is_given_its_own_size(sign, amount, side):
    def gap(size):
        return Gap(sign * size, sign * size - 0.01, sign * size + 0.01, (), True)

    risk = replace(compared("crashes")[1], asymmetry=gap(0.02), heavy_tails=gap(0.05))
    *_, asymmetry, heavy = gap_sentences(risk, 0.9)
    assert asymmetry.endswith(f"gives 2.0% {amount} (90% interval 1.0% to 3.0%).")
    assert f"5.0% too {side} (90% interval 4.0% to 6.0%)" in heavy
    unsure = Gap(0.01, -0.01, 0.03, (), False)
    risk = replace(risk, asymmetry=unsure, heavy_tails=unsure)
    assert gap_sentences(risk, 0.9)[-1].endswith("to tell (+1.0%, 90% interval −1.0% to +3.0%).")
    assert "fits the data about as well" in gap_sentences(replace(risk, twin_lead=1.9), 0.9)[-1]


def test_cases_with_nothing_to_compare_say_so():
    assert "one holding" in risk_findings(*compared("crashes", weights=(0, 1)))[0]
    assert "All these models are symmetric" in risk_findings(*compared("heavy", model="t"))[1]
    pair = planted("crashes").pair
    gains = cs.Modelling(replace(pair, x=pair.x + 1), ("gaussian", "t")).risk(cs.RiskSettings())
    assert "no loss at the 99% level" in risk_findings(pair, gains)[0]
    assert "…gap to the reference" not in list(risk_table(pair, gains).frame["Figure"])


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
    assert sentence.endswith(f"The data have {risk.observed_crashes} in 1,500.")
    assert once_in(9e-7, "week") == "less than once in a million weeks"


def test_only_a_filter_makes_a_forecast():
    pair, risk = compared("opposite", weights=(0.5, -0.5))
    assert risk_basis(pair, risk).startswith("Losses on 50% A and −50% B for a typical day")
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
        assert all(part in text for part in (f"add to {total} ", "60 and 40", "0.6 0.4"))
    assert "clearly better than the best symmetric" in cautions(aic_lead=-1.9)
    assert "by 30 in AIC" in cautions(aic_lead=-30.0)
    assert "Fewer than 10 rows" in cautions(settings=cs.RiskSettings(level=0.994))
    lagged = replace(pair, settings=cs.Settings(lags=(("B", 1),)))
    assert "returns of different days" in cautions(lagged)
    first, second = pair.series
    doubted = replace(pair, series=(first, replace(second, kind_doubt="B may be in percent.")))
    assert cautions(doubted) == "B may be in percent."
    levels = replace(pair, series=(first, replace(second, kind="levels")))
    assert cautions(levels, settings=cs.RiskSettings((60, 40))).startswith("The series are not")
    models = switching()
    assert "own symmetric twin" in risk_cautions(models.pair, models.risk(cs.RiskSettings()))[0]


def test_the_table_has_each_figure_under_its_model():
    pair, risk = compared("opposite", weights=(0.5, -0.5))
    table = risk_table(pair, risk).exact().set_index("Figure")
    columns = {"Gaussian": risk.models[0][1], "Gumbel, turned 90°": risk.models[2][1]}
    for name, f in (columns | {"Its symmetric twin": risk.twin}).items():
        expected = [f.var, f.es, f.joint_crash, f.covar_first, f.covar_second]
        assert list(table[name].iloc[[0, 1, 4, 5, 6]]) == [figure.value for figure in expected]
    gaps = [*(gap.estimate for gap in risk.gaps.values()), "reference", risk.asymmetry.estimate, ""]
    assert list(table.loc["…gap to the reference"]) == gaps
    assert table.at["CoVaR: loss of A when B is in distress", "Observed"] == -pair.x.min()
    assert table.at["CoVaR: rise of B when A is in distress", "Observed"] == pair.y.max()


def test_the_ranking_is_best_first_and_has_no_empty_column():
    rows = planted("crashes").rows()
    frame = ranking_table(rows, {}).frame
    assert not {"DIC", "Flags"} & set(frame)
    assert frame.at[0, "λ crash"] > 0.4 > frame.at[0, "λ rally"]
    assert best_so_far(rows, 9).startswith("With 4 of 9 models fitted, the Gumbel, turned 180°")
    stuck = replace(rows[0], fit=replace(rows[0].fit, at_boundary=("theta",), converged=False))
    assert ranking_table([stuck], {}).frame.at[0, "Flags"] == "did not converge; θ at a limit"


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
    contours, alpha, cumulation, tau = charts.fit_charts(analysis, [row for row, _ in risk.models])
    density = np.array(traces(contours, name)[0].z)[:: -1 if pair.flipped else 1]
    assert sign * (density[-15, -15] - density[14, 14]) > 0.5
    assert np.all(sign * np.array(traces(alpha, name)[0].y) > 0)
    assert [trace.visible for trace in alpha.figure.data if trace.mode == "markers"] == [False]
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
