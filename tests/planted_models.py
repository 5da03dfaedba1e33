"""Pairs whose copula is known, with a few models fitted. Each is built once."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.special import ndtri

import copasym_core as cs
from copasym_core.workflow.models.modelling import Modelling
from tests.samples import dataset

TRUTHS = {
    "crashes": cs.copula("gumbel", theta=1.8, rotation=180),
    "rallies": cs.copula("gumbel", theta=1.8),
    # A down with B up is the heavy corner.
    "opposite": cs.copula("gumbel", theta=1.8, rotation=90),
    "heavy": cs.copula("t", rho=0.3, nu=3),
    "gaussian": cs.copula("gaussian", rho=0.5),
}


def pair_of(draws, **settings):
    dates = pd.bdate_range("2010-01-01", periods=len(draws))
    frame = pd.DataFrame(0.01 * draws, dates, ["A", "B"])
    return cs.prepare_pair(dataset(frame, "returns"), cs.Settings(filter="none", **settings))


@cache
def planted(truth):
    pair = pair_of(ndtri(TRUTHS[truth].sample(1500, rng=2)))
    return Modelling(pair, ("gaussian", "t", "gumbel", "gumbel-mixture")[: 3 + (truth == "heavy")])


@cache
def switching():
    """Symmetric, with a correlation of 0.2 in one half and of 0.85 in the other."""
    x, noise = np.random.default_rng(0).standard_normal((2, 2500))
    rho = np.repeat([0.2, 0.85], 1250)
    pair = pair_of(np.column_stack((x, rho * x + np.sqrt(1 - rho**2) * noise)))
    return Modelling(pair, ("gaussian", "t", "gumbel-mixture"))
