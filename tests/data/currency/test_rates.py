"""The ECB's rates, the user's own, and currency codes."""

import io
import urllib.error
import urllib.request
import zipfile

import numpy as np
import pandas as pd
import pytest
from currency_converter import CURRENCY_FILE, CurrencyConverter

from copasym_data.currency.codes import checked_code, main_unit
from copasym_data.currency.ecb import ecb_rates, fetch_ecb_rates
from copasym_data.currency.own import read_rates
from copasym_data.currency.rates import Rates, carried
from copasym_data.errors import CopasymError


def ecb(code, base):
    return ecb_rates().price(code, base).loc["2015":"2016"]


def test_the_embedded_rates_are_those_that_their_package_gives():
    day = pd.Timestamp("2020-03-16")
    assert ecb_rates().price("EUR", "USD")["1999-01-04"] == 1.1789
    theirs = CurrencyConverter().convert(1, "JPY", "GBP", day)
    assert ecb_rates().price("JPY", "GBP")[day] == pytest.approx(theirs)


def test_a_rate_is_carried_over_easter_but_not_over_a_longer_gap_or_past_its_end():
    rate = pd.Series([1.0, 2, 3], pd.to_datetime(["2024-03-28", "2024-04-10", "2024-04-11"]))
    days = pd.to_datetime(["2024-03-27", "2024-04-01", "2024-04-05", "2024-04-11", "2024-04-12"])
    np.testing.assert_array_equal(carried(rate, days), [np.nan, 1, np.nan, 3, np.nan])


def test_rates_are_rebuilt_from_their_frame():
    rates = ecb_rates().only(["USD", "ISK"])
    assert Rates(rates.frame.iloc[::-1, ::-1]).fingerprint == rates.fingerprint
    assert Rates(rates.frame * [1, 2]).fingerprint != rates.fingerprint
    with pytest.raises(CopasymError, match="above zero"):
        Rates(-rates.frame)


@pytest.mark.parametrize(
    ("heading", "unit", "money"),
    [
        *((name, "EUR", "USD") for name in ("EURUSD", "EUR/USD", "eur_usd", "EURUSD=X", "USD")),
        ("USD per EUR", "EUR", "USD"),
        ("EURUSD Curncy", "EUR", "USD"),
        ("USD/EUR", "EUR", "USD"),
        ("USD/EUR", "USD", "EUR"),
        ("JPY=X", "USD", "JPY"),
        ("JPY", "JPY", "USD"),
    ],
)
def test_a_columns_direction_is_found_and_said(heading, unit, money):
    rates = read_rates(pd.DataFrame({heading: ecb(unit, money)}))
    np.testing.assert_allclose(rates.price(unit, money), ecb(unit, money))
    (note,) = rates.notes
    assert f"read as {money} per {unit}: 1 {unit} = {ecb(unit, money).iloc[-1]:.6g} {money}" in note
    assert rates.warnings == ()


def test_a_heading_that_gives_the_direction_is_obeyed_with_a_warning():
    rates = read_rates(pd.DataFrame({"EUR per USD": ecb("EUR", "USD")}))
    assert rates.price("USD", "EUR").min() > 1
    assert "far from the ECB's rate" in rates.warnings[0]


def test_pairs_are_crossed_and_the_ecb_fills_in_the_rest():
    columns = {"USDTWD": 32.0, "GBPUSD": ecb("GBP", "USD"), "Gold": 1200.0}
    rates = read_rates(pd.DataFrame(columns))
    np.testing.assert_allclose(rates.price("GBP", "TWD"), 32 * ecb("GBP", "USD"))
    assert rates.notes[-1] == "Not used as exchange rates: Gold."
    whole = rates.completed(ecb_rates())
    np.testing.assert_allclose(whole.price("JPY", "TWD"), 32 * ecb("JPY", "USD"))
    assert whole.source == "your own rates and the European Central Bank"


def test_the_ecbs_own_file_can_be_loaded_by_hand():
    rates = read_rates(CURRENCY_FILE)
    np.testing.assert_allclose(rates.price("JPY", "EUR"), ecb_rates().price("JPY", "EUR"))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"rate": 1.0}, "names a currency or a pair"),
        ({"TWD": 32.0}, "does not say against which currency"),
        ({"USD": 1.5}, "does not say against which currency"),
        ({"EURUSD": -1.0}, "all above zero"),
        ({"EURUSD": 1.0, "GBPJPY": 150.0}, "No column links “GBPJPY” to EUR"),
    ],
)
def test_rates_that_cannot_be_read_for_sure_are_refused(columns, message):
    frame = pd.DataFrame({name: size * ecb("EUR", "USD") for name, size in columns.items()})
    with pytest.raises(CopasymError, match=message):
        read_rates(frame)


def zipped(text):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("eurofxref-hist.csv", text)
    return content.getvalue()


def answer(monkeypatch, reply):
    def urlopen(url, timeout):
        assert url.startswith("https://www.ecb.europa.eu/")
        if isinstance(reply, Exception):
            raise reply
        return io.BytesIO(reply)

    monkeypatch.setattr(urllib.request, "urlopen", urlopen)


def test_the_current_file_is_fetched(monkeypatch):
    answer(monkeypatch, zipped("Date,USD,CYP,\n2031-01-03,1.25,N/A,\n2031-01-02,1.2,N/A,\n"))
    rates = fetch_ecb_rates()
    assert (rates.codes, rates.price("EUR", "USD").tolist()) == (["EUR", "USD"], [1.2, 1.25])
    monkeypatch.setenv("COPASYM_DOWNLOADS", "off")
    with pytest.raises(CopasymError, match="switched off"):
        fetch_ecb_rates()


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (urllib.error.URLError("no route"), r"could not be fetched \(no route\)"),
        (TimeoutError("timed out"), "timed out"),
        (b"<html>Sign in</html>", "was not the ECB's file"),
        (zipped("a,b\n1,2\n"), "was not the ECB's file"),
        (zipped("Date,USD\n2031-01-03,soon\n"), "was not the ECB's file"),
    ],
)
def test_a_failed_fetch_says_why(monkeypatch, reply, message):
    answer(monkeypatch, reply)
    with pytest.raises(CopasymError, match=message):
        fetch_ecb_rates()


def test_pence_are_not_pounds():
    units = [main_unit(checked_code(code)) for code in ("GBp", "gbx", "GBP", " gbp")]
    assert units == [("GBP", 0.01), ("GBP", 0.01), ("GBP", 1), ("GBP", 1)]
    with pytest.raises(CopasymError, match=r"“euro” is unknown\. Did you mean EUR"):
        checked_code("euro")
