"""Every model of one pair, and the risk figures under three of them."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial

import numpy as np

from copasym_core.arrays import Progress
from copasym_core.copulas.bayes import Posterior, bayes_copula
from copasym_core.copulas.families import FAMILIES
from copasym_core.errors import CopasymError
from copasym_core.inference.results import Result
from copasym_core.kernels.blas import one_blas_thread
from copasym_core.ranks.corners import tail_counts
from copasym_core.risk.figures import PortfolioLoss, RiskFigures, risk_figures
from copasym_core.risk.gaps import Gap, Refits, SymmetricTwin, shortfall_gap
from copasym_core.workflow.models.comparison import (
    ModelRow,
    best_asymmetric,
    candidates,
    compare_models,
    ranked,
)
from copasym_core.workflow.models.forecast import WorstLoss, pair_margins, worst_loss
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.settings import RiskSettings

# By the usual reading of AIC, a smaller lead is no reason to prefer a model.
CLEAR_LEAD = 2.0


@dataclass(frozen=True, eq=False, repr=False)
class RiskComparison(Result):
    """One portfolio under three copulas, with the margins held the same.

    Attributes
    ----------
    settings : RiskSettings
    models : list of (ModelRow, RiskFigures)
        Gaussian, t and the chosen model, which is last and is the reference for the others.
    observed_crashes : int
    aic_lead, twin_lead : float
        The AIC of the best symmetric model, and of the chosen model's twin, less the chosen one's.
    gaps : dict of Gap
        Each other model's expected shortfall against the chosen one's, by the model's key.
    twin : RiskFigures or None
        Under the chosen model's symmetric twin. None where that model is symmetric already.
    asymmetry, heavy_tails : Gap or None
        The two parts of the Gaussian's gap: twin less chosen, and Gaussian less twin.
    as_of : date or None
        The date from which volatility is forecast. None with no filter or no dates.
    worst_losses : tuple of WorstLoss
        Of each series, to set beside CoVaR.
    """

    settings: RiskSettings
    models: list[tuple[ModelRow, RiskFigures]]
    observed_crashes: int
    aic_lead: float
    twin_lead: float = 0.0
    gaps: dict[str, Gap] = field(default_factory=dict)
    twin: RiskFigures | None = None
    asymmetry: Gap | None = None
    heavy_tails: Gap | None = None
    as_of: date | None = None
    worst_losses: tuple[WorstLoss, ...] = ()

    @property
    def asymmetry_fits(self) -> bool:
        """A mixture can beat every symmetric family on symmetric data, but seldom its own twin."""
        return min(self.aic_lead, self.twin_lead) >= CLEAR_LEAD


class Modelling:
    """The copulas of one pair. Each result is computed when it is first asked for, and kept.

    Parameters
    ----------
    pair : Pair
    families : tuple of str, optional
        All by default. `risk` needs "gaussian" and "t" among them.
    """

    def __init__(self, pair: Pair, families: tuple[str, ...] | None = None) -> None:
        if not isinstance(pair, Pair):
            raise CopasymError("Modelling takes a pair, as from prepare_pair(data, settings).")
        self.pair, self.families = pair, tuple(FAMILIES if families is None else families)
        self.posteriors: dict[str, Posterior] = {}
        self._rows: list[ModelRow] = []
        self._risks: dict[RiskSettings, RiskComparison] = {}
        self._refits: Refits | None = None

    def __repr__(self) -> str:
        return f"Modelling of {' and '.join(self.pair.names)}, with {self.count} models"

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
        """The chosen model's risk figures against those of the Gaussian and t copulas."""
        if (kept := self._risks.get(settings)) is None:
            kept = self._compare(settings)
            self._risks = {**dict(list(self._risks.items())[-15:]), settings: kept}
        return kept

    @one_blas_thread()
    def _compare(self, settings: RiskSettings) -> RiskComparison:
        pair, rows = self.pair, self.rows()
        chosen = self.row(settings.model) if settings.model else best_asymmetric(rows) or rows[0]
        models = [row for row in map(self.row, ("gaussian", "t")) if row is not chosen] + [chosen]
        figures = partial(
            risk_figures,
            margins=pair_margins(pair),
            weights=settings.weights,
            level=settings.level,
            crash=settings.crash,
            flipped=pair.flipped,
        )
        twin = SymmetricTwin(chosen.fit.copula)
        twin_loglik = float(twin.logpdf(*(column.uniform for column in pair.ranks)).sum())
        symmetric = min(row.fit.aic for row in rows if not row.asymmetric)
        forecast = pair.dated and any(margin.volatility is not None for margin in pair.margins)
        risk = RiskComparison(
            settings=settings,
            models=[(row, figures(row.fit.copula)) for row in models],
            observed_crashes=int(tail_counts(pair.tail_ranks, np.array([settings.crash]))[0][0]),
            aic_lead=symmetric - chosen.fit.aic,
            twin_lead=2 * (chosen.fit.loglik - twin_loglik),
            twin=figures(twin) if chosen.asymmetric else None,
            as_of=pair.dates[-1].date() if forecast else None,
            worst_losses=(worst_loss(pair, 0), worst_loss(pair, 1)),
        )
        return self._with_gaps(risk)

    def _with_gaps(self, risk: RiskComparison) -> RiskComparison:
        pair, fits = self.pair, [row.fit for row, _ in risk.models]
        if (refits := self._refits) is None or refits.fits != fits:
            refits = self._refits = Refits(fits, pair.ranks)
        loss = PortfolioLoss(pair_margins(pair), risk.settings.weights, risk.settings.level)
        *others, chosen = (
            refits.shortfall(k, loss, figures) for k, (_, figures) in enumerate(risk.models)
        )
        # A gap must keep its sign under all that fit about as well as the chosen model or the best.
        marks = np.array([fits[-1].aic, self.rows()[0].fit.aic])
        close = [row for row in self.rows() if np.abs(marks - row.fit.aic).min() <= CLEAR_LEAD]
        rivals = {row.key: row.fit.copula for row in close if row.fit is not fits[-1]}
        rival_es = {key: loss.tail(model)[1] for key, model in rivals.items()}
        gap = partial(shortfall_gap, reference=chosen, confidence=pair.settings.confidence)
        gaps = {
            row.key: gap(other - chosen, {key: other[0] - es for key, es in rival_es.items()})
            for (row, _), other in zip(risk.models[:-1], others, strict=True)
        }
        if risk.twin is None:
            return replace(risk, gaps=gaps)

        twin, gaussian = refits.shortfall(-1, loss, risk.twin, twin=True), others[0]
        twin_es = {key: loss.tail(SymmetricTwin(model))[1] for key, model in rivals.items()}
        asymmetry = gap(twin - chosen, {key: twin_es[key] - rival_es[key] for key in rivals})
        asymmetry = replace(asymmetry, clear=asymmetry.clear and risk.asymmetry_fits)
        heavy_tails = gap(gaussian - twin, {key: gaussian[0] - twin_es[key] for key in rivals})
        return replace(risk, gaps=gaps, asymmetry=asymmetry, heavy_tails=heavy_tails)
