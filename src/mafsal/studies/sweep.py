"""Sweeps: many buildings from one."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import pandas as pd
from pydantic import Field, field_validator

from mafsal.common.documents import Document, validate
from mafsal.common.errors import InputError
from mafsal.common.text import fold
from mafsal.design import DesignSettings, design_building, design_tables
from mafsal.design.wall_length import Ratio, WallSolver
from mafsal.models.building import Building
from mafsal.models.reader import make_building
from mafsal.models.storeys import with_storeys
from mafsal.studies.case import Case, with_values

MAX_CASES = 1000
_LONGEST_NAME = 100
_UNSPOKEN_TABLES = ("materials", "site", "modelling", "sections", "existing")


class RangeFile(Document):
    start: int | float = Field(alias="from")
    to: int | float
    step: int | float = Field(default=1, gt=0)


class TargetFile(Document):
    """The ratios to solve the walls' length for. Give one of the two, as fractions."""

    overturning_ratio: list[float] | RangeFile | None = Field(default=None, description="ΣMDEV / Mo")
    wall_area_ratio: list[float] | RangeFile | None = Field(default=None, description="Of one direction")
    sections: list[str] | None = Field(
        default=None, min_length=1, description="The wall sections to stretch; by default, all that can be"
    )

    @property
    def ratio(self) -> Ratio:
        if (self.overturning_ratio is None) == (self.wall_area_ratio is None):
            cure = "Give overturning_ratio or wall_area_ratio, as [0.4, 0.6]."
            raise InputError("it needs one kind of ratio.", place="sweep.target", cure=cure)
        return "overturning_ratio" if self.wall_area_ratio is None else "wall_area_ratio"


class SweepFile(Document):
    """A building for every combination of the `sets`, the `values` and the `target` ratios."""

    values: dict[str, Any] = Field(
        default={}, description='A list, or { from, to, step }, by a path such as "materials.concrete"'
    )
    sets: dict[str, dict[str, dict[str, Any]]] = Field(
        default={}, description="By column name, then by label: values that change together"
    )
    target: TargetFile | None = None
    design: bool | DesignSettings | None = Field(
        default=None, description="Choose each building's bars anew; by default, only if there is a target"
    )

    @field_validator("values")
    @classmethod
    def _as_lists(cls, values: dict[str, Any]) -> dict[str, list[Any]]:
        return dict(_lists(values, ""))


class _Choice(NamedTuple):
    """One step along one axis of the grid: its column and value in the tables, and what it changes."""

    column: str
    label: str | float
    word: str
    changes: dict[str, Any]


def expand(case: Case, sweep: SweepFile) -> list[Case]:
    """A building for each combination, the last axis changing fastest: sets, values, then the target."""
    axes = _axes(sweep)
    if (count := math.prod(map(len, axes))) > MAX_CASES:
        cause = f"it makes {count} buildings, and the limit is {MAX_CASES}."
        raise InputError(cause, place="sweep", cure="Take fewer values, or split the study.")
    base, cases, solver = case.building.to_data(), [], None
    held = _held_columns(case.building, axes, sweep)
    for number, choices in enumerate(product(*axes), 1):
        words = " ".join(choice.word for choice in choices)
        name = f"{case.building.name} {words}".strip()
        if len(name) > _LONGEST_NAME:
            name = f"{case.building.name[: _LONGEST_NAME - 10]} case {number}"
        try:
            building = _changed(case.building, base, choices)
            if sweep.target:
                if solver is None or choices[-1] is axes[-1][0]:
                    solver = WallSolver(building, sweep.target.ratio, sweep.target.sections)
                building = solver.solve(float(choices[-1].label))
            building = replace(building, document=building.document.model_copy(update={"name": name}))
            building, tables = _designed(building, sweep)
        except InputError as error:
            cause = f"in the case {words or name}: {InputError(error.cause, place=error.place)}"
            raise InputError(cause, place="sweep", cure=error.cure) from None
        family = [case.building.name, *(choice.word for choice in choices if choice.column in held)]
        tables["sweep"] = pd.DataFrame({"family": [" ".join(family)]})
        parameters = case.parameters | {choice.column: choice.label for choice in choices}
        cases.append(Case(building, case.suite, parameters, generated=True, tables=tables))
    return cases


def _held_columns(building: Building, axes: list[list[_Choice]], sweep: SweepFile) -> list[str]:
    """The axes that leave the walls alone. Buildings that agree in them are compared by wall ratio."""
    if sweep.target:
        return [axis[0].column for axis in axes[:-1]]
    walls = ("walls", *(f"sections.{fold(wall.section)}." for wall in building.document.walls))
    return [
        axis[0].column
        for axis in axes
        if not any(f"{path}.".startswith(walls) for choice in axis for path in _leaves(choice.changes))
    ]


def _changed(building: Building, data: dict[str, Any], choices: tuple[_Choice, ...]) -> Building:
    storeys, site_before, site_keys = None, data.get("site", {}), set()
    for choice in choices:
        changes = dict(choice.changes)
        storeys = next((changes.pop(key) for key in list(changes) if fold(key) == "storeys"), storeys)
        data = with_values(data, changes)
        site_keys |= _site_keys(changes)
    if site_keys:
        data["site"] = _one_spectrum(data["site"], site_keys, site_before)
    changed = make_building(data, building.source)
    if storeys is None:
        return changed
    return make_building(with_storeys(changed.to_data(), storeys), building.source)


def _designed(building: Building, sweep: SweepFile) -> tuple[Building, dict[str, pd.DataFrame]]:
    if not (sweep.target if sweep.design is None else sweep.design):
        return building, {}
    settings = sweep.design.model_dump() if isinstance(sweep.design, DesignSettings) else {}
    design = design_building(building, **settings)
    return design.building, design_tables(design)


def _lists(values: dict[str, Any], prefix: str) -> Iterator[tuple[str, list[Any]]]:
    """Each path with its values. A dotted key without quotes arrives as nested tables."""
    for key, value in values.items():
        path = prefix + key
        if isinstance(value, list) and value:
            yield path, value
        elif not (isinstance(value, dict) and value):
            cure = "Give a list, as [4, 6, 8], or a range, as { from = 4, to = 8, step = 2 }."
            raise InputError("there is nothing to sweep over.", place=path, cure=cure)
        elif any(isinstance(item, list | dict) for item in value.values()):
            yield from _lists(value, f"{path}.")
        else:
            try:
                span = validate(value, RangeFile, None)
            except InputError as error:
                raise InputError(error.cause, place=f"{path}.{error.place}", cure=error.cure) from None
            yield path, _range(span, path)


def _range(span: RangeFile, path: str) -> list[float]:
    steps = (span.to - span.start) / span.step
    if not 0 <= steps < MAX_CASES or abs(steps - round(steps)) > 1e-6:
        cause = f"steps of {span.step:g} do not lead from {span.start:g} to {span.to:g}."
        raise InputError(cause, place=path, cure=f"Give a rising range of under {MAX_CASES} whole steps.")
    return [round(span.start + index * span.step, 12) for index in range(round(steps) + 1)]


def _axes(sweep: SweepFile) -> list[list[_Choice]]:
    axes = {
        f"sets.{column}": [_Choice(column, label, label, changes) for label, changes in labelled.items()]
        for column, labelled in sweep.sets.items()
    }
    short = [fold(_column(path)) for path in sweep.values] + [fold(column) for column in sweep.sets]
    for path, values in sweep.values.items():
        column = _column(path, whole=short.count(fold(_column(path))) > 1)
        axes[f"values.{path}"] = [_choice(column, path, value) for value in values]
    if sweep.target:
        ratio = sweep.target.ratio
        given, place = getattr(sweep.target, ratio), f"target.{ratio}"
        targets = _range(given, f"sweep.{place}") if isinstance(given, RangeFile) else given
        axes[place] = [_Choice(f"target_{ratio}", value, f"{ratio}={value:.10g}", {}) for value in targets]
    if not axes and not sweep.design:
        cure = "Add [sweep.values], [sweep.sets.NAME] or [sweep.target]."
        raise InputError("it varies nothing.", place="sweep", cure=cure)
    columns: set[str] = set()
    changed: dict[str, str] = {}
    for place, axis in axes.items():
        if len({fold(choice.word) for choice in axis}) < max(len(axis), 1):
            raise InputError(
                "it is empty, or holds a value twice.", place=f"sweep.{place}", cure="Give each once."
            )
        if fold(axis[0].column) in columns:
            raise InputError(
                f'two columns are named "{axis[0].column}".', place=f"sweep.{place}", cure="Rename one."
            )
        columns.add(fold(axis[0].column))
        for path in (path for choice in axis for path in _leaves(choice.changes)):
            if changed.setdefault(path, place) != place:
                cause = f"{changed[path]} changes {path} too, so one of them would have no effect."
                raise InputError(cause, place=f"sweep.{place}", cure="Vary it in one place.")
    return list(axes.values())


def _column(path: str, *, whole: bool = False) -> str:
    steps = re.findall(r"[^.\[\]]+", path)
    is_plain = not whole and len(steps) > 1 and fold(steps[0]) in _UNSPOKEN_TABLES
    return "_".join(steps[1:] if is_plain else steps)


def _choice(column: str, path: str, value: Any) -> _Choice:
    if isinstance(value, dict) or (isinstance(value, list) and any(isinstance(v, dict) for v in value)):
        cure = "Give each table a label, under [sweep.sets.NAME]."
        raise InputError("a table cannot name a building.", place=f"sweep.values.{path}", cure=cure)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _Choice(column, value, f"{column}={value:.10g}", {path: value})
    if isinstance(value, str):
        return _Choice(column, value, value, {path: value})
    label = str(value).lower() if isinstance(value, bool) else str(value)
    return _Choice(column, label, f"{column}={label}", {path: value})


def _leaves(changes: dict[str, Any]) -> Iterator[str]:
    for key, value in changes.items():
        yield from (
            (f"{fold(key)}.{leaf}" for leaf in _leaves(value)) if isinstance(value, dict) else [fold(key)]
        )


def _site_keys(changes: dict[str, Any]) -> set[str]:
    return {path.removeprefix("site.") for path in _leaves(changes) if path.startswith("site.")}


def _one_spectrum(site: dict[str, Any], changed: set[str], before: dict[str, Any]) -> dict[str, Any]:
    """A sweep's way of giving the spectrum takes the place of the building file's other way."""
    direct, mapped = {"sds", "sd1"}, {"ss", "s1", "soil"}
    if "soil" in changed and not changed & (direct | {"ss", "s1"}) and "sds" in before:
        cause = "the soil would have no effect, since the site gives sds and sd1."
        raise InputError(cause, place="site", cure="Give the site ss and s1 instead.")
    stale = mapped if changed & direct else direct if changed & mapped else set()
    return {key: value for key, value in site.items() if key not in stale - changed}
