"""Cholesky's method on a skyline: each row is stored only from its first coupled unknown."""

import numpy as np

from precarbon.compiling import compiled, vectorised
from precarbon.model.shape import Floats, Indices


@compiled
def assemble(
    count: int, dofs: Indices, weights: Floats, stiffness: Floats
) -> tuple[Floats, Indices]:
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
def _dot(one: Floats, other: Floats) -> float:
    total = 0.0
    for k in range(len(one)):
        total += one[k] * other[k]
    return total


@vectorised
def factorise(values: Floats, ends: Indices) -> bool:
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
def solve(values: Floats, ends: Indices, loads: Floats) -> Floats:
    """`loads` has a row for each case."""
    solved = loads.copy()
    for row in range(len(ends)):
        start, diagonal = ends[row - 1] if row else 0, ends[row] - 1
        factors, first = values[start:diagonal], row - (diagonal - start)
        for case in solved:
            case[row] = (case[row] - _dot(factors, case[first:row])) / values[diagonal]
    for row in range(len(ends) - 1, -1, -1):
        start, diagonal = ends[row - 1] if row else 0, ends[row] - 1
        factors, first = values[start:diagonal], row - (diagonal - start)
        for case in solved:
            moved = case[row] = case[row] / values[diagonal]
            above = case[first:row]
            for k in range(len(above)):
                above[k] -= factors[k] * moved
    return solved


@compiled
def add_end_loads(dofs: Indices, weights: Floats, end_forces: Floats, loads: Floats) -> None:
    """Takes the forces that hold the elements' ends, [case, element, 4], off `loads`."""
    for case in range(len(end_forces)):
        for element in range(end_forces.shape[1]):
            for i in range(4):
                force = end_forces[case, element, i]
                for term in range(3 if force else 0):
                    if dofs[element, i, term] >= 0:
                        loads[case, dofs[element, i, term]] -= weights[element, i, term] * force


@compiled
def element_forces(
    dofs: Indices, weights: Floats, stiffness: Floats, movements: Floats
) -> tuple[Floats, Floats]:
    """Each element's four movements and the four forces from them, as [case, element, 4]."""
    moved = np.zeros((len(movements), len(dofs), 4))
    forces = np.zeros_like(moved)
    for case in range(len(movements)):
        for element in range(len(dofs)):
            for i in range(4):
                total = 0.0
                for term in range(3):
                    if dofs[element, i, term] >= 0:
                        total += weights[element, i, term] * movements[case, dofs[element, i, term]]
                moved[case, element, i] = total
                for j in range(4):
                    forces[case, element, j] += stiffness[element, j, i] * total
    return moved, forces
