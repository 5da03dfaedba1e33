"""The view as a file: from Python, in a notebook, and from the command line."""

import html
import json
import re
from dataclasses import replace

import pytest

import copasym
import copasym_core as cs
from copasym_app.wording.cautions import BY_EYE
from tests.samples import csv_bytes, dataset, prices

FRAME = prices(400, ("A", "B", "C"))


def content(page):
    return json.loads(re.search(r'id="content">(.*?)</script>', page)[1])


def test_the_file_has_the_pair_its_pins_and_its_cost(tmp_path):
    view = copasym.explore(FRAME, pair=("B", "C"), start="2019-03", pin=[("a", "b")])
    view.save(tmp_path / "view.html")
    found = content((tmp_path / "view.html").read_text("utf-8"))
    assert found["data"]["names"] == ["B", "C"]
    pinned = cs.Analysis(cs.prepare_pair(FRAME, cs.Settings(("A", "B"), start="2019-03"))).tail
    (pin,) = found["extras"]["pins"]
    assert (pin["label"], pin["curve"]["alpha"]) == (
        "A and B",
        pytest.approx(pinned.alpha, abs=1e-4),
    )
    assert "50% B and 50% C" in found["cost"]["subject"]


def test_a_notebook_gets_the_same_page_in_a_frame():
    view = copasym.explore(FRAME)
    assert html.unescape(re.search(r'srcdoc="([^"]*)"', view._repr_html_())[1]) == view.to_html()


@pytest.mark.parametrize(("sign", "label"), [(1, "Asymmetry adds"), (-1, "Asymmetry takes off")])
def test_the_cost_is_the_portfolios_effect(sign, label):
    returns = cs.copula("clayton", theta=3).sample(1500, rng=0) - 0.5
    frame = prices(1500).assign(A=sign * returns[:, 0] / 50, B=sign * returns[:, 1] / 50)
    data = dataset(frame, "returns")
    effect = cs.portfolio_risk(data, {"A": 0.5, "B": 0.5}, cs.Settings(filter="none")).effect
    cost = copasym.explore(data, filter="none").cost
    assert (cost["label"], cost["value"]) == (label, f"{abs(effect.effect):.1%}")


def test_values_that_cannot_be_held_still_get_their_view():
    view = copasym.explore(dataset(FRAME.diff().reset_index(drop=True), "values"))
    assert view.cost["value"] == "Not known" and "“A”" in view.cost["subject"]


def test_a_pin_with_no_curve_says_why():
    (pin,) = copasym.explore(FRAME.assign(C=2 * FRAME["A"]), pin=[("A", "C")]).extras["pins"]
    assert "lockstep" in pin["problem"] and "curve" not in pin


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (FRAME[:12], {}, "too few rows"),
        (FRAME.assign(B=5.0), {}, "“B”"),
        (FRAME, {"pairs": ("A", "B")}, "no setting “pairs”"),
        (FRAME, {"settings": ("A", "B")}, r"pair=\(first, second\)"),
        (FRAME, {"pin": ("A", "B")}, "pair of names"),
        (FRAME, {"pin": [("A", "Z")]}, "“Z”"),
        (FRAME, {"pin": [("A", "B")] * 5}, "Pin 4 at most"),
    ],
)
def test_bad_input_is_refused_with_its_cause(frame, options, message):
    with pytest.raises(cs.CopasymError, match=message):
        copasym.explore(frame, **options)


def test_the_command_writes_the_same_file(command, tmp_path):
    source, target = tmp_path / "p.csv", tmp_path / "view.html"
    source.write_bytes(csv_bytes(FRAME))
    code, output, _ = command("explore", source, "--pair", "C", "A", "-o", target, "--json")
    assert (code, json.loads(output)["view"]) == (0, str(target))
    ours = content(copasym.explore(FRAME, pair=("C", "A")).to_html())["data"]
    assert content(target.read_text("utf-8"))["data"] == ours | {"source": "p.csv"}


def test_the_command_never_writes_over_its_input(command, tmp_path):
    source = tmp_path / "p.csv"
    source.write_bytes(csv_bytes(FRAME))
    assert command("explore", source, "-o", source)[0] == 2
    assert source.read_bytes() == csv_bytes(FRAME)


@pytest.mark.parametrize("view", [{"by_eye": "True"}, {}])
@pytest.mark.parametrize("name", ["explore", "report"])
def test_a_study_remembers_that_its_period_was_brushed(command, tmp_path, name, view):
    study = replace(cs.Study(FRAME, cs.Settings(start="2019-03")), view=view)
    (tmp_path / "s.copasym").write_bytes(cs.save_study(study))
    code, _, errors = command(name, tmp_path / "s.copasym", "-o", tmp_path / "out.html")
    told = BY_EYE in (tmp_path / "out.html").read_text("utf-8"), BY_EYE in " ".join(errors.split())
    assert (code, told) == (0, (bool(view), bool(view)))
