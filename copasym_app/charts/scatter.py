"""The rows themselves, as ranks."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from scipy.special import ndtri

from copasym_app.charts import style
from copasym_app.charts.style import CRASH, DATA, RALLY, Chart
from copasym_app.wording import formatting as fmt
from copasym_app.wording.counts import TIES_NOTE
from copasym_app.wording.terms import period_of
from copasym_core.arrays import Floats
from copasym_core.ranks.corners import equal_share_counts, splits_ties, tail_depths
from copasym_core.ranks.ranking import Ranks
from copasym_core.tails.ratio import QUOTED_U
from copasym_core.workflow.pair import Pair


def corners_chart(pair: Pair, *, height: int = 440) -> Chart:
    """The scatter with its two corners counted, at the tail size that the verdict quotes."""
    return scatter_chart(
        pair.ranks, pair.names, dates=pair.dates, box=QUOTED_U, flipped=pair.flipped, height=height
    )


def scatter_chart(
    ranks: tuple[Ranks, Ranks],
    names: tuple[str, str],
    *,
    dates: pd.Index | None = None,
    normal: bool = False,
    box: float | None = None,
    flipped: bool = False,
    height: int = 560,
) -> Chart:
    n = len(ranks[0])
    rows = np.linspace(0, n - 1, min(n, style.MOST_POINTS)).astype(int)
    edge = float(ndtri(1 - 0.4 / (n + 1))) if normal else 1.0
    low = -edge if normal else 0.0

    def place(u: Floats) -> Floats:
        return np.clip(ndtri(u), low, edge).round(3) if normal else np.round(u, 4)

    u, v = (column.uniform[rows] for column in ranks)
    kind = "normal score" if normal else "rank"
    across, up = (f"← falls · <b>{style.text(name, 20)}</b>, {kind} · rises →" for name in names)
    figure = style.square(style.frame(across, up, height), low, edge)
    size = 6 if n < 1500 else 4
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
        marker={"color": DATA, "size": size, "opacity": 0.6 if n < 1500 else 0.4},
        name="Data",
        text=labels,
        hovertemplate=f"%{{text}}<br>%{{x:{digits}}}, %{{y:{digits}}}<extra></extra>",
        showlegend=False,
    )
    # Above the square stand the counts, and between them any legend.
    top = (88 if flipped else 68) if box else 10
    figure.update_layout(margin_t=top, legend={"x": 0.5, "xanchor": "center", "orientation": "v"})
    unit = "row" if dates is None else period_of(dates)
    guide = f"Each dot is one {unit}, placed by its rank in each series."
    if box:
        oriented = ranks[0], -ranks[1] if flipped else ranks[1]
        counts, depths = equal_share_counts(oriented, box), tail_depths(oriented)
        for corner, label in enumerate(_corner_labels(names, flipped)):
            inside, colour = depths[corner][rows] <= box, (CRASH, RALLY)[corner]
            figure.add_scatter(
                x=place(u[inside]),
                y=place(v[inside]),
                mode="markers",
                marker={"color": colour, "size": size},
                hoverinfo="skip",
                showlegend=False,
            )
            xs = np.abs(corner - np.array([0, box]))
            _mark_corner(
                figure, place(xs), place(1 - xs if flipped else xs), counts[corner], label, colour
            )
        guide += f" The boxes count those with both in a {fmt.level(box)} tail."
        guide += f" {TIES_NOTE}" if splits_ties(oriented, box) else ""
    if len(rows) < n:
        guide += f" {len(rows):,} of the {n:,} {unit}s are drawn; all are counted."
    return Chart(f"How the two moved, {unit} by {unit}", figure, guide)


def _corner_labels(names: tuple[str, str], flipped: bool) -> tuple[str, str]:
    if not flipped:
        return "joint crashes", "joint rallies"
    a, b = (style.text(name, 14) for name in names)
    return f"{a} down,<br>{b} up", f"{a} up,<br>{b} down"


def _mark_corner(
    figure: go.Figure, xs: Floats, ys: Floats, count: int, label: str, colour: str
) -> None:
    """A box from the square's corner inwards. Its count stands above the square, hiding no dots."""
    figure.add_shape(
        type="rect",
        x0=xs[0],
        x1=xs[1],
        y0=ys[0],
        y1=ys[1],
        line={"color": colour, "width": 2.5},
        fillcolor=style.faded(colour, 0.12),
    )
    side = "left" if xs[0] < xs[1] else "right"
    figure.add_annotation(
        x=xs[0],
        y=1,
        yref="y domain",
        text=f'<span style="font-size:34px"><b>{count:,}</b></span><br>{label}',
        showarrow=False,
        font={"color": colour, "size": 15},
        align=side,
        xanchor=side,
        yanchor="bottom",
        yshift=2,
    )
