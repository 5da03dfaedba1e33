import time
from datetime import date

import pytest

from copasym_data import yahoo
from tests.fake_yahoo import CLOSES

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


@pytest.mark.parametrize("known", [False, True])
@pytest.mark.parametrize(
    ("trouble", "message"),
    [
        ("limit", "rate limit"),
        ("offline", "no network"),
        ("html", "server gave an error"),
        ("json", "server gave an error"),
    ],
)
def test_each_failure_has_its_message_and_a_retry_really_retries(
    fake_yahoo, trouble, message, known
):
    # yfinance takes another path once it knows a ticker's time zone.
    yahoo._yfinance().cache.get_tz_cache().store("^GSPC", "America/New_York" if known else None)
    fake_yahoo.trouble = trouble
    with pytest.raises(yahoo.DownloadError, match=message):
        yahoo.download(["^GSPC"], *SPAN)
    fake_yahoo.trouble = None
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
