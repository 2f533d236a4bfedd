"""How each element is built, which piece it is made with, and which flat it lies in.

The first of these to speak decides: the user's rules, properties, assemblies, groups and zones,
spaces, and last of all names. Each Zone keeps the reason.
"""

from precarbon.accounting.prepare.elements import PreparedBuilding
from precarbon.accounting.prepare.zoning.flats import assign_flats
from precarbon.accounting.prepare.zoning.pieces import form_pieces
from precarbon.model.zones import Zone


def zone(prepared: PreparedBuilding) -> dict[int, Zone]:
    """A Zone for every element that is not excluded, by STEP id."""
    zones = form_pieces(prepared)
    assign_flats(prepared, zones)
    return zones
