"""Members' demands against their limits, for single runs and for the mean of many."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from mafsal.assessment.demands import Demands, HingeDemand, ShearDemand
from mafsal.assessment.tbdy2018.capacities import Capacities
from mafsal.assessment.tbdy2018.forces import ForceCheck, double_curvature, joint_check, shear_check
from mafsal.assessment.tbdy2018.gauges import CONCRETE_STRAIN, ROTATIONS, STEEL_STRAIN, Gauge
from mafsal.codes.tbdy2018.limits import Limits, shear_ratio_factor
from mafsal.common.axes import AXES, SIGNS, Senses
from mafsal.common.units import Array

# A column at its squash load has no rotation left, and no moment: these keep its ratios finite.
_LEAST_LIMIT_RAD = 1e-6
_LEAST_MOMENT_KNM = 1e-3


@dataclass(frozen=True)
class Reading:
    """One gauge at every member's ends. Each array is (samples, members, ends).

    `peak` is the largest absolute value, and `demand` that of the sense which is nearer its limit; both have
    the factor for plain bars. `limits` has the knowledge factor. The last three fields are a hinge's, and
    are NaN for a strain: the axial force that goes with the demand, M/My up to 1, and θy.
    """

    peak: Array
    demand: Array
    limits: Limits[Array]
    axial_kN: Array
    moment_ratio: Array
    yield_rotation_rad: Array

    def mean(self, shares: Array) -> Reading:
        """The mean of the runs' peaks (5.7).

        A limit differs from run to run with the axial force and the sense. The mean's is the one that gives
        the mean of the runs' own ratios, so a large demand keeps the limit that went with it.
        """
        demand = _mean(self.demand, shares)
        loaded = demand > 0

        def by_demand(values: Array) -> Array:
            weighted = _mean(self.demand * values, shares) / np.where(loaded, demand, 1.0)
            return np.where(loaded, weighted, _mean(values, shares))

        # The SH limit is the same in every run, and for a hinge it is zero.
        at_sh = np.broadcast_to(self.limits.sh[:1], demand.shape)
        return Reading(
            peak=_mean(self.peak, shares),
            demand=demand,
            limits=Limits(at_sh, 1 / by_demand(1 / self.limits.kh), 1 / by_demand(1 / self.limits.go)),
            axial_kN=by_demand(self.axial_kN),
            moment_ratio=_mean(self.moment_ratio, shares),
            yield_rotation_rad=_mean(self.yield_rotation_rad, shares),
        )


@dataclass(frozen=True)
class Damage:
    """A reading for each gauge, and what goes by the direction of sway, "X" or "Y".

    `shears` are the largest shears, `shear_checks` the members at their worst shear over strength, and
    `joint_checks` the joints on top of the columns. The rest are (samples, members): the share of the runs
    that bend a member in double curvature, a beam's moments inside its span, and the plastic rotation under
    gravity alone. Where there is infill, `storey_drift_ratio` (samples, storeys) has the largest drifts.
    """

    capacities: Capacities
    readings: dict[Gauge, Reading]
    shears: dict[str, ShearDemand]
    shear_checks: dict[str, ForceCheck]
    joint_checks: dict[str, ForceCheck]
    double_curvature: Array
    span_moment_kNm: Senses[Array]
    gravity_rotation_rad: Array
    storey_drift_ratio: dict[str, Array] | None = None

    def mean(self, shares: Array | None = None) -> Damage:
        """One sample: the mean of the runs' peaks (5.7).

        Given `shares` (means, runs), whose rows add up to 1, there is a sample for each of those means.
        """
        if shares is None:
            shares = np.full((1, len(self.double_curvature)), 1 / len(self.double_curvature))
        return Damage(
            capacities=self.capacities,
            readings={gauge: reading.mean(shares) for gauge, reading in self.readings.items()},
            shears={
                way: ShearDemand(shares @ own.shear_kN, shares @ own.axial_kN)
                for way, own in self.shears.items()
            },
            shear_checks={way: check.mean(shares) for way, check in self.shear_checks.items()},
            joint_checks={way: check.mean(shares) for way, check in self.joint_checks.items()},
            # Rounded, so that exactly half of the runs is never taken for less.
            double_curvature=(shares @ self.double_curvature).round(9),
            span_moment_kNm=Senses(*(shares @ moments for moments in self.span_moment_kNm)),
            gravity_rotation_rad=shares @ self.gravity_rotation_rad,
            storey_drift_ratio=self.storey_drift_ratio
            and {way: shares @ own for way, own in self.storey_drift_ratio.items()},
        )

    @property
    def shear_strength_kN(self) -> dict[str, Array]:
        """By direction, (samples, members). It is infinite where shear is not checked."""
        return {way: check.strength for way, check in self.shear_checks.items()}

    @cached_property
    def shear_usage(self) -> dict[str, Array]:
        """Shear over strength, by direction: above 1, the member is brittle."""
        return {way: check.usage for way, check in self.shear_checks.items()}

    @cached_property
    def worst_joint_usage(self) -> Array:
        """(samples, members): shear over strength of the joint on top of a column, in its worse direction."""
        return np.maximum(self.joint_checks["X"].usage, self.joint_checks["Y"].usage)

    def span_ratio(self, strength: Literal["yield_kNm", "ultimate_kNm"]) -> Array:
        """(samples, members): the moment inside a beam's span over a strength, in the worse sense."""
        senses = zip(self.span_moment_kNm, self.capacities.spans, strict=True)
        return np.maximum(*(moment / getattr(own, strength) for moment, own in senses))

    @cached_property
    def worst_shear_usage(self) -> Array:
        """(samples, members): the larger of the two directions'."""
        return np.maximum(self.shear_usage["X"], self.shear_usage["Y"])

    def shear_ratio(self, gauge: Gauge) -> Array:
        """Ve / (bw d fctm) at both ends. A flanged wall's strains take the larger of its two directions'."""
        ratios = {
            way: own.shear_kN / self.capacities.webs[way].reference_kN for way, own in self.shears.items()
        }
        ratio = ratios[gauge.direction] if gauge.direction else np.maximum(ratios["X"], ratios["Y"])
        return np.broadcast_to(ratio[..., None], self.readings[gauge].demand.shape)

    def limits(self, gauge: Gauge, *, chapter_15: bool) -> Limits[Array]:
        """The limits, reduced for the shear ratio under chapter 15, and always in an existing building."""
        limits = self.readings[gauge].limits
        if not (chapter_15 or self.capacities.existing):
            return limits
        factor = shear_ratio_factor(self.shear_ratio(gauge))
        return limits.map(lambda limit: limit * factor)

    def ratios(self, gauge: Gauge, *, chapter_15: bool) -> Limits[Array]:
        """Demand over each limit; zero for the members that have no such gauge.

        SH allows a hinge no plastic rotation, so its measure is M/My before yield and 1 + θp/θy after.
        """
        reading, limits = self.readings[gauge], self.limits(gauge, chapter_15=chapter_15)
        if gauge in ROTATIONS.values():
            ductility = 1 + reading.demand / reading.yield_rotation_rad
            at_sh = np.where(reading.demand > 0, ductility, np.minimum(reading.moment_ratio, 1.0))
        else:
            at_sh = reading.demand / limits.sh
        ratios = Limits(sh=at_sh, kh=reading.demand / limits.kh, go=reading.demand / limits.go)
        return ratios.map(lambda ratio: ratio * self.capacities.gauged[gauge][:, None])

    def worst_ratios(self, gauges: Iterable[Gauge], *, chapter_15: bool) -> Limits[Array]:
        """At each member end and level, the largest ratio of these gauges."""
        each = [self.ratios(gauge, chapter_15=chapter_15) for gauge in gauges]
        return Limits(*np.max(each, axis=0))


def member_damage(capacities: Capacities, demands: Demands) -> Damage:
    """Each sample's demands, with the limits at the axial forces that go with them."""
    readings = {
        gauge: _hinge_reading(capacities, gauge, demands.hinges[way]) for way, gauge in ROTATIONS.items()
    }
    readings[CONCRETE_STRAIN] = _strain_reading(capacities, CONCRETE_STRAIN, demands.concrete_strain)
    readings[STEEL_STRAIN] = _strain_reading(capacities, STEEL_STRAIN, demands.steel_strain)
    nothing = np.zeros_like(demands.shears["X"].shear_kN)
    return Damage(
        capacities=capacities,
        readings=readings,
        shears=demands.shears,
        shear_checks={way: shear_check(capacities, demands, way) for way in AXES},
        joint_checks={way: joint_check(capacities, demands, way) for way in AXES},
        double_curvature=double_curvature(capacities, demands),
        span_moment_kNm=demands.span_moment_kNm or Senses(nothing, nothing),
        gravity_rotation_rad=nothing
        if demands.gravity_rotation_rad is None
        else demands.gravity_rotation_rad,
        storey_drift_ratio=demands.storey_drift_ratio,
    )


def only_sample(values: Array) -> Array:
    """The values of a damage that has one sample, such as a mean, without the axis of samples."""
    return values.squeeze(axis=0)


def _hinge_reading(capacities: Capacities, gauge: Gauge, demand: Senses[HingeDemand]) -> Reading:
    """The sense that is nearer its GÖ limit governs, or, before yield, the one that is nearer yielding."""
    sagging = _one_sense(capacities, gauge, demand.sagging, SIGNS.sagging)
    hogging = _one_sense(capacities, gauge, demand.hogging, SIGNS.hogging)
    peak = np.maximum(sagging.peak, hogging.peak)
    hogging_governs = np.where(
        peak > 0,
        hogging.demand / hogging.limits.go > sagging.demand / sagging.limits.go,
        hogging.moment_ratio > sagging.moment_ratio,
    )

    def governing(in_sagging: Array, in_hogging: Array) -> Array:
        return np.where(hogging_governs, in_hogging, in_sagging)

    return Reading(
        peak=peak,
        demand=governing(sagging.demand, hogging.demand),
        limits=Limits(*map(governing, sagging.limits, hogging.limits)),
        axial_kN=governing(sagging.axial_kN, hogging.axial_kN),
        moment_ratio=np.maximum(sagging.moment_ratio, hogging.moment_ratio),
        yield_rotation_rad=governing(sagging.yield_rotation_rad, hogging.yield_rotation_rad),
    )


def _one_sense(capacities: Capacities, gauge: Gauge, demand: HingeDemand, sign: int) -> Reading:
    hinge = capacities.hinges(gauge.direction, sign, demand.axial_kN)
    limits = Limits(
        sh=hinge.sh_rad,
        kh=np.maximum(hinge.kh_rad, _LEAST_LIMIT_RAD),
        go=np.maximum(hinge.go_rad, _LEAST_LIMIT_RAD),
    )
    rotation = _as_judged(capacities, gauge, demand.rotation_rad)
    yield_moment = np.maximum(hinge.yield_moment_kNm, _LEAST_MOMENT_KNM)
    return Reading(
        peak=rotation,
        demand=rotation,
        limits=limits.map(lambda limit: capacities.limit_factor[:, None] * limit),
        axial_kN=demand.axial_kN,
        moment_ratio=np.clip(sign * demand.moment_kNm / yield_moment, 0, 1),
        yield_rotation_rad=hinge.yield_rotation_rad,
    )


def _strain_reading(capacities: Capacities, gauge: Gauge, strain: Array) -> Reading:
    def at_each_end(limit: Array) -> Array:
        return np.broadcast_to((capacities.limit_factor * limit)[:, None], strain.shape)

    demand, absent = _as_judged(capacities, gauge, strain), np.full(strain.shape, np.nan)
    return Reading(
        peak=demand,
        demand=demand,
        limits=capacities.strain_limits[gauge].map(at_each_end),
        axial_kN=absent,
        moment_ratio=absent,
        yield_rotation_rad=absent,
    )


def _as_judged(capacities: Capacities, gauge: Gauge, values: Array) -> Array:
    """With the factor for plain bars, and zero for the members that have no such gauge."""
    return values * (capacities.demand_factors[gauge] * capacities.gauged[gauge])[:, None]


def _mean(values: Array, shares: Array) -> Array:
    return np.tensordot(shares, values, 1)
