"""A column of cells to timestamps, with every doubt settled from the whole column."""

import datetime
import re

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from copasym_data.arrays import Floats, Ints
from copasym_data.reader.dates.cells import DateParts, parse_date
from copasym_data.reader.dates.codes import spell_out
from copasym_data.reader.options import AmbiguousError, DateOrder, Log, ReadError

Stamps = NDArray[np.datetime64]

_ORDERS: dict[DateOrder, tuple[list[int], str]] = {
    "dmy": ([2, 1, 0], "day first"),
    "mdy": ([2, 0, 1], "month first"),
    "ymd": ([0, 1, 2], "year first"),
}
_DAY = 86_400
# What 1 January 1970 is in each count of days.
_EPOCHS = {"Excel serial numbers": 25_569, "MATLAB day numbers": 719_529}
# Counts of the same size, and how many days later they start. R and Stata write the first two.
_OTHER_ORIGINS = {
    "Excel serial numbers": {"days since 1970": 25_569, "days since 1960": 21_916},
    "MATLAB day numbers": {"Python day numbers": 366},
}
# (name, lowest, highest, seconds in one unit, or 0 where the digits spell the date).
_NUMBER_FORMS = (
    ("years", 1800, 2100, 0),
    ("Excel serial numbers", 2101, 73_050, _DAY),
    ("YYYYMM", 180_001, 210_012, 0),
    ("MATLAB day numbers", 693_962, 767_011, _DAY),
    ("YYYYMMDD", 18_000_101, 21_001_231, 0),
)
# Epoch times reach from 1836 to 2103 in seconds, and in thousandths, millionths or billionths.
_EPOCH_UNITS = ("seconds", "milliseconds", "microseconds", "nanoseconds")
_LAST_EPOCH = 4.2e9


def from_parts(year: Ints, month: Ints, day: Ints) -> Stamps:
    """NaT where there is no such day."""
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    valid = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)
    valid &= (year >= 1680) & (year <= 2260)
    return np.where(valid, days, np.datetime64("NaT", "s"))


def bare_numbers(cells: list[str]) -> Floats:
    pattern = re.compile(r"-?\d+(?:[.,]\d+)?(?:[eE]\+?\d\d?)?", re.ASCII)
    return np.array([float(c.replace(",", ".")) if pattern.fullmatch(c) else np.nan for c in cells])


def from_numbers(values: Floats) -> tuple[Stamps, str]:
    """Dates written as numbers, in the form that their typical size suggests."""
    stamps = np.full(len(values), np.datetime64("NaT", "s"))
    known = values[np.isfinite(values)]
    if not len(known):
        return stamps, ""
    typical = np.quantile(known, 0.5, method="higher")
    size = np.quantile(np.abs(known), 0.9, method="lower")
    eight_digits = 18_000_101 <= typical <= 21_001_231
    near_1970 = size > 1e6 and (known.min() < -size / 9 or not (known % 1800).any())
    if (size > 3.2e7 and not eight_digits) or near_1970:
        return _from_epoch(values, size)
    for name, lowest, highest, unit in _NUMBER_FORMS:
        if lowest <= typical <= highest:
            rows = (values <= highest) & (values >= lowest)
            if unit:
                seconds = (values[rows] - _EPOCHS[name]) * unit
                stamps[rows] = np.round(seconds).astype("int64").astype("datetime64[s]")
            else:
                rows &= values == np.round(values)
                digits = values[rows].astype(np.int64)
                for _ in range({"years": 2, "YYYYMM": 1}.get(name, 0)):
                    digits = digits * 100 + 1
                stamps[rows] = from_parts(digits // 10_000, digits // 100 % 100, digits % 100)
            return stamps, name
    return stamps, ""


def _from_epoch(values: Floats, size: float) -> tuple[Stamps, str]:
    limits = _LAST_EPOCH * 1000.0 ** np.arange(len(_EPOCH_UNITS) - 1)
    usual, own = np.searchsorted(limits, size), np.searchsorted(limits, np.abs(values))
    seconds = values / 1000.0**own
    # Each cell shows its own unit, unless the times come near 1970, where all units are small.
    if np.mean(seconds[np.isfinite(values)] < 3e8) > 0.01:
        seconds = values / 1000.0**usual
    seconds = np.where(np.abs(seconds) <= _LAST_EPOCH, np.floor(seconds + 1e-4), np.nan)
    return seconds.astype("datetime64[s]"), f"epoch {_EPOCH_UNITS[usual]}"


def is_dated(cells: pa.Array) -> NDArray[np.bool_]:
    """Which cells hold a date, under any order of day and month."""
    coded = cells.dictionary_encode()
    texts = spell_out(coded.dictionary.to_pylist())
    written = np.array([parse_date(text) is not None for text in texts], dtype=bool)
    return (written | ~np.isnat(_numeric_part(texts, written)[0]))[coded.indices.to_numpy()]


def _numeric_part(texts: list[str], written: NDArray[np.bool_]) -> tuple[Stamps, str]:
    values = np.full(len(texts), np.nan)
    values[~written] = bare_numbers([texts[k] for k in np.flatnonzero(~written)])
    stamps, form = from_numbers(values)
    # Among written dates, only a cell that lost its date format is one; a bare year is a label.
    if written.mean() > 0.5 and form not in ("Excel serial numbers", "YYYYMMDD"):
        stamps[:] = np.datetime64("NaT", "s")
    return stamps, form


def read_dates(cells: pa.Array, order: DateOrder | None, log: Log) -> tuple[Stamps, bool]:
    """The times as written, without their zone and NaT for no date; and whether they are UTC."""
    coded = cells.dictionary_encode()
    as_written = coded.dictionary.to_pylist()
    texts = spell_out(as_written)
    parsed = [parse_date(text) for text in texts]
    written = np.array([parts is not None for parts in parsed], dtype=bool)
    stamps, form = _numeric_part(texts, written)
    utc = form.startswith("epoch")
    if form in _OTHER_ORIGINS and not written.any():
        stamps, form = _by_weekends(stamps, form)
    if not np.isnat(stamps).all():
        log.note(f"Dates are {form}.")
    if written.any():
        known = [parts for parts in parsed if parts is not None]
        samples = [text for text, parts in zip(as_written, parsed, strict=True) if parts]
        stamps[written] = _from_written(known, samples, order, log)
        utc = known[0].utc
    return stamps[coded.indices.to_numpy()], utc


def is_bunched(stamps: Stamps) -> bool:
    """Whether each year's dates fall in the same month or two, as misread months do."""
    days = np.unique(stamps[~np.isnat(stamps)].astype("datetime64[D]"))
    if len(days) < 18 or (days[-1] - days[0]).astype(int) < 360:
        return False
    months = np.unique(days.astype("datetime64[M]").astype(int))
    return len(np.unique(months % 12)) <= 2 and len(days) > 3 * len(months)


def _by_weekends(stamps: Stamps, form: str) -> tuple[Stamps, str]:
    """Programs count days from different years. A wrong one shows as trading at weekends."""
    days = stamps[~np.isnat(stamps)].astype("datetime64[D]")
    fitting = [
        (stamps + np.timedelta64(shift, "D"), name)
        for name, shift in {form: 0, **_OTHER_ORIGINS[form]}.items()
        if np.is_busday(days + shift).all() and days.max() + shift <= np.datetime64("today")
    ]
    if form == "Excel serial numbers":
        doubted = len(days) >= 20 and np.mean(~np.is_busday(days)) > 0.1
        return fitting[0] if doubted and fitting else (stamps, form)
    if len(fitting) != 1:
        raise ReadError(
            "The dates may be MATLAB's day numbers or Python's, which are a year apart. Write "
            "dates as 2024-01-31."
        )
    return fitting[0]


def _from_written(
    parsed: list[DateParts], texts: list[str], order: DateOrder | None, log: Log
) -> Stamps:
    table = np.array(parsed, dtype=np.int64)
    numbers, open_order = table[:, :3], table[:, 3] == 1

    def reading(name: DateOrder) -> Stamps:
        year, month, day = np.where(open_order[:, None], numbers[:, _ORDERS[name][0]], numbers).T
        # Thailand counts its years from 543 BC.
        return from_parts(_with_century(np.where(year > 2480, year - 543, year)), month, day)

    if open_order.any():
        readings = {name: reading(name) for name in _ORDERS}
        order = order or _choose_order(readings, open_order, texts)
        stamps = readings[order]
        example = int(open_order.argmax())
        log.note(f"Dates are {_ORDERS[order][1]}: {texts[example]} is {_day(stamps[example])}.")
        # A spreadsheet in the other convention turns days 1 to 12 into dates, wrongly.
        swapped = from_parts(numbers[:, 0], numbers[:, 2], numbers[:, 1])
        mended = np.where(open_order, stamps, swapped)
        if not np.isnat(mended).any() and _disorder(mended) == 0 < _disorder(stamps):
            log.warn("Excel had swapped day and month in some dates. They were swapped back.")
            stamps = mended
    else:
        stamps = reading("ymd")
        swapped = from_parts(_with_century(numbers[:, 0]), numbers[:, 2], numbers[:, 1])
        mends = is_bunched(stamps) and not (np.isnat(swapped).any() or is_bunched(swapped))
        if mends and not order:
            log.warn(
                "All dates fell in the first days of January. Day and month were swapped back."
            )
            return swapped
        meaning = "" if parse_date(texts[0]) else f", which is {_day(stamps[0])}"
        log.note(f"Dates are written like {texts[0]}{meaning}.")
    return stamps + table[:, 4].astype("timedelta64[s]")


def _with_century(year: Ints) -> Ints:
    """Two-digit years run up to their widest gap, and end no later than next year."""
    short = np.unique(year[year < 100])
    if not len(short):
        return year
    gaps = np.diff(short, append=short[0] + 100)
    limit = datetime.date.today().year + 1
    latest = limit if gaps.max() == 1 else limit - (limit - short[gaps.argmax()]) % 100
    return np.where(year < 100, latest - (latest - year) % 100, year)


def _choose_order(
    readings: dict[DateOrder, Stamps], open_order: NDArray[np.bool_], texts: list[str]
) -> DateOrder:
    invalid = {name: np.isnat(stamps) & open_order for name, stamps in readings.items()}
    fewest = min(bad.sum() for bad in invalid.values())
    names = [name for name, bad in invalid.items() if bad.sum() == fewest]
    day_first, month_first = invalid["mdy"] & ~invalid["dmy"], invalid["dmy"] & ~invalid["mdy"]
    if fewest and day_first.any() and month_first.any():
        raise ReadError(
            f"The dates mix day first ({texts[day_first.argmax()]}) with month first "
            f"({texts[month_first.argmax()]}). Write them all one way, best as 2024-01-31."
        )
    # Real rows run in order, at even steps. A wrong reading jumps about or leaves holes.
    for flaw in (_disorder, _holes):
        flaws = {name: flaw(readings[name]) for name in names}
        names = [name for name in names if flaws[name] <= 3 * min(flaws.values())]
    # Nobody puts a two-digit year first with dots or spaces.
    if len(names) > 1 and "ymd" in names and not re.search(r"[-/]|^\d+$", texts[0]):
        names.remove("ymd")
    differing = np.flatnonzero(np.any([readings[n] != readings[names[0]] for n in names], axis=0))
    if len(names) == 1 or not len(differing):
        return names[0]
    example = differing[0]
    raise AmbiguousError(
        f"Which date is {texts[example]}? No row in the file tells the day from the month.",
        "date_order",
        {name: f"{_ORDERS[name][1]}, {_day(readings[name][example])}" for name in names},
    )


def day_steps(stamps: Stamps) -> Floats:
    """The days from each known date to the next."""
    return np.diff(stamps[~np.isnat(stamps)]).astype(np.int64) / _DAY


def _disorder(stamps: Stamps) -> int:
    steps = day_steps(stamps)
    return int(min((steps > 0).sum(), (steps < 0).sum()))


def _holes(stamps: Stamps) -> float:
    """The widest step over the usual one, where a long weekend does not count."""
    steps = day_steps(np.unique(stamps))
    return max(steps.max() / max(np.median(steps), 5), 1.0) if len(steps) else 1.0


def _day(stamp: np.datetime64) -> str:
    if np.isnat(stamp):
        return "no date"
    day = stamp.astype("datetime64[D]").item()
    return f"{day.day} {day:%B %Y}"
