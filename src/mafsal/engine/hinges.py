"""Beams and columns: elastic at their effective stiffness, with a plastic hinge at each end."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from mafsal.codes.tbdy2018.limits import hinge_length_m
from mafsal.common.axes import AXES, AXIS_X, AXIS_Y, BEAM_SIDEWAYS, BEAM_UPRIGHT, SIGNS
from mafsal.common.units import Array
from mafsal.engine import frame
from mafsal.engine.commands import Commands
from mafsal.engine.fibres import fibre_section
from mafsal.models.building import Building
from mafsal.models.capacity import capacity_curve
from mafsal.models.moment_curvature import moment_curvature
from mafsal.models.section import Core, Rectangle, Section
from mafsal.models.stiffness import Rigidity

# Takeda's unloading stiffness is the initial one times the ductility to the power of minus this.
TAKEDA_UNLOADING = 0.4
_LEAST_HARDENING = 1e-3
_CORE_CUTS = [0.0, 0.2, 0.5, 0.8, 1.0]


@dataclass(frozen=True)
class ColumnHinges:
    """The rigidity of the part between a column's hinges, and their yield rotations by axial force."""

    elastic_part: Rigidity
    axial_kN: Array
    yield_rotation_x_rad: Array
    yield_rotation_y_rad: Array

    def yield_rotation_rad(self, axial_kN: Array) -> Array:
        """(forces, 2 axes): the yield rotations at these axial forces."""
        curves = (self.yield_rotation_x_rad, self.yield_rotation_y_rad)
        return np.stack([np.interp(axial_kN, self.axial_kN, curve) for curve in curves], axis=-1)


def add_beam(commands: Commands, building: Building, index: int, rigidity: Rigidity) -> None:
    """A force-based element on Simpson's three points, which integrate the elastic beam exactly.

    Each end point stands for a sixth of the length, so under sway its deformation is the beam's whole chord
    rotation: Takeda's rules act on that, and no stiff spring is needed.
    """
    member = building.members[index]
    weight, bending = member.length_m / 6, rigidity.bending[BEAM_UPRIGHT]
    sideways = commands.define("uniaxialMaterial", "Elastic", rigidity.bending[BEAM_SIDEWAYS])
    ends = []
    for section in member.sections:
        sagging, hogging = (_backbone(section, sign, bending, weight) for sign in SIGNS)
        flexure = commands.define(
            "uniaxialMaterial", "Hysteretic", *sagging, *hogging, 1.0, 1.0, 0.0, 0.0, TAKEDA_UNLOADING
        )
        ends.append(commands.define("section", "Aggregator", flexure, "Mz", sideways, "My"))
    middle = frame.elastic_section(commands, member, _for_the_whole_length(rigidity, 2 / 3))
    points = (3, ends[0], middle, ends[1], 0.0, 0.5, 1.0, 1 / 6, 2 / 3, 1 / 6)
    frame.add_element(commands, building, index, commands.define("beamIntegration", "UserDefined", *points))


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
) -> ColumnHinges:
    """An elastic column in series with a fibre hinge at each end.

    The hinge is stiffened until it holds no more than a set share of the yield rotation, and the elastic
    part takes the rest, so that the column reaches yield at its effective stiffness.
    """
    member, modelling = building.members[index], building.document.modelling
    section, length = member.section, member.length_m
    hinge_length = hinge_length_m((section.depth_m(0) + section.depth_m(1)) / 2)
    capacities = [capacity_curve(section, axis) for axis in AXES.values()]
    curves = [capacity.at(axial_kN) for capacity in capacities]
    at_yield = np.array([hinge_length * curve.yield_curvature / curve.yield_moment_kNm for curve in curves])
    whole = member.shear_span_m / 3 / np.array(rigidity.bending)
    stiffen = max(1.0, math.ceil(4 * (at_yield / whole).max() / modelling.column_hinge_share) / 4)
    bending = np.array(rigidity.bending) / (1 - at_yield / stiffen / whole)
    axial = rigidity.axial / max(1 - 2 * hinge_length / stiffen / length, 0.5)
    inner = rigidity._replace(axial=axial, bending=(float(bending[0]), float(bending[1])))
    bottom, top = (
        fibre_section(commands, section, _hinge_cuts, 1000 * rigidity.torsion, place, stiffen=stiffen)
        for place in ("bottom", "top")
    )
    elastic, gauss = frame.elastic_section(commands, member, inner), 0.5 / math.sqrt(3)
    share = hinge_length / length
    points = (4, bottom, elastic, elastic, top, 0.0, 0.5 - gauss, 0.5 + gauss, 1.0, share, 0.5, 0.5, share)
    integration = commands.define("beamIntegration", "UserDefined", *points)
    frame.add_element(commands, building, index, integration, p_delta=modelling.p_delta)
    return ColumnHinges(
        elastic_part=inner,
        axial_kN=capacities[AXIS_X].axial_kN,
        yield_rotation_x_rad=capacities[AXIS_X].yield_curvature * hinge_length / stiffen,
        yield_rotation_y_rad=capacities[AXIS_Y].yield_curvature * hinge_length / stiffen,
    )


def _hinge_cuts(box: Rectangle, core: Core | None, axis: int) -> list[float]:
    """Fibres are thin near the faces, where the neutral axis runs; cover is one fibre thick."""
    if core:
        return _CORE_CUTS
    return [0.0, 1 / 3, 2 / 3, 1.0] if box.sides[axis] > 1.5 * box.sides[1 - axis] else [0.0, 1.0]
