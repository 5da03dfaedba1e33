"""What the Lab can simulate, and the truth that each sample is set against."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import pandas as pd
from scipy.special import ndtri

from copasym_app.wording.parameters import parameter_label
from copasym_core.arrays import Floats
from copasym_core.copulas import FAMILIES, Copula, copula, processes
from copasym_core.copulas.rotation import rotate
from copasym_core.copulas.truth import TRUE_U, Truth
from copasym_core.errors import CopasymError
from copasym_core.exchange.coskewness import coskewness_test
from copasym_core.exchange.pointwise import grid_points
from copasym_core.ranks.corners import log_ratio, tail_counts
from copasym_core.ranks.empirical import empirical_copula
from copasym_core.ranks.ranking import rank_pair
from copasym_data.series import Dataset, Series

NAMES = ("Series A", "Series B")
SIZES = (250, 500, 1000, 2500, 5000, 10_000)
# A process has no formula, so its truth is a sample this large.
TRUTH_ROWS = 300_000


@dataclass(frozen=True)
class Slider:
    label: str
    low: float
    high: float
    default: float
    step: float = 0.05


_RANGES = {
    "rho": (-0.95, 0.95, 0.6),
    "nu": (2.0, 30.0, 5.0, 0.5),
    "theta": (1.0, 8.0, 2.0),
    "delta": (0.05, 6.0, 1.5),
    "weight": (0.0, 1.0, 0.3),
    "theta1": (1.0, 8.0, 2.0),
    "theta2": (1.0, 8.0, 2.0),
    "a1": (0.05, 1.0, 0.5),
    "a2": (0.05, 1.0, 1.0),
    "delta1": (-0.95, 0.95, -0.7),
    "delta2": (-0.95, 0.95, -0.7),
    "gamma1": (-2.0, 2.0, -0.6),
    "gamma2": (-2.0, 2.0, -0.6),
}


def _family_sliders(family: str) -> dict[str, Slider]:
    ranges = dict(_RANGES)
    if "clayton" in family:
        ranges |= dict.fromkeys(("theta", "theta1", "theta2"), (0.05, 10.0, 2.0))
    ranges["theta"] = {"frank": (-15.0, 15.0, 5.0, 0.5), "amh": (-1.0, 1.0, 0.8)}.get(
        family, ranges["theta"]
    )
    return {
        p.name: Slider(parameter_label(p.name), *ranges[p.name])
        for p in FAMILIES[family].parameters
    }


_PROCESSES: dict[str, tuple[str, Callable[..., Floats], dict[str, Slider]]] = {
    "bull-bear": (
        "Process: bull and bear markets",
        processes.bull_and_bear,
        {
            "rho_bull": Slider("Correlation in the bull market", -0.5, 0.95, 0.3),
            "rho_bear": Slider("Correlation in the bear market", -0.5, 0.95, 0.7),
            "bear_volatility": Slider("Bear volatility, as a multiple", 0.5, 3.0, 1.0),
        },
    ),
    "threshold": (
        "Process: contagion past a threshold",
        processes.threshold_shocks,
        {
            "jump": Slider("Jump", 0.0, 1.5, 0.7),
            "threshold": Slider("Threshold", -1.5, 1.5, 0.5),
            "rho": Slider("Correlation of the shocks", -0.5, 0.95, 0.3),
        },
    ),
    "transition": (
        "Process: a series and its own lag",
        processes.smooth_transition,
        {
            "beta_low": Slider("Memory when low", 0.0, 0.9, 0.4),
            "beta_high": Slider("Memory when high", 0.0, 0.9, 0.8),
            "threshold": Slider("Threshold", -2.0, 2.0, 1.0),
            "steepness": Slider("Steepness of the change", 0.5, 10.0, 2.5, 0.5),
        },
    ),
}
LABELS = {name: cls.label for name, cls in FAMILIES.items()} | {
    k: v[0] for k, v in _PROCESSES.items()
}
SLIDERS = {name: _family_sliders(name) for name in FAMILIES} | {
    k: v[2] for k, v in _PROCESSES.items()
}


@dataclass(frozen=True)
class Recipe:
    source: str
    values: tuple[float, ...]
    rotation: int = 0
    n: int = 1000
    seed: int = 1

    def __str__(self) -> str:
        return "_".join(
            (self.source, *(f"{v:g}" for v in (self.rotation, self.n, self.seed, *self.values)))
        )

    @classmethod
    def parse(cls, text: str) -> "Recipe":
        """The reverse of `str`. The text may come from a link, so all of it is checked."""
        source, rotation, n, seed, *rest = text.split("_")
        recipe = cls(source, tuple(map(float, rest)), int(rotation), int(n), int(seed))
        inside = all(
            s.low <= v <= s.high
            for s, v in zip(SLIDERS[source].values(), recipe.values, strict=True)
        )
        if not (
            inside
            and recipe.n in SIZES
            and recipe.seed >= 0
            and recipe.rotation in (0, 90, 180, 270)
        ):
            raise CopasymError(f"“{text}” is not a simulation that the Lab offers.")
        return recipe

    @classmethod
    def default(cls, source: str) -> "Recipe":
        return cls(source, tuple(slider.default for slider in SLIDERS[source].values()))

    @property
    def params(self) -> dict[str, float]:
        return dict(zip(SLIDERS[self.source], self.values, strict=True))

    def model(self) -> Copula:
        return copula(self.source, rotation=self.rotation, **self.params)

    def draw(self) -> Floats:
        if self.source in FAMILIES:
            return ndtri(self.model().sample(self.n, rng=self.seed))
        return _PROCESSES[self.source][1](self.n, rng=self.seed, **self.params)

    def dataset(self) -> Dataset:
        label = f"Simulated: {LABELS[self.source]}"
        series = (
            Series(name, pd.Series(values), "values", label)
            for name, values in zip(NAMES, self.draw().T, strict=True)
        )
        values = ", ".join(
            f"{s.label}: {v:g}"
            for s, v in zip(SLIDERS[self.source].values(), self.values, strict=True)
        )
        return Dataset(
            tuple(series), label, (f"{values}; turned {self.rotation}°; seed {self.seed}.",)
        )


PRESETS = {
    "Neither": (
        Recipe("t", (0.6, 4.0)),
        "Extremes come together, but crashes mirror rallies and the series are interchangeable.",
    ),
    "Unequal tails only": (
        Recipe("clayton", (2.0,)),
        "Crashes cluster and rallies do not, yet the cloud mirrors itself across the diagonal.",
    ),
    "Direction only": (
        Recipe("skew-t-dm", (0.9, 0.4, -0.4, 5.0)),
        "The two joint tails are equal, but the cloud is lopsided across the diagonal.",
    ),
    "Both": (
        Recipe("khoudraji-clayton", (6.0, 0.8, 1.0)),
        "Crashes cluster, and one series strays from the other in one direction only.",
    ),
}


@lru_cache(maxsize=16)
def truth(source: str, values: tuple[float, ...], rotation: int, flipped: bool) -> Truth:
    recipe, grid = Recipe(source, values, rotation, TRUTH_ROWS, 0), grid_points(49)
    if source in FAMILIES:
        model = recipe.model()
        return Truth(
            rotate(model, 270 * flipped).alpha(TRUE_U), model.difference(grid), model.coskewness()
        )
    rx, ry = rank_pair(*recipe.draw().T)
    joint = empirical_copula(rx, ry, grid, grid)
    alpha = log_ratio(*tail_counts((rx, -ry if flipped else ry), TRUE_U))
    return Truth(alpha, joint - joint.T, coskewness_test(rx, ry).estimate)
