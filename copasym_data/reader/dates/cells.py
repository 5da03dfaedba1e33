"""One cell to the parts of a date. Which part is the day is left to the whole column."""

import re
import unicodedata
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from copasym_data.reader.vocabulary import month_number


class DateParts(NamedTuple):
    """Three numbers as written where `open_order`, else year, month and day."""

    a: int
    b: int
    c: int
    open_order: bool = False
    seconds: int = 0
    utc: bool = False


_TIME = re.compile(
    r"(?:T|[\s,:_]+|^)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.? ?m\.?)?"
    r"\s*(Z|(?:UTC|GMT)?\s*[-+]\d\d?:?(?:\d\d)?|(?-i:[A-Z]{1,4}[TC]))?(?:\s*[(\[]?[a-z]+/[\w/]+[)\]]?)?",
    re.IGNORECASE | re.ASCII,
)
_NUMERIC = re.compile(r"(\d{1,4}) ?([-/. _]) ?(\d{1,2}) ?\2 ?(\d{1,4})\.?", re.ASCII)
_WORDS_AROUND = re.compile(
    r"^[^\W\d]+(?:-feira)?\.?,? +| *\(\D+\)$| +(?:오전|오후|上午|下午|Uhr)$"
    r"| +(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*$",
    re.IGNORECASE,
)
_ERAS = {"R": 2018, "令和": 2018, "H": 1988, "平成": 1988, "S": 1925, "昭和": 1925}


def clock_seconds(text: str) -> int | None:
    """A cell that holds only a time of day."""
    if re.fullmatch(r"\d{5,6}", text, re.ASCII):
        text = f"{text[:-4]}:{text[-4:-2]}:{text[-2:]}"
    time = _TIME.fullmatch(text)
    return _seconds(time) if time else None


def _seconds(time: re.Match[str]) -> int:
    hour = int(time[1]) % 12 + 12 * (time[4] in "pP") if time[4] else int(time[1])
    return min(hour * 3600 + int(time[2]) * 60 + int(time[3] or 0), 86_399)


def parse_date(text: str) -> DateParts | None:
    """None for what is no date, and for bare numbers, which only a whole column can tell."""
    if not 5 <= len(text) <= 80 or re.fullmatch(r"-?\d*[.,]?\d*", text):
        return None
    return _parse(text)


# Sheets with a date column for each series repeat the same few thousand dates.
@lru_cache(maxsize=50_000)
def _parse(text: str) -> DateParts | None:
    text = unicodedata.normalize("NFKC", text).lstrip("'=").strip('"').replace("–", "-")
    text = re.sub(r"^(\d{8})[ T](\d\d)(\d\d)(\d\d)?(?=Z?$)", _with_colons, text)
    seconds, utc = 0, False
    if time := _TIME.search(text):
        seconds = _seconds(time)
        utc = bool(re.fullmatch(r"Z|UTC|GMT|\+00:?(00)?", time[5] or "", re.IGNORECASE))
        text = f"{text[: time.start()]} {text[time.end() :]}".strip()
        text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text)
    parts = _day(text)
    # A whole date is still one with a weekday or the name of a time zone beside it.
    if parts is None and len(re.findall(r"\d+", text)) >= 2:
        parts = _day(_WORDS_AROUND.sub("", text).strip())
    if parts is None or not (parts.open_order or (1 <= parts.b <= 12 and 1 <= parts.c <= 31)):
        return None
    return parts._replace(seconds=seconds, utc=utc)


def _day(text: str) -> DateParts | None:
    if era := re.match(r"([RHS]|令和|平成|昭和)(\d{1,2}|元)(?=[.年/])", text):
        text = f"{_ERAS[era[1]] + int(era[2].replace('元', '1'))}{text[era.end() :]}"
    text = re.sub(r" ?[年月년월] ?", "-", text).rstrip("-日일")
    text = re.sub(r"^(\d{4}-\d\d-\d\d)Z$", r"\1", text)
    if numeric := _NUMERIC.fullmatch(text):
        a, b, c = (int(numeric[k]) for k in (1, 3, 4))
        if len(numeric[1]) == 4:
            return DateParts(a, b, c) if a > 999 and len(numeric[4]) <= 2 else None
        fits = len(numeric[1]) <= 2 and len(numeric[4]) in (2, 4) and 0 < b <= 31
        return DateParts(a, b, c, open_order=True) if fits else None
    if month := re.fullmatch(r"([12]\d{3})(?:[-/:]| ?[Mm])(\d\d?)|(\d\d?)[-/]([12]\d{3})", text):
        return DateParts(int(month[1] or month[4]), int(month[2] or month[3]), 1)
    if quarter := re.fullmatch(r"(\d{4})[- :]?Q([1-4])|Q([1-4])[- /]?(\d{4})", text, re.IGNORECASE):
        return DateParts(int(quarter[1] or quarter[4]), 3 * int(quarter[2] or quarter[3]) - 2, 1)
    if week := re.fullmatch(r"([12]\d{3})-?W(\d\d)", text):
        with suppress(ValueError):
            return DateParts(*date.fromisocalendar(int(week[1]), int(week[2]), 5).timetuple()[:3])
    # A period written as its first and last day counts at its end.
    if span := re.fullmatch(r"\d{4}-\d\d-\d\d/(\d{4})-(\d\d)-(\d\d)", text):
        return DateParts(int(span[1]), int(span[2]), int(span[3]))
    return _named_month(text)


def _with_colons(match: re.Match[str]) -> str:
    return f"{match[1]} {match[2]}:{match[3]}:{match[4] or '00'}"


def _named_month(text: str) -> DateParts | None:
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:de|of|г)\b", " ", text)
    words, digits = re.findall(r"[^\W\d_]+", text), re.findall(r"[0-9]+", text)
    month = month_number(words[0]) if len(words) == 1 else None
    if month is None or not 1 <= len(digits) <= 2 or re.search(r"[^\w\s,./'-]", text):
        return None
    if len(digits[0]) == 4:
        digits.reverse()
    if len(digits[-1]) not in (2, 4) or (len(digits) == 2 and len(digits[0]) > 2):
        return None
    return DateParts(int(digits[-1]), month, int(digits[0]) if len(digits) == 2 else 1)
