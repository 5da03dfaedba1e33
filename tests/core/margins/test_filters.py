import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from scipy.optimize import OptimizeResult
from statsmodels.stats.diagnostic import acorr_ljungbox, het_arch

from copasym_core.errors import FilterError
from copasym_core.margins.diagnostics import diagnose
from copasym_core.margins.filters import PRESETS, FilterSpec, filter_margin
from tests.samples import prices

RETURNS = np.log(prices(1500)["A"]).diff()


@pytest.mark.parametrize("spec", PRESETS.values(), ids=PRESETS)
def test_each_preset_equals_arch_and_removes_the_clustering(spec):
    margin = filter_margin("A", RETURNS, spec)
    leverage = int(spec.volatility == "gjr")
    model = arch_model(
        100 * RETURNS.dropna(), mean="ar", lags=spec.ar, o=leverage, dist=spec.innovations
    )
    direct = model.fit(disp="off")
    np.testing.assert_allclose(margin.residuals.dropna(), direct.std_resid.dropna(), atol=0.02)
    assert margin.parameters["estimate"]["omega"] == pytest.approx(
        direct.params["omega"] / 1e4, rel=0.03
    )
    forecast = direct.forecast().variance.iloc[-1, 0] ** 0.5 / 100
    assert margin.next_volatility == pytest.approx(forecast, rel=0.01)
    errors = margin.parameters["stderr"]
    assert errors["beta"] == pytest.approx(direct.std_err["beta[1]"], rel=0.05)
    assert margin.fit.loglikelihood == pytest.approx(margin.fit.loglik, abs=1e-3)
    assert not margin.diagnostics.clustering_left
    assert filter_margin("A", RETURNS, FilterSpec("none", 0)).diagnostics.clustering_left


@pytest.mark.parametrize("unit", [1e-6, 100, 1e9])
def test_units_change_nothing(unit):
    plain, scaled = (filter_margin("A", RETURNS * k, FilterSpec()) for k in (1, unit))
    pd.testing.assert_series_equal(plain.residuals, scaled.residuals, check_exact=True)


def test_a_filter_that_does_not_converge_is_an_error(monkeypatch):
    failed = OptimizeResult(success=False)
    monkeypatch.setattr("scipy.optimize.minimize", lambda *given, **options: failed)
    with pytest.raises(FilterError, match=r"did not converge for “A”.*no filter"):
        filter_margin("A", RETURNS, FilterSpec())


def test_diagnostics_equal_statsmodels():
    values = RETURNS.dropna().to_numpy()
    checks = diagnose(values, ar=2)
    plain, squares = acorr_ljungbox(values, [10], model_df=2), acorr_ljungbox(values**2, [10])
    assert checks.ljung_box.pvalue == pytest.approx(plain["lb_pvalue"].item())
    assert checks.ljung_box_squares.statistic == pytest.approx(squares["lb_stat"].item())
    assert checks.arch_lm.statistic == pytest.approx(het_arch(values, 10, result_object=True).lm)
