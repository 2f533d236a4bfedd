"""Picks each product's body from among its representations."""

from collections.abc import Iterator, Sequence

from ifcopenshell import entity_instance

from precarbon.ifc.attributes import attribute, optional

MAX_MAPPING_DEPTH = 32
_BODY_NAMES = ("body", "body-fallback", "facetation", "mesh", "brep", "")
_NOT_SOLID = ("curve", "point", "annotation", "boundingbox", "geometriccurveset", "fillarea")
_DRAWING_VIEWS = ("PLAN_VIEW", "REFLECTED_PLAN_VIEW", "SECTION_VIEW", "ELEVATION_VIEW")


def representations_of(product: entity_instance) -> Sequence[entity_instance]:
    definition = attribute(product, "Representation")
    return (attribute(definition, "Representations") or ()) if definition else ()


def bodies_of(product: entity_instance) -> list[entity_instance]:
    return bodies_among(representations_of(product))


def bodies_among(representations: Sequence[entity_instance]) -> list[entity_instance]:
    """The representations that make up the solid: not a clearance, a box or a drawing symbol.

    Those for another view or scale show the same solid again, and are left out.
    """
    best: list[entity_instance] = []
    best_rank, best_view = len(_BODY_NAMES), None
    for representation in representations:
        name = (attribute(representation, "RepresentationIdentifier") or "").lower()
        if name not in _BODY_NAMES[: best_rank + 1] or not attribute(representation, "Items"):
            continue
        if (attribute(representation, "RepresentationType") or "").lower().startswith(_NOT_SOLID):
            continue
        context = attribute(representation, "ContextOfItems")
        view = optional(context, "TargetView"), optional(context, "TargetScale")
        if view[0] in _DRAWING_VIEWS:
            continue
        if _BODY_NAMES.index(name) < best_rank:
            best, best_rank, best_view = [representation], _BODY_NAMES.index(name), view
        elif name and view == best_view and best[0].ContextOfItems:
            best.append(representation)
    return best


def is_for_reference(opening: entity_instance) -> bool:
    """Such a shape shows where a host is already cut, and must not cut it again."""
    shapes = opening.Representation.Representations if opening.Representation else ()
    return any((each.RepresentationIdentifier or "").lower() == "reference" for each in shapes)


def solids_of(representation: entity_instance, depth: int = 0) -> Iterator[entity_instance]:
    """The distinct items of a body, looking through mapped items."""
    if depth > MAX_MAPPING_DEPTH:
        raise ValueError(f"mapped items are nested more than {MAX_MAPPING_DEPTH} deep")
    sources = {}
    for item in representation.Items:
        if item.is_a("IfcMappedItem"):
            source = item.MappingSource.MappedRepresentation
            sources[source.id()] = source
        else:
            yield item
    for source in sources.values():
        yield from solids_of(source, depth + 1)
