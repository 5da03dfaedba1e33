"""Holdings as people type and paste them."""

import io
from dataclasses import replace

import pandas as pd
import pytest

import copasym_core as cs
from copasym_data.holdings import Holdings
from copasym_data.holdings.reading import read_holdings, typed_holdings
from tests.samples import prices

KNOWN = ["DAX", "CAC 40", "7203", "EURUSD=X"]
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
    assert replace(read_holdings(content, known).holdings, marks=()) == MONEY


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
    assert read.holdings.cash == 100 and "thousands mark" in read.notes[0]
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
        ("DAX 60\nCAC 40 lots\n7203 5", "“CAC 40” has no readable amount"),
        ("DAX,\nCAC 40,5\n7203,5", "“DAX” has no readable amount"),
        ("Name,Quantity\nDAX,60\nCAC 40,40", "quantity times price"),
        ("DAX,1,500\nCAC 40,2,250", "which column"),
        (prices(50).to_csv(), "history of prices"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not a table"),
        ("A,1\n" * 21_000, "too long"),
    ],
    ids=range(11),
)
def test_what_is_no_list_of_holdings_says_why(content, message):
    with pytest.raises(cs.CopasymError, match=message):
        read_holdings(content, KNOWN)


@pytest.mark.parametrize(
    ("text", "amounts", "codes", "guessed"),
    [
        ("DAX $12,500,000\nCAC 40 ¥1,640,000,000", [12.5e6, 1.64e9], ["USD", "JPY"], "$¥"),
        ("DAX EUR 100\nCAC 40 -250 CZK", [100, -250], ["EUR", "CZK"], ""),
        ("DAX\t£1.5m\nCAC 40\t(HK$2m)", [1.5e6, -2e6], ["GBP", "HKD"], ""),
        ("DAX; $100 CAD\nCAC 40; 7,50 €", [100, 7.5], ["CAD", "EUR"], ""),
        ("Name,Value,Currency\nDAX,$100,AUD\nCAC 40,5,CHF", [100, 5], ["AUD", "CHF"], ""),
        ("DAX 100 kr\nCAC 40 5 kr", [100, 5], [], ""),
    ],
)
def test_marks_are_kept_and_a_guess_at_one_is_said(text, amounts, codes, guessed):
    read = read_holdings(text, KNOWN)
    assert read.holdings.amounts == amounts
    assert read.holdings.marks == tuple(zip(["DAX", "CAC 40"], codes, strict=False))
    assert "".join(note[1] for note in read.notes if "was taken for" in note) == guessed


def test_a_sign_of_several_currencies_is_refused_among_others():
    with pytest.raises(cs.CopasymError, match="“kr” could be"):
        read_holdings("DAX 100 kr\nCAC 40 €5", KNOWN)


def test_a_ticker_is_no_currency():
    held = read_holdings("AMD 100\nALL 200\nTOP 40 300", ["AMD", "TOP 40"]).holdings
    assert held == Holdings({"AMD": 100, "ALL": 200, "TOP 40": 300})


def test_lots_and_cash_in_two_currencies_stay_apart():
    held = typed_holdings(["DAX=€5", "DAX=€2", "DAX=£3", "CASH=EUR 1", "cash=£4"]).holdings
    assert sorted(held.lots) == [
        ("CASH", 1, "EUR"),
        ("CASH", 4, "GBP"),
        ("DAX", 3, "GBP"),
        ("DAX", 7, "EUR"),
    ]


def test_cash_as_a_percentage():
    held = typed_holdings(["DAX=50%", "7203=30%", "CASH=20%"]).holdings
    assert held == Holdings({"DAX": 0.5, "7203": 0.3}, "share", cash=0.2)


@pytest.mark.parametrize(
    ("last", "is_total"),
    [
        ("Yhteensä,3579.5", True),
        ("Total fund,3579.5", True),
        ("Yhteensä,3579.9", False),
        ("Total Stock Market,900", False),
        ("Cash,3579.5", False),
    ],
)
def test_a_total_is_a_line_that_sums_others(last, is_total):
    held = read_holdings(f"DAX,1234.5\nCAC 40,2345\n{last}", KNOWN).holdings
    assert (held.base == 3579.5) == is_total


def test_percentages_that_add_up_to_little_are_remarked_on():
    assert "0.9%" in read_holdings("DAX 0.5%\nCAC 40 0.4%", KNOWN).notes[0]


def test_round_amounts_add_up_by_chance():
    assert read_holdings("DAX 25%\nCAC 40 25%\nZed 50%", KNOWN).holdings.names[2] == "Zed"
    text = "7203 17\nDAX 1234\nCAC 40 2345\nZed 3579\nYew 8"
    assert read_holdings(text, KNOWN).holdings.names[3] == "Zed"


def test_an_unknown_name_with_a_bad_amount_is_no_heading():
    with pytest.raises(cs.CopasymError, match="“Zed” has no readable amount"):
        read_holdings("DAX,60\nZed,lots\n7203,5", KNOWN)


def test_stored_percentages_are_not_divided_again_when_some_are_missing():
    read = read_holdings(excel([["Name", "Weight %"], ["DAX", 0.57], ["7203", 0.2]]), KNOWN)
    assert read.holdings.amounts == [0.57, 0.2] and "77.0%" in read.notes[0]
