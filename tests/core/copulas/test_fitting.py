import numpy as np
import pytest

import copasym_core as cs
from copasym_core.copulas import fitting
from copasym_core.ranks.ranking import rank_pair
from copasym_core.workflow.models.comparison import tail_cumulation
from tests.samples import draw, uniform

# R 4.2.2, copula 1.1-6: fitCopula(method = "mpl") on average ranks, then maximised further.
R_FITS = [
    ("danube.csv", "gaussian", {"rho": 0.742385}, 259.966115),
    ("danube.csv", "t", {"rho": 0.749045, "nu": 8.610428}, 269.163622),
    ("danube.csv", "clayton", {"theta": 1.243933}, 162.288864),
    ("danube.csv", "gumbel", {"theta": 2.138314}, 278.148159),
    ("danube.csv", "frank", {"theta": 6.66145}, 255.245275),
    ("danube.csv", "khoudraji-gumbel", {"theta": 2.272939, "a1": 0.921835, "a2": 1}, 281.901954),
    ("intc_msft.csv", "gaussian", {"rho": 0.57799}, 253.443016),
    ("intc_msft.csv", "t", {"rho": 0.586674, "nu": 7.552897}, 265.282463),
    ("intc_msft.csv", "clayton", {"theta": 0.915854}, 204.260987),
    ("intc_msft.csv", "gumbel", {"theta": 1.595804}, 240.630068),
    ("intc_msft.csv", "frank", {"theta": 4.27638}, 249.99822),
    (
        "intc_msft.csv",
        "khoudraji-gumbel",
        {"theta": 1.704704, "a1": 0.921751, "a2": 0.927181},
        242.041188,
    ),
]
NESTS = {
    "t": ["gaussian"],
    "skew-t-ac": ["t"],
    "skew-t-dm": ["t"],
    "skew-t-sgk": ["t"],
    "bb7": ["clayton"],
    "gumbel-mixture": ["gumbel", "gumbel-180"],
    "clayton-mixture": ["clayton", "clayton-180"],
    "khoudraji-gumbel": ["gumbel"],
    "khoudraji-clayton": ["clayton"],
}


@pytest.mark.parametrize(("file", "family", "params", "loglik"), R_FITS)
def test_against_r(reference_data, file, family, params, loglik):
    x, y = (series.values for series in cs.read_files([reference_data / file]).series)
    fit = cs.fit_copula(x, y, family)
    assert fit.loglik == pytest.approx(loglik, abs=0.01)
    assert fit.params == pytest.approx(params, rel=2e-3)


@pytest.mark.parametrize(("family", "params"), [("frank", {"theta": 4}), ("clayton", {"theta": 1})])
def test_no_family_fits_worse_than_one_that_it_nests(family, params):
    x, y = draw(300, family, **params)
    rows = {row.key: row for row in cs.compare_models(x, y)}
    for outer, inners in NESTS.items():
        for inner in inners:
            assert rows[outer].fit.loglik >= rows[inner].fit.loglik - 1e-4, (outer, inner)
    for row in rows.values():
        loglik = cs.copula(row.fit.family, **row.fit.params).logpdf(uniform(x), uniform(y)).sum()
        assert row.fit.aic == pytest.approx(2 * len(row.fit.stderr) - 2 * loglik)
    assert rows[family].ks_distance < rows["clayton-180"].ks_distance


def test_the_ks_distance_equals_its_definition():
    x, y = draw(150, ties=True)
    (row,) = cs.compare_models(x, y, families=["frank"])
    u, v, theta = uniform(x), uniform(y), row.fit.params["theta"]
    a, b = np.meshgrid(*[np.arange(1, 100) / 100] * 2)
    seen = np.mean((u <= a[..., None]) & (v <= b[..., None]), axis=-1)
    frank = -np.log1p(np.expm1(-theta * a) * np.expm1(-theta * b) / np.expm1(-theta)) / theta
    assert row.ks_distance == pytest.approx(np.abs(seen - frank).max())


def test_the_standard_error_allows_for_ranks():
    # Klaassen and Wellner (1997): with ranks it is (1 − ρ²)/√n; known margins give less.
    fit = cs.fit_copula(*draw(20_000, "gaussian", rho=0.8), "gaussian")
    assert fit.stderr["rho"] == pytest.approx(0.36 / 20_000**0.5, rel=0.04)


def test_negative_dependence_finds_its_rotation():
    x, y = draw(1000, theta=2, rotation=270)
    assert cs.fit_copula(x, y, "clayton").params == {
        "theta": pytest.approx(2, abs=0.3),
        "rotation": 270,
    }
    assert cs.fit_copula(x, y, "gaussian").params["rho"] < -0.6
    row = next(cs.compare_models(x, y, flipped=True, families=["clayton"]))
    assert (row.tails.lower > 0.6, row.tails.upper, row.fit.copula.can_express()) == (
        True,
        0,
        (True, True),
    )


def test_an_estimate_on_a_limit_is_flagged():
    fit = cs.fit_copula(*draw(500, "gaussian", rho=-0.9), "amh")
    assert (fit.params["theta"], fit.at_boundary) == (pytest.approx(-1), ("theta",))
    assert np.isnan(fit.stderr["theta"])


def test_an_optimiser_that_stops_early_is_flagged(monkeypatch):
    monkeypatch.setattr(fitting, "find_modes", lambda rows, starts, bounds, floor: starts)
    assert not cs.fit_copula(*draw(500, "gumbel", theta=2), "clayton").converged


def test_tail_cumulation_of_a_sample_and_of_its_model_agree():
    q, model = np.array([0.01, 0.09]), cs.copula("clayton", theta=2)
    expected = tail_cumulation(model, q)
    np.testing.assert_allclose(expected[0], (2 / q - 1) ** -0.5 - q)
    np.testing.assert_allclose(tail_cumulation(rank_pair(*draw(100_000)), q), expected, atol=0.002)
