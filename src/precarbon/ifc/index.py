"""One pass over a file's relations, so that nothing is looked up element by element."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property, partial

import ifcopenshell
from ifcopenshell import entity_instance

from precarbon.ifc.attributes import attribute, optional
from precarbon.ifc.classifications import read_classification
from precarbon.ifc.properties import Definition, SetReader
from precarbon.ifc.units import Units
from precarbon.model.building import Classification, PropertySet

MAX_ASSEMBLY_DEPTH = 64
# What reading a malformed entity raises: a missing reference, or a value of the wrong type.
MALFORMED = (
    AttributeError,
    TypeError,
    ValueError,
    IndexError,
    KeyError,
    RuntimeError,
    ArithmeticError,
)
# For each object: (relation, property or quantity set).
SetsOf = dict[int, list[tuple[entity_instance, entity_instance]]]


class ModelIndex:
    """Relations by STEP id."""

    def __init__(self, model: ifcopenshell.file, units: Units) -> None:
        self.model = model
        self.units = units
        self.broken: list[str] = []
        self.type_of: dict[int, entity_instance] = {}
        self.material_of: dict[int, entity_instance] = {}
        self.parent_of: dict[int, int] = {}
        self.container_of: dict[int, int] = {}
        self.openings_of: dict[int, list[int]] = defaultdict(list)
        self.filled_opening_of: dict[int, int] = {}
        self.host_of_projection: dict[int, int] = {}
        self.members_of: dict[int, list[int]] = defaultdict(list)
        self._classifications_of: dict[int, tuple[Classification, ...]] = {}
        self._set_reader = SetReader(units)
        self._definitions: dict[int, Definition | None] = {}
        self._type_definitions: dict[int, list[Definition]] = {}

        readers: dict[str, Callable[[entity_instance], None]] = {
            "IfcRelDefinesByType": self._read_type,
            "IfcRelAssociatesMaterial": self._read_material,
            "IfcRelAssociatesClassification": self._read_classification,
            "IfcRelAggregates": self._read_parts,
            "IfcRelContainedInSpatialStructure": self._read_contents,
            "IfcRelVoidsElement": self._read_opening,
            "IfcRelProjectsElement": self._read_projection,
            "IfcRelFillsElement": self._read_filling,
            "IfcRelAssignsToGroup": self._read_members,
        }
        for ifc_class, read in readers.items():
            self._read_all(ifc_class, read)

    @cached_property
    def sets_of(self) -> SetsOf:
        """Read when first asked for, so that the kernels can start before."""
        found: SetsOf = defaultdict(list)
        self._read_all("IfcRelDefinesByProperties", partial(_read_set, found))
        return found

    def _read_all(self, ifc_class: str, read: Callable[[entity_instance], None]) -> None:
        for relation in self.model.by_type(ifc_class):
            try:
                read(relation)
            except MALFORMED:
                self.broken.append(f"#{relation.id()} ({ifc_class})")

    def definitions(self, step_id: int) -> list[Definition]:
        """An object's own property and quantity sets."""
        sets = self.sets_of.get(step_id, ())
        return [found for _, source in sets if (found := self._definition(source))]

    def property_sets(self, step_id: int) -> tuple[PropertySet, ...]:
        """An object's own sets, then its type's."""
        definitions = self.definitions(step_id) + self.type_definitions(step_id)
        return tuple(each.properties for each in definitions if each.properties.values)

    def type_definitions(self, step_id: int) -> list[Definition]:
        element_type = self.type_of.get(step_id)
        if element_type is None:
            return []
        type_id = element_type.id()
        if type_id not in self._type_definitions:
            sets = optional(element_type, "HasPropertySets")
            entities = sets if isinstance(sets, tuple) else ()
            found = (self._definition(s) for s in entities if isinstance(s, entity_instance))
            self._type_definitions[type_id] = [definition for definition in found if definition]
        return self._type_definitions[type_id]

    def classifications(self, step_id: int) -> tuple[Classification, ...]:
        """An object's own, then its type's."""
        if not self._classifications_of:
            return ()
        element_type = self.type_of.get(step_id)
        of_type = self._classifications_of.get(element_type.id(), ()) if element_type else ()
        return self._classifications_of.get(step_id, ()) + of_type

    def enclosing(self, step_id: int) -> Iterator[int]:
        """What holds an object, nearest first: assemblies, then space, storey, building."""
        holder: int | None = step_id
        for _ in range(2 * MAX_ASSEMBLY_DEPTH):
            key: int = holder or 0
            holder = self.container_of.get(key) or self.parent_of.get(key)
            holder = holder or self.host_of_projection.get(key)
            if holder is None:
                return
            yield holder

    def _definition(self, source: entity_instance) -> Definition | None:
        step_id = source.id()
        if step_id not in self._definitions:
            try:
                self._definitions[step_id] = self._set_reader.read(source)
            except MALFORMED:
                self._definitions[step_id] = None
                self.broken.append(f"#{step_id} ({source.is_a()})")
        return self._definitions[step_id]

    def _read_type(self, relation: entity_instance) -> None:
        element_type = attribute(relation, "RelatingType")
        if element_type is not None and element_type.id():
            self.type_of.update(
                dict.fromkeys(_ids(attribute(relation, "RelatedObjects")), element_type)
            )

    def _read_material(self, relation: entity_instance) -> None:
        material = attribute(relation, "RelatingMaterial")
        is_plain = material.is_a("IfcMaterial")
        for step_id in _ids(attribute(relation, "RelatedObjects")):
            # With two associations, the build-up says more than the single material.
            if not is_plain or step_id not in self.material_of:
                self.material_of[step_id] = material

    def _read_classification(self, relation: entity_instance) -> None:
        found = read_classification(relation)
        for step_id in _ids(attribute(relation, "RelatedObjects")) if found else ():
            self._classifications_of[step_id] = self._classifications_of.get(step_id, ()) + found

    def _read_parts(self, relation: entity_instance) -> None:
        parent = attribute(relation, "RelatingObject").id()
        above = [parent]
        while above[-1] in self.parent_of and len(above) <= MAX_ASSEMBLY_DEPTH:
            above.append(self.parent_of[above[-1]])
        parts = _ids(attribute(relation, "RelatedObjects"))
        if len(above) > MAX_ASSEMBLY_DEPTH or not set(above).isdisjoint(parts):
            raise ValueError("an assembly that holds itself, or is nested too deep")
        for step_id in parts:
            self.parent_of.setdefault(step_id, parent)

    def _read_contents(self, relation: entity_instance) -> None:
        container = attribute(relation, "RelatingStructure").id()
        self.container_of.update(
            dict.fromkeys(_ids(attribute(relation, "RelatedElements")), container)
        )

    def _read_opening(self, relation: entity_instance) -> None:
        opening = attribute(relation, "RelatedOpeningElement").id()
        self.openings_of[attribute(relation, "RelatingBuildingElement").id()].append(opening)

    def _read_projection(self, relation: entity_instance) -> None:
        self.host_of_projection[attribute(relation, "RelatedFeatureElement").id()] = attribute(
            relation, "RelatingElement"
        ).id()

    def _read_filling(self, relation: entity_instance) -> None:
        opening = attribute(relation, "RelatingOpeningElement").id()
        self.filled_opening_of[attribute(relation, "RelatedBuildingElement").id()] = opening

    def _read_members(self, relation: entity_instance) -> None:
        self.members_of[attribute(relation, "RelatingGroup").id()] += _ids(
            attribute(relation, "RelatedObjects")
        )


def _read_set(sets_of: SetsOf, relation: entity_instance) -> None:
    sources = attribute(relation, "RelatingPropertyDefinition")
    if not isinstance(sources, tuple):
        sources = (sources,) if sources.id() else sources.wrappedValue
    pairs = [(relation, source) for source in sources if source.id()]
    for step_id in _ids(attribute(relation, "RelatedObjects")):
        sets_of[step_id] += pairs


def _ids(entities: tuple[entity_instance, ...] | None) -> list[int]:
    return [entity.id() for entity in entities or ()]
