"""The gaps in expected shortfall between models, in words. Only a clear gap is claimed."""

from copasym_app.wording import formatting as fmt
from copasym_app.wording.portfolio.effect import effect_finding, effect_range
from copasym_core.copulas.families import FAMILIES
from copasym_core.risk.gaps import Gap
from copasym_core.workflow.models.modelling import RiskComparison
from copasym_core.workflow.pair import Pair

_BENCHMARKS = {"gaussian": "A bell-curve (Gaussian) model", "t": "A fat-tailed symmetric (t) model"}
# A gap whose whole interval is nearer zero than this is of no practical size.
_NEGLIGIBLE = 0.01


def key_name(key: str) -> str:
    """A model's name, from a key such as "gumbel-180"."""
    if key in FAMILIES:
        return FAMILIES[key].label
    family, _, rotation = key.rpartition("-")
    return f"{rotation}° rotated {FAMILIES[family].label}"


def span(gap: Gap) -> str:
    return f"{fmt.signed(gap.lower)} to {fmt.signed(gap.upper)}"


def effect_sentences(risk: RiskComparison, confidence: float) -> str:
    if not all(risk.settings.weights):
        return "With one holding the copula plays no part."
    if not (effect := risk.effect):
        return "This model is symmetric, so it has no effect of asymmetry to measure."
    finding = effect_finding(effect.estimate, effect.clear, "that expected shortfall")
    if not risk.asymmetry_fits:
        return f"{finding} The model's asymmetry does not clearly improve its fit."
    if effect.clear or effect.lower <= 0 <= effect.upper:
        return f"{finding} {effect_range(effect.lower, effect.upper, confidence, effect.clear)}"
    return f"{finding} {_why_unclear(effect)}"


def gap_findings(pair: Pair, risk: RiskComparison) -> list[str]:
    """What the Gaussian and t copulas would make of the chosen one's expected shortfall."""
    if risk.models[-1][1].es.value <= 0 or not all(risk.settings.weights):
        return []
    interval = f"{fmt.level(pair.settings.confidence)} interval"
    return [f"{_BENCHMARKS[key]} {_gives(gap, interval)}" for key, gap in risk.gaps.items()]


def _gives(gap: Gap, interval: str) -> str:
    if gap.clear:
        sizes = abs(gap.estimate), *sorted((abs(gap.lower), abs(gap.upper)))
        size, least, most = (fmt.percent(each, 1) for each in sizes)
        side = "lower" if gap.estimate < 0 else "higher"
        return f"puts the expected shortfall {size} {side} ({interval} {least} to {most})."
    if max(-gap.lower, gap.upper) < _NEGLIGIBLE:
        return "gives about the same expected shortfall."
    if gap.lower <= 0 <= gap.upper:
        return f"may put the expected shortfall lower or higher ({interval} {span(gap)})."
    return f"does not clearly change the expected shortfall. {_why_unclear(gap)}"


def _why_unclear(gap: Gap) -> str:
    """For a gap that is not claimed although its interval leaves out zero."""
    if not gap.disputed_by:
        return "The difference is too small to matter."
    first, *more = gap.disputed_by
    if more:
        return f"{1 + len(more)} other models fit about as well or better, and disagree."
    return f"The {key_name(first)} copula fits about as well or better, and disagrees."
