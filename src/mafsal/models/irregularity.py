"""The irregularities that a building's layout decides, with no analysis (TBDY 2018 table 3.6, 4.4.3.1)."""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

import shapely

from mafsal.codes.tbdy2018 import irregularity as rules
from mafsal.codes.tbdy2018.infill import AREA_SHARE
from mafsal.common.axes import AXES, END_I, END_J
from mafsal.models.building import Building
from mafsal.models.geometry import TOUCHING_M, Line, Point
from mafsal.models.parts import Member
from mafsal.models.plan_shape import gross_floor, largest_projection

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


def layout_irregularities(building: Building) -> list[Irregularity]:
    """The building's irregularities A2, A3, B1 and B3, in order of name and storey.

    A2 is judged by the area of the openings alone, and B1 counts the panels of [[infills]] that have no
    opening. A storey can have two entries for B3: one allowed and one forbidden.
    """
    return list(_irregularities(building))


def discontinuities(building: Building) -> list[Irregularity]:
    """The irregularities B3 alone: the columns and walls that do not go on down."""
    storeys = enumerate(pairwise(_by_storey(building)), 2)
    return [
        found
        for storey, (under, members) in storeys
        for found in _discontinuities(building, storey, members, under)
    ]


def needs_vertical_spectrum(building: Building) -> list[Member]:
    """The members for which 4.4.3.1 asks for the vertical spectrum, if the building is in DTS 1 or 2.

    They are beams of 20 m or more, cantilevers of 5 m or more, and columns on beams with those beams.
    """
    found, storeys = [], _by_storey(building)
    for under, members, over in zip([[], *storeys], storeys, [*storeys[1:], []], strict=False):
        planted = _planted_columns(members, under)
        carried = {column.joints[END_I] for column in _planted_columns(over, members)}
        for member in members:
            if member.kind == "beam":
                cantilever = sum(building.joints[joint].hanging for joint in member.joints) == 1
                longest = rules.LONG_CANTILEVER_M if cantilever else rules.LONG_BEAM_M
                joints = {joint for piece in member.pieces or [member] for joint in piece.joints}
                if round(member.length_m, _DIGITS) >= longest or carried & joints:
                    found.append(member)
            elif member in planted:
                found.append(member)
    return found


@lru_cache(maxsize=16)
def _irregularities(building: Building) -> tuple[Irregularity, ...]:
    storeys = _by_storey(building)
    found = []
    for storey, members in enumerate(storeys, 1):
        found += _in_plan(building, storey)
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


def floor_openings_m2(building: Building, storey: int) -> float:
    """The area within a floor's slabs, beams and walls that has no slab."""
    slabs_m2 = sum(slab.shape.area for slab in building.slabs if slab.storey == storey)
    return _gross_floor(building, storey).area - slabs_m2


def _gross_floor(building: Building, storey: int) -> shapely.Geometry:
    members = [member for member in building.members if member.storey == storey and not member.between_floors]
    lines = tuple(line for member in members for line in _lines(building, member))
    return gross_floor(tuple(slab.shape for slab in building.slabs if slab.storey == storey), lines)


def _in_plan(building: Building, storey: int) -> list[Irregularity]:
    """A2 and A3 of one floor. A floor with no slab at all is loaded in another way, and has no openings."""
    plan, found = _gross_floor(building, storey), []
    if slabs_m2 := building.floors[storey - 1].area_m2:
        openings = round(1 - slabs_m2 / plan.area, 6)
        if openings > round(rules.OPENINGS_LIMIT, 6):
            found.append(Irregularity("A2", storey, openings, forbidden=False))
    if (projection := largest_projection(plan)) > rules.PROJECTION_LIMIT:
        found.append(Irregularity("A3", storey, projection, forbidden=False))
    return found


def _lines(building: Building, member: Member) -> list[Line]:
    """A beam's pieces from point to point, or the lines between a wall's points that lie within it."""
    if member.kind == "beam":
        return [Line(*building.places_m(piece)) for piece in member.pieces or [member]]
    lines = [Line(*ends) for ends in combinations(building.places_m(member), 2)]
    if member.section.outline[1:]:
        concrete = _concrete(member).buffer(min(member.section.outline[0].sides))
        return [line for line in lines if concrete.covers(shapely.LineString(line))]
    return [max(lines, key=lambda line: line.length_m)] if lines else []


def _concrete(member: Member) -> shapely.Geometry:
    return shapely.union_all([shapely.Polygon(member.in_plan(leg)) for leg in member.section.outline])


def _stands_at(building: Building, member: Member, point: Point) -> bool:
    return (
        point in building.places_m(member) or _concrete(member).distance(shapely.Point(point)) <= TOUCHING_M
    )


def _shear_area_m2(members: list[Member], direction: str) -> float:
    """ΣAe of a storey: its columns, and the legs of its walls that run along the earthquake."""
    return sum(
        sum(leg.area for leg in m.section.outline) if m.kind == "column" else m.shear_area_m2(AXES[direction])
        for m in members
        if m.kind != "beam" and not m.between_floors
    )


def _infill_area_m2(building: Building, storey: int, direction: str) -> float:
    """0.15 ΣAk of a storey: its solid panels along the earthquake."""
    return AREA_SHARE * sum(
        panel.length_m * panel.thickness_m * panel.line.unit[AXES[direction]] ** 2
        for panel in building.infills
        if panel.storey == storey and not (panel.opening_ratio or panel.stops_short)
    )


def _strength_ratio(building: Building, members: list[Member], over: list[Member]) -> float:
    """ηci of a storey, in the direction where it is least."""
    ratios = []
    for direction in building.directions:
        if above := _shear_area_m2(over, direction) + _infill_area_m2(building, over[0].storey, direction):
            hidden = _columns_in_cross_walls(building, members, over, direction)
            infill_m2 = _infill_area_m2(building, members[0].storey, direction)
            ratios.append((_shear_area_m2(members + hidden, direction) + infill_m2) / above)
    return round(min(ratios, default=1.0), _DIGITS)


def _columns_in_cross_walls(
    building: Building, members: list[Member], over: list[Member], direction: str
) -> list[Member]:
    """The columns above that go on down inside basement walls across the earthquake.

    The model leaves them out of the basement, but their area is there.
    """
    walls, hidden = [member for member in members if member.kind == "basement_wall"], []
    for column in (member for member in over if member.kind == "column"):
        ways = {wall.direction for wall in walls if _stands_at(building, wall, building.places_m(column)[0])}
        hidden += [column] if ways and direction not in ways else []
    return hidden


def _planted_columns(members: list[Member], under: list[Member]) -> list[Member]:
    """The columns with no column or wall under them. Those of the lowest storey are on the foundation."""
    tops = {member.joints[END_J] for member in (*under, *members) if member.kind != "beam"}
    return [m for m in members if m.kind == "column" and under and m.joints[END_I] not in tops]


def _stands_on_walls(building: Building, wall: Member, under: list[Member]) -> bool:
    """Whether walls of the storey below run its way, and lie under all its points."""
    points = building.places_m(wall)
    below = [m for m in under if m.kind.endswith("wall") and m.joints[END_J] == wall.joints[END_I]]
    covered = [{point for point in points if _stands_at(building, each, point)} for each in below]
    directions = "".join(each.direction for each, own in zip(below, covered, strict=True) if own)
    return set(points) <= set().union(*covered) and set(wall.direction) <= set(directions)


def _discontinuities(
    building: Building, storey: int, members: list[Member], under: list[Member]
) -> list[Irregularity]:
    """B3 of one storey. Only a column on a beam that is held at both ends is allowed (3.6.2.4)."""
    allowed: list[str] = []
    forbidden = [m.name for m in members if m.kind == "wall" and not _stands_on_walls(building, m, under)]
    for column in _planted_columns(members, under):
        (forbidden if building.joints[column.joints[END_I]].hanging else allowed).append(column.name)
    return [
        Irregularity("B3", storey, float(len(names)), is_forbidden, tuple(names))
        for names, is_forbidden in ((allowed, False), (forbidden, True))
        if names
    ]
