"""What a portfolio holds, and which loaded series those names mean."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

import pandas as pd

from copasym_data.errors import CopasymError
from copasym_data.holdings.lots import (
    CASH,
    MAX_HOLDINGS,
    MOST_UNPRICED,
    NO_PRICES,
    HoldingError,
    LeftOut,
    Lot,
    check_count,
    full_name,
    holding_error,
    quoted,
)
from copasym_data.names import Names, listed
from copasym_data.sample import load_sample
from copasym_data.series import Dataset

__all__ = [
    "CASH",
    "MAX_HOLDINGS",
    "NOTIONAL",
    "HoldingError",
    "Holdings",
    "LeftOut",
    "Lot",
    "Unit",
    "holding_error",
    "pair_holdings",
    "quoted",
]

Unit = Literal["share", "money"]

# Shares are put into money on a portfolio of this size, unless its value is given.
NOTIONAL = 1_000_000.0
# Squares of anything larger overflow, and no portfolio is that large.
_LARGEST = 1e100
_SAMPLE_HEDGE = {"S&P 500": 0.9, "VIX": 0.1}


@dataclass(frozen=True, repr=False)
class Holdings:
    """The positions of a portfolio.

    Attributes
    ----------
    positions : tuple of (str, float)
        Each series' name and amount, negative for a short. A mapping or a pandas Series will do.
    unit : {"money", "share"}
        Whether the amounts are market values, or fractions of the portfolio's value.
    value : float
        The portfolio's value, which turns shares into money.
    cash : float
        It counts towards the portfolio's value, and has no risk. A loan is negative.
    left_out : tuple of LeftOut
        Lines that count towards the portfolio's value, and whose risk is not measured.
    proxies : tuple of (str, str)
        A holding, and the series that stands in for it: wholly, or for the years before it lists.
    marks : tuple of (str, str)
        A name, and the ISO code of the currency that its amount is written in. Cash is "CASH".
    quoted_in : tuple of (str, str)
        A name, and the ISO code of the currency that its prices are in. "GBp" is pence.
    currency : str
        The account's currency, which unmarked amounts are in, or "" if it is not known.
    other_lots : tuple of Lot
        Further amounts of a name, or of cash, in a second currency. `converted` adds them in.
    """

    positions: tuple[tuple[str, float], ...]
    unit: Unit = "money"
    value: float = NOTIONAL
    cash: float = 0.0
    left_out: tuple[LeftOut, ...] = ()
    proxies: tuple[tuple[str, str], ...] = ()
    marks: tuple[tuple[str, str], ...] = ()
    quoted_in: tuple[tuple[str, str], ...] = ()
    currency: str = ""
    other_lots: tuple[Lot, ...] = ()

    def __post_init__(self) -> None:
        try:
            fields = self._plain_fields()
        except (TypeError, ValueError):
            raise CopasymError(
                'Give the holdings as names with numbers, such as {"DAX": 600, "CAC": 400}.'
            ) from None
        for name, plain in fields.items():
            object.__setattr__(self, name, plain)
        amounts = [(lot.name, lot.amount) for lot in self.lots]
        amounts += [(line.name, abs(line.amount) + abs(line.notional)) for line in self.left_out]
        if unusable := [name for name, amount in amounts if not abs(amount) < _LARGEST]:
            raise HoldingError(
                f"The amount of {quoted(unusable)} is missing or no finite number. Give one.",
                unusable,
            )
        if self.unit not in get_args(Unit):
            raise CopasymError(f"The unit of the holdings is “{self.unit}”. Use money or share.")
        if not 0 < self.value < _LARGEST:
            raise CopasymError(
                f"The portfolio's value is {self.value:g}. Give a number above zero."
            )

    def _plain_fields(self) -> dict[str, Any]:
        """Tuples of text and floats, from the mappings of a script or the lists of a study."""
        lines = (LeftOut(*line) for line in self.left_out)
        return {
            "positions": tuple((str(name), float(x)) for name, x in _pairs(self.positions)),
            "value": float(self.value),
            "cash": float(self.cash),
            "left_out": tuple(LeftOut(str(n), float(x), str(r), float(y)) for n, x, r, y in lines),
            "currency": str(self.currency),
            "other_lots": tuple(Lot(str(n), float(x), str(c)) for n, x, c in self.other_lots),
            **{
                field: tuple({str(a): str(b) for a, b in _pairs(getattr(self, field))}.items())
                for field in ("proxies", "marks", "quoted_in")
            },
        }

    def __repr__(self) -> str:
        first = ", ".join(f"{name} {amount:.10g}" for name, amount in self.positions[:3])
        more = f", … {len(self.positions):,} in all" if self.positions[3:] else ""
        cash = f"; cash {self.cash:.10g}" if self.cash else ""
        left_out = f"; {len(self.left_out):,} left out" if self.left_out else ""
        return f"Holdings({first}{more}{cash}{left_out}; {self.unit})"

    @classmethod
    def of(cls, given: Any) -> "Holdings":
        """The holdings themselves, or money by name."""
        return given if isinstance(given, cls) else cls(given)

    @classmethod
    def equal(cls, names: Sequence[str]) -> "Holdings":
        """Equal parts of the named series."""
        return cls(tuple((name, 1 / len(names)) for name in names), "share")

    @property
    def names(self) -> list[str]:
        return [name for name, _ in self.positions]

    @property
    def amounts(self) -> list[float]:
        return [amount for _, amount in self.positions]

    @property
    def lots(self) -> list[Lot]:
        """The positions, the cash and the other lots, each with its mark."""
        marks = dict(self.marks)
        lines = [*self.positions, *([(CASH, self.cash)] if self.cash else [])]
        return [*(Lot(name, x, marks.get(name, "")) for name, x in lines), *self.other_lots]

    @property
    def currencies(self) -> list[str]:
        """The currencies that the amounts are known to be written in. Two cannot be added up."""
        marks = dict(self.marks)
        codes = [lot.currency for lot in self.lots if lot.amount]
        codes += [marks.get(line.name, "") for line in self.left_out if line.size]
        return sorted({code or self.currency for code in codes} - {""})

    @property
    def base(self) -> float:
        """The amount that is 100%.

        In money it is longs plus shorts, since the net may be zero, with the cash and the lines
        that are left out. A loan is taken off, unless nothing would be left.
        """
        if self.unit == "share":
            return 1.0
        gross = math.fsum(map(abs, [*self.amounts, *(line.amount for line in self.left_out)]))
        return gross + self.cash if gross + self.cash > 0 else gross

    @property
    def left_out_share(self) -> float:
        """The share of the portfolio whose risk is not measured."""
        size = math.fsum(line.size for line in self.left_out)
        return size / (self.base or size) if size else 0.0

    @property
    def left_out_is_measured(self) -> bool:
        """False where a line has no value, or where currencies leave the share no meaning."""
        return all(line.size for line in self.left_out) and len(self.currencies) < 2

    @property
    def leaves_out_much(self) -> bool:
        """Whether the lines that are left out make over 1% of the portfolio, or may."""
        small = self.left_out_is_measured and self.left_out_share <= MOST_UNPRICED
        return bool(self.left_out) and not small

    def in_money(self, amount: float) -> float:
        return amount if self.unit == "money" else amount * self.value

    def in_unit(self, unit: Unit) -> "Holdings":
        """The same portfolio, as shares or as money."""
        if unit == "share" and len(self.currencies) > 1:
            raise CopasymError(
                f"The amounts are in {listed(self.currencies)}, so they have no common total. "
                "Give them in one currency first."
            )
        value = self.in_money(self.base) or self.value
        factor = self.in_money(1.0) / (value if unit == "share" else 1.0)
        return replace(self._scaled(lambda _: factor), unit=unit, value=value)

    def converted(self, currency: str, rate: Callable[[str], float]) -> "Holdings":
        """With every amount in `currency`. `rate` gives what one unit of another is worth in it."""

        def factor(mark: str) -> float:
            code = mark or self.currency
            return 1.0 if code in ("", currency) or self.unit == "share" else rate(code)

        scaled = self._scaled(factor)
        positions, cash, more = [], scaled.cash, dict[str, float]()
        for name, amount, _ in scaled.other_lots:
            more[name] = more.get(name, 0.0) + amount
        for name, amount in scaled.positions:
            positions.append((name, amount + more.pop(name, 0.0)))
        cash += more.pop(CASH, 0.0)
        held = (*positions, *more.items())
        return replace(
            scaled, positions=held, cash=cash, marks=(), currency=currency, other_lots=()
        )

    def _scaled(self, factor: Callable[[str], float]) -> "Holdings":
        """Each amount times the factor for its mark."""
        marks = dict(self.marks)

        def scaled(name: str, amount: float) -> float:
            return amount and amount * factor(marks.get(name, ""))

        return replace(
            self,
            positions=tuple((name, scaled(name, amount)) for name, amount in self.positions),
            cash=scaled(CASH, self.cash),
            left_out=tuple(
                LeftOut(name, scaled(name, amount), reason, scaled(name, notional))
                for name, amount, reason, notional in self.left_out
            ),
            other_lots=tuple(Lot(n, x * factor(code), code) for n, x, code in self.other_lots),
        )

    def with_lots(self, lots: Iterable[Lot], *, cash: str | None = CASH) -> "Holdings":
        """With these for its positions and cash. Lots of one name and currency are added up."""
        totals: dict[tuple[str, str], float] = {}
        for name, amount, code in lots:
            totals[name, code] = totals.get((name, code), 0.0) + amount
        first: dict[str, Lot] = {}
        others = []
        for (name, code), amount in totals.items():
            if name in first and first[name].amount:
                others += [Lot(name, amount, code)] if amount else []
            else:
                first[name] = Lot(name, amount, code)
        unpriced = {line.name for line in self.left_out}
        marks = [(name, code) for name, code in self.marks if name in unpriced]
        marks += [(name, code) for name, _, code in first.values() if code]
        balance = first.pop(cash).amount if cash in first else 0.0
        positions = tuple((name, amount) for name, amount, _ in first.values())
        return replace(
            self, positions=positions, cash=balance, marks=tuple(marks), other_lots=tuple(others)
        )

    def without(self, names: Iterable[str]) -> "Holdings":
        """The other holdings. Shares grow in proportion, so that as much stays invested."""
        gone = set(names)
        kept = [(name, amount) for name, amount in self.positions if name not in gone]
        before, after = sum(map(abs, self.amounts)), sum(abs(amount) for _, amount in kept)
        growth = before / after if self.unit == "share" and after else 1.0
        return replace(
            self,
            positions=tuple((name, growth * amount) for name, amount in kept),
            proxies=tuple(pair for pair in self.proxies if pair[0] not in gone),
            marks=tuple(pair for pair in self.marks if pair[0] not in gone),
            quoted_in=tuple(pair for pair in self.quoted_in if pair[0] not in gone),
            other_lots=tuple(lot for lot in self.other_lots if lot.name not in gone),
        )

    def leaving_out(self, names: Iterable[str], reason: str = NO_PRICES) -> "Holdings":
        """With those positions among the lines that are left out. The others keep their amounts."""
        gone, marks = set(names), dict(self.marks)
        lines = [LeftOut(name, x, reason) for name, x in self.positions if name in gone and x]
        for name, amount, code in (lot for lot in self.other_lots if lot.name in gone):
            label = f"{name} ({code or 'unmarked'})"
            lines.append(LeftOut(label, amount, reason))
            marks |= {label: code} if code else {}
        return replace(
            self,
            positions=tuple(line for line in self.positions if line[0] not in gone),
            left_out=(*self.left_out, *lines),
            marks=tuple(marks.items()),
            other_lots=tuple(lot for lot in self.other_lots if lot.name not in gone),
        )

    def with_proxy(self, name: str, series: str) -> "Holdings":
        """With a series standing in for a position, or for a line that was left out."""
        if any(line.name == name and not line.size for line in self.left_out):
            raise HoldingError(f"“{name}” has no value for a proxy to take. Give it an amount.")
        return replace(self.bringing_back([name]), proxies=(*self.proxies, (name, series)))

    def bringing_back(self, names: Iterable[str]) -> "Holdings":
        """With those of the lines that were left out among the positions."""
        wanted, marks, lots = set(names), dict(self.marks), self.lots
        back = [line for line in self.left_out if line.name in wanted]
        for name, amount, _, notional in back:
            mark = marks.get(name, "")
            lots.append(Lot(name, notional or amount, mark))
            if notional:
                # A future joins at its notional, on a loan, so the portfolio's value stays.
                lots.append(Lot(CASH, abs(amount) - abs(notional), mark))
        kept = tuple(line for line in self.left_out if line.name not in wanted)
        return replace(self, left_out=kept).with_lots(lots) if back else self

    def matched(self, data: Dataset, *, skip_unknown: bool = False, least: int = 2) -> "Holdings":
        """Under the series' full names, with lots of one series added up and zeros left out.

        Parameters
        ----------
        data : Dataset
        skip_unknown : bool
            Move names that have neither a series nor a proxy to `left_out`. By default they
            raise a HoldingError.
        least : {1, 2}
            The fewest series that will do. A benchmark may be one.

        Returns
        -------
        Holdings
            A position named CASH has become `cash`, unless a series has that name.
        """
        known = Names(data.names)
        named = self.renamed(known)
        if unknown := named.unknown(known):
            if not skip_unknown:
                raise holding_error(dict.fromkeys(unknown, str(known.error(unknown[0]))))
            named = named.leaving_out(unknown)
        held = {name: amount for name, amount in named.positions if amount}
        check_count(list(held), least)
        proxies = tuple(pair for pair in named.proxies if pair[0] in held)
        for name, proxy in proxies:
            if proxy not in known.spelled(proxy):
                raise HoldingError(f"“{name}” has no proxy. {known.error(proxy)}", [name])
        quoted_in = tuple(pair for pair in named.quoted_in if pair[0] in held)
        return replace(named, positions=tuple(held.items()), proxies=proxies, quoted_in=quoted_in)

    def renamed(self, known: Names) -> "Holdings":
        """Under the series' full names where they have any, with lots added up and CASH as cash."""

        def full(typed: str) -> str:
            return full_name(typed, known) or typed

        # A series may be called CASH, and then the balance has to be kept apart from it.
        is_series = CASH in known.spelled(CASH)
        balance = self.cash if is_series else 0.0
        lots = replace(self, cash=self.cash - balance).lots
        lots = [lot._replace(name=full(lot.name)) for lot in lots]
        named = self.with_lots(lots, cash=None if is_series else CASH)
        return replace(
            named,
            cash=named.cash + balance,
            proxies=tuple((full(name), full(proxy)) for name, proxy in self.proxies),
            quoted_in=tuple((full(name), code) for name, code in self.quoted_in),
        )

    def unknown(self, known: Names) -> list[str]:
        """The positions that have neither a series nor a proxy."""
        proxied = dict(self.proxies)
        names = dict.fromkeys(lot.name for lot in self.lots if lot.amount)
        return [name for name in names if name not in proxied and full_name(name, known) is None]


def _pairs(given: Any) -> Any:
    return given.items() if isinstance(given, Mapping | pd.Series) else given


def pair_holdings(
    data: Dataset, pair: Sequence[str] = (), weights: Sequence[float] = (0.5, 0.5)
) -> Holdings:
    """The portfolio where none is given. The sample's own pair is a hedge, not half in VIX."""
    names = pair or data.default_pair
    if tuple(weights) == (0.5, 0.5) and set(names) == set(_SAMPLE_HEDGE):
        sample = load_sample()
        if all(data[name].fingerprint == sample[name].fingerprint for name in names):
            return Holdings(tuple(_SAMPLE_HEDGE.items()), "share")
    return Holdings(tuple(zip(names, weights, strict=True)), "share")
