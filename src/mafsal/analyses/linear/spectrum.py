"""The response spectrum method (TBDY 2018 4.8.2)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.linalg import block_diag

from mafsal.analyses.linear.basement import with_code_base
from mafsal.analyses.linear.earthquake import Earthquake, Terms, accidental_offsets_m, axis_of
from mafsal.analyses.linear.irregularity import drift_irregularity
from mafsal.analyses.linear.lateral import equivalent_lateral_force
from mafsal.analyses.modal import code_stiffness, floor_masses, solve_modes
from mafsal.codes.tbdy2018 import linear
from mafsal.common.errors import InputError, suggest
from mafsal.common.units import GRAVITY_M_S2, Array
from mafsal.engine.linear import StaticResponse, unit_responses
from mafsal.models.building import Building
from mafsal.models.irregularity import layout_irregularities

ModalCombination = Literal["CQC", "SRSS", "ABS"]
Spectrum = Callable[[float], float]


@dataclass(frozen=True)
class SpectrumResponse:
    """The peak response in one direction, with every mode. All its values are magnitudes.

    `periods_s` and `mass_ratios` are those of the centred masses above the basements. `base_shear_kN` and
    `response` include `scale`, which is βtE. The cases of `response` are the masses centred and then, if
    there is an eccentricity, moved by plus and by minus `eccentricity_m`; a basement's own load is added in.
    """

    periods_s: Array
    mass_ratios: Array
    scale: float
    base_shear_kN: float
    eccentricity_m: Array
    response: StaticResponse
    earthquake: Earthquake


def response_spectrum(
    building: Building,
    direction: str,
    *,
    spectrum_g: Spectrum | None = None,
    combination: ModalCombination = "CQC",
    eccentricity: float = linear.ACCIDENTAL_ECCENTRICITY,
    rigid_basement: bool | None = None,
) -> SpectrumResponse:
    """Shake a building in "X" or "Y" with the site's reduced spectrum, scaled up by eq. 4.31 where need be.

    `spectrum_g` gives another acceleration for each period. It then acts on all the masses at once, and
    nothing is reduced, scaled or amplified. CQC takes the building's damping ratio.
    """
    if combination not in (known := ("CQC", "SRSS", "ABS")):
        raise InputError(f'there is no combination "{combination}".', cure=suggest(str(combination), known))
    building = with_code_base(building, False if spectrum_g else rigid_basement)
    axis, first = axis_of(building, direction), building.document.basement_storeys
    buried = building.diaphragms_up_to(first)
    offsets = accidental_offsets_m(building, axis, eccentricity)
    upper_masses = floor_masses(building)
    lower_masses = upper_masses.copy()
    upper_masses[:buried], lower_masses[buried:] = 0, 0

    def placings(masses: Array, spectrum: Spectrum) -> list[tuple[Array, Array, Terms]]:
        sides = (0, 1, -1) if offsets.any() else (0,)
        return [_modes(building, axis, masses, side * offsets, spectrum, combination) for side in sides]

    irregularity = drift_irregularity(building, rigid_basement=True)
    scale, for_drift, basement = 1.0, 1.0, []
    if spectrum_g:
        upper = placings(upper_masses, spectrum_g)
    else:
        lateral = equivalent_lateral_force(
            building, direction, eccentricity=eccentricity, rigid_basement=True
        )
        reduced = lateral.system.reduced_acceleration_g
        offsets *= irregularity.eccentricity_amplification(building)
        upper = placings(upper_masses, reduced)
        if first:
            basement = placings(lower_masses, lambda period: reduced(period, basement=True))
        irregular = irregularity.torsional or irregularity.soft or bool(layout_irregularities(building))
        modal_shear = float(upper[0][2].storey_shear_kN(axis)[first])
        # For drift, the shear to reach has neither the cap on the period nor the minimum (4.9.1.1).
        scale, for_drift = (
            linear.modal_scale_factor(modal_shear, share * lateral.base_shear_kN, irregular=irregular)
            for share in (1.0, lateral.earthquake.drift_factor)
        )
    earthquake = Earthquake(
        direction,
        tuple(terms.scaled(scale) for *_, terms in upper),
        tuple(terms for *_, terms in basement),
        for_drift / scale,
        irregularity.torsion_factors[direction],
        irregularity.soft_storey_factors[direction],
    )
    shear = float(earthquake.upper[0].storey_shear_kN(axis)[first])
    return SpectrumResponse(upper[0][0], upper[0][1], scale, shear, offsets, earthquake.peaks(), earthquake)


def _modes(
    building: Building, axis: int, masses: Array, offsets_m: Array, spectrum: Spectrum, combination: str
) -> tuple[Array, Array, Terms]:
    """Periods, mass ratios and modal forces, with each floor's mass moved across the earthquake."""
    to_masses = np.tile(np.eye(3), (len(masses), 1, 1))
    to_masses[:, axis, 2] = offsets_m if axis else -offsets_m
    moved, lumped = block_diag(*to_masses), masses.ravel()
    flexibility = unit_responses(building, code_stiffness(building)).floor_displacement
    influence = np.tile(np.eye(3), (len(masses), 1))
    periods, shapes = solve_modes(moved @ flexibility.reshape(lumped.size, -1) @ moved.T, lumped, influence)
    participation = (shapes * lumped) @ influence[:, axis]
    accelerations = np.array([spectrum(float(period)) for period in periods], float)
    if not (np.isfinite(accelerations) & (accelerations >= 0)).all():
        cure = f"Give one for every period from {periods[-1]:.3g} to {periods[0]:.3g} s."
        raise InputError("the spectrum has a negative or missing acceleration.", cure=cure)
    forces = (GRAVITY_M_S2 * accelerations * participation)[:, None] * shapes * lumped @ moved
    correlation = {
        "CQC": linear.modal_correlation(periods, building.document.modelling.damping_ratio),
        "SRSS": np.eye(len(periods)),
        "ABS": None,
    }[combination]
    ratios = participation**2 / masses[:, axis].sum()
    return periods, ratios, Terms(building, forces.reshape(len(periods), -1, 3), correlation)
