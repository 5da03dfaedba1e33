"""The work that one worker does: filter some series, or test some pairs."""

from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from copasym_core.errors import CopasymError
from copasym_core.kernels.blas import one_blas_thread
from copasym_core.margins.calendars import common_dates, moves_on
from copasym_core.margins.filters import STALE_SHARE, Margin, filter_margin
from copasym_core.ranks.corners import check_threshold, equal_share_counts
from copasym_core.ranks.dominance import compiled_tau
from copasym_core.workflow.pair import join_margins
from copasym_core.workflow.pair.analysis import Analysis, ResampledTest
from copasym_core.workflow.screening.checkpoint import Row
from copasym_core.workflow.screening.quick import quick_tests
from copasym_core.workflow.settings import Settings
from copasym_data.series import Series

# Batches are this large from some 500 pairs on, which repay the seconds of a first compilation.
_WORTH_COMPILING = 20


@dataclass(frozen=True)
class ScreenOptions:
    """What a screen covers.

    Attributes
    ----------
    against : str, optional
        One series to pair with each of the rest. By default, every pair is tested.
    u : float
        The tail size at which α is reported. The tests always cover the whole curve.
    tests : tuple of str
        Slower tests to add: "direction_gnq", "gnq" (the same as quoted), "radial", "gumbel" and
        "clayton".
    """

    against: str | None = None
    u: float = 0.1
    tests: tuple[ResampledTest, ...] = ()

    def __post_init__(self) -> None:
        tests = [self.tests] if np.isscalar(self.tests) else list(self.tests or ())
        if any(test not in get_args(ResampledTest) for test in tests):
            raise CopasymError(f"The further tests are: {', '.join(get_args(ResampledTest))}.")
        object.__setattr__(self, "tests", tuple(dict.fromkeys(tests)))
        object.__setattr__(self, "u", check_threshold(self.u))


@dataclass(frozen=True, eq=False)
class Filtered:
    """A margin, or the reason why there is none."""

    margin: Margin | None
    remark: str


@dataclass(frozen=True, eq=False)
class PairTask:
    series: tuple[Series, Series]
    # None for a margin that no other pair needs, which is then filtered here.
    filtered: tuple[Filtered | None, Filtered | None]
    # Set to repeat one test with that many resamples, and nothing else.
    refine: tuple[ResampledTest, int] | None = None


@one_blas_thread()
def filter_all(jobs: list[tuple[Series, Series]], settings: Settings) -> list[Filtered]:
    """Filter the first series of each job, on the calendar that it has with the second."""
    return [_filter(series, partner, settings) for series, partner in jobs]


def _filter(series: Series, partner: Series, settings: Settings) -> Filtered:
    try:
        dates = common_dates((series, partner), settings.schedule)
        moves = moves_on(series, dates, settings.schedule)
        margin = filter_margin(series.name, moves, settings.filter_for(series))
    except CopasymError as error:
        return Filtered(None, str(error))
    remark = ""
    if margin.flat_share > STALE_SHARE:
        remark = f"{series.name} is often stale"
    elif margin.ranks.tied_share > STALE_SHARE:
        remark = f"{series.name} has many ties"
    elif margin.diagnostics.harmful:
        remark = f"{series.name} keeps some memory"
    return Filtered(replace(margin, fit=None), remark)


@one_blas_thread()
def measure_all(tasks: list[PairTask], settings: Settings, options: ScreenOptions) -> list[Row]:
    rows = []
    for task in tasks:
        row: Row = {"x": task.series[0].name, "y": task.series[1].name}
        try:
            row |= _measure(task, settings, options, quick=len(tasks) >= _WORTH_COMPILING)
        except CopasymError as error:
            row["error"] = str(error)
        rows.append(row)
    return rows


def _measure(task: PairTask, settings: Settings, options: ScreenOptions, *, quick: bool) -> Row:
    first, second = task.series
    a = task.filtered[0] or _filter(first, second, settings)
    b = task.filtered[1] or _filter(second, first, settings)
    if a.margin is None or b.margin is None:
        raise CopasymError((b if a.margin else a).remark)
    pair = join_margins(task.series, (a.margin, b.margin), settings, compiled_tau)
    analysis = Analysis(pair)
    if task.refine:
        test, count = task.refine
        return {f"{test}_fine": analysis.resampled(test, count).pvalue, f"{test}_resamples": count}
    crashes, rallies = equal_share_counts(pair.tail_ranks, options.u)
    row = (quick and quick_tests(pair)) or headline_tests(analysis)
    row |= {
        "n": pair.n,
        "kendall_tau": pair.kendall_tau,
        "flipped": pair.flipped,
        "crashes": crashes,
        "rallies": rallies,
        "caution": "; ".join(filter(None, (a.remark, b.remark))),
        "direction_in_doubt": False,
    }
    if analysis.rejects(row["direction_p"]):
        row["direction_in_doubt"] = analysis.direction_in_doubt
        row["gaps_x_low"], row["gaps_x_high"] = analysis.widest_gaps
    for test in () if pair.too_coarse else options.tests:
        result = analysis.resampled(test)
        row[test], row[f"{test}_resamples"] = result.statistic, result.n_resamples
        row[f"{test}_p"] = row[f"{test}_fine"] = result.pvalue
    return row


def headline_tests(analysis: Analysis) -> Row:
    return {
        "coskewness": analysis.coskewness.estimate,
        "coskewness_stderr": analysis.coskewness.stderr,
        "coskewness_p": analysis.coskewness.pvalue,
        "tail_p": analysis.tail.pvalue if analysis.tail else None,
        "tail_skewness": analysis.tail_skewness.estimate,
        "tail_side": analysis.tail_side,
        "tails_p": analysis.tail_pvalue,
        "direction": analysis.direction.estimate,
        "direction_p": analysis.direction.pvalue,
    }
