"""Exports of funds, central banks and research databases, with invented values."""

import numpy as np
import pandas as pd
import pytest

from copasym_data.reader import ReadError
from tests.data.reader.markets import bars, rates
from tests.data.reader.test_layouts import read
from tests.data.reader.test_vendors import COIN, A, B, lines

ROW = np.arange(80)
NOISE = np.random.default_rng(5).standard_normal((80, 4))
YIELDS = [rates(seed=k, start=1 + k / 2) for k in range(4)]
FX = [bars(seed=k, start=level, digits=4)["close"] for k, level in enumerate((15.2, 24.6, 6.4))]


def table(heading, columns, date="%F", sep=",", decimal="."):
    frame = pd.concat(columns, axis=1)
    return f"{heading}\n" + frame.to_csv(header=False, date_format=date, sep=sep, decimal=decimal)


def tehran():
    """Its close is the day's average, and its "open" is the close before."""
    heading = (
        "<TICKER>,<DTYYYYMMDD>,<FIRST>,<HIGH>,<LOW>,<CLOSE>,<VALUE>,<VOL>,<OPENINT>,<PER>,"
        "<OPEN>,<LAST>"
    )
    day = bars(start=9000, digits=0)
    row = (
        "Sample.Co,{d:%Y%m%d},{b.open:.2f},{b.high:.2f},{b.low:.2f},{b.mean:.2f},{b.amount:.0f},"
        "{b.volume},{b.trades},D,{b.base:.2f},{b.close:.2f}"
    )
    day = day.assign(base=day["mean"].shift().bfill())
    return lines(heading, row, day, newest_first=True), [day["mean"]], "prices"


def cboe_futures():
    """On a day without trades, all but the settlement is zero."""
    heading = "Trade Date,Futures,Open,High,Low,Close,Settle,Change,Total Volume,EFP,Open Interest"
    day = bars(start=22).assign(settle=lambda f: (f["close"] + 0.03 * NOISE[:, 0]).round(3))
    day.loc[(ROW < 20) & (ROW % 3 < 2), ["open", "high", "low", "close", "trades"]] = 0
    day = day.assign(change=day["settle"].diff().fillna(0).round(3), held=day["trades"].cumsum())
    row = (
        "{d:%F},X (Nov 2021),{b.open},{b.high},{b.low},{b.close},{b.settle},{b.change},{b.trades},"
        "0,{b.held}"
    )
    return lines(heading, row, day), [day["close"][day["close"] > 0]], "prices"


def crypto_data_download():
    heading = "https://example.com\nunix,date,symbol,open,high,low,close,Volume BTC,Volume USD"
    day = COIN.assign(unix=COIN.index.as_unit("s").astype("int64"))
    row = "{b.unix},{d:%F %T},BTC/USD,{b.open},{b.high},{b.low},{b.close},{b.trades}.37,{b.amount}"
    return lines(heading, row, day, newest_first=True), [COIN["close"]], "prices"


def brazilian_treasury():
    """Only the maturity tells two bonds of one kind apart."""
    heading = "Tipo Titulo;Data Vencimento;Data Base;PU Base Manha"
    bonds = [("Prefixado;01/01/2025", A), ("Prefixado;01/01/2029", B), ("Selic;01/03/2027", A * 2)]
    rows = (lines("", "Tesouro {k};{d:%d/%m/%Y};{b.close}", day, k=k) for k, day in bonds)
    text = f"{heading}\n{''.join(rows)}".replace(".", ",")
    return text, [day["close"] for _, day in bonds], "prices"


def chinese_fund():
    """The cumulative value is the unit value plus all that was paid out."""
    day = bars(start=1.8, digits=4).assign(total=lambda f: f["close"] + 0.745, k=ROW[::-1])
    heading = ",净值日期,单位净值,累计净值,日增长率,申购状态,赎回状态,分红送配"
    row = "{b.k},{d:%F},{b.close},{b.total:.4f},{b.percent:.2f}%,开放申购,开放赎回,"
    return lines(heading, row, day, newest_first=True), [day["close"]], "prices"


def compustat_monthly():
    heading = "gvkey,iid,datadate,tic,ajexm,cshtrm,prccm,prchm,prclm,trfm,trt1m,exchg"
    row = (
        "{key},01,{d:%Y%m%d},{tic},{b.split},{b.volume},{b.p:.2f},{b.h:.2f},{b.l:.2f},1.25,"
        "{b.percent},11"
    )
    months, split = [bars(seed=k, start=40 * k, freq="ME") for k in (1, 2)], 1 + (ROW < 30)
    parts = (
        m.assign(split=split, p=m["close"] * split, h=m["high"] * split, l=m["low"] * split)
        for m in months
    )
    text = "".join(lines("", row, m, key=f"00{k}690", tic=f"T{k}") for k, m in enumerate(parts))
    return f"{heading}\n{text}", [m["percent"] for m in months], "percent"


def brazilian_funds():
    heading = (
        "TP_FUNDO;CNPJ_FUNDO;DT_COMPTC;VL_TOTAL;VL_QUOTA;VL_PATRIM_LIQ;CAPTC_DIA;RESG_DIA;NR_COTST"
    )
    row = (
        "FI;00.000.00{k}/0001-91;{d:%F};{b.total:.2f};{b.close:.9f};{b.net:.2f};{b.paid:.2f};"
        "{b.left:.2f};{b.holders}"
    )
    text = ""
    for k, day in enumerate((A, B)):
        paid, left = (np.maximum(NOISE[:, k + j], 0) * 9e4 for j in (0, 2))
        net = day["close"] * (4e5 + ((paid - left) / day["close"]).cumsum())
        holders = 300 * (k + 1) + NOISE[:, k].cumsum().astype(int)
        flows = {"paid": paid, "left": left, "holders": holders}
        text += lines("", row, day.assign(net=net, total=net + 1e4 * NOISE[:, 3], **flows), k=k)
    return f"{heading}\n{text}", [A["close"], B["close"]], "prices"


def proshares():
    heading = (
        "Date,ProShares Name,Ticker,NAV,Prior NAV,NAV Change (%),NAV Change ($),"
        "Shares Outstanding (000),Assets Under Management"
    )
    row = "{d:%m/%d/%Y},Ultra Fund,AAA,{b.close},{b.before},{b.percent},{b.change},{b.n},{b.aum}"
    day = A.assign(n=51_700 + 50 * (3 * NOISE[:, 0]).cumsum().astype(int))
    day = day.assign(aum=(1000 * day["n"] * day["close"]).round())
    return lines(heading, row, day, newest_first=True), [A["close"]], "prices"


def japanese_bonds():
    heading = "国債金利情報,,,,(単位 : %)\n基準日,1年,2年,10年,40年"
    late = YIELDS[3].astype(str).mask(ROW < 30, "-")
    text = table(heading, [*YIELDS[:3], late], "R3.%m.%d")
    return f"{text},,,,\n※注記,,,,".encode("cp932"), [*YIELDS[:3], YIELDS[3][30:]], "levels"


def csmar():
    heading = (
        "Stkcd,Trddt,Opnprc,Hiprc,Loprc,Clsprc,Dnshrtrd,Dnvaltrd,Dsmvosd,Dretwd,Adjprcwd,"
        "Markettype,Capchgdt,PreClosePrice,LimitDown,LimitUp"
    )
    row = (
        "{code},{d:%F},{b.open},{b.high},{b.low},{b.close},{b.volume},{b.amount},{cap:.2f},"
        "{b.ret:.6f},{b.adjusted:.6f},4,2020-12-31,{b.before},{b.down:.2f},{b.up:.2f}"
    )
    text = ""
    for code, day in (("000002", A), ("000004", B)):
        limits = {"down": 0.9 * day["before"], "up": 1.1 * day["before"]}
        day = day.assign(ret=day["percent"] / 100, adjusted=7.3 * day["close"], **limits)
        text += lines("", row, day, code=code)
    return f"{heading}\n{text}", [A["close"], B["close"]], "prices"


def dukascopy():
    hours = bars(400, start=1.1, digits=5, gap=0, freq="h")
    row = "{d:%d.%m.%Y %T}.000,{b.open},{b.high},{b.low},{b.close},{b.trades}.25"
    return lines("Gmt time,Open,High,Low,Close,Volume", row, hours), [hours["close"]], "prices"


def fxcm():
    """A bar of bids and a bar of asks are one currency."""
    bid = bars(start=1.1, digits=5, gap=0)[["open", "high", "low", "close"]]
    ask = (bid + 0.0002 + 0.00003 * NOISE).round(5)
    heading = "DateTime,BidOpen,BidHigh,BidLow,BidClose,AskOpen,AskHigh,AskLow,AskClose"
    return table(heading, [bid, ask], "%m/%d/%Y %T.000"), [bid["close"]], "prices"


def japanese_fund():
    day = bars(start=12_000, digits=0)
    paid = pd.Series(np.where(ROW % 30 == 25, 110, np.nan), day.index)
    value = (day["close"] * (1 - paid.fillna(0) / day["close"]).cumprod()).round()
    assets = (value * (0.03 + ROW / 9000)).round(2)
    heading = "基準日,基準価額(円),分配金再投資基準価額(円),純資産総額(億円),分配金(円)"
    text = table(heading, [value, day["close"], assets, paid], "%Y/%m/%d")
    return text.encode("cp932"), [day["close"]], "prices"


def databento():
    heading = "ts_event,rtype,publisher_id,instrument_id,open,high,low,close,volume,symbol"
    row = "{d:%F}T00:00:00.000000000Z,35,1,{k},{b.open},{b.high},{b.low},{b.close},{b.volume},Z{k}"
    text = lines(heading, row, A, k=4200) + lines("", row, B, k=5100)
    return text, [A["close"], B["close"]], "prices"


def barchart():
    heading = 'Time,Open,High,Low,Last,Change,%Chg,Volume,"Open Int"'
    row = "{d:%m/%d/%Y},{b.open},{b.high},{b.low},{b.close},{b.change:+},{b.percent:+.2f}%,9,7"
    footer = '"Downloaded from Barchart.com as of 06-22-2021 04:11pm CDT"'
    return lines(heading, row, A, newest_first=True) + footer, [A["close"]], "prices"


def shiller():
    """The months that are not known yet are zero."""
    index, cpi = (bars(seed=k, start=900 / k, freq="MS")["close"] for k in (1, 4))
    text = table("Date,SP500,Consumer Price Index", [index, cpi.mask(ROW > 70, 0)])
    return text, [index, cpi[:71]], "prices"


def polish_central_bank():
    heading = "data;1THB;1USD;1AUD;nr tabeli;pełny numer tabeli;\n;bat;dolar;dolar australijski;;;"
    number = pd.Series(ROW + 40, A.index)
    columns = [*FX, number, number.map("{:03}/A/NBP/2021;".format)]
    text = table(heading, columns, "%Y%m%d", ";", ",").replace('"', "")
    footer = "\nkod ISO;THB;USD;AUD;\nnazwa waluty;bat;dolar;dolar;\nliczba jednostek;1;1;1;"
    return (text + footer).encode("cp1250"), FX, "prices"


def bank_of_canada():
    heading = (
        '"TERMS AND CONDITIONS"\n"https://example.com/terms/"\n\n"SERIES"\n'
        '"id","label","description"\n"FXAUDCAD","AUD/CAD","Daily exchange rate"\n'
        '"FXUSDCAD","USD/CAD","Daily exchange rate"\n\n"OBSERVATIONS"\n"date","FXAUDCAD","FXUSDCAD"'
    )
    return table(heading, FX[:2]), FX[:2], "prices"


def euronext():
    """Its last column has no heading."""
    heading = "FR0000999999\nDate;Open;High;Low;Last;Close;Number of Shares;Turnover"
    row = "{d:%d/%m/%Y};{b.open};{b.high};{b.low};{b.last};{b.close};{b.volume};{b.amount};{b.mean}"
    return lines(heading, row, A, newest_first=True), [A["close"]], "prices"


def tokyo_exchange():
    """Each row has an identifier of its own, and the tickers are numbers."""
    row = "{d:%Y%m%d}_CODE,{d:%F},CODE,{b.open},{b.high},{b.low},{b.close},{b.volume}"
    heading = "RowId,Date,SecuritiesCode,Open,High,Low,Close,Volume"
    text = lines(heading, row.replace("CODE", "1399"), A) + lines(
        "", row.replace("CODE", "7299"), B
    )
    return text, [A["close"], B["close"]], "prices"


def turkish_funds():
    text = "Tarih,Fon Kodu,Fiyat,Tedavüldeki Pay Sayısı,Kişi Sayısı,Fon Toplam Değer\n"
    for k, (code, fund) in enumerate((("AAK", A), ("BBT", B))):
        units, holders = (bars(seed=7 + k, start=size, digits=0)["close"] for size in (3e7, 5200))
        fund = fund.assign(code=code, units=units, holders=holders, total=units * fund["close"])
        text += fund[["code", "close", "units", "holders", "total"]].to_csv(header=False)
    return text, [A["close"], B["close"]], "prices"


def gold_trust():
    ounces = bars(seed=8, start=3e7)["close"]
    columns = [A["close"], B["close"], ounces, (ounces / 32150.7).round(2), ounces * B["close"]]
    text = table("Date,GLD,Gold,Ounces,Tonnes,Total", columns)
    return text, [A["close"], B["close"]], "prices"


def coin_metrics():
    blocks = pd.Series((144 + 12 * NOISE[:, 0]).round(), COIN.index)
    text = table("time,AdrActCnt,BlkCnt,PriceUSD", [blocks * 6007, blocks, COIN["close"]])
    return text, [COIN["close"]], "prices"


def bank_of_england():
    return table("DATE,IUDSNPY,IUDMNPY", YIELDS[:2], "%d %b %Y"), YIELDS[:2], "levels"


def world_bank():
    """Gas is as cheap and as wild as a rate."""
    return table(",Gas US,Gas Europe\n,($/mmbtu),($/mmbtu)", YIELDS[:2]), YIELDS[:2], "prices"


VENDORS = [
    tehran,
    cboe_futures,
    crypto_data_download,
    brazilian_treasury,
    chinese_fund,
    compustat_monthly,
    brazilian_funds,
    proshares,
    japanese_bonds,
    csmar,
    dukascopy,
    fxcm,
    japanese_fund,
    databento,
    barchart,
    shiller,
    polish_central_bank,
    bank_of_canada,
    euronext,
    tokyo_exchange,
    turkish_funds,
    gold_trust,
    coin_metrics,
    bank_of_england,
    world_bank,
]


@pytest.mark.parametrize("vendor", VENDORS)
def test_an_export_gives_its_series_and_no_others(vendor):
    content, expected, kind = vendor()
    data = read(content)
    assert [series.values.to_dict() for series in data.series] == [s.to_dict() for s in expected]
    assert {(series.kind, series.kind_doubt) for series in data.series} == {(kind, "")}


def test_the_swiss_national_banks_yields_have_no_name_to_go_by():
    heading = '"CubeId";"rendoblid"\n"PublishingDate";"2021-07-08 12:00"\n\n"Date";"D0";"Value"'
    rows = (f'"{d:%F}";"2J";"{y}"\n"{d:%F}";"10J0";"{YIELDS[1][d]}"' for d, y in YIELDS[0].items())
    data = read("\n".join([heading, *rows]))
    assert [s.values.to_dict() for s in data.series] == [y.to_dict() for y in YIELDS[:2]]
    assert all("may be an interest rate" in series.kind_doubt for series in data.series)


def test_the_czech_national_bank_writes_new_headings_when_it_drops_a_currency():
    first = table("Datum|1 AUD|1 RUB|1 USD", [fx[:30] for fx in FX], "%d.%m.%Y", "|", ",")
    text = first + table("Datum|1 AUD|1 USD", [FX[0][30:], FX[2][30:]], "%d.%m.%Y", "|", ",")
    data = read(text)
    assert data["1 RUB"].values.to_dict() == FX[1][:30].to_dict()
    assert (data["1 USD"].values.to_dict(), data.warnings) == (FX[2].to_dict(), ())
    assert read(text, table=2)["1 USD"].values.to_dict() == FX[2][30:].to_dict()


@pytest.mark.parametrize(
    "text",
    [
        euronext()[0].replace(";", ","),
        euronext()[0].replace("Open;High;Low;Last;Close", "A;B;C;D;E"),
        euronext()[0] + "01/03/2021;1;1;1;1;1;1;1\n",
    ],
    ids=["commas", "no bar", "uneven rows"],
)
def test_a_spare_cell_is_refused_where_values_may_have_slipped(text):
    with pytest.raises(ReadError, match="9 cells under 8 headings"):
        read(text)


def test_a_cross_rate_is_no_total_of_units():
    coin, rupiah = (bars(seed=k, start=level)["close"] for k, level in enumerate((2e5, 15_000)))
    assert len(read(table("Date,A,B,C", [coin, rupiah, coin * rupiah])).series) == 3
