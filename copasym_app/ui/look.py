"""The icon, the logo and the few styles that the theme cannot set."""

# A Material icon in the browser's tab would be fetched from the web.
ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8"><circle cx="2.7" cy="5.3" r="2.7" '
    'fill="#D55E00"/><circle cx="6.4" cy="1.6" r="1.6" fill="#2B87C8"/></svg>'
)
# Wide enough for the name in DejaVu, the widest of the usual sans-serif fonts.
LOGO = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 56 10"><circle cx="3.2" cy="6.3" r="3.2" '
    'fill="#D55E00"/><circle cx="7.6" cy="2.2" r="1.9" fill="#2B87C8"/><text x="12" y="7.4" '
    'font-family="sans-serif" font-size="7.4" font-weight="bold" '
    'fill="#71819A">Copasym</text></svg>'
)
# Streamlit leaves a fifth of a laptop's screen empty above the title.
STYLE = """<style>
[data-testid="stMainBlockContainer"] {
    padding: 3.9rem clamp(1rem, 3.5vw, 4rem) 4rem; max-width: 1500px
}
h1 {padding-top: 0 !important}
/* An empty place would still leave a gap. */
div:has(> :is(.st-key-notices, .st-key-explore_messages):empty) {display: none}
[data-testid="stSidebarHeader"] {height: 2.8rem; margin-bottom: 0}
[data-testid="stSidebarUserContent"] {padding-top: 0.6rem; padding-bottom: 2rem}
/* The menu in two columns, so that the pair's controls show on a laptop without scrolling. */
[data-testid="stSidebarNavItems"], [data-testid="stSidebarNavItems"] > div {
    display: grid; grid-template-columns: 1fr 1fr; grid-column: 1 / -1; margin: 0
}
[data-testid="stNavSectionHeader"] {grid-column: 1 / -1; margin-block: 0.15rem 0}
[data-testid="stSidebarNavItems"] li:has(a[href*="direction"]) {grid-column: 1 / -1}
[data-testid="stSidebarNavLink"][href*="direction"] {padding-right: 0; letter-spacing: -0.01em}
[data-testid="stSidebarNavLink"] {line-height: 1.55}
[data-testid="stSidebarContent"] {padding-inline: 0.4rem}
[data-testid="stCaptionContainer"] {opacity: 0.78}
.st-key-forecast [role="radio"] {min-height: 2.5rem}
/* A figure is as large as its card allows. */
.st-key-figures {display: grid; grid-template-columns: repeat(4, 1fr); align-items: stretch}
.st-key-figures > * {min-width: 0; height: auto}
.st-key-figures [data-testid="stMetric"] {container-type: inline-size}
.st-key-figures [data-testid="stMetricValue"] {font-size: min(2.7rem, 15cqw); font-weight: 600}
[class*="st-key-long_figure"] [data-testid="stMetricValue"] {font-size: 11cqw !important}
.st-key-figures :is([data-testid="stMetricValue"], [data-testid="stMetricLabel"]) * {
    white-space: normal
}
.st-key-figures [data-testid="stMetricLabel"] p {font-size: 1rem}
.st-key-figures [data-testid="stCaptionContainer"] {margin-bottom: 0}
.st-key-figures [data-testid="stCaptionContainer"] p {margin-bottom: 0}
@media (max-width: 1000px) {.st-key-figures {grid-template-columns: 1fr 1fr; gap: 0.5rem}}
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
# Explore fills the window, and its row of controls shares the line of Streamlit's own menu.
EXPLORE_STYLE = """<style>
[data-testid="stMainBlockContainer"] {padding: 0.6rem 1.1rem 0.4rem; max-width: 2200px}
[data-testid="stMainBlockContainer"] > [data-testid="stVerticalBlock"] {gap: 0.5rem}
[data-testid="stHeader"] {background: none}
[data-testid="stHeader"], [data-testid="stHeader"] * {pointer-events: none}
[data-testid="stHeader"] :is(a, button) {pointer-events: auto}
[data-testid="stStatusWidget"] {display: none}
.st-key-heading {padding-right: 2.4rem}
.st-key-heading > :first-child {flex: none; width: auto; margin-right: 0.5rem}
.st-key-heading > :has([data-testid="stSelectbox"]) {flex: 1 1 9rem; max-width: 20rem}
.st-key-heading h1 {padding: 0; font-size: 1.5rem; white-space: nowrap}
.st-key-heading [data-testid="stMarkdownContainer"] {margin-bottom: 0}
[data-testid="stApp"]:has([data-testid="stExpandSidebarButton"]) .st-key-heading {
    padding-left: 4.6rem
}
</style>"""
