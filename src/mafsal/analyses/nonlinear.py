"""What pushover and time history share: gravity first, then sampling each step into a stored run."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from mafsal.analyses.solver import Solver
from mafsal.common.units import Array
from mafsal.engine.balance import Balance
from mafsal.engine.commands import execute
from mafsal.engine.nonlinear import NonlinearModel
from mafsal.engine.responses import Sampler
from mafsal.engine.samples import Sample
from mafsal.engine.stepping import NotConverged, Stepper
from mafsal.models.building import Building
from mafsal.models.member_table import members_table
from mafsal.store.demands import PeakDemands, storey_peaks
from mafsal.store.entry import Entry

# Samples are converted in pieces of about this many member-steps, which bounds a run's memory.
_PIECE, _LEAST_STEPS_A_PIECE = 60_000, 32
_STEPS_BETWEEN_CHECKS = 5
_PARTS_OF_A_STEP = (1, 3, 9)
# Changes of axial force in one step, over the squash load. One that smaller steps confirm may be real.
_SUSPECT_LEAP, _IMPOSSIBLE_LEAP = 0.15, 0.6

Stop = Callable[[Sample], dict[str, Any] | None]
"""Looks at the state after a step, and may end the run: it then gives the status and the message."""


class Recording:
    """A run's histories and peaks, which are given to it piece by piece."""

    def __init__(self, building: Building, *, member_histories: bool) -> None:
        self.building, self.member_histories = building, member_histories
        self.peaks = PeakDemands(members_table(building))
        self.pieces: dict[str, list[np.ndarray]] = {}
        self.steps_a_piece = max(_PIECE // len(building.members), _LEAST_STEPS_A_PIECE)

    def add(self, floors: dict[str, Array], members: dict[str, Array]) -> None:
        self.peaks.add(members)
        kept = {
            name: history.astype(np.float32) for name, history in members.items() if self.member_histories
        }
        for name, history in (floors | kept).items():
            self.pieces.setdefault(name, []).append(history)

    def entry(self, attrs: dict[str, Any], solver: Solver) -> Entry:
        attrs |= {
            f"solver_{name}": str(value)
            for name, value in solver.model_dump(exclude={"engine", "cross_check"}).items()
        }
        if not self.pieces:
            return Entry(attrs)
        arrays = {
            name: np.ascontiguousarray(np.concatenate(history)) for name, history in self.pieces.items()
        }
        storeys = storey_peaks(arrays, "".join(self.building.directions), self.building.diaphragm_storeys)
        tables = {"storeys": storeys, **self.peaks.tables()}
        return Entry(attrs, arrays, tables)


def run_nonlinear(
    model: NonlinearModel,
    solver: Solver,
    steps: Callable[[Stepper], Iterator[None]],
    stop: Stop,
    *,
    member_histories: bool,
) -> Entry:
    """Apply gravity and take `steps`. The first row of each history is the state under gravity.

    OpenSees cannot take back a step that it has accepted, so a run that those steps have led to a dead end,
    or to a false balance, starts again with smaller ones.
    """
    retries = 0
    for parts in _PARTS_OF_A_STEP:
        entry = _attempt(model, solver, steps, stop, member_histories, parts)
        entry.attrs["retries"] += retries
        if entry.attrs["status"] != "not_converged" or not entry.arrays:
            break
        retries = entry.attrs["retries"] + 1
    return entry


def _element_tolerance(model: NonlinearModel, solver: Solver, parts: int) -> float:
    """A degrading hinge can reload far more steeply than it unloads, and there smaller steps do not help.

    So a run that starts again also lets an element carry a little more of its error on to the next step.
    """
    degrades = model.building.document.modelling.hinges == "degrading"
    return solver.element_tolerance * (parts**3 if degrades else 1)


def _attempt(
    model: NonlinearModel,
    solver: Solver,
    steps: Callable[[Stepper], Iterator[None]],
    stop: Stop,
    member_histories: bool,
    parts: int,
) -> Entry:
    building, ops = model.building, execute(model.commands_for(_element_tolerance(model, solver, parts)))
    stepper = Stepper(ops, *solver.stepper_arguments(building), parts)
    balance, lost = Balance(ops, model), None
    sampler, recording = Sampler(ops, model), Recording(building, member_histories=member_histories)
    status, message, ended = "ok", "", None
    try:
        message = "No convergence under gravity" + (" and settlement." if building.settlement_m else ".")
        stepper.apply_gravity(bool(building.settlement_m))
        sampler.sample()
        message = ""
        for _ in steps(stepper):
            if len(sampler.samples) >= recording.steps_a_piece:
                recording.add(*sampler.flush())
            lost = balance.jolted(_SUSPECT_LEAP if parts == 1 else _IMPOSSIBLE_LEAP)
            if lost or (stepper.steps % _STEPS_BETWEEN_CHECKS == 0 and (lost := balance.lost_in())):
                break
            if ended := stop(sampler.sample()):
                status, message = ended.pop("status"), ended.pop("message")
                break
    except NotConverged:
        status, message = "not_converged", message or f"No convergence in step {stepper.steps + 1}."
    if lost := lost or (balance.lost_in() if stepper.steps and status != "collapsed" else None):
        place = f"{lost.kind} {lost.name} of storey {lost.storey}"
        status = "not_converged"
        message = f"The sections of {place} lost their balance by step {stepper.steps}."
    if sampler.samples:
        recording.add(*sampler.flush())
    ops.wipe()
    attrs = {"status": status, "message": message, "steps": stepper.steps, "retries": stepper.retries}
    return recording.entry(attrs | (ended or {}) | {"parts_of_a_step": parts, "engine": "opensees"}, solver)


def compact(entry: Entry) -> Entry:
    """The run with its histories in single precision, which is far finer than the solver's tolerance."""
    arrays = {
        name: array if name == "time_s" else array.astype(np.float32) for name, array in entry.arrays.items()
    }
    return Entry(entry.attrs, arrays, entry.tables)
