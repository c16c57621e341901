"""Cholesky's factor of a symmetric matrix, kept row by row from each row's first entry to its diagonal.

The factor only steers the iterations, and the unbalance alone says when they have converged. So it can be
of an earlier step's matrix, and a pivot that is not positive can be replaced.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mafsal.common.units import Array
from mafsal.engine.fast.compiling import compiled, inlined

_LEAST_PIVOT = 1e-13
_REPLACED_PIVOT = 0.01


class Skyline(NamedTuple):
    """Entry (row, column) is `values[origins[row] + column]`, for columns from `firsts[row]` to the row."""

    values: Array
    origins: np.ndarray
    firsts: np.ndarray


def empty_skyline(firsts: np.ndarray) -> Skyline:
    rows = np.arange(len(firsts))
    ends = np.cumsum(rows - firsts + 1)
    return Skyline(np.zeros(ends[-1]), ends - 1 - rows, firsts)


@inlined
def dot(first: Array, second: Array) -> float:
    total = 0.0
    for k in range(len(first)):
        total += first[k] * second[k]
    return total


@inlined
def add_times(vector: Array, factor: float, other: Array) -> None:
    for k in range(len(other)):
        vector[k] += factor * other[k]


@compiled
def factorise(matrix: Skyline) -> None:
    """Replace the matrix by its factor L, with the inverse of each pivot on the diagonal."""
    values, origins, firsts = matrix
    for row in range(len(firsts)):
        here = origins[row]
        for column in range(firsts[row], row):
            there, first = origins[column], max(firsts[row], firsts[column])
            known = dot(values[here + first : here + column], values[there + first : there + column])
            values[here + column] = (values[here + column] - known) * values[there + column]
        before, diagonal = values[here + firsts[row] : here + row], abs(values[here + row])
        pivot = values[here + row] - dot(before, before)
        values[here + row] = 1 / np.sqrt(
            pivot if pivot > _LEAST_PIVOT * diagonal else _REPLACED_PIVOT * diagonal
        )


@compiled
def solve(factor: Skyline, vector: Array) -> None:
    """Replace a right-hand side by the solution."""
    values, origins, firsts = factor
    for row in range(len(firsts)):
        here, first = origins[row], firsts[row]
        vector[row] = (vector[row] - dot(values[here + first : here + row], vector[first:row])) * values[
            here + row
        ]
    for row in range(len(firsts) - 1, -1, -1):
        here, first = origins[row], firsts[row]
        vector[row] *= values[here + row]
        add_times(vector[first:row], -vector[row], values[here + first : here + row])
