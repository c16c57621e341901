"""Storey drifts from the motion of rigid floors, (…, floors, 3): X, Y and twist at the mass centres."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from mafsal.common.units import Array
from mafsal.models.building import Building


def drifts_at_m(building: Building, motion: Array, storeys: NDArray[np.int_], points_m: Array) -> Array:
    """(…, points, 2): how far each plan point of a storey's top floor moves past the same point below."""
    centres = np.array([(0.0, 0.0)] + [floor.centre_m for floor in building.floors])
    levels = np.concatenate((np.zeros_like(motion[..., :1, :]), motion), axis=-2)

    def moved(level: NDArray[np.int_]) -> Array:
        arms = (points_m - centres[level])[:, ::-1] * [-1, 1]
        return levels[..., level, :2] + levels[..., level, 2:] * arms

    return moved(storeys) - moved(storeys - 1)


def centre_drifts_m(building: Building, motion: Array) -> Array:
    """(…, storeys, 2): the drift under each floor's centre of mass."""
    centres = np.array([floor.centre_m for floor in building.floors])
    return drifts_at_m(building, motion, np.arange(len(centres)) + 1, centres)


def edge_drifts_m(building: Building, motion: Array) -> Array:
    """(…, storeys, 2 directions, 2 edges): the drifts of the outermost columns or walls."""
    storeys, edges = np.arange(len(building.floors)) + 1, _edges_m(building)
    return np.stack([drifts_at_m(building, motion, storeys, edge) for edge in edges], axis=-1)


@lru_cache(maxsize=16)
def _edges_m(building: Building) -> list[Array]:
    """The least and the greatest (storeys, 2) coordinates of the columns and walls."""
    corners: list[list[tuple[float, float]]] = [[] for _ in building.floors]
    for member in building.members:
        if member.kind != "beam":
            corners[member.storey - 1] += [
                building.grid.position(building.grid.point(p)) for p in member.points
            ]
    return [np.array([pick(points, axis=0) for points in corners]) for pick in (np.min, np.max)]
