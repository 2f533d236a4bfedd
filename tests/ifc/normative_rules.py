"""Some of buildingSMART's normative rules, written from their published wording."""

import ifcopenshell

# The inverse attributes that IFC106 follows.
FOLLOWED = (
    "StyledByItem", "HasCoordinateOperation", "LayerAssignments", "LayerAssignment",
    "HasSubContexts", "HasProperties", "HasRepresentation", "HasColours", "HasTextures",
    "HasShapeAspects", "WellKnownText",
)  # fmt: skip


def entities_in(value):
    if isinstance(value, ifcopenshell.entity_instance):
        return [value] if value.id() else []
    return [e for each in value for e in entities_in(each)] if isinstance(value, tuple) else []


def unreached(path):
    """IFC106: the records that no rooted entity leads to."""
    model = ifcopenshell.open(path)
    waiting = list(model.by_type("IfcRoot"))
    reached = {each.id() for each in waiting}
    while waiting:
        entity = waiting.pop()
        inverses = (getattr(entity, name, None) for name in FOLLOWED)
        for other in entities_in((*entity, *inverses)):
            if other.id() not in reached:
                reached.add(other.id())
                waiting.append(other)
    return {str(each) for each in model if each.id() not in reached}


def unused_sets(path):
    model = ifcopenshell.open(path)
    sets = model.by_type("IfcPropertySetDefinition")
    return {each.GlobalId for each in sets if not model.get_total_inverses(each)}


def predefined_twice(path):
    """OJT001: the occurrences that state a PredefinedType although their type does."""
    model = ifcopenshell.open(path)
    return {
        each.GlobalId
        for relation in model.by_type("IfcRelDefinesByType")
        if getattr(relation.RelatingType, "PredefinedType", None) not in (None, "NOTDEFINED")
        for each in relation.RelatedObjects
        if getattr(each, "PredefinedType", None) and model.schema != "IFC2X3"
    }
