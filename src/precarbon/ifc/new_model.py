"""Writes a designed frame as a new IFC4 model, in metres."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import ifcopenshell
import numpy as np
from ifcopenshell import entity_instance

from precarbon._version import __version__
from precarbon.ifc.drafting import CLASSES, PREDEFINED, Draftsman
from precarbon.model.annotations import DESIGN_SET
from precarbon.model.building import Kind
from precarbon.model.solids import Part

_UNITS = {
    "LENGTHUNIT": "METRE",
    "AREAUNIT": "SQUARE_METRE",
    "VOLUMEUNIT": "CUBIC_METRE",
    "PLANEANGLEUNIT": "RADIAN",
}


def write_new_model(
    path: Path, name: str, elevations_m: Sequence[float], parts: Sequence[Part]
) -> None:
    model = ifcopenshell.file(schema="IFC4")
    model.header.file_name.name = path.name
    model.header.file_name.originating_system = f"precarbon {__version__}"
    salt = repr([name, *((part.type_name, part.prism.plan.bounds) for part in parts)])
    draw = Draftsman(model, 1.0, hashlib.sha256(salt.encode()).hexdigest())
    context, storeys = _project(draw, name[:255], elevations_m)
    by_storey, by_type = defaultdict(list), defaultdict(list)
    for part in parts:
        element = _element(draw, part, context, storeys[part.storey], elevations_m[part.storey])
        by_storey[part.storey].append(element)
        by_type[part.kind, part.type_name, part.material, part.is_precast].append(element)
    for storey, elements in by_storey.items():
        draw.rooted(
            "IfcRelContainedInSpatialStructure",
            RelatedElements=elements,
            RelatingStructure=storeys[storey],
        )
    by_material: dict[str, list[entity_instance]] = defaultdict(list)
    for (kind, type_name, material, is_precast), elements in by_type.items():
        typed = draw.rooted(f"{CLASSES[kind]}Type", Name=type_name, PredefinedType=PREDEFINED[kind])
        draw.rooted("IfcRelDefinesByType", RelatedObjects=elements, RelatingType=typed)
        by_material[material] += [typed, *elements]
        if kind is not Kind.WALL:
            label = draw.create("IfcLabel", "Precast" if is_precast else "In-Situ")
            method = draw.create("IfcPropertySingleValue", "ConstructionMethod", None, label)
            draw.define(
                draw.rooted(
                    "IfcPropertySet", Name="Pset_ConcreteElementGeneral", HasProperties=[method]
                ),
                *elements,
            )
    for material, holders in by_material.items():
        draw.associate(draw.create("IfcMaterial", material), *holders)
    path.write_bytes(model.to_string().encode("utf-8"))


def _project(
    draw: Draftsman, name: str, elevations_m: Sequence[float]
) -> tuple[entity_instance, list[entity_instance]]:
    units = [draw.create("IfcSIUnit", UnitType=kind, Name=unit) for kind, unit in _UNITS.items()]
    world = draw.create(
        "IfcGeometricRepresentationContext", None, "Model", 3, 1e-5, draw.axes((0, 0, 0))
    )
    body = draw.create(
        "IfcGeometricRepresentationSubContext", ContextIdentifier="Body", ContextType="Model",
        ParentContext=world, TargetView="MODEL_VIEW",
    )  # fmt: skip
    project = draw.rooted(
        "IfcProject",
        Name=name,
        RepresentationContexts=[world],
        UnitsInContext=draw.create("IfcUnitAssignment", units),
    )

    def place(
        ifc_class: str, title: str, holder: entity_instance, level_m: float = 0.0
    ) -> entity_instance:
        at = draw.create(
            "IfcLocalPlacement",
            getattr(holder, "ObjectPlacement", None),
            draw.axes((0, 0, level_m)),
        )
        made = draw.rooted(ifc_class, Name=title, ObjectPlacement=at, CompositionType="ELEMENT")
        draw.rooted("IfcRelAggregates", RelatingObject=holder, RelatedObjects=[made])
        return made

    building = place("IfcBuilding", name, place("IfcSite", "Site", project))
    storeys = [
        place("IfcBuildingStorey", f"Storey {k}", building, z)
        for k, z in enumerate(elevations_m[:-1], 1)
    ]
    for storey, level_m in zip(storeys, elevations_m, strict=False):
        storey.Elevation = draw.length(level_m)
    return body, storeys


def _element(
    draw: Draftsman, part: Part, context: entity_instance, storey: entity_instance, level_m: float
) -> entity_instance:
    placement = np.eye(4)
    placement[:3, 3] = (*part.prism.corners()[0], part.prism.bottom_m)
    at = draw.create(
        "IfcLocalPlacement", storey.ObjectPlacement, draw.axes(placement[:3, 3] - (0, 0, level_m))
    )
    body = draw.create(
        "IfcShapeRepresentation",
        context,
        "Body",
        "SweptSolid",
        draw.solids(part.kind, part.prism, placement),
    )
    element = draw.rooted(
        CLASSES[part.kind], Name=f"{part.mark} {part.type_name}", Tag=part.mark, ObjectPlacement=at,
        Representation=draw.create("IfcProductDefinitionShape", Representations=[body]),
    )  # fmt: skip
    if part.properties:
        draw.define(draw.property_set(DESIGN_SET, part.properties), element)
    volume = draw.create("IfcQuantityVolume", "NetVolume", None, None, part.prism.volume_m3)
    name = f"Qto_{CLASSES[part.kind][3:]}BaseQuantities"
    quantities = draw.rooted(
        "IfcElementQuantity", Name=name, MethodOfMeasurement="BaseQuantities", Quantities=[volume]
    )
    draw.define(quantities, element)
    return element
