"""Follow the two dashboard tutorials in Chromium, click by click, and take the manual's pictures.

python -m scripts.pictures
"""

import tempfile
from contextlib import chdir
from pathlib import Path

from playwright.sync_api import Browser, Page, expect, sync_playwright

from copasym_app import tutorial
from tests import live
from tests.browser import exploring

PICTURES = live.ROOT / "docs" / "pictures"
_SCREEN = {"width": 1440, "height": 900}
# A4 in CSS pixels.
_SHEET = {"width": 794, "height": 1123}


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        with chdir(name):
            tutorial.main()
        with live.dashboard() as (url, _), sync_playwright() as playwright:
            browser = live.launch(playwright)
            page = browser.new_page(viewport=_SCREEN)
            page.set_default_timeout(live.PATIENCE)
            page.goto(url)
            _explore(page)
            _load(page, Path(name))
            _measure(page)
            _print(browser, page, Path(name) / "paper.html")


def _explore(page: Page) -> None:
    exploring.ready(page)
    _picture(page, "explore", "101 joint crashes")
    exploring.drag(page, "scatter", (0, 0), (0, 0.1), (0.1, 0.1), (0.1, 0))
    _press(page, "Clear the lasso")
    exploring.brush(page, 0.45, 1)
    _press(page, "Clear the period")
    _press(page, "Pin")
    live.shows(page, "Unpin")
    live.choose(page, "Second series", "VIX")
    expect(page.locator(".cx-outline")).to_be_visible()
    _press(page, "Present")
    _press(page, "Exit")


def _load(page: Page, folder: Path) -> None:
    _press(page, "Use my data")
    live.shows(page, "2. Holdings")
    live.settle(page)
    page.locator("input[type=file]").first.set_input_files(folder / "prices.csv")
    live.shows(page, "6 series")
    live.settle(page)
    page.locator("input[type=file]").nth(1).set_input_files(folder / "positions.csv")
    _picture(page, "data", "See the risk")


def _measure(page: Page) -> None:
    _press(page, "See the risk")
    _press(page, "Test this forecast")
    _picture(page, "risk", "Passed")
    page.get_by_role("radio", name="Held pairs").click()
    page.get_by_text("Click a cell").scroll_into_view_if_needed()
    _picture(page, "holdings", "Click a cell")


def _print(browser: Browser, page: Page, file: Path) -> None:
    _press(page, "Title and comment")
    page.get_by_role("textbox", name="Title").fill("Year-end risk")
    page.keyboard.press("Enter")
    live.settle(page)
    page.keyboard.press("Escape")
    file.write_bytes(live.download(page, "Download report"))
    paper = browser.new_page(viewport=_SHEET)
    paper.goto(file.as_uri())
    expect(paper.get_by_role("button", name="Save as PDF")).to_be_visible()
    expect(paper.get_by_role("heading", name="Year-end risk")).to_be_visible()
    expect(paper.locator(".js-plotly-plot .main-svg").first).to_be_visible()
    paper.screenshot(path=PICTURES / "paper.png")


def _press(page: Page, label: str) -> None:
    button = page.get_by_role("button", name=label)
    expect(button).to_be_visible()
    live.settle(page)
    button.click()


def _picture(page: Page, name: str, awaited: str) -> None:
    live.shows(page, awaited)
    live.settle(page)
    page.mouse.move(0, 0)
    # Charts are painted, and faded parts restored, after the script has ended.
    page.wait_for_timeout(2500)
    page.screenshot(path=PICTURES / f"{name}.png")


if __name__ == "__main__":
    main()
