"""The kinds of member. Bars, checks and rows are all keyed by a kind's name."""

from typing import NamedTuple

import numpy as np

from precarbon.structure.model.frame import Frame, MemberArray, Row


class MemberKind(NamedTuple):
    table: str  # its field of the Frame
    section_fields: tuple[str, ...]
    length_field: str

    def members(self, frame: Frame) -> MemberArray:
        members: MemberArray = getattr(frame, self.table)
        return members

    def section_m(self, member: Row) -> list[float]:
        return [round(float(m), 6) for m in np.hstack([member[k] for k in self.section_fields])]


MEMBER_KINDS = {
    "column": MemberKind("columns", ("sides",), "height"),
    "beam": MemberKind("beams", ("width", "depth"), "length"),
    "slab": MemberKind("panels", ("depth",), "span"),
}
