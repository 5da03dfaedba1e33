"""From flags to a study: the data, and the settings to run it with."""

from argparse import Namespace
from dataclasses import fields, replace
from typing import Any, get_args

from copasym_app.cli import terminal
from copasym_core.errors import CopasymError
from copasym_core.margins.filters import PRESETS
from copasym_core.workflow.study import Study, is_study, load_study
from copasym_data import yahoo
from copasym_data.corrections import drop_nonpositive, shift_stale_closes
from copasym_data.reader import ReadOptions, load_files, read_bytes
from copasym_data.sample import load_sample
from copasym_data.series import Dataset, Kind, merge


def gather(args: Namespace) -> Study:
    """A flag overrides what a saved study holds."""
    study = _load(args)
    data = _with_kinds(study.data, args.input)
    if args.drop_nonpositive:
        data = drop_nonpositive(data)
    if args.shift_stale_closes:
        data = shift_stale_closes(data)
    settings = replace(study.settings, **_full_names(_settings(args), data))
    risk = replace(study.risk, **_given(args, "weights", "level", "crash", "model"))
    untouched = settings == study.settings and data is study.data
    return replace(
        study, data=data, settings=settings, risk=risk, numbers=study.numbers if untouched else {}
    )


def _load(args: Namespace) -> Study:
    files = load_files(args.files) if args.files else []
    if any(is_study(*file) for file in files):
        if len(files) > 1 or args.ticker:
            raise CopasymError(
                "A study holds its own data. Give it without other files or tickers."
            )
        study = load_study(files[0][1])
        if not getattr(args, "flip", None):
            terminal.warn(study.notes)
        return study
    parts = []
    if files:
        parts.append(
            read_bytes(
                files, ReadOptions(**{f.name: getattr(args, f.name) for f in fields(ReadOptions)})
            )
        )
    if args.ticker:
        parts.append(
            yahoo.download(
                [t for text in args.ticker for t in text.split(",")], args.start, args.end
            )
        )
    return Study(merge(parts, " + ".join(part.label for part in parts)) if parts else load_sample())


def _with_kinds(data: Dataset, given: list[str]) -> Dataset:
    for text in given:
        name, _, kind = text.rpartition("=")
        if kind not in get_args(Kind):
            raise CopasymError(f"--input is “{text}”. Use one of: {', '.join(get_args(Kind))}.")
        kinds: dict[str, Any] = {data.find(name): kind} if name else _for_all(data, kind)
        data = data.with_kinds(kinds)
    return data


def _for_all(data: Dataset, kind: str) -> dict[str, str]:
    """To call every series returns says what they are, and not that percentages are fractions."""
    in_percent = {"returns": "percent", "log-returns": "log-percent"}
    if kind not in in_percent:
        return dict.fromkeys(data.names, kind)
    wanted = {s: in_percent[kind] if s.kind in in_percent.values() else kind for s in data}
    # A doubt about the unit stands.
    return {s.name: new for s, new in wanted.items() if new == kind or new != s.kind}


def _full_names(changes: dict[str, Any], data: Dataset) -> dict[str, Any]:
    """A name that was typed need only be unambiguous."""
    if "pair" in changes:
        changes["pair"] = tuple(map(data.find, changes["pair"]))
    for key in changes.keys() & {"lags", "ar_orders"}:
        changes[key] = tuple((data.find(name), number) for name, number in changes[key])
    return changes


def _given(args: Namespace, *names: str) -> dict[str, Any]:
    values = {name: getattr(args, name, None) for name in names}
    return {
        name: tuple(v) if isinstance(v, list) else v for name, v in values.items() if v is not None
    }


def _settings(args: Namespace) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    if preset := getattr(args, "preset", None):
        spec = PRESETS[preset.capitalize().replace("Bucher", "Bücher")]
        changes = {
            "filter": spec.volatility,
            "ar": spec.ar,
            "innovations": spec.innovations,
            "ar_orders": (),
        }
    changes |= _given(
        args,
        "pair",
        "start",
        "end",
        "filter",
        "innovations",
        "calendar",
        "frequency",
        "flip",
        "confidence",
        "seed",
    )
    if orders := dict(getattr(args, "ar", [])):
        changes |= {"ar": orders.pop("")} if "" in orders else {}
        changes["ar_orders"] = tuple(orders.items())
    if lags := dict(getattr(args, "lag", [])):
        if "" in lags:
            raise CopasymError("--lag needs the series' name too, as in --lag SP500=1.")
        changes["lags"] = tuple(lags.items())
    return changes
