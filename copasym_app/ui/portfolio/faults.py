"""Suspect prices on the Risk page: repair one, keep it as real, or undo either."""

from collections.abc import Sequence
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from copasym_app.ui import show
from copasym_app.ui.portfolio import state
from copasym_app.wording.portfolio import faults as words
from copasym_app.wording.portfolio.risk import sum_of
from copasym_core.workflow.portfolio.faults import Status, Suspect
from copasym_core.workflow.portfolio.risk import PortfolioRisk

_MOST_BESIDE, _PAGE = 3, 15


def beside_headline(risk: PortfolioRisk) -> None:
    """The suspects that move the headline, and a line on any repairs that it includes."""
    check, shown = risk.price_check, partial(sum_of, holdings=risk.holdings)
    for one in check.material[:_MOST_BESIDE]:
        _question(words.suspect_finding(one, shown), [one], "top")
    if rest := check.material[_MOST_BESIDE:]:
        _question(words.more_finding(rest), rest, "more")
    if together := words.minor_finding(check, shown):
        _question(together, check.minor, "minor")
    if summary := words.repairs_summary(check):
        with _row():
            st.caption(show.plain(summary), width="content")
            _undo(check.having("repaired"), "top")


def fold(risk: PortfolioRisk) -> None:
    """Every suspect that does not stand beside the headline."""
    check = risk.price_check
    settled = [*check.having("repaired"), *check.having("kept")]
    suspects = [*check.material[_MOST_BESIDE:], *settled, *check.minor]
    if not suspects:
        return
    with st.expander(show.plain(words.fold_title(check)), icon=":material/rule:", key="suspects"):
        show.caption(words.HOW)
        start = 0
        if len(suspects) > _PAGE:
            start = st.selectbox(
                "Suspects",
                range(0, len(suspects), _PAGE),
                format_func=lambda k: f"{k + 1:,} to {min(k + _PAGE, len(suspects)):,}",
                width=180,
            )
        for one in suspects[start : start + _PAGE]:
            with _row():
                st.markdown(show.plain(_line(one, risk)), width="stretch")
                (_buttons if one.status == "open" else _undo)([one], "fold")


def _row() -> DeltaGenerator:
    """The sentence wraps, and its buttons stay together beside it."""
    return st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall")


def _line(suspect: Suspect, risk: PortfolioRisk) -> str:
    if suspect.status == "open":
        return words.suspect_finding(suspect, partial(sum_of, holdings=risk.holdings))
    return (words.repaired_note if suspect.status == "repaired" else words.kept_note)(suspect)


def _question(text: str, suspects: Sequence[Suspect], place: str) -> None:
    with _row():
        st.warning(show.plain(text), icon=":material/warning:", width="stretch")
        _buttons(suspects, place)


def _buttons(suspects: Sequence[Suspect], place: str) -> None:
    first, several = suspects[0].fault, len(suspects) > 1
    st.button(
        "Repair them" if several else "Repair it",
        key=f"repair_{place}_{first.key}",
        type="secondary" if place == "fold" else "primary",
        help=None if several else show.plain(words.repair_meaning(first)),
        on_click=_decide,
        args=(suspects, "repaired"),
    )
    st.button(
        "Keep as real", key=f"keep_{place}_{first.key}", on_click=_decide, args=(suspects, "kept")
    )


def _undo(suspects: Sequence[Suspect], place: str) -> None:
    st.button(
        "Undo",
        key=f"undo_{place}_{suspects[0].fault.key}",
        type="tertiary",
        icon=":material/undo:",
        on_click=_decide,
        args=(suspects, "open"),
    )


def _decide(suspects: Sequence[Suspect], status: Status) -> None:
    options, keys = state.options(), {one.fault.key for one in suspects}
    repairs, kept = set(options.repairs) - keys, set(options.kept) - keys
    state.set_options(
        repairs=tuple(sorted(repairs | keys if status == "repaired" else repairs)),
        kept=tuple(sorted(kept | keys if status == "kept" else kept)),
    )
