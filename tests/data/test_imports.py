"""The modules of `copasym_data` import one another in no circle."""

from graphlib import CycleError, TopologicalSorter

import pytest

from tests.test_layout import ROOT, imports, module_of

SOURCES = {
    module_of(path).removesuffix(".__init__"): path.read_text("utf-8")
    for path in (ROOT / "copasym_data").rglob("*.py")
}


def import_order(sources):
    def module(name):
        return name if name in sources else name.rpartition(".")[0]

    needs = {name: set(map(module, imports(text))) - {name} for name, text in sources.items()}
    return list(TopologicalSorter(needs).static_order())


def test_there_is_no_cycle():
    order = import_order(SOURCES)
    assert order.index("copasym_data.kinds") < order.index("copasym_data.series")


def test_a_cycle_through_an_import_inside_a_function_is_noticed():
    late = "def later():\n    from copasym_data.series import Dataset"
    with pytest.raises(CycleError):
        import_order(SOURCES | {"copasym_data.kinds": late})
