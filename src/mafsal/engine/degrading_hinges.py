"""Members that soften and fail, on the rules of Ibarra, Medina and Krawinkler (2005)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from mafsal.codes.tbdy2018 import materials as annex
from mafsal.common.axes import AXES, AXIS_Y, END_I, END_J
from mafsal.common.units import KPA_PER_MPA, Array
from mafsal.engine.commands import NEVER, Commands
from mafsal.engine.fibres import ANNEX_FIBRES, FibreLaws
from mafsal.engine.hinges import AxialLoss, ElasticPart, add_sprung_element
from mafsal.engine.linear import carried_axial_kN
from mafsal.engine.walls import shearing_share
from mafsal.models.building import Building
from mafsal.models.degrading import walls
from mafsal.models.degrading.joints import Laws, building_laws
from mafsal.models.degrading.laws import PINCHING_BY_SLIP, Backbone
from mafsal.models.section import Core, Section
from mafsal.models.stiffness import Rigidity

# A loop is pinched at this share of the largest plastic deformation so far.
_PINCHING_PLACE = 0.5
_CRUSHED_SHARE = 0.2
_LEAST_STEEL_HARDENING = 1.02
# A bar reloads through this share of the way to its last peak, at this share of that stress. The knee stands
# for the Bauschinger effect, less what slip takes away.
_STEEL_RELOADING = (0.3, 0.6)


@dataclass(frozen=True)
class DegradingHinges:
    """A spring on each axis at the ends of beams and columns, and walls of softening fibres and shear.

    This is a `Formulation`. `wall_shears` goes by a wall's number and a section's axis.
    """

    laws: Laws
    wall_shears: dict[tuple[int, int], walls.WallShear]
    columns: list[int]

    @classmethod
    def of(cls, building: Building) -> DegradingHinges:
        axial_kN, kinds = carried_axial_kN(building), [member.kind for member in building.members]
        shears = {
            (index, axis): shear
            for index, kind in enumerate(kinds)
            for axis in AXES.values()
            if kind == "wall" and (shear := walls.wall_shear(building, index, axis, axial_kN[index]))
        }
        columns = [index for index, kind in enumerate(kinds) if kind == "column"]
        return cls(building_laws(building, axial_kN), shears, columns)

    @property
    def fibre_columns(self) -> list[int]:
        return []

    @property
    def wall_fibres(self) -> FibreLaws:
        return FibreLaws(_concrete, _steel)

    def add_beam(
        self, commands: Commands, building: Building, member: int, index: int, rigidity: Rigidity
    ) -> ElasticPart:
        is_column = building.members[member].kind == "column"

        def spring(end: int, axis: int, length_m: float) -> int:
            law, bending = self.laws[member, axis][end], rigidity.bending[axis]
            # OpenSees's positive moment about a column's local y compresses the section's - side.
            backbones = law.backbones[::-1] if is_column and axis == AXIS_Y else law.backbones
            elsewhere = (law.span_m / 3 - length_m) / bending
            sides = [_side(backbone, bending, length_m, elsewhere) for backbone in backbones]
            return _define_law(commands, bending, sides, law.energy_kNm / length_m, law.pinching)

        return add_sprung_element(commands, building, member, index, rigidity, spring)

    def add_column(
        self, commands: Commands, building: Building, index: int, rigidity: Rigidity
    ) -> ElasticPart:
        return self.add_beam(commands, building, index, index, rigidity)

    def wall_shear(
        self, commands: Commands, building: Building, index: int, axis: int, rigidity: float
    ) -> int | None:
        if (shear := self.wall_shears.get((index, axis))) is None:
            return None
        share = shearing_share(building)
        side = _side(shear.backbone, share * rigidity, share, 0.0)
        return _define_law(commands, share * rigidity, [side, side], math.inf, PINCHING_BY_SLIP)

    def plastic_rotations(self, rotation: Array, past_elastic: Array, axial_kN: Array) -> Array:
        return past_elastic

    def axial_losses(self) -> dict[int, AxialLoss]:
        losses = {}
        for index in self.columns:
            ends = [[self.laws[index, axis][end] for axis in AXES.values()] for end in (END_I, END_J)]
            limits = np.array([[law.axial_loss_rad for law in end] for end in ends])
            losses[index] = AxialLoss(limits, [[law.backbones.sagging.cause for law in end] for end in ends])
        for (index, axis), shear in self.wall_shears.items():
            loss = losses.setdefault(index, AxialLoss(np.full((2, 2), np.inf), [["shear"] * 2] * 2))
            loss.limits[:, axis] = shear.axial_loss_strain
        return losses


def _side(backbone: Backbone, rigidity: float, length_m: float, elsewhere: float) -> list[float]:
    """One sense of a law as OpenSees takes it, for a section that stands for a length.

    `elsewhere` is the part of the chord rotation that the rest of the member gives, for a unit moment.
    """
    at_yield, hardening = backbone.yield_kNm / rigidity, backbone.peak_kNm - backbone.yield_kNm
    at_peak = (backbone.capping_rad - elsewhere * backbone.peak_kNm) / length_m
    to_peak = max(at_peak - at_yield, 2 * hardening / rigidity)
    to_nothing = (
        backbone.last_rad - backbone.capping_rad + max(elsewhere, 0.0) * backbone.peak_kNm
    ) / length_m
    peak_ratio = backbone.peak_kNm / backbone.yield_kNm
    return [to_peak, to_nothing, NEVER, backbone.yield_kNm, peak_ratio, backbone.residual]


def _define_law(
    commands: Commands, modulus: float, sides: list[list[float]], energy: float, pinching: float
) -> int:
    """Cycles lower the strength before the peak and after it, in step with the energy that they dissipate."""
    positive, negative = sides
    capacity = min(energy / positive[3], NEVER)
    values = [modulus, *positive, *negative, capacity, capacity, NEVER, NEVER, *[1.0] * 6]
    if pinching == 1:
        return commands.define("uniaxialMaterial", "IMKPeakOriented", *map(float, values))
    return commands.define(
        "uniaxialMaterial", "IMKPinching", *map(float, values), pinching, 1 - _PINCHING_PLACE
    )


def _concrete(
    commands: Commands, section: Section, core: Core | None, _stiffen: float, stretch: float
) -> int:
    """Mander's peak, and then Kent and Park's falling line, down to a fifth of it."""
    if core is None:
        return ANNEX_FIBRES.concrete(commands, section, None, 1.0, stretch)
    strength = section.concrete.strength_mpa
    peak = section.strength_factor(core) * strength
    peak_strain = 2 * peak / annex.initial_modulus_mpa(strength)
    to_half = max(walls.half_strength_strain(section, core) - peak_strain, annex.PEAK_STRAIN)
    last_strain = peak_strain + stretch * to_half * (1 - _CRUSHED_SHARE) / 0.5
    points = (KPA_PER_MPA * peak, peak_strain, KPA_PER_MPA * _CRUSHED_SHARE * peak, last_strain)
    return commands.define("uniaxialMaterial", "Concrete01", *(-value for value in points))


def _steel(commands: Commands, section: Section, harden: float, _stiffen: float, stretch: float) -> int:
    """Annex 5A's hardening until a bar breaks or buckles, and then a fall over as much strain again."""
    steel, values = section.steel, []
    for sign, strain in ((1, walls.breaking_strain(section)), (-1, walls.buckling_strain(section))):
        strain = max(strain, 2 * steel.yield_strain)
        peak = harden * max(
            float(steel.stress_mpa(np.array(strain))), _LEAST_STEEL_HARDENING * steel.yield_mpa
        )
        left = _CRUSHED_SHARE * steel.yield_mpa
        points = ((steel.yield_mpa, steel.yield_strain), (peak, strain), (left, strain * (1 + stretch)))
        values += [sign * value for stress, at in points for value in (KPA_PER_MPA * stress, at)]
    return commands.define("uniaxialMaterial", "Hysteretic", *values, *_STEEL_RELOADING, 0.0, 0.0, 0.0)
