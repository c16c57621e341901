"""[settlement]: each linear building under its own settlement and over each tunnel."""

from __future__ import annotations

from mafsal.batch import Job
from mafsal.checks.settlement import SettlementSettings, chosen_members, settle, settlement_cases
from mafsal.models.building import Building
from mafsal.store.entry import Entry
from mafsal.studies.planning import Kind, Planner


def run(building: Building, settings: SettlementSettings) -> Entry:
    result = settle(building, settings)
    return Entry({"status": "ok"}, tables={"supports": result.supports, "capacity_ratios": result.members})


def plan(planner: Planner, settings: SettlementSettings) -> list[Job]:
    jobs = []
    for case in planner.cases:
        size = len(settlement_cases(case.building, settings)) * len(chosen_members(case.building, settings))
        jobs.append(planner.job("settlement", case, run, (case.building, settings), cost=0.5 + 1e-4 * size))
    return jobs


KIND = Kind("settlement", SettlementSettings, plan)
