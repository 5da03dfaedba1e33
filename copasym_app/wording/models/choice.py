"""Which model the data support, in words."""

from collections.abc import Sequence

from copasym_app.wording.models.fits import model_name
from copasym_app.wording.terms import period, tail_names
from copasym_core.workflow.models.comparison import ModelRow, best_symmetric
from copasym_core.workflow.models.modelling import Modelling

COPULA = "A copula is a model of how two series move together."
# The tail size at which a model's two joint tails are compared.
_TAIL = 0.1


def fit_finding(models: Modelling) -> tuple[str, str]:
    """The headline, which no portfolio or choice of model changes, and the model behind it."""
    best, first, both = models.preferred, models.rows()[0], " and ".join(models.pair.names)
    if best.asymmetric:
        detail = f"The {model_name(best)} copula fits clearly better than any symmetric model."
        return _asymmetric_headline(models), detail
    detail = f"The best symmetric model is the {model_name(best)} copula."
    if not any(row.asymmetric for row in models.rows()):
        return f"Only symmetric models were fitted to {both}.", detail
    if first.asymmetric:
        detail += (
            f" The {model_name(first)} copula has a better score, but chance or a changing "
            "correlation can give it such a lead."
        )
    if models.asymmetry_found:
        detail += " The pair's own tests do find an asymmetry, which these models may miss."
    return f"There is no evidence that an asymmetric model fits {both} better.", detail


def _asymmetric_headline(models: Modelling) -> str:
    """A side is named only where the model and the tail test agree on it."""
    pair, both = models.pair, " and ".join(models.pair.names)
    side = "crashes" if models.preferred.oriented.alpha([_TAIL])[0] < 0 else "rallies"
    if side != models.tests.tail_side:
        return f"The model that fits {both} best is asymmetric."
    order = 1 if side == "crashes" else -1
    if pair.flipped:
        more, fewer = tail_names(pair)[::order]
        return f"In the best model, extreme {period(pair)}s are more often “{more}” than “{fewer}”."
    more, fewer = ("crash", "rally")[::order]
    return f"In the best model, {both} {more} together more often than they {fewer} together."


def best_so_far(rows: Sequence[ModelRow], total: int) -> str:
    """While the ranking is still filling in, and so before any asymmetry can be judged."""
    name = model_name(best_symmetric(rows))
    return (
        f"With {len(rows)} of {total} models fitted, the best symmetric one is the {name} copula."
    )
