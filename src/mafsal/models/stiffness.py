"""The rigidities that the models give each member."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from mafsal.codes.tbdy2018.stiffness import STIFFNESS_FACTORS, effective_rigidity, yield_rotation
from mafsal.common.units import KPA_PER_MPA
from mafsal.models.building import Building
from mafsal.models.capacity import capacity_curve
from mafsal.models.materials import POISSON_RATIO
from mafsal.models.moment_curvature import Bilinear, moment_curvature
from mafsal.models.parts import Member
from mafsal.models.schema import Stiffness
from mafsal.models.section import Modifiers, Section

# Cracking leaves little torsional stiffness, and no member is assessed for torsion.
CRACKED_TORSION = 0.1
SHEAR_AREA = 5 / 6

StiffnessChoice = Stiffness | tuple[float, ...]
"""A rule by name, or a factor on each member's gross bending stiffness."""


class Rigidity(NamedTuple):
    """EA, EI on section axes 0 and 1, their product term, GJ, and GAs along x and y if shear deforms."""

    axial: float
    bending: tuple[float, float]
    product: float
    torsion: float
    shear: tuple[float, float] | None


def rigidity(
    building: Building, member: Member, stiffness: Stiffness | float, axial_kN: float = 0.0
) -> Rigidity:
    """A member's rigidities in kN and m. Eq. 5.2 needs a column's gravity load; walls then take table 4.2."""
    section, elastic = member.section, member.section.elastic
    modulus = KPA_PER_MPA * elastic.modulus_mpa
    shear_modulus = modulus / (2 * (1 + POISSON_RATIO))
    in_bending, in_shear = STIFFNESS_FACTORS["coupling_beam" if member.coupling else member.kind]
    if stiffness in ("gross", "given") or not isinstance(stiffness, str):
        in_bending, in_shear = 1.0 if isinstance(stiffness, str) else stiffness, 1.0
    given = section.modifiers if stiffness == "given" else Modifiers()
    in_shear *= given.shear
    bending = [
        in_bending * own * modulus * inertia
        for own, inertia in zip(given.bending, elastic.inertia_m4, strict=True)
    ]
    if stiffness == "eq_5.2" and member.kind == "beam":
        ends = [
            (end, sign, moment_curvature(end, 1, sign).bilinear)
            for end in member.sections
            for sign in (1, -1)
        ]
        bending[1] = _from_yield(ends, 1, member.flexible_span_m)
    elif stiffness == "eq_5.2" and member.kind == "column":
        for axis in (0, 1):
            ends = [
                (end, sign, capacity_curve(end, axis, sign).at(axial_kN))
                for end in member.sections
                for sign in ((1,) if end.symmetric else (1, -1))
            ]
            bending[axis] = _from_yield(ends, axis, member.flexible_span_m)
    product, shear = 0.0, None
    if member.kind != "beam":
        # It falls with the two rigidities, so that the section keeps its skewness.
        product = round(sum(leg.area * leg.centre[0] * leg.centre[1] for leg in section.outline), 9)
        product *= math.sqrt(math.prod(bending) / math.prod(elastic.inertia_m4))
    if member.kind in ("wall", "basement_wall"):
        areas = [
            sum(leg.area for leg in section.outline if leg.sides[axis] > leg.sides[1 - axis])
            or elastic.area_m2
            for axis in (0, 1)
        ]
        along_x, along_y = (in_shear * shear_modulus * SHEAR_AREA * area for area in areas)
        shear = (along_x, along_y)
    elif (
        building.document.modelling.shear_deformation and stiffness != "eq_5.2"
    ):  # eq. 5.3 holds shear already
        webs = [section.outline[0] if member.kind == "beam" else section.web(axis) for axis in (0, 1)]
        along_x, along_y = (given.shear * shear_modulus * SHEAR_AREA * web.area for web in webs)
        shear = (along_x, along_y)
    in_torsion = given.torsion if stiffness in ("gross", "given") else CRACKED_TORSION
    return Rigidity(
        axial=given.axial * modulus * elastic.area_m2,
        bending=(bending[0], bending[1]),
        product=product,
        torsion=in_torsion * shear_modulus * elastic.torsion_m4,
        shear=shear,
    )


def _from_yield(ends: list[tuple[Section, int, Bilinear]], axis: int, shear_span: float) -> float:
    """Eq. 5.2, from the mean yield moment and rotation of the ends."""
    rotations = [
        yield_rotation(
            curve.yield_curvature,
            shear_span,
            section.depth_m(axis),
            section.tension_bar_diameter_m(axis, sign),
            section.as_bonded(sign).steel.yield_mpa,
            section.concrete.strength_mpa,
        )
        for section, sign, curve in ends
    ]
    moment = float(np.mean([curve.yield_moment_kNm for _, _, curve in ends]))
    return effective_rigidity(moment, float(np.mean(rotations)), shear_span)
