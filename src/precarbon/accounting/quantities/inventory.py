"""How much of each material every element holds, in its dataset's unit and by mass."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from operator import attrgetter

from precarbon.accounting.prepare.elements import PreparedBuilding
from precarbon.accounting.prepare.materials import CONCRETES, MatchedMaterial, warn_of_doubts
from precarbon.accounting.prepare.reinforcement import FEW_BARS_KG_M3, stated_bars_kg
from precarbon.accounting.quantities.allowances import formed_area_m2, solid_share
from precarbon.accounting.quantities.bill_rows import row_measures
from precarbon.accounting.quantities.catalogue import Catalogue
from precarbon.accounting.quantities.conversion import convert
from precarbon.accounting.quantities.doors_windows import area_to_count_m2, match_by_area
from precarbon.accounting.quantities.items import Item
from precarbon.accounting.quantities.rule_lookup import Practices
from precarbon.accounting.quantities.shares import fit_shares, needs_probing
from precarbon.model.annotations import BARS_KG, COUNTED_BARS_KG, DESIGNED_BARS_KG
from precarbon.model.building import BillRow, Element, Kind
from precarbon.model.factors import STEEL_KG_M3, WEAK_CONFIDENCE, Family, Match, Trait
from precarbon.model.notices import Concern
from precarbon.model.zones import Construction, Zone

_METAL_KG_M3: dict[Family | None, float] = {
    Family.REBAR: STEEL_KG_M3,
    Family.STEEL: STEEL_KG_M3,
    Family.ALUMINIUM: 2700.0,
}
_THICKEST_TILE_M = 0.1
_THICKEST_SHELL_M = 0.12  # a thinner composite slab is the precast shell alone
_mass_kg = attrgetter("mass_kg")


class Inventory:
    def __init__(
        self,
        prepared: PreparedBuilding,
        zones: dict[int, Zone],
        catalogue: Catalogue,
        practices: Practices,
    ) -> None:
        self._prepared, self._zones = prepared, zones
        self._catalogue, self._practices = catalogue, practices
        self._allowed: dict[tuple[str, str], Match] = {}

    def items(self) -> list[Item]:
        elements, lookalikes = self._prepared.counted, self._prepared.lookalikes
        by_mesh = lookalikes.map(self._goes_by_its_mesh, elements)
        circumstances = (
            element.key if is_alone else self._circumstances(element)
            for element, is_alone in zip(elements, by_mesh, strict=True)
        )
        found = lookalikes.map(self._items_of, elements, circumstances)
        items: list[Item] = []
        for element, (own, is_by_area) in zip(elements, found, strict=True):
            if is_by_area and element.notices:  # doubts about its solid no longer matter
                element.notices = [each for each in element.notices if not each.concern.doubtful]
            for item in own:
                items.append(item if item.element is element else item.copy_for(element))
        items = self._less_loose_bars(items)
        self._count_lifts(items)
        return items

    def _goes_by_its_mesh(self, element: Element) -> bool:
        readings = self._prepared.readings[element.key]
        return element.kind is Kind.CURTAIN_WALL or needs_probing(element, readings)

    def _circumstances(self, element: Element) -> Hashable:
        """All that `_items_of` reads in which lookalikes may differ."""
        prepared, zone = self._prepared, self._zones[element.key]
        bars = prepared.reinforcement
        return (
            zone.construction,
            self._practices.place(element, zone, prepared.storey_name(element)),
            element.parent_id is not None and self._is_glazing_bar(element),
            bars.bars_m3[element.key] if element.key in bars.reinforced else None,
        )

    def _is_glazing_bar(self, element: Element) -> bool:
        parent = self._prepared.by_id.get(element.parent_id or 0)
        return parent is not None and parent.kind is Kind.CURTAIN_WALL

    def _items_of(self, element: Element) -> tuple[list[Item], bool]:
        """Its items, and whether it was counted by area."""
        readings, area_m2 = self._prepared.readings[element.key], None
        if element.bill and element.bill.fault:
            message = f"{element.bill.place}, {element.name[:60]!r}: {element.bill.fault}"
            element.warn(Concern.NOT_ASSESSED, message)
            return [], False
        if element.bill:
            items = [self._bill_item(element, element.bill, readings[0].match)]
        elif area_m2 := area_to_count_m2(element, readings):
            match = match_by_area(element, readings, self._prepared.matcher, self._catalogue)
            item = self._item(element, match, f"{area_m2:.4g} m² overall", element.volume_m3)
            self._price(item, [(area_m2, "m2"), (1.0, "piece"), (element.volume_m3, "m3")])
            items = [item]
        elif element.volume_m3:
            readings = fit_shares(element, readings)
            warn_of_doubts(element, readings)
            items = [item for each in readings for item in self._by_volume(element, each, readings)]
            items += self._reinforcement(element, items)
        else:
            cause = "Its body is open and has no volume." if element.shape else "It has no body."
            element.warn(Concern.UNMEASURED, cause)
            return [], False
        for item in items:
            if (
                item.dataset
                and item.match.method == "name"
                and item.match.confidence <= WEAK_CONFIDENCE
            ):
                message = (
                    f"{item.match.name} was taken as {item.dataset.name}: {item.match.reason}."
                )
                element.warn(Concern.WEAK_MATCH, message)
            if item.is_missing and item.dataset is None:
                place = f"{element.bill.place}: " if element.bill else ""
                element.warn(Concern.UNMATCHED, f"{place}{item.match.name}: {item.match.reason}.")
        return items, bool(area_m2)

    def _item(
        self,
        element: Element,
        match: Match,
        basis: str,
        modelled_m3: float | None,
        construction: Construction | None = None,
    ) -> Item:
        zone, storey = self._zones[element.key], self._prepared.storey_name(element)
        construction = construction or zone.construction
        case = self._practices.case(element, zone, storey, match.name, match.family, construction)
        dataset = None if match.excluded else self._catalogue.datasets.get(match.factor or "")
        return Item(element, match, construction, case, basis, modelled_m3, dataset=dataset)

    def _price(self, item: Item, measures: list[tuple[float | None, str]]) -> None:
        """From the first of the measures that can be converted."""
        dataset, density = item.dataset, item.match.density_kg_m3
        if dataset is None:
            return
        if not (density or dataset.density_kg_m3 or item.element.bill) and dataset.unit in (
            "kg",
            "t",
        ):
            density = _METAL_KG_M3.get(item.family)
            item.basis += f"; density assumed, {density:g} kg/m³" if density else ""
        known = [(amount, unit) for amount, unit in measures if amount is not None]

        def in_unit(to: str) -> float | None:
            for amount, unit in known:
                if (found := convert(amount, unit, to, dataset, density)) is not None:
                    return found
            return None

        item.amount, item.mass_kg = in_unit(dataset.unit), in_unit("kg")
        if item.element.bill:
            item.solid_m3 = item.modelled_m3 = in_unit("m3")
        if item.amount is None:
            cause = f"{known[0][1]} cannot be converted to the {dataset.unit} of {dataset.id}"
            if row := item.element.bill:
                item.modelled_m3, item.solid_m3, item.mass_kg = item.element.volume_m3, None, None
                by_area = "a thickness in its name" if known[0][1] == "m2" else "a density_kg_m3"
                cause += f", and {row.thickness_doubt}" * bool(row.thickness_doubt)
                mend = f"Give the quantity in {dataset.unit}, or {by_area}, or a mass_t."
                message = f"{row.place}, {item.element.name[:60]!r}: {cause}. {mend}"
                item.element.warn(Concern.NOT_ASSESSED, message)
            else:
                item.element.warn(Concern.NO_CONVERSION, f"{item.match.name}: {cause}.")
        elif item.mass_kg is None and dataset.kind != "work":
            place = f"{item.element.bill.place}: " if item.element.bill else ""
            item.element.warn(Concern.NO_MASS, f"{place}{dataset.id} has no density or mass.")

    def _bill_item(self, element: Element, row: BillRow, match: Match) -> Item:
        if stated := element.materials[0].factor_id:
            dataset = self._catalogue.require(stated, row.place)
            family = dataset.family or match.family
            match = Match(match.name, family, dataset.id, 1.0, "model id", "the bill's factor")
        elif element.area_m2 and element.kind in (Kind.WINDOW, Kind.DOOR) and not match.choice:
            readings = self._prepared.readings[element.key]
            match = match_by_area(element, readings, self._prepared.matcher, self._catalogue)
        density = row.density_kg_m3 or match.density_kg_m3
        match = replace(match, family=row.family or match.family, density_kg_m3=density)
        item = self._item(element, match, "bill of quantities", element.volume_m3)
        share = 1.0 if row.formwork_share is None else row.formwork_share
        self._price(item, [(amount * share, unit) for amount, unit in row_measures(item, row)])
        if row.mass_kg is not None:
            item.mass_kg = row.mass_kg * share
        if share != 1:
            item.basis += f", {share:.4g} of it used up"
        return item

    def _by_volume(
        self, element: Element, reading: MatchedMaterial, all_: list[MatchedMaterial]
    ) -> Iterator[Item]:
        match, prepared = reading.match, self._prepared
        volume_m3 = (element.volume_m3 or 0.0) * reading.part.share
        dataset = self._catalogue.datasets.get(match.factor or "")
        if dataset and not (dataset.density_kg_m3 or match.density_kg_m3):
            match = replace(match, density_kg_m3=reading.part.density_kg_m3)
        # A finished piece's density already allows for its cores.
        is_finished = dataset is not None and dataset.factory_made and dataset.unit in ("m3", "m2")
        is_hollow_core = not is_finished and self._is_hollow_core(element, reading, all_)
        is_glazing_bar = self._is_glazing_bar(element)
        if is_hollow_core:
            match = replace(match, traits=match.traits | {Trait.HOLLOW_CORE})
        splits = self._splits(element, reading)
        for construction, part, words in splits:
            item = self._item(element, match, reading.part.basis, volume_m3 * part, construction)
            share, allowance = solid_share(
                element, reading, item.case, is_hollow_core, is_glazing_bar
            )
            item.basis = "; ".join(filter(None, (item.basis, words, allowance)))
            item.solid_m3, item.is_allowance = volume_m3 * part * share, bool(allowance)
            if item.solid_m3:
                is_whole = len(all_) == len(splits) == 1 and not element.length_m
                length_m = element.length_m if len(all_) == 1 else None
                pieces = 1.0 if is_whole else None
                self._price(item, [(item.solid_m3, "m3"), (length_m, "m"), (pieces, "piece")])
            is_topping = Trait.TOPPING in match.traits | prepared.traits(element)
            is_poured_on_shell = construction is not self._zones[element.key].construction
            is_precast = construction is Construction.PREFABRICATED
            if not (is_hollow_core or is_poured_on_shell or (is_topping and not is_precast)):
                cast = sum(each.part.share for each in all_ if each.match.family is Family.CONCRETE)
                if match.family is Family.CONCRETE and cast:
                    item.formed_m2 = formed_area_m2(element, is_precast) * reading.part.share / cast
            yield item
            if Trait.INSULATED in match.traits and share < 1:
                filling = self._allowance(item, "family:insulation", "insulation between the studs")
                filling.solid_m3 = volume_m3 * part * (1 - share)
                self._price(filling, [(filling.solid_m3, "m3")])
                yield filling

    def _is_hollow_core(
        self, element: Element, reading: MatchedMaterial, all_: list[MatchedMaterial]
    ) -> bool:
        if any(Trait.HOLLOW_CORE in each.match.traits for each in all_):
            return Trait.HOLLOW_CORE in reading.match.traits
        if reading.match.family is not Family.CONCRETE:
            return False
        planks = [
            each
            for each in all_
            if each.match.family is Family.CONCRETE
            and not each.match.traits & {Trait.IN_SITU, Trait.UNREINFORCED}
        ]
        traits = self._prepared.traits(element)
        return (
            Trait.HOLLOW_CORE in traits
            and reading is max(planks, key=lambda each: each.part.share, default=None)
            and self._zones[element.key].is_prefabricated
        )

    def _splits(
        self, element: Element, reading: MatchedMaterial
    ) -> list[tuple[Construction, float, str]]:
        """A composite piece has a precast part and one that is poured on site."""
        zone, match = self._zones[element.key], reading.match
        if not zone.is_prefabricated or match.family not in (Family.CONCRETE, Family.MORTAR):
            return [(zone.construction, 1.0, "")]
        traits = match.traits | self._prepared.matcher.traits(reading.part.hint)
        if reading.part.share < 1 and Trait.IN_SITU in traits and Trait.PRECAST not in traits:
            return [(Construction.IN_SITU, 1.0, "poured on site")]
        case = self._item(element, match, "", None).case
        share = case.practice.precast_share
        if share < 1:
            case.cite("precast_share")
        elif Trait.COMPOSITE in traits | self._prepared.traits(element) and element.shape:
            thickness_m = reading.part.thickness_m or element.shape.box_size_m[2]
            if element.kind in (Kind.SLAB, Kind.ROOF) and thickness_m > _THICKEST_SHELL_M:
                share = min(case.cite("precast_thickness_m").precast_thickness_m / thickness_m, 1)
        if share == 1 or match.family is not Family.CONCRETE:
            return [(zone.construction, 1.0, "")]
        return [
            (Construction.PREFABRICATED, share, f"the precast {share:.0%}"),
            (Construction.IN_SITU, 1 - share, f"the {1 - share:.0%} poured on site"),
        ]

    def _reinforcement(self, element: Element, items: list[Item]) -> list[Item]:
        concrete = [i for i in items if i.family is Family.CONCRETE and i.solid_m3 and i.is_priced]
        if not concrete or any(item.family is Family.REBAR for item in items):
            return []
        if element.key in self._prepared.reinforcement.reinforced:
            bars_m3 = self._prepared.reinforcement.bars_m3[element.key]
            rate = bars_m3 * STEEL_KG_M3 / sum(item.solid_m3 or 0.0 for item in concrete)
            if rate < FEW_BARS_KG_M3:
                element.warn(Concern.FEW_BARS, f"It holds {rate:.3g} kg/m³ of modelled bars.")
            return []
        added, stated_kg = list[Item](), stated_bars_kg(element)
        for item in concrete:
            is_plain = Trait.UNREINFORCED in item.match.traits | self._prepared.traits(element)
            is_plain |= _is_tiling(item)
            is_included = item.dataset and item.dataset.includes_reinforcement
            if stated_kg is not None and not is_included:
                share = (item.solid_m3 or 0.0) / sum(each.solid_m3 or 0.0 for each in concrete)
                added += self._stated_bars(item, stated_kg * share) if stated_kg else ()
            if is_plain or is_included or stated_kg is not None:
                continue
            role = "strand" if Trait.HOLLOW_CORE in item.match.traits else "rebar"
            rate = getattr(item.case.cite(f"{role}_kg_m3"), f"{role}_kg_m3")
            if rate:
                bars = self._allowance(item, role, f"allowance: {rate:g} kg/m³ of {role}")
                mass_kg = rate * (item.solid_m3 or 0.0)
                bars.solid_m3 = mass_kg / STEEL_KG_M3
                self._price(bars, [(mass_kg, "kg")])
                added.append(bars)
        return added

    def _less_loose_bars(self, items: list[Item]) -> list[Item]:
        """Bars that are modelled but in no one element are a part of what the allowances assume."""
        if not self._prepared.reinforcement.loose:
            return items
        unmodelled: dict[int, list[Item]] = defaultdict(list)
        for item in items:
            if item.family is Family.REBAR and item.modelled_m3 is None and not item.element.bill:
                unmodelled[item.element.key].append(item)
        for loose in self._prepared.reinforcement.loose:
            own = [item for key in loose.concrete_keys for item in unmodelled.get(key, ())]
            whole_kg = STEEL_KG_M3 * sum(item.solid_m3 or 0.0 for item in own)
            for item in own if whole_kg else ():
                taken = min(loose.mass_kg / whole_kg, 1.0)
                item.solid_m3 = (item.solid_m3 or 0.0) * (1 - taken)
                item.basis += f", less {100 * taken:.3g} % for loose bars"
                self._price(item, [(item.solid_m3 * STEEL_KG_M3, "kg")])
        used_up = {id(item) for own in unmodelled.values() for item in own if not item.solid_m3}
        return [item for item in items if id(item) not in used_up]

    def _stated_bars(self, host: Item, mass_kg: float) -> list[Item]:
        counted, designed = (
            next(host.element.properties(name.lower()), None)
            for name in (COUNTED_BARS_KG, DESIGNED_BARS_KG)
        )
        if counted is None or counted == designed:
            name = BARS_KG if counted is None else DESIGNED_BARS_KG
            # Designed bars take the allowance's place, and so the dataset that was chosen for it.
            mapped = self._prepared.matcher.mapped
            inherits = counted and not mapped("(stated) rebar") and mapped("(allowance) rebar")
            how = "allowance" if inherits else "stated"
            bars = self._allowance(host, "rebar", f"the property {name}", how)
            bars.is_allowance = False
        else:
            bars = self._allowance(host, "rebar", f"allowance: the property {COUNTED_BARS_KG}")
        bars.solid_m3 = mass_kg / STEEL_KG_M3
        self._price(bars, [(mass_kg, "kg")])
        return [bars]

    def _allowance(self, host: Item, role: str, basis: str, how: str = "allowance") -> Item:
        if (role, how) not in self._allowed:
            self._allowed[role, how] = self._allowed_match(role, how)
        item = self._item(host.element, self._allowed[role, how], basis, None, host.construction)
        item.is_allowance = True
        return item

    def _allowed_match(self, role: str, how: str) -> Match:
        word = role.removeprefix("family:")
        name, matcher = f"({how}) {word}", self._prepared.matcher
        match = matcher.mapped(name)
        if match is None:
            is_steel = word != "insulation"
            match = replace(matcher.match("rebar" if is_steel else word), name=name, choice="")
            dataset = self._catalogue.own(role) or (
                None if match.factor else self._catalogue.find(role)
            )
            factor = dataset.id if dataset else match.factor
            match = replace(match, factor=factor, method="allowance", reason="not modelled")
        return match

    def _count_lifts(self, items: list[Item]) -> None:
        """A piece is lifted once, and its heaviest material carries that."""
        pieces: dict[int, list[Item]] = defaultdict(list)
        for item in items:
            if item.construction is Construction.PREFABRICATED and item.mass_kg:
                pieces[self._zones[item.element.key].piece_id].append(item)
        for piece_id, parts in pieces.items():
            heaviest = max(parts, key=_mass_kg)
            count: float | None = 1.0
            if row := heaviest.element.bill:
                count = (self._prepared.by_id.get(piece_id, heaviest.element).bill or row).count
            if not count:
                if heaviest.family in CONCRETES and heaviest.case.practice.lifting_hours:
                    heaviest.lifts = float("nan")  # shown as undeclared
                continue
            mass_kg = sum(map(_mass_kg, parts)) / count
            if mass_kg > heaviest.case.cite("hand_lift_kg").hand_lift_kg:
                heaviest.lifts = count


def _is_tiling(item: Item) -> bool:
    """A slab may be named after the tiles on it, so the layer must be thin too."""
    shape = item.element.shape
    is_thin = shape is not None and (item.modelled_m3 or 0.0) <= _THICKEST_TILE_M * shape.facing_m2
    return is_thin and Trait.SMALL_UNIT in item.match.traits
