"""From pairs whose asymmetry is known to the screen's sentences, tables and colours."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_app.charts import screen as charts
from copasym_app.charts.style import CRASH, FIRST_LOW, RALLY, SECOND_LOW
from copasym_app.tables.screen import screen_table, tally_table, verdict_table
from copasym_app.wording.screen import screen_detail, screen_finding, strongest_findings
from copasym_app.wording.verdicts import direction_finding
from tests.app.visiting import method, visit
from tests.samples import csv_bytes, dataset, draw, uniform

CRASHES = draw(1500, "clayton", seed=1, theta=2)
# A's lowest tenth is moved to the top, where it meets low values of B. The tails stay equal.
_rng = np.random.default_rng(0)
_b = _rng.random(1500)
A_HIGH_B_LOW = (_b - 0.1 + 0.02 * _rng.standard_normal(1500)) % 1, _b


def planted(pair, signs=(1, 1)):
    """A and B as given, with two series of noise around them."""
    before, between = np.random.default_rng(6).standard_normal((2, 1500))
    a, b = (sign * column for sign, column in zip(signs, pair, strict=True))
    return dataset(pd.DataFrame({"M": before, "A": a, "N": between, "B": b}), "values")


def cell(result, verdict, row, column):
    """The value, the colour and the opacity of one cell."""
    names = ["M", "A", "N", "B"]
    figure = charts.screen_matrix(result, names, verdict).figure
    i = figure.layout.yaxis.ticktext.index(row)
    j = figure.layout.xaxis.ticktext.index(column)
    rows, columns = charts.screen_axes(result, names)
    assert (rows[i], columns[j]) == (row, column)
    (layer,) = [trace for trace in figure.data[:2] if np.isfinite(trace.z[i][j])]
    value = layer.z[i][j]
    assert layer.zmin == -layer.zmax
    return value, layer.colorscale[-1 if value > 0 else 0][1], layer.opacity or 1


@pytest.mark.parametrize(
    ("signs", "sentence", "colours"),
    [
        ((1, 1), "A and B crash together more than they rally together", (CRASH, CRASH)),
        ((-1, -1), "A and B rally together more than they crash together", (RALLY, RALLY)),
        ((1, -1), "Sharp falls in A come with sharp rises in B more often", (CRASH, RALLY)),
        ((-1, 1), "Sharp rises in A come with sharp falls in B more often", (RALLY, CRASH)),
    ],
)
def test_planted_tails_reach_the_sentence_and_the_matrix(signs, sentence, colours):
    result = cs.screen(planted(CRASHES, signs))
    assert screen_finding(result).endswith(
        "1 has unequal joint crashes and rallies, and none shows a direction."
    )
    kind = {(1, 1): "More joint crashes", (-1, -1): "More joint rallies"}.get(signs, "Opposite")
    assert screen_detail(result).startswith(kind) and screen_detail(result).count(": 1 pair.") == 1
    (finding,) = strongest_findings(result)
    u, v = map(uniform, CRASHES)
    usual, rare = np.sum(np.maximum(u, v) <= 0.1), np.sum(np.minimum(u, v) >= 0.9)
    assert finding.startswith(sentence)
    assert finding.endswith(f": {usual} times against {rare} in the 10% tails (q < 0.001).")
    assert strongest_findings(result, "direction") == []
    size = pytest.approx(abs(256 / 27 * np.mean((u + v - 1) ** 3)))
    for names, colour in zip(("AB", "BA"), colours, strict=True):
        value, *look = cell(result, "tails", *names)
        assert (abs(value), *look) == (size, colour, 1)
    chart = charts.screen_matrix(result, list("MANB"), "tails")
    markers = chart.figure.data[2]
    symbols = dict(zip((text[:7] for text in markers.text), markers.marker.symbol, strict=True))
    triangles = {CRASH: "triangle-down", RALLY: "triangle-up"}
    opposed = colours[0] != colours[1]
    assert [symbols["A and B"], symbols["B and A"]] == [
        triangles[c] if opposed else "circle" for c in colours
    ]
    assert ("orange in one's row and blue in the other's" in chart.guide) == opposed
    key = [(t.marker.symbol, t.name.split()[-1]) for t in chart.figure.data[3:]]
    assert key == [("triangle-down", "falls"), ("triangle-up", "rises")] * opposed
    assert cell(result, "tails", "A", "M")[2] < 0.5
    assert cell(result, "direction", "A", "B")[2] < 0.5


@pytest.mark.parametrize(
    ("signs", "words", "colours"),
    [
        ((1, 1), "more often B low with A high", (SECOND_LOW, FIRST_LOW)),
        ((-1, -1), "more often A low with B high", (FIRST_LOW, SECOND_LOW)),
        ((1, -1), "more often both up than both down", (SECOND_LOW, SECOND_LOW)),
        ((-1, 1), "more often both down than both up", (FIRST_LOW, FIRST_LOW)),
    ],
)
def test_a_planted_direction_reaches_the_sentence_and_the_matrix(signs, words, colours):
    result = cs.screen(planted(A_HIGH_B_LOW, signs))
    assert "none shows unequal joint crashes and rallies, and 1 has a direction" in screen_finding(
        result
    )
    (finding,) = strongest_findings(result, "direction")
    alone = cs.Analysis(cs.prepare_pair(planted(A_HIGH_B_LOW, signs), cs.Settings(("A", "B"))))
    assert words in finding
    gaps = np.round(1501 * np.subtract(*map(uniform, A_HIGH_B_LOW)))
    widest = np.sum(gaps >= np.quantile(np.abs(gaps), 0.95))
    assert finding.startswith(f"{direction_finding(alone)[:-1]}: {widest} times against 0 (q")
    u, v = map(uniform, A_HIGH_B_LOW)
    size = pytest.approx(abs(256 / 27 * np.mean((v - u) ** 3)))
    for names, colour in zip(("AB", "BA"), colours, strict=True):
        value, *look = cell(result, "direction", *names)
        assert (abs(value), *look) == (size, colour, 1)


@pytest.mark.parametrize("verdict", ["tails", "direction"])
def test_a_mirrored_cell_is_that_of_the_pair_named_the_other_way_round(verdict):
    data = planted(draw(1500, "khoudraji-clayton", theta=4, a1=0.7, a2=1), (1, -1))
    every, against = cs.screen(data), cs.screen(data, options=cs.ScreenOptions(against="B"))
    for other in "MN":
        mirrored, direct = (cell(result, verdict, "B", other) for result in (every, against))
        assert mirrored == (pytest.approx(direct[0]), *direct[1:])
    assert cell(every, verdict, "B", "A")[1:] == cell(against, verdict, "B", "A")[1:]


def test_findings_come_strongest_first_and_only_where_q_passes():
    result = cs.screen(planted(CRASHES))
    table = result.table.assign(
        tails_p=[0.004, 0.001, 0.03, 0.5, 0.002, 0.5],
        tails_q=[0.05, 0.006, 0.051, 0.5, 0.008, 0.5],
        tail_side=["mixed", "rallies", "crashes", "none", "crashes", "none"],
        direction_p=[0.5, 0.5, 0.5, 0.003, 0.5, 0.5],
        direction_q=[0.5, 0.5, 0.5, 0.018, 0.5, 0.5],
        direction_in_doubt=[False, True, False, True, False, False],
        crashes=20,
        rallies=20,
        caution=["", "N is often stale", "", "", "", ""],
    )
    result = replace(
        result,
        table=table.assign(
            flipped=False, direction=0.1, kendall_tau=0.5, gaps_x_low=50, gaps_x_high=25
        ),
    )
    assert strongest_findings(result) == [
        "M and N rally together more than they crash together (q = 0.006). Caution: N is often "
        "stale.",
        "A and B crash together more than they rally together (q = 0.008).",
        "When A and N are furthest apart, it is more often A low with N high than the reverse: 50 "
        "times against 25 (q = 0.018). Caution: a common volatility could explain the direction.",
        "Whether M and A crash or rally together more depends on how extreme the moves are (q = "
        "0.050).",
    ]
    assert strongest_findings(result, most=2) == strongest_findings(result)[:2]
    assert screen_finding(result) == (
        "Of 6 pairs, 3 have unequal joint crashes and rallies, and 1 has a direction."
    )
    assert tally_table(result).frame.iloc[0].tolist() == ["Tail verdict", 6, 4, 6 * 0.05, 3]
    assert verdict_table(result).frame["Tail verdict p"][:2].tolist() == [0.001, 0.002]
    doubt = "a common volatility could explain the direction"
    assert verdict_table(result).frame["Caution"][:3].tolist() == [
        f"N is often stale; {doubt}",
        "",
        doubt,
    ]
    markers = charts.screen_matrix(result, list("MANB"), "tails").figure.data[-1]
    symbols = dict(zip((text[:7] for text in markers.text), markers.marker.symbol, strict=True))
    assert (symbols["M and A"], symbols["A and B"], symbols["A and N"]) == ("x", "circle", "circle")


def test_a_pair_of_no_clear_sign_is_screened_as_quoted_and_says_so():
    jumps = np.random.default_rng(1).random(1500) < 0.03
    result = cs.screen(planted(np.array(draw(1500, "gaussian", 2, rho=-0.12)) - 3 * jumps))
    assert -0.05 < result.to_frame().loc[("A", "B"), "kendall_tau"] < 0
    assert not result.table["flipped"].any()
    (finding,) = strongest_findings(result, "tails")
    assert finding.startswith("A and B crash together more")
    assert finding.endswith("no clear sign, so they are taken as quoted.")


def test_the_matrix_puts_the_planted_pair_side_by_side_and_titles_its_colour_bar():
    result = cs.screen(planted(CRASHES))
    figure = charts.screen_matrix(result, [*"MANB", "Untested"], "tails").figure
    names = figure.layout.xaxis.ticktext
    assert (abs(names.index("A") - names.index("B")), names[-1]) == (1, "Untested")
    assert figure.data[0].colorbar.title.text == "Tail skewness"


def test_files_keep_the_released_columns_and_add_the_verdicts(command, tmp_path):
    data, file = planted(CRASHES, (1, -1)), tmp_path / "values.csv"
    alone = cs.Analysis(cs.prepare_pair(data, cs.Settings(pair=("A", "B"))))
    first = screen_table(cs.screen(data)).frame.iloc[0]
    released = ["First", "Second", "Rows", "τ", "α at 10%", "Tails p", "Tails q", "Coskewness"]
    assert list(first.index[:12]) == [
        *released,
        "Direction p",
        "Direction q",
        "Reversed",
        "Caution",
    ]
    assert (first["Tails p"], first["Direction p"]) == (alone.tail.pvalue, alone.coskewness.pvalue)
    assert first["Note"].startswith("“Tails p” and “Tails q” are of Kato's α alone")
    assert first["Tail verdict p"] == alone.tail_pvalue
    assert first["Direction verdict p"] == alone.direction.pvalue

    file.write_bytes(csv_bytes(pd.DataFrame({s.name: s.values for s in data.series})))
    words = ["screen", file, "--input", "values", "--against", "a", "--u", "0.001"]
    record = json.loads(command(*words, "--json")[1])
    pair = record["pairs"][-1]
    assert pair["verdicts"]["tails"]["pvalue"] == alone.tail_pvalue
    assert pair["verdicts"]["direction"]["pvalue"] == alone.direction.pvalue
    assert pair["verdicts"]["tails"]["qvalue"] == pytest.approx(
        3 * alone.tail_pvalue, rel=1e-9, abs=0
    )
    assert (pair["flipped"], pair["n"], pair["tail"]["alpha"]) == (True, 1500, None)
    found = {test: tally["discoveries"] for test, tally in record["summary"].items()}
    assert found == {"tail": 1, "coskewness": 1, "tails": 1, "direction": 0}
    assert "- Sharp falls in A come with sharp rises in B" in command(*words)[1]
    assert "Kato's α alone" in command(*words, "-o", tmp_path / "pairs.csv")[2]
    assert "Kato's α alone" in pd.read_csv(tmp_path / "pairs.csv")["Note"][0]


def test_every_target_is_checked_before_any_work(command, tmp_path, monkeypatch):
    monkeypatch.setattr("copasym_app.cli.inputs.gather", lambda args: pytest.fail("It read."))
    out = tmp_path / "pairs.csv"
    assert "two outputs" in command("screen", "-o", out, "--checkpoint", out)[2]
    assert "cannot be written" in command("screen", "--checkpoint", tmp_path / "no" / "run")[2]
    (tmp_path / "pairs.csv.partial").mkdir()
    assert "partial cannot be written" in command("screen", "-o", out)[2]
    assert not out.exists()


def test_the_page_lists_the_findings_of_its_view_and_names_its_methods():
    for view, listed in (("tail", True), ("coskewness", False)):
        app = visit("screen", planted(CRASHES), screen_view=view)
        text = " ".join(item.value for item in app.markdown)
        assert ("- A and B crash together more" in text) == listed
        assert "Benjamini-Hochberg" in method(app)
