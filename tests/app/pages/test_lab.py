from dataclasses import replace

import numpy as np
import pytest

import copasym_core as cs
from copasym_app.charts.lab import lab_charts
from copasym_app.ui.lab.recipes import PRESETS, Recipe, sources, truth
from copasym_app.wording.lab import outcomes, truth_figures, truth_finding
from copasym_app.wording.verdicts import direction_verdict, tail_verdict
from copasym_core.workflow.models.truth import Truth
from tests.app.visiting import visit


def simulate(recipe):
    analysis = cs.Analysis(cs.prepare_pair(recipe.dataset(), cs.Settings()))
    return analysis, truth(recipe.source, recipe.values, recipe.rotation, analysis.pair.flipped)


def clayton(rotation=0):
    return Recipe("clayton", (2.0,), rotation, 2500, seed=2)


def strays(first, second, rotation=0):
    """The series with the smaller share is often high while the other is low."""
    return Recipe("khoudraji-clayton", (8.0, first, second), rotation, 2500)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Neither", ("none", "none")),
        ("Unequal tails only", ("found", "none")),
        ("Direction only", ("none", "found")),
        ("Both", ("found", "found")),
    ],
)
def test_each_lab_preset_teaches_what_it_says(name, expected):
    analysis, known = simulate(PRESETS[name][0])
    assert outcomes(known, analysis) == expected
    verdicts = tail_verdict(analysis), direction_verdict(analysis)
    assert [verdict.found for verdict in verdicts] == [outcome == "found" for outcome in expected]
    lesson = PRESETS[name][1]
    assert ("crash together more than" in lesson) == (known.tail_side == "crashes")
    assert ("Series B is usually the low one" in lesson) == (known.coskewness < 0)


@pytest.mark.parametrize("source", sources())
def test_every_simulation_survives_a_link(source):
    recipe = Recipe.default(source)
    assert Recipe.parse(str(recipe)).dataset().fingerprint == recipe.dataset().fingerprint


@pytest.mark.parametrize(
    ("rotation", "words", "sign"),
    [
        (0, "Series A and Series B crash together more than they rally", -1),
        (180, "Series A and Series B rally together more than they crash", 1),
        (270, "Sharp falls in Series A come with sharp rises in Series B", -1),
        (90, "Sharp rises in Series A come with sharp falls in Series B", 1),
    ],
)
def test_planted_tails_reach_the_sentence_and_the_chart(rotation, words, sign):
    analysis, known = simulate(clayton(rotation))
    sentence = truth_finding(known, analysis.pair)
    assert sentence.startswith(f"The truth: {words}")
    assert sentence.endswith(", and their dependence has no direction.")
    assert outcomes(known, analysis) == ("found", "none")
    tails, direction = truth_figures(known)
    assert tails.startswith(f"The true tail skewness is {'−' * (sign < 0)}0.")
    assert direction == "The true coskewness is 0."
    (_, alpha), (true_map, _) = lab_charts(analysis, known)
    curves = {trace.name: trace for trace in alpha.figure.data}
    u = np.array(curves["Truth"].x)
    crashes, rallies = (2 / u**2 - 1) ** -0.5, 2 * u - 1 + (2 / (1 - u) ** 2 - 1) ** -0.5
    np.testing.assert_allclose(curves["Truth"].y, sign * np.log(crashes / rallies), atol=1e-4)
    assert np.sign(curves["Data"].y[0]) == sign
    assert np.abs(true_map.figure.data[0].z).max() < 1e-12


@pytest.mark.parametrize(
    ("recipe", "words", "sign"),
    [
        (strays(1.0, 0.5), "Series A low with Series B high", 1),
        (strays(0.5, 1.0), "Series B low with Series A high", -1),
        (strays(1.0, 0.5, 270), "both down", 1),
        (strays(0.5, 1.0, 270), "both up", -1),
    ],
)
def test_a_planted_direction_reaches_the_sentence_and_both_maps(recipe, words, sign):
    analysis, known = simulate(recipe)
    first, second = (ranks.uniform for ranks in analysis.pair.tail_ranks)
    assert sign * (np.sum(second - first > 0.6) - np.sum(first - second > 0.6)) > 20
    assert truth_finding(known, analysis.pair).endswith(f"they stray further towards {words}.")
    assert outcomes(known, analysis)[1] == "found"
    assert truth_figures(known)[1].startswith(f"The true coskewness is {'−' * (sign < 0)}0.")
    true, estimated = (np.array(chart.figure.data[0].z) for chart in lab_charts(analysis, known)[1])
    # High up and to the left: the first series low and the second high.
    assert np.sign(true[32, 16]) == np.sign(estimated[32, 16]) == sign
    np.testing.assert_allclose(estimated, true, atol=0.02)


def test_a_sample_that_misleads_is_called_so():
    (lopsided, known), (even, nothing) = simulate(strays(0.8, 1.0)), simulate(PRESETS["Neither"][0])
    assert outcomes(known, even) == ("missed", "missed")
    assert outcomes(nothing, lopsided) == ("false alarm", "false alarm")
    assert outcomes(simulate(strays(0.8, 1.0, 180))[1], lopsided) == ("wrong way", "wrong way")
    assert truth_finding(nothing, even.pair).startswith(
        "The truth: Series A and Series B crash together as often as they rally together"
    )
    mixed = replace(known, tail_skewness=-known.tail_skewness)
    assert outcomes(mixed, lopsided)[0] == "found"
    assert "depends on how extreme the moves are" in truth_finding(mixed, even.pair)


@pytest.mark.parametrize(
    ("recipe", "flipped"),
    [(strays(0.8, 1.0), False), (strays(1.0, 0.8, 90), True), (PRESETS["Neither"][0], False)],
)
def test_the_truth_of_a_formula_is_that_of_a_large_sample(recipe, flipped):
    exact = Truth.of_copula(recipe.model(), flipped)
    sampled = Truth.of_sample(recipe.model().sample(200_000), flipped)
    assert sampled.tail_side == exact.tail_side
    assert sampled.tail_skewness == pytest.approx(exact.tail_skewness, rel=0.15)
    assert sampled.coskewness == pytest.approx(exact.coskewness, rel=0.15)
    np.testing.assert_allclose(sampled.alpha[19:], exact.alpha[19:], atol=0.04)
    np.testing.assert_allclose(sampled.difference, exact.difference, atol=0.002)


def test_the_page_pairs_each_verdict_with_its_truth():
    app = visit("lab", lab=str(clayton(270)))
    assert app.subheader[0].value.startswith("The truth: Sharp falls in Series A")
    tails, direction = (item.value for item in app.markdown if "The true " in item.value[5:])
    assert tails.startswith("**The asymmetry is real.** The true tail skewness is −")
    assert direction == "**In truth there is none to speak of.** The true coskewness is 0."
    assert "Method: The truth of a simulation" in str(app.main)


def test_a_refused_recipe_keeps_its_sliders():
    app = visit("lab", lab=str(Recipe("skew-t-ac", (-0.9, 0.9, 0.9, 5.0))))
    assert "rho must lie" in app.error[0].value
    assert len(app.slider) == 4
