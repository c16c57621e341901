"""Assessment by nonlinear time history (5.7)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mafsal.assessment.cross_checks import engine_remarks
from mafsal.assessment.demands import peak_demands
from mafsal.assessment.findings import Finding
from mafsal.assessment.runs import StoredRuns
from mafsal.assessment.tbdy2018 import conditions, suites
from mafsal.assessment.tbdy2018.assessed import (
    COLLAPSE,
    JUDGED,
    UNDETERMINED,
    UNSTABLE,
    Assessed,
    capacities_of,
)
from mafsal.assessment.tbdy2018.capacities import Capacities
from mafsal.assessment.tbdy2018.damage import member_damage
from mafsal.assessment.tbdy2018.levels import judge
from mafsal.codes.tbdy2018.performance import LEVELS
from mafsal.codes.tbdy2018.records import MIN_RECORDS
from mafsal.models.building import Building
from mafsal.models.schema import Readings
from mafsal.store.entry import Entry

# The most that the speed benchmark finds in a storey's shear at OpenSees's default step.
STEP_SHEAR_ERROR = 0.15
_FINE_STEP_S = 0.005


@dataclass(frozen=True)
class RunLevel:
    """`ratios` has demand over limit for "SH", "KH" and "GÖ": a level is met up to 1.

    They are infinite, and the level is collapse, if the run's `status` is not "ok".
    """

    level: str
    ratios: dict[str, float]
    status: str

    @property
    def outcome(self) -> str:
        return _outcome({self.status})


def run_level(
    building: Building | Capacities, run: Entry, *, chapter_15: bool | None = None, shear: bool = True
) -> RunLevel:
    """The level that one run's peaks give, by default under the rules that govern the building.

    For many runs, pass the building's `Capacities`. With `shear` false, no member counts as brittle.
    """
    status = run.attrs["status"]
    if status != "ok":
        return RunLevel(COLLAPSE, dict.fromkeys(LEVELS[:3], math.inf), status)
    capacities = building if isinstance(building, Capacities) else Capacities(building)
    damage = member_damage(capacities, peak_demands([run.tables], len(capacities.kind)))
    rules = capacities.existing if chapter_15 is None else chapter_15
    verdict = judge(damage, chapter_15=rules, strengthened=not shear)
    return RunLevel(verdict.level, verdict.ratios, status)


def assess_time_histories(stored: StoredRuns, name: str, readings: Readings | None = None) -> Assessed | None:
    """The mean of a building's time histories. A run that ended early gives its peaks up to then."""
    return stored.once(("assessed time histories", name, readings), lambda: _assess(stored, name, readings))


def _assess(stored: StoredRuns, name: str, readings: Readings | None) -> Assessed | None:
    runs = stored.runs_of("time_history", name)
    if not len(runs):
        return None
    capacities = capacities_of(stored, name, readings)
    measured = tuple(run for run in runs["run"] if "hinges" in stored.run(run).tables)
    demands = stored.once(
        ("peak demands", name),
        lambda: peak_demands([stored.run(run).tables for run in measured], len(capacities.kind)),
    )
    samples = member_damage(capacities, demands) if measured else None
    state = Assessed(
        name,
        "time_history",
        "mean",
        None,
        measured,
        samples,
        _lost(runs),
        outcome=_outcome(set(runs["status"])),
        demands=demands if measured else None,
    )
    remarks = (*engine_remarks(stored, name, "time_history"), *_step_remarks(stored, state, runs))
    state = replace(state, remarks=remarks)
    return conditions.with_conditions(stored, state, _objections(stored, name, runs))


def _step_remarks(stored: StoredRuns, state: Assessed, runs: pd.DataFrame) -> Iterator[Finding]:
    """A step longer than the record's loses some of the higher modes, and so of the upper storeys' shear."""
    if state.samples is None:
        return
    measured = runs[runs["run"].isin(state.runs)]
    records_s = [
        stored.results.records[f"{run.suite}: {run.record}"].attrs["dt_s"] for run in measured.itertuples()
    ]
    if (measured["dt_s"] > 1.001 * np.maximum(records_s, _FINE_STEP_S)).any():
        usage = state.damage.worst_shear_usage
        near = usage[(usage >= 1 - STEP_SHEAR_ERROR) & (usage <= 1 + STEP_SHEAR_ERROR)]
        if near.size:
            nearest = float(near[np.abs(near - 1).argmin()])
            yield Finding(
                "shear_within_step_error", values={"percent": 100 * STEP_SHEAR_ERROR, "ratio": nearest}
            )


def _outcome(statuses: set[str]) -> str:
    if "collapsed" in statuses:
        return UNSTABLE
    return JUDGED if statuses == {"ok"} else UNDETERMINED


def _lost(runs: pd.DataFrame) -> Finding | None:
    """A run that did not reach its end has no bounded peak, and so the mean has none."""
    ended = {
        status: [f"{run.record} {run.angle_deg:g}°" for run in own.itertuples()]
        for status in ("collapsed", "not_converged", "failed")
        if len(own := runs[runs["status"] == status])
    }
    return (
        Finding("runs_ended_early", "5.7", {"runs_by_status": ended, "total": len(runs)}) if ended else None
    )


def _objections(stored: StoredRuns, name: str, runs: pd.DataFrame) -> Iterator[Finding]:
    done = set(runs["record"])
    if len(done) < MIN_RECORDS:
        yield suites.TOO_FEW_PAIRS
    if not all(_turned(angles.to_numpy(dtype=float)) for _, angles in runs.groupby("record")["angle_deg"]):
        yield Finding("one_orientation", "5.7")
    for suite in runs["suite"].unique():
        yield from suites.suite_objections(stored, name, suite)
        pairs = stored.results.suites[suite].tables["records"]["record"]
        if left := [pair for pair in pairs if pair not in done]:
            yield Finding("records_not_run", values={"records": left})
    modelling = stored.building(name).document.modelling
    if modelling.damping_ratio > conditions.CODE_DAMPING_RATIO:
        yield Finding("too_much_damping", "5.4.1.3")
    elif modelling.damping_ratio < conditions.CODE_DAMPING_RATIO:
        yield Finding("too_little_damping", "5.4.1.3")
    if conditions.needs_eccentricity(stored, name) and not modelling.accidental_eccentricity:
        yield Finding("no_accidental_eccentricity", "5.4.7")
    if runs["status"].isin(("not_converged", "failed")).any() and not (runs["status"] == "collapsed").any():
        yield Finding("runs_unfinished")


def _turned(angles_deg: np.ndarray) -> bool:
    return bool(np.isclose((angles_deg[:, None] - angles_deg) % 180, 90).any())
