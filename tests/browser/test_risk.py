"""What only a browser can do to the Risk page: type in the table, and stop a backtest."""

import re

from playwright.sync_api import expect

from tests import live
from tests.portfolios import clayton_shocks, portfolio_prices
from tests.samples import csv_bytes


def type_amount(page, row, text):
    # The table is a canvas, with rows of 35 pixels under its heading.
    table = page.get_by_test_id("stDataFrame").locator(".dvn-scroller")
    table.dblclick(position={"x": table.bounding_box()["width"] - 40, "y": 52 + 35 * row})
    field = page.locator("#portal input")
    field.fill(text)
    field.press("Enter")


def test_typed_amounts_change_the_finding_and_outlive_a_reload(page, url):
    page.goto(url + "risk")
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
    live.go_to(page, "Risk")
    page.get_by_role("button", name="All series, equal parts").click()
    live.shows(page, "10 holdings in equal parts")
    page.get_by_role("radio", name="Backtest").click()
    main = page.get_by_test_id("stMain")
    start = main.get_by_role("button", name="Run the backtest")
    start.click()
    main.get_by_role("button", name=re.compile("Stop$")).click()
    expect(start).to_be_visible()
    live.settle(page)
    expect(main.get_by_text("Over 1,699 days")).to_have_count(0)
    start.click()
    live.shows(page, "Over 1,699 days")
