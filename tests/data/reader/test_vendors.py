"""More kinds of export, in the layouts that public code expects of them, with invented values."""

import io
import zipfile

import pytest

from tests.data.reader.markets import bars, rates
from tests.data.reader.test_layouts import read

A, B = bars(seed=1), bars(seed=2, start=210)
COIN = bars(seed=3, start=30_000, gap=0, freq="D")
RATE, MONTHLY = rates(), [rates(seed=k, start=2 + k, freq="MS") for k in (1, 2)]


def lines(heading, row, frame, newest_first=False, **fixed):
    days = frame[::-1] if newest_first else frame
    body = [
        row.format(d=day.Index, b=day, cap=day.close * 3.1e8, **fixed) for day in days.itertuples()
    ]
    return "\n".join([*filter(None, [heading]), *body]) + "\n"


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def netease():
    heading = (
        "日期,股票代码,名称,收盘价,最高价,最低价,开盘价,前收盘,"
        "涨跌额,涨跌幅,换手率,成交量,成交金额,总市值"
    )
    row = (
        "{d:%Y-%m-%d},'699999,示例银行,{b.close},{b.high},{b.low},{b.open},{b.before},{b.change},"
        "{b.percent},0.{b.trades},{b.volume},{b.amount},{cap:.11e}"
    )
    return lines(heading, row, A, newest_first=True).encode("gbk"), [A["close"]], "prices"


def stooq_bulk():
    heading = "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>,<OPENINT>"
    row = "AAA.US,D,{d:%Y%m%d},000000,{b.open},{b.high},{b.low},{b.close},{b.volume},0"
    return lines(heading, row, A), [A["close"]], "prices"


def coingecko():
    row = "{d:%Y-%m-%d} 00:00:00 UTC,{b.close},{cap},{b.amount}"
    return lines("snapped_at,price,market_cap,total_volume", row, COIN), [COIN["close"]], "prices"


def coinmarketcap():
    heading = (
        "timeOpen;timeClose;timeHigh;timeLow;name;open;high;low;close;volume;marketCap;timestamp"
    )
    row = (
        '"{d:%F}T00:00:00.000Z";"{d:%F}T23:59:59.999Z";"{d:%F}T15:53:00.000Z";"{d:%F}T00:34:00.000Z";'
        '"2781";{b.open};{b.high};{b.low};{b.close};{b.amount};{cap};"{d:%F}T23:59:59.999Z"'
    )
    return "\ufeff" + lines(heading, row, COIN, newest_first=True), [COIN["close"]], "prices"


def moscow_exchange():
    heading = (
        "history\n\nBOARDID;TRADEDATE;SHORTNAME;SECID;NUMTRADES;VALUE;OPEN;LOW;HIGH;"
        "LEGALCLOSEPRICE;WAPRICE;CLOSE;VOLUME;MARKETPRICE2;TRADINGSESSION;CURRENCYID"
    )
    row = (
        "TQBR;{d:%F};Пример;AAAA;{b.trades};{b.amount};{b.open};{b.low};{b.high};{b.last};"
        "{b.mean};{b.close};{b.volume};{b.mean};3;SUR"
    )
    text = lines(heading, row, B) + "\nhistory.cursor\n\nINDEX;TOTAL;PAGESIZE\n0;80;100\n"
    return text.encode("cp1251"), [B["close"]], "prices"


def indian_funds():
    heading = (
        "Scheme Code;Scheme Name;ISIN Div Payout/ISIN Growth;ISIN Div Reinvestment;"
        "Net Asset Value;Repurchase Price;Sale Price;Date\n\n"
        "Open Ended Schemes ( Equity Scheme )\n\nAlpha Mutual Fund"
    )
    row = "{code};{name} Fund - Growth;INF000{code};;{b.close};{b.close};{b.close};{d:%d-%b-%Y}"
    first = lines(heading, row, A, code=100001, name="Alpha")
    second = lines("\nBeta Mutual Fund", row, B, code=100002, name="Beta")
    return first + second, [A["close"], B["close"]], "prices"


def new_york_fed():
    heading = (
        "Effective Date,Rate Type,Rate (%),1st Percentile (%),25th Percentile (%),"
        "75th Percentile (%),99th Percentile (%),Volume ($Billions),Target Rate From (%),"
        "Footnote ID"
    )
    rows = (
        f"{day:%m/%d/%Y},SOFR,{rate},{rate - 0.04 - k % 3 / 100:.2f},{rate - k % 2 / 100:.2f},"
        f"{rate + 0.02:.2f},{rate + 0.08 + k % 5 / 100:.2f},{1900 + 37 * k % 200},,"
        for k, (day, rate) in enumerate(RATE[::-1].items())
    )
    return "\n".join([heading, *rows]), [RATE], "levels"


def histdata():
    minutes = bars(start=1.2, digits=5, gap=0, freq="min")
    row = "{d:%Y%m%d %H%M%S};{b.open};{b.high};{b.low};{b.close};0"
    return lines("", row, minutes), [minutes["close"]], "prices"


def metatrader():
    hours = bars(start=1.2, digits=5, gap=0, freq="h")
    row = "{d:%Y.%m.%d},{d:%H:%M},{b.open},{b.high},{b.low},{b.close},{b.trades}"
    return lines("", row, hours), [hours["close"]], "prices"


def taiwan_market():
    index = bars(start=16_000)
    heading = (
        '"110年03月市場成交資訊"\n'
        '"日期","成交股數","成交金額","成交筆數","發行量加權股價指數","漲跌點數",'
    )
    row = (
        '"110/{d:%m/%d}","{b.volume:,}","{b.amount:,.0f}","{b.trades:,}",'
        '"{b.close:,}","{b.change}",'
    )
    return (lines(heading, row, index) + '"說明:"\n').encode("cp950"), [index["close"]], "prices"


def nasdaq_nordic():
    heading = (
        "sep=;\nDate;Bid;Ask;Opening price;High price;Low price;Closing price;Average price;"
        "Total volume;Turnover;Trades;"
    )
    row = (
        "{d:%F};{b.bid:.2f};{b.ask:.2f};{b.open};{b.high};{b.low};{b.close};{b.mean};{b.volume};"
        "{b.amount};{b.trades};"
    )
    quoted = B.assign(bid=B["close"] - 0.1, ask=B["close"] + 0.1)
    return lines(heading, row, quoted, newest_first=True).replace(".", ","), [B["close"]], "prices"


def baostock():
    heading = (
        "date,code,open,high,low,close,preclose,volume,amount,adjustflag,turn,pctChg,peTTM,isST"
    )
    row = (
        "{d:%F},{code},{b.open},{b.high},{b.low},{b.close},{b.before},{b.volume},{b.amount},3,"
        "0.{b.trades},{b.percent},{b.pe:.6f},0"
    )
    first = lines(heading, row, A.assign(pe=A["close"] / 3.1), code="sh.699998")
    second = lines("", row, B.assign(pe=B["close"] / 9.7), code="sz.099999")
    return first + second, [A["close"], B["close"]], "prices"


def statistics_canada():
    heading = (
        '"REF_DATE","GEO","DGUID","Rates","UOM","UOM_ID","VECTOR","COORDINATE","VALUE","DECIMALS"'
    )
    rows = (
        f'"{day:%Y-%m}","Canada","2016A000011124","Bond yields: {term} year","Percent","239",'
        f'"v1225{term}","1.{term}","{series[day]}","2"'
        for day in MONTHLY[0].index
        for term, series in zip((2, 5), MONTHLY, strict=True)
    )
    about = '"Cube Title","Product Id","Frequency"\n"Financial market statistics","99","Monthly"\n'
    return (
        zipped({"99.csv": "\n".join([heading, *rows]), "99_MetaData.csv": about}),
        MONTHLY,
        "levels",
    )


def eurostat_long():
    heading = "DATAFLOW,LAST UPDATE,freq,int_rt,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG,CONF_STATUS"
    rows = (
        f"ESTAT:IRT_LT_MCBY_M(1.0),15/09/26 23:00:00,M,MCBY,{geo},{day:%Y-%m},{rate},,"
        for geo, series in zip(("AT", "BE"), MONTHLY, strict=True)
        for day, rate in series.items()
    )
    # Nothing in the file says that these are rates, so only the values are checked.
    return "\n".join([heading, *rows]), MONTHLY, None


def eurostat_wide():
    rows = ["freq,int_rt,geo\\TIME_PERIOD\t" + "\t".join(f"{d:%Y-%m} " for d in MONTHLY[0].index)]
    for geo, series in zip(("AT", "BE"), MONTHLY, strict=True):
        cells = (f"{rate} {'p' * (k > 70)}" for k, rate in enumerate(series))
        rows.append(f"M,MCBY,{geo}\t" + "\t".join(cells))
    return "\n".join(rows), MONTHLY, None


def indian_daily_files():
    heading = "SYMBOL,SERIES,OPEN,HIGH,LOW,CLOSE,LAST,PREVCLOSE,TOTTRDQTY,TOTTRDVAL,TIMESTAMP,ISIN"
    row = (
        "{name},EQ,{b.open},{b.high},{b.low},{b.close},{b.last},{b.before},{b.volume},{b.amount},"
        "{d:%d-%b-%Y},INE{name}01"
    )
    files = {
        f"cm{k}bhav.csv": lines(heading, row, A[k : k + 1], name="AAA")
        + lines("", row, B[k : k + 1], name="BBB")
        for k in range(25)
    }
    return zipped(files), [A["close"][:25], B["close"][:25]], "prices"


VENDORS = [
    netease,
    stooq_bulk,
    coingecko,
    coinmarketcap,
    moscow_exchange,
    indian_funds,
    new_york_fed,
    histdata,
    metatrader,
    taiwan_market,
    nasdaq_nordic,
    baostock,
    statistics_canada,
    eurostat_long,
    eurostat_wide,
    indian_daily_files,
]


@pytest.mark.parametrize("vendor", VENDORS)
def test_an_export_gives_its_series_and_no_others(vendor):
    content, expected, kind = vendor()
    data = read(content)
    assert [series.values.to_dict() for series in data.series] == [s.to_dict() for s in expected]
    assert kind is None or {series.kind for series in data.series} == {kind}
