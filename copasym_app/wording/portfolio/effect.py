"""What asymmetry does to expected shortfall, in the same words for every source of scenarios.

An effect is ES with the asymmetry over ES without it, less 1. Above zero, it adds to the risk.
"""

from copasym_app.wording import formatting as fmt

TWIN = (
    "The symmetric twin is the same portfolio in a world where joint crashes and joint rallies "
    "are alike. Each holding's own risk and the correlations stay as they are, so a gap to the "
    "twin is the effect of asymmetry alone."
)


def effect_answer(effect: float, found: bool) -> str:
    if not found:
        return "No evidence"
    return "Adds to risk" if effect > 0 else "Lowers risk"


def effect_finding(
    effect: float, found: bool, subject: str = "the portfolio's expected shortfall"
) -> str:
    if not found:
        return f"There is no evidence that asymmetry changes {subject}."
    size = effect_size(effect)
    change = f"adds {size} to" if effect > 0 else f"takes {size} off"
    return f"Asymmetry {change} {subject}."


def effect_range(lower: float, upper: float, confidence: float, found: bool) -> str:
    """The interval. Where the finding has named the sign, the sizes alone."""
    interval = f"{fmt.level(confidence)} interval"
    if found:
        least, most = map(effect_size, sorted((abs(lower), abs(upper))))
        return f"The true figure is probably between {least} and {most} ({interval})."
    return f"The true figure could be from {fmt.signed(lower)} to {fmt.signed(upper)} ({interval})."


def effect_size(effect: float) -> str:
    return fmt.signed(abs(effect)).lstrip("+")
