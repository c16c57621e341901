"""The two loads of each code: that of the storeys above ground, and the basement's own."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from mafsal.analyses.linear import equivalent_lateral_force
from mafsal.analyses.linear.earthquake import accidental_offsets_m, heights_above_ground_m
from mafsal.analyses.linear.system import overturning_ratios
from mafsal.checks.basement.settings import BasementSettings, Loads1998, Variant1998
from mafsal.checks.variants import CODE, rounded, with_code
from mafsal.codes.abyyhy1998 import loads
from mafsal.codes.dbybhy2007 import spectrum
from mafsal.codes.tbdy2018 import linear
from mafsal.common.units import Array
from mafsal.engine.linear import StaticResponse, unit_responses
from mafsal.models.basement import ground_walls
from mafsal.models.building import Building
from mafsal.models.drift import edge_drifts_m


class Stages(NamedTuple):
    """The floor forces and responses of the upper part's load and the basement's, and how they combine."""

    facts: dict[str, Any]
    forces_kN: tuple[Array, Array]
    responses: tuple[StaticResponse, StaticResponse]
    combine: Callable[[Array, Array], Array]


def all_stages(
    building: Building, axis: int, settings: BasementSettings
) -> Iterator[tuple[str, str, Stages]]:
    if old := settings.abyyhy_1998:
        for name, variant in with_code(Variant1998(), old.variants).items():
            yield "ABYYHY 1998", name, _stages_1998(building, axis, old, variant, settings.eccentricity)
    if settings.tbdy_2018:
        forces = equivalent_lateral_force(
            building, "XY"[axis], eccentricity=settings.eccentricity, rigid_basement=True
        )
        assert forces.basement_response is not None
        facts = {"period_s": forces.period_s, "r": forces.system.r, "upper_weight_kN": forces.weight_kN}
        applied = forces.floor_forces_kN, forces.basement_forces_kN
        yield "TBDY 2018", CODE, Stages(facts, applied, (forces.response, forces.basement_response), np.add)


def _stages_1998(
    building: Building, axis: int, site: Loads1998, variant: Variant1998, eccentricity: float
) -> Stages:
    """The code of 1998 takes gross sections."""
    first, direction = building.document.basement_storeys, "XY"[axis]
    unit = unit_responses(building, "gross")
    weights = np.array([floor.weight_kN for floor in building.floors])
    heights = heights_above_ground_m(building)

    def respond(forces: Array, offsets: Array) -> StaticResponse:
        cases = np.zeros((2, len(forces), 3))
        cases[:, :, axis], cases[:, :, 2] = forces, np.outer([1, -1], offsets * forces)
        return unit.combine(cases.reshape(2, -1))

    walls = [building.members[index] for index in ground_walls(building, direction)]
    legs = [
        (leg.area, leg.sides[axis])
        for w in walls
        for leg in w.section.outline
        if np.argmax(leg.sides) == axis
    ]
    frames = any(member.kind == "column" and member.storey == first + 1 for member in building.members)
    empirical = loads.empirical_period_s(heights[-1], legs, frames=frames)
    trial = weights * heights
    moved = respond(trial, 0 * trial).floor_displacement[0, first:, axis]
    masses = np.array([floor.mass_t for floor in building.floors[first:]])
    rayleigh = linear.rayleigh_period_s(masses, trial[first:], moved)
    exact = loads.design_period_s(empirical, rayleigh, heights[-1], site.zone)
    period = rounded(float(exact), variant.period_decimals)
    wall_ratio = float(overturning_ratios(building, direction).sum())
    r = (
        variant.r
        or site.r
        or loads.behaviour_factor(building.document.system.ductility, wall_ratio, frames=frames)
    )
    coefficient = rounded(spectrum.spectrum_coefficient(period, site.soil), variant.spectrum_decimals)
    ground = spectrum.ground_acceleration_coefficient(site.zone) * site.importance
    reduction = loads.load_reduction_factor(period, r, spectrum.corner_periods(site.soil)[0])
    weight = weights[first:].sum()
    upper = weight * loads.base_shear_g(ground, coefficient, reduction)
    upper *= loads.lateral_force_shares(weights, heights, period)
    below = np.where(np.arange(len(weights)) < first, weights * loads.basement_acceleration_g(ground), 0.0)
    offsets = accidental_offsets_m(building, axis, eccentricity)
    edges = edge_drifts_m(building, respond(upper, offsets).floor_displacement)[:, first:, axis]
    torsion = (np.abs(edges).max(axis=-1) / np.abs(edges.mean(axis=-1))).max(axis=0)
    offsets[first:] *= linear.eccentricity_amplification(torsion)  # eq. 6.10 is TBDY's eq. 4.29
    facts = {"period_s": exact, "spectrum_coefficient": coefficient, "r": r, "upper_weight_kN": weight}
    responses = respond(upper, offsets), respond(below, offsets)
    return Stages(facts, (upper, below), responses, loads.basement_force)
