"""Which series does a typed name mean?"""

import re
import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches

from copasym_data.errors import CopasymError

_MOST_LISTED = 12
# "T" is a ticker of its own, and must not find "T-bill".
_SHORTEST_PART = 3


def find_name(typed: str, names: Sequence[str]) -> str:
    """The one of `names` that `typed` can mean."""
    found = _matches(str(typed), names)
    if len(found) > 1:
        raise CopasymError(f"“{typed}” could mean any of: {listed(found)}. Give the full name.")
    if not found:
        raise unknown_name(typed, names)
    return found[0]


def unknown_name(typed: object, names: Sequence[str]) -> CopasymError:
    """The error for a name that is not there, with the nearest one that is."""
    spellings = {_letters(name): name for name in names}
    close = get_close_matches(_letters(str(typed)), spellings, n=1)
    near = _matches(str(typed), names) or [spellings[spelling] for spelling in close]
    hint = f" Did you mean “{near[0]}”?" if near else ""
    return CopasymError(f"There is no series named “{typed}”.{hint} Choose from: {listed(names)}.")


def listed(names: Sequence[str]) -> str:
    """The first dozen names, with commas."""
    return ", ".join(names[:_MOST_LISTED]) + (", …" if len(names) > _MOST_LISTED else "")


def _matches(typed: str, names: Sequence[str]) -> list[str]:
    """The names that fit under the strictest rule that any name meets."""
    if typed in names:
        return [typed]
    letters, phrase = _letters(typed), _phrase(typed)
    same_but_for_case = [name for name in names if name.casefold() == typed.strip().casefold()]
    same_letters = [name for name in names if letters and _letters(name) == letters]
    # Whole words only: GOOG is not GOOGL.
    containing = [n for n in names if len(typed.strip()) >= _SHORTEST_PART and phrase in _phrase(n)]
    return same_but_for_case or same_letters or containing


def _words(name: str) -> list[str]:
    """Runs of letters and runs of digits, without case or accents."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.findall(r"\d+|[^\W\d_]+", plain.casefold())


def _letters(name: str) -> str:
    return "".join(_words(name))


def _phrase(name: str) -> str:
    return f" {' '.join(_words(name))} "
