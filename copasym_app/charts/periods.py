"""Charts of two periods, and rolling windows."""

from dataclasses import replace

import numpy as np
import pandas as pd

from copasym_app.charts import style, tails
from copasym_app.charts.direction import COLOURS, colour_reach, gap_figure
from copasym_app.charts.scatter import corners_chart
from copasym_app.charts.style import DATA, Chart
from copasym_app.wording import formatting as fmt
from copasym_app.wording.periods import own_analysis, period_name
from copasym_app.wording.terms import tail_names
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.over_time import PeriodComparison

_PERIOD_COLOURS = (DATA, style.STUDENT)


def rolling_chart(rolling: pd.DataFrame, u: float) -> Chart:
    titles = {
        "tail_skewness": "Tails: tail skewness (below zero, crashes dominate)",
        "alpha": f"Tails: Kato's α at {fmt.level(u)} (below zero, crashes dominate)",
        "direction": "Direction: coskewness",
        "tau": "Strength: Kendall's τ",
    }
    figure = style.zero_line(style.panels(list(titles.values()), 1, 720, shared_xaxes=True))
    figure.update_yaxes(rangemode="tozero")
    for row, name in enumerate(titles, 1):
        values = rolling[[name, f"{name}_lower", f"{name}_upper"]].to_numpy(copy=True)
        if name != "tau":
            values[rolling["opposite_sign"]] = np.nan
        estimate, lower, upper = values.T
        figure.add_trace(style.band(rolling.index, lower, upper, DATA), row, 1)
        figure.add_trace(style.line(rolling.index, estimate, "", {"color": DATA}), row, 1)
    guide = "Each point is the window that ends there, with its own interval."
    if rolling["opposite_sign"].any():
        guide += (
            " The gaps are windows in or next to a spell where the correlation has the other sign."
        )
    return Chart("Asymmetry in rolling windows", figure, guide)


def period_corners(comparison: PeriodComparison) -> list[Chart]:
    return [
        replace(corners_chart(own_analysis(p).pair, height=420), title=period_name(p))
        for p in (comparison.first, comparison.second)
    ]


def period_maps(pair: Pair, comparison: PeriodComparison) -> list[Chart]:
    both = comparison.first, comparison.second
    reach = colour_reach(*(p.direction_map for p in both))
    guide = f"{COLOURS} Both maps have one scale, and outlined cells are beyond chance."
    return [
        Chart(
            f"The direction, {period_name(p).lower()} (Siburg's heatmap)",
            gap_figure(
                p.direction_map.grid,
                p.direction_map.difference,
                pair,
                outlined=p.direction_map.significant,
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
        comparison.direction_order.gap,
        pair,
        reach=colour_reach(comparison.first.direction_map, comparison.second.direction_map),
        label="Second period's gap less the first's",
        colours=_PERIOD_COLOURS,
        height=380,
    )
    return Chart(
        "Which period has the larger gap (Siburg's order)",
        figure,
        "Grey: the first period is the more asymmetric there. Amber: the second.",
    )


def period_alpha_chart(pair: Pair, comparison: PeriodComparison) -> Chart:
    figure, edges = tails.alpha_frame(tail_names(pair), 380), [np.zeros(1)]
    for result, colour, dash in zip(
        (comparison.first, comparison.second), _PERIOD_COLOURS, ("solid", "dash"), strict=True
    ):
        if (tail := result.tail) and not result.opposite_sign:
            figure.add_trace(style.band(tail.u, tail.band_lower, tail.band_upper, colour))
            figure.add_trace(
                style.line(tail.u, tail.alpha, period_name(result), {"color": colour, "dash": dash})
            )
            edges += [tail.band_lower, tail.band_upper]
    tails.fit_alpha_range(figure, *edges)
    guide = "Each curve has its own band, and starts where that period has enough joint extremes."
    if comparison.opposite_sign:
        guide += " A period whose correlation has the other sign is left out."
    return Chart("Which joint tail is heavier in each period (Kato's α)", figure, guide)
