"""From an upload of 20 stocks to the report, here and in the last release, in real Chromium.

python -m benchmarks.timing.walk [REPEATS]

It needs the reference data and an idle machine. Each walk has a new server, so nothing is cached.
"""

import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.baseline import CHECKOUT, RELEASE, side_by_side, speed_up
from benchmarks.common import finish, reference_file, target
from benchmarks.timing.stopwatch import menu, timed
from tests import live

# Until the server has compiled its kernels, as it has before a person can pick a file.
_WARM_UP_MS = 12_000
Step = Callable[[], object]


def steps(page: Page, *, released: bool) -> list[tuple[Step, str]]:
    """Each click, with the words that end its wait."""

    def press(name: str, role: Any = "button") -> Step:
        return page.get_by_role(role, name=name).click

    content = reference_file("us_stocks_2000_2022.csv").read_bytes()
    upload = partial(live.upload, page, "stocks.csv", content), "20 series"
    report = partial(live.download, page, "Download report"), "is ready"
    if not released:
        return [
            (press("Use my data"), "Price files"),
            upload,
            (press("Hold all in equal parts"), "20 holdings in equal parts ·"),
            (press("Test this forecast"), "Regulators' thresholds"),
            report,
        ]
    return [
        (menu(page, "Data").click, "Price files"),
        upload,
        (menu(page, "Risk").click, "Where it comes from"),
        (press("All series, equal parts"), "20 holdings in equal parts"),
        (press("Backtest", "radio"), "Would these models have held?"),
        (press("Run the backtest"), "Backtest at 97.5%"),
        (menu(page, "Summary").click, "Download report"),
        report,
    ]


def wait_for(page: Page, click: Step, words: str) -> float:
    start = time.perf_counter()
    click()
    live.shows(page, words)
    live.settle(page)
    return time.perf_counter() - start


def other_level(page: Page, *, released: bool) -> float:
    """Until the backtest at 99% is on the page."""
    level = page.get_by_role("radio", name="99%").click
    if not released:
        return wait_for(page, level, "Backtest at 99%")
    again = page.get_by_role("button", name="Run the backtest").click
    return wait_for(page, level, "Would these") + wait_for(page, again, "Backtest at 99%")


def changes(page: Page) -> dict[str, float]:
    """Each is to a new portfolio, so none is answered from the cache."""
    timed(page, page.get_by_role("radio", name="Where it comes from").click)
    weights, levels = [], []
    for amount, level in (("6", "95%"), ("7", "97.5%"), ("8", "99%")):
        weights.append(timed(page, partial(live.type_amount, page, 0, amount)))
        levels.append(timed(page, page.get_by_role("radio", name=level).click))
    return {"weight": statistics.median(weights), "level": statistics.median(levels)}


def walk(browser: Browser, tree: Path) -> dict[str, float]:
    released = tree != CHECKOUT
    with (
        live.dashboard(env={"PYTHONPATH": str(tree)}, cwd=tree) as (url, _),
        browser.new_page(viewport={"width": 1440, "height": 900}) as page,
    ):
        page.set_default_timeout(live.PATIENCE)
        page.goto(url)
        live.shows(page, "Method:")
        page.wait_for_timeout(_WARM_UP_MS)
        waits = [wait_for(page, *step) for step in steps(page, released=released)]
        print("       waits:", *(f"{wait:.1f}" for wait in waits), flush=True)
        if released:
            live.go_to(page, "Risk")
        second = other_level(page, released=released)
        both = sum(waits) + second
        return {"clicks": len(waits), "report": sum(waits), "both": both, **changes(page)}


def main(repeats: int) -> None:
    with sync_playwright() as playwright:
        runs = side_by_side(partial(walk, live.launch(playwright)), repeats, RELEASE)

    def ratio(name: str, key: str) -> float:
        before, now = ([run[key] for run in some] for some in runs)
        return speed_up(name, before, now, RELEASE)

    target(f"clicks, from {runs[0][0]['clicks']}", runs[1][0]["clicks"], at_most=5)
    ratio("to the report, and a backtest at a second level", "both")
    for name, key, least in (
        ("to the report", "report", 3),
        ("a change of weight", "weight", 2),
        ("a change of level", "level", 2),
    ):
        target(f"{name}, times as fast as {RELEASE}", ratio(name, key), at_least=least)
    finish()


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 3)
