"""Sentences and tables on suspect prices and currencies."""

from dataclasses import replace

import pytest

from copasym_app.tables.prices import currencies_table, repairs_table
from copasym_app.wording.portfolio import currency, faults
from copasym_core.margins.faults import Fault
from copasym_core.workflow.portfolio.currency import convert
from copasym_core.workflow.portfolio.faults import PriceCheck, Suspect
from copasym_data.currency.ecb import ecb_rates
from copasym_data.holdings import Holdings
from copasym_data.series import Dataset
from tests.spoiled import HELD, prices

SPLIT = Fault("S&P 500", "2022-12-20", "split", 1, -0.33, 2 / 3)
STALE = Fault("B", "2022-10-04", "stale", 60)
SERIES = Dataset.from_frame(prices(), "prices").series


def money(amount):
    return f"{amount:.0f}"


def cautions(*suspects, together=None, flags=False):
    return faults.fault_cautions(PriceCheck(suspects, 100, together), money, flags=flags)


def test_a_suspect_says_what_it_looks_like_and_what_the_headline_would_be():
    assert "over 99% lower" in cautions(Suspect(SPLIT, "open", 1000, 1))[0]
    assert cautions(Suspect(SPLIT, "open", 100, 25), flags=True) == [
        "“S&P 500” falls 33% on 2022-12-20, like an unadjusted 3-for-2 split. Without it, expected "
        "shortfall would be 25, not 100: 75% lower. To repair it, add --repair "
        "'S&P 500:2022-12-20'."
    ]


def test_a_stale_runs_calm_is_blamed_only_where_it_lowers_the_headline():
    (understated,) = cautions(Suspect(STALE, "open", 100, 160))
    assert "takes that calm for real" in understated
    assert "160, not 100: 60% higher" in understated
    assert "calm" not in cautions(Suspect(STALE, "open", 100, 80))[0]


def test_minor_and_settled_suspects_are_no_caution_unless_they_add_up():
    minor = Suspect(SPLIT, "open", 100, 97), Suspect(STALE, "open", 100, 96)
    assert cautions(*minor, together=96) == []
    assert cautions(Suspect(SPLIT, "kept"), Suspect(STALE, "repaired")) == []
    assert cautions(*minor, together=93) == [
        "2 suspect prices in S&P 500, B: without them, expected shortfall would be 93, not 100: "
        "7.0% lower."
    ]


def test_repairs_say_what_was_done_and_own_up_to_stand_ins():
    done = SPLIT, replace(SPLIT, ratio=190), STALE
    check = PriceCheck(tuple(Suspect(fault, "repaired") for fault in done), 100)
    assert "3 repairs to the prices, with stand-ins for 60 stale" in faults.repairs_summary(check)
    split, reverse, stale = repairs_table(check).frame["Repair"]
    assert "divided by 1.5" in split
    assert "multiplied by 190" in reverse
    assert "Stand-in" in stale
    assert "cannot be recovered" in repairs_table(check).note
    assert repairs_table(PriceCheck((Suspect(SPLIT, "kept"),), 100)) is None


@pytest.mark.parametrize(
    ("part", "words"),
    [
        (20, "add 20 to expected shortfall, or 20% of it. In local currencies, it would be 80."),
        (-20, "take 20 off expected shortfall. In local currencies, it would be 120."),
        (0.1, "hardly change"),
    ],
)
def test_the_exchange_rates_part_has_its_sign(part, words):
    assert words in currency.exchange_rate_finding(part, 100, money)


def converted(series=SERIES, **changes):
    options = {"currency": "EUR", "quoted_in": {"A": "EUR", "*": "USD"}} | changes
    return convert(series, Holdings(HELD, marks={"B": "USD"}), **options)


def test_the_headline_says_whether_exchange_rates_count():
    assert "include the risk" in currency.currency_basis(converted())
    local = converted(currency="")
    assert "no exchange-rate risk" in currency.currency_basis(local)
    assert "The series are in EUR, USD" in currency.currency_cautions(local)[0]
    assert currency.currency_cautions(converted()) == []


def test_the_rate_of_an_amount_is_given_and_the_ecb_is_credited():
    table, rate = currencies_table(converted()), ecb_rates().price("EUR", "USD")["2021-09-07"]
    assert f"1 EUR = {rate:.4f} USD, the rate of 2021-09-07" in table.note
    assert "European Central Bank" in table.note
    values = dict(zip(table.frame["Quoted in"], table.frame["Net value, EUR"], strict=True))
    assert values == pytest.approx({"USD": 300_000 + 300_000 / rate, "EUR": 400_000})


def test_prices_past_the_rates_are_told_with_the_cure():
    rates = replace(ecb_rates(), frame=ecb_rates().frame.loc[:"2021-06-30"])
    (caution,) = currency.currency_cautions(converted(rates=rates))
    assert "rates end on 2021-06-30 and the prices on 2021-09-07" in caution
    assert "--rates ecb" in caution
    (caution,) = currency.currency_cautions(converted(rates=rates, quoted_in={"*": "EUR"}))
    assert "amounts in USD are over a week older" in caution


def test_a_currency_that_contradicts_the_source_is_told():
    (caution,) = currency.currency_cautions(converted([replace(s, currency="USD") for s in SERIES]))
    assert caution.startswith("“A” is taken to be in EUR, but its prices came in USD.")
