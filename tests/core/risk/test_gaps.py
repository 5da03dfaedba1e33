import numpy as np
import pytest
from scipy import stats

import copasym_core as cs
from copasym_core.ranks.ranking import rank_pair
from copasym_core.risk.figures import PortfolioLoss
from copasym_core.risk.gaps import Refits, SymmetricTwin, shortfall_gap
from tests.samples import draw

MARGINS = [stats.norm.ppf] * 2


def refits_of(x, y, *families):
    return Refits([cs.fit_copula(x, y, family) for family in families], rank_pair(x, y))


def test_the_twin_is_half_the_copula_and_half_its_reflection():
    base = cs.copula("clayton", theta=3)
    twin = SymmetricTwin(base)
    assert twin.pdf(0.1, 0.2) == pytest.approx((base.pdf(0.1, 0.2) + base.pdf(0.9, 0.8)) / 2)
    draws = twin.sample(100_000)
    for corner in (draws < 0.1, draws > 0.9):
        assert corner.all(axis=1).mean() == pytest.approx(twin.cdf(0.1, 0.1), rel=0.05)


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
    families, loss = ("gaussian", "clayton"), PortfolioLoss(MARGINS, (0.5, 0.5), 0.99)
    refits = refits_of(x, y, *families)
    figures = [cs.risk_figures(fit.copula, MARGINS) for fit in refits.fits]
    first, second = (refits.shortfall(k, loss, figures[k]) for k in range(2))
    gap = shortfall_gap(first - second, {}, second, 0.9)

    def refitted(rows):
        a, b = (
            loss.shortfall(cs.fit_copula(x[rows], y[rows], family).copula, known.var.value)
            for family, known in zip(families, figures, strict=True)
        )
        return a / b - 1

    gaps = [refitted(rows) for rows in np.random.default_rng(0).integers(800, size=(120, 800))]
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
