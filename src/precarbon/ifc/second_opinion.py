"""Has IfcOpenShell mesh the bodies whose first mesh is in doubt."""

from collections import defaultdict
from dataclasses import replace

from precarbon.ifc.blind_spots import Misread
from precarbon.ifc.bodies import solids_of
from precarbon.ifc.index import MALFORMED
from precarbon.ifc.item import FILLINGS, Item
from precarbon.ifc.kernels import Kernels
from precarbon.ifc.shells import Solid, moved_alike
from precarbon.ifc.volumes import Evidence, is_doubtful, likeness
from precarbon.model.building import Progress


def ask_second(
    kernels: Kernels, items: list[Item], for_all: bool, progress: Progress
) -> dict[int, Solid]:
    """Adds the answers to each item's evidence, and gives them by STEP id."""
    asked = [item for item in items if item.bodies and (for_all or _needs_second(item))]
    found = _mesh(kernels, asked, for_all, progress)
    for item in asked:
        if solid := found.get(item.element.step_id):
            item.evidence.take_exact(solid)
            if _lacks_solids(item, solid):
                item.evidence.misread |= Misread.BY_EXACT
    return found


def _mesh(
    kernels: Kernels, items: list[Item], each_one: bool, progress: Progress
) -> dict[int, Solid]:
    """Unless `each_one` is asked for, one element is checked for all its copies."""
    copies: dict[object, list[Evidence]] = defaultdict(list)
    for item in items:
        is_alone = each_one or (item.build_up and item.build_up.is_unresolved)
        key = None if is_alone else likeness(item.evidence)
        copies[key or item.element.step_id].append(item.evidence)
    stage = f"Checking {len(items):,} elements with IfcOpenShell"
    # The most intricate first, so that no core is left with one of them at the end.
    firsts = sorted((alike[0] for alike in copies.values()), key=_face_count, reverse=True)
    ids = [first.element.step_id for first in firsts]
    found = kernels.exact(ids, lambda done: progress(stage, done))
    hollow_ids = []
    for first, *rest in copies.values():
        checked = found.get(first.element.step_id)
        for copy in rest:
            if not (checked and first.fast and copy.fast):
                continue
            if not copy.encloses:
                volume_m3, leak = checked.shape.volume_m3, checked.shape.leak
                shape = replace(copy.fast, volume_m3=volume_m3, leak=leak)
                found[copy.element.step_id] = Solid(shape, checked.doubt)
            elif moved := moved_alike(checked.shape.mesh, first.fast, copy.fast):  # with its voids
                found[copy.element.step_id] = Solid(moved, checked.doubt)
            else:
                hollow_ids.append(copy.element.step_id)
    return found | kernels.exact(hollow_ids, lambda _: None)


def _face_count(evidence: Evidence) -> int:
    return len(evidence.fast.mesh.faces) if evidence.fast else 0


def _needs_second(item: Item) -> bool:
    """Doors and windows go by area, so their intricate solids are not worth the slow kernel."""
    if item.element.kind in FILLINGS and item.evidence.fast:
        return False
    if item.build_up and item.build_up.is_unresolved and _count_solids(item) > 1:
        return True
    return is_doubtful(item.evidence)


def _lacks_solids(item: Item, exact: Solid) -> bool:
    """IfcOpenShell passes over a solid that it cannot build, and meshes the others."""
    fast = item.evidence.fast
    if item.evidence.has_openings or not (fast and fast.is_closed):  # an opening may take a solid
        return False
    is_less = exact.shape.volume_m3 < fast.volume_m3
    return is_less and 0 < len(exact.item_volumes_m3) < _count_solids(item)


def _count_solids(item: Item) -> int:
    try:
        return len({solid.id() for body in item.bodies for solid in solids_of(body)})
    except MALFORMED:
        return 0
