"""The result of an assessment, as tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from mafsal.checks.dbybhy_2007.damage import assess_members
from mafsal.checks.dbybhy_2007.members import Rules, SwayMember
from mafsal.checks.dbybhy_2007.verdict import building_level, storey_levels
from mafsal.codes.dbybhy2007 import spectrum
from mafsal.codes.dbybhy2007.linear import lateral_force_factor
from mafsal.codes.tbdy2018.linear import TOP_FORCE_SHARE, lateral_force_shares
from mafsal.common.documents import Document
from mafsal.common.units import Array

_MEMBER_VALUES = (
    "count", "secondary", "confined", "brittle", "zone", "ductile_zone", "gravity_axial_kN",
    "first_axial_kN", "first_capacity_kNm", "first_joint_ratio", "axial_kN", "axial_ratio",
    "first_mechanism_shear_kN", "mechanism_shear_kN", "beam_moments_kNm", "joint_ratio", "strong_joints",
    "capacity_shear_kN", "shear_strength_kN", "joint_shear_kN", "joint_strength_kN", "slenderness",
    "drift_ratio",
)  # fmt: skip
_END_VALUES = (
    "gravity_kNm", "earthquake_kNm", "hogging_kNm", "sagging_kNm", "capacity_kNm", "residual_kNm",
    "hinge_kNm", "simple_shear_kN", "capacity_shear_kN", "shear_ratio", "steel_index", "r",
)  # fmt: skip


class Hazard(Document):
    """The earthquake of DBYBHY 2007, 2.4 and 7.8."""

    zone: Literal[1, 2, 3, 4] = Field(description="The seismic zone")
    soil: Literal["Z1", "Z2", "Z3", "Z4"] = Field(description="The local soil class")
    exceedance_percent: Literal[50, 10, 2] = Field(default=10, description="Probability in 50 years")

    @property
    def ground_acceleration_g(self) -> float:
        """A0, times the factor of the probability."""
        factor = spectrum.HAZARD_FACTORS[self.exceedance_percent]
        return factor * spectrum.ground_acceleration_coefficient(self.zone)

    def acceleration_g(self, periods_s: Array) -> Array:
        """A(T) with I = 1 (7.4.2)."""
        return spectrum.elastic_acceleration_g(periods_s, self.ground_acceleration_g, self.soil)


@dataclass(frozen=True)
class Assessment:
    """`summary` holds `level_2007` (HK, CG, GÖ, collapse or undetermined) and what governs it.

    `storeys` has a row for each sway and storey, `members` one for each member under each sway, and `ends`
    two. `loads` has a row for each direction and floor, where the loads are known. A part of a building has
    no `summary` and no `storeys`.
    """

    summary: dict[str, Any]
    storeys: pd.DataFrame
    members: pd.DataFrame
    ends: pd.DataFrame
    loads: pd.DataFrame = field(default_factory=pd.DataFrame)


def lateral_loads(
    hazard: Hazard,
    direction: str,
    period_s: float,
    weights_kN: Mapping[int, float],
    heights_m: Sequence[float],
) -> pd.DataFrame:
    """Equivalent lateral forces with Ra = 1 (2.7, 7.5.1.1), from each storey's weight and height."""
    weights, elevations = np.array(list(weights_kN.values())), np.cumsum(heights_m)
    acceleration = float(hazard.acceleration_g(np.array([period_s]))[0])
    shear = weights.sum() * acceleration
    forces = shear * lateral_force_shares(weights, elevations)
    return pd.DataFrame(
        {
            "direction": direction,
            "storey": list(weights_kN),
            "period_s": period_s,
            "spectrum_coefficient": spectrum.spectrum_coefficient(period_s, hazard.soil),
            "acceleration_g": acceleration,
            "base_shear_kN": shear,
            "top_force_kN": TOP_FORCE_SHARE * len(weights) * shear,
            "force_kN": forces,
            "applied_force_kN": lateral_force_factor(len(weights)) * forces,
        }
    )


def assess(given: Sequence[SwayMember], rules: Rules, loads: Sequence[pd.DataFrame] = ()) -> Assessment:
    """Judge members whose elastic forces are known."""
    members, ends = assess_members(given, rules), []
    rows = []
    for member in members:
        label = {
            "direction": member.direction,
            "storey": member.storey,
            "name": member.name,
            "kind": member.kind,
        }
        rows.append(label | {name: getattr(member, name) for name in _MEMBER_VALUES})
        for name, end in zip("ij", member.ends, strict=True):
            limits = dict(zip(("MN", "GV", "GC"), end.limits, strict=True))
            ends.append(
                label
                | {"end": name, **{value: getattr(end, value) for value in _END_VALUES}}
                | {f"r_{limit}": value for limit, value in limits.items()}
                | {f"r_over_{limit}": end.r / value for limit, value in limits.items()}
                | {"zone": end.zone}
            )
        rows[-1]["r"] = float(np.fmax(member.ends[0].r, member.ends[1].r))
    storeys = storey_levels(members)
    summary = building_level(storeys, members) | {"knowledge_factor": rules.capacity_factor}
    forces = pd.concat(loads, ignore_index=True) if loads else pd.DataFrame()
    return Assessment(summary, storeys, pd.DataFrame(rows), pd.DataFrame(ends), forces)
