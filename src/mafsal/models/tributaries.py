"""Which beam or wall takes each bit of a floor's slabs."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from mafsal.common.units import Array
from mafsal.models.geometry import Line, Point, Ring, as_shapes, polygons_in, rings_of, turned, turning
from mafsal.models.parts import Slab

_DIVISIONS = 40
_MIDPOINTS = (np.arange(_DIVISIONS) + 0.5) / _DIVISIONS
# A beam this near a panel's edge lies on it; where none does, the wider reach is tried.
_REACHES_M = (0.04, 0.4)
# Of a one-way panel, at most this share may miss every beam along its span. It goes to the nearest.
_MOST_MISSING = 0.25


class Panel(NamedTuple):
    """A part of a floor that ends at beams, walls or the slabs' edge, and the numbers of those lines."""

    shape: shapely.Polygon
    lines: tuple[int, ...]


class Share(NamedTuple):
    """What line number `line` takes: `amounts` at places `along_m` from its start."""

    line: int
    along_m: Array
    amounts: Array


@lru_cache(maxsize=32)
def panels_of(floor: shapely.Geometry, lines: tuple[Line, ...]) -> tuple[Panel, ...]:
    if floor.is_empty:
        return ()
    shapes = as_shapes(lines)
    network = shapely.union_all([floor.boundary, *shapes], grid_size=1e-6)
    tree, panels = shapely.STRtree(shapes), []
    for face in shapely.get_parts(shapely.polygonize([network])):
        if floor.intersects(face.representative_point()):
            panels.append(Panel(face, _lines_round(face, tree)))
    return tuple(panels)


def _lines_round(face: shapely.Polygon, tree: shapely.STRtree) -> tuple[int, ...]:
    for reach in _REACHES_M:
        wider = face.buffer(reach, join_style="mitre", mitre_limit=2)
        near = np.sort(tree.query(wider, "intersects"))
        own = tree.geometries[near]
        # A line that only ends on the panel has no more than the reach inside it.
        along = shapely.length(shapely.intersection(own, wider)) > np.minimum(
            3 * reach, 0.99 * shapely.length(own)
        )
        if along.any():
            return tuple(near[along].tolist())
    return ()


def pieces_of(
    slab: Slab, panels: Sequence[Panel], tree: shapely.STRtree
) -> list[tuple[int, shapely.Polygon]]:
    """The parts of a slab in each of the panels, of which `tree` has the shapes."""
    near = np.sort(tree.query(slab.shape))
    cuts = shapely.intersection(tree.geometries[near], slab.shape)
    pieces = [(int(k), polygon) for k, cut in zip(near, cuts, strict=True) for polygon in polygons_in(cut)]
    if len(pieces) == 1:
        return [(pieces[0][0], slab.shape)]
    # A sliver that round-off leaves along an edge may have no line of its own.
    return [(k, piece) for k, piece in pieces if panels[k].lines or piece.area > 1e-3 * slab.shape.area]


def slab_shares(slab: Slab, piece: shapely.Polygon, lines: Sequence[Line]) -> list[Share] | None:
    """The shares of the piece's area, which add up to 1; None if the lines cannot carry it."""
    span = None if slab.span == "two-way" else turned((1, 0) if slab.span == "X" else (0, 1), slab.angle_deg)
    origin = (-piece.bounds[0], -piece.bounds[1])
    rings = rings_of(shapely.transform(piece, lambda points: points + origin))
    return _shares(rings, tuple(line.moved(origin) for line in lines), span) if lines else None


@lru_cache(maxsize=1024)
def _shares(rings: tuple[Ring, ...], lines: tuple[Line, ...], span: Point | None) -> list[Share] | None:
    """Each bit goes to the nearest line, which gives 45° triangles and trapezoids.

    In a one-way slab it goes to the nearest line straight along the span.
    """
    points = _samples(rings)
    along, distance = _nearest(points, lines)
    if span:
        straight_along, straight = _along_the_span(points, lines, span)
        met = np.isfinite(straight.min(axis=0))
        if 1 - met.mean() > _MOST_MISSING:
            return None
        along, distance = np.where(met, straight_along, along), np.where(met, straight, distance)
    return _gathered(along, distance, np.full(len(points), 1 / len(points)))


def point_shares(points: Array, amounts: Array, lines: Sequence[Line]) -> list[Share]:
    """Loads on a slab go to the nearest line too."""
    return _gathered(*_nearest(points, lines), amounts)


def _samples(rings: tuple[Ring, ...]) -> Array:
    """Even points in a polygon, in rows along its longest edge, so that they turn with it."""
    edge = max(map(Line, rings[0], [*rings[0][1:], rings[0][0]]), key=lambda line: round(line.length_m, 3))
    to_plan, polygon = turning(edge.angle_deg), shapely.Polygon(rings[0], rings[1:])
    local = np.array(rings[0]) @ to_plan
    low, size = local.min(axis=0), np.ptp(local, axis=0)
    rows = np.stack(np.meshgrid(*(low[k] + size[k] * _MIDPOINTS for k in (0, 1))), axis=-1).reshape(-1, 2)
    points = rows @ to_plan.T
    inside = points[shapely.contains_xy(polygon, *points.T)]
    return inside if len(inside) else np.array(polygon.representative_point().coords)


def _offsets(points: Array, lines: Sequence[Line]) -> tuple[Array, Array, Array, Array]:
    """(lines, points) distances along and to the left of each line; and the lines' units and lengths."""
    units, lengths = np.array([line.unit for line in lines]), np.array([[line.length_m] for line in lines])
    apart = points - np.array([line.start for line in lines])[:, None]
    along = (apart * units[:, None]).sum(axis=-1)
    return along, apart[..., 1] * units[:, :1] - apart[..., 0] * units[:, 1:], units, lengths


def _nearest(points: Array, lines: Sequence[Line]) -> tuple[Array, Array]:
    """(lines, points): the place on each line that is nearest to each point, and how far that is."""
    along, aside, _, lengths = _offsets(points, lines)
    on_line = np.clip(along, 0, lengths)
    return on_line, np.hypot(aside, along - on_line)


def _along_the_span(points: Array, lines: Sequence[Line], span: Point) -> tuple[Array, Array]:
    """The same, straight along the span; infinitely far where that misses the line."""
    along, aside, units, lengths = _offsets(points, lines)
    cosines, sines = units @ span, units @ (span[1], -span[0])
    crossing = np.abs(sines) > 1e-6
    steps = -aside / np.where(crossing, sines, 1.0)[:, None]
    met_at = along + steps * cosines[:, None]
    meets = crossing[:, None] & (met_at >= -1e-9) & (met_at <= lengths + 1e-9)
    return met_at, np.where(meets, np.abs(steps), np.inf)


def _gathered(along: Array, distance: Array, amounts: Array) -> list[Share]:
    """Lines that are equally near a point share its amount."""
    nearest = distance <= distance.min(axis=0) + 1e-6
    parts, shares = nearest / nearest.sum(axis=0) * amounts, []
    for index in np.flatnonzero(nearest.any(axis=1)):
        places, which = np.unique(along[index, nearest[index]].round(9), return_inverse=True)
        shares.append(
            Share(int(index), places, np.bincount(which, parts[index, nearest[index]]).astype(float))
        )
    return shares
