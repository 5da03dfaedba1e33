"""Would the forecast have held? It runs the headline's own model on the rows before each date."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from copasym_core.arrays import Floats, Progress
from copasym_core.errors import CopasymError
from copasym_core.kernels.blas import one_blas_thread
from copasym_core.kernels.cores import thread_count
from copasym_core.margins.filters import FilterSpec, Margin, filter_margin
from copasym_core.risk.dynamics import Dynamics
from copasym_core.risk.replay import stretch_losses
from copasym_core.risk.scenarios import MODELS, QUICK, Forecaster
from copasym_core.risk.shortfall import rows_needed, var_and_es
from copasym_core.risk.yardsticks import YARDSTICKS, yardsticks
from copasym_core.workflow.portfolio.prepared import choose_leader
from copasym_core.workflow.portfolio.record import BASEL_LEVEL, BASEL_ROWS, DESK_LEVEL, Backtest
from copasym_core.workflow.portfolio.risk import PortfolioRisk

# Neither may depend on the data's length, or a later row would change an earlier forecast.
FIRST, REFIT = 500, 250
MIN_FORECASTS, _MIN_APART = 100, 10
_USUAL_LEVELS = (0.95, DESK_LEVEL, BASEL_LEVEL)
# New rows join the scenarios this often. Each such run of forecasts is one thread's task.
JOIN = 50
# A peg that breaks between refits is a shock of thousands, which no fit would leave standing.
_WIDEST_NEW_SHOCK = 25


@one_blas_thread()
def backtest_portfolio(risk: PortfolioRisk, *, progress: Progress | None = None) -> Backtest:
    """Forecast VaR and expected shortfall from each past date, with the same amounts each time.

    Parameters
    ----------
    risk : PortfolioRisk
        From `portfolio_risk`. Its model is fitted again every 250 rows, to all earlier ones.
    progress : callable, optional
        Receives the share of the work done. It may raise an exception to stop the work.

    Returns
    -------
    Backtest
        The forecasts of four copulas and two yardsticks, with their `scores`.

    References
    ----------
    Acerbi and Szekely (2014), Risk. Patton, Ziegel and Chen (2019), Journal of Econometrics.
    """
    history, horizon = risk.portfolio.history, risk.horizon
    first, to_test = max(FIRST, rows_needed(risk.level)), max(MIN_FORECASTS, _MIN_APART * horizon)
    if len(history) < first + to_test:
        shorter = "a shorter horizon" if to_test > MIN_FORECASTS else "daily returns"
        raise risk.portfolio.overlap.too_short(
            f"The history is too short for a backtest: {len(history):,} returns, where {first:,} "
            f"are needed to fit and {to_test} to test.",
            f"Use a longer period, or {shorter}.",
        )
    levels = sorted({*_USUAL_LEVELS, risk.level})
    # By horizon, the rows that are forecast. The rules judge one period, whatever the horizon.
    wanted = {1: range(max(first, len(history) - BASEL_ROWS), len(history))}
    wanted[horizon] = range(first, len(history) - horizon + 1)
    simplified: dict[str, None] = {}
    figures = _all_forecasts(risk, wanted, levels, simplified, progress or (lambda share: None))
    tables = {h: _tables(risk, h, wanted[h], figures[h], levels) for h in wanted}
    recent = tables[1][DESK_LEVEL][-BASEL_ROWS:].rename(columns={"observed_var": "observed_var975"})
    recent = recent.filter(regex="loss|var99|var975")
    forecasts, base = tables[horizon], risk.holdings.base
    details = tuple(simplified), horizon, recent, 0, forecasts
    return Backtest(forecasts[risk.level], risk.level, base, risk.key, *details)


def _all_forecasts(
    risk: PortfolioRisk,
    wanted: dict[int, range],
    levels: Sequence[float],
    simplified: dict[str, None],
    progress: Progress,
) -> dict[int, Floats]:
    """By horizon: rows × models × levels × (VaR, ES). Threads forecast while the next fit runs."""
    starts = range(wanted[risk.horizon].start, len(risk.portfolio.history), REFIT)
    tasks: dict[int, list[Future[Floats]]] = {horizon: [] for horizon in wanted}

    def wait(share: float) -> None:
        for task in (task for some in tasks.values() for task in some if not task.done()):
            progress(share)
            task.result()

    # One-period forecasts often need the interpreter, so a core is left to the fits.
    pool = ThreadPoolExecutor(max(thread_count() - (risk.horizon == 1), 1))
    try:
        for done, start in enumerate(starts):
            dynamics = _refit(risk, start, simplified, _part(progress, done, len(starts)))
            wait((done + 0.99) / len(starts))
            for horizon, rows in wanted.items():
                origins = range(max(rows.start - start, 0), min(rows.stop - start, REFIT))
                source = replace(risk.forecaster(horizon), dynamics=dynamics)
                tasks[horizon] += [pool.submit(task) for task in _tasks(source, origins, levels)]
        wait(1.0)
    finally:
        pool.shutdown(cancel_futures=True)
    return {h: np.concatenate([task.result() for task in some]) for h, some in tasks.items()}


def _part(progress: Progress, done: int, parts: int) -> Progress:
    return lambda share: progress((done + share) / parts)


def _refit(
    risk: PortfolioRisk, n_fitted: int, simplified: dict[str, None], progress: Progress
) -> Dynamics:
    """As `prepare_portfolio` on the first rows, and then run on to the next refit."""
    portfolio = risk.portfolio
    rows, margins = portfolio.history[: n_fitted + REFIT], []
    leader = choose_leader(rows[:n_fitted], risk.options.leader_rule)
    for done, series in enumerate(portfolio.series):
        progress(done / len(portfolio.series))
        # Not the portfolio's own filter, which may be a stand-in that later rows called for.
        spec = portfolio.settings.filter_for(series)
        lead = rows[leader] if leader and leader != series.name else None
        margins.append(_filter(rows[series.name], spec, n_fitted, lead))
        if margins[-1].spec != spec:
            simplified[series.name] = None
    return Dynamics(margins, n_fitted, portfolio.names.index(leader) if leader else None)


def _filter(moves: pd.Series, spec: FilterSpec, n_fitted: int, lead: pd.Series | None) -> Margin:
    """Where the headline would refuse a series, a simpler filter stands in, or none."""
    name = str(moves.name)
    for attempt in (spec, FilterSpec("garch", spec.ar, "normal")):
        with suppress(CopasymError):
            margin = filter_margin(name, moves, attempt, n_fitted=n_fitted, leader=lead)
            reach = max(margin.residuals[:n_fitted].abs().max(), _WIDEST_NEW_SHOCK)
            shocks = margin.residuals.to_numpy().clip(-reach, reach)
            return replace(margin, residuals=pd.Series(shocks, moves.index))
    return Margin(name, FilterSpec("none", 0, "normal"), moves, moves)


def _tasks(
    headline: Forecaster, origins: range, levels: Sequence[float]
) -> Iterator[Callable[[], Floats]]:
    dynamics = headline.dynamics

    def run(joined: int) -> Floats:
        quick = replace(headline, dynamics=dynamics.later(joined), effort=QUICK)
        some = range(max(origins.start - joined, 0), min(origins.stop - joined, JOIN))
        figures = _figures(quick, some, MODELS, levels)
        if joined == some.start == 0:
            # On the day of a refit, the forecast is the headline itself, with all its paths.
            figures[:1, :2] = _figures(headline, some[:1], MODELS[:2], levels)
        return figures

    if origins:
        # The copulas are fitted here, once for each refit.
        dynamics.elliptical(QUICK.n_draws, headline.seed)
        for joined in range(origins.start // JOIN * JOIN, origins.stop, JOIN):
            yield partial(run, joined)


def _figures(
    source: Forecaster, origins: range, models: tuple[str, ...], levels: Sequence[float]
) -> Floats:
    tables: list[Floats] = []
    for row, origin in enumerate(origins):
        losses = [one.losses(source.amounts) for one in source.scenarios(origin, models)]
        # Only the tail is kept, while the losses are still in the processor's cache.
        sizes = [len(one) for one in losses]
        kept = [int(size * (1 - levels[0])) + 2 for size in sizes]
        tables = tables or [np.empty((len(origins), count)) for count in kept]
        for table, one, count in zip(tables, losses, kept, strict=True):
            one.partition(-count)
            table[row] = one[-count:]
    figures = [
        [var_and_es(table, 1 - (1 - level) * size / table.shape[1]) for level in levels]
        for table, size in zip(tables, sizes, strict=True)
    ]
    return np.moveaxis(np.array(figures), -1, 0)


def _tables(
    risk: PortfolioRisk, horizon: int, rows: range, figures: Floats, levels: Sequence[float]
) -> dict[float, pd.DataFrame]:
    """The forecasts at each level. The yardsticks grow with √horizon, as committees use them."""
    history = risk.portfolio.history
    logs = np.vstack((np.zeros(history.shape[1]), history.cumsum()))
    single, whole = (stretch_losses(logs, risk.amounts, length) for length in (1, horizon))
    by_level = {}
    for k, level in enumerate(levels):
        found = {model: figures[:, j, k].T for j, model in enumerate(MODELS)}
        for model, both in yardsticks(single, FIRST, level).items():
            found[model] = (
                np.sqrt(horizon) * np.array(both)[:, rows.start - FIRST : rows.stop - FIRST]
            )
        by_level[level] = found
    tables = {}
    for level, found in by_level.items():
        columns = {"loss": whole[rows.start : rows.stop]}
        for model in (*MODELS, *YARDSTICKS):
            columns[f"{model}_var"], columns[f"{model}_es"] = found[model]
            columns[f"{model}_var99"] = by_level[BASEL_LEVEL][model][0]
        tables[level] = pd.DataFrame(columns, history.index[rows.start : rows.stop])
    return tables


# As released.
backtest_book = backtest_portfolio
