"""Charts of a screen."""

import numpy as np
import pandas as pd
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
    figure = matrix_figure(
        rows,
        columns,
        values,
        grid(found, found, False),
        (CRASH, RALLY) if tails else (SECOND_LOW, FIRST_LOW),
        label,
        tested=True,
        mixed=grid(mixed, mixed, False),
    )
    if tails:
        title = "Crashes against rallies in every pair: tail skewness, tested with Kato's α"
        colours = (
            "Orange: they crash together more than they rally together (opposite movers are tied "
            "more tightly when the row's series falls). Blue: the reverse."
        )
    else:
        title = "The direction of every pair: Bücher's coskewness"
        colours = (
            "Purple: when they part ways, the row's series is more often the low one (opposite "
            "movers are more often both low than both high). Green: the reverse."
        )
    crosses = " A cross marks a finding whose parts disagree." if mixed.any() else ""
    guide = (
        f"{colours} Findings (q ≤ {result.level:g}) are in full colour, with a dot where there is "
        f"room, and faded cells are within chance.{crosses} Like series sit together."
    )
    return Chart(title, figure, guide)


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
