"""Named axes, and the places that a building file picks on them."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from itertools import pairwise, product
from typing import NamedTuple

from mafsal.common.errors import InputError
from mafsal.common.text import fold
from mafsal.models.notation import list_items

GridPoint = tuple[int, int]
"""A grid point as the indices of its x and y axes. A cell goes by its corner of least x and y."""

LONGEST_BAY_M = 50.0
WORDS = ("all", "perimeter", "inner", "x", "y")


class Segment(NamedTuple):
    """The stretch of an axis between two neighbouring grid points."""

    start: GridPoint
    end: GridPoint

    @property
    def axis(self) -> int:
        """0 if it runs along X, 1 along Y."""
        return int(self.start[0] == self.end[0])

    @property
    def cells(self) -> tuple[GridPoint, GridPoint]:
        """The cells on its two sides, whether or not they lie in the grid."""
        i, j = self.start
        return (i, j), ((i - 1, j) if self.axis else (i, j - 1))


def segments_among(points: Collection[GridPoint]) -> list[Segment]:
    """Every segment with both ends among `points`."""
    known = set(points)
    return [Segment(p, q) for p in sorted(known) for q in ((p[0] + 1, p[1]), (p[0], p[1] + 1)) if q in known]


def _sorted_axes(axes: Mapping[str, float], key: str) -> tuple[list[str], list[float]]:
    ordered = sorted(axes.items(), key=lambda item: item[1])
    for name, _ in ordered:
        if not name.strip() or re.search(r"[-–—−,;/]", name):
            raise InputError(f'"{name}" cannot name an axis.', place=key, cure="Leave out - , ; and /.")
    if len({fold(name) for name in axes}) < len(axes):
        raise InputError("two axes differ only in letter case.", place=key, cure="Rename one.")
    if list(axes.values()) not in (sorted(axes.values()), sorted(axes.values(), reverse=True)):
        cure = (
            "Give each axis's coordinate, not its bay's length, and list the axes from one side to the other."
        )
        raise InputError("the coordinates rise and fall.", place=key, cure=cure)
    for (first, low), (second, high) in pairwise(ordered):
        if not 0.05 <= high - low <= LONGEST_BAY_M:
            raise InputError(
                f"axes {first} and {second} are {high - low:g} m apart.",
                place=key,
                cure=f"Give each axis's coordinate in m; bays are 0.05 to {LONGEST_BAY_M:g} m.",
            )
    return [name.strip() for name, _ in ordered], [float(value) for _, value in ordered]


class Grid:
    """The axes of a plan, in order of their coordinates."""

    def __init__(self, x_m: Mapping[str, float], y_m: Mapping[str, float]) -> None:
        self.x_names, self.x_m = _sorted_axes(x_m, "grid.x_m")
        self.y_names, self.y_m = _sorted_axes(y_m, "grid.y_m")
        if len(self.x_m) == 1 < len(self.y_m):
            raise InputError("a plane frame must lie along X.", place="grid", cure="Swap x_m and y_m.")
        self.points: list[GridPoint] = list(product(range(len(self.x_m)), range(len(self.y_m))))
        self._by_name: dict[str, set[GridPoint]] = {}
        for point in self.points:
            x, y = self.x_names[point[0]], self.y_names[point[1]]
            for spelling in (y + x, x + y):
                self._by_name.setdefault(fold(spelling), set()).add(point)
            self._by_name[fold(f"{y}/{x}")] = {point}

    def position(self, point: GridPoint) -> tuple[float, float]:
        return self.x_m[point[0]], self.y_m[point[1]]

    def label(self, point: GridPoint) -> str:
        x, y = self.x_names[point[0]], self.y_names[point[1]]
        short = x + y if y[0].isdigit() and not x[0].isdigit() else y + x
        return short if len(self._by_name[fold(short)]) == 1 else f"{y}/{x}"

    def knows(self, name: str) -> bool:
        """Whether a grid point or an axis has this name."""
        axes = map(fold, self.x_names + self.y_names)
        return fold(name.replace(" ", "")) in self._by_name or fold(name) in axes

    def point(self, name: str) -> GridPoint:
        """The grid point "A2", "2A" or "A/2" (y axis, then x axis)."""
        found = self._by_name.get(fold(name.replace(" ", "")), set())
        if len(found) == 1:
            return next(iter(found))
        if found:
            example = self.label(min(found))
            raise InputError(
                f'"{name}" could be more than one grid point.', cure=f'Write y/x, as "{example}".'
            )
        known = {fold(axis) for axis in self.x_names + self.y_names}
        unknown = [part for part in re.findall(r"\d+|[^\d/\s]+", name) if fold(part) not in known]
        cause = f'there is no axis "{unknown[0]}".' if unknown else f'"{name}" is not a grid point.'
        axes = f"The x axes are {', '.join(self.x_names)}; the y axes are {', '.join(self.y_names)}."
        raise InputError(cause, cure=axes)

    def block(self, item: list[str]) -> list[GridPoint]:
        """The points of one item: a point, a whole axis, or the line or rectangle between two points."""
        if len(item) > 2:
            raise InputError(f'"{"-".join(item)}" has more than two ends.', cure="Separate ranges by commas.")
        if len(item) == 1 and fold(item[0]) not in self._by_name:
            lines = [
                (axis, index)
                for axis, names in enumerate((self.x_names, self.y_names))
                for index, name in enumerate(names)
                if fold(name) == fold(item[0])
            ]
            if len(lines) == 1:
                return [point for point in self.points if point[lines[0][0]] == lines[0][1]]
        (i0, j0), (i1, j1) = self.point(item[0]), self.point(item[-1])
        return list(product(range(min(i0, i1), max(i0, i1) + 1), range(min(j0, j1), max(j0, j1) + 1)))

    def select_cells(self, text: str) -> list[GridPoint]:
        """The cells in "all" or in rectangles such as "A1-C3"."""
        cells: list[GridPoint] = []
        for item in list_items(text):
            points = set(self.points if word_of(item) == "all" else self.block(item))
            inside = [(i, j) for i, j in sorted(points) if (i + 1, j + 1) in points]
            if not inside:
                cure = 'Name two opposite corners, as "A1-B2"; a plane frame takes line_loads instead.'
                raise InputError(f'"{"-".join(item)}" encloses no panel.', cure=cure)
            cells += inside
        return cells

    def select_segments(self, text: str, floor: Collection[GridPoint]) -> dict[Segment, bool]:
        """The segments picked by `text`, each with whether it was named rather than caught by a word.

        The words all, perimeter, inner, X and Y go by the cells in `floor`, or by the grid if there are none.
        """
        picked: dict[Segment, bool] = {}
        for item in list_items(text):
            if word := word_of(item):
                picked = dict.fromkeys(self._segments_by_word(word, floor), False) | picked
                continue
            segments = segments_among(self.block(item))
            if not segments:
                raise InputError(f'"{"-".join(item)}" is one point.', cure='Name a span, as "A1-A2".')
            picked |= dict.fromkeys(segments, True)
        return picked

    def select_points(self, text: str, floor: Collection[GridPoint]) -> dict[GridPoint, bool]:
        """As `select_segments`, for grid points."""
        picked: dict[GridPoint, bool] = {}
        for item in list_items(text):
            word = word_of(item)
            if word not in ("all", "perimeter", "inner"):
                picked |= dict.fromkeys(self.block(item), True)
                continue
            every, outer = (
                {point for segment in self._segments_by_word(key, floor) for point in segment}
                or set(self.points)
                for key in ("all", "perimeter")
            )
            points = {"all": every, "perimeter": outer, "inner": every - outer}[word]
            picked = dict.fromkeys(sorted(points), False) | picked
        return picked

    def _segments_by_word(self, word: str, floor: Collection[GridPoint]) -> list[Segment]:
        cells = set(floor) or set(product(range(len(self.x_m) - 1), range(len(self.y_m) - 1)))
        picked = []
        for segment in segments_among(self.points):
            sides = sum(cell in cells for cell in segment.cells) if cells else 1
            fits = {"perimeter": sides == 1, "inner": sides == 2, "x": not segment.axis, "y": segment.axis}
            if sides and fits.get(word, True):
                picked.append(segment)
        return picked


def word_of(item: list[str]) -> str | None:
    words = {fold(word): word for word in WORDS}
    return words.get(fold(item[0])) if len(item) == 1 else None
