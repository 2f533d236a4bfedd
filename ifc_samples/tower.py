"""A precast tower of any size, for benchmarks."""

from itertools import product
from pathlib import Path

from ifc_samples import catalogue
from ifc_samples.boxes import SIDES, Box
from ifc_samples.builder import ModelBuilder
from ifc_samples.envelope import FACADE_THICKNESS_M, add_facade, widened
from ifc_samples.kit import Hole, Kit
from ifc_samples.precast_frame import (
    BAY_M,
    BEAM_SOFFIT_M,
    PLANK_SOFFIT_M,
    STOREY_HEIGHT_M,
    Grid,
    add_frame_storey,
    clear_spans_m,
)

WINDOWS = [Hole(start_m, 2.7, 0.9, 1.9, catalogue.WINDOW) for start_m in (0.6, 3.9)]


def write_tower(path: Path, storeys: int, elements: int, part: range | None = None) -> None:
    """Write an IFC4 tower with exactly `elements` elements, openings and spaces not counted.

    The floor plan is the largest that the count allows, and partitions make up the rest. With
    `part`, the file is one of the tower's models, and holds only the storeys with those numbers.
    """
    if storeys < 1:
        raise ValueError(f"storeys is {storeys}; a tower needs at least one")
    # One element is the ground slab.
    per_storey, spare = divmod(elements - 1, storeys)
    if per_storey < _least_elements(Grid(1, 1)):
        least = storeys * _least_elements(Grid(1, 1)) + 1
        raise ValueError(f"elements is {elements}; {storeys} storeys need at least {least}")
    grid = _largest_grid(per_storey)
    model = ModelBuilder("IFC4", "mm", f"Precast tower{f' from {part.start}' if part else ''}")
    kit = Kit(model)
    for number in part or range(storeys):
        level_m = number * STOREY_HEIGHT_M
        model.add_storey(f"Level {number}", level_m)
        if number == 0:
            kit.place(catalogue.GROUND_SLAB, widened(grid.outline((-1, 0)), FACADE_THICKNESS_M))
        add_frame_storey(kit, grid, level_m)
        inside = grid.outline((level_m, level_m + STOREY_HEIGHT_M))
        for side, bays in zip(SIDES, (grid.bays_x, grid.bays_y) * 2, strict=True):
            add_facade(kit, inside, side, [(BAY_M, WINDOWS)] * bays, as_assemblies=False)
        partitions = per_storey + (number < spare) - _shell_elements(grid)
        _add_rooms(kit, grid, number, partitions)
    model.write(path)


def _shell_elements(grid: Grid) -> int:
    panels = 2 * (grid.bays_x + grid.bays_y)
    return grid.element_count + panels * (1 + len(WINDOWS))


def _least_elements(grid: Grid) -> int:
    """With one partition in every bay."""
    return _shell_elements(grid) + grid.bays_x * grid.bays_y


def _largest_grid(elements: int) -> Grid:
    grid = Grid(1, 1)
    while True:
        larger = Grid(grid.bays_y + 1, grid.bays_x)
        if _least_elements(larger) > elements:
            return grid
        grid = larger


def _add_rooms(kit: Kit, grid: Grid, storey_number: int, partitions: int) -> None:
    """A space for each bay, with the partitions shared evenly among the bays."""
    level_m = storey_number * STOREY_HEIGHT_M
    each, spare = divmod(partitions, grid.bays_x * grid.bays_y)
    spans_y_m = clear_spans_m(grid.bays_y)
    for index, (row, column) in enumerate(product(range(grid.bays_y), range(grid.bays_x))):
        bay = Box((BAY_M, BAY_M, BEAM_SOFFIT_M), (column * BAY_M, row * BAY_M, level_m))
        kit.space(f"{storey_number}.{index + 1:03}", "Office", bay)
        walls = each + (index < spare)
        for wall in range(1, walls + 1):
            start_m = round((column + wall / (walls + 1)) * BAY_M, 2)
            x_m = (start_m, start_m + catalogue.PARTITION.thickness_m)
            z_m = (level_m, level_m + PLANK_SOFFIT_M)
            kit.wall(catalogue.PARTITION, Box.spanning(x_m, spans_y_m[row], z_m))
