"""A session that answers as Yahoo does, so that the real yfinance code runs without a socket."""

import json
import threading
from urllib.parse import unquote

import pandas as pd
import requests

from tests.samples import prices

CLOSES = prices(300, ("^GSPC", "^N225", "EURUSD=X"))


def reply(url, status, body):
    response = requests.Response()
    response.url, response.status_code = url, status
    response._content = (body if isinstance(body, str) else json.dumps(body)).encode()
    return response


def failure(code, description):
    return {"chart": {"result": None, "error": {"code": code, "description": description}}}


class FakeYahoo(requests.Session):
    def __init__(self):
        super().__init__()
        self.trouble, self.charts, self.released = None, 0, threading.Event()
        self.urls, self.limit_after, self.meta, self.closes = [], None, {}, CLOSES
        # The tickers whose open is given as their close, and the ticker of each ISIN.
        self.stale, self.isins, self.retry_after = set(), {"US78378X1072": "^GSPC"}, None

    def request(self, method, url, params=None, **_):
        self.urls.append(url)
        if isinstance(self.trouble, Exception):
            raise self.trouble
        if self.trouble == "forbidden":
            return reply(url, 403, "<html>Blocked by policy</html>")
        if self.trouble == "no cookies" and "/chart/" not in url:
            return reply(url, 429, "Too Many Requests")
        if self.limit_after is not None and self.charts >= self.limit_after:
            return reply(url, 429, "Too Many Requests")
        if self.trouble == "offline":
            raise requests.ConnectionError("no route")
        if self.trouble == "limit":
            refusal = reply(url, 429, "Too Many Requests")
            refusal.headers.update({"Retry-After": self.retry_after} if self.retry_after else {})
            return refusal
        if url.endswith("/search"):
            if self.trouble == "json":
                return reply(url, 500, failure("Internal Server Error", "Oops"))
            symbol = self.isins.get(params["q"])
            return reply(url, 200, {"quotes": [{"symbol": symbol}] if symbol else []})
        if "/chart/" not in url:
            return reply(url, 200, "crumb" if "getcrumb" in url else {})
        self.charts += 1
        ticker = unquote(url.rsplit("/")[-1])
        if ticker == "SLOW":
            self.released.wait(30)
        if self.trouble == "html":
            return reply(url, 502, "<html>Bad gateway</html>")
        if self.trouble == "json":
            return reply(url, 500, failure("Internal Server Error", "Oops"))
        if ticker not in self.closes:
            return reply(url, 404, failure("Not Found", "No data found, symbol may be delisted"))
        return reply(url, 200, self.chart(ticker, params))

    def chart(self, ticker, params):
        zone = "Asia/Tokyo" if ticker == "^N225" else "America/New_York"
        opens = (self.closes.index + pd.Timedelta(hours=8)).tz_localize(zone).as_unit("s").asi8
        years = (params.get("period2", 0) - params.get("period1", 0)) / (365 * 86_400)
        if years > 100 and "firstTradeDate" not in self.meta:
            return failure("Unprocessable Entity", "Only 100 years worth of day granularity data")
        rows = (opens >= params.get("period1", 0)) & (opens < params.get("period2", 2**40))
        if not rows.any():
            return failure("Bad Request", "Data doesn't exist for startDate")
        adjusted = self.closes[ticker][rows].tolist()
        quote = dict.fromkeys(
            ("open", "high", "low", "close"), tuple(2 * value for value in adjusted)
        )
        if ticker not in self.stale:
            quote["open"] = quote["close"][:1] + quote["close"][:-1]
        indicators = {
            "quote": [quote | {"volume": [1] * len(adjusted)}],
            "adjclose": [{"adjclose": adjusted}],
        }
        meta = {
            "symbol": ticker,
            "currency": "USD",
            "instrumentType": "INDEX",
            "exchangeTimezoneName": zone,
            "validRanges": ["1d"],
            "priceHint": 2,
            **self.meta,
        }
        return {
            "chart": {
                "error": None,
                "result": [
                    {"meta": meta, "timestamp": opens[rows].tolist(), "indicators": indicators}
                ],
            }
        }
