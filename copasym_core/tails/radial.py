"""The omnibus test of radial symmetry (Genest and Nešlehová 2014, Statistical Papers)."""

from copasym_core.arrays import Progress
from copasym_core.inference.mirror import OmnibusResult, mirror_test
from copasym_core.inference.resampling import Seed
from copasym_core.ranks.ranking import Column, rank_pair


def radial_symmetry_test(
    x: Column,
    y: Column,
    *,
    n_resamples: int = 999,
    rng: Seed = None,
    progress: Progress | None = None,
) -> OmnibusResult:
    """Test whether joint falls mirror joint rises anywhere, not only in the tails.

    S = Σⱼ [Cₙ(Uⱼ, Vⱼ) − mean 1{1 − U ≤ Uⱼ, 1 − V ≤ Vⱼ}]², against reflected resamples, is
    the statistic of Genest and Nešlehová (2014).

    Parameters
    ----------
    x, y : array_like
        Paired observations, which are ranked inside. pandas Series are matched by label.
    n_resamples, rng, progress : int, seed or Generator, callable
        An omitted `rng` means a fixed seed. `progress` is given the share of the work done.

    Returns
    -------
    OmnibusResult
        S and its resampled p-value.

    References
    ----------
    Genest and Nešlehová (2014), Statistical Papers.

    Examples
    --------
    >>> import copasym_core as cs
    >>> x, y = cs.copula("clayton", theta=2).sample(500).T
    >>> cs.radial_symmetry_test(x, y).pvalue < 0.01
    True
    """
    return mirror_test(*rank_pair(x, y), False, n_resamples, rng, progress)
