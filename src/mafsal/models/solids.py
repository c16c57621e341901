"""Members as prisms, for drawings."""

from __future__ import annotations

import math
from typing import NamedTuple

from mafsal.models.geometry import Ring
from mafsal.models.parts import Member

_CIRCLE_SIDES = 16


class Prism(NamedTuple):
    """A convex `ring` in plan, anticlockwise, between two heights."""

    ring: Ring
    bottom_m: float
    top_m: float


def prisms(member: Member) -> list[Prism]:
    """The member's concrete. A beam is its web, and hangs from its floor."""
    if member.kind == "beam":
        return [_beam(piece) for piece in member.pieces or [member]]
    (x, y, bottom), top = member.ends_m[0], member.ends_m[1][2]
    if radius := member.section.diameter_m / 2:
        angles = [2 * math.pi * k / _CIRCLE_SIDES for k in range(_CIRCLE_SIDES)]
        return [
            Prism(tuple((x + radius * math.cos(a), y + radius * math.sin(a)) for a in angles), bottom, top)
        ]
    return [Prism(member.in_plan(part), bottom, top) for part in member.section.outline]


def _beam(beam: Member) -> Prism:
    (x, y), half, top = beam.line.unit, beam.section.outline[0].sides[0] / 2, beam.ends_m[0][2]
    right, left = (beam.line.moved((side * half * y, -side * half * x)) for side in (1, -1))
    return Prism((right.start, right.end, left.end, left.start), top - beam.section.depth_m(1), top)
