import streamlit as st

from copasym_app.charts import margins as charts
from copasym_app.server.cache import made
from copasym_app.tables.inputs import diagnostics_table, filter_table, pair_table
from copasym_app.ui import runs, session, show
from copasym_app.ui.pair import filters, panels
from copasym_app.wording.cautions import FILTER_PURPOSE, filters_finding
from copasym_app.wording.methods.margins import METHODS
from copasym_core.workflow.pair import Pair

VIEWS = {
    "volatility": "Volatility",
    "residuals": "Residuals",
    "qq": "Shape (QQ)",
    "acf": "Memory (ACF)",
}


@runs.fragment
def diagnostics(pair: Pair) -> None:
    view = show.tabs("margins_view", VIEWS)
    if view == "qq":
        show.chart(made(charts.qq_chart, *pair.margins))
    elif view == "acf":
        show.chart(made(charts.acf_chart, *pair.margins))
    elif view == "residuals":
        show.chart(made(charts.residuals_chart, pair))
    elif pair.filtered:
        show.chart(made(charts.volatility_chart, pair))
    else:
        st.info("Choose a filter to estimate volatility.")


top = st.container()
filters.controls()
pair = session.analysis().pair
with top:
    show.finding(filters_finding(pair), FILTER_PURPOSE)
    panels.kind_warnings(pair)
    filters.residual_checks(pair)

diagnostics(pair)

left, right = st.columns(2, gap="large")
with left:
    show.table(diagnostics_table(pair))
    show.csv_button(pair_table(pair), "Residuals and ranks as CSV")
if pair.filtered:
    with right:
        show.table(filter_table(pair))
show.method(*METHODS)
