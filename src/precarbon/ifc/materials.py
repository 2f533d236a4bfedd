"""Reads what an element is made of, and each material's share of its volume."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import shapely
from ifcopenshell import entity_instance

from precarbon.ifc.attributes import attribute, optional
from precarbon.ifc.bodies import solids_of
from precarbon.ifc.index import ModelIndex
from precarbon.ifc.places import text
from precarbon.ifc.properties import text_properties
from precarbon.model.building import MaterialPart
from precarbon.model.property_names import FACTOR_ID_PROPERTIES

_USAGES = {
    "IfcMaterialLayerSetUsage": "ForLayerSet",
    "IfcMaterialProfileSetUsage": "ForProfileSet",
    "IfcMaterialProfileSetUsageTapering": "ForProfileSet",
}
_FRACTION_SLACK = 0.02


@dataclass(frozen=True, slots=True)
class BuildUp:
    name: str
    parts: tuple[MaterialPart, ...]
    labels: tuple[str, ...] = ()  # the constituents' own names, which quantities and aspects use

    @property
    def is_unresolved(self) -> bool:
        return any(part.share_assumed for part in self.parts)


class MaterialReader:
    def __init__(self, index: ModelIndex) -> None:
        self._index = index
        self._build_ups: dict[int, BuildUp] = {}
        self._parts: dict[int, MaterialPart] = {}

    def build_up(self, step_id: int, layer_widths_m: Mapping[str, list[float]]) -> BuildUp | None:
        """The element's own materials, else its type's."""
        material_of, element_type = self._index.material_of, self._index.type_of.get(step_id)
        found = None
        for holder_id in (step_id,) if element_type is None else (step_id, element_type.id()):
            if holder_id in material_of and (each := self._read(material_of[holder_id])).parts:
                found = each
                break
        if layer_widths_m and found and found.is_unresolved and found.labels:
            # A constituent without a width is a membrane, but most must have one.
            widths_m = _widths_m(found.labels, layer_widths_m)
            if 2 * sum(map(bool, widths_m)) > len(widths_m):
                return replace(found, parts=_as_layers(found.parts, widths_m))
        return found

    def resolved_by_solids(
        self, build_up: BuildUp, bodies: Sequence[entity_instance], volumes_m3: Mapping[int, float]
    ) -> BuildUp | None:
        """Shares from the volumes of a body's solids, if each one can be tied to a material."""
        part_named = {part.name: part for part in build_up.parts}
        part_named |= dict(zip(build_up.labels, build_up.parts, strict=False))
        by_part: dict[MaterialPart, float] = defaultdict(float)
        solids = {solid.id(): solid for body in bodies for solid in solids_of(body)}
        for solid_id, volume_m3 in volumes_m3.items():
            names = self._names_of(solids[solid_id]) if solid_id in solids else iter(())
            part = next((part_named[name] for name in names if name in part_named), None)
            if part is None:
                return None
            by_part[part] += volume_m3
        if not sum(by_part.values()) > 0:
            return None
        parts = _weighted(list(by_part), list(by_part.values()), "volume of its solids")
        return BuildUp(build_up.name, parts)

    def resolved_by_layer_set(self, build_up: BuildUp, type_name: str) -> BuildUp | None:
        """A shaped slab or wall loses its layers on export, but its type still names the set."""
        for layer_set in self._layer_sets.get(frozenset(p.name for p in build_up.parts), ()):
            if layer_set.name and layer_set.name in type_name:
                return layer_set
        return None

    def _read(self, source: entity_instance) -> BuildUp:
        if known := self._build_ups.get(source.id()):
            return known
        if usage := _USAGES.get(source.is_a()):
            source = attribute(source, usage)
        if (step_id := source.id()) not in self._build_ups:
            self._build_ups[step_id] = self._read_new(source)
        return self._build_ups[step_id]

    def _read_new(self, source: entity_instance) -> BuildUp:
        if source.is_a("IfcMaterial"):
            return BuildUp("", (self._part(source),))
        if source.is_a("IfcMaterialList"):
            parts = list(dict.fromkeys(map(self._part, source.Materials or ())))
            return BuildUp("", _split_equally(parts))
        if source.is_a("IfcMaterialLayerSet"):
            return self._layers(text(source.LayerSetName), source.MaterialLayers or ())
        if source.is_a("IfcMaterialLayer"):
            return self._layers("", [source])
        if source.is_a("IfcMaterialConstituentSet"):
            return self._constituents(text(source.Name), source.MaterialConstituents or ())
        if source.is_a("IfcMaterialProfileSet"):
            return self._profiles(text(source.Name), source.MaterialProfiles or ())
        return BuildUp(text(source.Name), (self._part(source.Material),))

    def _layers(self, name: str, layers: Sequence[entity_instance]) -> BuildUp:
        parts = []
        for layer in layers:
            part, own_name = self._part(layer.Material), text(optional(layer, "Name"))
            hint = f"{own_name} {part.hint}".strip()
            is_cavity = layer.IsVentilated is True and not part.name
            parts.append(replace(part, name=part.name or own_name, hint=hint, is_cavity=is_cavity))
        unit_m = self._index.units.length_m
        widths_m = [abs(layer.LayerThickness or 0.0) * unit_m for layer in layers]
        return BuildUp(
            name, _as_layers(parts, widths_m) if any(widths_m) else _split_equally(parts)
        )

    def _constituents(self, name: str, constituents: Sequence[entity_instance]) -> BuildUp:
        parts = [self._part(constituent.Material) for constituent in constituents]
        labels = tuple(text(constituent.Name) for constituent in constituents)
        fractions = [max(constituent.Fraction or 0.0, 0.0) for constituent in constituents]
        if not any(fractions):
            return BuildUp(name, _split_equally(parts), labels)
        rest, unstated = 1 - sum(fractions), fractions.count(0.0)
        if rest > _FRACTION_SLACK and not unstated:
            parts, fractions, unstated = [*parts, MaterialPart("", 1.0)], [*fractions, 0.0], 1
        filled = [fraction or max(rest, 0.0) / unstated for fraction in fractions]
        guessed = unstated > 1 and rest > _FRACTION_SLACK
        weighted = zip(_weighted(parts, filled, "stated fraction"), fractions, strict=True)
        shares = tuple(replace(p, share_assumed=guessed and not stated) for p, stated in weighted)
        return BuildUp(name, shares, labels)

    def _profiles(self, name: str, profiles: Sequence[entity_instance]) -> BuildUp:
        parts = [self._part(profile.Material) for profile in profiles]
        areas = [_profile_area(profile.Profile) for profile in profiles] if len(parts) > 1 else []
        if areas and all(areas):
            return BuildUp(name, _weighted(parts, areas, "profile area"))
        return BuildUp(name, _split_equally(parts), tuple(text(p.Name) for p in profiles))

    def _part(self, material: entity_instance | None) -> MaterialPart:
        if material is None:
            return MaterialPart("", 1.0)
        if material.id() not in self._parts:
            self._parts[material.id()] = MaterialPart(
                name=text(material.Name),
                share=1.0,
                factor_id=self._factor_ids.get(material.id()),
                hint=text(optional(material, "Category")),
            )
        return self._parts[material.id()]

    def _names_of(self, solid: entity_instance) -> Iterator[str]:
        yield from self._aspect_names.get(solid.id(), ())
        for styled in solid.StyledByItem:
            for style in _surface_styles(styled):
                yield text(style.Name)
                yield from self._style_materials.get(style.id(), ())

    @cached_property
    def _factor_ids(self) -> dict[int, str]:
        found = {}
        for properties in self._index.model.by_type("IfcMaterialProperties"):
            entries = optional(properties, "Properties")
            entries = entries or optional(properties, "ExtendedProperties") or ()
            values = text_properties(entries, self._index.units)
            for name in FACTOR_ID_PROPERTIES:
                if name in values and properties.Material:
                    found[properties.Material.id()] = values[name].strip()
        return found

    @cached_property
    def _layer_sets(self) -> dict[frozenset[str], list[BuildUp]]:
        found = defaultdict(list)
        distinct = dict.fromkeys(map(self._read, self._index.model.by_type("IfcMaterialLayerSet")))
        for layer_set in sorted(distinct, key=lambda each: -len(each.name)):
            found[frozenset(part.name for part in layer_set.parts)].append(layer_set)
        return found

    @cached_property
    def _aspect_names(self) -> dict[int, list[str]]:
        found = defaultdict(list)
        for aspect in self._index.model.by_type("IfcShapeAspect"):
            for representation in aspect.ShapeRepresentations or ():
                for solid in solids_of(representation):
                    found[solid.id()].append(text(aspect.Name))
        return found

    @cached_property
    def _style_materials(self) -> dict[int, list[str]]:
        found = defaultdict(list)
        for look in self._index.model.by_type("IfcMaterialDefinitionRepresentation"):
            for styled in (item for each in look.Representations for item in each.Items):
                for style in _surface_styles(styled):
                    found[style.id()].append(self._part(look.RepresentedMaterial).name)
        return found


def _widths_m(labels: Sequence[str], stated_m: Mapping[str, list[float]]) -> list[float]:
    """Constituents of one name take that name's widths in turn."""
    widths_m = []
    for k, label in enumerate(labels):
        stated, count = stated_m.get(label, [0.0]), labels.count(label)
        if len(stated) == count:
            widths_m.append(stated[labels[:k].count(label)])
        else:  # equal layers may share one quantity, and one constituent may stand for several
            widths_m.append(sum(stated) / min(count, len(stated)))
    return widths_m


def _surface_styles(styled: entity_instance) -> Iterator[entity_instance]:
    for style in styled.Styles or ():
        inner = style.Styles if style.is_a("IfcPresentationStyleAssignment") else (style,)
        yield from (each for each in inner if each.is_a("IfcSurfaceStyle"))


def _weighted(
    parts: Sequence[MaterialPart], weights: Sequence[float], basis: str
) -> tuple[MaterialPart, ...]:
    total = sum(weights)
    return tuple(
        replace(part, share=weight / total, basis=basis, share_assumed=False)
        for part, weight in zip(parts, weights, strict=True)
    )


def _as_layers(
    parts: Sequence[MaterialPart], widths_m: Sequence[float]
) -> tuple[MaterialPart, ...]:
    layers = [replace(part, thickness_m=w) for part, w in zip(parts, widths_m, strict=True)]
    return _weighted(layers, widths_m, "layer thickness")


def _split_equally(parts: Sequence[MaterialPart]) -> tuple[MaterialPart, ...]:
    if len({part.name for part in parts}) <= 1:
        return tuple(parts[:1])
    share = 1 / len(parts)
    return tuple(replace(p, share=share, basis="equal split", share_assumed=True) for p in parts)


def _profile_area(profile: entity_instance) -> float:
    """In the file's units, without fillets. 0 for a shape that is left to the geometry kernel."""
    match profile.is_a():
        case "IfcRectangleProfileDef":
            return float(profile.XDim * profile.YDim)
        case "IfcRectangleHollowProfileDef":
            wall = profile.WallThickness
            return float(2 * wall * (profile.XDim + profile.YDim - 2 * wall))
        case "IfcCircleProfileDef":
            return float(math.pi * profile.Radius**2)
        case "IfcCircleHollowProfileDef":
            wall = profile.WallThickness
            return float(math.pi * wall * (2 * profile.Radius - wall))
        case "IfcIShapeProfileDef":
            web = profile.WebThickness * (profile.OverallDepth - 2 * profile.FlangeThickness)
            return float(web + 2 * profile.OverallWidth * profile.FlangeThickness)
        case "IfcArbitraryClosedProfileDef" if profile.OuterCurve.is_a("IfcPolyline"):
            return float(shapely.Polygon([p.Coordinates for p in profile.OuterCurve.Points]).area)
    return 0.0
