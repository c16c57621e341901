"""Sorting a model's objects into storeys, and naming its points."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from mafsal.common.errors import InputError
from mafsal.common.notices import listed
from mafsal.common.text import fold
from mafsal.importing.model import Area, Frame, Model
from mafsal.models.geometry import Point, Position
from mafsal.models.storeys import storeys_text

LEVEL_M = 0.02  # heights this close are one level
_PLUMB_M = 0.1  # a column may lean this far in its whole height
_NEAR_A_FLOOR_M = 0.8  # beams this near a floor are moved onto it
_LANDING_SHARE = 0.25  # a level with less than this share of a full floor's beams is a landing
_STEEL = ("steel", "aluminum", "aluminium", "coldformed", "cold formed", "wood")
_SAME_POINT_M = 0.005


class Layout:
    """`floors_m` has the base and then each floor's elevation. Frames with no section are `null_lines`."""

    def __init__(self, model: Model) -> None:
        self.model, self.notes = model, model.notes
        frames = _of_concrete(model)
        self.columns = [f for f in frames if _rise_m(f.ends) > LEVEL_M and _reach_m(f.ends) <= _PLUMB_M]
        self.beams = [
            f for f in frames if _rise_m(f.ends) <= _NEAR_A_FLOOR_M / 2 and _reach_m(f.ends) > _PLUMB_M
        ]
        self.null_lines = [
            f for f in model.frames if f.section is None and _rise_m(f.ends) <= LEVEL_M < _reach_m(f.ends)
        ]
        self.slabs = [
            area for area in model.areas if _rise_m(area.corners) <= _NEAR_A_FLOOR_M / 2 and _is_flat(area)
        ]
        self.panels = [
            area for area in model.areas if area.section and not area.opening and not _is_flat(area)
        ]
        self._leave_out_the_rest(frames)
        self.floors_m = self._find_floors()
        self.points: dict[Point, str] = {}
        self.axes_m = self._axes()

    def _leave_out_the_rest(self, frames: list[Frame]) -> None:
        placed = {
            id(each) for each in (*self.columns, *self.beams, *self.null_lines, *self.slabs, *self.panels)
        }
        sloping = [frame for frame in frames if id(frame) not in placed]
        if leaning := [frame.name for frame in sloping if _rise_m(frame.ends) > 2 * _reach_m(frame.ends) > 0]:
            raise InputError(
                f"leaning columns cannot be described: {listed(leaning, 6)}.", cure="Make them upright."
            )
        for frame in (f for f in self.model.frames if id(f) not in placed and (f in sloping or f.loads)):
            self.notes.add("Sloping members and braces are left out, with their loads", frame.name)
        for area in (area for area in self.model.areas if id(area) not in placed):
            what = "Openings in wall panels are" if area.opening else "Ramps, stairs and cladding panels are"
            self.notes.add(f"{what} left out", area.name)
        for frame in (frame for frame in self.beams if _rise_m(frame.ends) > LEVEL_M):
            self.notes.add("Beams that slope a little are made level", frame.name)
        if not (self.columns or self.panels):
            raise InputError(
                "it is no building: it has no concrete column or wall.", cure="Import a whole building."
            )

    def _find_floors(self) -> list[float]:
        """The levels that have beams or slabs. In SAP2000, one with few of them is a landing."""
        upright = [*(frame.ends for frame in self.columns), *(area.corners for area in self.panels)]
        base, top = min(p[2] for own in upright for p in own), max(p[2] for own in upright for p in own)
        if raised := sorted(
            {
                round(p[2], 2)
                for p, own in self.model.supports.items()
                if 2 in own.held and p[2] > base + LEVEL_M
            }
        ):
            cause = (
                f"its supports lie on several levels, at {base:g} and {listed(f'{z:g}' for z in raised)} m."
            )
            raise InputError(cause, cure="Mafsal has one foundation level: carry the columns down to it.")
        amounts: dict[float, float] = defaultdict(float)
        for frame in self.beams:
            amounts[height_of(frame.ends)] += frame.length_m
        for area in (area for area in self.slabs if not area.opening):
            amounts[height_of(area.corners)] += math.sqrt(plan_of(area).area)
        for place, *_ in self.model.masses:
            amounts[height_of([place])] += max(amounts.values(), default=1.0)
        amounts.setdefault(height_of([(0, 0, top)]), 0.0)
        floors = [base]
        for height in sorted(amounts, key=lambda height: -amounts[height]):
            is_storey = any(abs(height - own) <= LEVEL_M for own in (*self.model.storeys_m, top))
            is_full = not self.model.storeys_m and amounts[height] >= _LANDING_SHARE * max(amounts.values())
            if (
                (is_storey or is_full)
                and base < height <= top + LEVEL_M
                and all(abs(height - z) >= 0.5 for z in floors)
            ):
                floors.append(height)
        if len(floors) == 1:
            raise InputError(
                "it is no building: it has no floor above its base.", cure="Check the model's units."
            )
        if skipped := [
            z
            for z in self.model.storeys_m
            if base < z < top and min(abs(z - own) for own in floors) > LEVEL_M
        ]:
            self.notes.add(
                "Storeys with no beam or slab are joined to those above, at", *(f"{z:g} m" for z in skipped)
            )
        return sorted(floors)

    def floor_of(self, height_m: float) -> int:
        """The nearest; 0 is the base."""
        return int(np.abs(np.subtract(self.floors_m, height_m)).argmin())

    def level_of(self, places: Iterable[Position], name: str) -> tuple[int, float]:
        """The storey and the `level_m` of a level thing; storey 0 if it lies at the base."""
        height = height_of(places)
        floor = self.floor_of(height)
        if (
            abs(height - self.floors_m[floor]) <= _NEAR_A_FLOOR_M
            or not self.floors_m[0] < height < self.floors_m[-1]
        ):
            if abs(height - self.floors_m[floor]) > LEVEL_M:
                self.notes.add("What lies a little off a floor is moved onto it", name)
            return floor, 0.0
        storey = int(np.searchsorted(self.floors_m, height))
        return storey, round(height - self.floors_m[storey], 3)

    def _axes(self) -> tuple[dict[str, float], dict[str, float]]:
        """The program's grid lines that have two columns or more, if they can be a building file's grid."""
        feet, kept = np.reshape(list({frame.ends[0][:2] for frame in self.columns}), (-1, 2)), []
        for axis, given in enumerate(self.model.axes_m):
            used = {
                name: round(at, 4) for name, at in given.items() if (abs(feet[:, axis] - at) < 1e-3).sum() > 1
            }
            kept.append(dict(sorted(used.items(), key=lambda item: item[1])))
        names = [name for axes in kept for name in axes]
        are_plain = all(re.fullmatch(r"[A-Za-z]{1,2}|\d{1,2}", name) for name in names)
        are_apart = all(
            ((gaps := np.diff(list(axes.values()))) >= 0.05).all() and (gaps <= 50).all() for axes in kept
        )
        kinds = [{name.isdigit() for name in axes} for axes in kept]
        is_usable = (
            are_plain
            and are_apart
            and min(map(len, kept)) > 1
            and kinds in ([{True}, {False}], [{False}, {True}])
        )
        is_usable = (
            is_usable and len(set(map(fold, names))) == len(names) and not {"x", "y"} & set(map(fold, names))
        )
        return (kept[0], kept[1]) if is_usable else ({}, {})

    def point(self, place: Iterable[float]) -> Point:
        """The point in plan that has a name already, or else a new one."""
        x, y, *_ = (round(value, 4) + 0.0 for value in place)
        if (x, y) not in self.points:
            if near := [point for point in self.points if math.dist(point, (x, y)) <= _SAME_POINT_M]:
                return near[0]
            self.points[x, y] = ""
        return x, y

    def name(self, place: Iterable[float]) -> str:
        """A point on the grid is named for its axes, and any other for the program's own label."""
        place = tuple(place)
        if not self.points[point := self.point(place)]:
            axes = [
                name
                for own, at in zip(self.axes_m, point, strict=True)
                for name in own
                if abs(own[name] - at) < 1e-3
            ]
            label = re.sub(r"\W", "_", self.model.labels.get((place[0], place[1]), ""))[:12]
            name = (
                "".join(sorted(axes, key=str.isdigit)) if len(axes) == 2 else f"P{label or len(self.points)}"
            )
            taken = set(map(fold, self.points.values()))
            on_the_grid = len(axes) < 2 and "p" in map(fold, (*self.axes_m[0], *self.axes_m[1]))
            name = "_" * on_the_grid + name
            while fold(name) in taken:
                name += "_"
            self.points[point] = name
        return self.points[point]


class Entries:
    """Gathers a table's places, so that those with the same keys and the same storeys share one entry."""

    def __init__(self, key: str) -> None:
        self.key = key
        self._storeys: dict[str, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
        self._keys: dict[str, dict[str, Any]] = {}

    def add(self, place: str, storey: int, keys: dict[str, Any]) -> None:
        """Keys that are nothing, zero or empty are left out."""
        keys = {
            key: value for key, value in keys.items() if (any(value) if isinstance(value, list) else value)
        }
        self._keys[repr(keys)] = keys
        self._storeys[repr(keys)][place].add(storey)

    def table(self) -> list[dict[str, Any]]:
        entries = []
        for text, places in self._storeys.items():
            alike: dict[tuple[int, ...], list[str]] = defaultdict(list)
            for place, storeys in places.items():
                alike[tuple(sorted(storeys))].append(place)
            entries += [
                {"storeys": storeys_text(list(storeys)), **self._keys[text], self.key: ", ".join(own)}
                for storeys, own in sorted(alike.items())
            ]
        return entries


def _of_concrete(model: Model) -> list[Frame]:
    """The frames that have a section and are not of steel. A steel building is refused."""
    frames = [frame for frame in model.frames if frame.section and frame.length_m > 0]
    steel = [frame for frame in frames if frame.section and frame.section.material.kind in _STEEL]
    concrete = [frame for frame in frames if frame.section and frame.section.material.kind not in _STEEL]
    if len(steel) > len(concrete):
        kinds = listed({frame.section.material.kind for frame in steel if frame.section})
        names = listed((frame.section.name for frame in steel if frame.section), 4)
        share = f"{len(steel)} of its {len(frames)} members"
        cause = f"it is no reinforced-concrete building: {share} are of {kinds} ({names})."
        raise InputError(cause, cure="Mafsal assesses reinforced concrete alone.")
    for frame in steel:
        model.notes.add("Members that are not of concrete are left out, with their loads", frame.name)
    return concrete


def _rise_m(places: Iterable[Position]) -> float:
    return float(np.ptp([place[2] for place in places]))


def _reach_m(ends: tuple[Position, Position]) -> float:
    return math.dist(ends[0][:2], ends[1][:2])


def height_of(places: Iterable[Position]) -> float:
    return round(max(place[2] for place in places), 3)


def plan_of(area: Area) -> shapely.Geometry:
    return shapely.make_valid(shapely.Polygon([corner[:2] for corner in area.corners]))


def _is_flat(area: Area) -> bool:
    """Whether it covers any of the plan, as a wall panel does not."""
    shape = shapely.MultiPoint([corner[:2] for corner in area.corners]).convex_hull
    return shape.area > 0.005 * shape.length
