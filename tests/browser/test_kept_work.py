"""A browser's work across reloads and tabs, and its end, seen from inside the server."""

import re
import shutil
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests import live
from tests.browser.conftest import require
from tests.browser.exploring import ready
from tests.deployment import proxy
from tests.live import download, get, go_to, settle, shows, upload, websocket
from tests.samples import csv_bytes, prices
from tests.watched import eventually, watched_dashboard

ELSEWHERE = "This link was made with uploaded data."


@pytest.fixture(scope="module")
def server(browser):
    with watched_dashboard(STREAMLIT_SERVER_BASE_URL_PATH="copasym") as running:
        yield running


@pytest.fixture
def new_browser(browser):
    profiles = []

    def open_profile(**options):
        profiles.append(browser.new_context(viewport={"width": 1366, "height": 768}, **options))
        profiles[-1].set_default_timeout(live.PATIENCE)
        return profiles[-1]

    yield open_profile
    for profile in profiles:
        profile.close()


def tab(profile, address, words):
    page = profile.new_page()
    page.goto(address)
    shows(page, words)
    settle(page)
    return page


def load(page, name):
    upload(page, f"{name}.csv", csv_bytes(prices(300, [f"{name}One", f"{name}Two"])))
    shows(page, f"{name}.csv: 2 series")
    settle(page)


def assert_freed(ask, name):
    # With its comma, the name is a cell of a file. Alone, it is also in a tab's last message.
    cell = f"{name}One,"
    assert eventually(lambda: f"{name}One" not in ask("series")), ask("holders", f"{name}One")
    assert eventually(lambda: ask("files_with", cell) == 0), ask("holders", f"{name}One")


def test_a_visitor_who_arrives_during_the_warm_up_is_not_frozen(server):
    url, ask = server
    assert websocket(url).status == 101
    counts = ask("frozen_sessions")
    assert counts["objects"] > 100_000
    assert counts["sessions"] == 0


def test_each_tab_keeps_its_data_and_forget_frees_them_all(server, new_browser):
    url, ask = server
    profile = new_browser()
    first = tab(profile, url + "data", "Sample data")
    second = tab(profile, url + "data", "Sample data")
    load(first, "Amber")
    load(first, "Alder")
    load(first, "Birch")
    # Only the last data that was replaced stays, for the undo.
    assert_freed(ask, "Amber")
    assert ask("files_with", "BirchOne,") == 1

    go_to(second, "Explore")
    shows(second, "BirchOne and BirchTwo")
    go_to(second, "Data")
    load(second, "Cedar")
    first.reload()
    shows(first, "Birch.csv: 2 series")
    stranger = tab(new_browser(), first.url, ELSEWHERE)
    assert "Birch" not in stranger.content()
    load(stranger, "Dune")

    closed = tab(profile, url + "tails", "One and ")
    closed.close()
    assert b"BirchOne" in download(first, "CSV", ".st-key-csv_series")
    go_to(first, "Risk")
    go_to(first, "Explore")
    ready(first)
    assert {"AlderOne", "BirchOne", "CedarOne"} <= set(ask("series"))
    second.get_by_role("button", name="Forget my data").click()
    for page in (first, second):
        shows(page, "Your data, holdings and choices are forgotten.")
        expect(page).not_to_have_url(re.compile("data="))
    assert_freed(ask, "Alder")
    assert_freed(ask, "Birch")
    assert_freed(ask, "Cedar")
    stranger.reload()
    shows(stranger, "Dune.csv: 2 series")


def test_holdings_and_choices_outlive_their_tab(server, new_browser):
    url, ask = server
    profile = new_browser()
    page = tab(profile, url + "data", "Sample data")
    load(page, "Hazel")
    go_to(page, "Risk")
    page.get_by_role("button", name="Paste or upload").click()
    upload(page, "portfolio.csv", b"Name,Amount\nHazelOne,73%\nHazelTwo,27%\n" + b"\n" * 1000)
    shows(page, "73%")
    page.keyboard.press("Escape")
    live.choose(page, "Confidence", "99%")
    expect(page).to_have_url(re.compile("confidence=0.99"))
    settle(page)
    page.close()
    page = tab(profile, url + "risk", "73%")
    expect(page).to_have_url(re.compile("confidence=0.99"))
    page.get_by_role("button", name="Forget my data").click()
    shows(page, live.PAGES["risk"])
    expect(page.get_by_test_id("stMain")).not_to_contain_text("Hazel")
    assert_freed(ask, "Hazel")


def test_expiry_frees_memory_with_no_further_visit(server, new_browser):
    url, ask = server
    gone, staying = (tab(new_browser(), url + "data", "Sample data") for _ in range(2))
    load(gone, "Elm")
    load(staying, "Fern")
    gone.close()
    ask("age", 7.9)
    staying.wait_for_timeout(3000)
    assert {"ElmOne", "FernOne"} <= set(ask("series"))
    ask("age", 0.2)
    shows(staying, "This tab went unused for 8 hours")
    assert_freed(ask, "Elm")
    assert_freed(ask, "Fern")


def test_sign_in_at_the_proxy_covers_everything(server, new_browser, tmp_path):
    require(shutil.which("nginx"), "nginx is not installed")
    with proxy(tmp_path, server[0], users={"analyst": "open sesame"}) as url:
        signed_in = {"http_credentials": {"username": "analyst", "password": "open sesame"}}
        profile = new_browser(**signed_in)
        page = tab(profile, url + "data", "Sample data")
        requests = []
        page.on("request", lambda request: requests.append(request))
        load(page, "Gorse")
        page.reload()
        shows(page, "Gorse.csv: 2 series")
        with page.expect_download() as event:
            page.locator(".st-key-csv_series").get_by_role("button", name="CSV").click()
        assert b"GorseOne" in event.value.path().read_bytes()
        tab(profile, url + "scatter", "GorseOne and GorseTwo")
        tab(new_browser(**signed_in), page.url, ELSEWHERE)

        wrong = {"Authorization": "Basic YW5hbHlzdDp3cm9uZw=="}
        for headers in ({}, wrong):
            assert get(url, "data", **headers).status == 401
            assert get(url, event.value.url.removeprefix(url), **headers).status == 401
            assert websocket(url, **headers).status == 401
            sent = urlsplit(next(r.url for r in requests if r.method == "PUT"))
            connection = HTTPConnection("127.0.0.1", sent.port)
            connection.request("PUT", sent.path, b"x", headers)
            assert connection.getresponse().status == 401


def test_the_proxy_asks_for_no_password_by_default(server, tmp_path):
    require(shutil.which("nginx"), "nginx is not installed")
    with proxy(tmp_path, server[0]) as url:
        assert get(url, "data").status == 200
        assert websocket(url, Origin=url.removesuffix("/copasym/")).status == 101
