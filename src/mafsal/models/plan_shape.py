"""The openings and projections of a floor's plan (irregularities A2 and A3 of TBDY 2018 table 3.6)."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby, product
from typing import NamedTuple

import numpy as np
import shapely

from mafsal.models.geometry import Line, as_shapes, edges_of, nearest_quarter, polygons_in, turning

_DIGITS = 9  # so that round-off does not carry a ratio across its limit
# A plan whose deepest re-entrant corner is under this share of its lesser width has no projection.
_LEAST_RECESS = 0.1
_MOST_CUTS = 40
Cell = tuple[int, int]


class _Block(NamedTuple):
    """A rectangle of cells, as ranges of their indices along the plan's two axes."""

    along_x: range
    along_y: range


@lru_cache(maxsize=32)
def gross_floor(slabs: tuple[shapely.Polygon, ...], lines: tuple[Line, ...]) -> shapely.Geometry:
    """All that cannot be reached from outside but over a slab, a beam or a wall."""
    network = shapely.union_all([*shapely.boundary(slabs), *as_shapes(lines)], grid_size=1e-6)
    return shapely.union_all(shapely.get_parts(shapely.polygonize([network])), grid_size=1e-6)


@lru_cache(maxsize=32)
def largest_projection(floor: shapely.Geometry) -> float:
    """The lesser of ax/Lx and ay/Ly for the largest part that stands out of the plan's body.

    The body is the largest rectangle in the plan, square to its longest edge. Where several are as large,
    the worst is taken.
    """
    if not (edges := edges_of(floor)):
        return 0.0
    angle = nearest_quarter(max(edges, key=lambda edge: round(edge.length_m, 3)).angle_deg)[1]
    floor = shapely.transform(floor.simplify(1e-5), lambda points: points @ turning(angle))
    corners = np.vstack([polygon.exterior.coords for polygon in polygons_in(floor)])
    sizes = np.ptp(corners, axis=0)
    recess = shapely.distance(floor.convex_hull.boundary, shapely.points(corners)).max()
    if recess < _LEAST_RECESS * sizes.min() and len(polygons_in(floor)) == 1:
        return 0.0
    xs, ys = (_cuts(corners[:, axis]) for axis in (0, 1))
    middles = np.meshgrid((xs[1:] + xs[:-1]) / 2, (ys[1:] + ys[:-1]) / 2, indexing="ij")
    cells = {(int(i), int(j)) for i, j in np.argwhere(shapely.contains_xy(floor, *middles))}

    def sides_m(block: _Block) -> tuple[float, float]:
        return xs[block.along_x.stop] - xs[block.along_x.start], ys[block.along_y.stop] - ys[
            block.along_y.start
        ]

    areas = {block: round(float(np.prod(sides_m(block))), 3) for block in _blocks(cells)}
    largest, ratio = max(areas.values(), default=0.0), 0.0
    for body in (block for block, area in areas.items() if area == largest):
        for part in _blocks(cells - set(product(body.along_x, body.along_y))):
            ratio = max(ratio, float(min(sides_m(part) / sizes)))
    return round(ratio, 5 if angle else _DIGITS)


def _cuts(places: np.ndarray) -> np.ndarray:
    """The corners' coordinates, or even steps where a plan has very many."""
    cuts = np.unique(places)
    cuts = cuts[np.r_[True, np.diff(cuts) > 1e-3]]
    return cuts if len(cuts) <= _MOST_CUTS else np.linspace(cuts[0], cuts[-1], _MOST_CUTS)


def _blocks(cells: set[Cell]) -> Iterator[_Block]:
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
