import streamlit as st

from copasym_app.charts.scatter import MIRRORS, scatter_chart
from copasym_app.tables.inputs import pair_table
from copasym_app.ui import session, show
from copasym_app.ui.choices import one_of, within
from copasym_app.ui.pair import panels
from copasym_app.wording import formatting as fmt
from copasym_app.wording.counts import tail_counts_sentence
from copasym_app.wording.methods.explore import METHODS
from copasym_app.wording.terms import HELP
from copasym_app.wording.verdicts import orientation_note, strength_finding

SCALES = {"ranks": "Ranks", "normal": "Normal scores"}

analysis = session.analysis()
pair = analysis.pair
show.context(pair)
panels.lag_offer(pair)
show.finding(strength_finding(pair), tail_counts_sentence(pair, analysis.tail_ratio))
show.caption(orientation_note(analysis))
panels.kind_warnings(pair)

plot, side = st.columns([5, 2], gap="large")
with side:
    with st.container(horizontal=True):
        st.metric("Kendall's τ", fmt.number(pair.kendall_tau), help=HELP["tau"])
        st.metric("Spearman's ρ", fmt.number(pair.spearman_rho), help=HELP["rho"])
    with st.container(horizontal=True):
        st.metric("Rows", f"{pair.n:,}", help=HELP["n"])
        st.metric(
            "Tied values", fmt.percent(max(r.tied_share for r in pair.ranks), 1), help=HELP["ties"]
        )
    scale = show.select("Scale", one_of("scale", SCALES), SCALES, help=HELP["scale"])
    box = show.levels(
        "Tail boxes", within("box", 0.1, 0.001, 0.5), (0.05, 0.1, 0.2), help=HELP["u"]
    )
    mirror = st.radio(
        "Mirror image",
        MIRRORS,
        format_func=MIRRORS.__getitem__,
        help=HELP["mirror"],
        **one_of("mirror", MIRRORS).widget(),
    )
    show.csv_button(pair_table(pair), "These rows as CSV")
with plot:
    show.chart(
        scatter_chart(
            pair.ranks,
            pair.names,
            dates=pair.dates,
            normal=scale == "normal",
            box=box,
            flipped=pair.flipped,
            mirror=mirror,
            height=540,
        )
    )
show.method(*METHODS, pair=pair)
