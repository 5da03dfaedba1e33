"""Would the four models have held? Each forecast uses only the rows before its own."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import scipy

from copasym_core.arrays import Floats, Progress
from copasym_core.errors import CopasymError
from copasym_core.inference.resampling import generator
from copasym_core.inference.results import Result
from copasym_core.kernels.blas import one_blas_thread
from copasym_core.margins.filters import FilterSpec, filter_margin
from copasym_core.risk.elliptical import elliptical_rows
from copasym_core.risk.scores import Coverage, coverage_tests, diebold_mariano, fz0, z2
from copasym_core.risk.shortfall import rows_needed, var_and_es
from copasym_core.risk.twin import mirror_images
from copasym_core.workflow.portfolio.risk import MODELS, PortfolioRisk

# The window grows from FIRST to WINDOW rows, then moves. None may depend on the data's length.
FIRST, WINDOW, REFIT = 500, 1250, 250
MIN_FORECASTS = 100
BASEL_ROWS, BASEL_LEVEL = 250, 0.99
COLUMNS = ("loss", *(f"{m}_{figure}" for m in MODELS for figure in ("var", "es", "var99")))
_DRAWS = 10_000
# Scenario returns that are held in memory at once.
_VALUES = 1_000_000


@dataclass(frozen=True)
class Score:
    """One model's record. `versus` is the t of its FZ0 less the observed model's.

    Three models are set against that one, so `versus_pvalue` is tripled (Bonferroni).
    """

    coverage: Coverage
    basel: Coverage
    z2: float
    fz0: float
    versus: float
    versus_pvalue: float


@dataclass(frozen=True, eq=False, repr=False)
class Backtest(Result):
    """Forecasts of one period ahead, with their `scores` by model.

    Attributes
    ----------
    forecasts : DataFrame
        By date: the `loss`, and for each model `_var`, `_es` and `_var99`, as in `t_var`.
    level, base : float
        Of VaR and expected shortfall; and the amount that is 100% of the portfolio.
    key : str
        The `PortfolioRisk.key` of the portfolio that it belongs to.
    simplified : tuple of str
        Series whose filter failed in some window, where a simpler one stood in.
    """

    forecasts: pd.DataFrame
    level: float
    base: float
    key: str
    simplified: tuple[str, ...] = ()

    def to_frame(self) -> pd.DataFrame:
        return self.forecasts.copy()

    @cached_property
    def scores(self) -> dict[str, Score]:
        shares = {name: column.to_numpy() / self.base for name, column in self.forecasts.items()}
        losses, scores = shares["loss"], {}
        inputs = {m: (losses, shares[f"{m}_var"], shares[f"{m}_es"], self.level) for m in MODELS}
        # FZ0 is undefined, and comes out as NaN, once a forecast shortfall is a gain.
        with np.errstate(invalid="ignore", divide="ignore"):
            for model in MODELS:
                basel = (losses > shares[f"{model}_var99"])[-BASEL_ROWS:]
                daily = fz0(*inputs[model])
                versus, pvalue = diebold_mariano(daily - fz0(*inputs["observed"]))
                scores[model] = Score(
                    coverage_tests(losses > shares[f"{model}_var"], level=self.level),
                    coverage_tests(basel, level=BASEL_LEVEL),
                    z2(*inputs[model]),
                    float(daily.mean()),
                    versus,
                    min(3 * pvalue, 1.0),
                )
        return scores


@one_blas_thread()
def backtest_portfolio(risk: PortfolioRisk, *, progress: Progress | None = None) -> Backtest:
    """Forecast each period's VaR and expected shortfall with the same amounts held throughout.

    Parameters
    ----------
    risk : PortfolioRisk
        From `portfolio_risk`. Its filters saw all the data, and are fitted again for each window.
    progress : callable, optional
        Receives the share of the work done. It may raise an exception to stop the work.
    """
    portfolio, weights, base = risk.portfolio, np.array(risk.holdings.amounts), risk.holdings.base
    history, first = portfolio.history, max(FIRST, rows_needed(risk.level))
    if len(history) < first + MIN_FORECASTS:
        raise portfolio.overlap.too_short(
            f"The history is too short for a backtest: {len(history):,} returns, where {first:,} "
            f"are needed to fit and {MIN_FORECASTS} to test.",
            "Use a longer period, or daily returns.",
        )
    random, blocks, simplified = generator(portfolio.settings.seed), [], {}
    starts = range(first, len(history), REFIT)
    for done, start in enumerate(starts):
        n_fitted = min(start, max(WINDOW, first))
        rows, paths = history.iloc[start - n_fitted : start + REFIT], []
        for j, series in enumerate(portfolio.series):
            if progress:
                progress((done + j / len(weights)) / len(starts))
            # Not the portfolio's own filter, which may be a stand-in that later rows called for.
            path, as_asked = _refit(
                rows[series.name], portfolio.settings.filter_for(series), n_fitted
            )
            paths.append(path)
            if not as_asked:
                simplified[series.name] = True
        means, volatilities = np.transpose(paths, (1, 2, 0))[:, :-1]
        residuals = ((rows - means) / volatilities).iloc[:n_fitted].dropna().to_numpy()
        ahead = means[n_fitted:], volatilities[n_fitted:]
        losses = -(np.expm1(rows.to_numpy()[n_fitted:]) * weights).sum(axis=1)
        figures = _forecasts(residuals, *ahead, weights / base, risk.level, random)
        blocks.append(np.column_stack((losses, base * figures)))
    forecasts = pd.DataFrame(np.vstack(blocks), history.index[first:], COLUMNS)
    return Backtest(forecasts, risk.level, base, risk.key, tuple(simplified))


def _refit(moves: pd.Series, spec: FilterSpec, n_fitted: int) -> tuple[tuple[Floats, Floats], bool]:
    """Means and volatilities, and whether the filter that was asked for gave them."""
    for attempt in (spec, FilterSpec("garch", spec.ar, "normal")):
        with suppress(CopasymError):
            margin = filter_margin(str(moves.name), moves, attempt, n_fitted=n_fitted)
            if margin.volatility is None:
                return (np.zeros(len(moves) + 1), np.ones(len(moves) + 1)), True
            means = np.append(moves - margin.volatility * margin.residuals, margin.next_mean)
            return (
                means,
                np.append(margin.volatility, margin.next_volatility),
            ), margin.spec == spec
    return (np.zeros(len(moves) + 1), np.ones(len(moves) + 1)), False


def _forecasts(
    residuals: Floats,
    means: Floats,
    volatilities: Floats,
    weights: Floats,
    level: float,
    random: np.random.Generator,
) -> Floats:
    """One row of `COLUMNS`, without the loss, for each row of the means and volatilities."""
    n, series = residuals.shape
    # Single precision halves the time, and keeps seven digits of a forecast that is good to two.
    shocks = np.vstack((residuals, mirror_images(residuals))).T.astype(np.float32)
    paths = np.array([means.T, volatilities.T], np.float32)[:, :, None]
    drawn = elliptical_rows(residuals, _DRAWS, random)[0]
    rows = np.hstack((np.tile(np.arange(2 * n), (series, 1)), drawn["gaussian"], drawn["t"]))
    # A scenario takes one row from each series, so its loss is a sparse sum over all returns.
    places = (rows + 2 * n * np.arange(series)[:, None]).T
    pointers = np.arange(0, places.size + 1, series)
    entries = np.tile(-weights, len(places)).astype(np.float32)
    summing = scipy.sparse.csr_array(
        (entries, places.ravel(), pointers), (len(places), shocks.size)
    )
    figures, step = [], max(_VALUES // shocks.size, 1)
    for start in range(0, len(means), step):
        mean, volatility = paths[..., start : start + step]
        returns = np.expm1(mean + volatility * shocks[:, :, None])
        losses = np.ascontiguousarray((summing @ returns.reshape(shocks.size, -1)).T)
        models = losses[:, :n], losses[:, : 2 * n], *np.hsplit(losses[:, 2 * n :], 2)
        by_model = [(*var_and_es(m, level), var_and_es(m, BASEL_LEVEL)[0]) for m in models]
        figures.append(np.vstack(by_model).T)
    return np.vstack(figures, dtype=np.float64)


# As released.
backtest_book = backtest_portfolio
