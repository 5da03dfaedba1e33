"""Can these series make one portfolio, and which of them cost the others their history?"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from copasym_data.holdings import HoldingError, Holdings, holding_error, quoted
from copasym_data.kinds import from_log_returns, to_log_returns
from copasym_data.series import Dataset, Series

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
        shared = _shared(others, indexes[name])
        if len(shared) < _USUAL_OVERLAP * len(typical):
            short.append(name)
        else:
            others = shared
    dates = others
    for name in short:
        dates = _shared(dates, indexes[name])
    worth_naming = len(dates) < 0.9 * len(others)
    return Overlap(dates, tuple(short) if worth_naming else (), len(others))


def _shared(first: pd.Index, second: pd.Index) -> pd.Index:
    return first if first.equals(second) else first.intersection(second)


def held_series(data: Dataset, holdings: Holdings) -> list[Series]:
    """The series of matched holdings, in their order and under their names.

    Parameters
    ----------
    data : Dataset
    holdings : Holdings
        As `Holdings.matched` gives them.

    Returns
    -------
    list of Series
        A holding without prices has its proxy's. One with prices has its proxy's returns before
        its own begin. So two of them may be equal but for their names.
    """
    loaded, proxies = {one.name: one for one in data}, dict(holdings.proxies)

    def series_of(name: str) -> Series:
        if name not in proxies:
            return loaded.get(name) or data[name]
        proxy = loaded.get(proxies[name]) or data[proxies[name]]
        return _spliced(loaded[name], proxy) if name in loaded else replace(proxy, name=name)

    return [series_of(name) for name in holdings.names]


def _spliced(own: Series, proxy: Series) -> Series:
    """Joined on the first date that both have, so that no return spans the two."""
    for one in (own, proxy):
        if problem := _unholdable(one, own.dated or proxy.dated):
            raise HoldingError(problem, [own.name])
    both = own.values.index.intersection(proxy.values.index)
    if both.empty:
        raise HoldingError(
            f"“{proxy.name}” has no date in common with “{own.name}”, so it cannot stand in for "
            "its earlier years. Choose another proxy.",
            [own.name],
        )
    if proxy.values.index[0] >= own.values.index[0]:
        return own
    join = both[0]
    early = proxy.values.loc[:join]
    if proxy.kind != "prices":
        early = np.exp(to_log_returns(early, proxy.kind).cumsum())
    if own.kind == "prices":
        early = early * (own.values.loc[join] / early.iloc[-1])
    else:
        early = from_log_returns(np.log(early).diff(), own.kind)
    return replace(own, values=pd.concat([early.iloc[:-1], own.values.loc[join:]]))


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
