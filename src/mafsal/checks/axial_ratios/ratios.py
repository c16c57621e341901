"""Columns' axial forces under gravity and earthquake, as multiples of their tributary loads."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
import shapely
from pydantic import Field, model_validator

from mafsal.analyses.linear import LateralForces, equivalent_lateral_force
from mafsal.analyses.modal import code_stiffness
from mafsal.checks.axial_ratios.tributary import tributary_loads_kN
from mafsal.checks.scope import require_plain_frame
from mafsal.checks.variants import rounded, with_code
from mafsal.codes.tbdy2018 import linear
from mafsal.codes.tbdy2018.detailing import COLUMN_AXIAL_RATIO
from mafsal.codes.tbdy2018.spectrum import corner_periods
from mafsal.codes.ts498 import live_loads
from mafsal.common.documents import Document
from mafsal.common.errors import InputError, located
from mafsal.common.units import GRAVITY_M_S2, KPA_PER_MPA, Array
from mafsal.engine.linear import LoadCase, solve_linear
from mafsal.models.building import Building

_NO_LOAD_KN = 1e-6


class AxialVariant(Document):
    """Departures from the codes. With none given, it is the codes' own method."""

    live_load_reduction: Literal["floors_carried", "whole_building"] = Field(
        default="floors_carried",
        description='"whole_building": one β in all storeys, and γ by the storey\'s number from the ground',
    )
    vertical_earthquake: bool = Field(default=True, description="Add 0.3 Ez = 0.2 SDS G to Ndm")
    period_decimals: int | None = Field(default=None, ge=2, le=6, description="Round the period")
    spectrum_decimals: int | None = Field(default=None, ge=2, le=6, description="Round SDS and SD1")
    gravity_m_s2: float = Field(default=GRAVITY_M_S2, ge=9.7, le=10, description="g in the base shear")


class AxialRatioSettings(Document):
    """kP and kE of the columns, and the check of their area by TBDY 2018 7.3.1.2."""

    occupancy: live_loads.Occupancy = Field(
        default="other", description='The row of TS 498 table 8; "other" reduces no live load'
    )
    columns: str = Field(default="all", description='Grid points, as "A1-D2"')
    eccentricity: float = Field(
        default=linear.ACCIDENTAL_ECCENTRICITY, ge=0, le=0.5, description="Accidental, as a share of the plan"
    )
    variants: dict[str, AxialVariant] = Field(default={}, description="By name; reported beside the codes'")

    @model_validator(mode="after")
    def _named(self) -> Self:
        with_code(AxialVariant(), self.variants)
        return self


@dataclass(frozen=True)
class AxialRatios:
    """`base_shears` has a row for each variant and direction, and `columns` for each variant and column."""

    base_shears: pd.DataFrame
    columns: pd.DataFrame


def chosen_columns(building: Building, settings: AxialRatioSettings) -> list[int]:
    building.require_site()
    require_plain_frame(building, "the study of axial ratios")
    with located("columns"):
        places = [building.places_m(member)[0] for member in building.members if member.kind == "column"]
        labels = set(
            map(building.plan.label, building.plan.select_among(settings.columns, places, shapely.Polygon()))
        )
    chosen = [k for k, m in enumerate(building.members) if m.kind == "column" and m.points[0] in labels]
    if not chosen:
        cause = f'{building.name} has no column at "{settings.columns}".'
        raise InputError(cause, place="columns", cure="Name grid points where columns stand.")
    return chosen


def axial_ratios(building: Building, settings: AxialRatioSettings | None = None) -> AxialRatios:
    """Analyse the linear model under G, Q and the equivalent lateral forces of TBDY 2018."""
    settings = settings or AxialRatioSettings()
    chosen = chosen_columns(building, settings)
    members = [building.members[index] for index in chosen]
    loads = building.gravity({"self_weight": 1.0, "dead": 1.0}), building.gravity({"live": 1.0, "snow": 1.0})
    gravity = solve_linear(building, [LoadCase(load) for load in loads], code_stiffness(building))
    dead, live = gravity.axial_kN[:, chosen, 0]
    dead_floors, live_floors = (tributary_loads_kN(building, load)[chosen] for load in loads)
    dead_0, live_0 = dead_floors.sum(axis=1), live_floors.sum(axis=1)
    lateral = {
        way: equivalent_lateral_force(building, way, eccentricity=settings.eccentricity)
        for way in building.directions
    }
    area = np.array([member.section.area_m2 for member in members])
    strength = KPA_PER_MPA * np.array([member.section.concrete.nominal_mpa for member in members])
    shears, parts = [], []
    for name, variant in with_code(AxialVariant(), settings.variants).items():
        seismic = {"X": np.zeros(len(chosen)), "Y": np.zeros(len(chosen))}
        for way, forces in lateral.items():
            shears.append({"variant": name, "direction": way, **_base_shear(forces, variant)})
            scale = shears[-1]["base_shear_kN"] / forces.base_shear_kN
            seismic[way] = scale * np.abs(forces.response.axial_kN[:, chosen, 0]).max(axis=0)
            if forces.basement_response is not None:
                seismic[way] += np.abs(forces.basement_response.axial_kN[:, chosen, 0]).max(axis=0)
        x, y, share = seismic["X"], seismic["Y"], linear.OTHER_DIRECTION_SHARE
        earthquake = np.maximum(x + share * y, y + share * x)
        beta, gamma = _reductions(building, chosen, live_floors, settings.occupancy, variant)
        ratios: dict[str, Array] = {}
        for number, factor in enumerate((1.0, beta, gamma), 1):
            tributary = dead_0 + factor * live_0
            tributary[tributary < _NO_LOAD_KN] = np.nan
            ratios |= {
                f"kP{number}": (dead + factor * live) / tributary,
                f"kE{number}": earthquake / tributary,
            }
        with_vertical = linear.gravity_factors(building.require_site().sds)["G+Q+0.3Ez"][0]
        design = (with_vertical if variant.vertical_earthquake else 1.0) * dead + beta * live + earthquake
        table = {
            "variant": name,
            "storey": [member.storey for member in members],
            "name": [member.name for member in members],
            "tributary_dead_kN": dead_0,
            "tributary_live_kN": live_0,
            "beta": beta,
            "gamma": gamma,
            "dead_kN": dead,
            "live_kN": live,
            "earthquake_X_kN": x,
            "earthquake_Y_kN": y,
            "earthquake_kN": earthquake,
            **dict(sorted(ratios.items(), key=lambda item: "kE" in item[0])),
            "design_axial_kN": design,
            "needed_area_m2": design / (COLUMN_AXIAL_RATIO * strength),
            "area_m2": area,
            "adequate": design <= COLUMN_AXIAL_RATIO * strength * area,
        }
        parts.append(pd.DataFrame(table))
    return AxialRatios(pd.DataFrame(shears), pd.concat(parts, ignore_index=True))


def _base_shear(forces: LateralForces, variant: AxialVariant) -> dict[str, Any]:
    """The base shear at the period of the analysis, and at TpA, in the variant's arithmetic."""
    site = forces.system.site
    sds, sd1 = (rounded(value, variant.spectrum_decimals) for value in site[:2])
    system = replace(forces.system, site=site._replace(sds=sds, sd1=sd1))
    weight = forces.weight_kN * (variant.gravity_m_s2 / GRAVITY_M_S2)
    period, empirical = (
        rounded(value, variant.period_decimals) for value in (forces.period_s, system.empirical_period_s)
    )
    least = weight * linear.least_base_shear_g(sds, system.importance)
    ta, tb = corner_periods(sds, sd1)
    return {
        "sds": sds,
        "sd1": sd1,
        "ta_s": ta,
        "tb_s": tb,
        "rayleigh_period_s": forces.rayleigh_period_s,
        "empirical_period_s": empirical,
        "period_s": period,
        "minimum_shear_kN": least,
        "base_shear_kN": max(weight * system.reduced_acceleration_g(period), least),
        "empirical_shear_kN": max(weight * system.reduced_acceleration_g(empirical), least),
    }


def _reductions(
    building: Building,
    chosen: list[int],
    live_floors: Array,
    occupancy: live_loads.Occupancy,
    variant: AxialVariant,
) -> tuple[Array, Array]:
    """β and γ of each chosen column."""
    if variant.live_load_reduction == "whole_building":
        beta = [live_loads.reduction_factor(len(building.floors), occupancy)] * len(chosen)
        gamma = [live_loads.floor_factor(building.members[index].storey, occupancy) for index in chosen]
    else:
        carried = [row[row > _NO_LOAD_KN].tolist() for row in live_floors]
        beta = [live_loads.reduction_factor(len(floors), occupancy) for floors in carried]
        gamma = [live_loads.floor_by_floor_factor(floors, occupancy) for floors in carried]
    return np.array(beta), np.array(gamma)
