"""A study's record in an earlier format, brought to today's with the model that it had."""

from typing import Any

from copasym_core.ranks.concordance import correlation_sign
from copasym_core.risk.shortfall import LEVEL
from copasym_data.series import Dataset

Record = dict[str, Any]

# The most rows that a fit saw in a backtest of format 2.
_WINDOW = 1250


def migrated(record: Record, data: Dataset) -> Record:
    record = record | {"notes": ()}
    if record["format"] == 1:
        record = _from_format_1(record, data)
    if record["format"] <= 2:
        record = _keep_reversal(_from_format_2(record))
    return record


def _from_format_1(record: Record, data: Dataset) -> Record:
    """Format 1 had no portfolio, and an empty pair meant the first two series."""
    pair, first_two = record["settings"]["pair"], tuple(data.names[:2])
    if not pair and len(first_two) == 2 and first_two != data.default_pair:
        pair = first_two
    empty = {"holdings": None, "level": LEVEL, "effect": None, "effect_key": "", "backtest": None}
    return record | empty | {"settings": record["settings"] | {"pair": pair}, "cover": {}}


def _from_format_2(record: Record) -> Record:
    """Its portfolio's figures were those of the plain model, for one period."""
    options = {"risk_model": "plain"} if record["format"] == 2 else {}
    backtest = record["backtest"] and record["backtest"] | {"horizon": 1, "window": _WINDOW}
    return record | {"options": options, "backtest": backtest, "rates": None, "compare": None}


def _keep_reversal(record: Record) -> Record:
    """These formats reversed a pair at any τ below zero, and not only at a clear one."""
    tau, n = record["numbers"].get("Kendall's τ", 0), record["numbers"].get("n", 0)
    if record["settings"]["flip"] != "auto" or tau >= 0 or not n or correlation_sign(tau, int(n)):
        return record
    note = (
        "This study was computed with its second series reversed, and is kept so. Its correlation "
        "is too near zero to tell the sign, and today such a pair is taken as quoted: set Reverse "
        "to Automatic on Tails, or pass --flip auto."
    )
    return record | {"settings": record["settings"] | {"flip": "yes"}, "notes": (note,)}
