"""Linear time history by the superposition of every mode, with each member's forces against its strength."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from mafsal.analyses.modal import code_stiffness, floor_masses, modal_analysis
from mafsal.checks.settlement.capacity_ratios import (
    Combination,
    MemberChoice,
    capacity_ratios,
    chosen_members,
    member_labels,
)
from mafsal.checks.variants import with_code
from mafsal.common.units import GRAVITY_M_S2, Array
from mafsal.engine.linear import LoadCase, solve_linear, unit_responses
from mafsal.models.building import Building
from mafsal.models.drift import centre_drifts_m
from mafsal.records.spectra import oscillator_history

POINTS_PER_PERIOD = 40
_MOST_PARTS = 10


class LinearHistorySettings(MemberChoice):
    """The code's combination is G + Q + E. The damping ratio is the building's, in every mode."""

    load_reduction: float = Field(default=1.0, ge=1, le=8, description="Divides the earthquake's forces")
    variants: dict[str, Combination] = Field(
        default={}, description="Other combinations by name, reported beside the code's"
    )

    @model_validator(mode="after")
    def _named(self) -> Self:
        with_code(Combination(), self.variants)
        return self


@dataclass(frozen=True)
class LinearHistory:
    """`floor_displacement` is (steps, floors, 3) and `storeys` has the peaks, neither of them reduced.

    `members` has the largest value in time of each force and ratio, from forces that act at the same instant,
    and the moment strength at the instant of the largest moment ratio.
    """

    time_s: Array
    floor_displacement: Array
    storeys: pd.DataFrame
    members: pd.DataFrame


def linear_time_history(
    building: Building,
    acceleration_g: Array,
    dt_s: float,
    angle_deg: float = 0.0,
    settings: LinearHistorySettings | None = None,
) -> LinearHistory:
    """Shake the linear model with a pair (2, samples), whose first component lies `angle_deg` from X."""
    settings = settings or LinearHistorySettings()
    chosen, modes = chosen_members(building, settings), modal_analysis(building)
    shortest = min(modes.periods_s[modes.dominant(direction)] for direction in building.directions)
    parts = min(math.ceil(POINTS_PER_PERIOD * dt_s / shortest), _MOST_PARTS)
    # The peak may come in the free vibration after the record's end.
    padded = np.pad(acceleration_g, ((0, 0), (0, math.ceil(modes.periods_s[0] / dt_s))))
    step = dt_s / parts
    time = np.arange((padded.shape[1] - 1) * parts + 1) * step
    cos, sin = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
    turned = GRAVITY_M_S2 * np.array([[cos, -sin], [sin, cos]]) @ padded
    ground = np.array([np.interp(time, time[::parts], component) for component in turned])
    damping = building.document.modelling.damping_ratio
    # (steps, modes): ω² times each modal coordinate, which scales that mode's inertia forces.
    amounts = np.column_stack(
        [
            oscillator_history(-participation[:2] @ ground, step, period, damping)
            for period, participation in zip(modes.periods_s, modes.participation, strict=True)
        ]
    )
    inertia = modes.shapes * floor_masses(building)
    modal = unit_responses(building, code_stiffness(building)).combine(inertia.reshape(len(inertia), -1))
    motion = np.tensordot(amounts, modal.floor_displacement, 1)
    shears = np.tensordot(amounts, np.cumsum(inertia[:, ::-1], axis=1)[:, ::-1], 1)
    drifts = centre_drifts_m(building, motion)
    storeys = [
        {
            "direction": direction,
            "storey": floor.storey,
            "displacement_m": np.abs(motion[:, level, axis]).max(),
            "drift_ratio": np.abs(drifts[:, level, axis]).max() / floor.height_m,
            "shear_kN": np.abs(shears[:, level, axis]).max(),
        }
        for axis, direction in enumerate(building.directions)
        for level, floor in enumerate(building.floors)
    ]
    variants = with_code(Combination(), settings.variants)
    loads = [LoadCase(building.gravity(combination.gravity_factors)) for combination in variants.values()]
    gravity, rows = solve_linear(building, loads, code_stiffness(building)), []
    for number, (variant, combination) in enumerate(variants.items()):
        for index in chosen:
            axial, moment, shear = (
                getattr(gravity, field)[number, index]
                + np.tensordot(amounts, getattr(modal, field)[:, index], 1) / settings.load_reduction
                for field in ("axial_kN", "moment_kNm", "shear_kN")
            )
            member = building.members[index]
            if member.kind != "beam" and len(building.directions) == 2:
                kept = _extreme_instants(axial, moment, shear)
                axial, moment, shear = axial[kept], moment[kept], shear[kept]
            ratios = capacity_ratios(member, axial, moment, shear, combination, building.directions)
            peaks = {name: np.fmax.reduce(values) for name, values in ratios._asdict().items()}
            worst = np.nan_to_num(ratios.moment_capacity_ratio).argmax()
            peaks["moment_strength_kNm"] = ratios.moment_strength_kNm[worst]
            rows.append({"variant": variant, **member_labels(member), **peaks})
    return LinearHistory(time, motion, pd.DataFrame(storeys), pd.DataFrame(rows))


def _extreme_instants(axial: Array, moment: Array, shear: Array) -> list[int]:
    """A section's strength is convex, so its ratios peak at a corner of the hull of its forces' path."""
    from scipy.spatial import ConvexHull

    paths = (np.column_stack((axial[:, end], forces[:, end])) for end in (0, 1) for forces in (moment, shear))
    # "QJ" shifts the points by round-off, so that a path that keeps to a plane has a hull too.
    return sorted({int(k) for path in paths for k in ConvexHull(path, qhull_options="QJ").vertices})
