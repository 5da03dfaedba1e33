"""The filter's log-likelihood against `arch`'s, on every real series, short and whole.

python -m benchmarks.accuracy.filter
"""

import numpy as np
import pandas as pd
from arch import arch_model

import copasym_app  # noqa: F401
from benchmarks.common import heading, reference_file, row, run_parts, target
from copasym_core.errors import FilterError
from copasym_core.margins.filters import FilterSpec, filter_margin
from copasym_data.reader import read_files

_FILES = ("us_stocks_2000_2022.csv", "panel_1990_2015.csv")


def _lead_over_arch(name: str, moves: pd.Series) -> float:
    """Both peaks are scored by `arch`'s own likelihood, under the shocks that the filter used."""
    margin = filter_margin(name, moves, FilterSpec())
    assert margin.fit
    shocks = margin.spec.innovations
    if shocks != "t":
        print(f"       {name}: a t fit collapses, so both use {shocks} shocks")
    model = arch_model(margin.fit.data, mean="ar", lags=1, o=1, dist=shocks, rescale=False)
    with np.errstate(all="ignore"):
        theirs = model.fit(disp="off", show_warning=False).loglikelihood
    return model.fix(margin.fit.estimates).loglikelihood - theirs


def likelihoods() -> None:
    series = [one for file in _FILES for one in read_files([reference_file(file)])]
    results = {}
    for label, rows in (("501", 501), ("All", None)):
        leads = {}
        for one in series:
            try:
                moves = np.log(one.values.iloc[:rows]).diff().dropna()
                leads[one.name] = _lead_over_arch(one.name, moves)
            except FilterError as refusal:
                print(f"       {label} rows: {refusal}")
        results[label] = pd.Series(leads)
    heading(["Rows", "Series", "Least lead over arch", "Higher by over 0.01", "Largest lead"])
    for label, lead in results.items():
        least, most = f"{lead.min():.4f} ({lead.idxmin()})", f"{lead.max():.1f} ({lead.idxmax()})"
        row(label, len(lead), least, int((lead > 0.01).sum()), most)
    target("least lead", min(lead.min() for lead in results.values()), at_least=-0.01)


if __name__ == "__main__":
    run_parts(likelihoods)
