"""A whole linear analysis: both directions, the code's checks and the load combinations."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from mafsal.analyses.linear.basement import with_code_base
from mafsal.analyses.linear.combinations import Combination, combine_loads, envelope_table
from mafsal.analyses.linear.conditions import (
    Condition,
    drift_condition,
    irregularity_conditions,
    lateral_force_condition,
    model_conditions,
    setting_conditions,
    system_conditions,
)
from mafsal.analyses.linear.earthquake import Earthquake, axis_of
from mafsal.analyses.linear.lateral import LateralForces, equivalent_lateral_force
from mafsal.analyses.linear.spectrum import response_spectrum
from mafsal.analyses.linear.system import wall_shares
from mafsal.analyses.modal import modal_analysis
from mafsal.codes.tbdy2018 import linear
from mafsal.codes.tbdy2018.spectrum import elastic_acceleration_g
from mafsal.common.documents import Document, validate
from mafsal.models.basement import ground_storey, ground_walls
from mafsal.models.building import Building
from mafsal.models.drift import storey_largest
from mafsal.models.site import DESIGN_EARTHQUAKE, site_levels
from mafsal.models.system import SeismicSystem

Method = Literal["response_spectrum", "lateral_force"]


class LinearOptions(Document):
    """What both methods, and design, have in common."""

    combination: Literal["CQC", "SRSS"] = Field(default="CQC", description="How the modes combine")
    eccentricity: float = Field(
        default=linear.ACCIDENTAL_ECCENTRICITY, ge=0, le=0.5, description="Accidental; a share of the plan"
    )
    infill: Literal["attached", "separated"] = Field(
        default="attached", description="How the infill meets the frame, which sets the drift limit"
    )
    dd3_ratio: float | None = Field(
        default=None, gt=0, le=1, description="λ of the drift check: Sae of DD-3 over Sae of DD-2, at Tp"
    )
    rigid_basement: bool | None = Field(default=None, description="By default, as 3.3.1.1 decides")


class LinearSettings(LinearOptions):
    method: Method = Field(default="response_spectrum", description="TBDY 2018 4.8.2 or 4.7")


@dataclass(frozen=True)
class LinearAnalysis:
    """The results of `linear_analysis`, in kN, m and s. Ratios are fractions.

    Attributes:
        base_storey: The first storey above any rigid basements, counted from 1.
        systems: The structural system of each direction, "X" and "Y". Each has the behaviour factor `r`, the
            overstrength factor `d` and the `importance` factor.
        directions: A table with a row for each direction. It has the system, R and D, the periods,
            `base_shear_kN`, the walls' shares, and the drift and irregularity factors of the worst storey.
        storeys: A table with a row for each direction and each storey from `base_storey` up. It has
            `shear_kN`, the displacement, the drift ratios, and the factors of irregularity and stability.
        walls: A table with a row for each direction and wall of the ground storey. It has the wall's
            `overturning_ratio` and `shear_ratio`.
        checks: A table with a row for each condition of the code. Its columns are `direction`, `check`,
            `clause`, `value`, `limit` and `result`. The result is "met", "not_met" or "unknown".
        member_forces: A table with the envelope of the load combinations, in kN and kN m, for each member end
            and direction of bending. Compression and sagging are positive.
        combinations: The load combinations, each with its `name` and its member forces.
        warnings: A sentence for each check whose result is "unknown", which says why.
    """

    base_storey: int
    systems: dict[str, SeismicSystem]
    directions: pd.DataFrame
    storeys: pd.DataFrame
    walls: pd.DataFrame
    checks: pd.DataFrame
    member_forces: pd.DataFrame
    combinations: tuple[Combination, ...]
    warnings: tuple[str, ...] = ()


def linear_analysis(building: Building, **settings: Any) -> LinearAnalysis:
    """Analyse a building under earthquake loads by the linear methods of TBDY 2018 chapter 4.

    A condition of the code that is not met raises no error. It is a row of the result's `checks`.

    Args:
        building: The building to analyse. It needs a site, but no bars.
        **settings: Any of these keywords.

            - `method` is "response_spectrum" (4.8.2, the default) or "lateral_force" (4.7).
            - `combination` is the rule that combines the modes, "CQC" (the default) or "SRSS".
            - `eccentricity` is the accidental eccentricity as a fraction of the plan's size, from 0 to 0.5.
              The default is 0.05.
            - `infill` is "attached" (the default) or "separated" from the frame. It sets the drift limit.
            - `dd3_ratio` is λ of the drift check, above 0 and at most 1: the spectral acceleration of the
              DD-3 earthquake over that of DD-2. By default it comes from the building's `site.dd3`, if any.
            - `rigid_basement` says whether the basements are rigid. By default 3.3.1.1 decides.

    Returns:
        A `LinearAnalysis`, in kN, m and s.

    Raises:
        InputError: If a keyword is unknown or out of range, if the building has no site, or if its linear
            model is unstable.

    Example:
        >>> house = mafsal.read_building("models/house.toml")
        >>> result = mafsal.linear_analysis(house, method="lateral_force", dd3_ratio=0.4)
        >>> print(result.directions[["direction", "r", "base_shear_kN"]])
    """
    chosen = validate(settings, LinearSettings, None)
    building = with_code_base(building, chosen.rigid_basement)
    common: dict[str, Any] = {"eccentricity": chosen.eccentricity, "rigid_basement": True}
    laterals = {way: equivalent_lateral_force(building, way, **common) for way in building.directions}
    earthquakes, scales = {way: lateral.earthquake for way, lateral in laterals.items()}, {}
    if chosen.method == "response_spectrum":
        for way in building.directions:
            modal = response_spectrum(building, way, combination=chosen.combination, **common)
            earthquakes[way], scales[way] = modal.earthquake, modal.scale
    storeys = {way: _storeys(building, quake, laterals[way].system) for way, quake in earthquakes.items()}
    walls = {way: _walls(building, quake) for way, quake in earthquakes.items()}
    directions = pd.DataFrame(
        _direction(building, way, lateral, scales.get(way, 1.0), storeys[way], walls[way])
        for way, lateral in laterals.items()
    )
    second_order = dict(zip(directions["direction"], directions["second_order_factor"], strict=True))
    combinations = combine_loads(building, earthquakes, second_order)
    systems = {way: lateral.system for way, lateral in laterals.items()}
    checked = _conditions(building, directions, systems, chosen)
    return LinearAnalysis(
        base_storey=building.document.basement_storeys + 1,
        systems=systems,
        directions=directions,
        storeys=pd.concat(storeys.values(), ignore_index=True),
        walls=pd.concat(walls.values(), ignore_index=True),
        checks=pd.DataFrame(checked).drop(columns="warning").astype({"value": float, "limit": float}),
        member_forces=envelope_table(building, combinations),
        combinations=combinations,
        warnings=tuple(condition.warning for condition in checked if condition.warning),
    )


def _storeys(building: Building, quake: Earthquake, system: SeismicSystem) -> pd.DataFrame:
    """Shears are for centred masses; displacements and drifts are the worst of the placings."""
    axis, first = axis_of(building, quake.direction), building.document.basement_storeys
    heights = np.array(building.document.storey_heights_m)
    carried = np.cumsum([floor.weight_kN for floor in building.floors][::-1])[::-1]
    largest, mean, _ = np.array([terms.drifts(axis) for terms in quake.upper]).swapaxes(0, 1)
    shears = np.array([terms.storey_shear_kN(axis) for terms in quake.upper])
    walls = np.zeros((len(building.members), 2, len(heights)))
    for index, member in enumerate(building.members):
        if member.kind.endswith("wall"):
            walls[index, :, member.storey - 1] = member.plane_shares(axis)
    in_walls = quake.upper[0].peak("shear_kN", lambda shear: np.tensordot(shear[:, :, 0], walls, 2))
    moved = np.max([terms.peak("floor_displacement")[:, axis] for terms in quake.upper], axis=0)
    drift = quake.drift_factor * largest.max(axis=0)
    table = pd.DataFrame(
        {
            "direction": quake.direction,
            "storey": np.arange(len(heights)) + 1,
            "shear_kN": shears[0],
            "wall_shear_ratio": in_walls / shears[0],
            "reduced_displacement_m": quake.drift_factor * storey_largest(building, moved),
            "reduced_drift_ratio": drift,
            "effective_drift_ratio": system.r / system.importance * drift,
            "stability_index": (mean * carried / shears).max(axis=0),
        }
    )[first:]
    return table.assign(torsion_factor=quake.torsion_factors, soft_storey_factor=quake.soft_storey_factors)


def _walls(building: Building, quake: Earthquake) -> pd.DataFrame:
    names = [building.members[index].name for index in ground_walls(building, quake.direction)]
    overturning, shear = wall_shares(quake.upper[0], quake.direction)
    labels = {"direction": [quake.direction] * len(names), "wall": names}
    return pd.DataFrame(labels, dtype=str).assign(overturning_ratio=overturning, shear_ratio=shear)


def _direction(
    building: Building,
    way: str,
    lateral: LateralForces,
    scale: float,
    storeys: pd.DataFrame,
    walls: pd.DataFrame,
) -> dict[str, Any]:
    system = lateral.system
    worst = storeys[
        ["effective_drift_ratio", "torsion_factor", "soft_storey_factor", "stability_index"]
    ].max()
    return {
        "direction": way,
        "system": system.name,
        "r": system.r,
        "d": system.d,
        "importance": system.importance,
        "r_from": system.reason,
        "system_overturning_ratio": system.overturning_ratio,
        "design_class": system.design_class,
        "height_class": system.height_class,
        "base_storey": building.document.basement_storeys + 1,
        "rayleigh_period_s": lateral.rayleigh_period_s,
        "lateral_force_period_s": lateral.period_s,
        "weight_kN": lateral.weight_kN,
        "lateral_force_shear_kN": lateral.base_shear_kN,
        "modal_scale": scale,
        "base_shear_kN": storeys["shear_kN"].iloc[0],
        "overturning_ratio": walls["overturning_ratio"].sum(),
        "wall_shear_ratio": storeys.set_index("storey")["wall_shear_ratio"][ground_storey(building)],
        **worst,
        "second_order_factor": linear.second_order_factor(worst["stability_index"], system.r, system.d),
    }


def _dd3_ratio(building: Building, direction: str) -> float | None:
    """λ of 4.9.1.4 at the dominant period, if the building is analysed for DD-2 and its site has DD-3."""
    frequent = site_levels(building.document.site).get("DD-3")
    if frequent is None or building.earthquake != DESIGN_EARTHQUAKE:
        return None
    modes, design = modal_analysis(building), building.require_site()
    period = float(modes.periods_s[modes.dominant(direction)])
    return elastic_acceleration_g(period, frequent.sds, frequent.sd1) / elastic_acceleration_g(
        period, design.sds, design.sd1
    )


def _conditions(
    building: Building, directions: pd.DataFrame, systems: dict[str, SeismicSystem], chosen: LinearSettings
) -> list[Condition]:
    rows: list[Condition] = []
    for way, drift in zip(directions["direction"], directions["effective_drift_ratio"], strict=True):
        dd3_ratio = chosen.dd3_ratio or _dd3_ratio(building, way)
        rows += system_conditions(building, way, systems[way])
        if chosen.method == "lateral_force":
            rows.append(lateral_force_condition(building, way, systems[way]))
        rows.append(drift_condition(way, drift, chosen.infill, dd3_ratio))
    srss = chosen.method == "response_spectrum" and chosen.combination == "SRSS"
    return [
        *rows,
        *irregularity_conditions(building),
        *model_conditions(building, systems["X"]),
        *setting_conditions(building, chosen.eccentricity, srss=srss),
    ]
