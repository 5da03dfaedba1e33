"""A portfolio's series and amounts in its base currency.

Prices are converted before they are filtered, so the exchange rate's own asymmetry is in the
residuals.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from copasym_core.errors import CopasymError
from copasym_data.currency.codes import checked_code, main_unit
from copasym_data.currency.ecb import ecb_rates
from copasym_data.currency.rates import Rates, carried
from copasym_data.holdings import Holdings, quoted
from copasym_data.holdings.history import check_holdable
from copasym_data.kinds import from_log_returns, to_log_returns
from copasym_data.names import find_name, listed
from copasym_data.series import MIN_ROWS, Series

if TYPE_CHECKING:
    from copasym_core.workflow.portfolio.risk import PortfolioRisk

# In `quoted_in`, the name for every series whose currency nothing else states.
REST = "*"


class CurrencyError(CopasymError):
    """A currency or a rate is lacking. `names` are the series whose currency is not stated."""

    def __init__(self, message: str, names: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.names = tuple(names)


@dataclass(frozen=True, eq=False)
class Conversion:
    """A portfolio in one currency.

    Attributes
    ----------
    series : tuple of Series
        In the base currency, on the dates that have rates.
    holdings : Holdings
        With every amount in the base currency.
    currency : str
        The base currency, or "" where each series stays in its local one.
    local : tuple of Series
        The series on the same dates, unconverted.
    quoted_in : mapping
        Each series' currency, or "" where none is stated.
    rates : Rates or None
        Those that were used.
    amount_rates : mapping
        For each currency that an amount was marked in, the rate's date and the rate.
    prices_end : Timestamp or None
        The last date that all the series reach, as they were loaded.
    rates_start, rates_end : Timestamp or None
        The rates' first and last dates, where they cut the series short.
    gaps : int
        Dates in between that were lost for want of a rate.
    """

    series: tuple[Series, ...]
    holdings: Holdings
    currency: str
    local: tuple[Series, ...]
    quoted_in: Mapping[str, str]
    rates: Rates | None = None
    amount_rates: Mapping[str, tuple[pd.Timestamp, float]] = field(default_factory=dict)
    prices_end: pd.Timestamp | None = None
    rates_start: pd.Timestamp | None = None
    rates_end: pd.Timestamp | None = None
    gaps: int = 0

    @property
    def foreign(self) -> dict[str, str]:
        """The series that were converted, each with the currency that it came from."""
        return _foreign(self.quoted_in, self.currency) if self.currency else {}

    @property
    def local_currencies(self) -> list[str]:
        return sorted({_main(code) for code in self.quoted_in.values() if code})

    @property
    def disputed(self) -> list[Series]:
        """The series that are taken to be in another currency than their source stated."""
        stated = (one for one in self.local if one.currency and self.currency)
        return [one for one in stated if _main(one.currency) != _main(self.quoted_in[one.name])]

    @property
    def old_rates(self) -> list[str]:
        """The currencies of amounts whose last rate is over a week older than the prices."""
        last = self.prices_end
        rates = self.amount_rates.items()
        return [code for code, (day, _) in rates if last is not None and (last - day).days > 7]


def base_code(typed: str) -> str:
    """The base currency in capitals, or "" for none."""
    code = checked_code(typed, "base currency") if typed else ""
    if (main := main_unit(code)[0]) != code:
        raise CopasymError(f"{typed} is a part of a currency. Give {main} as the base currency.")
    return code


def checked_quotes(
    given: Mapping[str, str] | Iterable[str | tuple[str, str]], names: Sequence[str]
) -> tuple[tuple[str, str], ...]:
    """Full names with their codes, from pairs or from NAME=CODE. A CODE alone is for the rest."""
    items = given.items() if isinstance(given, Mapping) else given
    found = {}
    for item in [given] if isinstance(given, str) else items:
        name, code = item.rpartition("=")[::2] if isinstance(item, str) else item
        found[REST if name in ("", REST) else find_name(name, names)] = checked_code(code)
    return tuple(found.items())


def stated_currencies(
    series: Sequence[Series], holdings: Holdings, quoted_in: Mapping[str, str]
) -> dict[str, str]:
    """Each series' currency: from the user, the holdings, its source, or as for the rest."""
    stated = {**dict(holdings.quoted_in), **quoted_in}
    return {s.name: stated.get(s.name) or s.currency or stated.get(REST, "") for s in series}


def convert(
    series: Sequence[Series],
    holdings: Holdings,
    *,
    currency: str = "",
    quoted_in: Mapping[str, str] | None = None,
    rates: Rates | None = None,
    end: date | None = None,
) -> Conversion:
    """Put a portfolio's series and amounts into its base currency.

    Parameters
    ----------
    series : sequence of Series
        The prices or returns of what is held.
    holdings : Holdings
        Marked amounts are converted at the rate of the last date that the series share.
    currency : str
        The base currency. Without one, nothing is converted.
    quoted_in : mapping, optional
        Series' full names, with their currencies. "*" stands for all that have none.
    rates : Rates, optional
        The ECB's serve by default, and for any currency that these lack.
    end : date, optional
        The last date that counts.

    Returns
    -------
    Conversion
    """
    series, base = tuple(series), base_code(currency)
    stated = stated_currencies(series, holdings, quoted_in or {})
    if not base:
        _check_one_currency(holdings)
        return Conversion(series, holdings, "", series, stated)
    _check_stated(stated, base)
    foreign = _foreign(stated, base)
    marked = {_main(code) for code in holdings.currencies if holdings.unit == "money"} - {base}
    needed = {*foreign.values(), *marked}
    used = _covering(rates, {base, *needed}) if needed else None
    prices = {code: _price(used, code, base) for code in needed} if used else {}
    last = _last_date(series, end)
    amount_rates = {code: _last_rate(prices[code], code, last) for code in sorted(marked)}

    def rate(mark: str) -> float:
        code, part = main_unit(checked_code(mark))
        return part * (1.0 if code == base else amount_rates[code][1])

    held = holdings.converted(base, rate)
    conversion = Conversion(series, held, base, series, stated, used, amount_rates, last)
    return _with_rates(conversion, prices) if foreign else conversion


def exchange_rate_part(risk: "PortfolioRisk") -> float | None:
    """How much of a portfolio's expected shortfall comes from exchange rates.

    Parameters
    ----------
    risk : PortfolioRisk

    Returns
    -------
    float or None
        Its ES, less that of the same amounts with each series in its own currency, on the same
        dates. It is negative where exchange rates cushion losses, and None if none is involved.
    """
    conversion = risk.conversion
    if not conversion.foreign:
        return None
    return float(risk.shortfall - risk.with_series(conversion.local).shortfall)


def _main(code: str) -> str:
    return main_unit(checked_code(code))[0]


def _foreign(stated: Mapping[str, str], base: str) -> dict[str, str]:
    return {name: main for name, code in stated.items() if (main := _main(code)) != base}


def _check_one_currency(holdings: Holdings) -> None:
    codes = holdings.currencies
    if holdings.unit == "money" and len(codes) > 1:
        raise CurrencyError(
            f"The amounts are in different currencies ({listed(codes)}), so they cannot be added "
            "up. Choose a base currency, on the Risk page or with --currency, and they are "
            "converted. Or give them all in one currency."
        )


def _check_stated(stated: Mapping[str, str], base: str) -> None:
    if names := [name for name, code in stated.items() if not code]:
        raise CurrencyError(
            f"Figures in {base} need the currency that each series is quoted in, and none is "
            f"stated for {quoted(names)}. Give it on the Risk page, or with --quoted-in "
            f'"{names[0]}=CODE". A code alone, such as --quoted-in USD, is for all the rest.',
            names,
        )


def _covering(given: Rates | None, codes: set[str]) -> Rates:
    if given is not None and not isinstance(given, Rates):
        raise CopasymError("Pass the rates as Rates, such as read_rates gives.")
    rates = given or ecb_rates()
    if given and not codes <= set(given.codes):
        rates = given.completed(ecb_rates())
    if lacking := sorted(codes - set(rates.codes)):
        other = min(codes - {lacking[0]})
        raise CurrencyError(
            f"There are no rates for {listed(lacking)} from {rates.source}. Load your own, on the "
            f"Risk page or with --rates: dates, and a column such as “{lacking[0]} per {other}”."
        )
    return rates.only(codes)


def _price(rates: Rates, code: str, base: str) -> pd.Series:
    price = rates.price(code, base)
    if price.empty:
        raise CurrencyError(
            f"The rates of {code} and {base} from {rates.source} share no date. Load your own "
            f"with a column “{base} per {code}”, on the Risk page or with --rates."
        )
    return price


def _last_date(series: Sequence[Series], end: date | None) -> pd.Timestamp | None:
    ends = [one.values.index[-1] for one in series if one.dated]
    if ends and end and end < min(ends).date():
        return pd.Timestamp(end)
    return min(ends, default=None)


def _last_rate(
    price: pd.Series, code: str, last: pd.Timestamp | None
) -> tuple[pd.Timestamp, float]:
    known = price.loc[:last]
    if known.empty:
        raise CurrencyError(
            f"The rates for {code} start on {price.index[0]:%Y-%m-%d}, after the prices end. Give "
            "the amounts in the base currency, or load your own rates."
        )
    return known.index[-1], float(known.iloc[-1])


def _with_rates(conversion: Conversion, prices: Mapping[str, pd.Series]) -> Conversion:
    """Every series is cut to the rates' span, so that none is blamed for a short history."""
    series, foreign, last = conversion.series, conversion.foreign, conversion.prices_end
    check_holdable(series)
    if last is None:
        raise CurrencyError(
            "The series have no dates, so no exchange rates can be matched to them. Add dates, or "
            "choose no base currency."
        )
    prices = {code: prices[code] for code in foreign.values()}
    start = max(price.index[0] for price in prices.values())
    stop = min(price.index[-1] for price in prices.values())
    converted, local, gaps = [], [], 0
    for one in series:
        values = one.values.loc[start:stop]
        rate = pd.Series(1.0, values.index)
        if one.name in foreign and len(values) > MIN_ROWS:
            _check_spacing(one, prices[foreign[one.name]])
            rate = carried(prices[foreign[one.name]], values.index)
        if rate.count() <= MIN_ROWS < len(one.values):
            raise _no_overlap(one, start, stop)
        gaps = max(gaps, int(rate.loc[:last].isna().sum()))
        same = one.name not in foreign and len(values) == len(one.values)
        local.append(one if same else _times(one, values, rate / rate))
        if one.name in foreign:
            in_base = replace(one, currency=conversion.currency, last_price=None)
            converted.append(_times(in_base, values, rate))
        else:
            converted.append(local[-1])
    return replace(
        conversion,
        series=tuple(converted),
        local=tuple(local),
        rates_start=start if max(one.values.index[0] for one in series) < start else None,
        rates_end=stop if stop < last else None,
        gaps=gaps,
    )


def _check_spacing(series: Series, price: pd.Series) -> None:
    def spacing(values: pd.Series) -> pd.Timedelta:
        return values.index.to_series().diff().median()

    if spacing(price) > 2 * spacing(series.values):
        raise CurrencyError(
            f"“{series.name}” has more frequent prices than there are exchange rates, so most of "
            "its returns would miss the currency's move. Use daily prices and daily rates."
        )


def _no_overlap(series: Series, start: pd.Timestamp, stop: pd.Timestamp) -> CurrencyError:
    first, last = series.values.index[[0, -1]]
    return CurrencyError(
        f"Too few dates of “{series.name}” ({first:%Y-%m-%d} to {last:%Y-%m-%d}) have exchange "
        f"rates, which start on {start:%Y-%m-%d} and end on {stop:%Y-%m-%d}. Load your own rates, "
        "on the Risk page or with --rates, or choose no base currency."
    )


def _times(series: Series, values: pd.Series, rate: pd.Series) -> Series:
    """The series at these rates, on the dates that have one."""
    if series.kind == "prices":
        return replace(series, values=(values * rate).dropna())
    # A return spans two dates, so the first has no rate to start from.
    logs = (to_log_returns(values, series.kind).cumsum() + np.log(rate)).dropna()
    return replace(series, values=from_log_returns(logs.diff().iloc[1:], series.kind))
