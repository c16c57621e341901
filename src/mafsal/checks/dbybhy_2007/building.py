"""The assessment of a Mafsal building: its cracked model, its elastic forces and its sections."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Literal

import numpy as np
import pandas as pd

from mafsal.analyses.modal import floor_masses, modal_analysis
from mafsal.checks.dbybhy_2007.assessment import Assessment, Hazard, assess, lateral_loads
from mafsal.checks.dbybhy_2007.members import (
    End,
    Interaction,
    Rules,
    SwayMember,
    rectangle_interaction,
)
from mafsal.checks.scope import require_plain_frame
from mafsal.codes.dbybhy2007 import linear
from mafsal.codes.dbybhy2007 import members as code
from mafsal.codes.tbdy2018.linear import modal_correlation
from mafsal.common.errors import InputError
from mafsal.common.units import GRAVITY_M_S2, KPA_PER_MPA, Array
from mafsal.engine.linear import LoadCase, StaticResponse, solve_linear, unit_responses
from mafsal.models.building import Building
from mafsal.models.drift import drifts_at_m, edge_drifts_m
from mafsal.models.interaction import interaction_surface
from mafsal.models.parts import Member
from mafsal.models.section import Section

Method = Literal["auto", "lateral_force", "modal"]
_DAMPING_RATIO = 0.05


def _axial_ratio(member: Member, axial_kN: float) -> float:
    return axial_kN / (member.section.area_m2 * KPA_PER_MPA * member.section.concrete.nominal_mpa)


@lru_cache(maxsize=16)
def cracked_stiffness(building: Building) -> tuple[float, ...]:
    """The factors on bending stiffness, from the gravity forces of the uncracked model (7.4.13)."""
    axial = solve_linear(building, [LoadCase(building.gravity())], "gross").axial_kN[0].mean(axis=1)
    return tuple(
        linear.BEAM_STIFFNESS_FACTOR if m.kind == "beam" else linear.stiffness_factor(_axial_ratio(m, force))
        for m, force in zip(building.members, axial, strict=True)
    )


def _lateral_forces(building: Building, hazard: Hazard, axis: int) -> tuple[pd.DataFrame, Array, list[str]]:
    """The table of equivalent lateral forces, the forces (1, floors, 3), and what forbids their use."""
    first, stiffness = building.document.basement_storeys, cracked_stiffness(building)
    modes, floors = modal_analysis(building, stiffness, from_storey=first + 1), building.floors[first:]
    heights, period = [floor.height_m for floor in floors], modes.periods_s[modes.dominant("XY"[axis])]
    loads = lateral_loads(hazard, "XY"[axis], float(period), {f.storey: f.weight_kN for f in floors}, heights)
    forces = np.zeros((1, len(building.floors), 3))
    forces[0, first:, axis] = loads["applied_force_kN"]
    motion = unit_responses(building, stiffness).combine(forces.reshape(1, -1)).floor_displacement[0]
    edges = edge_drifts_m(building, motion)[first:, axis]
    loads["torsion_factor"] = np.abs(edges).max(axis=1) / np.abs(edges.mean(axis=1))
    return (
        loads,
        forces,
        linear.lateral_force_obstacles(sum(heights), len(floors), loads["torsion_factor"].max()),
    )


def check_building(building: Building, hazard: Hazard, method: Method) -> None:
    """Refuse what the assessment cannot do, before anything runs."""
    building.require_bars()
    building.require_full_bond("the assessment by DBYBHY 2007")
    require_plain_frame(building, "the assessment by DBYBHY 2007")
    for axis, direction in enumerate(building.directions):
        if method == "lateral_force" and (obstacles := _lateral_forces(building, hazard, axis)[2]):
            cause = (
                f"7.5.1.1 forbids lateral forces for {building.name} in {direction}: {'; '.join(obstacles)}."
            )
            raise InputError(cause, cure='Choose method = "auto" or "modal".')


def _earthquake(
    building: Building, hazard: Hazard, axis: int, method: Method
) -> tuple[pd.DataFrame, Array, Array, Array]:
    """The loads, and under sway in + each member's end moments, its shears and its drift ratio."""
    loads, forces, obstacles = _lateral_forces(building, hazard, axis)
    stiffness, correlation, dominant = cracked_stiffness(building), np.ones((1, 1)), 0
    modal, first = method == "modal" or bool(obstacles), building.document.basement_storeys
    if modal:
        modes, masses = modal_analysis(building, stiffness, from_storey=first + 1), floor_masses(building)
        masses[:first] = 0
        factors = modes.participation[:, axis] * GRAVITY_M_S2 * hazard.acceleration_g(modes.periods_s)
        forces, dominant = factors[:, None, None] * modes.shapes * masses, modes.dominant("XY"[axis])
        correlation = modal_correlation(modes.periods_s, _DAMPING_RATIO)

    def combined(values: Array) -> Array:
        """CQC, with the signs of the dominant mode (7.5.1.2)."""
        squared = (values * np.tensordot(correlation, values, 1)).sum(axis=0)
        return np.copysign(np.sqrt(np.maximum(squared, 0.0)), values[dominant])

    if modal:
        loads = loads.drop(columns=["base_shear_kN", "top_force_kN", "force_kN", "applied_force_kN"])
    loads["storey_shear_kN"] = np.abs(combined(np.cumsum(forces[:, ::-1, axis], axis=1)[:, ::-1]))[first:]
    loads["method"] = "modal" if modal else "lateral_force"
    response = unit_responses(building, stiffness).combine(forces.reshape(len(forces), -1))
    storeys = np.array([member.storey for member in building.members])
    points = np.array([member.ends_m[1][:2] for member in building.members])
    drifts = combined(drifts_at_m(building, response.floor_displacement, storeys, points)[..., axis])
    heights = np.array(building.document.storey_heights_m)[storeys - 1]
    return loads, combined(response.moment_kNm), combined(response.shear_kN), np.abs(drifts) / heights


@lru_cache(maxsize=256)
def _interaction(section: Section, axis: int) -> Interaction:
    concrete, steel = section.concrete.nominal_mpa, section.steel.nominal_mpa
    if len(section.outline) == 1:
        depths = section.extent_m(axis)[1] - np.array([bar[axis] for bar in section.bars])
        areas = np.array([bar.area_m2 for bar in section.bars])
        width, depth = section.depth_m(1 - axis), section.depth_m(axis)
        return rectangle_interaction(width, depth, depths, areas, concrete, steel)
    existing = replace(
        section,
        concrete=replace(section.concrete, strength_mpa=concrete),
        steel=replace(section.steel, yield_mpa=steel, ultimate_mpa=steel),
    )
    surface = interaction_surface(existing, angles=4, depths=120)
    axial = np.linspace(surface.axial_kN.min(), surface.axial_kN.max(), 201)
    positive, negative = (
        np.interp(axial[1:-1], np.maximum.accumulate(surface.axial_kN[row]), surface.moment_kNm[row, :, axis])
        for row in (axis, axis + 2)
    )
    return Interaction(axial, np.pad(positive, 1), np.pad(-negative, 1))


def _is_confined(member: Member, section: Section, axial_kN: float) -> bool:
    """Whether the ties meet chapter 3, with 135° hooks (7.5.2.3)."""
    assert section.ties is not None
    tie, spacing = section.ties.diameter_m, section.ties.end_spacing_m
    if section.hooks_90:
        return False
    if member.kind == "beam":
        return code.beam_is_confined(
            tie, spacing, section.depth_m(1), min(b.diameter_m for b in section.bars)
        )
    legs_per_m = min(core.legs[k] / core.outline.sides[1 - k] for core in section.cores for k in (0, 1))
    ratio = legs_per_m * section.ties.bar_area_m2 / spacing
    ratio *= section.tie_steel.nominal_mpa / section.concrete.nominal_mpa
    thinnest = min(min(part.sides) for part in section.outline)
    if member.kind == "wall":
        return code.wall_is_confined(tie, spacing, thinnest, ratio)
    gross_over_core = section.outline[0].area / section.cores[0].outline.inset(-tie / 2).area
    return code.column_is_confined(
        tie, spacing, thinnest, ratio, gross_over_core, _axial_ratio(member, axial_kN)
    )


def _described(member: Member, axis: int, direction: str, axial_kN: float) -> SwayMember:
    """A member's sizes, strengths and bars. Beams take their ties at the ends, and columns in the middle."""
    section, bending = member.section, 1 if member.kind == "beam" else axis
    assert section.ties is not None
    web = section.outline[0]
    width, depth = web.sides[1 - bending], web.sides[bending]
    described = SwayMember(
        member.storey,
        direction,
        member.name,
        member.kind,
        (End(str(member.joints[0])), End(str(member.joints[1]))),
        secondary=member.secondary,
        confined=all(_is_confined(member, end, axial_kN) for end in member.sections),
        width_m=width,
        depth_m=depth,
        effective_depth_m=depth - min(bar[bending] - web[bending] for bar in section.bars),
        area_m2=sum(part.area for part in section.outline),
        clear_length_m=member.clear_length_m,
        concrete_mpa=section.concrete.nominal_mpa,
        steel_mpa=section.steel.nominal_mpa,
        tie_steel_mpa=section.tie_steel.nominal_mpa,
        ties_m2_per_m=section.cores[0].legs[bending] * section.ties.bar_area_m2 / section.ties.spacing_m,
    )
    if member.kind == "beam":
        described.ties_m2_per_m = min(
            end.cores[0].legs[1] * end.ties.bar_area_m2 / end.ties.end_spacing_m
            for end in member.sections
            if end.ties
        )
        if len(section.outline) > 1:
            described.flange_m = (section.depth_m(0), section.outline[1].sides[1])
        for end, bars in zip(described.ends, member.sections, strict=True):
            end.bottom_steel_m2, end.top_steel_m2 = (
                sum(bar.area_m2 for bar in bars.tension_bars(1, sign)) for sign in (1, -1)
            )
        return described
    described.interaction, described.gravity_axial_kN = _interaction(section, axis), axial_kN
    if member.kind == "wall":
        assert section.horizontal_bars is not None
        webs = [leg for leg in section.outline if leg.sides[axis] > leg.sides[1 - axis]]
        described.depth_m = described.effective_depth_m = length = max(leg.sides[axis] for leg in webs)
        described.width_m = sum(leg.area for leg in webs) / length
        curtains = 2 * sum(leg.sides[axis] for leg in webs) / length
        described.ties_m2_per_m = (
            curtains * section.horizontal_bars.bar_area_m2 / section.horizontal_bars.spacing_m
        )
    return described


def _confined_joints(building: Building, columns: Mapping[int, Section]) -> set[int]:
    """The joints that beams confine on all four sides. `columns` holds the section under each joint."""
    sides: dict[int, set[tuple[str, int]]] = defaultdict(set)
    for beam in (member for member in building.members if member.kind == "beam"):
        for end, joint in enumerate(beam.joints):
            across = columns[joint].depth_m(beam.direction == "X") if joint in columns else np.inf
            if code.beam_confines_joint(beam.section.outline[0].sides[0], across):
                sides[joint].add((beam.direction, end))
    return {joint for joint, found in sides.items() if len(found) == 4}


def _at_faces(moments_kNm: Array, offsets_m: Array, length_m: float) -> Array:
    return moments_kNm + (moments_kNm[::-1] - moments_kNm) * offsets_m / length_m


def _sway_members(
    building: Building, axis: int, gravity: StaticResponse, moments: Array, shears: Array, drifts: Array
) -> list[SwayMember]:
    columns = {member.joints[1]: member.section for member in building.members if member.kind == "column"}
    members, confined, loads = [], _confined_joints(building, columns), building.gravity().uniform_kN_m
    for index, member in enumerate(building.members):
        resists = "XY"[axis] in member.direction and not (member.kind == "beam" and member.cantilever)
        if (
            not resists
            or member.kind == "basement_wall"
            or member.storey <= building.document.basement_storeys
        ):
            continue
        bending, offsets = 1 if member.kind == "beam" else axis, np.array(member.faces_m)
        at_rest, shear = gravity.moment_kNm[0, index, :, bending], gravity.shear_kN[0, index, :, bending]
        one = _described(member, axis, "+" + "XY"[axis], float(gravity.axial_kN[0, index].mean()))
        if member.kind == "beam":
            on_faces = loads[[index, building.last_elements[index]]] * offsets
            upward = shear * [1, -1] - on_faces
            at_rest = at_rest + (upward + on_faces / 2) * offsets
            for end, simple in zip(
                one.ends, upward - (at_rest[::-1] - at_rest) / member.clear_length_m, strict=True
            ):
                end.simple_shear_kN = float(simple)
        else:
            at_rest = _at_faces(at_rest, offsets, member.length_m)
            one.gravity_shear_kN, one.drift_ratio = float(shear[0]), float(drifts[index])
            one.joint_confined = member.joints[1] in confined
        swayed = _at_faces(moments[index, :, bending], offsets, member.length_m)
        for sign, name in ((1, "+"), (-1, "-")):
            i, j = (
                replace(end, gravity_kNm=float(at_rest[k]), earthquake_kNm=sign * float(swayed[k]))
                for k, end in enumerate(one.ends)
            )
            added = sign * float(shears[index, 0, bending])
            members.append(replace(one, direction=name + "XY"[axis], ends=(i, j), earthquake_shear_kN=added))
    return members


def assess_building(
    building: Building, hazard: Hazard, rules: Rules | None = None, *, method: Method = "auto"
) -> Assessment:
    """Assess the storeys above the basements by DBYBHY 2007 section 7.5, under each sway in turn.

    The "auto" method takes equivalent lateral forces where 7.5.1.1 allows them, and else mode superposition.
    """
    check_building(building, hazard, method)
    rules, existing = rules or Rules(), building.document.existing
    if rules.knowledge is None and existing:
        rules = rules.model_copy(update={"knowledge": existing.knowledge})
    gravity = solve_linear(building, [LoadCase(building.gravity())], cracked_stiffness(building))
    members, loads = [], []
    for axis in range(len(building.directions)):
        table, *forces = _earthquake(building, hazard, axis, method)
        if not (resisting := _sway_members(building, axis, gravity, *forces)):
            cause = f"{building.name} has no column, and no wall along {'XY'[axis]}."
            raise InputError(
                cause, building.source, cure="The code does not assess walls across their plane."
            )
        members += resisting
        loads.append(table)
    return assess(members, rules, loads)
