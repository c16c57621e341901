"""The shear strength of beams, columns and walls, at the model's material strengths."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from mafsal.codes.tbdy2018.coupling import diagonal_shear_kN
from mafsal.codes.tbdy2018.shear import column_concrete_counts, crushing_shear_kN, wall_shear_strength_kN
from mafsal.codes.ts500 import shear as ts500
from mafsal.common.axes import AXES, BEAM_UPRIGHT
from mafsal.common.units import KPA_PER_MPA, Array
from mafsal.models.building import Building
from mafsal.models.notation import bar_area_m2
from mafsal.models.parts import Member
from mafsal.models.schema import Readings
from mafsal.models.section import Section
from mafsal.models.spans import spans_of
from mafsal.models.webs import CONFINED_DEPTHS, frame_web, wall_legs

Values = Any
"""One member's number, or an array of those of all the members."""


class Web(NamedTuple):
    """What resists a member's shear in one direction.

    `concrete_kN` is Vcr with no axial force, `steel_kN` the rest of the strength, `most_kN` the crushing
    limit, and `reference_kN` the bw d fctm of the shear ratio. `hoops_kN` is what the ends of a new beam or
    column keep where chapter 7 leaves the concrete out, which `gravity_kN` and `fck_mpa` decide.
    """

    concrete_kN: Values
    steel_kN: Values
    most_kN: Values
    reference_kN: Values
    area_m2: Values
    hoops_kN: Values = np.inf
    gravity_kN: Values = 0.0
    fck_mpa: Values = 1.0


# A direction in which a member's shear is not checked.
NO_WEB = Web(concrete_kN=0.0, steel_kN=np.inf, most_kN=np.inf, reference_kN=np.inf, area_m2=1.0)


class ShearRules(NamedTuple):
    """`existing` is chapter 15's check. In a `ductile` new frame Vc may be left out (7.3.7.6, 7.4.5.3).

    If `factored`, the strengths are divided by the material factors of TS 500.
    """

    existing: bool
    ductile: bool = True
    factored: bool = False

    def tensile_mpa(self, section: Section) -> float:
        strength = ts500.tensile_strength_mpa(section.concrete.strength_mpa)
        return strength / ts500.CONCRETE_FACTOR if self.factored else strength

    def tie_yield_mpa(self, section: Section) -> float:
        strength = section.tie_steel.yield_mpa
        return strength / ts500.STEEL_FACTOR if self.factored else strength


def shear_rules(building: Building, readings: Readings) -> ShearRules:
    """The frames of a mixed system have limited ductility, and keep Vc (7.7.5.3, 7.8.5.3)."""
    if building.document.existing:
        return ShearRules(existing=True, ductile=False)
    return ShearRules(False, building.document.system.ductility == "high", readings.material_factors)


def building_webs(building: Building, rules: ShearRules) -> dict[str, Web]:
    """For "X" and for "Y", one web whose fields are arrays over the members."""
    gravity, count = building.gravity_with_earthquake(), len(building.members)
    simple_kN = spans_of(building).reactions_kN(gravity)[:count].max(axis=1)
    loads_kN_m = np.minimum(gravity.uniform_kN_m[:count], gravity.uniform_kN_m[building.last_elements])
    loaded = list(zip(building.members, loads_kN_m, simple_kN, strict=True))
    webs = {}
    for way in AXES:
        each = [
            member_web(member, way, load, simple, rules, pier=member.name in building.piers)
            for member, load, simple in loaded
        ]
        webs[way] = Web(*np.transpose(each))
    return webs


def member_web(
    member: Member,
    direction: str,
    load_kN_m: float,
    gravity_kN: float,
    rules: ShearRules,
    *,
    pier: bool = False,
) -> Web:
    """A beam's is that of its weakest section. A wall is checked in the plane of its legs alone.

    `load_kN_m` and `gravity_kN` are a beam's span load and its simple-span shear. A `pier` of a coupled
    wall crushes sooner (eq. 7.18).
    """
    if member.kind == "basement_wall" or direction not in member.direction:
        return NO_WEB
    if member.kind == "wall":
        return _wall_web(member.section, AXES[direction], rules, pier=pier)
    beam = member.kind == "beam"
    axis = BEAM_UPRIGHT if beam else AXES[direction]
    sections = [section for piece in member.pieces or [member] for section in piece.sections]
    webs = [_frame_web(section, axis, load_kN_m, rules, beam=beam) for section in sections]
    weaker = min(webs, key=lambda web: ts500.shear_strength_kN(web.concrete_kN, web.steel_kN))
    return weaker._replace(hoops_kN=min(web.hoops_kN for web in webs), gravity_kN=gravity_kN if beam else 0.0)


def shear_strength_kN(web: Web, shear_kN: Array, axial_kN: Array) -> Array:
    """Vr under these forces."""
    cracking = web.concrete_kN * ts500.axial_force_factor(axial_kN / web.area_m2 / KPA_PER_MPA)
    strength = np.minimum(ts500.shear_strength_kN(cracking, web.steel_kN), web.most_kN)
    earthquake_kN = np.maximum(shear_kN - web.gravity_kN, 0.0)
    counts = column_concrete_counts(earthquake_kN, shear_kN, axial_kN, web.area_m2, web.fck_mpa)
    return np.where(counts, strength, np.minimum(strength, web.hoops_kN))


def _frame_web(section: Section, axis: int, load_kN_m: float, rules: ShearRules, *, beam: bool) -> Web:
    assert section.ties is not None
    web, strength = frame_web(section, axis, beam=beam), section.concrete.strength_mpa
    box, width, depth, tensile = web.box, web.width_m, web.depth_m, ts500.tensile_strength_mpa(strength)
    at_end, between = (
        ts500.tie_shear_kN(web.ties_m2, spacing, rules.tie_yield_mpa(section), depth)
        for spacing in (section.ties.end_spacing_m, section.ties.spacing_m)
    )
    bar_mpa = section.steel.yield_mpa / (ts500.STEEL_FACTOR if rules.factored else 1.0)
    diagonals = diagonal_shear_kN(
        sum(map(bar_area_m2, section.diagonal_bars_m)), bar_mpa, section.diagonal_angle_rad
    )
    at_end, between = at_end + diagonals, between + diagonals
    # Where a beam's wider spacing begins, the span load has already taken some of the end's shear away.
    relief = load_kN_m * CONFINED_DEPTHS * box.sides[axis] if beam else 0.0
    most = crushing_shear_kN(width * depth if beam or rules.existing else box.area, strength)
    if rules.existing:
        most = min(most, ts500.web_crushing_kN(strength, width, depth))
    return Web(
        concrete_kN=ts500.cracking_shear_kN(rules.tensile_mpa(section), width, depth, 0.0, box.area),
        steel_kN=min(at_end, between + relief),
        most_kN=most,
        reference_kN=KPA_PER_MPA * tensile * width * depth,
        area_m2=np.inf if beam else web.area_m2,
        hoops_kN=at_end if rules.ductile and not rules.existing else np.inf,
        fck_mpa=section.concrete.nominal_mpa,
    )


def _wall_web(section: Section, axis: int, rules: ShearRules, *, pier: bool) -> Web:
    """The legs along the shear carry it (7.6.7). A leg's d runs to the middle of its far end zone."""
    strength = section.concrete.strength_mpa
    tensile = ts500.tensile_strength_mpa(strength)
    resistance = area = effective = 0.0
    for leg, ratio in wall_legs(section, axis):
        resistance += wall_shear_strength_kN(
            leg.area, rules.tensile_mpa(section), ratio, rules.tie_yield_mpa(section)
        )
        zones = [core.outline.centre[axis] for core in section.cores if core.outline.overlaps(leg)]
        area += leg.area
        effective += leg.sides[1 - axis] * (max(zones) - leg[axis])
    return Web(
        concrete_kN=0.0,
        steel_kN=resistance,
        most_kN=crushing_shear_kN(area, strength, coupled=pier),
        reference_kN=KPA_PER_MPA * tensile * effective,
        area_m2=np.inf,
    )
