"""A designed frame as plain rows: its members, their bars and their checks."""

from collections import Counter
from collections.abc import Iterator
from math import pi
from typing import Any

import numpy as np

from precarbon.settings.frame import CONCRETE_GRADES
from precarbon.structure.codes import PASSES, Detailing
from precarbon.structure.model.frame import Frame, Records

Row = dict[str, Any]
_KG_PER_MM2_M = 7.85e-3


def millimetres(*sizes_m: float) -> str:
    return " × ".join(f"{1000 * size:.0f}" for size in sizes_m)


def member_rows(frame: Frame, detailing: Detailing) -> dict[str, list[Row]]:
    """By kind, in the frame's order."""
    tables = {"column": frame.columns, "beam": frame.beams, "slab": frame.panels}
    found: dict[str, list[Row]] = {kind: [] for kind in tables}
    numbers = Counter[tuple[str, int]]()
    for kind, designed in detailing.kinds.items():
        counts = np.array([not check.is_least_size for check in designed.checks])
        for member, bars, used in zip(
            tables[kind], designed.bars, designed.utilisation, strict=True
        ):
            level, worst = (
                int(member["level"]),
                int(np.where(counts | (used > PASSES), used, 0).argmax()),
            )
            numbers[kind, level] += 1
            sizes_m, length_m = _size(kind, member)
            sets = [each for each in _BARS[kind](bars) if each["mass_kg"] > 1e-9]
            found[kind].append(
                {
                    "mark": f"{kind[0].upper()}{level}-{numbers[kind, level]}",
                    "kind": kind,
                    "storey": level,
                    "section": millimetres(*sizes_m),
                    "section_m": sizes_m,
                    "length_m": length_m,
                    "concrete": CONCRETE_GRADES[member["grade"]],
                    "rebar_kg": float(bars["steel_kg"] + bars["coupler_kg"]),
                    "site_kg": float(bars["site_kg"] + bars["coupler_kg"] * (kind == "beam")),
                    "bars": sets,
                    "utilisation": float(used[worst]),
                    "check": designed.checks[worst].name,
                    "clause": designed.checks[worst].clause,
                    "checks": dict(
                        zip((c.name for c in designed.checks), used.round(4).tolist(), strict=True)
                    ),
                }
            )
    return found


def check_rows(detailing: Detailing) -> list[Row]:
    return [
        {
            "kind": kind,
            "check": check.name,
            "clause": check.clause,
            "utilisation": float(used.max()),
            "failing": int((used > PASSES).sum()),
        }
        for kind, designed in detailing.kinds.items()
        for check, used in zip(designed.checks, designed.utilisation.T, strict=True)
        if used.any()
    ]


def verdict(detailing: Detailing) -> Row:
    utilisation, kind, check = detailing.governing()
    return {
        "max_utilisation": min(utilisation, 1.0) if utilisation <= PASSES else utilisation,
        "passes": utilisation <= PASSES,
        "governing": f"the {kind}'s {check.name} ({check.clause})",
        **detailing.facts,
    }


def _size(kind: str, member: Records) -> tuple[list[float], float]:
    sizes, length = {
        "column": (("sides",), "height"),
        "beam": (("width", "depth"), "length"),
        "slab": (("depth",), "span"),
    }[kind]
    return np.hstack([member[name] for name in sizes]).round(6).tolist(), float(member[length])


def _set(role: str, words: str, mass_kg: float, diameter: float = 0.0) -> Row:
    run_m = float(mass_kg / (pi * diameter**2 / 4 * _KG_PER_MM2_M)) if diameter else None
    return {
        "role": role,
        "bars": words,
        "diameter_mm": float(diameter) or None,
        "run_m": run_m,
        "mass_kg": float(mass_kg),
    }


def _hoops(role: str, bars: Records, zones: str) -> Row:
    words = f"Ø{bars['hoop']:g} @ {bars['spacing']:g}, {bars['legs']} legs"
    if bars["zone_spacing"] < bars["spacing"]:
        words += f"; @ {bars['zone_spacing']:g} over {bars['zone']:.0f} {zones}"
    return _set(role, words, bars["hoop_kg"], bars["hoop"])


def _rest_kg(bars: Records) -> float:
    return float(bars["steel_kg"] - bars["main_kg"] - bars["hoop_kg"] - bars["site_kg"])


def _column_bars(bars: Records) -> Iterator[Row]:
    count, (one, other) = 2 * bars["per_face"].sum() - 4, bars["per_face"]
    yield _set(
        "main", f"{count}Ø{bars['diameter']:g}, {one} × {other}", bars["main_kg"], bars["diameter"]
    )
    yield _hoops("hoops", bars, "at the two ends together")
    yield _set("joint hoops", f"Ø{bars['hoop']:g}", bars["site_kg"], bars["hoop"])
    yield _set("grout sleeves", f"{count}", bars["coupler_kg"])


def _beam_bars(bars: Records) -> Iterator[Row]:
    bottom, top = bars["bottom_diameter"], bars["top_diameter"]
    yield _set(
        "bottom",
        f"{bars['bottom']}Ø{bottom:g}, anchored {bars['anchorage']:.0f}",
        bars["main_kg"],
        bottom,
    )
    ends = f"{bars['top_start']} and {bars['top_end']} at the ends"
    yield _set("top", f"{bars['through']}Ø{top:g} through, {ends}", bars["site_kg"], top)
    yield _hoops("stirrups", bars, "at each end")
    yield _set("skin", f"{bars['skin']}Ø10", _rest_kg(bars), 10.0)
    yield _set("couplers", "one a top bar in 12 m", bars["coupler_kg"])


def _slab_bars(bars: Records) -> Iterator[Row]:
    yield _set(
        "main", f"Ø{bars['diameter']:g} @ {bars['spacing']:g}", bars["main_kg"], bars["diameter"]
    )
    yield _set("across, and any lattice", f"{bars['cross_mm2']:.0f} mm²/m", _rest_kg(bars))
    yield _set("top", "over a quarter of the span", bars["site_kg"])


_BARS = {"column": _column_bars, "beam": _beam_bars, "slab": _slab_bars}
