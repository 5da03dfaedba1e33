"""The order of imports, and the size of folders."""

import ast
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
# A part imports only from itself and from the tiers above its own.
TIERS = [
    ["copasym_data"],
    ["copasym_core"],
    ["copasym_core.kernels"],
    ["copasym_core.ranks"],
    ["copasym_core.inference"],
    ["copasym_core.margins"],
    ["copasym_core.copulas"],
    ["copasym_core.tails", "copasym_core.exchange"],
    ["copasym_core.risk"],
    ["copasym_core.workflow"],
    ["copasym_app.wording"],
    ["copasym_app.tables"],
    ["copasym_app.charts"],
    ["copasym_app.reports"],
    ["copasym_app.explore"],
    ["copasym_app.server"],
    ["copasym_app.ui"],
    ["copasym_app.cli"],
    ["copasym_app"],
]
TIER = {part: number for number, parts in enumerate(TIERS) for part in parts}
SOURCES = sorted(path for package in ROOT.glob("copasym_*") for path in package.rglob("*.py"))


def part_of(module):
    folder = ".".join(module.split(".")[:2])
    return folder if folder in TIER else module.split(".")[0]


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


@cache
def imports(text):
    names = []
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "A relative import would escape this check."
            names += [f"{node.module}.{alias.name}" for alias in node.names]
    return names


def back_edges(module, text):
    own = part_of(module)
    ours = [name for name in imports(text) if name.startswith("copasym_")]
    return [name for name in ours if part_of(name) != own and TIER[part_of(name)] >= TIER[own]]


def test_imports_run_one_way():
    found = {module_of(p): back_edges(module_of(p), p.read_text("utf-8")) for p in SOURCES}
    assert {module: edges for module, edges in found.items() if edges} == {}


@pytest.mark.parametrize(
    ("module", "line"),
    [
        ("copasym_core.copulas.base", "from copasym_core.tails.alpha import log_ratio"),
        ("copasym_core.tails.alpha", "from copasym_core import exchange"),
        ("copasym_data.series", "def later():\n    import copasym_core.errors"),
    ],
)
def test_a_back_edge_is_noticed(module, line):
    assert len(back_edges(module, line)) == 1


def test_no_import_goes_round_the_order_by_a_public_name_or_an_old_path():
    allowed = {"aliases", "arrays", "errors", "__version__"}
    for path in SOURCES:
        if module_of(path).startswith("copasym_core"):
            names = [n for n in imports(path.read_text("utf-8")) if n.startswith("copasym_core.")]
            at_root = {name.split(".")[1] for name in names if part_of(name) == "copasym_core"}
            assert at_root <= allowed, path


def test_every_folder_has_its_place_in_the_order():
    folders = {
        module_of(path).rsplit(".", 1)[0] for path in SOURCES if "copasym_data" not in path.parts
    }
    assert {".".join(folder.split(".")[:2]) for folder in folders} <= TIER.keys()


def test_only_the_pages_parts_import_streamlit():
    users = {
        part_of(module_of(path))
        for path in SOURCES
        if any(name.startswith("streamlit") for name in imports(path.read_text("utf-8")))
    }
    assert users == {"copasym_app.ui", "copasym_app.server"}


def test_no_folder_holds_much_more_than_a_dozen_modules():
    others = [
        path for name in ("pages", "benchmarks", "tests") for path in (ROOT / name).rglob("*.py")
    ]
    counts = Counter(path.parent for path in SOURCES + others if path.name != "__init__.py")
    assert {folder: count for folder, count in counts.items() if count > 14} == {}
