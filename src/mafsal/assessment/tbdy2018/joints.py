"""The shear check of beam-column joints (7.5.2, 15.5.2.5)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mafsal.codes.tbdy2018.detailing import joint_shear_kN
from mafsal.common.axes import AXES
from mafsal.common.units import Array
from mafsal.models.building import Building
from mafsal.models.joints import beam_column_joints


class Joints(NamedTuple):
    """The joints on top of the columns under sway in one direction, as arrays over the members.

    `strength_kN` is infinite where no joint is checked. `bars_kN` is eq. 7.11 before the column's shear is
    taken off, and `above` is the number of the column above, or -1.
    """

    strength_kN: Array
    bars_kN: Array
    above: np.ndarray

    def capacity_shear_kN(self, peak_shear_kN: Array) -> Array:
        """Ve of eq. 7.11, from the members' (samples, members) peak shears."""
        lesser = np.minimum(peak_shear_kN, peak_shear_kN[:, self.above]) * (self.above >= 0)
        return np.maximum(self.bars_kN - lesser, 0.0)


def building_joints(building: Building) -> dict[str, Joints]:
    """For "X" and for "Y". The joints of a new frame of limited ductility need no check (7.9)."""
    count = len(building.members)
    joints = {way: Joints(np.full(count, np.inf), np.zeros(count), np.full(count, -1)) for way in AXES}
    if building.document.existing or building.document.system.ductility == "high":
        for joint in beam_column_joints(building):
            own, steel = joints["XY"[joint.axis]], joint.beams[0].section.steel
            factor = 1.0 if building.members[joint.column].section.added else building.knowledge_factor
            own.strength_kN[joint.column] = factor * joint.strength_kN
            own.bars_kN[joint.column] = joint_shear_kN(joint.steel_m2, steel.yield_mpa, 0.0)
            own.above[joint.column] = -1 if joint.above is None else joint.above
    return joints
