"""[basement]: the forces in each building's rigid basement, by the two-stage rules."""

from __future__ import annotations

from mafsal.batch import Job
from mafsal.checks.basement import BasementSettings, basement_forces, check_basement
from mafsal.models.building import Building
from mafsal.store.entry import Entry
from mafsal.studies.planning import Kind, Planner


def run(building: Building, settings: BasementSettings) -> Entry:
    result = basement_forces(building, settings)
    attrs = {
        "status": "ok",
        "enclosed_sides": result.enclosed_sides,
        "period_ratio": result.period_ratio,
        "rigid": result.rigid,
    }
    return Entry(attrs, tables={"loads": result.loads, "forces": result.members})


def plan(planner: Planner, settings: BasementSettings) -> list[Job]:
    for case in planner.cases:
        check_basement(case.building, settings)
    return [planner.job("basement", case, run, (case.building, settings), cost=0.5) for case in planner.cases]


KIND = Kind("basement", BasementSettings, plan)
