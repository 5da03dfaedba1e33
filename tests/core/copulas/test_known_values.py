import numpy as np
import pytest
from scipy import special, stats

import copasym_core as cs
from copasym_core.copulas.special import bivariate_student_cdf, log_scaled_bessel

# Log-densities as (u, v, value). AC: R package sn 2.1.0 (dmst, dst and a refined qst). DM and SGK:
# adaptive quadrature of their stochastic representations.
SKEW_T = [
    (
        "skew-t-dm",
        {"rho": 0.5, "gamma1": 0.0, "gamma2": 0.0, "nu": 5.0},
        [
            (0.001, 0.001, 4.530026),
            (0.01, 0.05, 1.403593),
            (0.05, 0.01, 1.403593),
            (0.2, 0.7, -0.397018),
            (0.7, 0.2, -0.397018),
            (0.5, 0.5, 0.243203),
            (0.9, 0.95, 0.919612),
            (0.999, 0.999, 4.530026),
            (0.02, 0.97, -1.136948),
        ],
    ),
    (
        "skew-t-dm",
        {"rho": 0.5, "gamma1": -0.6, "gamma2": -0.2, "nu": 6.0},
        [
            (0.001, 0.001, 5.06791),
            (0.01, 0.05, 1.29592),
            (0.05, 0.01, 1.74236),
            (0.2, 0.7, -0.469091),
            (0.7, 0.2, -0.385203),
            (0.5, 0.5, 0.226291),
            (0.9, 0.95, 0.739941),
            (0.999, 0.999, 3.495103),
            (0.02, 0.97, -0.85527),
        ],
    ),
    (
        "skew-t-dm",
        {"rho": 0.8, "gamma1": 0.4, "gamma2": -0.3, "nu": 4.5},
        [
            (0.001, 0.001, 3.048911),
            (0.01, 0.05, 2.230363),
            (0.05, 0.01, 0.697769),
            (0.2, 0.7, -1.026535),
            (0.7, 0.2, -0.819529),
            (0.5, 0.5, 0.345138),
            (0.9, 0.95, 1.455907),
            (0.999, 0.999, 3.252897),
            (0.02, 0.97, -10.938011),
        ],
    ),
    (
        "skew-t-sgk",
        {"rho": 0.5, "gamma1": 0.0, "gamma2": 0.0, "nu": 5.0},
        [
            (0.001, 0.001, 4.530026),
            (0.01, 0.05, 1.403593),
            (0.05, 0.01, 1.403593),
            (0.2, 0.7, -0.397018),
            (0.7, 0.2, -0.397018),
            (0.5, 0.5, 0.243203),
            (0.9, 0.95, 0.919612),
            (0.999, 0.999, 4.530026),
            (0.02, 0.97, -1.136948),
        ],
    ),
    (
        "skew-t-sgk",
        {"rho": 0.5, "gamma1": -0.6, "gamma2": -0.2, "nu": 6.0},
        [
            (0.001, 0.001, 4.391012),
            (0.01, 0.05, 1.333053),
            (0.05, 0.01, 1.461597),
            (0.2, 0.7, -0.365792),
            (0.7, 0.2, -0.337364),
            (0.5, 0.5, 0.204691),
            (0.9, 0.95, 0.797038),
            (0.999, 0.999, 4.158995),
            (0.02, 0.97, -0.985571),
        ],
    ),
    (
        "skew-t-sgk",
        {"rho": 0.8, "gamma1": 0.4, "gamma2": -0.3, "nu": 4.5},
        [
            (0.001, 0.001, 5.320836),
            (0.01, 0.05, 1.746481),
            (0.05, 0.01, 1.371938),
            (0.2, 0.7, -1.227657),
            (0.7, 0.2, -0.979599),
            (0.5, 0.5, 0.507836),
            (0.9, 0.95, 1.457295),
            (0.999, 0.999, 5.326636),
            (0.02, 0.97, -4.209186),
        ],
    ),
    (
        "skew-t-ac",
        {"rho": 0.5, "delta1": -0.6, "delta2": -0.6, "nu": 5},
        [
            (0.5, 0.5, 0.1641578),
            (0.1, 0.1, 0.7090809),
            (0.9, 0.9, 0.5131954),
            (0.2, 0.7, -0.281961),
            (0.7, 0.2, -0.281961),
            (0.05, 0.3, -0.0183738),
            (0.95, 0.6, -0.0531391),
            (0.01, 0.01, 2.4460917),
            (0.99, 0.99, 1.7245459),
            (0.001, 0.001, 4.5425837),
            (0.999, 0.999, 3.5715239),
            (0.001, 0.999, 1.5654926),
            (0.999, 0.001, 1.5654926),
            (0.001, 0.5, -1.7732773),
        ],
    ),
    (
        "skew-t-ac",
        {"rho": 0.6, "delta1": -0.7, "delta2": -0.1, "nu": 8},
        [
            (0.5, 0.5, 0.3481728),
            (0.1, 0.1, 1.0143341),
            (0.9, 0.9, 1.0419756),
            (0.2, 0.7, -0.6912545),
            (0.7, 0.2, -0.7461659),
            (0.05, 0.3, -0.0727308),
            (0.95, 0.6, -0.5363235),
            (0.01, 0.01, 2.6987376),
            (0.99, 0.99, 2.7477534),
            (0.001, 0.001, 4.6844651),
            (0.999, 0.999, 4.7432898),
            (0.001, 0.999, -1.0779021),
            (0.999, 0.001, -4.3005924),
            (0.001, 0.5, -2.1147719),
        ],
    ),
]


@pytest.mark.parametrize(("family", "params", "rows"), SKEW_T)
def test_skew_t_log_densities(family, params, rows):
    u, v, expected = np.transpose(rows)
    np.testing.assert_allclose(
        cs.copula(family, **params).logpdf(u, v), expected, atol=1e-4, rtol=0
    )


def test_closed_forms():
    tails = cs.copula("bb7", theta=1.71, delta=1.94).tail_dependence()
    assert np.log(tails.upper / tails.lower) == pytest.approx(-0.3355, abs=1e-4)
    assert cs.copula("amh", theta=0.7).alpha(1e-4)[0] == pytest.approx(np.log(1 - 0.7**2), abs=1e-3)
    # Demarta and McNeil (2005), Table 1.
    assert cs.copula("t", rho=0.5, nu=4).tail_dependence().lower == pytest.approx(0.25, abs=0.005)
    model = cs.copula("khoudraji-clayton", theta=2, a1=0.5, a2=1)
    assert model.coskewness() == pytest.approx(-0.077, abs=0.001)
    assert model.cdf(0.3, 0.6) == pytest.approx(0.3**0.5 * (1 / 0.3 + 0.6**-2 - 1) ** -0.5)


def test_demarta_mcneil_tail_dependence():
    def tails(first, second):
        return cs.copula("skew-t-dm", rho=0.3, gamma1=first, gamma2=second, nu=4).tail_dependence()

    assert (tails(-1, -0.5).lower, tails(-1, -0.5).upper, tails(-1, 1).lower) == (1, 0, 0)
    z = np.maximum(stats.norm.ppf((np.arange(10**6) + 0.5) / 10**6), 0) ** 4
    assert tails(0, 1).upper == pytest.approx(np.minimum(z / z.mean(), 1).mean(), abs=1e-4)


@pytest.mark.parametrize("rho", [-0.99, 0.0, 0.7, 0.9999])
def test_the_bivariate_distribution_functions_match_scipy(rho):
    x, y = np.array([-3, -0.5, 0.001, 2]), np.array([-2, 0.5, -0.002, 1])
    shape, points = [[1, rho], [rho, 1]], np.column_stack((x, y))
    normal = stats.multivariate_normal(cov=shape).cdf(points)
    np.testing.assert_allclose(bivariate_student_cdf(x, y, rho, np.inf), normal, atol=1e-6)
    mixing = stats.chi2.ppf((np.arange(500) + 0.5) / 500, 3.5) / 3.5
    student = stats.multivariate_normal(cov=shape).cdf(np.sqrt(mixing)[:, None, None] * points)
    np.testing.assert_allclose(
        bivariate_student_cdf(x, y, rho, 3.5), student.mean(axis=0), atol=1e-4
    )


@pytest.mark.parametrize("order", [2.0, 14.9, 15.0, 60.0])
def test_the_bessel_term_matches_scipy_on_both_sides_of_its_switch(order):
    z = np.array([0.01, 1, 20, 500])
    expected = np.log(special.kve(order, z) * z**order / (2 ** (order - 1) * special.gamma(order)))
    np.testing.assert_allclose(log_scaled_bessel(order, z), expected, atol=1e-7)
