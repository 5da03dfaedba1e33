"""The screen's table, with Benjamini-Hochberg q-values."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import stats
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from copasym_core.arrays import Floats
from copasym_core.errors import CopasymError
from copasym_core.inference.results import Result
from copasym_core.ranks.corners import log_ratio
from copasym_core.workflow.screening.checkpoint import Row
from copasym_core.workflow.screening.tasks import ScreenOptions

# The headline tests: one for each of the two questions.
VERDICTS = ("tails", "direction")
# Finding the best order of the branches takes a second at this many series, and grows as the cube.
_MOST_TO_TIDY = 600


@dataclass(frozen=True)
class Tally:
    """What one test found.

    Attributes
    ----------
    tested, hits, discoveries : int
        The pairs that have a p-value, those with p at or below the level, and those with q there.
    by_chance : float
        The hits that chance alone would give.
    """

    tested: int
    hits: int
    by_chance: float
    discoveries: int


@dataclass(frozen=True, eq=False, repr=False)
class ScreenResult(Result):
    """The tests of many pairs.

    Attributes
    ----------
    table : DataFrame
        A row for each pair `x`, `y`, with a p-value `TEST_p` and a q-value `TEST_q` for each test.
        The verdicts are `tails` and `direction`, which reverse `y` where `flipped` is true. `tail`
        is the α band alone, and `coskewness` is as quoted. Where a direction is found, `gaps_x_low`
        and `gaps_x_high` split the 5% of rows whose ranks are furthest apart. Other columns are as
        in `Analysis`.
    failed : DataFrame
        The pairs that could not be tested: `x`, `y` and `error`.
    options, level
        The `ScreenOptions`, and the false discovery rate.
    total, complete
        The pairs asked for, and whether all are done. If not, q-values cover only those done.
    """

    table: pd.DataFrame
    failed: pd.DataFrame
    options: ScreenOptions
    level: float
    total: int
    complete: bool

    _shown = ("table", "failed", "discoveries", "level", "complete")

    @property
    def tests(self) -> tuple[str, ...]:
        """The tests beside the two verdicts."""
        return ("tail", "coskewness", *self.options.tests)

    @property
    def discoveries(self) -> dict[str, int]:
        """For each verdict, the pairs with q at or below the level."""
        return {verdict: self.tally(verdict).discoveries for verdict in VERDICTS}

    def tally(self, test: str) -> Tally:
        """The counts for "tails", "direction" or one of `tests`."""
        if test not in (known := (*VERDICTS, *self.tests)):
            raise CopasymError(f"This screen has no test “{test}”. Use one of: {', '.join(known)}.")
        p, q = self.table[f"{test}_p"], self.table[f"{test}_q"]
        tested, hits, found = p.count(), (p <= self.level).sum(), (q <= self.level).sum()
        return Tally(int(tested), int(hits), int(tested) * self.level, int(found))

    def to_frame(self) -> pd.DataFrame:
        """A copy of `table`, indexed by the two names."""
        return self.table.set_index(["x", "y"])

    @cached_property
    def clustered_names(self) -> list[str]:
        """The tested series, with those that move most closely together side by side.

        This is average linkage on 1 − |τ|, so it does not matter how a price is quoted.
        """
        table, closeness = self.table, self.table["kendall_tau"].abs().to_numpy(float)
        if self.options.against is not None or table.empty:
            closest_first = table["y"].iloc[np.argsort(-closeness, kind="stable")]
            return [*table["x"][:1], *closest_first]
        places, names = pd.factorize(pd.concat((table["x"], table["y"])))
        i, j = places.reshape(2, -1)
        distances = 1 - np.eye(len(names))
        distances[i, j] = distances[j, i] = np.maximum(1 - closeness, 0)
        tidy = len(names) <= _MOST_TO_TIDY
        tree = hierarchy.linkage(squareform(distances), "average", optimal_ordering=tidy)
        return names[hierarchy.leaves_list(tree)].tolist()


def qvalues(pvalues: Floats) -> Floats:
    """NaN stays NaN, and does not count as a test."""
    known = np.isfinite(pvalues)
    adjusted = np.full(len(pvalues), np.nan)
    if known.any():
        adjusted[known] = stats.false_discovery_control(pvalues[known])
    return adjusted


def collect(
    rows: Sequence[Row], options: ScreenOptions, confidence: float, total: int, complete: bool
) -> ScreenResult:
    columns = ["x", "y", "n", "kendall_tau", "flipped", "coskewness", "coskewness_stderr"]
    columns += ["coskewness_p", "crashes", "rallies", "tail_p", "caution"]
    columns += [t + end for t in options.tests for end in ("", "_p", "_fine", "_resamples")]
    headline = ["tail_skewness", "tail_side", "tails_p", "direction", "direction_p"]
    headline += ["direction_in_doubt", "gaps_x_low", "gaps_x_high"]
    table = pd.DataFrame([row for row in rows if "error" not in row], columns=columns + headline)
    may_be_missing = [name for name in table if name.endswith(("_p", "_fine", "_low", "_high"))]
    table = table.astype(dict.fromkeys(may_be_missing, "float64"))
    table["alpha"] = log_ratio(table["crashes"].to_numpy(float), table["rallies"].to_numpy(float))
    for test in ("tail", "coskewness", *options.tests, *VERDICTS):
        finest = table[f"{test}_fine" if test in options.tests else f"{test}_p"]
        table[f"{test}_q"] = qvalues(finest.to_numpy(float))
    failed = pd.DataFrame([row for row in rows if "error" in row], columns=["x", "y", "error"])
    return ScreenResult(table, failed, options, round(1 - confidence, 12), total, complete)
