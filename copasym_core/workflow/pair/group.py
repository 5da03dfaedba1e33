"""α for a group of loaded series, on the rows that they all share."""

from collections.abc import Sequence
from dataclasses import dataclass

from copasym_core.arrays import Floats
from copasym_core.inference.results import Result
from copasym_core.kernels.blas import one_blas_thread
from copasym_core.margins.filters import filter_margin
from copasym_core.ranks.concordance import kendall_tau
from copasym_core.tails.alpha import TailResult, multivariate_tail_asymmetry, pairwise_alpha
from copasym_core.workflow.pair import Filter, prepare_group
from copasym_core.workflow.settings import Settings
from copasym_data.series import Dataset

MATRIX_U = 0.1


@dataclass(frozen=True, eq=False, repr=False)
class GroupResult(Result):
    """The joint tails of several series.

    Attributes
    ----------
    names, reversed : tuple of str
        The series, and those that move against the first, whose rises count as crashes.
    tail, matrix
        α for all of them at once, and α at 10% for every two.
    """

    names: tuple[str, ...]
    reversed: tuple[str, ...]
    tail: TailResult
    matrix: Floats


@one_blas_thread()
def group_tails(
    data: Dataset, names: Sequence[str], settings: Settings, *, fit: Filter = filter_margin
) -> GroupResult:
    columns = prepare_group(data, names, settings, fit=fit)
    against = [settings.flip != "no" and kendall_tau(columns[0], c) < 0 for c in columns]
    columns = [-column if flip else column for column, flip in zip(columns, against, strict=True)]
    return GroupResult(
        names=tuple(names),
        reversed=tuple(name for name, flip in zip(names, against, strict=True) if flip),
        tail=multivariate_tail_asymmetry(
            columns, confidence=settings.confidence, rng=settings.seed
        ),
        matrix=pairwise_alpha(columns, u=MATRIX_U),
    )
