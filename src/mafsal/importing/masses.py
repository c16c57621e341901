"""The masses that a model's own mass source gives, lumped as its program lumps them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import shapely

from mafsal.common.units import GRAVITY_M_S2
from mafsal.importing.layout import Layout, height_of, plan_of
from mafsal.importing.model import Area, Factors, Frame, MassSource, Material
from mafsal.models.geometry import Line, Position, gyration_m2, polygons_in, turned


class Lump(NamedTuple):
    """`inertia_tm2` is about the vertical through its own place."""

    place: Position
    mass_t: float
    inertia_tm2: float = 0.0


def lumps(layout: Layout, source: MassSource) -> list[Lump]:
    """Of every object, those that the building file leaves out too. A frame's mass goes to its two ends."""
    model, found = layout.model, list[Lump]()
    weighing = sum(
        share * model.patterns[name].self_weight
        for name, share in source.patterns.items()
        if name in model.patterns
    )

    def density(material: Material, factors: Factors) -> float:
        return (
            source.members * material.mass_t_m3 * factors.mass
            + weighing * material.weight_kN_m3 * factors.weight / GRAVITY_M_S2
        )

    faces = _columns_under(layout) if model.clear_spans else {}
    for frame in model.frames:
        if section := frame.section:
            length_m = frame.length_m - sum(_inside_m(frame, faces))
            own = density(section.material, section.factors.times(frame.factors)) * section.area_m2 * length_m
            found += [Lump(end, own / 2) for end in frame.ends]
        for pattern, (start, end), values in frame.loads:
            own = (
                source.patterns.get(pattern, 0.0)
                * sum(values)
                / 2
                * (abs(end - start) * frame.length_m or 1.0)
                / GRAVITY_M_S2
            )
            found += [
                Lump(frame.ends[0], own * (1 - (start + end) / 2)),
                Lump(frame.ends[1], own * (start + end) / 2),
            ]
    for area in (area for area in model.areas if not area.opening):
        per_m2 = (
            sum(source.patterns.get(pattern, 0.0) * load for pattern, load in area.loads.items())
            / GRAVITY_M_S2
        )
        if own_section := area.section:
            per_m2 += (
                density(own_section.material, own_section.factors.times(area.factors))
                * own_section.thickness_m
            )
            per_m2 += (weighing + source.members) * own_section.added_kN_m2 / GRAVITY_M_S2
        found += _area_lumps(layout, area, per_m2)
    found += [
        Lump(place, source.patterns.get(pattern, 0.0) * load / GRAVITY_M_S2)
        for place, pattern, load in model.point_loads
    ]
    return found + [Lump(*each) for each in model.masses if source.added]


def _columns_under(layout: Layout) -> dict[Position, Frame]:
    """The column under each joint."""
    return {max(frame.ends, key=lambda end: end[2]): frame for frame in layout.columns}


def _inside_m(frame: Frame, columns: Mapping[Position, Frame]) -> Iterator[float]:
    """The parts of a beam that lie in the columns at its ends."""
    if frame.ends[0][2] == frame.ends[1][2] and frame.length_m > 1.0:
        for column in (columns[end] for end in frame.ends if end in columns):
            assert column.section is not None
            x, y = np.abs(turned(Line(frame.ends[0][:2], frame.ends[1][:2]).unit, -column.angle_deg))
            depth, width = column.section.depth_m, column.section.width_m or column.section.depth_m
            yield min(depth / max(x, 1e-9), width / max(y, 1e-9)) / 2


def _area_lumps(layout: Layout, area: Area, per_m2: float) -> list[Lump]:
    """A meshed slab has its mass spread over it. A membrane, and any wall or ramp, has it at its corners."""
    corners = np.array(area.corners)
    if not any(area is slab for slab in layout.slabs):
        size = (
            np.linalg.norm(
                np.cross(corners - corners[0], np.roll(corners, -1, axis=0) - corners[0]).sum(axis=0)
            )
            / 2
        )
        return [Lump(corner, per_m2 * float(size) / len(corners)) for corner in area.corners]
    height = height_of(area.corners)
    holes = [plan_of(each) for each in layout.slabs if each.opening and height_of(each.corners) == height]
    found = []
    for part in polygons_in(plan_of(area).difference(shapely.union_all(holes))):
        centre, mass = part.centroid.coords[0], per_m2 * part.area
        at_corners = float(((corners[:, :2] - centre) ** 2).sum(axis=1).mean())
        spread = at_corners if area.section is None or area.section.membrane else gyration_m2(part)
        found.append(Lump((centre[0], centre[1], height), mass, mass * spread))
    return found


def mass_entries(layout: Layout, masses: list[Lump]) -> list[dict[str, Any]]:
    """A [[masses]] entry for each floor that has any. Each lump goes to the nearest floor, or to the base."""
    floors, entries = np.array([layout.floor_of(lump.place[2]) for lump in masses]), []
    places = np.reshape([lump.place[:2] for lump in masses], (-1, 2))
    amounts, own_inertias = (np.array([lump[field] for lump in masses]) for field in (1, 2))
    for storey in range(1, len(layout.floors_m)):
        if (mass := float((on_it := amounts * (floors == storey)).sum())) > 0:
            centre = on_it @ places / mass
            inertia = on_it @ ((places - centre) ** 2).sum(axis=1) + own_inertias @ (floors == storey)
            entries.append(
                {
                    "storeys": str(storey),
                    "mass_t": round(mass, 4),
                    "centre_m": centre.round(4).tolist(),
                    "inertia_tm2": max(round(float(inertia), 3), 0.0),
                }
            )
    return entries
