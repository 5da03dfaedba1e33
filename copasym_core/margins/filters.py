"""AR-GARCH filters, which take out a series' own memory and calm and stormy spells."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy.special import ndtri

from copasym_core.arrays import Floats
from copasym_core.errors import CopasymError, FilterError
from copasym_core.kernels.blas import one_blas_thread
from copasym_core.margins import garch
from copasym_core.margins.diagnostics import Diagnostics, diagnose
from copasym_core.ranks.ranking import MIN_ROWS, Ranks, rank

Volatility = Literal["none", "garch", "gjr"]
Innovations = Literal["normal", "t", "skewt"]

MAX_AR = 10
# Up to nine parameters cannot be told apart in less.
MIN_FILTER_ROWS = 100
# With more of its moves at exactly zero, a series is stale or pegged, and no filter describes it.
STALE_SHARE = 0.1
# With more than this, the likelihood has no sound peak, and rounding would decide the fit.
_UNFILTERABLE_SHARE = 0.5
# Residuals have a spread of 1, and one crash can double it. A t fit to a peg gives thousands.
_WIDEST_RESIDUALS = 3


@dataclass(frozen=True)
class FilterSpec:
    """One series' filter.

    Attributes
    ----------
    volatility, ar, innovations
        As `filter`, `ar` and `innovations` in `Settings`.
    """

    volatility: Volatility = "gjr"
    ar: int = 1
    innovations: Innovations = "t"

    def __str__(self) -> str:
        if self.volatility == "none":
            return "no filter"
        mean = f"AR({self.ar})" if self.ar else "constant mean"
        model = "GJR-GARCH" if self.volatility == "gjr" else "GARCH"
        shocks = {"normal": "normal", "t": "Student t", "skewt": "skewed t"}[self.innovations]
        return f"{mean}, {model}, {shocks} shocks"


# Huang and Shemyakin choose the AR order for each series; 3 is that of their S&P 500.
PRESETS = {
    "Default": FilterSpec(),
    "Kato": FilterSpec("garch", 1, "t"),
    "Bücher": FilterSpec("gjr", 3, "t"),
    "Manner": FilterSpec("garch", 0, "normal"),
    "Huang": FilterSpec("garch", 3, "skewt"),
}


@dataclass(frozen=True, eq=False)
class GarchFit:
    """A filter's estimates, for moves over their scale. Any other attribute is `arch`'s."""

    spec: FilterSpec
    data: Floats
    # The leading series' previous move, where the mean has one.
    lead: Floats | None
    # The constant, the AR terms and the leader's; ω, α, γ and β; ν and the skew.
    mean: Floats
    variance: Floats
    shape: Floats
    loglik: float

    def arch_fit(self, start: Floats | None, iterations: int) -> Any:
        from arch import arch_model  # Slow to import, and seldom needed.

        leverage, shocks = int(self.spec.volatility == "gjr"), self.spec.innovations
        model = arch_model(
            self.data, self.lead, "arx", self.spec.ar, o=leverage, dist=shocks, rescale=False
        )
        if start is not None:
            # A start that rounding has left just over a limit would be thrown away.
            start = start.copy()
            variance = start[len(self.mean) :][: 3 + leverage]
            variance[:] = np.maximum(variance * (1 - 1e-9), [2e-8, 0, *[-1] * leverage, 0])
            variance[1] = max(variance[1], -variance[2] * leverage)
        options = {"maxiter": iterations}
        with np.errstate(all="ignore"):
            return model.fit(disp="off", show_warning=False, starting_values=start, options=options)

    @property
    def estimates(self) -> Floats:
        """As `arch` lists them."""
        variance = self.variance if self.spec.volatility == "gjr" else np.delete(self.variance, 2)
        return np.concatenate((self.mean, variance, self.shape))

    @cached_property
    def arch_result(self) -> Any:
        """At these estimates, for its standard errors and its law of the shocks."""
        return self.arch_fit(self.estimates, iterations=0)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "arch_result":
            raise AttributeError(name)
        return getattr(self.arch_result, name)


@dataclass(frozen=True, eq=False)
class Margin:
    """One filtered series. Its columns share an index, with NaN where undefined."""

    name: str
    spec: FilterSpec
    moves: pd.Series
    residuals: pd.Series
    volatility: pd.Series | None = None
    # The next period's move is next_mean + next_volatility · residual.
    next_mean: float = 0.0
    next_volatility: float = 1.0
    # Fitted to moves / scale.
    fit: GarchFit | None = field(default=None, repr=False)
    scale: float = 1.0
    mean: pd.Series | None = field(default=None, repr=False)

    @cached_property
    def diagnostics(self) -> Diagnostics:
        return diagnose(self.known[1], self.spec.ar)

    @cached_property
    def known(self) -> tuple[pd.Index, Floats]:
        """The dates that have a residual, and those residuals."""
        present = self.residuals.dropna()
        return present.index, present.to_numpy()

    @cached_property
    def rows_key(self) -> tuple[str, bytes, bytes]:
        """Equal for margins on the same rows, which a screen then need not align."""
        dates = self.residuals.index
        return str(dates.dtype), dates.values.tobytes(), self.residuals.isna().to_numpy().tobytes()

    @cached_property
    def ranks(self) -> Ranks:
        return rank(self.known[1], f"“{self.name}”")

    @cached_property
    def flat_share(self) -> float:
        """The share of moves that are exactly zero. A filter hides these ties, not their harm."""
        return float((self.moves.dropna() == 0).mean())

    @cached_property
    @one_blas_thread()
    def parameters(self) -> pd.DataFrame:
        """Estimates and robust standard errors, in the units of the moves."""
        if self.fit is None:
            return pd.DataFrame(columns=["estimate", "stderr"])
        with np.errstate(invalid="ignore"):
            try:
                stderr = np.sqrt(np.diag(self.fit.param_cov))
            except np.linalg.LinAlgError:
                stderr = np.full(len(self.fit.estimates), np.nan)
        mean = ["mean", *(f"ar{lag + 1}" for lag in range(self.spec.ar))]
        mean += ["leader"] * (self.fit.lead is not None)
        variance = ["omega", "alpha", *["gamma"] * (self.spec.volatility == "gjr"), "beta"]
        shape = {"normal": [], "t": ["nu"], "skewt": ["nu", "skew"]}[self.spec.innovations]
        table = pd.DataFrame(
            {"estimate": self.fit.estimates, "stderr": stderr}, mean + variance + shape
        )
        table.loc["mean"] *= self.scale
        table.loc["omega"] *= self.scale**2
        return table

    def innovation_quantiles(self, probabilities: Floats) -> Floats:
        """Quantiles of the fitted shocks; with no filter, of a normal law with the same moments."""
        if self.fit is None:
            return self.residuals.mean() + self.residuals.std() * ndtri(probabilities)
        return np.asarray(self.fit.model.distribution.ppf(probabilities, self.fit.shape))


@one_blas_thread()
def filter_margin(
    name: str,
    moves: pd.Series,
    spec: FilterSpec,
    *,
    n_fitted: int | None = None,
    leader: pd.Series | None = None,
) -> Margin:
    """The one filter, for pairs, screens, portfolios and backtests.

    It is fitted to the first `n_fitted` moves, by default all, and run over the rest. `leader` has
    another series' moves on the same rows, whose previous one then enters the mean.
    """
    known = moves.dropna()
    past = known.iloc[:n_fitted]
    _check(name, past, spec)
    if spec.volatility == "none":
        return Margin(name, spec, moves, moves)
    scale, n = float(past.std()), len(past)
    # Rounded, so that the optimiser takes the same path whatever the units of the data.
    data = np.round(known.to_numpy() / scale, 7)
    lead = None if leader is None else np.round(np.append(0, leader.dropna()) / scale, 7)
    design, outcomes = _regressors(data, spec.ar, lead), data[spec.ar :]
    rows = n - spec.ar
    backcast = garch.backcast(design[:rows], outcomes[:rows])
    # A normal likelihood cannot shrug off a jump, so it holds where a t collapses on a peg.
    for attempt in dict.fromkeys((spec, replace(spec, innovations="normal"))):
        fit = _fit(attempt, data[:n], None if lead is None else lead[:n], design[:rows], backcast)
        if fit is None:
            flat = float((past == 0).mean())
            cause = f" {flat:.0%} of its returns are exactly zero." if flat > STALE_SHARE else ""
            raise FilterError(
                f"The filter ({spec}) did not converge for “{name}”.{cause} Check the series for "
                "stale or bad prices, or choose a simpler filter, normal shocks or no filter."
            )
        # Summed row by row, so that later rows cannot change an earlier one's rounding.
        means = (design * fit.mean).sum(axis=1)
        volatility = np.sqrt(garch.variances(outcomes - means[:-1], backcast, fit.variance))
        residuals = (outcomes - means[:-1]) / volatility[:-1]
        if residuals[:rows].std() <= _WIDEST_RESIDUALS:
            columns = np.full((3, len(moves)), np.nan)
            filled = np.flatnonzero(moves.notna())[spec.ar :]
            columns[:, filled] = residuals, scale * volatility[:-1], scale * means[:-1]
            shocks, spread, mean = (pd.Series(column, moves.index) for column in columns)
            ahead = float(scale * means[-1]), float(scale * volatility[-1])
            return Margin(name, attempt, moves, shocks, spread, *ahead, fit, scale, mean)
    raise FilterError(
        f"No filter describes “{name}”: it jumps after long calm spells, as a pegged or stale "
        "price does. Check its prices, leave it out, or choose no filter."
    )


def _check(name: str, known: pd.Series, spec: FilterSpec) -> None:
    if len(known) < MIN_ROWS:
        raise CopasymError(
            f"“{name}” has too few rows: {len(known)} returns, where {MIN_ROWS} are needed. "
            "Use a longer period, or daily returns."
        )
    if np.ptp(known) <= 1e-9 * known.abs().max():
        raise CopasymError(
            f"“{name}” is constant over these dates, or changes at a constant rate, so it has no "
            "ups and downs to compare. Choose another series or period."
        )
    if spec.volatility == "none":
        return
    if len(known) < MIN_FILTER_ROWS:
        raise FilterError(
            f"“{name}” has too few rows: {len(known)} returns, where a volatility filter needs "
            f"{MIN_FILTER_ROWS}. Use a longer period, or choose no filter."
        )
    if (flat := float((known == 0).mean())) > _UNFILTERABLE_SHARE:
        raise FilterError(
            f"“{name}” is too stale to filter: {flat:.0%} of its returns are exactly zero. Choose "
            "no filter, or leave out the dates on which it was pegged or not traded."
        )


def _regressors(data: Floats, order: int, lead: Floats | None) -> Floats:
    """One row for each move that has `order` before it, and one for the next move."""
    lags = [data[order - lag : len(data) + 1 - lag] for lag in range(1, order + 1)]
    more = [] if lead is None else [lead[order:]]
    return np.column_stack((np.ones(len(data) + 1 - order), *lags, *more))


def _fit(
    spec: FilterSpec, data: Floats, lead: Floats | None, design: Floats, backcast: float
) -> GarchFit | None:
    leverage, normal = spec.volatility == "gjr", spec.innovations == "normal"
    peak = garch.maximum(design, data[spec.ar :], backcast, leverage=leverage, normal=normal)
    if peak is None:
        return None
    point, loglik = peak
    shape = {"normal": [], "t": [1 / point[-1]], "skewt": [min(1 / point[-1], 299), 0.0]}
    mean, variance = point[:-5], point[-5:-1]
    fit = GarchFit(spec, data, lead, mean, variance, np.array(shape[spec.innovations]), loglik)
    return _skewed(fit) if spec.innovations == "skewt" else fit


def _skewed(symmetric: GarchFit) -> GarchFit | None:
    """Hansen's skewed t is left to `arch`, from the Student t's peak and from its own start."""
    tries = [symmetric.arch_fit(start, iterations=300) for start in (symmetric.estimates, None)]
    # The skewed t holds the symmetric one, so a lower likelihood is a failed search.
    sound = [t for t in tries if t.convergence_flag == 0 and t.loglikelihood > symmetric.loglik - 1]
    if not sound:
        return None
    best = max(sound, key=lambda found: found.loglikelihood)
    mean, variance, shape = np.split(best.params.to_numpy(), [len(symmetric.mean), -2])
    variance = variance if len(variance) == 4 else np.insert(variance, 2, 0)
    return replace(symmetric, mean=mean, variance=variance, shape=shape, loglik=best.loglikelihood)
