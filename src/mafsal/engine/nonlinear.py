"""The nonlinear model of a building, ready for its gravity step."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mafsal.common.axes import AXES, BEAM_UPRIGHT
from mafsal.common.errors import InputError
from mafsal.common.units import Array
from mafsal.engine import frame
from mafsal.engine.commands import COMMENT, Command, Commands
from mafsal.engine.hinges import ColumnHinges, add_beam, add_column
from mafsal.engine.linear import gravity_axial_kN, rigidities
from mafsal.engine.walls import WallElements, add_wall
from mafsal.models.building import Building
from mafsal.models.moment_curvature import axial_range_kN

LARGEST_AXIAL_RATIO = 0.8
_ELEMENT_ITERATIONS = 10


@dataclass(frozen=True)
class NonlinearModel:
    """The commands of a model, and what is needed to read its hinges.

    The part of a member outside its hinges turns at one end by `near_flexibility` for a unit moment there,
    and by `far_flexibility` for one at the other end; both are (members, 2 axes). `gravity_rotation`
    (members) is that part's end rotation under the span load, and `hinge_flexibility` (members) a beam
    hinge's elastic rotation per unit moment. `columns` goes by the member's number.
    """

    building: Building
    commands: list[Command]
    near_flexibility: Array
    far_flexibility: Array
    gravity_rotation: Array
    hinge_flexibility: Array
    columns: dict[int, ColumnHinges]
    walls: list[WallElements]

    def commands_for(self, element_tolerance: float) -> list[Command]:
        """The commands, with the tolerance to which each element balances its own sections."""
        option = ("-iter", _ELEMENT_ITERATIONS, element_tolerance)
        return [(*command, *option) if command[0] == "element" else command for command in self.commands]

    def contents(self) -> tuple[object, ...]:
        """Everything about the model that a result depends on."""
        building = self.building
        places = [
            [building.grid.position(building.grid.point(p)) for p in m.points] for m in building.members
        ]
        shapes = [(m.kind, m.storey, m.ends_m, m.section.outline) for m in building.members]
        gauges = [building.gauge_length_m(building.members[wall.member]) for wall in self.walls]
        commands = repr([command for command in self.commands if command[0] != COMMENT])
        elastic = (self.near_flexibility, self.far_flexibility, self.gravity_rotation, self.hinge_flexibility)
        return (
            commands,
            repr((places, shapes, gauges)),
            building.gravity().end_kN,
            elastic,
            self.columns,
            self.walls,
        )


@lru_cache(maxsize=8)
def build_model(building: Building) -> NonlinearModel:
    """The model, with G + nQ and any settlement as its loads."""
    building.require_bars()
    commands, gravity, axial = Commands(), building.gravity(), gravity_axial_kN(building)
    frame.add_nodes(commands, building, list(building.settlement_m))
    count = len(building.members)
    near, far = np.zeros((count, len(AXES))), np.zeros((count, len(AXES)))
    gravity_rotation, hinge_flexibility = np.zeros(count), np.zeros(count)
    columns, walls = {}, []
    inner_nodes: set[int] = set()
    _check_gravity(building, axial)
    stiffness = rigidities(building, building.stiffness)
    for index, (member, rigidity) in enumerate(zip(building.members, stiffness, strict=True)):
        commands.comment(f"Storey {member.storey}, {member.kind} {member.name}")
        length = member.length_m
        if member.kind == "beam":
            add_beam(commands, building, index, rigidity)
            bending = rigidity.bending[BEAM_UPRIGHT]
            near[index, BEAM_UPRIGHT] = far[index, BEAM_UPRIGHT] = length / 6 / bending
            hinge_flexibility[index] = length / 6 / bending
            gravity_rotation[index] = gravity.uniform_kN_m[index] * length**3 / 24 / bending
        elif member.kind == "column":
            columns[index] = add_column(commands, building, index, rigidity, axial[index])
            flexibility = length / np.array(columns[index].elastic_part.bending)
            near[index], far[index] = flexibility * (1 / 3), flexibility * (1 / 6)
        elif member.kind == "wall":
            walls.append(add_wall(commands, building, index, rigidity, inner_nodes))
        else:
            frame.add_elastic_member(
                commands, building, index, rigidity, p_delta=building.document.modelling.p_delta
            )
        if rigidity.shear and member.kind in ("beam", "column"):
            in_shear = 1 / (np.array(rigidity.shear) * length)
            near[index] += in_shear
            far[index] -= in_shear
    commands.comment("Gravity: G + nQ")
    growing = commands.define("timeSeries", "Path", "-time", 0.0, 1.0, 3.0, "-values", 0.0, 1.0, 1.0)
    frame.add_gravity(commands, building, gravity, growing)
    if building.settlement_m:
        commands.comment("Settlement: none while gravity grows, from time 0 to 1, then in full by time 2")
        series = commands.define(
            "timeSeries", "Path", "-time", 0.0, 1.0, 2.0, 3.0, "-values", 0.0, 0.0, 1.0, 1.0
        )
        frame.add_settlement(commands, building, building.settlement_m, series)
    return NonlinearModel(
        building=building,
        commands=commands.items,
        near_flexibility=near,
        far_flexibility=far,
        gravity_rotation=gravity_rotation,
        hinge_flexibility=hinge_flexibility,
        columns=columns,
        walls=walls,
    )


def _check_gravity(building: Building, axial_kN: Array) -> None:
    for member, axial in zip(building.members, axial_kN, strict=True):
        if member.kind in ("column", "wall"):
            low, high = axial_range_kN(member.section)
            if not LARGEST_AXIAL_RATIO * low <= axial <= LARGEST_AXIAL_RATIO * high:
                raise InputError(
                    f"gravity alone puts {axial:.0f} kN on {member.kind} {member.name} of storey "
                    f"{member.storey}, which is over {LARGEST_AXIAL_RATIO:.0%} of its axial strength.",
                    building.source,
                    f"sections.{member.section.name}",
                    "Check the loads, the section and the concrete.",
                )
