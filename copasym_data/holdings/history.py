"""Can these series make one portfolio, and which of them cost the others their history?"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from copasym_data.holdings import HoldingError, holding_error, quoted
from copasym_data.series import Series

# Holidays alone leave markets round the world more than this share of their dates in common.
_USUAL_OVERLAP = 0.75


@dataclass(frozen=True)
class Overlap:
    """The dates that all series have, the series that cut them short, and the count without."""

    dates: pd.Index
    short: tuple[str, ...]
    rows_without: int

    def __str__(self) -> str:
        if not self.short:
            return ""
        verb = "shortens" if len(self.short) == 1 else "shorten"
        return (
            f"{quoted(self.short)} {verb} the common history from {self.rows_without:,} rows to "
            f"{len(self.dates):,}."
        )

    def too_short(self, problem: str, cure: str = "") -> HoldingError:
        """The error for too few rows, which names the short series where there are any."""
        return HoldingError(" ".join(filter(None, (problem, str(self), cure))), self.short)


def overlap(indexes: Mapping[str, pd.Index]) -> Overlap:
    """Series join from the longest down. One is short if it leaves far fewer than a typical one."""
    names = sorted(indexes, key=lambda name: -len(indexes[name]))
    typical = indexes[names[(len(names) - 1) // 2]]
    others, short = typical, []
    for name in names:
        shared = others.intersection(indexes[name])
        if len(shared) < _USUAL_OVERLAP * len(typical):
            short.append(name)
        else:
            others = shared
    dates = others
    for name in short:
        dates = dates.intersection(indexes[name])
    worth_naming = len(dates) < 0.9 * len(others)
    return Overlap(dates, tuple(short) if worth_naming else (), len(others))


def check_holdable(series: Sequence[Series]) -> None:
    """A loss is an amount times a return, and the returns have to be matched by date."""
    dated = any(one.dated for one in series)
    problems = {one.name: problem for one in series if (problem := _unholdable(one, dated))}
    if problems:
        raise holding_error(problems)


def _unholdable(series: Series, dated: bool) -> str:
    name = f"“{series.name}”"
    if series.kind in ("levels", "values"):
        what = "levels, such as a yield" if series.kind == "levels" else "plain values"
        return (
            f"{name} is read as {what}, not as prices or returns, so an amount in it has no gain "
            "or loss. Leave it out, or say that it is prices or returns."
        )
    total_loss = {"returns": -1, "percent": -100}.get(series.kind)
    if total_loss and series.values.min() <= total_loss:
        return (
            f"{name} has a return of {series.values.min():g}, which would lose everything or more. "
            "Correct it, say that the series is in percent if it is, or leave it out."
        )
    if dated and not series.dated:
        return f"{name} has no dates, and the other holdings do. Add dates, or leave it out."
    return ""
