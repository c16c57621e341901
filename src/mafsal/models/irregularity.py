"""The irregularities that a building's layout decides, with no analysis (TBDY 2018 table 3.6, 4.4.3.1)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import groupby, pairwise, product
from typing import NamedTuple

from mafsal.codes.tbdy2018 import irregularity as rules
from mafsal.models.building import Building, Member
from mafsal.models.grid import Grid, Point, Segment, cell_edges, segments_among
from mafsal.models.placing import straight_runs

_DIGITS = 9  # so that round-off does not carry a ratio across its limit


class Irregularity(NamedTuple):
    """One irregularity of table 3.6 in one storey. `forbidden` is whether 3.6.2 rules it out.

    | name | value |
    |---|---|
    | "A2" | the openings of the floor above the storey, over its gross area |
    | "A3" | the lesser of ax/Lx and ay/Ly, for that floor's largest projection |
    | "B1" | ηci, in the direction where it is least |
    | "B3" | the number of `members`: the columns or walls of the storey that do not go on down |
    """

    name: str
    storey: int
    value: float
    forbidden: bool
    members: tuple[str, ...] = ()


class _Block(NamedTuple):
    """A rectangle of grid cells, as ranges of the cells' indices along X and along Y."""

    along_x: range
    along_y: range

    def sides_m(self, grid: Grid) -> tuple[float, float]:
        return (
            grid.x_m[self.along_x.stop] - grid.x_m[self.along_x.start],
            grid.y_m[self.along_y.stop] - grid.y_m[self.along_y.start],
        )


def layout_irregularities(building: Building) -> list[Irregularity]:
    """The building's irregularities A2, A3, B1 and B3, in order of name and storey.

    A2 is judged by the area of the openings alone, and B1 without infill walls, which a building file
    does not describe. A storey can have two entries for B3: one allowed and one forbidden.
    """
    return list(_irregularities(building))


def discontinuities(building: Building) -> list[Irregularity]:
    """The irregularities B3 alone: the columns and walls that do not go on down."""
    storeys = enumerate(pairwise(_by_storey(building)), 2)
    return [
        found
        for storey, (under, members) in storeys
        for found in _discontinuities(building.grid, storey, members, under)
    ]


def needs_vertical_spectrum(building: Building) -> list[Member]:
    """The members for which 4.4.3.1 asks for the vertical spectrum, if the building is in DTS 1 or 2.

    They are beams of 20 m or more, cantilevers of 5 m or more, and columns on beams with those beams.
    """
    grid, found = building.grid, []
    storeys = _by_storey(building)
    for under, members, over in zip([[], *storeys], storeys, [*storeys[1:], []], strict=False):
        planted = _planted_columns(grid, members, under)
        carried = _points(grid, _planted_columns(grid, over, members))
        held = _held_points(grid, members)
        for member in members:
            if member.kind == "beam":
                cantilever = sum(grid.point(label) in held for label in member.points) == 1
                longest = rules.LONG_CANTILEVER_M if cantilever else rules.LONG_BEAM_M
                if round(member.length_m, _DIGITS) >= longest or carried & _points(grid, [member]):
                    found.append(member)
            elif member in planted:
                found.append(member)
    return found


@lru_cache(maxsize=16)
def _irregularities(building: Building) -> tuple[Irregularity, ...]:
    storeys = _by_storey(building)
    found = []
    for storey, members in enumerate(storeys, 1):
        found += _in_plan(building, storey, members)
        if storey < len(storeys):
            ratio = _strength_ratio(building, members, storeys[storey])
            if ratio < rules.WEAK_STOREY_LIMIT:
                found.append(Irregularity("B1", storey, ratio, ratio < rules.LEAST_STRENGTH_RATIO))
    return tuple(sorted(found + discontinuities(building)))


def _by_storey(building: Building) -> list[list[Member]]:
    storeys: list[list[Member]] = [[] for _ in building.floors]
    for member in building.members:
        storeys[member.storey - 1].append(member)
    return storeys


def _points(grid: Grid, members: Iterable[Member]) -> set[Point]:
    """The grid points that columns and walls stand on, and that beams pass over."""
    points: set[Point] = set()
    for member in members:
        if member.kind == "beam":
            points.update(grid.block(list(member.points)))
        else:
            points.update(grid.point(label) for label in member.points)
    return points


def _segments(grid: Grid, members: Iterable[Member]) -> set[Segment]:
    return {segment for member in members for segment in segments_among(_points(grid, [member]))}


def _in_plan(building: Building, storey: int, members: list[Member]) -> list[Irregularity]:
    """A2 and A3 of one floor. A floor with no slab at all is loaded in another way, and has no openings."""
    grid, found = building.grid, []
    slabs = {
        (grid.x_m.index(slab.outline.x0), grid.y_m.index(slab.outline.y0))
        for slab in building.slabs
        if slab.storey == storey
    }
    plan = _enclosed_cells(grid, slabs, _segments(grid, members))
    if slabs:
        openings = round(_area_m2(grid, plan - slabs) / _area_m2(grid, plan), _DIGITS)
        if openings > round(rules.OPENINGS_LIMIT, _DIGITS):
            found.append(Irregularity("A2", storey, openings, forbidden=False))
    if plan and (projection := _largest_projection(grid, plan)) > rules.PROJECTION_LIMIT:
        found.append(Irregularity("A3", storey, projection, forbidden=False))
    return found


def _enclosed_cells(grid: Grid, slabs: set[Point], barriers: set[Segment]) -> set[Point]:
    """The gross floor: the cells that cannot be reached from outside but over a slab, a beam or a wall."""
    with_margin = set(product(range(-1, len(grid.x_m)), range(-1, len(grid.y_m))))
    enclosed, outside = with_margin - {(-1, -1)}, [(-1, -1)]
    while outside:
        for edge in cell_edges(outside.pop()):
            for cell in edge.cells:
                if edge not in barriers and cell in enclosed and cell not in slabs:
                    enclosed.remove(cell)
                    outside.append(cell)
    return enclosed


def _area_m2(grid: Grid, cells: Iterable[Point]) -> float:
    return sum((grid.x_m[i + 1] - grid.x_m[i]) * (grid.y_m[j + 1] - grid.y_m[j]) for i, j in cells)


def _blocks(cells: set[Point]) -> Iterator[_Block]:
    """The rectangles that lie within `cells`, each as long along Y as it can be."""
    strips: dict[int, set[int]] = {}
    for i, j in cells:
        strips.setdefault(i, set()).add(j)
    for first, strip in strips.items():
        last, shared = first, strip
        while shared:
            for _, run in groupby(enumerate(sorted(shared)), lambda pair: pair[1] - pair[0]):
                rows = [j for _, j in run]
                yield _Block(range(first, last + 1), range(rows[0], rows[-1] + 1))
            last += 1
            shared = shared & strips.get(last, set())


def _largest_projection(grid: Grid, plan: set[Point]) -> float:
    """The lesser of ax/Lx and ay/Ly for the largest part that stands out of the plan's body.

    The body is the largest rectangle in the plan. Where several are as large, the worst is taken.
    """
    xs, ys = [i for i, _ in plan], [j for _, j in plan]
    length_x, length_y = _Block(range(min(xs), max(xs) + 1), range(min(ys), max(ys) + 1)).sides_m(grid)
    areas = {}
    for block in _blocks(plan):
        side_x, side_y = block.sides_m(grid)
        areas[block] = round(side_x * side_y, _DIGITS)
    largest, ratio = max(areas.values()), 0.0
    for body in (block for block, area in areas.items() if area == largest):
        for part in _blocks(plan - set(product(body.along_x, body.along_y))):
            side_x, side_y = part.sides_m(grid)
            ratio = max(ratio, min(side_x / length_x, side_y / length_y))
    return round(ratio, _DIGITS)


def _shear_area_m2(members: list[Member], direction: str) -> float:
    """ΣAe of a storey: its columns, and the legs of its walls that run along the earthquake."""
    axis = "XY".index(direction)
    return sum(
        leg.area
        for member in members
        if member.kind != "beam"
        for leg in member.section.outline
        if member.kind == "column" or leg.sides[axis] > leg.sides[1 - axis]
    )


def _strength_ratio(building: Building, members: list[Member], over: list[Member]) -> float:
    """ηci of a storey, in the direction where it is least."""
    ratios = []
    for direction in building.directions:
        if above := _shear_area_m2(over, direction):
            hidden = _columns_in_cross_walls(building.grid, members, over, direction)
            ratios.append(_shear_area_m2(members + hidden, direction) / above)
    return round(min(ratios, default=1.0), _DIGITS)


def _columns_in_cross_walls(
    grid: Grid, members: list[Member], over: list[Member], direction: str
) -> list[Member]:
    """The columns above that go on down inside basement walls across the earthquake.

    The model leaves them out of the basement, but their area is there.
    """
    walls = [member for member in members if member.kind == "basement_wall"]
    across = _points(grid, walls) - _points(grid, (wall for wall in walls if wall.direction == direction))
    return [member for member in over if member.kind == "column" and grid.point(member.points[0]) in across]


def _planted_columns(grid: Grid, members: list[Member], under: list[Member]) -> list[Member]:
    """The columns with no column or wall under them. Those of the lowest storey are on the foundation."""
    supports = _points(grid, (member for member in under if member.kind != "beam"))
    columns = [member for member in members if member.kind == "column"]
    return [column for column in columns if under and grid.point(column.points[0]) not in supports]


def _held_points(grid: Grid, members: list[Member]) -> set[Point]:
    """The points of a floor that are on a column, on a wall, or on a beam between two such points.

    A beam held in this way can hold another. Whatever is left hangs from a cantilever.
    """
    held = _points(grid, (member for member in members if member.kind != "beam"))
    runs = straight_runs(_segments(grid, (member for member in members if member.kind == "beam")))
    lines = [[run[0].start, *(segment.end for segment in run)] for run in runs]
    count = 0
    while count < len(held):
        count = len(held)
        for line in lines:
            if supports := [index for index, point in enumerate(line) if point in held]:
                held.update(line[supports[0] : supports[-1]])
    return held


def _stands_on_walls(grid: Grid, wall: Member, under: list[Member]) -> bool:
    """Whether walls of the storey below run its way, and lie under all its grid points."""
    points = _points(grid, [wall])
    walls = [member for member in under if member.kind.endswith("wall") and points & _points(grid, [member])]
    directions = "".join(member.direction for member in walls)
    return points <= _points(grid, walls) and set(wall.direction) <= set(directions)


def _discontinuities(
    grid: Grid, storey: int, members: list[Member], under: list[Member]
) -> list[Irregularity]:
    """B3 of one storey. Only a column on a beam that is held at both ends is allowed (3.6.2.4)."""
    held = _held_points(grid, under)
    allowed: list[str] = []
    forbidden = [m.name for m in members if m.kind == "wall" and not _stands_on_walls(grid, m, under)]
    for column in _planted_columns(grid, members, under):
        (allowed if grid.point(column.points[0]) in held else forbidden).append(column.name)
    return [
        Irregularity("B3", storey, float(len(names)), is_forbidden, tuple(names))
        for names, is_forbidden in ((allowed, False), (forbidden, True))
        if names
    ]
