"""What the forces show: the shear of members and joints against their strengths, and double curvature."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mafsal.assessment.demands import Demands
from mafsal.assessment.tbdy2018.capacities import Capacities
from mafsal.assessment.tbdy2018.shear import shear_strength_kN
from mafsal.common.units import Array

# A wall's moment has reversed along a storey when the smaller end's is at least this share of the larger's.
_REVERSED_SHARE = 1 / 3


@dataclass(frozen=True)
class ForceCheck:
    """A force, the strength that it is held against, and the axial force with it: (samples, members).

    The strength is infinite where the force is not checked.
    """

    force: Array
    strength: Array
    axial_kN: Array

    @property
    def usage(self) -> Array:
        return self.force / self.strength

    def mean(self, shares: Array) -> ForceCheck:
        """The mean force (5.7.4), and the strength that gives the mean of the runs' own usage."""
        force, usage, axial = (shares @ values for values in (self.force, self.usage, self.axial_kN))
        strength = np.divide(force, usage, out=np.repeat(self.strength[:1], len(shares), 0), where=usage > 0)
        return ForceCheck(force, strength, axial)


def shear_check(capacities: Capacities, demands: Demands, direction: str) -> ForceCheck:
    """Each member at the instant of its worst shear over strength, which need not be its largest shear."""
    web, peak = capacities.webs[direction], demands.shears[direction]
    if demands.gravity_shear_kN is not None:
        web = web._replace(gravity_kN=demands.gravity_shear_kN * (capacities.kind == "beam"))
    shear, axial = peak.shear_kN[None], peak.axial_kN[None]
    if demands.shear_steps is not None:
        steps = demands.shear_steps[direction]
        shear, axial = np.concatenate((shear, steps.shear_kN)), np.concatenate((axial, steps.axial_kN))
    strength = capacities.knowledge_factor * shear_strength_kN(web, shear, axial)
    worst = (shear / strength).argmax(axis=0)[None]
    return ForceCheck(*(np.take_along_axis(values, worst, axis=0)[0] for values in (shear, strength, axial)))


def joint_check(capacities: Capacities, demands: Demands, direction: str) -> ForceCheck:
    """The joint on top of each column. Demands that lack the joints' shear leave them unchecked."""
    joints, peak_kN = capacities.joints[direction], demands.shears[direction].shear_kN
    strength = np.broadcast_to(joints.strength_kN, peak_kN.shape)
    if capacities.readings.joint_shear == "eq_7.11":
        shear = joints.capacity_shear_kN(peak_kN)
    elif demands.joint_shear_kN is not None:
        shear = demands.joint_shear_kN[direction]
    else:
        shear, strength = np.zeros_like(peak_kN), np.full_like(peak_kN, np.inf)
    return ForceCheck(shear, strength, np.full_like(peak_kN, np.nan))


def double_curvature(capacities: Capacities, demands: Demands) -> Array:
    """(samples, members): 1 where a member's two ends can be two hinges, and else 0.

    A wall that bends one way over its storey has one plastic zone, however far up it reaches.
    """
    shape = demands.shears["X"].shear_kN.shape
    if demands.wall_top is None:
        return np.ones(shape)
    top = demands.wall_top.moment_kNm
    foot = top + demands.wall_top.shear_kN * capacities.length_m[:, None]
    sizes = np.linalg.norm([top, foot], axis=-1)
    reverses = ((top * foot).sum(axis=-1) < 0) & (sizes.min(axis=0) >= _REVERSED_SHARE * sizes.max(axis=0))
    return np.where(capacities.kind == "wall", reverses, 1.0)
