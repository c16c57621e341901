"""The forces of a basement's columns and walls, from the frame model and by hand."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mafsal.analyses.linear.basement import period_ratios
from mafsal.checks.basement.muto import contraflexure, hand_forces, hand_storeys, lateral_stiffnesses_kNm
from mafsal.checks.basement.settings import BasementSettings
from mafsal.checks.basement.stages import Stages, all_stages
from mafsal.checks.scope import require_plain_frame
from mafsal.codes.tbdy2018.classes import rigid_basement
from mafsal.common.errors import InputError
from mafsal.common.units import KPA_PER_MPA, Array
from mafsal.engine.linear import StaticResponse
from mafsal.models.basement import enclosed_sides
from mafsal.models.building import Building


@dataclass(frozen=True)
class BasementForces:
    """`loads` has a row for each rule, variant and direction; `members` has, for each of these and each
    method, the basement's columns and walls. `rigid` is whether the basement meets TBDY 2018 3.3.1.1.
    """

    loads: pd.DataFrame
    members: pd.DataFrame
    enclosed_sides: int
    period_ratio: float
    rigid: bool


def check_basement(building: Building, settings: BasementSettings) -> None:
    require_plain_frame(building, "the study of basements")
    if not building.document.basement_storeys:
        cure = "Add basement_storeys = 1, and [[basement_walls]]."
        raise InputError("this analysis needs a basement.", building.source, "basement_storeys", cure)
    if settings.tbdy_2018:
        building.require_site()
    for storey in hand_storeys(building, settings):
        for member in building.members:
            if member.kind == "column" and member.storey == storey:
                contraflexure(member, settings)


def basement_forces(building: Building, settings: BasementSettings | None = None) -> BasementForces:
    """Load the upper part and the basement apart, and combine the forces of the basement's members."""
    settings = settings or BasementSettings()
    check_basement(building, settings)
    first, facts, parts = building.document.basement_storeys, [], []
    for axis, direction in enumerate(building.directions):
        standing = [
            index
            for index, member in enumerate(building.members)
            if member.kind != "beam" and member.storey <= first and direction in member.direction
        ]
        for rule, variant, stages in all_stages(building, axis, settings):
            labels = {"rule": rule, "variant": variant, "direction": direction}
            shears = {
                "upper_shear_kN": stages.forces_kN[0].sum(),
                "basement_shear_kN": stages.forces_kN[1].sum(),
            }
            facts.append(labels | stages.facts | shears)
            by_frame = [_from_frame(response, standing, axis) for response in stages.responses]
            parts.append(_table(building, standing, labels | {"method": "frame"}, by_frame, stages))
            for storey in hand_storeys(building, settings):
                values = lateral_stiffnesses_kNm(building, storey, direction)
                by_hand = [
                    hand_forces(building, values, f[storey - 1 :].sum(), settings) for f in stages.forces_kN
                ]
                part = _table(building, list(values), labels | {"method": "hand"}, by_hand, stages)
                moduli = [
                    KPA_PER_MPA * building.members[index].section.elastic.modulus_mpa for index in values
                ]
                parts.append(part.assign(muto_d_m3=np.array(list(values.values())) / moduli))
    sides, ratios = enclosed_sides(building), period_ratios(building)
    members = pd.concat(parts, ignore_index=True)
    return BasementForces(pd.DataFrame(facts), members, sides, max(ratios), rigid_basement(sides, ratios))


def _from_frame(response: StaticResponse, members: list[int], axis: int) -> Array:
    """(3, members): shear, top moment and bottom moment, the largest of any placing of the masses."""
    moments = response.moment_kNm[..., axis][:, members]
    return np.abs([response.shear_kN[:, members, 0, axis], moments[..., 1], moments[..., 0]]).max(axis=1)


def _table(
    building: Building, indices: list[int], labels: dict[str, str], forces: list[Array], stages: Stages
) -> pd.DataFrame:
    members = [building.members[index] for index in indices]
    table: dict[str, Any] = labels | {
        name: [getattr(member, name) for member in members] for name in ("storey", "kind", "name")
    }
    upper, basement = forces
    for prefix, values in (("upper_", upper), ("basement_", basement), ("", stages.combine(upper, basement))):
        table |= zip((f"{prefix}shear_kN", f"{prefix}top_kNm", f"{prefix}bottom_kNm"), values, strict=True)
    return pd.DataFrame(table)
