"""How soon Explore answers the hand, in Chromium.

python -m benchmarks.timing.explore [start] [hand] [large]
"""

import sys
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from playwright.sync_api import Browser, Page, expect, sync_playwright

from benchmarks.common import finish, median_of
from benchmarks.timing.stopwatch import first_visit, warm_visit
from tests import live
from tests.browser import exploring
from tests.samples import csv_bytes, draw, prices

ROWS, MANY_ROWS, REPEATS = 6500, 100_000, 9
# From an event of `kind` until the part at `selector` reads differently, and the view is painted.
_STOPWATCH = """([kind, selector]) => {
    const read = () => document.querySelector(selector).innerHTML, before = read();
    const listening = new AbortController(), options = {capture: true, signal: listening.signal};
    let start;
    addEventListener(kind, event => { start = event.timeStamp }, options);
    window.stopwatch = new Promise(done => new MutationObserver((_, watcher) => {
        if (!start || read() === before || document.querySelector('.cx[aria-busy=true]')) return;
        watcher.disconnect();
        listening.abort();
        requestAnimationFrame(() => setTimeout(() => done((performance.now() - start) / 1000)));
    }).observe(document.querySelector('.cx'), {childList: true, subtree: true, attributes: true}));
}"""


def timed(page: Page, action: Callable[[], None], kind: str, selector: str) -> float:
    page.evaluate(_STOPWATCH, [kind, selector])
    action()
    took = page.evaluate("window.stopwatch")
    page.wait_for_timeout(100)
    return took


def slider_steps(page: Page) -> list[float]:
    page.get_by_label("Tail size").focus()
    step = partial(page.keyboard.press, "ArrowRight")
    return [timed(page, step, "keydown", ".cx-counts") for _ in range(34)]


def hovers(page: Page, panel: str) -> list[float]:
    """Either panel is answered on the scatter."""
    places = [exploring.pixel(page, panel, u, u + 0.05) for u in np.linspace(0.1, 0.9, REPEATS)]
    moves = [partial(page.mouse.move, *place) for place in places]
    return [timed(page, move, "pointermove", "[data-panel=scatter] .cx-plot") for move in moves]


def load(page: Page, content: bytes, rows: int) -> None:
    live.go_to(page, "Data")
    live.upload(page, "data.csv", content)
    live.shows(page, "data.csv: ")
    live.go_to(page, "Explore")
    expect(page.locator(".cx-about")).to_contain_text(f"{rows:,} ")
    exploring.ready(page)


def start(browser: Browser) -> None:
    times = []
    for _ in range(5):
        with first_visit(browser) as (_, took):
            times.append(took)
    median_of("from starting the server to the first chart", times, 3)


def hand(browser: Browser) -> None:
    """Every pair and period is new, so none is answered from the cache."""
    names = [f"S{number}" for number in range(REPEATS + 2)]
    with warm_visit(browser) as page:
        load(page, csv_bytes(prices(ROWS + 2, names)), ROWS)
        median_of("a step of the slider", slider_steps(page), 0.1)
        for panel in ("scatter", "heatmap"):
            median_of(f"pointing at the {panel}", hovers(page, panel), 0.1)
        pairs, periods = [], []
        for name in names[2:]:
            exploring.ready(page)
            choose = partial(live.choose, page, "Second series", name)
            pairs.append(timed(page, choose, "pointerdown", ".cx-tails"))
        median_of("a new pair", pairs, 0.5)
        # Each leaves nearly all the rows.
        for first in np.linspace(0.01, 0.09, REPEATS):
            exploring.ready(page)
            brush = partial(exploring.brush, page, first, 0.99)
            periods.append(timed(page, brush, "pointerup", ".cx-about"))
        median_of("a brushed period", periods, 0.5)


def large(browser: Browser) -> None:
    hours = pd.date_range("2005-01-01", periods=MANY_ROWS + 2, freq="h", name="Date")
    returns = pd.DataFrame(np.transpose(draw(len(hours))), hours, ["A", "B"])
    with warm_visit(browser) as page:
        load(page, csv_bytes(100 * np.exp(returns.cumsum() / 1000)), MANY_ROWS)
        steps = slider_steps(page)
        median_of(f"a step of the slider at {MANY_ROWS:,} rows", steps, 0.2)
        median_of(f"pointing at {MANY_ROWS:,} rows", hovers(page, "scatter"), 0.2)


def main(wanted: list[str]) -> None:
    with sync_playwright() as playwright:
        browser = live.launch(playwright)
        for part in (start, hand, large):
            if part.__name__ in wanted or not wanted:
                part(browser)
    finish()


if __name__ == "__main__":
    main(sys.argv[1:])
