"""Buildings of boxes, made with no file, for the tests that need many."""

from dataclasses import replace

import numpy as np
import shapely

from precarbon.model.building import (
    Building,
    Element,
    Kind,
    MaterialPart,
    PropertySet,
    QuantitySource,
    Space,
    Storey,
)
from precarbon.model.shape import measure
from precarbon.model.solids import Prism


def mesh_of(size_m, at_m):
    low, high = np.array(at_m, float), np.add(at_m, size_m)
    return Prism(shapely.box(*low[:2], *high[:2]), low[2], high[2]).mesh()


def box(name, kind, size_m, at_m=(0, 0, 0), material="Concrete", **properties):
    shares = material if isinstance(material, dict) else {material: 1.0}
    return Element(
        0, "", "IfcBuildingElementProxy", name, Kind(kind),
        shape=measure([mesh_of(size_m, at_m)])[0],
        volume_m3=float(np.prod(size_m)),
        quantity_source=QuantitySource.FAST_MESH,
        materials=tuple(MaterialPart(*pair) for pair in shares.items()),
        property_sets=(PropertySet("", {k.replace("_", " "): v for k, v in properties.items()}),),
    )  # fmt: skip


def room(name, size_m, at_m=(0, 0, 0)):
    return Space(0, name, None, measure([mesh_of(size_m, at_m)])[0])


def building(*things, name="model.ifc", levels_m=(0,)):
    storeys = [Storey(9000 + k, f"Level {k}", float(z)) for k, z in enumerate(levels_m)]
    whole = Building(name, name, "0" * 64, "IFC4", [], storeys)
    for key, thing in enumerate(things, 1):
        under = [s for s in storeys if s.elevation_m <= thing.shape.low[2] + 0.5] or storeys[:1]
        placed = replace(thing, key=key, storey_id=under[-1].key)
        (whole.spaces if isinstance(thing, Space) else whole.elements).append(placed)
    return whole


def counted(result):
    """m³ by the element's name, without added bars."""
    return {
        row["name"]: sum(each["solid_volume_m3"] for each in row["materials"] if each["volume_m3"])
        for row in result["elements"]
    }
