"""Choosing the two periods to compare."""

from typing import Any

import streamlit as st

from copasym_app.ui.choices import Choice, bind
from copasym_app.ui.sidebar import DATE_LIMITS
from copasym_app.wording.links import read_periods
from copasym_core.workflow.pair import Pair
from copasym_core.workflow.pair.over_time import Period, halves

_LABELS = ("First period from", "to", "Second period from", "to")


def controls(pair: Pair) -> tuple[Period, Period]:
    def ends_in(text: str) -> list[Any]:
        return [end for period in read_periods(text, pair) for end in period]

    def write(ends: list[Any]) -> str:
        return "_".join(map(str, ends))

    first, second = halves(pair)
    choice = Choice("periods", write([*first, *second]), lambda text: write(ends_in(text)))
    ends = ends_in(choice.get())
    with st.container(horizontal=True):
        for k, label in enumerate(_LABELS):

            def change(value: Any, k: int = k) -> None:
                if value is not None:
                    choice.set(write([*ends[:k], value, *ends[k + 1 :]]))

            if pair.dated:
                st.date_input(
                    label, width=160, **DATE_LIMITS, **bind(f"period_{k}", ends[k], change)
                )
            else:
                st.number_input(
                    f"{label} row", step=1, width=180, **bind(f"period_row_{k}", ends[k], change)
                )
    return (ends[0], ends[1]), (ends[2], ends[3])
