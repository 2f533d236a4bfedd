"""Stacks a floor plan into a Frame, with a design's sections and the frame file's loads."""

import numpy as np

from precarbon.compiling import compiled
from precarbon.model.shape import Floats, Indices
from precarbon.settings.frame import FrameSpec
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
from precarbon.structure.model.load_cases import STRIPS, Action, LoadCaseArray, usual_cases
from precarbon.structure.model.materials import KN_PER_KG, concrete_kn_m3

_CASES = usual_cases()
_DEAD, _LIVE = int(Action.DEAD), int(Action.LIVE)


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
    indices = [names.index(spec.precast_grades[k]) for k in design.grades]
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
    segment_loads = _segment_loads(
        _CASES, plan.beams["floor_widths"].copy(), segments["beam"].copy(), floor_kn_m2, own_kn_m
    )
    frame = Frame(
        nodes=nodes,
        segments=segments,
        beams=beams.ravel(),
        columns=columns.ravel(),
        panels=panels.ravel(),
        storeys=_storeys(plan, design.heights, wall_kn.sum(axis=1)),
        cases=_CASES,
        segment_loads=segment_loads,
        segment_torques=np.zeros(segment_loads.shape),
        node_loads=np.zeros((len(_CASES), len(nodes), 3)),
        column_weights=(columns["sides"].prod(axis=-1) * columns["height"] * weight_kn_m3).ravel(),
        cantilever_roots=np.zeros((0, 2), np.int64),
    )
    return frame, float(wall_m3.sum())


@compiled
def _segment_loads(
    cases: LoadCaseArray, widths_m: Floats, owners: Indices, floor_kn_m2: Floats, own_kn_m: Floats
) -> Floats:
    """[case, segment, 1]. The strips move on by one each storey: a chequer in elevation."""
    loads = np.zeros((len(cases), len(owners), 1))
    for number, case in enumerate(cases):
        action = case["action"]
        for k, owner in enumerate(owners if case["axis"] < 0 else owners[:0]):
            storey, beam = divmod(owner, len(widths_m))
            for strip in range(STRIPS):
                if action != _LIVE or (strip + storey) % STRIPS == case["strip"]:
                    width_m = widths_m[beam, case["pattern"], strip]
                    loads[number, k, 0] += floor_kn_m2[storey, action] * width_m
            loads[number, k, 0] += own_kn_m[storey, beam] * (action == _DEAD)
    return loads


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
    drawn, is_main = plan.beams, plan.beams["start_column"] != NONE
    main = design.main[roof[:, None], drawn["is_edge"].astype(np.int64), drawn["span"]]
    sections = np.where(is_main[:, None], main, design.secondary[roof[:, None], drawn["span"]])
    beams = np.zeros(sections.shape[:2], BEAM)
    _fill_beams(drawn, sections, columns, design.slabs[roof], spec.code.beam_toppings, beams)
    at = np.concatenate([beams[f"{end}_column"][:, is_main].ravel() for end in ("start", "end")])
    axes = np.tile(drawn["axis"][is_main], 2 * len(roof))
    met = np.tile(sections[:, is_main].reshape(-1, 2), (2, 1))
    add_joints(columns.reshape(-1), at, axes, met, np.zeros(len(at)))
    return beams


@compiled
def _fill_beams(
    plan_beams: BeamArray, sections: Floats, columns: ColumnArray, slabs_m: Floats,
    toppings_m: tuple[float, float], beams: BeamArray,
) -> None:  # fmt: skip
    """`sections`, `columns` and `beams` have a row for each storey."""
    segments = plan_beams[-1]["first_segment"] + plan_beams[-1]["segments"]
    for storey in range(len(beams)):
        for k, drawn in enumerate(plan_beams):
            beam, is_main = beams[storey, k], drawn["start_column"] != NONE
            beam["width"], beam["depth"] = sections[storey, k, 0], sections[storey, k, 1]
            beam["level"], beam["length"] = storey + 1, drawn["high"] - drawn["low"]
            beam["first_segment"] = drawn["first_segment"] + storey * segments
            beam["segments"] = drawn["segments"]
            beam["line"] = drawn["line"] + storey * len(plan_beams)
            beam["is_edge"], beam["is_main"], beam["has_slab"] = drawn["is_edge"], is_main, True
            beam["slab_depth"] = slabs_m[storey]
            beam["pour_depth"] = max(slabs_m[storey], toppings_m[0 if is_main else 1])
            if is_main:
                start, end = drawn["start_column"], drawn["end_column"]
                beam["start_column"] = start + storey * columns.shape[1]
                beam["end_column"] = end + storey * columns.shape[1]
                beam["start_cut"] = columns[storey, start]["sides"][0] / 2
                beam["end_cut"] = columns[storey, end]["sides"][0] / 2
                beam["support_depth"] = np.inf
            else:
                start, end = drawn["start_beam"], drawn["end_beam"]
                beam["start_column"] = beam["end_column"] = NONE
                beam["start_cut"] = sections[storey, start, 0] / 2
                beam["end_cut"] = sections[storey, end, 0] / 2
                beam["support_depth"] = min(sections[storey, start, 1], sections[storey, end, 1])
                if NONE in (plan_beams[start]["start_column"], plan_beams[end]["start_column"]):
                    # The short beam under a cross wall needs little depth.
                    beam["depth"] = min(beam["depth"], beam["support_depth"], 0.4)
            beam["column_side"] = 2 * min(beam["start_cut"], beam["end_cut"])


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
