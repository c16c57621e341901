"""Linear forces over the members' design strengths by TS 500."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from mafsal.checks.scope import require_plain_frame
from mafsal.codes.tbdy2018.shear import wall_shear_strength_kN
from mafsal.codes.ts500 import flexure, shear
from mafsal.codes.ts500.biaxial import Surface, interaction_surface
from mafsal.common.documents import Document
from mafsal.common.errors import InputError, located
from mafsal.common.units import KPA_PER_MPA, Array
from mafsal.models.building import Building
from mafsal.models.notation import parse_storeys
from mafsal.models.parts import Member
from mafsal.models.schema import Storeys
from mafsal.models.section import Section

LARGEST_AXIAL_SHARE = 0.9  # of fcd Ac, TS 500 eq. 7.7
_CURVE_STEPS = 400

Factor = Annotated[float, Field(ge=0, le=10)]


class Combination(Document):
    """Factors on the gravity loads, and which of TS 500's checks are made."""

    self_weight: Factor = Field(default=1.0, description="On the own weight of members and slabs")
    dead: Factor = Field(default=1.0, description="On the other dead loads")
    live: Factor = Field(default=1.0, description="On the live loads")
    least_eccentricity: bool = Field(default=True, description="Columns take at least 15 mm + 0.03 h")
    shear: bool = Field(default=True, description="Check shear as well as axial force and bending")

    @property
    def gravity_factors(self) -> dict[str, float]:
        return {"self_weight": self.self_weight, "dead": self.dead, "live": self.live, "snow": self.live}


class MemberChoice(Document):
    """Which members get capacity ratios."""

    storeys: Storeys = "all"
    members: list[Literal["beam", "column", "wall"]] = Field(
        default=["beam", "column", "wall"], min_length=1, description="The kinds of member to check"
    )


class Ratios(NamedTuple):
    """One member in each state. The axial force is that at its base, and the rest are of its worse end.

    A value that has no meaning is NaN: the moment strength under an axial force that the section cannot
    carry, and a check that is switched off. `capacity_ratio` is the axial ratio where that is over 1, and
    otherwise the largest of the three. A straight wall is checked in its plane alone.
    """

    axial_kN: Array
    moment_kNm: Array
    moment_strength_kNm: Array
    shear_kN: Array
    axial_capacity_ratio: Array
    moment_capacity_ratio: Array
    shear_capacity_ratio: Array
    capacity_ratio: Array


def chosen_members(building: Building, choice: MemberChoice) -> list[int]:
    """The indices of the chosen members, all of which have their bars."""
    building.require_full_bond("the check of capacities by TS 500")
    require_plain_frame(building, "the check of capacities by TS 500")
    with located("storeys"):
        storeys = parse_storeys(choice.storeys, len(building.floors))
    chosen = [k for k, m in enumerate(building.members) if m.storey in storeys and m.kind in choice.members]
    if not chosen:
        cause = f"{building.name} has no {' or '.join(choice.members)} in these storeys."
        raise InputError(cause, place="members", cure="Choose other members or storeys.")
    for member in (building.members[index] for index in chosen):
        if not member.reinforced:
            raise InputError(
                f"{member.kind} {member.name} in storey {member.storey} has no bars.",
                building.source,
                f"sections.{member.section.name}",
                "Give its bars and ties, or narrow the study's `storeys` and `members`.",
            )
    return chosen


def member_labels(member: Member) -> dict[str, str | int]:
    return {"storey": member.storey, "kind": member.kind, "name": member.name}


def capacity_ratios(
    member: Member,
    axial_kN: Array,
    moment_kNm: Array,
    shear_kN: Array,
    combination: Combination,
    directions: Sequence[str],
) -> Ratios:
    """The ratios under forces shaped as in `StaticResponse`: (states, 2 ends) and (states, 2 ends, 2)."""
    beam = member.kind == "beam"
    axes = [1] if beam else [k for k, way in enumerate(directions) if way in member.direction] or [0]
    if not beam and len(member.section.outline) > 1:
        axes = [0, 1]
    ends = []
    for end, section in enumerate(member.sections):
        axial = np.zeros(len(axial_kN)) if beam else axial_kN[:, end]
        tension, squash, largest = _axial_strengths_kN(section)
        along = np.maximum(axial / min(largest, squash), axial / tension)
        moments, shears = moment_kNm[:, end, axes], np.abs(shear_kN[:, end, axes])
        eccentric = combination.least_eccentricity and member.kind == "column"
        bending, strength = _bending(section, axes, axial, moments, eccentric)
        bending[np.isinf(bending) & (along > 1)] = np.nan
        across = np.full(len(axial), np.nan)
        if combination.shear:
            strengths = np.column_stack([_shear_strength_kN(member, section, k, axial) for k in axes])
            across = np.linalg.norm(shears / strengths, axis=1)
        governing = np.where(along > 1, along, np.fmax(along, np.fmax(bending, across)))
        size, force = np.linalg.norm(moments, axis=1), np.linalg.norm(shears, axis=1)
        ends.append(Ratios(axial, size, strength, force, along, bending, across, governing))
    first, second = ends
    key = "moment_capacity_ratio" if beam else "moment_kNm"
    worse = getattr(second, key) > getattr(first, key)
    return Ratios(*np.fmax(first, second))._replace(
        axial_kN=first.axial_kN,
        moment_kNm=np.where(worse, second.moment_kNm, first.moment_kNm),
        moment_strength_kNm=np.where(worse, second.moment_strength_kNm, first.moment_strength_kNm),
    )


def _design_strengths_mpa(section: Section) -> tuple[float, float]:
    return (
        section.concrete.nominal_mpa / shear.CONCRETE_FACTOR,
        section.steel.nominal_mpa / shear.STEEL_FACTOR,
    )


def _axial_strengths_kN(section: Section) -> tuple[float, float, float]:
    """In pure tension (negative), in pure compression, and the most that eq. 7.7 allows."""
    concrete, steel = _design_strengths_mpa(section)
    gross = KPA_PER_MPA * concrete * sum(part.area for part in section.outline)
    bars = KPA_PER_MPA * section.steel_area_m2
    at_crushing = min(steel, flexure.STEEL_MODULUS_MPA * flexure.CRUSHING_STRAIN)
    return -steel * bars, flexure.BLOCK_STRESS_SHARE * gross + at_crushing * bars, LARGEST_AXIAL_SHARE * gross


def _bending(
    section: Section, axes: list[int], axial: Array, moments: Array, eccentric: bool
) -> tuple[Array, Array]:
    """The ratio in bending, and its strength. The least eccentricity acts on one axis at a time."""
    trials = []
    for k, axis in enumerate(axes if eccentric else axes[:1]):
        least = eccentric * np.maximum(axial, 0) * flexure.least_eccentricity_m(section.depth_m(axis))
        trials.append(moments.copy())
        trials[-1][:, k] = np.copysign(np.maximum(np.abs(moments[:, k]), least), moments[:, k])
    if len(axes) == 1:
        curves = (_interaction_curve(section, axes[0], sign) for sign in (1, -1))
        strength = np.where(
            moments[:, 0] >= 0, *(np.interp(axial, *curve, left=0, right=0) for curve in curves)
        )
        strength[strength <= 0] = np.nan
        return np.nan_to_num(np.abs(trials[0][:, 0]) / strength, nan=np.inf), strength
    ratios = np.array([_surface(section).utilisation(axial, trial) for trial in trials])
    worst = ratios.argmax(axis=0), np.arange(len(axial))
    ratio = ratios[worst]
    return ratio, np.linalg.norm(trials, axis=2)[worst] / np.where(
        (ratio > 0) & (ratio < np.inf), ratio, np.nan
    )


@lru_cache(maxsize=256)
def _surface(section: Section) -> Surface:
    k1 = flexure.block_depth_factor(section.concrete.nominal_mpa)
    return interaction_surface(section.outline, section.bars, *_design_strengths_mpa(section), k1)


@lru_cache(maxsize=1024)
def _interaction_curve(section: Section, axis: int, sign: int) -> tuple[Array, Array]:
    """Axial forces from pure tension to pure compression, with 0 among them, and Mr at each."""
    concrete, steel = _design_strengths_mpa(section)
    web, face = section.outline[0], section.extent_m(axis)[sign > 0]
    flange = None
    if len(section.outline) > 1 and sign > 0:
        flange = section.depth_m(0), section.outline[1].sides[1]
    tension, squash, _ = _axial_strengths_kN(section)
    shares = np.linspace(0, 1, _CURVE_STEPS + 1)
    axial = np.append(tension * shares[:0:-4], squash * shares)
    moments = flexure.moment_strength_kNm(
        web.sides[1 - axis],
        web.sides[axis],
        [abs(face - bar[axis]) for bar in section.bars],
        [bar.area_m2 for bar in section.bars],
        concrete,
        steel,
        axial,
        k1=flexure.block_depth_factor(section.concrete.nominal_mpa),
        flange_m=flange,
    )
    return axial, np.nan_to_num(moments)


def _shear_strength_kN(member: Member, section: Section, axis: int, axial: Array) -> Array:
    """Vr with the ties at their wider spacing, and no more than crushes the web (TS 500 eq. 8.7)."""
    concrete, steel = _design_strengths_mpa(section)
    tensile = shear.tensile_strength_mpa(section.concrete.nominal_mpa) / shear.CONCRETE_FACTOR
    web, ties, bars = section.outline[0], section.ties, section.horizontal_bars
    if member.kind == "wall":
        legs = [leg for leg in section.outline if leg.sides[axis] > leg.sides[1 - axis]] or [web]
        width, depth = min(legs[0].sides), sum(max(leg.sides) for leg in legs)
        ratio = 2 * bars.bar_area_m2 / (bars.spacing_m * width) if bars else 0.0
        strength = np.full(len(axial), wall_shear_strength_kN(width * depth, tensile, ratio, steel))
    else:
        assert ties is not None
        width = web.sides[1 - axis]
        depth = web.sides[axis] - section.cover_m - ties.diameter_m - section.bars[0].diameter_m / 2
        area = section.cores[0].legs[axis] * ties.bar_area_m2
        strength = shear.shear_strength_kN(
            shear.cracking_shear_kN(tensile, width, depth, axial, web.area),
            shear.tie_shear_kN(
                area, ties.spacing_m, section.tie_steel.nominal_mpa / shear.STEEL_FACTOR, depth
            ),
        )
    return np.minimum(strength, shear.web_crushing_kN(concrete, width, depth))
