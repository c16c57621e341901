"""Beam-column joints: what the beams can bring to them, and their shear check."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from mafsal.codes.tbdy2018 import detailing
from mafsal.design.beams import BeamBars
from mafsal.design.brief import Brief, strengths_of


class JointBeams(NamedTuple):
    """The beams along one axis at a joint, in the worse sense of sway: ΣMr, As1 + As2, and their widths."""

    moment_kNm: float = 0.0
    steel_m2: float = 0.0
    widths_m: tuple[float, ...] = ()


Joints = dict[tuple[int, int], JointBeams]
"""By joint and axis."""


def beams_at_joints(brief: Brief, beams: dict[int, BeamBars]) -> Joints:
    meeting = defaultdict(list)
    for index in beams:
        member = brief.building.members[index]
        for end, joint in enumerate(member.joints):
            meeting[joint, "XY".index(member.direction)].append((index, end))
    joints: Joints = defaultdict(JointBeams)
    for key, ends in meeting.items():
        sums = np.zeros((2, 2))
        for index, end in ends:
            bars = beams[index]
            sums[end] += bars.hogging_kNm[end], bars.top_m2[end]
            if not brief.building.members[index].cantilever:
                sums[1 - end] += bars.sagging_kNm[end], bars.bottom_m2
        widths = tuple(brief.building.members[index].section.outline[0].sides[0] for index, _ in ends)
        joints[key] = JointBeams(float(sums[:, 0].max()), float(sums[:, 1].max()), widths)
    return joints


def check_joints(brief: Brief, joints: Joints) -> None:
    """The shear of the joint on top of each column (7.5.2), which only frames of high ductility must meet."""
    members = brief.building.members
    above = {member.joints[0]: index for index, member in enumerate(members) if member.kind != "beam"}
    sway = brief.largest("earthquake", "shear_kN")[:, 0]
    for index, member in enumerate(members):
        if member.kind != "column" or not brief.ductile_frames:
            continue
        joint, f = member.joints[1], strengths_of(member.section)
        sides = (member.section.web(1).sides[0], member.section.web(0).sides[1])
        confined = detailing.joint_is_confined([joints[joint, axis].widths_m for axis in (0, 1)], sides)
        for axis, direction in enumerate(brief.building.directions):
            if widths := joints[joint, axis].widths_m:
                relief = min(sway[index, axis], sway[above[joint], axis]) if joint in above else 0.0
                demand = detailing.joint_shear_kN(joints[joint, axis].steel_m2, f.fyk, relief)
                web = member.section.web(axis).sides
                strength = detailing.joint_strength_kN(
                    web[1 - axis], web[axis], min(widths), f.fck, confined=confined
                )
                brief.check(index, f"joint_shear_{direction}_kN", "7.5.2", demand, strength)
