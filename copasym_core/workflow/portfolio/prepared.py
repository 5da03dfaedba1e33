"""A portfolio's series on one calendar and filtered: all that does not depend on the amounts."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from copasym_core.arrays import Ints, Progress
from copasym_core.errors import CopasymError
from copasym_core.kernels.blas import one_blas_thread
from copasym_core.margins.calendars import Schedule, in_period, moves_on
from copasym_core.margins.filters import MIN_FILTER_ROWS, Margin, filter_margin
from copasym_core.margins.leader import find_leader
from copasym_core.margins.returns import moves
from copasym_core.risk.dynamics import Dynamics
from copasym_core.risk.scenarios import Effort
from copasym_core.risk.shortfall import LEVEL, rows_needed
from copasym_core.workflow.portfolio.options import AUTO, NO_LEADER
from copasym_core.workflow.settings import Settings
from copasym_data.holdings import holding_error
from copasym_data.holdings.history import Overlap, check_holdable, overlap
from copasym_data.kinds import to_log_returns
from copasym_data.series import Series

# About 60 MB of like portfolios stay with each one.
_MOST_VARIANT_RETURNS = 1_500_000


@dataclass(frozen=True, eq=False)
class Portfolio:
    """The margins are of log returns. The leader's last one is in the others' means."""

    series: tuple[Series, ...]
    margins: tuple[Margin, ...]
    settings: Settings
    overlap: Overlap
    leader: str = ""

    @property
    def names(self) -> list[str]:
        return [one.name for one in self.series]

    @property
    def filtered(self) -> bool:
        return any(margin.spec.volatility != "none" for margin in self.margins)

    def with_series(self, series: Sequence[Series], leader: str) -> "Portfolio":
        """A like portfolio. The price check asks for the same ones at every change of amounts."""
        key = leader, *((one.fingerprint, one.kind_doubt, one.currency) for one in series)
        if found := self._variants.get(key):
            return found
        found = prepare_portfolio(series, self.settings, leader=leader, known=self)
        if (len(self._variants) + 1) * found.history.size <= _MOST_VARIANT_RETURNS:
            self._variants[key] = found
        return found

    @cached_property
    def _variants(self) -> dict[Hashable, "Portfolio"]:
        return {}

    @cached_property
    def dynamics(self) -> Dynamics:
        leader = self.names.index(self.leader) if self.leader else None
        return Dynamics(self.margins, len(self.margins[0].moves), leader)

    @property
    def dates(self) -> pd.Index:
        """Of the rows that have a residual."""
        return self.margins[0].moves.index[-self.dynamics.n_rows :]

    @cached_property
    def scenarios(self) -> pd.DataFrame:
        """Each date's residuals, as simple returns at the next period's mean and volatility."""
        logs = self.dynamics.means + self.dynamics.volatilities * self.dynamics.residuals
        return pd.DataFrame(np.expm1(logs.T), self.dates, self.names)

    @cached_property
    def history(self) -> pd.DataFrame:
        """The log returns as they happened."""
        return pd.DataFrame({margin.name: margin.moves for margin in self.margins})

    @cached_property
    def levels(self) -> pd.DataFrame:
        """Log prices on every shared date, whatever the frequency, from 0 on the first."""
        dates, logs = self.overlap.dates, self.history
        if self.settings.frequency != "daily":
            daily = replace(self.settings.schedule, calendar="shared", frequency="daily")
            logs = pd.DataFrame({s.name: _log_returns(s, dates, daily) for s in self.series})
        return logs.reindex(dates[1:]).reindex(dates).fillna(0).cumsum()

    @cached_property
    def echo(self) -> tuple[str, str] | None:
        """A series and one that clearly follows it a row later, as an earlier close makes it."""
        found = find_leader(self.history.to_numpy())
        return found and (self.names[found[0]], self.names[found[1]])

    @property
    def elliptical(self) -> tuple[dict[str, Ints], float]:
        return self.dynamics.elliptical(Effort.full(len(self.series)).n_draws, self.settings.seed)


@one_blas_thread()
def prepare_portfolio(
    series: Sequence[Series],
    settings: Settings,
    progress: Progress | None = None,
    *,
    leader: str = NO_LEADER,
    known: Portfolio | None = None,
) -> Portfolio:
    """`known` is a like portfolio, whose filters are used again where their input is the same."""
    check_holdable(series)
    schedule = replace(settings.schedule, calendar="shared")
    shared = overlap({one.name: in_period(one, schedule).index for one in series})
    if len(shared.dates) <= MIN_FILTER_ROWS:
        problem = f"The history is too short: the holdings share {len(shared.dates)} rows."
        raise shared.too_short(problem, f"Load or choose more than {rows_needed(LEVEL)}.")
    returns, problems = {}, {}
    for one in series:
        try:
            returns[one.name] = _log_returns(one, shared.dates, schedule)
        except CopasymError as problem:
            problems[one.name] = str(problem)
    history = pd.DataFrame(returns).dropna()
    filtered = any(settings.filter_for(one).volatility != "none" for one in series)
    leader = choose_leader(history, leader) if filtered and not problems else ""
    margins, earlier = [], _reusable(known, settings, history, leader)
    for done, one in enumerate(one for one in series if one.name in history):
        if progress:
            progress(done / len(series))
        lead = history[leader] if leader and leader != one.name else None
        try:
            margins.append(
                earlier.get(one.name)
                or filter_margin(one.name, history[one.name], settings.filter_for(one), leader=lead)
            )
        except CopasymError as problem:
            problems[one.name] = str(problem)
    if problems:
        raise holding_error(problems)
    return Portfolio(tuple(series), tuple(margins), settings, shared, leader)


def choose_leader(history: pd.DataFrame, rule: str) -> str:
    """The leader's name, or "". A rule that names a series which is not held finds none."""
    if rule != AUTO:
        return rule if rule != NO_LEADER and rule in history else ""
    found = find_leader(history.to_numpy())
    return history.columns[found[0]] if found else ""


def _reusable(
    known: Portfolio | None, settings: Settings, history: pd.DataFrame, leader: str
) -> dict[str, Margin]:
    if known is None or (known.settings, known.leader) != (settings, leader):
        return {}
    same = {m.name: m for m in known.margins if m.moves.equals(history.get(m.name))}
    return same if not leader or leader in same else {}


def _log_returns(series: Series, dates: pd.Index, schedule: Schedule) -> pd.Series:
    if series.kind == "prices":
        return moves_on(series, dates, schedule)
    own = to_log_returns(series.values.loc[dates[0] : dates[-1]], series.kind)
    # A return on a day that another series lacks belongs to the next interval that all share.
    shared = np.expm1(own.groupby(dates[dates.searchsorted(own.index)]).sum())
    return np.log1p(moves(replace(series, kind="returns"), shared, schedule.frequency))


# As released.
Book, prepare_book = Portfolio, prepare_portfolio
