"""The way back from a replacement of holdings or data."""

import pytest

import copasym_core as cs
from tests.app.visiting import button, figures, paste, switch, table, upload, visit
from tests.portfolios import crashing
from tests.samples import csv_bytes, prices

DATA = crashing(700, 4)
MINE = [["B", 10], ["C", 20], ["D", 30]]


def undo(app):
    return app.button(key="undo").click().run()


def test_each_replacement_of_the_holdings_is_undone_in_turn_with_its_backtest():
    app = paste(visit("risk", DATA), "B 10\nC 20\nD 30")
    tested = figures(button(app, "Test this forecast").click().run())
    button(app, "The pair").click().run()
    assert app.button(key="undo").label == "Undo: back to 3 holdings"
    button(app, "All series").click().run()
    assert table(undo(app)) == [["A", 50], ["B", 50]]
    assert table(undo(app)) == MINE and figures(app) == tested and tested["Backtest"] != "Not run"
    assert not any(item.key == "undo" for item in undo(app).button)


def test_the_example_comes_back():
    app = button(visit("risk"), "The pair").click().run()
    assert len(table(app)) == 2 and len(table(undo(app))) == 3


@pytest.mark.parametrize("by", ["file", "study", "sample"])
def test_replaced_data_comes_back_with_its_holdings_and_choices(by):
    app = upload(visit("data"), "mine.csv", csv_bytes(DATA.to_frame()))
    app.selectbox(key="widget_y").set_value("D").run()
    paste(app, "B 10\nC 20\nD 30")
    if by == "file":
        upload(app, "other.csv", csv_bytes(prices(60, ["X", "Y"])))
    elif by == "study":
        study = cs.Study(crashing(300, 2), holdings={"A": 1, "B": 3})
        upload(app, "other.copasym", cs.save_study(study))
    else:
        app.segmented_control(key="widget_source").set_value("sample").run()
        button(app, "A VIX hedge").click().run()
    assert not app.subheader[0].value.startswith("mine.csv")
    assert undo(app).subheader[0].value.startswith("mine.csv") and app.query_params["y"] == "D"
    assert table(switch(app, "risk")) == MINE
