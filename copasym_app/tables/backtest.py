"""A backtest's scores, its recent breaches and its forecasts."""

from functools import partial

import pandas as pd

from copasym_app.tables import Table
from copasym_app.wording import formatting as fmt
from copasym_app.wording.portfolio.backtest import HOW
from copasym_app.wording.portfolio.risk import BACKTEST_NAMES, label, money
from copasym_app.wording.terms import period_of
from copasym_core.workflow.portfolio.record import BASEL_LEVEL, DESK_LEVEL, RULES, Backtest
from copasym_data.holdings import Holdings


def backtest_table(backtest: Backtest) -> Table:
    rows = [
        [
            BACKTEST_NAMES[model],
            score.coverage.breaches,
            score.coverage.expected,
            score.coverage.kupiec.pvalue,
            score.coverage.christoffersen.pvalue,
            f"{score.basel.zone.capitalize()} ({score.basel.breaches})",
            score.z2,
            score.z2_pvalue,
            score.fz0,
            None if model == "observed" else score.versus_pvalue,
        ]
        for model, score in backtest.scores.items()
    ]
    dates = backtest.forecasts.index
    first, last = map(label, dates[[0, -1]].tolist())
    unit, tests = period_of(dates), ["Kupiec p", "Christoffersen p"]
    apart = f" Breaches are counted {backtest.horizon} {unit}s apart." * (backtest.horizon > 1)
    return Table.of(
        f"Backtest at {fmt.level(backtest.level)}",
        ["Model", "Breaches", "Expected", *tests, "Basel zone", "Z2", "Z2 p", "FZ0", "FZ0 gap p"],
        rows,
        formats={
            **dict.fromkeys([*tests, "Z2 p", "FZ0 gap p"], fmt.pvalue),
            "Expected": partial(fmt.number, digits=1),
            "Z2": partial(fmt.number, digits=2),
        },
        note=f"{first} to {last}. The first row is our forecast.{apart} A small p rejects a model. "
        f"The Basel zone counts only the last {len(backtest.last_year)} {unit}s' breaches of "
        f"one-{unit} 99% VaR. Z2 below zero means understated shortfall. Lower FZ0 is better, and "
        "the last column tests its gap to our forecast (Diebold-Mariano).",
    )


def rules_table(backtest: Backtest) -> Table | None:
    """The rules are written for daily forecasts."""
    if period_of(backtest.forecasts.index) != "day":
        return None
    rows = [
        [name, fmt.level(level), len(found), most, "Over" if len(found) > most else "Within"]
        for name, level, most in RULES
        if (found := backtest.breaches(level)) is not None
    ]
    return Table.of(
        "Regulators' thresholds",
        ["Rule", "VaR level", "Breaches", "Most allowed", "Result"],
        rows,
        note=f"The last {len(backtest.last_year)} one-day forecasts, whatever the horizon.",
    )


def breaches_table(backtest: Backtest, holdings: Holdings) -> Table:
    """Each of the last 250 periods that lost more than its 97.5% VaR, or its 99% VaR."""
    last = backtest.last_year
    levels = {"99% VaR": BASEL_LEVEL, "97.5% VaR": DESK_LEVEL}
    found = {
        name: t for name, level in levels.items() if (t := backtest.breaches(level)) is not None
    }
    dates = list(found.values())[-1].index
    frame = last.loc[dates, ["loss", "observed_var99", "observed_var975"][: 1 + len(found)]]
    frame = frame.set_axis(["Loss", *found], axis="columns") * holdings.in_money(1.0)
    frame["Beyond"] = ["99%" if date in found["99% VaR"].index else "97.5%" for date in dates]

    def shown(amount: float) -> str:
        return money(amount / holdings.in_money(1.0), holdings)

    title = f"Breaches in the last {len(last)} {period_of(last.index)}s"
    return Table(title, _dated(frame), dict.fromkeys(["Loss", *found], shown))


def forecasts_table(backtest: Backtest, holdings: Holdings) -> Table:
    columns = {"loss": "Loss"} | {
        f"{model}_{figure}": f"{name}, {heading}"
        for model, name in BACKTEST_NAMES.items()
        for figure, heading in (("var", "VaR"), ("es", "ES"), ("var99", "99% VaR"))
    }
    frame = _dated((backtest.forecasts * holdings.in_money(1.0)).rename(columns=columns))
    return Table("Backtest forecasts", frame, note=f"Losses in money, from that date on. {HOW}")


def _dated(frame: pd.DataFrame) -> pd.DataFrame:
    dated = isinstance(frame.index, pd.DatetimeIndex)
    labels = frame.index.rename("Date") if dated else (frame.index + 1).rename("Row")
    return frame.set_axis(labels).reset_index()
