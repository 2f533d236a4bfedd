"""The bodies that one kernel or the other gets wrong with no sign of it in the mesh."""

from collections import defaultdict
from collections.abc import Callable
from enum import Flag, auto

from ifcopenshell import entity_instance

from precarbon.ifc.attributes import optional
from precarbon.ifc.index import MALFORMED, ModelIndex
from precarbon.ifc.plain_forms import PlainForms, of_class

_HOLDERS = (
    "IfcGeometricRepresentationItem", "IfcMappedItem", "IfcProfileDef", "IfcRepresentation",
    "IfcRepresentationMap", "IfcProductRepresentation", "IfcProduct",
)  # fmt: skip
_HOLLOW = (
    "IfcRectangleHollowProfileDef", "IfcCircleHollowProfileDef", "IfcArbitraryProfileDefWithVoids",
    "IfcCenterLineProfileDef",
)  # fmt: skip


class Misread(Flag):
    NEVER = 0
    BY_FAST = auto()
    BY_EXACT = auto()
    COARSELY = auto()  # ifclite needs more than its usual number of sides
    BY_BOTH = BY_FAST | BY_EXACT


def _is_hollow(profile: entity_instance) -> bool:
    if profile.is_a("IfcDerivedProfileDef"):
        return _is_hollow(profile.ParentProfile)
    if profile.is_a("IfcCompositeProfileDef"):
        return any(map(_is_hollow, profile.Profiles))
    return profile.is_a() in _HOLLOW


def _is_in_pieces(profile: entity_instance) -> bool:
    if profile.is_a("IfcDerivedProfileDef"):
        return _is_in_pieces(profile.ParentProfile)
    return bool(profile.is_a("IfcCompositeProfileDef"))


def _revolved(solid: entity_instance) -> Misread:
    if solid.is_a("IfcRevolvedAreaSolidTapered"):
        return Misread.BY_BOTH
    is_plain = not (_is_hollow(solid.SweptArea) or _is_in_pieces(solid.SweptArea))
    return Misread.COARSELY if is_plain else Misread.BY_FAST


def _derived(profile: entity_instance) -> Misread:
    if profile.is_a("IfcMirroredProfileDef"):
        return Misread.BY_EXACT
    scales = (optional(profile.Operator, name) for name in ("Scale", "Scale2"))
    return Misread.NEVER if all(scale in (None, 1.0) for scale in scales) else Misread.BY_EXACT


def _swept(solid: entity_instance) -> Misread:
    """ifclite does not mitre the corners of a path."""
    path = solid.Directrix
    if path.is_a("IfcIndexedPolyCurve"):
        legs = sum(1 if s.is_a("IfcArcIndex") else len(s[0]) - 1 for s in path.Segments or ())
        legs = legs or len(path.Points.CoordList) - 1
    elif path.is_a("IfcCompositeCurve"):
        curves = [segment.ParentCurve for segment in path.Segments]
        legs = sum(len(c.Points) - 1 if c.is_a("IfcPolyline") else 1 for c in curves)
    else:
        legs = len(path.Points) - 1 if path.is_a("IfcPolyline") else 1
    return Misread.BY_FAST if legs > 1 else Misread.NEVER


def _swept_disk(solid: entity_instance) -> Misread:
    """A path with arcs is rounded, and loses nothing at its bends."""
    path = solid.Directrix
    if path.is_a("IfcIndexedPolyCurve"):
        is_rounded = any(segment.is_a("IfcArcIndex") for segment in path.Segments or ())
    else:
        segments = path.Segments if path.is_a("IfcCompositeCurve") else ()
        is_rounded = not all(segment.ParentCurve.is_a("IfcPolyline") for segment in segments)
    return Misread.NEVER if is_rounded else _swept(solid)


def _asymmetric(profile: entity_instance) -> Misread:
    names = ("FilletRadius", "BottomFlangeFilletRadius", "TopFlangeFilletRadius")
    return Misread.BY_FAST if any(optional(profile, n) for n in names) else Misread.NEVER


_FORMS: dict[str, Callable[[entity_instance], Misread]] = {
    "IfcRevolvedAreaSolid": _revolved,
    "IfcSurfaceCurveSweptAreaSolid": _swept,
    "IfcFixedReferenceSweptAreaSolid": _swept,
    "IfcSweptDiskSolid": _swept_disk,
    "IfcAsymmetricIShapeProfileDef": _asymmetric,
    "IfcSectionedSpine": lambda _: Misread.BY_BOTH,
    "IfcSphere": lambda _: Misread.COARSELY,
    "IfcCompositeProfileDef": lambda each: Misread.BY_FAST if _is_hollow(each) else Misread.NEVER,
    "IfcFacetedBrepWithVoids": lambda _: Misread.BY_FAST,
    "IfcAdvancedBrepWithVoids": lambda _: Misread.BY_FAST,
    "IfcDerivedProfileDef": _derived,
    "IfcExtrudedAreaSolidTapered": lambda _: Misread.BY_EXACT,
}


def blind_spots(index: ModelIndex, plain: PlainForms) -> dict[int, Misread]:
    """By the STEP id of each product that holds such a form, itself or in an opening."""
    forms: dict[Misread, list[entity_instance]] = defaultdict(list)
    forms[Misread.BY_BOTH] += plain.unread
    forms[Misread.BY_FAST] += plain.smooth
    for ifc_class, judge in _FORMS.items():
        for entity in of_class(index.model, ifc_class):
            try:
                forms[judge(entity)].append(entity)
            except MALFORMED:
                forms[Misread.BY_BOTH].append(entity)
    found: dict[int, Misread] = defaultdict(lambda: Misread.NEVER)
    for misread, entities in forms.items():
        for step_id in _products_of(entities, index) if misread else ():
            found[step_id] |= misread
    for host_id, opening_ids in index.openings_of.items():
        for step_id in found.keys() & set(opening_ids):
            found[host_id] |= found[step_id]
    return dict(found)


def _products_of(entities: list[entity_instance], index: ModelIndex) -> set[int]:
    waiting, seen, products = list(entities), set[int](), set[int]()
    while waiting:
        for user in index.model.get_inverse(waiting.pop()):
            if user.id() not in seen and any(map(user.is_a, _HOLDERS)):
                seen.add(user.id())
                if user.is_a("IfcProduct"):
                    products.add(user.id())
                else:
                    waiting.append(user)
    return products
