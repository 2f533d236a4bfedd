"""Stacks a floor plan into a Frame, with a design's sections and the frame file's loads."""

import numpy as np

from precarbon.model.shape import Floats, Indices
from precarbon.settings.frame import CONCRETE_GRADES, FrameSpec
from precarbon.structure.codes import DesignCode
from precarbon.structure.from_grid.floor_plan import Plan
from precarbon.structure.from_grid.variables import Design
from precarbon.structure.model.frame import (
    BEAM,
    COLUMN,
    NODE,
    NONE,
    ONE_WAY,
    PANEL,
    PLANK_M,
    STOREY,
    BeamArray,
    ColumnArray,
    Frame,
    NodeArray,
    PanelArray,
    SegmentArray,
    StoreyArray,
    add_joints,
    clear_length,
)
from precarbon.structure.model.load_cases import STRIPS, Action, usual_cases
from precarbon.structure.model.materials import KN_PER_KG, concrete_kn_m3

_CASES = usual_cases()


def build_frame(
    spec: FrameSpec, design: Design, plan: Plan, code: DesignCode
) -> tuple[Frame, float]:
    """The frame, and the volume of its walls."""
    count, loads, weight_kn_m3 = len(design.heights), spec.loads, concrete_kn_m3(spec.materials)
    roof = (np.arange(count) == count - 1).astype(np.int64)
    nodes, first_node = _nodes(plan, design.heights)
    columns = _columns(design, plan, first_node)
    beams = _beams(spec, design, plan, columns, roof)
    floor_kn_m2 = np.column_stack(
        [
            design.slabs[roof] * weight_kn_m3 + loads.finishes_kn_m2,
            np.where(roof, loads.roof_live_kn_m2, loads.live_kn_m2),
            roof * loads.snow_kn_m2,
        ]
    )
    panels = _panels(design, plan, beams, columns, roof, floor_kn_m2)
    names = [each.name for each in code.concretes]
    indices = [names.index(CONCRETE_GRADES[k]) for k in design.grades]
    for members, index in zip((columns, beams, panels), indices, strict=True):
        members["concrete_index"], members["is_precast"], members["is_checked"] = index, True, True
        if members is not panels:
            members["modulus_kpa"] = code.concretes[index].modulus_kpa
    # A storey's walls stop under its beams, and stand on the beams of the storey below.
    wall_m2 = plan.beams["wall_share"] * (design.heights[:, None] - beams["depth"])
    wall_m3 = wall_m2 * spec.walls.thickness * clear_length(beams)
    wall_kn = wall_m3 * spec.walls.density_kg_m3 * KN_PER_KG
    own_kn_m = beams["width"] * (beams["depth"] - beams["slab_depth"]) * weight_kn_m3
    own_kn_m[:-1] += (wall_kn / beams["length"])[1:]
    segments = _segments(plan, first_node)
    segment_loads = _beam_loads(plan, floor_kn_m2, own_kn_m)[:, segments["beam"], None]
    frame = Frame(
        nodes=nodes,
        segments=segments,
        beams=beams.ravel(),
        columns=columns.ravel(),
        panels=panels.ravel(),
        storeys=_storeys(plan, design.heights, wall_kn.sum(axis=1)),
        cases=_CASES,
        segment_loads=np.ascontiguousarray(segment_loads),
        segment_torques=np.zeros(segment_loads.shape),
        node_loads=np.zeros((len(_CASES), len(nodes), 3)),
        column_weights=(columns["sides"].prod(axis=-1) * columns["height"] * weight_kn_m3).ravel(),
        cantilever_roots=np.zeros((0, 2), np.int64),
    )
    return frame, float(wall_m3.sum())


def _beam_loads(plan: Plan, floor_kn_m2: Floats, own_kn_m: Floats) -> Floats:
    """[case, beam]. The strips move on by one each storey, which makes a chequer in elevation."""
    widths_m, storeys = plan.beams["floor_widths"], np.arange(len(own_kn_m))
    whole_m, loads = widths_m[:, 0].sum(axis=1), np.zeros((len(_CASES), *own_kn_m.shape))
    for case, (action, pattern, strip, *_) in zip(loads, _CASES.tolist(), strict=True):
        if action == Action.LIVE:
            own_m = widths_m[:, pattern, (strip - storeys) % STRIPS].T
            case[:] = floor_kn_m2[:, action, None] * own_m
        elif action in (Action.DEAD, Action.SNOW):
            case[:] = np.outer(floor_kn_m2[:, action], whole_m) + own_kn_m * (action == Action.DEAD)
    return loads.reshape(len(_CASES), -1)


def _nodes(plan: Plan, heights_m: Floats) -> tuple[NodeArray, Indices]:
    count = len(heights_m)
    nodes = np.zeros(plan.columns + count * len(plan.points), NODE)
    nodes["at"] = np.vstack([plan.points[-plan.columns :], *[plan.points] * count])
    nodes["level"][plan.columns :] = np.repeat(np.arange(1, count + 1), len(plan.points))
    nodes["z"] = np.append(0.0, np.cumsum(heights_m))[nodes["level"]]
    return nodes, plan.columns + len(plan.points) * np.arange(count)


def _segments(plan: Plan, first_node: Indices) -> SegmentArray:
    as_bytes = plan.segments.view(f"V{plan.segments.itemsize}")
    segments = np.tile(as_bytes, (len(first_node), 1)).view(plan.segments.dtype)
    segments["start"] += first_node[:, None]
    segments["end"] += first_node[:, None]
    segments["beam"] += np.arange(len(first_node))[:, None] * len(plan.beams)
    return segments.ravel()


def _storeys(plan: Plan, heights_m: Floats, wall_kn: Floats) -> StoreyArray:
    storeys, extent_m = np.zeros(len(heights_m), STOREY), plan.points[-1]
    storeys["below"] = np.arange(len(storeys))
    storeys["level"] = storeys["below"] + 1
    storeys["z"] = storeys["height"] = storeys["exposed_height"] = np.cumsum(heights_m)
    storeys["at"], storeys["area"] = extent_m / 2, extent_m.prod()
    storeys["exposed_m2"] = np.outer((heights_m + np.append(heights_m[1:], 0)) / 2, extent_m[::-1])
    storeys["wall_kn"] = (wall_kn - np.append(wall_kn[1:], 0)) / 2
    storeys["is_roof"][-1] = True
    return storeys


def _columns(design: Design, plan: Plan, first_node: Indices) -> ColumnArray:
    points, storeys = plan.points[-plan.columns :], len(first_node)
    edges = ((points == points[0]) | (points == points[-1])).sum(axis=1)
    columns = np.zeros((storeys, plan.columns), COLUMN)
    heads = np.arange(len(plan.points) - plan.columns, len(plan.points))
    columns["top"] = first_node[:, None] + heads
    columns["bottom"] = columns["top"] - len(plan.points)
    columns["above"] = np.arange(columns.size).reshape(columns.shape) + plan.columns
    columns["above"][-1] = NONE
    columns["level"], columns["height"] = (
        np.arange(1, storeys + 1)[:, None],
        design.heights[:, None],
    )
    columns["is_edge"], columns["is_corner"] = edges > 0, edges > 1
    columns["sides"] = design.columns[:, np.minimum(edges, 1), None]
    columns["is_base"][0] = True
    return columns


def _beams(
    spec: FrameSpec, design: Design, plan: Plan, columns: ColumnArray, roof: Indices
) -> BeamArray:
    drawn, storey = plan.beams, np.arange(len(roof))[:, None]
    is_main = drawn["start_column"] != NONE
    main = design.main[roof[:, None], drawn["is_edge"].astype(np.int64), drawn["span"]]
    sections = np.where(is_main[:, None], main, design.secondary[roof[:, None], drawn["span"]])
    width, depth = sections[..., 0], sections[..., 1]
    beams = np.zeros(width.shape, BEAM)
    beams["width"], beams["level"], beams["length"] = (
        width,
        storey + 1,
        drawn["high"] - drawn["low"],
    )
    beams["first_segment"] = drawn["first_segment"] + storey * len(plan.segments)
    beams["segments"], beams["line"] = drawn["segments"], drawn["line"] + storey * len(drawn)
    beams["is_edge"], beams["is_main"], beams["has_slab"] = drawn["is_edge"], is_main, True
    beams["slab_depth"] = design.slabs[roof][:, None]
    toppings_m = np.where(is_main, *spec.code.beam_toppings)
    beams["pour_depth"] = np.maximum(beams["slab_depth"], toppings_m)
    # The short beam under a cross wall needs little depth.
    support_depth = np.minimum(depth[:, drawn["start_beam"]], depth[:, drawn["end_beam"]])
    is_cross = ~is_main & ~(is_main[drawn["start_beam"]] & is_main[drawn["end_beam"]])
    beams["depth"] = np.where(is_cross, np.minimum(np.minimum(depth, support_depth), 0.4), depth)
    beams["support_depth"] = np.where(is_main, np.inf, support_depth)
    for end in ("start", "end"):
        column = drawn[f"{end}_column"]
        beams[f"{end}_column"] = np.where(is_main, column + storey * plan.columns, NONE)
        support_m = np.where(
            is_main, columns["sides"][:, column, 0], width[:, drawn[f"{end}_beam"]]
        )
        beams[f"{end}_cut"] = support_m / 2
    beams["column_side"] = 2 * np.minimum(beams["start_cut"], beams["end_cut"])
    at = np.concatenate([beams[f"{end}_column"][:, is_main].ravel() for end in ("start", "end")])
    axes = np.tile(drawn["axis"][is_main], 2 * len(roof))
    met = np.tile(sections[:, is_main].reshape(-1, 2), (2, 1))
    add_joints(columns.reshape(-1), at, axes, met, np.zeros(len(at)))
    return beams


def _panels(
    design: Design, plan: Plan, beams: BeamArray, columns: ColumnArray, roof: Indices, loads: Floats
) -> PanelArray:
    drawn, at = plan.panels, plan.beams["at"]
    sides, ends = (beams["width"][:, drawn[name]] / 2 for name in ("sides", "ends"))
    panels = np.zeros((len(roof), len(drawn)), PANEL)
    panels["span"] = at[drawn["sides"][:, 1]] - at[drawn["sides"][:, 0]]
    panels["clear_span"] = panels["span"] - sides.sum(axis=-1)
    panels["length"] = at[drawn["ends"][:, 1]] - at[drawn["ends"][:, 0]] - ends.sum(axis=-1)
    corner = np.where(drawn["corners"] != NONE, columns["sides"][:, drawn["corners"], 0] / 2, 0.0)
    corner = corner.reshape(*panels.shape, 2, 2)
    notches = np.maximum(corner - sides[..., None], 0) * np.maximum(corner - ends[..., None, :], 0)
    panels["area"] = panels["clear_span"] * panels["length"] - notches.sum(axis=(-1, -2))
    panels["level"], panels["depth"] = (
        np.arange(1, len(roof) + 1)[:, None],
        design.slabs[roof, None],
    )
    panels["loads"], panels["spanning"] = loads[:, None], ONE_WAY
    panels["piece"][..., 0] = np.maximum(panels["clear_span"], panels["length"])
    panels["piece"][..., 1] = np.minimum(panels["clear_span"], panels["length"])
    panels["piece"][..., 2] = PLANK_M
    return panels
