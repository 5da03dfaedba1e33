"""What a heading says of its column. It is one witness beside the numbers, and may be silent."""

import re
from typing import Literal

Role = Literal["cost", "other", "weight", "price", "count", "notional", "value", "amount", ""]

# The first that fits decides, so that "Book value" is a cost and "Gain %" no weight.
_ROLES: tuple[tuple[Role, str], ...] = (
    (
        "other",
        r"gain|loss|p ?[&/]? ?n?l\b|g/l|change|chn?g|return|yield|reali[sz]ed|profit|income|"
        r"dividend|accrued|coupon|prior|prev|target|\bcap\b|\bf?x ?rate|\bfx\b|mult|strike|"
        r"volume|\bhigh\b|\blow\b|\bfees?\b|commission|gewinn|\+/-|date|year|"
        r"number$|\bid\b|cusip|sedol|isin|\bwkn\b",
    ),
    (
        "cost",
        r"cost|book|basis|\bavg|average|purchase|bought|\bbuy|paid|invested|acqui|\bopen|entry|"
        r"trade price|"
        r"einstand|kauf|achat|revient|compra|carico|koop|köp|kjøp",
    ),
    ("weight", r"%|weight|percent|pct|alloc|^share$|share of|gewicht|anteil\b|poids|peso|pond"),
    ("price", r"price|per share|\bnav\b|\blast\b|clos(e|ing)$|quote$|kurs\b|koers|cours|pre[czç]"),
    ("count", r"\b(par|face|nominal)\b"),
    ("notional", r"notional|exposure"),
    ("value", r"value|\bval\b|\bmv\b|worth|wert|valeur|valor|waarde|värde|verdi"),
    ("count", r"quantit|\bqty|shares|\bunits|stück|anzahl|aantal|antal|cantidad"),
    ("amount", r"amount|balance|betrag|montant|importe"),
)
_MARKET = re.compile(r"market|mkt|current|\bcur\b|\blast\b|latest|clos(e|ing)|present|aktuell")
_SCALES = ((r"000s?\b|thousands", 1e3), (r"millions?\b|\b(mn|mm|mio)\b|[$€£] ?m\b", 1e6))


def role_of(heading: str) -> Role:
    text = heading.casefold().replace("_", " ")
    return next((role for role, words in _ROLES if re.search(words, text)), "")


def is_current(heading: str) -> bool:
    """Whether it says that its prices or values are those of the market, now."""
    return bool(_MARKET.search(heading.casefold().replace("_", " ")))


def scale_of(heading: str) -> float:
    """What "Value (USD millions)" or "Value ($000)" is counted in."""
    return next((scale for words, scale in _SCALES if re.search(words, heading.casefold())), 1.0)
