"""The concrete and steel in a building, for comparing layouts."""

from __future__ import annotations

import math
from typing import NamedTuple

from mafsal.models.building import Building
from mafsal.models.parts import Member

STEEL_T_M3 = 7.85


class Quantities(NamedTuple):
    """Concrete is all that the model weighs, and so is NaN if its unit weight is 0.

    Steel is that of beams, columns and walls, without laps and hooks. It is NaN if any bars are not given.
    """

    concrete_m3: float
    steel_t: float
    wall_concrete_m3: float
    wall_steel_t: float


def quantities(building: Building) -> Quantities:
    """A slab counts if it has a thickness, and the top of a beam is then part of it."""
    own, unit_weight = building.loads["self_weight"], building.document.materials.unit_weight_kN_m3
    weight_kN = own.joint_loads[:, 0].sum() + own.uniform_kN_m @ [each.length_m for each in building.elements]
    members = [element for element in building.elements if element.kind != "basement_wall"]
    walls = [member for member in members if member.kind == "wall"]
    return Quantities(
        concrete_m3=float(weight_kN / unit_weight) if unit_weight else math.nan,
        steel_t=STEEL_T_M3 * sum(map(_steel_m3, members)),
        wall_concrete_m3=sum(
            (part.area * wall.length_m for wall in walls for part in wall.section.outline), 0.0
        ),
        wall_steel_t=STEEL_T_M3 * sum(map(_steel_m3, walls)),
    )


def _steel_m3(member: Member) -> float:
    """Each end's bars are taken to run to the middle of the member."""
    if not member.reinforced:
        return math.nan
    section = member.section
    along = member.length_m * sum(end.steel_area_m2 for end in member.sections) / 2
    if bars := section.horizontal_bars:
        faces_m = 2 * sum(max(leg.sides) for leg in section.outline)
        along += bars.bar_area_m2 * faces_m * member.length_m / bars.spacing_m
    return along + _ties_m3(member)


def _ties_m3(member: Member) -> float:
    """The closer spacing holds over the confined ends of 7.3.4.1 and 7.4.4, and all the way up a wall."""
    section, ties = member.section, member.section.ties
    assert ties is not None
    length_m = member.clear_length_m if member.kind == "beam" else member.length_m
    confined_m = {
        "beam": 2 * section.depth_m(1),
        "column": max(1.5 * max(section.outline[0].sides), member.clear_length_m / 6, 0.5),
        "wall": length_m,
    }[member.kind]
    close_m = min(2 * confined_m, length_m)
    sets = close_m / ties.end_spacing_m + (length_m - close_m) / ties.spacing_m
    legs_m = sum(core.legs[axis] * core.outline.sides[axis] for core in section.cores for axis in (0, 1))
    return sets * legs_m * ties.bar_area_m2
