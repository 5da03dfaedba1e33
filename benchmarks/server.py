"""The dashboard under real browser sessions on loopback: latency, isolation and memory.

python -m benchmarks.server [--latency]
"""

import re
import statistics
import sys
import time

import psutil
from playwright.sync_api import Browser, Locator, Page, sync_playwright

import copasym_core as cs
from benchmarks.common import finish, target
from copasym_app.wording.verdicts import direction_verdict
from copasym_data.reader import read_bytes
from tests import live
from tests.samples import csv_bytes, prices

TITLES = (
    "Data",
    "Margins",
    "Scatter",
    "Tails",
    "Direction",
    "Models",
    "Screen",
    "Over time",
    "Lab",
    "Summary",
)
# From the click until the script has finished and the browser has painted.
STOPWATCH = """element => new Promise(done => {
    const app = document.querySelector('[data-testid=stApp]'), start = performance.now();
    const watcher = new MutationObserver(() => {
        if (app.dataset.testScriptState !== 'notRunning') return;
        watcher.disconnect();
        requestAnimationFrame(() => setTimeout(() => done((performance.now() - start) / 1000)));
    });
    watcher.observe(app, {attributeFilter: ['data-test-script-state']});
    element.click();
})"""


def timed_click(page: Page, control: Locator) -> float:
    took = control.evaluate(STOPWATCH)
    page.wait_for_timeout(400)
    return took


def latency(page: Page) -> None:
    links = {
        title: page.get_by_test_id("stSidebarNav").get_by_role("link", name=title)
        for title in TITLES
    }
    rounds = [{title: timed_click(page, link) for title, link in links.items()} for _ in range(4)]
    for title in TITLES:
        target(
            f"warm change to {title}, s",
            statistics.median(r[title] for r in rounds[1:]),
            at_most=0.5,
        )
    for title, labels in (
        ("Summary", ("90%", "99%")),
        ("Scatter", ("Normal scores", "Ranks")),
        ("Lab", ("Neither", "Direction only", "Both")),
    ):
        timed_click(page, links[title])
        # The second time round, every result comes from the cache.
        for visit in ("new", "repeated"):
            times = [timed_click(page, page.get_by_role("radio", name=x).first) for x in labels]
            target(f"{visit} choice on {title}, s", statistics.median(times), at_most=0.5)
    fresh = page.get_by_role("button", name="New sample")
    times = [timed_click(page, fresh) for _ in range(5)]
    target("new sample in the Lab, s", statistics.median(times), at_most=0.5)


def upload_of(number: int) -> tuple[bytes, str]:
    """A file under the same name and headings as all the others, and its own right sentence."""
    content = csv_bytes(prices(2500, seed=number))
    pair = cs.prepare_pair(read_bytes([("prices.csv", content)]), cs.Settings())
    return content, direction_verdict(cs.Analysis(pair)).size


def crowd(browser: Browser, url: str, server: psutil.Process) -> None:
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
            page.get_by_role("link", name="Summary").click()
        for page, (_, sentence) in zip(pages, files, strict=True):
            right += (
                page.get_by_text(re.compile("^Coskewness is")).inner_text(timeout=live.PATIENCE)
                == sentence
            )
            live.go_to(page, "Data")
        memory.append(server.memory_info().rss / 2**20)
    print("       MB after each 8 uploads:", *(f"{value:.0f}" for value in memory))
    target("uploads, 8 at a time, with their own right numbers", right, at_least=104)
    target("growth over the last 48 uploads, MB", memory[-1] - memory[-7], at_most=25)


def main(parts: list[str]) -> None:
    with sync_playwright() as playwright:
        browser = live.launch(playwright)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        start = time.perf_counter()
        with live.dashboard() as (url, process):
            page.goto(url)
            page.wait_for_function("document.body.innerText.includes('Coskewness is')", polling=50)
            target(
                "from starting the server to the first verdict, s",
                time.perf_counter() - start,
                at_most=5,
            )
            page.wait_for_timeout(12_000)
            latency(page)
            page.close()
            if "--latency" not in parts:
                crowd(browser, url, psutil.Process(process.pid))
    finish()


if __name__ == "__main__":
    main(sys.argv[1:])
