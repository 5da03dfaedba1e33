"""The script that runs on every visit: the menu, the sidebar, and then the page."""

import logging

import streamlit as st

from copasym_app.server import SITE
from copasym_app.ui import choices, loading, show, sidebar
from copasym_core.errors import CopasymError

PAGES = (
    ("summary", "Summary", "fact_check", "The two verdicts, and the report."),
    ("data", "Data", "database", "Load the sample, files or Yahoo prices."),
    ("margins", "Margins", "filter_alt", "Filter each series, and check the filter."),
    ("scatter", "Scatter", "scatter_plot", "Every row, placed by its ranks."),
    ("tails", "Tails", "trending_down", "Joint crashes against joint rallies."),
    ("direction", "Direction", "swap_horiz", "Whether the two series are interchangeable."),
    ("models", "Models", "balance", "Fitted copulas, and what they do to risk figures."),
    ("screen", "Screen", "grid_view", "Every pair at once."),
    ("over_time", "Over time", "history", "Rolling windows, and two periods side by side."),
    ("lab", "Lab", "science", "Simulate a known copula and watch the measures respond."),
)
# A Material icon in the browser's tab would be fetched from the web.
ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8"><circle cx="2.7" cy="5.3" r="2.7" '
    'fill="#D55E00"/><circle cx="6.4" cy="1.6" r="1.6" fill="#2B87C8"/></svg>'
)
LOGO = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 48 10"><circle cx="3.2" cy="6.3" r="3.2" '
    'fill="#D55E00"/><circle cx="7.6" cy="2.2" r="1.9" fill="#2B87C8"/><text x="12" y="7.4" '
    'font-family="sans-serif" font-size="7.4" font-weight="bold" '
    'fill="#71819A">Copasym</text></svg>'
)
# Streamlit leaves a fifth of a laptop's screen empty above the title.
STYLE = """<style>
[data-testid="stMainBlockContainer"] {
    padding: 2.6rem clamp(1rem, 3.5vw, 4rem) 4rem; max-width: 1500px
}
[data-testid="stSidebarHeader"] {height: 3rem; margin-bottom: 0}
[data-testid="stSidebarUserContent"] {padding-top: 0.6rem; padding-bottom: 2rem}
[data-testid="stSidebarNavLink"] {line-height: 1.7}
[data-testid="stCaptionContainer"] {opacity: 0.78}
[data-testid="stTable"] :is(td, th) * {overflow-wrap: normal; word-break: normal}
[data-testid="stTable"] table:has(th:nth-child(6)) {min-width: max(100%, 640px)}
.st-key-evidence :is(td, th):nth-child(4) * {white-space: nowrap}
/* On a phone, a table of five columns or fewer shows its p-values without scrolling. */
@media (max-width: 640px) {
    [data-testid="stTable"] :is(td, th) {padding-inline: 0.2rem !important}
    [data-testid="stTable"] :is(td, th) p {font-size: 0.75rem}
    .st-key-evidence :is(td, th):nth-child(2) {display: none}
}
</style>"""

# Before the menu, whose icons would otherwise be tried first.
st.set_page_config(page_icon=ICON, layout="wide")
page = st.navigation(
    [
        st.Page(
            SITE / "pages" / f"{name}.py",
            title=title,
            icon=f":material/{icon}:",
            url_path=name.replace("_", "-"),
            default=name == "summary",
            help=about,
        )
        for name, title, icon, about in PAGES
    ],
    expanded=True,
)
st.set_page_config(page_title=f"{page.title} · Copasym")
st.html(STYLE)
st.logo(LOGO, icon_image=ICON)
choices.read_link()
choices.write_link()
st.title(page.title, anchor=False)
notices = st.container()
try:
    if loading.link_is_ready():
        sidebar.draw()
        page.run()
except CopasymError as problem:
    show.error(problem)
except Exception:
    logging.getLogger("copasym").exception("The %s page failed", page.title)
    show.error(
        "This page met an unexpected error, which the server's log describes. Your data is still "
        "loaded: try another pair or setting."
    )
if unusable := choices.ignored():
    with notices:
        show.warnings(
            [f"These choices do not fit the data in use, and were reset: {', '.join(unusable)}."]
        )
choices.write_link()
