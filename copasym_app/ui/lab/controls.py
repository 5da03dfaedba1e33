"""The Lab's controls."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from copasym_app.ui import session
from copasym_app.ui.choices import Choice, bind
from copasym_app.ui.lab.recipes import PRESETS, SIZES, Recipe, sliders, sources
from copasym_core.copulas import FAMILIES

RECIPE = Choice("lab", PRESETS["Unequal tails only"][0], Recipe.parse)
_TURNS = {0: "None", 90: "First (90°)", 180: "Both (180°)", 270: "Second (270°)"}


def _preset(recipe: Recipe) -> str | None:
    return next(
        (
            name
            for name, (p, _) in PRESETS.items()
            if replace(p, n=recipe.n, seed=recipe.seed) == recipe
        ),
        None,
    )


def lesson(recipe: Recipe) -> str | None:
    name = _preset(recipe)
    return PRESETS[name][1] if name else None


def controls(recipe: Recipe) -> None:
    def switch(new: Recipe) -> None:
        RECIPE.set(replace(new, n=recipe.n, seed=recipe.seed))

    def setter(field: str) -> Callable[[Any], None]:
        return lambda value: RECIPE.set(replace(RECIPE.get(), **{field: value}))

    def slide(k: int) -> Callable[[float], None]:
        return lambda value: setter("values")(
            (*RECIPE.get().values[:k], value, *RECIPE.get().values[k + 1 :])
        )

    labels, family = sources(), FAMILIES.get(recipe.source)
    shown = bind(
        "lab_preset", _preset(recipe), lambda name: switch(PRESETS[name][0] if name else recipe)
    )
    st.segmented_control(
        "Kind of asymmetry", PRESETS, help="Four examples that tell the two kinds apart.", **shown
    )
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            shown = bind("lab_source", recipe.source, lambda source: switch(Recipe.default(source)))
            st.selectbox(
                "Copula or process", labels, format_func=labels.__getitem__, width=300, **shown
            )
            if family and (family.tail_asymmetric or family.directional or family.positive_only):
                shown = bind("lab_turn", recipe.rotation, setter("rotation"))
                st.selectbox(
                    "Reversed series",
                    _TURNS,
                    format_func=_TURNS.__getitem__,
                    help="Reversing both swaps crashes with rallies.",
                    width=170,
                    **shown,
                )
            st.selectbox(
                "Rows",
                SIZES,
                format_func="{:,}".format,
                width=120,
                **bind("lab_rows", recipe.n, setter("n")),
            )
            st.button(
                "New sample",
                icon=":material/casino:",
                on_click=setter("seed"),
                args=(recipe.seed + 1,),
            )
        with st.container(horizontal=True, gap="medium"):
            for k, slider in enumerate(sliders(recipe.source).values()):
                shown = bind(f"lab_{recipe.source}_{k}", recipe.values[k], slide(k))
                st.slider(
                    slider.label, slider.low, slider.high, step=slider.step, width=210, **shown
                )


def adopt_button(recipe: Recipe) -> None:
    origin = f"lab:{recipe}"
    if session.ORIGIN.get() == origin:
        st.success("This sample is now the data on every page.", icon=":material/check:")
    elif st.button(
        "Use this sample on every page", type="primary", help="It replaces the data in use."
    ):
        session.use(recipe.dataset(), origin)
        session.FILTER.set(None)
        session.FREQUENCY.set("daily")
        st.rerun()
