"""The parts of a section that carry its shear."""

from __future__ import annotations

from typing import NamedTuple

from mafsal.models.section import Rectangle, Section

CONFINED_DEPTHS = 2  # the length of a beam's closer ties, TBDY 2018 7.4.4


class FrameWeb(NamedTuple):
    """Of a beam or column under shear along one axis.

    `area_m2` carries the axial force. `depth_m` is the effective depth, `core_m` that of the core, and
    `ties_m2` the area of one set of legs along the shear.
    """

    box: Rectangle
    area_m2: float
    width_m: float
    depth_m: float
    core_m: float
    ties_m2: float


def frame_web(section: Section, axis: int, *, beam: bool) -> FrameWeb:
    assert section.ties is not None
    box, places = section.outline[0] if beam else section.web(axis), [bar[axis] for bar in section.bars]
    core = max(section.cores, key=lambda core: core.outline.sides[axis])
    return FrameWeb(
        box=box,
        area_m2=box.area if beam else sum(part.area for part in section.outline),
        width_m=box.sides[1 - axis],
        depth_m=min(box[axis + 2] - min(places), max(places) - box[axis]),
        core_m=core.outline.sides[axis],
        ties_m2=core.legs[axis] * section.ties.bar_area_m2,
    )


def wall_legs(section: Section, axis: int) -> list[tuple[Rectangle, float]]:
    """A wall's legs along an axis, each with the ratio of its horizontal bars."""
    bars = section.horizontal_bars
    assert bars is not None
    return [
        (leg, 2 * bars.bar_area_m2 / (bars.spacing_m * leg.sides[1 - axis]))
        for leg in section.outline
        if leg.sides[axis] > leg.sides[1 - axis]
    ]
