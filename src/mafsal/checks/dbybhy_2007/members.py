"""A member under one sway, as the assessment takes it in and fills it out.

NaN stands for what is not known. The assessment works out what it can, and never replaces a given value.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from math import nan
from typing import Literal

import numpy as np
from pydantic import Field

from mafsal.codes.dbybhy2007.limits import Limits
from mafsal.codes.dbybhy2007.linear import KNOWLEDGE_FACTORS
from mafsal.codes.ts500.flexure import BLOCK_STRESS_SHARE, block_depth_factor, moment_strength_kNm
from mafsal.common.documents import Document
from mafsal.common.units import KPA_PER_MPA, Array

Knowledge = Literal["limited", "moderate", "comprehensive"]
SWAYS = ("+X", "-X", "+Y", "-Y")
_CURVE_POINTS = 201


class Rules(Document):
    """How the assessment is carried out. The defaults are the code's; the rest imitate hand calculations."""

    knowledge: Knowledge | None = Field(
        default=None, description="Table 7.1. By default a building file's, or comprehensive; tables need it"
    )
    joint_correction: bool | list[str] = Field(
        default=True, description="Cut beam capacities where the columns are weaker; or only at these columns"
    )
    column_end_moments: Literal["code", "beams"] = Field(
        default="code", description='For capacity shear. "beams": the beams\' share, however weak the column'
    )
    wall_moments: Literal["envelope", "given"] = Field(
        default="envelope", description="Raise a slender wall's moments to the envelope of 3.6.6.1, or not"
    )
    wall_shear_ratio: Literal["base", "storey"] = Field(
        default="base", description="Where Mp / Md of a wall's capacity shear is taken"
    )
    joint_ratio_decimals: int | None = Field(
        default=None, ge=1, le=6, description="Round the joint ratio before it cuts beam capacities"
    )
    index_decimals: int | None = Field(
        default=None, ge=1, le=6, description="Round the axial ratio and the steel index before the r tables"
    )

    @property
    def capacity_factor(self) -> float:
        return KNOWLEDGE_FACTORS[self.knowledge or "comprehensive"]


@dataclass(frozen=True)
class Interaction:
    """The size of a section's moment capacity against its axial force, for each sign of the moment."""

    axial_kN: Array
    positive_kNm: Array
    negative_kNm: Array

    def at(self, axial_kN: float, sense: float) -> float:
        """Past an end of the curve the capacity is 0 if the curve closes there, and else unknown."""
        moments = self.positive_kNm if sense > 0 else self.negative_kNm
        beyond = [0.0 if moment <= 0 else nan for moment in moments[[0, -1]]]
        return float(np.maximum(np.interp(axial_kN, self.axial_kN, moments, *beyond), 0.0))


def rectangle_interaction(
    width_m: float, depth_m: float, bars_m: Array, areas_m2: Array, concrete_mpa: float, steel_mpa: float
) -> Interaction:
    """The curve of a rectangle by the stress block. `bars_m` are depths below the + face."""
    steel = KPA_PER_MPA * steel_mpa * areas_m2.sum()
    squash = KPA_PER_MPA * BLOCK_STRESS_SHARE * concrete_mpa * width_m * depth_m + steel
    axial, k1 = np.linspace(-steel, squash, _CURVE_POINTS), block_depth_factor(concrete_mpa)
    positive, negative = (
        moment_strength_kNm(width_m, depth_m, depths, areas_m2, concrete_mpa, steel_mpa, axial[1:-1], k1=k1)
        for depths in (bars_m, depth_m - bars_m)
    )
    return Interaction(axial, np.pad(np.nan_to_num(positive), 1), np.pad(np.nan_to_num(negative), 1))


@dataclass
class End:
    """End i (left or bottom) or j. A beam's moments are positive in sagging.

    `sense` is the sign of the moment that the sway adds, and `capacity_kNm` the capacity in that sense,
    before the knowledge factor. `hinge_kNm` is its moment in the mechanism that gives the capacity shear.
    """

    joint: str = ""
    gravity_kNm: float = nan
    earthquake_kNm: float = nan
    top_steel_m2: float = nan
    bottom_steel_m2: float = nan
    hogging_kNm: float = nan
    sagging_kNm: float = nan
    simple_shear_kN: float = nan
    sense: float = 1.0
    capacity_kNm: float = nan
    hinge_kNm: float = nan
    residual_kNm: float = nan
    r: float = nan
    steel_index: float = nan
    capacity_shear_kN: float = nan
    shear_ratio: float = nan
    limits: Limits = field(default=Limits(nan, nan, nan))
    zone: str = ""


@dataclass
class SwayMember:
    """A beam, or one storey of a column or wall, under one sway; or `count` members that are alike.

    `depth_m` lies in the plane of the sway. `ties_m2_per_m` is Asw / s. `beam_moments_kNm`, `joint_ratio` and
    the other `joint_` values are those of a column's top. `first_` values precede the joint correction.
    """

    storey: int
    direction: str
    name: str
    kind: str
    ends: tuple[End, End] = field(default_factory=lambda: (End(), End()))
    count: int = 1
    secondary: bool = False
    confined: bool | None = None
    width_m: float = nan
    depth_m: float = nan
    effective_depth_m: float = nan
    area_m2: float = nan
    flange_m: tuple[float, float] | None = None
    clear_length_m: float = nan
    concrete_mpa: float = nan
    steel_mpa: float = nan
    tie_steel_mpa: float = nan
    ties_m2_per_m: float = nan
    interaction: Interaction | None = None
    gravity_axial_kN: float = nan
    gravity_shear_kN: float = 0.0
    earthquake_shear_kN: float = nan
    drift_ratio: float = nan
    first_axial_kN: float = nan
    first_capacity_kNm: float = nan
    first_joint_ratio: float = nan
    axial_kN: float = nan
    axial_ratio: float = nan
    first_mechanism_shear_kN: float = nan
    mechanism_shear_kN: float = nan
    beam_moments_kNm: float = nan
    joint_ratio: float = nan
    strong_joints: bool | None = None
    slenderness: float = nan
    shear_strength_kN: float = nan
    joint_confined: bool = False
    joint_at_wall: bool = False
    joint_shear_kN: float = nan
    joint_strength_kN: float = nan
    brittle: bool | None = None
    ductile_zone: str = ""

    @property
    def capacity_shear_kN(self) -> float:
        """The larger Ve of the two ends."""
        return float(np.abs([end.capacity_shear_kN for end in self.ends]).max())

    @property
    def zone(self) -> str:
        """The damage zone as the member stands: a brittle one has collapsed (7.7.4)."""
        return "collapse" if self.brittle else self.ductile_zone


def known(value: float, otherwise: float) -> float:
    return otherwise if math.isnan(value) else value


def rounded(value: float, decimals: int | None) -> float:
    return value if decimals is None else round(value, decimals)
