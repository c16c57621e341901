"""Whether a member would fail in flexure, in shear after it yields, or in shear before."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mafsal.codes.tbdy2018.coupling import diagonal_shear_kN
from mafsal.codes.tbdy2018.shear import crushing_shear_kN, wall_shear_strength_kN
from mafsal.codes.ts500 import shear as ts500
from mafsal.common.axes import END_I, END_J, SIGNS
from mafsal.models.building import Building
from mafsal.models.capacity import peak_moment_kNm
from mafsal.models.degrading import formulas
from mafsal.models.geometry import Line
from mafsal.models.notation import bar_area_m2
from mafsal.models.parts import Member
from mafsal.models.section import Section
from mafsal.models.spans import spans_of
from mafsal.models.webs import CONFINED_DEPTHS, frame_web, wall_legs


class Sway(NamedTuple):
    """A beam or column that sways in one plane, with the materials of the nonlinear model.

    `length_m` lies between the hinges that turn, and `span_m` is the shear span. `gravity_kN` is a beam's
    shear under gravity, and `strength_kN` its shear strength before yield. `ratios` has, for each sense of
    the moment at end i, the shear that the flexural strengths can draw, over the shear strength.
    """

    length_m: float
    span_m: float
    gravity_kN: float
    strength_kN: float
    ratios: dict[int, float]


def hinged_ends(member: Member) -> tuple[bool, bool]:
    """Whether each end can draw a moment. An overhang's are both counted, though only one does."""
    is_free_on_top = member.kind == "column" and member.cantilever and not member.free_length_m
    return not member.pinned[END_I], not (member.pinned[END_J] or is_free_on_top)


def sway_of(building: Building, index: int, axis: int, axial_kN: float) -> Sway:
    """Beam or column number `index`, bent on a section's `axis` under its gravity load."""
    member, is_beam = building.members[index], building.members[index].kind == "beam"
    sections, span_m = building.modelled_sections(member), _shear_span_m(building, index, axis)
    hinged = hinged_ends(member)
    length_m = span_m if member.cantilever or any(member.pinned) else 2 * span_m
    gravity_kN = float(_gravity_shears_kN(building)[index]) if is_beam else 0.0
    at_ends, between = np.min(
        [_strengths_kN(own, axis, span_m, axial_kN, is_beam) for own in sections], axis=0
    )
    # Where a beam's wider spacing begins, the span load has already taken some of the end's shear away.
    between += gravity_kN * min(CONFINED_DEPTHS * member.section.depth_m(axis) / span_m, 1.0)
    ratios = {}
    for sign in SIGNS:
        moments = [
            peak_moment_kNm(sections[end], axis, own, axial_kN) * hinged[end]
            for end, own in ((END_I, sign), (END_J, -sign))
        ]
        if member.cantilever:
            moments = [0.0] if is_beam else [max(moments)]
        drawn_kN = gravity_kN + sum(moments) / length_m
        # Only the ends lose shear strength as they yield, so the middle matters only if it fails first.
        ratios[sign] = float(drawn_kN / (min(at_ends, between) if drawn_kN > between else at_ends))
    return Sway(length_m, span_m, gravity_kN, float(min(at_ends, between)), ratios)


@lru_cache(maxsize=16)
def _gravity_shears_kN(building: Building) -> np.ndarray:
    return spans_of(building).reactions_kN(building.gravity_with_earthquake()).max(axis=1)


@lru_cache(maxsize=8192)
def _strengths_kN(
    section: Section, axis: int, span_m: float, axial_kN: float, is_beam: bool
) -> tuple[float, float]:
    """Sezen and Moehle's shear strength with the ties of the ends, and with those between."""
    assert section.ties is not None
    web = frame_web(section, axis, beam=is_beam)
    share = web.box.area / web.area_m2  # the leg of an L or a T carries its part of the axial force
    rest_kN = formulas.concrete_shear_kN(
        section.concrete.strength_mpa, web.box.area, span_m / web.depth_m, share * axial_kN
    )
    diagonals_m2 = sum(map(bar_area_m2, section.diagonal_bars_m))
    rest_kN += diagonal_shear_kN(diagonals_m2, section.steel.yield_mpa, section.diagonal_angle_rad)
    at_ends, between = (
        rest_kN + ts500.tie_shear_kN(web.ties_m2, spacing, section.tie_steel.yield_mpa, web.depth_m)
        for spacing in (section.ties.end_spacing_m, section.ties.spacing_m)
    )
    return at_ends, between


def _shear_span_m(building: Building, index: int, axis: int) -> float:
    """A landing or a parapet shortens a column in its own plane alone."""
    member = building.members[index]
    stack = _uncut_stacks(building, axis).get(index)
    if stack is None:
        return member.shear_span_m
    length_m = sum(part.length_m for part in stack) - stack[-1].hinges_m[END_J]
    return length_m if any(part.cantilever or any(part.pinned) for part in stack) else length_m / 2


@lru_cache(maxsize=16)
def _uncut_stacks(building: Building, axis: int) -> dict[int, list[Member]]:
    """By the number of each part: the parts of a column whose cuts do not hold it along a section's axis."""
    lines: list[tuple[tuple[int, ...], Line]] = [
        (beam.joints, beam.line) for beam in building.elements if beam.kind == "beam"
    ]
    lines += [(panel.joints, panel.line) for panel in building.infills]
    cuts = {member.joints[END_J] for member in building.members if member.between_floors}
    lines = [(joints, line) for joints, line in lines if cuts.intersection(joints)]
    under: dict[int, list[int]] = {}
    stacks = []
    for index, member in enumerate(building.members):
        if member.kind == "column":
            stack, top = [*under.pop(member.joints[END_I], []), index], member.joints[END_J]
            way = building.to_plan[index][:, axis]
            if member.between_floors and not any(
                top in at and abs(way @ line.unit) > 0.5 for at, line in lines
            ):
                under[top] = stack
            elif stack[1:]:
                stacks.append(stack)
    return {index: [building.members[k] for k in stack] for stack in stacks for index in stack}


def wall_strength_kN(section: Section, axis: int, *, pier: bool = False) -> float:
    """The shear strength of a wall's legs along an axis, by eq. 7.17 and 7.18; 0 if it has none that way."""
    strength, legs = section.concrete.strength_mpa, wall_legs(section, axis)
    tensile, steel = ts500.tensile_strength_mpa(strength), section.tie_steel.yield_mpa
    resisted = sum(wall_shear_strength_kN(leg.area, tensile, ratio, steel) for leg, ratio in legs)
    return min(resisted, crushing_shear_kN(sum(leg.area for leg, _ in legs), strength, coupled=pier))


def expected_failure(building: Building, index: int, axis: int, axial_kN: float, wall_span_m: float) -> str:
    """How a member would fail if it swayed far enough on a section's axis.

    A wall has no shear span of its own, and takes `wall_span_m`: the moment at its foot over its shear.
    """
    member = building.members[index]
    if member.kind != "wall":
        return formulas.failure_kind(max(sway_of(building, index, axis, axial_kN).ratios.values()))
    foot = building.modelled_sections(member)[END_I]
    moment_kNm = max(peak_moment_kNm(foot, axis, sign, axial_kN) for sign in SIGNS)
    strength_kN = wall_strength_kN(foot, axis, pier=member.name in building.piers)
    return formulas.failure_kind(moment_kNm / wall_span_m / strength_kN)
