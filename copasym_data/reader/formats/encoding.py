"""Bytes to text."""

import codecs
import re
import unicodedata

from copasym_data.reader.options import Log, ReadError
from copasym_data.reader.vocabulary import KNOWN_WORDS, fold

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp932", "cp1251", "cp1250", "gb18030", "cp949", "cp950", "cp1254")
# The syllables of everyday Korean and of the names of firms and markets.
_HANGUL = (
    "가각간강개거건게경계고공과관광교구국권그금기나날남내네넷노농뉴니다닥단달당대더데도동드디"
    "라래량러레로록롯료루룹류률르리림마매머메명모목무문물미민바박반발방배버베변보본부분브비"
    "사산삼상생서석선설성세셀소솔수순스시식신실아안액앤약양어업에엔엘여역연영예오온외요용우"
    "운원월위유율융은음이익인일자장재저전정제조종주중증지진차채천철총최치카케코크타탁태택터"
    "테텍토통투트티파펀평포폴표품프플피하학한합항해행험현협호홀화환회효"
)


def decode(data: bytes, encoding: str | None, log: Log) -> str:
    chosen = encoding or _marked(data) or _unicode(data) or _code_page(data, log)
    try:
        text = data.decode(chosen, errors="strict" if encoding else "replace")
    except LookupError:
        raise ReadError(
            f"“{chosen}” is not an encoding. Use one such as utf-8 or cp1252."
        ) from None
    except ValueError:
        raise ReadError(
            f"It is not valid {chosen} text. Name its encoding, or save it again as UTF-8 CSV."
        ) from None
    if len(re.findall(r"[\x00\x02-\x08\x0e-\x19]", text[:4096].rstrip("\0"))) > 4:
        raise ReadError("It is not a table. Use a CSV, text, Excel or Parquet file.")
    if "\ufffd" in text:
        log.warn(f"Some bytes are not {chosen} text, and show as \ufffd.")
    log.note(f"Text in {chosen}.")
    # A Mac may write an accent apart from its letter.
    return unicodedata.normalize("NFC", text.lstrip("\ufeff"))


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _unicode(data: bytes) -> str | None:
    head = data[:4096]
    # Digits in UTF-16 have a zero in every other byte.
    for name, zeros, others in (("le", head[1::2], head[::2]), ("be", head[::2], head[1::2])):
        if zeros.count(0) > len(head) / 4 > 2 * others.count(0):
            return f"utf-16-{name}"
    # A stray byte does not make UTF-8 into a code page, whose own text is rarely valid UTF-8.
    text = data.decode(errors="replace")
    broken = text.count("\ufffd")
    return "utf-8" if not broken or len(re.findall(r"[^\0-\x7f]", text)) > 4 * broken else None


def _code_page(data: bytes, log: Log) -> str:
    """The code page under which the few words of a price file look most like words."""
    words = re.findall(rb"[A-Za-z]*[\x80-\xff][\x40-\x7e\x80-\xff]*", data[:200_000])
    sample = b" ".join(list(dict.fromkeys(words))[:200])
    scores = {name: _plausibility(sample, name) for name in _CODE_PAGES}
    for name in sorted(scores, key=lambda name: -scores[name]):
        try:
            data.decode(name)
        except UnicodeDecodeError:
            continue
        if name != "cp1252" and scores[name] < 1:
            log.warn(f"The encoding, {name}, is a guess. If names look wrong, name the right one.")
        return name
    return "latin-1"


def _plausibility(sample: bytes, encoding: str) -> float:
    text = sample.decode(encoding, errors="replace")
    words = re.findall(r"\w+", text)
    known: float = sum(not word.isascii() and fold(word) in KNOWN_WORDS for word in words)
    # Any Korean text is also valid Chinese, while Chinese read as Korean has rare syllables.
    foreign = re.findall(r"[^\0-\x7f]", text)
    known += 0.1 * (sum(letter in _HANGUL for letter in foreign) > 0.6 * len(foreign) > 1)
    # Wrong code pages give runs of accents and symbols, half-width kana, or mixed scripts.
    odd = re.findall(
        r"[\x80-\u024f\u2000-\u2122]{3,}|[\ufffd\uff61-\uff9f\ue000-\uf8ff]"
        r"|[a-z][\u0400-\u04ff\u3000-\ud7ff]|[\u0400-\u04ff][a-zA-Z]|[а-я][А-Я]"
        r"|[\u0402-\u040f\u0452-\u045f\u2020-\u2030]|\w[\xa1-\xbf]\w|[\x80-\u024f\u2000-\u2122]{2}\b",
        text,
    )
    return 5 * known - sum(map(len, odd))
