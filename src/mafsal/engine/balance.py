"""A check that columns and walls really are in the state that OpenSees has accepted.

A force-based element tests only a linear estimate of the sum of its sections' errors. Errors can cancel in
that sum, and when Newton's method fails inside the element, the fallback accepts the estimate itself.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from mafsal.common.axes import END_J
from mafsal.common.units import KPA_PER_MPA, Array
from mafsal.engine.nonlinear import NonlinearModel
from mafsal.models.parts import Member

LARGEST_SHARE_OF_SQUASH_LOAD = 0.05
LARGEST_MISFIT_RAD = 0.002
# A member that is far into collapse may be out by this share of its end rotation as well.
MISFIT_SHARE = 0.05


class Balance:
    """Holds, for each element of fibre sections, what turns their strains into its end rotations."""

    def __init__(self, ops: Any, model: NonlinearModel) -> None:
        members = model.building.members
        elements = [(index + 1, members[index]) for index in model.hinges.fibre_columns]
        elements += [(element, members[wall.member]) for wall in model.walls for element in wall.elements]
        self.ops, self.elements = ops, []
        for element, member in elements:
            weights, places = np.array(ops.sectionWeight(element)), np.array(ops.sectionLocation(element))
            length = places[-1] + member.hinges_m[END_J]
            arms = weights * [places / length - 1, places / length]
            self.elements.append((element, member, arms.tolist(), (weights / length).tolist()))
        sections = [member.section for _, member in elements]
        self.squash_kN = np.array([KPA_PER_MPA * s.area_m2 * s.concrete.strength_mpa for s in sections])
        self.axial_kN: Array | None = None

    def jolted(self, share: float) -> Member | None:
        """A member whose axial force has leapt by this share of its squash load since the last call.

        No mass resists a joint's vertical motion, so an iteration that overshoots can settle in a second
        equilibrium, with the column crushed and its bars carrying several times its load.
        """
        before = self.axial_kN
        self.axial_kN = np.array([self.ops.basicForce(element)[0] for element, *_ in self.elements])
        leaps = () if before is None else np.abs(self.axial_kN - before) / self.squash_kN
        return next((self.elements[k][1] for k, leap in enumerate(leaps) if leap > share), None)

    def errors(self) -> list[tuple[float, float]]:
        """Each element's axial unbalance over its squash load, and its end rotations' excess misfit."""
        ops, errors = self.ops, []
        for (element, _, arms, shares), squash_kN in zip(self.elements, self.squash_kN, strict=True):
            unbalance = ops.sectionForce(element, 1)[0] - ops.basicForce(element)[0]
            misfits = ops.basicDeformation(element)[1:5]
            allowance = MISFIT_SHARE * max(map(abs, misfits))
            for point, share in enumerate(shares):
                _, about_z, about_y, _, *shear = ops.sectionDeformation(element, point + 1)
                along_y, along_z = shear or (0.0, 0.0)
                for end, arm in enumerate(arms):
                    misfits[end] -= arm[point] * about_z + share * along_y
                    misfits[2 + end] -= arm[point] * about_y + share * along_z
            errors.append((abs(unbalance) / squash_kN, max(map(abs, misfits)) - allowance))
        return errors

    def lost_in(self) -> Member | None:
        """A member whose sections do not carry its axial force, or do not add up to its end rotations."""
        for (_, member, *_), (unbalance, misfit) in zip(self.elements, self.errors(), strict=True):
            if unbalance > LARGEST_SHARE_OF_SQUASH_LOAD or misfit > LARGEST_MISFIT_RAD:
                return member
        return None
