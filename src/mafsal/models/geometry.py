"""Points, lines and polygons in plan. Lengths are in m, and angles are anticlockwise from X."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from mafsal.common.units import Array

Point = tuple[float, float]
Position = tuple[float, float, float]
Ring = tuple[Point, ...]

TOUCHING_M = 0.005  # things this close lie on one another
# Half a degree past the diagonal, so that round-off cannot part the members of a plan turned by 45°.
_LAST_X_ANGLE_DEG = 45.5


def nearest_quarter(angle_deg: float) -> tuple[int, float]:
    """An angle as whole quarter turns, from 0 to 3, and the rest, of about 45° at most either way."""
    quarters = math.ceil((angle_deg - _LAST_X_ANGLE_DEG) / 90)
    return quarters % 4, round(angle_deg - 90 * quarters, 9) + 0.0


def turned(point: Sequence[float], angle_deg: float) -> Point:
    """A point turned about the origin."""
    cos, sin = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
    x, y = point
    return round(cos * x - sin * y, 9) + 0.0, round(sin * x + cos * y, 9) + 0.0


def moved(point: Sequence[float], by: Sequence[float]) -> Point:
    return round(point[0] + by[0], 9), round(point[1] + by[1], 9)


def turning(angle_deg: float) -> Array:
    """(2, 2): the plan's X and Y parts of a unit along each of two axes that are turned by this angle."""
    return np.array([turned(unit, angle_deg) for unit in ((1, 0), (0, 1))]).T


class Line(NamedTuple):
    start: Point
    end: Point

    @classmethod
    def between(cls, first: Point, second: Point) -> Line:
        """The line that runs towards greater x, or greater y if it lies nearer to Y."""
        line = cls(first, second)
        return line if nearest_quarter(line.angle_deg)[0] < 2 else cls(second, first)

    @property
    def length_m(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def unit(self) -> Point:
        length = self.length_m
        return (self.end[0] - self.start[0]) / length, (self.end[1] - self.start[1]) / length

    @property
    def angle_deg(self) -> float:
        return math.degrees(math.atan2(self.end[1] - self.start[1], self.end[0] - self.start[0]))

    @property
    def axis(self) -> int:
        """0 if it lies nearer to X, and 1 if nearer to Y."""
        return nearest_quarter(self.angle_deg)[0] % 2

    @property
    def middle(self) -> Point:
        return self.at(self.length_m / 2)

    def at(self, along_m: float) -> Point:
        x, y = self.unit
        return moved(self.start, (along_m * x, along_m * y))

    def along_m(self, point: Sequence[float]) -> float:
        """How far from the start a point's foot on the line is."""
        x, y = self.unit
        return (point[0] - self.start[0]) * x + (point[1] - self.start[1]) * y

    def aside_m(self, point: Sequence[float]) -> float:
        """How far to the left of the line a point is."""
        x, y = self.unit
        return (point[1] - self.start[1]) * x - (point[0] - self.start[0]) * y

    def moved(self, by: Sequence[float]) -> Line:
        return Line(moved(self.start, by), moved(self.end, by))


def as_shapes(lines: Iterable[Line]) -> np.ndarray:
    return shapely.linestrings(np.array(list(lines), dtype=float).reshape(-1, 2, 2))


def split_at(line: Line, points: Array) -> list[Line]:
    """The parts of a line between those of the (points, 2) that lie on it."""
    (x, y), apart = line.unit, points - line.start
    along, aside = apart @ (x, y), apart @ (-y, x)
    on_it = (np.abs(aside) <= TOUCHING_M) & (along > TOUCHING_M) & (along < line.length_m - TOUCHING_M)
    stops, last_m = [line.start], 0.0
    for index in np.flatnonzero(on_it)[np.argsort(along[on_it], kind="stable")]:
        if along[index] - last_m > TOUCHING_M:
            stops.append((float(points[index, 0]), float(points[index, 1])))
            last_m = along[index]
    return [Line.between(*ends) for ends in zip(stops, [*stops[1:], line.end], strict=True)]


def straight_runs(lines: Iterable[Line], within_deg: float) -> list[list[Line]]:
    """Unbroken chains of lines that turn by at most this angle at each point: those along X first."""
    listed = sorted(lines, key=lambda line: (line.axis, line.start[1 - line.axis], line.start[line.axis]))
    starting: dict[Point, list[Line]] = {}
    for line in listed:
        starting.setdefault(line.start, []).append(line)
    turns = [
        (abs(after.angle_deg - line.angle_deg), line, after)
        for line in listed
        for after in starting.get(line.end, ())
    ]
    following: dict[Line, Line] = {}
    continued: set[Line] = set()
    for turn, line, after in sorted(turns):
        if turn <= within_deg and line not in following and after not in continued:
            following[line] = after
            continued.add(after)
    runs = [[line] for line in listed if line not in continued]
    for run in runs:
        while run[-1] in following:
            run.append(following[run[-1]])
    return runs


def polygons_in(shape: shapely.Geometry) -> list[shapely.Polygon]:
    """The parts of a shape that have an area."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if isinstance(part, shapely.Polygon) and part.area > TOUCHING_M**2]


def rings_of(polygon: shapely.Polygon) -> tuple[Ring, ...]:
    """Its outline and then its holes, each without the closing point."""
    return tuple(
        tuple((round(x, 9), round(y, 9)) for x, y in ring.coords[:-1])
        for ring in (polygon.exterior, *polygon.interiors)
    )


def edges_of(shape: shapely.Geometry) -> list[Line]:
    """The straight edges of a shape and of its holes."""
    rings = [ring for polygon in polygons_in(shape.simplify(1e-6)) for ring in rings_of(polygon)]
    return [Line.between(*ends) for ring in rings for ends in zip(ring, [*ring[1:], ring[0]], strict=True)]


def joined(shapes: Sequence[shapely.Geometry]) -> shapely.Geometry:
    """The union of shapes, with no cracks where round-off parts two that were meant to meet."""
    union = shapely.union_all(shapes)
    closed = union.buffer(TOUCHING_M, join_style="mitre").buffer(-TOUCHING_M, join_style="mitre")
    same = [len(shapely.get_rings(shapely.get_parts(each))) for each in (union, closed)]
    return union if same[0] == same[1] else closed


def gyration_m2(polygon: shapely.Polygon) -> float:
    """The polar second moment of a polygon's area about its centroid, over that area."""
    total, centre = 0.0, np.array(polygon.centroid.coords[0])
    for number, ring in enumerate(rings_of(polygon)):
        here = np.array(ring) - centre
        there = np.roll(here, -1, axis=0)
        crossed = here[:, 0] * there[:, 1] - there[:, 0] * here[:, 1]
        moment = abs(crossed @ (here * here + here * there + there * there).sum(axis=1)) / 12
        total += -moment if number else moment
    return float(total / polygon.area)
