"""Nonlinear time history under both horizontal components."""

from __future__ import annotations

from typing import Any

import numpy as np

from mafsal.analyses.nonlinear import compact, run_nonlinear
from mafsal.analyses.shaking import Shaking as Shaking
from mafsal.analyses.shaking import damping_periods_s as damping_periods_s
from mafsal.analyses.shaking import prepare_shaking as prepare_shaking
from mafsal.analyses.solver import Solver
from mafsal.engine.collapse import CollapseWatch
from mafsal.engine.nonlinear import NonlinearModel
from mafsal.engine.samples import Sample
from mafsal.models.drift import storey_largest
from mafsal.store.entry import Entry

COLLAPSE_DRIFT_RATIO = 0.10


def shake(
    model: NonlinearModel,
    shaking: Shaking,
    solver: Solver,
    collapse_drift_ratio: float = COLLAPSE_DRIFT_RATIO,
    member_histories: bool = False,
) -> Entry:
    """Run one ground motion. It collapses at a storey drift past `collapse_drift_ratio`, or an axial failure.

    What the fast solver cannot run goes to OpenSees, and the run's `engine_note` says why.
    """

    watch = CollapseWatch(model, collapse_drift_ratio)

    def stop(state: Sample) -> dict[str, Any] | None:
        collapse = watch.first(state)
        return collapse and shaking.ending(collapse, float(state.time_s[0]))

    entry: Entry | str = ""
    if solver.engine == "fast":
        # Numba takes half a second to import, which no other run should pay.
        from mafsal.analyses.fast import shake_fast

        entry = shake_fast(model, shaking, solver, watch, member_histories)
    if isinstance(entry, str):
        reason, motion = (
            entry,
            (shaking.ground_m_s2.tolist(), shaking.dt_s, shaking.damping, shaking.initial_stiffness),
        )
        entry = run_nonlinear(
            model, solver, lambda stepper: stepper.shake(*motion), stop, member_histories=member_histories
        )
        entry.attrs |= {"engine_note": reason} if reason else {}
    entry.attrs |= {"dt_s": shaking.dt_s, "start_s": shaking.start_s}
    entry.attrs |= {"damping_on_mass_1_s": shaking.damping[0], "damping_on_stiffness_s": shaking.damping[1]}
    if entry.arrays:
        arrays, count = entry.arrays, len(entry.arrays["time_s"])
        ground = np.zeros((count, 2))
        ground[:, : len(shaking.ground_m_s2)] = shaking.ground_m_s2.T[:count]
        arrays["ground_acceleration_m_s2"] = ground
        arrays["floor_acceleration_m_s2"] += ground[:, None]
        arrays["time_s"] += shaking.start_s
        # The building still sways at the end, so a weighted mean over its last periods is where it will rest.
        tail = arrays["drift_ratio"][-round(shaking.settling_s / shaking.dt_s) :]
        residual = np.abs(np.average(tail, axis=0, weights=np.hanning(len(tail) + 2)[1:-1]))
        storeys = entry.tables["storeys"]
        at = (storeys["storey"].to_numpy() - 1, (storeys["direction"] == "Y").to_numpy(dtype=int))
        storeys["acceleration_m_s2"] = storey_largest(
            model.building, np.abs(arrays["floor_acceleration_m_s2"]).max(axis=0)
        )[at]
        storeys["residual_drift_ratio"] = (
            storey_largest(model.building, residual)[at] if entry.attrs["status"] == "ok" else np.nan
        )
    return compact(entry)
