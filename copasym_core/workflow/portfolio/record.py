"""A backtest's forecasts, and how each model scored on them."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from copasym_core.inference.results import Result
from copasym_core.risk.scenarios import MODELS
from copasym_core.risk.scores import Coverage, coverage_tests, diebold_mariano, fz0, z2, z2_pvalue
from copasym_core.risk.yardsticks import YARDSTICKS

BASEL_ROWS, BASEL_LEVEL, DESK_LEVEL = 250, 0.99, 0.975
FIGURES = ("var", "es", "var99")
COLUMNS = ("loss", *(f"{model}_{figure}" for model in MODELS for figure in FIGURES))
# In 250 days, the level and the most breaches that each rule allows.
RULES = (("UCITS", BASEL_LEVEL, 4), ("Basel desk", BASEL_LEVEL, 12), ("Basel desk", DESK_LEVEL, 30))


@dataclass(frozen=True)
class Score:
    """One model's record.

    Attributes
    ----------
    coverage, basel : Coverage
        On forecasts a horizon apart; and of the last 250 one-period forecasts at 99%.
    z2, z2_pvalue : float
        Acerbi and Szekely's Z2, and the chance of one so low from a right model.
    fz0, versus, versus_pvalue : float
        The mean FZ0 loss, and the t of its gap to the observed model's, with that p-value. It is
        tripled for the three other copulas, and doubled for the two yardsticks (Bonferroni).
    ratio : float
        Breaches over their expected number, among all forecasts.
    """

    coverage: Coverage
    basel: Coverage
    z2: float
    fz0: float
    versus: float
    versus_pvalue: float
    z2_pvalue: float = np.nan
    ratio: float = np.nan


@dataclass(frozen=True, eq=False, repr=False)
class Backtest(Result):
    """Forecasts that each used only earlier rows, with their `scores` by model.

    Attributes
    ----------
    forecasts : DataFrame
        By the horizon's first date: the `loss`, and for each model `_var`, `_es` and `_var99`, as
        in `t_var`. Beyond one period, the losses overlap.
    level, base : float
        Of VaR and expected shortfall; and the amount that is 100% of the portfolio.
    key : str
        The `PortfolioRisk.key` of the portfolio that it belongs to.
    simplified : tuple of str
        Series whose filter failed in some refit, where a simpler one stood in.
    horizon : int
    recent : DataFrame or None
        The last 250 one-period forecasts: the `loss`, each model's `_var99`, and `observed_var975`.
    window : int
        The most rows that a fit saw, or 0 for all earlier rows. Only old studies have one.
    """

    forecasts: pd.DataFrame
    level: float
    base: float
    key: str
    simplified: tuple[str, ...] = ()
    horizon: int = 1
    recent: pd.DataFrame | None = None
    window: int = 0
    # The forecasts at other levels, which came with the same work.
    _levels: dict[float, pd.DataFrame] = field(default_factory=dict, repr=False)

    def to_frame(self) -> pd.DataFrame:
        return self.forecasts.copy()

    def at(self, level: float, key: str) -> "Backtest | None":
        """At another level, under the key that goes with it, if that level was worked out."""
        if level not in self._levels:
            return None
        return replace(self, forecasts=self._levels[level], level=level, key=key)

    @property
    def models(self) -> list[str]:
        return [model for model in (*MODELS, *YARDSTICKS) if f"{model}_var" in self.forecasts]

    @cached_property
    def last_year(self) -> pd.DataFrame:
        """`recent`, or what an old study's forecasts hold of it."""
        if self.recent is not None:
            return self.recent
        last = self.forecasts[-BASEL_ROWS:]
        return last.assign(observed_var975=last["observed_var"]) if self.level == 0.975 else last

    def breaches(self, level: float) -> pd.DataFrame | None:
        """The last 250 periods' breaches of one-period VaR at 99% or 97.5%: `loss` and `var`."""
        column = "observed_var99" if level == BASEL_LEVEL else "observed_var975"
        if column not in self.last_year:
            return None
        both = self.last_year[["loss", column]].set_axis(["loss", "var"], axis="columns")
        return both[both["loss"] > both["var"]]

    @cached_property
    def scores(self) -> dict[str, Score]:
        # FZ0 is undefined, and comes out as NaN, once a forecast shortfall is a gain.
        with np.errstate(invalid="ignore", divide="ignore"):
            return {model: self._score(model) for model in self.models}

    def _score(self, model: str) -> Score:
        def columns(name: str) -> np.ndarray:
            return self.forecasts[["loss", f"{name}_var", f"{name}_es"]].to_numpy().T / self.base

        losses, var, es = columns(model)
        apart = losses[:: self.horizon], var[:: self.horizon], es[:: self.horizon]
        daily = fz0(losses, var, es, self.level)
        _, own_var, own_es = columns("observed")
        gaps = daily - fz0(losses, own_var, own_es, self.level)
        versus, pvalue = diebold_mariano(gaps, self.horizon)
        rivals = len(YARDSTICKS) if model in YARDSTICKS else len(MODELS) - 1
        recent = self.last_year["loss"] > self.last_year[f"{model}_var99"]
        return Score(
            coverage_tests(apart[0] > apart[1], level=self.level),
            coverage_tests(recent.to_numpy(), level=BASEL_LEVEL),
            z2(*apart, self.level),
            float(daily.mean()),
            versus,
            min(rivals * pvalue, 1.0),
            z2_pvalue(*apart, self.level),
            float(np.mean(losses > var) / (1 - self.level)),
        )
