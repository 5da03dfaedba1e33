"""Which of a browser's kept work a tab shows.

A tab opens on the data that its link names, or else on the browser's latest. Tabs on the same
data share its holdings and results, and each has its own choices.
"""

from dataclasses import dataclass

import streamlit as st

from copasym_app.server import cache, cookie, tabs
from copasym_app.server.memory import STORE
from copasym_app.server.store import Ending, Work
from copasym_app.server.weight import weigh
from copasym_app.ui import choices
from copasym_data.series import Dataset

_TAB, _ENDING = "visitor_tab", "visitor_ending"


@dataclass
class Tab:
    """Usable after Streamlit has stopped the run, when `st.session_state` no longer is."""

    id: str
    work: Work
    link: dict[str, str]
    on_sample: bool = False

    def move_to(self, work: Work) -> None:
        self.work.tabs.discard(self.id)
        self.work = work
        work.tabs.add(self.id)
        work.viewers.add(self.id)
        cache.user.set(work)
        if work.browser:
            STORE.touch(work)

    def keep(self) -> None:
        work = self.work
        if not work.browser or work.ended:
            return
        self.on_sample = not (_origin(work) or self.link.get("data"))
        # A link that waits for other data is no view of this work.
        if self.link.get("data", "") == _origin(work):
            work.choices = dict(self.link)
        STORE.keep(work, weigh([work.values, work.choices]))


def _origin(work: Work) -> str:
    return work.values.get("origin", "")


def _tab() -> Tab:
    if _TAB not in st.session_state:
        # Until it has a browser, and always in a test without one, a tab keeps its own state.
        st.session_state[_TAB] = Tab(tabs.current(), Work("", st.session_state), {})
    return st.session_state[_TAB]


def work() -> Work:
    return _tab().work


def arrive() -> Tab:
    """Find the tab's work. It comes after the link is read, and before anything is drawn."""
    if ending := work().ended:
        _start_again(ending)
    tab, link = _tab(), choices.stored()
    browser = cookie.browser_in(st.context.headers) or tab.work.browser
    if browser != tab.work.browser:
        tab.move_to(_first_work(browser, link))
        if not link:
            link.update(tab.work.choices)
    else:
        # The Back button can bring a link to other data.
        elsewhere = link.get("data", "") not in ("", _origin(tab.work))
        tab.move_to((elsewhere and _named_work(browser, link["data"])) or tab.work)
        if _overtaken(tab, link):
            choices.replace_all(tab.work.choices)
    tab.link = link
    return tab


def _overtaken(tab: Tab, link: dict[str, str]) -> bool:
    """Whether another tab has loaded data, while this one's choices were made for the sample."""
    return tab.on_sample and bool(_origin(tab.work)) and "data" not in link


def resume() -> Tab:
    """For a run of a part of the page, which is not enough where the tab's work has changed."""
    tab = _tab()
    if tab.work.ended or _overtaken(tab, choices.stored()):
        st.rerun()
    tab.move_to(tab.work)
    return tab


def _named_work(browser: str, origin: str) -> Work | None:
    return next((work for work in STORE.of(browser) if _origin(work) == origin), None)


def _first_work(browser: str, link: dict[str, str]) -> Work:
    if origin := link.get("data"):
        found = _named_work(browser, origin)
    else:
        # A link that names series which the browser's data lacks was made with the sample.
        named = {link[key] for key in ("x", "y", "against") if key in link}
        found = next((w for w, data in own_data(browser) if named <= set(data.names)), None)
    return found or _named_work(browser, "") or Work(browser)


def own_data(browser: str) -> list[tuple[Work, Dataset]]:
    """The data that is kept for a browser, the last used first."""
    found = [(work, work.values.get("dataset")) for work in STORE.of(browser)]
    return [(work, data) for work, data in found if data is not None]


def switch_to(other: Work) -> None:
    _tab().move_to(other)
    choices.replace_all(other.choices or {"data": _origin(other)})


def leave_data(*, keep_results: bool) -> None:
    """Before other data is loaded. Another open tab on the present data goes on with it."""
    tab = _tab()
    left = tab.work
    if _origin(left) and (left.open_tabs() & left.viewers) - {tab.id}:
        tab.move_to(Work(left.browser, dict(left.values)))
        left.values.pop("unread_uploads", None)
        return
    left.viewers = {tab.id}
    if _origin(left) and not keep_results:
        cache.release(left)


def forget() -> None:
    """Free everything of this browser's, in all its tabs."""
    tab = _tab()
    # This tab is redrawn by its own run.
    tab.work.tabs.discard(tab.id)
    STORE.forget(tab.work.browser)
    cache.release(tab.work)
    _start_again("forgotten")


def _start_again(why: Ending) -> None:
    # After an expiry the link stays, so that loading the same file brings back the same view.
    link = {} if why == "forgotten" else choices.stored()
    tabs.drop_uploads()
    st.session_state.clear()
    st.session_state[_ENDING] = why
    # A rerun that the server asked for comes with no link, though the address bar still has one.
    st.query_params.clear()
    choices.replace_all(link)


def ending() -> Ending | None:
    """Why the tab's work has just been emptied. It is told once."""
    return st.session_state.pop(_ENDING, None)
