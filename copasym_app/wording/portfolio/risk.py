"""What asymmetry does to a portfolio, in words."""

from dataclasses import replace

import pandas as pd
from scipy.special import ndtri

from copasym_app.wording import formatting as fmt
from copasym_app.wording.cautions import kind_cautions
from copasym_app.wording.terms import period_of
from copasym_app.wording.verdicts import Verdict
from copasym_core.margins.calendars import in_period
from copasym_core.margins.filters import STALE_SHARE
from copasym_core.risk.attribution import STRESS_SHARE
from copasym_core.workflow.portfolio.risk import Portfolio, PortfolioRisk
from copasym_core.workflow.study import Study
from copasym_data.holdings import Holdings, quoted
from copasym_data.quality import series_notes
from copasym_data.sample import load_sample
from copasym_data.series import Dataset

MODEL_NAMES = {
    "observed": "Observed dependence",
    "symmetric": "Symmetric twin",
    "gaussian": "Gaussian copula",
    "t": "t copula",
}
QUESTION = "What does asymmetry do to the portfolio's risk?"
TWIN = (
    "The symmetric twin has the same margins and correlations, but its joint crashes and joint "
    "rallies are alike, so a gap to it is the effect of asymmetry alone."
)
CURRENCY = "Returns are in each series' own currency: no exchange-rate risk is included."

# The fewest rows in the tail on which the interval's coverage was measured.
_CALIBRATED_TAIL = 10
_MOST_NOTES = 4
# A series that ends this many rows before the others makes the forecast an old one.
_LATE_ROWS = 10


def money(amount: float, holdings: Holdings) -> str:
    """In whole units, or on a small portfolio to a ten-thousandth of it."""
    size = holdings.in_money(holdings.base)
    digits = 0 if size >= 50_000 else 2 if size >= 100 else 4
    return fmt.number(holdings.in_money(amount), digits)


def worth(holdings: Holdings) -> str:
    size = fmt.significant(holdings.in_money(holdings.base))
    gross = holdings.unit == "money" and min(holdings.amounts) < 0
    return f"{size} of longs and shorts" if gross else size


def describe_holdings(holdings: Holdings) -> str:
    amounts = holdings.amounts
    if len(amounts) == 2:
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
    return period_of(portfolio.scenarios.index)


def label(date: object) -> str:
    """A date, or a row's number from 1."""
    return f"row {date + 1:,}" if isinstance(date, int) else str(date).removesuffix(" 00:00:00")


def describe_portfolio(risk: PortfolioRisk) -> str:
    portfolio = risk.portfolio
    first, last = map(label, portfolio.scenarios.index[[0, -1]].tolist())
    filters = " / ".join(dict.fromkeys(str(margin.spec) for margin in portfolio.margins))
    rows = f"{len(portfolio.scenarios):,} {period(portfolio)}s, {first} to {last}"
    return " · ".join((describe_holdings(risk.holdings), rows, filters))


def effect_verdict(risk: PortfolioRisk) -> Verdict:
    """The finding rests on the interval, which the p-value agrees with."""
    effect, holdings = risk.effect, risk.holdings
    found = effect.lower > 0 or effect.upper < 0
    size = fmt.signed(abs(effect.effect)).lstrip("+")
    gap = money(abs(effect.es - effect.es_symmetric), holdings)
    ends = effect.lower, effect.upper
    interval = f"{fmt.level(effect.confidence)} interval"
    span = " to ".join(map(fmt.signed, ends))
    span += ", or " + " to ".join(money(end * effect.es_symmetric, holdings) for end in ends)
    if not found:
        answer = "No evidence"
        finding = "There is no evidence that asymmetry changes the portfolio's expected shortfall."
        more = "more" if effect.effect > 0 else "less"
        detail = (
            f"The estimate is {fmt.signed(effect.effect)}, or {gap} {more} on {worth(holdings)}, "
            f"but its {interval} covers zero: {span}."
        )
    else:
        adds = effect.effect > 0
        answer = "Adds to risk" if adds else "Lowers risk"
        change = f"adds {size} to" if adds else f"takes {size} off"
        finding = f"Asymmetry {change} the portfolio's expected shortfall."
        more = "more" if adds else "less"
        detail = f"That is {gap} {more} on {worth(holdings)} ({interval} {span})."
    forecast = (
        f"For {_horizon(risk.portfolio)}, {fmt.level(risk.level)} expected shortfall is "
        f"{money(effect.es, holdings)}, against {money(effect.es_symmetric, holdings)} with "
        "symmetric dependence."
    )
    question = f"What does asymmetry do to the risk of {describe_holdings(holdings)}?"
    return Verdict(question, answer, finding, f"{detail} {forecast}", effect.pvalue, found)


def _horizon(portfolio: Portfolio) -> str:
    """Only a filter makes a figure a forecast."""
    if not is_filtered(portfolio):
        return f"a typical {period(portfolio)} of the sample, with no filter"
    return f"the {period(portfolio)} after {label(portfolio.scenarios.index[-1:].tolist()[0])}"


def is_filtered(portfolio: Portfolio) -> bool:
    return any(margin.spec.volatility != "none" for margin in portfolio.margins)


def shortfall_meaning(risk: PortfolioRisk) -> str:
    tail, unit = fmt.level(1 - risk.level), period(risk.portfolio)
    meaning = f"Expected shortfall is the mean loss in the worst {tail} of {unit}s."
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
    if effect.lower <= 0 <= effect.upper:
        return f"{sentence} The effect is within chance, so read nothing into its parts."
    leader = (shares["effect"] * effect.effect).idxmax()
    return (
        f"{sentence} The largest part of the effect is that of {leader}: "
        f"{fmt.signed(shares['effect'][leader])} of the {fmt.signed(effect.effect)}."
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
            f"With {name} in its {side} {fmt.level(STRESS_SHARE)}, the portfolio {outcome} on "
            f"average: {gap}."
        )
    return " ".join(sentences)


def _outcome(loss: float, holdings: Holdings) -> str:
    return f"{'loses' if loss > 0 else 'gains'} {money(abs(loss), holdings)}"


def zeros_note(given: Holdings) -> list[str]:
    zeros = [name for name, amount in given.positions if not amount]
    return [f"Left out for an amount of zero: {quoted(zeros)}."] if zeros else []


def portfolio_cautions(data: Dataset, risk: PortfolioRisk) -> list[str]:
    """Reasons to trust the figures less."""
    portfolio, holdings = risk.portfolio, risk.holdings
    found = [*data.warnings, *_some(kind_cautions(portfolio.series))]
    if len(portfolio.series) > 2:
        found.append(str(portfolio.overlap))
    found += [_early_end(portfolio), *_series_cautions(portfolio)]
    if portfolio.echo and period(portfolio) == "day":
        found.append(
            f"{portfolio.echo[1]} follows the previous day's move of {portfolio.echo[0]}, so "
            "their markets probably close at different times. Daily figures then miss part of "
            "their joint risk: use weekly returns."
        )
    if any(portfolio.settings.lag_of(name) for name in holdings.names):
        found.append("The lag is not applied here: a portfolio adds returns of the same interval.")
    tail = round(len(portfolio.scenarios) * (1 - risk.level), 6)
    if tail < _CALIBRATED_TAIL:
        found.append(
            f"Only {int(tail)} rows lie beyond the {fmt.level(risk.level)} level, so the figures "
            "and the interval are rough. Use a lower level or a longer history."
        )
    total = sum(holdings.amounts)
    if holdings.unit == "share" and min(holdings.amounts) > 0 and abs(total - 1) > 0.005:
        rest = "is held as cash" if total < 1 else "is borrowed"
        found.append(f"The percentages add up to {fmt.level(total)}, so the difference {rest}.")
    return [text for text in found if text]


def _some(texts: list[str]) -> list[str]:
    more = len(texts) - _MOST_NOTES
    return texts if more <= 1 else [*texts[:_MOST_NOTES], f"{more:,} more notes are like these."]


def _early_end(portfolio: Portfolio) -> str:
    last, schedule = portfolio.overlap.dates[-1], portfolio.settings.schedule
    later = {
        one.name: int((in_period(one, schedule).index > last).sum()) for one in portfolio.series
    }
    if max(later.values()) <= _LATE_ROWS:
        return ""
    ended = [name for name, rows in later.items() if rows == min(later.values())]
    return f"The forecast is not of the latest date, since the data of {quoted(ended)} ends early."


def poorly_filtered(portfolio: Portfolio) -> tuple[str, ...]:
    """Series with many returns of exactly zero, or for which normal shocks had to stand in."""
    return tuple(
        margin.name
        for one, margin in zip(portfolio.series, portfolio.margins, strict=True)
        if margin.flat_share > STALE_SHARE or margin.spec != portfolio.settings.filter_for(one)
    )


def _series_cautions(portfolio: Portfolio) -> list[str]:
    first, last = portfolio.overlap.dates[[0, -1]]
    used = [replace(one, values=one.values.loc[first:last]) for one in portfolio.series]
    found = _some([note for one in used for note in series_notes(one)])
    if names := poorly_filtered(portfolio):
        found.append(
            f"The chosen filter does not describe {quoted(names)}, which may be pegged or stale. "
            "That part of the risk is unreliable."
        )
    # Among many series, a few fail by chance, and do the whole little harm.
    stormy = [margin.name for margin in portfolio.margins if margin.diagnostics.harmful]
    if len(stormy) > len(portfolio.margins) / 2:
        found.append(
            f"The rows of {quoted(stormy)} are not independent, so the interval may be too "
            "narrow. Try another filter or a shorter period."
        )
    return found


def saved_effect_caution(study: Study | None, risk: PortfolioRisk) -> list[str]:
    if study is None or not (changes := study.changed_effect(risk)):
        return []
    return [
        f"The portfolio's figures differ from those that Copasym {study.version} saved in this "
        f"study: {'; '.join(changes)}."
    ]
