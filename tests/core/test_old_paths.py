"""What release 0.1.0 offered is still found where it was."""

import pickle
from importlib import import_module

import pytest

import copasym_core as cs

RELEASED = {
    "analysis": "Analysis",
    "concordance": "kendall_tau spearman_rho",
    "copulas": "Copula FAMILIES FitResult copula fit_copula",
    "copulas.base": "Copula Parameter TailDependence",
    "copulas.bayes": "Posterior bayes_copula",
    "copulas.comparison": "ModelRow compare_models",
    "copulas.families": "copula",
    "copulas.families.archimedean": "AliMikhailHaq Clayton Frank Gumbel OneTailed",
    "copulas.families.bb7": "BB7",
    "copulas.families.elliptical": "Gaussian Student",
    "copulas.families.khoudraji": "Khoudraji KhoudrajiClayton KhoudrajiGumbel",
    "copulas.families.mixture": "ClaytonMixture GumbelMixture Mixture",
    "copulas.families.skew_t": "SkewT",
    "copulas.families.skew_t_ac": "SkewTAC",
    "copulas.families.skew_t_dm": "SkewTDM",
    "copulas.families.skew_t_sgk": "SkewTSGK",
    "copulas.fitting": "FitResult fit_copula",
    "copulas.risk": "Figure RiskFigures risk_figures",
    "copulas.rotation": "Rotated",
    "data.reader": "AmbiguousError ReadError ReadOptions read_files",
    "data.reader.options": "AmbiguousError LimitError ReadError ReadOptions",
    "data.sample": "load_sample",
    "data.series": "Dataset Series",
    "data.yahoo": "DownloadError download",
    "errors": "CopasymError FilterError",
    "exchange.coskewness": "CoskewnessResult coskewness_test",
    "exchange.gnq": "exchangeability_test",
    "exchange.measures": "AsymmetryMeasures AsymmetryOrder asymmetry_order",
    "exchange.pointwise": "PointwiseResult pointwise_asymmetry",
    "margins.diagnostics": "ChiSquareTest Diagnostics",
    "margins.filters": "FilterSpec Margin",
    "margins.ranks": "Ranks",
    "mirror": "OmnibusResult",
    "modelling": "Modelling RiskComparison",
    "over_time": "Change PeriodComparison PeriodResult compare_periods rolling_asymmetry",
    "pair": "LagHint Pair prepare_pair",
    "screening": "ScreenJob ScreenOptions ScreenResult screen",
    "screening.job": "ScreenJob screen",
    "screening.results": "ScreenResult Tally",
    "screening.tasks": "ScreenOptions",
    "settings": "RiskSettings Settings",
    "study": "Study load_study save_study",
    "tails.alpha": "TailResult multivariate_tail_asymmetry pairwise_alpha tail_asymmetry",
    "tails.exceedance": "Exceedance ExceedanceCurves JTestResult "
    "exceedance_correlation_test exceedance_curves exceedance_tau",
    "tails.group": "GroupResult",
    "tails.mixture": "MixtureResult mixture_test serial_mixture_test",
    "tails.other_measures": "KrupskiiCurves krupskii_curves zeta3",
    "tails.published": "PaperTailResult PublishedCurve "
    "bootstrap_tail_asymmetry paper_tail_asymmetry",
    "tails.radial": "radial_symmetry_test",
    "version": "__version__",
}


@pytest.mark.parametrize("module", RELEASED)
def test_a_released_name_keeps_its_import_path(module):
    old = import_module(f"copasym_core.{module}")
    for name in RELEASED[module].split():
        found = getattr(old, name)
        assert found is getattr(cs, name, found)
        assert getattr(found, "__name__", name) == name


def test_a_pickle_that_names_an_old_path_opens():
    assert pickle.loads(b"ccopasym_core.settings\nRiskSettings\n.") is cs.RiskSettings


def test_a_star_import_from_an_old_path():
    names = {}
    exec("from copasym_core.modelling import *", names)
    assert names["Modelling"] is cs.Modelling


@pytest.mark.parametrize(
    "line", ["import copasym_core.setings", "from copasym_core.settings import Setings"]
)
def test_what_never_existed_is_still_an_error(line):
    with pytest.raises(ImportError):
        exec(line, {})
