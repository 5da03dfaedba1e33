import streamlit as st

from copasym_app.charts.margins import acf_chart, qq_chart, series_chart
from copasym_app.tables.inputs import diagnostics_table, filter_table, pair_table
from copasym_app.ui import session, show
from copasym_app.ui.pair import filters, panels
from copasym_app.wording.cautions import FILTER_PURPOSE, filters_finding
from copasym_app.wording.methods.margins import METHODS
from copasym_app.wording.models.fits import in_percent

top = st.container()
filters.controls()
pair = session.analysis().pair
with top:
    show.finding(filters_finding(pair), FILTER_PURPOSE)
    panels.kind_warnings(pair)
    filters.residual_checks(pair)

views = {
    "volatility": "Volatility",
    "residuals": "Residuals",
    "qq": "Shape (QQ)",
    "acf": "Memory (ACF)",
}
view = show.tabs("margins_view", views)
volatility = [(m.name, m.volatility) for m in pair.margins if m.volatility is not None]
if view == "qq":
    show.chart(qq_chart(pair.margins))
elif view == "acf":
    show.chart(acf_chart(pair.margins))
elif view == "residuals":
    guide = (
        "Each move divided by its volatility. A good filter leaves an even band, without calm or "
        "stormy spells."
    )
    show.chart(series_chart("Residuals", guide, [(m.name, m.residuals) for m in pair.margins]))
elif volatility:
    guide = "The size of move that the filter expected in each period."
    show.chart(series_chart("Volatility", guide, volatility, in_percent(pair)))
else:
    st.info("Choose a filter to estimate volatility.")

left, right = st.columns(2, gap="large")
with left:
    show.table(diagnostics_table(pair))
    show.csv_button(pair_table(pair), "Residuals and ranks as CSV")
if volatility:
    with right:
        show.table(filter_table(pair))
show.method(*METHODS)
