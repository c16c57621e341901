"""Beam-column joints: their shear under a state of the frame, and their size (TBDY 2018 7.5)."""

from __future__ import annotations

import math
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mafsal.codes.tbdy2018 import detailing
from mafsal.common.axes import AXES, BEAM_UPRIGHT, END_I, END_J, SIGNS
from mafsal.common.units import Array
from mafsal.models.building import Building
from mafsal.models.geometry import nearest_quarter
from mafsal.models.parts import Member
from mafsal.models.section import Section

_SAME_LAYER_M = 0.02


class FramingBeam(NamedTuple):
    """The `end` of beam number `member` that meets a joint, with its section there.

    `cosine` is that of the angle from the joint's axis to the beam, taken from its end i to its end j.
    """

    member: int
    end: int
    section: Section
    cosine: float = 1.0

    @property
    def side(self) -> float:
        """The cosine to the way in which the beam leaves the joint."""
        return self.cosine * (-1) ** self.end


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
        along = _by_axis(building, column, framing[top])
        sides = (column.section.web(1).sides[0], column.section.web(0).sides[1])
        confined = detailing.joint_is_confined([list(map(_width_m, own)) for own in along.values()], sides)
        for axis, beams in along.items():
            if beams:
                narrowest, concrete = min(map(_width_m, beams)), column.section.concrete.strength_mpa
                web = column.section.web(axis).sides
                strength = detailing.joint_strength_kN(
                    web[1 - axis], web[axis], narrowest, concrete, confined=confined
                )
                joints.append(
                    BeamColumnJoint(
                        index, axis, standing.get(top), beams, confined, strength, _steel_m2(beams)
                    )
                )
    return tuple(joints)


def _by_axis(
    building: Building, column: Member, beams: list[FramingBeam]
) -> dict[int, tuple[FramingBeam, ...]]:
    """Each beam goes with the nearer axis of the column's section."""
    along: dict[int, tuple[FramingBeam, ...]] = dict.fromkeys(AXES.values(), ())
    for beam in beams:
        member = building.members[beam.member]
        angle = (member.pieces[-beam.end] if member.pieces else member).line.angle_deg - column.angle_deg
        quarters, rest = nearest_quarter(angle)
        along[quarters % 2] += (beam._replace(cosine=math.cos(math.radians(rest)) * (-1) ** (quarters // 2)),)
    return along


class _Places(NamedTuple):
    """Arrays over the joints. `above` is -1 at a roof.

    `beams`, `ends` and `pull` have a column for each beam at a joint: its number, its end, and the force in
    its bars along the joint's axis for a unit moment, or 0 where a joint has fewer beams.
    """

    column: np.ndarray
    axis: np.ndarray
    above: np.ndarray
    beams: np.ndarray
    ends: np.ndarray
    pull: Array


@lru_cache(maxsize=16)
def _places(building: Building) -> _Places:
    joints = beam_column_joints(building)
    shape = (len(joints), max((len(joint.beams) for joint in joints), default=0))
    beams, ends, pull = np.zeros(shape, dtype=int), np.zeros(shape, dtype=int), np.zeros(shape)
    for row, joint in enumerate(joints):
        for place, beam in enumerate(joint.beams):
            # Sway bends the beams on a joint's two sides in opposite senses, and so their forces add up.
            beams[row, place], ends[row, place] = beam.member, beam.end
            pull[row, place] = beam.side / lever_arm_m(beam.section)
    places = [(joint.column, joint.axis, -1 if joint.above is None else joint.above) for joint in joints]
    column, axis, above = np.array(places, dtype=int).reshape(-1, 3).T
    return _Places(column, axis, above, beams, ends, pull)


def joint_shears_kN(building: Building, moment_kNm: Array, shear_kN: Array) -> Array:
    """(members, 2 axes, steps): the shear in the joint on top of each column.

    The moments and shears are (members, 2 ends, 2 axes, steps). A joint's shear is the sum of the forces in
    the beams' bars, each M / z, less the lesser column shear (eq. 7.11).
    """
    at, shears = _places(building), np.zeros((len(moment_kNm), len(AXES), moment_kNm.shape[-1]))
    pull = (at.pull[..., None] * moment_kNm[at.beams, at.ends, BEAM_UPRIGHT]).sum(axis=1)
    below = np.abs(shear_kN[at.column, END_J, at.axis])
    above = np.abs(shear_kN[at.above, END_I, at.axis]) * (at.above >= 0)[:, None]
    shears[at.column, at.axis] = np.maximum(np.abs(pull) - np.minimum(below, above), 0.0)
    return shears


def _width_m(beam: FramingBeam) -> float:
    return beam.section.outline[0].sides[0]


@lru_cache(maxsize=4096)
def lever_arm_m(section: Section) -> float:
    """From the top bars to the bottom bars. Those in further layers bring the two closer."""
    faces = []
    for sign in SIGNS:
        bars = section.tension_bars(BEAM_UPRIGHT, sign)
        outer = sign * min(sign * bar.y for bar in bars)
        heights = [bar.y if abs(bar.y - outer) > _SAME_LAYER_M else outer for bar in bars]
        faces.append(np.average(heights, weights=[bar.area_m2 for bar in bars]))
    return float(np.ptp(faces))


def _steel_m2(beams: tuple[FramingBeam, ...]) -> float:
    def in_tension_m2(beam: FramingBeam, sway: int) -> float:
        bars = beam.section.tension_bars(BEAM_UPRIGHT, sway if beam.side > 0 else -sway)
        return abs(beam.cosine) * sum(bar.area_m2 for bar in bars)

    return max(sum(in_tension_m2(beam, sway) for beam in beams) for sway in SIGNS)
