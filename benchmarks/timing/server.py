"""The dashboard under real browser sessions on loopback: latency, isolation and memory.

python -m benchmarks.timing.server [latency] [controls] [changes] [crowd]
"""

import sys

import psutil
from playwright.sync_api import Browser, expect, sync_playwright

import copasym_core as cs
from benchmarks.common import finish, median_of, target
from benchmarks.timing.stopwatch import choose, menu, timed, warm_visit
from copasym_app.wording.verdicts import tail_verdict
from copasym_data.reader import read_bytes
from tests import live
from tests.samples import csv_bytes, prices

ROWS, REPEATS = 6500, 5
# For each page, controls that need no new statistics once each has been used.
CONTROLS = {
    "Tails": ("Inside the tails", "Weighted curves", "As published", "Counts"),
    "Direction": ("As published", "Calibrated"),
    "Margins": ("Residuals", "Shape (QQ)", "Memory (ACF)", "Volatility"),
    "Screen": ("Direction", "Table", "Spread", "Tails"),
    "Models": ("Model against data", "Risk figures", "Ranking"),
    "Risk": ("Held pairs", "Crises and worst days", "Other models", "Where it comes from"),
    "Over time": ("Rolling windows", "Two periods"),
    "Data": ("Yahoo Finance", "Sample", "Upload"),
    "Lab": ("Neither", "Direction only", "Both"),
}


def latency(browser: Browser) -> None:
    with warm_visit(browser) as page:
        rounds = [
            {title: timed(page, menu(page, title).click) for title in (*CONTROLS, "Explore")}
            for _ in range(REPEATS + 1)
        ]
        for title in rounds[0]:
            median_of(f"warm change to {title}", [times[title] for times in rounds[1:]], 0.5)
        live.go_to(page, "Lab")
        fresh = page.get_by_role("button", name="New sample")
        median_of("new sample in the Lab", [timed(page, fresh.click) for _ in range(REPEATS)], 0.5)


def controls(browser: Browser) -> None:
    """The first time round is not timed, since it works out the statistics."""
    with warm_visit(browser) as page:
        for title, labels in CONTROLS.items():
            live.go_to(page, title)
            buttons = [page.get_by_role("radio", name=x, exact=True).first for x in labels]
            times = [timed(page, button.click) for button in buttons * 4][len(labels) :]
            for k, label in enumerate(labels):
                median_of(f"{title}: {label}", times[k :: len(labels)], 0.3)


def changes(browser: Browser) -> None:
    """Every change is to something new, so none is answered from the cache."""
    names = [f"S{number}" for number in range(REPEATS + 2)]
    with warm_visit(browser) as page:
        live.go_to(page, "Data")
        live.upload(page, "prices.csv", csv_bytes(prices(ROWS + 2, names)))
        live.shows(page, f"prices.csv: {len(names)} series")
        live.go_to(page, "Explore")
        live.shows(page, f"{ROWS:,} days")
        models = []
        for name in names[2:]:
            choose(page, "Second series", name)
            models.append(timed(page, menu(page, "Models").click, until="[data-testid=stTable]"))
            live.go_to(page, "Explore")
        median_of("Models' first results", models, 1)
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
            menu(page, "Tails").click()
        for page, (_, sentence) in zip(pages, files, strict=True):
            expect(page.get_by_role("heading", level=1)).to_contain_text("Tails")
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
        for part in (latency, controls, changes, crowd):
            if part.__name__ in wanted or not wanted:
                part(browser)
    finish()


if __name__ == "__main__":
    main(sys.argv[1:])
