"""[modal]: the modes of each building's linear model."""

from __future__ import annotations

from mafsal.analyses.modal import modal_analysis
from mafsal.batch import Job
from mafsal.common.documents import Document
from mafsal.models.building import Building
from mafsal.store.entry import Entry
from mafsal.studies.planning import Kind, Planner


class ModalSettings(Document):
    """Every mode is found, so there is nothing to set."""


def run(building: Building) -> Entry:
    modes = modal_analysis(building)
    return Entry({"status": "ok"}, {"mode_shapes": modes.shapes}, {"modes": modes.table()})


def plan(planner: Planner, _settings: ModalSettings) -> list[Job]:
    return [planner.job("modal", case, run, (case.building,), cost=0.2) for case in planner.cases]


KIND = Kind("modal", ModalSettings, plan)
