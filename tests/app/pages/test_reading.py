"""How a file was read, on the Data page and from `copasym inspect`."""

import json

from tests.app.visiting import button, upload, visit
from tests.data.reader.markets import bars, rates
from tests.samples import csv_bytes

BAR = bars()[["open", "high", "low", "close", "before"]]


def shown(app):
    return "\n".join(item.value for item in app.markdown)


def first_value(app):
    return app.session_state["dataset"].series[0].values.iloc[0]


def test_one_click_takes_another_column_and_one_undoes_it():
    frame = BAR.rename(columns={"before": "<b>x</b>"})
    app = upload(visit("data"), "a.csv", csv_bytes(frame))
    assert "“open”\nThe open of a price bar" in shown(app)
    assert shown(app).count("Dates are written like") == 1
    rows = next(item.proto.body for item in app.get("html") if "first-rows" in item.proto.body)
    assert '<td class="series">close</td><td class="left">&lt;b&gt;x&lt;/b&gt;</td>' in rows
    assert first_value(app) == BAR["close"].iloc[0]
    app = button(app, "Take instead").click().run()
    assert first_value(app) == BAR["open"].iloc[0]
    app = button(app, "Choose the columns automatically").click().run()
    assert first_value(app) == BAR["close"].iloc[0]


def test_inspect_lists_the_same(command, tmp_path):
    path = tmp_path / "a.csv"
    path.write_bytes(csv_bytes(BAR))
    lines = [line.split() for line in command("inspect", path)[1].splitlines()]
    assert "Left out “before” “close” of the row before" in map(" ".join, lines)
    (reading,) = json.loads(command("inspect", path, "--json")[1])["readings"]
    assert reading["rows"][0] == {"row": 1, "cells": ["Date", *BAR]}
    roles = ["dates", "left out", "left out", "left out", "series", "left out"]
    assert [column["role"] for column in reading["columns"]] == roles


def test_inspect_gives_a_doubt_until_the_kind_is_named(command, tmp_path):
    path = tmp_path / "a.csv"
    path.write_bytes(csv_bytes(rates().rename("Rate")))
    assert "may be an interest rate" in command("inspect", path)[2]
    assert "may be" not in command("inspect", path, "--input", "levels")[2]
