"""Fitted models against the data."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import ndtr

from copasym_app.charts import style, tails
from copasym_app.charts.scatter import scatter_chart
from copasym_app.charts.style import DATA, Chart
from copasym_app.wording import formatting as fmt
from copasym_app.wording.parameters import PARAMETERS
from copasym_app.wording.risk import model_name
from copasym_app.wording.terms import period, tail_names
from copasym_core.arrays import Floats
from copasym_core.copulas import Copula, copula
from copasym_core.copulas.bayes import Posterior
from copasym_core.tails.alpha import TailResult
from copasym_core.tails.exceedance import model_exceedance
from copasym_core.workflow.analysis import Analysis
from copasym_core.workflow.comparison import ModelRow, tail_cumulation
from copasym_core.workflow.modelling import RiskComparison
from copasym_core.workflow.pair import Pair


def _look(row: ModelRow) -> dict[str, Any]:
    return style.MODEL_LINES.get(row.key, style.CHOSEN_LINE)


def _short(row: ModelRow) -> str:
    return model_name(row).split(" (")[0] if row.fit.family.startswith("skew") else model_name(row)


def crash_chart(pair: Pair, risk: RiskComparison) -> Chart:
    names = [*(_short(row) for row, _ in risk.models), "Observed"]
    counts = [
        *(pair.n * figures.joint_crash.value for _, figures in risk.models),
        risk.observed_crashes,
    ]
    colours = [*(_look(row)["color"] for row, _ in risk.models), DATA]
    figure = style.frame(f"Joint crashes in {pair.n:,} {period(pair)}s", height=230)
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
    noise = 2 * np.sqrt(max(counts[-2], 1))
    guide = (
        "How many each model expects, beside how many happened. Chance moves the observed count "
        f"by about {noise:.0f} either way."
    )
    return Chart("Joint crashes: expected and observed", figure, guide)


def contour_chart(pair: Pair, models: Sequence[ModelRow]) -> Chart:
    figure = scatter_chart(pair.ranks, pair.names, dates=pair.dates, normal=True, height=460).figure
    figure.update_traces(marker={"size": 3.5, "opacity": 0.4})
    scores = np.linspace(-3.8, 3.8, 90)
    normal = -(scores**2 + np.log(2 * np.pi)) / 2
    for row in (models[0], models[-1]):
        density = row.fit.copula.logpdf(
            ndtr(scores)[None, :], ndtr(scores)[:, None]
        ) + np.add.outer(normal, normal)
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
        "Contours on normal margins",
        figure,
        "Each ring joins points of equal density. A good model's rings follow the cloud into its "
        "corners.",
    )


def model_alpha_chart(pair: Pair, tail: TailResult, models: Sequence[ModelRow]) -> Chart:
    figure = tails.alpha_chart(tail, tail_names(pair), pointwise=False, height=460).figure
    figure.update_traces(visible=False, selector={"name": "Beyond chance"})
    curve = models[-1].oriented.alpha(tail.u)
    figure.add_trace(style.line(tail.u, curve, _short(models[-1]), _look(models[-1])))
    tails.fit_alpha_range(figure, tail.band_lower, tail.band_upper, curve)
    return Chart(
        "α(u): model against data",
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
        "Tail cumulation",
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
        *main_fit_charts(analysis, models),
        cumulation_chart(analysis.pair, models),
        replace(
            tails.exceedance_chart(analysis, "tau", curves),
            title="Kendall's τ inside each tail: models against data",
        ),
    ]


def gaussian_exceedance_charts(analysis: Analysis) -> list[Chart]:
    """Beside the Gaussian copula that has the pair's own τ."""
    pair = analysis.pair
    rho = np.clip(np.sin(np.pi / 2 * pair.kendall_tau), -0.9999, 0.9999)
    curves = model_exceedance(copula("gaussian", rho=-rho if pair.flipped else rho))
    return [
        tails.exceedance_chart(
            analysis, measure, [("Gaussian", style.MODEL_LINES["gaussian"], curve)]
        )
        for measure, curve in zip(("tau", "correlation"), curves, strict=True)
    ]


def posterior_chart(posterior: Posterior) -> Chart:
    symbols = [PARAMETERS[name][0] for name in posterior.names]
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
        "Chains and posteriors",
        figure,
        "Well-mixed chains overlap in one fuzzy band. A posterior with two humps means two rival "
        "explanations.",
    )
