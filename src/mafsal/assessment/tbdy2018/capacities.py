"""What a building's members may take: rotations, strains and shear."""

from __future__ import annotations

from functools import cached_property, lru_cache
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from mafsal.assessment.tbdy2018.gauges import CONCRETE_STRAIN, GAUGES, ROTATIONS, STEEL_STRAIN, STRAINS, Gauge
from mafsal.assessment.tbdy2018.joints import building_joints
from mafsal.assessment.tbdy2018.shear import building_webs, shear_rules
from mafsal.codes.tbdy2018.limits import PLAIN_BAR_FACTOR, Limits
from mafsal.codes.tbdy2018.stiffness import yield_rotation
from mafsal.common.axes import AXES, BEAM_UPRIGHT, ENDS, SIGNS, Senses
from mafsal.common.units import Array
from mafsal.models.building import Building
from mafsal.models.capacity import capacity_curve, rotation_limits
from mafsal.models.moment_curvature import Bilinear, moment_curvature
from mafsal.models.schema import Readings
from mafsal.models.section import Section

Number = TypeVar("Number", float, Array)


class HingeCapacity(NamedTuple, Generic[Number]):
    """Of a hinge in one sense of bending: its limits of plastic rotation, and its yield point."""

    sh_rad: Number
    kh_rad: Number
    go_rad: Number
    yield_moment_kNm: Number
    yield_rotation_rad: Number


class SpanStrength(NamedTuple):
    """(members): the moments at yield and at the GÖ strain limit; infinite for all but beams."""

    yield_kNm: Array
    ultimate_kNm: Array


# These stand where a member has no such gauge. They keep its ratios finite, and `gauged` then masks them.
_NO_HINGE = HingeCapacity(1.0, 1.0, 1.0, 1.0, 1.0)
_NO_LIMITS = Limits(1.0, 1.0, 1.0)


class Capacities:
    """Arrays over the members. Limits and shear strengths are before the knowledge factor.

    `gauged` marks, for each gauge, the members that have it, and `demand_factors` has its factor for plain
    bars. `along` marks, for "X" and "Y", the members that resist that sway, and `webs` has what resists their
    shear. `strain_limits` has the walls' limits for each of the two strains. The `readings` are the
    building's own, unless others are given.
    """

    def __init__(self, building: Building, readings: Readings | None = None) -> None:
        members, existing = building.members, building.document.existing
        self.building, self.existing = building, existing is not None
        self.readings = readings or building.document.readings
        self.knowledge_factor = np.where([m.section.added for m in members], 1.0, building.knowledge_factor)
        self.limit_factor = (
            self.knowledge_factor if self.readings.knowledge_on_limits else np.ones(len(members))
        )
        factors = np.where([building.has_plain_bars(m.section) for m in members], PLAIN_BAR_FACTOR, 1.0)
        self.demand_factors = dict.fromkeys(GAUGES, factors) | {CONCRETE_STRAIN: np.ones(len(members))}
        self.name = np.array([member.name for member in members])
        self.kind = np.array([member.kind for member in members])
        self.storey = np.array([member.storey for member in members])
        self.secondary = np.array([member.secondary for member in members])
        self.along = {way: np.array([way in member.direction for member in members]) for way in AXES}
        hinged = np.isin(self.kind, ("beam", "column"))
        self.gauged = {
            gauge: hinged & self.along[way] & (way in building.directions) for way, gauge in ROTATIONS.items()
        }
        self.gauged |= dict.fromkeys(STRAINS, self.kind == "wall")
        concrete = [m.section.concrete_strain_limits if m.kind == "wall" else _NO_LIMITS for m in members]
        steel = [m.section.steel_strain_limits if m.kind == "wall" else _NO_LIMITS for m in members]
        self.strain_limits: dict[Gauge, Limits[Array]] = {
            CONCRETE_STRAIN: Limits(*np.transpose(concrete)),
            STEEL_STRAIN: Limits(*np.transpose(steel)),
        }
        self.length_m = np.array([member.length_m for member in members])
        self.yield_strain = np.array(
            [
                [_as_modelled(building, end).steel.yield_strain for end in member.sections]
                for member in members
            ]
        )
        self.webs = building_webs(building, shear_rules(building, self.readings))
        self.joints = building_joints(building)
        self._beam_hinges = {sign: _beam_hinges(building, sign) for sign in SIGNS}
        self._alike_columns: dict[tuple[Section, float, int], list[int]] = {}
        for index, member in enumerate(members):
            for end, section in enumerate(member.sections if member.kind == "column" else ()):
                self._alike_columns.setdefault((section, member.shear_span_m, end), []).append(index)

    @cached_property
    def spans(self) -> Senses[SpanStrength]:
        """The beams' strengths between their supports."""
        return Senses(*(_span_strengths(self.building, sign) for sign in SIGNS))

    def hinges(self, direction: str, sign: int, axial_kN: Array) -> HingeCapacity[Array]:
        """The hinges under sway in `direction`, bent in the sense `sign`, at these axial forces.

        `axial_kN` is (samples, members, ends), and so is each field of the result.
        """
        hinges = HingeCapacity(*(np.broadcast_to(v, axial_kN.shape).copy() for v in self._beam_hinges[sign]))
        if direction in self.building.directions:
            for (section, span_m, end), columns in self._alike_columns.items():
                sense = SIGNS.sagging if section.symmetric else sign
                own = _column_hinge(section, AXES[direction], sense, span_m, self.building.bending_factor)
                for values, levels_kN, curve in zip(hinges, *own, strict=True):
                    values[:, columns, end] = np.interp(axial_kN[:, columns, end], levels_kN, curve)
        return hinges


def _as_modelled(building: Building, section: Section) -> Section:
    return section.weakened(building.bending_factor).as_bonded()


def _span_strengths(building: Building, sign: int) -> SpanStrength:
    """Of a beam's weaker end, or of the weakest section inside a girder, with the span's own bars.

    Where those are not given, the span is known to fail only if neither layer of the ends' bars would do.
    """
    strengths = SpanStrength(*np.full((2, len(building.members)), np.inf))
    for index, member in enumerate(building.members):
        if member.kind != "beam":
            continue
        inside = [section for piece in member.pieces for section in piece.sections][1:-1]
        for section in inside or member.sections:
            in_span = _in_span(section, building.bending_factor)
            curves = {own: moment_curvature(in_span, BEAM_UPRIGHT, own).bilinear for own in SIGNS}
            unknown = sign == SIGNS.sagging and not section.span_bars
            most = max(curves[own].ultimate_moment_kNm for own in (SIGNS if unknown else [sign]))
            strengths.yield_kNm[index] = min(strengths.yield_kNm[index], curves[sign].yield_moment_kNm)
            strengths.ultimate_kNm[index] = min(strengths.ultimate_kNm[index], most)
    return strengths


@lru_cache(maxsize=8192)
def _in_span(section: Section, factor: float) -> Section:
    return section.in_span().weakened(factor)


def _beam_hinges(building: Building, sign: int) -> HingeCapacity[Array]:
    """Each field is (members, ends). A beam's hinge does not depend on its axial force."""
    factor = building.bending_factor
    by_end = [
        _beam_hinge(section, sign, member.shear_span_m, factor) if member.kind == "beam" else _NO_HINGE
        for member in building.members
        for section in member.sections
    ]
    return HingeCapacity(*(values.reshape(-1, len(ENDS)) for values in np.transpose(by_end)))


@lru_cache(maxsize=8192)
def _beam_hinge(section: Section, sign: int, span_m: float, bending_factor: float) -> HingeCapacity[float]:
    curve = moment_curvature(section, BEAM_UPRIGHT, sign).bilinear
    modelled = moment_curvature(section.weakened(bending_factor), BEAM_UPRIGHT, sign).bilinear
    hinge = _hinge(section, BEAM_UPRIGHT, sign, curve, span_m)
    return hinge._replace(yield_moment_kNm=modelled.yield_moment_kNm)


@lru_cache(maxsize=1024)
def _column_hinge(
    section: Section, axis: int, sign: int, span_m: float, bending_factor: float
) -> tuple[HingeCapacity[Array], HingeCapacity[Array]]:
    """For each field, axial forces and its values at them.

    The limits are those of the section as it is, and the yield moment is that of the model's hinge.
    """
    curve, modelled = (capacity_curve(own, axis, sign) for own in (section, section.weakened(bending_factor)))
    hinges = [_hinge(section, axis, sign, curve.at(axial), span_m) for axial in curve.axial_kN]
    levels = HingeCapacity(*[curve.axial_kN] * len(HingeCapacity._fields))
    values = HingeCapacity(*np.transpose(hinges))
    return (
        levels._replace(yield_moment_kNm=modelled.axial_kN),
        values._replace(yield_moment_kNm=modelled.yield_moment_kNm),
    )


def _hinge(section: Section, axis: int, sign: int, curve: Bilinear, span_m: float) -> HingeCapacity[float]:
    limits = rotation_limits(section, axis, sign, curve, span_m)
    at_yield = yield_rotation(
        curve.yield_curvature,
        span_m,
        section.depth_m(axis),
        section.tension_bar_diameter_m(axis, sign),
        section.as_bonded(sign).steel.yield_mpa,
        section.concrete.strength_mpa,
    )
    return HingeCapacity(limits.sh, limits.kh, limits.go, curve.yield_moment_kNm, at_yield)
