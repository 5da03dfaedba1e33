"""Explore in the dashboard: what needs the server, and what the link keeps."""

import re
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

import copasym_core as cs
from copasym_app.wording.cautions import BY_EYE
from tests import live
from tests.browser.exploring import brush, panel, ready
from tests.live import saved
from tests.samples import csv_bytes, prices

PANELS = ("scatter", "alpha", "heatmap", "coskewness", "timeline", "readout")


def readout(data, pair, **settings):
    counts = cs.Analysis(cs.prepare_pair(data, cs.Settings(pair, **settings))).tail_ratio
    return f"{counts.crashes} joint crashes, {counts.rallies} joint rallies"


def link(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def assert_one_screen(page):
    for part in (*(panel(page, name) for name in PANELS), page.locator(".cx-cost")):
        expect(part).to_be_in_viewport(ratio=1)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollHeight <= main.clientHeight")


def test_the_first_screen_has_it_all_and_a_narrow_one_stacks_it(page, url):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(url)
    ready(page)
    assert_one_screen(page)
    sample = cs.load_sample()
    expect(page.locator(".cx-counts")).to_have_text(readout(sample, ("S&P 500", "WTI")))
    effect = cs.portfolio_risk(sample, dict.fromkeys(["S&P 500", "NASDAQ", "WTI"], 1)).effect
    expect(page.locator(".cx-cost")).to_contain_text(f"Asymmetry adds{effect.effect:.1%}")
    page.set_viewport_size({"width": 400, "height": 800})
    page.wait_for_function("document.querySelector('[data-panel=alpha]').offsetWidth > 340")
    boxes = [panel(page, name).bounding_box() for name in PANELS[:3]]
    assert len({box["x"] for box in boxes}) == 1 and boxes[0]["y"] < boxes[1]["y"] < boxes[2]["y"]
    page.set_viewport_size({"width": 1280, "height": 720})
    page.get_by_role("button", name="What it costs").click()
    live.shows(page, live.PAGES["risk"])


def test_a_brush_sets_every_pages_period_and_one_click_clears_it(page, url):
    sample, pair = cs.load_sample(), ("S&P 500", "WTI")
    page.goto(url)
    ready(page)
    brush(page, 0.5, 0.505)
    live.shows(page, "The period is unchanged.")
    ready(page)
    brush(page, 0.45, 0.8)
    expect(page).to_have_url(re.compile("by_eye"))
    period = {name: link(page)[name] for name in ("start", "end")}
    assert (period["start"][:4], period["end"][:4]) in {
        (a, b) for a in ("2007", "2008") for b in ("2014", "2015")
    }
    expect(page.locator(".cx-counts")).to_have_text(readout(sample, pair, **period))
    live.shows(page, BY_EYE)
    expect(page.locator(".cx-cost")).to_contain_text(f"the day after {period['end'][:4]}")
    page.get_by_role("button", name="Do they crash together").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Tails")
    live.shows(page, f"{cs.prepare_pair(sample, cs.Settings(pair, **period)).n:,} days")
    live.shows(page, BY_EYE)
    live.go_to(page, "Explore")
    page.get_by_role("button", name="Clear the period").click()
    expect(page.locator(".cx-counts")).to_have_text(readout(sample, pair))
    expect(page).to_have_url(url)


def test_the_link_keeps_the_views_choices_and_back_restores_them(page, url):
    page.goto(url + "scatter?y=NASDAQ&scale=normal&box=0.05")
    ready(page)
    slider = page.get_by_label("Tail size")
    expect(slider).to_have_value("5")
    live.shows(page, "NASDAQ, normal score")
    slider.fill("17")
    expect(page).to_have_url(re.compile("box=0.17"))
    live.settle(page)
    page.go_back()
    expect(slider).to_have_value("5")
    slider.fill("19")
    live.go_to(page, "Margins")
    live.go_to(page, "Explore")
    expect(slider).to_have_value("19")
    slider.fill("23")
    live.choose(page, "Second series", "WTI")
    expect(page).to_have_url(re.compile("box=0.23"))
    page.reload()
    live.shows(page, "WTI, normal score")
    expect(slider).to_have_value("23")


def test_summarys_address_leads_to_risk_with_its_choices(page, url):
    page.goto(url + "summary?y=NASDAQ&book_level=0.99")
    live.shows(page, "50% S&P 500 and 50% NASDAQ")
    expect(page).to_have_url(re.compile(r"/risk\?.*book_level=0.99"))


def test_an_upload_is_explored_pinned_cured_and_taken_away(page, blank_page, url, tmp_path):
    frame = prices(900, ("A", "B", "C"))
    frame["C"] = frame["C"].shift()
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(url + "data")
    live.upload(page, "three.csv", csv_bytes(frame))
    page.get_by_role("button", name="Explore a pair").click()
    ready(page)
    page.get_by_role("button", name=re.compile("Pin$")).click()
    expect(page.get_by_role("button", name="Unpin A and B")).to_be_visible()
    assert_one_screen(page)
    live.choose(page, "Second series", "C")
    page.get_by_role("button", name="Lag A").click()
    lagged = readout(frame, ("A", "C"), lags={"A": 1})
    expect(page.locator(".cx-counts")).to_have_text(lagged)
    expect(page.locator(".cx-cost")).to_contain_text("50% A and 50% C")
    page.get_by_role("button", name="Export").click()
    (tmp_path / "view.html").write_bytes(saved(page, "as an HTML file"))
    blank_page.goto((tmp_path / "view.html").as_uri())
    expect(blank_page.locator(".cx-counts")).to_have_text(lagged)
    expect(panel(blank_page, "alpha").locator(".cx-legend")).to_contain_text("A and B")
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Unpin A and B").click()
    expect(page).not_to_have_url(re.compile("pins="))


def test_present_hides_the_menus_and_outlives_a_brush(page, url):
    page.goto(url)
    ready(page)
    small = page.locator(".cx-counts").bounding_box()["height"]
    page.get_by_role("button", name="Present").click()
    expect(page.get_by_text("1 of 6")).to_be_visible()
    assert page.evaluate("document.elementFromPoint(100, 100).closest('.cx-stage') !== null")
    assert page.locator(".cx-counts").bounding_box()["height"] > 1.15 * small
    page.wait_for_function(
        "document.querySelector('[data-panel=timeline] .main-svg').clientWidth > 1200"
    )
    brush(page, 0.4, 0.9)
    live.shows(page, BY_EYE)
    ready(page)
    for _ in range(5):
        page.keyboard.press("ArrowRight")
        expect(page.get_by_text(BY_EYE).filter(visible=True)).to_have_count(1)
    page.get_by_role("button", name="Clear the period").click()
    expect(page.get_by_text(BY_EYE)).to_have_count(0)
    page.keyboard.press("ArrowLeft")
    expect(page.get_by_text("5 of 6")).to_be_visible()
    page.get_by_role("button", name="Exit").click()


def test_each_export_has_its_chart_in_line_and_its_words_on_the_slide(page, blank_page, url):
    page.goto(url + "?y=VIX&start=2014-02-01&by_eye=True")
    ready(page)
    page.get_by_role("button", name="Export").click()
    for title, mark, frame in (
        ("Pseudo-observations", "rect[stroke]", ".xlines-above"),
        ("α(u): which tail is heavier", ".cx-marker", ".ylines-above"),
        ("Siburg heatmap", ".cx-outline", ".xlines-above"),
    ):
        blank_page.set_content(saved(page, f"{title} as SVG").decode())
        inner, outer = (blank_page.locator(part).first.bounding_box() for part in (mark, frame))
        assert outer["height"] > 400
        assert (
            outer["y"] - 4
            < inner["y"]
            < inner["y"] + inner["height"]
            < outer["y"] + outer["height"] + 4
        )
        assert title == "Siburg heatmap" or inner["y"] == pytest.approx(outer["y"], abs=4)
        ends = blank_page.locator("text").evaluate_all(
            "all => all.map(t => t.getBoundingClientRect().right)"
        )
        assert max(ends) < 1600
        expect(blank_page.get_by_text(BY_EYE)).to_be_visible()


def test_offline_an_example_says_so_and_offers_the_samples(page, url):
    page.goto(url)
    ready(page)
    page.get_by_role("button", name="Examples").click()
    page.get_by_role("button", name="Kato").click()
    live.shows(page, "There is no network connection to Yahoo")
    page.locator(".st-key-explore_messages").get_by_role("button", name="A VIX hedge").click()
    live.shows(page, "Asymmetry takes off")


@pytest.mark.parametrize("name", ["../payload.py", "%2e%2e%2fpayload.py", "nothing.js"])
def test_only_the_views_own_files_are_served(url, name):
    folder = re.search(r'src="\./(explore-files/\w+/)', live.get(url).text)[1]
    assert "class View" in live.get(url, folder + "view.js").text
    assert "def payload" not in live.get(url, folder + name).text
