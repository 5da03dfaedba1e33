"""The base currency, each series' own, and the exchange rates."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import pandas as pd
import streamlit as st

from copasym_app.ui import show
from copasym_app.ui.choices import bind
from copasym_app.ui.data import loading
from copasym_app.ui.portfolio import state
from copasym_app.wording.portfolio import currency as words
from copasym_app.wording.portfolio.risk import sum_of
from copasym_core.errors import CopasymError
from copasym_core.workflow.portfolio.currency import REST, CurrencyError, stated_currencies
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_data.currency.codes import CODES, USUAL
from copasym_data.currency.ecb import ECB, ecb_rates, fetch_ecb_rates
from copasym_data.currency.own import read_rates
from copasym_data.currency.rates import Rates
from copasym_data.holdings import Holdings
from copasym_data.holdings.history import held_series
from copasym_data.reader import read_bytes
from copasym_data.yahoo import downloads_enabled

_CHOICES = [*USUAL, *sorted(CODES - set(USUAL))]
_QUOTES = [*USUAL, "GBX", *_CHOICES[len(USUAL) :]]
_PROBLEM, _EDITS = "rates_problem", "quoted_in_edits"
_MOST_ROWS, _TABLE_PIXELS = 6, 236


def controls() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        st.selectbox(
            "Base currency",
            ["", *_CHOICES],
            format_func=lambda code: code or "None (local)",
            help="With one, prices are converted day by day, so exchange-rate risk is included.",
            width=160,
            **bind("base_currency", state.options().currency, _set_base),
        )
        if state.options().currency:
            with st.popover("Currencies and rates"):
                _series_table("controls")
                _choose_for([REST], "Any series with no currency of its own is in", "controls")
                _rates()
    if problem := st.session_state.pop(_PROBLEM, ""):
        show.error(f"{problem} The rates are unchanged.")


def offer_cure(problem: CopasymError) -> None:
    """Under the message of a refusal, the choices that end it."""
    held = _held()
    if not isinstance(problem, CurrencyError) or held is None:
        return
    base, marks = state.options().currency, dict(held.marks)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        if not base:
            for code in held.currencies:
                st.button(f"Report in {code}", on_click=_set_base, args=(code,))
            return
        if marked := {name: marks[name] for name in problem.names if name in marks}:
            label = "Each is quoted in the currency of its amount"
            st.button(label, type="primary", on_click=_quote, args=(marked,))
        if problem.names:
            # By name, so that a holding added later is asked about too.
            label = "It is quoted in" if len(problem.names) == 1 else "They are all quoted in"
            _choose_for(problem.names, label, "cure")
        st.button("Use local currencies", on_click=_set_base, args=("",))
    if problem.names:
        with st.container(width=420, gap="xsmall"):
            st.caption("Or choose for each series:")
            _series_table("cure")


def offer_to_fetch(risk: PortfolioRisk) -> None:
    """Where the prices run past the ECB's rates."""
    done = risk.conversion
    if done.rates and done.rates.source == ECB and (done.rates_end or done.old_rates):
        _fetch_button("beside_caution")


def finding(risk: PortfolioRisk) -> None:
    """How much of the risk is from exchange rates, and whose rates they are."""
    shown = partial(sum_of, holdings=risk.holdings)
    if text := words.exchange_rate_finding(risk.exchange_rate_part, risk.shortfall, shown):
        st.markdown(show.plain(text))
    show.caption(" ".join(words.currency_notes(risk.conversion)))


def _held() -> Holdings | None:
    study = state.study()
    try:
        return study.held.matched(study.data, skip_unknown=True)
    except CopasymError:
        return None


def _set_base(code: str) -> None:
    state.set_options(currency=code)


def _quote(changes: Mapping[str, str | None]) -> None:
    """None takes the user's choice back."""
    merged = {**dict(state.options().quoted_in), **changes}
    state.set_options(quoted_in=tuple((name, code) for name, code in merged.items() if code))


def _choose_for(names: Sequence[str], label: str, key: str) -> None:
    code = dict(state.options().quoted_in).get(names[0])
    st.selectbox(
        label,
        list(dict.fromkeys([*_QUOTES, *filter(None, [code])])),
        index=None,
        placeholder="Choose a currency",
        width=240,
        **bind(f"quoted_for_{key}", code, lambda code: _quote(dict.fromkeys(names, code))),
    )


def _series_table(place: str) -> None:
    if (held := _held()) is None:
        return
    try:
        series = held_series(state.study().data, held)
    except CopasymError:
        return
    stated = stated_currencies(series, held, dict(state.options().quoted_in))
    names, turn = list(stated), st.session_state.get(_EDITS, 0)

    def apply_edits() -> None:
        edits = st.session_state[f"quoted_in_{place}_{turn}"]["edited_rows"]
        _quote({names[int(row)]: cells["Quoted in"] for row, cells in edits.items()})
        # A new key starts the table again from the choices, which are the one record.
        st.session_state[_EDITS] = turn + 1

    codes = list(dict.fromkeys([*_QUOTES, *filter(None, stated.values())]))
    st.data_editor(
        pd.DataFrame({"Series": names, "Quoted in": [code or None for code in stated.values()]}),
        column_config={
            "Quoted in": st.column_config.SelectboxColumn(options=codes, help="GBX is pence.")
        },
        disabled=["Series"],
        hide_index=True,
        height="auto" if len(names) < _MOST_ROWS else _TABLE_PIXELS,
        key=f"quoted_in_{place}_{turn}",
        on_change=apply_edits,
    )


def _rates() -> None:
    own = state.study().rates
    show.caption(words.describe_rates(own or ecb_rates()))
    for file in loading.take_files(
        "Your own rates",
        "rates_file",
        several=False,
        help="Dates, and columns headed like “USD per EUR” or EURUSD.",
    ):
        _use(partial(_read, file))
        st.rerun()
    with st.container(horizontal=True, gap="xsmall"):
        _fetch_button("in_popover")
        if own:
            st.button("Use the built-in rates", on_click=state.set_rates, args=(None,))


def _read(file: tuple[str, bytes]) -> Rates:
    return read_rates(read_bytes([file]))


def _fetch_button(key: str) -> None:
    label, icon = "Fetch the ECB's current rates", ":material/cloud_download:"
    if downloads_enabled() and st.button(label, key=f"fetch_rates_{key}", icon=icon):
        with st.spinner("Asking the ECB"):
            _use(fetch_ecb_rates)
        st.rerun()


def _use(source: Callable[[], Rates]) -> None:
    try:
        state.set_rates(source())
    except CopasymError as problem:
        st.session_state[_PROBLEM] = str(problem)
