"""The one definition of "load-bearing", which the codes and SCORS both use.

Foundations, columns, beams, floors, roof structures and stairs bear load, as building_parts.toml
marks them. A wall does as `wall_bears` says. The user's word comes before either.
"""

from precarbon.accounting.prepare.neighbours import layer_thickness_m
from precarbon.accounting.prepare.readings import MatchedMaterial
from precarbon.model.building import Element
from precarbon.model.factors import Family, Trait

MASONRY = (Family.MASONRY, Family.AERATED_CONCRETE, Family.STONE)
# What of a load-bearing element is structure. Its insulation and its finishes are not.
STRUCTURAL_FAMILIES = (
    Family.CONCRETE, Family.REBAR, Family.STEEL, Family.TIMBER, Family.MASONRY,
    Family.AERATED_CONCRETE,
)  # fmt: skip
_THINNEST_SOLID_M = 0.075
_THINNEST_MASONRY_M = 0.14


def is_load_bearing(element: Element) -> bool:
    """For an element of a PreparedBuilding."""
    return element.coding.is_load_bearing


def wall_bears(
    element: Element,
    readings: list[MatchedMaterial],
    stated: bool | None,
    words: frozenset[str],
    has_columns: bool,
) -> tuple[bool, str]:
    """Whether it does, and why. `stated` is the model's LoadBearing, where that can be trusted."""
    if stated is not None:
        return stated, f"LoadBearing is {str(stated).lower()}"
    if words & {"partition", "bearing"}:
        bears = "partition" not in words
        return bears, f"{'load-bearing' if bears else 'non-bearing'} by its name"
    for each in readings:
        family, thickness_m = each.match.family, _thickness_m(element, each)
        is_solid = thickness_m is None or thickness_m >= _THINNEST_SOLID_M
        if family in (Family.CONCRETE, Family.REBAR) and is_solid:
            return True, "load-bearing, as it is concrete"
        if family is Family.TIMBER and is_solid and Trait.FRAMING not in each.match.traits:
            return True, "load-bearing, as it is solid timber"
        is_thick = thickness_m is None or thickness_m >= _THINNEST_MASONRY_M
        if family in MASONRY and is_thick and not has_columns:
            return True, "load-bearing, as it is masonry in a building with no frame"
    return False, "non-bearing by its material and thickness"


def _thickness_m(element: Element, reading: MatchedMaterial) -> float | None:
    if element.bill:
        return element.bill.thickness_m
    return layer_thickness_m(element, reading.part) or None
