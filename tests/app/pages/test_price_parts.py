"""Suspect prices and currencies on the Risk page."""

from dataclasses import replace

import pandas as pd

from copasym_app.ui.portfolio import currency
from copasym_data.currency.ecb import ecb_rates
from copasym_data.series import Dataset
from tests.app.visiting import button, visit
from tests.spoiled import DATES, prices, rescaled


def risk_page(frame):
    return visit("risk", Dataset.from_frame(frame, "prices"))


def text(app):
    return " ".join(one.value for one in (*app.warning, *app.error, *app.markdown, *app.caption))


def choose(app, label, option):
    return next(box for box in app.selectbox if box.label == label).set_value(option).run()


def in_euros(app):
    app = choose(app, "Base currency", "EUR")
    assert "none is stated for “A”, “B”" in app.error[0].value
    return choose(app, "They are all quoted in", "USD")


def test_a_suspect_is_repaired_or_kept_and_either_can_be_undone():
    app = risk_page(rescaled(prices(), "A", -3, 2))
    assert "2-for-1 split" in app.warning[0].value
    app = button(app, "Repair it").click().run()
    assert "include 1 repair" in text(app) and "Without it" not in text(app)
    app = button(button(app, "Undo").click().run(), "Keep as real").click().run()
    assert "Kept as real" in text(app)
    assert "Without it" not in text(app) and "include 1 repair" not in text(app)
    assert "2-for-1 split" in button(app, "Undo").click().run().warning[0].value


def test_a_holding_added_later_does_not_take_the_others_currency():
    app = button(in_euros(risk_page(prices())), "All series").click().run()
    assert "none is stated for “C”" in app.error[0].value


def test_own_rates_replace_the_ecbs_and_a_bad_file_changes_nothing():
    app = in_euros(risk_page(prices()))
    assert not app.error and "European Central Bank's euro reference rates" in text(app)

    def load(heading):
        content = pd.DataFrame({heading: 1.15}, DATES).to_csv(index_label="Date").encode()
        box = next(box for box in app.file_uploader if box.label == "Your own rates")
        return box.set_value(("fx.csv", content, "text/csv")).run()

    assert "1 EUR = 1.15 USD" in text(load("EURUSD"))
    assert "The rates are unchanged" in load("rate").error[0].value
    assert "1 EUR = 1.15 USD" in text(app)


def test_prices_past_the_rates_get_an_offer_to_fetch_newer_ones(monkeypatch):
    built_in = ecb_rates().frame
    late = prices().set_axis(pd.bdate_range(end=built_in.index[-1], periods=700) + 20 * DATES.freq)
    newer = built_in.reindex(built_in.index.union(late.index), method="ffill")
    monkeypatch.setattr(currency, "fetch_ecb_rates", lambda: replace(ecb_rates(), frame=newer))
    app = in_euros(risk_page(late))
    assert "The exchange rates end on" in text(app)
    app = app.button(key="fetch_rates_beside_caution").click().run()
    assert not app.error and "The exchange rates end on" not in text(app)
