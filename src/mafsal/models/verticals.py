"""A column or wall as it stands in plan."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import shapely

from mafsal.models.geometry import Line, Point, moved, turned
from mafsal.models.parts import Kind
from mafsal.models.section import Rectangle, Section


@dataclass(frozen=True, eq=False)
class Vertical:
    """Its section lies about `centre_m`, turned by `angle_deg`.

    `points` are the named places that it stands on, and `lines` are a wall's legs as the file places them;
    an offset moves the concrete and neither of these. `entry` counts from 0, and `place` names it.
    """

    name: str
    kind: Kind
    direction: str
    section: Section
    centre_m: Point
    angle_deg: float
    points: tuple[Point, ...]
    place: str
    entry: int
    named: bool = True
    lines: tuple[Line, ...] = ()
    pinned: tuple[bool, bool] = (False, False)

    @cached_property
    def shape(self) -> shapely.Geometry:
        legs = [
            shapely.Polygon([moved(turned(corner, self.angle_deg), self.centre_m) for corner in leg.corners])
            for leg in self.section.outline
        ]
        return legs[0] if len(legs) == 1 else shapely.union_all(legs)

    def _local(self, point: Point) -> Point:
        return turned((point[0] - self.centre_m[0], point[1] - self.centre_m[1]), -self.angle_deg)

    def stretches_m(self, line: Line) -> list[tuple[float, float]]:
        """Where the line, taken as endless, lies in the concrete: from and to, measured from its start."""
        start, unit = self._local(line.start), turned(line.unit, -self.angle_deg)
        found = sorted(filter(None, (_stretch(leg, start, unit) for leg in self.section.outline)))
        merged: list[tuple[float, float]] = []
        for low, high in found:
            if merged and low <= merged[-1][1] + 1e-6:
                merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
            else:
                merged.append((low, high))
        return merged

    def face_m(self, line: Line) -> float:
        """How far along a line that starts on this member its face is.

        A line that misses the concrete, as beside an offset wall, takes the face of the nearest leg.
        """
        if stretches := self.stretches_m(line):
            return max(min(stretches, key=lambda stretch: max(stretch[0], -stretch[1], 0.0))[1], 0.0)
        start, (x, y) = self._local(line.start), turned(line.unit, -self.angle_deg)
        leg = min(self.section.outline, key=lambda box: shapely.box(*box).distance(shapely.Point(start)))
        return max(0.0, *((cx - start[0]) * x + (cy - start[1]) * y for cx, cy in leg.corners))

    def runs_along(self, line: Line, at: Point) -> bool:
        """Whether a leg of this wall passes through `at` in the line's direction."""
        return any(
            abs(math.sin(math.radians(own.angle_deg - line.angle_deg))) < IN_PLANE_SINE
            and shapely.LineString(own).distance(shapely.Point(at)) <= self.thickness_m
            for own in self.lines
        )

    def fills(self, line: Line) -> bool:
        """Whether the whole line lies within one leg of this wall."""
        half = self.thickness_m / 2 + 1e-6
        return any(
            all(
                abs(own.aside_m(end)) <= half and -half <= own.along_m(end) <= own.length_m + half
                for end in line
            )
            for own in self.lines
        )

    @property
    def thickness_m(self) -> float:
        return min(self.section.outline[0].sides)


IN_PLANE_SINE = 0.25  # a beam or a force within 14° of a wall's leg is in its plane, or across it


def _stretch(box: Rectangle, start: Point, unit: Point) -> tuple[float, float] | None:
    low, high = -math.inf, math.inf
    for axis in (0, 1):
        if abs(unit[axis]) > 1e-9:
            first, second = sorted((box[k] - start[axis]) / unit[axis] for k in (axis, axis + 2))
            low, high = max(low, first), min(high, second)
        elif not box[axis] - 1e-6 <= start[axis] <= box[axis + 2] + 1e-6:
            return None
    return (low, high) if low <= high else None


def touching(verticals: list[Vertical], others: Iterable[Vertical]) -> list[tuple[Vertical, Vertical]]:
    """The pairs, one of each, whose concrete overlaps."""
    listed = list(others)
    if not (verticals and listed):
        return []
    found = shapely.STRtree([v.shape for v in listed]).query([v.shape for v in verticals], "intersects")
    pairs = [(verticals[first], listed[second]) for first, second in found.T]
    return [
        (first, second)
        for first, second in pairs
        if first is not second
        and (first.centre_m == second.centre_m or first.shape.intersection(second.shape).area > 1e-4)
    ]
