"""The script that runs on every visit: the menu, the sidebar, and then the page."""

import logging

import streamlit as st

from copasym_app.server import SITE
from copasym_app.ui import choices, keeping, session, show, sidebar, undo, visitor
from copasym_app.ui.data import corrections, loading
from copasym_app.ui.look import ICON, LOGO, STYLE
from copasym_app.ui.portfolio import featured
from copasym_core.errors import CopasymError

# For each group, its pages' scripts, titles, icons and tips.
MENU = {
    "": (("summary", "Summary", "fact_check", "The findings at a glance, and the report."),),
    "Portfolio": (
        ("data", "Data", "database", "Load prices and holdings."),
        ("risk", "Risk", "shield", "Value at risk and expected shortfall, with a backtest."),
    ),
    "Evidence": (
        ("screen", "Screen", "grid_view", "Every pair at once."),
        ("scatter", "Scatter", "scatter_plot", "Every row, placed by its ranks."),
        ("tails", "Tails", "trending_down", "Joint crashes against joint rallies."),
        ("direction", "Direction", "swap_horiz", "Whether the two series are interchangeable."),
        ("over_time", "Over time", "history", "Rolling windows, and two periods side by side."),
        ("margins", "Margins", "filter_alt", "Filter each series, and check the filter."),
    ),
    "Copulas": (
        ("models", "Models", "balance", "Fitted copulas, and what they do to risk figures."),
        ("lab", "Lab", "science", "Simulate a known copula and watch the measures respond."),
    ),
}
OF_THE_PAIR = ("scatter", "tails", "direction", "over-time", "margins", "models")

# Before the menu, whose icons would otherwise be tried first.
st.set_page_config(page_icon=ICON, layout="wide")
page = st.navigation(
    {
        group: [
            st.Page(
                SITE / "pages" / f"{name}.py",
                title=title,
                icon=f":material/{icon}:",
                url_path=name.replace("_", "-"),
                default=name == "summary",
                help=about,
            )
            for name, title, icon, about in pages
        ]
        for group, pages in MENU.items()
    },
    expanded=True,
)
st.set_page_config(page_title=f"{page.title} · Copasym")
st.html(STYLE)
st.logo(LOGO, icon_image=ICON)
choices.read_link()
tab = visitor.arrive()
session.open_example()
choices.write_link()
heading = st.container(horizontal=True, vertical_alignment="top")
heading.title(page.title, anchor=False)
notices = st.container()
try:
    if loading.link_is_ready():
        if page.url_path in OF_THE_PAIR:
            with notices:
                featured.announce()
        sidebar.draw(page.url_path)
        page.run()
except CopasymError as problem:
    show.error(problem)
    corrections.offer_for(problem)
except Exception:
    logging.getLogger("copasym").exception("The %s page failed", page.title)
    show.error(
        "This page met an unexpected error, which the server's log describes. Your data is still "
        "loaded: try another pair or setting."
    )
finally:
    # Also where a click or a closed tab has cut the run short.
    tab.keep()
with heading:
    undo.button()
with notices:
    keeping.notices()
if unusable := choices.ignored():
    reset = f"These choices do not fit the data in use, and were reset: {', '.join(unusable)}."
    with notices:
        show.warnings([" ".join([reset, *unusable.values()])])
choices.write_link()
