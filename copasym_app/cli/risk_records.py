"""A portfolio's results as JSON. Losses are in the units of the holdings: money, or fractions."""

import pandas as pd

from copasym_app.cli.records import Record, fields_of
from copasym_app.tables.holdings import left_out_records
from copasym_app.wording.portfolio.replay import replay_name
from copasym_app.wording.terms import period_of
from copasym_core import __version__
from copasym_core.workflow.portfolio.record import RULES, Backtest
from copasym_core.workflow.portfolio.risk import PortfolioRisk


def risk_record(risk: PortfolioRisk, backtest: Backtest | None) -> Record:
    dates, worst = _labels(risk.portfolio.dates), risk.worst_days()
    effect, limit, comparison = risk.effect, risk.limit, risk.comparison
    return {
        "holdings": dict(risk.holdings.positions),
        "cash": risk.holdings.cash,
        "left_out": left_out_records(risk.holdings),
        "unit": risk.holdings.unit,
        "level": risk.level,
        "risk_model": risk.options.risk_model,
        "horizon": risk.horizon,
        "currency": risk.conversion.currency or None,
        "leader": risk.portfolio.leader or None,
        "n": len(dates),
        "first_date": dates[0],
        "last_date": dates[-1],
        "effect": effect,
        "figures": risk.figures.to_dict("index"),
        "shares": risk.shares.to_dict("index"),
        "exchange_rate_part": risk.exchange_rate_part,
        "limit": limit
        and {"amount": limit, "var_used": effect.var / limit, "es_used": effect.es / limit},
        "replay": [
            {"name": replay_name(one, risk), "loss": one.loss}
            | dict(zip(("start", "end"), _labels(pd.Index([one.start, one.end])), strict=True))
            for one in risk.replay
        ],
        "compare": comparison
        and {"other": _side(comparison.other), "difference": _side(comparison.difference)},
        "faults": risk.price_check.records(),
        "worst_days": worst.assign(date=_labels(worst.index)).to_dict("records"),
        "backtest": backtest and _backtest_record(backtest, effect.confidence),
        "settings": risk.portfolio.settings,
        "version": __version__,
    }


def _side(risk: PortfolioRisk | None) -> Record | None:
    if risk is None:
        return None
    var, es, effect = risk.headline
    holdings, left_out = dict(risk.holdings.positions), left_out_records(risk.holdings)
    return {"holdings": holdings, "left_out": left_out, "var": var, "es": es, "effect": effect}


def _backtest_record(backtest: Backtest, confidence: float) -> Record:
    forecasts = backtest.forecasts
    models = {
        model: {
            "var": forecasts[f"{model}_var"].tolist(),
            "es": forecasts[f"{model}_es"].tolist(),
            **fields_of(score.coverage, "zone", "repeats_often"),
            **fields_of(score, "coverage", "basel"),
            "basel": {"breaches": score.basel.breaches, "zone": score.basel.zone},
            "failures": score.coverage.failures(confidence),
        }
        for model, score in backtest.scores.items()
    }
    rules = [
        {"rule": name, "level": level, "most": most, "over": len(found) > most}
        | {"breaches": _labels(found.index)}
        for name, level, most in RULES
        if period_of(forecasts.index) == "day" and (found := backtest.breaches(level)) is not None
    ]
    return {
        "dates": _labels(forecasts.index),
        "losses": forecasts["loss"].tolist(),
        "models": models,
        "passed": not models["observed"]["failures"],
        "rules": rules,
    }


def _labels(index: pd.Index) -> list[str] | list[int]:
    """Dates, with their times where they have any, or row numbers from 1."""
    if isinstance(index, pd.DatetimeIndex):
        return index.strftime("%Y-%m-%d" if index.is_normalized else "%Y-%m-%dT%H:%M:%S").tolist()
    return (index + 1).tolist()
