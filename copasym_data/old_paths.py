"""Import paths of earlier releases, which scripts and pickles may still use.

It serves all three packages, and stands in this one because each of them imports it.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each module that is gone, and the modules that now hold its names.
MOVED = {
    "copasym_app.charts.book": "copasym_app.charts.portfolio",
    "copasym_app.tables.book": "copasym_app.tables.portfolio",
    "copasym_app.wording.backtest": "copasym_app.wording.portfolio.backtest",
    "copasym_app.wording.book": "copasym_app.wording.portfolio.risk",
    "copasym_app.wording.gaps": "copasym_app.wording.models.gaps",
    "copasym_app.wording.risk": "copasym_app.wording.models.fits",
    "copasym_core.analysis": "copasym_core.workflow.pair.analysis",
    "copasym_core.bands": "copasym_core.inference.bands",
    "copasym_core.concordance": "copasym_core.ranks.concordance",
    "copasym_core.copulas.climbing": "copasym_core.copulas.multistart",
    "copasym_core.copulas.comparison": "copasym_core.workflow.models.comparison",
    "copasym_core.copulas.mixing": "copasym_core.copulas.diagnostics",
    "copasym_core.copulas.risk": "copasym_core.risk.figures copasym_core.workflow.models.modelling",
    "copasym_core.cores": "copasym_core.kernels.cores",
    "copasym_core.data": "copasym_data",
    "copasym_core.data.calendars": "copasym_core.margins.calendars",
    "copasym_core.data.quality": "copasym_core.margins.quality",
    "copasym_core.data.reader": "copasym_data.reader",
    "copasym_core.data.reader.options": "copasym_data.reader.options",
    "copasym_core.data.sample": "copasym_data.sample",
    "copasym_core.data.series": "copasym_data.series",
    "copasym_core.data.yahoo": "copasym_data.yahoo",
    "copasym_core.empirical": "copasym_core.ranks.empirical",
    "copasym_core.margins.ranks": "copasym_core.ranks.ranking",
    "copasym_core.mirror": "copasym_core.inference.mirror",
    "copasym_core.modelling": "copasym_core.workflow.models.modelling",
    "copasym_core.over_time": "copasym_core.workflow.pair.over_time",
    "copasym_core.pair": "copasym_core.workflow.pair",
    "copasym_core.processes": "copasym_core.copulas.processes",
    "copasym_core.resampling": "copasym_core.inference.resampling",
    "copasym_core.risk.sources": "copasym_core.risk.attribution",
    "copasym_core.screening": "copasym_core.workflow.screening",
    "copasym_core.screening.job": "copasym_core.workflow.screening.job",
    "copasym_core.screening.results": "copasym_core.workflow.screening.results",
    "copasym_core.screening.tasks": "copasym_core.workflow.screening.tasks",
    "copasym_core.settings": "copasym_core.workflow.settings",
    "copasym_core.study": "copasym_core.workflow.study",
    "copasym_core.tails.group": "copasym_core.workflow.pair.group",
    "copasym_core.version": "copasym_core",
    "copasym_core.workers": "copasym_core.kernels.workers",
    "copasym_core.workflow.analysis": "copasym_core.workflow.pair.analysis",
    "copasym_core.workflow.backtest": "copasym_core.workflow.portfolio.backtest "
    "copasym_core.workflow.portfolio.record",
    "copasym_core.workflow.book": "copasym_core.workflow.portfolio.risk "
    "copasym_core.workflow.portfolio.prepared copasym_core.workflow.portfolio.api",
    "copasym_core.workflow.comparison": "copasym_core.workflow.models.comparison",
    "copasym_core.workflow.cures": "copasym_core.workflow.pair.filter_search",
    "copasym_core.workflow.group": "copasym_core.workflow.pair.group",
    "copasym_core.workflow.model_curves": "copasym_core.workflow.models.curves",
    "copasym_core.workflow.modelling": "copasym_core.workflow.models.modelling",
    "copasym_core.workflow.outlook": "copasym_core.workflow.models.forecast",
    "copasym_core.workflow.over_time": "copasym_core.workflow.pair.over_time",
    "copasym_core.workflow.sources": "copasym_core.workflow.inputs",
    "copasym_core.workflow.truth": "copasym_core.workflow.models.truth",
    "copasym_data.alignment": "copasym_core.ranks.alignment",
    "copasym_data.archive": "copasym_core.workflow.study.archive",
    "copasym_data.checkpoint": "copasym_core.workflow.screening.checkpoint",
    "copasym_data.printing": "copasym_core.inference.printing",
    "copasym_data.quality": "copasym_core.margins.quality",
    "copasym_data.reader.bars": "copasym_data.reader.columns.bars",
    "copasym_data.reader.containers": "copasym_data.reader.formats.containers",
    "copasym_data.reader.date_choice": "copasym_data.reader.layout.date_choice",
    "copasym_data.reader.date_codes": "copasym_data.reader.dates.codes",
    "copasym_data.reader.date_column": "copasym_data.reader.dates.column",
    "copasym_data.reader.date_search": "copasym_data.reader.dates.search",
    "copasym_data.reader.delimited": "copasym_data.reader.formats.delimited",
    "copasym_data.reader.derived": "copasym_data.reader.columns.derived",
    "copasym_data.reader.encoding": "copasym_data.reader.formats.encoding",
    "copasym_data.reader.extract": "copasym_data.reader.columns.extract",
    "copasym_data.reader.kinds": "copasym_data.kinds",
    "copasym_data.reader.long_table": "copasym_data.reader.columns.long_table",
    "copasym_data.reader.naming": "copasym_data.reader.columns.naming",
    "copasym_data.reader.roles": "copasym_data.reader.columns.roles",
    "copasym_data.reader.sample": "copasym_data.reader.columns.sample",
    "copasym_data.reader.split_dates": "copasym_data.reader.layout.split_dates",
    "copasym_data.reader.table": "copasym_data.reader.layout.table",
    "copasym_data.reader.tidy": "copasym_data.reader.columns.tidy",
    "copasym_data.reader.workbooks": "copasym_data.reader.formats.workbooks",
}


class _OldPaths(MetaPathFinder, Loader):
    """Makes an empty module for an old path, which looks its names up in their new homes."""

    def find_spec(self, fullname: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(fullname, self, is_package=True) if fullname in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        homes = [import_module(home) for home in MOVED[module.__name__].split()]

        def look_up(name: str) -> Any:
            for home in homes:
                if hasattr(home, name):
                    return getattr(home, name)
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

        public = [name for home in homes for name in dir(home) if not name.startswith("_")]
        vars(module).update(__getattr__=look_up, __all__=public)


# First, so that a folder left behind by an upgrade cannot pass for a package.
sys.meta_path.insert(0, _OldPaths())
