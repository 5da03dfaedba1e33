"""Tables of the data, the settings and the filters."""

from datetime import date

import pandas as pd

from copasym_app.tables import Table
from copasym_app.wording import formatting as fmt
from copasym_core import __version__
from copasym_core.workflow.pair import Pair
from copasym_data.kinds import KIND_NAMES
from copasym_data.series import Dataset

_FILTER_PARAMETERS = {
    "mean": "Mean",
    "omega": "Base variance (ω)",
    "alpha": "Reaction to a shock (α)",
    "gamma": "Extra reaction to a fall (γ)",
    "beta": "Persistence (β)",
    "nu": "Degrees of freedom (ν)",
    "skew": "Skew of the shocks",
}


def series_table(data: Dataset) -> Table:
    rows = []
    for series in data.series:
        values = series.values
        ends = values.index[[0, -1]] if series.dated else (None, None)
        rows.append(
            [
                series.name,
                KIND_NAMES[series.kind],
                len(values),
                *ends,
                *values.iloc[[0, -1]],
                series.source,
            ]
        )
    columns = ["Series", "Read as", "Values", "From", "To", "First", "Last", "Source"]
    rounded = dict.fromkeys(("First", "Last"), lambda value: fmt.significant(value, 5))
    return Table.of("Series", columns, rows, formats=rounded)


def _span(start: date | None, end: date | None) -> str:
    ends = [f"{word} {day}" for word, day in (("from", start), ("to", end)) if day]
    return " ".join(ends) or "all"


def settings_table(data: Dataset, pair: Pair) -> Table:
    settings = pair.settings
    lags = ", ".join(f"{name} by {lag}" for name in pair.names if (lag := settings.lag_of(name)))
    rows = [
        ["Data", data.label],
        *(
            [f"{s.name}", f"{KIND_NAMES[s.kind]}; {s.source}; {len(s.values):,} values"]
            for s in pair.series
        ),
        ["Data fingerprint (SHA-256)", data.fingerprint[:16]],
        ["Dates asked for", _span(settings.start, settings.end)],
        ["Returns", f"{settings.frequency}, {settings.calendar} calendar"],
        ["Lag", lags or "none"],
        *([f"Filter for {margin.name}", str(margin.spec)] for margin in pair.margins),
        ["Reversed for both verdicts", pair.names[1] if pair.flipped else "neither"],
        ["Confidence", fmt.level(settings.confidence)],
        ["Seed", str(settings.seed)],
        ["Copasym version", __version__],
    ]
    return Table.of("Settings", ["Setting", "Value"], rows)


def filter_table(pair: Pair) -> Table:
    rows = [
        [margin.name, _FILTER_PARAMETERS.get(name) or f"Memory at lag {name[2:]}", *values]
        for margin in pair.margins
        for name, values in margin.parameters.iterrows()
    ]
    columns = ["Series", "Parameter", "Estimate", "Standard error"]
    formats = {
        "Estimate": lambda v: fmt.significant(round(v, 10)),
        "Standard error": lambda v: fmt.significant(v, 2),
    }
    note = "Standard errors are robust, and mean little for a parameter that sits on a limit."
    return Table.of("Filter parameters", columns, rows, formats=formats, note=note)


def diagnostics_table(pair: Pair) -> Table:
    rows = [
        [margin.name, name, test.statistic, test.pvalue]
        for margin in pair.margins
        for name, test in (
            ("Ljung-Box", margin.diagnostics.ljung_box),
            ("Ljung-Box, squares", margin.diagnostics.ljung_box_squares),
            ("ARCH-LM", margin.diagnostics.arch_lm),
        )
    ]
    formats = {"Statistic": lambda value: fmt.number(value, 1), "p-value": fmt.pvalue}
    note = (
        "Ljung-Box looks for memory, and the other two for volatility clustering. A p-value "
        "below 0.01 means that some is left, though not that it is enough to matter."
    )
    columns = ["Series", "Check", "Statistic", "p-value"]
    return Table.of("Filter checks", columns, rows, formats=formats, note=note)


def pair_table(pair: Pair) -> Table:
    columns = {"Date" if pair.dated else "Row": pair.labels}
    for name, values, ranks in zip(pair.names, (pair.x, pair.y), pair.ranks, strict=True):
        columns |= {f"{name}: residual": values, f"{name}: rank": ranks.uniform}
    return Table("Residuals and ranks", pd.DataFrame(columns))
