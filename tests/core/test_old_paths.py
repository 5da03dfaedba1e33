"""What earlier releases offered is still found where it was."""

import dataclasses
import json
import pickle
from importlib import import_module
from pathlib import Path

import pytest

import copasym_core as cs
from tests.samples import csv_bytes, prices

FIXTURES = Path(__file__).parents[1] / "fixtures"
# The release that saved studies in format 1. Its modules were all in copasym_core.
FIRST = {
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
# That of format 2: its exported names, and the classes that they take and return.
SECOND = json.loads((FIXTURES / "version-2-names.json").read_text())
RELEASED = {f"1-{module}": (f"copasym_core.{module}", names) for module, names in FIRST.items()}
RELEASED |= {f"2-{module}": (module, names) for module, names in SECOND.items()}
RENAMED = {
    "Book": "Portfolio",
    "BookRisk": "PortfolioRisk",
    "backtest_book": "backtest_portfolio",
    "book_risk": "portfolio_risk",
}


@pytest.fixture
def pickled():
    """Results that the second release pickled.

    `risk` is 60 of A and 40 of B in `prices(520)`, at 95%. The tests are of `draw(300)`, rounded.
    """
    return pickle.loads((FIXTURES / "version-2.pickle").read_bytes())


@pytest.mark.parametrize(("module", "names"), RELEASED.values(), ids=RELEASED)
def test_a_released_name_keeps_its_import_path(module, names):
    old = import_module(module)
    for name in names.split():
        found = getattr(old, name)
        assert found is getattr(cs, name, found)
        assert getattr(found, "__name__", name) == RENAMED.get(name, name)


def test_a_star_import_still_gives_every_released_name():
    assert set(SECOND["copasym_core"].split()) <= set(cs.__all__)


def test_a_pickled_book_risk_opens_and_computes(pickled):
    risk = pickled["risk"]
    assert type(risk) is cs.PortfolioRisk
    assert risk.book is risk.portfolio
    assert list(risk.book.scenarios) == risk.holdings.names == ["A", "B"]
    # The pickle holds no figure. These are what that release worked out from it.
    assert (risk.effect.es, risk.effect.var) == pytest.approx((1.672, 1.267), abs=5e-4)


def test_book_is_still_a_keyword(pickled):
    risk = pickled["risk"]
    assert cs.BookRisk(book=risk.book, holdings=risk.holdings).portfolio is risk.portfolio


@pytest.mark.parametrize(("test", "allowance"), [("coskewness", 0.158156), ("skewness", 0.148861)])
def test_tie_doubt_is_still_a_field(pickled, test, allowance):
    result = pickled[test]
    assert result.tie_doubt == result.tie_allowance == pytest.approx(allowance, abs=1e-6)
    assert dataclasses.replace(result, tie_doubt=0.5).tie_allowance == 0.5


def test_tie_doubt_is_still_a_json_key(command, tmp_path):
    file = tmp_path / "ties.csv"
    file.write_bytes(csv_bytes(prices(400).round(-1)))
    result = json.loads(command("analyze", file, "--filter", "none", "--json")[1])
    for record in (result["coskewness"], result["tail_skewness"]):
        assert record["tie_doubt"] == record["tie_allowance"] > 0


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
