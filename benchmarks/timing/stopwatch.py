"""Timing what a visitor does, inside the browser."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from playwright.sync_api import Browser, Locator, Page

from tests import live

# From the last click or key until the page's last change is painted, or `selector` is there.
# A part of a page can be redrawn so quickly that Streamlit never shows it as running.
STOPWATCH = """selector => {
    const app = document.querySelector('[data-testid=stApp]');
    const listening = new AbortController(), options = {capture: true, signal: listening.signal};
    let start, painted, quiet;
    for (const kind of ['pointerdown', 'keydown'])
        addEventListener(kind, event => { start = event.timeStamp }, options);
    window.stopwatch = new Promise(done => new MutationObserver((_, watcher) => {
        if (!start) return;
        const found = selector && document.querySelector(selector);
        const stop = () => {
            watcher.disconnect();
            listening.abort();
            done((painted - start) / 1000);
        };
        clearTimeout(quiet);
        requestAnimationFrame(() => setTimeout(() => {
            painted = performance.now();
            clearTimeout(quiet);
            if (found) stop();
            else if (app.dataset.testScriptState === 'notRunning') quiet = setTimeout(stop, 600);
        }));
    }).observe(app, {attributeFilter: ['data-test-script-state'], childList: true, subtree: true}));
}"""


def timed(page: Page, action: Callable[[], None], until: str = "") -> float:
    page.evaluate(STOPWATCH, until)
    action()
    took = page.evaluate("window.stopwatch")
    live.settle(page)
    return took


def menu(page: Page, title: str) -> Locator:
    return page.get_by_test_id("stSidebarNav").get_by_role("link", name=title)


def choose(page: Page, label: str, option: str) -> float:
    return timed(page, partial(live.choose, page, label, option))


@contextmanager
def first_visit(browser: Browser) -> Iterator[tuple[Page, float]]:
    """A new server's first page, and the seconds from starting the server to its first chart."""
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.set_default_timeout(live.PATIENCE)
    begun = time.perf_counter()
    with live.dashboard() as (url, _):
        page.goto(url)
        page.wait_for_function("() => document.querySelector('.cx-chip')", polling=20)
        page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
        yield page, time.perf_counter() - begun
    page.close()


@contextmanager
def warm_visit(browser: Browser) -> Iterator[Page]:
    with first_visit(browser) as (page, _):
        # Until the kernels are compiled.
        page.wait_for_timeout(12_000)
        yield page
