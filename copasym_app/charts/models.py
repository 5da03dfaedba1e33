"""Fitted models against the data."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from copasym_app.charts import style, tails
from copasym_app.charts.scatter import scatter_chart
from copasym_app.charts.style import DATA, Chart
from copasym_app.wording import formatting as fmt
from copasym_app.wording.models.gaps import span
from copasym_app.wording.terms import period, tail_names
from copasym_core.arrays import Floats
from copasym_core.copulas import Copula
from copasym_core.copulas.bayes import Posterior
from copasym_core.copulas.families import family_parameter
from copasym_core.tails.alpha import TailResult
from copasym_core.tails.exceedance import model_exceedance
from copasym_core.workflow.models.comparison import ModelRow, tail_cumulation
from copasym_core.workflow.models.curves import (
    crash_count_error,
    gaussian_like,
    normal_margins_logpdf,
)
from copasym_core.workflow.models.modelling import RiskComparison
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.analysis import Analysis

_BARS_HEIGHT = 230


def _look(row: ModelRow) -> dict[str, Any]:
    return style.MODEL_LINES.get(row.key, style.CHOSEN_LINE)


def _short(row: ModelRow) -> str:
    rotated = f"{row.fit.rotation}° rotated " if row.fit.rotation else ""
    return rotated + row.fit.copula.short_label


def gap_chart(pair: Pair, risk: RiskComparison) -> Chart:
    chosen, level = risk.models[-1][0], fmt.level(risk.settings.level)
    gaps = [(_short(row), _look(row), risk.gaps[row.key]) for row, _ in risk.models[:-1]]
    figure = style.frame(f"Below or above the {_short(chosen)} copula", height=_BARS_HEIGHT)
    for name, look, gap in gaps:
        figure.add_scatter(
            x=[gap.estimate],
            y=[name],
            name=name,
            mode="markers+text",
            marker={"color": look["color"], "size": 13, "line_width": 2 * (not gap.clear)},
            marker_symbol="circle" if gap.clear else "circle-open",
            error_x={
                "array": [gap.upper - gap.estimate],
                "arrayminus": [gap.estimate - gap.lower],
                "color": look["color"],
            },
            text=[fmt.signed(gap.estimate)],
            textposition="top center",
            hovertext=[span(gap)],
            hoverinfo="y+text",
            cliponaxis=False,
        )
    ends = np.nan_to_num([end for *_, gap in gaps for end in (gap.lower, gap.upper)])
    reach = 1.15 * max(np.abs(ends).max(), 0.01)
    figure.update_xaxes(range=[-reach, reach], tickformat=".1~%", zeroline=True)
    figure.update_xaxes(zerolinecolor=_look(chosen)["color"], zerolinewidth=2)
    figure.update_yaxes(range=[len(gaps) - 0.6, -0.6], automargin=True, showgrid=False)
    guide = (
        f"Bars are {fmt.level(pair.settings.confidence)} intervals, and a filled dot is a clear "
        "gap. Left of zero, a model shows less risk."
    )
    figure.update_layout(showlegend=False, margin_t=5)
    return Chart(f"How far other models differ in {level} expected shortfall", figure, guide)


def crash_chart(pair: Pair, risk: RiskComparison) -> Chart:
    names = [*(_short(row) for row, _ in risk.models), "Observed"]
    counts = [
        *(pair.n * figures.joint_crash.value for _, figures in risk.models),
        risk.observed_crashes,
    ]
    colours = [*(_look(row)["color"] for row, _ in risk.models), DATA]
    figure = style.frame(f"Joint crashes in {pair.n:,} {period(pair)}s", height=_BARS_HEIGHT)
    figure.add_bar(
        x=counts,
        y=names,
        orientation="h",
        marker_color=colours,
        hoverinfo="skip",
        text=[fmt.number(count, 1 if k < len(counts) - 1 else 0) for k, count in enumerate(counts)],
        textposition="outside",
        cliponaxis=False,
    )
    figure.update_yaxes(autorange="reversed", automargin=True).update_xaxes(
        range=[0, 1.15 * max(*counts, 1)]
    ).update_layout(margin_t=5)
    noise = max(2 * crash_count_error(risk.models[-1][0].oriented, risk.settings.crash, pair.n), 1)
    guide = (
        "How many each model expects, beside how many happened. Chance moves the observed count "
        f"by up to about {noise:.0f} either way."
    )
    return Chart("Joint crashes: expected and observed", figure, guide)


def contour_chart(pair: Pair, models: Sequence[ModelRow]) -> Chart:
    figure = scatter_chart(pair.ranks, pair.names, dates=pair.dates, normal=True, height=460).figure
    figure.update_traces(marker={"size": 3.5, "opacity": 0.4})
    scores = np.linspace(-3.8, 3.8, 90)
    for row in (models[0], models[-1]):
        density = normal_margins_logpdf(row.fit.copula, scores)
        figure.add_contour(
            x=scores,
            y=scores,
            z=np.maximum(density, -12).round(3),
            name=_short(row),
            showscale=False,
            showlegend=True,
            hoverinfo="skip",
            contours={"coloring": "none", "start": -6.6, "end": -2.4, "size": 1.4},
            line={**_look(row), "width": 2},
        )
    return Chart(
        "Density contours on normal margins",
        figure,
        "Each ring joins points of equal density. A good model's rings follow the cloud into its "
        "corners.",
    )


def model_alpha_chart(pair: Pair, tail: TailResult, models: Sequence[ModelRow]) -> Chart:
    figure = tails.alpha_chart(tail, tail_names(pair), pointwise=False, height=460).figure
    figure.update_traces(visible=False, selector={"mode": "markers"})
    curve = models[-1].oriented.alpha(tail.u)
    figure.add_trace(style.line(tail.u, curve, _short(models[-1]), _look(models[-1])))
    tails.fit_alpha_range(figure, tail.band_lower, tail.band_upper, curve)
    return Chart(
        "Rallies against crashes: Kato's α(u), model and data",
        figure,
        "A model that stays inside the band agrees with the data. Gaussian and t lie on zero.",
    )


def cumulation_chart(pair: Pair, models: Sequence[ModelRow]) -> Chart:
    q = np.linspace(0.02, 0.1**0.5, 40) ** 2
    figure = style.panels(
        [style.text(name, 30) for name in tail_names(pair)],
        2,
        360,
        "Share under independence",
        shared_yaxes=True,
    )
    lines = [("Data", {"color": DATA, "width": 3}, tail_cumulation(pair.tail_ranks, q))]
    lines += [(_short(row), _look(row), tail_cumulation(row.oriented, q)) for row in models]
    for name, look, curves in lines:
        for k, curve in enumerate(curves):
            figure.add_trace(
                style.line(q, curve, name, look, legendgroup=name, showlegend=k == 0), 1, k + 1
            )
    figure.update_xaxes(tickformat=".0%").update_yaxes(tickformat=".0%").update_layout(
        showlegend=True, legend_y=1.12
    )
    return Chart(
        "Rows in each joint tail: Huang and Shemyakin's tail cumulation",
        figure,
        "The share of rows in each joint tail beyond what independence would put there.",
    )


@lru_cache(maxsize=16)
def _exceedance(model: Copula) -> tuple[Floats, Floats]:
    return model_exceedance(model)


def main_fit_charts(analysis: Analysis, models: Sequence[ModelRow]) -> list[Chart]:
    """The last of `models` is the one to judge."""
    pair = analysis.pair
    return [
        contour_chart(pair, models),
        *([model_alpha_chart(pair, analysis.tail, models)] if analysis.tail else []),
    ]


def fit_charts(analysis: Analysis, models: Sequence[ModelRow]) -> list[Chart]:
    curves = [(_short(row), _look(row), _exceedance(row.oriented)[0]) for row in models]
    return [
        contour_chart(analysis.pair, models),
        cumulation_chart(analysis.pair, models),
        replace(
            tails.exceedance_chart(analysis, "tau", curves),
            title="Dependence inside each tail: Manner's exceedance τ, models and data",
        ),
    ]


def gaussian_exceedance_chart(analysis: Analysis) -> Chart:
    """Exceedance τ alone, beside that of the Gaussian copula with the pair's own τ."""
    return _beside_gaussian(analysis, ["tau"])[0]


def gaussian_exceedance_charts(analysis: Analysis) -> list[Chart]:
    """Exceedance τ and exceedance correlation."""
    return _beside_gaussian(analysis, ["tau", "correlation"])


def _beside_gaussian(analysis: Analysis, measures: Sequence[str]) -> list[Chart]:
    tau, correlation = model_exceedance(gaussian_like(analysis.pair))
    curves, look = {"tau": tau, "correlation": correlation}, style.MODEL_LINES["gaussian"]
    return [
        tails.exceedance_chart(analysis, measure, [("Gaussian", look, curves[measure])])
        for measure in measures
    ]


def posterior_chart(posterior: Posterior) -> Chart:
    symbols = [family_parameter(posterior.family, name).short_label for name in posterior.names]
    titles = [f"{symbol}: {what}" for symbol in symbols for what in ("trace", "posterior")]
    figure = style.panels(titles, 2, 60 + 190 * len(symbols), column_widths=[0.62, 0.38])
    shades = (DATA, style.ASYMMETRIC, style.GUIDE, style.STUDENT)
    for row, draws in enumerate(np.moveaxis(posterior.draws, 2, 0), 1):
        steps = np.arange(0, draws.shape[1], -(-draws.shape[1] // 400))
        for chain, colour in zip(draws, shades, strict=True):
            figure.add_trace(
                style.line(
                    steps,
                    chain[steps],
                    "",
                    {"color": style.faded(colour, 0.6), "width": 1},
                    hoverinfo="skip",
                ),
                row,
                1,
            )
        heights, edges = np.histogram(draws, 40, density=True)
        figure.add_bar(
            x=(edges[1:] + edges[:-1]) / 2,
            y=heights,
            marker_color=DATA,
            hoverinfo="skip",
            row=row,
            col=2,
        )
    figure.update_layout(bargap=0.05).update_yaxes(showticklabels=False, showgrid=False, col=2)
    return Chart(
        "Markov chain traces and posterior densities",
        figure,
        "Well-mixed chains overlap in one fuzzy band. A posterior with two humps means two rival "
        "explanations.",
    )
