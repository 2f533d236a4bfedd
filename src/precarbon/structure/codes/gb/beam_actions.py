"""Each beam with what the combinations ask of it, in N and mm."""

import numpy as np

from precarbon.structure.analysis.envelopes import Envelopes
from precarbon.structure.codes.gb.bending import BENDING_RE
from precarbon.structure.codes.gb.rules import CONCRETE_FIELDS, with_concrete
from precarbon.structure.model.frame import BeamArray, Row, clear_length, millimetres
from precarbon.structure.model.load_cases import Situation

_LENGTHS = (
    "length", "start_cut", "end_cut", "slab_depth", "pour_depth", "column_side", "support_depth",
    "piece_length",
)  # fmt: skip
_FORCES = (
    "sagging", "middle_hogging", "lasting_sagging", "flexure", "static_shear", "static_torque",
    "seismic_shear", "seismic_torque", "gravity_shear", "sway_moments",
)  # fmt: skip
LOADED_BEAM = np.dtype([
    *CONCRETE_FIELDS, *((name, "f8") for name in ("b", "h", "clear", *_LENGTHS, *_FORCES)),
    ("hogging", "f8", 2), ("lasting_hogging", "f8", 2), ("line", "i8"),
    ("is_main", "?"), ("is_cantilever", "?"), ("is_precast", "?"), ("is_checked", "?"),
], align=True)  # fmt: skip


def loaded_beams(beams: BeamArray, envelopes: Envelopes, rules: Row) -> BeamArray:
    """The seismic moments are already times γRE."""
    rows, lasting = with_concrete(beams, LOADED_BEAM, rules["cover"]), envelopes.lasting
    static, seismic = (envelopes.beams[each] for each in (Situation.PERSISTENT, Situation.SEISMIC))
    for name in _LENGTHS:
        rows[name] = millimetres(beams[name])
    rows["b"], rows["h"] = millimetres(beams["width"]), millimetres(beams["depth"])
    rows["clear"], rows["line"] = millimetres(clear_length(beams)), beams["line"]
    for name in ("sagging", "hogging", "middle_hogging"):
        rows[name] = 1e6 * np.maximum(getattr(static, name), BENDING_RE * getattr(seismic, name))
    half_free = 0.5e6 * static.free_sagging * ~beams["is_cantilever"]  # JGJ 3 5.2.3
    rows["sagging"] = np.maximum(rows["sagging"], half_free)
    rows["lasting_sagging"], rows["lasting_hogging"] = 1e6 * lasting.sagging, 1e6 * lasting.hogging
    rows["flexure"] = 1e12 * lasting.flexure
    rows["static_shear"], rows["static_torque"] = 1e3 * static.shear, 1e6 * static.torque
    rows["seismic_shear"], rows["seismic_torque"] = 1e3 * seismic.shear, 1e6 * seismic.torque
    rows["gravity_shear"], rows["sway_moments"] = (
        1e3 * seismic.free_shear,
        1e6 * seismic.end_moments,
    )
    return rows
