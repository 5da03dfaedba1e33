"""Every table of results. Each holds exact values for exports, and can show them rounded."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from copasym_app.wording import formatting as fmt


@dataclass(frozen=True)
class Cell:
    """A value that is shown in a way of its own, such as "≤ 0.005"."""

    value: Any
    text: str


@dataclass(frozen=True, eq=False)
class Table:
    title: str
    frame: pd.DataFrame
    # By column. Other numbers get three decimals, or none if they are whole.
    formats: Mapping[str, Callable[[Any], str]] = field(default_factory=dict)
    note: str = ""

    @classmethod
    def of(
        cls, title: str, columns: Sequence[str], rows: Sequence[Sequence[Any]], **more: Any
    ) -> "Table":
        return cls(title, pd.DataFrame(list(rows), columns=list(columns), dtype=object), **more)

    def exact(self) -> pd.DataFrame:
        frame = self.frame.copy()
        for column in frame.columns[frame.dtypes == "object"]:
            frame[column] = [
                cell.value if isinstance(cell, Cell) else cell for cell in frame[column]
            ]
        return frame

    def filled(self) -> "Table":
        """Without the columns that show nothing."""
        empty = self.shown().isin(["", fmt.MISSING]).all()
        return replace(self, frame=self.frame.loc[:, ~empty.to_numpy()])

    def shown(self) -> pd.DataFrame:
        columns = {
            name: [self._show(name, cell) for cell in cells] for name, cells in self.frame.items()
        }
        return pd.DataFrame(columns)

    def _show(self, column: str, cell: Any) -> str:
        if isinstance(cell, Cell | str):
            return cell if isinstance(cell, str) else cell.text
        if pd.isna(cell):
            return fmt.MISSING
        if column in self.formats:
            return self.formats[column](cell)
        if isinstance(cell, pd.Timestamp):
            return f"{cell:%Y-%m-%d}"
        return fmt.number(cell, 3 if isinstance(cell, float) else 0)
