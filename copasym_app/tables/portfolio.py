"""A portfolio's risk, its sources, and what it is set against."""

from functools import partial

import pandas as pd

from copasym_app.tables import Cell, Table
from copasym_app.tables.backtest import backtest_table, breaches_table, forecasts_table, rules_table
from copasym_app.tables.holdings import left_out_table
from copasym_app.tables.prices import currencies_table, repairs_table
from copasym_app.wording import formatting as fmt
from copasym_app.wording.portfolio.currency import currency_basis
from copasym_app.wording.portfolio.effect import TWIN
from copasym_app.wording.portfolio.replay import replay_name
from copasym_app.wording.portfolio.risk import (
    MODEL_NAMES,
    horizon_text,
    is_filtered,
    label,
    money,
    period,
    worth,
)
from copasym_core.risk.attribution import STRESS_SHARE
from copasym_core.workflow.portfolio.record import Backtest
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_data.holdings import Holdings

_percent = partial(fmt.percent, digits=2)


def _money(amount: float, holdings: Holdings) -> Cell:
    return Cell(holdings.in_money(amount), money(amount, holdings))


def _at_todays_volatility(risk: PortfolioRisk) -> str:
    return " at today's volatility" if is_filtered(risk.portfolio) else ""


def effect_table(risk: PortfolioRisk) -> Table:
    effect, holdings, interval = risk.effect, risk.holdings, fmt.level(risk.effect.confidence)
    shares = {
        "Effect on expected shortfall": effect.effect,
        f"{interval} interval, lower end": effect.lower,
        f"{interval} interval, upper end": effect.upper,
    }
    rows: list[list[object]] = [
        [name, Cell(share, fmt.signed(share)), _money(share * effect.es_symmetric, holdings)]
        for name, share in shares.items()
    ]
    rows.append(["p-value", Cell(effect.pvalue, fmt.pvalue(effect.pvalue)), None])
    if limit := risk.limit:
        used = {"Limit used by VaR": effect.var, "Limit used by ES": effect.es}
        rows += [
            [name, Cell(x / limit, _percent(x / limit)), _money(x, holdings)]
            for name, x in used.items()
        ]
    note = f"Against the symmetric twin, at {fmt.level(risk.level)}, for {horizon_text(risk)}, "
    note += f"on {worth(holdings)}."
    return Table.of("Effect of asymmetry", ["Figure", "Value", "In money"], rows, note=note)


def figures_table(risk: PortfolioRisk) -> Table:
    holdings, rows = risk.holdings, []
    for model, (var, es) in risk.figures.iterrows():
        name = MODEL_NAMES[str(model)]
        shares = var / holdings.base, es / holdings.base
        rows.append([name, _money(var, holdings), _money(es, holdings), *shares])
    return Table.of(
        f"Value at risk (VaR) and expected shortfall (ES) at {fmt.level(risk.level)}",
        ["Model", "VaR", "ES", "VaR, %", "ES, %"],
        rows,
        formats={"VaR, %": _percent, "ES, %": _percent},
        note=f"Losses in {horizon_text(risk)} on {worth(holdings)}. {TWIN} The two copulas are "
        f"simulated, the t with ν = {risk.portfolio.elliptical[1]:.0f}. "
        f"{currency_basis(risk.conversion)}",
    )


def shares_table(risk: PortfolioRisk) -> Table:
    """The holdings, with the largest part of expected shortfall first."""
    holdings = risk.holdings
    parts = risk.shares.assign(amount=holdings.amounts).sort_values("es", ascending=False)
    total = parts.sum()
    rows = [
        [
            name,
            _money(part["amount"], holdings),
            _money(part["es"], holdings),
            part["es"] / total["es"] if total["es"] > 0 else None,
            _money(part["es"] - part["es_symmetric"], holdings),
            part["effect"],
        ]
        for name, part in [*parts.iterrows(), ("Total", total)]
    ]
    return Table.of(
        "Holdings, and their parts of the risk",
        ["Holding", "Amount", "Part of ES", "Share of ES", "Part of effect", "Effect, %"],
        rows,
        formats={"Share of ES": partial(fmt.percent, digits=1), "Effect, %": _percent},
        note="A part is the holding's mean loss in the portfolio's tail, so a hedge has a negative "
        "one. Each column adds up to its total.",
    )


def worst_days_table(risk: PortfolioRisk) -> Table:
    days, unit = risk.worst_days(), period(risk.portfolio)
    rows = [
        [
            date if unit in ("day", "week", "month") else label(date),
            *(_money(day[column], risk.holdings) for column in ("loss", "mirror", "actual")),
            day["largest"],
        ]
        for date, day in days.iterrows()
    ]
    return Table.of(
        f"The worst {unit}s",
        ["Date", "Loss if repeated", "Mirror image", "Loss at the time", "Largest loser"],
        rows,
        note=f"The loss if that {unit}'s shocks came again{_at_todays_volatility(risk)}, the loss "
        "in its mirror image (a gain is negative), and what these holdings lost at the time.",
    )


def stress_table(risk: PortfolioRisk, name: str, stress: pd.DataFrame) -> Table:
    rows = [
        [
            f"{side} {fmt.level(STRESS_SHARE)}".capitalize(),
            *(_money(loss, risk.holdings) for loss in (observed, twin, observed - twin, stderr)),
        ]
        for side, (observed, twin, stderr) in stress.iterrows()
    ]
    return Table.of(
        "Stress test",
        ["Its move", "Observed", "Symmetric twin", "Gap", "Standard error"],
        rows,
        note=f"The portfolio's mean loss given the move of {name}{_at_todays_volatility(risk)}. A "
        "gain is negative.",
    )


def replay_table(risk: PortfolioRisk) -> Table:
    holdings, es = risk.holdings, risk.effect.es
    rows = [
        [
            replay_name(replay, risk),
            *(
                day if isinstance(day, pd.Timestamp) else label(day)
                for day in (replay.start, replay.end)
            ),
            _money(replay.loss, holdings),
            replay.loss / holdings.base,
            replay.loss / es if es > 0 else None,
        ]
        for replay in risk.replay
    ]
    return Table.of(
        "Past crises, replayed",
        ["Stretch", "Bought", "Held to", "Loss", "Loss, %", "Times ES"],
        rows,
        formats={
            "Loss, %": partial(fmt.percent, digits=1),
            "Times ES": partial(fmt.number, digits=1),
        },
        note="What today's holdings would have lost between those two closes. A gain is negative. "
        f"ES is for {horizon_text(risk)}, whatever the length of the stretch.",
    )


def comparison_table(risk: PortfolioRisk) -> Table | None:
    if not (comparison := risk.comparison):
        return None
    holdings, rows = risk.holdings, []
    sides = {"The portfolio": risk, "Second holdings": comparison.other}
    for name, one in {**sides, "The difference": comparison.difference}.items():
        if one:
            var, es, effect = one.headline
            shown = None if effect is None else effect.effect
            span = effect and f"{fmt.signed(effect.lower)} to {fmt.signed(effect.upper)}"
            rows.append([name, _money(var, holdings), _money(es, holdings), shown, span])
    interval = f"{fmt.level(risk.effect.confidence)} interval"
    return Table.of(
        "Against the second holdings",
        ["Holdings", "VaR", "ES", "Effect of asymmetry", interval],
        rows,
        formats={"Effect of asymmetry": fmt.signed},
        note=f"At {fmt.level(risk.level)}, for {horizon_text(risk)}. The second holdings are worth "
        f"{worth(comparison.other.holdings)}. The difference is long the portfolio and short them. "
        "A single series has no effect of asymmetry.",
    )


def input_tables(risk: PortfolioRisk) -> list[Table]:
    """What was left out, repaired or converted, where anything was."""
    left_out = left_out_table(risk.holdings) if risk.holdings.left_out else None
    repairs = repairs_table(risk.price_check) if risk.options.repairs else None
    return [table for table in (left_out, repairs, currencies_table(risk.conversion)) if table]


def portfolio_tables(risk: PortfolioRisk, backtest: Backtest | None = None) -> list[Table]:
    """Every table of a portfolio, for a workbook."""
    makers = effect_table, figures_table, shares_table, replay_table, comparison_table
    tables = [*(make(risk) for make in makers), worst_days_table(risk), *input_tables(risk)]
    if backtest:
        tables += [backtest_table(backtest), rules_table(backtest)]
        tables += [make(backtest, risk.holdings) for make in (breaches_table, forecasts_table)]
    return [table for table in tables if table]
