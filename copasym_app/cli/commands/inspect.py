"""`copasym inspect`: how the files are read."""

from argparse import Namespace

from copasym_app.cli import inputs, records, terminal
from copasym_app.cli.records import Record
from copasym_app.tables.inputs import series_table
from copasym_app.tables.reading import columns_table, first_rows_table
from copasym_app.wording.cautions import kind_cautions
from copasym_core.margins.quality import quality_notes
from copasym_data.series import Dataset

_MOST_TABLES = 10


def run(args: Namespace) -> None:
    data = inputs.gather(args).data
    quality = quality_notes(data)
    doubts = kind_cautions(data.series)
    if args.json:
        print(records.dumps(data_record(data, quality)))
    else:
        terminal.table(series_table(data))
        for reading in data.readings[:_MOST_TABLES]:
            terminal.table(first_rows_table(reading, 8))
            terminal.table(columns_table(reading))
        if (more := len(data.readings) - _MOST_TABLES) > 0:
            terminal.say(f"--json lists the columns of {more:,} more tables.")
        terminal.say(*data.notes)
    terminal.warn([*data.warnings, *doubts, *quality])


def data_record(data: Dataset, quality: list[str]) -> Record:
    series = [
        {
            "name": s.name,
            "kind": s.kind,
            "kind_doubt": s.kind_doubt or None,
            "count": len(s.values),
            "first_date": s.values.index[0] if s.dated else None,
            "first_value": s.values.iloc[0],
            "last_date": s.values.index[-1] if s.dated else None,
            "last_value": s.values.iloc[-1],
        }
        for s in data.series
    ]
    readings = [
        records.fields_of(reading) | {"rows": [{"row": k, "cells": c} for k, c in reading.rows]}
        for reading in data.readings
    ]
    notes = [*data.notes, *data.warnings, *quality]
    return {"series": series, "notes": notes, "readings": readings}
