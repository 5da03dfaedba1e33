import io
import json
from dataclasses import asdict, replace

import pandas as pd
import pytest

import copasym_core as cs
from copasym_data.holdings import HoldingError, Holdings, LeftOut, Lot, pair_holdings
from copasym_data.holdings.history import held_series, overlap
from copasym_data.holdings.reading import read_holdings, typed_holdings
from copasym_data.names import find_name
from tests.samples import dataset, prices

KNOWN = ["DAX", "CAC 40", "7203", "EURUSD=X"]
DATA = dataset(prices(30, KNOWN))
MONEY = Holdings({"DAX": 1500, "CAC 40": -250_000})
SHARES = Holdings({"DAX": 0.625, "CAC 40": -0.375}, "share")


def excel(rows):
    buffer = io.BytesIO()
    pd.DataFrame(rows).to_excel(buffer, header=False, index=False)
    return buffer.getvalue()


@pytest.mark.parametrize("known", [KNOWN, ()], ids=["known", "unknown"])
@pytest.mark.parametrize(
    "content",
    [
        "DAX,1500\nCAC 40,-250000",
        'Name,Market value\r\nDAX,"$1,500.00"\r\nCAC 40,"($250,000.00)"\r\nTotal,"-248,500"\r\n',
        "Titel;Betrag\nDAX;1.500,00 €\nCAC 40;-250.000,00 €\nSumme;-248.500,00 €".encode("cp1252"),
        "\ufeffsep=;\nDAX;1 500;\nCAC 40;−250 000;\n;;\n".encode(),
        "DAX\t1,500\nCAC 40\t-250,000".encode("utf-16"),
        "DAX, 1,500\nCAC 40, -250,000",
        "DAX 1,500\nCAC 40 -250,000",
        "DAX    1'500\nCAC 40   250'000-",
        "DAX: 1.5k\nCAC 40: -0.25m",
        "DAX=1500, CAC 40=-250000",
        "1500,DAX\n-250000,CAC 40",
        "DAX,CAC 40\n1500,-250000",
        ",name,amount\n0,DAX,1500\n1,CAC 40,-250000",
        "| Name | Value |\n|---|---|\n| DAX | 1500 |\n| CAC 40 | -250000 |",
        "My book\nAs of 2024-01-31\n\nName,Amount\nDAX,1500\nCAC 40,-250000\n,-248500\nSource: us",
        "Symbol,Side,Qty,Price,Market Value\nDAX,Long,10,150,1500\nCAC 40,Short,5,50000,250000",
        excel(
            [
                ["Portfolio", None],
                [None, None],
                ["Name", "Value"],
                ["DAX", 1500],
                ["CAC 40", -250_000.0],
            ]
        ),
    ],
    ids=range(17),
)
def test_money_as_people_save_it(content, known):
    assert read_holdings(content, known).holdings == MONEY


@pytest.mark.parametrize(
    "content",
    [
        "DAX,62.5%\nCAC 40,-37.5%",
        "DAX 62,5 %\nCAC 40 -37,5 %",
        "DAX;62,500%\nCAC 40;-37,500%",
        "Ticker,Weight\nDAX,62.5\nCAC 40,-37.5",
        "Ticker,Weight (%)\nDAX,62.500\nCAC 40,-37.500",
        "Ticker,Weight\nDAX,0.625\nCAC 40,-0.375",
        "DAX;0,625\nCAC 40;-0,375",
        excel([["Name", "Weight %"], ["DAX", 0.625], ["CAC 40", -0.375]]),
        excel([["Name", "%"], ["DAX", 62.5], ["CAC 40", -37.5]]),
    ],
    ids=range(9),
)
def test_shares_as_people_save_them(content):
    assert read_holdings(content, KNOWN).holdings == SHARES


def test_names_that_are_numbers_or_end_in_one():
    expected = (("7203", 100), ("CAC 40", 250_000))
    for text in ("7203,100\nCAC 40,250000", "7203 100\nCAC 40 250 000"):
        assert read_holdings(text, KNOWN).holdings.positions == expected
    typed = typed_holdings(["EURUSD=X=-1,000", "dax=2e3"]).holdings
    assert typed.positions == (("EURUSD=X", -1000), ("dax", 2000))


def test_what_is_assumed_is_said():
    read = read_holdings("DAX\t1.500\nCAC 40\t2.250\nCash\t100", KNOWN)
    assert read.holdings.amounts == [1500, 2250]
    assert "Cash" in read.notes[0] and "thousands mark" in read.notes[1]
    assert read_holdings("DAX,1500\nCAC 40,3", KNOWN).notes == ()


def test_an_unknown_first_name_is_no_title():
    assert read_holdings("Nope,5\nDAX,1\nCAC 40,2", KNOWN).holdings.names[0] == "Nope"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "No holdings"),
        ("DAX\nCAC", "No holdings"),
        ("DAX,60%\nCAC 40,4000", "percentages and some are not"),
        ("DAX,60\nCAC 40,lots\n7203,5", "“CAC 40” has no readable amount"),
        ("DAX,\nCAC 40,5\n7203,5", "“DAX” has no readable amount"),
        ("Name,Quantity\nDAX,60\nCAC 40,40", "quantity times price"),
        ("DAX,1,500\nCAC 40,2,250", "which column"),
        (prices(50).to_csv(), "which column"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not a table"),
        ("A,1\n" * 6000, "too long"),
    ],
    ids=range(10),
)
def test_what_is_no_list_of_holdings_says_why(content, message):
    with pytest.raises(cs.CopasymError, match=message):
        read_holdings(content, KNOWN)


def test_matching_adds_up_lots_and_drops_zeros():
    given = Holdings((("dax", 1), ("cac", 2), ("DAX", 3), ("7203", 0), ("Unknown", 0)))
    assert given.matched(DATA).positions == (("DAX", 4), ("CAC 40", 2))


@pytest.mark.parametrize(
    ("positions", "message", "names"),
    [
        ({"DAX": 1, "DAC": 1, "Zed": 1}, "no series named “DAC”.*“Zed”", ("DAC", "Zed")),
        ({"DAX": 0, "7203": 0}, "all zero", ()),
        ({"DAX": 1, "dax": -1, "7203": 5}, "Only “7203”", ()),
        ({"DAX": float("nan"), "7203": 1}, "no finite number", ("DAX",)),
    ],
)
def test_unusable_holdings_are_named(positions, message, names):
    with pytest.raises(HoldingError, match=message) as problem:
        Holdings(positions).matched(DATA)
    assert problem.value.names == names


def test_two_thousand_holdings_are_the_most():
    data = dataset(prices(3, [f"S{k}" for k in range(2001)]))
    assert len(Holdings.equal(data.names[:2000]).matched(data).names) == 2000
    with pytest.raises(HoldingError, match="2,001 holdings"):
        Holdings.equal(data.names).matched(data)


FULL = Holdings(
    (("dax", 300), ("cac", 100), ("Private", 200), ("Nope", 50), ("cash", 30)),
    cash=70,
    left_out=(LeftOut("Bond", 250, "A bond"), LeftOut("Future", 0, "A future", 100)),
    proxies={"Private": "7203"},
    marks={"dax": "EUR"},
    quoted_in={"dax": "EUR"},
    currency="EUR",
)


def test_a_study_keeps_every_field():
    full = replace(FULL, other_lots=(Lot("CASH", 5, "USD"),))
    assert Holdings(**json.loads(json.dumps(asdict(full)))) == full


def test_cash_and_unpriced_lines_count_towards_the_value():
    held = FULL.matched(DATA, skip_unknown=True)
    assert held.positions == (("DAX", 300), ("CAC 40", 100), ("Private", 200))
    assert (held.cash, held.base, held.left_out_share) == (100, 1000, 0.4)
    assert held.left_out[-1] == LeftOut("Nope", 50)
    assert held.marks == held.quoted_in == (("DAX", "EUR"),)
    assert held.matched(DATA) == held
    shares = held.in_unit("share")
    assert (shares.cash, shares.left_out_share, shares.value) == pytest.approx((0.1, 0.4, 1000))
    assert shares.in_unit("money") == replace(held, value=1000)
    with pytest.raises(HoldingError, match="Nope"):
        FULL.matched(DATA)


def test_a_series_called_cash_is_a_series():
    held = Holdings({"cash": 1, "A": 2}, cash=5).matched(dataset(prices(3, ["CASH", "A"])))
    assert (held.positions, held.cash) == ((("CASH", 1), ("A", 2)), 5)


def test_lots_in_two_currencies_are_added_only_when_converted():
    given = {"dax": 100, "DAX": 10, "CAC 40": 7, "cash": 20}
    marks = {"dax": "EUR", "DAX": "USD", "cash": "USD", "CASH": "EUR"}
    held = Holdings(given, cash=3, marks=marks, left_out=[("Bond", 4)]).matched(DATA)
    assert held.currencies == ["EUR", "USD"] and held.amounts == [100, 7]
    dollars = held.converted("USD", {"EUR": 2.0}.__getitem__)
    assert (dollars.amounts, dollars.cash, dollars.base) == ([210, 7], 26, 247)
    assert dollars.currencies == ["USD"]
    with pytest.raises(cs.CopasymError, match="EUR, USD"):
        held.in_unit("share")


@pytest.mark.parametrize("own_kind", ["prices", "returns", "percent"])
@pytest.mark.parametrize("proxy_kind", ["prices", "returns", "percent"])
def test_a_proxy_stands_in_wholly_or_before_a_listing(own_kind, proxy_kind):
    frame = prices(40, ["Late", "Index"])
    moves = frame.pct_change()
    forms = {"prices": frame, "returns": moves, "percent": 100 * moves}
    late = cs.Series("Late", forms[own_kind]["Late"][25:], own_kind)
    data = cs.Dataset((late, cs.Series("Index", forms[proxy_kind]["Index"], proxy_kind)))
    given = Holdings({"New": 1, "late": 1}, proxies={"New": "index", "late": "index"})
    new, spliced = held_series(data, given.matched(data))
    assert new.name == "New" and new.values.equals(data["Index"].values)
    values = spliced.values / (100 if own_kind == "percent" else 1)
    found = values.pct_change() if own_kind == "prices" else values
    own_from = 26 if own_kind == "prices" else 25
    expected = [*moves["Index"][2:own_from], *moves["Late"][own_from:]]
    assert found[frame.index[2] :].tolist() == pytest.approx(expected)


@pytest.mark.parametrize("typed", ["BRK/B", "BRK.B", "BRK-B", "brk b"])
@pytest.mark.parametrize("loaded", ["BRK/B", "BRK.B", "BRK-B"])
def test_share_classes_find_one_another(typed, loaded):
    assert find_name(typed, ["BRK-A", loaded, "B"]) == loaded


def test_units_and_leaving_out():
    money = Holdings({"A": 300, "B": -100, "C": 100})
    shares = money.in_unit("share")
    assert (shares.amounts, shares.value) == (pytest.approx([0.6, -0.2, 0.2]), 500)
    assert shares.in_unit("money").amounts == pytest.approx(money.amounts)
    assert shares.without(["C"]).amounts == pytest.approx([0.75, -0.25])
    assert money.without(["C"]).amounts == [300, -100]


def test_the_default_is_the_pair_and_on_the_sample_a_hedge():
    sample = cs.load_sample()
    assert pair_holdings(sample, ("VIX", "S&P 500")).positions == (("S&P 500", 0.9), ("VIX", 0.1))
    assert pair_holdings(sample, ("VIX", "WTI")).amounts == [0.5, 0.5]
    assert pair_holdings(sample, (), (0.7, 0.3)).amounts == [0.7, 0.3]
    assert pair_holdings(dataset(prices(30, ["S&P 500", "VIX"]))).amounts == [0.5, 0.5]


def test_late_starters_are_named_together_and_holidays_are_not():
    rows = pd.RangeIndex(1000)
    full = {name: rows[rows % 50 != k] for k, name in enumerate("ABC")}
    assert overlap(full).short == ()
    found = overlap(full | {"D": rows[600:], "E": rows[500:]})
    assert (found.short, len(found.dates), found.rows_without) == (("E", "D"), 376, 940)
