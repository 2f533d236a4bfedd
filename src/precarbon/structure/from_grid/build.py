"""Stacks a floor plan into a Frame, with a design's sections and the spec's loads."""

import numpy as np

from precarbon.settings.frame import FrameSpec
from precarbon.structure.from_grid.floor_plan import Plan
from precarbon.structure.from_grid.variables import Design
from precarbon.structure.model.frame import BEAM, COLUMN, NODE, NONE, ONE_WAY, PANEL, Frame, Records

KN_PER_KG = 9.81e-3


def build_frame(spec: FrameSpec, design: Design, plan: Plan) -> Frame:
    storeys = len(design.heights)
    roof = (np.arange(storeys) == storeys - 1).astype(np.int64)
    nodes, first_node = _nodes(plan, storeys)
    columns = _columns(design, plan, first_node)
    beams = _beams(spec, design, plan, columns, roof)
    segments = np.tile(plan.segments.view(f"V{plan.segments.itemsize}"), (storeys, 1)).view(
        plan.segments.dtype
    )
    segments["start"] += first_node[:, None]
    segments["end"] += first_node[:, None]
    segments["beam"] += np.arange(storeys)[:, None] * len(plan.beams)
    concrete_kn_m3, loads = spec.materials.concrete_density_kg_m3 * KN_PER_KG, spec.loads
    floor_kn_m2 = np.stack(
        [
            design.slabs[roof] * concrete_kn_m3 + loads.finishes_kn_m2,
            np.where(roof, loads.roof_live_kn_m2, loads.live_kn_m2),
            roof * loads.snow_kn_m2,
        ],
        axis=-1,
    )
    beam_loads = plan.beams["floor_width"][None, :, None] * floor_kn_m2[:, None, :]
    beam_loads[..., 0] += beams["width"] * (beams["depth"] - beams["slab_depth"]) * concrete_kn_m3
    # A storey's walls stop under its beams, and stand on the beams of the storey below.
    wall_m2 = (
        plan.beams["wall_share"] * spec.walls.thickness * (design.heights[:, None] - beams["depth"])
    )
    wall_m3 = wall_m2 * (beams["length"] - beams["start_cut"] - beams["end_cut"])
    beam_loads[:-1, :, 0] += (wall_m3 / beams["length"])[1:] * spec.walls.density_kg_m3 * KN_PER_KG
    return Frame(
        nodes,
        segments.ravel(),
        beams.ravel(),
        columns.ravel(),
        _panels(design, plan, beams, columns, roof, floor_kn_m2).ravel(),
        beam_loads.reshape(-1, 3)[segments["beam"].ravel()],
        np.zeros((len(nodes), 3)),
        (columns["sides"].prod(axis=-1) * columns["height"] * concrete_kn_m3).ravel(),
        np.append(0.0, np.cumsum(design.heights)),
        float(wall_m3.sum()),
    )


def _nodes(plan: Plan, storeys: int) -> tuple[Records, Records]:
    points = np.vstack([plan.points[-plan.columns :], *[plan.points] * storeys])
    nodes = np.zeros(len(points), NODE)
    nodes["x"], nodes["y"] = points.T
    nodes["level"][plan.columns :] = np.repeat(np.arange(1, storeys + 1), len(plan.points))
    return nodes, plan.columns + len(plan.points) * np.arange(storeys)


def _columns(design: Design, plan: Plan, first_node: Records) -> Records:
    points, storeys = plan.points[-plan.columns :], len(first_node)
    edges = ((points == points[0]) | (points == points[-1])).sum(axis=1)
    columns = np.zeros((storeys, plan.columns), COLUMN)
    columns["top"] = first_node[:, None] + np.arange(
        len(plan.points) - plan.columns, len(plan.points)
    )
    columns["bottom"] = columns["top"] - len(plan.points)
    columns["above"] = np.arange(columns.size).reshape(columns.shape) + plan.columns
    columns["above"][-1] = NONE
    columns["level"], columns["height"] = (
        np.arange(1, storeys + 1)[:, None],
        design.heights[:, None],
    )
    columns["is_edge"], columns["is_corner"], columns["grade"] = (
        edges > 0,
        edges > 1,
        design.grades[0],
    )
    columns["sides"] = design.columns[:, np.minimum(edges, 1), None]
    columns["is_base"][0] = columns["is_precast"] = columns["is_checked"] = True
    return columns


def _beams(spec: FrameSpec, design: Design, plan: Plan, columns: Records, roof: Records) -> Records:
    drawn, storey = plan.beams, np.arange(len(roof))[:, None]
    is_main = drawn["start_column"] != NONE
    main = design.main[roof[:, None], drawn["is_edge"].astype(np.int64), drawn["span"]]
    sections = np.where(is_main[:, None], main, design.secondary[roof[:, None], drawn["span"]])
    width, depth = sections[..., 0], sections[..., 1]
    beams = np.zeros(width.shape, BEAM)
    beams["width"], beams["level"], beams["grade"] = width, storey + 1, design.grades[1]
    beams["first_segment"] = drawn["first_segment"] + storey * len(plan.segments)
    beams["segments"], beams["is_edge"] = drawn["segments"], drawn["is_edge"]
    beams["line"], beams["length"] = (
        drawn["line"] + storey * len(drawn),
        drawn["high"] - drawn["low"],
    )
    beams["slab_depth"] = design.slabs[roof][:, None]
    beams["pour_depth"] = np.maximum(
        beams["slab_depth"], np.where(is_main, *spec.code.beam_toppings)
    )
    # The short beam under a cross wall needs little depth.
    support_depth = np.minimum(depth[:, drawn["start_beam"]], depth[:, drawn["end_beam"]])
    is_cross = ~is_main & ~(is_main[drawn["start_beam"]] & is_main[drawn["end_beam"]])
    beams["depth"] = np.where(is_cross, np.minimum(np.minimum(depth, support_depth), 0.4), depth)
    beams["support_depth"] = np.where(is_main, np.inf, support_depth)
    columns["narrowest_beam"], flat = np.inf, columns.reshape(-1)
    for end in ("start", "end"):
        column = drawn[f"{end}_column"]
        beams[f"{end}_column"] = np.where(is_main, column + storey * plan.columns, NONE)
        beams[f"{end}_cut"] = (
            np.where(is_main, columns["sides"][:, column, 0], width[:, drawn[f"{end}_beam"]]) / 2
        )
        at = beams[f"{end}_column"][:, is_main]
        np.maximum.at(flat["joint_depth"], at, depth[:, is_main])
        np.maximum.at(flat["widest_beam"], at, width[:, is_main])
        np.minimum.at(flat["narrowest_beam"], at, width[:, is_main])
    beams["column_side"] = 2 * np.minimum(beams["start_cut"], beams["end_cut"])
    beams["is_main"], beams["is_precast"], beams["is_checked"] = is_main, True, True
    return beams


def _panels(
    design: Design, plan: Plan, beams: Records, columns: Records, roof: Records, loads: Records
) -> Records:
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
    panels["level"], panels["grade"] = np.arange(1, len(roof) + 1)[:, None], design.grades[2]
    panels["depth"] = design.slabs[roof][:, None]
    panels["dead"], panels["live"], panels["snow"] = loads.T[:, :, None]
    panels["spanning"], panels["is_precast"] = ONE_WAY, True
    return panels
