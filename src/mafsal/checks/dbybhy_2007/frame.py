"""Columns in their frame: axial forces from the beams' capacities, joint ratios and shear."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from mafsal.checks.dbybhy_2007.beams import mechanism_shear_kN, sway_sense
from mafsal.checks.dbybhy_2007.members import End, Rules, SwayMember, known, rounded
from mafsal.codes.dbybhy2007 import members as code
from mafsal.common.text import fold

_Place = tuple[int, str]


@dataclass
class _Joint:
    """`beams` holds each beam with the index of its end here."""

    below: list[SwayMember] = field(default_factory=list)
    above: list[SwayMember] = field(default_factory=list)
    beams: list[tuple[SwayMember, int]] = field(default_factory=list)

    @property
    def column_ends(self) -> list[tuple[SwayMember, End]]:
        return [(m, m.ends[1]) for m in self.below] + [(m, m.ends[0]) for m in self.above]

    @property
    def has_wall(self) -> bool:
        return any(member.kind == "wall" for member in self.below + self.above)


def _place(member: SwayMember, end: int) -> _Place:
    """A joint's floor and name. Floor k is the top of storey k."""
    return member.storey - (member.kind != "beam" and end == 0), fold(member.ends[end].joint)


def _capacity_kNm(member: SwayMember, end: End, axial_kN: float) -> float:
    from_curve = member.interaction.at(axial_kN, end.sense) if member.interaction else math.nan
    return known(end.capacity_kNm, from_curve)


class Frame:
    """The members of one sway, joined. Beams must have their capacities."""

    def __init__(self, members: Sequence[SwayMember], rules: Rules) -> None:
        self.rules = rules
        self.beams = [member for member in members if member.kind == "beam"]
        self.uprights = sorted((m for m in members if m.kind != "beam"), key=lambda m: -m.storey)
        self.base = min(member.storey for member in members) - 1
        self.joints: dict[_Place, _Joint] = defaultdict(_Joint)
        for member in self.uprights:
            self.joints[_place(member, 0)].above.append(member)
            self.joints[_place(member, 1)].below.append(member)
        for beam in self.beams:
            for index in (0, 1):
                self.joints[_place(beam, index)].beams.append((beam, index))
        # Where no beam names its supports, a joint without beams is unknown, not bare.
        self.connected = any(end.joint for beam in self.beams for end in beam.ends)

    def _beam_moments_kNm(self, joint: _Joint) -> float:
        found = sum(beam.ends[index].hinge_kNm for beam, index in joint.beams) if self.connected else math.nan
        return known(joint.below[0].beam_moments_kNm, found) if joint.below else found

    def _axial_forces_kN(self, factors: Mapping[_Place, float]) -> dict[int, float]:
        """N of each column and wall, by its id: gravity, and the beams' shears on all the floors above."""
        pressed: dict[_Place, float] = defaultdict(lambda: 0.0 if self.connected else math.nan)
        for beam in self.beams:
            left, right = _place(beam, 0), _place(beam, 1)
            shear = mechanism_shear_kN(beam, (factors.get(left, 1.0), factors.get(right, 1.0)))
            beam.mechanism_shear_kN = shear
            pressed[left] -= sway_sense(beam) * shear
            pressed[right] += sway_sense(beam) * shear
        forces = {}
        for member in self.uprights:
            sharing = self.joints[top := _place(member, 1)].below
            share = member.area_m2 / sum(m.area_m2 for m in sharing) if len(sharing) > 1 else 1.0
            pressed[_place(member, 0)] += share * pressed[top]
            forces[id(member)] = known(member.axial_kN, member.gravity_axial_kN + share * pressed[top])
        return forces

    def _ratio(self, joint: _Joint, forces: Mapping[int, float]) -> float:
        """KKO: the columns' capacities over the beams'. A joint with a wall or with no beam has none."""
        beams = self._beam_moments_kNm(joint)
        if joint.has_wall or not joint.below or not beams > 0:
            return math.nan
        return sum(_capacity_kNm(m, end, forces[id(m)]) for m, end in joint.column_ends) / beams

    def find_axial_forces(self) -> None:
        """Two passes: with the beams' capacities, then with those cut where the columns are weaker."""
        first = self._axial_forces_kN({})
        for beam in self.beams:
            beam.first_mechanism_shear_kN = beam.mechanism_shear_kN
        asked, factors = self.rules.joint_correction, {}
        for member in self.uprights:
            member.first_axial_kN = first[id(member)]
            member.first_capacity_kNm = _capacity_kNm(member, member.ends[1], member.first_axial_kN)
            member.first_joint_ratio = self._ratio(self.joints[_place(member, 1)], first)
            corrected = asked if isinstance(asked, bool) else fold(member.name) in map(fold, asked)
            if corrected and member.first_joint_ratio < 1 and math.isnan(member.beam_moments_kNm):
                factors[_place(member, 1)] = rounded(
                    member.first_joint_ratio, self.rules.joint_ratio_decimals
                )
        second = self._axial_forces_kN(factors)
        for member in self.uprights:
            member.axial_kN = second[id(member)]
            member.joint_ratio = known(
                member.joint_ratio, self._ratio(self.joints[_place(member, 1)], second)
            )
        totals = {place: self._beam_moments_kNm(joint) for place, joint in self.joints.items()}
        for member in self.uprights:
            member.beam_moments_kNm = totals[top := _place(member, 1)] * factors.get(top, 1.0)
            for end in member.ends:
                end.capacity_kNm = _capacity_kNm(member, end, member.axial_kN)

    def _is_strong(self, place: _Place) -> bool | None:
        """Whether a joint meets eq. 3.3. The foundation does, and so does a joint with a wall."""
        joint = self.joints[place]
        if place[0] == self.base or joint.has_wall:
            return True
        if not joint.below or joint.below[0].beam_moments_kNm == 0:
            return False
        ratio = joint.below[0].joint_ratio
        return None if math.isnan(ratio) else ratio >= code.STRONG_COLUMN_RATIO

    def _hinge_kNm(self, column: SwayMember, index: int) -> float:
        """The end's share of the beams' capacities (3.3.7.2), or its own capacity (3.3.7.3)."""
        end, place = column.ends[index], _place(column, index)
        joint = self.joints[place]
        if place[0] == self.base or joint.has_wall or not joint.below or not joint.below[0].beam_moments_kNm:
            return end.capacity_kNm
        elastic = sum(abs(other.earthquake_kNm) for _, other in joint.column_ends)
        share = abs(end.earthquake_kNm) / elastic if elastic else 1 / len(joint.column_ends)
        shared = share * joint.below[0].beam_moments_kNm
        if self.rules.column_end_moments == "beams":
            return shared
        return float(np.fmin(shared, end.capacity_kNm)) if self._is_strong(place) else end.capacity_kNm

    def find_column_shears(self) -> None:
        """Ve of each column (eq. 3.5), or its elastic shear if that is less (7.5.2.2); then the joints."""
        columns = [member for member in self.uprights if member.kind == "column"]
        for column in columns:
            strong = [self._is_strong(_place(column, index)) for index in (0, 1)]
            column.strong_joints = False if False in strong else None if None in strong else True
            for index, end in enumerate(column.ends):
                end.hinge_kNm = self._hinge_kNm(column, index)
            elastic = known(abs(column.gravity_shear_kN + column.earthquake_shear_kN), math.inf)
            shear = np.minimum(sum(end.hinge_kNm for end in column.ends) / column.clear_length_m, elastic)
            for end in column.ends:
                end.capacity_shear_kN = known(end.capacity_shear_kN, float(shear))
        for column in columns:
            joint = self.joints[_place(column, 1)]
            column.joint_at_wall = joint.has_wall
            if joint.beams and not joint.has_wall:
                self._check_joint(column, joint)

    def _check_joint(self, column: SwayMember, joint: _Joint) -> None:
        stretched = [
            beam.ends[index].bottom_steel_m2
            if (sway_sense(beam) > 0) == (index == 0)
            else beam.ends[index].top_steel_m2
            for beam, index in joint.beams
        ]
        shear = float(np.min([member.capacity_shear_kN for member, _ in joint.column_ends]))
        column.joint_shear_kN = code.joint_shear_kN(sum(stretched), joint.beams[0][0].steel_mpa, shear)
        width = code.joint_width_m(column.width_m, column.depth_m, min(b.width_m for b, _ in joint.beams))
        column.joint_strength_kN = self.rules.capacity_factor * code.joint_strength_kN(
            width, column.depth_m, column.concrete_mpa, confined=column.joint_confined
        )
