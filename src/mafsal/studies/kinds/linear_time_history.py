"""[linear_time_history]: each linear building under each pair of a scaled suite, at each angle."""

from __future__ import annotations

from typing import Annotated

import numpy as np
from pydantic import Field

from mafsal.batch import Job
from mafsal.checks.settlement import LinearHistorySettings, chosen_members, linear_time_history
from mafsal.common.units import Array
from mafsal.models.building import Building
from mafsal.store.entry import Entry
from mafsal.studies.planning import Kind, Planner


class LinearTimeHistorySettings(LinearHistorySettings):
    """Linear time histories, with each member's forces against its strength by TS 500."""

    suite: str | None = Field(default=None, description="The suite file of the buildings that name none")
    angles_deg: list[Annotated[float, Field(ge=-360, le=360)]] = Field(
        default=[0.0, 90.0], min_length=1, description="From X to the first component, anticlockwise"
    )


def run(
    building: Building, acceleration_g: Array, dt_s: float, angle_deg: float, settings: LinearHistorySettings
) -> Entry:
    history = linear_time_history(building, acceleration_g, dt_s, angle_deg, settings)
    attrs = {"status": "ok", "steps": len(history.time_s) - 1, "load_reduction": settings.load_reduction}
    roof = history.floor_displacement[:, -1, :2].astype(np.float32)
    return Entry(
        attrs,
        {"time_s": history.time_s, "roof_displacement_m": roof},
        {"storeys": history.storeys, "capacity_ratios": history.members},
    )


def plan(planner: Planner, settings: LinearTimeHistorySettings) -> list[Job]:
    jobs = []
    for case in planner.cases:
        cost = 0.5 + 0.01 * len(chosen_members(case.building, settings))
        name, suite = planner.suite(case, settings.suite, "linear_time_history.suite")
        for pair, scale in zip(suite.pairs, suite.factors, strict=True):
            for angle in dict.fromkeys(settings.angles_deg):
                labels = {"record": pair.id, "angle_deg": angle, "scale": float(scale), "suite": name}
                arguments = (case.building, scale * pair.acceleration_g, pair.dt_s, angle, settings)
                jobs.append(planner.job("linear_time_history", case, run, arguments, labels, cost))
    return jobs


KIND = Kind("linear_time_history", LinearTimeHistorySettings, plan)
