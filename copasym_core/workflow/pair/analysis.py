"""Every test of one pair, with the pair's settings applied in one place.

Pages, the report, the screen and the command line all go through this, so they cannot disagree.
"""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from copasym_core.arrays import Progress
from copasym_core.errors import CopasymError
from copasym_core.exchange.coskewness import CoskewnessResult, coskewness_test, widest_gaps
from copasym_core.exchange.pointwise import PointwiseResult, pointwise_asymmetry
from copasym_core.exchange.volatility_bias import volatility_bias
from copasym_core.inference.resampling import rejects
from copasym_core.kernels.blas import one_blas_thread
from copasym_core.tails.alpha import TailResult, tail_asymmetry
from copasym_core.tails.other_measures import zeta3
from copasym_core.tails.published import (
    PaperTailResult,
    PublishedCurve,
    bootstrap_tail_asymmetry,
    paper_tail_asymmetry,
)
from copasym_core.tails.ratio import TailRatio, tail_ratio
from copasym_core.tails.skewness import (
    TailSide,
    TailSkewnessResult,
    heavier_side,
    joint_pvalue,
    tail_skewness_test,
)
from copasym_core.workflow.pair import Pair

if TYPE_CHECKING:
    from copasym_core.tails.exceedance import ExceedanceCurves, JTestResult

# These and the exceedance measures need compiled code, which is imported only when they run.
ResampledTest = Literal["gnq", "direction_gnq", "radial", "gumbel", "clayton"]
Result = TypeVar("Result")


@one_blas_thread()
def unless_too_short(compute: Callable[[], Result]) -> Result | None:
    """A prepared pair is valid input, so a refusal can only mean that its tails are too thin."""
    try:
        return compute()
    except CopasymError:
        return None


class Analysis:
    """Every test of a pair. Each result is computed when it is first asked for, and kept.

    Parameters
    ----------
    pair : Pair
        From `prepare_pair`. Its settings give the confidence level and the seed.

    Attributes
    ----------
    tail_pvalue, tail_side
        The tail verdict: its p-value, and "crashes", "rallies", "mixed" or "none".
    tail_skewness, tail
        Its two parts. `tail` is the α curve, or None where a joint tail is too thin.
    tail_ratio
        The joint crashes and joint rallies in the 10% tails, and their ratio with its interval.
    direction, direction_map
        The direction verdict's coskewness, and the heatmap. Like all the above, they are of
        (x, −y) where `pair.flipped`.
    widest_gaps
        Of the 5% of rows whose ranks are furthest apart, those with x low, and those with x high.
    coskewness, pointwise
        The coskewness and the heatmap of the pair as quoted.
    other_orientation : Analysis
        The same pair as quoted if it is reversed here, and reversed if it is not.
    """

    def __init__(self, pair: Pair) -> None:
        self.pair = pair
        self.confidence, self.seed = pair.settings.confidence, pair.settings.seed
        self._kept: dict[tuple[Any, ...], Any] = {}

    def __repr__(self) -> str:
        return f"Analysis of {' and '.join(self.pair.names)}, on {self.pair.n:,} rows"

    def _keep(self, key: tuple[Any, ...], compute: Callable[[], Result]) -> Result:
        if key not in self._kept:
            with one_blas_thread():
                self._kept[key] = compute()
        return self._kept[key]

    def rejects(self, pvalue: float) -> bool:
        return rejects(pvalue, self.confidence)

    @cached_property
    def coskewness(self) -> CoskewnessResult:
        return coskewness_test(*self.pair.ranks, confidence=self.confidence)

    @cached_property
    @one_blas_thread()
    def pointwise(self) -> PointwiseResult:
        return pointwise_asymmetry(*self.pair.ranks, confidence=self.confidence, rng=self.seed)

    @cached_property
    def direction(self) -> CoskewnessResult:
        if not self.pair.flipped:
            return self.coskewness
        return coskewness_test(*self.pair.tail_ranks, confidence=self.confidence)

    @cached_property
    @one_blas_thread()
    def direction_map(self) -> PointwiseResult:
        if not self.pair.flipped:
            return self.pointwise
        return pointwise_asymmetry(*self.pair.tail_ranks, confidence=self.confidence, rng=self.seed)

    @cached_property
    def widest_gaps(self) -> tuple[int, int]:
        return widest_gaps(*self.pair.tail_ranks)

    @cached_property
    def direction_in_doubt(self) -> bool:
        """Whether a direction was found that a common volatility could account for."""
        result = self.direction
        if not (self.rejects(result.pvalue) and self.pair.shares_volatility):
            return False
        bias = volatility_bias(*self.pair.tail_values)
        matters = abs(bias) > result.stderr / 3 and bias * result.estimate > 0
        # The interval reaches the bias, or lies between it and zero.
        return matters and min(abs(result.lower), abs(result.upper)) <= abs(bias)

    @cached_property
    def tail_skewness(self) -> TailSkewnessResult:
        return tail_skewness_test(*self.pair.tail_ranks, confidence=self.confidence)

    @property
    def tail_pvalue(self) -> float:
        return joint_pvalue(self.tail_skewness.pvalue, self.tail.pvalue if self.tail else None)

    @property
    def tail_side(self) -> TailSide:
        return heavier_side(self.tail_skewness, self.tail)

    @cached_property
    def tail(self) -> TailResult | None:
        return unless_too_short(
            lambda: tail_asymmetry(*self.pair.tail_ranks, confidence=self.confidence, rng=self.seed)
        )

    @cached_property
    @one_blas_thread()
    def tail_ratio(self) -> TailRatio:
        return tail_ratio(self.pair.tail_ranks, self.confidence)

    @cached_property
    def other_orientation(self) -> "Analysis":
        return Analysis(self.pair.with_flip("no" if self.pair.flipped else "yes"))

    @cached_property
    def paper_tail(self) -> PaperTailResult | None:
        return unless_too_short(
            lambda: paper_tail_asymmetry(*self.pair.tail_values, confidence=self.confidence)
        )

    @cached_property
    def zeta3(self) -> float:
        return zeta3(*self.pair.tail_ranks)

    def bootstrap_tail(self, progress: Progress | None = None) -> PublishedCurve:
        return self._keep(
            ("bootstrap",),
            lambda: bootstrap_tail_asymmetry(
                *self.pair.tail_ranks, confidence=self.confidence, rng=self.seed, progress=progress
            ),
        )

    @cached_property
    def exceedance(self) -> "ExceedanceCurves":
        from copasym_core.tails.exceedance import exceedance_curves

        return exceedance_curves(*self.pair.tail_ranks, confidence=self.confidence)

    @cached_property
    def j_test(self) -> "JTestResult | None":
        from copasym_core.tails.exceedance import exceedance_correlation_test

        # Rows without dates have no order for the autocovariances to follow.
        lags = None if self.pair.dated else 0
        return unless_too_short(
            lambda: exceedance_correlation_test(*self.pair.tail_ranks, lags=lags)
        )

    def resampled(
        self, test: ResampledTest, n_resamples: int | None = None, progress: Progress | None = None
    ) -> Any:
        """One of the slower tests, with its own default number of resamples unless told.

        "gnq" is of the pair as quoted, and the others are in its orientation.
        """
        from copasym_core.exchange.gnq import exchangeability_test
        from copasym_core.tails.mixture import mixture_test
        from copasym_core.tails.radial import radial_symmetry_test

        if test == "direction_gnq" and not self.pair.flipped:
            test = "gnq"
        options: dict[str, Any] = {"rng": self.seed, "progress": progress}
        if n_resamples:
            options["n_resamples"] = n_resamples

        def run() -> Any:
            if test == "gnq":
                return exchangeability_test(*self.pair.ranks, **options)
            if test == "direction_gnq":
                return exchangeability_test(*self.pair.tail_ranks, **options)
            if test == "radial":
                return radial_symmetry_test(*self.pair.tail_ranks, **options)
            return mixture_test(*self.pair.tail_ranks, test, **options)

        return self._keep((test, n_resamples), run)

    def serial(self, column: int, family: str) -> Any:
        """The mixture test of one series' unfiltered moves against their own lag."""
        from copasym_core.tails.mixture import serial_mixture_test

        moves = self.pair.margins[column].moves.dropna()
        return self._keep(
            ("serial", column, family),
            lambda: serial_mixture_test(moves, family, rng=self.seed),
        )
