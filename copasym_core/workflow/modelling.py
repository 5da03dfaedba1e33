"""Every model of one pair, and the risk figures under three of them."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from copasym_core.arrays import Progress
from copasym_core.copulas.bayes import Posterior, bayes_copula
from copasym_core.copulas.families import FAMILIES
from copasym_core.errors import CopasymError
from copasym_core.ranks.corners import tail_counts
from copasym_core.risk.figures import Quantile, RiskFigures, risk_figures, tailed_quantile
from copasym_core.workflow.comparison import (
    ModelRow,
    best_asymmetric,
    candidates,
    compare_models,
    ranked,
)
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.settings import RiskSettings

# By the usual reading of AIC, a smaller lead is no reason to prefer a model.
CLEAR_LEAD = 2.0


@dataclass(frozen=True, eq=False)
class RiskComparison:
    settings: RiskSettings
    # Gaussian, t and the chosen model, which is last and is the reference for the others.
    models: list[tuple[ModelRow, RiskFigures]]
    observed_crashes: int
    # The best symmetric model's AIC minus the chosen model's.
    aic_lead: float


class Modelling:
    """Each result is computed when it is first asked for, and kept."""

    def __init__(self, pair: Pair, families: tuple[str, ...] = tuple(FAMILIES)) -> None:
        self.pair, self.families = pair, families
        self.posteriors: dict[str, Posterior] = {}
        self._rows: list[ModelRow] = []
        self._risks: dict[RiskSettings, RiskComparison] = {}

    @property
    def fitted(self) -> bool:
        return bool(self._rows)

    @property
    def count(self) -> int:
        return len(candidates(self.pair.kendall_tau < 0, self.families))

    def rows(self, so_far: Callable[[list[ModelRow]], None] | None = None) -> list[ModelRow]:
        """Best first. `so_far` gets the ranking each time that a fit finishes."""
        if not self._rows:
            rows: list[ModelRow] = []
            for row in compare_models(
                *self.pair.ranks, flipped=self.pair.flipped, families=self.families
            ):
                rows = ranked([*rows, row])
                if so_far:
                    so_far(rows)
            self._rows = rows
        return self._rows

    def row(self, key: str) -> ModelRow:
        """By family and rotation, as in "gumbel-180"; by family alone, its only or best turn."""
        for matches in (lambda row: row.key == key, lambda row: row.fit.family == key):
            if found := next(filter(matches, self.rows()), None):
                return found
        keys = ", ".join(row.key for row in self.rows())
        raise CopasymError(f"No model “{key}” was fitted. Choose from: {keys}.")

    def posterior(self, family: str, progress: Progress | None = None) -> Posterior:
        if family not in self.posteriors:
            self.posteriors[family] = bayes_copula(
                *self.pair.ranks, family, rng=self.pair.settings.seed, progress=progress
            )
        return self.posteriors[family]

    def risk(self, settings: RiskSettings) -> RiskComparison:
        if (kept := self._risks.get(settings)) is None:
            kept = self._compare(settings)
            self._risks = {**dict(list(self._risks.items())[-15:]), settings: kept}
        return kept

    def _compare(self, settings: RiskSettings) -> RiskComparison:
        pair, rows = self.pair, self.rows()
        chosen = self.row(settings.model) if settings.model else best_asymmetric(rows) or rows[0]
        models = [row for row in map(self.row, ("gaussian", "t")) if row is not chosen] + [chosen]
        margins = pair_margins(pair)

        def figures(row: ModelRow) -> RiskFigures:
            return risk_figures(
                row.fit.copula,
                margins,
                weights=settings.weights,
                level=settings.level,
                crash=settings.crash,
                flipped=pair.flipped,
                # A stream for each model, so that their simulation errors are independent.
                rng=np.random.default_rng([pair.settings.seed, *row.key.encode()]),
            )

        symmetric = min((row.fit.aic for row in rows if not row.asymmetric), default=math.inf)
        return RiskComparison(
            settings=settings,
            models=[(row, figures(row)) for row in models],
            observed_crashes=int(tail_counts(pair.tail_ranks, np.array([settings.crash]))[0][0]),
            aic_lead=symmetric - chosen.fit.aic,
        )


def pair_margins(pair: Pair) -> list[Quantile]:
    """Next period's return of each series: its own residuals, at the volatility now forecast."""
    margins = []
    for series, margin, residuals in zip(pair.series, pair.margins, (pair.x, pair.y), strict=True):
        outcomes = margin.next_mean + margin.next_volatility * residuals
        prices = series.kind == "prices"
        margins.append(
            tailed_quantile(np.expm1(outcomes) if prices else outcomes, -1 if prices else -np.inf)
        )
    return margins
