"""Results as JSON. Scripts rely on these keys, so one that has been released never goes away."""

import json
import math
from dataclasses import fields, is_dataclass
from datetime import date
from typing import Any

import numpy as np

from copasym_core import __version__
from copasym_core.workflow.pair import Pair

Record = dict[str, Any]


def dumps(record: Record) -> str:
    return json.dumps(_plain(record), allow_nan=False)


def _plain(value: Any) -> Any:
    """JSON's own types, with null for what is not finite."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, date):
        return f"{value:%Y-%m-%d}"
    return _plain(fields_of(value)) if is_dataclass(value) else value


def fields_of(result: Any, *without: str) -> Record:
    names = [*(field.name for field in fields(result)), *getattr(result, "old_fields", ())]
    return {name: getattr(result, name) for name in names if name not in without}


def pair_record(pair: Pair) -> Record:
    return {
        "x": pair.names[0],
        "y": pair.names[1],
        "n": pair.n,
        "kendall_tau": pair.kendall_tau,
        "spearman_rho": pair.spearman_rho,
        "flipped": pair.flipped,
        "correlation_sign": pair.correlation_sign,
        "first_date": pair.dates[0] if pair.dated else None,
        "last_date": pair.dates[-1] if pair.dated else None,
        "settings": pair.settings,
        "version": __version__,
    }
