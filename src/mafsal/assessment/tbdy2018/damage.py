"""Members' demands against their limits, for single runs and for the mean of many."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mafsal.assessment.demands import SIGNS, Demands
from mafsal.assessment.tbdy2018.capacities import Capacities
from mafsal.assessment.tbdy2018.shear import Web, shear_strength_kN
from mafsal.codes.tbdy2018.limits import shear_ratio_factor
from mafsal.common.units import Array

# A column at its squash load has no rotation left, and no moment: these keep its ratios finite.
_LEAST_LIMIT_RAD = 1e-6
_LEAST_MOMENT_KNM = 1e-3


@dataclass(frozen=True)
class Damage:
    """Arrays over (samples, members, ends, gauges), or over (samples, members, directions) for shear.

    `peak` is the largest absolute value, and `demand` that of the sense which is nearer its limit; both have
    the factor for plain bars. `limits` ends with SH, KH and GÖ, and has the knowledge factor.
    """

    capacities: Capacities
    peak: Array
    demand: Array
    limits: Array
    axial_kN: Array
    moment_ratio: Array
    yield_rotation_rad: Array
    shear_kN: Array
    shear_axial_kN: Array

    def sample(self, index: int) -> Damage:
        arrays = {name: getattr(self, name)[index][None] for name in list(self.__dataclass_fields__)[1:]}
        return Damage(self.capacities, **arrays)

    def mean(self) -> Damage:
        """One sample: the mean of the runs' peaks (5.7).

        A limit differs from run to run with the axial force and the sense. The mean's is the one that gives
        the mean of the runs' own ratios, so a large demand keeps the limit that went with it.
        """

        def plain(values: Array) -> Array:
            return values.mean(axis=0, keepdims=True)

        total = self.demand.sum(axis=0)
        weights = np.where(total > 0, self.demand / np.where(total > 0, total, 1.0), 1 / len(self.demand))
        upper = 1 / (weights[..., None] / self.limits[..., 1:]).sum(axis=0, keepdims=True)
        return Damage(
            self.capacities,
            plain(self.peak),
            plain(self.demand),
            np.concatenate((self.limits[:1, ..., :1], upper), axis=-1),
            (weights * self.axial_kN).sum(axis=0, keepdims=True),
            plain(self.moment_ratio),
            plain(self.yield_rotation_rad),
            plain(self.shear_kN),
            plain(self.shear_axial_kN),
        )

    @cached_property
    def shear_strength_kN(self) -> Array:
        """Infinite where shear is not checked."""
        capacities = self.capacities
        return capacities.knowledge_factor * shear_strength_kN(
            capacities.webs, self.shear_kN, self.shear_axial_kN
        )

    @cached_property
    def shear_usage(self) -> Array:
        """Shear over strength: above 1, the member is brittle."""
        return self.shear_kN / self.shear_strength_kN

    @cached_property
    def shear_ratio(self) -> Array:
        """Ve / (bw d fctm) at each gauge; a flanged wall takes the larger of its two directions'."""
        ratio = self.shear_kN / self.capacities.webs[..., Web._fields.index("reference_kN")]
        larger = ratio.max(axis=-1, keepdims=True)
        return np.broadcast_to(
            np.concatenate((ratio, larger, larger), axis=-1)[:, :, None], self.demand.shape
        )

    def limits_under(self, *, chapter_15: bool) -> Array:
        """The limits, reduced for the shear ratio under chapter 15, and always in an existing building."""
        reduced = chapter_15 or self.capacities.existing
        return self.limits * shear_ratio_factor(self.shear_ratio)[..., None] if reduced else self.limits

    def ratios(self, *, chapter_15: bool) -> Array:
        """Demand over the SH, KH and GÖ limits.

        SH allows a hinge no plastic rotation, so its measure is M/My before yield and 1 + θp/θy after.
        """
        limits = self.limits_under(chapter_15=chapter_15)
        ratios = self.demand[..., None] / np.where(limits > 0, limits, 1.0)
        rotation = self.demand[..., :2]
        ratios[..., :2, 0] = np.where(rotation > 0, 1 + rotation / self.yield_rotation_rad, self.moment_ratio)
        return ratios * self.capacities.gauged[:, None, :, None]


def member_damage(capacities: Capacities, demands: Demands) -> Damage:
    """Each sample's demands, with the limits at the axial forces that go with them."""
    hinges = capacities.hinges(demands.axial_kN)
    hinges[..., 1:3] = np.maximum(hinges[..., 1:3], _LEAST_LIMIT_RAD)
    moment_ratio = np.clip(SIGNS * demands.moment_kNm / np.maximum(hinges[..., 3], _LEAST_MOMENT_KNM), 0, 1)
    used = demands.rotation_rad / hinges[..., 2]
    second = np.where(used.any(axis=-1), used[..., 1] > used[..., 0], moment_ratio.argmax(axis=-1) == 1)

    def governing(values: Array) -> Array:
        return np.where(second, values[..., 1], values[..., 0])

    def with_strains(rotation: Array) -> Array:
        joined = np.concatenate((rotation, demands.strain), axis=-1)
        return joined * capacities.demand_factors * capacities.gauged[:, None]

    hinge = np.where(second[..., None], hinges[..., 1, :], hinges[..., 0, :])
    strain_limits = np.broadcast_to(capacities.strain_limits[:, None], hinge[..., :3].shape)
    return Damage(
        capacities,
        with_strains(demands.rotation_rad.max(axis=-1)),
        with_strains(governing(demands.rotation_rad)),
        capacities.knowledge_factor * np.concatenate((hinge[..., :3], strain_limits), axis=-2),
        np.concatenate((governing(demands.axial_kN), np.full_like(demands.strain, np.nan)), axis=-1),
        moment_ratio.max(axis=-1),
        hinge[..., 4],
        demands.shear_kN,
        demands.shear_axial_kN,
    )
