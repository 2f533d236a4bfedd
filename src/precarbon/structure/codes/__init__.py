"""The interface of a design code. Each standard is a package beside this file."""

from typing import NamedTuple, Protocol

import numpy as np

from precarbon.structure.analysis.frame_solver import Forces
from precarbon.structure.model.frame import Frame, Records

PASSES = 1 + 1e-9
# Diameters and spacings are in mm. `steel_kg` holds the main or bottom bars, the hoops, what is
# fixed on site, and the rest. Couplers come on top.
_STEEL = [(f"{part}_kg", "f8") for part in ("steel", "main", "hoop", "site", "coupler")]
_HOOPS = [("hoop", "f8"), ("legs", "i8"), ("zone_spacing", "f8"), ("spacing", "f8"), ("zone", "f8")]
BEAM_BARS = np.dtype([
    ("bottom_diameter", "f8"), ("bottom", "i8"), ("top_diameter", "f8"), ("through", "i8"),
    ("top_start", "i8"), ("top_end", "i8"), ("skin", "i8"), ("anchorage", "f8"), *_HOOPS, *_STEEL,
])  # fmt: skip
COLUMN_BARS = np.dtype([("diameter", "f8"), ("per_face", "i8", 2), *_HOOPS, *_STEEL])
SLAB_BARS = np.dtype([("diameter", "f8"), ("spacing", "f8"), ("cross_mm2", "f8"), *_STEEL])


class Check(NamedTuple):
    name: str
    clause: str
    mended_by: str = ""  # "column" or "support", where a larger section of its own does not help
    is_least_size: bool = False  # met exactly as a matter of course, so it governs only by failing


class Designed(NamedTuple):
    """The members of one kind."""

    bars: Records
    utilisation: Records  # [member, check]: over 1 fails
    checks: tuple[Check, ...]


class Detailing(NamedTuple):
    beams: Designed
    columns: Designed
    panels: Designed
    forces: Forces
    facts: dict[str, float]  # such as the periods and the seismic grade

    @property
    def kinds(self) -> dict[str, Designed]:
        return {"column": self.columns, "beam": self.beams, "slab": self.panels}

    def total_kg(self, part: str) -> float:
        return float(sum(kind.bars[f"{part}_kg"].sum() for kind in self.kinds.values()))

    def overrun(self) -> float:
        """0 where every check passes."""
        used = (kind.utilisation for kind in self.kinds.values())
        return float(sum(np.maximum(each - PASSES, 0).sum() for each in used))

    def governing(self) -> tuple[float, str, Check]:
        """The highest utilisation, with its kind of member and its check."""
        return max(
            (float(value), kind, check)
            for kind, members in self.kinds.items()
            for value, check in zip(
                members.utilisation.max(axis=0, initial=0), members.checks, strict=True
            )
        )


class DesignCode(Protocol):
    name: str
    not_checked: tuple[str, ...]

    def design(self, frame: Frame) -> Detailing:
        """Analyses the frame under the code's actions, and gives every member its bars."""
        ...
