"""Each shortcut that a fit takes, beside the long way round."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import special
from threadpoolctl import threadpool_limits

import copasym_core as cs
from copasym_core.copulas import interpolation
from copasym_core.copulas import multistart as multistart
from copasym_core.copulas.fitting import Fitter
from copasym_core.copulas.interpolation import LogitGrid, interpolated
from tests.core.copulas.test_contract import TYPICAL
from tests.samples import draw, uniform

X, Y = np.random.default_rng(0).uniform(-2, 3, (2, 20_000))


@pytest.mark.parametrize(
    ("function", "columns", "smooth"),
    [
        (lambda x: np.log(4 + x * x), (X,), True),
        (lambda x, y: np.sin(x) * np.exp(y / 2) + y, (X, Y), True),
        (lambda x, y: x + np.log(4 + y * y), (X, Y), True),
        (np.exp, (np.full(5000, 2.0),), True),
        (np.abs, (X,), False),
        (np.maximum, (X, Y), False),
        (lambda x: np.where(x > 0, x, np.nan), (X,), False),
    ],
)
def test_a_polynomial_stands_in_only_for_a_smooth_function(function, columns, smooth):
    asked = []

    def counted(*points):
        asked.append(len(points[0]))
        return function(*points)

    np.testing.assert_allclose(interpolated(counted, *columns), function(*columns), atol=1e-7)
    assert (sum(asked) < len(columns[0]) / 5) == smooth


def test_a_grid_gives_heavy_tailed_quantiles():
    u = uniform(np.round(X, 3))
    grid = LogitGrid(u)
    found = grid.weights @ special.stdtrit(1, special.expit(grid.logits))
    np.testing.assert_allclose(found, np.tan(np.pi * (u - 0.5)), rtol=1e-7, atol=1e-7)


@pytest.mark.parametrize(("family", "params"), [c for c in TYPICAL if "rotation" not in c[1]])
def test_a_fits_likelihood_is_the_density(family, params, monkeypatch):
    cls, (u, v) = cs.FAMILIES[family], map(uniform, draw(4000, family, **params))
    quick = cls.likelihood(u, v)(cls.to_free(params))
    monkeypatch.setattr(interpolation, "_FEWEST_ROWS", np.inf)
    np.testing.assert_allclose(quick, cls(**params).logpdf(u, v), atol=1e-4)


def test_ending_a_start_early_saves_work_and_loses_nothing():
    fitter = Fitter(*draw(3000, "skew-t-dm", rho=0.5, gamma1=-0.6, gamma2=-0.4, nu=6))
    cls, rows = cs.FAMILIES["skew-t-dm"], fitter.rows("skew-t-dm")
    student = fitter.maximum("t")
    starts = cls.starts(fitter.tau, cls.nested(lambda *_: student.params))

    def search(floor):
        calls = []
        best = multistart.find_modes(
            lambda point: calls.append(point) or rows(point),
            [cls.to_free(start) for start in starts],
            cls.free_bounds(),
            floor,
        )[0]
        return rows(best).sum(), len(calls)

    (early, few), (full, many) = search(student.loglik), search(np.inf)
    assert early == pytest.approx(full, abs=1e-5)
    assert few < many


def test_a_mode_attracts_only_what_is_near_it_and_below_it():
    def candidate(point, change):
        return multistart.Candidate(np.array([point]), np.full(100, change))

    mode = candidate(0, 0)
    assert mode.attracts(candidate(0.05, -0.01))
    assert not any(
        map(mode.attracts, (candidate(0.05, 0.01), candidate(0.5, -0.01), candidate(0.05, -0.5)))
    )


def test_a_row_does_not_depend_on_the_threads():
    x, y = draw(2000)
    found = []
    for threads in (1, 2):
        with threadpool_limits(threads):
            (row,) = cs.compare_models(x, y, families=["skew-t-dm"])
        found.append((row.fit.params, row.fit.loglik, row.ks_distance, row.ang_chen))
    assert found[0] == found[1]


def test_the_table_waits_for_no_compiler():
    script = (
        "import sys, copasym_core as cs\n"
        "next(cs.compare_models(*cs.copula('frank', theta=4).sample(200).T))\n"
        "print('numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"
