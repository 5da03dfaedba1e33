"""Tables that only the paper and the workbook have, and long ones cut to fit a page."""

from dataclasses import replace
from functools import partial

import pandas as pd

from copasym_app.tables import Cell, Table
from copasym_app.wording import formatting as fmt
from copasym_app.wording.claims import tail_claim
from copasym_app.wording.portfolio import risk as words
from copasym_app.wording.portfolio.pairs import pairs_basis
from copasym_core import __version__
from copasym_core.workflow.portfolio.pairs import HeldPairs
from copasym_core.workflow.portfolio.record import Backtest
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_data.series import Dataset

_YARDSTICKS = (
    "Historical simulation and EWMA (a bell curve with a moving volatility) are the usual "
    "yardsticks. The Gaussian and t copulas are the usual symmetric models."
)


def shortened(table: Table | None, most: int, *, total: bool = False) -> Table | None:
    """The first rows, and with `total` the last one too."""
    if table is None or (left_out := len(table.frame) - total - most) <= 0:
        return table
    frame = pd.concat([table.frame.head(most), table.frame.tail(int(total))])
    more = "The total includes" if total else "There are"
    note = f"{table.note} {more} {left_out:,} more, which the workbook lists."
    return replace(table, frame=frame, note=note.strip())


def record_table(backtest: Backtest, confidence: float) -> Table:
    """Each model's breaches and verdict, without the test statistics."""
    rows = []
    for model, score in backtest.scores.items():
        name = words.BACKTEST_NAMES[model] + " (our forecast)" * (model == "observed")
        failures = " and ".join(score.coverage.failures(confidence))
        verdict = f"Failed: {failures}" if failures else "Passed"
        rows.append([name, score.coverage.breaches, score.coverage.expected, verdict])
    return Table.of(
        f"Breaches of {fmt.level(backtest.level)} value at risk, by model",
        ["Model", "Breaches", "Expected", "Verdict"],
        rows,
        formats={"Expected": partial(fmt.number, digits=1)},
        note=_YARDSTICKS,
    )


def held_pairs_table(pairs: HeldPairs) -> Table:
    """The pairs whose asymmetry moves the most money first."""
    holdings, rows = pairs.risk.holdings, []
    tested = pairs.screen.table.to_dict("records")
    for row in sorted(tested, key=lambda row: -abs(pairs.costs[row["x"], row["y"]])):
        names, found = (row["x"], row["y"]), row["tails_q"] <= pairs.screen.level
        cost = pairs.costs[names]
        finding = tail_claim(names, row["flipped"], row["tail_side"]) if found else "No evidence"
        money = Cell(holdings.in_money(cost), words.money(cost, holdings))
        rows.append([*names, finding, row["tail_skewness"], row["tails_p"], row["tails_q"], money])
    alone = f"Added to their one-{words.period(pairs.risk.portfolio)} ES, if held alone"
    return Table.of(
        "Held pairs",
        ["Holding", "With", "Finding", "Tail skewness", "p-value", "q-value", alone],
        rows,
        formats={"p-value": fmt.pvalue, "q-value": fmt.pvalue},
        note=pairs_basis(pairs),
    )


def forecast_table(data: Dataset, risk: PortfolioRisk) -> Table:
    """Every choice behind the portfolio's figures."""
    settings, limit = risk.portfolio.settings, risk.limit
    kept = [f"{name} on {date}" for name, date in risk.options.kept]
    rows = {
        "Data": data.label,
        "Data fingerprint (SHA-256)": data.fingerprint[:16],
        "Portfolio": words.describe_portfolio(risk),
        "Value": words.worth(risk.holdings),
        "Model": words.describe_model(risk),
        "Leading market": risk.portfolio.leader or "none",
        "Horizon": words.horizon_text(risk),
        "Level": fmt.level(risk.level),
        "Limit": words.sum_of(limit, risk.holdings) if limit else "none",
        "Base currency": risk.conversion.currency or "none: each series' own",
        "Large moves confirmed as real": "; ".join(kept),
        "Confidence": fmt.level(settings.confidence),
        "Seed": str(settings.seed),
        "Copasym version": __version__,
    }
    filled = [[name, value] for name, value in rows.items() if value]
    return Table.of("Portfolio settings", ["Setting", "Value"], filled)
