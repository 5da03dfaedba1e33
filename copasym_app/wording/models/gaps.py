"""The gaps in expected shortfall between models, in words. Only a clear gap is claimed."""

from copasym_app.wording import formatting as fmt
from copasym_core.copulas.families import FAMILIES
from copasym_core.risk.gaps import Gap
from copasym_core.workflow.models.modelling import RiskComparison

# A gap whose whole interval is nearer zero than this is of no practical size.
_NEGLIGIBLE = 0.01


def key_name(key: str) -> str:
    """A model's name, from a key such as "gumbel-180"."""
    if key in FAMILIES:
        return FAMILIES[key].label
    family, _, rotation = key.rpartition("-")
    return f"{FAMILIES[family].label}, turned {rotation}°"


def span(gap: Gap) -> str:
    return f"{fmt.signed(gap.lower)} to {fmt.signed(gap.upper)}"


def gap_sentences(risk: RiskComparison, confidence: float) -> list[str]:
    """One for each model against the chosen one, then which part is asymmetry and which is not."""
    (chosen, reference), level = risk.models[-1], fmt.level(risk.settings.level)
    measure, interval = f"{level} expected shortfall", f"{fmt.level(confidence)} interval"
    if reference.es.value <= 0:
        return [f"The models cannot be compared: there is no loss at the {level} level."]
    if not all(risk.settings.weights):
        return [f"With one holding the copula plays no part: all give the same {measure}."]
    headline, *rest = (
        f"{key_name(key)} copula {_against(gap, measure, interval)}."
        for key, gap in risk.gaps.items()
    )
    sentences = [f"Against the {key_name(chosen.key)} copula, the {headline}"]
    sentences += [f"The {sentence}" for sentence in rest]
    if risk.asymmetry and risk.heavy_tails:
        sentences.append(_asymmetry(risk.asymmetry, risk.asymmetry_fits, interval))
        if risk.heavy_tails.clear:
            sentences.append(_heavy_tails(risk.heavy_tails, interval))
    else:
        sentences.append("All these models are symmetric, so no gap is due to asymmetry.")
    return sentences


def _against(gap: Gap, measure: str, interval: str) -> str:
    if gap.clear:
        verb = "understates" if gap.estimate < 0 else "overstates"
        return f"{verb} {measure} by {_size(gap)} ({interval} {_sizes(gap)})"
    if max(-gap.lower, gap.upper) < _NEGLIGIBLE:
        return f"gives about the same {measure} {_figures(gap, interval)}"
    return f"shows no clear gap in {measure} {_unclear(gap, interval)}"


def _asymmetry(gap: Gap, fits: bool, interval: str) -> str:
    if gap.clear:
        verb, amount = ("raises", "less") if gap.estimate < 0 else ("lowers", "more")
        return (
            f"Asymmetry itself {verb} the risk: the same model made symmetric gives "
            f"{_size(gap)} {amount} ({interval} {_sizes(gap)})."
        )
    opening = "No gap can be put down to asymmetry: the same model made symmetric"
    if not fits:
        return f"{opening}, or a symmetric family, fits the data about as well or better."
    return f"{opening} does not differ enough to tell {_unclear(gap, interval)}."


def _heavy_tails(gap: Gap, interval: str) -> str:
    side = "too low" if gap.estimate < 0 else "too high"
    return (
        f"Apart from asymmetry, the Gaussian figure is {_size(gap)} {side} ({interval} "
        f"{_sizes(gap)}), owing to heavy tails and other symmetric features."
    )


def _figures(gap: Gap, interval: str) -> str:
    return f"({fmt.signed(gap.estimate)}, {interval} {span(gap)})"


def _unclear(gap: Gap, interval: str) -> str:
    figures = _figures(gap, interval)
    if gap.lower <= 0 <= gap.upper or not gap.disputed_by:
        return figures
    first, *more = gap.disputed_by
    who = (
        f"{1 + len(more)} models that fit" if more else f"the {key_name(first)} copula, which fits"
    )
    return f"{figures}: the sign does not hold under {who} about as well or better"


def _size(gap: Gap) -> str:
    return fmt.percent(abs(gap.estimate), 1)


def _sizes(gap: Gap) -> str:
    """The interval of a gap whose sign is already in the sentence."""
    return " to ".join(fmt.percent(end, 1) for end in sorted(map(abs, (gap.lower, gap.upper))))
