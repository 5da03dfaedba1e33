"""Periods that people ask for by name: the last years, and the well-known crises."""

from datetime import date

import pandas as pd

from copasym_core.margins.filters import MIN_FILTER_ROWS

# A start and an end. None leaves that side open.
Span = tuple[date | None, date | None]

ALL_DATES = "All dates"
_LAST_YEARS = {"Last year": 1, "Last 5 years": 5, "Last 10 years": 10}
# Whole months around each event. No one agrees on their exact ends.
CRISES = {
    "Crash of 1987": (date(1987, 8, 1), date(1988, 7, 31)),
    "Asia and LTCM, 1997–98": (date(1997, 7, 1), date(1998, 12, 31)),
    "Dot-com bust, 2000–02": (date(2000, 3, 1), date(2002, 10, 31)),
    "Financial crisis, 2007–09": (date(2007, 7, 1), date(2009, 6, 30)),
    "Euro debt crisis, 2010–12": (date(2010, 4, 1), date(2012, 9, 30)),
    "COVID-19, 2020": (date(2020, 2, 1), date(2020, 12, 31)),
    "Inflation shock, 2022": (date(2022, 1, 1), date(2022, 12, 31)),
}


def named_spans(dates: pd.DatetimeIndex) -> dict[str, Span]:
    """Those that hold enough of these dates to filter. Years count back from the last date."""
    spans: dict[str, Span] = {}
    for name, years in _LAST_YEARS.items():
        start = dates[-1] - pd.DateOffset(years=years)
        if start > dates[0]:
            spans[name] = start.date(), None
    spans |= CRISES
    return {ALL_DATES: (None, None)} | {
        name: span for name, span in spans.items() if _count(dates, span) > MIN_FILTER_ROWS
    }


def _count(dates: pd.DatetimeIndex, span: Span) -> int:
    first, last = (str(day) if day else None for day in span)
    return len(dates[dates.slice_indexer(first, last)])
