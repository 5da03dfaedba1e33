"""A file that a click has made, against Streamlit's own file manager."""

import asyncio
from pathlib import PurePosixPath
from types import SimpleNamespace

import pytest
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

from copasym_app.server import tabs


@pytest.mark.parametrize("clean_up", [tabs.tidy, tabs._collect])
def test_a_download_outlives_a_clean_up_and_is_freed_later(monkeypatch, clean_up):
    files = MediaFileManager(MemoryMediaFileStorage("/media"))
    server = SimpleNamespace(
        media_file_mgr=files,
        is_active_session=lambda tab: False,
        # As Streamlit does when a session ends.
        close_session=lambda tab: files.remove_orphaned_files(),
    )
    clock = SimpleNamespace(monotonic=lambda: 100.0)
    monkeypatch.setattr(tabs, "runtime", SimpleNamespace(get_instance=lambda: server))
    monkeypatch.setattr(tabs, "time", clock)
    monkeypatch.setattr(tabs, "_known", {"a closed tab"})
    monkeypatch.setattr(tabs, "_fetching_until", 0.0)
    monkeypatch.setattr(tabs, "_FETCH_SECONDS", 0.01)
    button = files.add_deferred(tabs.on_demand(lambda: b"A,B"), "text/csv", "1")
    file_id = PurePosixPath(files.execute_deferred(button)).stem

    async def fetch_now_and_later():
        clean_up()
        now = files.read_file(file_id)
        clock.monotonic = lambda: 101.0
        await asyncio.sleep(0.02)
        return now and now.content, files.read_file(file_id)

    assert asyncio.run(fetch_now_and_later()) == (b"A,B", None)
