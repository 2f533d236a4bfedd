"""Finds the slabs that no simple panel describes, makes plates of them, and loads those."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import shapely
from scipy.spatial import KDTree

from precarbon.model.building import Kind
from precarbon.model.factors import Family
from precarbon.model.shape import Floats, Indices
from precarbon.structure.analysis.plate_solver import PlateSolver
from precarbon.structure.codes import DesignCode
from precarbon.structure.from_model.bodies import Body, clusters, touching
from precarbon.structure.from_model.cuts import SEATED_M
from precarbon.structure.from_model.floors import Floor
from precarbon.structure.from_model.load_paths import cells
from precarbon.structure.from_model.panels import Panel
from precarbon.structure.from_model.plate_bearers import Bearers
from precarbon.structure.from_model.plate_supports import supports_on_mesh
from precarbon.structure.from_model.supports import Supports
from precarbon.structure.from_model.topology import Skeleton
from precarbon.structure.model.load_cases import LoadCaseArray
from precarbon.structure.model.plate import Plate
from precarbon.structure.model.plate_mesh import PlateMesh, mesh_plate
from precarbon.structure.plates.forces import forces_of
from precarbon.structure.plates.strips import find_strips

UNHELD = "No support was found for a part of it."
MOST_PLATE_M2 = 40_000.0
_TOO_LARGE = (
    f"With the slabs that it joins it has over {MOST_PLATE_M2:,.0f} m², which is the limit."
)
_SIZES_M, _STEPS_A_SPAN, _MOST_NODES = (0.25, 0.75), 12, 12_000
_FEWEST_STEPS, _MANY_NODES = 8, 4000  # a large plate of small bays is meshed more coarsely
_JOINED_M = 0.012  # a wider gap in plan is a movement joint
_MOST_SAG_M = 0.3  # under its own weight, past which a slab is not held
_RELEASES = 3


@dataclass(slots=True, eq=False)
class PlateSlab:
    """One slab of a plate."""

    main: Body
    plate: "FloorPlate"
    panels: list[Panel]


class FloorPlate:
    def __init__(
        self, slabs: list[Body], floor: Floor, bearers: Bearers, code: DesignCode,
        concrete_of: Callable[[Body], int], cases: int,
    ) -> None:  # fmt: skip
        self.bodies, self.floor, self.bearers, self._code = slabs, floor, bearers, code
        self.mesh = mesh = _meshed(bearers)
        owners, self._depths_m = _layers(slabs, mesh)
        used, self._owners = np.unique(owners, return_inverse=True)
        self.slabs = [slabs[k] for k in used]
        self._concretes = np.array([concrete_of(slab) for slab in self.slabs])[self._owners]
        self._moduli_kpa = np.array([c.modulus_kpa for c in code.concretes])[self._concretes]
        self.supports, only_pushing = supports_on_mesh(
            bearers, mesh, code.stiffness.bending_with_slab
        )
        weights_kn = mesh.lumped(25 * self._depths_m * mesh.areas_m2)
        for _ in range(_RELEASES + 1):
            self._solver = PlateSolver(
                mesh, self._moduli_kpa * self._depths_m**3 / 12, self.supports.stiffness()
            )
            sags_m = self._solver.solve(weights_kn[None])[0, ::3]
            # A slab lifts off masonry, which cannot hold it down.
            lifting = only_pushing * (sags_m < 0)
            if _ == _RELEASES or -(lifting @ sags_m) <= 0.005 * weights_kn.sum():
                break
            self.supports = self.supports._replace(springs=self.supports.springs - lifting)
            only_pushing = only_pushing - lifting
        is_falling = (np.abs(sags_m) > _MOST_SAG_M)[mesh.triangles].any(axis=1)
        self.unheld = [self.slabs[k] for k in np.unique(self._owners[is_falling])]
        self.loads_kn = np.zeros((cases, len(mesh.points)))

    def reactions(self, loads_kn: Floats) -> tuple[Floats, Floats]:
        """From [case, node] to the places that take the load, and [place, case]."""
        supports, is_loaded = self.supports, loads_kn.any(axis=1)
        sags_m = np.zeros_like(loads_kn)
        sags_m[is_loaded] = self._solver.solve(loads_kn[is_loaded])[:, ::3]
        on_lines = supports.lines() @ sags_m.T
        nodes = np.flatnonzero(on_lines.any(axis=1))
        on_heads = supports.couplings[::3] @ sags_m.T * supports.heads["springs"][:, :1]
        places = self.mesh.points[np.concatenate([nodes, supports.heads["node"]])]
        return places, np.vstack([on_lines[nodes], on_heads])

    def finished(self, first_row: int, cases: LoadCaseArray, weight_kn_m3: float) -> Plate:
        """Once it has all its loads."""
        plate = Plate(
            mesh=self.mesh,
            plan=self.bearers.plan,
            supports=self.supports,
            strips=find_strips(self.mesh, self.supports),
            rows=slice(first_row, first_row + len(self.slabs)),
            slab_depths_m=np.array([slab.structural_m for slab in self.slabs]),
            owners=self._owners,
            depths_m=self._depths_m,
            concretes=self._concretes,
            moduli_kpa=self._moduli_kpa,
            weight_kn_m3=weight_kn_m3,
            loads_kn=self.loads_kn,
        )
        forces_of(plate, plate.slab_depths_m, 1.0, cases, self._code, self._solver)
        del self._solver  # its factors are large
        return plate


def find_plates(
    floor: Floor, panels: list[Panel], table: Supports, skeleton: Skeleton,
    make: Callable[[list[Body], Floor, Bearers], FloorPlate],
) -> Iterator[FloorPlate]:  # fmt: skip
    """One for the slabs that are cast together, if any of their panels needs it."""
    needing = {slab for panel in panels if _needs_a_plate(panel, table) for slab in panel.slabs}
    waiting = _cast_together(_cast_slabs(floor), floor, skeleton.tolerance_m) if needing else []
    for slabs in waiting:  # grows as it goes
        if needing.isdisjoint(slabs):
            continue
        bearers = Bearers(slabs, floor, table, skeleton)
        if bearers.plan.area > MOST_PLATE_M2 or not (bearers.runs or bearers.pillars):
            _refuse(slabs, panels, _TOO_LARGE if bearers.plan.area > MOST_PLATE_M2 else UNHELD)
        elif bearers.plan.buffer(-_SIZES_M[0]).area:
            plate = make(slabs, floor, bearers)
            if plate.unheld:
                _refuse(plate.unheld, panels, UNHELD)
                rest = [slab for slab in slabs if slab not in plate.unheld]
                waiting += _cast_together(rest, floor, skeleton.tolerance_m)
            else:
                yield plate


def is_carried_by_plate(panel: Panel, table: Supports) -> bool:
    """A panel between beams loads them by the areas nearest to each, as it does with no plate."""
    return (bool(panel.unchecked) and not panel.spanning) or _is_on_walls(panel, table)


def _is_on_walls(panel: Panel, table: Supports) -> bool:
    return bool(shapely.dwithin(table.shapes[table.is_wall], panel.plan, 0.1).any())


def _needs_a_plate(panel: Panel, table: Supports) -> bool:
    return bool(panel.unchecked) or not panel.floor.level or _is_on_walls(panel, table)


def _refuse(slabs: list[Body], panels: list[Panel], reason: str) -> None:
    for panel in panels:
        if panel.unchecked and not set(slabs).isdisjoint(panel.slabs):
            panel.unchecked = reason


def _cast_slabs(floor: Floor) -> list[Body]:
    """Solid and cast on site, and no topping on planks."""
    concrete = [slab for slab in floor.slabs if slab.family is Family.CONCRETE]
    is_solid = [slab.is_designable and not (slab.is_precast or slab.is_plank) for slab in concrete]
    on_planks_m2 = np.zeros(len(concrete))
    for a, b in touching(concrete, concrete, 0.0, SEATED_M):
        one, other = concrete[a].prism, concrete[b].prism
        if is_solid[a] and not is_solid[b] and other.bottom_m < one.bottom_m:
            on_planks_m2[a] += one.plan.intersection(other.plan).area
    return [
        slab
        for slab, solid, area_m2 in zip(concrete, is_solid, on_planks_m2, strict=True)
        if solid and area_m2 < 0.3 * slab.prism.plan.area
    ]


def _cast_together(slabs: list[Body], floor: Floor, tolerance_m: float) -> list[list[Body]]:
    """Those that meet, or meet the same beam or wall, at about one level; and drop panels."""
    pairs, beside = set(touching(slabs, slabs, _JOINED_M, SEATED_M)), defaultdict(list)
    joiners = [b for b in (*floor.beams, *floor.carriers()) if b.family is Family.CONCRETE]
    for joiner, slab in touching(joiners, slabs, tolerance_m, tolerance_m):
        beside[joiner].append(slab)
    for joiner, own in beside.items():
        if joiners[joiner].kind is not Kind.COLUMN:
            reach_m = joiners[joiner].size[1] + 2 * tolerance_m
            pairs |= {
                (a, b)
                for a, b in combinations(own, 2)
                if slabs[a].prism.plan.dwithin(slabs[b].prism.plan, reach_m)
            }

    def is_one(one: Body, other: Body) -> bool:
        a, b = one.prism, other.prism
        shared_m = min(a.top_m, b.top_m) - max(a.bottom_m, b.bottom_m)
        return shared_m >= 0.6 * min(one.height_m, other.height_m) or (
            shared_m >= -SEATED_M
            and a.plan.intersection(b.plan).area > 0.5 * min(a.plan.area, b.plan.area)
        )

    return clusters(slabs, (p for p in sorted(pairs) if is_one(slabs[p[0]], slabs[p[1]])))


def _meshed(bearers: Bearers) -> PlateMesh:
    """With a dozen triangles across its larger bays."""
    lines, points, plan = [run.ends for run in bearers.runs], bearers.points(), bearers.plan
    held = np.vstack([points, *(np.linspace(ends[0], ends[1], 12) for ends in lines)])
    span_m = 2 * np.quantile(KDTree(held).query(cells(plan))[0], 0.95)
    size_m = max(np.clip(span_m / _STEPS_A_SPAN, *_SIZES_M), (1.2 * plan.area / _MOST_NODES) ** 0.5)
    size_m = max(
        size_m, min(span_m / _FEWEST_STEPS, (1.2 * plan.area / _MANY_NODES) ** 0.5, _SIZES_M[1])
    )
    size_m = round(float(size_m) * 20) / 20  # so that a small change leaves the mesh as it is
    parts = [
        shapely.Polygon(
            part.exterior, [r for r in part.interiors if shapely.Polygon(r).area > size_m**2 / 2]
        )
        for part in shapely.get_parts(plan)
    ]
    return mesh_plate(shapely.union_all(parts), points, lines, size_m)


def _layers(slabs: list[Body], mesh: PlateMesh) -> tuple[Indices, Floats]:
    """For each triangle: the thickest slab there, and the depth of all its concrete."""
    centres, tree = shapely.points(mesh.centres), shapely.STRtree([s.prism.plan for s in slabs])
    owners = np.full(len(centres), -1)
    (bottoms_m, tops_m), finishes_m = (
        np.outer((1, -1), np.full(len(centres), np.inf)),
        0 * mesh.areas_m2,
    )
    for k in np.argsort([slab.structural_m for slab in slabs], kind="stable"):
        slab = slabs[k]
        own = shapely.intersects_xy(slab.prism.plan, *mesh.centres.T)
        owners[own] = k
        bottoms_m[own] = np.minimum(bottoms_m[own], slab.prism.bottom_m)
        tops_m[own] = np.maximum(tops_m[own], slab.prism.top_m)
        finishes_m[own] = np.maximum(finishes_m[own], slab.height_m - slab.structural_m)
    is_bare = owners < 0  # over a support
    owners[is_bare] = tree.nearest(centres[is_bare])
    own_m = np.array([slab.structural_m for slab in slabs])[owners]
    return owners, np.where(
        is_bare, own_m, np.maximum(tops_m - bottoms_m - finishes_m, own_m)
    ).round(4)
