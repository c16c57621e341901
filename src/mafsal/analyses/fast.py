"""A time history by the fast solver, or the reason why it has to go to OpenSees."""

from __future__ import annotations

from typing import Any

from mafsal.analyses.nonlinear import Recording
from mafsal.analyses.shaking import Shaking
from mafsal.analyses.solver import Solver
from mafsal.engine.collapse import CollapseWatch
from mafsal.engine.fast.reading import UnknownCommand
from mafsal.engine.fast.solver import FastSolver
from mafsal.engine.nonlinear import NonlinearModel
from mafsal.engine.samples import Sample, watched_in
from mafsal.engine.stepping import NotConverged
from mafsal.store.entry import Entry


def shake_fast(
    model: NonlinearModel,
    shaking: Shaking,
    solver: Solver,
    watch: CollapseWatch,
    member_histories: bool,
) -> Entry | str:
    """The run, to its end or to its collapse; or else a sentence that says why the fast solver gave it up."""
    building, conversion = model.building, watch.conversion
    recording = Recording(building, member_histories=member_histories)
    try:
        fast = FastSolver(
            model.commands, watched_in(model), solver.tolerance_kN(building), solver.element_tolerance
        )
    except UnknownCommand as unknown:
        return f"The fast solver does not know {unknown}."
    ending: dict[str, Any] = {"status": "ok", "message": ""}
    steps = 0
    try:
        recording.add(*conversion.histories(fast.apply_gravity(bool(building.settlement_m))))
        motion = (shaking.ground_m_s2, shaking.dt_s, shaking.damping, shaking.initial_stiffness)
        for piece in fast.shake(*motion, recording.steps_a_piece):
            collapse = watch.first(piece)
            kept = Sample(*(part[: collapse.step + 1] for part in piece)) if collapse else piece
            recording.add(*conversion.histories(kept))
            steps += len(kept.time_s)
            if collapse:
                ending = shaking.ending(collapse, float(kept.time_s[-1]))
                break
    except NotConverged:
        return f"The fast solver found no equilibrium in step {steps + 1}."
    attrs = {**ending, "steps": steps, "retries": fast.retries}
    return recording.entry(attrs | {"parts_of_a_step": 1, "engine": "fast"}, solver)
