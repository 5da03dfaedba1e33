"""Findings about many pairs."""

from typing import Any

from copasym_app.wording import claims
from copasym_app.wording import formatting as fmt
from copasym_core.margins.filters import FilterSpec
from copasym_core.ranks.concordance import correlation_sign
from copasym_core.workflow.screening import VERDICTS, ScreenResult
from copasym_core.workflow.settings import Settings

TEST_NAMES = {
    "tails": "Tail verdict",
    "direction": "Direction verdict",
    "tail": "Kato's α alone",
    "coskewness": "Coskewness as quoted",
    "direction_gnq": "Oriented GNQ test",
    "gnq": "GNQ test",
    "radial": "Radial test",
    "gumbel": "Gumbel mixture",
    "clayton": "Clayton mixture",
}
SUPPORTING_COLUMNS = (
    "“Tails p” and “Tails q” are of Kato's α alone, and “Direction p” and “Direction q” of the "
    "coskewness as quoted. The verdicts are the columns “Tail verdict” and “Direction verdict”."
)
# By whether the pair is reversed.
_UNCLEAR_SIGN = {
    False: " Their correlation has no clear sign, so they are taken as quoted.",
    True: " Their correlation has no clear sign, and the second is reversed by choice.",
}


def screen_finding(result: ScreenResult) -> str:
    tested, found = len(result.table), result.discoveries
    if not tested:
        return "No pair could be tested."
    return (
        f"Of {fmt.counted(tested, 'pair')}, {_have(found['tails'])} unequal joint crashes and "
        f"rallies, and {_have(found['direction'])} a direction."
    )


def screen_detail(result: ScreenResult) -> str:
    """Which way the tail findings point, what a direction is, and how far to trust the count."""
    if result.table.empty:
        return ""
    found = result.table[result.table["tails_q"] <= result.level]
    sides = found["tail_side"].where(~found["flipped"], "opposite").value_counts()
    kinds = {
        "crashes": "More joint crashes than rallies",
        "rallies": "More joint rallies than crashes",
        "mixed": "It depends on the size of the moves",
        "opposite": "Opposite movers, tied more tightly one way than the other",
    }
    sentences = [
        f"{words}: {fmt.counted(sides[side], 'pair')}."
        for side, words in kinds.items()
        if side in sides
    ]
    if result.discoveries["direction"]:
        sentences.append("A pair has a direction if it strays from its usual link mostly one way.")
    sentences.append(
        f"About {fmt.level(result.level)} of findings or fewer are false alarms (the false "
        "discovery rate)."
    )
    return " ".join(sentences)


def _have(count: int) -> str:
    return f"{count:,} {'has' if count == 1 else 'have'}" if count else "none shows"


def strongest_findings(
    result: ScreenResult, verdict: str | None = None, most: int = 5
) -> list[str]:
    """The discoveries of one verdict or of both, with the smallest p-values first."""
    found = []
    for test in VERDICTS if verdict is None else (verdict,):
        discoveries = result.table[result.table[f"{test}_q"] <= result.level]
        for row in discoveries.nsmallest(most, f"{test}_p").to_dict("records"):
            claim = _tail_finding(row, result.options.u) if test == "tails" else _direction(row)
            q = fmt.p_is(row[f"{test}_q"]).replace("p", "q")
            caution = pair_caution(
                row["caution"], test == "direction" and row["direction_in_doubt"]
            )
            caution = caution and f" Caution: {caution}."
            unclear = (
                ""
                if correlation_sign(row["kendall_tau"], row["n"])
                else _UNCLEAR_SIGN[row["flipped"]]
            )
            found.append((row[f"{test}_p"], f"{claim} ({q}).{unclear}{caution}"))
    return [sentence for _, sentence in sorted(found, key=lambda item: item[0])[:most]]


def pair_caution(remarks: str, direction_in_doubt: bool) -> str:
    doubt = "a common volatility could explain the direction" if direction_in_doubt else ""
    return "; ".join(filter(None, (remarks, doubt)))


def _tail_finding(row: dict[str, Any], u: float) -> str:
    side, counts = row["tail_side"], (row["crashes"], row["rallies"])
    claim = claims.tail_claim((row["x"], row["y"]), row["flipped"], side)
    if side == "mixed" or not claims.counts_agree(*counts, side):
        return claim
    return f"{claim}: {max(counts):,} times against {min(counts):,} in the {fmt.level(u)} tails"


def _direction(row: dict[str, Any]) -> str:
    gaps = int(row["gaps_x_low"]), int(row["gaps_x_high"])
    claim = claims.direction_claim((row["x"], row["y"]), row["flipped"], row["direction"], gaps)
    if not claims.gaps_agree(row["direction"], gaps):
        return claim
    return f"{claim}: {max(gaps):,} times against {min(gaps):,}"


def describe_settings(settings: Settings) -> str:
    parts = [
        f"From {settings.start or 'the start'} to {settings.end or 'the end'}"
        if settings.start or settings.end
        else "All dates",
        f"{settings.frequency} returns on the {settings.calendar} calendar",
    ]
    return " · ".join([*parts, *(f"{name} lagged by {rows}" for name, rows in settings.lags)])


def describe_screen_filters(settings: Settings) -> str:
    spec = FilterSpec(settings.filter or "gjr", settings.ar, settings.innovations)
    common = f"{spec}{'' if settings.filter else ' (plain values stay unfiltered)'}"
    return " · ".join([common, *(f"AR({order}) for {name}" for name, order in settings.ar_orders)])
