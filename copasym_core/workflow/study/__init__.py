"""A saved study: the data and every setting in one file, so that its numbers can be had again."""

import math
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from copasym_core import __version__
from copasym_core.arrays import Progress
from copasym_core.errors import CopasymError
from copasym_core.risk.effect import AsymmetryEffect
from copasym_core.risk.shortfall import LEVEL, check_level
from copasym_core.workflow.pair.analysis import Analysis
from copasym_core.workflow.portfolio.api import risk_of
from copasym_core.workflow.portfolio.given import Given
from copasym_core.workflow.portfolio.options import PortfolioOptions
from copasym_core.workflow.portfolio.record import COLUMNS, FIGURES, Backtest
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_core.workflow.settings import RiskSettings, Settings
from copasym_core.workflow.study import archive
from copasym_core.workflow.study.migrations import migrated
from copasym_data.currency.rates import Rates
from copasym_data.holdings import Holdings, pair_holdings
from copasym_data.series import Dataset, as_dataset
from copasym_data.writing import write

FORMAT = 3
SUFFIX = ".copasym"


@dataclass(frozen=True, eq=False)
class Study:
    """Data with every choice made about it, and the results to check another release against.

    Attributes
    ----------
    data : Dataset
        A DataFrame will do.
    settings, risk : Settings, RiskSettings
        For the pair, and for its fitted models.
    view, cover : dict
        The dashboard's other choices, as in a link; and the report's title, author and comment.
    numbers, version : dict, str
        The pair's headline numbers, and the release that gave them.
    holdings, level : Holdings or None, float
        The portfolio, and the level of its VaR and expected shortfall.
    effect, effect_key, backtest : AsymmetryEffect or None, str, Backtest or None
        Set by `with_portfolio`. They count only for a portfolio that has the same key.
    options, rates, compare : PortfolioOptions, Rates or None, Holdings or None
        The portfolio's model, horizon, currency and repairs; its exchange rates; and the holdings
        to set beside it.
    notes : tuple of str
        What to know of a study that an earlier release saved.
    """

    data: Dataset
    settings: Settings = field(default_factory=Settings)
    risk: RiskSettings = field(default_factory=RiskSettings)
    view: dict[str, str] = field(default_factory=dict)
    numbers: dict[str, float] = field(default_factory=dict)
    version: str = __version__
    holdings: Holdings | None = None
    level: float = LEVEL
    effect: AsymmetryEffect | None = None
    effect_key: str = ""
    backtest: Backtest | None = None
    cover: dict[str, str] = field(default_factory=dict)
    options: PortfolioOptions = field(default_factory=PortfolioOptions)
    rates: Rates | None = None
    compare: Holdings | None = None
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_level(self.level)
        object.__setattr__(self, "data", as_dataset(self.data))
        if self.holdings is not None:
            object.__setattr__(self, "holdings", Holdings.of(self.holdings))

    def __repr__(self) -> str:
        return f"Study of {len(self.data.series):,} series: {self.data.label}"

    @property
    def held(self) -> Holdings:
        """The holdings, or without any, the pair."""
        return self.holdings or pair_holdings(self.data, self.settings.pair, self.risk.weights)

    @property
    def given(self) -> Given:
        """Raises a HoldingError where a holding has no series."""
        second = self.compare and self.compare.matched(self.data, skip_unknown=True, least=1)
        return Given(self.data, self.held.matched(self.data), self.rates, second)

    def portfolio_risk(self, progress: Progress | None = None) -> PortfolioRisk:
        """The risk of its holdings, under its own model, horizon and currency."""
        return risk_of(self.given, self.settings, self.level, self.options, progress)

    def with_portfolio(self, risk: PortfolioRisk, backtest: Backtest | None = None) -> "Study":
        """The study with this portfolio's holdings, model, exchange rates, effect and backtest."""
        return replace(
            self,
            holdings=risk.given.holdings,
            compare=risk.given.compare,
            level=risk.level,
            options=risk.options,
            # The ECB's rates grow with each release, and the study's figures must not move.
            rates=_rates_used(risk),
            effect=risk.effect,
            effect_key=risk.key,
            backtest=backtest or self.backtest_of(risk),
        )

    # As released.
    with_book = with_portfolio

    def backtest_of(self, risk: PortfolioRisk) -> Backtest | None:
        """The saved backtest, unless the data, holdings or settings have changed since."""
        saved = self.backtest
        if saved is None or saved.key == risk.key:
            return saved
        return saved.at(risk.level, risk.key) if saved.key == risk.key_at(saved.level) else None

    def changed_numbers(self, analysis: Analysis) -> list[str]:
        return _changes(self.numbers, headline_numbers(analysis))

    def changed_effect(self, risk: PortfolioRisk) -> list[str]:
        if self.effect is None or self.effect_key != risk.key:
            return []
        return _changes(*({"the effect": e.effect, "ES": e.es} for e in (self.effect, risk.effect)))


def _rates_used(risk: PortfolioRisk) -> Rates | None:
    rates, second = risk.conversion.rates, risk.options.currency and risk.comparison
    if second and (more := second.other.conversion.rates):
        return (
            rates.completed(more) if rates and set(more.codes) - set(rates.codes) else rates or more
        )
    return rates or risk.given.rates


def _changes(saved: dict[str, float], now: dict[str, float]) -> list[str]:
    changes = []
    for name, then in saved.items():
        if name not in now:
            changes.append(f"{name} was {then:.4g} and can no longer be computed")
        # Another processor's rounding moves a filter's optimum a little.
        elif not math.isclose(then, now[name], rel_tol=0.01, abs_tol=1e-4):
            changes.append(f"{name} was {then:.4g} and is now {now[name]:.4g}")
    return changes


def headline_numbers(analysis: Analysis) -> dict[str, float]:
    return {
        "n": analysis.pair.n,
        "Kendall's τ": analysis.pair.kendall_tau,
        "coskewness": analysis.coskewness.estimate,
        **({"the tail statistic": analysis.tail.statistic} if analysis.tail else {}),
    }


def save_study(study: Study, path: str | Path | None = None) -> bytes:
    """The bytes of a study's file.

    Parameters
    ----------
    study : Study
        What to save.
    path : str or Path, optional
        Also write it there. A write that fails leaves the file that was there.

    Returns
    -------
    bytes
    """
    if not isinstance(study, Study):
        raise CopasymError(
            "Pass the Study first, as in save_study(Study(data), 'portfolio.copasym')."
        )
    record = {name: value for name, value in vars(study).items() if name not in ("data", "notes")}
    for name in ("settings", "risk", "holdings", "effect", "options", "compare"):
        record[name] = record[name] and asdict(record[name])
    table, tables = None, {}
    if backtest := study.backtest:
        names = "level", "base", "key", "simplified", "horizon", "window"
        record["backtest"] = {name: getattr(backtest, name) for name in names}
        table, tables["recent"] = backtest.forecasts, backtest.last_year
    if study.rates:
        record["rates"], tables["rates"] = study.rates.source, study.rates.frame
    content = archive.pack({"format": FORMAT, **record}, study.data, table, tables)
    if path is not None:
        write(Path(path), content)
    return content


def is_study(name: str, content: bytes) -> bool:
    """By its suffix, or by its first member's name, so that a damaged study is still known."""
    return archive.is_archive(content) or name.lower().endswith(SUFFIX)


def load_study(content: bytes | str | Path) -> Study:
    """Open a study that this or any earlier release saved.

    Parameters
    ----------
    content : bytes, str or Path
        The file's bytes, or its path.

    Returns
    -------
    Study
        With the model that made its figures.
    """
    content = archive.content_of(content, SUFFIX)
    with archive.blaming_damage():
        return _build(*archive.unpack(content, FORMAT))


def _build(record: dict[str, Any], data: Dataset, table: pd.DataFrame | None) -> Study:
    record = migrated(record, data)
    holdings, effect, tables = record["holdings"], record["effect"], record["tables"]
    view, cover = ({str(k): str(v) for k, v in record[key].items()} for key in ("view", "cover"))
    return Study(
        data=data,
        settings=Settings(**record["settings"]),
        risk=RiskSettings(**record["risk"]),
        view=view,
        numbers={str(key): float(value) for key, value in record["numbers"].items()},
        version=str(record["version"]),
        holdings=Holdings(**holdings) if holdings else None,
        level=record["level"],
        effect=AsymmetryEffect(**{k: float(v) for k, v in effect.items()}) if effect else None,
        effect_key=str(record["effect_key"]),
        backtest=_backtest(record["backtest"], table, tables.get("recent")),
        cover=cover,
        options=PortfolioOptions(**record["options"]),
        rates=Rates(tables["rates"], str(record["rates"])) if record["rates"] else None,
        compare=Holdings(**record["compare"]) if record["compare"] else None,
        notes=record["notes"],
    )


def _backtest(
    saved: dict[str, Any] | None, table: pd.DataFrame | None, recent: pd.DataFrame | None
) -> Backtest | None:
    if not saved:
        return None
    if table is None or tuple(table)[: len(COLUMNS)] != COLUMNS or not saved["base"] > 0:
        raise ValueError("The forecasts are incomplete.")
    check_level(saved["level"])
    horizon = PortfolioOptions(horizon=saved["horizon"]).horizon
    checked: Any = {"simplified": tuple(map(str, saved["simplified"])), "horizon": horizon}
    backtest = Backtest(table, **saved | checked, recent=recent)
    wanted = {f"{model}_{figure}" for model in backtest.models for figure in FIGURES}
    last = {"loss", *(name for name in wanted if name.endswith("99"))}
    short = min(len(table) - horizon, len(backtest.last_year) - 1) < 1
    if short or not (wanted <= set(table) and last <= set(backtest.last_year)):
        raise ValueError("The forecasts are incomplete.")
    return backtest
