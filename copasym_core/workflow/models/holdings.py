"""The part of a study's portfolio that the models of its pair can measure."""

from contextlib import suppress
from dataclasses import replace
from typing import Literal

from copasym_core.errors import CopasymError
from copasym_core.risk.figures import HIGHEST_LEVEL
from copasym_core.workflow.settings import RiskSettings
from copasym_core.workflow.study import Study
from copasym_data.holdings import Holdings, pair_holdings

# The pair is the whole portfolio, or a part. Or an example stands in, since the portfolio lacks
# one of the two, or has amounts of them in currencies that cannot be added up.
Scope = Literal["whole", "part", "lacking", "currencies"]


def risk_settings(study: Study) -> RiskSettings:
    """The study's holdings in its pair, at its portfolio's level."""
    return replace(
        study.risk, weights=pair_weights(study)[0], level=min(study.level, HIGHEST_LEVEL)
    )


def pair_weights(study: Study) -> tuple[tuple[float, float], Scope]:
    """Shares of the whole portfolio, or where it holds more, of the two positions."""
    a, b = pair = study.settings.pair or study.data.default_pair
    example, held = pair_holdings(study.data, pair, study.risk.weights), Holdings(())
    with suppress(CopasymError):
        held = study.held.matched(study.data, skip_unknown=True)
    ours = replace(held.without(set(held.names) - {a, b}), cash=0, left_out=())
    scope: Scope
    if len(ours.names) < 2 or len(ours.currencies) > 1:
        scope = "lacking" if len(ours.names) < 2 else "currencies"
        amounts, total = dict(example.positions), 1.0
    elif len(held.names) > 2 or held.cash or held.left_out:
        scope, amounts, total = "part", dict(ours.positions), sum(map(abs, ours.amounts))
    else:
        scope, amounts, total = "whole", dict(held.positions), held.base
    return (amounts[a] / total, amounts[b] / total), scope
