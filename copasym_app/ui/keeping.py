"""Telling visitors what the server keeps of theirs, and letting them have it forgotten."""

import streamlit as st

from copasym_app.server.memory import STORE
from copasym_app.server.store import MEGABYTE
from copasym_app.ui import show, visitor

_WARNED = "warned_of_size"


def _idle_time() -> str:
    hours = STORE.limits.hours
    count, unit = (hours, "hour") if hours >= 1 else (round(hours * 60, 1), "minute")
    return f"{count:g} {unit}{'' if count == 1 else 's'}"


def promise() -> str:
    if not STORE.limits.keeps:
        return "Data stays in the server's memory only while its tab is open."
    return (
        "Data, holdings and choices stay in the server's memory, for one browser alone, until "
        f"they have gone unused for {_idle_time()}."
    )


def forget_button() -> None:
    if st.button(
        "Forget my data",
        type="tertiary",
        icon=":material/delete:",
        help=f"{promise()} This frees them now, in every tab, and cannot be undone.",
    ):
        visitor.forget()
        st.rerun()


def note() -> None:
    """For the Data page: how long the data stays, and the way back to other kept data."""
    show.caption(_too_large() or promise())
    other_data()


def other_data(*, with_current: bool = False) -> None:
    current = visitor.work()
    offers = [
        (work, data)
        for work, data in visitor.own_data(current.browser)
        if with_current or work is not current
    ]
    if not offers:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Also kept for this browser", width="content")
        for number, (work, data) in enumerate(offers):
            label = f"Use {data.label} ({len(data.series):,} series)"
            if st.button(show.plain(label), key=f"kept_data_{number}"):
                visitor.switch_to(work)
                st.rerun()


def _too_large() -> str:
    megabytes, limits = visitor.work().size / MEGABYTE, STORE.limits
    if not limits.keeps or megabytes <= limits.megabytes:
        return ""
    return (
        f"This data takes {megabytes:,.1f} MB, and the server keeps at most {limits.megabytes:g} "
        "MB. It works in this tab, but a reload will lose it. Save a study on Risk, load "
        "fewer series, or have COPASYM_KEEP_MB raised."
    )


def notices() -> None:
    ending = visitor.ending()
    if ending == "forgotten":
        st.success("Your data, holdings and choices are forgotten.", icon=":material/delete:")
    elif ending == "expired":
        st.info(
            f"This tab went unused for {_idle_time()}, so its data and holdings were forgotten.",
            icon=":material/schedule:",
        )
    too_large = _too_large()
    if too_large and not st.session_state.get(_WARNED):
        show.warnings([too_large])
    st.session_state[_WARNED] = bool(too_large)
