"""The prepared pair: two series on one calendar, filtered and ranked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from copasym_core.arrays import Bools, Floats
from copasym_core.errors import CopasymError
from copasym_core.inference.results import Result
from copasym_core.margins.calendars import align, common_dates, moves_on
from copasym_core.margins.filters import FilterSpec, Margin, filter_margin
from copasym_core.ranks.concordance import correlation_sign, kendall_tau, spearman_rho
from copasym_core.ranks.ranking import MIN_ROWS, Ranks, rank, rank_pair
from copasym_core.workflow.settings import Flip, Settings
from copasym_data.series import Dataset, Series, as_dataset

# `filter_margin`, or a cached version of it.
Filter = Callable[[str, pd.Series, FilterSpec], Margin]

# A lag is offered where it raises |τ| by this much, and by three standard errors.
_LAG_GAIN = 0.05
# Beyond this, in rank correlation of the raw moves, two series are one under two names.
_SAME_SERIES = 0.99999
_COARSE = 0.15
_SHARED_VOLATILITY = 0.3


@dataclass(frozen=True)
class LagHint:
    """Lagging `name` by `lag` rows gives Kendall's `tau`. A lag of 0 means no lag at all."""

    name: str
    lag: int
    tau: float


@dataclass(frozen=True, eq=False, repr=False)
class Pair(Result):
    """Two series, ready for the tests.

    Attributes
    ----------
    series, margins, settings
        The two series as loaded, their filters, and the choices that led here.
    dates, x, y, ranks
        The matched rows: their dates, each series' residuals, and the ranks of those.
    kendall_tau : float
        The strength of the dependence, as quoted.
    """

    series: tuple[Series, Series]
    margins: tuple[Margin, Margin]
    settings: Settings
    dates: pd.Index
    x: Floats
    y: Floats
    ranks: tuple[Ranks, Ranks]
    kendall_tau: float

    _shown = ("names", "n", "dates", "kendall_tau", "flipped")

    @property
    def names(self) -> tuple[str, str]:
        return self.series[0].name, self.series[1].name

    @property
    def n(self) -> int:
        return len(self.x)

    @property
    def dated(self) -> bool:
        return self.series[0].dated

    @property
    def filtered(self) -> bool:
        """Whether either series' ranks allow for its volatility."""
        return any(margin.volatility is not None for margin in self.margins)

    @property
    def labels(self) -> pd.Index:
        """Dates, or row numbers from 1."""
        return self.dates if self.dated else self.dates + 1

    @cached_property
    def moves(self) -> tuple[Floats, Floats]:
        """What each series really did on the matched rows: simple returns, changes or values."""
        lags = [self.settings.lag_of(name) for name in self.names]
        dates, columns = align([margin.moves for margin in self.margins], lags, _spans(self.series))
        rows = dates.get_indexer(self.dates)
        first, second = (
            np.expm1(column[rows]) if series.moves_in_logs else column[rows]
            for series, column in zip(self.series, columns, strict=True)
        )
        return first, second

    @cached_property
    def spearman_rho(self) -> float:
        return spearman_rho(*self.ranks)

    @property
    def too_coarse(self) -> bool:
        """With so many rows on one value, only the three headline tests keep their level."""
        return any(r.has_ties and np.diff(r.edges).max() > _COARSE * self.n for r in self.ranks)

    @property
    def correlation_sign(self) -> int:
        """1 if the two clearly move together, −1 if clearly against each other, and else 0."""
        return correlation_sign(self.kendall_tau, self.n)

    @cached_property
    def changes_sign(self) -> bool:
        """Whether τ is clearly above zero in half of the rows, and clearly below in the rest."""
        halves = zip(np.array_split(self.x, 2), np.array_split(self.y, 2), strict=True)
        signs = {
            correlation_sign(kendall_tau(x, y), len(x))
            for x, y in halves
            if len(x) >= MIN_ROWS and np.ptp(x) and np.ptp(y)
        }
        return signs == {-1, 1}

    @property
    def flipped(self) -> bool:
        """Whether both verdicts are of (x, −y). That swaps the questions, so τ must be clear."""
        flip = self.settings.flip
        return self.correlation_sign < 0 if flip == "auto" else flip == "yes"

    def with_flip(self, flip: Flip) -> "Pair":
        return replace(self, settings=replace(self.settings, flip=flip))

    @property
    def tail_ranks(self) -> tuple[Ranks, Ranks]:
        return self.oriented(self.ranks)

    def oriented(self, ranks: tuple[Ranks, Ranks]) -> tuple[Ranks, Ranks]:
        """Ranks of any of the rows, reversed as the whole sample is, so α keeps its meaning."""
        return (ranks[0], -ranks[1]) if self.flipped else ranks

    @property
    def tail_values(self) -> tuple[Floats, Floats]:
        return self.x, -self.y if self.flipped else self.y

    @property
    def shares_volatility(self) -> bool:
        """Whether the two have their calm and stormy spells together, as far as can be seen."""
        first, second = (margin.volatility for margin in self.margins)
        if first is None or second is None:
            return all(m.volatility is not None or m.diagnostics.harmful for m in self.margins)
        return bool(np.log(first).corr(np.log(second)) > _SHARED_VOLATILITY)

    def part(self, rows: slice | Bools) -> "Pair":
        """Some of the rows, ranked again. They keep the whole sample's filter and orientation."""
        x, y = self.x[rows], self.y[rows]
        ranks = rank_pair(x, y)
        settings = replace(self.settings, flip="yes" if self.flipped else "no")
        dates, tau = self.dates[rows], kendall_tau(*ranks)
        return Pair(self.series, self.margins, settings, dates, x, y, ranks, tau)

    @cached_property
    def lag_hint(self) -> LagHint | None:
        """A lag of one row, or none, under which the dependence is clearly stronger."""
        if not self.dated:
            return None
        current = [self.settings.lag_of(name) for name in self.names]
        columns = [margin.residuals for margin in self.margins]
        hints = []
        for lags in ((0, 0), (1, 0), (0, 1)):
            if lags[0] - lags[1] != current[0] - current[1]:
                _, (x, y) = align(columns, lags, _spans(self.series))
                if len(x) >= MIN_ROWS and np.ptp(x) and np.ptp(y):
                    hints.append(LagHint(self.names[lags[1]], max(lags), kendall_tau(x, y)))
        needed = abs(self.kendall_tau) + max(_LAG_GAIN, 3 * np.sqrt(8 / (9 * self.n)))
        clear = [hint for hint in hints if abs(hint.tau) > needed]
        return max(clear, key=lambda hint: abs(hint.tau), default=None)


def prepare_pair(
    data: Dataset | pd.DataFrame, settings: Settings | None = None, *, fit: Filter = filter_margin
) -> Pair:
    """Put two series on one calendar, take their moves, filter them and rank the residuals.

    Parameters
    ----------
    data : Dataset or DataFrame
        A frame's kinds (prices, returns...) are guessed; `Dataset.from_frame` can state them.
    settings : Settings, optional
        The pair, dates, lags and filter. By default, the data's `default_pair`.
    fit : callable
        Fits one filter. Pass a cached version to share fits between calls.

    Returns
    -------
    Pair
        The matched residuals and their ranks, for `Analysis` and `Modelling`.

    Examples
    --------
    >>> import copasym_core as cs
    >>> pair = cs.prepare_pair(cs.load_sample(), cs.Settings(start="2015"))
    >>> pair.flipped, cs.Analysis(pair).tail_side
    (True, 'crashes')
    """
    data, settings = as_dataset(data), settings or Settings()
    if not isinstance(settings, Settings):
        raise CopasymError(f"{settings!r:.60} is no Settings. Pass Settings(pair=(first, second)).")
    default = data.default_pair
    check_names(data, settings)
    first, second = (data[name] for name in settings.pair or default)
    if first is second:
        raise CopasymError(f"“{first.name}” is the same series twice. Choose two different series.")
    margins = _filter_together((first, second), settings, fit)
    return join_margins((first, second), (margins[0], margins[1]), settings)


def prepare_group(
    data: Dataset, names: Sequence[str], settings: Settings, *, fit: Filter = filter_margin
) -> list[Floats]:
    """The residuals of several series on the rows that they all share."""
    if len(set(names)) < len(names):
        raise CopasymError("The group has the same series twice. Name each one once.")
    group = [data[name] for name in names]
    columns = [margin.residuals for margin in _filter_together(group, settings, fit)]
    return align(columns, [settings.lag_of(name) for name in names], _spans(group))[1]


def check_names(data: Dataset, settings: Settings) -> None:
    """A misspelt name in a lag or an AR order must not pass as having no effect."""
    for name, _ in settings.lags + settings.ar_orders:
        data[name]


def join_margins(
    series: tuple[Series, Series],
    margins: tuple[Margin, Margin],
    settings: Settings,
    tau: Callable[[Ranks, Ranks], float] = kendall_tau,
) -> Pair:
    names = [one.name for one in series]
    lags = [settings.lag_of(name) for name in names]
    if lags[0] == lags[1] and margins[0].rows_key == margins[1].rows_key:
        (dates, x), (_, y) = margins[0].known, margins[1].known
    else:
        dates, (x, y) = align([margin.residuals for margin in margins], lags, _spans(series))
    both = f"“{names[0]}” and “{names[1]}”"
    if len(dates) < MIN_ROWS:
        raise CopasymError(
            f"{both} have too few rows: {len(dates)} matching returns, where {MIN_ROWS} are "
            "needed. "
            "Use a longer period, daily returns or the shared calendar."
        )
    # Where no row was lost, a series has the same ranks in all its pairs.
    first, second = (
        margin.ranks if len(margin.ranks) == len(values) else rank(values, f"“{margin.name}”")
        for margin, values in zip(margins, (x, y), strict=True)
    )
    ranks = first, second
    kendall = tau(*ranks)
    # Filters are not exact, so twins are confirmed on the raw moves. τ only saves work.
    if abs(kendall) > 0.8 and abs(spearman_rho(*ranks)) > 0.99:
        _, raw = align([margin.moves for margin in margins], lags, _spans(series))
        if abs(spearman_rho(*raw)) > _SAME_SERIES:
            raise CopasymError(
                f"{both} move in lockstep: they are the same series twice, or one is the other "
                "rescaled or inverted. Choose two different series."
            )
    return Pair(series, margins, settings, dates, x, y, ranks, kendall)


def _filter_together(group: Sequence[Series], settings: Settings, fit: Filter) -> list[Margin]:
    dates = common_dates(group, settings.schedule)
    return [
        fit(s.name, moves_on(s, dates, settings.schedule), settings.filter_for(s)) for s in group
    ]


def _spans(group: Sequence[Series]) -> list[bool]:
    return [series.dated and series.kind != "values" for series in group]
