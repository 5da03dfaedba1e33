"""Reasons to trust a result less."""

from dataclasses import replace

from copasym_app.wording import formatting as fmt
from copasym_core.margins.calendars import in_period
from copasym_core.margins.diagnostics import LEVEL
from copasym_core.margins.filters import STALE_SHARE, Margin
from copasym_core.tails.alpha import TAIL_COUNTS
from copasym_core.workflow.analysis import Analysis
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.study import Study
from copasym_data.quality import series_notes
from copasym_data.series import Dataset

# The smallest sample on which the tests' false alarms were measured.
_CALIBRATED_ROWS = 250
_MANY_TIES = 0.1


def cautions(data: Dataset, analysis: Analysis) -> list[str]:
    pair = analysis.pair
    found = [*data.warnings, lag_hint(pair)]
    for series, margin, ranks in zip(pair.series, pair.margins, pair.ranks, strict=True):
        found += series_notes(replace(series, values=in_period(series, pair.settings.schedule)))
        if margin.fit and margin.flat_share > STALE_SHARE:
            found.append(
                f"No filter describes a series as flat as {margin.name}, so its results are "
                "unreliable."
            )
        elif margin.diagnostics.memory_left or margin.diagnostics.clustering_left:
            found.append(filter_verdict(margin)[1])
        if ranks.tied_share > _MANY_TIES:
            found.append(
                f"{fmt.percent(ranks.tied_share)} of the values of {margin.name} are tied. "
                "The headline tests widen their bands for that and may miss a real asymmetry; "
                "the other results are rough."
            )
    if pair.too_coarse:
        found.append("So many rows share one value that the supporting tests are not valid.")
    if pair.n < _CALIBRATED_ROWS:
        found.append(
            f"With only {pair.n} rows, the tests have little power and their p-values are rough."
        )
    if analysis.tail and analysis.tail.tail_count < TAIL_COUNTS[0]:
        found.append(
            f"No tail size gives {TAIL_COUNTS[0]} points in both joint tails, so the tail curve "
            f"starts from {analysis.tail.tail_count}. Its band is rough."
        )
    if pair.kendall_tau < 0 and not pair.flipped:
        found.append(
            "The two move in opposite directions, so their joint crashes and rallies are rare."
        )
    if pair.kendall_tau > 0 and pair.flipped:
        found.append(
            f"{pair.names[1]} is reversed although the two move together, so the tail methods see "
            "two nearly empty corners."
        )
    found.append(_calendar_caution(pair))
    return [text for text in found if text]


def lag_hint(pair: Pair) -> str:
    if not (hint := pair.lag_hint):
        return ""
    change = f"With {hint.name} lagged by one day" if hint.lag else "With no lag"
    reason = " One market probably closes before the other opens." if hint.lag else ""
    return (
        f"{change}, the dependence is clearly stronger: τ is {fmt.number(hint.tau, 2)} "
        f"against {fmt.number(pair.kendall_tau, 2)}.{reason}"
    )


def _calendar_caution(pair: Pair) -> str:
    """Ready-made returns cannot be taken again over the dates that both series share."""
    if pair.settings.calendar != "shared" or pair.settings.frequency != "daily" or not pair.dated:
        return ""
    for series in pair.series:
        own = len(series.values.loc[pair.dates[0] : pair.dates[-1]])
        if series.kind in ("returns", "percent") and own > 1.01 * pair.n:
            return (
                f"{series.name} has returns on {own - pair.n:,} dates that the other series lacks, "
                "so some paired returns span different intervals. The own calendar leaves those "
                "out."
            )
    return ""


def filter_verdict(margin: Margin) -> tuple[bool, str]:
    """Whether the rows look independent, and that in words."""
    checks, name = margin.diagnostics, margin.name
    filtered = margin.spec.volatility != "none"
    if not (checks.memory_left or checks.clustering_left):
        if filtered:
            return (
                True,
                f"The filter did its job for {name}: no memory or volatility clustering is left.",
            )
        return True, f"{name} needs no filter: it shows no memory or volatility clustering."
    if checks.clustering_left:
        p = min(checks.ljung_box_squares.pvalue, checks.arch_lm.pvalue)
        what, cure = "volatility clustering", "another filter or a shorter period"
    else:
        p, what, cure = checks.ljung_box.pvalue, "some memory", "a higher AR order"
    start = (
        f"The filter left {what} in {name}" if filtered else f"{name} is unfiltered and has {what}"
    )
    return False, (
        f"{start} ({fmt.p_is(p)}, judged at {fmt.level(LEVEL)}), so p-values may be too small. "
        f"Try {cure if filtered else 'a filter'}."
    )


def filters_finding(pair: Pair) -> str:
    passed = [margin.name for margin in pair.margins if filter_verdict(margin)[0]]
    failed = " or ".join(name for name in pair.names if name not in passed)
    if not any(margin.fit for margin in pair.margins):
        return (
            f"Without a filter, the rows of {failed.replace(' or ', ' and ')} are not independent."
            if failed
            else "Neither series needs a filter."
        )
    if not failed:
        return "The filter did its job: the rows of both series now look independent."
    if passed:
        return f"The filter did its job for {passed[0]}, but not fully for {failed}."
    return f"The filter did not fully do its job for {failed}."


def study_caution(study: Study | None, analysis: Analysis) -> list[str]:
    if study is None or not (changes := study.changed_numbers(analysis)):
        return []
    return [
        f"The numbers differ from those that Copasym {study.version} saved in this study: "
        f"{'; '.join(changes)}."
    ]
