"""What a result about a pair is called, wherever it is stated. No claim ends in a full stop."""

from copasym_core.tails.skewness import TailSide

Names = tuple[str, str]

TOGETHER = {
    "crashes": "crash together more than they rally together",
    "rallies": "rally together more than they crash together",
}
EITHER_WAY = "crash together more, or less, than they rally together"
DEPENDS = "depends on how extreme the moves are"
# By the sign of the correlation.
MOVING = {1: "together", -1: "against each other", 0: "with no clear link"}


def tail_claim(names: Names, flipped: bool, side: TailSide) -> str:
    a, b = names
    tighter = f"{a} and {b} are tied more tightly when {a} falls"
    if side == "none":
        claim = f"{tighter}, or when it rises" if flipped else f"{a} and {b} {EITHER_WAY}"
        return f"There is no evidence that {claim}"
    if side == "mixed":
        choice = (
            f"{tighter} or when it rises"
            if flipped
            else f"{a} and {b} crash or rally together more"
        )
        return f"Whether {choice} {DEPENDS}"
    if not flipped:
        return f"{a} and {b} {TOGETHER[side]}"
    usual, rare = ("falls", "rises") if side == "crashes" else ("rises", "falls")
    return (
        f"Sharp {usual} in {a} come with sharp {rare} in {b} more often than {rare} in {a} "
        f"come with {usual} in {b}"
    )


def heavier_names(names: Names, flipped: bool) -> dict[str, str]:
    """Each side of the tail verdict, in a few words."""
    if flipped:
        moves = {"crashes": "falls", "rallies": "rises"}
        return {side: f"a tighter link when {names[0]} {move}" for side, move in moves.items()}
    return {"crashes": "more joint crashes", "rallies": "more joint rallies"}


def counts_agree(crashes: int, rallies: int, side: TailSide) -> bool:
    """A verdict covers every tail size, and the counts at one size need not show it."""
    return {"crashes": crashes > rallies, "rallies": rallies > crashes}.get(side, True)


def gap_names(names: Names, flipped: bool) -> Names:
    """The two ways for a pair to stray: that of a coskewness above zero, and that of one below."""
    a, b = names
    return (
        ("both down", "both up")
        if flipped
        else (f"{a} low with {b} high", f"{b} low with {a} high")
    )


def straying(flipped: bool) -> str:
    """The rows that coskewness speaks of. On ordinary ones, the count may run the other way."""
    return "go furthest the same way" if flipped else "are furthest apart"


def gaps_agree(estimate: float, gaps: tuple[int, int]) -> bool:
    return estimate * (gaps[0] - gaps[1]) > 0


def direction_claim(names: Names, flipped: bool, estimate: float, gaps: tuple[int, int]) -> str:
    """A direction that was found. It is worded as a count only where `widest_gaps` bears it out."""
    both = " and ".join(names)
    usual, rare = gap_names(names, flipped)[:: 1 if estimate > 0 else -1]
    if not gaps_agree(estimate, gaps):
        return f"When {both} stray from their usual link, they stray further towards {usual}"
    return (
        f"When {both} {straying(flipped)}, it is more often {usual} than "
        f"{rare if flipped else 'the reverse'}"
    )


def no_direction_claim(names: Names, flipped: bool) -> str:
    how = "it is more often up, or more often down" if flipped else "one is more often the low one"
    return f"There is no evidence that, when {' and '.join(names)} {straying(flipped)}, {how}"
