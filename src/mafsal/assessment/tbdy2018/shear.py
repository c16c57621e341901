"""The shear strength of beams, columns and walls, at the model's material strengths with no factors."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mafsal.codes.tbdy2018.shear import column_concrete_counts, crushing_shear_kN, wall_shear_strength_kN
from mafsal.codes.ts500 import shear as ts500
from mafsal.common.units import KPA_PER_MPA, Array
from mafsal.models.building import Member
from mafsal.models.section import Section

CONFINED_DEPTHS = 2  # the length of a beam's closer ties, 7.4.4


class Web(NamedTuple):
    """What resists a member's shear in one direction.

    `concrete_kN` is Vcr with no axial force, `steel_kN` the rest of the strength, `most_kN` the crushing
    limit, and `reference_kN` the bw d fctm of the shear ratio. `hoops_kN` is what the ends of a new beam or
    column keep where chapter 7 leaves the concrete out, which `gravity_kN` and `fck_mpa` decide.
    """

    concrete_kN: float
    steel_kN: float
    most_kN: float
    reference_kN: float
    area_m2: float
    hoops_kN: float = np.inf
    gravity_kN: float = 0.0
    fck_mpa: float = 1.0


# A direction in which a member's shear is not checked.
NO_WEB = Web(0.0, np.inf, np.inf, np.inf, 1.0)


def member_web(member: Member, direction: str, load_kN_m: float, gravity_kN: float, *, existing: bool) -> Web:
    """A beam's is that of its weaker end. A wall is checked in the plane of its legs alone.

    `load_kN_m` and `gravity_kN` are a beam's span load and its simple-span shear.
    """
    if member.kind == "basement_wall" or direction not in member.direction:
        return NO_WEB
    if member.kind == "wall":
        return _wall_web(member.section, "XY".index(direction))
    beam = member.kind == "beam"
    axis = 1 if beam else "XY".index(direction)
    webs = [_frame_web(section, axis, load_kN_m, beam=beam, existing=existing) for section in member.sections]
    weaker = min(webs, key=lambda web: ts500.shear_strength_kN(web.concrete_kN, web.steel_kN))
    return weaker._replace(hoops_kN=min(web.hoops_kN for web in webs), gravity_kN=gravity_kN if beam else 0.0)


def shear_strength_kN(webs: Array, shear_kN: Array, axial_kN: Array) -> Array:
    """Vr of each of `webs`, whose last axis holds the fields of `Web`, under these forces."""
    concrete, steel, most, _, area, hoops, gravity, fck = np.moveaxis(webs, -1, 0)
    cracking = concrete * ts500.axial_force_factor(axial_kN / area / KPA_PER_MPA)
    strength = np.minimum(ts500.shear_strength_kN(cracking, steel), most)
    counts = column_concrete_counts(np.maximum(shear_kN - gravity, 0.0), shear_kN, axial_kN, area, fck)
    return np.where(counts, strength, np.minimum(strength, hoops))


def _frame_web(section: Section, axis: int, load_kN_m: float, *, beam: bool, existing: bool) -> Web:
    assert section.ties is not None
    box, strength = section.outline[0], section.concrete.strength_mpa
    width, places = box.sides[1 - axis], [bar[axis] for bar in section.bars]
    depth = min(box[axis + 2] - min(places), max(places) - box[axis])
    tensile, legs = ts500.tensile_strength_mpa(strength), section.cores[0].legs[axis]
    at_end, between = (
        ts500.tie_shear_kN(legs * section.ties.bar_area_m2, spacing, section.tie_steel.yield_mpa, depth)
        for spacing in (section.ties.end_spacing_m, section.ties.spacing_m)
    )
    # Where a beam's wider spacing begins, the span load has already taken some of the end's shear away.
    relief = load_kN_m * CONFINED_DEPTHS * box.sides[axis] if beam else 0.0
    most = (
        ts500.web_crushing_kN(strength, width, depth)
        if existing
        else crushing_shear_kN(width * depth if beam else box.area, strength)
    )
    return Web(
        ts500.cracking_shear_kN(tensile, width, depth, 0.0, box.area),
        min(at_end, between + relief),
        most,
        KPA_PER_MPA * tensile * width * depth,
        np.inf if beam else box.area,
        hoops_kN=np.inf if existing else at_end,
        fck_mpa=section.concrete.nominal_mpa,
    )


def _wall_web(section: Section, axis: int) -> Web:
    """The legs along the shear carry it (7.6.7). A leg's d runs to the middle of its far end zone."""
    bars, strength = section.horizontal_bars, section.concrete.strength_mpa
    assert bars is not None
    tensile = ts500.tensile_strength_mpa(strength)
    resistance = area = effective = 0.0
    for leg in section.outline:
        if leg.sides[axis] > (thickness := leg.sides[1 - axis]):
            ratio = 2 * bars.bar_area_m2 / (bars.spacing_m * thickness)
            resistance += wall_shear_strength_kN(leg.area, tensile, ratio, section.tie_steel.yield_mpa)
            zones = [core.outline.centre[axis] for core in section.cores if core.outline.overlaps(leg)]
            area += leg.area
            effective += thickness * (max(zones) - leg[axis])
    return Web(0.0, resistance, crushing_shear_kN(area, strength), KPA_PER_MPA * tensile * effective, np.inf)
