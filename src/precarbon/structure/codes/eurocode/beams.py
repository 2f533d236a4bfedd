"""The checks of a beam with given bars. N, mm and MPa."""

from math import ceil

import numpy as np

from precarbon.compiling import compiled
from precarbon.model.shape import Floats
from precarbon.structure.analysis.envelopes import Envelopes
from precarbon.structure.codes.eurocode import fire, sections
from precarbon.structure.codes.eurocode.materials import CONCRETE_FIELDS, FYD, with_concrete
from precarbon.structure.detailing.bars import HOOP_ROOM, bar_mm2, bars_per_layer, centroid_depth
from precarbon.structure.model.checks import BarArray, Check
from precarbon.structure.model.frame import NONE, BeamArray, Row, clear_length, millimetres
from precarbon.structure.model.load_cases import Situation

CHECKS = (
    Check("sagging", "EN 1992-1-1 6.1"),
    Check("hogging", "EN 1992-1-1 6.1, 5.3.2.2, 9.2.1.2"),
    Check("crack width", "EN 1992-1-1 7.3.4"),
    Check("deflection", "EN 1992-1-1 7.4.3"),
    Check("least steel", "EN 1992-1-1 7.3.2, 9.2.1.1, 9.2.3", is_least_size=True),
    Check("bar fit", "EN 1992-1-1 8.2, 9.2.1.1", is_least_size=True),
    Check("cover", "EN 1992-1-1 4.4.1", is_least_size=True),
    Check("fire", "EN 1992-1-2 5.6", is_least_size=True),
    Check("compression depth", "EN 1992-1-1 5.6.3", is_of_section=True),
    Check("struts in shear and torsion", "EN 1992-1-1 6.2.3, 6.3.2", is_of_section=True),
    Check("links in shear and torsion", "EN 1992-1-1 6.2.3, 6.3.2"),
    Check("interface shear", "EN 1992-1-1 6.2.5"),
    Check("link size", "EN 1992-1-1 9.2.2, 9.2.3", is_least_size=True),
    Check("proportions", "EN 1992-1-1 5.3.1; geometry", is_least_size=True),
    Check("seat on its support", "geometry", "support", is_least_size=True),
)
COUNT = len(CHECKS)
(
    SAGGING, HOGGING, CRACK, DEFLECTION, LEAST, FIT, COVER, FIRE, DEPTH, STRUTS, LINKS, INTERFACE,
    LINK_SIZE, PROPORTIONS, SEAT,
) = range(COUNT)  # fmt: skip
START, END, MIDDLE, BOTTOM = range(4)  # the places of long bars: three on top, and one below
_SLIGHT_TORQUE = 0.25  # assumed: of the cracking torque, under which 9.2.3 is not applied
_LENGTHS = ("length", "start_cut", "end_cut", "pour_depth", "support_depth")
_FIGURES = (
    "b", "h", "clear", "shear", "torque", "core", "core_perimeter", "wall", "cracking_moment",
    "reach", "fire_width", "fire_axis",
)  # fmt: skip
LOADED_BEAM = np.dtype([
    *CONCRETE_FIELDS, *((name, "f8") for name in (*_LENGTHS, *_FIGURES)),
    *((name, "f8", 4) for name in ("moments", "lasting", "flexures")), ("line", "i8"),
    ("is_main", "?"), ("is_cantilever", "?"), ("is_precast", "?"), ("is_checked", "?"),
    ("is_twisted", "?"),
], align=True)  # fmt: skip


def loaded_beams(beams: BeamArray, envelopes: Envelopes, rules: Row) -> BeamArray:
    b, h = millimetres(beams["width"]).clip(1), millimetres(beams["depth"]).clip(1)
    rows = with_concrete(beams, LOADED_BEAM, b * h / (b + h), rules["cover"], rules)
    for name in _LENGTHS:
        rows[name] = millimetres(beams[name])
    rows["b"], rows["h"], rows["line"] = b, h, beams["line"]
    rows["clear"] = millimetres(clear_length(beams))
    rows["fire_width"], rows["fire_axis"] = fire.beam_limits(int(rules["fire_minutes"]), b)

    def worst(name: str) -> Floats:
        return np.asarray(np.max([getattr(each, name) for each in envelopes.beams.values()], 0))

    rows["shear"], rows["torque"] = 1e3 * worst("shear"), 1e6 * worst("torque")
    is_span, sagging = ~beams["is_cantilever"], 1e6 * worst("sagging")
    # 0.65 of the fixed-end moment, which is two thirds of the free one under an even load.
    free = 1e6 * envelopes.beams[Situation.PERSISTENT].free_sagging
    fixed = 0.65 * 2 / 3 * free * (rows["clear"] / rows["length"]) ** 2 * is_span
    is_held = np.column_stack([beams["start_column"], beams["end_column"]]) != NONE
    least = np.maximum(fixed[:, None] * is_held, 0.15 * sagging[:, None])
    hogging, lasting = 1e6 * worst("hogging"), envelopes.lasting
    rows["cracking_moment"] = np.maximum(hogging.max(axis=1), sagging) / sections.MEAN_LOAD_FACTOR
    moments = np.column_stack([np.maximum(hogging, least), 1e6 * worst("middle_hogging"), sagging])
    rows["moments"] = moments + _add_torsion(rows, rules)[:, None]
    rows["lasting"][:, :MIDDLE] = 1e6 * lasting.hogging
    rows["lasting"][:, BOTTOM] = 1e6 * lasting.sagging
    deflecting = np.where(is_span, BOTTOM, np.where(beams["is_tip_at_start"], END, START))
    rows["flexures"][np.arange(len(rows)), deflecting] = np.maximum(1e12 * lasting.flexure, 1.0)
    rows["reach"] = rows["length"] ** 2 / np.where(is_span, 8, 2)
    return rows


def _add_torsion(rows: BeamArray, rules: Row) -> Floats:
    """Describes the thin-walled section, and returns the moment that its long bars stand for.

    Half of the force of (6.28) goes to the top bars, and half to the bottom ones.
    """
    b, h = rows["b"], rows["h"]
    wall = np.maximum(b * h / (2 * (b + h)), 2 * (rules["cover"] + HOOP_ROOM + 10))
    wall = rows["wall"] = np.minimum(wall, np.minimum(b, h) / 2)
    rows["core"], rows["core_perimeter"] = (b - wall) * (h - wall), 2 * (b + h - 2 * wall)
    flow = rows["torque"] / (2 * rows["core"])
    rows["is_twisted"] = flow / wall > _SLIGHT_TORQUE * 0.7 * rows["fctm"] / 1.5
    force = flow * rows["core_perimeter"] * rules["flattest_strut"]
    return np.asarray(force / 2 * sections.LEVER_SHARE * h)


@compiled
def per_layer(beam: Row, diameter: float) -> int:
    """Return how many bars fit side by side, with aggregate of 20 mm (8.2)."""
    return bars_per_layer(beam["b"], beam["cover"], diameter, max(25.0, diameter))


@compiled
def effective_depth(beam: Row, count: int, diameter: float) -> float:
    inset = centroid_depth(count, per_layer(beam, diameter), beam["cover"], diameter)
    return float(max(beam["h"] - inset, beam["h"] / 2))


@compiled
def fewest_legs(beam: Row) -> int:
    """Return the legs of a link, each of which needs a bar at its top and its bottom (9.8N)."""
    apart = min(0.75 * max(beam["h"] - beam["cover"] - 50, beam["h"] / 2), 600.0)
    return int(max(ceil((beam["b"] - 2 * beam["cover"]) / apart) + 1, 2))


@compiled
def face_use(
    beam: Row, place: int, count: int, diameter: float, rules: Row
) -> tuple[float, float, float, float, float, float, float]:
    """Return the utilisation in bending, and those from CRACK to FIRE."""
    b, h, fctm, modulus = beam["b"], beam["h"], beam["fctm"], beam["modulus"]
    steel, d = count * bar_mm2(diameter), effective_depth(beam, count, diameter)
    cover, abreast = beam["cover"] + HOOP_ROOM, per_layer(beam, diameter)
    pitch = (b - 2 * cover - diameter) / max(min(count, abreast) - 1, 1)
    crack = sections.crack_width(
        beam["lasting"][place], steel, diameter, pitch, cover, b, h, d, fctm, modulus, beam["creep"]
    )
    sag = 0.0
    if beam["flexures"][place]:
        sag = sections.deflection(
            beam["flexures"][place], beam["reach"], beam["cracking_moment"], steel, b, h, d, fctm,
            modulus, beam["creep"], beam["shrinkage"],
        )  # fmt: skip
    return (
        beam["moments"][place] / sections.bending_resistance(steel, b, d, beam["fcd"]),
        crack / rules["crack_limit"],
        sag * sections.SPAN_OVER_SAG / beam["length"],
        sections.least_steel(b, h, d, fctm) / steel,
        max(count / (2 * abreast), 2 / abreast, steel / (0.04 * b * h)),
        (diameter + rules["cover_allowance_mm"]) / cover,
        beam["fire_axis"] / (cover + diameter / 2) if place == BOTTOM else 0.0,
    )


@compiled
def web_depth(beam: Row, bars: Row) -> float:
    top = effective_depth(beam, max(bars["top_start"], bars["top_end"]), bars["top_diameter"])
    return min(top, effective_depth(beam, bars["bottom"], bars["bottom_diameter"]))


@compiled
def web_demand(beam: Row, d: float, legs: int, factor: float, rules: Row) -> tuple[float, float]:
    """Return the struts' utilisation at 45°, and the mm²/mm of one leg, with forces × `factor`.

    The shear is that at the face of the support (6.8, 6.9, 6.29).
    """
    shear, flow = factor * beam["shear"], factor * beam["torque"] / (2 * beam["core"])
    stress = shear / (beam["b"] * sections.LEVER_SHARE * d) + flow / beam["wall"]
    crushing = 2 * stress / sections.strut_strength(beam["fck"], beam["fcd"])
    slope = sections.strut_slope(crushing, rules["flattest_strut"])
    return crushing, sections.links_for_shear(shear, d, slope) / legs + flow / (FYD * slope)


@compiled
def interface_use(beam: Row, d: float, links_per_mm: float) -> float:
    if not beam["is_precast"]:
        return 0.0
    ratio, stress = links_per_mm / beam["b"], beam["shear"] / (beam["b"] * sections.LEVER_SHARE * d)
    return float(
        stress / sections.interface_strength(ratio, beam["fck"], beam["fcd"], beam["fctm"])
    )


@compiled
def widest_links(beam: Row, d: float) -> float:
    """Return the widest spacing (9.6N, 9.2.3)."""
    if beam["is_twisted"]:
        return float(min(0.75 * d, beam["b"], (beam["b"] + beam["h"]) / 4))
    return 0.75 * d


@compiled
def side_bars(beam: Row) -> int:
    """Return how many keep the long bars of a twisted beam within 350 mm (9.2.3)."""
    apart = beam["h"] - 2 * (beam["cover"] + HOOP_ROOM)
    return int(2 * max(ceil(apart / 350) - 1, 0)) if beam["is_twisted"] else 0


@compiled
def _check_beam(beam: Row, bars: Row, rules: Row, used: Floats) -> None:
    b, h = beam["b"], beam["h"]
    counts = (bars["top_start"], bars["top_end"], bars["through"], bars["bottom"])
    for place in range(4):
        diameter = bars["bottom_diameter"] if place == BOTTOM else bars["top_diameter"]
        found = face_use(beam, place, counts[place], diameter, rules)
        for k in range(len(found)):
            check = HOGGING + k if k or place != BOTTOM else SAGGING
            used[check] = max(used[check], found[k])
        d = effective_depth(beam, counts[place], diameter)
        most = sections.bending_resistance(b * h, b, d, beam["fcd"])
        used[DEPTH] = max(used[DEPTH], beam["moments"][place] / most)
    d, leg = web_depth(beam, bars), bar_mm2(bars["hoop"]) / bars["spacing"]
    used[STRUTS], needed = web_demand(beam, d, bars["legs"], 1.0, rules)
    used[LINKS], used[INTERFACE] = needed / leg, interface_use(beam, d, bars["legs"] * leg)
    used[LINK_SIZE] = max(
        sections.least_links(b, beam["fck"]) / (bars["legs"] * leg),
        bars["spacing"] / widest_links(beam, d),
        fewest_legs(beam) / bars["legs"],
    )
    used[LEAST] = max(used[LEAST], side_bars(beam) / max(bars["side"], 0.5))
    used[FIRE] = max(used[FIRE], beam["fire_width"] / min(b, h))
    deep = 3 * h / beam["length"] if beam["is_main"] and not beam["is_cantilever"] else 0.0
    used[PROPORTIONS], used[SEAT] = (
        max(deep, (beam["pour_depth"] + 100) / h),
        h / beam["support_depth"],
    )


@compiled
def check_beams(beams: BeamArray, bars: BarArray, rules: Row) -> Floats:
    used = np.zeros((len(beams), COUNT))
    for k in range(len(beams)):
        if beams[k]["is_checked"]:
            _check_beam(beams[k], bars[k], rules, used[k])
    return used
