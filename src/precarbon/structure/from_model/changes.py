"""New sizes as changes to elements, and the building as it would then stand."""

from copy import copy
from dataclasses import replace

import numpy as np
import shapely

from precarbon.model.annotations import COUNTED_BARS_KG, DESIGN_SET
from precarbon.model.building import Building, Kind, MaterialPart, PropertySet
from precarbon.model.changes import Change, Section, resized_name
from precarbon.model.factors import Family
from precarbon.model.shape import Floats, measure
from precarbon.model.solids import Prism
from precarbon.structure.from_model.bodies import Axes, Body
from precarbon.structure.from_model.extract import ExtractedFrame


def bars_kg(body: Body) -> float:
    return sum(item.mass_kg or 0.0 for item in body.items if item.family is Family.REBAR)


def find_changes(
    reading: ExtractedFrame, axes: Axes, sizes: Floats, steel_kg: Floats, old_steel_kg: Floats
) -> list[Change]:
    """The steel that the assessment counts moves by what the design gains or saves.

    So two assessments differ by the saving, and not by the gap between an allowance and a design.
    """
    prisms, found = reading.reshaper.prisms(sizes), []
    for body in reading.bodies:
        number, prism = reading.numbers.get(body), prisms.get(body)
        counted_kg, properties = bars_kg(body), {}
        if (
            number is not None
            and counted_kg
            and not body.frozen
            and abs(steel_kg[number] - old_steel_kg[number]) > 1e-6
        ):
            share = counted_kg / sum(
                bars_kg(each) for each in reading.units[number].bodies if not each.frozen
            )
            counted_kg = max(counted_kg + share * (steel_kg[number] - old_steel_kg[number]), 0.0)
            properties["DesignedReinforcement_kg"] = float(share * steel_kg[number])
        if prism is None and not properties:
            continue
        properties[COUNTED_BARS_KG] = float(counted_kg)
        old, new = _section(body.kind, body.prism), _section(body.kind, prism or body.prism)
        volume_m3 = body.element.volume_m3 or 0.0
        if prism:
            volume_m3 = prism.volume_m3 - (body.prism.volume_m3 - volume_m3) * bool(
                body.element.openings
            )
        found.append(
            Change(
                body.element,
                body.kind,
                body.material,
                _in_world(body.prism, axes),
                prism and _in_world(prism, axes),
                old,
                new,
                volume_m3,
                _layers(body, new[0]),
                resized_name(body.element.type_name, body.kind, (old[0], body.structural_m), new)
                if not np.allclose(old, new, atol=2e-4)
                else "",
                properties,
            )
        )
    return found


def changed_building(building: Building, changes: list[Change]) -> Building:
    by_id = {element.step_id: element for element in building.elements}
    shapes = iter(measure([change.new.mesh() for change in changes if change.new]))
    for change in changes:
        element = by_id[change.element.step_id] = copy(by_id[change.element.step_id])
        values = {name.lower(): value for name, value in change.properties.items()}
        element.property_sets = (PropertySet(DESIGN_SET, values), *element.property_sets)
        if change.new:
            element.shape, element.volume_m3 = next(shapes), change.volume_m3
            element.materials, element.type_name = (
                change.materials,
                change.new_type or element.type_name,
            )
    return replace(building, elements=list(by_id.values()))


def _section(kind: Kind, prism: Prism) -> Section:
    height_m = round(prism.top_m - prism.bottom_m, 4)
    if kind is Kind.SLAB:
        return height_m, height_m
    along_m, across_m = (
        np.linalg.norm(np.diff(prism.corners()[:3], axis=0), axis=1).round(4).tolist()
    )
    return (across_m, height_m) if kind is Kind.BEAM else (along_m, across_m)


def _in_world(prism: Prism, axes: Axes) -> Prism:
    return replace(prism, plan=shapely.transform(prism.plan, axes.world))


def _layers(body: Body, depth_m: float) -> tuple[MaterialPart, ...]:
    """The thickest concrete layer takes the change."""
    parts = body.element.materials
    if body.kind is not Kind.SLAB or not parts:
        return parts
    core = max(parts, key=lambda part: (part.name == body.material, part.share))
    layers_m = [
        part.share * body.height_m + (depth_m - body.height_m) * (part is core) for part in parts
    ]
    return tuple(
        replace(p, share=m / depth_m, thickness_m=m) for p, m in zip(parts, layers_m, strict=True)
    )
