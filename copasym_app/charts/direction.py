"""Charts of where a pair differs from its mirror image."""

import numpy as np
import plotly.graph_objects as go

from copasym_app.charts import style
from copasym_app.charts.style import FIRST_LOW, SECOND_LOW, Chart
from copasym_app.wording.claims import gap_names
from copasym_app.wording.terms import oriented_names
from copasym_app.wording.verdicts import map_finding
from copasym_core.arrays import Bools, Floats
from copasym_core.exchange.pointwise import PointwiseResult
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.analysis import Analysis

PAPER_WARNING = (
    "The published map judges each cell alone, with too small a variance. It marks some cell in "
    "nearly every symmetric sample, and about a tenth of all cells. Draw no verdict from it."
)

COLOURS = (
    "The two sides of the dotted line are the two ways to stray. Purple marks the one that happens "
    "more often, and green the one that happens less."
)


# The opacity of a cell that is within chance.
PALE = 0.3


def colour_reach(*maps: PointwiseResult) -> float:
    """The gap that takes full colour: never less than what chance alone gives twice over."""
    return max(max(one.measures.mu_inf, 2 * one.noise.mu_inf) for one in maps)


def gap_figure(
    grid: Floats,
    difference: Floats,
    pair: Pair,
    *,
    outlined: Bools | None = None,
    reach: float | None = None,
    colours: tuple[str, str] = (SECOND_LOW, FIRST_LOW),
    label: str = "Surplus of rows",
    height: int = 420,
) -> go.Figure:
    """Draws −D, which is the surplus of rows beyond a point, so that colour sits where rows do.

    Where `outlined` is given, all other cells are pale.
    """
    reach = max(reach or float(np.abs(difference).max()), 1e-3)
    a, b = map(style.text, oriented_names(pair))
    figure = style.square(style.frame(f"Rank of {a}", f"Rank of {b}", height), 0, 1)
    scale = {"zmin": -reach, "zmax": reach, "colorscale": style.diverging(*colours)}
    figure.add_heatmap(
        x=grid,
        y=grid,
        z=-difference.T,
        **scale,
        opacity=1 if outlined is None else PALE,
        colorbar={
            "title": {"text": label, "side": "right"},
            "thickness": 12,
            "tickformat": ".1%",
            "outlinewidth": 0,
            "len": 0.8,
        },
        hovertemplate="%{x:.0%}, %{y:.0%}: %{z:+.2%} of rows<extra></extra>",
    )
    if outlined is not None and outlined.any():
        clear = np.where(outlined, -difference, np.nan).T
        figure.add_heatmap(x=grid, y=grid, z=clear, **scale, showscale=False, hoverinfo="skip")
        path = "".join(f"M{a},{b}L{c},{d}" for a, b, c, d in outline(grid, outlined))
        # Dark on light, so that it shows in both themes.
        for colour, width in (("#fff", 3.5), ("#111", 1.5)):
            figure.add_shape(type="path", path=path, line={"color": colour, "width": width})
    figure.add_shape(
        type="line", x0=0, y0=0, x1=1, y1=1, line={"color": style.GUIDE, "width": 1, "dash": "dot"}
    )
    short = style.text(pair.names[0], 14), style.text(pair.names[1], 14)
    for name, x in zip(gap_names(short, pair.flipped), (0, 1), strict=True):
        figure.add_annotation(
            x=x,
            y=1 - x,
            text=f"<b>{name.replace(' with ', ',<br>').replace('both', 'Both', pair.flipped)}</b>",
            showarrow=False,
            xanchor="right" if x else "left",
            yanchor="bottom" if x else "top",
            align="right" if x else "left",
            borderpad=5,
        )
    return figure.update_layout(showlegend=False, margin={"t": 10, "r": 104, "autoexpand": False})


def outline(grid: Floats, cells: Bools) -> list[list[float]]:
    """Every edge between a marked cell and an unmarked one, as x and y of its two ends."""
    half = (grid[1] - grid[0]) / 2
    at, padded = np.append(grid - half, grid[-1] + half).round(4).tolist(), np.pad(cells, 1)
    upright = np.argwhere(np.diff(padded, axis=0)[:, 1:-1])
    level = np.argwhere(np.diff(padded, axis=1)[1:-1])
    return [
        *([at[i], at[j], at[i], at[j + 1]] for i, j in upright),
        *([at[i], at[j], at[i + 1], at[j]] for i, j in level),
    ]


def direction_chart(analysis: Analysis, *, published: bool = False, height: int = 420) -> Chart:
    """The heatmap in the orientation of the verdict."""
    result, pair = analysis.direction_map, analysis.pair
    if published:
        excess = result.paper_excess * np.sign(result.difference)
        figure = gap_figure(result.grid, excess, pair, height=height)
        return Chart(
            "Siburg's heatmap, as published",
            figure,
            f"{COLOURS} Only the part beyond the paper's bound is drawn.",
        )
    figure = gap_figure(
        result.grid,
        result.difference,
        pair,
        outlined=result.significant,
        reach=colour_reach(result),
        height=height,
    )
    title = "Which way the pair strays more often (Siburg's heatmap)"
    return Chart(title, figure, f"{COLOURS} {map_finding(result)}")
