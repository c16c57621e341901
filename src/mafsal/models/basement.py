"""How far basement walls enclose a building (TBDY 2018 3.3.1.1), and where they end."""

from __future__ import annotations

from mafsal.common.axes import AXES
from mafsal.models.building import Building
from mafsal.models.parts import Member
from mafsal.models.verticals import IN_PLANE_SINE

_WALLED_SHARE = 0.75  # the code does not say how much of a side must be wall


def ground_storey(building: Building) -> int:
    """The storey whose walls decide the structural system: the first above the basements.

    Basement walls are no part of that system (4.3.4.10), even where the basement is not rigid.
    """
    walled = [member.storey for member in building.members if member.kind == "basement_wall"]
    return max([building.document.basement_storeys, *walled]) + 1


def ground_walls(building: Building, direction: str) -> list[int]:
    """The members that are walls of the ground storey and resist sway in `direction`.

    A skew wall resists both, unless it lies within 14° of the other.
    """
    storey = ground_storey(building)
    return [
        index
        for index, member in enumerate(building.members)
        if member.kind == "wall" and member.storey == storey and resisting_axes(member, AXES[direction])
    ]


def resisting_axes(wall: Member, axis: int) -> list[int]:
    """The axes of a wall's section along which it has legs that resist sway along the plan's `axis`."""
    return [own for own, share in enumerate(wall.plane_shares(axis)) if abs(share) >= IN_PLANE_SINE]


def enclosed_sides(building: Building) -> int:
    """How many of the plan's four sides have basement walls on most of their length, in every basement."""
    counts = []
    for storey in range(1, building.document.basement_storeys + 1):
        standing = [m for m in building.members if m.storey == storey and m.kind != "beam"]
        places = [place for member in standing for place in building.places_m(member)]
        low, high = ([pick(place[k] for place in places) for k in (0, 1)] for pick in (min, max))
        count = 0
        for axis, direction in enumerate("XY"):
            walls = [m for m in standing if m.kind == "basement_wall" and m.direction == direction]
            middle = (low[1 - axis] + high[1 - axis]) / 2
            for side in (-1, 1):
                on_side = [m for m in walls if side * (m.ends_m[0][1 - axis] - middle) > 0]
                length = sum(m.section.depth_m(axis) for m in on_side)
                count += bool(on_side) and length >= _WALLED_SHARE * (high[axis] - low[axis])
        counts.append(count)
    return min(counts, default=0)
