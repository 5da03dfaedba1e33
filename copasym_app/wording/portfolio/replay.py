"""Past crises, and a second portfolio, set against the forecast."""

from copasym_app.wording import formatting as fmt
from copasym_app.wording.portfolio.holdings import unpriced_sentence
from copasym_app.wording.portfolio.risk import horizon_text, label, sum_of
from copasym_app.wording.terms import period_of
from copasym_core.risk.replay import CRISES, WORST_PERIOD, Replay
from copasym_core.workflow.portfolio.risk import PortfolioRisk

# Two markets' holidays alone can part their last dates by this many rows.
_FEW_ROWS = 3


def replay_name(replay: Replay, risk: PortfolioRisk) -> str:
    if replay.name in CRISES:
        return replay.name
    if replay.name == WORST_PERIOD:
        return f"Worst {period_of(risk.portfolio.levels.index)}"
    return f"Worst {horizon_text(risk).removeprefix('one ')}"


def worst_replay(risk: PortfolioRisk) -> Replay:
    return max(risk.replay, key=lambda replay: replay.loss)


def replay_finding(risk: PortfolioRisk) -> str:
    worst, holdings = worst_replay(risk), risk.holdings
    if worst.loss <= 0:
        return "Today's holdings would have lost nothing in any stretch that is replayed."
    name = replay_name(worst, risk)
    when = name if worst.name in CRISES else f"their {name.lower()}"
    sentence = (
        f"The worst replay is {when}: from {label(worst.start)} to {label(worst.end)}, today's "
        f"holdings would have lost {sum_of(worst.loss, holdings)} "
        f"({fmt.percent(worst.loss / holdings.base, 1)})."
    )
    if risk.effect.es <= 0:
        return sentence
    times = fmt.number(worst.loss / risk.effect.es, 1)
    return f"{sentence} That is {times} times the expected shortfall for {horizon_text(risk)}."


def comparison_finding(risk: PortfolioRisk) -> str:
    """Empty where there are no second holdings."""
    if not (comparison := risk.comparison):
        return ""
    if not comparison.difference:
        return "The second holdings are the same as the first."
    held, own, theirs = risk.holdings, risk.effect.es, comparison.other.shortfall
    side = "higher" if theirs > own else "lower"
    change = f"{sum_of(abs(theirs - own), held)} {side}"
    if abs(theirs - own) < 0.005 * abs(own):
        change = "about the same"
    sentence = (
        f"With the second holdings, expected shortfall is {change}: {sum_of(theirs, held)} against "
        f"{sum_of(own, held)}. The expected shortfall of the difference, by which the portfolio "
        f"can fall behind them, is {sum_of(comparison.difference.shortfall, held)}."
    )
    if unpriced := unpriced_sentence(comparison.other.holdings):
        sentence += " " + unpriced.replace("of the portfolio", "of the second holdings", 1)
    first, second = (one.portfolio.dates[[0, -1]].tolist() for one in (risk, comparison.other))
    length = len(comparison.other.portfolio.dates) / len(risk.portfolio.dates)
    later = (comparison.other.portfolio.dates > first[1]).sum() + (
        risk.portfolio.dates > second[1]
    ).sum()
    if later > _FEW_ROWS or abs(length - 1) > 0.1:
        span = " to ".join(map(label, second))
        return f"{sentence} The second holdings' figures rest on other dates, {span}."
    return sentence
