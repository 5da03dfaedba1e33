"""What a portfolio's risk starts from, and its way to series in one currency."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from copasym_core.margins.faults import Fault, find_faults, repair
from copasym_core.workflow.portfolio.currency import Conversion, convert
from copasym_core.workflow.portfolio.options import PortfolioOptions
from copasym_data.currency.rates import Rates
from copasym_data.holdings import Holdings
from copasym_data.holdings.history import held_series
from copasym_data.series import Dataset, Series


@dataclass(frozen=True, eq=False)
class Given:
    """The data, matched holdings as they were written, any own rates and any second holdings."""

    data: Dataset
    holdings: Holdings
    rates: Rates | None = None
    compare: Holdings | None = None
    # A cache can stand in, since the faults do not depend on the amounts.
    search: Callable[[Sequence[Series]], tuple[Fault, ...]] = field(default=find_faults, repr=False)

    @cached_property
    def series(self) -> tuple[Series, ...]:
        return tuple(held_series(self.data, self.holdings))

    @cached_property
    def faults(self) -> tuple[Fault, ...]:
        return self.search(self.series)

    def converted(self, options: PortfolioOptions, end: date | None) -> Conversion:
        """Repairs come first, since an exchange rate would blur a split's ratio."""
        series = self.series
        if repairs := set(options.repairs):
            series = repair(series, [fault for fault in self.faults if fault.key in repairs])
        return convert(
            series,
            self.holdings,
            currency=options.currency,
            quoted_in=dict(options.quoted_in),
            rates=self.rates,
            end=end,
        )
