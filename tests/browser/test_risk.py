"""What only a browser can do with a portfolio: type, stop, click a chart, and walk the way."""

import re
from html import unescape

import pytest
from playwright.sync_api import expect

import copasym_core as cs
from tests import live
from tests.live import type_amount
from tests.portfolios import clayton_shocks, portfolio_prices
from tests.samples import csv_bytes, dataset


def test_typed_amounts_change_the_finding_and_outlive_a_reload(page, url):
    page.goto(url + "risk?y=VIX")
    live.shows(page, "90% S&P 500 and 10% VIX")
    live.settle(page)
    type_amount(page, 0, "80")
    live.shows(page, "80% S&P 500 and 10% VIX")
    live.settle(page)
    type_amount(page, 1, "0")
    live.shows(page, "Only “S&P 500” is held")
    live.settle(page)
    type_amount(page, 1, "20")
    live.shows(page, "80% S&P 500 and 20% VIX")
    live.settle(page)
    page.reload()
    live.shows(page, "80% S&P 500 and 20% VIX")


def test_a_backtest_can_be_stopped_and_run_again(page, url):
    page.goto(url + "data")
    live.upload(page, "portfolio.csv", csv_bytes(portfolio_prices(clayton_shocks(2200, 10))))
    live.shows(page, "10 series")
    page.get_by_role("button", name="Hold all in equal parts").click()
    live.shows(page, "10 holdings in equal parts")
    page.get_by_role("radio", name="Backtest").click()
    main = page.get_by_test_id("stMain")
    start = main.get_by_role("button", name="Run the backtest")
    start.click()
    main.get_by_role("button", name=re.compile("Stop$")).click()
    expect(start).to_be_visible()
    live.settle(page)
    expect(main.get_by_text("In 1,699 days")).to_have_count(0)
    start.click()
    live.shows(page, "In 1,699 days")


def test_the_whole_way_from_prices_to_the_paper(page, url):
    def press(name):
        page.get_by_role("button", name=name).click()

    frame, held = portfolio_prices(clayton_shocks(900, 4)), {"B": 5e6, "C": 3e6, "D": 2e6}
    choices = {"currency": "EUR", "quoted_in": "USD", "horizon": 10}
    risk = cs.portfolio_risk(dataset(frame), held, **choices)
    page.goto(url)
    press("Use my data")
    live.shows(page, "1. Prices")
    live.upload(page, "prices.csv", csv_bytes(frame))
    live.shows(page, "paste or upload your holdings")
    live.settle(page)
    lines = "".join(f"{name},{amount:.0f}\n" for name, amount in held.items())
    live.upload(page, "holdings.csv", f"Name,Market value\n{lines}".encode(), place=1)
    press("See the risk")
    live.shows(page, "10,000,000 · 3 holdings")
    live.settle(page)
    live.choose(page, "Base currency", "EUR")
    live.shows(page, "none is stated")
    live.settle(page)
    live.choose(page, "They are all quoted in", "USD")
    live.shows(page, "Figures are in EUR")
    page.get_by_role("radio", name="Basel").click()
    live.shows(page, "the 10 days after")
    live.settle(page)
    page.reload()
    live.shows(page, "the 10 days after")
    live.settle(page)
    press("Test this forecast")
    verdict = page.get_by_role("heading", name="its backtest")
    expect(verdict).to_be_visible()
    shortfall = page.get_by_test_id("stMetricValue").nth(1).inner_text()
    amount, currency = shortfall.replace(",", "").split()
    assert (float(amount), currency) == (pytest.approx(risk.effect.es, rel=0.01), "EUR")
    paper = unescape(live.download(page, "Download report").decode())
    assert all(x in paper for x in (shortfall.split()[0], "10 days", verdict.inner_text()))


def test_a_click_on_a_held_pair_explores_it(page, url):
    page.goto(url + "risk")
    page.get_by_role("radio", name="Held pairs").click()
    live.shows(page, "Of 3 pairs of holdings")
    live.settle(page)
    live.click_cell(page, page.locator(".js-plotly-plot").last, "NASDAQ", "WTI")
    expect(page.get_by_role("heading", level=1)).to_have_text("Explore")
    live.shows(page, "NASDAQ and WTI crash together")
