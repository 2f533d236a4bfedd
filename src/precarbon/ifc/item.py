"""An element while it is being measured."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ifcopenshell import entity_instance

from precarbon.ifc.materials import BuildUp
from precarbon.ifc.volumes import Evidence
from precarbon.model.building import Element, Kind

FILLINGS = (Kind.WINDOW, Kind.DOOR)


@dataclass(slots=True)
class Item:
    product: entity_instance
    element: Element
    evidence: Evidence
    bodies: list[entity_instance]
    build_up: BuildUp | None = None
    lengths_m: Mapping[str, float] = field(default_factory=dict)
