"""Columns: bars for biaxial bending and the strong-column rule, ties for confinement and capacity shear."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np

from mafsal.codes.tbdy2018 import detailing, shear
from mafsal.codes.ts500.biaxial import Surface
from mafsal.codes.ts500.flexure import least_eccentricity_m
from mafsal.codes.ts500.shear import cracking_shear_kN, shear_strength_kN
from mafsal.common.errors import InputError
from mafsal.common.units import KPA_PER_MPA, Array
from mafsal.design import shaped_columns as shaped
from mafsal.design.brief import (
    PRACTICAL_SPACING_M,
    TIES_MM,
    Brief,
    Steel,
    corners,
    design_surface,
    spaced_text,
    strengths_of,
    whole_cm,
)
from mafsal.design.joints import Joints
from mafsal.models.geometry import nearest_quarter
from mafsal.models.notation import bar_area_m2
from mafsal.models.section import Section

_SIZES_MM = (14, 16, 18, 20, 22, 24, 26, 28, 30, 32)
_BAR_SPACINGS_M = (0.20, 0.15, 0.12, 0.10, 0.08)
_LEAST_GAP_M = 0.04  # or 1.5 diameters, TS 500 9.5.2
_GRAVITY_AXIAL_SHARE = 0.9  # of Ac fcd, TS 500 eq. 7.7
_CLAUSES = {
    "high": {"axial": "7.3.1.2", "confinement": "7.3.4.1", "shear": "7.3.7", "crushing": "7.3.7.5"},
    "limited": {"axial": "7.7.1", "confinement": "7.7.4.1", "shear": "7.7.5", "crushing": "7.7.5.2"},
}


class _Layout(NamedTuple):
    area_m2: float
    size_mm: int
    faces: tuple[int, int]
    bars: int = 0  # of a section that is no rectangle, and has no faces

    @property
    def steel(self) -> Steel:
        if self.bars:
            return {"bars": f"{self.bars}Φ{self.size_mm}"}
        return {"bars": f"{2 * sum(self.faces) - 4}Φ{self.size_mm}", "bars_per_face": self.faces}


def _area_m2(section: Section) -> float:
    return sum(part.area for part in section.outline)


def _layouts(section: Section, tie_mm: int) -> list[_Layout]:
    """Bars of one size round the perimeter, from 1 to 4 % of the section, lightest first."""
    found = set()
    for size in (size for size in _SIZES_MM if size <= 3 * tie_mm):
        inset, least_gap = section.cover_m + (tie_mm + size / 2) / 1000, max(_LEAST_GAP_M, 1.5 * size / 1000)
        if shaped.is_shaped(section):
            counts = shaped.bar_counts(section, inset, _BAR_SPACINGS_M)
            fitting = [count for count, apart in counts if apart - size / 1000 >= least_gap]
            found |= {_Layout(count * bar_area_m2(size / 1000), size, (0, 0), count) for count in fitting}
            continue
        ring = section.outline[0].inset(inset).sides
        for spacing in _BAR_SPACINGS_M:
            along_x, along_y = (max(math.ceil(side / spacing - 1e-9), 1) + 1 for side in ring)
            gap = min(ring[0] / (along_x - 1), ring[1] / (along_y - 1)) - size / 1000
            if gap >= least_gap:
                area = (2 * (along_x + along_y) - 4) * bar_area_m2(size / 1000)
                found.add(_Layout(area, size, (along_x, along_y)))
    low, high = (ratio * _area_m2(section) for ratio in detailing.COLUMN_STEEL_RATIOS)
    return sorted(layout for layout in found if low <= layout.area_m2 <= high)


def _is_turned(brief: Brief, index: int) -> bool:
    """Whether a column's axes are its section's the other way round."""
    entry = brief.building.document.columns[brief.building.members[index].entry]
    return entry.turned != bool(nearest_quarter(entry.angle_deg)[0] % 2)


@dataclass
class _Columns:
    """Designs from the roof down. Arrays are in the plan's axes, but a group's are in its section's."""

    brief: Brief
    joints: Joints
    surfaces: dict[tuple[str, int, _Layout], Surface] = field(default_factory=dict)
    weakest_kNm: dict[int, Array] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.members = self.brief.building.members
        columns = [index for index, member in enumerate(self.members) if member.kind != "beam"]
        self.next_to = [{self.members[index].joints[1 - end]: index for index in columns} for end in (0, 1)]
        self.sway_kNm = self.brief.largest("earthquake", "moment_kNm")
        self.gravity_kN = self.brief.largest("gravity", "shear_kN")[:, 0]
        each = self.brief.linear.combinations
        points = [corners(one.extremes("axial_kN"), one.extremes("moment_kNm")) for one in each]
        self.axial_kN = np.concatenate([axial for axial, _ in points], axis=2).reshape(len(self.members), -1)
        self.moments_kNm = np.concatenate([pair for _, pair in points], axis=2).reshape(
            len(self.members), -1, 2
        )

    def neighbour(self, index: int, end: int) -> int | None:
        """The column or wall below (end 0) or above (end 1)."""
        return self.next_to[end].get(self.members[index].joints[end])

    def is_light(self, index: int) -> bool:
        section = self.members[index].section
        squash = KPA_PER_MPA * section.concrete.nominal_mpa * _area_m2(section)
        return self.brief.seismic_axial_kN[index, 1] <= detailing.LIGHT_AXIAL_RATIO * squash

    def strong_column_kNm(self, index: int, end: int, axis: int) -> tuple[float, int | None]:
        """What eq. 7.3 asks of the two columns at one end's joint, and the other column."""
        other = self.neighbour(index, end)
        is_frame = self.brief.ductile_frames and other is not None and self.members[other].kind == "column"
        if other is None or not is_frame or (self.is_light(index) and self.is_light(other)):
            return 0.0, None
        return detailing.STRONG_COLUMN_RATIO * self.joints[
            self.members[index].joints[end], axis
        ].moment_kNm, other

    def strength_needed_kNm(self, index: int, axis: int) -> float:
        """The rest of what the joint above asks, and a share by size of what the one below does."""
        (low, below), (high, above) = (self.strong_column_kNm(index, end, axis) for end in (0, 1))
        if below is not None:
            own, other = (self.members[k].section for k in (index, below))
            low /= 1 + _area_m2(other) * other.depth_m(axis) / (_area_m2(own) * own.depth_m(axis))
        return max(low, high - (0.0 if above is None else self.weakest_kNm[above][axis]))

    def beams_yield_first(self, index: int, end: int, axis: int, weakest_kNm: float) -> bool:
        """Whether eq. 7.3 is sure to hold at one end's joint, where the column is at least this strong.

        Where the rule is waived, only the strengths chosen so far can show that it holds all the same.
        """
        beams = self.joints[self.members[index].joints[end], axis].moment_kNm
        other = self.neighbour(index, end)
        if not beams or (other is not None and self.members[other].kind != "column"):
            return False
        if self.strong_column_kNm(index, end, axis)[0]:
            return True
        if other is not None and other in self.weakest_kNm:
            weakest_kNm += self.weakest_kNm[other][axis]
        return weakest_kNm >= detailing.STRONG_COLUMN_RATIO * beams

    def shear_kN(self, index: int, axis: int, strengths_kNm: Array) -> float:
        """Ve (7.3.7), from the column's Mr over its range of axial force.

        An end takes its own Mp (7.3.7.3), or its share of the beams' Mp if they yield first (7.3.7.2).
        """
        member, force = self.members[index], self.brief.amplified_shear_kN[index, axis]
        if self.brief.ductile_frames:
            moments = []
            for end in (0, 1):
                moment = strengths_kNm.max()
                if self.beams_yield_first(index, end, axis, strengths_kNm.min()):
                    beams, other = (
                        self.joints[member.joints[end], axis].moment_kNm,
                        self.neighbour(index, end),
                    )
                    if other is not None and (own := self.sway_kNm[index, end, axis]):
                        beams *= own / (own + self.sway_kNm[other, 1 - end, axis])
                    moment = min(moment, beams)
                moments.append(shear.HARDENING * moment)
            force = min(force, shear.capacity_shear_kN(moments[0], moments[1], member.clear_length_m))
        return max(force, self.brief.shear_kN[index, axis])

    def design(self, name: str, indices: list[int]) -> Steel:
        """The bars and ties of the columns of one section in one storey."""
        brief = self.brief
        section = brief.detailer(name, "column", {}).column()
        turned = [_is_turned(brief, index) for index in indices]
        axes = np.array([(1, 0) if turn else (0, 1) for turn in turned])
        axial = self.axial_kN[indices]
        moments = np.abs(np.take_along_axis(self.moments_kNm[indices], axes[:, None], axis=2))
        least = [least_eccentricity_m(section.depth_m(axis)) for axis in (0, 1)]
        moments = np.maximum(moments, axial[..., None] * least)
        needed = np.array(
            [[self.strength_needed_kNm(k, a) for a in own] for k, own in zip(indices, axes, strict=True)]
        )
        loads = brief.seismic_loads_kN[indices]
        # An L or a T is made strong enough whichever way it is bent.
        steel, signs = None, (1,) if section.symmetric else (1, -1)
        for tie in TIES_MM:
            if not (layouts := _layouts(section, tie)):
                continue
            for layout in layouts:
                if (name, tie, layout) not in self.surfaces:
                    detailer = brief.detailer(name, "column", layout.steel | {"ties": spaced_text(tie, 0.1)})
                    self.surfaces[name, tie, layout] = design_surface(detailer.column())
                surface = self.surfaces[name, tie, layout]
                used = np.max(
                    [surface.utilisation(axial, moments * pair) for pair in product(signs, signs)],
                    axis=(0, 2),
                )
                strengths = np.stack(
                    [
                        np.hstack([surface.strength_kNm(loads, axis, sign) for sign in signs])
                        for axis in (0, 1)
                    ],
                    axis=-1,
                )
                if enough := used.max() <= 1 and (strengths.min(axis=1) >= needed).all():
                    break
            shears = np.array(
                [
                    [self.shear_kN(index, axis, rows[:, local]) for local, axis in enumerate(own)]
                    for index, own, rows in zip(indices, axes, strengths, strict=True)
                ]
            )
            choose_ties = self.shaped_ties if shaped.is_shaped(section) else self.ties
            ties, resisted, practical = choose_ties(section, indices, axes, layout, tie, shears)
            steel = layout.steel | ties
            if enough and practical:
                break
        if steel is None:
            cause = "1 to 4 % of steel does not fit in it."
            raise InputError(cause, brief.building.source, f"sections.{name}", "Give it a larger size_cm.")
        for k, index in enumerate(indices):
            self.weakest_kNm[index] = strengths[k].min(axis=0)[axes[k]]
            self.record(index, used[k], shears[k, axes[k]], resisted[k, axes[k]])
        return steel

    def ties(
        self, section: Section, indices: list[int], axes: Array, layout: _Layout, tie_mm: int, shears: Array
    ) -> tuple[Steel, Array, bool]:
        """The fewest legs that allow a practical spacing, and the shear strengths that they give."""
        box, f, tie, bar = section.outline[0], strengths_of(section), tie_mm / 1000, layout.size_mm / 1000
        ductile, most_kN = self.brief.ductile_frames, self.brief.seismic_axial_kN[indices, 1]
        ring, core = (
            box.inset(section.cover_m + tie + bar / 2).sides,
            box.inset(section.cover_m + tie / 2).sides,
        )
        ratio = detailing.column_confinement_ratio(
            box.area, box.inset(section.cover_m).area, most_kN.max(), f.fck, f.fywk, ductile=ductile
        )
        limits = np.array(detailing.column_tie_spacings_m(min(box.sides), bar, ductile=ductile))
        legs, spacings, concrete, per_metre = [], limits, np.zeros((len(indices), 2, 2)), np.zeros(2)
        for axis in (0, 1):
            depth, held = (box.sides[axis] + ring[axis]) / 2, layout.faces[1 - axis]
            concrete[:, axis] = self.concrete_kN(
                section, indices, axes[:, axis], shears[:, axis], box.sides[1 - axis], depth
            )
            lever = KPA_PER_MPA * f.fywd * depth
            needs = np.maximum((shears[:, axis, None] - concrete[:, axis]).max(axis=0) / lever, 1e-12)
            needs[0] = max(needs[0], ratio * core[1 - axis])
            for count in range(2, held + 1):
                gap = math.ceil((held - 1) / (count - 1)) * ring[1 - axis] / (held - 1)
                allowed = count * bar_area_m2(tie) / needs
                if gap <= detailing.LEG_GAP_DIAMETERS * tie and allowed[0] >= whole_cm(min(limits[0], 0.10)):
                    break
            legs.append(count)
            spacings, per_metre[axis] = np.minimum(spacings, allowed), count * bar_area_m2(tie) * lever
        ends, middle = (max(whole_cm(spacing), detailing.LEAST_TIE_SPACING_M) for spacing in spacings)
        resisted = (concrete + per_metre[:, None] / [ends, middle]).min(axis=2)
        provided = min(legs[axis] * bar_area_m2(tie) / (ends * core[1 - axis]) for axis in (0, 1))
        self.confinement = (ratio, provided)
        steel = {"ties": spaced_text(tie_mm, middle, ends), "tie_legs": tuple(legs)}
        return steel, resisted, spacings[0] >= min(limits[0], PRACTICAL_SPACING_M)

    def concrete_kN(
        self, section: Section, indices: list[int], axes: Array, shears: Array, width_m: float, depth_m: float
    ) -> Array:
        """(columns, 2): the concrete's part of the shear strength, at the ends and between them."""
        f, area, least_kN = strengths_of(section), _area_m2(section), self.brief.seismic_axial_kN[indices, 0]
        cracking = cracking_shear_kN(f.fctd, width_m, depth_m, least_kN, area)
        counts = [
            not self.brief.ductile_frames
            or shear.column_concrete_counts(force - self.gravity_kN[k, own], force, low, area, f.fck)
            for k, own, force, low in zip(indices, axes, shears, least_kN, strict=True)
        ]
        return shear_strength_kN(np.column_stack((cracking * counts, cracking)), 0.0)

    def shaped_ties(
        self, section: Section, indices: list[int], axes: Array, layout: _Layout, tie_mm: int, shears: Array
    ) -> tuple[Steel, Array, bool]:
        """As `ties`, for a section whose shape decides its legs."""
        f, tie, bar, ductile = (
            strengths_of(section),
            tie_mm / 1000,
            layout.size_mm / 1000,
            self.brief.ductile_frames,
        )
        ties, most_kN = (
            shaped.ties_of(section, layout.bars, tie),
            self.brief.seismic_axial_kN[indices, 1].max(),
        )
        ratio = detailing.column_confinement_ratio(
            _area_m2(section), shaped.core_area_m2(section), most_kN, f.fck, f.fywk, ductile=ductile
        )
        confining_m = ties.legs * bar_area_m2(tie) / ties.width_m
        limits = np.array(
            detailing.column_tie_spacings_m(shaped.least_side_m(section)[1], bar, ductile=ductile)
        )
        spacings = np.minimum(limits, [confining_m / ratio, np.inf])
        concrete, per_metre = np.zeros((len(indices), 2, 2)), np.zeros(2)
        for axis in (0, 1):
            web = section.web(axis).sides
            depth = web[axis] - section.cover_m - tie - bar / 2
            concrete[:, axis] = self.concrete_kN(
                section, indices, axes[:, axis], shears[:, axis], web[1 - axis], depth
            )
            per_metre[axis] = ties.shear_legs * bar_area_m2(tie) * KPA_PER_MPA * f.fywd * depth
            left_kN = np.maximum((shears[:, axis, None] - concrete[:, axis]).max(axis=0), 1e-9)
            spacings = np.minimum(spacings, per_metre[axis] / left_kN)
        ends, middle = (max(whole_cm(spacing), detailing.LEAST_TIE_SPACING_M) for spacing in spacings)
        self.confinement = (ratio, confining_m / ends)
        resisted = (concrete + per_metre[:, None] / [ends, middle]).min(axis=2)
        steel = {"ties": spaced_text(tie_mm, middle, ends), **ties.keys}
        return steel, resisted, spacings[0] >= min(limits[0], PRACTICAL_SPACING_M)

    def record(self, index: int, used: float, shears: Array, resisted: Array) -> None:
        section = self.members[index].section
        check, area, f = self.brief.check, KPA_PER_MPA * _area_m2(section), strengths_of(section)
        clauses = _CLAUSES["high" if self.brief.ductile_frames else "limited"]
        check(index, "least_side_m", "7.3.1.1", *shaped.least_side_m(section))
        most = self.brief.seismic_axial_kN[index, 1]
        check(index, "axial_kN", clauses["axial"], most, detailing.COLUMN_AXIAL_RATIO * area * f.fck)
        most = self.axial_kN[index].max()
        check(index, "factored_axial_kN", "TS 500 7.4.1", most, _GRAVITY_AXIAL_SHARE * area * f.fcd)
        check(index, "bending_ratio", "TS 500 7.1", used, 1.0)
        check(index, "confinement_ratio", clauses["confinement"], *self.confinement)
        for axis, way in enumerate(self.brief.building.directions):
            check(index, f"shear_{way}_kN", clauses["shear"], shears[axis], resisted[axis])
            check(
                index,
                f"crushing_shear_{way}_kN",
                clauses["crushing"],
                shears[axis],
                shear.crushing_shear_kN(section.web(axis).area, f.fck),
            )
            asked, above = self.strong_column_kNm(index, 1, axis)
            if asked and above is not None:
                both = self.weakest_kNm[index][axis] + self.weakest_kNm[above][axis]
                check(index, f"strong_column_{way}_kNm", "7.3.5", asked, both)


def design_columns(brief: Brief, joints: Joints) -> dict[int, Steel]:
    """The bars of every column, by member. The columns of one section in one storey are alike."""
    groups = defaultdict(list)
    for index, member in reversed(list(enumerate(brief.building.members))):
        if member.kind == "column":
            groups[member.storey, member.section.name].append(index)
    designer = _Columns(brief, joints)
    steel: dict[int, Steel] = {}
    for (_, name), indices in groups.items():
        steel |= dict.fromkeys(indices, designer.design(name, indices))
    return steel
