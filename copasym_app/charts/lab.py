"""The truth of a simulation, beside what its sample shows."""

from copasym_app.charts import style, tails
from copasym_app.charts.direction import COLOURS, colour_reach, gap_figure
from copasym_app.charts.scatter import corners_chart
from copasym_app.charts.style import Chart
from copasym_app.wording.terms import tail_names
from copasym_core.tails.alpha import TailResult
from copasym_core.workflow.models.truth import TRUE_GRID, TRUE_U, Truth
from copasym_core.workflow.pair.analysis import Analysis


def lab_charts(analysis: Analysis, truth: Truth) -> tuple[list[Chart], list[Chart]]:
    """Two rows: the sample and its α(u), then the heatmaps."""
    first = [corners_chart(analysis.pair, height=420)]
    if analysis.tail:
        first.append(_alpha_chart(analysis, analysis.tail, truth))
    return first, _maps(analysis, truth)


def _alpha_chart(analysis: Analysis, tail: TailResult, truth: Truth) -> Chart:
    figure = tails.alpha_chart(tail, tail_names(analysis.pair), pointwise=False, height=420).figure
    drawn = tail.u[0] <= TRUE_U
    look = {**style.CHOSEN_LINE, "dash": "dash"}
    figure.add_trace(style.line(TRUE_U[drawn], truth.alpha[drawn], "Truth", look))
    tails.fit_alpha_range(figure, tail.band_lower, tail.band_upper, truth.alpha[drawn])
    return Chart(
        "Which joint tail is heavier: Kato's α, true and estimated",
        figure,
        "Equal tails lie on zero. The band should hold the true curve in most samples.",
    )


def _maps(analysis: Analysis, truth: Truth) -> list[Chart]:
    result, pair = analysis.direction_map, analysis.pair
    reach = max(colour_reach(result), abs(truth.difference).max())
    estimated = gap_figure(
        result.grid, result.difference, pair, outlined=result.significant, reach=reach, height=360
    )
    return [
        Chart(
            "The true direction: Siburg's heatmap",
            gap_figure(TRUE_GRID, truth.difference, pair, reach=reach, height=360),
            f"{COLOURS} Without a direction, the map is blank.",
        ),
        Chart(
            "The same heatmap, estimated from the sample",
            estimated,
            "On the same colour scale. Outlined cells are beyond chance.",
        ),
    ]
