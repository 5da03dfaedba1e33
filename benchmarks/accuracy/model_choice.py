"""How often the Models page says that asymmetry improves the fit, on pairs whose truth is known.

python -m benchmarks.accuracy.model_choice [DESIGN ...] [--samples N] [--rows N]

The rule needs a finding of the pair's own tests, which take a hundredth as long as the fits. So
only the samples that have one are fitted, and the count is still that of all the samples.
"""

import argparse
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats

import copasym_core as cs
from benchmarks.common import finish, heading, row, simulate, target
from benchmarks.designs import SYMMETRIC, normal_scores

FALSE_ALARMS = {name: SYMMETRIC[name] for name in ("t", "regimes")}
POWER = {
    "skew-t": normal_scores("skew-t-ac", rho=0.6, delta1=-0.6, delta2=-0.6, nu=6),
    "gumbel": normal_scores("gumbel", theta=1.5, rotation=180),
    "khoudraji": normal_scores("khoudraji-clayton", theta=2, a1=0.5, a2=1),
}
DESIGNS = FALSE_ALARMS | POWER


def trial(design: str, n: int, rng: np.random.Generator) -> tuple[bool, bool]:
    """Whether the tests find an asymmetry, and whether an asymmetric model is preferred."""
    frame = pd.DataFrame(DESIGNS[design](n, rng), columns=["A", "B"])
    models = cs.Modelling(cs.prepare_pair(cs.Dataset.from_frame(frame, kind="values")))
    return models.asymmetry_found, models.asymmetry_found and models.preferred.asymmetric


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("designs", nargs="*", help=", ".join(DESIGNS))
    parser.add_argument("--samples", type=int, default=500)
    parser.add_argument("--rows", type=int, default=1000)
    args = parser.parse_args()
    heading(["Design", "Rows", "Samples", "Fitted", "Asymmetry improves the fit", "95% interval"])
    rates = {}
    for design in args.designs or FALSE_ALARMS:
        fitted, claimed = np.sum(simulate(partial(trial, design, args.rows), args.samples), axis=0)
        rates[design] = claimed / args.samples
        low, high = stats.binomtest(int(claimed), args.samples).proportion_ci()
        interval = f"{low:.1%} to {high:.1%}"
        row(design, args.rows, args.samples, fitted, f"{claimed} ({rates[design]:.1%})", interval)
    for design in rates.keys() & FALSE_ALARMS:
        target(f"False alarms on {design}", rates[design], at_most=0.07)
    finish()


if __name__ == "__main__":
    main()
