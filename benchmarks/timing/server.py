"""The dashboard under real browser sessions on loopback: latency, isolation and memory.

python -m benchmarks.timing.server [start] [latency] [changes] [crowd]
"""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import psutil
from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

import copasym_core as cs
from benchmarks.common import finish, median_of, target
from copasym_app.wording.verdicts import tail_verdict
from copasym_data.reader import read_bytes
from tests import live
from tests.samples import csv_bytes, prices

TITLES = (
    "Risk",
    "Screen",
    "Scatter",
    "Tails",
    "Direction",
    "Models",
    "Over time",
    "Data",
    "Margins",
    "Lab",
    "Summary",
)
ROWS, REPEATS = 6500, 5
# From the last click or key until the script has finished, or `selector` is there, and the
# browser has painted.
STOPWATCH = """selector => {
    const app = document.querySelector('[data-testid=stApp]');
    const listening = new AbortController(), options = {capture: true, signal: listening.signal};
    let start, ran = false;
    for (const kind of ['pointerdown', 'keydown'])
        addEventListener(kind, () => { if (!ran) start = performance.now() }, options);
    window.stopwatch = new Promise(done => new MutationObserver((_, watcher) => {
        const idle = app.dataset.testScriptState === 'notRunning';
        ran ||= !idle;
        if (!(ran && (selector ? document.querySelector(selector) : idle))) return;
        watcher.disconnect();
        listening.abort();
        requestAnimationFrame(() => setTimeout(() => done((performance.now() - start) / 1000)));
    }).observe(app, {
        attributeFilter: ['data-test-script-state'], childList: !!selector, subtree: !!selector
    }));
}"""


def timed(page: Page, action: Callable[[], None], until: str = "") -> float:
    page.evaluate(STOPWATCH, until)
    action()
    took = page.evaluate("window.stopwatch")
    live.settle(page)
    page.wait_for_timeout(400)
    return took


def menu(page: Page, title: str) -> Locator:
    return page.get_by_test_id("stSidebarNav").get_by_role("link", name=title)


def choose(page: Page, label: str, option: str) -> float:
    return timed(page, partial(live.choose, page, label, option))


def type_start_day(page: Page, day: int) -> None:
    page.get_by_test_id("stDateInput").first.get_by_role("spinbutton").last.click()
    page.keyboard.type(f"{day:02}")
    # The field hands over its date when it loses the focus.
    page.get_by_role("heading", level=1).click()


@contextmanager
def first_visit(browser: Browser) -> Iterator[tuple[Page, float]]:
    """A new server's Summary, and the seconds from starting the server to its verdict."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(live.PATIENCE)
    begun = time.perf_counter()
    with live.dashboard() as (url, _):
        page.goto(url)
        page.wait_for_function(
            "words => document.body.innerText.includes(words)", arg=live.PAGES[""], polling=50
        )
        yield page, time.perf_counter() - begun
    page.close()


def start(browser: Browser) -> None:
    times = []
    for _ in range(REPEATS):
        with first_visit(browser) as (_, took):
            times.append(took)
    median_of("from starting the server to the first verdict", times, 5)


def latency(browser: Browser) -> None:
    with first_visit(browser) as (page, _):
        # Until the kernels are compiled.
        page.wait_for_timeout(12_000)
        rounds = [
            {title: timed(page, menu(page, title).click) for title in TITLES}
            for _ in range(REPEATS + 1)
        ]
        for title in TITLES:
            median_of(f"warm change to {title}", [times[title] for times in rounds[1:]], 0.5)
        # The second time round, every result comes from the cache.
        for visit in ("new", "repeated"):
            times = [choose(page, "Confidence", level) for level in ("90%", "99%")]
            median_of(f"{visit} choice on Summary", times, 0.5)
        for title, labels in (
            ("Scatter", ("Normal scores", "Ranks")),
            ("Lab", ("Neither", "Direction only", "Both")),
        ):
            live.go_to(page, title)
            for visit in ("new", "repeated"):
                times = [timed(page, page.get_by_role("radio", name=x).first.click) for x in labels]
                median_of(f"{visit} choice on {title}", times, 0.5)
        fresh = page.get_by_role("button", name="New sample")
        median_of("new sample in the Lab", [timed(page, fresh.click) for _ in range(REPEATS)], 0.5)


def changes(browser: Browser) -> None:
    """Every change is to something new, so none is answered from the cache."""
    names = [f"S{number}" for number in range(REPEATS + 2)]
    with first_visit(browser) as (page, _):
        page.wait_for_timeout(12_000)
        live.go_to(page, "Data")
        live.upload(page, "prices.csv", csv_bytes(prices(ROWS + 2, names)))
        live.shows(page, f"prices.csv: {len(names)} series")
        live.go_to(page, "Summary")
        live.shows(page, f"{ROWS:,} days")
        pairs, models = [], []
        for name in names[2:]:
            pairs.append(choose(page, "Second series", name))
            models.append(timed(page, menu(page, "Models").click, until="[data-testid=stTable]"))
            live.go_to(page, "Summary")
        median_of("change of pair", pairs, 1)
        median_of("Models' first results", models, 1)
        # A few days at a time, which leaves nearly all the rows.
        days = range(4, 4 + 6 * REPEATS, 6)
        median_of(
            "change of dates", [timed(page, partial(type_start_day, page, d)) for d in days], 1
        )
        live.go_to(page, "Margins")
        filters = (
            ("Filter", "GARCH"),
            ("Shocks", "Skewed t"),
            ("Filter", "GJR-GARCH"),
            ("Shocks", "Normal"),
            ("Filter", "GARCH"),
        )
        median_of("change of filter", [choose(page, *change) for change in filters], 1)


def upload_of(number: int) -> tuple[bytes, str]:
    """A file under the same name and headings as all the others, and its own right sentence."""
    content = csv_bytes(prices(2500, seed=number))
    pair = cs.prepare_pair(read_bytes([("prices.csv", content)]), cs.Settings())
    return content, tail_verdict(cs.Analysis(pair)).size


def upload_together(browser: Browser, url: str, server: psutil.Process) -> None:
    pages = [browser.new_page() for _ in range(8)]
    for page in pages:
        page.goto(url + "data")
    memory, right = [], 0
    for first in range(0, 104, 8):
        files = [upload_of(first + k) for k in range(8)]
        before = [page.url for page in pages]
        # No step waits for its result, so the server works on all eight at once.
        for page, (content, _) in zip(pages, files, strict=True):
            live.upload(page, "prices.csv", content)
        for page, old in zip(pages, before, strict=True):
            page.wait_for_url(
                lambda new, old=old: "data=file" in new and new != old, timeout=live.PATIENCE
            )
        for page in pages:
            menu(page, "Summary").click()
        for page, (_, sentence) in zip(pages, files, strict=True):
            expect(page.get_by_role("heading", level=1)).to_have_text("Summary")
            live.settle(page)
            right += sentence in page.get_by_test_id("stMain").inner_text()
            live.go_to(page, "Data")
        memory.append(server.memory_info().rss / 2**20)
    print("       MB after each 8 uploads:", *(f"{value:.0f}" for value in memory))
    target("uploads, 8 at a time, with their own right numbers", right, at_least=104)
    target("growth over the last 48 uploads, MB", memory[-1] - memory[-7], at_most=25)


def crowd(browser: Browser) -> None:
    with live.dashboard() as (url, process):
        upload_together(browser, url, psutil.Process(process.pid))


def main(wanted: list[str]) -> None:
    with sync_playwright() as playwright:
        browser = live.launch(playwright)
        for part in (start, latency, changes, crowd):
            if part.__name__ in wanted or not wanted:
                part(browser)
    finish()


if __name__ == "__main__":
    main(sys.argv[1:])
