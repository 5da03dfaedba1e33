"""Charts of a screen."""

import numpy as np
import pandas as pd

from copasym_app.charts import style
from copasym_app.charts.matrix import matrix_figure
from copasym_app.charts.style import CRASH, DATA, FIRST_LOW, RALLY, SECOND_LOW, Chart
from copasym_app.wording import formatting as fmt
from copasym_app.wording.screen import TEST_NAMES
from copasym_core.workflow.screening import ScreenResult


def screen_axes(result: ScreenResult, names: list[str]) -> tuple[list[str], list[str]]:
    against = result.options.against
    return ([against], [name for name in names if name != against]) if against else (names, names)


def screen_matrix(result: ScreenResult, names: list[str], test: str) -> Chart:
    rows, columns = screen_axes(result, names)
    table, tail = result.table, test == "tail"
    i, j = pd.Index(rows).get_indexer(table["x"]), pd.Index(columns).get_indexer(table["y"])
    values, marked = (
        np.full((len(rows), len(columns)), np.nan),
        np.zeros((len(rows), len(columns)), bool),
    )
    values[i, j], marked[i, j] = (
        table["alpha" if tail else test],
        table[f"{test}_q"] <= result.level,
    )
    if not result.options.against:
        # A swap reverses coskewness, and reverses α where it is the other series that is reversed.
        values[j, i] = values[i, j] * (np.where(table["flipped"], -1, 1) if tail else -1)
        marked[j, i] = marked[i, j]
    dots = f"A dot marks q ≤ {result.level:g}. Click a cell to open that pair."
    if tail:
        figure = matrix_figure(
            rows, columns, values, marked, (CRASH, RALLY), f"α at {fmt.level(result.options.u)}"
        )
        guide = (
            "Orange: more joint crashes than rallies (for opposite movers, when the row's series "
            "falls). Blue: fewer."
        )
        return Chart("Tail asymmetry of every pair", figure, f"{guide} {dots}")
    figure = matrix_figure(rows, columns, values, marked, (SECOND_LOW, FIRST_LOW), "Coskewness")
    return Chart(
        "Direction of every pair",
        figure,
        "Purple: wide gaps have the row's series low and the column's high. Green: the reverse. "
        f"{dots}",
    )


def screen_histogram(result: ScreenResult) -> Chart:
    counts, edges = np.histogram(result.table["coskewness"], min(len(result.table), 30))
    figure = style.frame("Coskewness", "Pairs", 320).update_layout(bargap=0.05)
    figure.add_bar(
        x=(edges[1:] + edges[:-1]) / 2,
        y=counts,
        marker_color=DATA,
        hovertemplate="%{x:.3f}: %{y} pairs<extra></extra>",
    )
    return Chart(
        "Coskewness across the pairs",
        figure,
        "Without a direction, pairs scatter evenly round zero. The sign depends only on which "
        "series is named first.",
    )


def screen_pvalues(result: ScreenResult, test: str) -> Chart:
    table = result.table.dropna(subset=f"{test}_p").sort_values(f"{test}_p")
    table = table.iloc[
        np.unique(np.geomspace(1, max(len(table), 1), style.MOST_POINTS).astype(int))[: len(table)]
        - 1
    ]
    measure = "coskewness" if test in ("coskewness", "gnq") else "alpha"
    figure = style.frame(
        "Coskewness" if measure == "coskewness" else f"α at {fmt.level(result.options.u)}",
        "p-value",
        320,
    )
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
