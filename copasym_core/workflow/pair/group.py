"""α for a group of loaded series, on the rows that they all share."""

from collections.abc import Sequence
from dataclasses import dataclass

from copasym_core.arrays import Floats
from copasym_core.inference.results import Result
from copasym_core.kernels.blas import one_blas_thread
from copasym_core.margins.filters import filter_margin
from copasym_core.ranks.concordance import correlation_sign, kendall_tau
from copasym_core.ranks.ranking import rank_columns
from copasym_core.tails.alpha import TailResult, multivariate_tail_asymmetry, pairwise_alpha
from copasym_core.tails.ratio import TailRatio, tail_ratio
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
        The series, and those clearly against the first, whose rises count as crashes.
    tail, matrix
        α for all of them at once, and α at 10% for every two.
    tail_ratio
        The rows with all of them in their lowest 10%, against those with all in their highest.
    """

    names: tuple[str, ...]
    reversed: tuple[str, ...]
    tail: TailResult
    matrix: Floats
    tail_ratio: TailRatio


@one_blas_thread()
def group_tails(
    data: Dataset, names: Sequence[str], settings: Settings, *, fit: Filter = filter_margin
) -> GroupResult:
    columns = prepare_group(data, names, settings, fit=fit)
    signs = [correlation_sign(kendall_tau(columns[0], c), len(c)) for c in columns]
    against = [settings.flip != "no" and sign < 0 for sign in signs]
    columns = [-column if flip else column for column, flip in zip(columns, against, strict=True)]
    return GroupResult(
        names=tuple(names),
        reversed=tuple(name for name, flip in zip(names, against, strict=True) if flip),
        tail=multivariate_tail_asymmetry(
            columns, confidence=settings.confidence, rng=settings.seed
        ),
        matrix=pairwise_alpha(columns, u=MATRIX_U),
        tail_ratio=tail_ratio(rank_columns(columns), settings.confidence),
    )
