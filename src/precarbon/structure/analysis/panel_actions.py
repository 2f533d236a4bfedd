"""What a code's combinations ask of a strip of 1,000 mm of each floor panel. N and mm."""

import numpy as np

from precarbon.structure.model.frame import Frame, PanelArray, millimetres
from precarbon.structure.model.load_cases import GRAVITY, CombinationArray, Situation

_FIGURES = (
    "h", "span", "moment", "cross_moment", "hogging", "shear", "lasting", "flexure", "root_moment",
    "lasting_root", "laid_mm2", "area_m2", "aspect",
)  # fmt: skip
PANEL_ACTIONS = (*((name, "f8") for name in _FIGURES), ("piece", "f8", 3))


def fill_panel_actions(frame: Frame, combinations: CombinationArray, rows: PanelArray) -> None:
    """`rows` has the fields of PANEL_ACTIONS."""
    panels, shares = frame.panels, frame.panels["spanning"]
    loads = panels["loads"] @ combinations["factors"][:, : len(GRAVITY)].T
    load, lasting = (
        loads[:, combinations["situation"] == each].max(axis=1)
        for each in (Situation.PERSISTENT, Situation.LASTING)
    )
    span = rows["span"] = millimetres(panels["span"])
    rows["h"], rows["piece"] = millimetres(panels["depth"]), 1e3 * panels["piece"]
    for name in ("moment", "cross_moment", "hogging"):
        rows[name] = shares[name] * load * span**2
    rows["shear"], rows["lasting"] = (
        shares["shear"] * load * span,
        shares["moment"] * lasting * span**2,
    )
    rows["flexure"] = shares["sag"] * lasting * (span**2) ** 2
    cantilevers, behind = frame.cantilever_roots.T
    for name, own in (("root_moment", "moment"), ("lasting_root", "lasting")):
        np.maximum.at(rows[name], behind, rows[own][cantilevers])
    rows["area_m2"], rows["aspect"] = panels["area"], panels["span"] / panels["length"].clip(1e-3)
    rows["laid_mm2"] = 1e6 * panels["area"] * panels["span"] / panels["clear_span"].clip(1e-3)
