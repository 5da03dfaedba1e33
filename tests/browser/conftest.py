import os
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests import live


def require(present, reason):
    if not present:
        (pytest.fail if os.environ.get("COPASYM_REQUIRE_BROWSER") else pytest.skip)(reason)


def pytest_collection_modifyitems(items):
    # These go last: while Playwright is open, its event loop is in the way of other tests.
    items.sort(key=lambda item: item.path.is_relative_to(Path(__file__).parent))


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        require(live.find_chromium(playwright), "Chromium is not installed")
        yield live.launch(playwright)


@pytest.fixture(scope="session")
def url(browser):
    # On many cores, a screen would end before a test could stop it.
    with live.dashboard(env={"COPASYM_THREADS": "2"}) as (address, _):
        yield address


@pytest.fixture
def page(browser, url):
    with live.new_visitor(browser, url, height=900) as tab:
        yield tab


@pytest.fixture
def blank_page(browser):
    """A tab of its own, for a file on disk."""
    with browser.new_page(viewport={"width": 1366, "height": 900}) as tab:
        tab.set_default_timeout(live.PATIENCE)
        yield tab
