"""Beam-column joints: their shear under a state of the frame, and their size (TBDY 2018 7.5)."""

from __future__ import annotations

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mafsal.codes.tbdy2018 import detailing
from mafsal.common.axes import AXES, BEAM_UPRIGHT, END_I, END_J, SIGNS
from mafsal.common.units import Array
from mafsal.models.building import Building
from mafsal.models.section import Section


class FramingBeam(NamedTuple):
    """The `end` of beam number `member` that meets a joint, with its section there."""

    member: int
    end: int
    section: Section


class BeamColumnJoint(NamedTuple):
    """The joint on top of a `column`, under sway along `axis`. `above` is the column that stands on it.

    `strength_kN` is at the column's concrete strength, and `steel_m2` is the larger sense's As1 + As2.
    """

    column: int
    axis: int
    above: int | None
    beams: tuple[FramingBeam, ...]
    confined: bool
    strength_kN: float
    steel_m2: float


@lru_cache(maxsize=16)
def beam_column_joints(building: Building) -> tuple[BeamColumnJoint, ...]:
    """Each column's top joint, in each direction in which beams frame into it. Walls have none."""
    members = building.members
    framing: dict[int, list[FramingBeam]] = defaultdict(list)
    standing, walled = {}, set[int]()
    for index, member in enumerate(members):
        if member.kind == "beam":
            for end, joint in enumerate(member.joints):
                framing[joint].append(FramingBeam(index, end, member.sections[end]))
        elif member.kind == "column":
            standing[member.joints[END_I]] = index
        else:
            walled.update(member.joints)
    joints = []
    for index, column in enumerate(members):
        top = column.joints[END_J]
        if column.kind != "column" or top in walled:
            continue
        sides = column.section.outline[0].sides
        along = {
            axis: tuple(beam for beam in framing[top] if members[beam.member].direction == way)
            for way, axis in AXES.items()
        }
        confined = detailing.joint_is_confined([list(map(_width_m, own)) for own in along.values()], sides)
        for axis, beams in along.items():
            if beams:
                narrowest, concrete = min(map(_width_m, beams)), column.section.concrete.strength_mpa
                strength = detailing.joint_strength_kN(
                    sides[1 - axis], sides[axis], narrowest, concrete, confined=confined
                )
                joints.append(
                    BeamColumnJoint(
                        index, axis, standing.get(top), beams, confined, strength, _steel_m2(beams)
                    )
                )
    return tuple(joints)


class _Places(NamedTuple):
    """Arrays over the joints. `above` is -1 at a roof.

    `beams` and `pull` have a column for each end that can meet a joint: the beam's number, and the force in
    its bars for a unit moment, or 0 if there is no such beam.
    """

    column: np.ndarray
    axis: np.ndarray
    above: np.ndarray
    beams: np.ndarray
    pull: Array


@lru_cache(maxsize=16)
def _places(building: Building) -> _Places:
    joints = beam_column_joints(building)
    beams, pull = np.zeros((len(joints), 2), dtype=int), np.zeros((len(joints), 2))
    for row, joint in enumerate(joints):
        for beam in joint.beams:
            # Sway bends the beams on a joint's two sides in opposite senses, and so their forces add up.
            beams[row, beam.end], pull[row, beam.end] = (
                beam.member,
                (-1) ** beam.end / _lever_arm_m(beam.section),
            )
    places = [(joint.column, joint.axis, -1 if joint.above is None else joint.above) for joint in joints]
    column, axis, above = np.array(places, dtype=int).reshape(-1, 3).T
    return _Places(column, axis, above, beams, pull)


def joint_shears_kN(building: Building, moment_kNm: Array, shear_kN: Array) -> Array:
    """(members, 2 axes, steps): the shear in the joint on top of each column.

    The moments and shears are (members, 2 ends, 2 axes, steps). A joint's shear is the sum of the forces in
    the beams' bars, each M / z, less the lesser column shear (eq. 7.11).
    """
    at, shears = _places(building), np.zeros((len(moment_kNm), len(AXES), moment_kNm.shape[-1]))
    pull = (at.pull[..., None] * moment_kNm[at.beams, [END_I, END_J], BEAM_UPRIGHT]).sum(axis=1)
    below = np.abs(shear_kN[at.column, END_J, at.axis])
    above = np.abs(shear_kN[at.above, END_I, at.axis]) * (at.above >= 0)[:, None]
    shears[at.column, at.axis] = np.maximum(np.abs(pull) - np.minimum(below, above), 0.0)
    return shears


def _width_m(beam: FramingBeam) -> float:
    return beam.section.outline[0].sides[0]


@lru_cache(maxsize=4096)
def _lever_arm_m(section: Section) -> float:
    """From the top bars to the bottom bars."""
    heights = [bar.y for bar in section.bars]
    return max(heights) - min(heights)


def _steel_m2(beams: tuple[FramingBeam, ...]) -> float:
    def in_tension_m2(beam: FramingBeam, sway: int) -> float:
        return sum(bar.area_m2 for bar in beam.section.tension_bars(BEAM_UPRIGHT, sway * (-1) ** beam.end))

    return max(sum(in_tension_m2(beam, sway) for beam in beams) for sway in SIGNS)
