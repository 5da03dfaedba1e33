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

    S = Σⱼ [Cₙ(Uⱼ, Vⱼ) − mean 1{1 − U ≤ Uⱼ, 1 − V ≤ Vⱼ}]², against reflected resamples.
    """
    return mirror_test(*rank_pair(x, y), False, n_resamples, rng, progress)
