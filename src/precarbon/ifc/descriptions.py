"""What an element's property sets, quantities and materials say of it."""

from collections import ChainMap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from precarbon.ifc.index import MALFORMED, ModelIndex
from precarbon.ifc.item import Item
from precarbon.ifc.materials import MaterialReader
from precarbon.ifc.places import text
from precarbon.ifc.properties import Definition, StatedVolume
from precarbon.model.building import MaterialPart, PropertySet
from precarbon.model.notices import Concern
from precarbon.model.property_names import FACTOR_ID_PROPERTIES

_MATERIAL_PROPERTIES = (
    "structural material", "material", "beam material", "monolithic material", "tragendes material",
    "matériau structurel", "material estructural", "materiaal", "结构材质", "材质",
    "構造マテリアル", "materiał konstrukcyjny", "materiał", "material estrutural",
    "konstrukční materiál", "materiál", "yapısal malzeme", "malzeme", "구조 재료", "재료",
)  # fmt: skip
_FACE_AREAS = ("netsidearea", "netarea", "grosssidearea", "grossarea", "area")


@dataclass(frozen=True, slots=True)
class _Stated:
    """Shared by the elements that have the same sets."""

    property_sets: tuple[PropertySet, ...]
    factor_id: str | None
    volumes: list[StatedVolume]
    face_area_m2: float | None
    lengths_m: Mapping[str, float]
    layer_widths_m: Mapping[str, list[float]]


def describe(items: Iterable[Item], index: ModelIndex, materials: MaterialReader) -> None:
    seen: dict[tuple[Definition | None, ...], _Stated] = {}
    for item in items:
        element, evidence = item.element, item.evidence
        own, of_type = index.definitions(element.key), index.type_definitions(element.key)
        key = (*own, None, *of_type)
        if (stated := seen.get(key)) is None:
            stated = seen[key] = _stated(own, of_type)
        element.property_sets, element.factor_id = stated.property_sets, stated.factor_id
        evidence.stated, evidence.face_area_m2 = stated.volumes, stated.face_area_m2
        item.lengths_m = stated.lengths_m
        try:
            item.build_up = materials.build_up(element.key, stated.layer_widths_m)
        except MALFORMED:
            element.warn(Concern.BROKEN_DATA, "Its material is malformed.")
        if item.build_up:
            element.materials, element.build_up = item.build_up.parts, item.build_up.name
        elif name := text(next(element.properties(*_MATERIAL_PROPERTIES), None)):
            element.materials = (MaterialPart(name, 1.0, "material property"),)


def _stated(own: list[Definition], of_type: list[Definition]) -> _Stated:
    sets = tuple(each.properties for each in own + of_type if each.properties.values)
    factor_ids = (s.values[name] for s in sets for name in FACTOR_ID_PROPERTIES if name in s.values)
    volumes = (volume for definition in own for volume in definition.volumes)
    areas_m2 = (d.areas_m2[name] for name in _FACE_AREAS for d in own if name in d.areas_m2)
    return _Stated(
        property_sets=sets,
        factor_id=text(next(factor_ids, None)) or None,
        volumes=sorted(volumes, key=lambda volume: (volume.is_gross, volume.rank)),
        face_area_m2=next(areas_m2, None),
        lengths_m=ChainMap(*(d.lengths_m for d in own if d.lengths_m)),
        layer_widths_m={name: width for d in own for name, width in d.layer_widths_m.items()},
    )
