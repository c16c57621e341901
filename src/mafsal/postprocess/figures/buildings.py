"""Drawings of a building: plan, elevation and a view in three dimensions."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.markers import MarkerStyle
from matplotlib.patches import Patch
from pydantic import Field

from mafsal.common.documents import Document
from mafsal.common.errors import InputError, suggest
from mafsal.common.text import fold
from mafsal.common.units import Array
from mafsal.models.building import Building
from mafsal.models.geometry import rings_of
from mafsal.models.solids import prisms
from mafsal.postprocess.figures import Drawing, FigureKind
from mafsal.postprocess.figures.style import legend, panels
from mafsal.postprocess.source import Source

_COLOURS = {"beam": "#BFCBD4", "column": "#30353A", "wall": "#D55E00", "basement_wall": "#E9D8A6"}
_SLAB = "#F3F5F7"
_CORNERS = ["x_min_m", "y_min_m", "z_min_m", "x_max_m", "y_max_m", "z_max_m"]
# Seen from -x, -y and above: the rows give the picture's across, its up, and the nearness to the eye.
_TURN, _TILT = np.radians(32), np.radians(22)
_EYE = np.array(
    [
        [np.cos(_TURN), -np.sin(_TURN), 0],
        [np.sin(_TURN) * np.sin(_TILT), np.cos(_TURN) * np.sin(_TILT), np.cos(_TILT)],
        [-np.sin(_TURN) * np.cos(_TILT), -np.cos(_TURN) * np.cos(_TILT), np.sin(_TILT)],
    ]
)
_PIECE_M = 1.5


class BuildingOptions(Document):
    building: str | None = Field(default=None, description="By default, the first")
    views: list[Literal["plan", "elevation", "3d"]] = Field(default=["plan", "elevation", "3d"], min_length=1)
    storey: int | None = Field(
        default=None, ge=1, description="Of the plan; by default the first above ground"
    )
    axis: str | None = Field(default=None, description="Of the elevation; by default the first along X")


def _solids(building: Building) -> pd.DataFrame:
    """A row for each prism: the box round it, and the `prism` itself."""
    rows = []
    for member in building.members:
        for prism in prisms(member):
            low, high = np.min(prism.ring, axis=0), np.max(prism.ring, axis=0)
            box = (*low, prism.bottom_m, *high, prism.top_m)
            rows.append((member.name, member.kind, member.storey, member.section.name, *box, prism))
    return pd.DataFrame(rows, columns=["name", "kind", "storey", "section", *_CORNERS, "prism"])


def _from_the_side(solids: pd.DataFrame, along: int) -> list[Array]:
    corners = [(along, 2), (along + 3, 2), (along + 3, 5), (along, 5)]
    return list(solids[_CORNERS].to_numpy()[:, corners])


def _members(axes: Axes, solids: pd.DataFrame, along: int | None = None) -> None:
    """In plan, or else seen from the side, with the coordinate `along` across the picture."""
    for kind in ("basement_wall", "beam", "wall", "column"):
        own = solids[solids["kind"] == kind]
        shapes = [prism.ring for prism in own["prism"]] if along is None else _from_the_side(own, along)
        axes.add_collection(
            PolyCollection(shapes, facecolor=_COLOURS[kind], edgecolor="#30353A", linewidth=0.25)
        )


def _name_axes(axes: Axes, side: Literal["top", "right"], places: Mapping[str, float]) -> None:
    named = axes.secondary_xaxis("top") if side == "top" else axes.secondary_yaxis("right")
    named.set_ticks(list(places.values()), list(places))
    named.spines[side].set_visible(False)
    named.tick_params(length=0, labelsize=7, labelcolor="#0072B2")


def _grid(building: Building) -> tuple[dict[str, float], dict[str, float]]:
    grid = building.grid
    return dict(zip(grid.x_names, grid.x_m, strict=True)), dict(zip(grid.y_names, grid.y_m, strict=True))


def _plan(
    axes: Axes, source: Source, building: Building, solids: pd.DataFrame, options: BuildingOptions
) -> str:
    storey = options.storey or building.document.basement_storeys + 1
    if storey > len(building.floors):
        raise InputError(f"{building.name} has no storey {storey}.", cure=f"It has {len(building.floors)}.")
    slabs = [slab for slab in building.slabs if slab.storey == storey]
    for rings in (rings_of(slab.shape) for slab in slabs):
        colours = [_SLAB, *["white"] * (len(rings) - 1)]
        axes.add_collection(PolyCollection(rings, facecolor=colours, linewidth=0))
    for slab in (slab for slab in slabs if slab.span != "two-way"):
        label = source.say("span of a one-way slab", "tek doğrultulu döşemenin açıklığı")
        marker = MarkerStyle("_").rotated(deg=slab.angle_deg + 90 * (slab.span == "Y"))
        centre = slab.shape.representative_point()
        axes.plot(
            centre.x, centre.y, linestyle="none", marker=marker, color="#777777", markersize=8, label=label
        )
    _members(axes, solids[solids["storey"] == storey])
    xs, ys = _grid(building)
    _name_axes(axes, "top", xs)
    _name_axes(axes, "right", ys)
    axes.set(xlabel="x (m)", ylabel="y (m)")
    if len(ys) == 1:
        axes.set_yticks(list(ys.values()))
        axes.margins(y=2)
    return source.say(f"plan of storey {storey}", f"{storey}. kat planı")


def _elevation(
    axes: Axes, source: Source, building: Building, solids: pd.DataFrame, options: BuildingOptions
) -> str:
    xs, ys = _grid(building)
    if not (options.axis or any(place >= solids["y_min_m"].min() for place in ys.values())):
        _members(axes, solids.sort_values("y_min_m", ascending=False), 0)
        axes.set(xlabel="x (m)", ylabel="z (m)", ylim=(0, 1.03 * building.height_m))
        return source.say("elevation", "görünüş")
    known = {
        fold(name): (name, along, places[name]) for along, places in ((1, xs), (0, ys)) for name in places
    }
    first = solids["y_min_m"].min()
    wanted = options.axis or min((name for name in ys if ys[name] >= first), key=ys.__getitem__)
    if fold(wanted) not in known:
        raise InputError(f'{building.name} has no axis "{wanted}".', cure=suggest(wanted, [*xs, *ys]))
    name, along, place = known[fold(wanted)]
    cut = (solids[_CORNERS[1 - along]] <= place + 1e-6) & (solids[_CORNERS[4 - along]] >= place - 1e-6)
    axes.add_collection(PolyCollection(_from_the_side(solids[~cut], along), facecolor="#EDEFF1", linewidth=0))
    _members(axes, solids[cut], along)
    _name_axes(axes, "top", (xs, ys)[along])
    axes.set(xlabel=f"{'xy'[along]} (m)", ylabel="z (m)", ylim=(0, 1.03 * building.height_m))
    if len(building.floors) <= 8:
        axes.set_yticks([0, *(round(floor.elevation_m, 2) for floor in building.floors)])
    return source.say(f"elevation on axis {name}", f"{name} aksı görünüşü")


def _short_pieces(ring: Array) -> list[Array]:
    """A rectangle cut across its length; any other ring as it is."""
    if len(ring) != 4:
        return [ring]
    if np.hypot(*(ring[1] - ring[0])) < np.hypot(*(ring[3] - ring[0])):
        ring = np.roll(ring, -1, axis=0)
    count = 2 + int(np.hypot(*(ring[1] - ring[0])) / _PIECE_M)
    right, left = np.linspace(ring[0], ring[1], count), np.linspace(ring[3], ring[2], count)
    return [np.array([right[k], right[k + 1], left[k + 1], left[k]]) for k in range(count - 1)]


def _in_space(
    axes: Axes, source: Source, building: Building, solids: pd.DataFrame, options: BuildingOptions
) -> str:
    """Painted from the bottom up and from the back; long boxes are cut, so that they hide others rightly."""
    pieces = [
        (storey, float(_EYE[2, :2] @ ring.mean(axis=0)), kind, ring, prism)
        for kind, storey, prism in solids[["kind", "storey", "prism"]].itertuples(index=False)
        for ring in _short_pieces(np.array(prism.ring))
    ]
    faces, tints = [], []
    for _, _, kind, ring, (_, bottom, top) in sorted(pieces, key=lambda piece: piece[:2]):
        for (x0, y0), (x1, y1) in zip(ring, np.roll(ring, -1, axis=0), strict=True):
            outward = np.array([y1 - y0, x0 - x1]) / np.hypot(x1 - x0, y1 - y0)
            if outward @ _EYE[2, :2] > 0:
                faces.append([(x0, y0, bottom), (x1, y1, bottom), (x1, y1, top), (x0, y0, top)])
                tints.append(np.multiply(to_rgb(_COLOURS[kind]), 0.72 + 0.16 * outward[1] ** 2))
        faces.append([(x, y, top) for x, y in ring])
        tints.append(np.array(to_rgb(_COLOURS[kind])))
    seen = [np.array(face) @ _EYE[:2].T for face in faces]
    axes.add_collection(PolyCollection(seen, facecolor=tints, edgecolor=tints, linewidth=0.15))
    size = 0.12 * np.ptp(np.vstack(seen)[:, 0])
    origin = np.vstack(seen).min(axis=0) + np.array([0.6, 0]) * size
    for name, way in zip("XYZ", _EYE[:2].T * size, strict=True):
        axes.plot(*np.transpose([origin, origin + 0.7 * way]), color="black", linewidth=0.6)
        axes.text(origin[0] + way[0], origin[1] + way[1], name, ha="center", va="center", fontsize=7)
    axes.set_axis_off()
    return source.say("3D view", "üç boyutlu görünüş")


_VIEWS: dict[str, Callable[..., str]] = {"plan": _plan, "elevation": _elevation, "3d": _in_space}


def _building(source: Source, options: BuildingOptions) -> Drawing:
    building, views = source.building(source.chosen(options.building)[0]), list(dict.fromkeys(options.views))
    solids, titles = _solids(building), []
    figure, grid = panels(len(views), height_in=(3.8, 3.0, 2.2)[len(views) - 1])
    for axes, view in zip(grid, views, strict=True):
        titles.append(_VIEWS[view](axes, source, building, solids, options))
        axes.autoscale_view()
        axes.set_aspect("equal")
        axes.grid(False)
    kinds = [kind for kind in _COLOURS if kind in set(solids["kind"])]
    legend(figure, [Patch(facecolor=_COLOURS[kind], label=source.term(kind)) for kind in kinds])
    return Drawing(figure, solids.drop(columns="prism"), f"{building.name}: {', '.join(titles)}.")


KINDS = [FigureKind("building", BuildingOptions, _building)]
