"""A model's concrete frame, built another way (Huang and Wang 2023, Table 5).

A member that is already built as a variant wants it stays as modelled. The others keep their outer
size, apart from the least depth of a slab, and their bars, apart from the lattice.
"""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from math import ceil

import numpy as np

from precarbon.accounting.assessment import Quantities
from precarbon.accounting.lifecycle.quota import MEMBERS
from precarbon.accounting.prepare.spatial import bounds, meeting_pairs
from precarbon.accounting.quantities.allowances import formed_area_m2, is_modelled_solid
from precarbon.accounting.quantities.items import Item
from precarbon.model.factors import Family, Trait
from precarbon.model.shape import Shape
from precarbon.model.zones import Construction
from precarbon.settings.studies import Variants

VARIANTS = {
    "in-situ": frozenset[str](),
    "50 % precast": frozenset({"beam", "slab"}),
    "80 % precast": frozenset({"column", "beam", "slab"}),
}
_TOUCH_M, _DEEPEST_POUR_M, _SPAN_TO_DEPTH = 0.02, 1.5, 30
# Of the in-situ formwork, what the pour still needs: the paper's 30 of 445 m², and 116 of 1,460.
_POUR_FORMWORK = {"column": 0.068, "beam": 0.0, "slab": 0.079}


@dataclass(slots=True)
class Member:
    kind: str
    shape: Shape
    concrete: list[Item]
    bars: list[Item] = field(default_factory=list)
    pours: list["Member"] = field(default_factory=list)

    @property
    def main(self) -> Item:
        return max(self.concrete, key=lambda item: item.solid_m3 or 0.0)

    @property
    def is_precast(self) -> bool:
        return any(item.construction is Construction.PREFABRICATED for item in self.concrete)

    @property
    def is_hollow(self) -> bool:
        is_named = any(Trait.HOLLOW_CORE in item.match.traits for item in self.concrete)
        return (
            self.kind == "slab"
            and self.is_precast
            and (is_named or not is_modelled_solid(self.main.element))
        )


def frame_members(quantities: Quantities) -> list[Member]:
    """Concrete columns, beams and suspended slabs, with their bars and what is poured on them."""
    found: dict[int, Member] = {}
    for item in quantities.items:
        element = item.element
        is_frame = element.kind in MEMBERS and element.predefined_type != "BASESLAB"
        if is_frame and item.family is Family.CONCRETE and item.amount and element.shape:
            new = Member(MEMBERS[element.kind], element.shape, [])
            found.setdefault(element.key, new).concrete.append(item)
    for item in quantities.items:
        key = item.element.key
        host = found.get(quantities.prepared.reinforcement.host_of.get(key, key))
        if host and item.family is Family.REBAR and item.amount:
            host.bars.append(item)
    return _with_pours(list(found.values()))


def _with_pours(members: list[Member]) -> list[Member]:
    pieces, cast = ([m for m in members if m.is_precast == which] for which in (True, False))
    (lows, highs), (cast_lows, cast_highs) = (
        bounds([m.shape for m in ms]) for ms in (pieces, cast)
    )
    overlaps_m2: dict[int, dict[int, float]] = defaultdict(dict)
    for k, piece in zip(*meeting_pairs(cast_lows - _TOUCH_M, cast_highs, lows, highs), strict=True):
        common = np.minimum(cast_highs[k], highs[piece]) - np.maximum(cast_lows[k], lows[piece])
        is_on_top = (
            abs(cast_lows[k, 2] - highs[piece, 2]) <= _TOUCH_M and min(common[:2]) > _TOUCH_M
        )
        is_shallow = cast_highs[k, 2] - cast_lows[k, 2] < _DEEPEST_POUR_M
        if is_on_top and is_shallow and cast[k].kind == pieces[piece].kind:
            overlaps_m2[k][piece] = float(common[0] * common[1])
    for k, hosts in overlaps_m2.items():
        for piece, area_m2 in hosts.items():
            share, pour = area_m2 / sum(hosts.values()), cast[k]
            concrete, bars = (
                [_scaled(i, share) for i in each] for each in (pour.concrete, pour.bars)
            )
            pieces[piece].pours.append(Member(pour.kind, pour.shape, concrete, bars))
    return pieces + [member for k, member in enumerate(cast) if k not in overlaps_m2]


def _scaled(item: Item, times: float) -> Item:
    sizes = ("modelled_m3", "solid_m3", "amount", "mass_kg", "formed_m2")
    known = {name: getattr(item, name) for name in sizes}
    return replace(item, **{name: n * times for name, n in known.items() if n is not None})


class Rebuilder:
    """Gives a stock of the frame alone, with these kinds of member precast."""

    def __init__(self, precast: frozenset[str], rules: Variants) -> None:
        self._precast, self._rules = precast, rules

    def __call__(self, quantities: Quantities) -> Quantities:
        self._quantities, items = quantities, list[Item]()
        members = frame_members(quantities)
        self._any_bars = next((bars for member in members for bars in member.bars), None)
        for member in members:
            if member.is_precast == (member.kind in self._precast):
                items += [i for each in (member, *member.pours) for i in each.concrete + each.bars]
            else:
                items += self._cast(member) if member.is_precast else self._made(member)
        return replace(quantities, items=items)

    def _part(self, item: Item, times: float, how: Construction, **sizes: float) -> Item:
        quantities, element = self._quantities, item.element
        case = quantities.practices.case(
            element, quantities.zones[element.key], quantities.prepared.storey_name(element),
            item.match.name, item.family, how,
        )  # fmt: skip
        part = replace(_scaled(item, times), construction=how, case=case)
        part.formed_m2, part.lifts = sizes.get("formed_m2", 0.0), sizes.get("lifts", 0.0)
        return part

    def _bars(self, member: Member, mass_kg: float, how: Construction) -> list[Item]:
        like = member.bars[0] if member.bars else self._any_bars
        if not like or not like.mass_kg or not mass_kg:
            return []
        like = like if member.bars else replace(like, element=member.main.element)
        return [self._part(like, mass_kg / (like.mass_kg or 1), how)]

    def _cast(self, member: Member) -> list[Item]:
        """Piece and pour become one, and the cores of a plank are filled."""
        rules, shape, main, how = self._rules, member.shape, member.main, Construction.IN_SITU
        wholes = (member, *member.pours)
        volume_m3 = sum(item.counted_m3 for each in wholes for item in each.concrete)
        bars = [self._part(item, 1.0, how) for each in wholes for item in each.bars]
        bars_kg, formed_m2 = (
            sum(i.mass_kg or 0.0 for i in bars),
            formed_area_m2(main.element, False),
        )
        if member.kind != "slab":
            formed_m2 *= volume_m3 / sum(item.counted_m3 for item in member.concrete)
        elif member.is_hollow:
            volume_m3 += max(shape.facing_m2 * shape.box_size_m[2] - shape.volume_m3, 0.0)
            rate = self._part(main, 1.0, how).case.cite("rebar_kg_m3").rebar_kg_m3
            bars = self._bars(member, rate * volume_m3, how)
        else:
            needed_m = max(rules.in_situ_slab_m, shape.box_size_m[0] / _SPAN_TO_DEPTH)
            if volume_m3 <= (rules.composite_slab_m + 1e-4) * shape.facing_m2:
                volume_m3 = min(volume_m3, needed_m * shape.facing_m2)
            lattice_kg = rules.lattice_kg_m2 * shape.facing_m2
            if bars_kg > 2 * lattice_kg:
                bars = [_scaled(item, 1 - lattice_kg / bars_kg) for item in bars]
        return [self._part(main, volume_m3 / (main.solid_m3 or 1), how, formed_m2=formed_m2), *bars]

    def _made(self, member: Member) -> list[Item]:
        rules, shape, main = self._rules, member.shape, member.main
        made, poured = Construction.PREFABRICATED, Construction.IN_SITU
        volume_m3 = sum(item.solid_m3 or 0.0 for item in member.concrete)
        share = rules.precast_column_share if member.kind == "column" else rules.precast_beam_share
        lifts, bars = 1, list[Item]()
        if member.kind == "slab":
            volume_m3 = max(volume_m3, rules.composite_slab_m * shape.facing_m2)
            share = rules.plank_m * shape.facing_m2 / volume_m3
            lifts = ceil(shape.facing_m2 / rules.plank_m2)
            bars = self._bars(member, rules.lattice_kg_m2 * shape.facing_m2, made)
        times, moulds_m2 = volume_m3 / (main.solid_m3 or 1), formed_area_m2(main.element, True)
        formed_m2 = _POUR_FORMWORK[member.kind] * formed_area_m2(main.element, False)
        return [
            self._part(main, times * share, made, formed_m2=moulds_m2, lifts=lifts),
            self._part(main, times * (1 - share), poured, formed_m2=formed_m2),
            *bars,
            *(self._part(item, 1 - rules.site_bar_share, made) for item in member.bars),
            *(self._part(item, rules.site_bar_share, poured) for item in member.bars),
        ]
