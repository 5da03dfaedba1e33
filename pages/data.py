import streamlit as st

from copasym_app.charts import margins as charts
from copasym_app.server import cache
from copasym_app.tables.inputs import series_table
from copasym_app.ui import keeping, session, show
from copasym_app.ui.data import corrections, reading, sources, steps
from copasym_app.ui.pair import panels
from copasym_app.ui.portfolio import importing
from copasym_app.wording.cautions import kind_cautions
from copasym_app.wording.terms import HELP, describe_data
from copasym_core.margins.quality import quality_notes

data = session.data()
show.finding(describe_data(data))

steps.what_next()
prices, held = st.columns([3, 2], border=True)
with prices:
    st.markdown("**1. Prices**")
    source = show.tabs("source", {"upload": "Upload", "yahoo": "Yahoo Finance", "sample": "Sample"})
    {"upload": sources.upload, "yahoo": sources.download, "sample": sources.sample}[source]()
with held:
    st.markdown("**2. Holdings**")
    importing.uploader()
keeping.note()

corrections.warnings_and_offers()
hint = st.container()
show.table(series_table(data), title=False)
reading.how_it_was_read(data)
reading.reading_overrides()
if notes := cache.remember(("quality", data.fingerprint), lambda: quality_notes(data)):
    with st.expander(
        f"Data quality: {len(notes):,} to check", expanded=len(notes) < 6, icon=":material/rule:"
    ):
        show.bullets(notes)

st.header("The pair", anchor=False)
names = list(dict.fromkeys(choice.get() for choice in session.pair_choices()))
show.warnings(kind_cautions(data[name] for name in names))
reading.kind_overrides(names)
with st.container(horizontal=True, gap="large"):
    show.select(
        "Returns",
        session.FREQUENCY,
        {"daily": "As loaded", "weekly": "Weekly", "monthly": "Monthly"},
        help=HELP["frequency"],
    )
    show.select(
        "Calendar", session.CALENDAR, {"shared": "Shared", "own": "Own"}, help=HELP["calendar"]
    )

left, right = st.columns(2, gap="large")
with left:
    series = [data[name] for name in names]
    show.chart(cache.made(charts.values_chart, *series, schedule=session.settings().schedule))
pair = session.analysis().pair
with right:
    show.chart(cache.made(charts.moves_chart, pair))
with hint:
    panels.lag_offer(pair)
