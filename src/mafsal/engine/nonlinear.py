"""The nonlinear model of a building, ready for its gravity step."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mafsal.common.errors import InputError
from mafsal.common.units import Array
from mafsal.engine import frame
from mafsal.engine.code_hinges import CodeHinges
from mafsal.engine.commands import COMMENT, Command, Commands
from mafsal.engine.degrading_hinges import DegradingHinges
from mafsal.engine.hinges import NO_HINGES, ElasticPart, Formulation
from mafsal.engine.linear import gravity_axial_kN, rigidities
from mafsal.engine.struts import add_struts
from mafsal.engine.walls import WallElements, add_wall
from mafsal.models.building import Building
from mafsal.models.moment_curvature import axial_range_kN

LARGEST_AXIAL_RATIO = 0.8
_LARGEST_WEAKENED_RATIO = 0.92
# A degrading hinge gives its secant for a tangent, and so needs more.
_ELEMENT_ITERATIONS = {"code": 10, "degrading": 60}
_FORCE_BASED = ("element", "forceBeamColumn")


@dataclass(frozen=True)
class NonlinearModel:
    """The commands of a model, and what is needed to read its hinges.

    Each array of `elastic` runs over the elements first. `struts` has the elements of the infill, two
    for each panel.
    """

    building: Building
    commands: list[Command]
    elastic: ElasticPart
    hinges: Formulation
    walls: list[WallElements]
    struts: list[int]

    def commands_for(self, element_tolerance: float) -> list[Command]:
        """The commands, with the tolerance to which each element balances its own sections."""
        option = ("-iter", _ELEMENT_ITERATIONS[self.building.document.modelling.hinges], element_tolerance)
        return [(*command, *option) if command[:2] == _FORCE_BASED else command for command in self.commands]

    def contents(self) -> tuple[object, ...]:
        """Everything about the model that a result depends on."""
        building = self.building
        places = [building.places_m(member) for member in building.members]
        shapes = [(m.kind, m.storey, m.ends_m, m.faces_m, m.section.outline) for m in building.elements]
        gauges = [building.gauge_length_m(building.members[wall.member]) for wall in self.walls]
        commands = repr([command for command in self.commands if command[0] != COMMENT])
        return (
            commands,
            repr(
                (places, shapes, gauges, building.elements_of, [m.between_floors for m in building.members])
            ),
            building.gravity_with_earthquake().end_kN,
            tuple(self.elastic),
            self.hinges,
            self.walls,
            building.infills,
        )


@lru_cache(maxsize=8)
def build_model(building: Building) -> NonlinearModel:
    """The model, with the static load of eq. 5.1 and any settlement as its loads."""
    building.require_bars()
    commands, gravity, axial = Commands(), building.gravity_with_earthquake(), gravity_axial_kN(building)
    frame.add_nodes(commands, building, list(building.settlement_m))
    walls, elastic = [], [NO_HINGES] * len(building.elements)
    inner_nodes: set[int] = set()
    _check_gravity(building, axial)
    stiffness = rigidities(building, building.stiffness)
    degrades = building.document.modelling.hinges == "degrading"
    hinges: Formulation = DegradingHinges.of(building) if degrades else CodeHinges(axial)
    for index, member in enumerate(building.members):
        commands.comment(f"Storey {member.storey}, {member.kind} {member.name}")
        rigidity = stiffness[index]
        if member.kind == "beam":
            for piece in building.elements_of[index]:
                elastic[piece] = hinges.add_beam(commands, building, index, piece, stiffness[piece])
        elif member.kind == "column":
            elastic[index] = hinges.add_column(commands, building, index, rigidity)
        elif member.kind == "wall":
            walls.append(add_wall(commands, building, index, rigidity, hinges, inner_nodes))
        else:
            frame.add_elastic_member(
                commands, building, index, rigidity, p_delta=building.document.modelling.p_delta
            )
    struts = add_struts(commands, building)
    commands.comment("Gravity")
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
        elastic=ElasticPart(*map(np.array, zip(*elastic, strict=True))),
        hinges=hinges,
        walls=walls,
        struts=struts,
    )


def _check_gravity(building: Building, axial_kN: Array) -> None:
    for member, axial in zip(building.members, axial_kN, strict=True):
        if member.kind in ("column", "wall"):
            low, high = axial_range_kN(member.section)
            # The knowledge factor weakens the hinges, which then have to stand under gravity too.
            share = min(LARGEST_AXIAL_RATIO, _LARGEST_WEAKENED_RATIO * building.bending_factor)
            if not share * low <= axial <= share * high:
                raise InputError(
                    f"gravity alone puts {axial:.0f} kN on {member.kind} {member.name} of storey "
                    f"{member.storey}, which is over {share:.0%} of its axial strength.",
                    building.source,
                    f"sections.{member.section.name}",
                    "Check the loads, the section and the concrete.",
                )
