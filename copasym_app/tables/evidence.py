"""The headline test of each question, beside the evidence that supports it or does not."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import pandas as pd

from copasym_app.tables import Cell, Table
from copasym_app.wording import formatting as fmt
from copasym_core.arrays import Progress
from copasym_core.exchange.measures import AsymmetryMeasures
from copasym_core.tails.alpha import TailResult
from copasym_core.tails.skewness import TailSide, band_side
from copasym_core.workflow.pair.analysis import Analysis, ResampledTest

MEASURES = {
    "mu_1": "Mean gap (μ₁)",
    "mu_2": "Root mean square gap (μ₂)",
    "mu_inf": "Largest gap (μ∞)",
    "mu_scaled": "Largest gap, from 0 to 1 (3μ∞)",
    "mu_weighted": "Mean gap, weighted to the first series' falls",
}
_NONE = "No evidence"


@dataclass(frozen=True)
class Evidence:
    test: str
    question: str
    statistic: float
    pvalue: float | None
    reading: str
    n_resamples: int = 0
    # Whether it can disagree with the headline: a part of that, or a bare measure, cannot.
    counts: bool = True
    # A paper's own variant, which does not hold its level. It is shown apart.
    published: bool = False


def _reading(analysis: Analysis, pvalue: float, found: str) -> str:
    return found if analysis.rejects(pvalue) else _NONE


def _side(analysis: Analysis, side: TailSide) -> str:
    if side in ("none", "mixed"):
        return _NONE if side == "none" else "It depends on the size of the moves"
    if analysis.pair.flipped:
        return f"Heavier where {analysis.pair.names[0]} {'falls' if side == 'crashes' else 'rises'}"
    return f"Joint {side} are heavier"


def _headline_rows(analysis: Analysis) -> list[Evidence]:
    def part(name: str, question: str, statistic: float, pvalue: float, side: TailSide) -> Evidence:
        alone = "; too weak for the joint test" if analysis.tail_side == "none" else ""
        reading = _reading(analysis, pvalue, _side(analysis, side) + alone)
        name = f"{name} (in the headline)"
        return Evidence(name, question, statistic, pvalue, reading, counts=False)

    skewness = analysis.tail_skewness
    rows = [
        Evidence(
            "Joint test (headline)",
            "Are joint crashes and rallies equally common?",
            math.nan,
            analysis.tail_pvalue,
            _side(analysis, analysis.tail_side),
        ),
        part(
            "Tail skewness",
            "Over all the rows, is one tail heavier?",
            skewness.statistic,
            skewness.pvalue,
            "crashes" if skewness.estimate < 0 else "rallies",
        ),
    ]
    if tail := analysis.tail:
        question = "Do the counts differ at some tail size?"
        rows.append(part("Kato's α band", question, tail.statistic, tail.pvalue, band_side(tail)))
    return rows


def tail_evidence(
    analysis: Analysis, slow: bool, progress: Progress | None = None
) -> list[Evidence]:
    rows = _headline_rows(analysis)
    if j_test := analysis.j_test:
        reading = _reading(analysis, j_test.pvalue, "The correlations differ")
        rows.append(
            Evidence(
                "Hong-Tu-Zhou J test",
                "Is the correlation the same in both tails?",
                j_test.statistic,
                j_test.pvalue,
                reading,
            )
        )
    if slow:
        radial = analysis.resampled("radial", progress=_part(progress, 0))
        reading = _reading(analysis, radial.pvalue, "Falls do not mirror rises")
        rows.append(
            Evidence(
                "Genest-Nešlehová radial test",
                "Do falls mirror rises everywhere?",
                radial.statistic,
                radial.pvalue,
                reading,
                radial.n_resamples,
            )
        )
        rows += _mixture_rows(analysis, "gumbel", _part(progress, 1))
        rows += _mixture_rows(analysis, "clayton", _part(progress, 2))
    if paper := analysis.paper_tail:
        question = (
            f"Is α zero from {fmt.level(paper.tested[0])} to {fmt.level(paper.tested[-1])}, on t "
            "margins?"
        )
        reading = (
            _reading(analysis, paper.pvalue, "Rejects")
            + "; skew or heavy ties in one series give it false alarms"
        )
        rows.append(
            Evidence(
                "Kato's χ² test, as published",
                question,
                paper.statistic,
                paper.pvalue,
                reading,
                counts=False,
                published=True,
            )
        )
    rows.append(
        Evidence(
            "Rosco and Joe's ζ₃",
            "How far apart are falls and rises at most?",
            analysis.zeta3,
            None,
            "A measure, not a test",
            counts=False,
        )
    )
    return sorted(_withheld(analysis, rows), key=lambda row: row.published)


def _part(progress: Progress | None, index: int) -> Callable[[float], None] | None:
    return None if progress is None else lambda share: progress((index + share) / 3)


def _mixture_rows(
    analysis: Analysis, family: ResampledTest, progress: Progress | None
) -> list[Evidence]:
    result = analysis.resampled(family, progress=progress)
    name = f"Manner's {family.capitalize()} mixture"
    side = _side(analysis, "crashes" if result.crashes_heavier else "rallies")
    reading = _reading(analysis, result.pvalue, side)
    reading += f"; fit check {fmt.p_is(result.fit_pvalue)}"
    if analysis.rejects(result.fit_pvalue):
        reading += ", so the mixture fits poorly"
    published = (
        _reading(analysis, result.paper_pvalue, "Rejects") + "; raises far too many false alarms"
    )
    if result.at_boundary:
        published += ", and is void here, with an estimate at its limit"
    question = "Does a model with unequal tails fit better?"
    return [
        Evidence(name, question, result.statistic, result.pvalue, reading, result.n_resamples),
        Evidence(
            f"{name}, as published",
            question,
            result.statistic,
            result.paper_pvalue,
            published,
            counts=False,
            published=True,
        ),
    ]


def direction_evidence(
    analysis: Analysis, slow: bool, progress: Progress | None = None
) -> list[Evidence]:
    skew, cells = analysis.direction, analysis.direction_map
    marked = f"{fmt.percent(cells.significant.mean(), 1)} of the map stands out"
    rows = [
        Evidence(
            "Coskewness (headline)",
            "Are wide gaps equally common both ways?",
            skew.statistic,
            skew.pvalue,
            _reading(analysis, skew.pvalue, "There is a direction"),
        ),
        Evidence(
            "Siburg's heatmap",
            "Does the pair stray more one way anywhere on the map?",
            cells.statistic,
            cells.pvalue,
            _reading(analysis, cells.pvalue, marked),
            cells.n_resamples,
        ),
    ]
    if slow:
        gnq = analysis.resampled("direction_gnq", progress=progress)
        reading = _reading(analysis, gnq.pvalue, "They are not interchangeable")
        reading += "; rows swapped, because of ties" if gnq.method == "swap" else ""
        rows.append(
            Evidence(
                "GNQ test",
                "Are the two interchangeable overall?",
                gnq.statistic,
                gnq.pvalue,
                reading,
                gnq.n_resamples,
            )
        )
    return rows[:2] + _withheld(analysis, rows[2:])


def _withheld(analysis: Analysis, rows: list[Evidence]) -> list[Evidence]:
    if not analysis.pair.too_coarse:
        return rows
    reading = "No p-value: too many rows share one value"
    return [
        r if "headline" in r.test else replace(r, pvalue=None, reading=reading, counts=False)
        for r in rows
    ]


def disagreement(analysis: Analysis, rows: list[Evidence]) -> str:
    """Which sound tests differ from the headline. They never change the verdict."""
    sound = [
        (row.test, analysis.rejects(row.pvalue))
        for row in rows
        if row.counts and row.pvalue is not None
    ]
    if not sound or "headline" not in sound[0][0]:
        return ""
    found = sound[0][1]
    if not (others := [name for name, rejects in sound if rejects != found]):
        return ""
    outcome = "no evidence of asymmetry" if found else "asymmetry"
    return (
        f"The supporting tests do not all agree: {', '.join(others)} "
        f"find{'s' * (len(others) == 1)} "
        f"{outcome}. Each looks at something different, and the verdict rests on the headline "
        "test alone."
    )


def evidence_table(title: str, rows: list[Evidence]) -> Table:
    cells = [
        [
            r.test,
            r.question,
            r.statistic,
            Cell(r.pvalue, fmt.pvalue(r.pvalue, r.n_resamples)),
            r.reading,
        ]
        for r in rows
    ]
    columns = ["Test", "Question", "Statistic", "p-value", "Reading"]
    return Table.of(title, columns, cells, formats={"Statistic": fmt.significant})


def evidence_tables(analysis: Analysis, title: str, rows: list[Evidence]) -> list[Table]:
    """The calibrated tests, and then apart from them any that are as their papers have them."""
    calibrated = evidence_table(title, [row for row in rows if not row.published])
    tables = [replace(calibrated, note=disagreement(analysis, rows))]
    if published := [row for row in rows if row.published]:
        note = "These are known to raise false alarms. Use them only to compare with the papers."
        tables.append(replace(evidence_table(f"{title}, as published", published), note=note))
    return tables


def serial_table(analysis: Analysis, progress: Progress | None = None) -> Table:
    rows = []
    for column, name in enumerate(analysis.pair.names):
        for family in ("gumbel", "clayton"):
            result = analysis.serial(column, family)
            side = (
                "Low values persist more" if result.crashes_heavier else "High values persist more"
            )
            p = Cell(result.pvalue, fmt.pvalue(result.pvalue, result.n_resamples))
            rows.append(
                [
                    name,
                    f"{family.capitalize()} mixture",
                    result.statistic,
                    p,
                    _reading(analysis, result.pvalue, side),
                ]
            )
            if progress:
                progress(len(rows) / 4)
    note = (
        "Each series' unfiltered move against its previous one. Asymmetry here points to a "
        "nonlinear process."
    )
    columns = ["Series", "Test", "Statistic", "p-value", "Reading"]
    return Table.of(
        "Against its own past", columns, rows, formats={"Statistic": fmt.significant}, note=note
    )


def alpha_table(tail: TailResult, title: str = "Tail curve") -> Table:
    columns = {
        "Tail size": tail.u,
        "Joint crashes": tail.crashes,
        "Joint rallies": tail.rallies,
        "α": tail.alpha,
        "Interval from": tail.lower,
        "Interval to": tail.upper,
        "Band from": tail.band_lower,
        "Band to": tail.band_upper,
    }
    return Table(title, pd.DataFrame(columns), {"Tail size": fmt.level})


def exceedance_table(analysis: Analysis) -> Table:
    curves = analysis.exceedance
    columns = {"Tail size": 1 - curves.levels}
    for k, side in enumerate(("crashes", "rallies")):
        columns |= {
            f"Rows, {side}": curves.counts[k].astype(int),
            f"τ, {side}": curves.tau[k],
            f"Correlation, {side}": curves.correlation[k],
        }
    return Table("Dependence inside the tails", pd.DataFrame(columns), {"Tail size": fmt.level})


def measures_table(measures: dict[str, AsymmetryMeasures], note: str) -> Table:
    rows = [
        [label, *(getattr(m, name) for m in measures.values())] for name, label in MEASURES.items()
    ]
    formats = dict.fromkeys(measures, lambda value: fmt.number(value, 4))
    return Table.of("Size of the gaps", ["Measure", *measures], rows, formats=formats, note=note)


def coskewness_table(analysis: Analysis) -> Table:
    (a, b), result = analysis.pair.names, analysis.coskewness
    rows = [
        [f"How high {moved} ranks when {mover} moves far, up or down", value]
        for moved, mover, value in ((b, a, result.s_xy), (a, b, result.s_yx))
    ]
    note = "Above zero is high, and below zero low. They are of the pair as quoted, and untested."
    return Table.of("The two coskewness parameters", ["Measure", "Value"], rows, note=note)


def pair_measures_table(analysis: Analysis) -> Table:
    result = analysis.direction_map
    note = "Chance alone keeps these above zero. The last column is what it gives on average."
    return measures_table({"This pair": result.measures, "Chance alone": result.noise}, note)
