"""Statistics and data handling for copula asymmetry.

Names are imported when first used, so that a script pays only for what it calls.
"""

from importlib import import_module
from typing import Any

from copasym_core.version import __version__

_MODULES = {
    "analysis": ["Analysis"],
    "concordance": ["kendall_tau", "spearman_rho"],
    "copulas": ["FAMILIES", "Copula", "copula", "fit_copula"],
    "copulas.bayes": ["bayes_copula"],
    "copulas.comparison": ["compare_models"],
    "copulas.risk": ["risk_figures"],
    "data.reader": ["ReadOptions", "read_files"],
    "data.sample": ["load_sample"],
    "data.series": ["Dataset", "Series"],
    "data.yahoo": ["download"],
    "errors": ["CopasymError"],
    "exchange.coskewness": ["coskewness_test"],
    "exchange.gnq": ["exchangeability_test"],
    "exchange.measures": ["asymmetry_order"],
    "exchange.pointwise": ["pointwise_asymmetry"],
    "over_time": ["compare_periods", "rolling_asymmetry"],
    "pair": ["prepare_pair"],
    "screening": ["ScreenOptions", "screen"],
    "settings": ["Settings"],
    "study": ["Study", "load_study", "save_study"],
    "tails.alpha": ["multivariate_tail_asymmetry", "pairwise_alpha", "tail_asymmetry"],
    "tails.exceedance": ["exceedance_correlation_test", "exceedance_curves", "exceedance_tau"],
    "tails.mixture": ["mixture_test", "serial_mixture_test"],
    "tails.other_measures": ["krupskii_curves", "zeta3"],
    "tails.published": ["bootstrap_tail_asymmetry", "paper_tail_asymmetry"],
    "tails.radial": ["radial_symmetry_test"],
}
_HOME = {name: module for module, names in _MODULES.items() for name in names}

__all__ = ["__version__", *_HOME]


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOME[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
