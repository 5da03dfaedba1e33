"""Files in the shapes of brokers' and funds' exports. Every position in them is invented."""

import gzip
import io
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_data.holdings.reading import HoldingOptions, LayoutError, read_holdings
from tests.samples import prices

FOLDER = Path(__file__).parents[1] / "fixtures" / "holdings"
CASES = json.loads((FOLDER / "expected.json").read_text("utf-8"))
FUND = pd.read_csv(FOLDER / "fund_with_cash_and_futures.csv", skiprows=9, nrows=24, index_col=0)
LAST = FUND.loc[FUND["Asset Class"] == "Equity", "Price"].astype(float)


def market(last, kind="prices"):
    dates = pd.to_datetime(["2022-12-27", "2022-12-28"])
    return cs.Dataset(
        [cs.Series(n, pd.Series([p * 0.99, p], dates), kind) for n, p in last.items()]
    )


DATA = market(LAST)
# The same names some years on, when each price has gone its own way.
LATER = market(LAST * np.random.default_rng(1).lognormal(0.3, 0.5, len(LAST)))


def read(text, data=DATA, **options):
    return read_holdings(text, data, HoldingOptions(**options))


def held(text, data=DATA, **options):
    return dict(read(text, data, **options).holdings.positions)


def file(name):
    return (FOLDER / name).read_bytes()


def workbook(**sheets):
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer) as writer:
        for name, rows in sheets.items():
            pd.DataFrame(rows).to_excel(writer, sheet_name=name, header=False, index=False)
    return buffer.getvalue()


@pytest.mark.parametrize("case", CASES, ids=[case["file"] for case in CASES])
def test_files_come_out_right_with_no_option(case):
    found = read(file(case["file"])).holdings.matched(DATA, skip_unknown=True)
    counted = {name: count * LAST[name] for name, count in case.get("shares", {}).items()}
    assert dict(found.positions) == pytest.approx(counted or case.get("values") or case["weights"])
    assert found.unit == ("share" if "weights" in case else "money")
    assert found.cash == pytest.approx(case.get("cash", found.cash))
    assert len(found.left_out) == case["left_out"]
    assert found.currencies == case.get("currencies", found.currencies)


VALUED = [case for case in CASES if "values" in case and not case["file"].startswith("chinese")]


@pytest.mark.parametrize("data", [LATER, ()], ids=["other prices", "nothing loaded"])
@pytest.mark.parametrize("case", VALUED, ids=[case["file"] for case in VALUED])
def test_the_values_do_not_hang_on_the_loaded_prices(case, data):
    found = held(file(case["file"]), data)
    assert {name: found[name] for name in case["values"]} == pytest.approx(case["values"])


LINES = [("AAPL", 10, 90.0), ("KO", 35, 71.5), ("HD", 7, 120.25), ("XOM", 61, 44.4)]
WORTH = {name: count * LAST[name] for name, count, _ in LINES}


def table(*columns):
    """Under headings that say nothing."""
    lines = [["a", *"bcdefgh"[: len(columns)]]]
    for name, count, paid in LINES:
        value, cost = count * LAST[name], count * paid
        cells = {"count": count, "paid": paid, "cost": cost, "price": LAST[name], "value": value}
        cells["gain"] = value - cost
        lines.append([name, *(f"{cells[column]:.2f}" for column in columns)])
    return "\n".join(map(";".join, lines))


@pytest.mark.parametrize(
    ("columns", "data"),
    [
        (("count", "paid", "cost", "price", "value"), DATA),
        (("value", "price", "cost", "paid", "count"), DATA),
        (("count", "paid", "cost", "price", "value", "gain"), LATER),
        (("cost", "gain", "value"), LATER),
        (("value", "count"), DATA),
        (("price", "count"), DATA),
    ],
)
def test_the_numbers_alone_show_the_market_value(columns, data):
    found = read(table(*columns), data)
    assert dict(found.holdings.positions) == pytest.approx(WORTH)
    assert "by its numbers alone" in found.notes[-1]


@pytest.mark.parametrize(
    "headings", ["a;b;c;d", "Name;Qty;Avg price;Total", "Name;Qty;x;Book value"]
)
def test_a_cost_is_never_the_market_value(headings):
    found = read(table("count", "paid", "cost").replace("a;b;c;d", headings))
    assert dict(found.holdings.positions) == pytest.approx(WORTH)
    assert "last price, of 2022-12-28" in found.notes[0]


def test_a_cost_alone_is_refused():
    with pytest.raises(LayoutError, match="only “Cost basis”"):
        read("Name,Cost basis\nAAPL,900\nKO,2500")


def test_counts_take_the_last_price_that_returns_keep_and_its_currency():
    returns = replace(market({"A": 0.01}, "returns")["A"], last_price=40.0, currency="USD")
    pence = replace(market({"B": 250.0})["B"], currency="GBp")
    found = read("Name,Shares\nA,10\nB,-100\nZed,5", cs.Dataset([returns, pence])).holdings
    assert found.lots == [("A", 400, "USD"), ("B", -250, "GBP")]
    assert "5 units" in found.left_out[0].reason and not found.left_out_is_measured


def test_only_the_listing_with_the_loaded_price_gives_its_currency():
    found = read(file("amount_is_a_count.csv"))
    assert dict(found.holdings.quoted_in) == {"BAC": "USD", "HD": "USD", "RRC": "USD"}
    assert "“CVX”, “LLY”" in found.notes[0]
    text = "Name,Qty,Price,Currency,Value\nA,10,2.5,GBP,25\nB,3,7,EUR,21"
    found = read(text, market({"A": 250, "B": 7})).holdings
    assert (dict(found.quoted_in), found.currencies) == ({"A": "GBX", "B": "EUR"}, ["EUR", "GBP"])


def test_weights_show_that_values_are_in_one_currency():
    lines = "Name,Value,Weight,Currency\nAAPL,600,{},USD\nKO,300,{},JPY\nHD,100,{},EUR"
    assert read(lines.format(60, 30, 10)).holdings.currencies == []
    assert read(lines.format(84, 0.3, 15.7)).holdings.currencies == ["EUR", "JPY", "USD"]


def test_prices_that_a_fund_has_converted_do_not_hide_the_listings_currency():
    text = "Name,Value,Weight,Qty,Price,Market Currency\nA,600,60,30,20,JPY\nB,400,40,50,8,EUR"
    found = read(text, market({"A": 2700, "B": 7.5})).holdings
    assert (dict(found.quoted_in), found.currencies) == ({"A": "JPY", "B": "EUR"}, [])


def test_a_loaded_ticker_called_cash_is_no_cash():
    data = market({"CASH": 43.0, "KO": 62.0})
    assert read("CASH,5\nKO,7", data).holdings.matched(data).names == ["CASH", "KO"]


def test_an_option_or_a_bond_is_not_added_to_its_stock():
    found = read(
        "Symbol,Type,Quantity,Price,Value\nAAPL,Stock,10,125.67,1256.70\nKO,Stock,5,62.61,313.05\n"
        "HD,Stock,2,311.22,622.44\nAAPL,Option,2,3.10,620\nKO,Bond,5000,98.5,4925"
    ).holdings
    assert found.amounts == [1256.7, 313.05, 622.44]
    assert [line[1:3] for line in found.left_out] == [(620, "An option"), (4925, "A bond")]


def test_a_stock_is_not_cash_for_its_name_or_its_account():
    found = read(
        "Symbol,Name,Quantity,Price,Value,Type\nKO,Cola,5,62.61,313.05,Cash\n"
        "CCV,Cash Converters,100,0.25,25,Cash\nNOK,Nokia,10,4.6,46,Cash\nFLAT,My flat,,,9000,Cash"
    ).holdings
    assert (found.names, found.cash) == (["KO", "CCV", "NOK", "FLAT"], 0)


def test_lots_below_their_position_count_once_and_equal_lots_twice():
    top = "Symbol,Quantity,Price,Value\nKO,5,62.61,313.05\n"
    lots = "2021-01-04,2,62.61,125.22\n2021-06-07,3,62.61,187.83\n"
    assert held(top + lots + "HD,2,311.22,622.44") == {"KO": 313.05, "HD": 622.44}
    assert held(top + "KO,5,62.61,313.05\nHD,2,311.22,622.44") == {"KO": 626.1, "HD": 622.44}


def test_a_short_term_is_no_short_position():
    assert held("Symbol,Term,Side,Value\nKO,Short,Long,5\nHD,Long,Short,7") == {"KO": 5, "HD": -7}
    assert held("Symbol,Rating,L/S,Value\nKO,Sell,L,5\nHD,Buy,S,7") == {"KO": 5, "HD": -7}


def test_tickers_are_found_inside_their_venues_but_not_on_another_exchange():
    text = "Name,Value\nAAPL US Equity,1\nNYSE:KO,2\nHome Depot (HD),4\nMRK.DE,8"
    assert held(text) == {"AAPL": 1, "KO": 2, "HD": 4, "MRK.DE": 8}


def test_accounts_are_joined_and_a_list_of_the_largest_is_not():
    first, second = "Symbol,Value\nKO,50\nHD,70\nGE,9\n", "Symbol,Value\nKO,6\nXOM,8\n"
    joined = {"KO": 56, "HD": 70, "GE": 9, "XOM": 8}
    assert held(f"{first}\nSecond account\n{second}") == joined
    assert held(f"Largest\nSymbol,Value\nHD,70\n\nAll\n{first}") == {"KO": 50, "HD": 70, "GE": 9}


def test_sheets():
    top = ["Symbol", "Value"]
    history = [["Date", "KO", "HD"], *prices(40).reset_index().astype(str).to_numpy().tolist()]
    june, july = [top, ["KO", 5], ["HD", 7]], [top, ["KO", 6], ["HD", 8]]
    content = workbook(Cover=[["Account", 1234]], Prices=history, June=june, July=july)
    found = read(content)
    assert found.holdings.amounts == [5, 7] and "Table 2, sheet July" in found.notes[0]
    assert held(content, table=2) == {"KO": 6, "HD": 8}
    assert len(held(workbook(One=june, Two=[top, ["GE", 1], ["XOM", 2]]))) == 4


def test_a_packed_file_and_values_in_thousands():
    assert held(gzip.compress(b"Name,Value (USD 000)\nKO,5\nHD,7")) == {"KO": 5000, "HD": 7000}


def test_trades_alone_are_refused_unless_chosen():
    trades = file("positions_then_trades.csv").decode().partition("2318.44,1,2318.44,")[2]
    with pytest.raises(LayoutError, match="list of trades"):
        read(trades)
    counts = held(trades, table=1, amounts="Shares")
    assert counts["KO"] == pytest.approx(35 * LAST["KO"])


def test_overrides():
    content = file("book_value_first.csv")
    assert held(content, amounts="book value")["AMD"] == 3960.86
    assert held(content, meaning="weights")["AMD"] == pytest.approx(0.1708)
    assert held(content, names="4")["ELI LILLY & CO"] == 5809.6
    assert held("AAPL,2\nKO,10", meaning="counts")["KO"] == pytest.approx(626.1)
    found = read(content, currency="cad")
    assert (found.holdings.currencies, found.notes) == (["CAD"], ())
    for options, message in [
        ({"table": 2}, "no table 2"),
        ({"amounts": "Worth"}, "no column “Worth”"),
        ({"amounts": "Holding"}, "no readable amount"),
        ({"currency": "dollar"}, "no currency"),
    ]:
        with pytest.raises(cs.CopasymError, match=message):
            read(content, **options)


def test_two_columns_of_values_need_a_choice():
    with pytest.raises(LayoutError, match="which column") as problem:
        read("Name,Value A,Value B\nKO,5,9\nHD,7,2")
    assert problem.value.layout.columns == ("Name", "Value A", "Value B")


WIDE = prices(300, [f"S{k}" for k in range(500)]).round(2)


@pytest.mark.parametrize(
    "content",
    [
        WIDE.to_csv(),
        WIDE.to_csv(index=False),
        WIDE.iloc[:, :4].stack().rename("Close").to_csv(),
        WIDE.stack().to_csv(),
        WIDE.to_csv() * 7,
    ],
    ids=["wide", "undated", "long", "very long", "large"],
)
def test_prices_given_as_holdings_are_called_prices(content):
    with pytest.raises(cs.CopasymError, match="Load prices as the data"):
        read_holdings(content, list(WIDE))
