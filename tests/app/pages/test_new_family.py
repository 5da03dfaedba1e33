"""A family that no other file has heard of, with a new parameter name, works everywhere."""

import json

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_app.ui.lab.recipes import Recipe
from copasym_core.copulas.base import Copula, Parameter
from tests.app.visiting import visit
from tests.samples import dataset

BARE = Parameter("kappa", (0.0, 1e3), (0.0, 100.0), "log1p")
DESCRIBED = Parameter(
    "kappa", BARE.valid, BARE.search, "log1p", "κ", "Pull", slider=(0.0, 9.0, 4.0, 0.5), digits=4
)


class Nelsen(Copula):
    """Family 4.2.12 of Nelsen (2006), with θ = 1 + κ: 1 / (1 + (a^θ + b^θ)^(1/θ)) in odds a, b."""

    family, label = "nelsen_12", "Nelsen (twelfth)"
    parameters = (BARE,)
    tail_asymmetric = positive_only = True

    def _log_odds(self, u, v):
        theta, a, b = 1 + self.params["kappa"], np.log(1 / u - 1), np.log(1 / v - 1)
        return theta, a + b, np.logaddexp(theta * a, theta * b) / theta

    def _cdf(self, u, v):
        return 1 / (1 + np.exp(self._log_odds(u, v)[2]))

    def _logpdf(self, u, v):
        theta, both, norm = self._log_odds(u, v)
        bend = np.log(theta - 1 + (theta + 1) * np.exp(norm)) - 3 * np.logaddexp(0, norm)
        return (theta - 1) * both + (1 - 2 * theta) * norm + bend - 2 * np.log(u * v)

    def _sample(self, n, rng):
        theta = 1 + self.params["kappa"]
        norm = rng.standard_gamma(1 + (rng.random(n) < 1 / theta)) / rng.standard_exponential(n)
        share = rng.random(n)
        return 1 / (1 + norm * share ** (1 / theta)), 1 / (1 + norm * (1 - share) ** (1 / theta))

    @classmethod
    def starts(cls, tau, nested):
        return [{"kappa": 1.0}]


@pytest.fixture(autouse=True)
def registered():
    """The one line. The slow families step aside, to keep the pages quick."""
    before = dict(cs.FAMILIES)
    for family in before.keys() - {"gaussian", "t", "clayton"}:
        del cs.FAMILIES[family]
    cs.FAMILIES[Nelsen.family] = Nelsen
    yield
    cs.FAMILIES.clear()
    cs.FAMILIES.update(before)


@pytest.fixture(params=[(BARE, "kappa"), (DESCRIBED, "Pull (κ)")], ids=["bare", "described"])
def label(request, monkeypatch):
    monkeypatch.setattr(Nelsen, "parameters", request.param[:1])
    return request.param[1]


def rows(**rotation):
    return pd.DataFrame(
        cs.copula("nelsen_12", kappa=0.8, **rotation).sample(800), columns=["A", "B"]
    )


@pytest.mark.parametrize("rotation", [0, 180, 270])
def test_it_is_fitted_and_wins_the_table_on_its_own_data(rotation):
    best = cs.Modelling(cs.prepare_pair(dataset(rows(rotation=rotation), "values"))).rows()[0].fit
    assert (best.family, best.rotation, best.converged) == ("nelsen_12", rotation, True)
    assert best.params["kappa"] == pytest.approx(0.8, abs=3 * best.stderr["kappa"])


def test_the_command_line_fits_it(command, tmp_path):
    rows().to_csv(tmp_path / "rows.csv", index=False)
    code, output, _ = command("fit", tmp_path / "rows.csv", "--family", "nelsen_12", "--json")
    assert (code, json.loads(output)["models"][0]["model"]) == (0, "nelsen_12")


def test_the_models_page_shows_it(label):
    data = dataset(rows(), "values")
    # It is too nearly symmetric for the page to prefer it unasked.
    ranking, parameters = visit("models", data, models_view="ranking", model="nelsen_12").table[:2]
    assert ranking.value["Model"].iloc[0] == "Nelsen (twelfth)"
    estimate = parameters.value.set_index("Parameter")["Estimate"][label]
    assert len(estimate.split(".")[1]) == Nelsen.parameters[0].digits
    for view in ("risk", "fit"):
        app = visit("models", data, models_view=view, model="nelsen_12")
        assert not app.exception and not app.error
        assert '"Nelsen"' in app.get("plotly_chart")[1].proto.spec


def test_the_lab_offers_it(label):
    app = visit("lab")
    app.selectbox("widget_lab_source").set_value("nelsen_12").run()
    assert [slider.label for slider in app.slider] == [label]
    app.slider[0].set_value(0.5).run()
    assert "crash together more than they rally" in app.subheader[0].value
    assert Recipe.parse(str(Recipe("nelsen_12", (0.5,)))).params == {"kappa": 0.5}
