"""The public figures draw the numbers of the results that they are given."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_app import figures
from tests.live import ROOT
from tests.samples import draw, prices

PLAIN = cs.Settings(filter="none")


def pair_of(x, y):
    return cs.prepare_pair(cs.Dataset.from_frame(pd.DataFrame({"A": x, "B": y}), "values"), PLAIN)


def draws(figure, values):
    """Whether some trace holds these values, to the digits that a chart keeps."""
    values = np.asarray(values, float)
    found = [np.asarray(t[axis]) for t in figure.data for axis in "xyz" if axis in t]
    alike = [one for one in found if one.shape == values.shape and one.dtype.kind == "f"]
    return any(
        np.allclose(one, values, atol=1e-3 * np.nanmax(abs(values)), equal_nan=True)
        for one in alike
    )


@pytest.fixture(scope="module")
def analysis():
    x, y = draw(400, "khoudraji-clayton", theta=4, a1=0.7, a2=1)
    return cs.Analysis(pair_of(x, -y))


def test_the_pairs_figures_follow_its_verdicts(analysis):
    assert analysis.pair.flipped
    assert draws(figures.scatter(analysis.pair), analysis.pair.ranks[1].uniform)
    assert not draws(figures.scatter(analysis, normal=True), analysis.pair.ranks[1].uniform)
    assert draws(figures.alpha(analysis), analysis.tail.alpha)
    assert draws(figures.heatmap(analysis), analysis.direction_map.difference)
    assert not draws(figures.heatmap(analysis), analysis.pointwise.difference)
    assert draws(figures.exceedance(analysis), analysis.exceedance.tau[1])
    rolling = cs.rolling_asymmetry(analysis.pair, window=380, u=0.2)
    assert draws(figures.rolling(analysis, window=380, u=0.2), rolling["alpha"])


def test_the_models_figures_show_the_chosen_model():
    modelling = cs.Modelling(pair_of(*draw(300)), ("gaussian", "t", "clayton", "gumbel"))
    settings = cs.RiskSettings(model="gumbel")
    for chart in (figures.contours, figures.risk_gaps):
        assert "Clayton" in chart(modelling).to_json()
        assert "Clayton" not in chart(modelling, settings).to_json()


def test_a_screens_matrix_holds_the_chosen_verdict():
    result = cs.screen(prices(300, ("A", "B", "C")), PLAIN)
    for verdict, column in (("tails", "tail_skewness"), ("direction", "direction")):
        layers = figures.screen_matrix(result, verdict).select_traces({"type": "heatmap"})
        cells = np.fmax.reduce([np.abs(np.asarray(layer.z, float)) for layer in layers])
        expected = np.sort(result.table[column].abs())
        assert np.sort(cells[np.triu_indices(3, 1)]) == pytest.approx(expected, abs=1e-3)
    with pytest.raises(cs.CopasymError, match="tails, direction"):
        figures.screen_matrix(result, "tail")


def test_a_portfolios_figures():
    risk = cs.portfolio_risk(prices(700), {"A": 0.7, "B": 0.3}, PLAIN)
    assert draws(figures.holdings(risk), risk.shares.sort_values("es", ascending=False)["effect"])
    assert max(figures.losses(risk).data[0].x) <= risk.losses["observed"].max()
    backtest = cs.backtest_portfolio(risk)
    assert draws(figures.backtest(backtest), -backtest.forecasts["observed_var"] / backtest.base)


def test_a_figure_has_its_title(analysis):
    assert "α" in figures.alpha(analysis).layout.title.text


@pytest.mark.parametrize("name", figures.__all__)
def test_the_wrong_object_is_refused_with_the_right_call(name):
    with pytest.raises(cs.CopasymError, match=r"not drawn from DataFrame\. Pass \w+\("):
        getattr(figures, name)(prices(30))


def test_tails_too_thin_for_a_curve_say_so():
    x, y = draw(30, "gaussian", rho=-0.9)
    frame = pd.DataFrame({"A": x, "B": y})
    with pytest.raises(cs.CopasymError, match="too short"):
        figures.alpha(cs.prepare_pair(frame, cs.Settings(filter="none", flip="no")))


def test_the_import_needs_no_streamlit():
    script = "import sys, copasym_app.figures; print('streamlit' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True) == "False\n"
