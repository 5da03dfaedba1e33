"""What each term means. The pages' tips and the manual's glossary both show these texts."""

from typing import NamedTuple


class Term(NamedTuple):
    name: str
    meaning: str


GLOSSARY = {
    "alpha": Term(
        "Alpha, α(u)",
        "α is the logarithm of joint rallies over joint crashes. Below zero, crashes come together "
        "more often.",
    ),
    "ar": Term("AR order", "How many earlier returns help to predict today's."),
    "backtest": Term(
        "Backtest",
        "Makes the forecast on each past date, from earlier prices alone, and counts its breaches: "
        "the losses that exceeded value at risk.",
    ),
    "calendar": Term(
        "Calendar",
        "Shared keeps the dates that both series have, then takes returns. Own filters each series "
        "on its own dates, and keeps the days on which both returns span the same interval.",
    ),
    "confidence": Term(
        "Confidence", "At 95%, a test raises a false alarm on about one symmetric pair in twenty."
    ),
    "copula": Term("Copula", "How series move together, apart from the size of each one's moves."),
    "coskewness": Term(
        "Coskewness",
        "From −1 to 1, and zero where the two series are interchangeable. Above zero, wide gaps "
        "more often have the second series high and the first low.",
    ),
    "crash": Term(
        "Joint crash",
        "A joint crash has both series among their worst days. Its size is the share of each "
        "series' days that counts as worst.",
    ),
    "direction": Term(
        "Direction",
        "A pair has a direction where the first series does not relate to the second as the second "
        "relates to the first.",
    ),
    "effect": Term(
        "Effect",
        "How much larger expected shortfall is than in the symmetric twin. It is negative where "
        "asymmetry helps, as it does some hedges.",
    ),
    "es": Term("Expected shortfall, ES", "The mean of the losses beyond value at risk."),
    "filter": Term(
        "Filter",
        "A filter removes each series' own calm and stormy spells, so that what is left is how the "
        "two move together.",
    ),
    "flip": Term(
        "Reversal",
        "Where two series move in opposite directions, the tails that matter pair one's falls with "
        "the other's rises. Automatic reverses the second series where τ is clearly negative. The "
        "direction follows the same choice.",
    ),
    "horizon": Term("Horizon", "How many days, weeks or months the positions are bought and held."),
    "innovations": Term(
        "Shocks",
        "The shape of the shocks. Student t has heavy tails; skewed t also leans to one side.",
    ),
    "kind": Term(
        "Kind",
        "Prices become log returns, and levels such as yields become differences. Returns and "
        "plain values are used as they are; plain values are not filtered unless you choose a "
        "filter. Log returns are logarithms of growth.",
    ),
    "lag": Term(
        "Lag",
        "Pairs one series' move of the previous row (day, week or month) with the other's present "
        "one. Use it where one market closes before the other opens, such as Tokyo and New York.",
    ),
    "leader": Term(
        "Leading market",
        "A market that closes late moves the others on the next day. Its last move then enters "
        "their forecasts. Only the adaptive model looks for one.",
    ),
    "pvalue": Term(
        "p-value", "The chance of a result at least this lopsided if the pair were symmetric."
    ),
    "qvalue": Term(
        "q-value",
        "A p-value corrected for testing many pairs. Of the pairs with q below 0.05, about one in "
        "twenty or fewer is a false alarm.",
    ),
    "pseudo": Term(
        "Pseudo-observations",
        "Each row's two ranks, from 0 to 1. They leave out each series' own size and shape, and "
        "keep how the two move together.",
    ),
    "rho": Term("Spearman's ρ", "The ordinary correlation of the ranks, from −1 to 1."),
    "risk_level": Term(
        "Level",
        "Value at risk is the loss exceeded with the remaining probability. Expected shortfall is "
        "the mean loss beyond it.",
    ),
    "risk_model": Term(
        "Risk model",
        "Adaptive and plain both follow each holding's volatility. Adaptive also follows changing "
        "correlation, and allows for a market that leads the others.",
    ),
    "tail_skewness": Term(
        "Tail skewness", "From −1 to 1, and below zero where joint crashes outweigh joint rallies."
    ),
    "tau": Term(
        "Kendall's τ",
        "Rank correlation from −1 to 1: the share of pairs of days on which both series are "
        "ordered alike, minus the share on which they are not.",
    ),
    "ties": Term(
        "Ties", "The share of rows whose value occurs more than once, in the series that has more."
    ),
    "twin": Term(
        "Symmetric twin",
        "The same holdings with the same correlations, in a world where joint crashes and joint "
        "rallies are equally likely.",
    ),
    "u": Term(
        "Tail size",
        "How much of each series counts as its tail: at 10%, its worst tenth and its best tenth.",
    ),
    "var": Term(
        "Value at risk, VaR",
        "A loss that is seldom exceeded: at a level of 99%, in one period out of a hundred.",
    ),
    "volatility": Term(
        "GARCH",
        "GARCH lets a large move raise later volatility. GJR-GARCH lets a fall raise it by more "
        "than a rise.",
    ),
}
