"""The equivalent lateral force method (TBDY 2018 4.7)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mafsal.analyses.linear.basement import with_code_base
from mafsal.analyses.linear.earthquake import (
    Earthquake,
    Terms,
    accidental_offsets_m,
    axis_of,
    force_placings,
    heights_above_ground_m,
)
from mafsal.analyses.linear.irregularity import drift_irregularity
from mafsal.analyses.linear.system import seismic_system, unit_lateral_forces
from mafsal.analyses.summary import floor_force_response
from mafsal.codes.tbdy2018 import linear
from mafsal.common.errors import InputError
from mafsal.common.units import GRAVITY_M_S2, Array
from mafsal.engine.linear import StaticResponse
from mafsal.models.building import Building
from mafsal.models.system import SeismicSystem


@dataclass(frozen=True)
class LateralForces:
    """The equivalent lateral forces in one direction, and the signed response to them.

    `period_s` is the one used, and `weight_kN` that above the basements. `floor_forces_kN` is the first load
    case of 4.7.5, with nothing on the basements; `basement_forces_kN` is the second. The cases of `response`
    and `basement_response` are the forces centred and then, if there is an eccentricity, moved by plus and
    by minus `eccentricity_m`.
    """

    system: SeismicSystem
    rayleigh_period_s: float
    period_s: float
    weight_kN: float
    spectral_shear_kN: float
    minimum_shear_kN: float
    base_shear_kN: float
    floor_forces_kN: Array
    basement_forces_kN: Array
    eccentricity_m: Array
    response: StaticResponse
    basement_response: StaticResponse | None
    earthquake: Earthquake


def equivalent_lateral_force(
    building: Building,
    direction: str,
    *,
    period_s: float | None = None,
    eccentricity: float = linear.ACCIDENTAL_ECCENTRICITY,
    rigid_basement: bool | None = None,
) -> LateralForces:
    """Load a building in "X" or "Y" by TBDY 2018 4.7.

    The period is Rayleigh's, at most 1.4 TpA; a given `period_s` is taken as it is. `eccentricity` is a share
    of each floor's size, and grows by eq. 4.29 in storeys that twist in either direction. Unless
    `rigid_basement` says, 3.3.1.1 decides whether basements are rigid; those that are not are loaded as
    ordinary storeys.
    """
    if period_s is not None and not 0 < period_s < np.inf:
        raise InputError(f"a period of {period_s:g} s is not possible.", cure="Give one above 0.")
    building = with_code_base(building, rigid_basement)
    axis, system = axis_of(building, direction), seismic_system(building, direction)
    first = building.diaphragms_up_to(building.document.basement_storeys)
    weights = GRAVITY_M_S2 * np.array([diaphragm.mass_t for diaphragm in building.diaphragms])
    rayleigh = _rayleigh_period_s(building, axis)
    period = period_s or min(rayleigh, linear.PERIOD_LIMIT_FACTOR * system.empirical_period_s)
    weight = float(weights[first:].sum())
    spectral = weight * system.reduced_acceleration_g(period)
    minimum = weight * linear.least_base_shear_g(system.site.sds, system.importance)
    shear = max(spectral, minimum)
    forces, below = shear * unit_lateral_forces(building, axis)[:, axis], np.zeros(len(weights))
    below[:first] = weights[:first] * linear.basement_acceleration_g(system.site.sds)

    offsets = accidental_offsets_m(building, axis, eccentricity)
    irregularity = drift_irregularity(building, rigid_basement=True)
    torsion, soft = irregularity.torsion_factors[direction], irregularity.soft_storey_factors[direction]
    offsets *= irregularity.eccentricity_amplification(building)
    upper = force_placings(building, axis, forces, offsets)
    basement = force_placings(building, axis, below, offsets) if first else ()
    for_drift = weight * system.reduced_acceleration_g(period_s or rayleigh)

    def response(placings: tuple[Terms, ...]) -> StaticResponse:
        return floor_force_response(building, np.concatenate([terms.forces for terms in placings]))

    return LateralForces(
        system=system,
        rayleigh_period_s=rayleigh,
        period_s=period,
        weight_kN=weight,
        spectral_shear_kN=spectral,
        minimum_shear_kN=minimum,
        base_shear_kN=shear,
        floor_forces_kN=forces,
        basement_forces_kN=below,
        eccentricity_m=offsets,
        response=response(upper),
        basement_response=response(basement) if basement else None,
        earthquake=Earthquake(direction, upper, basement, for_drift / shear, torsion, soft),
    )


def _rayleigh_period_s(building: Building, axis: int) -> float:
    """Eq. 4.26, whose trial forces are shared by mass and height, with no added force at the top."""
    masses = np.array([floor.mass_t for floor in building.diaphragms])
    trial = masses * heights_above_ground_m(building)
    (centred,) = force_placings(building, axis, trial, np.zeros(len(trial)))
    moved = centred.peak("floor_displacement")[:, axis]
    first = building.diaphragms_up_to(building.document.basement_storeys)
    return linear.rayleigh_period_s(masses[first:], trial[first:], moved[first:])
