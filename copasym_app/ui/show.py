"""Putting text, charts and tables on a page. What a user wrote passes through `plain`."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Literal

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from copasym_app.charts.style import CONFIG, Chart
from copasym_app.reports.exports import to_csv
from copasym_app.server import SITE
from copasym_app.server.tabs import on_demand
from copasym_app.tables import Table
from copasym_app.ui.choices import Choice, one_of
from copasym_app.wording import formatting as fmt
from copasym_app.wording.methods import Method
from copasym_app.wording.portfolio.headline import Figure
from copasym_app.wording.terms import HELP, describe_filters, describe_pair, describe_ranks
from copasym_app.wording.verdicts import Verdict
from copasym_core.arrays import Progress
from copasym_core.workflow.pair import Pair

_MARKDOWN = re.compile(r"[\\`*_\[\]$~|#]|<(?=\S)|&(?=#?\w+;)|^[-+>]|(?<=\d)[.)](?= )")
# Streamlit makes emoji, arrows and links out of these even when they are escaped.
_SHORTCUTS = re.compile(r":(?=[\w+/-]+:|//|[a-zA-Z])|-(?=[->])|[<>](?==)|<(?=-)|~(?==)|www(?=\.)|@")
# A longer one is set smaller, so that it stays on one line.
_LONGEST_FIGURE = 14


def plain(text: str) -> str:
    """Markdown that renders as exactly this text."""
    unjoined = _SHORTCUTS.sub("\\g<0>\u2060", " ".join(text.split()))
    return _MARKDOWN.sub(lambda found: _escape(found, unjoined), unjoined)


def _escape(found: re.Match[str], text: str) -> str:
    # A full stop only makes a list where a number opens the text.
    harmless = found[0] in ".)" and not text[: found.start()].isdigit()
    return found[0] if harmless else f"\\{found[0]}"


def finding(sentence: str, detail: str = "") -> None:
    st.subheader(plain(sentence), anchor=False)
    if detail:
        st.markdown(plain(detail))


def caption(text: str) -> None:
    if text:
        st.caption(plain(text))


def context(pair: Pair) -> None:
    caption(f"{' and '.join(pair.names)} · {describe_pair(pair)}")


def warnings(texts: Sequence[str]) -> None:
    if texts:
        bullet = "- " if len(texts) > 1 else ""
        st.warning("\n".join(bullet + plain(text) for text in texts), icon=":material/warning:")


def error(problem: Exception | str) -> None:
    st.error(plain(str(problem)), icon=":material/error:")


def bullets(texts: Sequence[str], most: int = 60) -> None:
    more = [f"…and {len(texts) - most:,} more."] if len(texts) > most else []
    st.markdown("\n".join(f"- {plain(text)}" for text in (*texts[:most], *more)))


def badge(verdict: Verdict) -> None:
    colour: Literal["blue", "gray"] = "blue" if verdict.found else "gray"
    st.badge(
        verdict.badge,
        color=colour,
        icon=":material/flag:" if verdict.found else ":material/remove:",
        help=HELP["pvalue"],
    )


def verdict(result: Verdict, cautions: Sequence[str] = ()) -> None:
    """`cautions` are those that may void it, and so come before its figures."""
    st.subheader(plain(result.finding), anchor=False)
    badge(result)
    warnings(cautions)
    st.markdown(plain(result.size))
    caption(result.note)


def figures(count: int = 4) -> list[DeltaGenerator]:
    """Places for a row of large figures, which a phone shows two abreast."""
    with st.container(key="figures"):
        return [st.container(border=True, gap=None, height="stretch") for _ in range(count)]


def figure(place: DeltaGenerator, item: Figure) -> None:
    value = f":red[{plain(item.value)}]" if item.alarming else plain(item.value)
    long = len(item.value) > _LONGEST_FIGURE
    inner = place.container(key=f"long_figure_{item.label}") if long else place
    inner.metric(plain(item.label), value, help=plain(item.help) or None)
    place.caption(plain(item.line))


def offer(text: str, action: str, *, warn: bool = False) -> bool:
    """A note beside the button that acts on it. True where that was pressed."""
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        icon = ":orange[:material/warning:]" if warn else ":blue[:material/info:]"
        st.markdown(f"{icon} {plain(text)}", width="stretch")
        return st.button(action)


def link(page: str, label: str) -> None:
    icon = ":material/arrow_forward:"
    st.page_link(SITE / "pages" / f"{page}.py", label=label, icon=icon, icon_position="right")


def open_page(page: str) -> None:
    st.switch_page(SITE / "pages" / f"{page}.py")


@st.fragment
def method(*methods: Method, pair: Pair | None = None, filters: str = "") -> None:
    """A page's one fold, with the formula and source of what it shows. Its label names them.

    It opens with the filters of `pair`, or else with those that `filters` describes.
    """
    names = "; ".join(item.name for item in methods)
    label = plain(f"Method: {names}")
    fold = st.expander(label, icon=":material/function:", key="method", on_change="rerun")
    # Setting the formulas would take a browser a good part of each first visit.
    if not fold.open:
        return
    with fold:
        if filters := describe_filters(pair) if pair else filters:
            st.markdown(
                f"**Filter.** {plain(filters[0].upper() + filters[1:])}. The Margins page sets it."
            )
        if pair:
            st.markdown(f"**Ranks.** {plain(describe_ranks(pair))}")
        for item in methods:
            st.markdown(f"**{plain(item.name)}.** {plain(item.meaning)}")
            if item.formula:
                st.latex(item.formula)
            departure = f" Departure: {item.departure}" if item.departure else ""
            caption(f"Source: {item.source}.{departure}")


def chart(item: Chart, **options: Any) -> Any:
    st.markdown(f"**{plain(item.title)}**")
    event = st.plotly_chart(item.figure, config=CONFIG, alt=item.title, **options)
    caption(item.guide)
    return event


def charts(items: Sequence[Chart]) -> None:
    for k, (column, item) in enumerate(
        zip(st.columns(len(items), gap="large"), items, strict=True)
    ):
        with column:
            chart(item, key=f"chart_{k}_{item.title}")


def table(item: Table, *, title: bool = True, download: bool = True) -> None:
    """A short table whose text wraps, or a long one that scrolls."""
    if title:
        st.markdown(f"**{plain(item.title)}**")
    if len(item.frame) <= 60:
        st.table(
            item.shown().map(plain).rename(columns=plain), border="horizontal", hide_index=True
        )
    else:
        st.dataframe(
            Table(item.title, item.frame.head(5000), item.formats).shown(), hide_index=True
        )
    with st.container(horizontal=True, wrap=False, horizontal_alignment="distribute"):
        st.caption(plain(item.note), width="stretch")
        if download:
            csv_button(item)


def csv_button(item: Table, label: str = "CSV") -> None:
    name = re.sub(r"\W+", "-", item.title.lower()).strip("-")
    st.download_button(
        label,
        on_demand(lambda: to_csv(item)),
        f"{name}.csv",
        "text/csv",
        key=f"csv_{name}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
        help="Download this table, with exact values.",
    )


def select(label: str, choice: Choice[Any], options: Mapping[Any, str], **more: Any) -> Any:
    """Side-by-side buttons. A value from a link or a study joins those on offer."""
    value = choice.get()
    if value not in options:
        options = {**options, value: fmt.level(value)}
    st.segmented_control(
        label,
        list(options),
        format_func=options.__getitem__,
        required=True,
        **choice.widget(),
        **more,
    )
    return value


def levels(label: str, choice: Choice[Any], shares: Sequence[float], **more: Any) -> Any:
    return select(label, choice, {share: fmt.level(share) for share in shares}, **more)


def tabs(key: str, options: Mapping[str, str]) -> str:
    """Only the chosen view is computed, and a link opens it."""
    return select("View", one_of(key, options), options, label_visibility="collapsed")


@contextmanager
def progress(text: str) -> Iterator[Progress]:
    """A bar that appears only if there is work to do."""
    slot = st.empty()

    def report(share: float) -> None:
        slot.progress(min(share, 1.0), plain(text))

    # Not `finally`: a run that a click has cut short must draw nothing more.
    try:
        yield report
    except Exception:
        slot.empty()
        raise
    slot.empty()
