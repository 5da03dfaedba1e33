"""The holdings that the command line's flags give."""

import pytest

import copasym_core as cs
from copasym_app.cli.arguments import build_parser
from copasym_app.cli.holdings import read_given, with_holdings
from copasym_app.tables.holdings import left_out_records, left_out_table
from copasym_app.wording.portfolio.holdings import proxies_sentence, unpriced_sentence
from copasym_data.holdings import Holdings, LeftOut
from tests.samples import dataset, prices

DATA = dataset(prices(30, ["A", "B", "GC=F"]))


def given(*words, saved=None):
    args = build_parser().parse_args(["risk", *map(str, words)])
    study, notes = with_holdings(args, cs.Study(DATA, holdings=saved))
    return study.holdings, notes


def test_cash_is_a_part_of_the_portfolio():
    held, _ = given("--hold", "A=50%", "B=30%", "CASH=20%")
    assert (held.amounts, held.cash, held.base) == ([0.5, 0.3], 0.2, 1)


def test_over_one_percent_unpriced_needs_consent():
    assert given("--hold", "A=590", "B=400", "Zed=10")[0].left_out == (LeftOut("Zed", 10),)
    over = "--hold", "A=589", "B=400", "Zed=6", "Yew=-5"
    with pytest.raises(cs.CopasymError, match=r"1\.1% .* “Zed”, “Yew”.*--skip-unknown"):
        given(*over)
    assert given(*over, "--skip-unknown")[0].left_out_share == 0.011


def test_a_line_of_unknown_worth_needs_consent(tmp_path):
    (tmp_path / "held.csv").write_text("Name,Shares\nA,1\nB,2\nZed,3")
    with pytest.raises(cs.CopasymError, match="Part of the portfolio"):
        given("--holdings", tmp_path / "held.csv")


def test_proxies():
    held, _ = given("--hold", "A=5", "SI=F=4", "--proxy", "si=f=gc=f")
    assert (held.names, held.proxies) == (["A", "SI=F"], (("SI=F", "GC=F"),))
    saved = Holdings({"A": 1, "B": 1}, left_out=[("Zed", 2)])
    assert given("--proxy", "Zed=B", saved=saved)[0].amounts == [1, 1, 2]
    for word, message in [("Zed", "no proxy"), ("Yew=A", "not one of"), ("Zed=C", "no series")]:
        with pytest.raises(cs.CopasymError, match=message):
            given("--proxy", word, saved=saved)


def test_overrides(tmp_path):
    (path := tmp_path / "held.csv").write_text("Name,Value 1,Value 2\nA,5,9\nB,7,2")
    with pytest.raises(cs.CopasymError, match="--holdings-amounts"):
        given("--holdings", path)
    held, notes = given("--holdings", path, "--holdings-amounts", "Value 2")
    assert held.amounts == [9, 2] and "from “Value 2”" in notes[0]
    with pytest.raises(cs.CopasymError, match="need a file"):
        given("--hold", "A=1", "B=1", "--holdings-table", 2)


def test_a_benchmark_may_be_one_series():
    assert read_given(["a=100%"], DATA)[0] == Holdings({"A": 1}, "share")


def test_what_is_said_of_unpriced_lines_and_proxies():
    lines = LeftOut("Bond", 100, "A bond"), LeftOut("ESH3", 0, "A future", -250)
    held = Holdings(
        {"A": 500, "New": 300}, cash=100, left_out=lines, proxies={"New": "B", "A": "B"}
    )
    assert unpriced_sentence(held).startswith("35.0% of the portfolio is not priced (ESH3, Bond)")
    assert unpriced_sentence(Holdings({"A": 1}, cash=1)) == ""
    assert left_out_table(held).shown()["Share"].tolist() == ["25.0%", "10.0%"]
    assert [line["amount"] for line in left_out_records(held)] == [100, 0]
    said = proxies_sentence(held, DATA.names)
    assert said.startswith("B stands in for New; B stands in for A before its prices begin.")
