"""A building's structural system in one direction: R, D and I, and what decides them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mafsal.codes.tbdy2018 import classes, irregularity, linear, systems
from mafsal.codes.tbdy2018.spectrum import corner_periods, elastic_acceleration_g
from mafsal.common.units import Array
from mafsal.models.basement import ground_storey, resisting_axes
from mafsal.models.building import Building, Site
from mafsal.models.geometry import turning
from mafsal.models.irregularity import layout_irregularities
from mafsal.models.parts import Member
from mafsal.models.section import Rectangle

_SAME_AXIS_M = 0.04


@dataclass(frozen=True)
class SeismicSystem:
    """`row` is that of table 4.1; `reason` says where `r` and `d` come from.

    `r_by_code` is the row's R times `balance_factor` (4.3.2.4) and `weak_storey_factor` (3.6.2.3).
    `overturning_ratio` is the walls' ΣMDEV / Mo under centred lateral forces, and `edge_walls_ratio` that of
    the weaker edge axis. `walls` is whether there are any in this direction, and `frames` whether there are
    columns to share the load with them.
    """

    r: float
    d: float
    importance: float
    reason: str
    overturning_ratio: float
    edge_walls_ratio: float
    balance_factor: float
    row: systems.System
    frames: bool
    design_class: str
    height_class: int
    empirical_period_s: float
    site: Site
    walls: bool = False
    weak_storey_factor: float = 1.0

    @property
    def name(self) -> str:
        return self.row.name

    @property
    def r_by_code(self) -> float:
        return round(self.balance_factor * self.weak_storey_factor * self.row.r, 9)

    def reduced_acceleration_g(self, period_s: float, *, basement: bool = False) -> float:
        """SaR (eq. 4.8), of the storeys above ground or of a rigid basement."""
        factors = (
            (linear.BASEMENT_R, linear.BASEMENT_D, 1.0) if basement else (self.r, self.d, self.importance)
        )
        sds, sd1 = self.site.sds, self.site.sd1
        reduction = systems.load_reduction_factor(period_s, *factors, corner_periods(sds, sd1)[1])
        return elastic_acceleration_g(period_s, sds, sd1) / reduction


def choose_system(
    building: Building, direction: str, walls: Sequence[Member], ratios: Array, coupled: Sequence[str]
) -> SeismicSystem:
    """R and D by table 4.1, 4.3.4.5-7, 4.3.2.4 and 3.6.2.3, unless the building file gives them.

    `walls` are those of the ground storey along `direction`, and `ratios` their MDEV / Mo. One that is too
    short to be a wall in that direction counts as a column (4.5.3.3). `coupled` names the coupled wall that
    each is a pier of, if any. The rows for coupled walls hold only where no wall is solid.
    """
    document, site, axis = building.document, building.require_site(), "XY".index(direction)
    storey = ground_storey(building)
    standing = [member for member in building.members if member.kind != "beam" and member.storey == storey]
    counted = [index for index, wall in enumerate(walls) if coupled[index] or is_wall_along(wall, axis)]
    too_short = len(counted) < len(walls)
    walls, ratios = [walls[index] for index in counted], ratios[counted]
    coupled = [coupled[index] for index in counted]
    frames = too_short or any(member.kind == "column" for member in standing)
    dts = building.design_class
    row = systems.structural_system(
        document.system.ductility,
        ratios.sum(),
        walls=bool(walls),
        frames=frames,
        dts=dts,
        coupled=all(coupled),
    )
    on_edges = _on_edge_axes(building, standing, walls, ratios, axis)
    balance = systems.wall_balance_factor(dts, whole_wall_ratios(ratios, coupled), on_edges)
    strength_ratios = [item.value for item in layout_irregularities(building) if item.name == "B1"]
    weak = irregularity.weak_storey_factor(min(strength_ratios, default=1.0))
    reason = row.clause
    if too_short:
        reason += ", without the short walls of 4.5.3.3"
    if balance < 1:
        reason += ", with 0.8 R by 4.3.2.4"
    if weak < 1:
        reason += f", with {weak:.3g} R by 3.6.2.3"
    height = sum(document.storey_heights_m[document.basement_storeys :])
    legs = [
        (leg.area * wall.plane_shares(axis)[own] ** 2, leg.sides[own])
        for wall in walls
        for own in resisting_axes(wall, axis)
        for leg in _wall_legs(wall, own)
    ]
    other_walls = any(member.kind == "wall" and is_wall_along(member, 1 - axis) for member in standing)
    return SeismicSystem(
        r=document.system.r or round(balance * weak * row.r, 9),
        d=document.system.d or row.d,
        importance=classes.importance_factor(document.use_class),
        reason="the building file" if document.system.r else reason,
        overturning_ratio=float(ratios.sum()),
        edge_walls_ratio=float(min(on_edges)),
        balance_factor=balance,
        row=row,
        frames=frames,
        design_class=dts,
        height_class=classes.height_class(height, dts),
        empirical_period_s=linear.empirical_period_s(height, legs, frames=frames, other_walls=other_walls),
        site=site,
        walls=bool(walls),
        weak_storey_factor=weak,
    )


def _on_edge_axes(
    building: Building, standing: Sequence[Member], walls: Sequence[Member], ratios: Array, axis: int
) -> list[float]:
    """The sum of the ratios of the walls on each of the two outermost axes along `axis`.

    The axes run the way that the wall with the greatest ratio does.
    """
    across = turning(walls[int(np.argmax(ratios))].angle_deg if walls else 0.0)[:, 1 - axis]
    lines = [across @ place for member in standing for place in building.places_m(member)]
    return [
        sum(
            ratio
            for wall, ratio in zip(walls, ratios, strict=True)
            if any(abs(across @ place - edge) < _SAME_AXIS_M for place in building.places_m(wall))
        )
        for edge in (min(lines), max(lines))
    ]


def whole_wall_ratios(ratios: Array, coupled: Sequence[str]) -> list[float]:
    """Each wall's MDEV / Mo, with the piers of a coupled wall taken as one (4.3.2.4)."""
    totals: dict[str | int, float] = {}
    for index, (ratio, name) in enumerate(zip(ratios, coupled, strict=True)):
        totals[name or index] = totals.get(name or index, 0.0) + float(ratio)
    return list(totals.values())


def is_wall_along(wall: Member, axis: int) -> bool:
    """Whether it is six times as long as it is thick along this axis (4.5.3.2, 4.5.3.3)."""
    return any(_wall_legs(wall, own) for own in resisting_axes(wall, axis))


def _wall_legs(wall: Member, axis: int) -> list[Rectangle]:
    """The legs along one axis, or none if all of them are too short to make a wall (4.5.3.3).

    A leg is measured through its corners with other legs, to their outer faces.
    """
    outline = wall.section.outline
    legs = [leg for leg in outline if leg.sides[axis] > leg.sides[1 - axis]]
    for leg in legs:
        met = [box for box in outline if leg.inset(-1e-3).overlaps(box)]
        middles, halves = np.array([(box.centre[axis], box.sides[axis] / 2) for box in met]).T
        length = (middles + halves).max() - (middles - halves).min()
        if round(length / leg.sides[1 - axis], 6) >= systems.LEAST_WALL_THICKNESSES:
            return legs
    return []
