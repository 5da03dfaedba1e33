"""Reasons to trust a portfolio's figures less."""

from dataclasses import replace

from copasym_app.wording import formatting as fmt
from copasym_app.wording.cautions import kind_cautions
from copasym_app.wording.portfolio.currency import currency_cautions
from copasym_app.wording.portfolio.holdings import proxies_sentence
from copasym_core.margins.calendars import in_period
from copasym_core.margins.filters import STALE_SHARE
from copasym_core.margins.quality import series_notes
from copasym_core.workflow.portfolio.options import AUTO, NO_LEADER
from copasym_core.workflow.portfolio.prepared import Portfolio
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_core.workflow.study import Study
from copasym_data.holdings import quoted
from copasym_data.series import Dataset

# The fewest rows in the tail on which the interval's coverage was measured.
_CALIBRATED_TAIL = 10
_MOST_NOTES = 4
# A series that ends this many rows before the others makes the forecast an old one.
_LATE_ROWS = 10


def portfolio_cautions(data: Dataset, risk: PortfolioRisk) -> list[str]:
    """Reasons to trust the figures less."""
    portfolio, holdings = risk.portfolio, risk.holdings
    found = [*data.warnings, *_some(kind_cautions(portfolio.series))]
    if len(portfolio.series) > 2:
        found.append(str(portfolio.overlap))
    found += [_early_end(portfolio), *_series_cautions(risk)]
    found += [*currency_cautions(risk.conversion), proxies_sentence(holdings, data.names)]
    found.append(closing_times_caution(risk))
    if risk.options.leader not in (AUTO, NO_LEADER) and not portfolio.leader:
        found.append("The chosen leader is not used: it must be held, and it needs a filter.")
    if any(portfolio.settings.lag_of(name) for name in holdings.names):
        found.append("The lag is not applied here: a portfolio adds returns of the same interval.")
    tail = round(len(portfolio.dates) * (1 - risk.level), 6)
    if tail < _CALIBRATED_TAIL:
        found.append(
            f"Only {int(tail)} rows lie beyond the {fmt.level(risk.level)} level, so the figures "
            "and the interval are rough. Use a lower level or a longer history."
        )
    total = sum(holdings.amounts) + holdings.cash + sum(line.amount for line in holdings.left_out)
    if holdings.unit == "share" and min(holdings.amounts) > 0 and abs(total - 1) > 0.005:
        rest = "is held as cash" if total < 1 else "is borrowed"
        found.append(f"The percentages add up to {fmt.level(total)}, so the difference {rest}.")
    return [text for text in found if text]


def closing_times_caution(risk: PortfolioRisk) -> str:
    """Where a market leads the others, and the model does not allow for it."""
    if risk.portfolio.leader or not (echo := risk.portfolio.echo):
        return ""
    if not risk.portfolio.filtered:
        cure = "Choose a filter"
    elif risk.options.leader == AUTO:
        cure = "Choose the adaptive risk model"
    else:
        cure = "Set the leader to auto"
    return (
        f"{echo[1]} follows the previous move of {echo[0]}, as when markets close at different "
        f"times. These figures miss part of that joint risk. {cure}, which allows for it."
    )


def plain_model_note(risk: PortfolioRisk) -> str:
    """For a study that was saved with the plain model."""
    if risk.options.adaptive:
        return ""
    return (
        "These figures are of the plain model. The adaptive one also follows changing correlation, "
        "and holds up better in backtests."
    )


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


def _series_cautions(risk: PortfolioRisk) -> list[str]:
    portfolio = risk.portfolio
    first, last = portfolio.overlap.dates[[0, -1]]
    used = [replace(one, values=one.values.loc[first:last]) for one in portfolio.series]
    found = _some(list(series_notes(*used, faults=())))
    # A suspect price is the better explanation, and has its own cure.
    explained = {one.fault.series for one in risk.price_check.material}
    if names := [name for name in poorly_filtered(portfolio) if name not in explained]:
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
