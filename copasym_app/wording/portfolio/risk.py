"""A portfolio's forecast, and what asymmetry does to it, in words."""

import pandas as pd
from scipy.special import ndtri

from copasym_app.wording import formatting as fmt
from copasym_app.wording.portfolio.currency import currency_basis
from copasym_app.wording.portfolio.effect import effect_answer, effect_finding, effect_range
from copasym_app.wording.portfolio.faults import repairs_summary
from copasym_app.wording.portfolio.holdings import unpriced_sentence
from copasym_app.wording.terms import period_of
from copasym_app.wording.verdicts import Verdict
from copasym_core.risk.attribution import STRESS_SHARE
from copasym_core.workflow.portfolio.prepared import Portfolio
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_data.holdings import Holdings, quoted
from copasym_data.sample import load_sample

MODEL_NAMES = {
    "observed": "Observed dependence",
    "symmetric": "Symmetric twin",
    "gaussian": "Gaussian copula",
    "t": "t copula",
}
BACKTEST_NAMES = MODEL_NAMES | {"historical": "Historical simulation", "ewma": "EWMA"}
QUESTION = "What does asymmetry do to the portfolio's risk?"


def money(amount: float, holdings: Holdings) -> str:
    """In whole units, or on a small portfolio to a ten-thousandth of it."""
    size = holdings.in_money(holdings.base)
    digits = 0 if size >= 50_000 else 2 if size >= 100 else 4
    return fmt.number(holdings.in_money(amount), digits)


def sum_of(amount: float, holdings: Holdings) -> str:
    """Money for a sentence, with its currency where that is known."""
    return f"{money(amount, holdings)} {holdings.currency}".strip()


def worth(holdings: Holdings) -> str:
    size = f"{fmt.significant(holdings.in_money(holdings.base))} {holdings.currency}".strip()
    gross = holdings.unit == "money" and min(holdings.amounts) < 0
    return f"{size} of longs and shorts" if gross else size


def describe_holdings(holdings: Holdings) -> str:
    amounts = holdings.amounts
    if len(amounts) <= 2:
        return " and ".join(_position(*position, holdings) for position in holdings.positions)
    shorts = sum(amount < 0 for amount in amounts)
    equal = " in equal parts" if min(amounts) == max(amounts) else ""
    return f"{len(amounts):,} holdings{equal}" + (f", {shorts:,} short" if shorts else "")


def _position(name: str, amount: float, holdings: Holdings) -> str:
    side = "short " if amount < 0 else ""
    if holdings.unit == "share":
        return f"{fmt.level(abs(amount))} {side}{name}"
    return f"{fmt.significant(abs(amount))} {side}in {name}"


def period(portfolio: Portfolio) -> str:
    return period_of(portfolio.dates)


def label(date: object) -> str:
    """A date, or a row's number from 1."""
    return f"row {date + 1:,}" if isinstance(date, int) else str(date).removesuffix(" 00:00:00")


def horizon_text(risk: PortfolioRisk) -> str:
    """As "one day" or "20 days"."""
    unit = period(risk.portfolio)
    return f"{risk.horizon} {unit}s" if risk.horizon > 1 else f"one {unit}"


def stretches(risk: PortfolioRisk) -> str:
    """As "days" or "20-day stretches"."""
    unit = period(risk.portfolio)
    return f"{risk.horizon}-{unit} stretches" if risk.horizon > 1 else f"{unit}s"


def as_of(risk: PortfolioRisk) -> str:
    return label(risk.portfolio.dates[-1:].tolist()[0])


def describe_portfolio(risk: PortfolioRisk) -> str:
    dates = risk.portfolio.dates
    first, last = map(label, dates[[0, -1]].tolist())
    rows = f"{len(dates):,} {period(risk.portfolio)}s, {first} to {last}"
    return f"{describe_holdings(risk.holdings)} · {rows}"


def describe_model(risk: PortfolioRisk) -> str:
    """For the method, and not for a first line."""
    if not is_filtered(risk.portfolio):
        return "Historical simulation of the returns as they were, with no filter."
    filters = " / ".join(dict.fromkeys(str(margin.spec) for margin in risk.portfolio.margins))
    return f"The {risk.options.risk_model} risk model, with each series filtered by: {filters}."


def forecast_finding(risk: PortfolioRisk) -> str:
    """The headline figures."""
    holdings = risk.holdings
    var, es = (
        f"{sum_of(loss, holdings)} ({fmt.percent(loss / holdings.base, 2)})"
        for loss in (risk.effect.var, risk.effect.es)
    )
    return (
        f"For {_forecast_period(risk)}, {fmt.level(risk.level)} value at risk is {var}, and "
        f"expected shortfall is {es}."
    )


def _forecast_period(risk: PortfolioRisk) -> str:
    """Only a filter makes a figure a forecast."""
    span = horizon_text(risk).removeprefix("one ")
    if not is_filtered(risk.portfolio):
        return f"a typical {span} of the sample, with no filter"
    return f"the {span} after {as_of(risk)}"


def forecast_basis(risk: PortfolioRisk) -> list[str]:
    """What stays beside the figures: the currency, what is unpriced or repaired, and any leader."""
    sentences = currency_basis(risk.conversion), unpriced_sentence(risk.holdings)
    repaired = repairs_summary(risk.price_check) if risk.options.repairs else ""
    return [text for text in (*sentences, repaired, leader_sentence(risk)) if text]


def leader_sentence(risk: PortfolioRisk) -> str:
    leader = risk.portfolio.leader
    if not leader:
        return ""
    if risk.options.leader != "auto":
        return f"As chosen, the last move of {leader} enters the other holdings' forecasts."
    return (
        f"{leader} leads other holdings by a {period(risk.portfolio)}, as a market that closes "
        "later does. The forecast allows for that."
    )


def limit_finding(risk: PortfolioRisk) -> str:
    """Empty where there is no limit."""
    if not (limit := risk.limit):
        return ""
    holdings, var, es = risk.holdings, risk.effect.var, risk.effect.es
    size = f"{sum_of(limit, holdings)} ({fmt.level(limit / holdings.base)} of the portfolio)"
    if var > limit:
        verdict = "Both are over the limit."
    else:
        verdict = "Only expected shortfall is over it." if es > limit else "Both are within it."
    return (
        f"Of the limit of {size}, value at risk uses {fmt.percent(var / limit, 1)} and expected "
        f"shortfall {fmt.percent(es / limit, 1)}. {verdict}"
    )


def effect_verdict(risk: PortfolioRisk) -> Verdict:
    """The finding rests on the interval, which the p-value agrees with."""
    effect, holdings = risk.effect, risk.holdings
    found = effect.found
    gap = sum_of(abs(effect.es - effect.es_symmetric), holdings)
    more = "more" if effect.effect > 0 else "less"
    twin = sum_of(effect.es_symmetric, holdings)
    if found:
        size = (
            f"That is {gap} {more} than the {twin} it would be if crashes and rallies were alike."
        )
    else:
        size = f"The estimate is {fmt.signed(effect.effect)}, or {gap} {more}, which may be chance."
    return Verdict(
        f"What does asymmetry do to the risk of {describe_holdings(holdings)}?",
        effect_answer(effect.effect, found),
        effect_finding(effect.effect, found),
        f"{size} {effect_range(effect.lower, effect.upper, effect.confidence, found)}",
        effect.pvalue,
        found,
    )


def is_filtered(portfolio: Portfolio) -> bool:
    return portfolio.filtered


def shortfall_meaning(risk: PortfolioRisk) -> str:
    tail, each = fmt.level(1 - risk.level), stretches(risk)
    meaning = (
        f"Only the worst {tail} of {each} lose more than the value at risk. Expected shortfall is "
        "their mean loss."
    )
    sample = load_sample()
    if {one.fingerprint for one in risk.portfolio.series} == {
        s.fingerprint for s in sample.series[:2]
    }:
        return f"{meaning} VIX cannot be bought as it is: this portfolio only illustrates a hedge."
    return meaning


def no_verdict(problem: Exception | str) -> Verdict:
    """The card where the holdings cannot be used."""
    finding = "The portfolio's risk cannot be worked out."
    return Verdict(QUESTION, "Not available", finding, str(problem), None, False)


def shares_finding(risk: PortfolioRisk) -> str:
    shares, effect = risk.shares, risk.effect
    name = shares["es"].idxmax()
    part = f" ({fmt.percent(shares['es'][name] / effect.es)} of it)" if effect.es > 0 else ""
    sentence = f"{name} contributes most to expected shortfall{part}."
    if not effect.found:
        return f"{sentence} The effect is within chance, so read nothing into its parts."
    leader = (shares["effect"] * effect.effect).idxmax()
    part = shares["effect"][leader] * effect.es_symmetric
    change = "adds" if effect.effect > 0 else "takes off"
    return (
        f"{sentence} Asymmetry {change} most through {leader}: "
        f"{sum_of(abs(part), risk.holdings)}, where the total for all holdings is "
        f"{sum_of(abs(effect.es - effect.es_symmetric), risk.holdings)}."
    )


def stress_finding(risk: PortfolioRisk, name: str, stress: pd.DataFrame) -> str:
    """A gap to the twin is stated only where it exceeds its error."""
    reach = ndtri((1 + risk.portfolio.settings.confidence) / 2)
    sentences = []
    for side, (observed, twin, stderr) in stress.iterrows():
        outcome = _outcome(observed, risk.holdings)
        other = f"where it {_outcome(twin, risk.holdings)}"
        if abs(observed - twin) <= reach * stderr:
            gap = f"within chance of the twin, {other}"
        else:
            gap = f"{'worse' if observed > twin else 'better'} than in the twin, {other}"
        sentences.append(
            f"With {name} in its {side} {fmt.level(STRESS_SHARE)} of {period(risk.portfolio)}s, "
            f"the portfolio {outcome} on average: {gap}."
        )
    return " ".join(sentences)


def _outcome(loss: float, holdings: Holdings) -> str:
    return f"{'loses' if loss > 0 else 'gains'} {sum_of(abs(loss), holdings)}"


def zeros_note(given: Holdings) -> list[str]:
    zeros = [name for name, amount in given.positions if not amount]
    return [f"Left out for an amount of zero: {quoted(zeros)}."] if zeros else []
