"""The elastic response in the modes that a push does not follow, for multi-mode pushover (5.6.6)."""

from __future__ import annotations

import numpy as np

from mafsal.analyses.modal import floor_masses, model_modes
from mafsal.common.units import Array
from mafsal.engine.linear import rigidities, unit_responses
from mafsal.models.building import Building

# A mode that moves less of the mass than this changes no printed digit.
_LEAST_MASS_RATIO = 1e-8


def higher_modes(building: Building, axis: int, pushed_mode: int) -> dict[str, Array]:
    """Each other mode's response to a spectral acceleration of 1 m/s² along `axis`, as a run stores it.

    Members' arrays are those of their histories, with modes in place of steps. `rigidity_kNm2` is each
    member's EI on its two axes.
    """
    modes, masses = model_modes(building), floor_masses(building)
    masses[: building.document.basement_storeys] = 0
    others = [
        k
        for k, ratio in enumerate(modes.mass_ratio[:, axis])
        if k != pushed_mode and ratio > _LEAST_MASS_RATIO
    ]
    forces = modes.participation[others, axis, None, None] * masses * modes.shapes[others]
    response = unit_responses(building, building.stiffness).combine(forces.reshape(len(others), masses.size))
    # A beam's moment rises along it by its shear, and a column's falls.
    inwards_m = np.array(
        [
            np.multiply(member.hinges_m, (1, -1) if member.kind == "beam" else (-1, 1))
            for member in building.members
        ]
    )
    own = rigidities(building, building.stiffness)[: len(building.members)]
    return {
        "mode_period_s": modes.periods_s[others],
        "mode_floor_motion": response.floor_displacement,
        "mode_storey_shear_kN": np.cumsum(forces[:, ::-1, :2], axis=1)[:, ::-1],
        "mode_axial_kN": response.axial_kN.mean(axis=-1),
        "mode_moment_kNm": response.moment_kNm + response.shear_kN * inwards_m[..., None],
        "mode_shear_kN": response.shear_kN,
        "rigidity_kNm2": np.array([each.bending for each in own]),
    }
