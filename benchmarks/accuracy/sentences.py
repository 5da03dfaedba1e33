"""Whether the sentences about a pair are true, on pairs whose answers are known.

python -m benchmarks.accuracy.sentences [verdicts] [near_zero] [ratio] [periods] [windows]
"""

from functools import partial

import numpy as np
import pandas as pd

import copasym_core as cs
from benchmarks.accuracy.recount import Corner, Rows, claimed_corner, faults, opposite
from benchmarks.common import heading, row, run_parts, simulate, target
from benchmarks.designs import SYMMETRIC, Draw, joint_jumps, normal_scores
from copasym_app.wording.periods import change_finding, rolling_finding
from copasym_app.wording.verdicts import direction_verdict, tail_verdict
from copasym_core.arrays import Floats
from copasym_core.workflow.pair.over_time import halves

_SKEW_T = {"rho": 0.6, "delta1": -0.6, "delta2": -0.6, "nu": 6}
_CRASH, _B_LOW = (-1, -1), (1, -1)


def failing_diversifier(n: int, rng: np.random.Generator) -> Floats:
    """Gaussian with ρ = −0.06, and both less 3 on 2% of the rows. Its τ is about zero."""
    return normal_scores("gaussian", rho=-0.06)(n, rng) - 3 * (rng.random((n, 1)) < 0.02)


def on_a_grid(draw: Draw) -> Draw:
    """Two unequal, off-centre grids, with ties across the edges of the tails."""
    return lambda n, rng: np.floor(draw(n, rng) / [0.4, 0.25] + 0.3)


def rotated(draw: Draw, signs: Corner) -> Draw:
    return lambda n, rng: draw(n, rng) * signs


_CLAYTON = normal_scores("clayton", theta=1.5)
_KHOUDRAJI = normal_scores("khoudraji-clayton", theta=4, a1=0.7, a2=1)
# Each design, and the corners that are truly heavier than those opposite.
DESIGNS: dict[str, tuple[Draw, set[Corner]]] = {
    **{
        name: (SYMMETRIC[name], set())
        for name in ("independent", "t", "regimes", "coarse", "ticks")
    },
    "skew-t": (normal_scores("skew-t-ac", **_SKEW_T), {_CRASH}),
    "clayton": (_CLAYTON, {_CRASH}),
    "clayton, tied": (on_a_grid(_CLAYTON), {_CRASH}),
    "joint jumps": (joint_jumps, {_CRASH}),
    "failing diversifier": (failing_diversifier, {_CRASH}),
    "direction only": (
        normal_scores("skew-t-dm", rho=0.9, gamma1=0.4, gamma2=-0.4, nu=5),
        {_B_LOW},
    ),
    "khoudraji": (_KHOUDRAJI, {_CRASH, _B_LOW}),
    "khoudraji, tied": (on_a_grid(_KHOUDRAJI), {_CRASH, _B_LOW}),
}


def pair_of(rows: Floats, flip: bool | None = None) -> cs.Pair:
    data = cs.Dataset.from_frame(pd.DataFrame(rows, columns=["A", "B"]), kind="values")
    return cs.prepare_pair(data, cs.Settings(flip="auto" if flip is None else flip))


def _verdicts(name: str, n: int, rng: np.random.Generator) -> list[int]:
    """Verdicts with a false statement; claims; wrong sides; false alarms; chances of one."""
    (draw, heavier), signs = DESIGNS[name], rng.choice([-1, 1], 2)
    rows = draw(n, rng) * signs
    heavier = {(a * signs[0], b * signs[1]) for a, b in heavier}
    analysis = cs.Analysis(pair_of(rows))
    flipped, tally = analysis.pair.flipped, np.zeros(5, int)
    other = cs.Analysis(pair_of(rows, not flipped))
    sign = -1 if flipped else 1
    for verdict_of, corner in ((tail_verdict, (1, sign)), (direction_verdict, (-1, sign))):
        verdict = verdict_of(analysis)
        false = faults(
            Rows(*rows.T), verdict.finding, verdict.size, verdict.note, reversed_b=flipped
        )
        if "(p " in verdict.note and not verdict.note.endswith(verdict_of(other).finding):
            false.append(verdict.note)
        if false:
            print(f"{name}, n = {n}: {false}", flush=True)
        claimed, symmetric = (
            claimed_corner(verdict.finding),
            not heavier & {corner, opposite(corner)},
        )
        wrong = bool(claimed and opposite(claimed) in heavier)
        tally += [
            bool(false),
            verdict.found and not symmetric,
            wrong,
            verdict.found and symmetric,
            symmetric,
        ]
    return list(tally)


def verdicts(samples: int = 150) -> None:
    """Each design in all four orientations, short and tied samples included."""
    heading(["Data", "n", "False statements", "Findings", "Wrong side", "False alarms", "of"])
    total, sizes = np.zeros(5, int), (60, 150, 1250)
    for name in DESIGNS:
        for n in sizes:
            tally = np.sum(simulate(partial(_verdicts, name, n), samples, seed=n), axis=0)
            row(name, n, *tally)
            total += tally
    count = 2 * samples * len(sizes) * len(DESIGNS)
    row(f"All {count:,} verdicts", "", *total)
    target("verdicts with a statement that a recount contradicts", total[0] / count, at_most=0)
    target("findings that name the wrong side", total[2] / total[1], at_most=0.01)
    target("findings where there is nothing to find", total[3] / total[4], at_most=0.06)


def _tail_answer(draw: Draw, n: int, rng: np.random.Generator) -> list[bool]:
    analysis = cs.Analysis(pair_of(draw(n, rng)))
    verdict = tail_verdict(analysis)
    found = claimed_corner(verdict.finding) == _CRASH
    return [found, verdict.found, direction_verdict(analysis).found, analysis.pair.flipped]


def near_zero(samples: int = 2000) -> None:
    found = np.mean(
        simulate(partial(_tail_answer, failing_diversifier, 2500), samples // 4), axis=0
    )
    target("a diversifier that fails in a crash is found", found[0], at_least=0.9)
    print(f"       it is reversed in {found[3]:.1%}")
    for n in (250, 2500):
        rates = np.mean(
            simulate(partial(_tail_answer, SYMMETRIC["independent"], n), samples), axis=0
        )
        target(f"false alarms on independent pairs, tails, n = {n}", rates[1], at_most=0.06)
        target(f"false alarms on independent pairs, direction, n = {n}", rates[2], at_most=0.06)


def _ratio(draw: Draw, n: int, rng: np.random.Generator) -> list[float]:
    analysis = cs.Analysis(pair_of(draw(n, rng)))
    counts = analysis.tail_ratio
    figures = counts.ratio, counts.lower, counts.upper, analysis.tail_side == "crashes"
    return list(np.array(figures, dtype=float))


def ratio(samples: int = 600) -> None:
    """The quoted ratio against the true one at 10%."""
    heading(["Data", "n", "Truth", "Median", "Median among findings", "Interval covers"])
    skew_t, clayton = cs.copula("skew-t-ac", **_SKEW_T), cs.copula("clayton", theta=1.5)
    covered = []
    for name, truth in (
        ("skew-t", np.exp(-skew_t.alpha(0.1))),
        ("clayton, tied", np.exp(-clayton.alpha(0.1))),
        ("coarse", 1),
        ("ticks", 1),
    ):
        for n in (250, 1250):
            table = np.array(simulate(partial(_ratio, DESIGNS[name][0], n), samples, seed=n))
            quoted, lower, upper, found = table[np.isfinite(table[:, 0])].T
            covered.append(np.mean((lower <= truth) & (truth <= upper)))
            among = f"{np.median(quoted[found > 0]):.2f}" if truth != 1 else ""
            row(
                name,
                n,
                f"{float(np.ravel(truth)[0]):.2f}",
                f"{np.median(quoted):.2f}",
                among,
                f"{covered[-1]:.1%}",
            )
    target("the least that the ratio's 95% interval covers", min(covered), at_least=0.92)


def _change(first: Draw, second: Draw, rng: np.random.Generator) -> str:
    pair = pair_of(np.vstack((first(1250, rng), second(1250, rng))))
    return change_finding(cs.compare_periods(pair, *halves(pair)), 0.95)


def periods(samples: int = 60) -> None:
    gumbel, gaussian = normal_scores("gumbel", theta=1.75), normal_scores("gaussian", rho=0.6)
    strong, weak = (normal_scores("clayton", theta=theta) for theta in (2, 1))
    for first, second, words in (
        (_CLAYTON, gumbel, "reversed, from more joint crashes to more joint rallies"),
        (gumbel, _CLAYTON, "reversed, from more joint rallies to more joint crashes"),
        (gaussian, _CLAYTON, "changed from none that is clear to more joint crashes"),
        (strong, rotated(weak, (1, -1)), "changed sign: A and B moved together in the first"),
        (rotated(weak, (1, -1)), strong, "changed sign: A and B moved against each other in the"),
        (gaussian, gaussian, "no evidence of a change in the balance"),
    ):
        said = [words in text for text in simulate(partial(_change, first, second), samples)]
        # Two tests at 5% each may raise a false alarm.
        target(f"“{words}”", float(np.mean(said)), at_least=0.8)


def _windows(rng: np.random.Generator) -> list[bool]:
    pair = pair_of(SYMMETRIC["t"](2500, rng))
    _, detail = rolling_finding(pair, cs.rolling_asymmetry(pair, window=500), 500)
    return [f"Only the {what}" in detail or "Both" in detail for what in ("tails", "direction")]


def windows(samples: int = 100) -> None:
    for name, rate in zip(
        ("tails", "direction"), np.mean(simulate(_windows, samples), axis=0), strict=True
    ):
        target(
            f"symmetric pairs whose windows are called beyond chance, {name}", rate, at_most=0.08
        )


if __name__ == "__main__":
    run_parts(verdicts, near_zero, ratio, periods, windows)
