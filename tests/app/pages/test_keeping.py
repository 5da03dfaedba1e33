"""The store of visitors' work, and which work a tab opens on, without a browser."""

import gc
import re
import time
import weakref

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

import copasym_core as cs
from copasym_app.server import NAVIGATION, PACKAGE, SITE, cache, cookie, store
from copasym_app.server.memory import STORE
from copasym_app.server.store import MEGABYTE, Limits, Store, Work
from copasym_app.server.weight import weigh
from tests.app.visiting import button, switch, upload, visit
from tests.samples import csv_bytes, dataset, prices


@pytest.fixture
def clock(monkeypatch):
    class Clock:
        hours = 0

        def time(self):
            return time.time() + 3600 * self.hours

    monkeypatch.setattr(store, "time", Clock())
    return store.time


def kept(place, browser, megabytes=1):
    work = Work(browser, {"holdings": [1]})
    place.keep(work, int(megabytes * MEGABYTE))
    return work


def test_work_ends_after_eight_idle_hours_and_use_restarts_them(clock):
    ended = []
    place = Store(ended.append)
    idle, busy = kept(place, "a"), kept(place, "b")
    clock.hours = 7.9
    place.touch(busy)
    place.sweep()
    assert (place.of("a"), place.of("b"), ended) == ([idle], [busy], [])
    clock.hours = 8.1
    assert place.of("a") == []
    place.sweep()
    assert (ended, idle.ended, idle.values, place.of("b")) == ([idle], "expired", {}, [busy])


def test_the_longest_idle_make_room_and_one_too_large_displaces_none(clock):
    place = Store(lambda work: None, Limits(megabytes=10))
    works = []
    for clock.hours, browser in enumerate("abc"):
        works.append(kept(place, browser, 3))
    clock.hours = 3
    place.touch(works[0])
    assert not kept(place, "d", 11).kept
    assert all(work.kept for work in works)
    kept(place, "e", 4)
    assert [work.ended for work in works] == [None, "dropped", None]


def test_an_open_tab_goes_on_with_work_that_has_lost_its_room(monkeypatch):
    open_tabs = {"tab"}
    monkeypatch.setattr(store.tabs, "is_open", open_tabs.__contains__)
    place = Store(lambda work: None, Limits(megabytes=1))
    first = kept(place, "a")
    first.tabs.add("tab")
    kept(place, "b")
    assert (place.of("a"), first.values) == ([], {"holdings": [1]})
    open_tabs.clear()
    place.sweep()
    assert first.values == {}


@pytest.mark.parametrize("limits", [Limits(hours=0), Limits(megabytes=0)])
def test_a_limit_of_zero_keeps_nothing(limits):
    place = Store(lambda work: None, limits)
    kept(place, "a", 0)
    assert place.of("a") == []


@pytest.mark.parametrize("name", ["COPASYM_KEEP_HOURS", "COPASYM_KEEP_MB"])
@pytest.mark.parametrize("text", ["-1", "nan", "inf", "2 GB"])
def test_a_bad_limit_is_named(monkeypatch, name, text):
    monkeypatch.setenv(name, text)
    with pytest.raises(cs.CopasymError, match=f"{name} is '{text}'. Set it to a number"):
        Limits.from_environment()


def test_the_limits_come_from_the_environment(monkeypatch):
    monkeypatch.setenv("COPASYM_KEEP_HOURS", "0.5")
    monkeypatch.setenv("COPASYM_KEEP_MB", "")
    assert Limits.from_environment() == Limits(0.5, 1000)


def test_data_files_and_results_are_weighed_once_each():
    data, block = dataset(prices(5000)), np.zeros(50_000)
    rows = [float(k) for k in range(100_000)]
    work = {"a": data, "b": data, "file": [b"x" * 300_000], "views": (block[:5], block), "r": rows}
    expected = 2 * 5000 * 16 + 300_000 + 400_000 + 100_000 * (24 + 8)
    assert weigh(work) == pytest.approx(expected, rel=0.02)


def test_a_cached_result_goes_with_the_last_work_that_used_it():
    class Result:
        pass

    first, second = Work("a"), Work("b")
    for work in (first, second):
        previous = cache.user.set(work)
        result = weakref.ref(cache.remember("shared", Result))
        cache.user.reset(previous)
    cache.release(first)
    assert result() is not None
    cache.release(second)
    assert result() is None
    first.ended = "forgotten"
    previous = cache.user.set(first)
    late = weakref.ref(cache.remember("late", Result))
    cache.user.reset(previous)
    assert late() is None


@pytest.fixture
def tab(monkeypatch):
    """Opens a new tab of the named browser, on the Data page."""
    opened = set()

    def open_tab(browser, **link):
        opened.add(browser)
        app = AppTest.from_file(NAVIGATION, default_timeout=120)
        app.query_params.update(link)
        with monkeypatch.context() as patch:
            patch.setattr(cookie, "browser_in", lambda headers: browser)
            app.run()
        return switch(app, "data")

    yield open_tab
    for browser in opened:
        STORE.forget(browser)


def heading(app):
    return app.subheader[0].value


def load(app, name="mine.csv", names=("A", "B", "C")):
    return upload(app, name, csv_bytes(prices(60, names)))


def test_a_new_tab_has_the_browsers_data_and_choices_and_another_browser_has_none(tab):
    first = load(tab("a"))
    first.selectbox(key="widget_y").set_value("C").run()
    second = tab("a")
    assert heading(second).startswith("mine.csv: 3 series")
    assert second.query_params == first.query_params and second.query_params["y"] == "C"
    assert heading(tab("b", **first.query_params)) == "This link was made with uploaded data."


def test_a_link_to_other_data_loses_nothing(tab):
    load(tab("a"))
    assert heading(tab("a", y="NASDAQ", filter="none")).startswith("Sample data")
    waiting = tab("a", data="file:0123456789ab")
    assert heading(button(waiting, "Use mine.csv").click().run()).startswith("mine.csv")
    assert heading(tab("a", y="C")).startswith("mine.csv")


def test_a_tab_that_outstays_its_work_says_so_and_keeps_its_link(tab, clock):
    app = load(tab("a"))
    app.selectbox(key="widget_y").set_value("C").run()
    data = weakref.ref(STORE.of("a")[0].values["dataset"])
    clock.hours = 9
    STORE.sweep()
    assert "unused for 8 hours" in app.run().info[0].value
    gc.collect()
    assert data() is None
    assert load(app).selectbox(key="widget_y").value == "C"


def test_data_too_large_to_keep_works_and_is_told(tab, monkeypatch):
    monkeypatch.setattr(STORE, "limits", Limits(megabytes=0.1))
    app = upload(tab("a"), "big.csv", csv_bytes(prices(4000)))
    assert heading(app).startswith("big.csv")
    assert "at most 0.1 MB. It works in this tab, but a reload will" in app.warning[0].value
    assert STORE.of("a") == []


def test_several_files_open_on_one_series_of_each_but_an_old_link_keeps_the_first_two():
    files = [
        ("one.csv", csv_bytes(prices(60)), "text/csv"),
        ("two.csv", csv_bytes(prices(60, ["C", "D"], seed=1)), "text/csv"),
    ]
    app = visit("data").file_uploader[0].set_value(files).run()
    assert app.selectbox(key="widget_y").value == app.query_params["y"] == "C"
    old = visit("data", data=app.query_params["data"]).file_uploader[0].set_value(files).run()
    assert old.selectbox(key="widget_y").value == "B"


def test_no_page_keeps_work_where_a_reload_would_lose_it():
    # Without a browser the two places are one, so no other test of a page would notice.
    keys = "dataset|origin|uploads|study|screen_job|holdings|backtest"
    slip = re.compile(rf'session_state(\[|\.\w+\()"({keys})"|st\.cache_(data|resource)')
    scripts = [*PACKAGE.glob("ui/*.py"), *SITE.glob("pages/*.py")]
    assert [path.name for path in scripts if slip.search(path.read_text("utf-8"))] == []
