"""Reads the code that an IfcRelAssociatesClassification gives, and the name of its system."""

from ifcopenshell import entity_instance

from precarbon.model.building import Classification

_MAX_DEPTH = 16


def read_classification(relation: entity_instance) -> tuple[Classification, ...]:
    """Empty where it names a system and no code, or a code that is blank."""
    reference = relation.RelatingClassification
    if reference is None or not reference.is_a("IfcClassificationReference"):
        return ()
    # The second attribute is ItemReference in IFC2X3, and Identification since.
    code = str(reference[1] or reference.Name or "").strip()
    source = reference.ReferencedSource
    for _ in range(_MAX_DEPTH):  # IFC4 hangs a reference under the one above it
        if source is None or not source.is_a("IfcClassificationReference"):
            break
        source = source.ReferencedSource
    system = (source and source.Name) or relation.Name or ""
    return (Classification(str(system), code),) if code else ()
