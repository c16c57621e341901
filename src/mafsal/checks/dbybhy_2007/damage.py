"""From members' forces and capacities to their damage zones."""

from __future__ import annotations

import copy
import math
from collections.abc import Sequence

import numpy as np

from mafsal.checks.dbybhy_2007 import beams, walls
from mafsal.checks.dbybhy_2007.frame import Frame
from mafsal.checks.dbybhy_2007.members import SWAYS, End, Rules, SwayMember, known, rounded
from mafsal.codes.dbybhy2007 import limits
from mafsal.codes.dbybhy2007 import members as code
from mafsal.codes.tbdy2018.shear import wall_shear_strength_kN
from mafsal.codes.ts500 import shear
from mafsal.common.units import KPA_PER_MPA


def assess_members(given: Sequence[SwayMember], rules: Rules) -> list[SwayMember]:
    """Copies of the members, with all that can be worked out filled in."""
    assessed = []
    for direction in SWAYS:
        members = [copy.copy(member) for member in given if member.direction == direction]
        if not members:
            continue
        for member in members:
            member.ends = (copy.copy(member.ends[0]), copy.copy(member.ends[1]))
        for wall in walls.whole_walls(members):
            walls.raise_to_envelope(wall, rules)
        for member in members:
            if member.kind == "beam":
                beams.find_capacities(member)
                beams.find_capacity_shear(member)
            else:
                for end in member.ends:
                    end.sense = -1.0 if end.earthquake_kNm < 0 else 1.0
        frame = Frame(members, rules)
        frame.find_axial_forces()
        frame.find_column_shears()
        for wall in walls.whole_walls(members):
            walls.find_capacity_shear(wall, rules)
        for member in members:
            _judge(member, rules)
        assessed += members
    return assessed


def _shear_strength_kN(member: SwayMember, tensile_mpa: float) -> float:
    """Vr at the existing strengths: by TS 500, or for a wall by eq. 3.17, which TBDY 2018 has kept."""
    width, depth = member.width_m, member.depth_m if member.kind == "wall" else member.effective_depth_m
    if member.kind == "wall":
        ratio = member.ties_m2_per_m / width
        strength = wall_shear_strength_kN(width * depth, tensile_mpa, ratio, member.tie_steel_mpa)
    else:
        axial = member.axial_kN if member.kind == "column" else 0.0
        strength = shear.shear_strength_kN(
            shear.cracking_shear_kN(tensile_mpa, width, depth, axial, member.area_m2),
            shear.tie_shear_kN(member.ties_m2_per_m, 1.0, member.tie_steel_mpa, depth),
        )
    return float(np.minimum(strength, code.crushing_shear_kN(width * depth, member.concrete_mpa)))


def _limits(member: SwayMember, end: End, rules: Rules) -> limits.Limits:
    if member.confined is None:
        return end.limits
    if member.kind == "beam":
        index = rounded(end.steel_index, rules.index_decimals)
        found = limits.beam_limits(index, end.shear_ratio, confined=member.confined)
    elif member.kind == "column":
        index = rounded(member.axial_ratio, rules.index_decimals)
        found = limits.column_limits(index, end.shear_ratio, confined=member.confined)
    else:
        found = limits.wall_limits(member.slenderness, confined=member.confined)
    return limits.Limits(*map(known, end.limits, found))


def _judge(member: SwayMember, rules: Rules) -> None:
    tensile = shear.tensile_strength_mpa(member.concrete_mpa)
    squash_kN = member.area_m2 * KPA_PER_MPA * member.concrete_mpa
    member.axial_ratio = known(member.axial_ratio, member.axial_kN / squash_kN)
    strength = known(member.shear_strength_kN, _shear_strength_kN(member, tensile))
    member.shear_strength_kN = rules.capacity_factor * strength
    if not math.isnan(member.capacity_shear_kN + strength):
        member.brittle = member.capacity_shear_kN > member.shear_strength_kN
    for end in member.ends:
        unit_kN = member.width_m * member.effective_depth_m * KPA_PER_MPA * tensile
        end.shear_ratio = known(end.shear_ratio, abs(end.capacity_shear_kN) / unit_kN)
        # A section with no capacity at all has failed, whatever its gravity moment.
        gravity = known(end.gravity_kNm, 0.0) if member.kind == "wall" else end.gravity_kNm
        capacity = rules.capacity_factor * end.capacity_kNm
        end.residual_kNm = code.residual_capacity_kNm(capacity, gravity, end.sense) if capacity else 0.0
        end.r = known(end.r, code.demand_ratio(end.earthquake_kNm, end.residual_kNm))
        end.limits = _limits(member, end, rules)
        if end.r == math.inf:
            end.zone = "collapse"
        elif not np.isnan([end.r, *end.limits]).any():
            end.zone = limits.damage_zone(end.r, end.limits)
    # A wall is judged at its foot, and at its top too where that moment is known.
    zones = [end.zone for end in member.ends]
    if member.kind == "wall" and math.isnan(member.ends[1].r):
        zones.pop()
    if member.ductile_zone:
        zones = [member.ductile_zone]
    if member.kind != "beam" and not math.isnan(member.drift_ratio):
        zones.append(limits.damage_zone(abs(member.drift_ratio), limits.DRIFT_LIMITS))
    if all(zones) or "collapse" in zones:
        member.ductile_zone = max(filter(None, zones), key=limits.ZONES.index)
