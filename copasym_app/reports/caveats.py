"""What a committee must know before it trusts a figure, without the analyst's to-dos."""

import re
from functools import partial

from copasym_app.reports.contents import Contents
from copasym_app.wording.cautions import cautions, headline_cautions, period_caution
from copasym_app.wording.portfolio.cautions import portfolio_cautions
from copasym_app.wording.portfolio.faults import fault_cautions
from copasym_app.wording.portfolio.holdings import proxies_sentence
from copasym_app.wording.portfolio.risk import forecast_basis, is_filtered, period, sum_of
from copasym_core.margins.quality import describe_fault
from copasym_core.workflow.portfolio.risk import PortfolioRisk
from copasym_data.series import Dataset

# A message gives its cause first, and its cure as an order, which a condition or an aim may open.
_CURE = re.compile(
    r"(?:(?:If|To|For) [^,]*, )?(?:add|check|choose|correct|fetch|give|leave|load|name|pass|read|"
    r"repair|reverse|run|set|try|use) ",
    re.IGNORECASE,
)


def sentences(text: str) -> list[str]:
    """A full stop inside a quoted name ends none."""
    return re.split(r"(?<=\.) (?=[A-Z“\d])(?![^“]*”)", text)


def without_cure(text: str) -> str:
    """The facts of a message. Its cure is for the analyst, who has seen it on the page."""
    cause, *rest = sentences(text)
    return " ".join([cause, *(sentence for sentence in rest if not _CURE.match(sentence))])


def basis(data: Dataset, risk: PortfolioRisk) -> list[str]:
    """What the figures include and leave out. It always stands beside them."""
    found = [*forecast_basis(risk), proxies_sentence(risk.holdings, data.names)]
    if not is_filtered(risk.portfolio):
        typical = f"a typical {period(risk.portfolio)} of the sample"
        found.append(f"With no filter, the figures rest on {typical}, and not on today's markets.")
    return [text for text in found if text]


def portfolio_warnings(data: Dataset, risk: PortfolioRisk) -> list[str]:
    """Suspect prices that move the headline first, and what concerns the files as a whole last."""
    suspects = fault_cautions(risk.price_check, partial(sum_of, holdings=risk.holdings))
    told = basis(data, risk)
    others = [text for text in portfolio_cautions(data, risk) if text not in told]
    return suspects + sorted(others, key=lambda text: text in data.warnings)


def pair_warnings(contents: Contents) -> list[str]:
    """A price that was kept as real is not raised again."""
    if contents.features_a_pair:
        return headline_cautions(contents.analysis, direction=True)
    risk, kept = contents.risk, contents.study.options.kept
    real = tuple(describe_fault(f) for f in (risk.faults if risk and kept else ()) if f.key in kept)
    found = cautions(contents.study.data, contents.analysis)
    return [text for text in found if not text.startswith(real)]


def warnings(contents: Contents) -> list[str]:
    """Those about the first page's findings, the most serious first."""
    risk = contents.risk
    found = portfolio_warnings(contents.study.data, risk) if risk else []
    found = found if contents.leading else pair_warnings(contents) + found
    return list(dict.fromkeys(period_caution(contents.study) + found))
