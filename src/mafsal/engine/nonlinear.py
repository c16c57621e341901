"""The nonlinear model of a building, ready for its gravity step."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mafsal.common.errors import InputError
from mafsal.common.units import Array
from mafsal.engine import frame
from mafsal.engine.commands import COMMENT, Command, Commands
from mafsal.engine.hinges import add_beam, add_column
from mafsal.engine.linear import gravity_axial_kN, rigidities
from mafsal.engine.walls import WallElements, add_wall
from mafsal.models.building import Building
from mafsal.models.capacity import capacity_curve
from mafsal.models.moment_curvature import axial_range_kN

LARGEST_AXIAL_RATIO = 0.8
_ELEMENT_ITERATIONS = 10


@dataclass(frozen=True)
class NonlinearModel:
    """The commands of a model, and what is needed to read its hinges.

    `flexibility` (members, 2 axes, 2) holds, for the part of a member outside its hinges, the end rotation
    per unit moment at that end and at the other. `gravity_rotation` (members) is that part's end rotation
    under the span load, and `hinge_flexibility` (members) a beam hinge's elastic rotation per unit moment.
    `yield_rotations` gives a column's axial forces and its hinge's yield rotations on both axes at them.
    """

    building: Building
    commands: list[Command]
    flexibility: Array
    gravity_rotation: Array
    hinge_flexibility: Array
    yield_rotations: dict[int, Array]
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
        reading = (self.flexibility, self.gravity_rotation, self.hinge_flexibility, self.walls)
        at_yield = list(self.yield_rotations.items())
        return commands, repr((places, shapes, gauges)), building.gravity().end_kN, reading, at_yield


@lru_cache(maxsize=8)
def build_model(building: Building) -> NonlinearModel:
    """The model, with G + nQ and any settlement as its loads."""
    building.require_bars()
    commands, gravity, axial = Commands(), building.gravity(), gravity_axial_kN(building)
    frame.add_nodes(commands, building, list(building.settlement_m))
    count = len(building.members)
    flexibility, gravity_rotation, hinge_flexibility = (
        np.zeros((count, 2, 2)),
        np.zeros(count),
        np.zeros(count),
    )
    yield_rotations, walls = {}, []
    inner_nodes: set[int] = set()
    _check_gravity(building, axial)
    stiffness = rigidities(building, building.stiffness)
    for index, (member, rigidity) in enumerate(zip(building.members, stiffness, strict=True)):
        commands.comment(f"Storey {member.storey}, {member.kind} {member.name}")
        length = member.length_m
        if member.kind == "beam":
            add_beam(commands, building, index, rigidity)
            flexibility[index, 1] = hinge_flexibility[index] = length / 6 / rigidity.bending[1]
            gravity_rotation[index] = gravity.uniform_kN_m[index] * length**3 / 24 / rigidity.bending[1]
        elif member.kind == "column":
            hinge_length, stiffen, rigidity = add_column(commands, building, index, rigidity, axial[index])
            flexibility[index] = np.outer(length / np.array(rigidity.bending), [1 / 3, 1 / 6])
            curves = [capacity_curve(member.section, axis) for axis in (0, 1)]
            rotations = [curve.yield_curvature * hinge_length / stiffen for curve in curves]
            yield_rotations[index] = np.array([curves[0].axial_kN, *rotations])
        elif member.kind == "wall":
            walls.append(add_wall(commands, building, index, rigidity, inner_nodes))
        else:
            frame.add_elastic_member(
                commands, building, index, rigidity, p_delta=building.document.modelling.p_delta
            )
        if rigidity.shear and member.kind in ("beam", "column"):
            flexibility[index] += np.outer(1 / (np.array(rigidity.shear) * length), [1, -1])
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
        building,
        commands.items,
        flexibility,
        gravity_rotation,
        hinge_flexibility,
        yield_rotations,
        walls,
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
