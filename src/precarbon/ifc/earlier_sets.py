"""Prepares the write-back: finds what an earlier run, or another author, has written."""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress

from ifcopenshell import entity_instance

from precarbon.ifc.attributes import attribute, optional
from precarbon.ifc.index import MALFORMED, ModelIndex
from precarbon.ifc.orphans import orphans
from precarbon.ifc.source import IfcSource
from precarbon.ifc.write_target import (
    INDICATORS_SET,
    SIGNATURE,
    VALUES_SET,
    EarlierSets,
    ForeignSet,
    WriteBackTarget,
)
from precarbon.model.annotations import OWN_SETS

_ANNOTATED = ("IfcElement", "IfcSpatialStructureElement")


def prepare_write_back(source: IfcSource, index: ModelIndex) -> WriteBackTarget:
    model = index.model
    identities, seen = {}, Counter[str]()
    for product in sorted((p for c in _ANNOTATED for p in model.by_type(c)), key=lambda p: p.id()):
        global_id = str(attribute(product, 0))
        seen[global_id] += 1
        identities[product.id()] = f"{global_id} {seen[global_id]}"
    histories = [history.id() for history in model.by_type("IfcOwnerHistory")]
    return WriteBackTarget(
        text=source.original,
        schema=model.schema,
        mass_unit_kg=index.units.mass_kg if _declares_mass(index) else None,
        last_id=model.get_max_id(),
        owner_history_id=min(histories, default=None),
        identities=identities,
        earlier=_earlier_sets(index),
    )


def _declares_mass(index: ModelIndex) -> bool:
    with suppress(*MALFORMED):
        units = index.model.by_type("IfcProject")[0].UnitsInContext.Units
        return any(optional(unit, "UnitType") == "MASSUNIT" for unit in units)
    return False


def _earlier_sets(index: ModelIndex) -> dict[str, EarlierSets]:
    earlier = {name: EarlierSets() for name in (*OWN_SETS, INDICATORS_SET, VALUES_SET)}
    properties_of: dict[str, dict[int, entity_instance]] = {name: {} for name in earlier}
    listed: dict[tuple[int, int], tuple[str, str]] = {}
    for step_id, sets in index.sets_of.items():
        for relation, definition in sets:
            try:
                name = attribute(definition, 2)
                if name not in earlier:
                    continue
                if known := listed.get((relation.id(), definition.id())):  # thousands may share it
                    earlier[name].global_ids[step_id] = known
                    continue
                if not _is_replaceable(relation, definition, index):
                    _keep_or_extend(earlier[name], step_id, relation, definition, index)
                    continue
                properties_of[name] |= {each.id(): each for each in definition[4] or ()}
            except MALFORMED:
                continue
            global_ids = listed[relation.id(), definition.id()] = (definition[0], relation[0])
            earlier[name].global_ids[step_id] = global_ids
            earlier[name].step_ids |= {relation.id(), definition.id()}
    for name, properties in properties_of.items():
        removed = earlier[name].step_ids
        # Another tool may have merged equal properties, ours with its own.
        removed |= {
            step_id
            for step_id, entry in properties.items()
            if all(user.id() in removed for user in index.model.get_inverse(entry))
        }
    earlier[INDICATORS_SET].step_ids |= _own_units(earlier, index)
    return earlier


def _own_units(earlier: Mapping[str, EarlierSets], index: ModelIndex) -> set[int]:
    """The units that only our standard sets use. The two sets are always replaced together."""
    removed = earlier[INDICATORS_SET].step_ids | earlier[VALUES_SET].step_ids
    records = map(index.model.by_id, removed)
    with_unit = [each for each in records if each.is_a("IfcPropertySingleValue") and each.Unit]
    return orphans(index.model, with_unit, ()) - removed


def _keep_or_extend(
    earlier: EarlierSets,
    step_id: int,
    relation: entity_instance,
    definition: entity_instance,
    index: ModelIndex,
) -> None:
    earlier.kept_on.add(step_id)
    theirs = [entry for entry in definition[4] if entry[1] != SIGNATURE]
    names = frozenset(entry[0] for entry in theirs)
    is_alone = len(relation.RelatedObjects) == index.model.get_total_inverses(definition) == 1
    if is_alone and names == {"Reference"} and definition[2] == INDICATORS_SET:
        earlier.kept_on.remove(step_id)
        ids = tuple(entry.id() for entry in theirs)
        earlier.extended[step_id] = ForeignSet(definition.id(), ids)
        ours = (entry for entry in definition[4] if entry[1] == SIGNATURE)
        earlier.step_ids |= {e.id() for e in ours if index.model.get_total_inverses(e) == 1}


def _is_replaceable(
    relation: entity_instance, definition: entity_instance, index: ModelIndex
) -> bool:
    return bool(
        definition.is_a("IfcPropertySet")
        and (definition[2] in OWN_SETS or definition[3] == SIGNATURE)
        and relation.RelatingPropertyDefinition == definition
        and all(u.is_a("IfcRelDefinesByProperties") for u in index.model.get_inverse(definition))
    )
