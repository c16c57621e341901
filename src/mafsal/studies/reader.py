"""Reading a study file, with its buildings and their sweeps."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

import pydantic

from mafsal.common.documents import load_toml, read_document
from mafsal.common.errors import InputError, located
from mafsal.common.notices import collect_notices
from mafsal.common.text import fold, locate
from mafsal.models.reader import make_building, read_building
from mafsal.models.slips import refuse_crushed
from mafsal.studies.case import Case, with_values
from mafsal.studies.kinds import KINDS
from mafsal.studies.study import BuildingEntry, Study, StudyFile
from mafsal.studies.sweep import expand


@cache
def study_schema() -> type[StudyFile]:
    tables: dict[str, Any] = {name: (kind.settings | None, None) for name, kind in KINDS.items()}
    return pydantic.create_model(
        "Study", __base__=StudyFile, __doc__="A study: buildings and analyses.", **tables
    )


def read_study(path: str | PathLike[str]) -> Study:
    """Read a study file and its buildings, and expand its sweeps."""
    path = Path(path)
    document = read_document(path, study_schema())
    try:
        analyses = {name: settings for name in KINDS if (settings := getattr(document, name)) is not None}
        if not analyses:
            raise InputError("it asks for no analysis.", cure=f"Add a table: [{'], ['.join(KINDS)}].")
        with located("report"):
            report = locate(document.report, path) if document.report else None
        cases: dict[str, Case] = {}
        files = [path]
        for number, item in enumerate(document.buildings, 1):
            entry = BuildingEntry(file=item) if isinstance(item, str) else item
            with located(f"buildings[{number}]"):
                base = _case(entry, document, path)
                files += base.building.files
                sweep = entry.sweep or document.sweep
                for case in expand(base, sweep) if sweep else [base]:
                    if cases.setdefault(fold(case.building.name), case) is not case:
                        raise InputError(
                            f'two buildings are named "{case.building.name}".', cure="Give each a name."
                        )
    except InputError as error:
        raise error.at(path) from None
    for case in cases.values():
        refuse_crushed(case.building)
    return Study(
        path, document.name or path.stem, document, tuple(cases.values()), analyses, report, tuple(files)
    )


def _case(entry: BuildingEntry, document: StudyFile, path: Path) -> Case:
    file = locate(entry.file, path)
    tables = {"modelling": document.modelling, "readings": document.readings}
    changes = {name: table.model_dump(exclude_unset=True) for name, table in tables.items() if table}
    with collect_notices() as noticed:
        data = with_values(with_values(load_toml(file), changes), entry.set)
    try:
        building = make_building(data, file)
    except InputError as error:
        read_building(file)  # a fault of the file itself is reported as such
        raise InputError(f"with the study's changes, {error}") from None
    building = replace(building, warnings=(*noticed, *building.warnings))
    if entry.name:
        building = replace(building, document=building.document.model_copy(update={"name": entry.name}))
    return Case(building, locate(entry.suite, path) if entry.suite else None, family=entry.family or "")
