"""[axial_ratios]: each building's column forces over their tributary loads."""

from __future__ import annotations

from mafsal.batch import Job
from mafsal.checks.axial_ratios import AxialRatioSettings, axial_ratios, chosen_columns
from mafsal.models.building import Building
from mafsal.store.entry import Entry
from mafsal.studies.planning import Kind, Planner


def run(building: Building, settings: AxialRatioSettings) -> Entry:
    result = axial_ratios(building, settings)
    attrs = {"status": "ok", "occupancy": settings.occupancy}
    return Entry(attrs, tables={"base_shears": result.base_shears, "axial_ratios": result.columns})


def plan(planner: Planner, settings: AxialRatioSettings) -> list[Job]:
    for case in planner.cases:
        chosen_columns(case.building, settings)
    return [planner.job("axial_ratios", case, run, (case.building, settings)) for case in planner.cases]


KIND = Kind("axial_ratios", AxialRatioSettings, plan)
