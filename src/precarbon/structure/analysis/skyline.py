"""Cholesky's method on a skyline: each row is stored only from its first coupled unknown."""

import numpy as np

from precarbon.compiling import compiled, vectorised
from precarbon.structure.model.frame import Records


@compiled
def assemble(
    count: int, dofs: Records, weights: Records, stiffness: Records
) -> tuple[Records, Records]:
    """Each element has four movements, each the weighted sum of three unknowns (negative if none).

    Returns the lower triangle, and where each row ends in it.
    """
    first = np.arange(count)
    for element in range(len(dofs)):
        used = dofs[element].ravel()
        lowest = count
        for dof in used:
            if dof >= 0:
                lowest = min(lowest, dof)
        for dof in used:
            if dof >= 0:
                first[dof] = min(first[dof], lowest)
    ends = np.cumsum(np.arange(count) - first + 1)
    values = np.zeros(ends[-1])
    for element in range(len(dofs)):
        used, shares, own = dofs[element].ravel(), weights[element].ravel(), stiffness[element]
        for i in range(12):
            row = used[i]
            for j in range(12 if row >= 0 else 0):
                if 0 <= used[j] <= row:
                    at = ends[row] - 1 - row + used[j]
                    values[at] += shares[i] * shares[j] * own[i // 3, j // 3]
    return values, ends


@vectorised
def _dot(one: Records, other: Records) -> float:
    total = 0.0
    for k in range(len(one)):
        total += one[k] * other[k]
    return total


@vectorised
def factorise(values: Records, ends: Records) -> bool:
    """In place. False if the structure is a mechanism."""
    for row in range(len(ends)):
        start = ends[row - 1] if row else 0
        first = row - (ends[row] - start) + 1
        for column in range(first, row + 1):
            other_end = ends[column] - 1
            shared = min(column - first, other_end - (ends[column - 1] if column else 0))
            at = start + column - first
            rest = values[at] - _dot(
                values[at - shared : at], values[other_end - shared : other_end]
            )
            if column < row:
                values[at] = rest / values[other_end]
            elif rest <= 1e-12 * values[at]:
                return False
            else:
                values[at] = np.sqrt(rest)
    return True


@vectorised
def solve(values: Records, ends: Records, loads: Records) -> Records:
    """`loads` has a row for each case."""
    solved = loads.copy()
    for case in solved:
        for row in range(len(ends)):
            start, diagonal = ends[row - 1] if row else 0, ends[row] - 1
            known = _dot(values[start:diagonal], case[row - (diagonal - start) : row])
            case[row] = (case[row] - known) / values[diagonal]
        for row in range(len(ends) - 1, -1, -1):
            start, diagonal = ends[row - 1] if row else 0, ends[row] - 1
            case[row] /= values[diagonal]
            above, factors, moved = (
                case[row - (diagonal - start) : row],
                values[start:diagonal],
                case[row],
            )
            for k in range(len(above)):
                above[k] -= factors[k] * moved
    return solved


@compiled
def element_forces(
    dofs: Records, weights: Records, stiffness: Records, movements: Records
) -> tuple[Records, Records]:
    """Each element's four movements and the four forces from them, as [element, 4, case]."""
    moved = np.zeros((len(dofs), 4, len(movements)))
    forces = np.zeros_like(moved)
    for element in range(len(dofs)):
        for case in range(len(movements)):
            for i in range(4):
                for term in range(3):
                    dof = dofs[element, i, term]
                    if dof >= 0:
                        moved[element, i, case] += weights[element, i, term] * movements[case, dof]
                for j in range(4):
                    forces[element, j, case] += stiffness[element, j, i] * moved[element, i, case]
    return moved, forces
