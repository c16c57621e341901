"""A record's runs at rising intensity, and what a set of such curves says."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from mafsal.common.units import Array

PERCENTILES = (16, 50, 84)


def capacity_bounds(intensities: Array, passed: np.ndarray) -> tuple[float, float]:
    """The intensities between which a record first passes a limit; the upper is infinite if it never does."""
    upper = intensities[passed].min(initial=math.inf)
    return float(intensities[intensities < upper].max(initial=0.0)), float(upper)


@dataclass(frozen=True)
class Curve:
    """From the origin through the runs that precede a record's first collapse, which is at `collapse`."""

    intensities: Array
    drifts: Array
    collapse: float

    @classmethod
    def through(cls, intensities: Array, drifts: Array, collapsed: np.ndarray) -> Curve:
        collapse, order = capacity_bounds(intensities, collapsed)[1], np.argsort(intensities)
        kept = order[intensities[order] < collapse]
        return cls(np.r_[0.0, intensities[kept]], np.r_[0.0, drifts[kept]], collapse)

    def reaching(self, drift: float) -> tuple[float, float]:
        """The least and the greatest intensity at which the curve can first reach a drift.

        The curve of a record that collapsed is flat from its last survival on. That of one which never
        collapsed, or never survived, is not known past its end.
        """
        if drift <= 0:
            return 0.0, 0.0
        if (reached := self.drifts >= drift).any():
            pair = slice(reached.argmax() - 1, reached.argmax() + 1)
            found = float(np.interp(drift, self.drifts[pair], self.intensities[pair]))
            return found, found
        last = float(self.intensities[-1])
        return last, last if last and self.collapse < math.inf else self.collapse


def drift_extent(curves: Iterable[Curve]) -> float:
    """A drift a little past all the runs', which leaves room for the flat ends."""
    return 1.1 * max(0.001, *(float(curve.drifts.max()) for curve in curves))


def bounded_percentiles(lower: Array, upper: Array) -> Array:
    """`PERCENTILES` of values that lie within bounds; NaN where the bounds leave one open."""
    beyond = (
        2 * max(lower[np.isfinite(lower)].max(initial=0.0), upper[np.isfinite(upper)].max(initial=0.0)) + 1
    )
    least, most = np.percentile(
        [np.minimum(lower, beyond), np.minimum(upper, 2 * beyond)], PERCENTILES, axis=1
    ).T
    return np.where(least == most, least, np.nan)


def percentile_curves(curves: Sequence[Curve], drifts: Array) -> Array:
    """(drifts, `PERCENTILES`): the intensity by which that share of the records has reached each drift."""
    return np.array(
        [bounded_percentiles(*np.array([c.reaching(drift) for c in curves]).T) for drift in drifts]
    )
