"""How every result prints."""

from typing import ClassVar

import pandas as pd

from copasym_core.inference.printing import short_table


class Result:
    """A base for `@dataclass(frozen=True, repr=False)`, which then prints as a short table."""

    # The fields and properties to print, in order. By default, every field.
    _shown: ClassVar[tuple[str, ...]] = ()

    def __repr__(self) -> str:
        return short_table(self, self._shown)

    def _frame(self, index: str, *columns: str) -> pd.DataFrame:
        """The named arrays as a table, for a curve's `to_frame`."""
        labels = pd.Index(getattr(self, index), name=index)
        return pd.DataFrame({name: getattr(self, name) for name in columns}, labels)
