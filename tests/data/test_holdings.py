import json
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest

import copasym_core as cs
from copasym_data import names
from copasym_data.holdings import HoldingError, Holdings, LeftOut, Lot, pair_holdings
from copasym_data.holdings.history import held_series, overlap
from copasym_data.names import find_name, is_ticker, yahoo_spelling
from tests.samples import dataset, prices

KNOWN = ["DAX", "CAC 40", "7203", "EURUSD=X"]
DATA = dataset(prices(30, KNOWN))


def test_matching_adds_up_lots_and_drops_zeros():
    given = Holdings((("dax", 1), ("cac", 2), ("DAX", 3), ("7203", 0), ("Unknown", 0)))
    assert given.matched(DATA).positions == (("DAX", 4), ("CAC 40", 2))


@pytest.mark.parametrize(
    ("positions", "message", "named"),
    [
        ({"DAX": 1, "DAC": 1, "Zed": 1}, "no series named “DAC”.*“Zed”", ("DAC", "Zed")),
        ({"DAX": 0, "7203": 0}, "all zero", ()),
        ({"DAX": 1, "dax": -1, "7203": 5}, "Only “7203”", ()),
        ({"DAX": float("nan"), "7203": 1}, "no finite number", ("DAX",)),
    ],
)
def test_unusable_holdings_are_named(positions, message, named):
    with pytest.raises(HoldingError, match=message) as problem:
        Holdings(positions).matched(DATA)
    assert problem.value.names == named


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


@pytest.mark.parametrize("own_kind", ["prices", "returns", "percent", "log-returns"])
@pytest.mark.parametrize("proxy_kind", ["prices", "returns", "percent", "log-returns"])
def test_a_proxy_stands_in_wholly_or_before_a_listing(own_kind, proxy_kind):
    frame = prices(40, ["Late", "Index"])
    moves = frame.pct_change()
    forms = {"prices": frame, "returns": moves, "percent": 100 * moves}
    forms["log-returns"] = np.log1p(moves)
    late = cs.Series("Late", forms[own_kind]["Late"][25:], own_kind)
    data = cs.Dataset((late, cs.Series("Index", forms[proxy_kind]["Index"], proxy_kind)))
    given = Holdings({"New": 1, "late": 1}, proxies={"New": "index", "late": "index"})
    new, spliced = held_series(data, given.matched(data))
    assert new.name == "New" and new.values.equals(data["Index"].values)
    values = spliced.values / (100 if own_kind == "percent" else 1)
    values = np.expm1(values) if own_kind == "log-returns" else values
    found = values.pct_change() if own_kind == "prices" else values
    own_from = 26 if own_kind == "prices" else 25
    expected = [*moves["Index"][2:own_from], *moves["Late"][own_from:]]
    assert found[frame.index[2] :].tolist() == pytest.approx(expected)


@pytest.mark.parametrize("typed", ["BRK/B", "BRK.B", "BRK-B", "brk b"])
@pytest.mark.parametrize("loaded", ["BRK/B", "BRK.B", "BRK-B"])
def test_share_classes_find_one_another(typed, loaded):
    assert find_name(typed, ["BRK-A", loaded, "B"]) == loaded


def test_what_looks_like_a_ticker_and_how_yahoo_spells_it():
    given = ["BRK/B", "BRK.B", "BF B", "BA.L", "7203.T", "^GSPC", "GC=F", "My flat", "037833100"]
    spelled = [yahoo_spelling(name) for name in given if is_ticker(name)]
    assert spelled == ["BRK-B", "BRK-B", "BF-B", "BA.L", "7203.T", "^GSPC", "GC=F"]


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


def test_a_future_takes_a_proxy_at_its_notional_and_the_value_stays():
    held = FULL.matched(DATA, skip_unknown=True).with_proxy("Future", "DAX").matched(DATA)
    assert (dict(held.positions)["Future"], held.base, held.left_out_share) == (100, 1000, 0.3)
    with pytest.raises(HoldingError, match="no value"):
        replace(FULL, left_out=[("Odd", 0)]).with_proxy("Odd", "DAX")


def test_only_the_first_unknown_name_gets_a_suggestion(monkeypatch):
    asked = []
    monkeypatch.setattr(names, "get_close_matches", lambda *given, n: asked.append(given) or [])
    with pytest.raises(HoldingError) as problem:
        Holdings({f"Z{k}": 1 for k in range(300)}).matched(DATA)
    assert (len(asked), len(problem.value.names)) == (1, 300)
