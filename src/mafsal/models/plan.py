"""The places that a building file names: grid points, its own points, and coordinates."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from itertools import pairwise

import numpy as np
import shapely

from mafsal.common.errors import InputError, suggest
from mafsal.common.text import fold
from mafsal.models.geometry import TOUCHING_M, Line, Point, edges_of, split_at
from mafsal.models.grid import WORDS, Grid, GridPoint, Segment, word_of
from mafsal.models.notation import list_items

WIDEST_PLAN_M = 1000.0
_SAME_POINT_M = 0.002
_NUMBER = r"\s*([-+]?\d{1,8}(?:\.\d*)?)\s*"


class Plan:
    """Turns names into points, and back. A point is its coordinates; those within 2 mm are one.

    `floor`, wherever it is asked for, is the shape of a storey's slabs, which the words follow.
    """

    def __init__(self, grid: Grid, points: Mapping[str, tuple[float, float]]) -> None:
        self.grid = grid
        self._labels = {grid.position(point): grid.label(point) for point in grid.points}
        self._known = dict.fromkeys(self._labels)
        self._own: dict[str, Point] = {}
        self._own_names = list(points)
        for name, position in points.items():
            self._add(name, self.snapped(position))
        self.named = np.array(list(self._labels)).reshape(-1, 2)
        if len(self.named) and (width := np.ptp(self.named, axis=0).max()) > WIDEST_PLAN_M and points:
            raise InputError(f"they lie {width:g} m apart.", place="points", cure="Give coordinates in m.")

    def _add(self, name: str, point: Point) -> None:
        place = f"points.{name}"
        if not name.strip() or re.search(r"[-–—−,;/()]", name) or fold(name) in map(fold, WORDS):
            raise InputError(f'"{name}" cannot name a point.', place=place, cure="Write a name such as P1.")
        if _key(name) in self._own:
            raise InputError("two points differ only in letter case.", place=place, cure="Rename one.")
        if self.grid.knows(name) and self._positions(self.grid.block([name])) != [point]:
            raise InputError("the grid has another place of this name.", place=place, cure="Rename it.")
        self._own[_key(name)] = point
        self._labels.setdefault(point, name.strip())

    def snapped(self, position: Iterable[float]) -> Point:
        """The point that is known at this position. If there is none, it is known from now on."""
        x, y = (round(float(value), 9) + 0.0 for value in position)
        if (x, y) not in self._known:
            known = list(self._known)
            gaps = np.hypot(*(np.reshape(known, (-1, 2)) - (x, y)).T)
            if len(gaps) and gaps.min() <= _SAME_POINT_M:
                return known[gaps.argmin()]
            self._known[x, y] = None
        return x, y

    def label(self, point: Point) -> str:
        """Its name, or else its coordinates, as `point` reads them."""
        return self._labels.get(point) or "({:.10g}, {:.10g})".format(*(round(v, 4) + 0.0 for v in point))

    def point(self, name: str) -> Point:
        """The point "A2", "P1" or "(2.5, 4)"."""
        if _key(name) in self._own:
            return self._own[_key(name)]
        if name.strip().startswith("("):
            if not (match := re.fullmatch(rf"\({_NUMBER},{_NUMBER}\)", name.strip().replace("−", "-"))):
                raise InputError(f'"{name}" is not a point.', cure='Write x and y in m, as "(2.5, 4)".')
            return self.snapped(map(float, match.groups()))
        if self._own_names and not self.grid.knows(name):
            names = [*self._own_names, *map(self.grid.label, self.grid.points)]
            raise InputError(f'there is no point "{name}".', cure=suggest(name, names))
        if not self.grid.points:
            raise InputError(f'there is no point "{name}".', cure="Add a grid, or [points].")
        return self.grid.position(self.grid.point(name))

    def _on_the_grid(self, item: list[str]) -> bool:
        own = any(_key(name) in self._own or name.startswith("(") for name in item)
        known = not self._own or word_of(item) or all(map(self.grid.knows, item))
        return bool(self.grid.points and known) and not own

    def _positions(self, points: Iterable[GridPoint]) -> list[Point]:
        return [self.grid.position(point) for point in points]

    def _line_of(self, segment: Segment) -> Line:
        return Line(self.grid.position(segment.start), self.grid.position(segment.end))

    def _cells(self, floor: shapely.Geometry) -> list[GridPoint]:
        """The grid's cells whose middles lie on the floor."""
        xs, ys = (np.convolve(axes, [0.5, 0.5])[1:-1] for axes in (self.grid.x_m, self.grid.y_m))
        on_floor = shapely.intersects_xy(floor, *np.meshgrid(xs, ys, indexing="ij"))
        return [(int(i), int(j)) for i, j in np.argwhere(on_floor)]

    def select_points(self, text: str, floor: shapely.Geometry | None = None) -> dict[Point, bool]:
        """The points picked by `text`, each with whether it was named rather than caught by a word.

        Words go by the grid if there is one, and otherwise by the file's own points.
        """
        picked: dict[Point, bool] = {}
        floor = shapely.Polygon() if floor is None else floor
        for item in list_items(text):
            if self._on_the_grid(item):
                cells = self._cells(floor) if word_of(item) else ()
                found = self.grid.select_points("-".join(item), cells)
                own = {self.grid.position(point): named for point, named in found.items()}
            elif word := word_of(item):
                own = dict.fromkeys(by_word(word, map(tuple, self.named.tolist()), floor), False)
            elif len(item) == 1:
                own = {self.point(item[0]): True}
            else:
                parts = [part for line in self._chain(item) for part in split_at(line, self.named)]
                own = {point: True for part in parts for point in part}
            picked |= {point: named or picked.get(point, False) for point, named in own.items()}
        return picked

    def select_among(self, text: str, points: Iterable[Point], floor: shapely.Geometry) -> dict[Point, bool]:
        """As `select_points`, but the words choose among these `points`, on the grid or off it."""
        picked: dict[Point, bool] = {}
        for item in list_items(text):
            if (word := word_of(item)) in ("all", "perimeter", "inner"):
                shape = floor
                if floor.is_empty and self.grid.points:
                    shape = shapely.multipoints(self._positions(self.grid.points)).convex_hull
                picked = dict.fromkeys(by_word(word, points, shape), False) | picked
            else:
                picked |= self.select_points("-".join(item), floor)
        return picked

    def _chain(self, item: list[str]) -> list[Line]:
        points = [self.point(name) for name in item]
        if len(points) < 2 or any(first == second for first, second in pairwise(points)):
            raise InputError(f'"{"-".join(item)}" is one point.', cure='Name a span, as "A1-A2".')
        return [Line.between(*ends) for ends in pairwise(points)]

    def line(self, start: str, end: str) -> Line:
        """The straight line between two points, whether or not they lie on one axis."""
        return self._chain([start, end])[0]

    def select_lines(self, text: str, floor: shapely.Geometry) -> dict[Line, bool]:
        """As `select_points`, for lines. Two grid points span a rectangle, and any others a straight line."""
        picked: dict[Line, bool] = {}
        for item in list_items(text):
            if self._on_the_grid(item):
                cells = self._cells(floor) if word_of(item) else ()
                found = self.grid.select_segments("-".join(item), cells)
                own = {self._line_of(segment): named for segment, named in found.items()}
            elif word_of(item) == "perimeter" and not floor.is_empty:
                edges = (Line.between(*map(self.snapped, edge)) for edge in edges_of(floor))
                own = dict.fromkeys(edges, False)
            elif word_of(item):
                cure = 'Name the lines, as "P1-P2-P3", or add a grid.'
                raise InputError(f'"{item[0]}" goes by the grid, and there is none.', cure=cure)
            else:
                own = dict.fromkeys(self._chain(item), True)
            picked |= {line: named or picked.get(line, False) for line, named in own.items()}
        return picked

    def single_panels(self, text: str) -> list[str]:
        """The items that name one cell of the grid by its corners, and so look like a diagonal."""
        items = [item for item in list_items(text) if len(item) == 2 and self._on_the_grid(item)]
        spans = [np.ptp([self.grid.point(name) for name in item], axis=0) for item in items]
        return ["-".join(item) for item, span in zip(items, spans, strict=True) if (span == 1).all()]

    def select_polygons(self, text: str) -> list[shapely.Polygon]:
        """The polygons in "P1-P2-P3, A1-A3-B2", each by its corners in turn."""
        polygons = []
        for item in list_items(text):
            corners = [self.point(name) for name in item]
            polygon = shapely.Polygon(corners if len(set(corners)) > 2 else None)
            if polygon.is_empty or not polygon.is_valid or polygon.area <= TOUCHING_M**2:
                cause = f'"{"-".join(item)}" encloses no area, or crosses itself.'
                raise InputError(cause, cure='Go round its corners in turn, as "A1-A3-B3-B1".')
            polygons.append(polygon)
        return polygons


def _key(name: str) -> str:
    return fold(name.replace(" ", ""))


def by_word(word: str, points: Iterable[Point], floor: shapely.Geometry) -> list[Point]:
    """Those of the points that are on the floor, on its edge or inside it. With no floor, they span it."""
    listed = sorted(points)
    places = shapely.points(np.reshape(listed, (-1, 2)))
    shape = shapely.multipoints(places).convex_hull if floor.is_empty else floor
    on_it, on_edge = (near(each, places) for each in (shape, shape.boundary if shape.area else shape))
    fits = {"all": on_it, "perimeter": on_edge, "inner": on_it & ~on_edge}
    if word not in fits:
        raise InputError(f'"{word.upper()}" names lines, and not points.', cure='Write "all", or name them.')
    return [point for point, chosen in zip(listed, fits[word], strict=True) if chosen]


def near(shape: shapely.Geometry, places: np.ndarray) -> np.ndarray:
    return shapely.distance(shape, places) <= TOUCHING_M
