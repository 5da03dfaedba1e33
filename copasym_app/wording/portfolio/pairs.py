"""What the pairs among a portfolio's holdings show."""

from copasym_app.wording import formatting as fmt
from copasym_core.workflow.portfolio.pairs import HeldPairs

# For one pair, and for several.
_KINDS = {
    "crashes": (
        "crashes together more than it rallies together",
        "crash together more than they rally together",
    ),
    "rallies": (
        "rallies together more than it crashes together",
        "rally together more than they crash together",
    ),
    "opposite": (
        "moves in opposite directions, more tightly one way than the other",
        "move in opposite directions, more tightly one way than the other",
    ),
    "mixed": (
        "is uneven in a way that depends on the size of the moves",
        "are uneven in a way that depends on the size of the moves",
    ),
}


def pairs_finding(pairs: HeldPairs) -> str:
    """How many of the pairs have unequal tails, and which way."""
    tested, found = len(pairs.screen.table), pairs.discoveries
    if not tested:
        return "No pair of holdings could be tested."
    among = fmt.counted(tested, "pair")
    among += " of holdings" if pairs.complete else " of the largest holdings"
    if found.empty:
        return f"Of {among}, none shows evidence of unequal joint crashes and rallies."
    counts = found["tail_side"].where(~found["flipped"], "opposite").value_counts()
    parts = [
        f"{counts[k]:,} {words[int(counts[k] > 1)]}" for k, words in _KINDS.items() if k in counts
    ]
    return f"Of {among}, {'; '.join(parts)}."


def pairs_basis(pairs: HeldPairs) -> str:
    """Which pairs were tested, and how far to trust the count."""
    screen, sentences = pairs.screen, []
    if not pairs.complete:
        sentences.append(
            f"Only the {len(pairs.names)} of {len(pairs.risk.holdings.names):,} holdings that "
            "contribute most to expected shortfall are paired."
        )
    if failed := len(screen.failed):
        sentences.append(f"{fmt.counted(failed, 'pair')} could not be tested.")
    if len(screen.table) > 1:
        sentences.append(
            "The count allows for testing so many: on average, at most "
            f"{fmt.level(screen.level)} of such findings are false alarms."
        )
    return " ".join(sentences)


def featured_note(pairs: HeldPairs) -> str:
    """Why the featured pair is shown. Empty where there was no other to pick."""
    tested = len(pairs.screen.table)
    if pairs.featured is None or tested < 2:
        return ""
    picked = f"{' and '.join(pairs.featured)} were picked from {tested:,} pairs"
    if pairs.is_discovery(pairs.featured):
        return (
            f"{picked}: of those with clear asymmetry, theirs moves the most money. A pair picked "
            "from many tends to look stronger than it is."
        )
    return (
        f"{picked}, as the one whose asymmetry seems to move the most money. Among so many, that "
        "may be chance, even if its own test says otherwise."
    )
