"""Beams and columns: elastic at their effective stiffness, with a plastic hinge at each end."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mafsal.codes.tbdy2018.limits import hinge_length_m
from mafsal.common.axes import AXES, AXIS_X, AXIS_Y, BEAM_SIDEWAYS, BEAM_UPRIGHT, END_I, END_J, SIGNS
from mafsal.common.units import Array
from mafsal.engine import frame
from mafsal.engine.commands import Commands
from mafsal.engine.fibres import fibre_section
from mafsal.engine.frame import Point
from mafsal.models.building import Building, Member
from mafsal.models.capacity import mean_capacity_curve
from mafsal.models.moment_curvature import moment_curvature
from mafsal.models.section import Core, Rectangle, Section
from mafsal.models.stiffness import Rigidity

# Takeda's unloading stiffness is the initial one times the ductility to the power of minus this.
TAKEDA_UNLOADING = 0.4
_LEAST_HARDENING = 1e-3
_NO_LENGTH = 1e-9
_CORE_CUTS = [0.0, 0.2, 0.5, 0.8, 1.0]


class ElasticPart(NamedTuple):
    """How an element turns at its ends through all that is not a hinge, and where its hinges are.

    `flexibility` (2 axes, 2 ends, 2 ends) is an end's rotation for a unit moment at an end, and
    `load_rotation` (2 ends) that for a unit uniform load on a beam. `places` are shares of the length, and
    `hinge_flexibility` (2 ends) is a beam hinge's elastic rotation for a unit moment. `cross_flexibility`
    (2 ends, 2 ends) is the rotation on one axis for a unit moment on the other, which an L-shaped column has.
    """

    flexibility: Array
    load_rotation: Array
    places: Array
    hinge_flexibility: Array
    cross_flexibility: Array


NO_HINGES = ElasticPart(np.zeros((2, 2, 2)), np.zeros(2), np.array([0.0, 1.0]), np.zeros(2), np.zeros((2, 2)))


@dataclass(frozen=True)
class ColumnHinges:
    """The rigidity of the part between a column's hinges, and their yield rotations by axial force.

    The three arrays are (2 ends, axial forces).
    """

    elastic_part: Rigidity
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


def add_beam(
    commands: Commands, building: Building, member: int, index: int, rigidity: Rigidity
) -> ElasticPart:
    """Element `index` of a beam: force-based, on Simpson's three points between the hinges.

    A hinge stands for a sixth of the length between the beam's hinges, so under sway its deformation is the
    whole chord rotation: Takeda's rules act on that, and no stiff spring is needed. Where the beam has
    several elements, an elastic point beside the hinge takes back what that sixth has too much.
    """
    beam, element, pieces = building.members[member], building.elements[index], building.elements_of[member]
    length, bending, places = element.length_m, rigidity.bending[BEAM_UPRIGHT], frame.hinge_places(element)
    start, end = frame.flexible_part(element)
    at_i, middle, at_j = frame.simpson(*places)
    sideways = commands.define("uniaxialMaterial", "Elastic", rigidity.bending[BEAM_SIDEWAYS])

    def bending_section(kind: str, *values: float) -> int:
        upright = commands.define("uniaxialMaterial", kind, *values)
        return commands.define("section", "Aggregator", upright, "Mz", sideways, "My")

    # The parts inside the joints bend, but do not yield.
    elastic = [((low + high) / 2, high - low) for low, high in ((start, places[0]), (places[1], end))]
    hinges, hinge_flexibility, hinge_length = [], np.zeros(2), beam.hinged_length_m / 6
    for side, (place, weight), hinged in (
        (END_I, at_i, index == pieces[0]),
        (END_J, at_j, index == pieces[-1]),
    ):
        if element.pinned[side]:
            hinges.append(frame.pin(commands, element, rigidity, place))
        elif hinged:
            section = beam.sections[side].weakened(building.bending_factor)
            sagging, hogging = (_backbone(section, sign, bending, hinge_length) for sign in SIGNS)
            flexure = bending_section("Hysteretic", *sagging, *hogging, 1.0, 1.0, 0.0, 0.0, TAKEDA_UNLOADING)
            hinges.append(Point(flexure, place, hinge_length / length))
            hinge_flexibility[side] = hinge_length / bending
        elastic.append((place, weight - (hinged and not element.pinned[side]) * hinge_length / length))
    elastic = [(place, weight) for place, weight in elastic if abs(weight) > _NO_LENGTH]
    carrier = frame.elastic_section(
        commands, element, _for_the_whole_length(rigidity, middle[1] / (end - start))
    )
    points = [*hinges, Point(carrier, *middle)]
    points += [Point(bending_section("Elastic", bending), place, weight) for place, weight in elastic]
    integration = frame.integrate(commands, sorted(points, key=lambda point: point.place))
    frame.add_element(commands, building, index, integration)
    # Sideways the hinges are elastic too, but no rotation is read in that plane.
    flexibility, load_rotation, cross = _elastic_rotations(element, rigidity, [middle, *elastic], middle[0])
    return ElasticPart(flexibility, load_rotation, np.array(places), hinge_flexibility, cross)


def _elastic_rotations(
    element: Member, rigidity: Rigidity, points: list[tuple[float, float]], shear_place: float
) -> tuple[Array, Array, Array]:
    """`flexibility`, `load_rotation` and `cross_flexibility`, by virtual work over the elastic points."""
    length, (places, weights) = element.length_m, np.transpose(points)
    unit_moments = np.array([1 - places, places])
    in_bending = length * (weights * unit_moments) @ unit_moments.T
    (about_0, about_1), product = rigidity.bending, rigidity.product
    skewness = 1 - product**2 / (about_0 * about_1)
    flexibility = np.array([in_bending / (skewness * bending) for bending in rigidity.bending])
    simple_moments = length**2 * places * (1 - places) / 2
    load_rotation = length * (weights * unit_moments) @ simple_moments / rigidity.bending[BEAM_UPRIGHT]
    if rigidity.shear:
        unit_shears = np.array([-1.0, 1.0]) / length
        in_shear = element.flexible_length_m / np.array(rigidity.shear)
        flexibility += in_shear[:, None, None] * np.outer(unit_shears, unit_shears)
        load_rotation += in_shear[BEAM_UPRIGHT] * unit_shears * length * (0.5 - shear_place)
    return flexibility, load_rotation, -product / (skewness * about_0 * about_1) * in_bending


def _for_the_whole_length(rigidity: Rigidity, weight: float) -> Rigidity:
    """The rigidities of a point that has a `weight` of the length, and all the stretch, twist and shear."""
    shear = (rigidity.shear[0] * weight, rigidity.shear[1] * weight) if rigidity.shear else None
    return rigidity._replace(axial=rigidity.axial * weight, torsion=rigidity.torsion * weight, shear=shear)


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


def add_column(
    commands: Commands, building: Building, index: int, rigidity: Rigidity, axial_kN: float
) -> tuple[ColumnHinges, ElasticPart]:
    """An elastic column in series with a fibre hinge at each end.

    The hinge is stiffened until it holds no more than a set share of the yield rotation, and the elastic
    part takes the rest, so that the column reaches yield at its effective stiffness.
    """
    member, modelling = building.members[index], building.document.modelling
    sections = [section.weakened(building.bending_factor) for section in member.sections]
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
        elastic_part=inner,
        axial_kN=np.array([end[AXIS_X].axial_kN for end in capacities]),
        yield_rotation_x_rad=np.array([end[AXIS_X].yield_curvature for end in capacities])
        * hinge_length
        / stiffen,
        yield_rotation_y_rad=np.array([end[AXIS_Y].yield_curvature for end in capacities])
        * hinge_length
        / stiffen,
    )
    flexibility, _, cross = _elastic_rotations(member, inner, gauss, 0.5)
    return hinges, ElasticPart(flexibility, np.zeros(2), np.array(places), np.zeros(2), cross)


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
