"""From two planted periods, and rolling windows, to their sentences."""

from dataclasses import replace

import numpy as np
import pytest

import copasym_core as cs
from copasym_app.charts import periods as charts
from copasym_app.tables.periods import periods_table, rolling_table
from copasym_app.wording.periods import (
    change_finding,
    order_finding,
    period_findings,
    rolling_finding,
)
from copasym_core.workflow.pair.over_time import Change, rolling_chance
from tests.app.visiting import visit
from tests.planted import analysis_of, straying, symmetric, values_of
from tests.samples import draw

CRASHING, EVEN = np.array(draw(1000)), np.array(symmetric())
MILD = np.array(draw(1000, seed=1, theta=0.5))
# So closely tied that there is little room for the tails to differ.
SLIGHT = np.array(draw(1000, seed=1, theta=10))
# Multiplying by it reverses the second series.
AGAINST = np.array([[1], [-1]])


def compared(first, second, **settings):
    pair, n = analysis_of(*np.hstack((first, second)), **settings).pair, len(first[0])
    return cs.compare_periods(pair, (1, n), (n + 1, pair.n))


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (EVEN, CRASHING, "changed from none that is clear to more joint crashes"),
        (-CRASHING, EVEN, "changed from more joint rallies to none that is clear"),
        (CRASHING, -MILD, "reversed, from more joint crashes to more joint rallies"),
        (-MILD, CRASHING, "reversed, from more joint rallies to more joint crashes"),
        (SLIGHT, CRASHING, "grew stronger (more joint crashes in each)"),
        (CRASHING, SLIGHT, "weakened (more joint crashes in each)"),
        (-SLIGHT, -CRASHING, "grew stronger (more joint rallies in each)"),
        (-CRASHING, -SLIGHT, "weakened (more joint rallies in each)"),
        (
            AGAINST * CRASHING,
            -AGAINST * MILD,
            "reversed, from a tighter link when A falls to a tighter link when A rises",
        ),
    ],
)
def test_a_change_in_the_tails(first, second, words):
    assert change_finding(compared(first, second), 0.95) == (
        f"Between the two periods, the tail asymmetry {words}; there is no evidence of a change "
        "in direction."
    )


def test_the_table_has_each_periods_own_figures():
    comparison = compared(EVEN, CRASHING)
    table = periods_table(comparison).exact().set_index("Measure")
    before, after = (cs.tail_skewness_test(*rows).estimate for rows in (EVEN, CRASHING))
    assert list(table.loc["Tail skewness"])[:3] == pytest.approx([before, after, after - before])
    assert table.loc["Tails, joint test", "p-value"] == comparison.tail_pvalue


def test_a_steady_asymmetry_is_no_change():
    comparison = compared(CRASHING, CRASHING)
    assert "no evidence of a change in the balance" in change_finding(comparison, 0.95)
    assert all("A and B crash together more" in text for text in period_findings(comparison))


@pytest.mark.parametrize(("change", "side"), [(-0.1, "crashes"), (0.1, "rallies")])
def test_a_change_that_neither_period_shows_alone(change, side):
    comparison = replace(compared(EVEN, EVEN), skewness_change=Change((0, change), 0, 0, 0.001))
    assert f"shifted towards more joint {side}, though neither" in change_finding(comparison, 0.95)


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        ((1, 1), (0.5, 1), "changed from none that is clear to B low with A high"),
        ((1, 0.5), (1, 1), "changed from A low with B high to none that is clear"),
        ((0.85, 1), (0.6, 1), "grew stronger (B low with A high in each)"),
        ((1, 0.6), (1, 0.82), "weakened (A low with B high in each)"),
        ((0.5, 1), (1, 0.9), "reversed, from B low with A high to A low with B high"),
    ],
)
def test_a_change_in_direction(before, after, words):
    halves = [
        draw(1500, "khoudraji-clayton", seed, theta=6, a1=a1, a2=a2)
        for seed, (a1, a2) in enumerate((before, after))
    ]
    assert f"the direction {words}" in change_finding(compared(*halves), 0.95)


def test_changes_that_disagree_or_overlap():
    comparison = compared(SLIGHT, CRASHING)
    opposed = replace(comparison, alpha_change=Change((0.0, 1.0), 0.5, 1.5, 0.001, 0.1))
    assert "in a way that depends on how extreme" in change_finding(opposed, 0.95)
    unclear = replace(opposed, alpha_change=replace(opposed.alpha_change, pvalue=0.5))
    assert "grew stronger" in change_finding(unclear, 0.95)
    assert "grew stronger" in change_finding(replace(comparison, alpha_change=None), 0.95)
    overlapping = cs.compare_periods(analysis_of(*CRASHING).pair, (1, 600), (500, 1000))
    assert "overlap" in change_finding(overlapping, 0.95)


@pytest.mark.parametrize(
    ("first", "second", "before", "after"),
    [
        (CRASHING, AGAINST * MILD, "together", "against each other"),
        (AGAINST * MILD, CRASHING, "against each other", "together"),
        (AGAINST * CRASHING, MILD, "against each other", "together"),
        (CRASHING, AGAINST * CRASHING, "together", "against each other"),
    ],
)
def test_a_correlation_that_changes_sign_is_no_direction(first, second, before, after):
    comparison = compared(first, second)
    assert comparison.direction_change.pvalue < 0.05
    assert change_finding(comparison, 0.95) == (
        f"The correlation changed sign: A and B moved {before} in the first period, and {after} "
        "in the second."
    )
    assert list(periods_table(comparison).frame["Measure"]) == ["Rows", "Kendall's τ"]
    for moved, text in zip((before, after), period_findings(comparison), strict=True):
        assert ("crash together more" if moved == "together" else "Sharp falls in A") in text
        assert "There is no evidence that, when" in text


def test_a_sign_that_is_not_shown_to_have_changed():
    unrelated = np.array(symmetric(rho=0))
    text = change_finding(compared(unrelated, np.array(symmetric(rho=0.3)), flip="yes"), 0.95)
    assert text.startswith("Between the two periods")
    rows = np.hstack((CRASHING, CRASHING, unrelated, AGAINST * MILD))
    pair = analysis_of(*rows).pair
    one = cs.compare_periods(pair, (2001, 3000), (3001, 4000))
    assert change_finding(one, 0.95).startswith("The correlation may have changed sign")
    both = cs.compare_periods(pair, (3001, 3500), (3501, 4000))
    assert change_finding(both, 0.95).startswith("In both periods A and B moved against each")


def test_the_page_draws_no_direction_across_a_change_of_sign():
    for second, mapped in ((AGAINST * MILD, False), (MILD, True)):
        app = visit("over_time", values_of(*np.hstack((CRASHING, second))))
        assert any("heatmap" in item.value for item in app.main.markdown) == mapped
        assert not any("takes them apart" in item.value for item in app.main.warning)


def test_the_order_names_the_more_asymmetric_period():
    even, uneven = symmetric(), straying(1000)
    assert "the second in" in order_finding(compared(uneven, straying(1000, 1)))
    for relation, less in (("less", "first"), ("more", "second")):
        comparison = compared(even, uneven)
        order = replace(comparison.direction_order, relation=relation)
        text = order_finding(replace(comparison, direction_order=order))
        assert text.startswith(f"The {less} period is less asymmetric")


@pytest.fixture(scope="module")
def windows():
    pair = analysis_of(*symmetric(400)).pair
    return pair, cs.rolling_asymmetry(pair, window=100)


@pytest.mark.parametrize(
    ("tails", "direction", "words"),
    [
        (15, 0, "Neither is more than chance"),
        (75, 15, "Only the tails are"),
        (15, 75, "Only the direction is"),
        (75, 150, "Both are"),
    ],
)
def test_the_share_of_windows_stands_beside_that_of_chance(windows, tails, direction, words):
    pair, rolling = windows
    places = np.arange(150)
    rolling = rolling.assign(
        tail_pvalue=np.where(places < tails, 0.01, 0.07),
        direction_lower=np.where(places < direction / 3, 0.1, -0.3),
        direction_upper=np.where((direction / 3 <= places) & (places < direction), -0.1, 0.3),
    )
    finding, detail = rolling_finding(pair, rolling, 100)
    assert finding == (
        f"Joint crashes and rallies look unequal in {tails / 150:.0%} of the windows and a "
        f"direction shows in {direction / 150:.0%}, where chance alone gives up to "
        f"{rolling_chance(pair, rolling, 100):.0%}."
    )
    assert detail.startswith(words)


@pytest.mark.parametrize("sign", [1, -1])
def test_windows_that_touch_the_other_sign_are_left_out(sign):
    x, y = np.hstack((CRASHING, CRASHING[:, :500], AGAINST * CRASHING[:, :500]))
    pair = analysis_of(x, sign * y).pair
    rolling = cs.rolling_asymmetry(pair, window=300)
    left_out = rolling["opposite_sign"]
    assert left_out.loc[1501:].all() and not left_out.loc[:1200].any()
    finding, detail = rolling_finding(pair, rolling, 300)
    assert finding.startswith("The correlation changed sign: A and B moved together in some")
    assert f"so {left_out.mean():.0%} of the windows are left out" in detail
    assert "unequal in 100% of the rest" in detail and "Only the tails" in detail
    *measures, tau = charts.rolling_chart(rolling, 0.2).figure.data[1::2]
    assert all(np.array_equal(np.isnan(line.y), left_out) for line in measures)
    assert sign * tau.y[-1] < 0
    assert list(rolling_table(rolling, 0.2).frame["Left out"] != "") == list(left_out)
