"""How much of a modelled solid is really material, and how much of its surface is formed."""

import re

from precarbon.accounting.prepare.materials import METALS, MatchedMaterial, mean_thickness_m
from precarbon.accounting.quantities.rule_lookup import Case
from precarbon.model.building import Element, Kind
from precarbon.model.factors import Family, Trait
from precarbon.model.notices import Concern

_SHEETS = (Kind.WALL, Kind.SLAB, Kind.ROOF, Kind.COVERING)
_THIN_WALLED = (Kind.RAILING, Kind.CURTAIN_WALL, Kind.WINDOW, Kind.DOOR)
_SOLID = 0.75  # a plate with less solidity has its voids modelled
_THICKEST_SHEET_M = 0.015
_THICKEST_PLATE_M = 0.04
_THICKEST_PROFILE_M = 0.012
_LEAST_SHEET_M2 = 2.0
_THICKEST_GRATING_M = 0.1
_GRATING = re.compile(
    r"\b(?:grat(?:ing|e)s?|grilles?|open mesh|expanded metal|caillebotis|rejillas?|tramex|grigliat"
    r"|gradil|grelha|rooster|kraty? pomost|pororošt|[ıi]zgara)(?![e-hj-np-z])"
    r"|gitterrost|streckmetall|roostervloer|persrooster|gallerdurk|ritilä|реш[её]т"
    r"|格栅|格柵|钢格板|グレーチング|그레이팅",
    re.IGNORECASE,
)


def is_modelled_solid(element: Element) -> bool:
    return element.shape is None or element.shape.solidity >= _SOLID


def solid_share(
    element: Element,
    reading: MatchedMaterial,
    case: Case,
    is_hollow_core: bool,
    is_glazing_bar: bool,
) -> tuple[float, str]:
    """The share, and the allowance in words if there is one."""
    match = reading.match
    if match.solid_share is not None:
        return match.solid_share, f"{_percent(match.solid_share)} solid, by your mapping"
    if element.bill:
        return 1.0, ""
    if is_hollow_core and is_modelled_solid(element):
        share = case.cite("hollow_core_solid_share").hollow_core_solid_share
        return share, f"allowance for cores: {_percent(share)} solid"
    is_solid = is_modelled_solid(element) or (reading.part.thickness_m and reading.part.share < 1)
    is_layer = element.kind in _SHEETS and bool(is_solid) and _is_wide(element)
    if Trait.FRAMING in match.traits and is_layer and match.family in (Family.TIMBER, *METALS):
        share = case.cite("framing_solid_share").framing_solid_share
        return share, f"allowance for framing: {_percent(share)} solid"
    if match.family is Family.PAINT and (layer_m := mean_thickness_m(element, reading.part)):
        film_m = case.cite("paint_film_m").paint_film_m or layer_m
        if film_m < layer_m:
            return film_m / layer_m, f"allowance: a film of {film_m * 1e3:g} mm"
    if match.family in METALS:
        return _metal_share(element, reading, case, is_layer, is_glazing_bar)
    return 1.0, ""


def formed_area_m2(element: Element, is_precast: bool) -> float:
    """The top is left open. A footing also stands on the ground, and a column on the floor."""
    shape = element.shape
    if shape is None:
        return 0.0
    if is_precast:
        return max(shape.surface_m2 - shape.facing_m2, 0.0)
    is_spanning = element.kind in (Kind.SLAB, Kind.ROOF, Kind.BEAM, Kind.STAIR)
    is_on_ground = element.predefined_type == "BASESLAB"
    open_faces = 1 if is_spanning and not is_on_ground else 2
    return max(shape.surface_m2 - open_faces * shape.plan_m2, 0.0)


def _is_wide(element: Element) -> bool:
    """A single stud or joist that is classed as a wall or a slab is no layer."""
    return element.shape is None or element.shape.box_size_m[1] >= 0.35


def _is_solid_grating(element: Element, reading: MatchedMaterial) -> bool:
    """Named as a grating, and drawn as a plate: not bar by bar, and not the beam that bears it."""
    names = (reading.part.name, *(element.names if reading.part.share == 1 else ()))
    if not any(_GRATING.search(name.replace("_", " ")) for name in names):
        return False
    if reading.part.thickness_m or element.shape is None:
        return (reading.part.thickness_m or 0.0) > _THICKEST_PROFILE_M
    _, width_m, depth_m = element.shape.box_size_m
    mean_m = mean_thickness_m(element, reading.part) or 0.0
    is_plate = depth_m <= min(_THICKEST_GRATING_M, width_m / 3)
    return is_plate and mean_m > max(_THICKEST_PROFILE_M, depth_m / 2)


def _metal_share(
    element: Element, reading: MatchedMaterial, case: Case, is_layer: bool, is_glazing_bar: bool
) -> tuple[float, str]:
    shape, layer_m = element.shape, reading.part.thickness_m
    if _is_solid_grating(element, reading):
        share = case.cite("grating_solid_share").grating_solid_share
        words = f"allowance for an open grating: {_percent(share)} solid"
        element.warn(Concern.SOLID_METAL, f"{reading.match.name}: {words}.")
        return share, words
    if is_layer and layer_m is None and shape and shape.facing_m2 >= _LEAST_SHEET_M2:
        thickness_m = shape.box_size_m[2] * reading.part.share
        layer_m = thickness_m if thickness_m > _THICKEST_PLATE_M else None
    is_sheeting = is_layer and (shape is None or shape.facing_m2 >= _LEAST_SHEET_M2 / 4)
    if is_sheeting and layer_m and layer_m > _THICKEST_SHEET_M:
        sheet_m = case.cite("sheet_thickness_m").sheet_thickness_m or layer_m
        words = f"allowance: {sheet_m * 1e3:g} mm of sheet in a {layer_m * 1e3:.3g} mm layer"
        element.warn(Concern.SOLID_METAL, f"{reading.match.name}: {words}.")
        return min(sheet_m / layer_m, 1.0), words
    if shape is None or not shape.is_closed or reading.part.share < 1:
        return 1.0, ""
    mean_m = 2 * shape.volume_m3 / shape.surface_m2
    is_aluminium = reading.match.family is Family.ALUMINIUM
    if mean_m > _THICKEST_PROFILE_M and (
        is_aluminium or is_glazing_bar or element.kind in _THIN_WALLED
    ):
        wall_m = case.cite("profile_wall_m").profile_wall_m or mean_m
        words = f"allowance: a hollow profile with a {wall_m * 1e3:g} mm wall"
        return min(2 * wall_m / mean_m, 1.0), words
    if mean_m > _THICKEST_PLATE_M and shape.volume_m3 > 0.02:
        message = f"{reading.match.name}, {mean_m * 1e3:.0f} mm thick, was counted as solid."
        element.warn(Concern.SOLID_METAL, message)
    return 1.0, ""


def _percent(share: float) -> str:
    return f"{share * 100:.3g} %"
