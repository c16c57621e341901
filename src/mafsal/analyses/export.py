"""A building's nonlinear model, with an analysis, as a stand-alone script."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from mafsal.analyses.eccentricity import nonlinear_model
from mafsal.analyses.single import checked_push, checked_shaking
from mafsal.analyses.solver import TEXTBOOK, Solver
from mafsal.common.documents import validate
from mafsal.common.errors import InputError
from mafsal.common.version import __version__
from mafsal.engine.numbering import node_tags
from mafsal.engine.script import write_script
from mafsal.models.building import Building


def export_script(
    building: Building,
    *,
    pushover: str | None = None,
    acceleration_g: ArrayLike | None = None,
    dt_s: float | None = None,
    scale: float = 1.0,
    angle_deg: float = 0.0,
    textbook: bool = False,
    solver: Mapping[str, Any] | None = None,
) -> str:
    """Turn a building's nonlinear model into an OpenSeesPy script that runs without Mafsal.

    The script applies gravity, and then a pushover or a ground motion if you give one. It writes the floors'
    motion to a CSV file. Unlike Mafsal's own runs, it does not stop at a collapse.

    Args:
        building: The building to export. Every member needs its bars.
        pushover: The direction of a pushover, "+X", "-X", "+Y" or "-Y". The push has the default pattern,
            drift and steps of `run_pushover`. By default there is no pushover.
        acceleration_g: A ground acceleration in g, of shape (samples,) or (2, samples). By default there is
            no ground motion.
        dt_s: The time step of the samples in s, from 0.0001 to 0.1. A ground motion needs it.
        scale: The factor on the accelerations.
        angle_deg: The angle from X to the first component in degrees, anticlockwise.
        textbook: Whether to use slower, conventional settings: Newton's method, the whole record at its own
            time step, and tighter tolerances. By default the script has the settings of Mafsal's own runs.
        solver: A dictionary with keys of a study's `[solver]` table: `time_step_s`, `trim`, `algorithm`,
            `system`, `numberer`, `tolerance` and `element_tolerance`. They override either set of settings.

    Returns:
        The text of the script, whose units are kN, m, s and t. No file is written.

    Raises:
        InputError: If both a pushover and a motion are given, or if `run_pushover` or `run_time_history`
            would refuse the building or the arguments.

    Example:
        >>> from pathlib import Path
        >>> script = mafsal.export_script(mafsal.read_building("models/house.toml"), pushover="+Y")
        >>> Path("push.py").write_text(script, encoding="utf-8")
    """
    if pushover is not None and acceleration_g is not None:
        raise InputError("a script holds one analysis.", cure="Give a pushover or a motion.")
    settings = validate((TEXTBOOK.model_dump() if textbook else {}) | dict(solver or {}), Solver, None)
    floors = node_tags(building).floors
    constants: dict[str, object] = {"SOLVER": settings.stepper_arguments(building), "FLOOR_NODES": floors}
    steps = ""
    if pushover is not None:
        plan, _ = checked_push(building, pushover)
        constants |= {"LOADS": plan.loads(building), "INCREMENTS_M": plan.increments_m.tolist()}
        steps = f"stepper.push(LOADS, FLOOR_NODES[-1], {plan.axis + 1}, INCREMENTS_M)"
    elif acceleration_g is not None:
        shaking = checked_shaking(building, acceleration_g, dt_s or 0.0, scale, angle_deg, settings)
        constants |= {"DT_S": shaking.dt_s, "RAYLEIGH": shaking.damping}
        constants["GROUND_M_S2"] = shaking.ground_m_s2.tolist()
        steps = f"stepper.shake(GROUND_M_S2, DT_S, RAYLEIGH, initial={shaking.initial_stiffness})"
    commands = nonlinear_model(building).commands_for(settings.element_tolerance)
    title = f"{building.name}, by Mafsal {__version__}"
    return write_script(title, commands, bool(building.settlement_m), steps, constants)
