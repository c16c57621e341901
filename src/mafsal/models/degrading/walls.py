"""How a wall loses its strength: its concrete crushes, its bars buckle or break, or it fails in shear."""

from __future__ import annotations

import math
from typing import NamedTuple

from mafsal.common.axes import END_I
from mafsal.common.units import KPA_PER_MPA
from mafsal.models.building import Building
from mafsal.models.degrading import formulas
from mafsal.models.degrading.laws import LEAST_RESIDUAL, STRENGTH_FACTOR, Backbone
from mafsal.models.degrading.shear import wall_strength_kN
from mafsal.models.section import Core, Section
from mafsal.models.webs import wall_legs

# Under cycles a bar breaks at this share of its strain at the tensile strength (Priestley and others, 2007).
BREAKING_SHARE = 0.6
# Of a wall that fails in shear: the drift ratios d and e, and the residual share c, under an axial ratio of
# up to 0.05 and under more (ASCE 41-17, table 10-20).
_LIGHT_AXIAL_RATIO = 0.05
_UNDER_LIGHT_LOAD, _UNDER_HEAVY_LOAD = (0.010, 0.020, 0.2), (0.0075, 0.010, LEAST_RESIDUAL)
_CRACKING_SHARE = 0.9


class WallShear(NamedTuple):
    """The `backbone` has shear forces in kN in place of moments, and shear strains in place of rotations."""

    backbone: Backbone
    axial_loss_strain: float


def half_strength_strain(section: Section, core: Core) -> float:
    """Where the concrete of a core has lost half its strength."""
    assert section.ties is not None
    over_spacing = min(core.outline.sides) / section.ties.end_spacing_m
    return formulas.half_strength_strain(
        section.concrete.strength_mpa, section.hoop_ratio(core), over_spacing
    )


def buckling_strain(section: Section) -> float:
    """Bars buckle when the core round them has lost half its strength."""
    return min(half_strength_strain(section, core) for core in section.cores)


def breaking_strain(section: Section) -> float:
    return BREAKING_SHARE * section.steel.ultimate_strain


def wall_shear(building: Building, index: int, axis: int, axial_kN: float) -> WallShear | None:
    """The shear of a storey of a wall along an axis; None if it has no leg that way."""
    member = building.members[index]
    section = building.modelled_sections(member)[END_I]
    if not (legs := wall_legs(section, axis)):
        return None
    strength_kN = STRENGTH_FACTOR * wall_strength_kN(section, axis, pier=member.name in building.piers)
    is_light = axial_kN <= _LIGHT_AXIAL_RATIO * KPA_PER_MPA * section.concrete.strength_mpa * section.area_m2
    capping, last, residual = _UNDER_LIGHT_LOAD if is_light else _UNDER_HEAVY_LOAD
    backbone = Backbone(
        _CRACKING_SHARE * strength_kN, strength_kN, math.nan, capping, last, "shear", residual
    )
    # Wallace, Elwood and Massone (2008) carry the columns' model of axial failure over to walls.
    bars_kN = KPA_PER_MPA * section.tie_steel.yield_mpa * sum(leg.area * ratio for leg, ratio in legs)
    return WallShear(backbone, max(formulas.axial_failure_drift(axial_kN, bars_kN), last))
