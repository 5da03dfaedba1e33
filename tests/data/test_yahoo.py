import os
import subprocess
import sys
import time
from datetime import date
from types import SimpleNamespace

import pandas as pd
import pytest
import requests
from curl_cffi.requests import exceptions as curl

from copasym_data import yahoo
from copasym_data.corrections import shift_stale_closes
from tests.fake_yahoo import CLOSES
from tests.live import ROOT
from tests.samples import prices

pytestmark = pytest.mark.usefixtures("fake_yahoo")
SPAN = date(2019, 3, 1), date(2019, 3, 29)


def test_adjusted_closes_keep_their_local_dates_and_the_end_counts():
    data = yahoo.download(["^gspc ", "^N225"], *SPAN)
    for name in ("^GSPC", "^N225"):
        assert data[name].values.to_dict() == pytest.approx(
            CLOSES[name]["2019-03-01":"2019-03-29"].to_dict()
        )


def test_one_bad_ticker_does_not_lose_the_others():
    data = yahoo.download(["NOPE", "^GSPC", "a/../b"])
    assert data.names == ["^GSPC"]
    assert [
        "NOPE: Yahoo does not know" in data.warnings[0],
        "not a ticker" in data.warnings[1],
    ] == [True, True]


@pytest.mark.parametrize("midway", [False, True])
@pytest.mark.parametrize(
    ("trouble", "message"),
    [
        ("limit", "rate limit"),
        ("offline", "no network"),
        ("html", "server gave an error"),
        ("json", "server gave an error"),
        ("forbidden", "refused with status 403, most likely by a proxy"),
        (requests.exceptions.SSLError("CERTIFICATE_VERIFY_FAILED"), "certificate could not"),
        (curl.CertificateVerifyError("curl: (60) unable to get local issuer"), "certificate could"),
        (curl.ProxyError("curl: (56) CONNECT tunnel failed, response 403"), "status 403"),
        (requests.exceptions.ProxyError("Tunnel connection failed: 407"), "status 407"),
        (curl.ProxyError("curl: (5) Could not resolve proxy"), "no network"),
    ],
)
def test_each_failure_has_its_message_and_a_retry_really_retries(
    fake_yahoo, trouble, message, midway
):
    # yfinance asks for the time zone and then for the prices, and takes another path for each.
    def chart_then_trouble(ticker, params):
        del fake_yahoo.chart
        fake_yahoo.trouble = trouble
        return fake_yahoo.chart(ticker, params)

    if midway:
        fake_yahoo.chart = chart_then_trouble
    else:
        fake_yahoo.trouble = trouble
    with pytest.raises(yahoo.DownloadError, match=message):
        yahoo.download(["^GSPC"], *SPAN)
    fake_yahoo.trouble = None
    if trouble == "limit":
        yahoo.traffic.pause(fake_yahoo, 0)
    assert len(yahoo.download(["^GSPC"], *SPAN)["^GSPC"].values) == 21


def test_a_period_without_prices():
    with pytest.raises(yahoo.DownloadError, match="no prices for it in this period"):
        yahoo.download(["^GSPC"], date(1990, 1, 1), date(1990, 6, 1))


def test_a_good_download_is_kept_for_a_while(fake_yahoo):
    yahoo.download(["^GSPC"], *SPAN)
    asked = fake_yahoo.charts
    yahoo.download(["^GSPC"], *SPAN)
    assert fake_yahoo.charts == asked
    yahoo._cache.expire(time.monotonic() + yahoo.CACHE_SECONDS + 1)
    yahoo.download(["^GSPC"], *SPAN)
    assert fake_yahoo.charts > asked


def test_the_deadline_gives_what_has_arrived():
    yahoo.download(["^GSPC"])
    data = yahoo.download(["SLOW", "^GSPC"], deadline=0.2)
    assert data.names == ["^GSPC"]
    assert data.warnings[0].startswith("SLOW: Yahoo did not answer within 0.2 seconds")


def test_the_switch_stops_every_request(fake_yahoo, monkeypatch):
    monkeypatch.setenv("COPASYM_DOWNLOADS", "off")
    with pytest.raises(yahoo.DownloadError, match="switched off"):
        yahoo.download(["^GSPC"])
    assert fake_yahoo.charts == 0


@pytest.mark.parametrize(
    ("tickers", "start", "end"),
    [
        ("^GSPC", "2019-03-01", "2019-03-29"),
        (pd.Index(["^GSPC"]), pd.Timestamp("2019-03-01 10:00"), pd.Timestamp("2019-03-29")),
    ],
)
def test_one_ticker_as_text_and_dates_as_pandas_has_them(tickers, start, end):
    data = yahoo.download(tickers, start, end)
    assert (data.names, len(data["^GSPC"].values)) == (["^GSPC"], 21)


def test_a_date_with_two_readings_is_refused():
    with pytest.raises(yahoo.CopasymError, match="The start"):
        yahoo.download("^GSPC", "01/02/2019")


def test_the_ends_of_the_calendar():
    assert len(yahoo.download("^GSPC", date.min, date.max)["^GSPC"].values) == len(CLOSES)
    with pytest.raises(yahoo.DownloadError, match="no prices for it in this period"):
        yahoo.download("^GSPC", date.max)


@pytest.mark.parametrize("listed", [None, "1927-12-30"])
def test_no_request_spans_a_century_and_no_early_price_is_lost(fake_yahoo, monkeypatch, listed):
    class Later(date):
        @classmethod
        def today(cls):
            return date(2030, 6, 1)

    monkeypatch.setattr(yahoo.history, "date", Later)
    if listed:
        early = CLOSES.set_axis(pd.date_range(listed, periods=len(CLOSES), freq="W-FRI"))
        fake_yahoo.closes = pd.concat([early, CLOSES])
        fake_yahoo.meta = {"firstTradeDate": int(pd.Timestamp(listed).timestamp()) + 50_000}
    found = yahoo.download("^GSPC")["^GSPC"].values
    assert found.to_dict() == pytest.approx(fake_yahoo.closes["^GSPC"].to_dict())


def test_a_rate_limit_ends_the_download_and_keeps_what_arrived(fake_yahoo, monkeypatch):
    monkeypatch.setattr(yahoo, "_THREADS", 1)
    tickers = [f"T{k}" for k in range(50)]
    fake_yahoo.closes, fake_yahoo.limit_after = prices(30, tickers), 6
    data = yahoo.download(tickers)
    assert data.names == tickers[:3]
    advice = "Yahoo's rate limit was reached. Try again in 2 minutes, or load a file."
    assert data.warnings == (f"{', '.join(tickers[3:])}: {advice}",)
    assert sum("/chart/" in url for url in fake_yahoo.urls) == 7
    assert fake_yahoo.urls[-1].endswith("/T3")


def test_under_a_rate_limit_each_thread_asks_once_at_most(fake_yahoo):
    fake_yahoo.trouble = "limit"
    with pytest.raises(yahoo.DownloadError, match="rate limit"):
        yahoo.download([f"T{k}" for k in range(50)])
    assert len(fake_yahoo.urls) <= yahoo._THREADS + 1


def test_a_limit_on_cookies_alone_stops_no_prices(fake_yahoo, monkeypatch):
    shared = yahoo.traffic.library().data.YfData()
    for name in ("_cookie", "_crumb"):
        monkeypatch.setattr(shared, name, None)
    fake_yahoo.trouble = "no cookies"
    assert yahoo.download("^GSPC ^N225").names == ["^GSPC", "^N225"]
    assert sum("/chart/" not in url for url in fake_yahoo.urls) == 1


@pytest.mark.parametrize(
    ("ends_in", "quote_age", "dropped"),
    [(60, 0, True), (-10, 15, True), (-10, 5, False), (-120, 125, False), (None, 0, True)],
    ids=["open", "delayed quote", "just closed", "closed", "hours unknown"],
)
def test_a_price_from_an_open_market_is_no_close(
    fake_yahoo, monkeypatch, ends_in, quote_age, dropped
):
    day = CLOSES.index[-1].tz_localize("America/New_York")
    now = day + pd.Timedelta(hours=15)
    monkeypatch.setattr(yahoo.history, "_now", lambda zone: now)
    if ends_in:
        seconds = int(now.timestamp())
        hours = {"start": seconds - 5 * 3600, "end": seconds + 60 * ends_in}
        period = {"regular": hours | {"gmtoffset": -18000, "timezone": "EST"}}
        fake_yahoo.meta = {
            "currentTradingPeriod": period,
            "regularMarketTime": seconds - 60 * quote_age,
        }
    for _ in ("fresh", "from the cache"):
        data = yahoo.download("^GSPC")
        assert len(data["^GSPC"].values) == len(CLOSES) - dropped
        assert any("^GSPC: The market was still open" in w for w in data.warnings) == dropped


def test_a_download_writes_nothing_that_could_be_cleaned_away(tmp_path):
    script = (
        "from copasym_data.yahoo import download; from tests.fake_yahoo import FakeYahoo;"
        "import os, sys; data = download('^GSPC US78378X1072', session=FakeYahoo());"
        "print(data.names, os.listdir(sys.argv[1]))"
    )
    env = os.environ | dict.fromkeys(("HOME", "TMPDIR", "XDG_CACHE_HOME"), str(tmp_path))
    output = subprocess.check_output([sys.executable, "-c", script, tmp_path], env=env, cwd=ROOT)
    assert output.strip() == b"['^GSPC', 'US78378X1072'] []"


def test_the_default_session_is_watched_too():
    session = yahoo.traffic.watched(None)
    yahoo.traffic.begin(yahoo.traffic.Traffic(limited=True))
    try:
        with pytest.raises(yahoo.traffic.library().exceptions.YFRateLimitError):
            session.get(url="file:///nonexistent")
    finally:
        yahoo.traffic._thread.attempt = None


@pytest.mark.parametrize(("stated", "kept"), [("GBp", "GBp"), ("JPY", "JPY"), (None, "")])
def test_the_currency_is_the_one_that_yahoo_states(fake_yahoo, stated, kept):
    fake_yahoo.meta = {"currency": stated}
    assert yahoo.download("^GSPC")["^GSPC"].currency == kept


@pytest.mark.parametrize(
    ("retry_after", "seconds", "later"),
    [(None, 120, "90 seconds"), ("600", 600, "10 minutes"), ("999999", 3600, "60 minutes")],
)
def test_a_rate_limit_holds_back_the_next_visitor_who_is_told_why_and_for_how_long(
    fake_yahoo, monkeypatch, retry_after, seconds, later
):
    clock = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr(yahoo.traffic, "time", clock)
    yahoo.download("^N225")
    assert yahoo.pause_notice(fake_yahoo) == ""
    fake_yahoo.trouble, fake_yahoo.retry_after = "limit", retry_after
    with pytest.raises(yahoo.DownloadError, match=f"reached. Try again in {seconds // 60} minutes"):
        yahoo.download("^GSPC")
    fake_yahoo.trouble, asked, clock.monotonic = None, len(fake_yahoo.urls), lambda: 30
    data = yahoo.download("^N225 ^GSPC")
    assert (data.names, len(fake_yahoo.urls)) == (["^N225"], asked)
    assert "an earlier one reached Yahoo's rate limit" in data.warnings[0]
    assert f"Try again in {later}" in data.warnings[0]
    clock.monotonic = lambda: seconds
    assert yahoo.download("^GSPC").warnings == ()


def test_an_isin_names_its_listing_and_an_unknown_one_is_not_blamed_on_the_server(fake_yahoo):
    data = yahoo.download("US78378X1072 US0000000002")
    assert data["US78378X1072"].values.tolist() == pytest.approx(CLOSES["^GSPC"].tolist())
    assert data.notes[1].startswith("US78378X1072 is Yahoo's ^GSPC")
    assert data.warnings[0].startswith("US0000000002: Yahoo does not know this ISIN")
    fake_yahoo.trouble = "json"
    with pytest.raises(yahoo.DownloadError, match="server gave an error"):
        yahoo.download("US0000000002")


def test_a_currency_whose_close_is_its_open_is_said_to_be_stale_and_can_be_shifted(fake_yahoo):
    assert yahoo.download("EURUSD=X", *SPAN).warnings == ()
    # A fund's one price fills every field too, and is no fault.
    fake_yahoo.stale = {"EURUSD=X", "^GSPC"}
    data = yahoo.download("EURUSD=X ^GSPC")
    assert data["EURUSD=X"].values.tolist() == pytest.approx(CLOSES["EURUSD=X"].tolist())
    (warning,) = data.warnings
    assert warning.startswith("EURUSD=X: The close equals the open")
    shifted = shift_stale_closes(data)
    expected = CLOSES["EURUSD=X"].shift(-1).dropna()
    assert shifted["EURUSD=X"].values.to_dict() == pytest.approx(expected.to_dict())
    assert (shifted["^GSPC"], shifted.warnings) == (data["^GSPC"], ())
    assert shift_stale_closes(shifted) is shifted
