"""Charts of the screen, and of the pair over time."""

import numpy as np
import pandas as pd

from copasym_app import formatting as fmt
from copasym_app.charts import style, tails
from copasym_app.charts.direction import gap_figure
from copasym_app.charts.matrix import matrix_figure
from copasym_app.charts.style import CRASH, DATA, FIRST_LOW, RALLY, SECOND_LOW, Chart
from copasym_app.wording.comparisons import TEST_NAMES, period_name
from copasym_app.wording.terms import tail_names
from copasym_core.over_time import PeriodComparison
from copasym_core.pair import Pair
from copasym_core.screening import ScreenResult

_PERIOD_COLOURS = (DATA, style.STUDENT)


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


def rolling_chart(rolling: pd.DataFrame, u: float) -> Chart:
    titles = {
        "alpha": f"Tails: α at {fmt.level(u)} (below zero, crashes dominate)",
        "coskewness": "Direction: coskewness",
        "tau": "Strength: Kendall's τ",
    }
    figure = style.zero_line(style.panels(list(titles.values()), 1, 600, shared_xaxes=True))
    for row, name in enumerate(titles, 1):
        figure.add_trace(
            style.band(rolling.index, rolling[f"{name}_lower"], rolling[f"{name}_upper"], DATA),
            row,
            1,
        )
        figure.add_trace(style.line(rolling.index, rolling[name], "", {"color": DATA}), row, 1)
    return Chart(
        "Asymmetry in rolling windows",
        figure,
        "Each point is the window that ends there, with its own interval.",
    )


def period_maps(pair: Pair, comparison: PeriodComparison) -> list[Chart]:
    both = comparison.first, comparison.second
    reach = max(p.pointwise.measures.mu_inf for p in both)
    guide = "Both maps have one colour scale. Outlined cells are beyond chance."
    return [
        Chart(
            period_name(p),
            gap_figure(
                p.pointwise.grid,
                p.pointwise.difference,
                pair.names,
                outlined=p.pointwise.significant,
                reach=reach,
                height=380,
            ),
            guide,
        )
        for p in both
    ]


def order_chart(pair: Pair, comparison: PeriodComparison) -> Chart:
    figure = gap_figure(
        comparison.first.pointwise.grid,
        comparison.order.gap,
        pair.names,
        colours=_PERIOD_COLOURS,
        height=380,
    )
    return Chart(
        "Which period has the larger gap",
        figure,
        "Grey: the first period is the more asymmetric there. Amber: the second.",
    )


def period_alpha_chart(pair: Pair, comparison: PeriodComparison) -> Chart:
    figure, edges = tails.alpha_frame(tail_names(pair), 380), [np.zeros(1)]
    for result, colour, dash in zip(
        (comparison.first, comparison.second), _PERIOD_COLOURS, ("solid", "dash"), strict=True
    ):
        if tail := result.tail:
            figure.add_trace(style.band(tail.u, tail.band_lower, tail.band_upper, colour))
            figure.add_trace(
                style.line(tail.u, tail.alpha, period_name(result), {"color": colour, "dash": dash})
            )
            edges += [tail.band_lower, tail.band_upper]
    tails.fit_alpha_range(figure, *edges)
    return Chart(
        "α(u) in each period",
        figure,
        "Each curve has its own band, and starts where that period has enough joint extremes.",
    )
