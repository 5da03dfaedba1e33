"""Charts of each series on its own: before, during and after its filter."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from copasym_app.charts import style
from copasym_app.charts.style import DATA, GUIDE, Chart
from copasym_app.wording.models.fits import in_percent
from copasym_core.margins.calendars import Schedule, in_period
from copasym_core.margins.diagnostics import autocorrelations
from copasym_core.margins.filters import Margin
from copasym_core.workflow.pair import Pair
from copasym_data.series import Series

_ACF_LAGS = 20


def series_chart(
    title: str, guide: str, columns: Sequence[tuple[str, pd.Series]], percent: bool = False
) -> Chart:
    figure = style.panels(
        [style.text(name) for name, _ in columns], 1, 60 + 170 * len(columns), shared_xaxes=True
    )
    for row, (name, column) in enumerate(columns, 1):
        known = column.dropna()
        known = known.iloc[style.extremes(known)]
        trace = style.line(
            known.index, known.to_numpy(), style.text(name), {"color": DATA, "width": 1.2}
        )
        figure.add_trace(trace.update(yhoverformat=".2%" if percent else ",.5~r"), row, 1)
    return Chart(title, figure.update_yaxes(tickformat=".1~%" if percent else None), guide)


def qq_chart(*margins: Margin) -> Chart:
    figure = style.panels(
        [style.text(m.name) for m in margins], 2, 380, "Expected", horizontal_spacing=0.1
    )
    for column, margin in enumerate(margins, 1):
        ordered = np.sort(margin.residuals.dropna())
        n = len(ordered)
        # Every point of the far tails, and fewer towards the middle.
        half = np.unique(np.geomspace(1, n / 2, 300).astype(int)) - 1
        rows = np.concatenate((half, n - 1 - half[::-1]))
        expected = margin.innovation_quantiles((rows + 0.5) / n)
        ends = expected[[0, -1]]
        figure.add_trace(
            style.line(
                ends, ends, "", {"color": GUIDE, "dash": "dash", "width": 1.5}, hoverinfo="skip"
            ),
            1,
            column,
        )
        figure.add_scatter(
            x=expected,
            y=ordered[rows],
            mode="markers",
            marker={"color": DATA, "size": 5},
            hovertemplate="%{x:.2f}, %{y:.2f}<extra></extra>",
            row=1,
            col=column,
        )
    guide = (
        "Dots on the line mean that the shocks have the assumed shape. The tests use ranks, so a "
        "mild bend does no harm."
    )
    return Chart(
        "Residuals against their assumed shape (QQ plot)",
        figure.update_yaxes(title_text="Observed", col=1),
        guide,
    )


def acf_chart(*margins: Margin) -> Chart:
    titles = [f"{style.text(m.name, 20)}{what}" for what in ("", ", squared") for m in margins]
    figure = style.panels(titles, 2, 440, shared_yaxes=True, shared_xaxes=True)
    for column, margin in enumerate(margins, 1):
        values = margin.residuals.dropna().to_numpy()
        lags = np.arange(1, min(_ACF_LAGS, len(values) // 4) + 1)
        limit = np.full(2, 1.96 / np.sqrt(len(values)))
        for row, data in enumerate((values, values**2), 1):
            figure.add_trace(
                style.band([0.5, lags[-1] + 0.5], -limit, limit, GUIDE, opacity=0.25), row, column
            )
            figure.add_bar(
                x=lags,
                y=autocorrelations(data, len(lags)),
                marker_color=DATA,
                width=0.5,
                hovertemplate="Lag %{x}: %{y:.3f}<extra></extra>",
                row=row,
                col=column,
            )
    guide = (
        "How much each residual, or its size, repeats an earlier one. About one bar in twenty "
        "leaves the shading by chance."
    )
    return Chart(
        "Memory left in the residuals (ACF)",
        style.zero_line(figure).update_xaxes(title_text="Lag", row=2).update_layout(margin_b=56),
        guide,
    )


def residuals_chart(pair: Pair) -> Chart:
    guide = (
        "Each move divided by its volatility. A good filter leaves an even band, without calm or "
        "stormy spells."
    )
    return series_chart("Residuals", guide, [(m.name, m.residuals) for m in pair.margins])


def volatility_chart(pair: Pair) -> Chart:
    guide = "The size of move that the filter expected in each period."
    known = [(m.name, m.volatility) for m in pair.margins if m.volatility is not None]
    return series_chart("Volatility", guide, known, in_percent(pair))


def moves_chart(pair: Pair) -> Chart:
    returns, moves = in_percent(pair), [(m.name, m.moves) for m in pair.margins]
    title = "Returns" if returns else "Moves"
    return series_chart(title, "What the filters start from.", moves, returns)


def values_chart(*series: Series, schedule: Schedule) -> Chart:
    values = [(one.name, in_period(one, schedule)) for one in series]
    return series_chart("As loaded", "Look for jumps, flat stretches and gaps.", values)
