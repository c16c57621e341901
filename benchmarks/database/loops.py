"""Measures of a cyclic test, which are taken alike of the measured and of the computed loop."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from scipy.signal import find_peaks

import mafsal
from mafsal.common.units import Array

# A reversal of less than this drift ratio is noise.
NOISE = 0.001
KEPT_SHARE = 0.8
_BIN = 0.0025


def turning_rows(drift: Array) -> list[int]:
    return sorted(row for sign in (1, -1) for row in find_peaks(sign * drift, prominence=NOISE)[0])


def follow(building: mafsal.Building, measured_mm: Array, steps: int = 40, **options: Any) -> mafsal.Entry:
    """Push a building through the reversals of a test."""
    rows = [*turning_rows(measured_mm / 1000 / building.height_m), -1]
    return mafsal.run_pushover(
        building, history_m=(measured_mm[rows] / 1000).tolist(), steps=steps, **options
    )


def loop_of(run: mafsal.Entry) -> tuple[Array, Array]:
    """The roof's displacement in mm, and the base shear in kN."""
    curve = run.tables["capacity_curve"]
    return 1000 * curve["roof_displacement_m"].to_numpy(float), curve["base_shear_kN"].to_numpy(float)


def peak_kN(shear_kN: Array) -> float:
    """The mean of the two directions."""
    return float(np.ptp(shear_kN) / 2)


def work_kNm(displacement_mm: Array, shear_kN: Array) -> float:
    return float(np.trapezoid(shear_kN, displacement_mm) / 1000)


def loss_drift(drift: Array, force: Array) -> float:
    """Where the envelope falls for good below 80 % of its peak, in the worse direction; NaN if never."""
    found = []
    for sign in (1, -1):
        drifts, forces = _envelope(sign * drift, sign * force, turning_rows(drift))
        if len(forces) and forces.max() > 0:
            last = np.flatnonzero(forces >= KEPT_SHARE * forces.max())[-1]
            if last + 1 < len(forces):
                share = (forces[last] - KEPT_SHARE * forces.max()) / (forces[last] - forces[last + 1])
                found.append(drifts[last] + share * (drifts[last + 1] - drifts[last]))
    return float(min(found, default=np.nan))


def _envelope(drift: Array, force: Array, turns: list[int]) -> tuple[Array, Array]:
    """The largest force in each 0.25 % of new drift. A cycle that repeats the largest drift adds its tip."""
    points, reached = [], 0.0
    for first, last in pairwise([0, *turns, len(drift) - 1]):
        tip = drift[last]
        if tip <= max(drift[first], 0.0) or tip < 0.97 * reached:
            continue
        rising = np.maximum.accumulate(drift[first : last + 1])
        edges = np.linspace(min(reached, 0.9 * tip), tip, 2 + int(max(tip - reached, 0.0) / _BIN))
        for low, high in pairwise(edges):
            places = np.linspace(low, high, 9)
            forces = np.interp(places, rising, force[first : last + 1])
            points.append((max(places[forces.argmax()], reached), forces.max()))
        reached = max(reached, tip)
        points.append((reached, points[-1][1]))
    drifts, forces = np.reshape(points, (-1, 2)).T
    return drifts, forces
