"""Every model of one pair, and the risk figures under three of them."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial

import numpy as np

from copasym_core.arrays import Progress
from copasym_core.copulas.base import Copula
from copasym_core.copulas.bayes import Posterior, bayes_copula
from copasym_core.copulas.families import FAMILIES
from copasym_core.errors import CopasymError
from copasym_core.inference.results import Result
from copasym_core.kernels.blas import one_blas_thread
from copasym_core.ranks.corners import tail_counts
from copasym_core.risk.copula_scenarios import CopulaScenarios, copula_scenarios
from copasym_core.risk.figures import RiskFigures, scenario_figures
from copasym_core.risk.gaps import Gap, Refits, shortfall_gap
from copasym_core.workflow.models.comparison import (
    ModelRow,
    best_asymmetric,
    best_symmetric,
    candidates,
    compare_models,
    ranked,
)
from copasym_core.workflow.models.forecast import WorstLoss, pair_margins, worst_loss
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.analysis import Analysis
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
    effect : Gap or None
        The chosen model's expected shortfall over its twin's, less 1. Above zero, asymmetry adds
        to the risk, as in a portfolio's effect. `asymmetry` is the same gap from the other side.
    asymmetry_found : bool
        Whether the pair's tail test or its direction test finds an asymmetry.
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
    effect: Gap | None = None
    asymmetry_found: bool = True

    @property
    def asymmetry_fits(self) -> bool:
        """Whether the chosen model's asymmetry improves the fit, by the rule of `Modelling`."""
        return self.asymmetry_found and min(self.aic_lead, self.twin_lead) >= CLEAR_LEAD


class Modelling:
    """The copulas of one pair. Each result is computed when it is first asked for, and kept.

    The lowest of many AICs often falls to an asymmetric family by chance. So asymmetry counts as
    improving the fit only where the pair's tail or direction test finds one, and the model leads
    both the symmetric families and its own twin by 2 in AIC.

    Parameters
    ----------
    pair : Pair
        From `prepare_pair`.
    families : tuple of str, optional
        All by default. `risk` needs "gaussian" and "t" among them.

    Attributes
    ----------
    preferred : ModelRow
        The best asymmetric model where asymmetry improves the fit, or else the best symmetric one.
    tests : Analysis
        The pair's tests, which that choice rests on.
    """

    def __init__(self, pair: Pair, families: tuple[str, ...] | None = None) -> None:
        if not isinstance(pair, Pair):
            raise CopasymError("Modelling takes a pair, as from prepare_pair(data, settings).")
        self.pair, self.families = pair, tuple(FAMILIES if families is None else families)
        self.tests = Analysis(pair)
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
        """Fit every model.

        Parameters
        ----------
        so_far : callable, optional
            Gets the ranking each time that a fit finishes.

        Returns
        -------
        list of ModelRow
            By AIC, the lowest first.
        """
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
        """One fitted model.

        Parameters
        ----------
        key : str
            Family and rotation, as in "gumbel-180". A family alone gives its only or best rotation.

        Returns
        -------
        ModelRow
        """
        for matches in (lambda row: row.key == key, lambda row: row.fit.family == key):
            if found := next(filter(matches, self.rows()), None):
                return found
        keys = ", ".join(row.key for row in self.rows())
        raise CopasymError(f"No model “{key}” was fitted. Choose from: {keys}.")

    def posterior(self, family: str, progress: Progress | None = None) -> Posterior:
        """Run `bayes_copula` on the pair, with its seed.

        Parameters
        ----------
        family : {"gaussian", "t", "skew-t-ac", "skew-t-dm", "skew-t-sgk"}
        progress : callable, optional
            Is given the share of the work done.

        Returns
        -------
        Posterior
        """
        if family not in self.posteriors:
            self.posteriors[family] = bayes_copula(
                *self.pair.ranks, family, rng=self.pair.settings.seed, progress=progress
            )
        return self.posteriors[family]

    @property
    def asymmetry_found(self) -> bool:
        """Whether the pair's tail test or its direction test finds an asymmetry. Needs no fit."""
        tests = self.tests
        direction = tests.rejects(tests.direction.pvalue) and not tests.direction_in_doubt
        return direction or tests.rejects(tests.tail_pvalue)

    @property
    def preferred(self) -> ModelRow:
        rows = self.rows()
        best = best_asymmetric(rows)
        if best and self.asymmetry_found and min(self._leads(best)) >= CLEAR_LEAD:
            return best
        return best_symmetric(rows)

    def _leads(self, row: ModelRow) -> tuple[float, float]:
        """In AIC: over the best symmetric model, and over the model's own symmetric twin."""
        u, v = (column.uniform for column in self.pair.ranks)
        mirrored = row.fit.copula.logpdf([u, 1 - u], [v, 1 - v])
        twin_loglik = float(np.sum(np.logaddexp(*mirrored) - np.log(2)))
        return best_symmetric(self.rows()).fit.aic - row.fit.aic, 2 * (row.fit.loglik - twin_loglik)

    def beside_benchmarks(self, model: str) -> list[ModelRow]:
        """The Gaussian and t copulas, and last the named model."""
        chosen = self.row(model)
        return [row for row in map(self.row, ("gaussian", "t")) if row is not chosen] + [chosen]

    def preferred_risk(self, settings: RiskSettings) -> RiskComparison:
        """As `risk`, but where the settings name no model, under the `preferred` one."""
        return self.risk(replace(settings, model=settings.model or self.preferred.key))

    def risk(self, settings: RiskSettings) -> RiskComparison:
        """The chosen model's risk figures against those of the Gaussian and t copulas.

        Parameters
        ----------
        settings : RiskSettings
            The weights, the levels and the model.

        Returns
        -------
        RiskComparison

        References
        ----------
        Kline and Santos (2012), Journal of Econometric Methods, for the gaps' score bootstrap.
        """
        if (kept := self._risks.get(settings)) is None:
            kept = self._compare(settings)
            self._risks = {**dict(list(self._risks.items())[-15:]), settings: kept}
        return kept

    @one_blas_thread()
    def _compare(self, settings: RiskSettings) -> RiskComparison:
        pair, rows = self.pair, self.rows()
        chosen = self.row(settings.model) if settings.model else best_asymmetric(rows) or rows[0]
        models = self.beside_benchmarks(chosen.key)
        margins = pair_margins(pair)
        source = partial(
            copula_scenarios, margins=margins, weights=settings.weights, level=settings.level
        )
        figures = partial(
            scenario_figures, margins=margins, crash=settings.crash, flipped=pair.flipped
        )
        scenarios = {row: source(row.fit.copula) for row in models}
        aic_lead, twin_lead = self._leads(chosen)
        forecast = pair.dated and pair.filtered
        risk = RiskComparison(
            settings=settings,
            models=[(row, figures(scenarios[row])) for row in models],
            observed_crashes=int(tail_counts(pair.tail_ranks, np.array([settings.crash]))[0][0]),
            aic_lead=aic_lead,
            twin_lead=twin_lead,
            twin=figures(scenarios[chosen].twin()) if chosen.asymmetric else None,
            as_of=pair.dates[-1].date() if forecast else None,
            worst_losses=(worst_loss(pair, 0), worst_loss(pair, 1)),
            asymmetry_found=self.asymmetry_found,
        )
        return self._with_gaps(risk, list(scenarios.values()), self._rivals(chosen, source))

    def _rivals(
        self, chosen: ModelRow, source: Callable[[Copula], CopulaScenarios]
    ) -> dict[str, tuple[float, float]]:
        """The ES, and the twin's, of each model that fits about as well as the chosen or the best.

        A gap is claimed only where it keeps its sign under all of them.
        """
        marks, rivals = np.array([chosen.fit.aic, self.rows()[0].fit.aic]), {}
        for row in self.rows():
            if row is not chosen and np.abs(marks - row.fit.aic).min() <= CLEAR_LEAD:
                own = source(row.fit.copula)
                rivals[row.key] = float(own.var_and_es()[1]), float(own.twin().var_and_es()[1])
        return rivals

    def _with_gaps(
        self,
        risk: RiskComparison,
        scenarios: list[CopulaScenarios],
        rivals: dict[str, tuple[float, float]],
    ) -> RiskComparison:
        fits = [row.fit for row, _ in risk.models]
        if (refits := self._refits) is None or refits.fits != fits:
            refits = self._refits = Refits(fits, self.pair.ranks)
        *others, (chosen, twin) = (refits.shortfalls(k, own) for k, own in enumerate(scenarios))
        gap = partial(shortfall_gap, reference=chosen, confidence=self.pair.settings.confidence)
        gaps = {
            row.key: gap(other - chosen, {key: other[0] - es for key, (es, _) in rivals.items()})
            for (row, _), (other, _) in zip(risk.models[:-1], others, strict=True)
        }
        if risk.twin is None:
            return replace(risk, gaps=gaps)

        added = {key: es - twin_es for key, (es, twin_es) in rivals.items()}
        effect = gap(chosen - twin, added, reference=twin)
        asymmetry = gap(twin - chosen, {key: -amount for key, amount in added.items()})
        clear, gaussian = effect.clear and risk.asymmetry_fits, others[0][0]
        return replace(
            risk,
            gaps=gaps,
            effect=replace(effect, clear=clear),
            asymmetry=replace(asymmetry, clear=clear),
            heavy_tails=gap(
                gaussian - twin, {k: gaussian[0] - es for k, (_, es) in rivals.items()}
            ),
        )
