"""The Lab's controls."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from copasym_app.ui import session
from copasym_app.ui.choices import Choice, bind
from copasym_app.ui.recipes import LABELS, PRESETS, SIZES, SLIDERS, Recipe
from copasym_core.copulas import FAMILIES

RECIPE = Choice("lab", PRESETS["Unequal tails only"][0], Recipe.parse)
# By whether the asymmetry is real, and whether the test found it.
OUTCOMES = {
    (True, True): "The asymmetry is real.",
    (True, False): "There is some, but this sample is too small to show it.",
    (False, True): "This is a false alarm, as chance gives now and then.",
    (False, False): "In truth there is none to speak of.",
}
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


def lesson(recipe: Recipe) -> str:
    name = _preset(recipe)
    return (
        PRESETS[name][1]
        if name
        else "Move a slider, and compare the truth with what one sample shows."
    )


def controls(recipe: Recipe) -> None:
    def switch(new: Recipe) -> None:
        RECIPE.set(replace(new, n=recipe.n, seed=recipe.seed))

    def setter(field: str) -> Callable[[Any], None]:
        return lambda value: RECIPE.set(replace(RECIPE.get(), **{field: value}))

    def slide(k: int) -> Callable[[float], None]:
        return lambda value: setter("values")(
            (*RECIPE.get().values[:k], value, *RECIPE.get().values[k + 1 :])
        )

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
                "Copula or process", LABELS, format_func=LABELS.__getitem__, width=300, **shown
            )
            if recipe.source in FAMILIES and FAMILIES[recipe.source].tail_asymmetric:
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
            for k, slider in enumerate(SLIDERS[recipe.source].values()):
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
