"""Irregularities A1 and B2, which follow from the drifts under lateral forces (TBDY 2018 table 3.6)."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mafsal.analyses.linear.basement import with_code_base
from mafsal.analyses.linear.earthquake import accidental_offsets_m, force_placings
from mafsal.analyses.linear.system import unit_lateral_forces
from mafsal.codes.tbdy2018 import linear
from mafsal.common.units import Array
from mafsal.models.building import Building


class DriftIrregularity(NamedTuple):
    """`torsion_factor` (ηbi) and `soft_storey_factor` (ηki) are the largest of any storey and direction.

    `torsion_factors` and `soft_storey_factors` give them by direction, for each storey above the base.
    """

    torsion_factor: float
    soft_storey_factor: float
    torsion_factors: dict[str, Array]
    soft_storey_factors: dict[str, Array]

    @property
    def torsional(self) -> bool:
        """Whether the building has irregularity A1."""
        return self.torsion_factor > linear.TORSION_FACTOR_LIMIT

    @property
    def soft(self) -> bool:
        """Whether the building has irregularity B2."""
        return self.soft_storey_factor > linear.SOFT_STOREY_LIMIT

    def eccentricity_amplification(self, building: Building) -> Array:
        """Dbi by diaphragm; 1 in a basement. A storey's larger ηbi sets it for both directions (4.7.4)."""
        above = linear.eccentricity_amplification(np.max(list(self.torsion_factors.values()), axis=0))
        return np.r_[np.ones(len(building.floors) - len(above)), above][building.diaphragm_storeys - 1]


@lru_cache(maxsize=16)
def drift_irregularity(building: Building, rigid_basement: bool | None = None) -> DriftIrregularity:
    """ηbi and ηki under the equivalent lateral forces of 4.7, centred and moved by ±5 % of the plan.

    They are ratios of drifts, so the size of the forces does not matter and the building needs no site.
    Rigid basements are left out. Unless `rigid_basement` says, 3.3.1.1 decides whether they are rigid.
    """
    building = with_code_base(building, rigid_basement)
    first = building.document.basement_storeys
    torsion, soft = {}, {}
    for axis, direction in enumerate(building.directions):
        forces = unit_lateral_forces(building, axis)[:, axis]
        offsets = accidental_offsets_m(building, axis, linear.ACCIDENTAL_ECCENTRICITY)
        drifts = [terms.drifts(axis) for terms in force_placings(building, axis, forces, offsets)]
        torsion[direction] = np.max([each.torsion_factor[first:] for each in drifts], axis=0)
        soft[direction] = np.max([linear.soft_storey_factors(each.mean[first:]) for each in drifts], axis=0)
    for factors in (*torsion.values(), *soft.values()):
        factors.flags.writeable = False  # every caller is handed these same arrays
    return DriftIrregularity(
        torsion_factor=float(np.max(list(torsion.values()))),
        soft_storey_factor=float(np.max(list(soft.values()))),
        torsion_factors=torsion,
        soft_storey_factors=soft,
    )
