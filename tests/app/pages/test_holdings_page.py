"""Bringing holdings in on the Risk page, and curing those without prices."""

from dataclasses import replace

import pytest

import copasym_core as cs
from tests.app.visiting import button, paste, table, text, upload, visit
from tests.portfolios import crashing

DATA = crashing(700, 4)
STATEMENT = b"""Symbol,Quantity,Book value,Market value
A,10,900,1000
B,5,450,500
Cash,,,100
Total,,1350,1600

Symbol,Weight
C,70
D,30
"""


def held(app):
    return app.session_state["holdings"].holdings


def box(app, label):
    return next(item for item in app.selectbox if item.label == label)


def test_the_page_shows_how_a_file_was_read_and_takes_other_choices():
    app = upload(visit("risk", DATA), "held.csv", STATEMENT)
    assert table(app) == [["A", 1000], ["B", 500], ["CASH", 100]]
    assert "market values from “Market value”" in text(app.markdown)
    box(app, "Amounts").set_value(2)
    assert table(button(app, "Read it this way").click().run()) == [["A", 900], ["B", 450]]
    assert table(box(app, "Table").set_value(1).run()) == [["C", 70], ["D", 30]]


def test_an_unclear_file_waits_for_a_choice():
    app = paste(visit("risk", DATA), "Name,Value 1,Value 2\nA,5,9\nC,7,2")
    assert "unclear which column" in text(app.error) and table(app) == [["A", 50], ["B", 50]]
    box(app, "Amounts").set_value(2)
    assert table(button(app, "Read it this way").click().run()) == [["A", 9], ["C", 2]]


def test_percentages_are_of_the_value_that_was_there():
    app = paste(visit("risk", DATA), "A 30,000,000\nB 20,000,000")
    assert held(paste(app, "A 50%\nC 50%")).value == 50_000_000


def test_marks_are_shown_and_survive_the_table():
    app = paste(visit("risk", DATA), "A $12,500,000\nB ¥1,640,000,000\nCash €5")
    assert table(app.run()) == [["A", 12.5e6, "USD"], ["B", 1.64e9, "JPY"], ["CASH", 5, "EUR"]]
    assert held(app).currencies == ["EUR", "JPY", "USD"] and not app.exception


def test_a_small_unknown_name_is_set_aside_and_a_large_one_asks():
    app = paste(visit("risk", DATA), "A 600\nB 395\nMy flat 5")
    assert not app.error and held(app).left_out_share == 0.005
    app = paste(app, "A 600\nB 300\nMy flat 100")
    assert app.error and not any("Yahoo" in item.label for item in app.button)
    button(app, "Leave out My flat").click().run()
    assert not app.error and held(app).left_out_share == 0.1
    box(app, "Takes the returns of").set_value("C")
    button(app, "Use this proxy").click().run()
    assert (held(app).proxies, held(app).left_out) == ((("My flat", "C"),), ())
    assert not app.error and table(app)[2] == ["My flat", 100]
    assert button(app, "Stop using C").click().run().error


def test_a_late_listing_takes_a_proxy_and_the_history_stays():
    late = replace(DATA["D"], values=DATA["D"].values[250:])
    app = paste(visit("risk", replace(DATA, series=(*DATA.series[:3], late))), "A 1\nB 2\nD 3")
    assert "“D” shortens" in text(app.warning)
    assert box(app, "Takes the returns of").options == ["A", "B", "C"]
    box(app, "Takes the returns of").set_value("C")
    button(app, "Use this proxy").click().run()
    assert not app.error and "shortens" not in text(app.warning)


@pytest.fixture
def yahoo(fake_yahoo):
    fake_yahoo.closes = DATA.to_frame()[["C", "D"]].set_axis(["BRK-B", "MSFT"], axis=1)
    return fake_yahoo


def test_one_click_downloads_the_tickers_and_values_their_counts(yahoo):
    app = paste(visit("risk", cs.Dataset(DATA.series[:2])), "Name,Shares\nA,1\nB,2\nBRK/B,3")
    assert yahoo.charts == 0
    button(app, "Download BRK").click().run()
    assert table(app)[2][:2] == ["BRK-B", pytest.approx(3 * DATA["C"].values.iloc[-1])]
    assert not (app.error or held(app).left_out)


def test_with_no_data_the_download_replaces_the_sample_and_a_failure_changes_nothing(yahoo):
    app = paste(visit("risk"), "BRK.B 600\nMSFT 400")
    yahoo.trouble = "offline"
    assert "Nothing has changed" in text(button(app, "Download BRK").click().run().error)
    yahoo.trouble = None
    button(app, "Download BRK").click().run()
    assert app.session_state["dataset"].names == ["BRK-B", "MSFT"]
    assert table(app) == [["BRK-B", 600], ["MSFT", 400]] and not app.error
