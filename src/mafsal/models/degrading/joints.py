"""Joints with no ties, after O'Reilly and Sullivan (2019). A weak joint limits the hinges of its beams."""

from __future__ import annotations

import math
from typing import NamedTuple

from mafsal.common.axes import AXES, BEAM_UPRIGHT, END_I, END_J, SIGNS, Senses
from mafsal.common.units import KPA_PER_MPA, Array
from mafsal.models.building import Building
from mafsal.models.degrading import formulas
from mafsal.models.degrading.laws import (
    LEAST_HARDENING,
    LEAST_SHARE,
    PINCHING_BY_SLIP,
    Backbone,
    HingeLaw,
    member_laws,
)
from mafsal.models.joints import BeamColumnJoint, FramingBeam, beam_column_joints, lever_arm_m

Laws = dict[tuple[int, int], list[HingeLaw]]
"""By a member's number and a section's axis, the laws of ends i and j."""


class JointStages(NamedTuple):
    """A value at first cracking, at the peak, and at the end of the fall."""

    cracking: float
    peak: float
    residual: float


# The principal tension over √fc. Plain bars with hooks split an outer joint as soon as it cracks.
_INNER = JointStages(0.29, 0.42, 0.42)
_OUTER_RIBBED = JointStages(0.29, 0.42, 0.17)
_OUTER_PLAIN = JointStages(0.132, 0.132, 0.053)
_PEAK_SHEAR_STRAIN, _RESIDUAL_SHEAR_STRAIN = 0.0132, 0.020
_MOST_RESIDUAL = 0.98


def building_laws(building: Building, axial_kN: Array) -> Laws:
    """The laws of all the hinges, at these axial forces under gravity."""
    laws: Laws = {}
    for index, member in enumerate(building.members):
        if member.kind == "beam":
            laws[index, BEAM_UPRIGHT] = member_laws(building, index, BEAM_UPRIGHT, 0.0)
        elif member.kind == "column":
            for axis in AXES.values():
                laws[index, axis] = member_laws(building, index, axis, float(axial_kN[index]))
    existing = building.document.existing
    for joint in beam_column_joints(building) if existing and not existing.joint_ties else ():
        if not building.members[joint.column].section.added:
            _limit_beams(building, joint, float(axial_kN[joint.column]), laws)
    return laws


def _limit_beams(building: Building, joint: BeamColumnJoint, axial_kN: float, laws: Laws) -> None:
    """Where the joint is weaker than its beams and than its columns, the beams share its strength."""
    members = building.members
    beams = [b for b in joint.beams if not (members[b.member].cantilever or members[b.member].pinned[b.end])]
    if not beams:
        return
    moments = joint_moments_kNm(building, joint._replace(beams=tuple(beams)), axial_kN)
    columns = [(joint.column, END_J), *([] if joint.above is None else [(joint.above, END_I)])]
    depth_m, below = members[joint.column].hinges_m[END_J], laws[joint.column, joint.axis][END_J]
    of_columns = sum(max(own.peak_kNm for own in laws[k, joint.axis][end].backbones) for k, end in columns)
    if of_columns * (1 + depth_m / 2 / below.span_m) <= moments.peak:
        return

    def at_centre(beam: FramingBeam, sign: int) -> float:
        law = laws[beam.member, BEAM_UPRIGHT][beam.end]
        arm = 1 + members[beam.member].hinges_m[beam.end] / law.span_m
        return abs(beam.cosine) * arm * law.backbones[SIGNS.index(sign)].peak_kNm

    for sway in SIGNS:
        senses = {beam: sway if beam.side > 0 else -sway for beam in beams}
        share = moments.peak / sum(at_centre(beam, sign) for beam, sign in senses.items())
        for beam, sign in senses.items() if share < 1 else ():
            ends = laws[beam.member, BEAM_UPRIGHT]
            ends[beam.end] = _with_joint(ends[beam.end], sign, max(share, LEAST_SHARE), moments)


def joint_moments_kNm(building: Building, joint: BeamColumnJoint, axial_kN: float) -> JointStages:
    """The sum of the beams' moments about the joint's centre, at each stage."""
    column = building.members[joint.column]
    section, beams = building.modelled_sections(column)[END_J], [beam.section for beam in joint.beams]
    sides, beam_m = section.web(joint.axis).sides, min(beam.outline[0].sides[0] for beam in beams)
    depth_m, narrow_m, wide_m = sides[joint.axis], *sorted((sides[1 - joint.axis], beam_m))
    area_m2 = depth_m * min(wide_m, narrow_m + depth_m / 2)
    arm_m = max(map(lever_arm_m, beams))
    if joint.above is not None:  # the columns' shear takes some of the pull of the bars
        height_m = (column.length_m + building.members[joint.above].length_m) / 2
        arm_m /= max(1 - arm_m / height_m, 0.5)
    stages, slope = _INNER, 0.0
    if len({beam.side > 0 for beam in joint.beams}) == 1:
        stages = _OUTER_PLAIN if any(map(building.has_plain_bars, beams)) else _OUTER_RIBBED
        slope = max(beam.depth_m(BEAM_UPRIGHT) for beam in beams) / depth_m
    root, axial_mpa = math.sqrt(section.concrete.strength_mpa), axial_kN / section.area_m2 / KPA_PER_MPA
    stresses = [formulas.joint_shear_stress_mpa(stage * root, axial_mpa, slope) for stage in stages]
    return JointStages(*(KPA_PER_MPA * stress * area_m2 * arm_m for stress in stresses))


def _with_joint(law: HingeLaw, sign: int, share: float, moments: JointStages) -> HingeLaw:
    """The law with the joint's backbone in one sense. As in the published model, cycles do not weaken it."""
    own = law.backbones[SIGNS.index(sign)]
    peak_kNm = share * own.peak_kNm
    yield_kNm = peak_kNm * min(moments.cracking / moments.peak, 1 / LEAST_HARDENING)
    yield_rad = own.yield_rad * yield_kNm / own.yield_kNm
    left = min(moments.residual / moments.peak, _MOST_RESIDUAL)
    backbone = Backbone(
        yield_kNm=yield_kNm,
        peak_kNm=peak_kNm,
        yield_rad=yield_rad,
        capping_rad=yield_rad + _PEAK_SHEAR_STRAIN,
        last_rad=yield_rad + _PEAK_SHEAR_STRAIN + (_RESIDUAL_SHEAR_STRAIN - _PEAK_SHEAR_STRAIN) / (1 - left),
        cause="joint",
        residual=min(left * peak_kNm / yield_kNm, _MOST_RESIDUAL),
    )
    both = Senses(
        *(backbone if each == sign else kept for each, kept in zip(SIGNS, law.backbones, strict=True))
    )
    return law._replace(backbones=both, energy_kNm=math.inf, pinching=PINCHING_BY_SLIP)
