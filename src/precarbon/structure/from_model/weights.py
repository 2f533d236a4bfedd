"""What each element weighs. Where that is not known, it is taken on the heavy side."""

from collections.abc import Iterator, Mapping

from precarbon.accounting.assessment import Quantities
from precarbon.accounting.quantities.items import Item
from precarbon.model.building import Element, Kind
from precarbon.model.factors import Family, Trait
from precarbon.structure.from_model.plant import plant_notes, plant_weights_kn
from precarbon.structure.model.materials import KN_PER_KG, REINFORCED_CONCRETE_KN_M3

# Assumed, near the top of each family's range. Anything else counts as reinforced concrete.
_HEAVY_KN_M3: dict[Family | None, float] = {
    Family.STEEL: 78.5, Family.OTHER_METAL: 89.0, Family.ALUMINIUM: 27.0, Family.STONE: 28.0,
    Family.TIMBER: 8.0, Family.INSULATION: 2.0, Family.AERATED_CONCRETE: 9.0, Family.GYPSUM: 13.0,
    Family.PLASTIC: 15.0, Family.BITUMEN: 14.0, Family.PAINT: 16.0, Family.AIR: 0.0,
}  # fmt: skip
_SHEET_KN_M2 = 0.5  # assumed, for doors, windows and bodies that have no volume
_LIGHTWEIGHT_KG_M3, _BARS_KN_M3 = 2000.0, 1.0  # EN 1991-1-1 Table A.1
_THINNEST_SOLID_M = 0.04  # a thinner bar or plate of no known material may well be steel
_BARS_AND_PLATES = (Kind.COLUMN, Kind.BEAM, Kind.MEMBER, Kind.PLATE, Kind.RAILING, Kind.FIXING)
_STRUCTURE = (Kind.COLUMN, Kind.BEAM, Kind.SLAB, Kind.ROOF, Kind.WALL, Kind.STAIR, Kind.FOUNDATION)


class Scales:
    def __init__(
        self, quantities: Quantities, concrete_kn_m3: float, densities_kg_m3: Mapping[str, float]
    ) -> None:
        """`densities_kg_m3` overrides the library, by a material's name."""
        prepared = quantities.prepared
        self._prepared, self._concrete_kn_m3, self._densities = (
            prepared,
            concrete_kn_m3,
            densities_kg_m3,
        )
        self._guessed: set[int] = set()
        # What the user leaves out of the carbon total is built all the same.
        self.elements = [
            element
            for element in prepared.building.elements
            if not element.is_container
            and (not element.exclusion or element.exclusion.startswith("your "))
            and not prepared.is_bar(element)
        ]
        self.plant_kn = plant_weights_kn(prepared.building.elements, self.elements)
        self.elements += [prepared.by_id[key] for key in self.plant_kn]

    def notes(self) -> Iterator[str]:
        yield from plant_notes(self._prepared.building.elements, self.plant_kn)
        if self._guessed:
            yield (
                f"{len(self._guessed):,} elements have no known weight. They load the frame on the "
                f"heavy side: {REINFORCED_CONCRETE_KN_M3:g} kN/m³, or as steel where they are thin."
            )

    def is_reinforced(self, element: Element, items: list[Item]) -> bool:
        traits = self._prepared.traits(element)
        return element.kind in _STRUCTURE and any(
            item.family is Family.CONCRETE and Trait.UNREINFORCED not in item.match.traits | traits
            for item in items
        )

    def weight_kn(self, element: Element, items: list[Item]) -> float:
        if element.key in self.plant_kn:
            return self.plant_kn[element.key]
        own = [item for item in items if item.modelled_m3 is not None or item.mass_kg]
        is_filling = element.kind in (Kind.WINDOW, Kind.DOOR)
        if own and (not is_filling or all(item.mass_kg for item in own)):
            is_reinforced = self.is_reinforced(element, items)
            return sum(self._item_kn(item, is_reinforced) for item in own)
        self._guessed.add(element.key)
        if element.volume_m3 and not is_filling:
            parts = self._prepared.readings[element.key]
            weights = (p.part.share * self._heavy_kn_m3(element, p.match.family) for p in parts)
            return element.volume_m3 * (sum(weights) or REINFORCED_CONCRETE_KN_M3)
        if element.shape is None:
            return _SHEET_KN_M2 * (element.area_m2 or 0.0)
        if element.kind in _STRUCTURE:  # an open mesh, taken as filled
            return REINFORCED_CONCRETE_KN_M3 * element.shape.facing_m2 * element.shape.box_size_m[2]
        return _SHEET_KN_M2 * element.shape.box_size_m[0] * element.shape.box_size_m[1]

    def _item_kn(self, item: Item, is_reinforced: bool) -> float:
        volume_m3 = item.solid_m3 or item.modelled_m3 or 0.0
        if item.family is Family.REBAR:
            return 0.0  # it is in the weight of reinforced concrete
        if item.match.name in self._densities:
            return volume_m3 * self._densities[item.match.name] * KN_PER_KG
        if item.family is Family.CONCRETE and is_reinforced:
            if item.mass_kg and item.mass_kg < _LIGHTWEIGHT_KG_M3 * volume_m3:
                return item.mass_kg * KN_PER_KG + _BARS_KN_M3 * volume_m3
            by_mapping = (item.match.density_kg_m3 or 0.0) * KN_PER_KG
            return volume_m3 * max(self._concrete_kn_m3, by_mapping)
        if item.mass_kg is not None:
            return item.mass_kg * KN_PER_KG
        if volume_m3 and item.family is not Family.AIR:
            self._guessed.add(item.element.key)
        return volume_m3 * self._heavy_kn_m3(item.element, item.family)

    def _heavy_kn_m3(self, element: Element, family: Family | None) -> float:
        shape = element.shape
        is_thin = shape is not None and 2 * shape.volume_m3 < _THINNEST_SOLID_M * shape.surface_m2
        if family in (None, Family.OTHER) and element.kind in _BARS_AND_PLATES and is_thin:
            family = Family.STEEL
        return _HEAVY_KN_M3.get(family, REINFORCED_CONCRETE_KN_M3)
