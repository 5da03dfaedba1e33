"""Results as JSON. Scripts rely on these keys, so one that has been released never goes away."""

import json
import math
from dataclasses import fields, is_dataclass
from datetime import date
from typing import Any

import numpy as np

from copasym_core.analysis import Analysis
from copasym_core.data.series import Dataset
from copasym_core.modelling import Modelling, RiskComparison
from copasym_core.pair import Pair
from copasym_core.screening import ScreenResult
from copasym_core.tails.other_measures import krupskii_curves
from copasym_core.version import __version__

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
    return _plain(_fields(value)) if is_dataclass(value) else value


def _fields(result: Any, *without: str) -> Record:
    return {f.name: getattr(result, f.name) for f in fields(result) if f.name not in without}


def data_record(data: Dataset, quality: list[str]) -> Record:
    series = [
        {
            "name": s.name,
            "kind": s.kind,
            "count": len(s.values),
            "first_date": s.values.index[0] if s.dated else None,
            "first_value": s.values.iloc[0],
            "last_date": s.values.index[-1] if s.dated else None,
            "last_value": s.values.iloc[-1],
        }
        for s in data.series
    ]
    return {"series": series, "notes": [*data.notes, *data.warnings, *quality]}


def _pair_record(pair: Pair) -> Record:
    return {
        "x": pair.names[0],
        "y": pair.names[1],
        "n": pair.n,
        "kendall_tau": pair.kendall_tau,
        "spearman_rho": pair.spearman_rho,
        "flipped": pair.flipped,
        "first_date": pair.dates[0] if pair.dated else None,
        "last_date": pair.dates[-1] if pair.dated else None,
        "settings": pair.settings,
        "version": __version__,
    }


def analysis_record(analysis: Analysis, slow: bool) -> Record:
    pair = analysis.pair
    record = _pair_record(pair) | {
        "tied_share": [ranks.tied_share for ranks in pair.ranks],
        "lag_hint": pair.lag_hint,
        "margins": [
            {"name": m.name, "filter": str(m.spec), "diagnostics": m.diagnostics}
            for m in pair.margins
        ],
        "coskewness": analysis.coskewness,
        "tail": analysis.tail
        and _fields(analysis.tail) | {"flipped": pair.flipped, "paper": analysis.paper_tail},
        "pointwise": analysis.pointwise,
        "j_test": analysis.j_test,
        "zeta3": analysis.zeta3,
    }
    if slow:
        record |= {
            "exchangeability": analysis.resampled("gnq"),
            "radial": analysis.resampled("radial"),
            "mixture": {
                "gumbel": analysis.resampled("gumbel"),
                "clayton": analysis.resampled("clayton"),
            },
            "exceedance": analysis.exceedance,
            "krupskii": krupskii_curves(*pair.tail_ranks),
            "bootstrap": analysis.tail and analysis.bootstrap_tail(),
        }
    return record


def models_record(models: Modelling, risk: RiskComparison) -> Record:
    rows = [
        {
            "model": row.key,
            **_fields(row.fit),
            "ks_distance": row.ks_distance,
            "ang_chen": row.ang_chen,
            "tail_dependence": row.tails,
        }
        for row in models.rows()
    ]
    return _pair_record(models.pair) | {
        "models": rows,
        "posteriors": [
            _fields(p, "draws") | {"dic_reliable": p.dic_reliable}
            for p in models.posteriors.values()
        ],
        "risk": _fields(risk, "models")
        | {"figures": {row.key: figures for row, figures in risk.models}},
    }


def screen_record(result: ScreenResult) -> Record:
    def entry(row: Record) -> Record:
        def tested(test: str) -> Record:
            return {"pvalue": row[f"{test}_p"], "qvalue": row[f"{test}_q"]}

        further: Record = {
            test: {
                "statistic": row[test],
                **tested(test),
                "fine_pvalue": row[f"{test}_fine"],
                "n_resamples": row[f"{test}_resamples"],
            }
            for test in result.options.tests
        }
        return {key: row[key] for key in ("x", "y", "n", "kendall_tau", "flipped", "caution")} | {
            "coskewness": {
                "estimate": row["coskewness"],
                "stderr": row["coskewness_stderr"],
                **tested("coskewness"),
            },
            "tail": {
                "u": result.options.u,
                **{key: row[key] for key in ("alpha", "crashes", "rallies")},
                **tested("tail"),
            },
            **further,
        }

    return {
        "pairs": [entry(row) for row in result.table.to_dict("records")],
        "failed": result.failed.to_dict("records"),
        "summary": {test: result.tally(test) for test in result.tests},
        "version": __version__,
    }
