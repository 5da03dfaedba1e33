"""Read a pair's verdicts as a sceptic would, and count every figure in them again from the rows.

It works from the words and SciPy's ranks, and shares no code with the product. Series are A and B.
A figure that no rule here accounts for is a fault too, so a new sentence cannot slip past.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import stats

from copasym_core.arrays import Floats

# A corner of the scatter: −1 for low and 1 for high, in A and in B.
Corner = tuple[int, int]

_NUMBER = r"(−?[\d,]*\d(?:\.\d+)?)"
_INTERVAL = rf"\(95% interval {_NUMBER} to {_NUMBER}(?:, widened for ties)?\)"
GAPS: dict[str, Corner] = {
    "A low with B high": (-1, 1),
    "B low with A high": (1, -1),
    "both down": (-1, -1),
    "both up": (1, 1),
}
_GAP = f"({'|'.join(GAPS)})"
_HEAVIER: dict[str, Corner] = {
    "more joint crashes": (-1, -1),
    "more joint rallies": (1, 1),
    "a tighter link when A falls": (-1, 1),
    "a tighter link when A rises": (1, -1),
}
_CLAIMS: dict[str, Corner] = {
    "A and B crash together more than they rally": (-1, -1),
    "A and B rally together more than they crash": (1, 1),
    "Sharp falls in A come with sharp rises in B more often than rises in A": (-1, 1),
    "Sharp rises in A come with sharp falls in B more often than falls in A": (1, -1),
    **{f"more often {words}": corner for words, corner in GAPS.items()},
    **{f"further towards {words}": corner for words, corner in GAPS.items()},
}


def claimed_corner(finding: str) -> Corner | None:
    """The corner that a finding says is heavier than the one opposite."""
    return next((corner for words, corner in _CLAIMS.items() if words in finding), None)


def opposite(corner: Corner) -> Corner:
    return -corner[0], -corner[1]


@dataclass(frozen=True)
class Rows:
    a: Floats
    b: Floats

    @cached_property
    def n(self) -> int:
        return len(self.a)

    def in_tail(self, corner: Corner, u: float = 0.1) -> float:
        """The rows in a corner, on average over every way to break the ties."""
        size, inside = int(u * (self.n + 1) + 1e-9), np.ones(self.n)
        for sign, values in zip(corner, (self.a, self.b), strict=True):
            first, last = (stats.rankdata(-sign * values, how) for how in ("min", "max"))
            inside *= np.clip((size - first + 1) / (last - first + 1), 0, 1)
        return float(inside.sum())

    def towards(self, corner: Corner) -> Floats:
        """How far each row lies towards a corner, in ranks."""
        a, b = (stats.rankdata(values) - (self.n + 1) / 2 for values in (self.a, self.b))
        return corner[0] * a + corner[1] * b

    def furthest(self, corner: Corner) -> int:
        """Of the 5% of rows furthest along a diagonal, those at this corner's end."""
        along = self.towards(corner)
        return int(np.sum((along > 0) & (along >= np.quantile(np.abs(along), 0.95))))

    def moment(self, corner: Corner) -> float:
        return float(256 / 27 * np.mean((self.towards(corner) / (self.n + 1)) ** 3))


def faults(rows: Rows, finding: str, size: str, note: str, *, reversed_b: bool) -> list[str]:
    """Every statement of one verdict that the rows do not bear out."""
    claimed, sign = claimed_corner(finding), -1 if reversed_b else 1
    text, found = f"{finding} {size} {note}", []
    for pattern, holds in _rules(rows, claimed, sign):
        for match in re.finditer(pattern, text):
            if not holds(*map(_value, match.groups())):
                found.append(match[0])
        text = re.sub(pattern, "", text)
    # The other orientation's p-value is checked by running that test, and 5 is a fixed limit.
    text = re.sub(r"\(p [=<] [\d.]+\)|fewer than 5 points", "", text)
    return found + [f"not recounted: {part}" for part in re.findall(r"\S*\d\S*", text)]


def _value(text: str | None) -> float | str | None:
    if text and re.fullmatch(_NUMBER, text):
        return float(text.replace("−", "-").replace(",", ""))
    return text


def _rules(
    rows: Rows, claimed: Corner | None, sign: int
) -> Iterator[tuple[str, Callable[..., bool]]]:
    """Each pattern, and whether what it captures is true."""

    def same(stated: float, exact: float, digits: int = 0) -> bool:
        return abs(stated - exact) <= 0.5 * 10**-digits + 1e-9

    def counts(corner: Corner) -> Callable[..., bool]:
        def holds(low: float, high: float, ratio: float | None, least: float, most: float) -> bool:
            right = same(low, rows.in_tail(corner)) and same(high, rows.in_tail(opposite(corner)))
            in_favour = {corner: low > high, opposite(corner): high > low}
            if claimed and not in_favour[claimed]:
                return False
            return right and (
                ratio is None or (same(ratio, low / high, 2) and least <= ratio <= most)
            )

        return holds

    def against(corner: Corner) -> bool:
        return round(rows.in_tail(corner)) <= round(rows.in_tail(opposite(corner)))

    def moment(corner: Corner) -> Callable[..., bool]:
        return lambda value, least, most: (
            same(value, rows.moment(corner), 3) and least <= value <= most
        )

    def gaps(total: float, more: float, usual: str, fewer: float, rare: str) -> bool:
        stated = more, fewer, total, GAPS[usual]
        return stated == (
            rows.furthest(GAPS[usual]),
            rows.furthest(GAPS[rare]),
            more + fewer,
            claimed,
        )

    def more_often(usual: str) -> bool:
        return rows.furthest(GAPS[usual]) > rows.furthest(opposite(GAPS[usual]))

    def strongest(words: str, percent: float) -> bool:
        corner, u = _HEAVIER[words], percent / 100
        return rows.in_tail(corner, u) > rows.in_tail(opposite(corner), u)

    def joint_falls(count: float, by_chance: float) -> bool:
        size = int(0.1 * (rows.n + 1) + 1e-9)
        return same(count, rows.in_tail((-1, -1))) and same(by_chance, size**2 / rows.n)

    ratio = rf"{_NUMBER}(?:: a ratio of {_NUMBER} {_INTERVAL})?"
    yield (
        rf"Both were in their worst 10% on {_NUMBER} rows?, and in their best 10% on {ratio}",
        counts((-1, -1)),
    )
    yield (
        rf"A was in its lowest 10% with B in its highest on {_NUMBER} rows?, "
        rf"and the reverse on {ratio}",
        counts((-1, 1)),
    )
    yield r"The counts in the 10% tails do not show it", lambda: bool(claimed and against(claimed))
    yield rf"Tail skewness is {_NUMBER} {_INTERVAL}", moment((1, sign))
    yield rf"[Cc]oskewness is {_NUMBER} {_INTERVAL}", moment((-1, sign))
    yield (
        rf"Of the {_NUMBER} rows? \(the top 5%\) on which their ranks [a-z ]+, {_NUMBER} had "
        rf"{_GAP}, and {_NUMBER} had {_GAP}",
        gaps,
    )
    yield rf"it is more often {_GAP}", more_often
    yield rf"stray further towards {_GAP}", lambda usual: rows.moment(GAPS[usual]) > 0
    yield rf"for ({'|'.join(_HEAVIER)}) at {_NUMBER}%", strongest
    yield (
        rf"both were in their lowest 10% at once on {_NUMBER} rows?, where unrelated series "
        rf"would be on about {_NUMBER}",
        joint_falls,
    )
