"""[incremental]: each record is scaled up until the building collapses, and the collapse is bracketed."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from pydantic import Field

from mafsal.batch import Job
from mafsal.studies.intensity import IntensitySettings, ScalableRecord, scalable_records
from mafsal.studies.planning import Kind, Planner

NAME = "incremental"


class IncrementalSettings(IntensitySettings):
    bisections: int = Field(
        default=2, ge=0, le=8, description="Runs between a record's last survival and its first collapse"
    )


def climb(intensities_g: Sequence[float], bisections: int, survives: Callable[[float], bool | None]) -> None:
    """Ask `survives` at each intensity that a record needs, until it is done or the answer is None."""
    low = 0.0
    for high in sorted(set(intensities_g)):
        if not (stands := survives(high)):
            break
        low = high
    else:
        return
    for _ in range(bisections):
        middle = float(f"{math.sqrt(low * high) or high / 2:.5g}")
        if stands is None or not low < middle < high:
            return
        stands = survives(middle)
        low, high = (middle, high) if stands else (low, middle)


def _jobs(planner: Planner, settings: IncrementalSettings, record: ScalableRecord) -> list[Job]:
    """An unconverged run ends the climb as a collapse does. A failed one stops it until the next rerun."""
    jobs = []

    def survives(intensity_g: float) -> bool | None:
        jobs.append(record.job(planner, NAME, settings, intensity_g))
        result = planner.result(jobs[-1])
        return (
            None if result is None or result.attrs["status"] == "failed" else result.attrs["status"] == "ok"
        )

    climb(settings.intensities_g, settings.bisections, survives)
    return jobs


def plan(planner: Planner, settings: IncrementalSettings) -> list[Job]:
    return [
        job
        for record in scalable_records(planner, NAME, settings)
        for job in _jobs(planner, settings, record)
    ]


KIND = Kind(NAME, IncrementalSettings, plan, adaptive=True)
