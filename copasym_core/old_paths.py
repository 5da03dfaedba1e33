"""Import paths of earlier releases, which scripts and pickles may still use."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_ROOT = "copasym_core."

# Each module that is gone, and the modules that now hold its names.
MOVED: dict[str, tuple[str, ...]] = {
    "analysis": ("copasym_core.workflow.analysis",),
    "bands": ("copasym_core.inference.bands",),
    "concordance": ("copasym_core.ranks.concordance",),
    "copulas.comparison": ("copasym_core.workflow.comparison",),
    "copulas.risk": ("copasym_core.risk.figures", "copasym_core.workflow.modelling"),
    "cores": ("copasym_core.kernels.cores",),
    "data": ("copasym_data",),
    "data.calendars": ("copasym_core.margins.calendars",),
    "data.quality": ("copasym_data.quality",),
    "data.reader": ("copasym_data.reader",),
    "data.reader.options": ("copasym_data.reader.options",),
    "data.sample": ("copasym_data.sample",),
    "data.series": ("copasym_data.series",),
    "data.yahoo": ("copasym_data.yahoo",),
    "empirical": ("copasym_core.ranks.empirical",),
    "margins.ranks": ("copasym_core.ranks.ranking",),
    "mirror": ("copasym_core.inference.mirror",),
    "modelling": ("copasym_core.workflow.modelling",),
    "over_time": ("copasym_core.workflow.over_time",),
    "pair": ("copasym_core.workflow.pair",),
    "processes": ("copasym_core.copulas.processes",),
    "resampling": ("copasym_core.inference.resampling",),
    "screening": ("copasym_core.workflow.screening",),
    "screening.job": ("copasym_core.workflow.screening.job",),
    "screening.results": ("copasym_core.workflow.screening.results",),
    "screening.tasks": ("copasym_core.workflow.screening.tasks",),
    "settings": ("copasym_core.workflow.settings",),
    "study": ("copasym_core.workflow.study",),
    "tails.group": ("copasym_core.workflow.group",),
    "version": ("copasym_core",),
    "workers": ("copasym_core.kernels.workers",),
}


class _OldPaths(MetaPathFinder, Loader):
    """Makes an empty module for an old path, which looks its names up in their new homes."""

    def find_spec(self, fullname: str, path: object, target: object = None) -> ModuleSpec | None:
        if fullname.startswith(_ROOT) and fullname.removeprefix(_ROOT) in MOVED:
            return ModuleSpec(fullname, self, is_package=True)
        return None

    def exec_module(self, module: ModuleType) -> None:
        homes = [import_module(home) for home in MOVED[module.__name__.removeprefix(_ROOT)]]

        def look_up(name: str) -> Any:
            for home in homes:
                if hasattr(home, name):
                    return getattr(home, name)
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

        public = [name for home in homes for name in dir(home) if not name.startswith("_")]
        vars(module).update(__getattr__=look_up, __all__=public)


def keep_old_paths() -> None:
    # First, so that a folder left behind by an upgrade cannot pass for a package.
    sys.meta_path.insert(0, _OldPaths())
