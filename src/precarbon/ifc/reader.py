"""Reads a model's elements, and has the kernels measure them meanwhile."""

from collections.abc import Mapping
from dataclasses import astuple
from itertools import chain
from typing import Any

import ifcopenshell
from ifcopenshell import entity_instance

from precarbon.errors import InputError
from precarbon.ifc import bars
from precarbon.ifc.attributes import optional
from precarbon.ifc.blind_spots import Misread, blind_spots
from precarbon.ifc.bodies import bodies_among, representations_of
from precarbon.ifc.classes import classify, may_be_heavy
from precarbon.ifc.descriptions import describe
from precarbon.ifc.earlier_sets import prepare_write_back
from precarbon.ifc.features import (
    WHOLLY_CUT,
    attach_projections,
    attach_uncut_bodies,
    find_wholly_cut,
)
from precarbon.ifc.geometry_copy import write_geometry_copy
from precarbon.ifc.georeference import map_placing, site_of
from precarbon.ifc.index import MALFORMED, ModelIndex
from precarbon.ifc.item import FILLINGS, Item
from precarbon.ifc.kernels import Kernels
from precarbon.ifc.materials import MaterialReader
from precarbon.ifc.parsing import parse
from precarbon.ifc.parts import settle_parts
from precarbon.ifc.places import read_groups, read_space, read_storeys, text
from precarbon.ifc.second_opinion import ask_second
from precarbon.ifc.shells import Joiner, Solid
from precarbon.ifc.sizes import check_sizes
from precarbon.ifc.source import IfcSource
from precarbon.ifc.stated_bars import measure_as_stated, warn_of_undrawn
from precarbon.ifc.units import Units, clash_of_units, project_units
from precarbon.ifc.volumes import Evidence, settle_volumes
from precarbon.ifc.write_target import WriteBackTarget
from precarbon.model.building import Building, Element, Kind, Progress
from precarbon.model.notices import Concern, Notice
from precarbon.model.shape import Shape, measure

_FILLING_AREA_M2 = (0.01, 200.0)
_PLAIN_FIXING_FACES = 400


def read(
    source: IfcSource, kernels: Kernels, exact: bool, progress: Progress
) -> tuple[Building, WriteBackTarget]:
    model, parser_notices = parse(source, kernels.path.parent)
    index = ModelIndex(model, _units(model, source))
    reader = _Reader(source, index, progress)
    reader.measure(kernels, exact)
    target = prepare_write_back(source, index)
    building = reader.building()
    building.notices[:0] = [*source.notices, *parser_notices]
    return building, target


def _units(model: ifcopenshell.file, source: IfcSource) -> Units:
    try:
        units = project_units(model)
        if clash := clash_of_units(model):
            raise InputError(
                f"{source.path} holds {clash}, so no size is sure. Export each project to a file "
                "of its own, and assess them with --combine."
            )
        if all(0 < size < 1e12 for size in astuple(units)[:4]):
            return units
    except MALFORMED:
        pass
    raise InputError(f"{source.path} has malformed units, so no size is sure. Export it again.")


class _Reader:
    def __init__(self, source: IfcSource, index: ModelIndex, progress: Progress) -> None:
        self._source, self._index, self._progress = source, index, progress
        self._materials = MaterialReader(index)
        self._storeys = read_storeys(index)
        self._storey_ids = {storey.key for storey in self._storeys}
        self._building_ids = [each.id() for each in index.model.by_type("IfcBuilding")]
        self._space_ids = {each.id() for each in index.model.by_type("IfcSpace")}
        self._shapes: dict[int, Shape] = {}
        self._with_body: set[int] = set()
        self._among_others: list[tuple[entity_instance, list[entity_instance]]] = []
        self._wholly_cut: set[int] = set()
        self._places: dict[int | None, tuple[int | None, ...]] = {}
        self._helper_ids: list[int] = []  # openings and spaces: meshed, but not elements
        self._items: list[Item] = []
        for product in sorted(index.model.by_type("IfcElement"), key=lambda each: each.id()):
            if product.is_a("IfcFeatureElementSubtraction"):
                self._add_helper(product)
            else:
                self._items.append(self._new_item(product))
                if may_be_heavy(product):
                    self._add_helper(product)
        for space in index.model.by_type("IfcSpace"):
            self._add_helper(space)
        if not self._items:
            raise InputError(
                f"{source.path} holds no building elements. Check the view and the filters that "
                "it was exported with."
            )

    def measure(self, kernels: Kernels, exact: bool) -> None:
        index = self._index
        forms = write_geometry_copy(
            self._source.readable, index, self._with_body, self._among_others, kernels.path
        )
        misread = blind_spots(index, forms)
        items = [item for item in self._items if not item.element.exclusion]
        for item in items if misread else ():
            item.evidence.misread = misread.get(item.element.key, Misread.NEVER)
        with kernels:
            unswept = self._mesh_and_describe(kernels, items)
            solids = [item for item in items if not _is_bar(item)] + unswept
            joiner = Joiner()
            for item in solids:
                self._attach_shapes(item, joiner)
            second = ask_second(kernels, solids, exact, self._progress)
            self._wholly_cut = find_wholly_cut(kernels, solids, index, self._shapes)
            attach_uncut_bodies(kernels, solids)
        for step_id in self._wholly_cut:
            self._shapes.pop(step_id, None)
        solids = [item for item in solids if item.element.step_id not in self._wholly_cut]
        for item in solids:
            self._resolve_shares(item, second.get(item.element.step_id))
        evidence = [item.evidence for item in solids]
        settle_volumes(evidence, index.units)
        check_sizes(evidence, index.units, self._source.path)
        for item in solids:
            self._measure_without_volume(item)

    def building(self) -> Building:
        index = self._index
        by_id = {item.element.step_id: item.element for item in self._items}
        for step_id, element in by_id.items():
            parent_id = index.parent_of.get(step_id)
            element.parent_id = parent_id if parent_id in by_id else None
            if element.exclusion:  # plant and soil are in no total, but load the frame
                element.shape = element.shape or self._shapes.get(step_id)
        settle_parts(by_id)
        attach_projections(by_id, index.host_of_projection)
        # Last, as what fills the opening may be a part of what it removes.
        for element in (by_id[step_id] for step_id in self._wholly_cut):
            if not element.is_container:
                element.exclusion = element.exclusion or WHOLLY_CUT
        spaces = [
            read_space(space, index, self._storey_ids, self._shapes)
            for space in index.model.by_type("IfcSpace")
        ]
        notices = []
        if index.broken:
            message = f"{len(index.broken)} malformed entities were skipped: "
            notices.append(Notice(Concern.BROKEN_DATA, message + ", ".join(index.broken[:5])))
        if not index.units.length_declared:
            message = "It declares no length unit. Metres were assumed: check the volumes."
            notices.append(Notice(Concern.FILE_REPAIRED, message))
        projects = index.model.by_type("IfcProject")
        names = (text(value) for each in projects for value in (each.LongName, each.Name))
        return Building(
            name=next(filter(None, names), self._source.path.stem),
            file_name=self._source.path.name,
            file_sha256=self._source.sha256,
            file_format=self._source.schema,
            elements=list(by_id.values()),
            storeys=self._storeys,
            spaces=spaces,
            groups=read_groups(index),
            building_ids=self._building_ids,
            notices=notices,
            on_map=map_placing(index),
            site=site_of(index),
        )

    def _bodies_of(self, product: entity_instance) -> list[entity_instance]:
        try:
            representations = representations_of(product)
            bodies = bodies_among(representations)
        except MALFORMED:
            self._index.broken.append(f"#{product.id()} (its representation)")
            return []
        if bodies:
            self._with_body.add(product.id())
            if len(representations) > 1:
                self._among_others.append((product, bodies))
        return bodies

    def _add_helper(self, product: entity_instance) -> None:
        if self._bodies_of(product):
            self._helper_ids.append(product.id())

    def _new_item(self, product: entity_instance) -> Item:
        step_id = product.id()
        element_type = self._index.type_of.get(step_id)
        predefined = _attribute(product, "PredefinedType")
        if predefined in ("", "NOTDEFINED"):
            predefined = _attribute(element_type, "PredefinedType")
        kind, exclusion = classify(product, predefined)
        building_id, space_id, storey_id = self._place_of(step_id)
        object_type = _attribute(product, "ObjectType")
        element = Element(
            key=step_id,
            global_id=_attribute(product, "GlobalId"),
            ifc_class=product.is_a(),
            name=_attribute(product, "Name"),
            kind=kind,
            type_name=_attribute(element_type, "Name") or object_type,
            predefined_type=predefined,
            object_type=object_type,
            mark=_attribute(product, "Tag"),
            assembly_place=_attribute(product, "AssemblyPlace") if kind is Kind.ASSEMBLY else "",
            building_id=building_id,
            space_id=space_id,
            storey_id=storey_id,
            exclusion=exclusion,
            classifications=self._index.classifications(step_id),
        )
        bodies = [] if exclusion else self._bodies_of(product)
        return Item(product, element, Evidence(element, [], has_body=bool(bodies)), bodies)

    def _place_of(self, step_id: int) -> tuple[int | None, ...]:
        """Its building, space and storey, which are the same for all that one thing holds."""
        nearest = next(self._index.enclosing(step_id), None)
        if nearest not in self._places:
            holders = list(self._index.enclosing(step_id))
            self._places[nearest] = tuple(
                next((k for k in holders if k in ids), None)
                for ids in (self._building_ids, self._space_ids, self._storey_ids)
            )
        return self._places[nearest]

    def _mesh_and_describe(self, kernels: Kernels, items: list[Item]) -> list[Item]:
        """Gives back the bars that are not swept disks."""
        bar_items = [item for item in items if _is_bar(item)]
        solids = [item for item in items if item.bodies and not _is_bar(item)]
        coarse_ids = {
            item.element.key
            for item in items
            if item.evidence.misread
            and Misread.COARSELY in item.evidence.misread
            and item.element.kind not in (*FILLINGS, Kind.REINFORCEMENT)
        }
        first_ids = sorted({*self._helper_ids, *(i.element.key for i in solids)} - coarse_ids)
        self._progress("Measuring elements", 0.0)
        first_pass = kernels.start_fast(first_ids)
        others = [kernels.start_fast(sorted(coarse_ids), is_fine=True)]
        bar_ids = [item.element.key for item in bar_items if item.bodies]
        sweeps = kernels.sweeps(bar_ids)
        others.append(kernels.start_fast([k for k in bar_ids if not sweeps.get(k)]))

        describe(items, self._index, self._materials)  # while the kernels work
        unswept = self._measure_bars(bar_items, sweeps)
        others.append(kernels.start_fast([k for i in unswept if sweeps.get(k := i.element.key)]))
        for done, shapes in first_pass:
            self._shapes |= shapes
            self._progress("Measuring elements", done)
        for _, shapes in chain(*others):
            self._shapes |= shapes
        return unswept

    def _measure_bars(self, items: list[Item], sweeps: Mapping[int, Any]) -> list[Item]:
        """Gives back the bars that are not swept disks."""
        swept, ribbons, unswept = [], [], []
        for item in items:
            try:
                ribbon = bars.measure_sweeps(item.element, sweeps.get(item.element.step_id, ()))
            except MALFORMED:
                ribbon = None
            if ribbon:
                warn_of_undrawn(item.element, self._index)
                swept.append(item.element)
                ribbons.append(ribbon)
            else:
                unswept.append(item)
        for element, shape in zip(swept, measure(ribbons), strict=True):
            element.shape = shape
        return unswept

    def _attach_shapes(self, item: Item, joiner: Joiner) -> None:
        opening_ids = self._index.openings_of.get(item.element.step_id, ())
        if shape := self._shapes.get(item.element.step_id):
            # Doors and windows go by area. Joining every bolt to its nuts takes long for little.
            is_bolt = (
                item.element.kind is Kind.FIXING and len(shape.mesh.faces) > _PLAIN_FIXING_FACES
            )
            as_drawn = is_bolt or item.element.kind in FILLINGS
            item.evidence.take_fast(Solid(shape) if as_drawn else joiner.solid(shape))
        item.evidence.has_openings = bool(opening_ids)
        item.evidence.openings = [self._shapes[k] for k in opening_ids if k in self._shapes]
        item.element.openings = tuple(item.evidence.openings)

    def _resolve_shares(self, item: Item, exact: Solid | None) -> None:
        element, build_up, resolved = item.element, item.build_up, None
        if build_up is None or not build_up.is_unresolved:
            return
        try:
            if exact and exact.shape.is_closed:
                volumes_m3 = exact.item_volumes_m3
                resolved = self._materials.resolved_by_solids(build_up, item.bodies, volumes_m3)
            names = f"{element.type_name} {element.name}"
            resolved = resolved or self._materials.resolved_by_layer_set(build_up, names)
        except MALFORMED:
            element.warn(Concern.BROKEN_DATA, "The materials of its solids are malformed.")
        if resolved:
            element.materials, element.build_up = resolved.parts, resolved.name

    def _measure_without_volume(self, item: Item) -> None:
        element, index = item.element, self._index
        try:
            if element.kind in FILLINGS:
                element.area_m2 = self._filling_area_m2(item)
            elif _is_bar(item):
                measure_as_stated(element, item.product, index)
        except MALFORMED:
            element.warn(Concern.BROKEN_DATA, "Its stated sizes are malformed.")

    def _filling_area_m2(self, item: Item) -> float | None:
        """A door's or window's overall size, else that of its body, opening or quantities."""
        product, lengths_m = item.product, item.lengths_m
        overall = (product.OverallHeight or 0.0) * (product.OverallWidth or 0.0)
        opening = self._shapes.get(self._index.filled_opening_of.get(product.id(), 0))
        candidates_m2 = (
            overall * self._index.units.length_m**2,
            *(_elevation_area_m2(shape) for shape in (item.element.shape, opening) if shape),
            lengths_m.get("height", 0.0) * lengths_m.get("width", 0.0),
            item.evidence.face_area_m2 or 0.0,
        )
        least_m2, most_m2 = _FILLING_AREA_M2
        return next((area for area in candidates_m2 if least_m2 <= area <= most_m2), None)


def _elevation_area_m2(shape: Shape) -> float:
    return shape.box_size_m[0] * shape.box_size_m[1]


def _attribute(entity: entity_instance | None, name: str) -> str:
    try:
        return text(optional(entity, name))
    except MALFORMED:
        return ""


def _is_bar(item: Item) -> bool:
    return item.element.kind is Kind.REINFORCEMENT
