"""A saved study: the data and every setting in one file, so that its numbers can be had again.

The file is a zip of `study.json` and two arrays in NumPy's format. Nothing in it is code.
"""

import io
import json
import math
import zipfile
from dataclasses import asdict, dataclass, field
from datetime import date
from typing import Any, get_args

import numpy as np
import pandas as pd

from copasym_core import __version__
from copasym_core.errors import CopasymError
from copasym_core.workflow.analysis import Analysis
from copasym_core.workflow.settings import RiskSettings, Settings
from copasym_data.reader import limits
from copasym_data.series import Dataset, Kind, Series

FORMAT = 1
SUFFIX = ".copasym"
_MANIFEST = "study.json"


@dataclass(frozen=True, eq=False)
class Study:
    data: Dataset
    settings: Settings = field(default_factory=Settings)
    risk: RiskSettings = field(default_factory=RiskSettings)
    # The dashboard's other choices, as they stand in a link.
    view: dict[str, str] = field(default_factory=dict)
    # From `headline_numbers` when it was saved, to show whether another release agrees.
    numbers: dict[str, float] = field(default_factory=dict)
    version: str = __version__

    def changed_numbers(self, analysis: Analysis) -> list[str]:
        now = headline_numbers(analysis)
        return [
            f"{name} was {then:.4g} and is now {now.get(name, math.nan):.4g}"
            for name, then in self.numbers.items()
            # Another processor's rounding moves a filter's optimum a little.
            if not math.isclose(then, now.get(name, math.nan), rel_tol=0.01, abs_tol=1e-4)
        ]


def headline_numbers(analysis: Analysis) -> dict[str, float]:
    return {
        "n": analysis.pair.n,
        "Kendall's τ": analysis.pair.kendall_tau,
        "coskewness": analysis.coskewness.estimate,
        **({"the tail statistic": analysis.tail.statistic} if analysis.tail else {}),
    }


def save_study(study: Study) -> bytes:
    data = study.data
    manifest = {
        "format": FORMAT,
        "version": study.version,
        "label": data.label,
        "notes": data.notes,
        "warnings": data.warnings,
        "series": [
            {
                "name": s.name,
                "kind": s.kind,
                "source": s.source,
                "dated": s.dated,
                "rows": len(s.values),
            }
            for s in data.series
        ],
        "settings": asdict(study.settings),
        "risk": asdict(study.risk),
        "view": study.view,
        "numbers": study.numbers,
    }
    arrays = {
        "index.npy": np.concatenate([s.positions for s in data.series]).astype("<i8"),
        "values.npy": np.concatenate([s.values.to_numpy() for s in data.series]).astype("<f8"),
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_MANIFEST, json.dumps(manifest, indent=1, default=date.isoformat))
        for name, array in arrays.items():
            with archive.open(name, "w") as stream:
                np.save(stream, array, allow_pickle=False)
    return buffer.getvalue()


def is_study(name: str, content: bytes) -> bool:
    """By its suffix, or by its first member's name, so that a damaged study is still known."""
    named = content[:2] == b"PK" and content[30:].startswith(_MANIFEST.encode())
    return named or name.lower().endswith(SUFFIX)


def load_study(content: bytes) -> Study:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            limits.check_unpacked(sum(member.file_size for member in archive.infolist()))
            manifest = json.loads(archive.read(_MANIFEST))
            if manifest["format"] > FORMAT:
                raise CopasymError(
                    f"This study was saved by a newer Copasym (format {manifest['format']}; this "
                    f"one reads up to {FORMAT}). Upgrade Copasym to open it."
                )
            index, values = (
                np.load(io.BytesIO(archive.read(name)), allow_pickle=False)
                for name in ("index.npy", "values.npy")
            )
        return _build(manifest, index.astype(np.int64), values.astype(np.float64))
    except CopasymError:
        raise
    except Exception as error:
        # Zip, JSON and NumPy each have their own errors, and any field may be of the wrong type.
        raise CopasymError(
            "This study file is damaged or incomplete. Use another copy, or save the study again."
        ) from error


def _build(manifest: dict[str, Any], index: np.ndarray, values: np.ndarray) -> Study:
    limits.check_count(len(manifest["series"]), limits.MAX_SERIES, "series")
    series, start = [], 0
    for entry in manifest["series"]:
        rows = slice(start, start := start + entry["rows"])
        labels = index[rows].astype("datetime64[s]") if entry["dated"] else index[rows]
        column = pd.Series(values[rows], pd.Index(labels))
        in_order = len(column) and np.all(np.diff(index[rows]) > 0)
        if not (in_order and np.isfinite(column).all() and entry["kind"] in get_args(Kind)):
            raise ValueError(entry)
        series.append(Series(str(entry["name"]), column, entry["kind"], str(entry["source"])))
    if (
        manifest["format"] < 1
        or start != len(values)
        or not 0 < len({s.name for s in series}) == len(series)
    ):
        raise ValueError("The series do not add up.")
    notes, warnings = (tuple(map(str, manifest[key])) for key in ("notes", "warnings"))
    settings = {key: _frozen(value) for key, value in manifest["settings"].items()}
    for key in ("start", "end"):
        settings[key] = settings[key] and date.fromisoformat(settings[key])
    return Study(
        data=Dataset(tuple(series), str(manifest["label"]), notes, warnings),
        settings=Settings(**settings),
        risk=RiskSettings(**{key: _frozen(value) for key, value in manifest["risk"].items()}),
        view={str(key): str(value) for key, value in manifest["view"].items()},
        numbers={str(key): float(value) for key, value in manifest["numbers"].items()},
        version=str(manifest["version"]),
    )


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
