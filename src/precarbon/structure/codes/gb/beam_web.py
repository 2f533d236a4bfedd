"""The stirrups and side bars of a beam, under shear and torsion. N, mm and MPa."""

from math import ceil
from typing import NamedTuple

from precarbon.compiling import compiled
from precarbon.structure.codes.gb import shear as clauses
from precarbon.structure.codes.gb.beam_faces import BOTTOM, TOP, effective_depth
from precarbon.structure.codes.gb.bending import BENDING_RE
from precarbon.structure.codes.gb.materials import OVERSTRENGTH
from precarbon.structure.detailing.bars import HOOP_ROOM, bar_mm2
from precarbon.structure.model.frame import Row

_SPACINGS_IN_SHEAR = (150.0, 200.0, 250.0, 300.0)  # for depths to 300, 500, 800 and more (9.2.9)
_SPACINGS_OTHERWISE = (200.0, 300.0, 350.0, 400.0)
_DEEP_WEB, _SIDE_BAR_SPACING = 450.0, 200.0  # 9.2.13, 9.2.5


class WebDemand(NamedTuple):
    """What one situation asks, and what the concrete gives. The torque is 0 where it is slight."""

    shear: float
    torque: float
    concrete_shear: float
    concrete_torque: float


class StirrupLimits(NamedTuple):
    least_per_mm: float  # Asv/s
    thinnest: float
    widest: float
    zone: float  # the length at each end in which they lie closer
    widest_in_zone: float


@compiled
def web_depth(beam: Row, bars: Row) -> float:
    """Return the lesser of the two effective depths."""
    top = effective_depth(beam, max(bars["top_start"], bars["top_end"]), bars["top_diameter"], TOP)
    return min(top, effective_depth(beam, bars["bottom"], bars["bottom_diameter"], BOTTOM))


@compiled
def seismic_shear(beam: Row, h0: float, bars: Row, rules: Row) -> float:
    """Return the shear with which bending fails first, times γRE (GB 50011 6.2.4)."""
    shear = beam["seismic_shear"]
    if beam["is_main"] and not beam["is_cantilever"] and rules["beam_shear_factor"]:
        moments = rules["beam_shear_factor"] * beam["sway_moments"]
        if rules["seismic_grade"] == 1:  # by the bars as built
            steel = max(bars["top_start"], bars["top_end"]) * bar_mm2(bars["top_diameter"])
            steel += bars["bottom"] * bar_mm2(bars["bottom_diameter"])
            moments = max(
                moments, 1.1 * OVERSTRENGTH * rules["fy"] * steel * (h0 - 45) / BENDING_RE
            )
        shear = max(shear, moments / beam["clear"] + beam["gravity_shear"])
    return float(clauses.SHEAR_RE * shear)


@compiled
def _demand(beam: Row, h0: float, shear: float, torque: float, share: float) -> WebDemand:
    b, h = beam["b"], beam["h"]
    concrete_shear = share * 0.7 * beam["ft"] * b * h0
    if torque <= clauses.negligible_torque(b, h, beam["ft"]):
        return WebDemand(shear, 0.0, concrete_shear, 0.0)
    kept = clauses.torsion_share(shear, torque, b, h, h0)
    concrete_torque = share * 0.35 * kept * beam["ft"] * clauses.torsion_modulus(b, h)
    return WebDemand(shear, torque, (1.5 - kept) * concrete_shear, concrete_torque)


@compiled
def web_demands(
    beam: Row, h0: float, bars: Row, factor: float, rules: Row
) -> tuple[WebDemand, WebDemand]:
    """Return the static and the seismic demand, both times `factor` (6.3.4, 6.4.8, 11.3.4)."""
    static = _demand(beam, h0, factor * beam["static_shear"], factor * beam["static_torque"], 1.0)
    shear = factor * seismic_shear(beam, h0, bars, rules)
    torque = factor * clauses.SHEAR_RE * beam["seismic_torque"]
    return static, _demand(beam, h0, shear, torque, clauses.SEISMIC_CONCRETE_SHARE)


@compiled
def leg_strengths(beam: Row, h0: float, legs: int, rules: Row) -> tuple[float, float]:
    """Return the shear, and the torque, that each mm²/mm of one leg is good for."""
    inset = beam["cover"] + HOOP_ROOM
    torque = clauses.torque_per_stirrup(beam["b"], beam["h"], inset, rules["fyv"])
    return float(legs * rules["fyv"] * h0), torque


@compiled
def side_steel_per_leg(beam: Row, rules: Row) -> float:
    """Return the long bars that go with each mm²/mm of a leg in torsion (6.4.4)."""
    perimeter = 2 * (beam["b"] + beam["h"] - 4 * (beam["cover"] + HOOP_ROOM))
    return float(clauses.LONG_BAR_RATIO * rules["fyv"] * max(perimeter, 1.0) / rules["fy"])


@compiled
def web_use(
    demand: WebDemand, per_shear: float, per_torque: float, leg: float, long_bars: float
) -> tuple[float, float]:
    """Return the utilisations in shear and in torsion.

    `leg` is one leg's mm²/mm, which both share, and `long_bars` what the side bars are good for.
    """
    shear = demand.shear / (demand.concrete_shear + per_shear * leg)
    if not demand.torque:
        return shear, 0.0
    needed = demand.shear / per_shear + demand.torque / per_torque
    both = needed / (leg + demand.concrete_shear / per_shear + demand.concrete_torque / per_torque)
    alone = demand.torque / (demand.concrete_torque + per_torque * min(leg, long_bars))
    return shear, max(both, alone)


@compiled
def stirrup_limits(
    beam: Row, h0: float, bars: Row, shear: float, is_twisted: bool, rules: Row
) -> StirrupLimits:
    """Return what 9.2.9, 9.2.10, 11.3.6 and 11.3.9 ask, beside strength. `shear` is static."""
    b, h, ft = beam["b"], beam["h"], beam["ft"]
    share = max(rules["least_stirrups"] if beam["is_main"] else 0.24, 0.28 * is_twisted)
    band = (h > 300) + (h > 500) + (h > 800)
    is_sheared = is_twisted or shear > 0.7 * ft * b * h0
    widest = _SPACINGS_IN_SHEAR[band] if is_sheared else _SPACINGS_OTHERWISE[band]
    thinnest, zone, dense = 8.0 if h > 800 else 6.0, 0.0, widest
    if beam["is_main"]:
        zone = min(max(rules["hinge_zone_depths"] * h, 500.0), beam["clear"] / 2)
        bar = min(bars["top_diameter"], bars["bottom_diameter"])
        dense = max(min(h / 4, rules["hoop_spacing_in_bars"] * bar, rules["dense_spacing"]), 50.0)
        top = max(bars["top_start"], bars["top_end"]) * bar_mm2(bars["top_diameter"])
        thinnest = max(thinnest, rules["least_hoop"] + 2 * (top > 0.02 * b * h0))
    return StirrupLimits(share * ft * b / rules["fyv"], thinnest, widest, zone, dense)


@compiled
def least_side_bars(beam: Row, h0: float, demand: WebDemand, rules: Row) -> tuple[int, float]:
    """Return the fewest bars on the two sides together, and their least area (9.2.5, 9.2.13)."""
    web, count, steel = h0 - beam["slab_depth"], 0, 0.0
    if web >= _DEEP_WEB:
        count, steel = 2 * (ceil(web / _SIDE_BAR_SPACING) - 1), 0.002 * beam["b"] * web
    if demand.torque:
        count = max(2 * (ceil(h0 / _SIDE_BAR_SPACING) - 1), 2)
        for_torsion = clauses.least_torsion_steel(
            demand.shear, demand.torque, beam["b"], beam["h"], beam["ft"], rules["fy"]
        )
        steel = max(steel, for_torsion)
    return count, steel
