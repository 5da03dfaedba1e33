"""The screen's table, with Benjamini-Hochberg q-values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from copasym_core.arrays import Floats
from copasym_core.ranks.corners import log_ratio
from copasym_core.workflow.screening.tasks import Row, ScreenOptions


@dataclass(frozen=True)
class Tally:
    tested: int
    # Pairs with p at or below the level, and how many of them chance alone would give.
    hits: int
    by_chance: float
    # Pairs with q at or below the level.
    discoveries: int


@dataclass(frozen=True, eq=False)
class ScreenResult:
    """`table` has `TEST_p` and `TEST_q` for each of `tests`; `failed` has x, y and error."""

    table: pd.DataFrame
    failed: pd.DataFrame
    options: ScreenOptions
    level: float
    # The pairs asked for. A stopped run has fewer, and its q-values cover only those.
    total: int
    complete: bool

    @property
    def tests(self) -> tuple[str, ...]:
        return ("tail", "coskewness", *self.options.tests)

    def tally(self, test: str) -> Tally:
        p, q = self.table[f"{test}_p"], self.table[f"{test}_q"]
        tested = int(p.count())
        return Tally(
            tested, int((p <= self.level).sum()), tested * self.level, int((q <= self.level).sum())
        )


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
    table = pd.DataFrame([row for row in rows if "error" not in row], columns=columns)
    table = table.astype({name: "float64" for name in columns if name.endswith(("_p", "_fine"))})
    table["alpha"] = log_ratio(table["crashes"].to_numpy(float), table["rallies"].to_numpy(float))
    for test in ("tail", "coskewness", *options.tests):
        finest = table[f"{test}_fine" if test in options.tests else f"{test}_p"]
        table[f"{test}_q"] = qvalues(finest.to_numpy(float))
    failed = pd.DataFrame([row for row in rows if "error" in row], columns=["x", "y", "error"])
    return ScreenResult(table, failed, options, round(1 - confidence, 12), total, complete)
