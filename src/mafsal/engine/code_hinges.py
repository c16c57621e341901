"""The code's model: members that are elastic at their effective stiffness, yield, and keep their strength."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mafsal.codes.tbdy2018.limits import hinge_length_m
from mafsal.common.axes import AXES, AXIS_X, AXIS_Y, BEAM_UPRIGHT, SIGNS
from mafsal.common.units import Array
from mafsal.engine import frame
from mafsal.engine.commands import Commands
from mafsal.engine.fibres import ANNEX_FIBRES, FibreLaws, fibre_section
from mafsal.engine.frame import Point
from mafsal.engine.hinges import AxialLoss, ElasticPart, add_sprung_element, elastic_rotations
from mafsal.models.building import Building
from mafsal.models.capacity import mean_capacity_curve
from mafsal.models.moment_curvature import moment_curvature
from mafsal.models.parts import Member
from mafsal.models.section import Core, Rectangle, Section
from mafsal.models.stiffness import Rigidity

# Takeda's unloading stiffness is the initial one times the ductility to the power of minus this.
TAKEDA_UNLOADING = 0.4
_LEAST_HARDENING = 1e-3
_CORE_CUTS = [0.0, 0.2, 0.5, 0.8, 1.0]


@dataclass(frozen=True)
class ColumnHinges:
    """The yield rotations of a column's hinges, by axial force.

    The three arrays are (2 ends, axial forces).
    """

    axial_kN: Array
    yield_rotation_x_rad: Array
    yield_rotation_y_rad: Array

    def yield_rotation_rad(self, axial_kN: Array) -> Array:
        """(columns, 2 ends, 2 axes, steps): the yield rotations at these (columns, steps) axial forces."""
        by_end = [
            [np.interp(axial_kN, levels, curve) for curve in curves]
            for levels, *curves in zip(
                self.axial_kN, self.yield_rotation_x_rad, self.yield_rotation_y_rad, strict=True
            )
        ]
        return np.moveaxis(np.array(by_end), 2, 0)


@dataclass
class CodeHinges:
    """Takeda's hinges in beams, and fibres in columns and walls. This is a `Formulation`.

    `axial_kN` has the members' forces under gravity, and `columns` goes by the member's number.
    """

    axial_kN: Array
    columns: dict[int, ColumnHinges] = field(default_factory=dict)

    @property
    def fibre_columns(self) -> list[int]:
        return list(self.columns)

    @property
    def wall_fibres(self) -> FibreLaws:
        return ANNEX_FIBRES

    def add_beam(
        self, commands: Commands, building: Building, member: int, index: int, rigidity: Rigidity
    ) -> ElasticPart:
        def spring(end: int, axis: int, length_m: float) -> int:
            section = building.modelled_sections(building.members[member])[end]
            sagging, hogging = (_backbone(section, sign, rigidity.bending[axis], length_m) for sign in SIGNS)
            cycles = (1.0, 1.0, 0.0, 0.0, TAKEDA_UNLOADING)
            return commands.define("uniaxialMaterial", "Hysteretic", *sagging, *hogging, *cycles)

        return add_sprung_element(commands, building, member, index, rigidity, spring)

    def add_column(
        self, commands: Commands, building: Building, index: int, rigidity: Rigidity
    ) -> ElasticPart:
        self.columns[index], elastic = _add_column(commands, building, index, rigidity, self.axial_kN[index])
        return elastic

    def wall_shear(
        self, commands: Commands, building: Building, index: int, axis: int, rigidity: float
    ) -> None:
        return None

    def plastic_rotations(self, rotation: Array, past_elastic: Array, axial_kN: Array) -> Array:
        """A column's is its rotation beyond the bilinear yield point, at the axial force of that instant."""
        for columns in self._alike_columns:
            turned = rotation[columns]
            at_yield = self.columns[columns[0]].yield_rotation_rad(axial_kN[columns])
            ductility = np.sqrt(np.square(turned / at_yield).sum(axis=2, keepdims=True))
            past_elastic[columns] = turned * (1 - 1 / np.maximum(ductility, 1.0))
        return past_elastic

    def axial_losses(self) -> dict[int, AxialLoss]:
        return {}

    @cached_property
    def _alike_columns(self) -> list[list[int]]:
        alike = defaultdict(list)
        for index, hinges in self.columns.items():
            curves = (hinges.axial_kN, hinges.yield_rotation_x_rad, hinges.yield_rotation_y_rad)
            alike[np.array(curves).tobytes()].append(index)
        return list(alike.values())


def _backbone(section: Section, sign: int, bending: float, weight: float) -> list[float]:
    """Moment and deformation at yield, at the GÖ strain limit, and far beyond it at the same strength."""
    curve = moment_curvature(section, BEAM_UPRIGHT, sign).bilinear
    plastic = (curve.ultimate_curvature - curve.yield_curvature) * hinge_length_m(
        section.depth_m(BEAM_UPRIGHT)
    )
    first = curve.yield_moment_kNm
    second = max(curve.ultimate_moment_kNm, first * (1 + _LEAST_HARDENING))
    points = ((first, 0.0), (second, max(plastic, 1e-4)), (second * (1 + _LEAST_HARDENING), 1.0))
    return [sign * value for moment, turn in points for value in (moment, moment / bending + turn / weight)]


def _add_column(
    commands: Commands, building: Building, index: int, rigidity: Rigidity, axial_kN: float
) -> tuple[ColumnHinges, ElasticPart]:
    """An elastic column in series with a fibre hinge at each end.

    The hinge is stiffened until it holds no more than a set share of the yield rotation, and the elastic
    part takes the rest, so that the column reaches yield at its effective stiffness.
    """
    member, modelling = building.members[index], building.document.modelling
    sections = building.modelled_sections(member)
    hinge_length = hinge_length_m((member.section.depth_m(0) + member.section.depth_m(1)) / 2)
    capacities = [[mean_capacity_curve(section, axis) for axis in AXES.values()] for section in sections]
    curves = [[capacity.at(axial_kN) for capacity in end] for end in capacities]
    at_yield = np.array(
        [[hinge_length * curve.yield_curvature / curve.yield_moment_kNm for curve in end] for end in curves]
    )
    whole = _sway_length_m(member) / np.array(rigidity.bending)
    stiffen = max(1.0, math.ceil(4 * (at_yield / whole).max() / modelling.column_hinge_share) / 4)
    bending = np.array(rigidity.bending) / (1 - at_yield.mean(axis=0) / stiffen / whole)
    axial = rigidity.axial / max(1 - 2 * hinge_length / stiffen / member.flexible_length_m, 0.5)
    product = rigidity.product * math.sqrt(np.prod(bending / rigidity.bending))
    inner = rigidity._replace(axial=axial, bending=(float(bending[0]), float(bending[1])), product=product)
    bottom, top = (
        fibre_section(commands, section, _hinge_cuts, 1000 * rigidity.torsion, place, stiffen=stiffen)
        for section, place in zip(sections, ("bottom", "top"), strict=True)
    )
    (start, end), places = frame.flexible_part(member), frame.hinge_places(member)
    gauss = [
        ((start + end) / 2 + side * (end - start) * 0.5 / math.sqrt(3), (end - start) / 2) for side in (-1, 1)
    ]
    elastic, share = frame.elastic_section(commands, member, inner), hinge_length / member.length_m
    foot, head = (
        frame.pin(commands, member, inner, place) if pinned else Point(section, place, share)
        for section, place, pinned in zip((bottom, top), places, member.pinned, strict=True)
    )
    points = [foot, *(Point(elastic, *point) for point in gauss), head]
    frame.add_element(commands, building, index, frame.integrate(commands, points), p_delta=modelling.p_delta)
    hinges = ColumnHinges(
        axial_kN=np.array([end[AXIS_X].axial_kN for end in capacities]),
        yield_rotation_x_rad=np.array([end[AXIS_X].yield_curvature for end in capacities])
        * hinge_length
        / stiffen,
        yield_rotation_y_rad=np.array([end[AXIS_Y].yield_curvature for end in capacities])
        * hinge_length
        / stiffen,
    )
    flexibility, _, cross = elastic_rotations(member, inner, gauss, 0.5)
    return hinges, ElasticPart(flexibility, np.zeros(2), np.array(places), np.zeros((2, 2)), cross)


def _sway_length_m(column: Member) -> float:
    """EI times the elastic rotation that goes with each hinge, when the hinges have a unit moment of sway.

    It is Ls / 3, and a little more where the column also bends above its top hinge.
    """
    span = column.shear_span_m
    if column.cantilever or any(column.pinned) or column.free_length_m:
        return span / 3
    beyond_middle = (column.flexible_length_m - span) / span
    return span * (1 + beyond_middle**3) / 6


def _hinge_cuts(box: Rectangle, core: Core | None, axis: int) -> list[float]:
    """Fibres are thin near the faces, where the neutral axis runs; cover is one fibre thick."""
    if core:
        return _CORE_CUTS
    return [0.0, 1 / 3, 2 / 3, 1.0] if box.sides[axis] > 1.5 * box.sides[1 - axis] else [0.0, 1.0]
