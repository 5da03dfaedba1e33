import io
import re
import sys

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests import live
from tests.live import download, go_to, settle, shows, upload
from tests.samples import ODD_NAMES, csv_bytes, draw, prices


def crashing_together(names=("North", "South")):
    returns = pd.DataFrame(
        dict(zip(names, draw(900), strict=True)), pd.bdate_range("2015-01-01", periods=900)
    )
    return csv_bytes(100 * (1 + returns / 100).cumprod())


@pytest.mark.parametrize("path", live.PAGES)
def test_a_cold_link_to_each_page(browser, url, path):
    live.check_page(browser, url, path)


def test_the_shared_tab_is_a_stranger_each_time(browser, url):
    with live.new_visitor(browser, url) as page:
        page.goto(url + "data")
        upload(page, "first.csv", crashing_together())
        shows(page, "first.csv: 2 series")
    with live.new_visitor(browser, url) as page:
        page.goto(url + "data")
        shows(page, live.PAGES["data"])


def test_streamlit_run_serves_a_deep_link_first(browser):
    with live.dashboard([sys.executable, "-m", "streamlit", "run", "app.py"]) as (address, _):
        live.check_page(browser, address, "tails")


def test_an_upload_through_to_its_verdict_and_its_study(browser, page, url):
    page.goto(url + "data")
    upload(page, "markets.csv", crashing_together())
    shows(page, "markets.csv: 2 series")
    live.choose(page, "Confidence", "99%")
    expect(page).to_have_url(re.compile("confidence=0.99"))
    go_to(page, "Tails")
    shows(page, "North and South crash together more than they rally together.")
    size = page.locator("p").filter(has_text="a ratio of").first.inner_text()
    assert "99% interval" in size
    other = browser.new_page()
    other.goto(page.url)
    shows(other, "This link was made with uploaded data.")
    go_to(page, "Risk")
    upload(other, "s.copasym", download(page, "Save study"))
    shows(other, size)
    other.close()


def test_a_failed_download_keeps_the_data(page, url):
    page.goto(url + "data?source=yahoo")
    page.get_by_role("button", name="Download", exact=True).click()
    shows(page, "There is no network connection to Yahoo")
    shows(page, "Sample data: 4 series")


def test_choices_survive_a_page_switch_and_a_link_restores_them(page, url):
    page.goto(url + "margins?y=NASDAQ&filter=garch&start=2010-01-04")
    shows(page, "NASDAQ")
    go_to(page, "Explore")
    page.get_by_role("button", name="Dots").click()
    page.get_by_role("radio", name="Normal scores").click()
    shows(page, "NASDAQ, normal score")
    expect(page).to_have_url(re.compile("scale=normal"))
    page.goto(page.url)
    shows(page, "NASDAQ, normal score")
    shows(page, "2010-01-06 to 2018-12-31")
    page.get_by_text("Method:").click()
    shows(page, "AR(1), GARCH")


@pytest.mark.parametrize(
    "names", [ODD_NAMES, ["![i](x.png) :smile: :red[r]", "%{x} a@b.co www.c.de -> `d`"]]
)
def test_names_stay_text(page, url, names):
    page.goto(url + "data")
    upload(page, "odd.csv", crashing_together(names))
    shows(page, "odd.csv: 2 series")
    for title in ("Data", "Margins", "Direction", "Tails", "Risk", "Explore"):
        go_to(page, title)
        main = page.get_by_test_id("stMain")
        expect(main.locator(".js-plotly-plot text").first).to_be_attached()
        for name in names:
            shows(page, re.compile("\u2060?".join(map(re.escape, name))))
        # The pages have formulas and links of their own.
        markup = ".katex:not(.katex-display .katex), a:not([data-testid=stPageLink-NavLink])"
        assert not main.locator(f"{markup}, code, [data-testid=stMarkdownContainer] img").count()
    for name in names:
        expect(page.locator("[data-panel=scatter] .cx-plot")).to_contain_text(name[:12])


def test_a_click_in_the_screen_opens_that_pair(page, url):
    page.goto(url + "screen")
    shows(page, "Of 6 pairs")
    settle(page)
    live.click_cell(page, page.locator(".js-plotly-plot"), "NASDAQ", "WTI")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Tails")
    shows(page, "NASDAQ and WTI · 5,010 days")


def test_a_screen_can_be_stopped_and_continued(page, url):
    page.goto(url + "data")
    upload(page, "many.csv", csv_bytes(prices(300, [f"S{k}" for k in range(120)])))
    shows(page, "many.csv: 120 series")
    go_to(page, "Screen")
    page.get_by_role("button", name="Screen 7,140 pairs").click()
    shows(page, re.compile("Testing pairs: [1-9]"))
    page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    shows(page, "Stopped after")
    page.get_by_role("button", name="Go on with").click()
    shows(page, "Of 7,140 pairs")


def test_each_table_downloads_as_its_own_csv(page, url):
    page.goto(url + "direction?y=VIX")
    tests, gaps = (
        pd.read_csv(io.BytesIO(download(page, "CSV", f".st-key-csv_{name}")))
        for name in ("direction-evidence", "size-of-the-gaps")
    )
    assert tests["p-value"][0] == pytest.approx(0.0026, rel=0.2)
    assert list(gaps) == ["Measure", "This pair", "Chance alone"]
