"""From planted data to the sentence, in both directions."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_app.tables import evidence
from copasym_app.tables.periods import periods_table
from copasym_app.wording import formatting as fmt
from copasym_app.wording.periods import change_finding, order_finding, rolling_finding
from copasym_app.wording.verdicts import (
    direction_verdict,
    group_finding,
    strength_finding,
    tail_verdict,
)
from copasym_core.workflow.pair.group import group_tails
from copasym_core.workflow.pair.over_time import Change
from tests.planted import analysis_of, straying, symmetric, values_of, with_corner
from tests.samples import draw, uniform

CRASHING = np.array(draw(1000))


def interval(result):
    numbers = map(fmt.number, (result.estimate, result.lower, result.upper))
    return "{} (95% interval {} to {})".format(*numbers)


@pytest.mark.parametrize(
    ("signs", "answer", "finding", "reading"),
    [
        ((1, 1), "Yes", "A and B crash together more than they rally", "Joint crashes"),
        ((-1, -1), "No, the opposite", "A and B rally together more than they", "Joint rallies"),
        ((1, -1), "Yes", "Sharp falls in A come with sharp rises in B", "Heavier where A falls"),
        (
            (-1, 1),
            "No, the opposite",
            "Sharp rises in A come with sharp f",
            "Heavier where A rises",
        ),
    ],
)
def test_the_tail_verdict_names_the_heavy_corner(signs, answer, finding, reading):
    analysis = analysis_of(*(CRASHING.T * signs).T)
    verdict = tail_verdict(analysis)
    assert (verdict.answer, verdict.found, verdict.pvalue) == (answer, True, analysis.tail_pvalue)
    assert verdict.finding.startswith(finding)
    assert ("when A falls than" in verdict.question) == (signs[0] != signs[1])
    assert verdict.size.endswith(f"Tail skewness is {interval(analysis.tail_skewness)}.")
    assert all(
        row.reading.startswith(reading) for row in evidence.tail_evidence(analysis, False)[:3]
    )


@pytest.mark.parametrize(
    ("low", "sign", "words"),
    [
        (True, 1, "worst 2% on 80 rows, and in their best 2% on 30: a ratio of 2.67 (95% band 1."),
        (False, 1, "worst 2% on 30 rows, and in their best 2% on 80: a ratio of 0.38 (95% band 0."),
        (
            True,
            -1,
            "A was in its lowest 2% with B in its highest on 80 rows, and the reverse on 30",
        ),
    ],
)
def test_a_few_joint_extremes_are_counted(low, sign, words):
    x, y = with_corner(*symmetric(4000, rho=0.7), 0.025, low)
    size = tail_verdict(analysis_of(x, sign * y)).size
    assert words in size
    assert size.endswith("so the evidence is in the counts and not in an overall lean.")
    least, most = map(float, size.split("band ")[1].split(")")[0].split(" to "))
    assert least < (80 / 30 if low else 30 / 80) < most


@pytest.mark.parametrize(("sign", "answer"), [(1, "Yes"), (-1, "No, the opposite")])
def test_a_finding_while_the_band_covers_zero(sign, answer):
    x, y = sign * np.array(draw(750, "skew-t-ac", 4, rho=0.6, delta1=-0.6, delta2=-0.6, nu=6))
    verdict = tail_verdict(analysis_of(x, y))
    # The curve starts beyond 10%, at the size where the thinner tail first holds 30 rows.
    u, v = uniform(x), uniform(y)
    crash_depth, rally_depth = np.maximum(u, v), 1 - np.minimum(u, v)
    size = max(np.sort(crash_depth)[29], np.sort(rally_depth)[29])
    crashes = np.sum(crash_depth <= size + 1e-9)
    assert verdict.answer == answer
    assert verdict.size.startswith("Tail skewness is −" if sign > 0 else "Tail skewness is 0")
    assert f"worst {size:.1%} on {crashes} rows" in verdict.size
    assert "No one tail size is beyond chance" in verdict.size


def test_a_band_on_both_sides_of_zero_is_quoted_on_both():
    verdict = tail_verdict(analysis_of(*with_corner(*draw(4000, theta=1), 0.04, False)))
    assert (verdict.answer, verdict.found) == ("Mixed", True)
    assert "depends on how deep" in verdict.finding
    assert "best 4% on 160: a ratio of 0." in verdict.size
    assert "a ratio of 1." in verdict.size
    assert "other way" not in verdict.size


@pytest.mark.parametrize("sign", [1, -1])
def test_two_parts_that_point_opposite_ways(sign):
    analysis = analysis_of(*sign * CRASHING)
    analysis.tail_skewness = cs.tail_skewness_test(*-sign * CRASHING)
    verdict = tail_verdict(analysis)
    assert verdict.answer == "Mixed"
    assert verdict.size.endswith("so over all rows the lean is the other way.")


@pytest.mark.parametrize("part", ["tail", "tail_skewness"])
def test_one_weak_part_is_a_hint_and_no_finding(part):
    analysis = analysis_of(*symmetric())
    assert "hint" not in tail_verdict(analysis).size
    setattr(analysis, part, replace(getattr(analysis_of(*CRASHING), part), pvalue=0.048))
    verdict = tail_verdict(analysis)
    assert (verdict.answer, verdict.found) == ("No evidence", False)
    assert verdict.size.endswith("too little for the joint test.")
    readings = [row.reading for row in evidence.tail_evidence(analysis, False)]
    assert readings[0] == "No evidence"
    assert "Joint crashes are heavier; too weak for the joint test" in readings


def test_without_a_curve_the_skewness_decides():
    short = tail_verdict(analysis_of(*draw(22, "gaussian", rho=-0.95), flip="no"))
    assert (short.answer, short.found) == ("Too short", False)
    analysis = analysis_of(*CRASHING)
    analysis.tail = None
    verdict = tail_verdict(analysis)
    assert (verdict.answer, verdict.pvalue) == ("Yes", analysis.tail_skewness.pvalue / 0.9)
    assert "rests on that alone" in verdict.size


def test_ties_that_widen_an_interval_are_named():
    x, y = symmetric(4000)
    verdict = tail_verdict(analysis_of(np.round(x + 0.3), np.round(y + 0.3)))
    assert verdict.answer == "No evidence"
    assert "widened for ties" in verdict.size


@pytest.mark.parametrize(
    ("signs", "finding", "size"),
    [
        ((1, 1), "part ways, it is more often A low and B high", "furthest apart"),
        ((-1, -1), "part ways, it is more often B low and A high", "furthest apart"),
        ((1, -1), "the same way, it is more often both low than both high", "had both low"),
        ((-1, 1), "the same way, it is more often both high than both low", "had both high"),
    ],
)
def test_the_direction_verdict_says_where_the_strays_lie(signs, finding, size):
    x, y = straying()
    analysis = analysis_of(signs[0] * x, signs[1] * y)
    verdict = direction_verdict(analysis)
    assert (verdict.answer, verdict.found) == ("Yes", True)
    assert verdict.pvalue == analysis.direction.pvalue
    assert finding in verdict.finding
    assert size in verdict.size
    assert interval(analysis.direction) in verdict.size
    assert "Of the 100 rows" in verdict.size
    assert ", 100 " in verdict.size
    assert verdict.size.startswith("With B reversed") == (signs[0] != signs[1])
    assert evidence.direction_evidence(analysis, False)[0].pvalue == verdict.pvalue


def test_the_widest_gaps_are_counted_on_both_sides():
    x, y = draw(2000, "khoudraji-gumbel", theta=2, a1=0.8, a2=1)
    gaps = np.round(2001 * (uniform(y) - uniform(x)))
    widest = gaps[np.abs(gaps) >= np.quantile(np.abs(gaps), 0.95)]
    usual = max(np.sum(widest > 0), np.sum(widest < 0))
    assert usual < len(widest)
    size = direction_verdict(analysis_of(x, y)).size
    assert f"Of the {len(widest)} rows on which they were furthest apart, {usual} went" in size


@pytest.mark.parametrize(
    ("estimate", "word"), [(0.01, "slight"), (-0.04, "moderate"), (0.1, "large")]
)
def test_the_size_of_a_direction(estimate, word):
    analysis = analysis_of(*straying())
    analysis.direction = replace(analysis.direction, estimate=estimate)
    size = direction_verdict(analysis).size
    assert f"which is {word}" in size
    # Counts that lean against the estimate are no illustration of it.
    assert ("Of the" in size) == (estimate > 0)


@pytest.mark.parametrize(
    ("sign", "tails", "direction"),
    [(1, "crash together", "A relates to B"), (-1, "falls in A with rises in B", "both low")],
)
def test_no_evidence_is_worded_for_the_orientation(sign, tails, direction):
    x, y = symmetric()
    analysis = analysis_of(x, sign * y)
    for verdict, words in (
        (tail_verdict(analysis), tails),
        (direction_verdict(analysis), direction),
    ):
        assert (verdict.answer, verdict.found) == ("No evidence", False)
        assert verdict.finding.startswith("There is no evidence")
        assert words in verdict.finding


def test_opposite_movers_do_not_say_one_finding_twice():
    analysis = analysis_of(CRASHING[0], -CRASHING[1])
    assert analysis.coskewness.pvalue < 0.001
    assert direction_verdict(analysis).answer == "No evidence"


@pytest.mark.parametrize(
    ("rho", "words"),
    [
        (0.0, "show no clear tendency to move together"),
        (0.15, "move weakly together"),
        (-0.5, "move moderately against each other"),
        (0.8, "move strongly together"),
    ],
)
def test_the_strength_of_the_dependence(rho, words):
    assert strength_finding(analysis_of(*symmetric(rho=rho)).pair) == f"A and B {words}."


@pytest.mark.parametrize(
    ("signs", "claim", "reversal"),
    [
        ((1, 1, 1), "All 3 series crash together more than they rally", ""),
        ((-1, -1, -1), "All 3 series rally together more than they crash", ""),
        ((1, -1, 1), "All 3 series crash together", " Reversed, for moving against A: B."),
    ],
)
def test_a_groups_finding(signs, claim, reversal):
    x, y = CRASHING
    columns = np.array([x, y, x + y]) * np.array(signs)[:, None]
    text = group_finding(group_tails(values_of(*columns), list("ABC"), cs.Settings()))
    assert text.startswith(claim)
    assert text.endswith(f"in 1,000 rows.{reversal}")
    crashes, rallies = (
        int(text.split(f" joint {w}")[0].split()[-1]) for w in ("crashes", "rallies")
    )
    assert (crashes > rallies) == (signs[0] > 0)


def test_a_symmetric_group_gives_no_evidence():
    x, y = symmetric()
    text = group_finding(group_tails(values_of(x, y, x + y), list("ABC"), cs.Settings()))
    assert text.startswith("There is no evidence that all 3 series")
    assert "): at 10%, " in text


def test_a_group_quotes_the_same_depth_when_it_is_turned_over():
    x, y = CRASHING
    depths = [
        group_finding(group_tails(values_of(*columns), list("ABC"), cs.Settings()))
        .split("): at ")[1]
        .split(",")[0]
        for columns in ((x, y, x + y), (-x, -y, -x - y))
    ]
    assert depths[0] == depths[1]


def test_published_tests_stand_apart():
    analysis = analysis_of(*CRASHING)
    tables = evidence.evidence_tables(analysis, "Tails", evidence.tail_evidence(analysis, False))
    assert [["published" in name for name in table.frame["Test"]] for table in tables] == [
        [False] * 5,
        [True],
    ]


def compared(first, second):
    return cs.compare_periods(
        analysis_of(*np.hstack((first, second))).pair, (1, 1000), (1001, 2000)
    )


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (symmetric(), CRASHING, "the tail asymmetry grew stronger"),
        (-CRASHING, symmetric(), "the tail asymmetry weakened"),
        (CRASHING, -CRASHING, "the tail asymmetry reversed"),
        (CRASHING, CRASHING, "there is no evidence of a change in tail asymmetry"),
    ],
)
def test_a_change_in_the_tails(first, second, words):
    comparison = compared(first, second)
    assert change_finding(comparison, 0.95) == (
        f"Between the two periods, there is no evidence of a change in direction; {words}."
    )
    table = periods_table(comparison).exact().set_index("Measure")
    before, after = (cs.tail_skewness_test(*rows).estimate for rows in (first, second))
    assert list(table.loc["Tail skewness"])[:3] == pytest.approx([before, after, after - before])
    assert table.loc["Tails, joint test", "p-value"] == comparison.tail_pvalue


def test_changes_that_disagree_or_overlap():
    comparison = compared(symmetric(), CRASHING)
    opposed = replace(comparison, alpha_change=Change((0.0, 1.0), 0.5, 1.5, 0.001, 0.1))
    assert "the other way at one depth" in change_finding(opposed, 0.95)
    unclear = replace(opposed, alpha_change=replace(opposed.alpha_change, pvalue=0.5))
    assert "grew stronger" in change_finding(unclear, 0.95)
    alone = replace(comparison, alpha_change=None)
    assert "grew stronger" in change_finding(alone, 0.95)
    overlapping = cs.compare_periods(analysis_of(*CRASHING).pair, (1, 600), (500, 1000))
    assert "overlap" in change_finding(overlapping, 0.95)


def test_the_order_names_the_more_asymmetric_period():
    even, uneven = symmetric(), straying(1000)
    assert "the second in" in order_finding(compared(uneven, straying(1000, 1)))
    for relation, less in (("less", "first"), ("more", "second")):
        comparison = compared(even, uneven)
        order = replace(comparison.direction_order, relation=relation)
        text = order_finding(replace(comparison, direction_order=order))
        assert text.startswith(f"The {less} period is less asymmetric")


def test_the_share_of_windows_with_a_finding():
    rolling = pd.DataFrame(
        {
            "tail_pvalue": [0.01, 0.2, 0.3, 0.07, np.nan],
            "direction_lower": [0.01, 0.02, -0.1, -0.3, np.nan],
            "direction_upper": [0.2, 0.3, 0.1, -0.1, np.nan],
        }
    )
    assert rolling_finding(rolling, 0.95) == (
        "The tails look unequal in 25% of the windows, and a direction shows in 75%."
    )
