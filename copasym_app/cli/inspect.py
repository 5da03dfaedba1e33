"""`copasym inspect`: how the files are read."""

from argparse import Namespace

from copasym_app.cli import inputs, records, terminal
from copasym_app.cli.records import Record
from copasym_app.tables.inputs import series_table
from copasym_data.quality import quality_notes
from copasym_data.series import Dataset


def run(args: Namespace) -> None:
    data = inputs.gather(args).data
    quality = quality_notes(data)
    if args.json:
        print(records.dumps(data_record(data, quality)))
    else:
        terminal.table(series_table(data))
        terminal.say(*data.notes)
    terminal.warn([*data.warnings, *quality])


def data_record(data: Dataset, quality: list[str]) -> Record:
    series = [
        {
            "name": s.name,
            "kind": s.kind,
            "count": len(s.values),
            "first_date": s.values.index[0] if s.dated else None,
            "first_value": s.values.iloc[0],
            "last_date": s.values.index[-1] if s.dated else None,
            "last_value": s.values.iloc[-1],
        }
        for s in data.series
    ]
    return {"series": series, "notes": [*data.notes, *data.warnings, *quality]}
