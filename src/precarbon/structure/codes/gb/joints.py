"""The joint of beams and a column in an earthquake (GB 50011 Appendix D, recalled). N and mm."""

from precarbon.compiling import compiled
from precarbon.structure.codes.gb.shear import SHEAR_RE
from precarbon.structure.model.frame import Row

_BAR_INSETS = 100.0  # a + a' of the beams


@compiled
def joint_width(
    column_width: float, column_depth: float, beam_width: float, offset: float
) -> float:
    """Return bj. `offset` lies between the axes of the beam and the column (D.1.2)."""
    width = column_width
    if beam_width < column_width / 2:
        width = min(column_width, beam_width + column_depth / 2)
    if offset:
        width = min(width, (beam_width + column_width) / 2 + column_depth / 4 - offset)
    return max(width, 1.0)


@compiled
def lever_arm(beam_depth: float) -> float:
    """Return hb0 − a' of the beams."""
    return max(beam_depth - _BAR_INSETS, 100.0)


@compiled
def joint_shear(moments: float, beam_depth: float, storey_height: float, is_topmost: bool) -> float:
    """Return Vj from ηjb·ΣMb, with the mean depth of the beams on the two sides (D.1.1)."""
    arm = lever_arm(beam_depth)
    relief = 1.0 if is_topmost else max(1 - arm / max(storey_height - beam_depth, 1.0), 0.0)
    return moments / arm * relief


@compiled
def joint_demand(column: Row, axis: int) -> tuple[float, float]:
    """Return the shear times γRE, and the area that takes it, for the beams along one side."""
    b, h = column["sides"][1 - axis], column["sides"][axis]
    depth = column["mean_beam_depths"][axis]
    if not depth:
        return 0.0, float(b * h)
    width = joint_width(b, h, column["narrowest_beams"][axis], column["beam_offsets"][axis])
    shear = joint_shear(
        column["joint_moments"][axis], depth, column["height"], column["is_topmost"]
    )
    return SHEAR_RE * shear, width * h


@compiled
def least_joint_hoops(column: Row, rules: Row) -> float:
    """Return the least Asv/s (GB 50011 6.3.10)."""
    ratio = max(
        rules["joint_confinement"] * column["fc"] / rules["fyv"], rules["least_joint_volume"]
    )
    one, other = column["sides"][0] - 2 * column["cover"], column["sides"][1] - 2 * column["cover"]
    return float(ratio * one * other / (one + other))
