"""What each element is made of, and the doubts that go with that."""

from dataclasses import replace

from precarbon.accounting.prepare.context import inherit_from_wholes, read_in_context
from precarbon.accounting.prepare.exclusions import exclusion_by_name
from precarbon.accounting.prepare.lookalikes import Lookalikes
from precarbon.accounting.prepare.proposals import with_proposals
from precarbon.accounting.prepare.readings import (
    CONCRETES,
    METALS,
    MatchedMaterial,
    Matcher,
    Readings,
    label,
    main_family,
    mapped_in_type,
    mean_thickness_m,
    name_traits,
    own_names,
    row_name,
    weaker,
)
from precarbon.model.building import BillRow, Building, Element, Kind, MaterialPart
from precarbon.model.factors import EXCLUDING, Family, Match, Trait
from precarbon.model.notices import Concern

__all__ = [
    "CONCRETES", "METALS", "MatchedMaterial", "Matcher", "exclusion_by_name", "label",
    "main_family", "match_materials", "mean_thickness_m", "name_traits", "read_materials",
    "warn_of_doubts",
]  # fmt: skip

_THICKEST_FINISH_M = 0.013
_THICKEST_PANE_M = 0.06
_UNNAMED = (MaterialPart("", 1.0),)
_NOT_LOAD_BEARING = {
    Family.GYPSUM, Family.INSULATION, Family.PAINT, Family.PLASTIC, Family.BITUMEN,
    Family.CERAMIC, Family.GLASS, Family.MORTAR,
}  # fmt: skip


def match_materials(
    building: Building, lookalikes: Lookalikes, matcher: Matcher, accepts_proposals: bool
) -> Readings:
    """By the element's key. Containers, and what is already left out, have none.

    Lookalikes share one list, so a list is replaced and never changed.
    """
    elements = building.elements
    found = lookalikes.map(
        lambda e: [] if e.is_container or e.exclusion else read_materials(e, matcher), elements
    )
    readings = dict(zip([element.key for element in elements], found, strict=True))
    inherit_from_wholes(building, readings, matcher)
    return with_proposals(building, readings, lookalikes, matcher, accepts_proposals)


def read_materials(element: Element, matcher: Matcher) -> list[MatchedMaterial]:
    parts = element.materials or _UNNAMED
    if element.bill and element.bill.read_as is not None:
        return [MatchedMaterial(parts[0], _match_row(element, element.bill, matcher))]
    if element.factor_id and len(parts) > 1:
        name = element.build_up or label(element)
        whole = matcher.match(name, element.factor_id)
        if whole.method == "model id":  # one declaration for the whole build-up
            return [MatchedMaterial(MaterialPart(name, 1.0), whole)]
    readings = [
        MatchedMaterial(part, _match(element, part, len(parts) == 1, matcher)) for part in parts
    ]
    readings = [_unless_finish(element, reading) for reading in readings]
    readings = read_in_context(element, readings, matcher)
    for reading in readings:
        given = reading.part.factor_id or element.factor_id
        if given and reading.match.method not in ("model id", "mapping") and not element.bill:
            element.warn(Concern.UNKNOWN_FACTOR_ID, f"The library has no material {given!r}.")
    return readings


def _match_row(element: Element, row: BillRow, matcher: Matcher) -> Match:
    """The mapping and the row's own factor come before what its words were read as."""
    part = element.materials[0]
    mapped = matcher.mapped(part.name) or matcher.mapped(row.own_text)
    if mapped:
        return mapped
    whole = _match(element, part, True, matcher) if part.name == row.own_text else None
    if whole and (whole.method == "model id" or matcher.names_a_dataset(part.name)):
        return whole
    if whole and row.read_as == part.name and not (row.work or row.doubt):
        return whole
    if row.work or row.doubt or not row.read_as:
        reason = row.doubt or "it mentions a material, but does not say what it is made of itself"
        reason = f"it is {row.work}, and no material" if row.work else reason
        if not (row.work or row.doubt or whole is None or whole.family):
            reason = whole.reason
        return matcher.adjusted(Match(part.name, None, None, 0.0, "unknown", reason))
    match = matcher.match(row.read_as)
    reason = f"read as {row.read_as[:60]!r}: {match.reason}"
    return matcher.adjusted(replace(match, name=part.name, reason=reason, choice=""))


def _unless_finish(element: Element, reading: MatchedMaterial) -> MatchedMaterial:
    """Models made for pictures name a whole wall after its paint."""
    match = reading.match
    if match.family is not Family.PAINT or match.method in ("mapping", "model id"):
        return reading
    if (mean_thickness_m(element, reading.part) or 0.0) <= _THICKEST_FINISH_M:
        return reading
    reason = "it names the paint on a thick body, and not what the body is made of"
    unknown = replace(match, family=None, factor=None, confidence=0.0, method="unknown")
    return MatchedMaterial(reading.part, replace(unknown, reason=reason))


def warn_of_doubts(element: Element, readings: list[MatchedMaterial]) -> None:
    if any(each.part.share_assumed for each in readings):
        names = ", ".join(dict.fromkeys(each.match.name for each in readings))
        element.warn(Concern.SHARES_ASSUMED, f"It was split equally between {names}.")
    for each in readings:
        if each.match.method == "element name":
            element.warn(Concern.MATERIAL_FROM_NAME, f"Taken as {each.match.family} by its name.")
        elif each.match.method in ("whole", "place"):
            message = f"Taken as {each.match.family}: {each.match.reason}."
            element.warn(Concern.MATERIAL_FROM_NAME, message)
        if proposal := each.match.proposal:
            message = f"{each.match.name}: {proposal.factor}. {proposal.reason}"
            if each.match.method == "proposal":
                element.warn(Concern.PROPOSAL_ACCEPTED, message)
            elif each.match.factor is None:
                element.warn(Concern.PROPOSED, message)
        is_pane = each.match.family in (Family.PLASTIC, Family.GLASS)
        thickness_m = (is_pane and mean_thickness_m(element, each.part)) or 0.0
        if thickness_m > _THICKEST_PANE_M:
            message = f"{each.match.name} is {thickness_m * 1e3:.0f} mm thick."
            element.warn(Concern.UNLIKELY_MATERIAL, message)
        if not each.part.share and each.match.family is not Family.AIR:
            element.warn(Concern.THIN_LAYER, f"{each.match.name} has no thickness.")
    families = {each.match.family for each in readings}
    if element.kind in (Kind.COLUMN, Kind.BEAM) and families <= _NOT_LOAD_BEARING:
        message = f"A {element.kind} of {readings[0].match.name} ({main_family(readings)})."
        element.warn(Concern.UNLIKELY_MATERIAL, message)


def _match(element: Element, part: MaterialPart, is_sole: bool, matcher: Matcher) -> Match:
    if part.is_cavity:
        return Match("(cavity)", Family.AIR, None, 1.0, "name", "a ventilated layer")
    match = matcher.match(part.name, part.factor_id or (element.factor_id if is_sole else None))
    if match.method in ("mapping", "model id"):
        return match if part.name else replace(match, name=label(element))
    is_blank = not part.name or Trait.PLACEHOLDER in match.traits
    name = part.name
    if is_blank:
        name = row_name(element, part)
        if mapped := mapped_in_type(element, part, matcher):
            return mapped
    if element.kind is Kind.REINFORCEMENT and match.family in (None, Family.STEEL):
        bars = matcher.match("rebar")
        return matcher.adjusted(replace(bars, name=name, method="class", reason="it is a bar"))
    if match.family is not None or match.traits & EXCLUDING:
        return match if match.name == name else replace(match, name=name)
    if element.ifc_class == "IfcMechanicalFastener":
        reason = "bolts and screws are taken as steel"
        return matcher.adjusted(weaker(matcher.match("steel"), name, "class", reason))
    if part.hint and (hinted := matcher.match(part.hint)).family:
        reason = f"its category, {part.hint}: {hinted.reason}"
        return matcher.adjusted(weaker(hinted, name, "category", reason))
    if is_blank and is_sole:
        for text in own_names(element):
            if (named := matcher.match(text)).family not in (None, Family.AIR):
                reason = f"the element's name: {named.reason}"
                return matcher.adjusted(weaker(named, name, "element name", reason))
    return matcher.adjusted(replace(match, name=name))
