"""Streamlit's session for each browser tab, and the copies of data that it holds.

A session holds its uploads, its download files, and whatever its widgets' callbacks refer to.
Streamlit lets go of a closed tab's session only when some later tab closes.
"""

import asyncio
import gc
import time
from collections.abc import Callable, Collection

from streamlit import runtime
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.runtime.scriptrunner import get_script_run_ctx

# Time for the tabs to be drawn again, which replaces their widgets.
_REDRAW_SECONDS = 2
# Time for a browser to ask for the file that its click has made.
_FETCH_SECONDS = 5

_known: set[str] = set()
_fetching_until = 0.0
# Sessions may be closed or rerun only from the server's own loop.
_loop: asyncio.AbstractEventLoop | None = None


def serve_on(loop: asyncio.AbstractEventLoop | None) -> None:
    global _loop
    _loop = loop


def current() -> str:
    """The id of the tab whose script is running."""
    context = get_script_run_ctx()
    assert context is not None
    _known.add(context.session_id)
    return context.session_id


def is_open(tab: str) -> bool:
    return _loop is not None and runtime.get_instance().is_active_session(tab)


def drop_uploads(file_ids: Collection[str] | None = None) -> None:
    """Free Streamlit's copy of these uploads of the running tab, or of all of them."""
    context = get_script_run_ctx()
    assert context is not None
    if file_ids is None:
        context.uploaded_file_mgr.remove_session_files(context.session_id)
    for file_id in file_ids or ():
        context.uploaded_file_mgr.remove_file(context.session_id, file_id)  # type: ignore[attr-defined]


def on_demand(make: Callable[[], bytes]) -> Callable[[], bytes]:
    """For a download button. Its file belongs to no tab, so tidying would delete it unfetched."""

    def make_and_hold() -> bytes:
        global _fetching_until
        content = make()
        _fetching_until = time.monotonic() + _FETCH_SECONDS
        return content

    return make_and_hold


def _put_off(task: Callable[[], None]) -> bool:
    """While a download may be on its way, have the task run later."""
    wait = _fetching_until - time.monotonic()
    if wait > 0:
        asyncio.get_running_loop().call_later(wait, task)
    return wait > 0


def release(tabs: Collection[str]) -> None:
    """Make these tabs let go of their data, on screen and in memory. Any thread may ask."""
    if _loop:
        _loop.call_soon_threadsafe(_release, tuple(tabs))


def _release(tabs: Collection[str]) -> None:
    server = runtime.get_instance()
    for tab in tabs:
        if session := server.get_app_session(tab):
            server.uploaded_file_mgr.remove_session_files(tab)
            session.request_rerun(ClientState(page_script_hash=session.page_script_hash))
    tidy()
    asyncio.get_running_loop().call_later(_REDRAW_SECONDS, _collect)


def tidy() -> None:
    """End the sessions of closed tabs. One that comes back finds its work by its cookie."""
    if _put_off(tidy):
        return
    server = runtime.get_instance()
    for tab in [tab for tab in tuple(_known) if not server.is_active_session(tab)]:
        _known.discard(tab)
        server.close_session(tab)
    server.media_file_mgr.remove_orphaned_files()


def _collect() -> None:
    if _put_off(_collect):
        return
    # A download file goes at the second call that finds it unused.
    tidy()
    tidy()
    gc.collect()
