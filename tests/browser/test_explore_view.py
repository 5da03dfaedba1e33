"""The Explore view under a mouse and a keyboard, in a file with no server."""

import io
import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import expect

import copasym
from copasym_app.charts import style
from tests import live
from tests.browser.exploring import brush, drag, panel, pixel, ready
from tests.live import saved
from tests.planted import straying, symmetric
from tests.samples import dataset, draw, uniform

X, Y = draw(1200)
U, V = uniform(X), uniform(Y)
DATES = pd.bdate_range("2010-01-01", periods=len(X))
MARKUP = ["<img src=x onerror=alert(1)>", "=A1</script>{gap}%{x}$a$"]


@pytest.fixture(scope="module")
def tab(browser):
    with browser.new_page(viewport={"width": 1280, "height": 720}) as page:
        page.set_default_timeout(live.PATIENCE)
        yield page


@pytest.fixture
def show(tab, tmp_path):
    """Opens the view of two columns of returns. No test may raise an error or use the network."""
    faults = []

    def note(event):
        if not getattr(event, "url", "http").startswith(("file:", "data:", "blob:")):
            faults.append(event)

    def open_view(x, y, names="AB", dates=DATES, **options):
        frame = pd.DataFrame(np.transpose([x, y]) / 100, dates, list(names))
        view = copasym.explore(dataset(frame, "returns"), filter="none", **options)
        view.save(tmp_path / "view.html")
        tab.goto((tmp_path / "view.html").as_uri())
        ready(tab)
        return view.analysis

    for kind in ("pageerror", "request", "dialog"):
        tab.on(kind, note)
    yield open_view
    for kind in ("pageerror", "request", "dialog"):
        tab.remove_listener(kind, note)
    assert not faults


def chips(page):
    return [int(text) for text in panel(page, "scatter").locator(".cx-chip").all_text_contents()]


def colours(page, name, across, up, reach=6):
    """The pixels that are painted round a place on a chart."""
    x, y = pixel(page, name, across, up)
    clip = {"x": x - reach, "y": y - reach, "width": 2 * reach, "height": 2 * reach}
    picture = Image.open(io.BytesIO(page.screenshot(clip=clip))).convert("RGB")
    return np.asarray(picture, int).reshape(-1, 3)


def hue(pixels, *among):
    """Which of these colours the most coloured pixel is a tint of."""
    ink = 255 - pixels[np.ptp(pixels, axis=1).argmax()]
    inks = [
        255 - np.frombuffer(bytes.fromhex(colour[1:]), np.uint8).astype(int) for colour in among
    ]
    return among[np.argmax([ink @ one / np.linalg.norm(one) for one in inks])]


def timeline_marks(page):
    """The columns of pixels that have a mark below the axis, and above it."""
    return (
        panel(page, "timeline")
        .locator("canvas")
        .evaluate("""canvas => {
        const {width, height} = canvas;
        const {data} = canvas.getContext('2d').getImageData(0, 0, width, height);
        const found = [new Set(), new Set()];
        for (let k = 0; k < data.length; k += 4)
            if (data[k + 3]) found[+(data[k + 2] > data[k])].add(k / 4 % width);
        return found.map(columns => columns.size);
    }""")
    )


def test_the_slider_moves_the_boxes_marker_timeline_and_readout_but_no_verdict(tab, show):
    show(X, Y)
    verdicts, marks = tab.locator(".cx-tiles").inner_text(), []
    for size in (2, 7, 20):
        tab.get_by_label("Tail size").fill(str(size))
        u = size / 100
        low, high = int(np.sum(np.maximum(U, V) <= u)), int(np.sum(np.minimum(U, V) >= 1 - u))
        expect(tab.locator(".cx-counts")).to_have_text(f"{low} joint crashes, {high} joint rallies")
        assert chips(tab) == [low, high]
        box = panel(tab, "scatter").locator("g > rect[stroke]").first.bounding_box()
        assert (box["x"] + box["width"], box["y"]) == pytest.approx(
            pixel(tab, "scatter", u, u), abs=3
        )
        marker = tab.locator(".cx-marker").bounding_box()["x"]
        assert marker == pytest.approx(pixel(tab, "alpha", size / 46, 0)[0], abs=2)
        marks.append(timeline_marks(tab))
    assert np.all(np.diff(marks, axis=0) > 0) and marks[1][0] > marks[1][1]
    assert tab.locator(".cx-tiles").inner_text() == verdicts
    drag(tab, "alpha", (20 / 46, 0.5), (33 / 46, 0.5))
    expect(tab.get_by_label("Tail size")).to_have_value("33")


@pytest.mark.parametrize("sign", [1, -1])
def test_the_crash_corner_is_where_the_first_series_falls(tab, show, sign):
    show(X, sign * Y)
    both = style.CRASH, style.RALLY
    first, second = (0.05, 0.95)[::sign]
    assert hue(colours(tab, "scatter", 0.05, first), *both) == style.CRASH
    assert hue(colours(tab, "scatter", 0.95, second), *both) == style.RALLY


@pytest.mark.parametrize("sign", [1, -1])
def test_a_cell_draws_its_two_rectangles_with_their_counts(tab, show, sign):
    x, y = straying(1200)
    show(x, sign * y)
    u, v = uniform(x), uniform(y)
    own, mirrored = (int(np.sum((u <= a) & (v <= b))) for a, b in ((0.3, 0.6), (0.6, 0.3)))
    up = 0.6 if sign > 0 else 0.4
    tab.mouse.move(*pixel(tab, "heatmap", 0.3, up))
    tip = panel(tab, "heatmap").get_by_role("status")
    expect(tip).to_contain_text(f"is −{mirrored - own} days, which is beyond chance.")
    expect(tip).to_contain_text("A low with B high" if sign > 0 else "Both down")
    assert chips(tab) == [own, mirrored]
    box = panel(tab, "scatter").locator("g > rect[stroke]").first.bounding_box()
    corner = box["x"] + box["width"], box["y"] + box["height"] * (sign < 0)
    assert corner == pytest.approx(pixel(tab, "scatter", 0.3, up), abs=3)
    tab.mouse.move(0, 0)
    expect(tip).to_be_hidden()


@pytest.mark.parametrize("order", [1, -1])
def test_purple_marks_the_way_that_the_pair_strays_on_both_squares(tab, show, order):
    analysis = show(*straying(1200)[::order])
    both = style.FIRST_LOW, style.SECOND_LOW
    assert hue(colours(tab, "heatmap", *(0.3, 0.6)[::order]), *both) == style.FIRST_LOW
    assert hue(colours(tab, "heatmap", *(0.6, 0.3)[::order]), *both) == style.SECOND_LOW
    tab.get_by_role("button", name="Dots").click()
    tab.get_by_label("Part in coskewness").check()
    tab.keyboard.press("Escape")
    assert hue(colours(tab, "scatter", *(0.15, 0.85)[::order], 30), *both) == style.FIRST_LOW
    interval = tab.locator(".cx-interval").bounding_box()
    zero = panel(tab, "coskewness").get_by_text("0", exact=True).bounding_box()
    assert np.sign(interval["x"] - zero["x"]) == np.sign(analysis.direction.estimate) == order


@pytest.mark.parametrize("sign", [1, -1])
def test_each_label_stands_on_the_side_that_it_names(tab, show, sign):
    show(X, sign * Y)

    def place(name, words):
        return panel(tab, name).locator(".cx-plot").get_by_text(words).first.bounding_box()

    crashes, rallies = ("joint crashes", "joint rallies") if sign > 0 else ("A down", "A up")
    assert place("alpha", crashes)["y"] > place("alpha", rallies)["y"]
    # Above zero, coskewness means that the first is the low one.
    above, below = ("A low", "B low") if sign > 0 else ("Both down", "Both up")
    assert place("coskewness", above)["x"] > place("coskewness", below)["x"]
    first, second = place("heatmap", above), place("heatmap", below)
    assert first["x"] < second["x"] and np.sign(second["y"] - first["y"]) == sign
    tab.get_by_label("Tail size").fill("30")
    both = style.CRASH, style.RALLY
    assert [hue(colours(tab, "timeline", 0.5, up), *both) for up in (0.3, 0.7)] == list(both)


def test_the_heatmap_of_noise_is_pale(tab, show):
    analysis = show(*draw(1200, "gaussian", 3, rho=0.5))
    assert not analysis.direction_map.significant.any()
    assert np.ptp(colours(tab, "heatmap", 0.5, 0.5, 100), axis=1).mean() < 10
    show(*straying(1200))
    assert np.ptp(colours(tab, "heatmap", 0.5, 0.5, 100), axis=1).mean() > 30


def test_dots_can_be_coloured_by_period(tab, show):
    order = np.argsort(X)
    show(X[order], Y[order])
    tab.get_by_role("button", name="Dots").click()
    tab.get_by_label("Period", exact=True).check()
    tab.keyboard.press("Escape")
    keys = panel(tab, "scatter").locator(".cx-legend li")
    expect(keys.first).to_contain_text("2010-01 to ")
    shades = [key.get_attribute("fill") for key in keys.locator("rect").all()]
    places = (0.12, 0.37, 0.62, 0.87)
    assert [hue(colours(tab, "scatter", u, u, 20), *shades) for u in places] == shades


def test_a_point_gives_its_date_and_a_lasso_its_days(tab, show):
    show(X, Y)
    row = int(np.argmax(U - V))
    tab.mouse.move(*pixel(tab, "scatter", U[row], V[row]))
    tip = panel(tab, "scatter").get_by_role("status")
    moves = f"{DATES[row]:%Y-%m-%d}A: {X[row]:+.2f}%.*B: {Y[row]:+.2f}%".replace(
        "%.*B: -", "%.*B: −"
    )
    expect(tip).to_have_text(re.compile(moves.replace("+", r"\+")))
    drag(tab, "scatter", (0.5, -0.01), (0.5, 0.3), (1.01, 0.3), (1.01, -0.01))
    inside = (U > 0.5) & (V < 0.3)
    expect(tab.get_by_label("Lassoed rows")).to_contain_text(f"{inside.sum()} days in the lasso")
    rows = pd.read_csv(io.BytesIO(saved(tab, "Download CSV")), index_col=0, parse_dates=True)
    assert list(rows.index) == list(DATES[inside])
    assert rows["B: return"].tolist() == pytest.approx(Y[inside] / 100)
    first = float(re.match(r"M([\d.]+)", tab.locator(".cx-chosen").get_attribute("d"))[1])
    left = panel(tab, "timeline").locator(".cx-plot").bounding_box()["x"]
    share = (DATES[inside][0] - DATES[0]) / (DATES[-1] - DATES[0])
    assert left + first == pytest.approx(pixel(tab, "timeline", share, 0)[0], abs=2)
    tab.get_by_role("button", name="Clear the lasso").click()
    expect(tab.locator(".cx-chosen")).to_have_count(0)


def test_with_no_server_the_brush_only_highlights_and_says_so(tab, show):
    show(X, Y)
    before = tab.locator(".cx-counts").inner_text(), colours(tab, "scatter", 0.5, 0.5, 60).mean()
    brush(tab, 0.2, 0.4)
    expect(panel(tab, "timeline").get_by_role("note")).to_contain_text("only highlights")
    assert tab.locator(".cx-counts").inner_text() == before[0]
    assert colours(tab, "scatter", 0.5, 0.5, 60).mean() > before[1] + 2
    tab.get_by_role("button", name="Clear the period").click()
    assert colours(tab, "scatter", 0.5, 0.5, 60).mean() == before[1]


def test_everything_works_by_keyboard(tab, show):
    show(X, Y)

    def press(*keys):
        for key in keys:
            tab.keyboard.press(key)

    press("Tab", "ArrowRight")
    expect(tab.get_by_label("Tail size")).to_have_value("11")
    panel(tab, "heatmap").get_by_role("application").focus()
    press("Shift+ArrowLeft")
    assert chips(tab) == [np.sum((a >= U) & (b >= V)) for a, b in ((0.4, 0.5), (0.5, 0.4))]
    press("Shift+Tab", "Enter", "Shift+ArrowRight", "Shift+ArrowUp", "Shift+ArrowLeft", "Enter")
    inside = np.sum((abs(U - 0.55) < 0.05) & (abs(V - 0.55) < 0.05))
    expect(tab.get_by_label("Lassoed rows")).to_contain_text(f"{inside} days")
    panel(tab, "timeline").get_by_role("application").focus()
    press("Enter", "Shift+ArrowRight", "Enter")
    expect(tab.get_by_role("button", name="Clear the period")).to_be_visible()


def test_present_steps_through_the_panels_with_their_sentences(tab, show):
    show(X, Y)
    size = panel(tab, "scatter").locator(".cx-plot").bounding_box()["height"]
    tab.get_by_role("button", name="Present").press("Enter")
    expect(tab.get_by_text("1 of 6")).to_be_visible()
    sentences = {
        "scatter": "A and B move strongly together.",
        "alpha": "A and B crash together more than they rally together.",
        "heatmap": "No cell is beyond chance",
        "coskewness": "There is no evidence that, when A and B are furthest apart",
        "timeline": "These are the days with both series in a tail",
    }
    for name, sentence in sentences.items():
        tab.keyboard.press("ArrowRight")
        expect(panel(tab, name).get_by_text(sentence)).to_be_in_viewport(ratio=1)
        expect(tab.locator(".cx-panel:visible")).to_have_count(1)
        assert panel(tab, name).locator(".cx-plot").bounding_box()["height"] > 1.3 * size
    tab.keyboard.press("ArrowLeft")
    expect(panel(tab, "coskewness")).to_be_visible()
    tab.keyboard.press("Escape")
    expect(tab.locator(".cx-panel:visible")).to_have_count(5)
    expect(tab.get_by_role("button", name="Present")).to_be_focused()


def test_names_stay_text_on_screen_and_in_every_export(tab, show):
    show(X, Y, MARKUP, pin=[MARKUP[::-1]])
    expect(tab.locator(".cx-heading p")).to_have_text(" and ".join(MARKUP))
    tab.mouse.move(*pixel(tab, "heatmap", 0.3, 0.6))
    expect(panel(tab, "heatmap").get_by_role("status")).to_contain_text(
        f"{MARKUP[1]} in its lowest"
    )
    drag(tab, "scatter", (0, 0), (0, 0.5), (0.5, 0.5))
    assert f",'{MARKUP[1]}: return," in saved(tab, "Download CSV").decode()
    assert not tab.locator("img").count()
    tab.get_by_role("button", name="Export").click()
    for title in ("Pseudo-observations", "α(u): which", "Siburg heatmap", "Coskewness", "Timeline"):
        drawing = ElementTree.fromstring(saved(tab, re.compile(f"{re.escape(title)}.* as SVG")))
        words = " ".join(part.text or "" for part in drawing.iter())
        for wanted in (
            title,
            " and ".join(MARKUP),
            f"2010-01-01 to {DATES[-1]:%F}",
            "Source: test",
        ):
            assert wanted in words
        assert not [part for part in drawing.iter() if part.tag.endswith(("img", "script"))]


def test_a_png_is_a_light_slide_even_from_the_dark_theme(tab, show):
    tab.emulate_media(color_scheme="dark")
    try:
        show(X, Y)
        assert colours(tab, "scatter", 0.9, 0.1).mean() < 40
        tab.get_by_role("button", name="Export").click()
        picture = Image.open(io.BytesIO(saved(tab, "Pseudo-observations as PNG"))).convert("RGB")
    finally:
        tab.emulate_media(color_scheme="light")
    pixels = np.asarray(picture, int)
    assert picture.size == (3200, 1800) and pixels.mean() > 225
    assert hue(pixels[1100:1400, 1050:1400].reshape(-1, 3), style.CRASH, style.RALLY) == style.CRASH


def test_a_short_undated_pair_has_messages_and_no_blank_panel(tab, show):
    show(*draw(22, "gaussian", rho=-0.95), dates=None, flip="no")
    expect(panel(tab, "alpha")).to_contain_text("Too few joint extremes")
    expect(panel(tab, "timeline")).to_contain_text("no dates, so no timeline")
    expect(panel(tab, "timeline").locator(".cx-plot")).to_be_hidden()
    expect(tab.get_by_text("With only 22 rows")).to_be_visible()


def test_a_notebook_can_show_two_views_that_keep_apart(tab, tmp_path):
    views = [
        copasym.explore(dataset(pd.DataFrame({"A": x, "B": y}), "values"))
        for x, y in ((X, Y), symmetric())
    ]
    (tmp_path / "cells.html").write_text(
        "<meta charset=utf-8>" + "".join(v._repr_html_() for v in views), "utf-8"
    )
    tab.goto((tmp_path / "cells.html").as_uri())
    first, second = (tab.frame_locator("iframe").nth(k) for k in (0, 1))
    first.get_by_label("Tail size").fill("20")
    expect(second.get_by_label("Tail size")).to_have_value("10")
    expect(first.locator(".cx-badge").first).to_contain_text("Yes")
    expect(second.locator(".cx-badge").first).to_contain_text("No evidence")
