"""Writes the copy of a file that the kernels read: bodies alone, in forms that they read right."""

import re
from collections.abc import Container, Iterable
from pathlib import Path

from ifcopenshell import entity_instance

from precarbon.ifc import step
from precarbon.ifc.attributes import attribute
from precarbon.ifc.bodies import is_for_reference
from precarbon.ifc.index import MALFORMED, ModelIndex
from precarbon.ifc.plain_forms import PlainForms, references

_DERIVED = rb"IFC(?:SIUNIT|GEOMETRICREPRESENTATIONSUBCONTEXT|ORIENTEDEDGE|MIRROREDPROFILEDEF)\b"
_STAR_IN_SHAPE = re.compile(
    rb"IFC(?:PRODUCTDEFINITIONSHAPE|SHAPEREPRESENTATION|\w+PROFILEDEF)\s*\([^;*]{0,200}\*"
)
_STAR = re.compile(
    rb"%s|%s|%s[^;]*+|(\*)" % (step.STRING, step.COMMENT, _DERIVED), re.DOTALL | re.IGNORECASE
)
# Whole lines that hold one record of properties or quantities, which are half of many files.
_PROPERTY_LINES = re.compile(
    rb"\n#\d++ ?= ?IFC(?:PROPERTYS(?:ET|INGLEVALUE)|RELDEFINESBYPROPERTIES|ELEMENTQUANTITY"
    rb"|QUANTITY[A-Z]++)\((?:[^;'/*\n]++|%s)*+;\r?(?=\n)" % step.STRING
)


def write_geometry_copy(
    text: bytes,
    index: ModelIndex,
    with_body: Container[int],
    among_others: Iterable[tuple[entity_instance, list[entity_instance]]],
    path: Path,
) -> PlainForms:
    """`among_others` pairs each product that has several representations with its bodies."""
    forms = PlainForms(index.model, index.units)
    forms.restate_all()
    for product, shapes in among_others:
        body = references(shapes) if len(shapes) == 1 else forms.add(_one_body(shapes))
        definition = attribute(product, "Representation")
        forms.put(definition, f"IFCPRODUCTDEFINITIONSHAPE($,$,({body}))")
    # With a second project, IfcOpenShell knows no length unit.
    unwanted = list(index.model.by_type("IfcProject")[1:])
    for relation in index.model.by_type("IfcRelVoidsElement"):
        try:
            opening = attribute(relation, "RelatedOpeningElement")
            if opening.id() not in with_body and is_for_reference(opening):
                unwanted.append(relation)
        except MALFORMED:
            continue  # the index reports it
    edits = forms.edits | {entity.id(): step.replace_with("") for entity in unwanted}
    text = _PROPERTY_LINES.sub(b"", text)
    if _has_star_in_shape(text):  # IfcOpenShell skips bodies with * in place of $
        text = _STAR.sub(lambda found: b"$" if found[1] else found[0], text)
    with path.open("wb") as stream:
        stream.writelines(step.edited(text, edits))
    return forms


def _has_star_in_shape(text: bytes) -> bool:
    """Stars are rare, so only the text from the start of a record to each star is searched."""
    start = 0
    while end := text.find(b"*", start) + 1:
        if _STAR_IN_SHAPE.search(text, max(text.rfind(b";", start, end), start), end):
            return True
        start = end
    return False


def _one_body(shapes: list[entity_instance]) -> str:
    items = references(dict.fromkeys(item for shape in shapes for item in shape.Items))
    return f"IFCSHAPEREPRESENTATION(#{shapes[0].ContextOfItems.id()},'Body','SolidModel',({items}))"
