"""[linear]: each building by equivalent lateral forces, by response spectrum, or by both."""

from __future__ import annotations

from typing import Any

from pydantic import Field

from mafsal.analyses.linear.analysis import LinearOptions, Method, linear_analysis
from mafsal.batch import Job
from mafsal.models.building import Building
from mafsal.store.entry import Entry
from mafsal.studies.planning import Kind, Planner

_TABLES = ("directions", "storeys", "walls", "checks", "member_forces")


class LinearStudySettings(LinearOptions):
    """Linear analysis by TBDY 2018 chapter 4."""

    methods: list[Method] = Field(
        default=["lateral_force", "response_spectrum"], min_length=1, description="One run for each"
    )


def run(building: Building, settings: dict[str, Any]) -> Entry:
    analysis = linear_analysis(building, **settings)
    return Entry({"status": "ok"}, {}, {f"linear_{name}": getattr(analysis, name) for name in _TABLES})


def plan(planner: Planner, settings: LinearStudySettings) -> list[Job]:
    options, jobs = settings.model_dump(exclude={"methods"}), []
    for case in planner.cases:
        case.building.require_site()
        for method in dict.fromkeys(settings.methods):
            arguments = (case.building, options | {"method": method})
            jobs.append(planner.job("linear", case, run, arguments, {"method": method}))
    return jobs


KIND = Kind("linear", LinearStudySettings, plan)
