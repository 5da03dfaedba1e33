"""Every copula family, by name."""

from pkgutil import resolve_name

from copasym_core.copulas.base import Copula, Parameter
from copasym_core.copulas.rotation import rotate
from copasym_core.errors import CopasymError

# A new family is a module in this folder and a line here. Quickest fits come first, so that a
# table fills in early.
_CLASS_PATHS = (
    "elliptical:Gaussian",
    "elliptical:Student",
    "archimedean:Clayton",
    "archimedean:Gumbel",
    "archimedean:Frank",
    "archimedean:AliMikhailHaq",
    "bb7:BB7",
    "mixture:GumbelMixture",
    "mixture:ClaytonMixture",
    "khoudraji:KhoudrajiGumbel",
    "khoudraji:KhoudrajiClayton",
    "skew_t_ac:SkewTAC",
    "skew_t_dm:SkewTDM",
    "skew_t_sgk:SkewTSGK",
)
_CLASSES = [resolve_name(f"{__name__}.{path}") for path in _CLASS_PATHS]
FAMILIES: dict[str, type[Copula]] = {cls.family: cls for cls in _CLASSES}


def family_class(family: str) -> type[Copula]:
    if not isinstance(family, str) or family not in FAMILIES:
        raise CopasymError(f"There is no family “{family}”. Choose from: {', '.join(FAMILIES)}.")
    return FAMILIES[family]


def family_parameter(family: str, name: str) -> Parameter:
    parameters = {parameter.name: parameter for parameter in family_class(family).parameters}
    if name not in parameters:
        raise CopasymError(f"The {family} copula has {', '.join(parameters)}, and no “{name}”.")
    return parameters[name]


def copula(family: str, *, rotation: float = 0, **params: float) -> Copula:
    """A copula by name, to evaluate or to sample.

    Parameters
    ----------
    family : str
        A key of `FAMILIES`, such as "t", "clayton" or "skew-t-ac".
    rotation : {0, 90, 180, 270}
        Reverses the first series (90), both (180) or the second (270).
    **params : float
        Every parameter of the family, such as `rho` and `nu` for "t".

    Returns
    -------
    Copula

    References
    ----------
    Nelsen (2006), An Introduction to Copulas, Springer. For the skew-t families, Huang and
    Shemyakin (2020), Model Assisted Statistics and Applications.

    Examples
    --------
    >>> import copasym_core as cs
    >>> cs.copula("clayton", theta=1).tail_dependence()
    TailDependence(lower=0.5, upper=0.0)
    """
    return rotate(family_class(family)(**params), rotation)
