"""What became of each column of a file."""

from collections import defaultdict

from copasym_app.tables import Table
from copasym_data.reader.options import counted, listing
from copasym_data.reader.reading import ColumnUse, Reading, Role

ROLE_NAMES: dict[Role, str] = {
    "dates": "Dates",
    "names": "Names",
    "series": "Taken",
    "left out": "Left out",
}


def alike_columns(reading: Reading) -> list[list[ColumnUse]]:
    """Columns with one role and reason together, so that 500 series need one line."""
    groups = defaultdict(list)
    for role in ROLE_NAMES:
        for use in (use for use in reading.columns if use.role == role):
            groups[role, use.reason].append(use)
    return list(groups.values())


def headings(uses: list[ColumnUse]) -> str:
    return listing((use.heading for use in uses), 4)


def first_rows_table(reading: Reading, most_columns: int) -> Table:
    shown = reading.columns[:most_columns]
    rows = [["", *(ROLE_NAMES[use.role] for use in shown)]]
    for number, cells in reading.rows:
        rows.append([str(number), *("".join(cells[use.number - 1 : use.number]) for use in shown)])
    hidden = len(reading.columns) - len(shown)
    note = f"{counted(hidden, 'more column')} not shown." if hidden else ""
    columns = ["Row", *(str(use.number) for use in shown)]
    return Table.of(f"First rows of {reading.source}", columns, rows, note=note)


def columns_table(reading: Reading) -> Table:
    rows = [
        [ROLE_NAMES[uses[0].role], headings(uses), uses[0].reason]
        for uses in alike_columns(reading)
    ]
    offered = any(use.option == "value_column" for use in reading.columns)
    note = "To take another column, give its heading or number with --value-column." * offered
    return Table.of(f"Columns of {reading.source}", ["Use", "Columns", "Why"], rows, note=note)
