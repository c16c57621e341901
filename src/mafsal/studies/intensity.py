"""Time histories of a record scaled to an intensity: what incremental and stripe analyses share."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import Field

from mafsal.analyses.modal import dominant_periods
from mafsal.analyses.time_history import COLLAPSE_DRIFT_RATIO, prepare_shaking, shake
from mafsal.batch import Job
from mafsal.common.documents import Document
from mafsal.common.errors import InputError
from mafsal.records.motion import Pair
from mafsal.records.spectra import response_spectrum
from mafsal.studies.case import Case
from mafsal.studies.planning import Planner


class IntensitySettings(Document):
    suite: str | None = Field(default=None, description="Chooses the records; its scale factors are not used")
    intensities_g: list[Annotated[float, Field(ge=0.001, le=20)]] = Field(
        min_length=1, max_length=100, description="The intensities to which each record is scaled"
    )
    period_s: float | None = Field(
        default=None,
        ge=0,
        le=10,
        description="Of the Sa that measures intensity; 0 for PGA. By default the building's",
    )
    angle_deg: float = Field(default=0.0, ge=-360, le=360, description="From X to the first component")
    collapse_drift_ratio: float = Field(
        default=COLLAPSE_DRIFT_RATIO,
        ge=0.02,
        le=0.2,
        description="The storey drift that ends a run as collapsed",
    )


@dataclass(frozen=True)
class ScalableRecord:
    """A pair on a building. `unscaled_g` is the pair's own intensity."""

    case: Case
    suite: str
    pair: Pair
    period_s: float
    unscaled_g: float

    def job(self, planner: Planner, kind: str, settings: IntensitySettings, intensity_g: float) -> Job:
        scale, pair, solver = intensity_g / self.unscaled_g, self.pair, planner.solver
        shaking = prepare_shaking(
            self.case.building, pair.acceleration_g, pair.dt_s, scale, settings.angle_deg, solver
        )
        labels = {"record": pair.id, "intensity_g": intensity_g}
        arguments = (shaking, solver, settings.collapse_drift_ratio, False)
        job = planner.nonlinear_job(kind, self.case, shake, arguments, shaking.ground_m_s2.shape[1], labels)
        more = {"angle_deg": settings.angle_deg, "scale": scale, "suite": self.suite}
        return replace(job, attrs={**job.attrs, **more, "intensity_period_s": self.period_s})


def pair_intensity_g(pair: Pair, period_s: float, angle_deg: float, *, plane: bool) -> float:
    """The geometric mean of the components' Sa at 5 % damping; for a plane frame, the Sa along it."""
    motion, angle = pair.acceleration_g, math.radians(angle_deg)
    if plane:
        motion = np.array([[math.cos(angle), -math.sin(angle)]]).round(15) @ motion
    spectral = response_spectrum(motion, pair.dt_s, [period_s]).ravel()
    return float(spectral.prod() ** (1 / len(spectral)))


def scalable_records(planner: Planner, kind: str, settings: IntensitySettings) -> list[ScalableRecord]:
    """Each pair on each building. The period is by default the geometric mean of the dominant ones."""
    records = []
    for case in planner.cases:
        name, suite = planner.suite(case, settings.suite, f"{kind}.suite", as_recorded=True)
        periods = list(dominant_periods(case.building).values())
        period = math.prod(periods) ** (1 / len(periods)) if settings.period_s is None else settings.period_s
        for pair in suite.pairs:
            unscaled = pair_intensity_g(pair, period, settings.angle_deg, plane=len(periods) == 1)
            if not unscaled > 0:
                cause = (
                    f"{pair.id} has no intensity on {case.building.name}: a component that counts is at rest."
                )
                raise InputError(
                    cause, cure="Give the record both components, or use a plane frame along the first."
                )
            records.append(ScalableRecord(case, name, pair, period, unscaled))
    return records
