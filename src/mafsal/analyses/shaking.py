"""A pair of records as a run takes it: scaled, turned, trimmed and at the run's step, with its damping."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from mafsal.analyses.modal import model_modes
from mafsal.analyses.solver import Solver
from mafsal.common.errors import InputError
from mafsal.common.units import GRAVITY_M_S2, Array
from mafsal.engine.collapse import Collapse
from mafsal.models.building import Building
from mafsal.records.processing import resample, strong_motion_window

ARIAS_WINDOW = (0.001, 0.985)
STEPS_PER_PERIOD = 25
LONGEST_STEP_S = 0.02
MASS_IN_DAMPED_RANGE = 0.9
FINEST_STEP_S = 0.005


@dataclass(frozen=True)
class Shaking:
    """The ground's acceleration (directions, samples) as a run takes it, from `start_s` of the record."""

    ground_m_s2: Array
    dt_s: float
    start_s: float
    damping: tuple[float, float]
    settling_s: float
    initial_stiffness: bool = False

    def ending(self, collapse: Collapse, time_s: float) -> dict[str, Any]:
        """The attributes of a run that collapsed at this time of its own."""
        return collapse.ending(f"at {self.start_s + time_s:.2f} s")


def damping_periods_s(building: Building) -> tuple[float, float]:
    """The two periods at which Rayleigh damping has the ratio asked for.

    By default: the longest, and that of the mode which brings the moving mass to 90 % in every direction,
    but no more than a third of the longest.
    """
    if given := building.document.modelling.damping_periods_s:
        return max(given), min(given)
    modes = model_modes(building)
    moved = np.cumsum(modes.mass_ratio[:, : len(building.directions)], axis=0).min(axis=1)
    last = int(np.argmax(moved >= MASS_IN_DAMPED_RANGE))
    return float(modes.periods_s[0]), float(min(modes.periods_s[last], modes.periods_s[0] / 3))


def prepare_shaking(
    building: Building, acceleration_g: Array, dt_s: float, scale: float, angle_deg: float, solver: Solver
) -> Shaking:
    """Scale, turn, trim and resample a pair. Its first component lies `angle_deg` anticlockwise from X."""
    modes = model_modes(building)
    longest = float(modes.periods_s[0])
    step = dt_s if solver.time_step_s == "record" else solver.time_step_s
    if isinstance(step, str):
        shortest = min(modes.periods_s[modes.dominant(direction)] for direction in building.directions)
        step = LONGEST_STEP_S / 2 ** max(
            math.ceil(math.log2(LONGEST_STEP_S * STEPS_PER_PERIOD / shortest)), 0
        )
        if solver.engine == "fast":
            step = min(step, max(dt_s, FINEST_STEP_S))
    if not 1e-4 <= step <= 0.05:
        raise InputError(
            f"a step of {step:g} s is out of range.", place="solver.time_step_s", cure="Give 0.0001 to 0.05."
        )
    settling = max(2.0, 2 * longest)
    first, last = 0, acceleration_g.shape[1] - 1
    if solver.trim:
        first, last = strong_motion_window(acceleration_g, dt_s, *ARIAS_WINDOW)
        last += math.ceil(settling / dt_s)
    padded = np.pad(acceleration_g, ((0, 0), (0, max(last + 1 - acceleration_g.shape[1], 0))))
    cos, sin = (round(f(math.radians(angle_deg)), 15) for f in (math.cos, math.sin))
    turned = np.array([[cos, -sin], [sin, cos]]) @ resample(padded[:, first : last + 1], dt_s, step)
    ground = scale * GRAVITY_M_S2 * turned[: len(building.directions)]
    ground[:, 0] = 0.0  # the model starts at rest, with no relative acceleration
    slow, fast = (2 * math.pi / period for period in damping_periods_s(building))
    modelling = building.document.modelling
    on_stiffness = 2 * modelling.damping_ratio / (slow + fast)
    damping, initial = (on_stiffness * slow * fast, on_stiffness), modelling.damping_stiffness == "initial"
    return Shaking(ground, float(step), first * dt_s, damping, settling, initial)
