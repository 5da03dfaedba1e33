"""α for a group of loaded series, on the rows that they all share."""

from collections.abc import Sequence
from dataclasses import dataclass

from copasym_core.arrays import Floats
from copasym_core.margins.filters import filter_margin
from copasym_core.ranks.concordance import kendall_tau
from copasym_core.tails.alpha import TailResult, multivariate_tail_asymmetry, pairwise_alpha
from copasym_core.workflow.pair import Filter, prepare_group
from copasym_core.workflow.settings import Settings
from copasym_data.series import Dataset

MATRIX_U = 0.1


@dataclass(frozen=True, eq=False)
class GroupResult:
    names: tuple[str, ...]
    # Series that move against the first one, and so count their rises as crashes.
    reversed: tuple[str, ...]
    tail: TailResult
    # α at MATRIX_U for every two of them.
    matrix: Floats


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
