import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from copasym_app.charts import periods as charts
from copasym_app.server import cache
from copasym_app.tables.evidence import measures_table
from copasym_app.tables.periods import periods_table, rolling_table
from copasym_app.ui import runs, session, show
from copasym_app.ui.choices import within
from copasym_app.ui.pair import panels, periods
from copasym_app.wording.cautions import SIGN_CHANGE
from copasym_app.wording.methods.over_time import METHODS
from copasym_app.wording.periods import (
    OVERLAP_NOTE,
    change_finding,
    order_finding,
    period_findings,
    rolling_finding,
)
from copasym_app.wording.terms import HELP, reversal_note
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.over_time import (
    MIN_WINDOW,
    ROLLING_U,
    compare_periods,
    default_window,
    rolling_asymmetry,
)


def two_periods(pair: Pair, top: DeltaGenerator, cautions: list[str]) -> None:
    key = cache.pair_key(pair)
    both = periods.controls(pair)
    comparison = cache.remember(("periods", key, both), lambda: compare_periods(pair, *both))
    # The report includes the periods that were last compared.
    session.kept()["compared_periods"] = pair.names, both
    with top:
        show.finding(change_finding(comparison, pair.settings.confidence))
        show.warnings(cautions)
        show.bullets(period_findings(comparison))
    if comparison.opposite_sign:
        # No curve or map of one period can be set against the other's.
        show.charts(cache.made(charts.period_corners, comparison))
        show.table(periods_table(comparison))
    else:
        others = charts.period_alpha_chart, charts.order_chart
        show.charts([cache.made(chart, pair, comparison) for chart in others])
        show.table(periods_table(comparison))
        show.charts(cache.made(charts.period_maps, pair, comparison))
        measures = {
            "First period": comparison.first.direction_map.measures,
            "Second period": comparison.second.direction_map.measures,
        }
        note = f"Chance alone makes these larger in a shorter period. {order_finding(comparison)}"
        show.table(measures_table(measures, note))


def rolling_windows(pair: Pair, top: DeltaGenerator, cautions: list[str]) -> None:
    key = cache.pair_key(pair)
    longest = max(pair.n - 1, MIN_WINDOW)
    with st.container(horizontal=True, gap="large"):
        choice = within("window", default_window(pair), MIN_WINDOW, longest)
        window = st.number_input(
            "Window, in rows",
            MIN_WINDOW,
            longest,
            step=50,
            help=HELP["window"],
            width=180,
            **choice.widget(),
        )
        u = show.levels(
            "Tail size",
            within("rolling_u", ROLLING_U, 0.001, 0.45),
            (0.1, 0.2, 0.3),
            help=HELP["u"],
        )
    with show.progress("Rolling the window") as report:
        rolling = cache.remember(
            ("rolling", key, window, u),
            lambda: rolling_asymmetry(pair, window=window, u=u, progress=report),
        )
    with top:
        show.finding(*rolling_finding(pair, rolling, window))
        show.warnings(cautions)
    show.chart(
        cache.remember(("rolling chart", key, window, u), lambda: charts.rolling_chart(rolling, u))
    )
    st.info(OVERLAP_NOTE, icon=":material/info:")
    show.csv_button(rolling_table(rolling, u))


@runs.fragment
def views(pair: Pair, cautions: list[str]) -> None:
    top = st.container()
    view = show.tabs("time_view", {"periods": "Two periods", "rolling": "Rolling windows"})
    (two_periods if view == "periods" else rolling_windows)(pair, top, cautions)


analysis = session.analysis()
pair = analysis.pair
# This page is the remedy for a change of sign.
cautions = [text for text in panels.voiding_cautions(analysis) if text != SIGN_CHANGE]
show.context(pair)
views(pair, cautions)
show.caption(reversal_note(pair) if pair.flipped else "")
panels.folded_cautions(analysis, [*cautions, SIGN_CHANGE])
show.method(*METHODS, pair=pair)
