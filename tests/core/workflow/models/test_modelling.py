from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import copasym_core as cs
from copasym_core.workflow.models.curves import crash_count_error, normal_margins_logpdf
from copasym_core.workflow.models.forecast import pair_margins, worst_loss
from copasym_core.workflow.models.modelling import Modelling
from tests.planted_models import TRUTHS, pair_of, planted, switching
from tests.samples import dataset, prices

EVEN = cs.RiskSettings()


@pytest.mark.parametrize(
    ("truth", "key"), [("crashes", "gumbel-180"), ("rallies", "gumbel"), ("opposite", "gumbel-90")]
)
def test_the_planted_model_is_the_one_chosen(truth, key):
    risk = planted(truth).risk(EVEN)
    assert [row.key for row, _ in risk.models] == ["gaussian", "t", key]
    assert risk.aic_lead > 20
    assert risk.twin_lead > 20
    assert risk.asymmetry_fits
    assert planted(truth).preferred.key == key


@pytest.mark.parametrize(("truth", "sign"), [("crashes", -1), ("rallies", 1)])
def test_the_two_parts_add_up_and_follow_the_heavy_tail(truth, sign):
    risk = planted(truth).risk(EVEN)
    (_, gaussian), _, (_, chosen) = risk.models
    assert risk.gaps["gaussian"].estimate == pytest.approx(gaussian.es.value / chosen.es.value - 1)
    assert risk.asymmetry.estimate == pytest.approx(risk.twin.es.value / chosen.es.value - 1)
    parts = risk.asymmetry.estimate + risk.heavy_tails.estimate
    assert parts == pytest.approx(risk.gaps["gaussian"].estimate)
    assert sign * risk.asymmetry.estimate > 0.02
    assert risk.effect.estimate == pytest.approx(chosen.es.value / risk.twin.es.value - 1)
    ends = [1 / (1 + end) - 1 for end in (risk.asymmetry.upper, risk.asymmetry.lower)]
    assert [risk.effect.lower, risk.effect.upper] == pytest.approx(ends, rel=1e-4)
    assert risk.asymmetry.clear and risk.effect.clear


def test_a_second_model_does_not_take_the_intervals_of_the_first():
    models, other = planted("crashes"), cs.RiskSettings(model="gumbel")
    fresh = Modelling(models.pair, ("gaussian", "t", "gumbel")).risk(other)
    assert models.risk(EVEN).gaps["gaussian"] != fresh.gaps["gaussian"]
    assert models.risk(other).gaps == fresh.gaps


def test_a_reversed_pair_crashes_in_its_own_corner():
    models = planted("opposite")
    pair, risk = models.pair, models.risk(EVEN)
    chosen, (u, v) = risk.models[-1][1], (column.uniform for column in pair.ranks)
    assert chosen.joint_crash.value == pytest.approx(TRUTHS["crashes"].cdf(0.05, 0.05), rel=0.05)
    assert risk.observed_crashes == np.sum((u <= 0.05) & (v >= 0.95))
    assert min(chosen.covar_first.value, chosen.covar_second.value) > 0.03
    assert [loss.observed for loss in risk.worst_losses] == [-pair.x.min(), pair.y.max()]


def test_a_mixture_that_mimics_two_correlations_loses_to_its_twin():
    risk = switching().risk(EVEN)
    assert risk.aic_lead > 2 > risk.twin_lead
    assert not risk.asymmetry_fits
    assert not risk.asymmetry.clear


def with_best_aic(models, key):
    """The same fits, but with that model far ahead of the others."""
    copy, row = Modelling(models.pair), models.row(key)
    ahead = replace(row, fit=replace(row.fit, aic=models.rows()[0].fit.aic - 50))
    copy._rows = [ahead, *(other for other in models.rows() if other is not row)]
    return copy


def test_a_lead_counts_only_where_the_pairs_tests_find_an_asymmetry(monkeypatch):
    models = with_best_aic(planted("crashes"), "gumbel-180")
    assert models.asymmetry_found and not planted("heavy").asymmetry_found
    monkeypatch.setattr(models.tests, "rejects", lambda pvalue: False)
    risk = models.risk(EVEN)
    assert min(risk.aic_lead, risk.twin_lead) > 20
    assert not (risk.asymmetry_fits or risk.effect.clear or models.preferred.asymmetric)
    assert models.preferred_risk(EVEN).models[-1][0] is models.preferred
    assert models.preferred_risk(cs.RiskSettings(model="gumbel")).models[-1][0].key == "gumbel"


def test_a_finding_of_the_tests_needs_a_model_that_beats_its_twin_and_the_symmetric_ones():
    wrong_tail = with_best_aic(planted("crashes"), "gumbel")
    assert wrong_tail.asymmetry_found and not wrong_tail.preferred.asymmetric
    assert with_best_aic(planted("crashes"), "t").preferred.key == "t"


def test_a_direction_alone_is_an_asymmetry():
    truth = cs.copula("skew-t-ac", rho=0.1, delta1=0.75, delta2=-0.55, nu=4)
    models = Modelling(pair_of(stats.norm.ppf(truth.sample(1500, rng=1))))
    assert models.tests.tail_side == "none"
    assert models.asymmetry_found


def test_a_model_that_fits_as_well_can_dispute_a_gap():
    models = planted("crashes")
    best, rival = models.row("gumbel-180"), models.rows()[-1]

    def with_rival(behind):
        copy = Modelling(models.pair)
        promoted = replace(rival, fit=replace(rival.fit, aic=best.fit.aic + behind))
        copy._rows = [best, promoted, models.row("t"), models.row("gaussian")]
        return copy.risk(EVEN)

    close, far = with_rival(1.9), with_rival(2.1)
    for gap in (close.gaps["gaussian"], close.gaps["t"], close.asymmetry, close.effect):
        assert (gap.clear, gap.disputed_by) == (False, ("gumbel",))
    assert far.gaps["gaussian"].clear
    assert far.asymmetry.clear


def test_a_poor_model_chosen_by_hand_is_disputed_by_the_best():
    risk = planted("rallies").risk(cs.RiskSettings(model="gumbel-180"))
    assert risk.gaps["gaussian"].upper < 0
    assert risk.gaps["gaussian"].disputed_by == ("gumbel",)


def test_intervals_follow_the_confidence_level_and_not_the_seed():
    models = planted("crashes")

    def width(**changes):
        pair = replace(models.pair, settings=replace(models.pair.settings, **changes))
        gap = Modelling(pair, models.families).risk(EVEN).asymmetry
        return gap.upper - gap.lower

    usual = models.risk(EVEN).asymmetry
    assert width(seed=7) == usual.upper - usual.lower
    assert width(confidence=0.68) == pytest.approx((usual.upper - usual.lower) / 2, rel=0.1)


@pytest.mark.parametrize("lags", [(), (("A", 1),), (("B", 1),)])
def test_volatility_is_forecast_from_the_pairs_last_date(lags):
    """Both fall 8% on B's last day, and A runs on into a calm."""
    frame = prices(1300)
    frame.iloc[999:] *= 0.92
    frame.iloc[1000:, 1] = np.nan
    own, shared = (
        cs.prepare_pair(dataset(frame), cs.Settings(calendar=calendar, lags=lags, filter="garch"))
        for calendar in ("own", "shared")
    )
    u = np.array([0.01, 0.99])
    np.testing.assert_allclose(pair_margins(own)[0](u), pair_margins(shared)[0](u), rtol=0.15)
    margin = own.margins[0]
    mean = margin.parameters["estimate"].iloc[:2] @ [1, margin.moves.iloc[999]]
    rescaled = np.expm1(mean + margin.volatility.iloc[1000] * own.x.min())
    assert worst_loss(own, 0).rescaled == pytest.approx(-rescaled, rel=1e-5)
    fall = 1 - frame["A"].iloc[999] / frame["A"].iloc[998]
    assert worst_loss(own, 0).observed == pytest.approx(fall)
    assert margin.volatility.iloc[1000] > 2 * margin.next_volatility


def test_the_spread_of_joint_crashes_is_that_of_ranked_samples():
    model = cs.copula("khoudraji-clayton", theta=5, a1=0.8, a2=1)
    draws = model.sample(2_000_000).reshape(2000, 1000, 2)
    hundredth = np.partition(draws, 99, axis=1)[:, [99]]
    counts = (draws <= hundredth).all(axis=2).sum(axis=1)
    assert crash_count_error(model, 0.1, 1000) == pytest.approx(counts.std(), rel=0.08)


def test_the_density_on_normal_margins_has_x_across():
    scores, model = np.array([-2.0, 1.0]), cs.copula("clayton", theta=2, rotation=90)
    expected = model.pdf(*stats.norm.cdf([1, -2])) * stats.norm.pdf(scores).prod()
    assert np.exp(normal_margins_logpdf(model, scores)[0, 1]) == pytest.approx(expected)
