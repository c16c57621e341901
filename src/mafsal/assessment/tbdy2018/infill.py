"""What the panels of infill go through, and the shear that they put into their columns."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from mafsal.assessment.demands import Demands
from mafsal.assessment.strength_loss import gravity_axial_kN
from mafsal.assessment.tbdy2018.damage import Damage, only_sample
from mafsal.common.axes import END_J
from mafsal.models.building import Building
from mafsal.models.capacity import peak_moment_kNm


class PanelDamage(NamedTuple):
    """The mean of the runs' peaks of one panel, and the largest drift ratio of any run.

    Its strut bears on the ends of its columns. `column` is the number of the one whose shear is then nearest
    its strength, or -1 between two walls.
    """

    drift_ratio: float
    worst_drift_ratio: float
    shear_kN: float
    damage: str
    column: int
    column_shear_kN: float
    column_strength_kN: float


def members_beside(building: Building) -> list[list[int]]:
    """For each panel, the columns and walls that its upper corners push on."""
    under = defaultdict(list)
    for index, member in enumerate(building.members):
        if member.kind != "beam":
            under[member.joints[END_J], member.storey].append(index)
    return [[k for top in panel.joints[2:] for k in under[top, panel.storey]] for panel in building.infills]


def panel_damage(damage: Damage, demands: Demands) -> list[PanelDamage]:
    """`damage` is the mean of the runs that have these `demands`."""
    building, found = damage.capacities.building, []
    if demands.infill is None:
        return []
    axial_kN = gravity_axial_kN(demands)
    for number, (panel, beside) in enumerate(zip(building.infills, members_beside(building), strict=True)):
        drifts, shear_kN = demands.infill.drift_ratio[:, number], demands.infill.shear_kN[:, number].mean()
        # The strut bears on this length of a column, which cannot take more than hinges at its two ends
        # let through (FEMA 356, 7.5.2).
        bearing_m = panel.strut_width_m * math.hypot(panel.length_m, panel.height_m) / panel.length_m
        checks = [(0.0, -1, math.nan, math.nan)]
        for index in (k for k in beside if building.members[k].kind == "column"):
            axis = int(np.abs(panel.line.unit @ building.to_plan[index]).argmax())
            section = building.modelled_sections(building.members[index])[END_J]
            moment_kNm = peak_moment_kNm(section, axis, 1, float(axial_kN[index]))
            taken_kN = min(shear_kN, 2 * moment_kNm / bearing_m)
            strength_kN = only_sample(damage.shear_strength_kN["XY"[axis]])[index]
            checks.append((taken_kN / strength_kN, index, taken_kN, strength_kN))
        state = panel.damage_state(drifts.mean())
        found.append(PanelDamage(drifts.mean(), drifts.max(), shear_kN, state, *max(checks)[1:]))
    return found
