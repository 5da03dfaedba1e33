import pytest

import copasym_core as cs
from copasym_app.ui.recipes import PRESETS, SLIDERS, Recipe, truth
from copasym_app.wording.verdicts import direction_verdict, tail_verdict


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Neither", (False, False)),
        ("Unequal tails only", (True, False)),
        ("Direction only", (False, True)),
        ("Both", (True, True)),
    ],
)
def test_each_lab_preset_teaches_what_it_says(name, expected):
    recipe = PRESETS[name][0]
    analysis = cs.Analysis(cs.prepare_pair(recipe.dataset(), cs.Settings()))
    assert truth(recipe.source, recipe.values, recipe.rotation, False).asymmetries == expected
    assert (tail_verdict(analysis).found, direction_verdict(analysis).found) == expected


@pytest.mark.parametrize("source", SLIDERS)
def test_every_simulation_survives_a_link(source):
    recipe = Recipe.default(source)
    assert Recipe.parse(str(recipe)).dataset().fingerprint == recipe.dataset().fingerprint
