"""Charts of the joint tails."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from copasym_app.charts import style
from copasym_app.charts.matrix import matrix_figure
from copasym_app.charts.style import CRASH, DATA, RALLY, Chart
from copasym_app.wording import formatting as fmt
from copasym_app.wording.terms import tail_names
from copasym_core.arrays import Floats
from copasym_core.ranks.corners import splits_ties
from copasym_core.tails.alpha import TailResult
from copasym_core.tails.other_measures import POWERS, krupskii_curves
from copasym_core.tails.published import PublishedCurve
from copasym_core.tails.ratio import QUOTED_U
from copasym_core.tails.skewness import strongest_points
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.pair.group import MATRIX_U, GroupResult

USUAL_TAILS = ("Joint crashes", "Joint rallies")
TAIL_SIZE = "Tail size u (left is more extreme)"
CLEAR_OF_ZERO = "Beyond chance"
STRONGEST = "Strongest size (picked)"


def alpha_frame(names: tuple[str, str] = USUAL_TAILS, height: int = 360) -> go.Figure:
    figure = style.zero_line(style.frame(TAIL_SIZE, "α(u)", height)).update_xaxes(tickformat=".0%")
    for name, colour, y, arrow in ((names[0], CRASH, 0, "▼"), (names[1], RALLY, 1, "▲")):
        figure.add_annotation(
            text=f"{arrow} More: {style.text(name.replace('Joint', 'joint'), 44)}",
            x=1,
            y=y,
            xref="paper",
            yref="paper",
            xanchor="right",
            showarrow=False,
            font={"color": colour, "size": 13},
        )
    return figure


def fit_alpha_range(figure: go.Figure, *curves: Floats) -> None:
    """Both sides of zero always show, with room for their labels."""
    values = np.concatenate(curves)
    values = values[np.isfinite(values)]
    low, high = values.min(initial=-0.02), values.max(initial=0.02)
    figure.update_yaxes(range=[low - 0.15 * (high - low), high + 0.2 * (high - low)])


def alpha_chart(
    tail: TailResult,
    names: tuple[str, str] = USUAL_TAILS,
    *,
    pointwise: bool = True,
    height: int = 360,
) -> Chart:
    share = fmt.level(tail.confidence)
    figure = alpha_frame(names, height)
    figure.add_trace(style.band(tail.u, tail.band_lower, tail.band_upper, DATA, f"{share} band"))
    if pointwise:
        figure.add_trace(
            style.band(tail.u, tail.lower, tail.upper, DATA, "Interval for one u", 0.3)
        )
    hover = (
        "u = %{x:.1%}<br>α = %{y:.2f}<br>%{customdata[0]} against %{customdata[1]}<extra></extra>"
    )
    counts = np.column_stack((tail.crashes, tail.rallies))
    figure.add_trace(
        style.line(
            tail.u,
            tail.alpha,
            "Data",
            {"color": DATA, "width": 3},
            customdata=counts,
            hovertemplate=hover,
        )
    )
    for clear, colour in ((tail.band_upper < 0, CRASH), (tail.band_lower > 0, RALLY)):
        if clear.any():
            marker = {"color": colour, "size": 9}
            figure.add_scatter(
                x=tail.u[clear],
                y=tail.alpha[clear],
                mode="markers",
                marker=marker,
                name=CLEAR_OF_ZERO,
                hoverinfo="skip",
            )
    fit_alpha_range(figure, tail.band_lower, tail.band_upper)
    guide = (
        "Equal tails would lie on zero. A small gap at every size can add up to a finding while "
        "the band covers zero."
    )
    if picked := list(strongest_points(tail).values()):
        figure.add_scatter(
            x=tail.u[picked],
            y=tail.alpha[picked],
            mode="markers",
            marker={"color": DATA, "size": 20, "symbol": "circle-open", "line": {"width": 2.5}},
            name=STRONGEST,
            hoverinfo="skip",
        )
        guide += (
            " The ringed size was picked from many and overstates the gap, so figures are quoted "
            f"at {fmt.level(QUOTED_U)}."
        )
    return Chart("Which joint tail is heavier, at every tail size (Kato's α)", figure, guide)


def counts_chart(tail: TailResult, pair: Pair) -> Chart:
    figure = (
        style.frame(TAIL_SIZE, "Rows")
        .update_xaxes(tickformat=".0%")
        .update_layout(hovermode="x unified")
    )
    for counts, name, colour, dash in zip(
        (tail.crashes, tail.rallies),
        tail_names(pair),
        (CRASH, RALLY),
        ("solid", "dash"),
        strict=True,
    ):
        figure.add_trace(
            style.line(tail.u, counts, style.text(name), {"color": colour, "dash": dash})
        )
    guide = (
        "How many rows have both series in a tail of each size. α is the logarithm of their ratio."
    )
    if any(splits_ties(pair.ranks, u) for u in tail.u):
        guide += " Here tied values go in or out together, and the band is widened for that."
    return Chart("The counts behind α", figure, guide)


def published_charts(analysis: Analysis) -> list[Chart]:
    def chart(curve: PublishedCurve, title: str, guide: str) -> Chart:
        figure = alpha_frame(tail_names(analysis.pair), 320)
        figure.add_trace(style.band(curve.u, curve.lower, curve.upper, DATA, opacity=0.3))
        figure.add_trace(
            style.line(curve.u, curve.alpha, "α", {"color": DATA, "width": 3}, showlegend=False)
        )
        fit_alpha_range(figure, curve.lower, curve.upper)
        return Chart(
            title,
            figure,
            f"{guide} Each interval holds for one u only, so one will often miss zero by chance.",
        )

    charts = [
        chart(
            analysis.bootstrap_tail(),
            "On ranks, with the bootstrap",
            "The paper's second estimate.",
        )
    ]
    if paper := analysis.paper_tail:
        charts.insert(
            0,
            chart(
                paper,
                "On fitted t margins",
                "The paper's first estimate. Skew in one series can move it.",
            ),
        )
    return charts


def group_matrix(group: GroupResult) -> Chart:
    values = np.where(np.eye(len(group.names), dtype=bool), np.nan, group.matrix)
    label = f"α at {fmt.level(MATRIX_U)}"
    figure = matrix_figure(
        group.names, group.names, values, np.zeros(values.shape, bool), (CRASH, RALLY), label
    )
    return Chart(
        "Every two of them (pairwise α)",
        figure.update_layout(height=360),
        "Orange: more joint crashes than rallies. Blue: fewer. No cell is tested here.",
    )


def exceedance_chart(
    analysis: Analysis, measure: str, models: Sequence[tuple[str, dict[str, object], Floats]]
) -> Chart:
    """`measure` is "tau" or "correlation". Each model is a name, a line style and its curves."""
    curves = analysis.exceedance
    values, margins = getattr(curves, measure), getattr(curves, f"{measure}_margin")
    name = "Kendall's τ" if measure == "tau" else "Correlation"
    figure = style.frame("Both series beyond this rank", name).update_xaxes(tickformat=".0%")
    sides = (1 - curves.levels, curves.levels)
    for k, (x, label, colour) in enumerate(
        zip(sides, tail_names(analysis.pair), (CRASH, RALLY), strict=True)
    ):
        figure.add_trace(style.band(x, values[k] - margins[k], values[k] + margins[k], colour))
        figure.add_trace(
            style.line(x, values[k], style.text(label), {"color": colour}).update(
                mode="lines+markers"
            )
        )
        for model, look, curve in models:
            figure.add_trace(
                style.line(x, curve[k], model, look, legendgroup=model, showlegend=k == 1)
            )
    guide = (
        "Dependence among the rows in each joint tail, with intervals. A symmetric pair looks "
        "the same left and right."
    )
    return Chart(
        f"{name} inside each tail (exceedance {'τ' if measure == 'tau' else measure})",
        figure,
        guide,
    )


def krupskii_chart(pair: Pair) -> Chart:
    curves = krupskii_curves(*pair.tail_ranks)
    figure = alpha_frame(tail_names(pair)).update_yaxes(title_text="Rallies minus crashes")
    figure.for_each_annotation(lambda note: note.update(text=note.text.replace("More", "Tighter")))
    names = {1: "Even weights", 2: "Squared", 4: "Fourth power"}
    for power, values, dash in zip(POWERS, curves.values, ("solid", "dash", "dot"), strict=True):
        figure.add_trace(style.line(curves.u, values, names[power], {"color": DATA, "dash": dash}))
    fit_alpha_range(figure, *curves.values)
    guide = (
        "The gap in correlation between the two tails. Higher powers stress the most extreme "
        "rows. There is no test."
    )
    return Chart("Krupskii's tail-weighted curves", figure, guide)
