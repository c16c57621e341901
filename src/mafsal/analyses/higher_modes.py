"""The mode that a push follows, and the elastic response in the others, for multi-mode pushover (5.6.6)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mafsal.analyses.modal import floor_masses, model_modes
from mafsal.common.units import Array
from mafsal.engine.linear import rigidities, unit_responses
from mafsal.models.building import Building
from mafsal.models.drift import carried_by_storeys

# A mode that moves less of the mass than this changes no printed digit.
_LEAST_MASS_RATIO = 1e-8
_SAME_PERIOD = 0.005


class PushedMode(NamedTuple):
    """A `shape` (floors, 3) of unit modal mass, and the `numbers` of the modes that it is made of."""

    shape: Array
    period_s: float
    participation: float
    mass_ratio: float
    numbers: list[int]


def pushed_mode(building: Building, axis: int) -> PushedMode:
    """The dominant mode, with any whose period is within half a percent of its own.

    Such modes move as one. In a square plan a few bars can turn them far from the axes, and either alone
    would then be pushed askew.
    """
    modes = model_modes(building)
    period_s = float(modes.periods_s[modes.dominant("XY"[axis])])
    numbers = np.flatnonzero(np.abs(modes.periods_s / period_s - 1) <= _SAME_PERIOD)
    shares = modes.participation[numbers, axis]
    participation = float(np.linalg.norm(shares))
    shape = np.tensordot(shares / participation, modes.shapes[numbers], 1)
    mass_ratio = float(modes.mass_ratio[numbers, axis].sum())
    return PushedMode(shape, period_s, participation, mass_ratio, numbers.tolist())


def higher_modes(building: Building, axis: int, pushed: PushedMode) -> dict[str, Array]:
    """Each other mode's response to a spectral acceleration of 1 m/s² along `axis`, as a run stores it.

    Members' arrays are those of their histories, with modes in place of steps. `rigidity_kNm2` is each
    member's EI on its two axes.
    """
    modes, masses = model_modes(building), floor_masses(building)
    masses[: building.diaphragms_up_to(building.document.basement_storeys)] = 0
    others = [
        k
        for k, ratio in enumerate(modes.mass_ratio[:, axis])
        if k not in pushed.numbers and ratio > _LEAST_MASS_RATIO
    ]
    forces = modes.participation[others, axis, None, None] * masses * modes.shapes[others]
    response = unit_responses(building, building.stiffness, infilled=True).combine(
        forces.reshape(len(others), masses.size)
    )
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
        "mode_storey_shear_kN": carried_by_storeys(building, forces[..., :2].swapaxes(1, 2)).swapaxes(1, 2),
        "mode_axial_kN": response.axial_kN.mean(axis=-1),
        "mode_moment_kNm": response.moment_kNm + response.shear_kN * inwards_m[..., None],
        "mode_shear_kN": response.shear_kN,
        "rigidity_kNm2": np.array([each.bending for each in own]),
    }
