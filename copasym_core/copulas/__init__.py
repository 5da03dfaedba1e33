"""Parametric copulas: families, fitting, Bayesian estimation and simulated processes."""

from copasym_core.copulas.base import Copula
from copasym_core.copulas.families import FAMILIES, copula
from copasym_core.copulas.fitting import FitResult, fit_copula

__all__ = ["FAMILIES", "Copula", "FitResult", "copula", "fit_copula"]
