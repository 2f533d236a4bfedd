"""One proposal for each row of the mapping that names no material, and its acceptance."""

from collections import defaultdict
from dataclasses import replace

from precarbon.accounting.prepare.exclusions import exclusion_by_name
from precarbon.accounting.prepare.likely_materials import Adviser, Gap, Peers
from precarbon.accounting.prepare.lookalikes import Lookalikes
from precarbon.accounting.prepare.neighbours import FRAME, known_structure, touching
from precarbon.accounting.prepare.readings import (
    MatchedMaterial,
    Matcher,
    Readings,
    is_blank,
    main_family,
    row_name,
    weaker,
)
from precarbon.model.building import Building, Element, Kind, lineage
from precarbon.model.factors import EXCLUDING, Family, Proposal

_BY_AREA = (Kind.WINDOW, Kind.DOOR, Kind.CURTAIN_WALL)
_LEAST_AGREEMENT = 0.8  # of a row's volume, since accepting it applies to the whole row
_TIMBER_BUILDING = 0.25  # of the structure's volume
_ROUNDS = 2  # the edge of an unnamed slab follows what is proposed for the slab


def with_proposals(
    building: Building, readings: Readings, lookalikes: Lookalikes, matcher: Matcher, accepts: bool
) -> Readings:
    lists = {id(own): own for own in readings.values()}.values()
    if not any(each.match.method == "unknown" for own in lists for each in own):
        return readings
    elements = [
        e
        for e in building.elements
        if readings[e.key] and e.volume_m3 and not e.bill and e.kind not in _BY_AREA
    ]
    by_id = {element.key: element for element in building.elements}
    proposals: dict[str, Proposal] = {}
    accepted = readings
    for _ in range(_ROUNDS):
        found = _propose(elements, by_id, accepted, matcher)
        if not found:
            break
        proposals |= found
        accepted = readings | _applied(elements, readings, lookalikes, proposals, matcher, True)
    if accepts or not proposals:
        return accepted
    return readings | _applied(elements, readings, lookalikes, proposals, matcher, False)


def _is_open(reading: MatchedMaterial, matcher: Matcher) -> bool:
    """A name that is merely not understood may be any material, so it gets no proposal."""
    part, match = reading.part, reading.match
    if match.method != "unknown" or match.traits & EXCLUDING or part.share_assumed:
        return False
    return (
        is_blank(part, matcher)
        or matcher.names_only_a_use(part.name)
        or matcher.match(part.name).family is Family.PAINT
    )


def _propose(
    elements: list[Element], by_id: dict[int, Element], readings: Readings, matcher: Matcher
) -> dict[str, Proposal]:
    def is_left_out(element: Element) -> bool:
        wholes = lineage(element, by_id)
        return any(exclusion_by_name(each, readings[each.key], matcher) for each in wholes)

    rows: dict[str, list[Gap]] = defaultdict(list)
    for element in elements:
        layers = readings[element.key]
        for each in layers:
            if _is_open(each, matcher) and not is_left_out(element):
                gap = Gap(element, each, layers, by_id.get(element.parent_id or 0))
                rows[row_name(element, each.part)].append(gap)
    if not rows:
        return {}
    known = known_structure(elements, readings)
    timber_m3 = sum(each.volume_m3 for each in known if each.match.family is Family.TIMBER)
    structure_m3 = sum(e.volume_m3 or 0.0 for e in elements if e.kind in FRAME)
    glazed = {e.parent_id for e in elements if main_family(readings[e.key]) is Family.GLASS}
    adviser = Adviser(matcher, known, timber_m3 > _TIMBER_BUILDING * structure_m3, glazed)
    near = touching({name: [gap.element for gap in gaps] for name, gaps in rows.items()}, known)
    agreed = {name: _agreed(gaps, adviser, Peers(near[name])) for name, gaps in rows.items()}
    return {name: proposal for name, proposal in agreed.items() if proposal}


def _agreed(gaps: list[Gap], adviser: Adviser, near: Peers) -> Proposal | None:
    """The proposal that suits nearly all of a row, with the reason of its largest element."""
    volumes_m3: dict[str, float] = defaultdict(float)
    first: dict[str, Proposal] = {}
    for gap in sorted(gaps, key=lambda gap: -gap.volume_m3):
        if proposal := adviser.propose(gap, near):
            volumes_m3[proposal.factor] += gap.volume_m3
            first.setdefault(proposal.factor, proposal)
    least_m3 = _LEAST_AGREEMENT * sum(gap.volume_m3 for gap in gaps)
    return next((first[factor] for factor, m3 in volumes_m3.items() if m3 > least_m3), None)


def _applied(
    elements: list[Element],
    readings: Readings,
    lookalikes: Lookalikes,
    proposals: dict[str, Proposal],
    matcher: Matcher,
    accepts: bool,
) -> Readings:
    """An accepted proposal reaches just what a row of the mapping with its name would."""

    def applied(element: Element, reading: MatchedMaterial) -> MatchedMaterial:
        match = reading.match
        name = row_name(element, reading.part) if match.method == "unknown" else match.name
        proposal = proposals.get(name)
        if proposal is None or match.method in ("mapping", "model id"):
            return reading
        if accepts:
            reason = f"an accepted proposal. {proposal.reason.removesuffix('.')}"
            match = weaker(matcher.as_mapped(name, proposal.factor), name, "proposal", reason)
        match = matcher.adjusted(replace(match, name=name, proposal=proposal))
        return MatchedMaterial(reading.part, match)

    found = lookalikes.map(
        lambda element: [applied(element, each) for each in readings[element.key]],
        elements,
        (id(readings[element.key]) for element in elements),
    )
    return dict(zip([element.key for element in elements], found, strict=True))
