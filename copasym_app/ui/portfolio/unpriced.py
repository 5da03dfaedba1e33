"""Cures for holdings that lack prices, wholly or in the early years: a download, or a proxy."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import streamlit as st

from copasym_app.ui import session, show
from copasym_app.ui.data import loading
from copasym_app.ui.portfolio import importing, state
from copasym_core.errors import CopasymError
from copasym_data import yahoo
from copasym_data.holdings import Holdings
from copasym_data.holdings.lots import NO_PRICES
from copasym_data.names import Names, is_ticker, yahoo_spelling

# With no data of the visitor's own to match, go back far enough to take in two crashes.
_FIRST_DATE = date(2000, 1, 1)


def lacking_prices(holdings: Holdings) -> list[str]:
    """The names that prices would cure, the largest first. A bond or an option is none of them."""
    known = Names(session.loaded().names)
    unknown = set(holdings.unknown(known))
    sizes = {name: abs(amount) for name, amount in holdings.positions if name in unknown}
    sizes |= {x.name: x.size for x in holdings.left_out if x.reason.startswith(NO_PRICES)}
    return sorted(sizes, key=lambda name: -sizes[name])


def offer_download(names: Sequence[str], key: str) -> None:
    """A button, where some of the names look like tickers."""
    tickers = list(dict.fromkeys(yahoo_spelling(name) for name in names if is_ticker(name)))
    if not (tickers and yahoo.downloads_enabled()):
        return
    which = tickers[0] + (f" and {len(tickers) - 1:,} more" if tickers[1:] else "")
    label, icon = show.plain(f"Download {which} from Yahoo"), ":material/cloud_download:"
    if st.button(label, key=key, icon=icon, help=yahoo.TERMS):
        try:
            _download(tickers)
        except CopasymError as problem:
            show.error(f"{problem} Nothing has changed.")
        else:
            st.rerun()


def _download(tickers: list[str]) -> None:
    before, notes = state.study().held, state.notes()
    first, *later = (
        tickers[start : start + yahoo.MAX_TICKERS]
        for start in range(0, len(tickers), yahoo.MAX_TICKERS)
    )
    if session.has_own_data() or set(before.names) & set(session.loaded().names):
        loading.add_tickers(first)
    else:
        with st.spinner("Asking Yahoo"):
            data = yahoo.download(first, _FIRST_DATE)
        session.use(data, session.file_origin(data))
    for batch in later:
        try:
            loading.add_tickers(batch)
        except CopasymError as problem:
            notes = (*notes, f"The download stopped early. {problem}")
            break
    state.choose(before, notes)
    if not (any(not line.size for line in before.left_out) and importing.read_again(before)):
        known = Names(session.loaded().names)
        waiting = (x.name for x in before.left_out if x.size and x.reason == NO_PRICES)
        state.choose(before.bringing_back(filter(known.only, waiting)).renamed(known), notes)


def offer_proxy(names: Sequence[str], key: str, label: str = "") -> None:
    """A popover in which one of the names, or all of them, take a loaded series as their proxy."""
    holdings, data = state.study().held, session.loaded()
    starts = {one.name: one.positions[0] for one in data}
    valueless = {line.name for line in holdings.left_out if not line.size}
    earliest = min(starts.values())
    names = [n for n in names if n not in valueless and starts.get(n, earliest + 1) > earliest]
    if not (names or (label and holdings.proxies)):
        return
    title = label or (f"Use a proxy for {names[0]}" if len(names) == 1 else "Use a proxy")
    # A new key closes it once a proxy is chosen.
    with st.popover(show.plain(title), key=f"{key}_{len(holdings.proxies)}"):
        show.caption(
            "A proxy's returns stand in for a holding that has no prices, or for the years before "
            "its own begin."
        )
        if names:
            _proxy_form(holdings, names, starts, key)
        _proxies_in_use(holdings, key)


def _proxy_form(holdings: Holdings, names: list[str], starts: dict[str, int], key: str) -> None:
    def use() -> None:
        name, proxy = st.session_state[f"{key}_for"], st.session_state[f"{key}_by"]
        changed = holdings
        for one in [name] if name else names:
            if proxy and one != proxy:
                changed = changed.with_proxy(one, proxy)
        state.choose(changed, state.notes())

    # A series that begins no earlier than a late listing has nothing to add to it.
    latest = max(starts.get(name, max(starts.values()) + 1) for name in names)
    with st.form(f"{key}_form", border=False):
        st.selectbox(
            "Holding",
            [*names, *([""] if names[1:] else [])],
            format_func=lambda name: name or f"All {len(names):,} of these",
            key=f"{key}_for",
        )
        st.selectbox(
            "Takes the returns of",
            [name for name, start in starts.items() if start < latest],
            index=None,
            placeholder="Choose a series",
            key=f"{key}_by",
        )
        st.form_submit_button("Use this proxy", type="primary", on_click=use)


def _proxies_in_use(holdings: Holdings, key: str) -> None:
    by_series: dict[str, list[str]] = {}
    for name, proxy in holdings.proxies:
        by_series.setdefault(proxy, []).append(name)
    for proxy, names in by_series.items():
        rest = replace(holdings, proxies=tuple(p for p in holdings.proxies if p[1] != proxy))
        whom = names[0] + (f" and {len(names) - 1:,} more" if names[1:] else "")
        st.button(
            show.plain(f"Stop using {proxy} for {whom}"),
            key=f"{key}_stop_{proxy}",
            type="tertiary",
            icon=":material/close:",
            on_click=state.choose,
            args=(rest, state.notes()),
        )
