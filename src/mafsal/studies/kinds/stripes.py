"""[stripes]: every record at every intensity, whether or not the building collapsed at a lower one."""

from __future__ import annotations

from mafsal.batch import Job
from mafsal.studies.intensity import IntensitySettings, scalable_records
from mafsal.studies.planning import Kind, Planner

NAME = "stripes"


def plan(planner: Planner, settings: IntensitySettings) -> list[Job]:
    return [
        record.job(planner, NAME, settings, intensity)
        for record in scalable_records(planner, NAME, settings)
        for intensity in sorted(set(settings.intensities_g))
    ]


KIND = Kind(NAME, IntensitySettings, plan)
