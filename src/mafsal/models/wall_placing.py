"""Where a [[walls]] entry puts the legs of its walls."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mafsal.common.errors import InputError, located
from mafsal.models.detailing import Detailer
from mafsal.models.geometry import Line, Point, moved, nearest_quarter, turned, turning
from mafsal.models.notation import list_items
from mafsal.models.plan import Plan
from mafsal.models.schema import WallFile
from mafsal.models.section import Rectangle, centroid
from mafsal.models.verticals import Vertical

_SQUARE_M = 0.02  # a leg whose ends are this far out of line is taken as square to the first


class Legs(NamedTuple):
    """The rectangles of one wall, in the plan's axes turned by `angle_deg`. `anchor` names the wall."""

    anchor: Point
    boxes: tuple[Rectangle, ...]
    angle_deg: float

    @property
    def direction(self) -> str:
        return "".join(sorted({"XY"[leg.sides[1] > leg.sides[0]] for leg in self.boxes}))

    @property
    def lines(self) -> tuple[Line, ...]:
        """Their centre lines in plan."""
        ends = [
            ((x, box.y0), (x, box.y1)) if box.sides[1] > box.sides[0] else ((box.x0, y), (box.x1, y))
            for box in self.boxes
            for x, y in [box.centre]
        ]
        return tuple(Line.between(turned(a, self.angle_deg), turned(b, self.angle_deg)) for a, b in ends)

    def points(self, plan: Plan) -> tuple[Point, ...]:
        """The named points that the legs cover, and the anchor."""
        local, reach = plan.named @ turning(self.angle_deg), 2e-3 if self.angle_deg else 1e-6
        under = np.zeros(len(local), dtype=bool)
        for box in self.boxes:
            under |= ((local >= np.subtract(box[:2], reach)) & (local <= np.add(box[2:], reach))).all(axis=1)
        return tuple(sorted({self.anchor, *map(tuple, plan.named[under].tolist())}))


def wall_legs(plan: Plan, entry: WallFile, detailer: Detailer, place: str) -> list[Legs]:
    length, thickness = detailer.wall_size()
    given = {key for key in ("at", "start", "to", "along", "legs") if getattr(entry, key) is not None}
    if entry.keep_columns and given != {"start", "to"}:
        cure = "Give from and to, the points of its two columns."
        raise InputError(
            "only a straight wall can stand between columns.", place=f"{place}.keep_columns", cure=cure
        )
    if given in ({"start", "to"}, {"legs"}):
        if entry.angle_deg:
            raise InputError(
                "the wall's points give its angle.", place=f"{place}.angle_deg", cure="Remove it."
            )
        with located(f"{place}.{'legs' if entry.legs is not None else 'to'}"):
            items = (
                list_items(entry.legs) if entry.legs is not None else [[entry.start or "", entry.to or ""]]
            )
            runs = [
                run for item in items for run in pairwise(map(plan.point, item if item[1:] else item * 2))
            ]
            legs = legs_between(plan, runs, thickness)
        if length is not None and (len(legs.boxes) > 1 or abs(max(legs.boxes[0].sides) - length) > 1e-3):
            cause = f"the grid gives this wall its length, which is not the section's {100 * length:g} cm."
            raise InputError(cause, cure=f"Give section {detailer.name} thickness_cm in place of size_cm.")
        return [legs]
    if given not in ({"at", "along"}, {"start", "along"}) or entry.along is None:
        raise InputError(
            "its place is not clear.", cure="Give at and along; from and along; from and to; or legs."
        )
    if length is None:
        raise InputError(
            "its length is not known.", cure=f'Give section {detailer.name} size_cm, as "300x30".'
        )
    with located(f"{place}.{'at' if entry.at is not None else 'from'}"):
        anchors = plan.select_points(entry.at or entry.start or "")
        if not all(anchors.values()):
            raise InputError("a word cannot place walls.", cure='Name their points, as "A2, C2".')
    back = length / 2 if entry.at is not None else length if entry.along.startswith("-") else 0.0
    shape = Rectangle(-back, -thickness / 2, length - back, thickness / 2)
    shape = shape.turned() if entry.along.endswith("Y") else shape
    quarters, angle = nearest_quarter(entry.angle_deg)
    for _ in range(quarters):
        shape = shape.quarter_turned()
    return [Legs(anchor, (shape.moved(*turned(anchor, -angle)),), angle) for anchor in anchors]


def legs_between(plan: Plan, runs: list[tuple[Point, Point]], thickness: float) -> Legs:
    """Rectangles along the runs. At a corner the X leg takes the joint; at a T the stem stops short."""
    angle = nearest_quarter(Line(*runs[0]).angle_deg)[1]
    seen: tuple[list[float], list[float]] = ([], [])

    def squared(point: Point) -> Point:
        own = turned(point, -angle)
        x, y = (next((v for v in seen[k] if abs(v - own[k]) <= _SQUARE_M), own[k]) for k in (0, 1))
        seen[0].append(x)
        seen[1].append(y)
        return x, y

    spans = []
    for first, last in runs:
        ends = sorted((squared(first), squared(last)))
        if (ends[0][0] == ends[1][0]) == (ends[0][1] == ends[1][1]):
            names = f"{plan.label(first)} and {plan.label(last)}"
            if first == last:
                raise InputError(
                    f"{names} are not two points of one axis.", cure="Name the two ends of a leg."
                )
            cure = "The legs of one wall meet at right angles. Give this one its own [[walls]] entry."
            raise InputError(f"{names} are not two points of one axis.", cure=cure)
        spans.append(Line(*ends))
    legs = [_leg(span, spans, thickness) for span in spans]
    joined, rest = [legs[0]], legs[1:]
    for leg in joined:
        joined += [other for other in rest if leg.inset(-1e-3).overlaps(other)]
        rest = [other for other in rest if other not in joined]
    if rest:
        raise InputError("the legs do not all meet.", cure="Give separate walls their own [[walls]] entries.")
    return Legs(runs[0][0], tuple(legs), angle)


def _leg(span: Line, spans: list[Line], thickness: float) -> Rectangle:
    reach, half = [], thickness / 2
    for tip in span:
        met = [
            o for o in spans if o.axis != span.axis and all(o.start[k] <= tip[k] <= o.end[k] for k in (0, 1))
        ]
        takes_corner = span.axis == 0 and any(tip in other for other in met)
        reach.append(0.0 if not met else half if takes_corner else -half)
    (x0, y0), (x1, y1) = span
    if span.axis:
        leg = Rectangle(x0 - half, y0 - reach[0], x1 + half, y1 + reach[1])
    else:
        leg = Rectangle(x0 - reach[0], y0 - half, x1 + reach[1], y1 + half)
    if leg.sides[span.axis] <= thickness:
        raise InputError("a leg is no longer than it is thick.", cure="Check its grid points.")
    return leg


def between_columns(legs: Legs, columns: Mapping[Point, Vertical]) -> tuple[Rectangle, ...]:
    """The one leg of a wall, cut back to the faces of any of these columns that stand at its ends."""
    (line,), (box,) = legs.lines, legs.boxes
    axis, edges = int(box.sides[1] > box.sides[0]), list(box)
    for inwards, edge, sign in ((line, axis, 1), (Line(line.end, line.start), axis + 2, -1)):
        for point, column in columns.items():
            if math.dist(point, inwards.start) <= _SQUARE_M:
                edges[edge] += sign * column.face_m(inwards)
    if edges[axis + 2] - edges[axis] <= min(box.sides):
        raise InputError("its columns leave no room for it.", cure="Check its points.")
    return (Rectangle(*edges),)


def wall_at(
    plan: Plan, entry: WallFile, number: int, detailer: Detailer, legs: Legs, boxes: tuple[Rectangle, ...]
) -> Vertical:
    """The wall of entry `number` that stands on `legs`, and whose concrete is `boxes`."""
    return Vertical(
        name=entry.name or plan.label(legs.anchor),
        kind="wall",
        direction=legs.direction,
        section=detailer.wall(list(boxes)),
        centre_m=moved(turned(centroid(list(boxes)), legs.angle_deg), entry.offset_m),
        angle_deg=legs.angle_deg,
        points=legs.points(plan),
        place=f"walls[{number + 1}]",
        entry=number,
        lines=legs.lines,
    )
