"""Where a building file puts its slabs, columns and walls, storey by storey."""

from __future__ import annotations

import math
from itertools import combinations

import shapely

from mafsal.common.errors import InputError, located
from mafsal.common.text import fold
from mafsal.models.detailing import Detailer
from mafsal.models.geometry import Line, Point, joined, moved, nearest_quarter, straight_runs, turned
from mafsal.models.grid import Grid
from mafsal.models.materials import make_concrete, make_steel
from mafsal.models.notation import parse_storeys
from mafsal.models.plan import Plan
from mafsal.models.schema import MAX_MEMBERS, BuildingFile, Strengths
from mafsal.models.section import Rectangle, Section, gross_properties
from mafsal.models.slab_placing import place_slabs
from mafsal.models.slip import Slip
from mafsal.models.verticals import Vertical
from mafsal.models.wall_placing import Legs, between_columns, legs_between, wall_at, wall_legs

_PINNED = {None: (False, False), "bottom": (True, False), "top": (False, True), "both": (True, True)}


def make_grid(document: BuildingFile) -> Grid:
    return Grid(document.grid.x_m, document.grid.y_m) if document.grid else Grid({}, {})


class Placer:
    """Reads a building file's entries against its plan. Lists by storey hold storey 1 first.

    `floors` has the shape of each floor's slabs. `slips` grows as the building is placed, framed and loaded.
    The `first_release` knew places by the grid alone, and its stored results are framed in that way.
    """

    def __init__(self, document: BuildingFile, strengths: Strengths, *, first_release: bool = False) -> None:
        self.document, self.strengths, self.first_release = document, strengths, first_release
        grid, self.count = make_grid(document), len(document.storey_heights_m)
        if self.count * len(grid.points) * 3 > MAX_MEMBERS:
            cause = f"{self.count} storeys on this grid could hold more than {MAX_MEMBERS} members."
            raise InputError(cause, place="grid", cure="Use fewer axes or storeys.")
        self.plan, self.slips = Plan(grid, document.points), list[Slip]()
        self.slabs = place_slabs(document, self.plan, self.slips)
        self.floors: list[shapely.Geometry] = []
        for below, slabs in zip([None, *self.slabs], self.slabs, strict=False):
            same = below is not None and [slab.shape for slab in below] == [slab.shape for slab in slabs]
            self.floors.append(self.floors[-1] if same else joined([slab.shape for slab in slabs]))
        self._walls_made: dict[tuple[int, Legs, tuple[Rectangle, ...]], Vertical] = {}

    def storeys(self, text: str | int, place: str) -> list[int]:
        with located(f"{place}.storeys"):
            return parse_storeys(text, self.count)

    def detailer(self, name: str, kind: str, place: str) -> Detailer | None:
        if fold(name) == fold("none"):
            return None
        with located(f"{place}.section"):
            return Detailer(self.document, self.strengths, name, kind)

    def verticals(self) -> list[list[Vertical]]:
        """Each storey's columns, then its walls. A wall displaces the columns that "all" placed."""
        storeys: list[list[Vertical]] = []
        for storey, (columns, placed) in enumerate(zip(self._columns(), self._walls(), strict=True), 1):
            walls, kept = [], set[Point]()
            for number, legs in placed:
                ends = self._kept_columns(number, legs, columns)
                walls.append(self._wall(number, legs, ends))
                kept.update(ends)
            self._check_walls(storey, walls, kept)
            basement = self._basement_walls(storey)
            embedded = {point for wall in basement for point in wall.points}
            walled = {point: wall for wall in walls for point in wall.points if point not in kept}
            standing = []
            for point, column in sorted(columns.items()):
                if column.named and point in walled:
                    cause = f"{walled[point].place} already stands at {column.name} in storey {storey}."
                    cure = (
                        'Leave that point out, or remove the column by a later entry with section = "none".'
                    )
                    raise InputError(cause, place=f"{column.place}.at", cure=cure)
                if point not in walled and point not in embedded:
                    standing.append(column)
            standing += [wall for wall in walls if not _inside(wall, basement)] + basement
            if not standing:
                cure = "Add [[columns]] or [[walls]] for it."
                raise InputError(f"storey {storey} has no column or wall.", place="columns", cure=cure)
            storeys.append(standing)
        if sum(map(len, storeys)) > MAX_MEMBERS:
            raise InputError(
                f"there are more than {MAX_MEMBERS} members.", cure="Use fewer points or storeys."
            )
        return storeys

    def _columns(self) -> list[dict[Point, Vertical]]:
        floors: list[dict[Point, Vertical]] = [{} for _ in range(self.count)]
        for number, entry in enumerate(self.document.columns):
            place, made = f"columns[{number + 1}]", dict[Point, Vertical]()
            quarters, angle = nearest_quarter(entry.angle_deg)
            if detailer := self.detailer(entry.section, "column", place):
                section, centre = detailer.column(), detailer.column_centroid_m()
                if entry.turned:
                    section, centre = section.turned(), (centre[1], centre[0])
                for _ in range(quarters):
                    section = section.quarter_turned()
                centre = moved(turned(centre, entry.angle_deg), entry.offset_m)
            for storey in self.storeys(entry.storeys, place):
                with located(f"{place}.at"):
                    points = self.plan.select_points(entry.at, self.floors[storey - 1])
                for point, named in points.items():
                    if detailer is None:
                        floors[storey - 1].pop(point, None)
                        continue
                    floors[storey - 1][point] = made[point] = made.get(point) or Vertical(
                        name=self.plan.label(point),
                        kind="column",
                        direction="XY",
                        section=section,
                        centre_m=moved(point, centre),
                        angle_deg=angle,
                        points=(point,),
                        place=place,
                        entry=number,
                        named=named,
                        pinned=_PINNED[entry.pinned],
                    )
        return floors

    def _walls(self) -> list[list[tuple[int, Legs]]]:
        """The entry and the legs of each wall."""
        floors: list[dict[tuple[object, ...], tuple[int, Legs]]] = [{} for _ in range(self.count)]
        for number, entry in enumerate(self.document.walls):
            place = f"walls[{number + 1}]"
            detailer = self.detailer(entry.section, "wall", place)
            if detailer is None:
                raise InputError(
                    "a wall cannot be removed.", place=f"{place}.section", cure="Narrow its storeys."
                )
            with located(place):
                for legs in wall_legs(self.plan, entry, detailer, place):
                    where = (legs.anchor, legs.direction, legs.angle_deg, entry.along, entry.to, entry.legs)
                    for storey in self.storeys(entry.storeys, place):
                        floors[storey - 1][where] = (number, legs)
        return [list(walls.values()) for walls in floors]

    def _kept_columns(self, number: int, legs: Legs, columns: dict[Point, Vertical]) -> dict[Point, Vertical]:
        """Those at the ends of a wall from one point to another: the named ones, or all if it keeps them."""
        entry = self.document.walls[number]
        if entry.start is None or entry.to is None:
            return {}
        ends = [end for end in map(self.plan.point, (entry.start, entry.to)) if end in columns]
        return {end: columns[end] for end in ends if entry.keep_columns or columns[end].named}

    def _wall(self, number: int, legs: Legs, kept: dict[Point, Vertical]) -> Vertical:
        entry, place = self.document.walls[number], f"walls[{number + 1}]"
        with located(place):
            boxes = between_columns(legs, kept) if kept else legs.boxes
            if (number, legs, boxes) not in self._walls_made:
                detailer = self.detailer(entry.section, "wall", place)
                assert detailer is not None
                self._walls_made[number, legs, boxes] = wall_at(
                    self.plan, entry, number, detailer, legs, boxes
                )
        return self._walls_made[number, legs, boxes]

    def _check_walls(self, storey: int, walls: list[Vertical], kept: set[Point]) -> None:
        """Walls may meet at a column that they keep, or where they could not be given as one."""
        for first, second in combinations(walls, 2):
            shared = set(first.points) & set(second.points) - kept
            square = abs(math.sin(math.radians(2 * (first.angle_deg - second.angle_deg)))) < 0.01
            if shared and square and math.isclose(first.thickness_m, second.thickness_m):
                raise InputError(
                    f"it meets {first.place} at {self.plan.label(min(shared))} in storey {storey}.",
                    place=second.place,
                    cure='Walls that meet are one section: give one wall with legs = "B2-B3, B3-C3".',
                )
            if first.name == second.name:
                cause = f'two walls of storey {storey} are named "{first.name}".'
                raise InputError(cause, place=f"{second.place}.name", cure="Give each its own name.")

    def _basement_walls(self, storey: int) -> list[Vertical]:
        """One elastic wall for each straight run."""
        if self.document.basement_walls and not self.document.basement_storeys:
            raise InputError(
                "there is no basement.", place="basement_walls", cure="Add basement_storeys = 1."
            )
        if storey > self.document.basement_storeys:
            return []
        thicknesses: dict[Line, float] = {}
        for number, entry in enumerate(self.document.basement_walls, 1):
            with located(f"basement_walls[{number}].on"):
                picked = self.plan.select_lines(entry.on, self.floors[storey - 1])
            thicknesses |= dict.fromkeys(picked, entry.thickness_cm / 100)
        materials = self.document.materials
        concrete = make_concrete(materials.concrete, self.strengths, materials.concrete_modulus_MPa)
        steel = make_steel(materials, self.strengths)
        walls = []
        for run in straight_runs(thicknesses, within_deg=0.1):
            start, end = run[0].start, run[-1].end
            with located("basement_walls"):
                legs = legs_between(self.plan, [(start, end)], min(thicknesses[part] for part in run))
            (leg,) = legs.boxes
            outline = (leg.moved(-leg.centre[0], -leg.centre[1]),)
            elastic = gross_properties(outline, concrete.modulus_mpa)
            walls.append(
                Vertical(
                    name=f"{self.plan.label(start)}-{self.plan.label(end)}",
                    kind="basement_wall",
                    direction=legs.direction,
                    section=Section("basement wall", outline, elastic, concrete, steel, steel, cover_m=0.0),
                    centre_m=turned(leg.centre, legs.angle_deg),
                    angle_deg=legs.angle_deg,
                    points=tuple(sorted({point for part in run for point in part} | self._along(legs))),
                    place="basement_walls",
                    entry=0,
                    lines=legs.lines,
                )
            )
        return walls

    def _along(self, legs: Legs) -> set[Point]:
        return {point for point in legs.points(self.plan) if abs(legs.lines[0].aside_m(point)) < 0.01}


def _inside(wall: Vertical, basement: list[Vertical]) -> bool:
    """Whether a wall lies in the plane of a basement wall, which then stands for it."""
    return any(b.direction == wall.direction and set(wall.points) <= set(b.points) for b in basement)
