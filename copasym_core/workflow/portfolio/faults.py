"""What suspect prices do to a portfolio's headline, and which of them are to be repaired."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from copasym_core.errors import CopasymError
from copasym_core.margins.faults import Fault
from copasym_core.workflow.portfolio.given import Given
from copasym_data.names import find_name, listed
from copasym_data.series import Series

if TYPE_CHECKING:
    from copasym_core.workflow.portfolio.risk import PortfolioRisk

Key = tuple[str, str]
Status = Literal["open", "repaired", "kept"]

# A suspect matters where its repair would move expected shortfall by more than this share.
MATERIAL = 0.05
# Each trial is a forecast of its own, so a large portfolio gets fewer: trials times holdings.
_TRIAL_BUDGET, _TRIALS = 2_000, (3, 20)
_NAME_AND_DATE = re.compile(r"(.+?):(\d{4}-\d\d-\d\d(?:T[\d:.]+)?|\d+)")


@dataclass(frozen=True)
class Suspect:
    """A suspect price of a holding.

    Attributes
    ----------
    fault : Fault
    status : {"open", "repaired", "kept"}
    es, es_repaired : float or None
        Of an open one, the headline as it stands, and if it alone were repaired. The second is
        None where that was not worked out.
    compared : bool
        Whether only the holdings to compare with have the series. The figures are then theirs.
    """

    fault: Fault
    status: Status
    es: float | None = None
    es_repaired: float | None = None
    compared: bool = False

    @property
    def change(self) -> float | None:
        return _change(self.es_repaired, self.es)

    @property
    def material(self) -> bool:
        return _is_material(self.change)


@dataclass(frozen=True)
class PriceCheck:
    """The suspect prices in the history that a portfolio's risk rests on.

    Attributes
    ----------
    suspects : tuple of Suspect
        Those that move the headline most come first.
    es : float
        The headline as it stands.
    es_rest_repaired : float or None
        The headline if every open suspect in `minor` were repaired, where there are several.
    """

    suspects: tuple[Suspect, ...]
    es: float
    es_rest_repaired: float | None = None

    def having(self, status: Status) -> list[Suspect]:
        return [one for one in self.suspects if one.status == status]

    @property
    def material(self) -> list[Suspect]:
        """Open, and moving the headline by over 5% each."""
        return [one for one in self.suspects if one.material]

    @property
    def minor(self) -> list[Suspect]:
        return [one for one in self.having("open") if not one.material]

    @property
    def minor_add_up(self) -> bool:
        """Whether the minor ones together move the headline by over 5%."""
        return _is_material(_change(self.es_rest_repaired, self.es))

    def records(self) -> list[dict[str, Any]]:
        """Those that matter, alone or together, and those repaired."""
        shown = [*self.material, *(self.minor if self.minor_add_up else ())]
        return [
            {
                "series": one.fault.series,
                "date": one.fault.date,
                "kind": one.fault.kind,
                "repaired": one.status == "repaired",
                "rows": one.fault.rows,
                "ratio": one.fault.ratio,
                "es_repaired": one.es_repaired,
            }
            for one in (*shown, *self.having("repaired"))
        ]


def check_prices(risk: "PortfolioRisk") -> PriceCheck:
    """Weigh a portfolio's suspect prices by what their repair would do to its expected shortfall.

    Parameters
    ----------
    risk : PortfolioRisk

    Returns
    -------
    PriceCheck
        Where there are many suspects, the likeliest to matter are tried alone, and the rest only
        together.
    """
    faults, es = _in_use(risk), float(risk.shortfall)
    repaired, kept = set(risk.options.repairs), set(risk.options.kept)
    settled = [
        Suspect(fault, "repaired" if fault.key in repaired else "kept")
        for fault in faults
        if fault.key in repaired or fault.key in kept
    ]
    waiting = _by_weight(risk, [f for f in faults if f.key not in repaired and f.key not in kept])
    trials = int(np.clip(_TRIAL_BUDGET // len(risk.loaded), *_TRIALS))
    suspects = []
    for rank, fault in enumerate(waiting):
        without = _es_without(risk, [fault]) if rank < trials else None
        suspects.append(Suspect(fault, "open", es, without))
    suspects.sort(key=lambda one: -abs(one.change or 0))
    minor = [one.fault for one in suspects if not one.material]
    together = _es_without(risk, minor) if minor[1:] or waiting[trials:] else None
    return PriceCheck((*suspects, *settled, *_of_comparison(risk)), es, together)


def repairable(given: Given) -> tuple[list[Series], list[Fault]]:
    """The series of both sets of holdings, and their faults."""
    series, faults = list(given.series), list(given.faults)
    if given.compare:
        second, held = Given(given.data, given.compare), set(given.holdings.names)
        series += [one for one in second.series if one.name not in held]
        faults += [fault for fault in second.faults if fault.series not in held]
    return series, faults


def chosen_repairs(
    asked: bool | str | Iterable[str | Key],
    series: Sequence[Series],
    faults: Sequence[Fault],
    kept: Iterable[Key] = (),
) -> tuple[Key, ...]:
    """The keys of the faults that are meant.

    True means all but those kept as real. Otherwise each item is NAME:DATE, such a pair, or a
    NAME alone for all of that series.
    """
    if isinstance(asked, bool):
        real = set(kept)
        return tuple(fault.key for fault in faults if asked and fault.key not in real)
    by_name, keys = {one.name: one for one in series}, []
    for item in [asked] if isinstance(asked, str) else asked:
        typed, date = _split(item, by_name) if isinstance(item, str) else item
        name, date = find_name(typed, list(by_name)), str(date).removesuffix(" 00:00:00")
        own = [fault for fault in faults if fault.series == name]
        exact = [fault for fault in own if date in ("", fault.date)]
        meant = exact or [fault for fault in own if date in _dates_of(fault, by_name[name])]
        if not meant:
            raise _no_such_fault(name, date, own or faults)
        keys += [fault.key for fault in meant]
    return tuple(dict.fromkeys(keys))


def _split(text: str, names: Iterable[str]) -> Key:
    found = _NAME_AND_DATE.fullmatch(text)
    if text in names or ":" not in text:
        return text, ""
    name, _, date = text.rpartition(":")
    return (found[1], found[2]) if found else (name, date)


def _dates_of(fault: Fault, series: Series) -> list[str]:
    """A run may be named by any of its dates, or by that of the real price on either side."""
    if fault.kind in ("split", "unit"):
        return []
    row = series.values.index.get_loc(fault.label)
    labels = series.values.index[max(row - 1, 0) : row + fault.rows + 1]
    return list(labels.strftime("%Y-%m-%d") if series.dated else (labels + 1).astype(str))


def _no_such_fault(name: str, date: str, faults: Sequence[Fault]) -> CopasymError:
    choices = listed([":".join(fault.key) for fault in faults])
    cure = f"Choose from: {choices}." if faults else "No holding has one, so ask for no repair."
    return CopasymError(f"“{name}” has no suspect price{date and f' on {date}'}. {cure}")


def _is_material(change: float | None) -> bool:
    return change is not None and abs(change) > MATERIAL


def _change(other: float | None, es: float | None) -> float | None:
    return None if other is None or not es else (other - es) / abs(es)


def _es_without(risk: "PortfolioRisk", faults: Sequence[Fault]) -> float | None:
    repairs = (*risk.options.repairs, *(fault.key for fault in faults))
    try:
        return float(risk.with_options(repairs=repairs).shortfall)
    except CopasymError:
        return None


def _of_comparison(risk: "PortfolioRisk") -> list[Suspect]:
    """A split in a benchmark would spoil the comparison as much as one in a holding."""
    held, second = set(risk.holdings.names), risk.given.compare
    if not second or held.issuperset(second.names):
        return []
    try:
        suspects = risk.comparison.other.price_check.suspects if risk.comparison else ()
    except CopasymError:
        return []
    theirs = (one for one in suspects if one.fault.series not in held)
    return [replace(one, compared=True) for one in theirs if one.material or one.status != "open"]


def _in_use(risk: "PortfolioRisk") -> list[Fault]:
    """The faults that touch the dates which the holdings share."""
    first, last = risk.portfolio.overlap.dates[[0, -1]]
    indexes = {one.name: one.values.index for one in risk.loaded}

    def end_of(fault: Fault) -> Any:
        index = indexes[fault.series]
        run = fault.rows if fault.kind in ("tick", "stale") else 0
        return index[min(index.get_loc(fault.label) + run, len(index) - 1)]

    return [fault for fault in risk.faults if fault.label <= last and end_of(fault) > first]


def _by_weight(risk: "PortfolioRisk", faults: list[Fault]) -> list[Fault]:
    """A rough order of harm: large faults in large holdings first, and recent ones above all."""
    amounts = dict(risk.holdings.positions)
    dates = risk.portfolio.overlap.dates

    def weight(fault: Fault) -> float:
        age = max(len(dates) - dates.searchsorted(fault.label) - fault.rows, 0)
        size = fault.rows / 100 if fault.kind == "stale" else abs(np.log1p(fault.move))
        return float(abs(amounts[fault.series]) * min(size, 1) / (20 + age))

    return sorted(faults, key=weight, reverse=True)
