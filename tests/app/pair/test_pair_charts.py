"""The values and colours of the charts, on data whose answer is known."""

import numpy as np
import pytest

import copasym_core as cs
from copasym_app.charts import periods, style, tails
from copasym_app.charts.direction import direction_chart
from copasym_app.charts.margins import acf_chart
from copasym_app.charts.scatter import corners_chart, scatter_chart
from copasym_core.workflow.pair.group import group_tails
from tests.planted import analysis_of, remembering, straying, symmetric, values_of
from tests.samples import draw, uniform

CRASHING = np.array(draw(1000))
BOTH_WAYS = pytest.mark.parametrize("sign", [1, -1])


def trace(chart, name):
    return next(item for item in chart.figure.data if item.name == name)


def corner_counts(x, y, u):
    a, b = uniform(x), uniform(y)
    return np.sum((a <= u) & (b <= u)), np.sum((a >= 1 - u) & (b >= 1 - u))


@BOTH_WAYS
def test_the_alpha_curve_lies_on_the_side_that_its_label_names(sign):
    x, y = sign * CRASHING
    analysis = analysis_of(x, y)
    chart, (crashes, rallies) = tails.alpha_chart(analysis.tail), corner_counts(x, y, 0.2)
    curve = trace(chart, "Data")
    assert curve.y[list(curve.x).index(0.2)] == pytest.approx(np.log(rallies / crashes))
    marks, tail = trace(chart, "Beyond chance"), analysis.tail
    assert list(trace(chart, "Strongest size (picked)").x) == [
        tail.u[(abs(tail.alpha) / tail.stderr).argmax()]
    ]
    assert (sign * marks.y < 0).all()
    assert marks.marker.color == (style.CRASH if sign > 0 else style.RALLY)
    bottom, top = sorted(chart.figure.layout.annotations, key=lambda note: note.y)
    assert ("crashes" in bottom.text, "rallies" in top.text) == (True, True)
    counts = trace(tails.counts_chart(analysis.tail, analysis.pair), "Joint crashes")
    assert (counts.y[list(counts.x).index(0.2)], counts.line.color) == (crashes, style.CRASH)
    assert sign * np.nanmean(trace(tails.krupskii_chart(analysis.pair), "Squared").y) < 0


@BOTH_WAYS
def test_the_heavier_tail_is_the_more_dependent(sign):
    chart = tails.exceedance_chart(analysis_of(*sign * CRASHING), "tau", [])
    low, high = (np.nanmean(trace(chart, name).y) for name in tails.USUAL_TAILS)
    assert sign * (low - high) > 0.1


@BOTH_WAYS
def test_a_groups_matrix_is_orange_for_crashes(sign):
    x, y = sign * CRASHING
    group = group_tails(values_of(x, y, x + y), list("ABC"), cs.Settings())
    heat = tails.group_matrix(group).figure.data[0]
    assert sign * heat.z[0][1] < 0
    assert heat.colorscale[0][1] == style.CRASH


@pytest.mark.parametrize("published", [False, True])
@pytest.mark.parametrize(("first", "second"), [(1, 1), (1, -1), (-1, -1)])
def test_the_map_is_purple_where_the_strays_lie(first, second, published):
    x, y = straying()
    figure = direction_chart(analysis_of(first * x, second * y), published=published).figure
    heat = figure.data[0]
    # z[row, column] is y, then x: below the array's diagonal is the chart's upper left.
    assert first * np.tril(heat.z).sum() > 0
    assert heat.colorscale[-1][1] == style.FIRST_LOW
    assert heat.colorbar.title.text
    (upper_left,) = [note.text for note in figure.layout.annotations if (note.x, note.y) == (0, 1)]
    assert upper_left == ("<b>A low,<br>B high</b>" if first == second else "<b>Both down</b>")
    assert ("reversed" in figure.layout.yaxis.title.text) == (first != second)


@pytest.mark.parametrize("flipped", [False, True])
def test_the_scatters_boxes_hold_their_counts(flipped):
    x, y = CRASHING
    pair = analysis_of(x, -y if flipped else y).pair
    figure = scatter_chart(pair.ranks, pair.names, box=0.1, flipped=flipped).figure
    dots, layout = figure.data[0], figure.layout
    assert layout.shapes[0].line.color == style.CRASH
    for box, label, count in zip(
        layout.shapes, layout.annotations, corner_counts(x, y, 0.1), strict=True
    ):
        inside = ((dots.x - box.x0) * (dots.x - box.x1) <= 0) & (
            (dots.y - box.y0) * (dots.y - box.y1) <= 0
        )
        assert (inside.sum(), f"<b>{count}</b>" in label.text) == (count, True)
    crash, rally = layout.annotations
    assert (crash.font.color, rally.font.color) == (style.CRASH, style.RALLY)
    assert crash.text.endswith("A down,<br>B up" if flipped else "joint crashes")
    assert rally.text.endswith("A up,<br>B down" if flipped else "joint rallies")
    assert [(len(t.x), t.marker.color) for t in figure.data[1:]] == [
        *zip(corner_counts(x, y, 0.1), (style.CRASH, style.RALLY), strict=True)
    ]


def test_with_ties_the_scatter_has_the_verdicts_counts():
    analysis = analysis_of(*np.round(2 * CRASHING))
    chart, counts = corners_chart(analysis.pair), analysis.tail_ratio
    for note, count in zip(
        chart.figure.layout.annotations, (counts.crashes, counts.rallies), strict=True
    ):
        assert f"<b>{count}</b>" in note.text
    assert "Tied values" in chart.guide


def test_no_size_is_picked_where_none_stands_out():
    chart = tails.alpha_chart(analysis_of(*symmetric()).tail)
    assert tails.STRONGEST not in [item.name for item in chart.figure.data]


@BOTH_WAYS
def test_the_memory_chart_has_the_sign_of_the_autoregression(sign):
    chart = acf_chart(*analysis_of(*remembering([sign * 0.5])).pair.margins)
    bars = next(item for item in chart.figure.data if item.type == "bar")
    assert bars.y[0] == pytest.approx(sign * 0.5, abs=0.06)


@BOTH_WAYS
def test_charts_over_time_put_the_asymmetry_in_its_period(sign):
    x, y = np.hstack((symmetric(), draw(1000, "khoudraji-clayton", theta=6, a1=0.6, a2=1)))
    pair = analysis_of(x, sign * y).pair
    comparison = cs.compare_periods(pair, (1, 1000), (1001, 2000))
    calm, stormy = (chart.figure.data[0].z for chart in periods.period_maps(pair, comparison))
    assert np.abs(calm).max() < 0.003 < 0.02 < -np.tril(stormy).min()
    order = periods.order_chart(pair, comparison).figure.data[0]
    assert order.z.sum() > 0
    assert order.colorscale[-1][1] == style.STUDENT
    curves = periods.period_alpha_chart(pair, comparison)
    assert trace(curves, "Rows 1,001 to 2,000").y[0] < -0.2
    assert np.abs(trace(curves, "Rows 1 to 1,000").y).max() < 0.05
    lines = periods.rolling_chart(cs.rolling_asymmetry(pair, window=1000), 0.2).figure.data[1::2]
    skewness, alpha, direction, tau = (line.y[-1] for line in lines)
    assert (skewness, direction) == (
        comparison.second.tail_skewness.estimate,
        cs.coskewness_test(x[1000:], y[1000:]).estimate,
    )
    assert alpha < 0 < sign * tau
