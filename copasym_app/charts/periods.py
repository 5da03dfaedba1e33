"""Charts of two periods, and rolling windows."""

import numpy as np
import pandas as pd

from copasym_app.charts import style, tails
from copasym_app.charts.direction import gap_figure
from copasym_app.charts.style import DATA, Chart
from copasym_app.wording import formatting as fmt
from copasym_app.wording.periods import period_name
from copasym_app.wording.terms import oriented_names, tail_names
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
    reach = max(p.direction_map.measures.mu_inf for p in both)
    guide = "Siburg's heatmap, on one colour scale for both. Outlined cells are beyond chance."
    return [
        Chart(
            period_name(p),
            gap_figure(
                p.direction_map.grid,
                p.direction_map.difference,
                oriented_names(pair),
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
        oriented_names(pair),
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
        if tail := result.tail:
            figure.add_trace(style.band(tail.u, tail.band_lower, tail.band_upper, colour))
            figure.add_trace(
                style.line(tail.u, tail.alpha, period_name(result), {"color": colour, "dash": dash})
            )
            edges += [tail.band_lower, tail.band_upper]
    tails.fit_alpha_range(figure, *edges)
    return Chart(
        "Kato's α(u) in each period",
        figure,
        "Each curve has its own band, and starts where that period has enough joint extremes.",
    )
