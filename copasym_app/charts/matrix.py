"""A signed value for every two of several series."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from copasym_app.charts import style
from copasym_app.wording import formatting as fmt
from copasym_core.arrays import Bools, Floats

# Beyond this many series, cells are too small for a label or a click.
LABELLED = 60
_FADED = 0.25


def matrix_figure(
    rows: Sequence[str],
    columns: Sequence[str],
    values: Floats,
    marked: Bools,
    colours: tuple[str, str],
    label: str,
    *,
    tested: bool = False,
    symbols: np.ndarray | None = None,
) -> go.Figure:
    """Where it can be clicked, a point's y is its row and its x is its column.

    If the cells were `tested`, those not `marked` are within chance, and fade. A marked cell gets
    a dot, or its own of the Plotly `symbols` where its colour does not tell the whole finding.
    """
    sizes = np.abs(values[np.isfinite(values)])
    # One wild pair should not wash out the rest.
    reach = max(float(np.quantile(sizes, 0.98)) if len(sizes) else 0, 1e-3)
    small = len(rows) * len(columns) <= LABELLED**2
    figure = style.frame(height=int(np.clip(45 * len(rows) + 130, 260, 720)))
    shades = np.clip(values, -reach, reach).astype(np.float32)
    scale = {"zmin": -reach, "zmax": reach, "colorscale": style.diverging(*colours)}
    cell = {"hoverinfo": "skip", "xgap": small, "ygap": small, **scale}
    figure.add_heatmap(
        z=np.where(marked, shades, np.nan) if tested else shades,
        colorbar={"title": {"text": label, "side": "right"}, "thickness": 12, "outlinewidth": 0},
        **cell,
    )
    if tested:
        faint = np.where(marked, np.nan, shades)
        figure.add_heatmap(z=faint, opacity=_FADED, showscale=False, **cell)
    # A heatmap cannot be clicked, so markers stand over its cells.
    cells = np.argwhere(~np.isnan(values) if small else marked)
    i, j = (cells if len(cells) <= style.MOST_POINTS else cells[:0]).T
    dot = 7 if len(columns) <= 25 else 4
    shapes = np.full(len(i), "circle") if symbols is None else symbols[i, j]
    remarks = np.where(marked[i, j] | (not tested), "", ", within chance")
    figure.add_scatter(
        x=j,
        y=i,
        mode="markers",
        showlegend=False,
        marker={
            "size": np.where(marked[i, j] & (shapes == "circle"), dot, 2 * dot),
            "symbol": shapes,
            "color": "#111",
            "opacity": marked[i, j].astype(float),
            "line": {"color": "#fff", "width": 1},
        },
        text=[
            f"{style.text(rows[a])} and {style.text(columns[b])}<br>"
            f"{label} {fmt.number(values[a, b])}{remark}"
            for a, b, remark in zip(i, j, remarks, strict=True)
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
