"""Finds the records that an edit has left with no use (buildingSMART's rule IFC106)."""

from collections.abc import Iterable, Iterator
from functools import cache

import ifcopenshell
from ifcopenshell import entity_instance

LAYER = "IfcPresentationLayerAssignment"
# Records that point at what they describe, by this attribute, and go when it goes.
_DESCRIBES = {
    "IfcStyledItem": "Item",
    "IfcIndexedColourMap": "MappedTo",
    "IfcIndexedTextureMap": "MappedTo",
    "IfcShapeAspect": "PartOfProductDefinitionShape",
    "IfcMaterialDefinitionRepresentation": "RepresentedMaterial",
    "IfcMaterialProperties": "Material",
    "IfcProfileProperties": "ProfileDefinition",
}


def entities_in(value: object) -> Iterator[entity_instance]:
    """The records that an attribute's value refers to."""
    if isinstance(value, tuple):
        for each in value:
            yield from entities_in(each)
    elif isinstance(value, entity_instance):
        # A typed value has no id, and may wrap a list of sets.
        yield from (value,) if value.id() else entities_in(value.wrappedValue)


def orphans(
    model: ifcopenshell.file, removed: Iterable[entity_instance], let_go: Iterable[entity_instance]
) -> set[int]:
    """The ids of `removed`, and of all that only they or nothing now leads to.

    Only `let_go` and what lies below it is looked at, so the file's own orphans stay.
    """
    gone: set[int] = set()
    waiting = list(let_go)

    @cache
    def users(step_id: int) -> tuple[list[int], list[entity_instance]]:
        """Those that keep it in the file, and those that only describe it."""
        entity, keeping, describing = model.by_id(step_id), [], []
        for user in model.get_inverse(entity):
            if _described(model, user) == entity:
                describing.append(user)
            elif not user.is_a(LAYER) or entity not in user.AssignedItems:
                keeping.append(user.id())
        return keeping, describing

    def remove(entity: entity_instance) -> None:
        gone.add(entity.id())
        waiting.extend(entities_in(tuple(entity)))

    for entity in removed:
        remove(entity)
    while waiting:
        entity = waiting.pop()
        if entity.id() in gone or _stands_alone(model, entity):
            continue
        keeping, describing = users(entity.id())
        while keeping and keeping[-1] in gone:
            keeping.pop()
        if not keeping:
            for each in (entity, *describing):
                remove(each)
    return gone


def _described(model: ifcopenshell.file, entity: entity_instance) -> entity_instance | None:
    """None for a description that has users of its own, as it goes with those."""
    name = next((name for ifc_class, name in _DESCRIBES.items() if entity.is_a(ifc_class)), None)
    return getattr(entity, name) if name and not model.get_total_inverses(entity) else None


def _stands_alone(model: ifcopenshell.file, entity: entity_instance) -> bool:
    """A type with no occurrence left is still the user's, and a description needs no user."""
    if entity.is_a("IfcRoot"):
        return not entity.is_a("IfcPropertySetDefinition")
    return bool(entity.is_a("IfcRepresentationContext") or _described(model, entity))
