"""Reasons to trust a result less."""

from collections.abc import Iterable
from dataclasses import replace

from copasym_app.wording import formatting as fmt
from copasym_app.wording.links import BY_EYE_KEY
from copasym_app.wording.terms import period
from copasym_core.margins.calendars import in_period
from copasym_core.margins.filters import STALE_SHARE, Margin
from copasym_core.margins.quality import series_notes
from copasym_core.tails.alpha import TAIL_COUNTS
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.settings import Settings
from copasym_core.workflow.study import Study
from copasym_data.series import Dataset, Series

# The smallest sample on which the tests' false alarms were measured.
_CALIBRATED_ROWS = 250
_MANY_TIES = 0.1
SIGN_CHANGE = (
    "The correlation changed sign between the two halves of the sample, so the verdicts mix two "
    "regimes and may show what neither has. The Over time page takes them apart."
)
BY_EYE = "This period was chosen by eye, so its p-values flatter the evidence."
FILTER_PURPOSE = (
    "A filter takes out each series' own calm and stormy spells, so that the other pages see only "
    "how the two move together."
)


def cautions(data: Dataset, analysis: Analysis) -> list[str]:
    """The most serious first. A mere note, such as a trace of memory, is not among them."""
    pair = analysis.pair
    found = [*kind_cautions(pair.series), *data.warnings, lag_hint(pair)]
    found += headline_cautions(analysis, direction=True)
    for margin, ranks in zip(pair.margins, pair.ranks, strict=True):
        if ranks.tied_share > _MANY_TIES:
            found.append(
                f"{fmt.percent(ranks.tied_share)} of the values of {margin.name} are tied. "
                "The headline tests widen their bands for that and may miss a real asymmetry; "
                "the other results are rough."
            )
    if pair.too_coarse:
        found.append("So many rows share one value that the supporting tests are not valid.")
    if analysis.tail and analysis.tail.tail_count < TAIL_COUNTS[0]:
        found.append(
            f"No tail size gives {TAIL_COUNTS[0]} points in both joint tails, so the tail curve "
            f"starts from {analysis.tail.tail_count}. Its band is rough."
        )
    found += series_notes(*_rows_in_use(pair))
    found += _fallback_cautions(pair)
    return list(dict.fromkeys(filter(None, found)))


def headline_cautions(analysis: Analysis, *, direction: bool = False) -> list[str]:
    """Those that may void a verdict, and so stand beside it. The `direction` has one more."""
    pair = analysis.pair
    found = [*kind_cautions(pair.series), volatility_caution(analysis) if direction else ""]
    for margin in pair.margins:
        if margin.fit and margin.flat_share > STALE_SHARE:
            found.append(
                f"No filter describes a series as flat as {margin.name}, so its results are "
                "unreliable."
            )
        elif margin.diagnostics.harmful:
            found.append(filter_verdict(margin)[1])
    if pair.correlation_sign < 0 and not pair.flipped:
        found.append(
            "The two move in opposite directions, so their joint crashes and rallies are rare. "
            "Unless one is reversed, the two verdicts trade places."
        )
    if pair.correlation_sign > 0 and pair.flipped:
        found.append(
            f"{pair.names[1]} is reversed although the two move together, so the tail verdict sees "
            "two nearly empty corners."
        )
    if pair.changes_sign:
        found.append(SIGN_CHANGE)
    if pair.n < _CALIBRATED_ROWS:
        found.append(
            f"With only {pair.n} rows, the tests have little power and their p-values are rough."
        )
    return list(filter(None, found))


def curing_page(pair: Pair, caution: str) -> str:
    """The page that can cure one of the headline's cautions, if any can."""
    if caution in {text for passed, text in map(filter_verdict, pair.margins) if not passed}:
        return "margins"
    if caution in kind_cautions(pair.series):
        return "data"
    return "over_time" if caution == SIGN_CHANGE else ""


def kind_cautions(series: Iterable[Series]) -> list[str]:
    return [one.kind_doubt for one in series if one.kind_doubt]


def volatility_caution(analysis: Analysis) -> str:
    if not analysis.direction_in_doubt:
        return ""
    return (
        f"The direction may not be real. {' and '.join(analysis.pair.names)} have their calm and "
        "stormy spells together, and their shocks are unequally skewed. A common volatility that "
        "no filter fully removes could alone give a finding of this size and sign."
    )


def lag_hint(pair: Pair) -> str:
    if not (hint := pair.lag_hint):
        return ""
    unit = period(pair)
    change = f"With {hint.name} lagged by one {unit}" if hint.lag else "With no lag"
    time_zones = hint.lag and unit == "day"
    reason = " One market probably closes before the other opens." if time_zones else ""
    return (
        f"{change}, the dependence is clearly stronger: τ is {fmt.number(hint.tau, 2)} "
        f"against {fmt.number(pair.kendall_tau, 2)}.{reason}"
    )


def _rows_in_use(pair: Pair) -> list[Series]:
    """A fault from before the other series begins, or after it ends, touches no result."""
    spans = [in_period(series, pair.settings.schedule) for series in pair.series]
    first, last = max(span.index[0] for span in spans), min(span.index[-1] for span in spans)
    return [replace(series, values=series.values.loc[first:last]) for series in pair.series]


def _fallback_cautions(pair: Pair) -> list[str]:
    return [
        f"The chosen filter could not be fitted to {series.name}, so it has another: {margin.spec}."
        for series, margin in zip(pair.series, pair.margins, strict=True)
        if margin.spec != pair.settings.filter_for(series)
    ]


def filter_verdict(margin: Margin) -> tuple[bool, str]:
    """Whether the rows are independent enough for the verdicts, and what is left, in words."""
    checks, name = margin.diagnostics, margin.name
    filtered = margin.spec.volatility != "none"
    if checks.harmful:
        what = "memory" if checks.memory_harms else "volatility clustering"
        start = (
            f"The filter left {what} in {name}"
            if filtered
            else f"{name} is unfiltered and has {what}"
        )
        return False, f"{start}, enough for the p-values to be too small."
    if not (checks.memory_left or checks.clustering_left):
        return True, ""
    what = "memory" if checks.memory_left else "volatility clustering"
    return True, f"{name} keeps a trace of {what}, too little to harm the verdicts."


def filters_finding(pair: Pair) -> str:
    passed = [margin.name for margin in pair.margins if not margin.diagnostics.harmful]
    failed = [name for name in pair.names if name not in passed]
    if not any(margin.fit for margin in pair.margins):
        if failed:
            return f"Without a filter, the rows of {' and '.join(failed)} are not independent."
        return "Neither series needs a filter."
    if stale := [m.name for m in pair.margins if m.fit and m.flat_share > STALE_SHARE]:
        return f"The filter cannot be trusted for {' or '.join(stale)}: too many moves are zero."
    if not failed:
        return f"The filter did its job for {' and '.join(passed)}: both are fit to be tested."
    if passed:
        return f"The filter did its job for {passed[0]}, but not fully for {failed[0]}."
    return f"The filter did not fully do its job for {' or '.join(failed)}."


def filter_advice(pair: Pair, better: Settings | None) -> str:
    """What the search for a better filter found, for a pair that needs one."""
    if better is None:
        return "None of the other filters that were tried removes that. Treat p-values as rough."
    changes = [
        f"{series.name} ({spec})"
        for series, margin in zip(pair.series, pair.margins, strict=True)
        if (spec := better.filter_for(series)) != margin.spec
    ]
    return f"Another filter was fitted, and leaves too little to matter: {' and '.join(changes)}."


def period_caution(study: Study) -> list[str]:
    brushed = study.view.get(BY_EYE_KEY) == str(True)
    return [BY_EYE] if brushed and (study.settings.start or study.settings.end) else []


def study_caution(study: Study | None, analysis: Analysis) -> list[str]:
    if study is None or not (changes := study.changed_numbers(analysis)):
        return []
    return [
        f"The numbers differ from those that Copasym {study.version} saved in this study: "
        f"{'; '.join(changes)}."
    ]
