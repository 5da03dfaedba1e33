"""The corrections on offer, on the Data page and the command line."""

import json

import numpy as np
import pytest

from copasym_data import yahoo
from tests.app.visiting import button, upload, visit
from tests.samples import csv_bytes, prices

FRAME = prices(560, ("SPY", "Oil"))
OIL = FRAME.assign(Oil=FRAME["Oil"].mask(FRAME.index == "2020-04-20", -37.63))


def shown(app):
    return "\n".join(item.value for item in (*app.markdown, *app.warning)).replace("\\", "")


def test_one_click_leaves_a_negative_close_out_and_one_undoes_it():
    app = upload(visit("data"), "a.csv", csv_bytes(OIL))
    assert "Oil was -37.63 on 2020-04-20" in shown(app)
    app = button(app, "Leave that day out").click().run()
    assert not app.error
    assert "which was left out" in shown(app)
    app = app.button(key="correct_drop_nonpositive").click().run()
    assert "at or below zero" in app.error[0].value


@pytest.mark.parametrize("name", ["analyze", "risk"])
def test_the_advice_on_a_negative_close_works(command, tmp_path, name):
    path = tmp_path / "a.csv"
    path.write_bytes(csv_bytes(OIL))
    code, _, message = command(name, path, "--filter", "none")
    assert (code, "--drop-nonpositive" in message) == (2, True)
    code, output, message = command(name, path, "--filter", "none", "--drop-nonpositive")
    assert (code, "-37.63 on 2020-04-20" in output + message) == (0, True)


def test_stale_closes_are_shifted_by_a_button_or_a_flag(command, fake_yahoo):
    fake_yahoo.stale = {"EURUSD=X"}
    tickers = "inspect", "--ticker", "^GSPC,EURUSD=X", "--json"
    for flags, count in (((), 300), (("--shift-stale-closes",), 299)):
        _, output, message = command(*tickers, *flags)
        assert json.loads(output)["series"][1]["count"] == count
        assert ("--shift-stale-closes" in message) == (not flags)
    app = visit("data", data="yahoo:::^GSPC,EURUSD=X")
    app = button(app, "Download them").click().run()
    assert "are a day old" in shown(app)
    app = button(app, "Shift them back a day").click().run()
    assert "are shifted back a day" in shown(app)
    assert "299" in str([item.value for item in (*app.table, *app.dataframe)])


def test_a_visitor_is_told_of_a_pause_before_asking(monkeypatch, fake_yahoo):
    monkeypatch.setattr(yahoo.pause_notice, "__defaults__", (fake_yahoo,))
    yahoo.traffic.pause(fake_yahoo, 300)
    assert "Try again in 5 minutes" in visit("data", source="yahoo").info[0].value


def test_log_returns_give_the_risk_of_their_prices(command, tmp_path):
    logs = np.log(FRAME).diff().dropna()

    def shortfall(frame, *flags):
        (tmp_path / "a.csv").write_bytes(csv_bytes(frame))
        output = command("risk", tmp_path / "a.csv", "--filter", "none", "--json", *flags)[1]
        return json.loads(output)["effect"]["es"]

    expected = pytest.approx(shortfall(FRAME), rel=1e-6)
    assert shortfall(logs.add_suffix("_log_return")) == expected
    assert shortfall(100 * logs, "--input", "log-returns") == expected
    assert shortfall(logs) != expected
