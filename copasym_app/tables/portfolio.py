"""A portfolio's risk, its sources and its backtest."""

from functools import partial

import pandas as pd

from copasym_app.tables import Cell, Table
from copasym_app.wording import formatting as fmt
from copasym_app.wording.portfolio.backtest import HOW
from copasym_app.wording.portfolio.risk import (
    CURRENCY,
    MODEL_NAMES,
    TWIN,
    is_filtered,
    label,
    money,
    period,
    worth,
)
from copasym_app.wording.terms import period_of
from copasym_core.risk.attribution import STRESS_SHARE
from copasym_core.workflow.portfolio.backtest import BASEL_ROWS, Backtest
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
    note = f"Against the symmetric twin, at {fmt.level(risk.level)}, on {worth(holdings)}."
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
        note=f"Losses in one {period(risk.portfolio)} on {worth(holdings)}. {TWIN} The two "
        f"copulas are simulated, the t with ν = {risk.portfolio.elliptical[1]:.0f}. {CURRENCY}",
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


def backtest_table(backtest: Backtest) -> Table:
    rows = [
        [
            MODEL_NAMES[model],
            score.coverage.breaches,
            score.coverage.expected,
            score.coverage.kupiec.pvalue,
            score.coverage.christoffersen.pvalue,
            f"{score.basel.zone.capitalize()} ({score.basel.breaches})",
            score.z2,
            score.fz0,
            None if model == "observed" else score.versus_pvalue,
        ]
        for model, score in backtest.scores.items()
    ]
    dates = backtest.forecasts.index
    first, last = map(label, dates[[0, -1]].tolist())
    tests = ["Kupiec p", "Christoffersen p"]
    return Table.of(
        f"Backtest at {fmt.level(backtest.level)}",
        ["Model", "Breaches", "Expected", *tests, "Basel zone", "Z2", "FZ0", "FZ0 gap p"],
        rows,
        formats={
            **dict.fromkeys([*tests, "FZ0 gap p"], fmt.pvalue),
            "Expected": partial(fmt.number, digits=1),
            "Z2": partial(fmt.number, digits=2),
        },
        note=f"{first} to {last}. A small p rejects the model. The Basel zone counts breaches of "
        f"99% VaR in the last {min(len(dates), BASEL_ROWS)} {period_of(dates)}s. Z2 below zero "
        "means understated risk. Lower FZ0 is better, and the last column tests its gap to the "
        "observed dependence (Diebold-Mariano).",
    )


def forecasts_table(backtest: Backtest, holdings: Holdings) -> Table:
    frame = backtest.forecasts * holdings.in_money(1.0)
    columns = {"loss": "Loss"} | {
        f"{model}_{figure}": f"{name}, {heading}"
        for model, name in MODEL_NAMES.items()
        for figure, heading in (("var", "VaR"), ("es", "ES"), ("var99", "99% VaR"))
    }
    dated = isinstance(frame.index, pd.DatetimeIndex)
    labels = frame.index.rename("Date") if dated else (frame.index + 1).rename("Row")
    frame = frame.rename(columns=columns).set_axis(labels).reset_index()
    return Table("Backtest forecasts", frame, note=f"Losses in money. {HOW}")


def portfolio_tables(risk: PortfolioRisk, backtest: Backtest | None = None) -> list[Table]:
    """Every table of a portfolio, for a workbook."""
    tables = [effect_table(risk), figures_table(risk), shares_table(risk), worst_days_table(risk)]
    if backtest:
        tables += [backtest_table(backtest), forecasts_table(backtest, risk.holdings)]
    return tables
