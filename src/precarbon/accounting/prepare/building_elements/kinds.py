"""The kind that an element is coded as, where its own says too little."""

from precarbon.accounting.prepare.building_elements.bearing import STRUCTURAL_FAMILIES
from precarbon.accounting.prepare.building_elements.inference import NAMED_PARTS
from precarbon.accounting.prepare.building_elements.words import Words
from precarbon.accounting.prepare.classify import kind_of_shape
from precarbon.model.building import BillRow, Element, Kind
from precarbon.model.factors import Family

_VAGUE = (Kind.OTHER, Kind.MEMBER, Kind.PLATE)
_WHOLES = (Kind.CURTAIN_WALL, Kind.STAIR, Kind.RAILING, Kind.WINDOW, Kind.DOOR, Kind.ROOF)
_CAST = (Family.CONCRETE, Family.REBAR)
_SKINS = (Family.GYPSUM, Family.PAINT, Family.CERAMIC, Family.GLASS)
_SIDES = frozenset(("external", "internal", "basement", "partition", "bearing"))


def kind_in_model(
    element: Element, whole: Element | None, family: Family | None, words: frozenset[str]
) -> Kind:
    """By its whole, its name or its shape."""
    kind = element.kind
    if whole and whole.kind in _WHOLES and (kind in _VAGUE or whole.kind is Kind.STAIR):
        is_own = kind is Kind.RAILING or (whole.kind is Kind.ROOF and kind is Kind.MEMBER)
        return kind if is_own else whole.kind
    if whole and whole.kind is Kind.ROOF and kind is Kind.SLAB:
        return Kind.ROOF
    if kind not in _VAGUE:
        return kind
    if not words.isdisjoint(NAMED_PARTS):
        return Kind.OTHER
    if named := _kind_named(words):
        return named
    if kind is Kind.PLATE and family is Family.GLASS:
        return Kind.CURTAIN_WALL
    may_be_built = kind is not Kind.OTHER or family in STRUCTURAL_FAMILIES
    return (element.shape and may_be_built and kind_of_shape(element.shape)) or kind


def read_row(
    element: Element, row: BillRow, family: Family | None, words: Words
) -> tuple[Kind, frozenset[str]]:
    """A row's kind, and the words that tell which such part it is.

    The nearest text that names a part decides. Any text may say on which side it lies.
    """
    said = [(words.of(text), kind) for text, kind in row.wording]
    sides = next((found & _SIDES for found, _ in said if found & _SIDES), frozenset[str]())
    if element.kind is not Kind.OTHER:
        return element.kind, (said[0][0] if said else sides) | sides
    for found, kind in said:
        is_board = kind is Kind.SLAB and "board" in found and not found & {"floor", "lowest"}
        if (is_board and family not in _CAST) or (kind is Kind.FOUNDATION and family in _SKINS):
            kind = Kind.OTHER
        if not found.isdisjoint(NAMED_PARTS) and not (family in _CAST and kind is not Kind.OTHER):
            return Kind.OTHER, found
        if kind is Kind.OTHER:
            kind = _kind_named(found) or (Kind.WALL if "partition" in found else kind)
        if kind is not Kind.OTHER:
            return kind, found | sides
    return Kind.OTHER, frozenset()


def _kind_named(words: frozenset[str]) -> Kind | None:
    named = {
        "footing": Kind.FOUNDATION,
        "pile": Kind.FOUNDATION,
        "lowest": Kind.SLAB,
        "window": Kind.WINDOW,
        "door": Kind.DOOR,
        "beam": Kind.BEAM,
    }
    return next((kind for word, kind in named.items() if word in words), None) if words else None
