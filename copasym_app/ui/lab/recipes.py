"""What the Lab can simulate, and the truth that each sample is set against."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import pandas as pd
from scipy.special import ndtri

from copasym_core.arrays import Floats
from copasym_core.copulas import FAMILIES, Copula, copula, processes
from copasym_core.copulas.base import Parameter
from copasym_core.errors import CopasymError
from copasym_core.workflow.models.truth import Truth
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


def _slider(parameter: Parameter) -> Slider:
    if parameter.slider:
        return Slider(parameter.label, *parameter.slider)
    # A search often reaches far beyond any value worth a look, so the part nearest zero is shown.
    low, high = parameter.search
    centre = min(max(0.0, low), high)
    low, high = float(max(low, centre - 10)), float(min(high, centre + 10))
    return Slider(parameter.label, low, high, round(0.4 * low + 0.6 * high, 8), (high - low) / 100)


class Process(NamedTuple):
    label: str
    draw: Callable[..., Floats]
    sliders: dict[str, Slider]


_PROCESSES = {
    "bull-bear": Process(
        "Process: bull and bear markets",
        processes.bull_and_bear,
        {
            "rho_bull": Slider("Correlation in the bull market", -0.5, 0.95, 0.3),
            "rho_bear": Slider("Correlation in the bear market", -0.5, 0.95, 0.7),
            "bear_volatility": Slider("Bear volatility, as a multiple", 0.5, 3.0, 1.0),
        },
    ),
    "threshold": Process(
        "Process: contagion past a threshold",
        processes.threshold_shocks,
        {
            "jump": Slider("Jump", 0.0, 1.5, 0.7),
            "threshold": Slider("Threshold", -1.5, 1.5, 0.5),
            "rho": Slider("Correlation of the shocks", -0.5, 0.95, 0.3),
        },
    ),
    "transition": Process(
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


def sources() -> dict[str, str]:
    """The label of every family and process, by its name in a link."""
    families = {name: cls.label for name, cls in FAMILIES.items()}
    return families | {name: process.label for name, process in _PROCESSES.items()}


def sliders(source: str) -> dict[str, Slider]:
    if source in FAMILIES:
        return {parameter.name: _slider(parameter) for parameter in FAMILIES[source].parameters}
    return _PROCESSES[source].sliders


@dataclass(frozen=True)
class Recipe:
    source: str
    values: tuple[float, ...]
    rotation: int = 0
    n: int = 1000
    seed: int = 1

    def __str__(self) -> str:
        numbers = (self.rotation, self.n, self.seed, *self.values)
        return "_".join((self.source, *(f"{number:.12g}" for number in numbers)))

    @classmethod
    def parse(cls, text: str) -> "Recipe":
        """The reverse of `str`. The text may come from a link, so all of it is checked."""
        # A family's own name may hold the separator.
        source = max((name for name in sources() if text.startswith(f"{name}_")), key=len)
        rotation, n, seed, *rest = text.removeprefix(f"{source}_").split("_")
        recipe = cls(source, tuple(map(float, rest)), int(rotation), int(n), int(seed))
        inside = all(
            s.low <= v <= s.high
            for s, v in zip(sliders(source).values(), recipe.values, strict=True)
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
        return cls(source, tuple(slider.default for slider in sliders(source).values()))

    @property
    def params(self) -> dict[str, float]:
        return dict(zip(sliders(self.source), self.values, strict=True))

    def model(self) -> Copula:
        return copula(self.source, rotation=self.rotation, **self.params)

    def draw(self) -> Floats:
        if self.source in FAMILIES:
            return ndtri(self.model().sample(self.n, rng=self.seed))
        return _PROCESSES[self.source].draw(self.n, rng=self.seed, **self.params)

    def dataset(self) -> Dataset:
        label = f"Simulated: {sources()[self.source]}"
        series = (
            Series(name, pd.Series(values), "values", label)
            for name, values in zip(NAMES, self.draw().T, strict=True)
        )
        values = ", ".join(
            f"{s.label}: {v:g}"
            for s, v in zip(sliders(self.source).values(), self.values, strict=True)
        )
        return Dataset(
            tuple(series), label, (f"{values}; rotated {self.rotation}°; seed {self.seed}.",)
        )


_EQUAL = "These simulated series crash together as often as they rally together."
_UNEQUAL = "These simulated series crash together more than they rally together."
_EITHER = "When they are furthest apart, either is as likely to be the low one."
_B_LOW = "When they are furthest apart, Series B is usually the low one."
PRESETS = {
    "Neither": (Recipe("t", (0.6, 4.0)), f"{_EQUAL} {_EITHER}"),
    "Unequal tails only": (Recipe("clayton", (2.0,)), f"{_UNEQUAL} {_EITHER}"),
    "Direction only": (Recipe("skew-t-dm", (0.9, 0.4, -0.4, 5.0)), f"{_EQUAL} {_B_LOW}"),
    "Both": (Recipe("khoudraji-clayton", (6.0, 0.8, 1.0)), f"{_UNEQUAL} {_B_LOW}"),
}


@lru_cache(maxsize=16)
def truth(source: str, values: tuple[float, ...], rotation: int, flipped: bool) -> Truth:
    recipe = Recipe(source, values, rotation, TRUTH_ROWS, 0)
    if source in FAMILIES:
        return Truth.of_copula(recipe.model(), flipped)
    return Truth.of_sample(recipe.draw(), flipped)
