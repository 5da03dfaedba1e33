import numpy as np
import pytest
from scipy import stats

import copasym_core as cs
from copasym_core.ranks.ranking import rank_pair
from copasym_core.risk.copula_scenarios import copula_scenarios
from copasym_core.risk.figures import scenario_figures
from copasym_core.risk.gaps import Refits, shortfall_gap
from copasym_core.risk.shortfall import var_and_es
from tests.samples import draw

MARGINS = [stats.norm.ppf] * 2


def refits_of(x, y, *families):
    return Refits([cs.fit_copula(x, y, family) for family in families], rank_pair(x, y))


def scenarios_of(model):
    return copula_scenarios(model, MARGINS, (0.5, 0.5), 0.99)


@pytest.mark.parametrize("flipped", [False, True])
def test_the_twin_is_half_the_copula_and_half_its_reflection(flipped):
    margins, weights = [stats.gumbel_l(0, 1).ppf, stats.norm(0, 2).ppf], (0.7, 0.3)
    base = cs.copula("clayton", theta=3)
    mixture = cs.copula("clayton-mixture", weight=0.5, theta1=3, theta2=3)
    twin = scenario_figures(
        copula_scenarios(base, margins, weights, 0.9).twin(), margins, 0.3, flipped
    )
    even = cs.risk_figures(mixture, margins, weights=weights, level=0.9, crash=0.3, flipped=flipped)
    for name, figure in vars(even).items():
        assert getattr(twin, name).value == pytest.approx(figure.value, rel=1e-4)


def test_one_step_has_the_slope_of_a_copula_and_of_its_twin():
    refits = refits_of(*draw(800, "clayton", theta=1), "clayton")
    (fit,), refits.shifts = refits.fits, [np.array([[0.02]])]
    moved = scenarios_of(cs.copula("clayton", theta=np.expm1(np.log1p(fit.params["theta"]) + 0.02)))
    found = refits.shortfalls(0, scenarios_of(fit.copula))
    for (es, refitted), exact in zip(found, (moved, moved.twin()), strict=True):
        assert refitted - es == pytest.approx(exact.var_and_es()[1] - es, rel=0.05)


def test_resampled_correlations_have_the_spread_known_for_ranks():
    # Klaassen and Wellner (1997): atanh of the estimate has variance 1/n. Known margins give less.
    (shifts,) = refits_of(*draw(4000, "gaussian", rho=0.8), "gaussian").shifts
    assert shifts.std() * np.sqrt(4000) == pytest.approx(1, rel=0.07)


def test_a_parameter_on_its_limit_moves_inwards_only():
    refits = refits_of(*draw(1500, "frank", theta=-1, seed=1), "t")
    assert refits.fits[0].at_boundary == ("nu",)
    inverse_nu = refits.shifts[0][:, 1]
    assert inverse_nu.min() == pytest.approx(0, abs=1e-9)
    assert 0.01 < inverse_nu.max() < 0.15


def test_one_step_agrees_with_a_refitting_bootstrap():
    x, y = draw(800, "t", rho=0.5, nu=6)
    families = ("gaussian", "clayton")
    refits = refits_of(x, y, *families)
    scenarios = [scenarios_of(fit.copula) for fit in refits.fits]
    first, second = (refits.shortfalls(k, scenarios[k])[0] for k in range(2))
    gap = shortfall_gap(first - second, {}, second, 0.9)

    resamples = np.random.default_rng(0).integers(800, size=(120, 800))

    def refitted(family, own):
        fits = (cs.fit_copula(x[rows], y[rows], family) for rows in resamples)
        chances = own.areas * np.array([fit.copula.pdf(*own.points) for fit in fits])
        return var_and_es(own.losses, 0.99, chances)[1]

    a, b = map(refitted, families, scenarios)
    gaps = a / b - 1
    assert gap.upper - gap.lower == pytest.approx(2 * 1.645 * np.std(gaps), rel=0.2)
    assert gap.estimate == pytest.approx(np.mean(gaps), abs=np.std(gaps) / 2)


@pytest.mark.parametrize(
    ("value", "spread", "rivals", "clear", "disputed"),
    [
        (1.8, 0.1, {"same": -0.01}, True, ()),
        (2.2, 0.1, {"same": 0.01}, True, ()),
        (1.8, 0.3, {}, False, ()),
        (2.2, 0.3, {}, False, ()),
        (1.8, 0.1, {"same": -0.3, "other": 0.01}, False, ("other",)),
        (2.2, 0.1, {"none": 1e-9}, False, ("none",)),
        (2.008, 0.001, {}, False, ()),
        (2.012, 0.001, {}, True, ()),
    ],
)
def test_a_gap_is_clear_only_if_sure_agreed_and_of_some_size(
    value, spread, rivals, clear, disputed
):
    difference = value - 2 + np.append(0, spread * np.linspace(-1, 1, 201))
    gap = shortfall_gap(difference, rivals, np.full(202, 2.0), 0.9)
    assert (gap.clear, gap.disputed_by) == (clear, disputed)
    expected = (value - 2 + 0.9 * spread * np.array([-1, 0, 1])) / 2
    assert [gap.lower, gap.estimate, gap.upper] == pytest.approx(expected)
