"""Study files: which buildings go through which analyses."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pydantic

from mafsal.analyses.solver import Solver
from mafsal.common.documents import Document
from mafsal.models.schema import Modelling, Readings
from mafsal.studies.case import Case
from mafsal.studies.sweep_file import SweepFile


class BuildingEntry(Document):
    file: str
    name: str | None = pydantic.Field(default=None, description="In place of the building file's name")
    suite: str | None = pydantic.Field(default=None, description="In place of the study's suite")
    family: str | None = pydantic.Field(
        default=None, min_length=1, description="Buildings of one family are compared by their wall ratio"
    )
    set: dict[str, Any] = pydantic.Field(default={}, description="Values to change in the building file")
    sweep: SweepFile | None = pydantic.Field(default=None, description="In place of the study's sweep")


class StudyFile(Document):
    """The keys that every study has. `study_schema` adds a table for each kind of analysis."""

    name: str | None = None
    description: str = ""
    report: str | None = pydantic.Field(default=None, description="A report file")
    buildings: list[str | BuildingEntry] = pydantic.Field(default=[])
    modelling: Modelling | None = pydantic.Field(default=None, description="Changes to every building's")
    readings: Readings | None = pydantic.Field(default=None, description="Changes to every building's")
    solver: Solver = Solver()
    sweep: SweepFile | None = None


@dataclass(frozen=True)
class Study:
    """A study file, read and checked. `analyses` holds the settings of each kind that it asks for."""

    path: Path
    name: str
    document: StudyFile
    cases: tuple[Case, ...]
    analyses: dict[str, Document]
    report: Path | None
    files: tuple[Path, ...]
