"""One palette and one frame for all charts.

The colours are after Okabe and Ito, at a lightness that reads on white and on near-black.
"""

import html
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike
from plotly.subplots import make_subplots

from copasym_core.arrays import Ints

CRASH, RALLY = "#D55E00", "#2B87C8"
# Direction: the first series low and the second high, and the reverse.
FIRST_LOW, SECOND_LOW = "#9467D0", "#009E73"
DATA, GUIDE = "#6F82A0", "#9AA3B0"
GAUSSIAN, STUDENT, ASYMMETRIC, TWIN = "#9AA3B0", "#E69F00", "#CC5F9E", "#56B4E9"
MODEL_LINES = {
    "gaussian": {"color": GAUSSIAN, "dash": "dash", "width": 2.5},
    "t": {"color": STUDENT, "dash": "dot", "width": 3},
}
CHOSEN_LINE = {"color": ASYMMETRIC, "width": 2.5}

# A browser draws this many SVG points without a stutter.
MOST_POINTS = 7000
CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtons": [["toImage", "resetScale2d"]],
}


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    figure: go.Figure
    guide: str


def text(name: str, longest: int = 40) -> str:
    """A user's words for Plotly, which would read HTML and %{…} in them."""
    short = name if len(name) <= longest else name[: longest - 1] + "…"
    return html.escape(short, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def faded(colour: str, opacity: float) -> str:
    red, green, blue = (int(colour[k : k + 2], 16) for k in (1, 3, 5))
    return f"rgba({red},{green},{blue},{opacity})"


def diverging(negative: str, positive: str) -> list[list[Any]]:
    """Clear at zero, so that it sits on either theme's background."""
    return [
        [0, negative],
        [0.499, faded(negative, 0.04)],
        [0.501, faded(positive, 0.04)],
        [1, positive],
    ]


def frame(
    x_title: str = "", y_title: str = "", height: int = 360, figure: go.Figure | None = None
) -> go.Figure:
    figure = go.Figure() if figure is None else figure
    figure.update_layout(
        height=height,
        # Fixed, because Plotly draws a chart again each time that a label widens a margin.
        margin={"l": 64 if y_title else 56, "r": 16, "t": 40, "b": 56 if x_title else 30, "pad": 2},
        font={"size": 14},
        legend={"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "font": {"size": 13}},
        hoverlabel={"namelength": -1},
    )
    axis = {"automargin": False, "tickfont_size": 13, "title_font_size": 14, "title_standoff": 8}
    figure.update_xaxes(title_text=x_title, **axis)
    figure.update_yaxes(title_text=y_title, zeroline=False, **axis)
    return figure


def panels(
    titles: list[str], columns: int, height: int, x_title: str = "", **options: Any
) -> go.Figure:
    rows = -(-len(titles) // columns)
    gap = {"vertical_spacing": (50 if options.get("shared_xaxes") else 90) / height}
    figure = make_subplots(rows, columns, subplot_titles=titles, **gap, **options)
    figure.update_annotations(font_size=14)
    return frame(x_title, height=height, figure=figure).update_layout(showlegend=False)


def square(figure: go.Figure, low: float, high: float) -> go.Figure:
    axis = {"range": [low, high], "constrain": "domain", "showgrid": False, "zeroline": False}
    edge = {"showline": True, "mirror": True, "linecolor": faded(GUIDE, 0.6)}
    if (low, high) == (0, 1):
        axis |= {"tickformat": ".0%", "dtick": 0.25}
    return figure.update_xaxes(**axis, **edge).update_yaxes(**axis, **edge, scaleanchor="x")


def band(
    x: ArrayLike,
    lower: ArrayLike,
    upper: ArrayLike,
    colour: str,
    name: str = "",
    opacity: float = 0.25,
) -> go.Scatter:
    """Each stretch on which both edges are known is shaded on its own."""
    x, lower, upper = np.asarray(x), np.asarray(lower), np.asarray(upper)
    known = np.flatnonzero(np.isfinite(lower) & np.isfinite(upper))
    xs: list[Any] = []
    ys: list[Any] = []
    labels = np.datetime_as_string(x, "s") if x.dtype.kind == "M" else x
    for rows in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
        xs += [*labels[rows].tolist(), *labels[rows[::-1]].tolist(), None]
        ys += [*upper[rows].tolist(), *lower[rows[::-1]].tolist(), None]
    return go.Scatter(
        x=xs,
        y=ys,
        mode="lines",
        fill="toself",
        fillcolor=faded(colour, opacity),
        line={"width": 0},
        hoverinfo="skip",
        name=name,
        showlegend=bool(name),
    )


def line(x: ArrayLike, y: ArrayLike, name: str, style: dict[str, Any], **more: Any) -> go.Scatter:
    return go.Scatter(
        x=x, y=y, name=name, mode="lines", line={"width": 2.5, **style}, yhoverformat=".3~f", **more
    )


def zero_line(figure: go.Figure) -> go.Figure:
    return figure.update_yaxes(zeroline=True, zerolinecolor=GUIDE, zerolinewidth=1.5)


def extremes(values: ArrayLike, most: int = 3000) -> Ints:
    """Few enough rows to draw a long series, keeping the high and the low of every stretch."""
    data = np.asarray(values)
    if len(data) <= most:
        return np.arange(len(data))
    width = -(-2 * len(data) // most)
    blocks = np.pad(data, (0, -len(data) % width), mode="edge").reshape(-1, width)
    starts = np.arange(len(blocks)) * width
    return np.unique(np.concatenate((starts + blocks.argmin(1), starts + blocks.argmax(1))))
