"""How stiff each storey is against sway, and how much its weight adds to that sway."""

import numpy as np

from precarbon.compiling import compiled
from precarbon.model.shape import Floats
from precarbon.structure.model.frame import ColumnArray, Flags, StoreyArray


@compiled
def sway_of_storeys(
    columns: ColumnArray, count: int, weights_kn: Floats, drifts: Floats, shears: Floats
) -> tuple[Floats, Floats, Floats]:
    """Each storey's θ, its stiffness, and its largest drift over the mean of its two extremes."""
    work, second_order, squares, members, largest = np.zeros((5, count))
    smallest = np.full(count, np.inf)
    for k, column in enumerate(columns):
        storey, ratio = column["level"] - 1, abs(drifts[k]) / column["height"]
        # Weighted by the drift, so that columns which sway against each other do not cancel.
        work[storey] += abs(shears[k] * drifts[k])
        second_order[storey] += weights_kn[k] * drifts[k] ** 2 / column["height"]
        squares[storey] += drifts[k] ** 2
        members[storey] += 1
        largest[storey] = max(largest[storey], ratio)
        smallest[storey] = min(smallest[storey], ratio)
    work = np.maximum(work, 1e-30)
    stiffness = work / np.maximum(squares / np.maximum(members, 1), 1e-30)
    return second_order / work, stiffness, 2 * largest / np.maximum(largest + smallest, 1e-30)


@compiled
def soft_storeys(storeys: StoreyArray, stiffness: Floats, counts: Flags, share: float) -> Flags:
    """Those with less than `share` of the stiffness of the storey above."""
    above = np.zeros(len(storeys) + 1)
    for k, storey in enumerate(storeys):
        above[storey["below"]] = max(above[storey["below"]], stiffness[k] * counts[k])
    return np.asarray(counts & (stiffness < share * above[1:]))
