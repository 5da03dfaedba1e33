"""The commands and their flags. Nothing heavy is imported here, so that --help is instant."""

import argparse
import os
from datetime import date
from pathlib import Path
from typing import NoReturn

from copasym_core import __version__


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"copasym: {message}. See “{self.prog} --help”.\n")


def _date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"“{text}” is not a date such as 2024-01-31") from None


def _named_number(text: str) -> tuple[str, int]:
    """ "A=1", or "1" with an empty name. The last "=" counts, since tickers have them too."""
    name, _, number = text.rpartition("=")
    if not number.isdecimal():
        raise argparse.ArgumentTypeError(f"“{text}” needs a whole number, as in SP500=1")
    return name, int(number)


def _input_flags() -> _Parser:
    parser = _Parser(add_help=False)
    parser.add_argument(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="price files or one saved study; none for the sample",
    )
    group = parser.add_argument_group("data")
    group.add_argument(
        "--ticker", action="append", default=[], help="download this from Yahoo; repeat for more"
    )
    group.add_argument(
        "--input",
        action="append",
        default=[],
        metavar="[NAME=]KIND",
        help="prices, returns, percent, log-returns, log-percent, levels or values, in place of "
        "the guess",
    )
    group.add_argument(
        "--drop-nonpositive",
        action="store_true",
        help="leave out days with a price at or below zero",
    )
    group.add_argument(
        "--shift-stale-closes",
        action="store_true",
        help="move closes that are the day's open back a day",
    )
    group.add_argument("--start", type=_date, metavar="DATE", help="first date to use")
    group.add_argument("--end", type=_date, metavar="DATE", help="last date to use")
    group.add_argument("--json", action="store_true", help="print strict JSON")
    group = parser.add_argument_group("overrides of how files are read")
    group.add_argument("--encoding", help="such as utf-8, cp1252 or shift-jis")
    group.add_argument("--separator", help="one character, or tab, space, aligned or none")
    group.add_argument("--decimal", choices=("point", "comma"))
    group.add_argument("--date-order", choices=("dmy", "mdy", "ymd"))
    group.add_argument("--sheet", help="name or number; by default every sheet with a table")
    group.add_argument(
        "--table", type=int, metavar="N", help="where several stand one below another"
    )
    group.add_argument(
        "--header-row", type=int, metavar="N", help="the row of column names; 0 for none"
    )
    group.add_argument("--date-column", metavar="COLUMN", help="heading or number, or none")
    group.add_argument(
        "--layout", choices=("wide", "long"), help="wide makes every column a series"
    )
    group.add_argument("--name-column", metavar="COLUMN", help="the series names of a long table")
    group.add_argument(
        "--value-column",
        metavar="COLUMN",
        help="the column or field to take, such as Open; several with commas between",
    )
    group.add_argument(
        "--repeats", choices=("first", "last"), help="which value of a repeated date counts"
    )
    group.add_argument(
        "--drop-weekends", action="store_true", help="leave out Saturdays and Sundays"
    )
    return parser


def _setting_flags() -> _Parser:
    parser = _Parser(add_help=False)
    group = parser.add_argument_group("settings")
    group.add_argument(
        "--filter", choices=("none", "garch", "gjr"), help="default gjr; none for plain values"
    )
    group.add_argument(
        "--ar",
        type=_named_number,
        action="append",
        default=[],
        metavar="[NAME=]P",
        help="AR order; default 1",
    )
    group.add_argument("--innovations", choices=("normal", "t", "skewt"), help="default t")
    group.add_argument(
        "--preset", choices=("kato", "bucher", "manner", "huang"), help="a paper's filter"
    )
    group.add_argument(
        "--lag",
        type=_named_number,
        action="append",
        default=[],
        metavar="NAME=1",
        help="pair this series' previous return with the other's",
    )
    group.add_argument("--calendar", choices=("shared", "own"), help="default shared")
    group.add_argument(
        "--frequency",
        choices=("daily", "weekly", "monthly"),
        help="default daily: the rows as loaded",
    )
    group.add_argument(
        "--flip",
        choices=("auto", "yes", "no"),
        help="reverse the second series; no takes the pair as quoted",
    )
    group.add_argument("--confidence", type=float, metavar="LEVEL", help="default 0.95")
    group.add_argument("--seed", type=int, metavar="N", help="default 1")
    return parser


def _pair_flags() -> _Parser:
    parser = _Parser(add_help=False)
    parser.add_argument(
        "--pair",
        nargs=2,
        metavar=("A", "B"),
        help="default: the first two series, or the first of two files",
    )
    parser.add_argument(
        "--save-study", type=Path, metavar="FILE", help="save the data and settings"
    )
    return parser


def _risk_flags() -> _Parser:
    parser = _Parser(add_help=False)
    group = parser.add_argument_group("risk")
    group.add_argument(
        "--weights",
        nargs=2,
        type=float,
        metavar="W",
        help="shares, such as 0.6 0.4; default 0.5 0.5; negative is short",
    )
    group.add_argument(
        "--level", type=float, help="of VaR, ES and CoVaR; default 0.99 in fit, and 0.975 in report"
    )
    group.add_argument(
        "--crash", type=float, metavar="SHARE", help="tail size of a joint crash; default 0.05"
    )
    group.add_argument("--model", help="such as gumbel-180; default the best asymmetric one")
    return parser


def _portfolio_flags() -> _Parser:
    parser = _Parser(add_help=False)
    group = parser.add_argument_group("holdings")
    group.add_argument(
        "--hold",
        nargs="+",
        action="extend",
        default=[],
        metavar="NAME=AMOUNT",
        help="money, or a percentage as in DAX=60%% or CASH=20%%; negative is short",
    )
    group.add_argument(
        "--holdings",
        type=Path,
        metavar="FILE",
        help="a broker's or fund's file, or names and amounts",
    )
    group.add_argument(
        "--holdings-table", type=int, metavar="N", help="which table of that file, from 1"
    )
    group.add_argument(
        "--holdings-names",
        metavar="COLUMN",
        help="its column of names: a heading, or a number from 1",
    )
    group.add_argument(
        "--holdings-amounts", metavar="COLUMN", help="its column of amounts, likewise"
    )
    group.add_argument(
        "--holdings-as", choices=("values", "weights", "counts"), help="what the amounts are"
    )
    group.add_argument(
        "--holdings-currency", metavar="CODE", help="the currency that all its values are in"
    )
    group.add_argument(
        "--skip-unknown",
        action="store_true",
        help="go on where over 1%% of the portfolio cannot be priced",
    )
    group.add_argument(
        "--proxy",
        nargs="+",
        action="extend",
        default=[],
        metavar="NAME=SERIES",
        help="a series to stand in for a holding, wholly or before it lists",
    )
    group.add_argument(
        "--compare",
        nargs="+",
        metavar="FILE",
        help="second holdings, such as a benchmark: a file, or NAME=AMOUNT words",
    )
    _forecast_flags(parser)
    _price_flags(parser)
    return parser


def _forecast_flags(parser: _Parser) -> None:
    group = parser.add_argument_group("forecast")
    group.add_argument("--horizon", type=int, metavar="N", help="periods held, 1 to 60; default 1")
    group.add_argument(
        "--risk-preset",
        choices=("one-day", "basel", "ucits"),
        help="horizon and level: 1 and 0.975; 10 and 0.975; 20 and 0.99",
    )
    group.add_argument(
        "--risk-model",
        choices=("adaptive", "plain"),
        help="default adaptive, which follows changing correlation too",
    )
    group.add_argument(
        "--leader",
        metavar="NAME",
        help="the market that the others follow a day later, or none; default auto",
    )
    group.add_argument(
        "--limit", metavar="AMOUNT", help="a risk limit: money, or a share such as 20%%"
    )
    group.add_argument(
        "--backtest", action="store_true", help="also test the forecast out of sample"
    )


def _price_flags(parser: _Parser) -> None:
    group = parser.add_argument_group("currencies and suspect prices")
    group.add_argument(
        "--currency",
        metavar="CODE",
        help="the base currency, such as EUR; 'local' undoes a study's",
    )
    group.add_argument(
        "--quoted-in",
        nargs="+",
        action="extend",
        metavar="NAME=CODE",
        help="the currency of a series' prices (GBX for pence); a CODE alone is for the rest",
    )
    group.add_argument(
        "--rates",
        metavar="FILE",
        help="your own exchange rates, or 'ecb' to fetch; default the ECB's, built in",
    )
    group.add_argument(
        "--repair",
        nargs="*",
        action="extend",
        metavar="NAME:DATE",
        help="repair these suspect prices, or with none named, all",
    )
    group.add_argument(
        "--keep",
        nargs="*",
        action="extend",
        metavar="NAME:DATE",
        help="keep these suspect prices as real, or all; this undoes a repair",
    )


def parse(words: list[str]) -> argparse.Namespace:
    args = build_parser().parse_args(words)
    # These take several words, and so also any files that follow them.
    for name, own in (
        ("hold", 1),
        ("proxy", 1),
        ("quoted_in", 1),
        ("compare", 1),
        ("repair", 0),
        ("keep", 0),
    ):
        given = getattr(args, name, None) or []
        for word in given[own:]:
            if "=" not in word and os.path.lexists(word):
                given.remove(word)
                args.files = [*args.files, Path(word)]
    return args


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="copasym", description="Copula asymmetry. With no command, start the dashboard."
    )
    parser.add_argument("--version", action="version", version=f"copasym {__version__}")
    add = parser.add_subparsers(dest="command", required=True, metavar="COMMAND").add_parser
    source, settings, pair, risk = _input_flags(), _setting_flags(), _pair_flags(), _risk_flags()

    serve = add("serve", help="start the dashboard")
    serve.add_argument("--host", help="default 127.0.0.1")
    serve.add_argument("--port", type=int, help="default 8501, or the next free one")
    serve.add_argument("--headless", action="store_true", help="do not open a browser")

    add("inspect", help="show how files are read", parents=[source])

    explore = add(
        "explore", help="write one pair's linked charts", parents=[source, pair, settings]
    )
    explore.add_argument(
        "--pin",
        nargs=2,
        action="append",
        default=[],
        metavar=("A", "B"),
        help="draw this pair's α(u) too; repeat for up to four",
    )
    explore.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("explore.html"),
        metavar="FILE",
        help="default explore.html",
    )

    analyze = add("analyze", help="test one pair", parents=[source, pair, settings])
    analyze.add_argument(
        "--all", action="store_true", help="add the GNQ, radial, mixture and bootstrap results"
    )
    analyze.add_argument(
        "--serial", action="store_true", help="test each series against its own lag"
    )
    analyze.add_argument("--group", nargs="+", metavar="NAME", help="α for three or more series")

    fit = add(
        "fit", help="fit copulas and compare risk figures", parents=[source, pair, settings, risk]
    )
    fit.add_argument(
        "--family", action="append", default=[], help="fit only these, with gaussian and t"
    )
    fit.add_argument(
        "--bayes", action="append", default=[], metavar="FAMILY", help="also sample this posterior"
    )

    portfolio = _portfolio_flags()
    holdings = add(
        "risk", help="what asymmetry does to a portfolio", parents=[source, settings, portfolio]
    )
    holdings.add_argument(
        "--level", type=float, help="of VaR and expected shortfall; default 0.975"
    )
    holdings.add_argument(
        "--save-study", type=Path, metavar="FILE", help="save the data, holdings and results"
    )

    screen = add("screen", help="test every pair", parents=[source, settings])
    screen.add_argument("--against", metavar="NAME", help="one series against the rest")
    screen.add_argument("--u", type=float, default=0.1, help="where α is reported; default 0.1")
    screen.add_argument(
        "--test",
        action="append",
        default=[],
        choices=("direction_gnq", "gnq", "radial", "gumbel", "clayton"),
        help="a further test; repeat for more. gnq takes each pair as quoted",
    )
    screen.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    screen.add_argument(
        "--checkpoint",
        type=Path,
        metavar="FILE",
        help="write results here as they come, and resume from it",
    )
    screen.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="the whole table, as .csv, .xlsx or .json; resumes if killed",
    )

    report = add(
        "report",
        help="write the committee's report",
        parents=[source, pair, settings, risk, portfolio],
    )
    report.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("report.html"),
        metavar="FILE",
        help="default report.html",
    )
    report.add_argument(
        "--all", action="store_true", help="add fitted copulas and resampled tests to the appendix"
    )
    report.add_argument("--title", help="the paper's title; by default what it is about")
    report.add_argument("--author", help="who answers for the paper")
    report.add_argument("--comment", help="your own words, for the first page")
    report.add_argument(
        "--screen", action="store_true", help="also test every pair, and include that"
    )
    report.add_argument(
        "--workbook", type=Path, metavar="FILE", help="also write every table to this Excel file"
    )
    return parser
