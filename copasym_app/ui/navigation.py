"""The script that runs on every visit: the menu, the sidebar, and then the page."""

from functools import partial

import streamlit as st

from copasym_app.server import SITE
from copasym_app.ui import choices, keeping, runs, session, show, sidebar, undo, visitor
from copasym_app.ui.data import loading
from copasym_app.ui.explore import bar
from copasym_app.ui.look import ICON, LOGO, STYLE
from copasym_app.ui.portfolio import featured
from copasym_app.wording.cautions import BY_EYE

# For each group, its pages' scripts, titles, icons and tips.
MENU = {
    "": (
        ("explore", "Explore", "scatter_plot", "One pair's four views, linked."),
        ("data", "Data", "database", "Load prices and holdings."),
    ),
    "Evidence": (
        ("tails", "Tails: α(u)", "trending_down", "Joint crashes against joint rallies."),
        ("over_time", "Over time", "history", "Rolling windows, and two periods side by side."),
        (
            "direction",
            "Direction: coskewness and heatmap",
            "swap_horiz",
            "Whether the two series are interchangeable.",
        ),
        ("screen", "Screen", "grid_view", "Every pair at once."),
        ("margins", "Margins", "filter_alt", "Filter each series, and check the filter."),
    ),
    "Copulas": (
        ("models", "Models", "balance", "Fitted copulas, and what they do to risk figures."),
        ("lab", "Lab", "science", "Simulate a known copula and watch the measures respond."),
    ),
    "Portfolio": (
        ("risk", "Risk", "shield", "Value at risk and expected shortfall, and the report."),
    ),
}
# The addresses of earlier releases' pages, and the pages that took them in.
MERGED = {"scatter": "explore", "summary": "risk"}
OF_THE_PAIR = ("explore", "tails", "direction", "over-time", "margins", "models")
OF_THE_PERIOD = (*OF_THE_PAIR, "screen", "risk")

# Before the menu, whose icons would otherwise be tried first.
st.set_page_config(page_icon=ICON, layout="wide")
menu = {
    group: [
        st.Page(
            SITE / "pages" / f"{name}.py",
            title=title,
            icon=f":material/{icon}:",
            url_path=name.replace("_", "-"),
            default=name == "explore",
            help=about,
        )
        for name, title, icon, about in pages
    ]
    for group, pages in MENU.items()
}
menu[""] += [
    st.Page(partial(show.open_page, new), title=old, url_path=old, visibility="hidden")
    for old, new in MERGED.items()
]
page = st.navigation(menu, expanded=True)
address = page.url_path or "explore"
choices.read_link()
tab = visitor.arrive()
if address in MERGED:
    page.run()
st.set_page_config(page_title=f"{page.title} · Copasym")
st.html(STYLE)
st.logo(LOGO, icon_image=ICON)
session.open_example()
choices.write_link()
heading = st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="heading")
heading.title(page.title, anchor=False)
notices = st.container(key="notices")
with runs.guarded(tab, f"The {page.title} page"):
    if loading.link_is_ready():
        with notices:
            if address in OF_THE_PAIR:
                featured.follow()
            # Explore says both inside its view, so that they are presented and exported with it.
            if address != "explore":
                show.caption(featured.note() if address in OF_THE_PAIR else "")
                show.caption(BY_EYE if address in OF_THE_PERIOD and session.by_eye() else "")
        sidebar.draw(address)
        if address == "explore":
            with heading:
                bar.draw()
        page.run()
# Explore's heading is full.
with st.sidebar if address == "explore" else heading:
    undo.button()
with notices:
    keeping.notices()
if unusable := choices.ignored():
    reset = f"These choices do not fit the data in use, and were reset: {', '.join(unusable)}."
    with notices:
        show.warnings([" ".join([reset, *unusable.values()])])
choices.write_link()
