"""What a script's author meets: help, printing and types."""

import dataclasses
import doctest
import importlib
import inspect
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_core.inference.results import Result
from tests.live import ROOT
from tests.samples import draw, prices

PUBLIC = {name: getattr(cs, name) for name in cs.__all__ if name not in ("__version__", "FAMILIES")}
FUNCTIONS = [name for name, thing in PUBLIC.items() if not inspect.isclass(thing)]
# Every statistic has a source. Of the rest, which read, save and arrange, only these do.
SOURCED_WORKFLOWS = ("backtest_portfolio", "portfolio_risk")
WITH_A_SOURCE = [
    name
    for name in FUNCTIONS
    if name in SOURCED_WORKFLOWS
    or not PUBLIC[name].__module__.startswith(("copasym_core.workflow", "copasym_data"))
]
DATACLASSES = [name for name, thing in PUBLIC.items() if dataclasses.is_dataclass(thing)]
WITH_EXAMPLES = sorted(
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in ROOT.glob("copasym_*/**/*.py")
    if ">>> " in path.read_text("utf-8")
)


def section(thing, heading):
    """The text under one heading of a NumPy-style docstring."""
    text = inspect.cleandoc(thing.__doc__ or "")
    found = re.search(rf"^{heading}\n-+\n(.*?)(?=^\w[\w ]*\n-+$|\Z)", text, re.M | re.S)
    return found[1].strip() if found else ""


def described(thing, heading):
    """The names that the section lists."""
    entries = re.findall(r"^[^\s:][^:\n]*", section(thing, heading), re.M)
    return {name for entry in entries for name in re.findall(r"\w+", entry)}


@pytest.mark.parametrize("name", PUBLIC)
def test_every_name_has_a_docstring_of_its_own(name):
    # A dataclass without one is given its signature.
    assert not (PUBLIC[name].__doc__ or f"{name}(").startswith(f"{name}(")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_parameter_is_described(name):
    parameters = set(inspect.signature(PUBLIC[name]).parameters)
    assert described(PUBLIC[name], "Parameters") == parameters
    assert "rng" not in parameters or "fixed seed" in " ".join(PUBLIC[name].__doc__.split())


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_says_what_it_returns(name):
    returns_nothing = inspect.signature(PUBLIC[name]).return_annotation in (None, "None")
    assert returns_nothing or section(PUBLIC[name], "Returns")


@pytest.mark.parametrize("name", WITH_A_SOURCE)
def test_every_statistic_cites_its_source(name):
    assert re.search(r"\b(19|20)\d\d\b", section(PUBLIC[name], "References")), "No year is cited"


@pytest.mark.parametrize("name", DATACLASSES)
def test_every_field_is_described(name):
    fields = {field.name for field in dataclasses.fields(PUBLIC[name]) if field.name[0] != "_"}
    for ancestor in PUBLIC[name].__mro__:
        fields -= described(ancestor, "Attributes") | described(ancestor, "Parameters")
    assert fields == set()


@pytest.mark.parametrize(
    "name",
    [
        "tail_skewness_test",
        "tail_asymmetry",
        "coskewness_test",
        "exchangeability_test",
        "fit_copula",
        "prepare_pair",
        "asymmetry_effect",
        "coverage_tests",
    ],
)
def test_the_main_functions_have_an_example(name):
    assert ">>> " in PUBLIC[name].__doc__


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples_run(module):
    outcome = doctest.testmod(importlib.import_module(module))
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


@pytest.mark.parametrize("name", DATACLASSES)
def test_no_class_that_holds_arrays_prints_them_whole(name):
    kind = PUBLIC[name]
    # Options print on one line as they were typed, and so do a few plain numbers.
    options = all(p.default is not p.empty for p in inspect.signature(kind).parameters.values())
    plain = all(field.type in (float, int, bool, str) for field in dataclasses.fields(kind))
    generated = hasattr(kind.__repr__, "__wrapped__")
    assert options or plain or not generated


def test_results_print_in_a_dozen_short_lines():
    x, y = draw(400)
    data = cs.Dataset.from_frame(prices(600, ("A", "B", "C")))
    pair = cs.prepare_pair(data, cs.Settings(filter="none"))
    fit = cs.fit_copula(x, y, "t")
    for result in (
        cs.tail_asymmetry(x, y),
        cs.paper_tail_asymmetry(x, y),
        cs.coskewness_test(x, y),
        cs.pointwise_asymmetry(x, y, n_resamples=9),
        cs.exceedance_curves(x, y),
        cs.mixture_test(x, y, n_resamples=9),
        fit,
        fit.copula,
        data,
        data["A"],
        pair,
        cs.Analysis(pair),
        cs.Modelling(pair),
        cs.screen(data, cs.Settings(filter="none")),
        cs.Study(data),
        cs.Holdings({f"S{k}": 1 for k in range(500)}),
    ):
        lines = repr(result).splitlines()
        assert len(lines) <= 12 and max(map(len, lines)) <= 100, lines
        assert "object at 0x" not in lines[0]


def test_how_a_result_prints():
    inner = dataclasses.make_dataclass("Inner", ["rows", "share"])(np.zeros(9), 0.25)
    values = {
        "pvalue": 0.0123456,
        "amount": 1234567.8,
        "few": np.array([0.5, 2]),
        "curve": np.array([[np.nan, -1, 3]] * 2),
        "marked": np.arange(6) < 2,
        "dates": pd.date_range("2020-01-01", periods=3),
        "table": pd.DataFrame({"x": [1, 2], "y": 0}),
        "params": {"rho": 1 / 3},
        "inner": inner,
        "names": tuple("ABCDE"),
        "first": 1,
        "second": 2,
    }
    made = dataclasses.make_dataclass("Made", values, bases=(Result,), repr=False)
    assert repr(made(**values)).splitlines() == [
        "Made",
        "  pvalue  0.01235",
        "  amount  1,234,568",
        "  few     (0.5, 2)",
        "  curve   2 × 3 values, -1 to 3",
        "  marked  6 values, 2 true",
        "  dates   3 dates, 2020-01-01 to 2020-01-03",
        "  table   table of 2 rows: x, y",
        "  params  rho: 0.3333",
        "  inner   Inner(share=0.25)",
        "  names   (A, B, C, D, … 5 in all)",
        "  also    first, second",
    ]


def test_mypy_knows_every_name_and_catches_misspellings(tmp_path):
    script = tmp_path / "script.py"
    lines = [
        "import copasym_core as cs",
        "cs.coskewnes_test",
        "cs.coskewness_test([1.0], [2.0]).p_value",
        "cs.Settings(frequency='weakly')",
        "cs.Settings(pair=['A', 'B'], start='2015-01-01', lags={'A': 1})",
        *(f"reveal_type(cs.{name})" for name in PUBLIC),
    ]
    script.write_text("\n".join(lines))
    # Any other option would throw away the cache that `make lint` leaves.
    command = [sys.executable, "-m", "mypy", str(script)]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    assert re.findall(r"script\.py:(\d+): error", output) == ["2", "3", "4"], output
    types = re.findall(r'Revealed type is "(.*)"', output)
    assert len(types) == len(PUBLIC) and "Any" not in types


def test_the_typed_settings_match_the_real_ones():
    typed = re.findall(r"^ +(\w+): .* = \.\.\.,$", inspect.getsource(cs.Settings), re.M)
    assert typed == [field.name for field in dataclasses.fields(cs.Settings)]
