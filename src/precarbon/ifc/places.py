"""Storeys, spaces and groups."""

from collections.abc import Mapping

from ifcopenshell import entity_instance

from precarbon.ifc.attributes import optional
from precarbon.ifc.index import MALFORMED, ModelIndex
from precarbon.model.building import Group, Space, Storey
from precarbon.model.shape import Shape

_MAX_NESTING = 50


def text(value: object) -> str:
    """An attribute as text, whatever a careless exporter put there."""
    return value.strip() if isinstance(value, str) else ""


def read_storeys(index: ModelIndex) -> list[Storey]:
    buildings = {building.id() for building in index.model.by_type("IfcBuilding")}
    storeys = [
        Storey(
            key=storey.id(),
            name=text(storey.Name) or text(storey.LongName) or f"Storey #{storey.id()}",
            elevation_m=_number(storey.Elevation) * index.units.length_m,
            building_id=next((k for k in index.enclosing(storey.id()) if k in buildings), None),
            placed_m=_placed_m(storey, index),
        )
        for storey in index.model.by_type("IfcBuildingStorey")
    ]
    return sorted(storeys, key=lambda storey: (storey.elevation_m, storey.key))


def _placed_m(storey: entity_instance, index: ModelIndex) -> float | None:
    """Some exporters place every storey at the building's origin, and state only its elevation."""
    heights, placement = list[float](), storey.ObjectPlacement
    try:
        while placement is not None and len(heights) < _MAX_NESTING:
            heights.append(sum(placement.RelativePlacement.Location.Coordinates[2:]))
            placement = placement.PlacementRelTo
    except MALFORMED:
        return None
    if not any(heights) and _number(storey.Elevation):
        return None
    own = heights[0] or _number(storey.Elevation) if heights else 0.0
    return float(own + sum(heights[1:])) * index.units.length_m


def read_space(
    space: entity_instance, index: ModelIndex, storey_ids: set[int], shapes: Mapping[int, Shape]
) -> Space:
    step_id = space.id()
    definitions = index.definitions(step_id)
    areas_m2 = (
        definition.areas_m2[name]
        for name in ("netfloorarea", "grossfloorarea", "netarea", "area")
        for definition in definitions
        if name in definition.areas_m2
    )
    placing = optional(space, "InteriorOrExteriorSpace") or optional(space, "PredefinedType")
    return Space(
        key=step_id,
        name=" ".join(filter(None, (text(space.Name), text(space.LongName)))),
        own_names=tuple(filter(None, (text(space.Name), text(space.LongName)))),
        storey_id=next((k for k in index.enclosing(step_id) if k in storey_ids), None),
        shape=shapes.get(step_id),
        stated_area_m2=next(areas_m2, None),
        is_external=placing == "EXTERNAL"
        or any(each.properties.values.get("isexternal") is True for each in definitions),
        object_type=text(space.ObjectType),
        parent_id=index.parent_of.get(step_id),
        property_sets=index.property_sets(step_id),
    )


def read_groups(index: ModelIndex) -> list[Group]:
    return [
        Group(
            key=group.id(),
            name=text(group.Name),
            object_type=text(group.ObjectType),
            is_zone=group.is_a("IfcZone"),
            member_ids=tuple(index.members_of[group.id()]),
            property_sets=index.property_sets(group.id()),
        )
        for group in index.model.by_type("IfcGroup")
        if group.id() in index.members_of
    ]


def _number(value: object) -> float:
    return float(value) if isinstance(value, int | float) else 0.0
