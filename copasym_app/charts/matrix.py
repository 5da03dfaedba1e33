"""A signed value for every two of several series."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from copasym_app.charts import style
from copasym_core.arrays import Bools, Floats

# Beyond this many series, cells are too small for a label or a click.
LABELLED = 60


def matrix_figure(
    rows: Sequence[str],
    columns: Sequence[str],
    values: Floats,
    marked: Bools,
    colours: tuple[str, str],
    label: str,
) -> go.Figure:
    """Where it can be clicked, a point's y is its row and its x is its column."""
    sizes = np.abs(values[np.isfinite(values)])
    # One wild pair should not wash out the rest.
    reach = max(float(np.quantile(sizes, 0.98)) if len(sizes) else 0, 1e-3)
    small = len(rows) * len(columns) <= LABELLED**2
    height = int(np.clip(45 * len(rows) + 130, 200, 720))
    figure = style.frame(height=height).add_heatmap(
        z=np.clip(values, -reach, reach).astype(np.float32),
        zmin=-reach,
        zmax=reach,
        colorscale=style.diverging(*colours),
        colorbar={"title": {"text": label, "side": "right"}, "thickness": 12, "outlinewidth": 0},
        hoverinfo="skip",
        xgap=small,
        ygap=small,
    )
    # A heatmap cannot be clicked, so markers stand over its cells.
    cells = np.argwhere(~np.isnan(values) if small else marked)[: style.MOST_POINTS]
    i, j = cells.T
    dot = 9 if len(columns) <= 25 else 4
    figure.add_scatter(
        x=j,
        y=i,
        mode="markers",
        showlegend=False,
        marker={
            "size": np.where(marked[i, j], dot, 2 * dot),
            "color": "#111",
            "opacity": marked[i, j].astype(float),
            "line": {"color": "#fff", "width": 1},
        },
        text=[
            f"{style.text(rows[a])} and {style.text(columns[b])}<br>{label} {values[a, b]:.3f}"
            for a, b in cells
        ],
        hovertemplate="%{text}<extra></extra>",
    )
    for update, names, ends in (
        (figure.update_xaxes, columns, (-0.5, len(columns) - 0.5)),
        (figure.update_yaxes, rows, (len(rows) - 0.5, -0.5)),
    ):
        shown = range(0, len(names), -(-len(names) // 40))
        update(
            tickvals=list(shown),
            ticktext=[style.text(names[k], 16) for k in shown],
            range=ends,
            showgrid=False,
            automargin=True,
            zeroline=False,
            tickfont_size=12,
        )
    return figure
