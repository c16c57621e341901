"""Walls: end zones and web bars for bending and construction joints, horizontal bars for the design shear."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mafsal.codes.tbdy2018 import detailing, shear
from mafsal.codes.ts500.biaxial import Surface
from mafsal.codes.ts500.shear import STEEL_FACTOR
from mafsal.common.errors import InputError
from mafsal.common.units import KPA_PER_MPA
from mafsal.design.brief import (
    Brief,
    Steel,
    design_surface,
    strengths_of,
)
from mafsal.design.joints import Joints
from mafsal.design.wall_bars import end_zones, horizontal_bars, legs_m
from mafsal.design.wall_forces import axes_of, bending_demands, design_shear_kN, stack_of
from mafsal.models.notation import parse_spaced
from mafsal.models.section import Section


class _Reinforced(NamedTuple):
    """One storey of a wall with its vertical bars."""

    surface: Surface
    steel_m2: float


@dataclass
class _Walls:
    """Chooses the vertical bars. `chosen` has those of the walls so far, and those being tried, by member."""

    brief: Brief
    joints: Joints
    chosen: dict[int, _Reinforced] = field(default_factory=dict)
    tried: dict[tuple[object, ...], _Reinforced] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.members = self.brief.building.members
        upright = [index for index, member in enumerate(self.members) if member.kind != "beam"]
        self.stacks = {k: stack_of(self.brief, k) for k in upright if self.members[k].kind == "wall"}
        self.standing_on = defaultdict(list)
        for index in upright:
            self.standing_on[self.members[index].joints[0]].append(index)

    def axes(self, index: int) -> list[int]:
        return [axis for axis in axes_of(self.members[index]) if axis < len(self.brief.building.directions)]

    def shear_kN(self, index: int, axis: int) -> float:
        stack = self.stacks[index]
        return design_shear_kN(self.brief, index, axis, stack, self.chosen[stack.storeys[0]].surface)

    def friction_kN(self, index: int, axis: int) -> float:
        """The strength of the construction joint at the storey's foot (7.6.7.2)."""
        section = self.members[index].section
        f, area = strengths_of(section), _shear_area_m2(section, axis)
        steel_mpa = min(f.fyk, detailing.LARGEST_FRICTION_STEEL_MPA) / STEEL_FACTOR
        steel_m2 = self.chosen[index].steel_m2
        return detailing.construction_joint_strength_kN(area, steel_m2, f.fck, f.fctd, steel_mpa)

    def weakest_kNm(self, index: int, axis: int) -> float:
        """The least Mr of one storey, in either sense and over its range of axial force."""
        surface, loads = self.chosen[index].surface, self.brief.seismic_loads_kN[index]
        return min(surface.strength_kNm(loads, axis, sign).min() for sign in (1, -1))

    def strong_wall_kNm(self, index: int, axis: int) -> tuple[float, list[int]]:
        """What eq. 7.3 asks at the floor over one storey (7.6.6.2), and the walls there that must give it.

        As for columns, nothing is asked where nothing goes on upwards. A column on the wall is not counted.
        """
        joint = self.members[index].joints[1]
        above = self.standing_on[joint]
        if not (above and self.brief.ductile_walls and self.stacks[index].slender):
            return 0.0, []
        walls = [k for k in above if k in self.stacks and axis in self.axes(k)]
        return detailing.STRONG_COLUMN_RATIO * self.joints[joint, axis].moment_kNm, [index, *walls]

    def strength_needed_kNm(self, index: int, axis: int) -> float:
        """The storey's part in eq. 7.3 at its two floors: an equal share of what chosen walls leave."""
        foot, needed = self.members[index].joints[0], 0.0
        below = [k for k in self.stacks if self.members[k].joints[1] == foot and axis in self.axes(k)]
        for lower in (index, *below):
            asked, walls = self.strong_wall_kNm(lower, axis)
            if asked:
                done = [k for k in walls if k in self.chosen]
                left = asked - sum(self.weakest_kNm(k, axis) for k in done)
                needed = max(needed, left / (len(walls) - len(done)))
        return needed

    def reinforce(self, name: str, index: int, bars: Steel) -> None:
        outline = self.members[index].section.outline
        if (key := (name, outline, *bars.values())) not in self.tried:
            detailer = self.brief.detailer(name, "wall", bars | {"horizontal_bars": bars["web_bars"]})
            section = detailer.wall(list(outline))
            self.tried[key] = _Reinforced(design_surface(section), section.steel_area_m2)
        self.chosen[index] = self.tried[key]

    def design(self, name: str, indices: list[int]) -> Steel:
        """The lightest vertical bars that are enough for the walls of one section and size in one storey."""
        brief, section = self.brief, self.members[indices[0]].section
        critical = any(self.stacks[index].critical for index in indices)
        demands = {index: bending_demands(brief, index, self.stacks[index]) for index in indices}
        needed = {(k, axis): self.strength_needed_kNm(k, axis) for k in indices for axis in self.axes(k)}
        bars = None
        for bars in end_zones(section, critical):
            for index in indices:
                self.reinforce(name, index, bars)
            if (
                all(self.chosen[k].surface.utilisation(*demands[k]).max() <= 1 for k in indices)
                and all(self.weakest_kNm(*key) >= moment for key, moment in needed.items() if moment)
                and all(self.friction_kN(*key) >= self.shear_kN(*key) for key in needed)
            ):
                break
        if bars is None:
            cause = "the least end zones of 7.6.5 do not fit in this wall."
            raise InputError(
                cause, brief.building.source, f"sections.{name}", "Make its shortest leg longer."
            )
        for index in indices:
            used = self.chosen[index].surface.utilisation(*demands[index]).max()
            brief.check(index, "bending_ratio", "7.6.6.1" if brief.ductile_walls else "7.10", used, 1)
            _check_sizes(brief, index, bars["end_zone_cm"] / 100, critical)
        forces = {key: self.shear_kN(*key) for key in needed}
        for (index, axis), force in forces.items():
            brief.check(
                index, f"construction_joint_{'XY'[axis]}_kN", "7.6.7.2", force, self.friction_kN(index, axis)
            )
        return bars | {"horizontal_bars": _design_shear(brief, section, forces)}

    def check_strong_wall(self, index: int) -> None:
        for axis in self.axes(index):
            asked, walls = self.strong_wall_kNm(index, axis)
            if asked:
                given = sum(self.weakest_kNm(k, axis) for k in walls)
                self.brief.check(index, f"strong_wall_{'XY'[axis]}_kNm", "7.6.6.2", asked, given)


def design_walls(brief: Brief, joints: Joints) -> dict[int, Steel]:
    """The bars of every wall, by member. The walls of one section and size in one storey are alike."""
    groups = defaultdict(list)
    for index, member in enumerate(brief.building.members):
        if member.kind == "wall":
            lengths = tuple(sorted(round(length, 6) for length in legs_m(member.section)[0]))
            groups[member.storey, member.section.name, lengths].append(index)
    designer = _Walls(brief, joints)
    steel: dict[int, Steel] = {}
    # A wall's shear follows from the strength of its base, so the base comes first and rigid basements last.
    base = brief.linear.base_storey
    for key in sorted(groups, key=lambda key: (key[0] < base, abs(key[0] - base))):
        steel |= dict.fromkeys(groups[key], designer.design(key[1], groups[key]))
    for index in steel:
        designer.check_strong_wall(index)
    return steel


def _shear_area_m2(section: Section, axis: int) -> float:
    """Each direction's shear goes to the legs that lie along it."""
    return sum(leg.area for leg in section.outline if np.argmax(leg.sides) == axis)


def _design_shear(brief: Brief, section: Section, forces_kN: dict[tuple[int, int], float]) -> str:
    """The horizontal bars for Ve, which is given by member and axis."""
    members = brief.building.members
    areas = {(index, axis): _shear_area_m2(members[index].section, axis) for index, axis in forces_kN}
    stress = max((force / areas[key] / KPA_PER_MPA for key, force in forces_kN.items()), default=0.0)
    text, f = horizontal_bars(section, stress), strengths_of(section)
    bars = parse_spaced(text)
    ratio = 2 * bars.bar_area_m2 / (bars.spacing_m * legs_m(section)[1])
    for (index, axis), force in forces_kN.items():
        area, way = areas[index, axis], "XY"[axis]
        strength = shear.wall_shear_strength_kN(area, f.fctd, ratio, f.fywd)
        brief.check(index, f"shear_{way}_kN", "7.6.7.1", force, strength)
        brief.check(
            index,
            f"crushing_shear_{way}_kN",
            "7.6.7.1",
            force,
            shear.crushing_shear_kN(
                area, f.fck, coupled=brief.building.members[index].name in brief.building.piers
            ),
        )
    return text


def _check_sizes(brief: Brief, index: int, zone_m: float, critical: bool) -> None:
    member = brief.building.members[index]
    (lengths, thickness), (stubbiest, thinnest) = legs_m(member.section), detailing.WALL_LENGTH_THICKNESSES
    length, squash = max(lengths), KPA_PER_MPA * member.section.area_m2 * member.section.concrete.nominal_mpa
    least = max(detailing.least_wall_thickness_m(member.length_m), length / thinnest)
    brief.check(index, "least_thickness_m", "7.6.1.2", least, thickness)
    brief.check(index, "least_length_m", "7.6.1.2", stubbiest * thickness, length)
    brief.check(
        index, "axial_kN", "7.6.1.1", brief.seismic_axial_kN[index, 1], detailing.WALL_AXIAL_RATIO * squash
    )
    zone = detailing.end_zone_length_m(length, thickness, critical=critical)
    brief.check(index, "least_end_zone_m", "7.6.2.3", zone, zone_m)
