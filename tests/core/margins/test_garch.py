import numpy as np
import pytest
from scipy.optimize import approx_fprime

from copasym_core.margins import garch
from copasym_core.margins.filters import FilterSpec, filter_margin
from tests.portfolios import portfolio_prices, t_shocks

MOVES = np.log(portfolio_prices(t_shocks(900, 1))["A"]).diff().dropna()


@pytest.mark.parametrize(
    "spec", [FilterSpec(), FilterSpec("garch", 0, "normal"), FilterSpec("gjr", 3, "skewt")], ids=str
)
def test_it_finds_what_arch_finds(spec):
    margin = filter_margin("A", MOVES, spec)
    means, volatilities = garch.one_step_forecasts(MOVES, spec, len(MOVES))
    residuals = (MOVES - means[:-1]) / volatilities[:-1]
    assert residuals.to_numpy() == pytest.approx(margin.residuals.to_numpy(), abs=0.02, nan_ok=True)
    assert volatilities[-1] == pytest.approx(margin.next_volatility, rel=0.002)
    assert means[-1] == pytest.approx(margin.next_mean, abs=1e-5)


def test_the_gradient_is_that_of_the_likelihood():
    data = (MOVES / MOVES.std()).to_numpy()
    given = np.column_stack((np.ones(len(data) - 1), data[:-1])), data[1:], 1.3
    point = np.array([0.1, -0.05, 0.06, 0.04, 0.12, 0.8, 0.15])
    numerical = approx_fprime(point, lambda at: garch._misfit(at, *given)[0])
    assert garch._misfit(point, *given)[1] == pytest.approx(numerical, abs=1e-5)


def test_a_move_changes_only_later_forecasts():
    shocked = MOVES.copy()
    shocked.iloc[700] = -0.2
    before, after = (garch.one_step_forecasts(m, FilterSpec(), 600) for m in (MOVES, shocked))
    np.testing.assert_array_equal(np.array(before)[:, :701], np.array(after)[:, :701])
    assert after[1][701] > 3 * before[1][701]
