"""The design moments and shears of walls (TBDY 2018 7.6.6, and 7.10 for limited ductility)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mafsal.codes.tbdy2018 import detailing, shear
from mafsal.codes.ts500.biaxial import Surface
from mafsal.common.units import Array
from mafsal.design.brief import Brief, corners
from mafsal.models.parts import Member

# A wall that gets shorter, or thinner, than these shares starts a critical height anew (7.6.2.2).
_NEW_BASE_LENGTH, _NEW_BASE_THICKNESS = 0.8, 0.5


class Stack(NamedTuple):
    """One storey's place in its wall. `storeys` are the wall's members, from its base up.

    `level_m` is this storey's foot over that base, and is negative in a rigid basement.
    """

    storeys: list[int]
    level_m: float
    height_m: float
    length_m: float

    @property
    def slender(self) -> bool:
        return self.height_m / self.length_m > detailing.SLENDER_WALL_RATIO

    @property
    def critical(self) -> bool:
        return self.level_m < detailing.critical_height_m(self.height_m, self.length_m) - 1e-9


def _length_m(wall: Member) -> float:
    return max(wall.section.depth_m(axis) for axis in (0, 1))


def _steps_back(lower: Member, upper: Member) -> bool:
    below, above = (min(wall.section.outline[0].sides) for wall in (lower, upper))
    return (
        _length_m(upper) < _NEW_BASE_LENGTH * _length_m(lower) - 1e-9
        or above < _NEW_BASE_THICKNESS * below - 1e-9
    )


def axes_of(wall: Member) -> list[int]:
    return ["XY".index(way) for way in wall.direction]


def stack_of(brief: Brief, index: int) -> Stack:
    members, own = brief.building.members, brief.building.members[index]
    chain = [index]
    for end in (0, 1):
        while found := [
            k
            for k, member in enumerate(members)
            if member.kind == "wall"
            and member.joints[1 - end] == members[chain[-end]].joints[end]
            and set(member.direction) & set(own.direction)
        ]:
            chain.insert(end * len(chain), found[0])
    start = 0
    for place, k in enumerate(chain[1:], 1):
        steps_back = _steps_back(members[chain[place - 1]], members[k])
        if members[k].storey <= brief.linear.base_storey or (steps_back and members[k].storey <= own.storey):
            start = place
    base, top = members[chain[start]], members[chain[-1]]
    foot = base.ends_m[0][2]
    return Stack(chain[start:], own.ends_m[0][2] - foot, top.ends_m[1][2] - foot, _length_m(base))


def bending_demands(brief: Brief, index: int, stack: Stack) -> tuple[Array, Array]:
    """The axial forces, and the pairs of moments, that one storey of a wall must carry."""
    factor, points = shear.squat_wall_factor(stack.height_m, stack.length_m), []
    for each in brief.linear.combinations:
        low, high = (moment[index].copy() for moment in each.extremes("moment_kNm", factor))
        if each.direction and stack.slender and brief.ductile_walls:
            size = each.size("moment_kNm")
            for axis in axes_of(brief.building.members[index]):
                base, top = size[stack.storeys[0], 0, axis], size[stack.storeys[-1], 1, axis]
                moment = detailing.wall_design_moment_kNm(
                    base, top, stack.level_m, stack.height_m, stack.length_m
                )
                low[0, axis], high[0, axis] = min(low[0, axis], -moment), max(high[0, axis], moment)
        points.append(corners([force[index] for force in each.extremes("axial_kN", factor)], (low, high)))
    return np.ravel([axial for axial, _ in points]), np.reshape([pair for _, pair in points], (-1, 2))


def design_shear_kN(brief: Brief, index: int, axis: int, stack: Stack, base_surface: Surface) -> float:
    """Ve of one storey of a wall, whose base has the strength of `base_surface`."""
    members, base = brief.building.members, stack.storeys[0]
    system = brief.linear.systems[brief.building.directions[axis]]

    def shears_kN(factor: float) -> Array:
        """Of every member, with this factor on the earthquake."""
        return np.max([each.size("shear_kN", factor)[:, :, axis] for each in brief.seismic], axis=(0, 2))

    if not (stack.slender and brief.ductile_walls):
        factor = system.d * shear.squat_wall_factor(stack.height_m, stack.length_m)
        return float(max(shears_kN(factor)[index], brief.shear_kN[index, axis]))
    moment = max(each.size("moment_kNm")[base, 0, axis] for each in brief.seismic)
    loads = brief.seismic_loads_kN[base]
    strength = max(base_surface.strength_kNm(loads, axis, sign).max() for sign in (1, -1))
    ratio = shear.WALL_HARDENING * max(strength / moment, 1.0)
    amplification = shear.WALL_AMPLIFICATION if system.frames else 1.0
    by_capacity = amplification * ratio * shears_kN(1.0)  # eq. 7.16
    is_pier = members[index].name in brief.building.piers
    cap = detailing.COUPLED_WALL_SHEAR_CAP if is_pier else detailing.SOLID_WALL_SHEAR_CAP
    shears = np.minimum(by_capacity, shears_kN(cap * system.d))
    forces = [shears[index], brief.shear_kN[index, axis]]
    third = members[base].ends_m[0][2] + stack.height_m / 3
    at_third = next(k for k in stack.storeys if members[k].ends_m[1][2] >= third - 1e-9)
    for level in (stack.level_m, stack.level_m + members[index].length_m):
        forces.append(detailing.wall_shear_envelope_kN(shears[base], shears[at_third], level, stack.height_m))
    return float(max(forces))
