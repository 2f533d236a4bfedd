"""The long bars on the top or the bottom of a beam. N, mm and MPa."""

from math import ceil

from precarbon.compiling import compiled
from precarbon.structure.codes.gb.bending import anchorage_length, balanced_depth, bending_capacity
from precarbon.structure.codes.gb.serviceability import crack_width, deflection, deflection_limit
from precarbon.structure.detailing.bars import HOOP_ROOM, bar_mm2, bars_per_layer, centroid_depth
from precarbon.structure.model.frame import Row

MOST_STEEL = 0.025  # GB 50011 6.3.4
_SECONDARY_LEG_SPACING = 400.0
TOP, BOTTOM = True, False


@compiled
def per_layer(beam: Row, diameter: float, on_top: bool) -> int:
    """Return how many bars fit side by side (9.2.1)."""
    gap = max(30.0, 1.5 * diameter) if on_top else max(25.0, diameter)
    return bars_per_layer(beam["b"], beam["cover"], diameter, gap)


@compiled
def effective_depth(beam: Row, count: int, diameter: float, on_top: bool) -> float:
    inset = centroid_depth(count, per_layer(beam, diameter, on_top), beam["cover"], diameter)
    return float(max(beam["h"] - inset, beam["h"] / 2))


@compiled
def stirrup_legs(beam: Row, rules: Row) -> int:
    """Return the fewest legs, each of which needs a bar at its top and bottom (11.3.8)."""
    apart = rules["leg_spacing"] if beam["is_main"] else _SECONDARY_LEG_SPACING
    return int(max(ceil((beam["b"] - 2 * beam["cover"]) / apart) + 1, 2))


@compiled
def least_steel(beam: Row, at_support: bool, rules: Row) -> float:
    """Return the least area of tension bars (8.5.1, 11.3.6)."""
    ratio, strength = 0.002, 0.45
    if beam["is_main"] and at_support:
        ratio, strength = rules["least_support_steel"], rules["least_support_strength"]
    elif beam["is_main"]:
        ratio, strength = rules["least_span_steel"], rules["least_span_strength"]
    return float(max(ratio, strength * beam["ft"] / rules["fy"]) * beam["b"] * beam["h"])


@compiled
def most_net_steel(beam: Row, h0: float, on_top: bool, rules: Row) -> float:
    """Return the tension bars, less the pressed ones, at the deepest compression allowed."""
    share = rules["hinge_depth"] if on_top and beam["is_main"] else balanced_depth(rules["fy"])
    return float(share * beam["fc"] * beam["b"] * h0 / rules["fy"])


@compiled
def anchorage(beam: Row, diameter: float, rules: Row) -> tuple[float, float]:
    """Return the length, and the share of the column's side that the bar needs (11.6.7)."""
    length = anchorage_length(diameter, beam["ft"], rules["fy"])
    if not beam["is_main"]:
        return length, 0.0
    length *= rules["anchorage_factor"]
    hooked = 0.4 * length / max(beam["column_side"] - beam["cover"] - 30, 1.0)
    return length, max(hooked, rules["through_bar_ratio"] * diameter / beam["column_side"])


@compiled
def face_use(
    beam: Row, moment: float, lasting: float, flexure: float, count: int, diameter: float,
    pressed: float, on_top: bool, rules: Row,
) -> tuple[float, float, float]:  # fmt: skip
    """Return the utilisations in bending, in cracking and in deflection."""
    b, h, ftk = beam["b"], beam["h"], beam["ftk"]
    steel = count * bar_mm2(diameter)
    cover = beam["cover"] + HOOP_ROOM
    h0 = effective_depth(beam, count, diameter, on_top)
    capacity = bending_capacity(steel, pressed, b, h0, cover + 12, beam["fc"], rules["fy"])
    crack = crack_width(lasting, steel, diameter, cover, b, h, h0, ftk) / rules["crack_limit"]
    sag = deflection(flexure, lasting, steel, b, h, h0, ftk, beam["modulus"])
    return moment / max(capacity, 1.0), crack, sag / deflection_limit(beam["length"])


@compiled
def root_flexure(beam: Row, end: int) -> float:
    """A cantilever's deflection depends on the top bars at its root."""
    is_root = beam["lasting_hogging"][end] >= beam["lasting_hogging"][1 - end]
    return float(beam["flexure"]) if beam["is_cantilever"] and is_root else 0.0
