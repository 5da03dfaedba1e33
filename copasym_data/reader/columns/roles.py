"""Which columns of numbers are series. The numbers decide, and the headings help."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import combinations, product

import numpy as np

from copasym_data.kinds import LOG_KINDS, Kind
from copasym_data.reader import vocabulary as words
from copasym_data.reader.columns import derived
from copasym_data.reader.columns.bars import Bar, find_bars
from copasym_data.reader.columns.naming import Label, closes, shared_name
from copasym_data.reader.columns.non_series import is_amount, why_no_series
from copasym_data.reader.columns.sample import ENOUGH, Sample, known_median
from copasym_data.reader.options import AmbiguousError, Log, counted, listing


@dataclass
class Roles:
    taken: dict[int, Label] = field(default_factory=dict)
    # Why a column was left out, or taken in place of another.
    reasons: dict[int, str] = field(default_factory=dict)
    # The columns of one instrument share a number, so that one can be taken for another.
    family: dict[int, int] = field(default_factory=dict)
    fields: dict[int, str] = field(default_factory=dict)
    # Known for certain where a return was checked against its price.
    kinds: dict[int, Kind] = field(default_factory=dict)
    # For a return that was taken in place of its price, that price.
    prices: dict[int, int] = field(default_factory=dict)
    # For a price, the column that allows for its splits, and the power to which it multiplies.
    factors: dict[int, tuple[int, int]] = field(default_factory=dict)
    # For a family whose close is often its open: its open, close, high and low.
    stale_bars: dict[int, list[int]] = field(default_factory=dict)
    question: AmbiguousError | None = None


class ColumnClassifier:
    """Fills in the roles of the columns that share one date column."""

    def __init__(self, sample: Sample, labels: list[Label], roles: Roles, log: Log) -> None:
        self.sample, self.roles, self.log = sample, roles, log
        self.labels = {x.column: x for x in labels}
        roles.fields |= {x.column: x.field for x in labels}

    def run(self) -> None:
        pools = defaultdict(list)
        for x in self.labels.values():
            pools[x.name if x.field else ""].append(x)
        with np.errstate(all="ignore"):
            for pool in pools.values():
                self._take_closes(pool)
            self._leave(
                {
                    j: why
                    for j in self._taken()
                    if (why := why_no_series(self.sample, self.labels[j]))
                }
            )
            self._leave_derived()
            self._leave_opens()
            self._leave(dict.fromkeys(self._amounts(), "A volume or another amount, not a price"))
            self._apply_factors()

    def _taken(self) -> list[int]:
        return [j for j in self.labels if j in self.roles.taken]

    def _title(self, column: int) -> str:
        return f"“{self.labels[column].title[:60]}”"

    def _leave(self, reasons: dict[int, str], beside: int | None = None) -> None:
        """Leave those columns out, unless nothing else is there."""
        if beside is None and all(j in reasons for j in self._taken()):
            return
        self.roles.reasons |= reasons
        for j in reasons:
            self.roles.taken.pop(j, None)
            if beside is not None:
                self.roles.family[j] = self.roles.family.setdefault(beside, beside)

    def _swap(self, old: int, new: int, why_taken: str, why_left: str) -> None:
        self.roles.taken[new] = replace(self.labels[new], name=self.roles.taken[old].name)
        self.roles.reasons[new] = why_taken
        self.roles.family[new] = self.roles.family.setdefault(old, old)
        self._leave({old: why_left}, new)

    def _take_closes(self, pool: list[Label]) -> None:
        """Of each instrument's fields, the adjusted close or else the close."""
        fields = [x for x in pool if x.field]
        bars = find_bars(self.sample, [x.column for x in pool])
        apart = [bar for bar in bars if not any(self.labels[j].field for j in bar.members)]
        joined = [bar for bar in bars if bar not in apart]
        found = []
        if fields and (joined or not (self._are_tickers(fields) or self._are_portfolios(fields))):
            members = {x.column for x in fields}.union(*(bar.members for bar in joined))
            found += self._take_close([x for x in pool if x.column in members], joined)
        for bar in apart:
            members_of = [self.labels[j] for j in bar.members]
            (close, *_) = self._take_close(members_of, [bar])
            name = shared_name(members_of) or (self.labels[close].name if len(bars) > 1 else "")
            self.roles.taken[close] = Label(close, name, self.labels[close].title)
            found.append(close)
        for close in found if bars else ():
            self._take_adjusted(close, [x.column for x in pool])
        if found:
            inside = {j for bar in bars for j in bar.members}.union(found)
            others = [x for x in pool if x.column not in inside and (bars or x.field)]
            self._weigh_others(others, found[0])

    def _weigh_others(self, others: list[Label], close: int) -> None:
        """What stands beside a bar mostly describes it. Other prices stay, where they are most."""
        unknown = [
            x for x in others if x.rank == words.UNKNOWN and self.sample.is_persistent(x.column)
        ]
        prices = [x for x in unknown if self._moves_alone(x.column, close)]
        for x in others:
            if x in prices and 2 * len(prices) > len(unknown):
                self.roles.taken[x.column] = x.as_series()
                self.roles.reasons.pop(x.column, None)
                self.roles.family.pop(x.column, None)
            elif x.column not in self.roles.family and not x.is_other_instrument:
                self._leave({x.column: "Another field of the same instrument"}, close)

    def _take_close(self, members: list[Label], bars: list[Bar]) -> list[int]:
        chosen = [x.column for x in closes(members)]
        if bars and not any(bar.close in chosen for bar in bars[1:]):
            close = self._settle(bars[0], self.labels[chosen[0]], alone=len(bars) == 1)
            if close != chosen[0] or self.labels[close].rank > words.VALUE:
                chosen = [close]
        self.roles.family |= dict.fromkeys(chosen, chosen[0])
        self._note_stale_bar(members, chosen[0])
        parts: dict[int | None, str] = {}
        for bar in bars:
            parts |= {bar.high: "The high", bar.low: "The low", bar.open: "The open"}
            parts[bar.close] = "The close"
        for x in members:
            part = f"{parts[x.column]} of a price bar" if x.column in parts else ""
            if x.column not in chosen:
                self._leave({x.column: part or "Another field of the same instrument"}, chosen[0])
            elif len(members) > len(chosen):
                adjusted = "The adjusted close" * (x.rank == words.ADJUSTED)
                self.roles.reasons[x.column] = adjusted or part or "Headed as the close or value"
        return chosen

    def _note_stale_bar(self, members: list[Label], family: int) -> None:
        """By Yahoo's headings, as the numbers cannot tell an open from a close that equals it."""
        headed = {words.field_stem(x.title): x.column for x in members}
        bar = [headed[name] for name in ("open", "close", "high", "low") if name in headed]
        if len(bar) < 4:
            return
        opens, ends = self.sample.of(bar[:2])[0].T
        if np.isclose(opens, ends, rtol=1e-4).sum() >= ENOUGH:
            self.roles.stale_bars[family] = bar

    def _settle(self, bar: Bar, headed: Label, alone: bool) -> int:
        """The close of a bar, from its numbers and from the column that is best headed as one."""
        refuted = headed.column in (bar.high, bar.low, bar.open)
        if headed.rank <= words.CLOSE and not (refuted and alone):
            return headed.column
        if bar.close is None:
            if headed.rank <= words.VALUE and not refuted:
                return headed.column
            left = [j for j in bar.inner if self.labels[j].rank == words.UNKNOWN] or bar.inner
            if len(left) > 1:
                self._ask(bar, left)
            return left[0]
        if headed.rank <= words.CLOSE:
            name = self._title(headed.column)
            if self.sample.stamps is None and headed.column == bar.open:
                self.log.warn(
                    f"{name} moves like an open, so the rows seem to run newest first. If they "
                    "do, add their dates or reverse them."
                )
                return headed.column
            self.log.warn(f"{name} is not the close of its bar. {self._title(bar.close)} was read.")
        return bar.close

    def _ask(self, bar: Bar, candidates: list[int]) -> None:
        answers = {self.sample.columns.table.handle(j): self._title(j) for j in candidates}
        everything = ",".join(map(self.sample.columns.table.handle, bar.members))
        self.roles.question = AmbiguousError(
            f"{listing(self.labels[j].title for j in bar.members)} look like a price bar, but the "
            "numbers do not tell its open from its close. Which column is the close?",
            "value_column",
            answers | {everything: "none: each is a series"},
        )

    def _are_tickers(self, fields: list[Label]) -> bool:
        """LOW, OPEN and PX are shares too. The prices of one instrument stay close together."""
        sample, known = self.sample, [x for x in fields if x.rank != words.UNKNOWN]
        spelt = all(re.fullmatch(r"[A-Z]{1,5}", x.title) and not x.name for x in known)
        if not spelt or len(known) < 2 or sample.long:
            return False
        columns = [x.column for x in known]
        near = any(sample.distance(*pair) < 2.5 for pair in combinations(columns, 2))
        if tickers := not near and all(map(sample.is_price, columns)):
            self.roles.taken |= {x.column: x.as_series() for x in fields}
        return tickers

    def _are_portfolios(self, fields: list[Label]) -> bool:
        """Low, Mid and High also name sorted portfolios, whose returns are often negative."""
        ranges = [x.column for x in fields if x.rank == words.RANGE]
        if not ranges or any(x.rank <= words.CLOSE for x in fields):
            return False
        if portfolios := bool(np.mean(self.sample.of(ranges[0])[0] < 0) > 0.2):
            self.roles.taken |= {x.column: x.as_series() for x in fields}
        return portfolios

    def _take_adjusted(self, close: int, pool: list[int]) -> None:
        if close not in self.roles.taken or self.labels[close].rank == words.ADJUSTED:
            return
        others = [j for j in pool if j != close and self.sample.is_persistent(j)]
        twins = [j for j in others if derived.has_same_returns(self.sample, close, j)]
        adjusted = next((j for j in twins if derived.is_adjusted(self.sample, close, j)), None)
        # The close of a second bar is judged in its own turn.
        loose = [j for j in twins if j != adjusted and j not in self.roles.reasons]
        self._leave(dict.fromkeys(loose, f"Moves as {self._title(close)} does"), close)
        if adjusted is not None:
            why = "The close, adjusted for splits or dividends"
            self._swap(close, adjusted, why, "The close before adjustment")

    def _moves_alone(self, column: int, close: int) -> bool:
        """Whether a column is another price, and no average or ratio of the close."""
        (now, before), (price, last) = self.sample.of(column), self.sample.of(close)
        together = np.sign((now - before) * (price - last))
        together = together[np.abs(together) > 0]
        if self.sample.long or len(together) < len(now) / 2 or abs(together.mean()) > 0.8:
            return False
        move, usual = self.sample.move(column), self.sample.move(close)
        ratio = np.log(np.abs(now / price))
        # An average is calmer than its price, and a band or a limit keeps its distance.
        drifts = move > usual / 2 and known_median(np.abs(ratio - known_median(ratio))) > 4 * usual
        own_level = known_median(np.abs(ratio)) > 0.25 or drifts
        return own_level and self.sample.unit(column) < 1 and 0.001 < move < 0.05

    def _leave_opens(self) -> None:
        """An open without its high and low shows by its heading, or in a long table by its time."""
        for close in self._taken():
            headed = words.SHORT_CLOSE.search(self.labels[close].title)
            if close not in self.roles.taken or not (headed or self.sample.long):
                continue
            others = [j for j in self._taken() if j != close and self.labels[j].rank > words.VALUE]
            twin = words.fold(words.SHORT_CLOSE.sub("", self.labels[close].title))
            parts = {j: words.SHORT_OPEN.subn("", self.labels[j].title) for j in others if headed}
            found = [j for j, (rest, count) in parts.items() if count and words.fold(rest) == twin]
            if self.sample.long and not (
                found or words.SHORT_OPEN.search(self.labels[close].title)
            ):
                found = derived.opens(self.sample, close, others)
            if found := [j for j in found if self.sample.distance(close, j) < 1.5]:
                self._leave(dict.fromkeys(found, f"The open before {self._title(close)}"), close)
                self.roles.reasons[close] = "The close"

    def _leave_derived(self) -> None:
        sample, everything = self.sample, list(self.labels)
        signed = [
            j for j in everything if (sample.of(j)[0] < 0).any() and not sample.is_persistent(j)
        ]
        # A close comes first, so that it is not taken for the lag of tomorrow's.
        for price in sorted(self._taken(), key=lambda j: self.labels[j].rank):
            if price not in self.roles.taken or not sample.is_persistent(price):
                continue
            name, rank = self._title(price), self.labels[price].rank
            for j in derived.lags(sample, price, everything):
                if j in self.roles.taken and self.labels[j].rank <= words.VALUE < rank:
                    self._leave({price: f"{self._title(j)} of the row after"}, j)
                elif j not in self.roles.reasons or j not in self.roles.taken:
                    self._leave({j: f"{name} of the row before"}, price)
            if price in self.roles.taken:
                related = derived.moving_with(sample, price, signed)
                changes = derived.changes(sample, price, related)
                self._leave(dict.fromkeys(changes, f"The change of {name}"), price)
                found = list(derived.returns(sample, price, related))
                self._weigh_returns(price, found)
                signed = [j for j in signed if all(j != column for column, *_ in found)]

    def _weigh_returns(self, price: int, found: list[tuple[int, int, bool]]) -> None:
        """A return is left out, unless it allows for splits or dividends and the price does not."""
        name = self._title(price)
        self._leave({j: f"The return of {name}" for j, *_ in found}, price)
        if not found or self.labels[price].rank == words.ADJUSTED:
            return
        events, (column, scale, logged) = max(
            (derived.events_in_return(self.sample, price, *one), one) for one in found
        )
        if events:
            why = f"differs from the moves of {name} on {counted(events, 'row')}"
            self._swap(
                price, column, f"A return that {why}", "Not adjusted for splits or dividends"
            )
            unit: Kind = "returns" if scale == 1 else "percent"
            self.roles.kinds[column] = LOG_KINDS[unit] if logged else unit
            self.roles.prices[column] = price
            self.log.note(
                f"The return {self._title(column)} {why}, as at a split or a dividend. It was "
                "taken in place of the price."
            )

    def _apply_factors(self) -> None:
        """A heading is needed too: a policy rate steps with the rates that follow it."""
        factors = [j for j, x in self.labels.items() if words.fold(x.title) in words.FACTOR_WORDS]
        for factor, price in product(factors, self._taken()):
            if price in (*factors, *self.roles.factors, *self.roles.kinds):
                continue
            if power := derived.factor_power(self.sample, price, factor):
                self.roles.factors[price] = factor, power
                how = f"{'multiplied' if power > 0 else 'divided'} by {self._title(factor)}"
                self.roles.reasons[price] = f"The price, {how}"
                self._leave({factor: f"Adjusts {self._title(price)}"})
                self.log.note(f"{self._title(price)} was {how}, to take out its splits.")

    def _amounts(self) -> list[int]:
        totals = list(derived.totals(self.sample, self._taken()))
        # Each row of a long table of funds describes one fund, so its whole numbers are counts.
        whole = [j for j in self._taken() if self.sample.unit(j) == 1 and not self.labels[j].field]
        counts = (
            whole if totals and self.sample.long and {*self._taken()} - {*totals, *whole} else []
        )
        amounts = [j for j, label in self.labels.items() if is_amount(self.sample, label)]
        return [*amounts, *totals, *counts]
