"""An element's kind by its shape, where the IFC class says nothing or misleads."""

from precarbon.model.building import Element, Kind
from precarbon.model.factors import Trait
from precarbon.model.notices import Concern
from precarbon.model.shape import Shape

_STATED = (Kind.BEAM, Kind.COLUMN)
_UNSTATED = (Kind.OTHER, Kind.MEMBER, Kind.PLATE)
_UPRIGHT = 0.7  # the cosine of 45°
_LEAST_SLAB_WIDTH_M = 0.9
_LEAST_WALL_SIDE_M = 1.5


def correct_kind(element: Element) -> None:
    """For concrete only: precast detailing tools export nearly every piece as a beam."""
    if element.shape is None or element.kind not in (*_STATED, *_UNSTATED):
        return
    kind = kind_of_shape(element.shape)
    if kind is None or kind is element.kind:
        return
    if element.kind in _STATED:
        element.warn(Concern.MISLEADING_CLASS, f"An {element.ifc_class} in the shape of a {kind}.")
    element.kind = kind


def name_filling(element: Element, traits: frozenset[Trait]) -> None:
    """A bill's row in square metres that is called a window or a door is one."""
    if element.bill and element.area_m2 and element.kind is Kind.OTHER:
        named = (kind for kind in (Kind.WINDOW, Kind.DOOR) if Trait(kind) in traits)
        element.kind = next(named, Kind.OTHER)


def kind_of_shape(shape: Shape) -> Kind | None:
    length_m, width_m, thickness_m = shape.box_size_m
    lies_flat = abs(shape.box_axes[2][2]) > _UPRIGHT
    if lies_flat and width_m >= max(_LEAST_SLAB_WIDTH_M, 2.9 * thickness_m):
        return Kind.SLAB
    if not lies_flat and width_m >= max(_LEAST_WALL_SIDE_M, 4 * thickness_m):
        return Kind.WALL
    if length_m >= max(1.0, 3 * width_m):
        return Kind.COLUMN if abs(shape.box_axes[0][2]) > _UPRIGHT else Kind.BEAM
    return None
