"""Words that exports use, in the languages that they come in. All are stored folded."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Lower case, without accents, a bracketed unit, spaces or punctuation."""
    text = re.sub(r"(?<=\w)\s*[(\[（][^()]*[)\]）]\W*$", "", text)
    text = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i").replace("ł", "l"))
    return "".join(c for c in text if c.isalnum())


def _words(text: str) -> frozenset[str]:
    return frozenset(fold(word) for word in text.split())


DATE_WORDS = _words(
    "date dates datetime timestamp time day month period datum data fecha dato datums päivä tarih "
    "дата 日付 年月日 日期 날짜 일자 ngày tanggal tradedate tradingdate observation_date dt asof "
    "asofdate effectivedate exchangedate pricedate datadate caldt dlycaldt time_period yyyymmdd "
    "dtyyyymmdd unix epoch opentime quarter yearmonth monat mois 年月"
)
TIME_WORDS = _words("time hour uhrzeit zeit heure hora время 時刻 时间")
DATE_PARTS = (
    _words("year yr yyyy jahr année año ano anno 年"),
    _words("month mon mm monat mois mes mese 月"),
    _words("day dd tag jour día giorno 日"),
)
ROW_NUMBER_WORDS = _words("index id no nr n row obs observation t rownames unnamed0 x")

# Headings of a column or row of series names, best first.
NAME_WORDS = (
    _words("ticker tickers symbol symbols tic ric security instrument 銘柄 代码 тикер"),
    _words("name names series asset index variable stock company fund currency_pair nom nombre"),
    _words("code id isin permno seriesid uniqueidentifier ts_code コード 銘柄コード"),
)
# Headings of rows above a table that describe the series without naming them.
METADATA_WORDS = _words(
    "currency unit units multiplier unitmultiplier start end startdate enddate frequency period "
    "source decimals lastupdate updated exported generated downloaded created type collection "
    "pricingsource einheit währung dimension note notes from to range datatype"
)

# Fields of a price bar. The first three can be the series, best first.
ADJUSTED, CLOSE, VALUE, RETURN, RANGE, OTHER, UNKNOWN = range(7)
_FIELDS = {
    ADJUSTED: "adjclose adjustedclose adjusted closeadj closeadjusted adjustedclosingprice "
    "adjustedprice adjprice 調整後終値 終値調整値 调整后收盘价 cierreajustado clôtureajustée "
    "fechamentoajustado bereinigterschlusskurs adjschluss chiusuraaggiustata "
    "复权净值 复权单位净值 分配金再投資基準価額 基準価額分配金再投資",
    CLOSE: "close closing closeprice closingprice closelast last lastprice px_last pxclose prc "
    "prccd prccm dlyprc mthprc dlyclose "
    "officialclose trdprc_1 schluss schlusskurs zuletzt letzter dernier clôture "
    "fermeture último cierre fechamento fecho chiusura slot slotkoers laatste zamknięcie ostatnio "
    "şimdi kapanış senaste stängning stängningskurs slutkurs sluttkurs lukkekurs закрытие "
    "終値 收盘 收盘价 收盤 收盤價 종가 terakhir",
    VALUE: "price prices value values obs_value level indexlevel indexvalue nav netassetvalue "
    "settle settlement "
    "mid px_mid rate px kurs preis wert cours prix valeur precio preço valor prezzo koers цена "
    "значение 価格 基準価額 价格 现价 현재가 单位净值 vl_quota",
    RETURN: "return returns ret logreturn dailyreturn dlyret mthret",
    RANGE: "open high low openprice highprice lowprice opening px_open px_high px_low eröffnung "
    "eröffnungskurs erster hoch tief tageshoch tagestief ouverture ouv haut bas plushaut plusbas "
    "apertura abertura máximo mínimo máxima mínima massimo minimo hoog laag otwarcie najwyższy "
    "najniższy max min açılış yüksek düşük откр открытие макс мин 始値 高値 安値 开盘 开盘价 "
    "最高 最高价 最低 最低价 高 低 開盤 開盤價 最高價 最低價 시가 고가 저가 "
    "adjopen adjhigh adjlow",
    OTHER: "volume vol px_volume adjvolume volumen volumi wolumen umsatz stücke объём hacim 出来高 "
    "成交量 交易量 거래량 turnover openint openinterest change chg changepercent pctchange var "
    "variation variação dividends dividend dividendamount divcash stocksplits splitcoefficient "
    "splitfactor splitratio capitalgains prevclose previousclose vwap bid ask px_bid px_ask "
    "marketcap totalvolume 前日比 涨跌幅 成交股數 成交金額 成交筆數 漲跌價差 "
    "累计净值 日增长率 純資産総額 分配金",
}
_FIELD_OF = {word: kind for kind, words in _FIELDS.items() for word in _words(words)}
# CRSP marks a quote's midpoint with a minus sign, and no price with zero.
SIGNED_PRICES = _words("prc altprc dlyprc mthprc")
# What a price is multiplied or divided by, to allow for splits or for a change of unit.
FACTOR_WORDS = _words(
    "factor adj_factor adjustmentfactor ajexdi ajexm adjex cfacpr dlycumfacpr 复权因子 "
    "nominal номинал"
)
AMOUNT = re.compile(
    r"volum|turnover|outstanding|shrout|^shares|market.?cap|net.?assets|\baum\b|amount|open.?int"
    r"|trades|qty|quantity|\bcount\b|(?-i:Cnt)\b|holders|umsatz|成交[量额額]|出来高|거래량",
    re.IGNORECASE,
)
STATISTIC = re.compile(
    r"percentile|std\.? ?dev|standard (deviation|error)|moving av|\b[se]?ma[ _(]*\d|drawdown"
    r"|premium.discount",
    re.IGNORECASE,
)
# With or without their vowels, as in "Opnprc" and "Clsprc". The numbers must confirm them.
SHORT_OPEN = re.compile(r"ope?n(?:ing)?|^op?(?![a-z])", re.IGNORECASE)
SHORT_CLOSE = re.compile(r"clo?s(?:ing|e)?|^cl?(?![a-z])", re.IGNORECASE)
PAYOUT = re.compile(r"dividend|distribution|split|ausschüttung|分配金|分红", re.IGNORECASE)


def field_stem(label: str) -> str:
    """Without the numbering of "4. close" or "Close.1", or the tooltip pasted after "Adj Close"."""
    return fold(re.sub(r"^\d\. |\.\d+$|(?<=Close) ?(Adjusted close|Close) price .*", "", label))


def field_of(label: str) -> int | None:
    """The kind of field that a heading such as "Adj Close**" names."""
    return _FIELD_OF.get(field_stem(label))


def name_priority(label: str) -> int | None:
    return next((k for k, words in enumerate(NAME_WORDS) if fold(label) in words), None)


KNOWN_WORDS = DATE_WORDS.union(_FIELD_OF, *NAME_WORDS)

_MONTHS = (
    "january januar jänner janvier enero janeiro gennaio januari styczeń stycznia ocak январь "
    "января",
    "february februar février febrero fevereiro febbraio februari luty lutego şubat февраль "
    "февраля",
    "march märz mrz maerz mars marzo março maart mrt marzec marca mart март марта",
    "april avril abril aprile kwiecień kwietnia nisan апрель апреля",
    "may mai mayo maio maggio mei maj maja mayıs май мая",
    "june juni juin junio junho giugno czerwiec czerwca haziran июнь июня",
    "july juli juillet julio julho luglio lipiec lipca temmuz июль июля",
    "august août agosto augustus augusti sierpień sierpnia ağustos август августа",
    "september septembre septiembre setembro settembre wrzesień września eylül сентябрь сентября",
    "october oktober octobre octubre outubro ottobre październik października ekim октябрь октября",
    "november novembre noviembre novembro listopad listopada kasım ноябрь ноября",
    "december dezember décembre diciembre dezembro dicembre desember grudzień grudnia aralık "
    "декабрь декабря",
)


@lru_cache(maxsize=1024)
def month_number(word: str) -> int | None:
    """The month that a word or its abbreviation names, in any of the languages."""
    start = fold(word)
    found = [
        number
        for number, names in enumerate(_MONTHS, 1)
        if len(start) >= 3 and any(name.startswith(start) for name in _words(names))
    ]
    return found[0] if len(found) == 1 else None


# Text without digits is missing in any case. These only keep it from looking like a heading.
_MISSING = _words("na nan null none nd nil nat missing n/a ns nc nv #value #ref #num #div/0 inf")


def is_missing_mark(text: str) -> bool:
    folded = fold(text)
    return not folded or folded in _MISSING or text.upper().startswith(("#N/A", "$$ER", "#NV"))
