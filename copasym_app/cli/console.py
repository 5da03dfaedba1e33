"""The two standard streams: narrow code pages, and streams that fail."""

import codecs
import os
import re
import sys
import unicodedata
from typing import TextIO

_HANDLER = "copasym-spell"
_SIGNS = {
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("‘’", "'"),
    **{"≤": "<=", "≥": ">=", "≺": "<", "±": "+/-", "×": "x", "·": "|", "→": "->", "≈": "~"},
    **{"∞": "inf", "°": " deg", "λ": "lambda", "\N{COMBINING CIRCUMFLEX ACCENT}": "-hat"},
}


def set_up() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            unset = stream.encoding.lower() in ("ascii", "ansi_x3.4-1968")
            stream.reconfigure(encoding="utf-8" if unset else None, errors=_HANDLER)


def without_controls(text: str) -> str:
    """A name must not carry a terminal's control codes."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def printable(text: str) -> str:
    """The text as standard output will show it, so that its width can be measured."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return without_controls(text).encode(encoding, _HANDLER).decode(encoding)


def _spell(character: str) -> str:
    """In ASCII: a minus as a hyphen, α as alpha, and a subscript as its digit."""
    if character in _SIGNS:
        return _SIGNS[character]
    words = unicodedata.name(character, "").split()
    if words[:1] == ["GREEK"]:
        return words[-1].lower()
    bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore")
    return (bare or character.encode("ascii", "backslashreplace")).decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_spell, error.object[error.start : error.end])), error.end


codecs.register_error(_HANDLER, _spell_out)


def flush() -> None:
    """Now, while a failure can still be told in words."""
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError:
        _discard(sys.stdout)
        raise


def tell(text: str) -> None:
    """One line on standard error. Where no one reads that any more, the work goes on."""
    try:
        if sys.stderr:
            print(without_controls(text), file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)


def _discard(stream: TextIO) -> None:
    """Python would try the stream again at exit, and print a traceback."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
