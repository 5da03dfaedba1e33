"""Which series does a typed name mean?"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from difflib import get_close_matches

from copasym_data.errors import CopasymError

_MOST_LISTED = 12
# "T" is a ticker of its own, and must not find "T-bill".
_SHORTEST_PART = 3
_TICKER = re.compile(r"\^?[A-Z][A-Z0-9]{0,5}([./ -][A-Z]{1,3}|=[XF]){0,2}|\d{4,6}\.[A-Z]{1,2}")


class Names:
    """Names, indexed so that looking one up takes no longer among thousands than among a few."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = list(names)
        self._exact = set(names)
        self._by_case: dict[str, list[str]] = defaultdict(list)
        self._by_letters: dict[str, list[str]] = defaultdict(list)
        self._by_word: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for name in names:
            words = _words(name)
            self._by_case[name.casefold()].append(name)
            self._by_letters["".join(words)].append(name)
            for word in set(words):
                self._by_word[word].append((name, _phrase(words)))

    def spelled(self, typed: str) -> list[str]:
        """The names that differ from it in case and punctuation at most, as BRK/B from BRK-B."""
        if typed in self._exact:
            return [typed]
        if found := self._by_case.get(typed.strip().casefold()):
            return found
        letters = _letters(typed)
        return self._by_letters.get(letters, []) if letters else []

    def matches(self, typed: str) -> list[str]:
        """The names that fit under the strictest rule that any name meets."""
        if (found := self.spelled(typed)) or len(typed.strip()) < _SHORTEST_PART:
            return found
        # Whole words only: GOOG is not GOOGL.
        words = _words(typed)
        fewest = min((self._by_word.get(word, []) for word in words), key=len, default=[])
        return [name for name, phrase in fewest if _phrase(words) in phrase]

    def only(self, typed: str) -> str | None:
        """The one name that it can mean, or None."""
        found = self.matches(typed)
        return found[0] if len(found) == 1 else None

    def error(self, typed: str) -> CopasymError:
        """Why it means no single name. Finding the nearest one is slow, so ask for one only."""
        if len(found := self.matches(typed)) > 1:
            return CopasymError(
                f"“{typed}” could mean any of: {listed(found)}. Give the full name."
            )
        return self.unknown(typed)

    def unknown(self, typed: str) -> CopasymError:
        close = get_close_matches(_letters(typed), self._by_letters, n=1)
        near = self.matches(typed) or [self._by_letters[spelling][0] for spelling in close]
        hint = f" Did you mean “{near[0]}”?" if near else ""
        choices = f"{listed(self.names)}.".replace("….", "…")
        return CopasymError(f"There is no series named “{typed}”.{hint} Choose from: {choices}")


def find_name(typed: str, names: Sequence[str]) -> str:
    """The one of `names` that `typed` can mean. For many look-ups, make a `Names` once."""
    if typed in names:
        return typed
    index = Names(names)
    if (found := index.only(str(typed))) is None:
        raise index.error(str(typed))
    return found


def unknown_name(typed: object, names: Sequence[str]) -> CopasymError:
    """The error for a name that is not there, with the nearest one that is."""
    return Names(names).unknown(str(typed))


def is_ticker(name: str) -> bool:
    """Whether it looks like one, as AAPL, BRK/B, 7203.T, ^GSPC and GC=F do."""
    return bool(_TICKER.fullmatch(name))


def yahoo_spelling(ticker: str) -> str:
    """A class of shares follows a hyphen, and an exchange a full stop: BRK-B, but BA.L."""
    return re.sub(r"[/ ]|\.(?=[A-C]\b)", "-", ticker)


def listed(names: Sequence[str]) -> str:
    """The first dozen names, with commas."""
    return ", ".join(names[:_MOST_LISTED]) + (", …" if len(names) > _MOST_LISTED else "")


def _words(name: str) -> list[str]:
    """Runs of letters and runs of digits, without case or accents."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.findall(r"\d+|[^\W\d_]+", plain.casefold())


def _letters(name: str) -> str:
    return "".join(_words(name))


def _phrase(words: list[str]) -> str:
    return f" {' '.join(words)} "
