"""The truth of a simulation, beside what its sample shows."""

from copasym_app.charts import style, tails
from copasym_app.charts.direction import gap_figure
from copasym_app.charts.scatter import scatter_chart
from copasym_app.charts.style import Chart
from copasym_app.wording.terms import oriented_names, tail_names
from copasym_core.tails.alpha import TailResult
from copasym_core.workflow.models.truth import TRUE_GRID, TRUE_U, Truth
from copasym_core.workflow.pair.analysis import Analysis


def lab_charts(analysis: Analysis, truth: Truth) -> tuple[list[Chart], list[Chart]]:
    """Two rows: the sample and its α(u), then the heatmaps."""
    pair = analysis.pair
    first = [scatter_chart(pair.ranks, pair.names, box=0.1, flipped=pair.flipped, height=380)]
    if analysis.tail:
        first.append(_alpha_chart(analysis, analysis.tail, truth))
    return first, _maps(analysis, truth)


def _alpha_chart(analysis: Analysis, tail: TailResult, truth: Truth) -> Chart:
    figure = tails.alpha_chart(tail, tail_names(analysis.pair), pointwise=False, height=380).figure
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
    result, names = analysis.direction_map, oriented_names(analysis.pair)
    reach = max(result.measures.mu_inf, abs(truth.difference).max(), 2 * result.noise.mu_inf)
    estimated = gap_figure(
        result.grid, result.difference, names, outlined=result.significant, reach=reach, height=360
    )
    return [
        Chart(
            "The true direction: Siburg's heatmap",
            gap_figure(TRUE_GRID, truth.difference, names, reach=reach, height=360),
            "Purple marks a surplus of rows over the mirror image, and green a shortfall. The map "
            "is blank where the two series are interchangeable.",
        ),
        Chart(
            "The same heatmap, estimated from the sample",
            estimated,
            "On the same colour scale. Outlined cells are beyond chance.",
        ),
    ]
