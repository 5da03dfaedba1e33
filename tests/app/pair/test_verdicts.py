"""From planted data to the sentence, in both directions."""

from dataclasses import replace

import numpy as np
import pytest

import copasym_core as cs
from copasym_app.tables import evidence
from copasym_app.wording import formatting as fmt
from copasym_app.wording.verdicts import (
    direction_verdict,
    group_finding,
    strength_finding,
    tail_verdict,
)
from copasym_core.workflow.pair.group import group_tails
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
        (True, 1, "more joint crashes"),
        (False, 1, "more joint rallies"),
        (True, -1, "a tighter link when A falls"),
        (False, -1, "a tighter link when A rises"),
    ],
)
def test_a_few_joint_extremes_are_located_but_the_ratio_stays_at_ten_percent(low, sign, words):
    x, y = with_corner(*symmetric(4000, rho=0.7), 0.025, low)
    size = tail_verdict(analysis_of(x, sign * y)).size
    assert f"the evidence is strongest for {words} at 2%." in size
    u, v = uniform(x), uniform(y)
    crashes, rallies = np.sum(np.maximum(u, v) <= 0.1), np.sum(np.minimum(u, v) >= 0.9)
    assert f" on {crashes} rows" in size
    assert f" on {rallies}: a ratio of {crashes / rallies:.2f} (95% interval" in size
    assert size.count("ratio") == 1


@pytest.mark.parametrize(("sign", "answer"), [(1, "Yes"), (-1, "No, the opposite")])
def test_a_finding_while_the_band_covers_zero(sign, answer):
    x, y = sign * np.array(draw(750, "skew-t-ac", 4, rho=0.6, delta1=-0.6, delta2=-0.6, nu=6))
    analysis = analysis_of(x, y)
    verdict = tail_verdict(analysis)
    assert analysis.tail.u[0] > 0.1
    assert verdict.answer == answer
    assert verdict.size.startswith("Both were in their worst 10% on")
    assert verdict.size.endswith("the evidence is in all tail sizes together.")


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("counts", [(4, 6), (5, 5)])
def test_counts_that_do_not_bear_a_finding_out_are_not_its_evidence(sign, counts):
    analysis = analysis_of(*sign * CRASHING)
    assert tail_verdict(analysis).size.startswith("Both were in their worst")
    crashes, rallies = counts[::sign]
    analysis.tail_ratio = replace(analysis.tail_ratio, crashes=crashes, rallies=rallies)
    assert tail_verdict(analysis).size.startswith("The counts in the 10% tails do not show it.")


def test_a_band_on_both_sides_of_zero_is_located_on_both():
    verdict = tail_verdict(analysis_of(*with_corner(*draw(4000, theta=1), 0.04, False)))
    assert (verdict.answer, verdict.found) == ("Mixed", True)
    assert verdict.finding.endswith("depends on how extreme the moves are.")
    assert "for more joint crashes at " in verdict.size
    assert "and for more joint rallies at 4%." in verdict.size
    assert "other way" not in verdict.size


@pytest.mark.parametrize("sign", [1, -1])
def test_two_parts_that_point_opposite_ways(sign):
    analysis = analysis_of(*sign * CRASHING)
    analysis.tail_skewness = cs.tail_skewness_test(*-sign * CRASHING)
    verdict = tail_verdict(analysis)
    assert verdict.answer == "Mixed"
    assert verdict.size.endswith("which points the other way.")


def diversifier(rho, seed=1):
    """Both series drop on 2% of the rows, whatever they do on the rest."""
    jumps = np.random.default_rng(seed).random(2500) < 0.02
    return np.array(draw(2500, "gaussian", seed + 1, rho=rho)) - 3 * jumps


@pytest.mark.parametrize(
    ("sign", "words"), [(1, "crash together more"), (-1, "rally together more")]
)
def test_a_pair_with_no_clear_sign_is_taken_as_quoted_and_the_other_reading_is_told(sign, words):
    x, y = sign * diversifier(-0.08)
    analysis, other = analysis_of(x, y), analysis_of(x, y, flip="yes")
    assert -0.04 < analysis.pair.kendall_tau < 0
    assert tail_verdict(analysis).finding.startswith(f"A and B {words}")
    for verdict_of in (tail_verdict, direction_verdict):
        here, there = verdict_of(analysis), verdict_of(other)
        assert here.note.endswith(
            f"are taken as quoted. With B reversed ({fmt.p_is(there.pvalue)}): {there.finding}"
        )
        assert there.note.endswith(
            f"B is reversed by choice. Taken as quoted ({fmt.p_is(here.pvalue)}): {here.finding}"
        )
    assert tail_verdict(analysis_of(*CRASHING)).note == ""


@pytest.mark.parametrize("sign", [1, -1])
def test_opposite_movers_say_whether_they_fall_together(sign):
    x, y = sign * diversifier(-0.4)
    analysis = analysis_of(x, y)
    note, falls = tail_verdict(analysis).note, np.sum(np.maximum(uniform(x), uniform(y)) <= 0.1)
    assert analysis.pair.flipped
    assert f"at once on {falls} rows, where unrelated series would be on about 25." in note
    assert note.endswith("A and B crash together more than they rally together.") == (sign > 0)


def test_filtered_counts_say_that_they_are():
    filtered = tail_verdict(analysis_of(*CRASHING, kind="returns")).size
    assert filtered.startswith("Allowing for volatility, both were in their worst 10%")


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
        ((1, 1), "furthest apart, it is more often A low with B high", "100 had A low with B high"),
        ((-1, -1), "furthest apart, it is more often B low with A high", "100 had B low with A"),
        ((1, -1), "the same way, it is more often both down than both up", "100 had both down"),
        ((-1, 1), "the same way, it is more often both up than both down", "100 had both up"),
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
    assert ("With B reversed" in verdict.size) == (signs[0] != signs[1])
    assert evidence.direction_evidence(analysis, False)[0].pvalue == verdict.pvalue


def test_the_widest_gaps_are_counted_on_both_sides():
    x, y = draw(2000, "khoudraji-gumbel", theta=2, a1=0.8, a2=1)
    gaps = np.round(2001 * (uniform(y) - uniform(x)))
    widest = gaps[np.abs(gaps) >= np.quantile(np.abs(gaps), 0.95)]
    usual = max(np.sum(widest > 0), np.sum(widest < 0))
    assert usual < len(widest)
    size = direction_verdict(analysis_of(x, y)).size
    assert size.startswith(
        f"Of the {len(widest)} rows (the top 5%) on which their ranks were furthest apart, {usual} "
        f"had B low with A high, and {len(widest) - usual} had A low with B high."
    )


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
    finding = direction_verdict(analysis).finding
    assert ("more often" in finding) == (estimate > 0)
    assert finding.endswith("stray further towards B low with A high.") == (estimate < 0)


@pytest.mark.parametrize(
    ("sign", "tails", "direction"),
    [(1, "crash together", "furthest apart"), (-1, "when A falls", "furthest the same way")],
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
    ranks = np.array([uniform(signs[0] * column) for column in (x, y, x + y)])
    crashes, rallies = np.sum(ranks.max(axis=0) <= 0.1), np.sum(ranks.min(axis=0) >= 0.9)
    assert text.endswith(
        f"worst 10% in {crashes} of 1,000 rows, and in their best 10% in {rallies}.{reversal}"
    )


def test_a_symmetric_group_gives_no_evidence():
    x, y = symmetric()
    text = group_finding(group_tails(values_of(x, y, x + y), list("ABC"), cs.Settings()))
    assert text.startswith("There is no evidence that all 3 series")


def test_a_group_keeps_a_series_of_no_clear_sign_as_quoted():
    x, y = diversifier(-0.08)
    assert cs.kendall_tau(x, y) < 0
    assert group_tails(values_of(x, y, x + y), list("ABC"), cs.Settings()).reversed == ()


def test_published_tests_stand_apart():
    analysis = analysis_of(*CRASHING)
    tables = evidence.evidence_tables(analysis, "Tails", evidence.tail_evidence(analysis, False))
    assert [["published" in name for name in table.frame["Test"]] for table in tables] == [
        [False] * 5,
        [True],
    ]
