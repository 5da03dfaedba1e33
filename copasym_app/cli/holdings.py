"""The holdings that a command is given, matched to its data."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from copasym_app.wording.portfolio.holdings import share_text
from copasym_app.wording.portfolio.risk import zeros_note
from copasym_core.errors import CopasymError
from copasym_core.workflow.study import Study
from copasym_data.holdings import Holdings, quoted
from copasym_data.holdings.lots import full_name
from copasym_data.holdings.reading import (
    HoldingOptions,
    LayoutError,
    ReadHoldings,
    read_holdings,
    typed_holdings,
)
from copasym_data.names import Names
from copasym_data.reader import load_files
from copasym_data.series import Dataset

_OVERRIDE_FLAGS = "table", "names", "amounts", "as", "currency"
_OVERRIDES = (
    " To choose, give --holdings-table, --holdings-names, --holdings-amounts or --holdings-as."
)


def with_holdings(args: Namespace, study: Study) -> tuple[Study, list[str]]:
    """The study with the holdings of --hold or --holdings, if any, and notes on reading them."""
    if args.hold and args.holdings:
        raise CopasymError("Give the holdings by --hold or by --holdings, not by both.")
    overrides = [getattr(args, f"holdings_{flag}", None) for flag in _OVERRIDE_FLAGS]
    if not args.holdings and any(override is not None for override in overrides):
        raise CopasymError("The options that begin with --holdings- need a file. Add --holdings.")
    if args.holdings:
        read = _from_file(args.holdings, study.data, HoldingOptions(*overrides))
    elif args.hold:
        read = typed_holdings(args.hold, study.data)
    elif args.proxy and not study.holdings:
        raise CopasymError("--proxy is for holdings. Give them by --hold or --holdings.")
    elif study.holdings and (args.proxy or args.skip_unknown):
        saved = _with_proxies(study.holdings, args.proxy, study.data)
        return replace(
            study, holdings=saved.matched(study.data, skip_unknown=args.skip_unknown)
        ), []
    else:
        return study, []
    read = replace(read, holdings=_with_proxies(read.holdings, args.proxy, study.data))
    held, notes = _matched(read, study.data, args.skip_unknown, least=2)
    return replace(study, holdings=held), notes


def read_given(
    words: Sequence[str], data: Dataset, *, skip_unknown: bool = False, least: int = 1
) -> tuple[Holdings, list[str]]:
    """Matched holdings from one file's path, or from NAME=AMOUNT words, and notes on them."""
    is_file = len(words) == 1 and ("=" not in str(words[0]) or Path(words[0]).is_file())
    read = _from_file(Path(words[0]), data) if is_file else typed_holdings(words, data)
    return _matched(read, data, skip_unknown, least)


def _from_file(path: Path, data: Dataset, options: HoldingOptions | None = None) -> ReadHoldings:
    content = load_files([path])[0][1]
    try:
        return read_holdings(content, data, options)
    except LayoutError as problem:
        has_choices = options and (problem.layout.tables[1:] or problem.layout.columns[2:])
        raise CopasymError(f"{path}: {problem}{_OVERRIDES if has_choices else ''}") from None
    except CopasymError as problem:
        raise CopasymError(f"{path}: {problem}") from None


def _with_proxies(holdings: Holdings, words: Sequence[str], data: Dataset) -> Holdings:
    """Either side of NAME=SERIES may hold an "=" of its own, as Yahoo's GC=F does."""
    if not words:
        return holdings
    known = Names(data.names)
    holdings = holdings.renamed(known)
    lines = Names([*holdings.names, *(line.name for line in holdings.left_out)])
    for word in words:
        cuts = [(word[:k].strip(), word[k + 1 :].strip()) for k, c in enumerate(word) if c == "="]
        if not cuts:
            raise CopasymError(f"“{word}” is no proxy. Write it as NAME=SERIES, as in ABNB=SP500.")
        typed, proxy = next((cut for cut in cuts if full_name(cut[1], known)), cuts[0])
        if (name := lines.only(typed)) is None:
            raise CopasymError(
                f"--proxy names “{typed}”, which is not one of the holdings: {quoted(lines.names)}."
            )
        holdings = holdings.with_proxy(name, data.find(proxy))
    return holdings


def _matched(
    read: ReadHoldings, data: Dataset, skip_unknown: bool, least: int
) -> tuple[Holdings, list[str]]:
    known = Names(data.names)
    named = read.holdings.renamed(known)
    unknown = named.unknown(known)
    priced = named.leaving_out(unknown)
    if priced.leaves_out_much and not skip_unknown:
        cause = f"{known.error(unknown[0])} " if unknown else ""
        raise CopasymError(cause + _refusal(priced))
    notes = [*read.steps, *read.notes]
    notes += zeros_note(named)
    return priced.matched(data, least=least), notes


def _refusal(holdings: Holdings) -> str:
    names = [line.name for line in sorted(holdings.left_out, key=lambda line: -line.size)]
    part = share_text(holdings.left_out_share) if holdings.left_out_is_measured else "Part"
    return (
        f"{part} of the portfolio cannot be priced: {quoted(names)}. Load prices, name a stand-in "
        "with --proxy NAME=SERIES, or go on without that risk with --skip-unknown."
    )
