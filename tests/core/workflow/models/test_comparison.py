from dataclasses import replace

import pytest

import copasym_core as cs
from copasym_core.tails.exceedance import ang_chen_distance
from copasym_core.workflow.models.comparison import best_asymmetric, candidates, ranked
from tests.samples import draw


def table(family, **params):
    return list(
        cs.compare_models(*draw(1000, family, **params), families=["t", "clayton", "gumbel"])
    )


@pytest.mark.parametrize(
    ("family", "rotation", "key"),
    [("clayton", 0, "clayton"), ("gumbel", 180, "gumbel-180"), ("gumbel", 90, "gumbel-90")],
)
def test_the_planted_model_is_the_best_asymmetric_one_in_any_order(family, rotation, key):
    rows = table(family, theta=2, rotation=rotation)
    assert best_asymmetric(rows).key == best_asymmetric(rows[::-1]).key == key


def test_symmetric_and_unconverged_fits_are_passed_over():
    winner, first, second, *_ = ranked(table("t", rho=0.6, nu=4))
    assert winner.key == "t"
    assert best_asymmetric([second, winner, first]) is first
    stalled = replace(first, fit=replace(first.fit, converged=False))
    assert best_asymmetric([winner, stalled, second]) is second
    assert best_asymmetric([winner, stalled]) is None


@pytest.mark.parametrize(
    ("family", "positive", "negative"),
    [
        ("frank", [0], [0]),
        ("amh", [0, 180], [270, 90]),
        ("khoudraji-gumbel", [0, 180], [270, 90]),
        ("clayton-mixture", [0], [270]),
        ("skew-t-dm", [0], [0]),
    ],
)
def test_the_rotations_worth_fitting(family, positive, negative):
    for is_negative, turns in ((False, positive), (True, negative)):
        assert candidates(is_negative, [family]) == [(family, turn) for turn in turns]


def test_a_reversed_pair_has_the_tail_measures_of_its_mirror():
    x, y = draw(1000)
    plain, _ = cs.compare_models(x, y, families="clayton")
    turned, _ = cs.compare_models(x, -y, families="clayton", flipped=True)
    assert (plain.key, turned.key) == ("clayton", "clayton-270")
    assert turned.ang_chen == pytest.approx(plain.ang_chen, rel=1e-3)
    curves = cs.exceedance_curves(x, y, levels=(0.5, 0.6, 0.7, 0.8, 0.9))
    assert plain.ang_chen == pytest.approx(ang_chen_distance(curves, plain.fit.copula))
    assert turned.tails.lower == pytest.approx(plain.tails.lower, rel=1e-3)
