"""Drifts from the motion of the diaphragms, (…, diaphragms, 3): X, Y and twist at their centres of mass."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from mafsal.common.axes import END_I, END_J
from mafsal.common.units import Array
from mafsal.models.building import Building
from mafsal.models.diaphragms import joint_shares


def drifts_at_m(building: Building, motion: Array, storeys: NDArray[np.int_], points_m: Array) -> Array:
    """(…, points, 2): how far each plan point of a diaphragm moves past the same point of that below.

    `storeys` counts the diaphragms from 1, which are the storeys unless a floor is in several parts.
    """
    centres = np.array([(0.0, 0.0)] + [diaphragm.centre_m for diaphragm in building.diaphragms])
    below = np.array([diaphragm.below + 1 for diaphragm in building.diaphragms])
    levels = np.concatenate((np.zeros_like(motion[..., :1, :]), motion), axis=-2)

    def moved(level: NDArray[np.int_]) -> Array:
        arms = (points_m - centres[level])[:, ::-1] * [-1, 1]
        return levels[..., level, :2] + levels[..., level, 2:] * arms

    return moved(storeys) - moved(below[storeys - 1])


def drift_heights_m(building: Building) -> Array:
    """(diaphragms): the height that each drifts over."""
    return np.array([diaphragm.height_m for diaphragm in building.diaphragms])


def centre_drifts_m(building: Building, motion: Array) -> Array:
    """(…, diaphragms, 2): the drift under each centre of mass."""
    centres = np.array([diaphragm.centre_m for diaphragm in building.diaphragms])
    return drifts_at_m(building, motion, np.arange(len(centres)) + 1, centres)


def edge_drifts_m(building: Building, motion: Array) -> Array:
    """(…, diaphragms, 2 directions, 2 edges): the drifts of the outermost columns or walls."""
    numbers, edges = np.arange(len(building.diaphragms)) + 1, _edges_m(building)
    return np.stack([drifts_at_m(building, motion, numbers, edge) for edge in edges], axis=-1)


@lru_cache(maxsize=16)
def _edges_m(building: Building) -> list[Array]:
    """The least and the greatest (diaphragms, 2) coordinates of the columns and walls under each."""
    upright = [member for member in building.members if member.kind != "beam"]
    corners = [
        [place for member in upright if member.joints[END_J] in joints for place in building.places_m(member)]
        for joints in (set(diaphragm.joints) for diaphragm in building.diaphragms)
    ]
    return [np.array([pick(points, axis=0) for points in corners]) for pick in (np.min, np.max)]


def member_drifts(building: Building, members: NDArray[np.int_]) -> Array:
    """(members, 2, diaphragms, 3): the drifts of these columns and walls for a unit of each motion."""
    shares = joint_shares(building.joints, building.members, [each.joints for each in building.diaphragms])
    joints = np.array([building.members[index].joints for index in members])
    places = np.array([building.members[index].ends_m[END_I][:2] for index in members])
    x, y = np.moveaxis(places[:, None] - [diaphragm.centre_m for diaphragm in building.diaphragms], -1, 0)
    one, none = np.ones_like(x), np.zeros_like(x)
    rigid = np.stack((np.stack((one, none, -y), axis=-1), np.stack((none, one, x), axis=-1)), axis=1)
    return rigid * (shares[joints[:, END_J]] - shares[joints[:, END_I]])[:, None, :, None]


def storey_largest(building: Building, values: Array) -> Array:
    """(diaphragms, …) as (storeys, …): the largest of each floor's."""
    return np.maximum.reduceat(values, _firsts(building))


def carried_by_storeys(building: Building, values: Array) -> Array:
    """(…, diaphragms) as (…, storeys): the sum over each storey's floor and all above it."""
    return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1][..., _firsts(building)]


def shared_by_mass(building: Building, of_floors: Array) -> Array:
    """(floors) as (diaphragms): each floor's value, shared among its parts."""
    shares = [each.mass_t / building.floors[each.storey - 1].mass_t for each in building.diaphragms]
    return of_floors[building.diaphragm_storeys - 1] * shares


def _firsts(building: Building) -> NDArray[np.int_]:
    return np.searchsorted(building.diaphragm_storeys, np.arange(len(building.floors)) + 1)
