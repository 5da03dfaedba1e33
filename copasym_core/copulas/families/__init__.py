"""Every copula family, by name."""

from copasym_core.copulas.base import Copula
from copasym_core.copulas.families.archimedean import AliMikhailHaq, Clayton, Frank, Gumbel
from copasym_core.copulas.families.bb7 import BB7
from copasym_core.copulas.families.elliptical import Gaussian, Student
from copasym_core.copulas.families.khoudraji import KhoudrajiClayton, KhoudrajiGumbel
from copasym_core.copulas.families.mixture import ClaytonMixture, GumbelMixture
from copasym_core.copulas.families.skew_t_ac import SkewTAC
from copasym_core.copulas.families.skew_t_dm import SkewTDM
from copasym_core.copulas.families.skew_t_sgk import SkewTSGK
from copasym_core.copulas.rotation import rotate
from copasym_core.errors import CopasymError

# Quickest fits first, so that a table fills in early.
_CLASSES: tuple[type[Copula], ...] = (
    Gaussian,
    Student,
    Clayton,
    Gumbel,
    Frank,
    AliMikhailHaq,
    BB7,
    GumbelMixture,
    ClaytonMixture,
    KhoudrajiGumbel,
    KhoudrajiClayton,
    SkewTAC,
    SkewTDM,
    SkewTSGK,
)
FAMILIES = {cls.family: cls for cls in _CLASSES}


def family_class(family: str) -> type[Copula]:
    if family not in FAMILIES:
        raise CopasymError(f"There is no family “{family}”. Choose from: {', '.join(FAMILIES)}.")
    return FAMILIES[family]


def copula(family: str, *, rotation: float = 0, **params: float) -> Copula:
    """A copula by name. Rotations reverse the first series (90), both (180) or the second (270)."""
    return rotate(family_class(family)(**params), rotation)
