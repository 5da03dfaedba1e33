"""A portfolio's loss tails, its replayed crises, and its backtest."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from copasym_app.charts import style
from copasym_app.charts.style import Chart
from copasym_app.wording import formatting as fmt
from copasym_app.wording.portfolio.replay import replay_name
from copasym_app.wording.portfolio.risk import BACKTEST_NAMES, MODEL_NAMES, horizon_text
from copasym_app.wording.terms import period_of
from copasym_core.workflow.portfolio.record import Backtest
from copasym_core.workflow.portfolio.risk import PortfolioRisk

_LINES: dict[str, dict[str, object]] = {
    "observed": style.CHOSEN_LINE | {"width": 3},
    "symmetric": {"color": style.TWIN, "width": 3},
    **style.MODEL_LINES,
    "historical": {"color": style.FIRST_LOW},
    "ewma": {"color": style.SECOND_LOW},
}
_CHANCES = (0.2, 0.1, 0.05, 0.025, 0.01, 0.005, 0.002, 0.001)


def loss_tail_chart(risk: PortfolioRisk, height: int = 360) -> Chart:
    tail = 1 - risk.level
    # The curve ends where two observed rows are left.
    rarest = max(2 / len(risk.portfolio.dates), tail / 25)
    chances = np.geomspace(min(4 * tail, 0.5), rarest, 120)
    figure = style.frame(f"Loss in {horizon_text(risk)}", "Chance of a larger loss", height)
    for model, name in MODEL_NAMES.items():
        losses = np.quantile(risk.losses[model], 1 - chances, method="inverted_cdf")
        hover = "%{y:.2%} chance of losing more than %{x:.2%}"
        line = style.line(losses / risk.holdings.base, chances, name, _LINES[model])
        figure.add_trace(line.update(hovertemplate=hover, zorder=int(model == "observed")))
    figure.add_hline(tail, line={"color": style.GUIDE, "width": 1})
    figure.update_xaxes(tickformat=".2~%")
    ticks = sorted({*_CHANCES, 0.0005, 0.0002})
    figure.update_yaxes(type="log", tickvals=ticks, tickformat=".2~%")
    return Chart(
        "The portfolio's loss tail under four models",
        figure,
        f"Further right is riskier. A curve crosses the level line at its {fmt.level(risk.level)} "
        "VaR, and expected shortfall is its mean loss below that line.",
    )


def replay_chart(risk: PortfolioRisk) -> Chart:
    base, names = risk.holdings.base, [replay_name(replay, risk) for replay in risk.replay]
    losses, es = [replay.loss / base for replay in risk.replay], risk.effect.es / base
    figure = style.frame("Loss, as a share of the portfolio", height=110 + 34 * len(names))
    figure.add_bar(
        x=losses,
        y=names,
        orientation="h",
        marker_color=[style.CRASH if loss > 0 else style.RALLY for loss in losses],
        text=[f"{fmt.percent(abs(loss), 1)}{'' if loss > 0 else ' gain'}" for loss in losses],
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
    )
    figure.add_vline(
        es,
        line={"color": style.DATA, "width": 2, "dash": "dash"},
        annotation_text=f"ES for {horizon_text(risk)}: {fmt.percent(es, 1)}",
        annotation_position="top",
    )
    low, high = min(*losses, 0), max(*losses, es)
    # Room for the labels beyond the bars.
    reach = low - 0.25 * (high - low) * (low < 0), high + 0.15 * (high - low)
    figure.update_xaxes(tickformat=".1~%", range=reach, zeroline=True, zerolinecolor=style.GUIDE)
    figure.update_yaxes(autorange="reversed", automargin=True)
    return Chart(
        "What today's holdings would have lost",
        figure.update_layout(margin_t=28, bargap=0.35),
        "The dashed line is the expected shortfall for its own horizon, however long a crisis was.",
    )


def backtest_chart(backtest: Backtest, height: int = 380) -> Chart:
    returns = -backtest.forecasts / backtest.base
    if not isinstance(returns.index, pd.DatetimeIndex):
        returns.index += 1
    unit = period_of(backtest.forecasts.index)
    span = f"{backtest.horizon} {unit}s" if backtest.horizon > 1 else f"one {unit}"
    figure = style.frame("", f"Return in {span}", height)
    actual = returns["loss"].iloc[style.extremes(returns["loss"], style.MOST_POINTS)]
    faint = {"color": style.faded(style.GUIDE, 0.55), "width": 1}
    figure.add_trace(style.line(actual.index, actual, "Return", faint))
    for model in reversed(backtest.models):
        name = BACKTEST_NAMES[model]
        var = returns[f"{model}_var"]
        var = var.iloc[style.extremes(var, style.MOST_POINTS)]
        shown = True if model in ("observed", "symmetric") else "legendonly"
        line = _LINES[model] | {"width": 1.3}
        rank = 1001 + backtest.models.index(model)
        figure.add_trace(style.line(var.index, var, name, line, visible=shown, legendrank=rank))
    # Those that the tests count, a horizon apart.
    apart = returns.iloc[:: backtest.horizon]
    breaches = apart["loss"][apart["loss"] < apart["observed_var"]]
    marker = {"color": style.CRASH, "size": 6}
    figure.add_trace(
        go.Scatter(x=breaches.index, y=breaches, name="Breach", mode="markers", marker=marker)
    )
    figure.update_traces(yhoverformat=".2%").update_yaxes(tickformat=".1~%")
    return Chart(
        f"Returns against {fmt.level(backtest.level)} value at risk, out of sample",
        figure,
        "The lines are each model's VaR. A dot marks a loss beyond the VaR of our forecast, which "
        "is the observed dependence.",
    )
