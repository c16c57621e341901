"""What a building's members may take: rotations, strains and shear."""

from __future__ import annotations

from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from mafsal.assessment.tbdy2018.gauges import CONCRETE_STRAIN, GAUGES, ROTATIONS, STEEL_STRAIN, STRAINS, Gauge
from mafsal.assessment.tbdy2018.shear import building_webs
from mafsal.codes.tbdy2018.limits import KNOWLEDGE_FACTORS, PLAIN_BAR_FACTOR, Limits
from mafsal.codes.tbdy2018.stiffness import yield_rotation
from mafsal.common.axes import AXES, BEAM_UPRIGHT, ENDS, SIGNS
from mafsal.common.units import Array
from mafsal.models.building import Building, Member
from mafsal.models.capacity import capacity_curve, rotation_limits
from mafsal.models.moment_curvature import Bilinear, moment_curvature
from mafsal.models.section import Section

Number = TypeVar("Number", float, Array)


class HingeCapacity(NamedTuple, Generic[Number]):
    """Of a hinge in one sense of bending: its limits of plastic rotation, and its yield point."""

    sh_rad: Number
    kh_rad: Number
    go_rad: Number
    yield_moment_kNm: Number
    yield_rotation_rad: Number


# These stand where a member has no such gauge. They keep its ratios finite, and `gauged` then masks them.
_NO_HINGE = HingeCapacity(1.0, 1.0, 1.0, 1.0, 1.0)
_NO_LIMITS = Limits(1.0, 1.0, 1.0)


class Capacities:
    """Arrays over the members. Limits and strengths are before the knowledge factor.

    `gauged` marks, for each gauge, the members that have it, and `demand_factors` has its factor for plain
    bars. `along` marks, for "X" and "Y", the members that resist that sway, and `webs` has what resists their
    shear. `strain_limits` has the walls' limits for each of the two strains.
    """

    def __init__(self, building: Building) -> None:
        members, existing = building.members, building.document.existing
        self.building, self.existing = building, existing is not None
        self.knowledge_factor = KNOWLEDGE_FACTORS[existing.knowledge] if existing else 1.0
        factor = PLAIN_BAR_FACTOR if _has_plain_bars(building) else 1.0
        self.demand_factors = dict.fromkeys(GAUGES, factor) | {CONCRETE_STRAIN: 1.0}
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
        self.yield_strain = np.array([member.section.steel.yield_strain for member in members])
        self.webs = building_webs(building)
        self._beam_hinges = {sign: _beam_hinges(members, sign) for sign in SIGNS}
        self._alike_columns: dict[tuple[Section, float], list[int]] = {}
        for index, member in enumerate(members):
            if member.kind == "column":
                self._alike_columns.setdefault((member.section, member.shear_span_m), []).append(index)

    def hinges(self, direction: str, sign: int, axial_kN: Array) -> HingeCapacity[Array]:
        """The hinges under sway in `direction`, bent in the sense `sign`, at these axial forces.

        `axial_kN` is (samples, members, ends), and so is each field of the result.
        """
        hinges = HingeCapacity(*(np.broadcast_to(v, axial_kN.shape).copy() for v in self._beam_hinges[sign]))
        if direction in self.building.directions:
            for (section, span_m), columns in self._alike_columns.items():
                levels_kN, at_levels = _column_hinge(section, AXES[direction], span_m)
                for values, curve in zip(hinges, at_levels, strict=True):
                    values[:, columns] = np.interp(axial_kN[:, columns], levels_kN, curve)
        return hinges


def _has_plain_bars(building: Building) -> bool:
    existing = building.document.existing
    if existing is None:
        return False
    return building.document.materials.steel == "S220" if existing.plain_bars is None else existing.plain_bars


def _beam_hinges(members: tuple[Member, ...], sign: int) -> HingeCapacity[Array]:
    """Each field is (members, ends). A beam's hinge does not depend on its axial force."""
    by_end = [
        _beam_hinge(section, sign, member.shear_span_m) if member.kind == "beam" else _NO_HINGE
        for member in members
        for section in member.sections
    ]
    return HingeCapacity(*(values.reshape(len(members), len(ENDS)) for values in np.transpose(by_end)))


@lru_cache(maxsize=8192)
def _beam_hinge(section: Section, sign: int, span_m: float) -> HingeCapacity[float]:
    return _hinge(section, BEAM_UPRIGHT, sign, moment_curvature(section, BEAM_UPRIGHT, sign).bilinear, span_m)


@lru_cache(maxsize=1024)
def _column_hinge(section: Section, axis: int, span_m: float) -> tuple[Array, HingeCapacity[Array]]:
    """Axial forces, and the hinge at each. A column's bars are symmetric, so one sense stands for both."""
    curve = capacity_curve(section, axis)
    hinges = [_hinge(section, axis, SIGNS.sagging, curve.at(axial), span_m) for axial in curve.axial_kN]
    return curve.axial_kN, HingeCapacity(*np.transpose(hinges))


def _hinge(section: Section, axis: int, sign: int, curve: Bilinear, span_m: float) -> HingeCapacity[float]:
    limits = rotation_limits(section, axis, sign, curve, span_m)
    at_yield = yield_rotation(
        curve.yield_curvature,
        span_m,
        section.depth_m(axis),
        section.tension_bar_diameter_m(axis, sign),
        section.steel.yield_mpa,
        section.concrete.strength_mpa,
    )
    return HingeCapacity(limits.sh, limits.kh, limits.go, curve.yield_moment_kNm, at_yield)
