"""The rows themselves, as ranks."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from copasym_app.charts import style
from copasym_app.charts.style import CRASH, DATA, RALLY, Chart
from copasym_core.arrays import Floats
from copasym_core.ranks.corners import tail_counts
from copasym_core.ranks.ranking import Ranks

MIRRORS = {"none": "None", "tails": "Crashes for rallies", "swap": "One series for the other"}


def scatter_chart(
    ranks: tuple[Ranks, Ranks],
    names: tuple[str, str],
    *,
    dates: pd.Index | None = None,
    normal: bool = False,
    box: float | None = None,
    flipped: bool = False,
    mirror: str = "none",
    height: int = 560,
) -> Chart:
    n = len(ranks[0])
    rows = np.linspace(0, n - 1, min(n, style.MOST_POINTS)).astype(int)
    edge = float(ndtri(1 - 0.4 / (n + 1))) if normal else 1.0
    low = -edge if normal else 0.0

    def place(u: Floats) -> Floats:
        return np.clip(ndtri(u), low, edge).round(3) if normal else np.round(u, 4)

    u, v = (column.uniform[rows] for column in ranks)
    kind = "Normal score" if normal else "Rank"
    across, up = (f"{kind} of {style.text(name)}" for name in names)
    figure = style.square(style.frame(across, up, height), low, edge)
    size = 6 if n < 1500 else 4
    if mirror != "none":
        a, b = (1 - u, 1 - v) if mirror == "tails" else (v, u)
        marker = {
            "color": style.STUDENT,
            "size": size,
            "symbol": "x-thin",
            "line": {"width": 1, "color": style.STUDENT},
        }
        figure.add_scatter(
            x=place(a),
            y=place(b),
            mode="markers",
            marker=marker,
            name="Mirror image",
            hoverinfo="skip",
            opacity=0.7,
        )
    labels = (
        dates[rows].strftime("%Y-%m-%d")
        if isinstance(dates, pd.DatetimeIndex)
        else [f"Row {k + 1:,}" for k in (rows if dates is None else dates[rows])]
    )
    digits = ".2f" if normal else ".1%"
    figure.add_scatter(
        x=place(u),
        y=place(v),
        mode="markers",
        marker={"color": DATA, "size": size, "opacity": 0.6},
        name="Data",
        text=labels,
        hovertemplate=f"%{{text}}<br>%{{x:{digits}}}, %{{y:{digits}}}<extra></extra>",
        showlegend=mirror != "none",
    )
    figure.update_layout(margin_t=10 if mirror == "none" else 40)
    guide = "Each dot is one row, placed by its rank in each series."
    if box:
        counts = tail_counts((ranks[0], -ranks[1] if flipped else ranks[1]), np.array([box]))
        for count, colour, corner in zip(counts, (CRASH, RALLY), (0, 1), strict=True):
            xs = np.abs(corner - np.array([0, box]))
            (x0, x1), (y0, y1) = place(xs), place(1 - xs if flipped else xs)
            figure.add_shape(
                type="rect",
                x0=x0,
                x1=x1,
                y0=y0,
                y1=y1,
                line={"color": colour, "width": 2},
                fillcolor=style.faded(colour, 0.1),
            )
            figure.add_annotation(
                x=x1,
                y=y0,
                text=f"<b>{count[0]:,}</b>",
                showarrow=False,
                font={"color": "#fff", "size": 15},
                bgcolor=colour,
                borderpad=3,
                xanchor="right" if corner else "left",
                yanchor="top" if bool(corner) != flipped else "bottom",
            )
        guide += " With equal tails, the two boxes would hold about the same number."
    if len(rows) < n:
        guide += f" {len(rows):,} of the {n:,} rows are drawn; all are counted."
    return Chart("The pair as ranks (pseudo-observations)", figure, guide)
