"""The spectrum that a suite must reach, and the periods at which it is looked at."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mafsal.common.units import Array
from mafsal.records import fitting
from mafsal.records.motion import Pair
from mafsal.records.spectra import srss_spectrum
from mafsal.records.suite_file import SuiteFile
from mafsal.records.targets import Target

# Neighbouring periods differ by these fractions: in the check, and in the search for the best pairs.
CHECK_SPACING = 0.005
SEARCH_SPACING = 0.04
# Keeps the mean spectrum clear of the required one between the periods of the check, and in another program.
_MARGIN = 1.002


@dataclass(frozen=True)
class Goal:
    """The required spectrum, and the suite file's rule for reaching it."""

    document: SuiteFile
    target: Target
    ratio: float
    anchor_s: float

    def required_g(self, periods_s: Array) -> Array:
        return self.ratio * self.target.acceleration_g(periods_s)

    @property
    def limits(self) -> tuple[float, float]:
        return self.document.scaling.min_factor or 0.0, self.document.scaling.max_factor or math.inf

    def anchored(self, pairs: Sequence[Pair]) -> Array:
        """The factors that bring each pair to the required spectrum at the anchor period."""
        period = np.array([self.anchor_s])
        return self.required_g(period) / srss_spectra(pairs, period)[:, 0]

    def lifted(self, ratios: Array, weights: Array) -> Array:
        """The factors of the methods that lift the mean spectrum above the required one."""
        if self.document.method in ("common", "match"):
            return np.full(len(ratios), np.clip(_MARGIN / ratios.mean(axis=0).min(), *self.limits))
        return fitting.fitted_factors(ratios / _MARGIN, weights, self.document.scaling.spread, *self.limits)


def period_series(range_s: tuple[float, float], spacing: float, target: Target | None) -> Array:
    """Periods in a geometric series over the range, with the target's corners."""
    start, end = range_s
    corners = [period for period in (target.corners_s if target else ()) if start < period < end]
    series = np.geomspace(start, end, math.ceil(math.log(end / start) / spacing) + 1)
    return np.union1d(series, corners if len(corners) <= len(series) else [])


def period_weights(periods_s: Array) -> Array:
    """Trapezoidal weights, so that an average is taken evenly over the period range."""
    steps = np.diff(periods_s)
    return (np.r_[steps, 0] + np.r_[0, steps]) / (2 * steps.sum())


def srss_spectra(pairs: Sequence[Pair], periods_s: Array) -> Array:
    return np.array([srss_spectrum(pair.acceleration_g, pair.dt_s, periods_s) for pair in pairs])
