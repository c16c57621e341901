"""MDEV, the walls' moments at their base, with the axial couple of those that are coupled (4.5.4)."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mafsal.analyses.modal import code_stiffness
from mafsal.codes.tbdy2018 import coupling
from mafsal.codes.tbdy2018.linear import lateral_force_shares
from mafsal.common.axes import AXES, BEAM_UPRIGHT, END_I, END_J
from mafsal.common.units import Array
from mafsal.engine.linear import unit_responses
from mafsal.models.basement import ground_walls
from mafsal.models.building import Building
from mafsal.models.drift import shared_by_mass
from mafsal.models.system import is_wall_along
from mafsal.models.verticals import IN_PLANE_SINE


class Coupling(NamedTuple):
    """For each of `ground_walls`: the `name` of the coupled wall that it is a pier of, or nothing.

    `degree` is Ω of the walls that beams join it to, also where that is too small to make a coupled wall.
    `counted` is false for a solid wall that is too short to be one (4.5.3.2).
    """

    name: list[str]
    degree: Array
    counted: np.ndarray


class _Link(NamedTuple):
    """A beam between two walls, and the places in `ground_walls` of those under its ends i and j."""

    beam: int
    piers: tuple[int, int]


def unit_lateral_forces(building: Building, axis: int) -> Array:
    """(diaphragms, 3): the equivalent lateral forces of a unit base shear. Basements take none."""
    first = building.document.basement_storeys
    above = building.floors[first:]
    heights = np.cumsum([floor.height_m for floor in above])
    shares = np.r_[np.zeros(first), lateral_force_shares([floor.mass_t for floor in above], heights)]
    return np.outer(shared_by_mass(building, shares), np.eye(3)[axis])


def wall_moments_kNm(building: Building, direction: str, forces: Array) -> Array:
    """(cases, `ground_walls`): MDEV under (cases, floors, 3) forces. Two piers share their c NV equally."""
    own, couples = _moments_kNm(building, direction, forces)
    return own + couples * [bool(name) for name in wall_coupling(building, direction).name]


@lru_cache(maxsize=32)
def wall_coupling(building: Building, direction: str) -> Coupling:
    """Which walls are coupled, under the centred equivalent lateral forces (eq. 4.14, 4.15)."""
    walls = [building.members[index] for index in ground_walls(building, direction)]
    forces = unit_lateral_forces(building, AXES[direction])[None]
    (own,), (couples,) = _moments_kNm(building, direction, forces)
    group = np.arange(len(walls))
    for link in _links(building, direction):
        group[group == group[link.piers[1]]] = group[link.piers[0]]
    names, degree = [""] * len(walls), np.zeros(len(walls))
    for piers in (np.flatnonzero(group == number) for number in np.unique(group)):
        if len(piers) > 1:
            degree[piers] = coupling.degree_of_coupling(own[piers].sum(), couples[piers].sum())
        for pier in piers[degree[piers] >= coupling.LEAST_DEGREE]:
            names[pier] = "+".join(walls[each].name for each in piers)
    counted = [
        bool(name) or is_wall_along(wall, AXES[direction]) for wall, name in zip(walls, names, strict=True)
    ]
    return Coupling(names, degree, np.array(counted, dtype=bool))


def _moments_kNm(building: Building, direction: str, forces: Array) -> tuple[Array, Array]:
    """Each wall's own base moment, and its share of the couples of the beams that join it to others."""
    walls, axis = ground_walls(building, direction), AXES[direction]
    unit, loads = unit_responses(building, code_stiffness(building)), forces.reshape(len(forces), -1)
    own = loads @ _whole_walls(
        building, walls, axis, unit.moment_kNm[:, :, END_I], unit.axial_kN[:, :, END_I]
    )
    couples = np.zeros_like(own)
    for link in _links(building, direction):
        left_m, right_m = (building.members[walls[pier]].ends_m[END_I][axis] for pier in link.piers)
        for end, pier in zip((END_I, END_J), link.piers, strict=True):
            # Sway towards end j gives a beam a negative shear.
            couples[:, pier] -= (
                loads @ unit.shear_kN[:, link.beam, end, BEAM_UPRIGHT] * (right_m - left_m) / 2
            )
    return own, couples


def wall_shears_kN(building: Building, direction: str, shear_kN: Array) -> Array:
    """(cases, `ground_walls`): the walls' shears along `direction`, from those of all the members."""
    walls = ground_walls(building, direction)
    return _whole_walls(building, walls, AXES[direction], shear_kN[:, :, END_I], np.zeros(shear_kN.shape[:2]))


def _whole_walls(building: Building, walls: list[int], axis: int, on_axes: Array, axial_kN: Array) -> Array:
    """(cases, walls): a (cases, members, 2 axes) force along the plan's `axis`.

    A wall acts as one with any columns that it was cast between, so their forces and couples count too.
    """
    members, totals = building.members, np.zeros((len(on_axes), len(walls)))
    on_joint = {members[index].joints: place for place, index in enumerate(walls)}
    for place, index in enumerate(walls):
        totals[:, place] = on_axes[:, index] @ members[index].plane_shares(axis)
    for index, column in enumerate(members):
        if column.kind == "column" and column.joints in on_joint:
            place = on_joint[column.joints]
            arm_m = column.ends_m[END_I][axis] - members[walls[place]].ends_m[END_I][axis]
            totals[:, place] += on_axes[:, index] @ column.plane_shares(axis) + axial_kN[:, index] * arm_m
    return totals


def _links(building: Building, direction: str) -> list[_Link]:
    members = building.members
    pier_under = {
        members[index].joints[END_J]: k for k, index in enumerate(ground_walls(building, direction))
    }
    for member in members:  # they are listed from the lowest storey up
        if member.kind == "wall" and member.joints[END_I] in pier_under:
            pier_under[member.joints[END_J]] = pier_under[member.joints[END_I]]
    return [
        _Link(index, (pier_under[beam.joints[END_I]], pier_under[beam.joints[END_J]]))
        for index, beam in enumerate(members)
        if beam.joins_walls
        and abs(beam.line.unit[AXES[direction]]) >= IN_PLANE_SINE
        and set(beam.joints) <= pier_under.keys()
    ]
