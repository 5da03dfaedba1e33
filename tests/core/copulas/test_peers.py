"""Densities, distribution functions and fits of pyvinecopulib 1.0.1 and copulae 0.8.0."""

import numpy as np
import pytest

import copasym_core as cs

U, V = (0.02, 0.3, 0.95), (0.05, 0.8, 0.9)
# With c = pyvinecopulib.Bicop(family, rotation, parameters): log(c.pdf(points)), c.cdf(points).
# Its Tawn copula with (0.5, 0.9, 3) is Khoudraji-Gumbel. copulae's pdf(points, log=True) and
# cdf(points) give the same digits for the Gaussian and for the unrotated Clayton and Frank.
PYVINECOPULIB = [
    (
        "gaussian",
        {"rho": -0.6},
        [-4.8910547, 0.3603466, -2.9759253],
        [1.498e-06, 0.171401169, 0.850054569],
    ),
    (
        "t",
        {"rho": 0.5, "nu": 4},
        [1.4554503, -0.4128441, 0.9432818],
        [0.009351793, 0.276807794, 0.874213418],
    ),
    (
        "clayton",
        {"theta": 2},
        [1.8915753, -0.7633657, 0.8320515],
        [0.018572736, 0.292682927, 0.863031195],
    ),
    (
        "clayton",
        {"theta": 2, "rotation": 90},
        [-4.8325018, 0.4461024, -4.5782363],
        [2.577e-06, 0.180221468, 0.850014654],
    ),
    (
        "gumbel",
        {"theta": 1.8, "rotation": 180},
        [1.8373735, -0.5726272, 0.9230447],
        [0.015145734, 0.288633919, 0.869838086],
    ),
    (
        "gumbel",
        {"theta": 1.8, "rotation": 270},
        [-3.231335, 0.4074859, -2.6963393],
        [1.7771e-05, 0.175644472, 0.850135727],
    ),
    (
        "frank",
        {"theta": 7},
        [1.5355837, -1.5927496, 1.2190389],
        [0.005625803, 0.297173429, 0.873015459],
    ),
    (
        "bb7",
        {"theta": 1.71, "delta": 1.94},
        [1.9050184, -0.8247131, 1.202635],
        [0.018424773, 0.294844435, 0.884018409],
    ),
    (
        "khoudraji-gumbel",
        {"theta": 3, "a1": 0.5, "a2": 0.9},
        [1.2784797, -0.8507367, 0.2088693],
        [0.005202336, 0.291228437, 0.876666666],
    ),
]
# On u = rankdata(sample()) / 401. pyvinecopulib: c.fit(u, FitControlsBicop(parametric_method=
# "mle")), then c.parameters and c.loglik(u). copulae: c.fit(u, to_pobs=False, method="ml"), then
# c.params and c.log_lik(u, to_pobs=False).
FITS = [
    ("pyvinecopulib", "gaussian", {"rho": 0.70611}, 134.65281),
    ("pyvinecopulib", "t", {"rho": 0.7031, "nu": 9.08362}, 137.36208),
    ("pyvinecopulib", "clayton", {"theta": 1.47323}, 121.36808),
    ("pyvinecopulib", "gumbel", {"theta": 1.85179}, 120.36746),
    ("pyvinecopulib", "gumbel", {"theta": 1.93058, "rotation": 180}, 136.53267),
    ("pyvinecopulib", "frank", {"theta": 5.4028}, 116.64371),
    ("pyvinecopulib", "bb7", {"theta": 1.59979, "delta": 1.22776}, 140.10963),
    ("copulae", "gaussian", {"rho": 0.70610848}, 134.65281),
    ("copulae", "t", {"rho": 0.70309705, "nu": 9.08326785}, 137.36208),
]


def sample():
    """Skewed t rows from NumPy's frozen stream, with none of the project's samplers."""
    rng = np.random.RandomState(7)
    z = rng.standard_normal((2, 400))
    z[1] = 0.6 * z[0] + 0.8 * z[1]
    return (z - 0.5 * np.abs(rng.standard_normal(400))) / np.sqrt(rng.chisquare(5, 400) / 5)


@pytest.mark.parametrize(("family", "params", "logpdf", "cdf"), PYVINECOPULIB)
def test_densities_and_distribution_functions(family, params, logpdf, cdf):
    model = cs.copula(family, **params)
    np.testing.assert_allclose(model.logpdf(U, V), logpdf, atol=1e-7, rtol=0)
    np.testing.assert_allclose(model.cdf(U, V), cdf, atol=1e-9, rtol=0)


def test_the_t_density_between_whole_degrees_of_freedom():
    # copulae.StudentCopula with params (4.5, 0.5): pdf(points, log=True). It has no cdf.
    found = cs.copula("t", rho=0.5, nu=4.5).logpdf(U, V)
    np.testing.assert_allclose(found, [1.4348253, -0.4042714, 0.9302175], atol=1e-7, rtol=0)


@pytest.mark.parametrize(("peer", "family", "params", "loglik"), FITS)
def test_fits(peer, family, params, loglik):
    fit = cs.fit_copula(*sample(), family, rotation=params.get("rotation", 0))
    assert fit.loglik == pytest.approx(loglik, abs=1e-4)
    assert fit.params == pytest.approx(params, rel=3e-4)
