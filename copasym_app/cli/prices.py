"""The options for a portfolio's currency, and for the repair of its prices."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from copasym_core.workflow.portfolio.currency import base_code, checked_quotes
from copasym_core.workflow.portfolio.faults import chosen_repairs, repairable
from copasym_core.workflow.study import Study
from copasym_data.currency.ecb import fetch_ecb_rates
from copasym_data.currency.own import read_rates
from copasym_data.errors import CopasymError


def with_currency(args: Namespace, study: Study) -> Study:
    """The study with --currency, --quoted-in and --rates, where they are given."""
    options = study.options
    if args.currency is not None:
        local = args.currency.casefold() == "local"
        options = replace(options, currency="" if local else base_code(args.currency))
    if args.quoted_in:
        compared = study.compare.names if study.compare else []
        names = list(dict.fromkeys([*study.data.names, *study.held.names, *compared]))
        quotes = dict(options.quoted_in) | dict(checked_quotes(args.quoted_in, names))
        options = replace(options, quoted_in=tuple(quotes.items()))
    if not args.rates:
        return replace(study, options=options)
    if not options.currency:
        raise CopasymError("--rates needs a base currency to convert to. Add --currency.")
    fetch = str(args.rates).casefold() == "ecb" and not Path(args.rates).is_file()
    rates = fetch_ecb_rates() if fetch else read_rates(args.rates)
    return replace(study, options=options, rates=rates)


def with_repairs(args: Namespace, study: Study) -> Study:
    """The study with --repair and --keep, which add to a saved study's and overrule them."""
    if args.repair is None and args.keep is None:
        return study
    (series, faults), options = repairable(study.given), study.options
    keep = set(() if args.keep is None else chosen_repairs(args.keep or True, series, faults))
    asked = False if args.repair is None else args.repair or True
    repair = set(chosen_repairs(asked, series, faults, (*options.kept, *keep)))
    if args.keep and (both := keep & repair):
        raise CopasymError(
            f"{':'.join(min(both))} is given to both --repair and --keep. Choose one of them."
        )
    repairs, kept = set(options.repairs) - keep | repair, (set(options.kept) | keep) - repair
    changed = replace(options, repairs=tuple(sorted(repairs)), kept=tuple(sorted(kept)))
    return replace(study, options=changed)
