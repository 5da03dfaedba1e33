"""The tail asymmetry of a portfolio's pairs, and the pair that matters most to its effect."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from weakref import WeakKeyDictionary

import pandas as pd

from copasym_core.arrays import Progress
from copasym_core.errors import CopasymError
from copasym_core.kernels.blas import one_blas_thread
from copasym_core.risk.scenarios import Scenarios
from copasym_core.risk.shortfall import var_and_es
from copasym_core.workflow.pair import Pair, join_margins
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.portfolio.prepared import Portfolio
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_core.workflow.screening.checkpoint import Row
from copasym_core.workflow.screening.results import ScreenResult, collect
from copasym_core.workflow.screening.tasks import ScreenOptions, headline_tests
from copasym_data.kinds import LOG_KINDS

Names = tuple[str, str]

# 435 pairs, which take a few seconds and still fit a matrix that can be read on paper.
MOST_HOLDINGS = 30

# A pair's tests do not depend on the amounts, so they last as long as the filtered series do.
_TESTED: WeakKeyDictionary[Portfolio, dict[Names, Row]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class HeldPairs:
    """The pairs among a portfolio's holdings, on its own series: repaired, converted and filtered.

    Attributes
    ----------
    risk : PortfolioRisk
        Whose pairs they are.
    names : list of str
        The holdings that are paired: all, or the largest contributors to expected shortfall.
    screen : ScreenResult
        Each pair's two headline tests, with false discoveries controlled among these pairs.
    """

    risk: PortfolioRisk
    names: list[str]
    screen: ScreenResult

    @property
    def complete(self) -> bool:
        """Whether every holding is paired."""
        return len(self.names) == len(self.risk.holdings.names)

    @property
    def discoveries(self) -> pd.DataFrame:
        """The screen's rows whose tails differ, after allowing for the number of pairs."""
        table = self.screen.table
        return table[table["tails_q"] <= self.screen.level]

    @cached_property
    def costs(self) -> dict[Names, float]:
        """What asymmetry adds to one period's expected shortfall of each two positions alone."""
        return _costs(self.risk, _pairs_of(self.screen.table))

    @cached_property
    def featured(self) -> Names | None:
        """The pair whose asymmetry moves the most money, in the direction of the whole effect.

        Discoveries go first, since among many pairs the largest cost may be the largest error.
        Where the whole effect is within chance, it has no direction, and size alone counts.
        """
        effect = self.risk.headline[2]
        sign = 0 if effect is None else (effect.lower > 0) - (effect.upper < 0)
        weight = {pair: sign * cost if sign else abs(cost) for pair, cost in self.costs.items()}
        proven = [pair for pair in _pairs_of(self.discoveries) if weight[pair] > 0]
        return max(proven or weight, key=weight.__getitem__, default=None)

    def is_discovery(self, names: Sequence[str]) -> bool:
        return set(names) in map(set, _pairs_of(self.discoveries))


def held_pairs(
    risk: PortfolioRisk, most: int = MOST_HOLDINGS, *, progress: Progress | None = None
) -> HeldPairs:
    """Test the tails of every two holdings, as a screen does, without filtering them again.

    Parameters
    ----------
    risk : PortfolioRisk
        The portfolio. Other amounts of the same filtered series reuse the tests.
    most : int
        Beyond this many holdings, only the largest contributors to expected shortfall are paired.
    progress : callable, optional
        Receives the share of the pairs that are done.

    Returns
    -------
    HeldPairs
        With the `screen` and the `featured` pair.

    References
    ----------
    Benjamini and Hochberg (1995), Journal of the Royal Statistical Society B.
    """
    portfolio, names = risk.portfolio, risk.holdings.names
    if len(names) > most:
        largest = set(risk.shares["es"].abs().nlargest(most).index)
        names = [name for name in names if name in largest]
    pairs, rows = list(combinations(names, 2)), _TESTED.setdefault(portfolio, {})
    for done, pair in enumerate(pairs):
        if pair not in rows:
            if progress:
                progress(done / len(pairs))
            rows[pair] = _tested(portfolio, pair)
    tested, confidence = [rows[pair] for pair in pairs], portfolio.settings.confidence
    screen = collect(tested, ScreenOptions(), confidence, len(pairs), complete=True)
    return HeldPairs(risk, names, screen)


def held_pair(portfolio: Portfolio, names: Sequence[str]) -> Pair:
    """Two holdings as `held_pairs` tests them, so that their evidence agrees with its screen."""
    i, j = map(portfolio.names.index, names)
    # A portfolio filters log returns, and whatever reads the margins goes by the series' kind.
    a, b = (
        replace(s, kind=LOG_KINDS.get(s.kind, s.kind))
        for s in (portfolio.series[i], portfolio.series[j])
    )
    settings = replace(
        portfolio.settings, pair=tuple(names), lags=(), calendar="shared", flip="auto"
    )
    return join_margins((a, b), (portfolio.margins[i], portfolio.margins[j]), settings)


@one_blas_thread()
def _tested(portfolio: Portfolio, names: Names) -> Row:
    """The screen's row. Its compiled loops would save less here than they take to compile."""
    row: Row = {"x": names[0], "y": names[1]}
    try:
        pair = held_pair(portfolio, names)
    except CopasymError as problem:
        return row | {"error": str(problem)}
    row |= {"n": pair.n, "kendall_tau": pair.kendall_tau, "flipped": pair.flipped}
    return row | headline_tests(Analysis(pair))


def _pairs_of(table: pd.DataFrame) -> list[Names]:
    return list(zip(table["x"], table["y"], strict=True))


@one_blas_thread()
def _costs(risk: PortfolioRisk, pairs: list[Names]) -> dict[Names, float]:
    observed, twin = risk.forecaster(horizon=1).scenarios(models=("observed", "symmetric"))
    place, amounts = {name: k for k, name in enumerate(risk.holdings.names)}, risk.amounts

    def shortfall(scenarios: Scenarios, pair: Names) -> float:
        # Without the second filter, whose factors are those of the whole portfolio.
        two = [place[name] for name in pair]
        return float(var_and_es(-amounts[two] @ scenarios.returns[two], risk.level)[1])

    return {pair: shortfall(observed, pair) - shortfall(twin, pair) for pair in pairs}
