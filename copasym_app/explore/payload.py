"""All that the view shows of one pair, at every step of its slider. `web/types.js` has the form."""

import json
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from copasym_app.charts import style
from copasym_app.charts.direction import PALE, colour_reach, outline
from copasym_app.reports.exports import to_csv
from copasym_app.tables import Table
from copasym_app.wording import explore as words
from copasym_app.wording import formatting as fmt
from copasym_app.wording.terms import describe_pair, period, reversal_note, tail_names
from copasym_app.wording.verdicts import (
    Verdict,
    direction_verdict,
    strength_finding,
    tail_verdict,
)
from copasym_core.arrays import Floats, Ints
from copasym_core.exchange.coskewness import coskewness_parts
from copasym_core.ranks.corners import equal_share_counts, splits_ties, tail_depths
from copasym_core.ranks.empirical import empirical_copula
from copasym_core.tails.alpha import U_MAX, TailResult
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.analysis import Analysis

Record = dict[str, Any]

# The slider's steps, in percent.
SIZES = range(1, round(100 * U_MAX) + 1)
# A browser redraws this many dots within a step of the slider.
MOST_ROWS = 100_000
_STRETCH_COLOURS = ("#E69F00", "#CC5F9E", "#7B6FD6", "#009E9E")
_COLOURS = {
    "crash": style.CRASH,
    "rally": style.RALLY,
    "more": style.FIRST_LOW,
    "less": style.SECOND_LOW,
    "data": style.DATA,
    "guide": style.GUIDE,
    "mirror": style.STUDENT,
}


def payload(analysis: Analysis, source: str, whole: Pair | None = None) -> str:
    """As JSON. `whole` is the pair on all its dates, for a timeline that reaches past a period."""
    pair = analysis.pair
    rows = np.linspace(0, pair.n - 1, min(pair.n, MOST_ROWS)).round().astype(int)
    scores = np.linspace(-5, 5, 501)
    record = {
        "names": pair.names,
        "label": words.pin_name(pair),
        "about": describe_pair(pair),
        "source": source,
        "unit": period(pair),
        "flipped": pair.flipped,
        "colours": _COLOURS,
        "rankNote": words.rank_note(pair),
        "thinned": words.thinned_note(pair, len(rows)) if len(rows) < pair.n else "",
        "panels": {
            name: {"title": words.TITLES[name], "finding": finding, "guide": guide}
            for name, (finding, guide) in words.sentences(analysis).items()
        },
        "tails": _verdict(tail_verdict(analysis)),
        "direction": _verdict(direction_verdict(analysis)),
        "link": reversal_note(pair) if pair.flipped else strength_finding(pair),
        "aside": words.counts_aside(analysis),
        "corners": tail_names(pair),
        "heavier": words.heavier_labels(pair),
        "sides": words.sides(pair),
        "rows": _rows(analysis, rows),
        "stretches": _stretches(pair, rows),
        "normal": {"scores": _listed(scores, 2), "ranks": _listed(ndtr(scores), 10)},
        "steps": [_step(analysis, size / 100) for size in SIZES],
        "curve": curve(analysis.tail) if analysis.tail else None,
        "noCurve": words.NO_CURVE,
        "map": _map(analysis),
        "coskewness": _coskewness(analysis),
        "timeline": _timeline(pair, whole or pair) if pair.dated else None,
    }
    return json.dumps(record, separators=(",", ":"), allow_nan=False)


def curve(tail: TailResult) -> Record:
    fields = {
        "u": tail.u,
        "alpha": tail.alpha,
        "lower": tail.lower,
        "upper": tail.upper,
        "bandLower": tail.band_lower,
        "bandUpper": tail.band_upper,
    }
    # Which side is heavier beyond chance: 0 for the first corner, 1 for the second.
    clear = np.select([tail.band_upper < 0, tail.band_lower > 0], [0, 1], -1)
    return {name: _listed(values, 4) for name, values in fields.items()} | {
        "clear": clear.tolist(),
        "level": fmt.level(tail.confidence),
    }


def _listed(values: Floats, digits: int) -> list[Any]:
    return np.round(values, digits).tolist()


def _verdict(verdict: Verdict) -> Record:
    return {
        "question": verdict.question,
        "badge": verdict.badge,
        "found": verdict.found,
        "finding": verdict.finding,
        "detail": f"{verdict.size} {verdict.note}".strip(),
    }


def _entries(pair: Pair) -> Ints:
    """The step at which each row enters the first corner (below zero) or the second, or else 0."""
    limits = np.array(SIZES) / 100 * (1 + 1e-12)
    first, second = (np.searchsorted(limits, depth) + 1 for depth in tail_depths(pair.tail_ranks))
    return np.select([first <= len(SIZES), second <= len(SIZES)], [-first, second], 0)


def _seconds(dates: pd.Index) -> Ints:
    return pd.DatetimeIndex(dates).tz_localize(None).as_unit("s").asi8


def _rows(analysis: Analysis, rows: Ints) -> Record:
    pair = analysis.pair
    parts = coskewness_parts(*pair.tail_ranks)
    # The few widest gaps would leave all other dots without colour.
    full = np.quantile(np.abs(parts), 0.98) or 1.0
    returns = [series.moves_are_returns for series in pair.series]
    moves = [
        "return" if is_return else "change" if series.kind == "levels" else "value"
        for series, is_return in zip(pair.series, returns, strict=True)
    ]
    movers = words.movers(pair)
    columns = [
        "Date" if pair.dated else "Row",
        *(f"{name}: {move}" for name, move in zip(movers, moves, strict=True)),
        *(f"{name}: rank" for name in movers),
    ]
    return {
        "when": (_seconds(pair.dates) if pair.dated else pair.labels.to_numpy())[rows].tolist(),
        "ranks": [_listed(ranks.uniform[rows], 6) for ranks in pair.ranks],
        "moves": [[float(f"{move:.8g}") for move in one[rows].tolist()] for one in pair.moves],
        "returns": returns,
        "movers": movers,
        "entries": _entries(pair)[rows].tolist(),
        "parts": _listed(np.clip(parts[rows] / full, -1, 1), 1),
        "header": to_csv(Table.of("", columns, [])).decode(),
    }


def _stretches(pair: Pair, rows: Ints) -> list[Record]:
    """Four periods with as many rows each."""
    parts = np.array_split(np.arange(len(rows)), len(_STRETCH_COLOURS))
    return [
        {
            "end": int(part[-1]) + 1,
            "label": words.stretch_name(pair, rows[part[0]], rows[part[-1]]),
            "colour": colour,
        }
        for part, colour in zip(parts, _STRETCH_COLOURS, strict=True)
    ]


def _step(analysis: Analysis, u: float) -> Record:
    pair, tail = analysis.pair, analysis.tail
    ranks = pair.tail_ranks
    counts = equal_share_counts(ranks, u)
    points = np.flatnonzero(np.abs(tail.u - u) < 1e-9).tolist() if tail else []
    point = points[0] if points else None
    return {
        "counts": counts,
        "readout": words.corner_counts(pair, *counts),
        "reading": words.alpha_reading(tail, point, splits_ties(ranks, u)),
        "point": point,
    }


def _map(analysis: Analysis) -> Record:
    """In the orientation of the verdicts, and in rows."""
    pair, result = analysis.pair, analysis.direction_map
    grid = result.grid
    counts = (pair.n * empirical_copula(*pair.tail_ranks, grid, grid)).round().astype(int)
    return {
        "grid": _listed(grid, 4),
        "counts": counts.tolist(),
        "gaps": (counts - counts.T).tolist(),
        "clear": result.significant.astype(int).tolist(),
        "outline": outline(grid, result.significant),
        "reach": max(pair.n * colour_reach(result), 1),
        "pale": PALE,
        "forms": words.cell_forms(pair),
    }


def _coskewness(analysis: Analysis) -> Record:
    result = analysis.direction
    return {
        "estimate": result.estimate,
        "lower": result.lower,
        "upper": result.upper,
        "labels": [fmt.number(value) for value in (result.lower, result.estimate, result.upper)],
        "line": words.coskewness_line(analysis),
    }


def _timeline(pair: Pair, whole: Pair) -> Record:
    """Outside the period stand the joint days of the whole sample, where they mean the same."""
    times, entries = _seconds(whole.dates), _entries(whole)
    first, last = _seconds(pair.dates)[[0, -1]]
    outside = ((times < first) | (times > last)) & (entries != 0) & (whole.flipped == pair.flipped)
    kept = np.flatnonzero(outside)[:: whole.n // MOST_ROWS + 1]
    return {
        "span": [int(min(times[0], first)), int(max(times[-1], last))],
        "period": [int(first), int(last)],
        "when": times[kept].tolist(),
        "entries": entries[kept].tolist(),
    }
