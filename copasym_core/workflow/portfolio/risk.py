"""A portfolio's risk over its horizon, and where it comes from."""

import hashlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from copasym_core.aliases import renamed_fields
from copasym_core.arrays import Floats
from copasym_core.errors import CopasymError
from copasym_core.inference.results import Result
from copasym_core.kernels.blas import one_blas_thread
from copasym_core.margins.faults import Fault
from copasym_core.risk.attribution import shortfall_shares, stress_losses
from copasym_core.risk.effect import AsymmetryEffect, effect_of_paths, effect_of_rows
from copasym_core.risk.replay import WORST_PERIOD, WORST_STRETCH, Replay, crises, worst_stretch
from copasym_core.risk.scenarios import MODELS, Effort, Forecaster
from copasym_core.risk.shortfall import LEVEL, tail_problem, var_and_es
from copasym_core.risk.twin import RESAMPLES
from copasym_core.workflow.portfolio.compare import Comparison, compare_holdings
from copasym_core.workflow.portfolio.currency import Conversion, exchange_rate_part
from copasym_core.workflow.portfolio.faults import PriceCheck, check_prices
from copasym_core.workflow.portfolio.given import Given
from copasym_core.workflow.portfolio.options import PortfolioOptions
from copasym_core.workflow.portfolio.prepared import Portfolio
from copasym_core.workflow.settings import Settings
from copasym_data.holdings import Holdings
from copasym_data.names import find_name
from copasym_data.series import Dataset, Series

# A horizon needs this many separate stretches of its length in the history.
_LEAST_STRETCHES = 10


@renamed_fields(book="portfolio")
@dataclass(frozen=True, eq=False, repr=False)
class PortfolioRisk(Result):
    """A portfolio's risk, worked out as it is asked for. Losses are in the units of the amounts.

    Attributes
    ----------
    portfolio : Portfolio
        The filtered series. Other amounts of the same series can use it again.
    holdings : Holdings
        The amounts in the base currency, in the order of the portfolio's series.
    level : float
        Of VaR and expected shortfall.
    options : PortfolioOptions
        The model, horizon, currency and limit.
    """

    portfolio: Portfolio
    holdings: Holdings
    level: float = LEVEL
    options: PortfolioOptions = PortfolioOptions()  # noqa: RUF009 (it is frozen)
    _origin: tuple[Given, Conversion] | None = field(default=None, repr=False)
    _shown = ("level", "horizon", "effect")

    def __post_init__(self) -> None:
        if self.holdings.names != self.portfolio.names:
            raise CopasymError("The holdings must name the portfolio's series, in the same order.")
        rows = self.portfolio.dynamics.n_rows
        if problem := tail_problem(rows, self.level):
            raise self.portfolio.overlap.too_short(problem)
        if rows < _LEAST_STRETCHES * self.horizon:
            raise self.portfolio.overlap.too_short(
                f"There are too few rows for a horizon of {self.horizon}: it needs "
                f"{_LEAST_STRETCHES * self.horizon:,} returns, and there are {rows:,}.",
                f"Use a horizon of at most {rows // _LEAST_STRETCHES}, or more history.",
            )

    @property
    def horizon(self) -> int:
        return self.options.horizon

    @property
    def adaptive(self) -> bool:
        """Whether the second filter runs. With no filter chosen, none does."""
        return self.options.adaptive and self.portfolio.filtered

    @cached_property
    def given(self) -> Given:
        if not self._origin:
            return Given(Dataset(self.portfolio.series), self.holdings)
        given, conversion = self._origin
        # `replace` may have changed the amounts since.
        same = conversion.holdings == self.holdings
        return given if same else replace(given, holdings=self.holdings)

    @cached_property
    def conversion(self) -> Conversion:
        if not self._origin:
            return self.given.converted(self.options, None)
        return replace(self._origin[1], holdings=self.holdings)

    @property
    def loaded(self) -> tuple[Series, ...]:
        """The held series, before any repair or conversion."""
        return self.given.series

    @property
    def faults(self) -> tuple[Fault, ...]:
        """Every suspect price of the held series, repaired or not."""
        return self.given.faults

    @cached_property
    def key(self) -> str:
        """Equal where the data and every choice that a forecast depends on are."""
        return self.key_at(self.level)

    def key_at(self, level: float) -> str:
        settings, options = self.portfolio.settings, self.options
        series = [(s.fingerprint, str(settings.filter_for(s))) for s in self.portfolio.series]
        # Rounded, since a share goes to a table and back as a percentage.
        amounts = [f"{amount:.12g}" for amount in (*self.holdings.amounts, level)]
        choices = settings.start, settings.end, settings.frequency, settings.seed
        text = repr((series, amounts, self.holdings.unit, choices))
        # Studies hold keys from when there was no such choice, and those must still match.
        model = options.risk_model, options.horizon, options.leader_rule
        text += "" if model == ("plain", 1, "none") else repr(model)
        return hashlib.sha256(text.encode()).hexdigest()

    @property
    def amounts(self) -> Floats:
        return np.array(self.holdings.amounts)

    def forecaster(self, horizon: int | None = None) -> Forecaster:
        portfolio, effort = self.portfolio, Effort.full(len(self.portfolio.series))
        model = horizon or self.horizon, self.adaptive, portfolio.settings.seed, effort
        return Forecaster(portfolio.dynamics, self.amounts, *model)

    @cached_property
    @one_blas_thread()
    def _observed(self) -> tuple[float, float]:
        (observed,) = self.forecaster().scenarios(models=("observed",))
        var, es = var_and_es(observed.losses(self.amounts), self.level)
        return float(var), float(es)

    @property
    def shortfall(self) -> float:
        """The headline expected shortfall, without the work of the effect's interval."""
        return self._observed[1]

    @cached_property
    def headline(self) -> tuple[float, float, AsymmetryEffect | None]:
        """VaR, ES, and the effect. A single series has none, and nor do amounts that cancel."""
        with suppress(CopasymError):
            if len(self.portfolio.series) > 1:
                return self.effect.var, self.effect.es, self.effect
        return *self._observed, None

    @cached_property
    @one_blas_thread()
    def _against_twin(self) -> tuple[AsymmetryEffect, pd.DataFrame, dict[str, Floats]]:
        """Worked out together, so that the large scenarios need not be kept."""
        source, settings, amounts = self.forecaster(), self.portfolio.settings, self.amounts
        observed, twin = source.scenarios(models=MODELS[:2])
        levels = self.level, settings.confidence
        if self.horizon > 1:
            effect = effect_of_paths(observed, twin, source, *levels)
        else:
            effect = effect_of_rows(observed, twin, amounts, *levels, RESAMPLES, settings.seed)
        shares = shortfall_shares(observed, twin, amounts, self.level).set_axis(self.holdings.names)
        losses = {"observed": observed.losses(amounts), "symmetric": twin.losses(amounts)}
        return effect, shares, losses

    @cached_property
    def effect(self) -> AsymmetryEffect:
        return self._against_twin[0]

    @property
    def shares(self) -> pd.DataFrame:
        """Each holding's part of `es`, `es_symmetric` and `effect`."""
        return self._against_twin[1]

    @cached_property
    @one_blas_thread()
    def losses(self) -> dict[str, Floats]:
        """Equally likely losses over the horizon, by model."""
        drawn = self.forecaster().scenarios(models=MODELS[2:])
        return self._against_twin[2] | {m: next(drawn).losses(self.amounts) for m in MODELS[2:]}

    @cached_property
    def figures(self) -> pd.DataFrame:
        """`var` and `es` under each model."""
        rows = [var_and_es(self.losses[name], self.level) for name in MODELS]
        return pd.DataFrame(rows, MODELS, ["var", "es"], dtype=float)

    @property
    def limit(self) -> float | None:
        return self.options.limit_for(self.holdings)

    @cached_property
    def replay(self) -> list[Replay]:
        """The named crises that the data covers, then the holdings' own worst stretches."""
        levels, frequency = self.portfolio.levels, self.portfolio.settings.frequency
        found = crises(levels, self.amounts)
        found.append(worst_stretch(WORST_PERIOD, levels, self.amounts, 1))
        if frequency != "daily":
            levels = levels[~levels.index.to_period(frequency[0].upper()).duplicated(keep="last")]
        if self.horizon > 1 or frequency != "daily":
            found.append(worst_stretch(WORST_STRETCH, levels, self.amounts, self.horizon))
        return found

    @cached_property
    def comparison(self) -> Comparison | None:
        """With the second holdings, where any were given."""
        return compare_holdings(self, self.given.compare) if self.given.compare else None

    @cached_property
    def price_check(self) -> PriceCheck:
        """Each suspect price, with what it does to the headline."""
        return check_prices(self)

    @cached_property
    def exchange_rate_part(self) -> float | None:
        """Of expected shortfall, or None where no series is converted."""
        return exchange_rate_part(self)

    def worst_days(self, count: int = 10) -> pd.DataFrame:
        """By date: one period's `loss` as of today, its `mirror` image's, and the `actual` one."""
        (twin,) = self.forecaster(horizon=1).scenarios(models=("symmetric",))
        observed, mirrored = np.split(twin.losses(self.amounts), 2)
        days = pd.DataFrame({"loss": observed, "mirror": mirrored}, self.portfolio.dates)
        days = days.nlargest(count, "loss")
        days["largest"] = (-self.portfolio.scenarios.loc[days.index] * self.amounts).idxmax(axis=1)
        days["actual"] = -np.expm1(self.portfolio.history.loc[days.index]) @ self.amounts
        return days

    def stress(self, name: str) -> pd.DataFrame:
        """One period's mean loss with that holding in its worst or best 5%, and the twin's."""
        names = self.holdings.names
        (observed,) = self.forecaster(horizon=1).scenarios(models=("observed",))
        column = names.index(find_name(name, names))
        return stress_losses(observed, self.amounts, column, self.portfolio.settings.seed)

    def with_options(self, **changes: Any) -> "PortfolioRisk":
        """Under other `PortfolioOptions`. Series that stay the same are not filtered again."""
        return self._again(self.given, replace(self.options, **changes))

    def with_holdings(self, holdings: Holdings) -> "PortfolioRisk":
        """Other holdings from the same data, under the same model."""
        data = self.given.data
        return self._again(
            Given(data, holdings.matched(data, least=1), self.given.rates), self.options
        )

    def with_series(self, series: Sequence[Series]) -> "PortfolioRisk":
        """The same amounts in these series, which are taken as they are."""
        return replace(self, portfolio=self._prepare(series, self.options.leader_rule))

    def _again(self, given: Given, options: PortfolioOptions) -> "PortfolioRisk":
        return assess(given, self.portfolio.settings, self.level, options, self._prepare)

    def _prepare(self, series: Sequence[Series], leader: str) -> Portfolio:
        return self.portfolio.with_series(series, leader)


def assess(
    given: Given,
    settings: Settings,
    level: float,
    options: PortfolioOptions,
    prepare: Callable[[Sequence[Series], str], Portfolio],
) -> PortfolioRisk:
    """Repair, convert and filter. `prepare` filters the series under a rule for the leader."""
    conversion = given.converted(options, settings.end)
    portfolio = prepare(conversion.series, options.leader_rule)
    return PortfolioRisk(portfolio, conversion.holdings, level, options, (given, conversion))


# As released.
BookRisk = PortfolioRisk
# For a pickle from before there were options. A new instance always has its own.
PortfolioRisk.options = PortfolioOptions("plain")
