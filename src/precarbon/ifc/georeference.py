"""Where a model lies on a map. The placement of its site is already in its shapes."""

from math import atan2

from precarbon.ifc.attributes import optional
from precarbon.ifc.index import MALFORMED, ModelIndex
from precarbon.ifc.units import unit_size
from precarbon.model.building import Placing, Site

_MAP_KEYS = ("Eastings", "Northings", "OrthogonalHeight", "XAxisAbscissa", "XAxisOrdinate")
_PARTS_OF_A_DEGREE = (1, 60, 3600, 3600e6)


def site_of(index: ModelIndex) -> Site:
    """It only serves to suggest a preset, so a malformed one is taken as none."""
    try:
        sites, buildings = index.model.by_type("IfcSite"), index.model.by_type("IfcBuilding")
        addresses = [*(s.SiteAddress for s in sites), *(b.BuildingAddress for b in buildings)]
        words = (word for a in filter(None, addresses) for word in (a.Town, a.Region, a.Country))
        positions = (
            (_degrees(site.RefLatitude), _degrees(site.RefLongitude))
            for site in sites
            if site.RefLatitude and site.RefLongitude
        )
        return Site(", ".join(filter(None, words)), next(positions, None))
    except MALFORMED:
        return Site()


def _degrees(angle: tuple[int, ...]) -> float:
    """Some exporters sign only the first part."""
    size = sum(abs(part) / per for part, per in zip(angle, _PARTS_OF_A_DEGREE, strict=False))
    return -size if min(angle) < 0 else size


def map_placing(index: ModelIndex) -> Placing | None:
    """From IfcMapConversion, or from the property set that stands for it in IFC2X3."""
    try:
        values, unit_m = _stated_conversion(index) or _conversion_property_set(index)
        if not any(values.get(key) for key in ("Eastings", "Northings", "OrthogonalHeight")) and (
            not values.get("XAxisOrdinate")
        ):
            return None  # exporters write an empty one for a model that is not on a map
        east, north, height, cos, sin = (float(values.get(key) or 0.0) for key in _MAP_KEYS)
    except MALFORMED:
        index.broken.append("its map conversion")
        return None
    return Placing((east * unit_m, north * unit_m, height * unit_m), atan2(sin, cos))


def _stated_conversion(index: ModelIndex) -> tuple[dict[str, float | None], float] | None:
    found = [] if index.model.schema == "IFC2X3" else index.model.by_type("IfcMapConversion")
    if not found:
        return None
    unit = optional(found[0].TargetCRS, "MapUnit")
    unit_m = unit_size(unit) or index.units.length_m
    return {key: getattr(found[0], key) for key in _MAP_KEYS}, unit_m


def _conversion_property_set(index: ModelIndex) -> tuple[dict[str, float | None], float]:
    holders = (*index.model.by_type("IfcProject"), *index.model.by_type("IfcSite"))
    for each in (s for holder in holders for s in index.property_sets(holder.id())):
        if each.name.casefold() == "epset_mapconversion":
            values = {key: each.values.get(key.lower()) for key in _MAP_KEYS}
            numbers = {k: v if isinstance(v, float) else None for k, v in values.items()}
            return numbers, index.units.length_m
    return {}, 1.0
