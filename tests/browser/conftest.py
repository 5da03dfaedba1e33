import os

import pytest
from playwright.sync_api import sync_playwright

from tests import live


def require(present, reason):
    if not present:
        (pytest.fail if os.environ.get("COPASYM_REQUIRE_BROWSER") else pytest.skip)(reason)


# By module: while Playwright is open, its event loop is in the way of other tests.
@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        require(live.find_chromium(playwright), "Chromium is not installed")
        yield live.launch(playwright)


@pytest.fixture(scope="module")
def url(browser):
    # On many cores, a screen would end before a test could stop it.
    with live.dashboard(env={"COPASYM_THREADS": "2"}) as (address, _):
        yield address


@pytest.fixture
def page(browser):
    tab = browser.new_page(viewport={"width": 1366, "height": 900})
    tab.set_default_timeout(live.PATIENCE)
    yield tab
    tab.close()
