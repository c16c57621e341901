"""[pushover]: each building in each direction under each pattern."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from mafsal.analyses.pushover import Direction, PushoverSettings, prepare_push, push
from mafsal.batch import Job
from mafsal.studies.planning import Kind, Planner

_ALL: list[Direction] = ["+X", "-X", "+Y", "-Y"]


def plan(planner: Planner, settings: PushoverSettings) -> list[Job]:
    jobs = []
    for case in planner.assessed():
        building = case.building
        directions = settings.directions or [way for way in _ALL if way[1] in building.directions]
        for direction, pattern in product(dict.fromkeys(directions), dict.fromkeys(settings.patterns)):
            loading = prepare_push(
                building, direction, pattern, settings.roof_drift_ratio, settings.steps, settings.history_m
            )
            labels = {"direction": direction, "pattern": pattern}
            arguments = (loading, planner.solver.model_copy(update={"engine": "opensees"}))
            job = planner.nonlinear_job(
                "pushover", case, push, arguments, 2 * len(loading.increments_m), labels
            )
            # The method belongs to the judging, so it is a label and no part of the key.
            jobs.append(replace(job, attrs={**job.attrs, "pushover_method": settings.method}))
    return jobs


KIND = Kind("pushover", PushoverSettings, plan)
