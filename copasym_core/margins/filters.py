"""AR-GARCH filters, which take out a series' own memory and calm and stormy spells."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy.special import ndtri

from copasym_core.arrays import Floats
from copasym_core.errors import CopasymError, FilterError
from copasym_core.kernels.blas import one_blas_thread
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
class Margin:
    """One filtered series. All three columns share an index, with NaN where undefined."""

    name: str
    spec: FilterSpec
    moves: pd.Series
    residuals: pd.Series
    volatility: pd.Series | None = None
    # The next period's move is next_mean + next_volatility · residual.
    next_mean: float = 0.0
    next_volatility: float = 1.0
    # The `arch` result, fitted to moves / scale.
    fit: Any = field(default=None, repr=False)
    scale: float = 1.0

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
                stderr = np.full(len(self.fit.params), np.nan)
        mean = ["mean", *(f"ar{lag + 1}" for lag in range(self.spec.ar))]
        variance = ["omega", "alpha", *["gamma"] * (self.spec.volatility == "gjr"), "beta"]
        shape = {"normal": [], "t": ["nu"], "skewt": ["nu", "skew"]}[self.spec.innovations]
        table = pd.DataFrame(
            {"estimate": self.fit.params.to_numpy(), "stderr": stderr}, mean + variance + shape
        )
        table.loc["mean"] *= self.scale
        table.loc["omega"] *= self.scale**2
        return table

    def innovation_quantiles(self, probabilities: Floats) -> Floats:
        """Quantiles of the fitted shocks; with no filter, of a normal law with the same moments."""
        if self.fit is None:
            return self.residuals.mean() + self.residuals.std() * ndtri(probabilities)
        law = self.fit.model.distribution
        shape = self.fit.params.to_numpy()[len(self.fit.params) - law.num_params :]
        return np.asarray(law.ppf(probabilities, shape))


@one_blas_thread()
def filter_margin(name: str, moves: pd.Series, spec: FilterSpec) -> Margin:
    known = moves.dropna()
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
        return Margin(name, spec, moves, moves)
    if len(known) < MIN_FILTER_ROWS:
        raise CopasymError(
            f"“{name}” has too few rows: {len(known)} returns, where a volatility filter needs "
            f"{MIN_FILTER_ROWS}. Use a longer period, or choose no filter."
        )
    if (flat := float((known == 0).mean())) > _UNFILTERABLE_SHARE:
        raise FilterError(
            f"“{name}” is too stale to filter: {flat:.0%} of its returns are exactly zero. Choose "
            "no filter, or leave out the dates on which it was pegged or not traded."
        )
    scale = float(known.std())
    # Rounded, so that the optimiser takes the same path whatever the units of the data.
    data = np.round(known.to_numpy() / scale, 7)
    fit = _fit(data, spec)
    if fit is None:
        cause = f" {flat:.0%} of its returns are exactly zero." if flat > STALE_SHARE else ""
        raise FilterError(
            f"The filter ({spec}) did not converge for “{name}”.{cause} Check the series for stale "
            "or bad prices, or choose a simpler filter, normal shocks or no filter."
        )
    forecast = fit.forecast(horizon=1)
    return Margin(
        name=name,
        spec=spec,
        moves=moves,
        residuals=pd.Series(fit.std_resid, known.index).reindex(moves.index),
        volatility=pd.Series(fit.conditional_volatility * scale, known.index).reindex(moves.index),
        next_mean=float(forecast.mean.iloc[-1, 0]) * scale,
        next_volatility=float(np.sqrt(forecast.variance.iloc[-1, 0])) * scale,
        fit=fit,
        scale=scale,
    )


def _fit(data: Floats, spec: FilterSpec) -> Any:
    """The first fit that truly converges, from `arch`'s own start and then from fixed ones."""
    from arch import arch_model  # Slow to import, and unfiltered data never needs it.

    leverage = int(spec.volatility == "gjr")
    model = arch_model(
        data, mean="ar", lags=spec.ar, o=leverage, dist=spec.innovations, rescale=False
    )
    shape = {"normal": [], "t": [6.0], "skewt": [6.0, 0.0]}[spec.innovations]
    starts: list[Floats | None] = [None]
    for alpha, beta in ((0.08, 0.9), (0.2, 0.7), (0.02, 0.5), (0.45, 0.5)):
        variance = [1 - alpha - beta, alpha, *[0.0] * leverage, beta]
        starts.append(np.array([data.mean(), *[0.0] * spec.ar, *variance, *shape]))
    for start in starts:
        with np.errstate(all="ignore"):
            fit = model.fit(
                disp="off", show_warning=False, starting_values=start, options={"maxiter": 300}
            )
            # SLSQP also reports success where it has run off to a point worse than its start.
            floor = model.fix(starts[1]).loglikelihood
        usable = np.isfinite(fit.std_resid[spec.ar :]).all()
        if fit.convergence_flag == 0 and usable and fit.loglikelihood >= floor - 1e-6:
            return fit
    return None
