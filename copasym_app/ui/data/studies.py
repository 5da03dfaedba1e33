"""Saving a visitor's work as a study, and opening one."""

from contextlib import suppress
from dataclasses import replace

from copasym_app.ui import choices
from copasym_app.ui.portfolio import state
from copasym_app.ui.session import (
    CRASH,
    KINDS,
    MODEL,
    PAIR_SOURCE,
    RISK_LEVEL,
    WEIGHTS,
    adopt,
    file_origin,
    kept,
    settings,
    use,
)
from copasym_core.errors import CopasymError
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.study import Study, headline_numbers
from copasym_data.currency.ecb import ECB

# The study holds these in fields of their own.
_NOT_A_VIEW = ("data", "kinds", "example", *state.IN_LINK)


def current_study(result: Analysis | None = None) -> Study:
    """With the portfolio's effect and backtest. Holdings that cannot be used are saved as typed."""
    view = {key: text for key, text in choices.stored().items() if key not in _NOT_A_VIEW}
    numbers, cover = headline_numbers(result) if result else {}, dict(kept().get("cover") or {})
    study = replace(state.study(), view=view, numbers=numbers, cover=cover)
    with suppress(CopasymError):
        return study.with_portfolio(state.current_risk())
    # It may be of other data, which the study must not carry.
    return replace(study, backtest=None)


def open_study(study: Study) -> None:
    use(study.data, file_origin(study.data))
    choices.stored().clear()
    choices.stored().update(study.view, data=file_origin(study.data))
    adopt(study.settings, PAIR_SOURCE.get())
    risk = study.risk
    for setting, value in zip(
        (*WEIGHTS, RISK_LEVEL, CRASH, MODEL),
        (*risk.weights, risk.level, risk.crash, risk.model),
        strict=True,
    ):
        setting.set(value)
    state.LEVEL.set(study.level)
    state.keep_backtest(study.backtest)
    state.set_options(**vars(study.options))
    # The ECB's were frozen for these prices, and would be out of date for any others.
    state.set_rates(study.rates, for_this_data=bool(study.rates and study.rates.source == ECB))
    state.set_compare(study.compare)
    # Holdings that are just the pair's go on following the pair.
    state.choose(None)
    if study.holdings and study.holdings != state.study().held:
        state.choose(study.holdings)
    kept().update(study=replace(study, settings=settings()), cover=dict(study.cover))


def notes() -> tuple[str, ...]:
    """What to know of the study that the data came from."""
    study = kept().get("study")
    return study.notes if study else ()


def opened_study() -> Study | None:
    """The study that was opened, for as long as its settings are untouched."""
    study = kept().get("study")
    return study if study and study.settings == settings() and not KINDS.get() else None
