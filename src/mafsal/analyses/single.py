"""One nonlinear run of one building, without a study file."""

from __future__ import annotations

import math
import tempfile
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mafsal.analyses.eccentricity import nonlinear_model
from mafsal.analyses.pushover import (
    ROOF_DRIFT_RATIO,
    STEPS,
    Direction,
    Pattern,
    Push,
    PushoverSettings,
    prepare_push,
    push,
)
from mafsal.analyses.solver import Solver
from mafsal.analyses.time_history import COLLAPSE_DRIFT_RATIO, Shaking, prepare_shaking, shake
from mafsal.batch import Job, OutputFolder, fingerprint, run_batch
from mafsal.common.documents import validate
from mafsal.common.engine_build import require_engine
from mafsal.common.errors import AnalysisError, InputError
from mafsal.common.units import Array
from mafsal.models.building import Building
from mafsal.records.samples import STEP_RANGE_S
from mafsal.store.entry import Entry

_LARGEST_PGA_G = 10.0


def run_pushover(
    building: Building,
    direction: Direction = "+X",
    *,
    pattern: Pattern = "modal",
    roof_drift_ratio: float = ROOF_DRIFT_RATIO,
    steps: int = STEPS,
    history_m: Sequence[float] | None = None,
    solver: Mapping[str, Any] | None = None,
) -> Entry:
    """Apply gravity to a building's nonlinear model, and then push it sideways.

    The analysis runs in a separate process, and leaves no file. A push that stops early is returned as far as
    it got, so look at `attrs["status"]`, which is "ok", "collapsed" or "not_converged". A push that is not
    cyclic also ends, as "ok", once half the strength is lost. For damage and performance levels, use
    `run_study`.

    Args:
        building: The building to push. Every member needs its bars.
        direction: The direction of the push, "+X", "-X", "+Y" or "-Y".
        pattern: The distribution of the floor forces. They are the floor masses times the dominant mode's
            shape ("modal"), times the floors' heights ("triangular"), or the masses alone ("uniform").
        roof_drift_ratio: The roof displacement to reach, as a fraction of the height above the basements. It
            is above 0 and at most 0.2.
        steps: The number of steps to the largest displacement, from 10 to 5000.
        history_m: The roof displacements to pass through in a cyclic push, in m, positive along `direction`.
            They take the place of `roof_drift_ratio`. By default the push goes one way.
        solver: A dictionary with keys of a study's `[solver]` table. A pushover uses `algorithm`, `system`,
            `numberer`, `tolerance` and `element_tolerance`. By default they are as in a study.

    Returns:
        An `Entry`, as the results file would hold it. Its `tables["capacity_curve"]` has
        `roof_displacement_m` and `base_shear_kN` at each step. Its `arrays` have the histories of the floors
        and the members.

    Raises:
        InputError: If an argument is out of range, if a member has no bars, if gravity alone overloads a
            column or wall, or if a plane frame is pushed in Y. Also if the building has separate blocks and
            its dominant mode hardly moves the highest roof.
        AnalysisError: If the process fails and gives no result.

    Example:
        >>> house = mafsal.read_building("models/house.toml")
        >>> push = mafsal.run_pushover(house, "+Y", roof_drift_ratio=0.02, steps=20)
        >>> print(push.attrs["status"], push.tables["capacity_curve"]["base_shear_kN"].max())
    """
    options: dict[str, Any] = {"roof_drift_ratio": roof_drift_ratio, "steps": steps, "patterns": [pattern]}
    options["history_m"] = None if history_m is None else list(history_m)
    loading, labels = checked_push(building, direction, **options)
    return _in_worker(building, push, (loading, validate(solver or {}, Solver, None)), labels)


def checked_push(building: Building, direction: str, **options: Any) -> tuple[Push, dict[str, Any]]:
    """One push and its labels, from a user's direction and other keys of [pushover]."""
    chosen = validate({"directions": [direction], **options}, PushoverSettings, None)
    assert chosen.directions
    way, pattern = chosen.directions[0], chosen.patterns[0]
    loading = prepare_push(building, way, pattern, chosen.roof_drift_ratio, chosen.steps, chosen.history_m)
    return loading, {"analysis": "pushover", "direction": way, "pattern": pattern}


def run_time_history(
    building: Building,
    acceleration_g: ArrayLike,
    dt_s: float,
    *,
    scale: float = 1.0,
    angle_deg: float = 0.0,
    member_histories: bool = False,
    solver: Mapping[str, Any] | None = None,
) -> Entry:
    """Apply gravity to a building's nonlinear model, and then shake it with one ground motion.

    The analysis runs in a separate process, and leaves no file. A run that stops early is returned as far as
    it got, so look at `attrs["status"]`, which is "ok", "collapsed" or "not_converged". A storey drift over
    10 %, or the axial failure of a member, counts as a collapse. For damage and performance levels, use
    `run_study`.

    Args:
        building: The building to shake. Every member needs its bars.
        acceleration_g: The ground acceleration in g, of shape (samples,) for one component or (2, samples)
            for two.
        dt_s: The time step of the samples in s, from 0.0001 to 0.1.
        scale: The factor on the accelerations. By default the motion is run as it is given.
        angle_deg: The angle from X to the first component in degrees, anticlockwise. By default the first
            component acts along X, and the second along Y.
        member_histories: Whether to keep every member's forces and deformations at every step. By default
            only their peaks are kept.
        solver: A dictionary with keys of a study's `[solver]` table: `engine`, `time_step_s`, `trim`,
            `algorithm`, `system`, `numberer`, `tolerance` and `element_tolerance`. By default OpenSees runs
            the motion without its quiet ends, at a step chosen from the building's periods.

    Returns:
        An `Entry`, as the results file would hold it. Its `arrays` have the histories, such as `time_s` and
        `floor_displacement_m`, of shape (steps, floors, 2). Its `tables` have the peaks, such as "storeys".

    Raises:
        InputError: If the motion has another shape, if its scaled peak is not above 0 and at most 10 g, if
            another argument is out of range, if a member has no bars, or if gravity alone overloads a column
            or wall.
        AnalysisError: If the process fails and gives no result.

    Example:
        >>> house = mafsal.read_building("models/house.toml")
        >>> pair = mafsal.read_suite("records/house.toml").pairs[0]
        >>> run = mafsal.run_time_history(house, pair.acceleration_g, pair.dt_s, scale=0.5)
        >>> print(run.attrs["status"], run.tables["storeys"]["drift_ratio"].max())
    """
    settings = validate(solver or {}, Solver, None)
    shaking = checked_shaking(building, acceleration_g, dt_s, scale, angle_deg, settings)
    labels = {"analysis": "time_history", "angle_deg": float(angle_deg), "scale": float(scale)}
    return _in_worker(building, shake, (shaking, settings, COLLAPSE_DRIFT_RATIO, member_histories), labels)


def checked_shaking(
    building: Building, acceleration_g: ArrayLike, dt_s: float, scale: float, angle_deg: float, solver: Solver
) -> Shaking:
    """A user's motion, ready to run."""
    motion = _two_rows(acceleration_g)
    if not STEP_RANGE_S[0] <= dt_s <= STEP_RANGE_S[1]:
        cure = "Give {:g} to {:g} s.".format(*STEP_RANGE_S)
        raise InputError(f"{dt_s:g} s is no step of a record.", place="dt_s", cure=cure)
    peak_g = scale * float(np.abs(motion).max())
    if not 0 < peak_g <= _LARGEST_PGA_G:
        cure = "Give the acceleration in g, and a positive scale."
        raise InputError(f"the scaled motion peaks at {peak_g:.3g} g.", place="acceleration_g", cure=cure)
    if not math.isfinite(angle_deg):
        raise InputError("this must be a finite number.", place="angle_deg")
    return prepare_shaking(building, motion, dt_s, scale, angle_deg, solver)


def _two_rows(acceleration_g: ArrayLike) -> Array:
    motion = np.atleast_2d(np.asarray(acceleration_g, dtype=float))
    if motion.ndim != 2 or len(motion) > 2 or motion.shape[1] <= 2:
        cure = "Give one row of samples, or two."
        raise InputError(f"it has the shape {motion.shape}.", place="acceleration_g", cure=cure)
    return np.pad(motion, ((0, 2 - len(motion)), (0, 0)))


def _in_worker(
    building: Building, function: Callable[..., Entry], arguments: tuple[Any, ...], labels: dict[str, Any]
) -> Entry:
    """A worker keeps OpenSees's messages, memory and crashes out of the caller's notebook."""
    require_engine()
    name = f"{building.name} {labels['analysis']}"
    attrs = {"building": building.name, **labels}
    job = Job(name, fingerprint(name), function, (nonlinear_model(building), *arguments), attrs)
    with tempfile.TemporaryDirectory(prefix="mafsal-") as path, OutputFolder(path) as folder:
        failures = run_batch([job], folder, workers=1).failures
        if failures:
            raise AnalysisError(f"{name} failed: {failures[0].message}")
        return dict(folder.runs([job]))[name]
