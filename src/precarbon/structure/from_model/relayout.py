"""The grid, heights, walls and sections of a model, as the tables of a frame file."""

from collections import defaultdict
from typing import Any

import numpy as np

from precarbon.model.building import Kind
from precarbon.settings.eurocode import PRECAST_GRADES
from precarbon.settings.frame import CONCRETE_GRADES
from precarbon.structure.codes import DesignCode
from precarbon.structure.from_grid.infer_grid import SNAP_M, grid_and_walls, grid_lines
from precarbon.structure.from_model.bodies import Body, commonest, of_kind
from precarbon.structure.from_model.extract import ExtractedFrame
from precarbon.structure.from_model.floors import JOINT_M
from precarbon.structure.model.materials import KN_PER_KG


def parameters_of(extracted: ExtractedFrame, code: DesignCode) -> tuple[dict[str, Any], list[str]]:
    """With what a grid cannot say of the model."""
    skeleton, frame, notes = extracted.skeleton, extracted.sized.frame, list[str]()
    is_column = np.array([post.members[0].main.kind is Kind.COLUMN for post in skeleton.posts])
    points = np.array([post.top.at for post in skeleton.posts])[is_column]
    lines = [grid_lines(points[:, k].tolist()) for k in (0, 1)]
    levels_m = [min(post.bottom.z for post in skeleton.posts)]
    for floor in skeleton.framed:  # wings at one height are one storey
        levels_m += [floor.z] * (floor.z > levels_m[-1] + JOINT_M)
    storeys = len(levels_m) - 1
    walls = _fullest_storey(of_kind(extracted.bodies, Kind.WALL), levels_m, notes)
    tables, left_out = grid_and_walls(lines, [wall.ends for wall in walls])
    tables["grid"]["storey_heights"] = np.diff(levels_m).round(3).tolist()
    if left_out:
        notes.append(f"{left_out} walls that are askew or outside the grid are left out.")
    if (wanted := len(lines[0]) * len(lines[1]) * storeys) != len(points) or any(
        s.is_cantilever and not s.on_wall for s in skeleton.spans
    ):
        notes.append(
            f"The new frame and its baseline fill the whole grid, with {wanted} columns and no "
            f"cantilever. The model has {len(points)}, so they are not its equal."
        )
    if walls:
        kg_m3 = (
            sum(w.weight_kn for w in walls)
            / KN_PER_KG
            / sum(w.prism.volume_m3 * w.fill for w in walls)
        )
        tables["walls"] |= {
            "thickness": commonest(round(float(w.size[1]), 3) for w in walls),
            "density_kg_m3": round(kg_m3),
        }
        if any(wall.family != "aerated-concrete" for wall in walls):
            notes.append(
                "Walls keep their weight, but count as aerated concrete unless [factors] gives "
                "wall_per_m3."
            )
    columns, beams = frame.columns[is_column], frame.beams
    tables["baseline"] = {
        "column_side": commonest(columns["sides"].prod(axis=1) ** 0.5).round(3).item()
    }
    for name, chosen in (("beam", beams["is_main"]), ("secondary_beam", ~beams["is_main"])):
        if len(own := beams[chosen & beams["is_checked"]]):
            tables["baseline"][name] = commonest(
                zip(own["width"].round(3).tolist(), own["depth"].round(3).tolist(), strict=True)
            )
    named = [post.main.cube_strength_mpa for post in skeleton.posts if post.main.cube_strength_mpa]
    if named:
        grade = code.concretes[commonest(columns["concrete_index"].tolist())].name
        tables["materials"] = {
            "concrete": grade
            if grade in (*CONCRETE_GRADES, *PRECAST_GRADES)
            else code.usual_concretes[1].name
        }
    return tables, notes


def _fullest_storey(walls: list[Body], levels_m: list[float], notes: list[str]) -> list[Body]:
    by_storey = defaultdict(list)
    for storey, level_m in enumerate(levels_m[:-1]):
        by_storey[storey] = [w for w in walls if w.prism.bottom_m < level_m + 1.5 < w.prism.top_m]
    lengths_m = [sum(float(wall.size[0]) for wall in each) for each in by_storey.values()]
    if max(lengths_m) - min(lengths_m) > 0.1 * max(lengths_m) + SNAP_M:
        notes.append(
            f"The storeys' walls differ. Those of storey {np.argmax(lengths_m) + 1} stand on every "
            "one."
        )
    return by_storey[int(np.argmax(lengths_m))]
