"""[dbybhy_2007]: the linear assessment of each building, and of tables from other programs."""

from __future__ import annotations

import json
from functools import partial

from pydantic import Field

from mafsal.batch import Job
from mafsal.checks.dbybhy_2007 import (
    Assessment,
    Hazard,
    MemberTables,
    Rules,
    assess_building,
)
from mafsal.checks.dbybhy_2007.building import Method, check_building
from mafsal.checks.dbybhy_2007.tables import Imported, check_corrected, read_tables
from mafsal.common.errors import InputError
from mafsal.common.text import fold
from mafsal.models.building import Building
from mafsal.store.entry import Entry
from mafsal.studies.planning import Kind, Planner

NAME = "dbybhy_2007"


class Settings2007(Rules):
    """The rules set here hold for the buildings, and for each entry of `tables` that does not set its own."""

    hazard: Hazard | None = Field(default=None, description="The earthquake; buildings need it")
    method: Method = Field(
        default="auto", description="Auto: lateral forces where 7.5.1.1 allows, else modal"
    )
    tables: list[MemberTables] = Field(default=[], description="Member forces from another program")


def _entry(assessment: Assessment, rules: Rules, hazard: Hazard | None) -> Entry:
    changed = rules.model_dump(include=set(Rules.model_fields) - {"knowledge"}, exclude_defaults=True)
    options = ", ".join(
        f"{name} = {json.dumps(value, ensure_ascii=False)}" for name, value in changed.items()
    )
    attrs = {"status": "ok", **assessment.summary, "options_2007": options}
    if hazard:
        attrs["hazard_2007"] = (
            f"A0 = {hazard.ground_acceleration_g:g}, {hazard.soil}, {hazard.exceedance_percent} %"
        )
    tables = {name: getattr(assessment, name) for name in ("storeys", "members", "ends", "loads")}
    return Entry(attrs, {}, {f"{name}_2007": table for name, table in tables.items() if len(table)})


def run_building(building: Building, hazard: Hazard, rules: Rules, method: Method) -> Entry:
    return _entry(assess_building(building, hazard, rules, method=method), rules, hazard)


def run_tables(imported: Imported) -> Entry:
    return _entry(imported.assess(), imported.rules, None)


def plan(planner: Planner, settings: Settings2007) -> list[Job]:
    shared = {name: getattr(settings, name) for name in Rules.model_fields}
    jobs, names = [], {fold(case.building.name) for case in planner.study.cases}
    for case in planner.cases:
        if settings.hazard is None:
            cure = 'Add hazard = { zone = 1, soil = "Z2" }: the 2007 code does not use the site of TBDY 2018.'
            raise InputError("a building needs the earthquake.", cure=cure)
        check_building(case.building, settings.hazard, settings.method)
        check_corrected(
            settings, [member.name for member in case.building.members if member.kind == "column"]
        )
        arguments = (case.building, settings.hazard, Rules(**shared), settings.method)
        jobs.append(planner.job(NAME, case, run_building, arguments, cost=2.0))
    for number, tables in enumerate(settings.tables, 1):
        place = f"{NAME}.tables[{number}]"
        inherited = {name: value for name, value in shared.items() if name not in tables.model_fields_set}
        try:
            if fold(tables.name) in names:
                raise InputError(f'two buildings are named "{tables.name}".', cure="Give each its own name.")
            find = partial(planner.file, place=place)
            imported = read_tables(tables.model_copy(update=inherited), settings.hazard, find)
        except InputError as error:
            raise (error if error.file else error.at(planner.study.path, place)) from None
        names.add(fold(tables.name))
        labels = {"building": tables.name}
        jobs.append(planner.job(NAME, None, run_tables, (imported,), labels))
    return jobs


KIND = Kind(NAME, Settings2007, plan)
