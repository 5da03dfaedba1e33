"""A portfolio: its series on one calendar and filtered, and its risk for the next period."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from copasym_core.aliases import renamed_fields
from copasym_core.arrays import Floats, Ints, Progress
from copasym_core.errors import CopasymError
from copasym_core.inference.results import Result
from copasym_core.kernels.blas import one_blas_thread
from copasym_core.margins.calendars import Schedule, in_period, moves_on
from copasym_core.margins.filters import MIN_FILTER_ROWS, Margin, filter_margin
from copasym_core.margins.returns import moves
from copasym_core.risk.attribution import shortfall_shares, stress_losses
from copasym_core.risk.effect import AsymmetryEffect, asymmetry_effect
from copasym_core.risk.elliptical import elliptical_rows
from copasym_core.risk.shortfall import LEVEL, rows_needed, tail_problem, var_and_es
from copasym_core.risk.twin import mirror_images
from copasym_core.workflow.settings import Settings
from copasym_data.holdings import Holdings, holding_error
from copasym_data.holdings.history import Overlap, check_holdable, overlap
from copasym_data.names import find_name
from copasym_data.series import Dataset, Series, as_dataset

MODELS = ("observed", "symmetric", "gaussian", "t")
# Draws times series, and the fewest and most draws, for the Gaussian and t copulas.
_DRAWN_VALUES, _DRAWS = 2_000_000, (20_000, 200_000)
_ECHO = 0.15


@dataclass(frozen=True, eq=False)
class Portfolio:
    """All that does not depend on the amounts held. The margins are of log returns."""

    series: tuple[Series, ...]
    margins: tuple[Margin, ...]
    settings: Settings
    overlap: Overlap

    @cached_property
    def scenarios(self) -> pd.DataFrame:
        """Each date's residuals, as simple returns at the next period's mean and volatility."""
        logs = {m.name: m.next_mean + m.next_volatility * m.residuals for m in self.margins}
        return np.expm1(pd.DataFrame(logs).dropna())

    @cached_property
    def history(self) -> pd.DataFrame:
        """The log returns as they happened."""
        return pd.DataFrame({margin.name: margin.moves for margin in self.margins}).dropna()

    @cached_property
    def echo(self) -> tuple[str, str] | None:
        """A series and one that clearly follows it a row later, as an earlier close makes it."""
        ranks, series = self.scenarios.rank().to_numpy(), len(self.series)
        lagged = np.abs(np.corrcoef(ranks[:-1].T, ranks[1:].T)[:series, series:])
        np.fill_diagonal(lagged, 0)
        leader, follower = divmod(int(lagged.argmax()), series)
        # The largest of so many correlations reaches 2 √(log series) standard errors by chance.
        chance = (2 + 2 * np.sqrt(np.log(series))) / np.sqrt(len(ranks))
        clear = lagged[leader, follower] > max(_ECHO, chance)
        return (self.series[leader].name, self.series[follower].name) if clear else None

    @cached_property
    def elliptical(self) -> tuple[dict[str, Ints], float]:
        n_draws = int(np.clip(_DRAWN_VALUES // len(self.series), *_DRAWS))
        return elliptical_rows(self.scenarios.to_numpy(), n_draws, self.settings.seed)


@renamed_fields(book="portfolio")
@dataclass(frozen=True, eq=False, repr=False)
class PortfolioRisk(Result):
    """A portfolio's risk, worked out as it is asked for. Losses are in the units of the amounts.

    Attributes
    ----------
    portfolio : Portfolio
        The filtered series. Other amounts of the same series can use it again.
    holdings : Holdings
        The amounts, in the order of the portfolio's series.
    level : float
        Of VaR and expected shortfall.
    """

    portfolio: Portfolio
    holdings: Holdings
    level: float = LEVEL
    _shown = ("level", "effect")

    def __post_init__(self) -> None:
        if self.holdings.names != list(self.portfolio.scenarios):
            raise CopasymError("The holdings must name the portfolio's series, in the same order.")
        if problem := tail_problem(len(self.portfolio.scenarios), self.level):
            raise self.portfolio.overlap.too_short(problem)

    @property
    def _arrays(self) -> tuple[Floats, Floats]:
        return self.portfolio.scenarios.to_numpy(), np.array(self.holdings.amounts)

    @cached_property
    def key(self) -> str:
        """Equal where the data and every choice that a forecast depends on are."""
        settings = self.portfolio.settings
        series = [(s.fingerprint, str(settings.filter_for(s))) for s in self.portfolio.series]
        # Rounded, since a share goes to a table and back as a percentage.
        amounts = [f"{amount:.12g}" for amount in (*self.holdings.amounts, self.level)]
        choices = settings.start, settings.end, settings.frequency, settings.seed
        text = repr((series, amounts, self.holdings.unit, choices))
        return hashlib.sha256(text.encode()).hexdigest()

    @cached_property
    def effect(self) -> AsymmetryEffect:
        confidence, seed = self.portfolio.settings.confidence, self.portfolio.settings.seed
        return asymmetry_effect(*self._arrays, self.level, confidence=confidence, rng=seed)

    @cached_property
    def losses(self) -> dict[str, Floats]:
        """Equally likely losses by model. The twin's are the observed, then their mirror images."""
        returns, weights = self._arrays
        observed, mirrored = -returns @ weights, -mirror_images(returns) @ weights
        losses = {"observed": observed, "symmetric": np.concatenate((observed, mirrored))}
        for name, rows in self.portfolio.elliptical[0].items():
            losses[name] = -weights @ np.take_along_axis(returns.T, rows, axis=1)
        return losses

    @cached_property
    def figures(self) -> pd.DataFrame:
        """`var` and `es` under each model."""
        rows = [var_and_es(self.losses[name], self.level) for name in MODELS]
        return pd.DataFrame(rows, MODELS, ["var", "es"], dtype=float)

    @cached_property
    def shares(self) -> pd.DataFrame:
        """Each holding's part of `es`, `es_symmetric` and `effect`."""
        return shortfall_shares(*self._arrays, self.level).set_axis(self.holdings.names)

    def worst_days(self, count: int = 10) -> pd.DataFrame:
        """By date: the `loss` at today's volatility, its `mirror` image's, and the `actual` one."""
        observed, mirrored = np.split(self.losses["symmetric"], 2)
        parts = -self.portfolio.scenarios * self.holdings.amounts
        days = pd.DataFrame({"loss": observed, "mirror": mirrored, "largest": parts.idxmax(axis=1)})
        days["actual"] = -np.expm1(self.portfolio.history) @ self.holdings.amounts
        return days.nlargest(count, "loss")

    def stress(self, name: str) -> pd.DataFrame:
        """The mean loss with that holding in its worst or best 5%, observed and in the twin."""
        names = self.holdings.names
        column = names.index(find_name(name, names))
        return stress_losses(*self._arrays, column, self.portfolio.settings.seed)


def portfolio_risk(
    data: Dataset | pd.DataFrame,
    holdings: Holdings | Mapping[str, float],
    settings: Settings | None = None,
    *,
    level: float = LEVEL,
    progress: Progress | None = None,
) -> PortfolioRisk:
    """Filter a portfolio's series, for its `effect`, `figures`, `shares` and `stress`.

    Parameters
    ----------
    data : Dataset or DataFrame
        Prices or simple returns.
    holdings : Holdings or mapping
        The amount in each series, negative for a short.
    settings : Settings, optional
        The dates, frequency, filter, confidence and seed. A portfolio has no lags and one calendar.
    level : float
        Of VaR and expected shortfall.
    progress : callable, optional
        Receives the share of the work done.

    Examples
    --------
    >>> from copasym_core import portfolio_risk, load_sample
    >>> portfolio_risk(load_sample(), {"S&P 500": 900, "VIX": 100}).effect.upper < 0
    True
    """
    data = as_dataset(data)
    held = Holdings.of(holdings).matched(data)
    series = [data[name] for name in held.names]
    return PortfolioRisk(prepare_portfolio(series, settings or Settings(), progress), held, level)


@one_blas_thread()
def prepare_portfolio(
    series: Sequence[Series], settings: Settings, progress: Progress | None = None
) -> Portfolio:
    check_holdable(series)
    schedule = replace(settings.schedule, calendar="shared")
    shared = overlap({one.name: in_period(one, schedule).index for one in series})
    if len(shared.dates) <= MIN_FILTER_ROWS:
        problem = f"The history is too short: the holdings share {len(shared.dates)} rows."
        raise shared.too_short(problem, f"Load or choose more than {rows_needed(LEVEL)}.")
    margins, problems = [], {}
    for done, one in enumerate(series):
        if progress:
            progress(done / len(series))
        try:
            returns = _log_returns(one, shared.dates, schedule).dropna().rename(one.name)
            margins.append(filter_margin(one.name, returns, settings.filter_for(one)))
        except CopasymError as problem:
            problems[one.name] = str(problem)
    if problems:
        raise holding_error(problems)
    return Portfolio(tuple(series), tuple(margins), settings, shared)


def _log_returns(series: Series, dates: pd.Index, schedule: Schedule) -> pd.Series:
    if series.kind == "prices":
        return moves_on(series, dates, schedule)
    own = np.log1p(moves(series, series.values.loc[dates[0] : dates[-1]], "daily"))
    # A return on a day that another series lacks belongs to the next interval that all share.
    shared = np.expm1(own.groupby(dates[dates.searchsorted(own.index)]).sum())
    return np.log1p(moves(replace(series, kind="returns"), shared, schedule.frequency))


# As released.
Book, BookRisk, book_risk, prepare_book = (
    Portfolio,
    PortfolioRisk,
    portfolio_risk,
    prepare_portfolio,
)
