"""Charts of a screen."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from copasym_app.charts import style
from copasym_app.charts.matrix import matrix_figure
from copasym_app.charts.style import CRASH, DATA, FIRST_LOW, RALLY, SECOND_LOW, Chart
from copasym_app.wording.screen import TEST_NAMES
from copasym_core.workflow.screening import ScreenResult


def _size_of(test: str) -> tuple[str, str]:
    """The column that gives the size of what a test looks for, and its name."""
    if test == "gnq":
        return "coskewness", "Coskewness as quoted"
    if test in ("direction", "direction_gnq"):
        return "direction", "Coskewness"
    return "tail_skewness", "Tail skewness"


def screen_axes(result: ScreenResult, names: list[str]) -> tuple[list[str], list[str]]:
    """The matrix's rows and columns: like series together, and last any that had no test."""
    against, order = result.options.against, list(dict.fromkeys([*result.clustered_names, *names]))
    return ([against], [name for name in order if name != against]) if against else (order, order)


def screen_matrix(result: ScreenResult, names: list[str], verdict: str) -> Chart:
    """`verdict` is "tails" or "direction". A cell is read with its row's series first."""
    rows, columns = screen_axes(result, names)
    table, tails = result.table, verdict == "tails"
    measure, label = _size_of(verdict)
    i, j = pd.Index(rows).get_indexer(table["x"]), pd.Index(columns).get_indexer(table["y"])

    def grid(cells: ArrayLike, swapped: ArrayLike, empty: float) -> np.ndarray:
        matrix = np.full((len(rows), len(columns)), empty)
        matrix[i, j] = cells
        if not result.options.against:
            matrix[j, i] = swapped
        return matrix

    # A swap turns a direction round and leaves the tails alone. For opposite movers it also
    # changes which series is reversed, and that turns both round once more.
    swap_sign = (1 if tails else -1) * np.where(table["flipped"], -1, 1)
    values = grid(table[measure], table[measure] * swap_sign, np.nan)
    found = table[f"{verdict}_q"] <= result.level
    coloured_as = np.where(table[measure] < 0, "crashes", "rallies")
    mixed = found & tails & (table["tail_side"] != coloured_as)
    opposite = found & tails & table["flipped"] & ~mixed
    symbols = np.select(
        [grid(mixed, mixed, False), ~grid(opposite, opposite, False), values < 0],
        ["x", "circle", "triangle-down"],
        "triangle-up",
    )
    figure = matrix_figure(
        rows,
        columns,
        values,
        grid(found, found, False),
        (CRASH, RALLY) if tails else (SECOND_LOW, FIRST_LOW),
        label,
        tested=True,
        symbols=symbols,
    )
    if tails:
        title = "Which pairs crash together more than they rally together"
        colours = "Orange: more joint crashes than rallies. Blue: more joint rallies."
    else:
        title = "Which pairs have a direction"
        colours = (
            "Read along a row. Purple: when the two are furthest apart, the row's series is more "
            "often the low one. Green: the high one. So a pair's two cells have opposite colours."
        )
        if table["flipped"].any():
            colours += " Opposite movers have one colour: purple for both down, green for both up."
    if opposite.any():
        _explain_triangles(figure)
    if tails and table["flipped"].any():
        colours += (
            " Where two series move against each other, one falls as the other rises, so the same "
            "finding is orange in one's row and blue in the other's. Triangles mark those."
        )
    crosses = " A cross: it depends on the size of the moves." if mixed.any() else ""
    guide = (
        f"{colours} Findings (q ≤ {result.level:g}) are in full colour, and faded cells are within "
        f"chance.{crosses} Like series sit together."
    )
    return Chart(title, figure, guide)


def _explain_triangles(figure: go.Figure) -> None:
    for symbol, colour, move in (
        ("triangle-down", CRASH, "falls"),
        ("triangle-up", RALLY, "rises"),
    ):
        figure.add_scatter(
            x=[None],
            y=[None],
            mode="markers",
            marker={"symbol": symbol, "color": colour, "size": 13},
            name=f"Opposite movers, tighter when the row's series {move}",
            showlegend=True,
        )


def screen_histogram(result: ScreenResult, verdict: str) -> Chart:
    measure, label = _size_of(verdict)
    counts, edges = np.histogram(result.table[measure], min(len(result.table), 30))
    figure = style.frame(label, "Pairs", 320).update_layout(bargap=0.05)
    figure.add_bar(
        x=(edges[1:] + edges[:-1]) / 2,
        y=counts,
        marker_color=DATA,
        hovertemplate="%{x:.3f}: %{y} pairs<extra></extra>",
    )
    figure.add_vline(0, line={"color": style.GUIDE})
    guide = (
        "With equal tails, pairs scatter evenly round zero. Below zero, crashes dominate."
        if verdict == "tails"
        else "Without a direction, pairs lie near zero. For pairs that move together, the sign "
        "depends on which series is named first."
    )
    return Chart(f"{label} across the pairs", figure, guide)


def screen_pvalues(result: ScreenResult, test: str) -> Chart:
    table = result.table.dropna(subset=f"{test}_p").sort_values(f"{test}_p")
    if len(table) > style.MOST_POINTS:
        # All of the smallest p-values, and fewer and fewer of the rest.
        places = np.geomspace(1, len(table), style.MOST_POINTS).astype(int) - 1
        table = table.iloc[np.unique(places)]
    measure, label = _size_of(test)
    figure = style.frame(label, "p-value", 320)
    hits = table[f"{test}_q"] <= result.level
    for part, name, marker in (
        (table[~hits], "Other pairs", {"color": style.GUIDE, "symbol": "circle-open", "size": 7}),
        (table[hits], f"q ≤ {result.level:g}", {"color": DATA, "size": 10}),
    ):
        labels = [
            f"{style.text(x)} and {style.text(y)}"
            for x, y in zip(part["x"], part["y"], strict=True)
        ]
        figure.add_scatter(
            x=part[measure],
            y=part[f"{test}_p"],
            mode="markers",
            marker=marker,
            name=name,
            text=labels,
            hovertemplate="%{text}<br>p = %{y:.3f}<extra></extra>",
        )
    figure.add_hline(result.level, line={"color": style.GUIDE, "dash": "dash"})
    return Chart(
        f"{TEST_NAMES[test]}: p-value against size",
        figure,
        "Pairs under the dashed line pass on their own. Filled ones also pass once the number of "
        "pairs is allowed for.",
    )
