"""Sweeps: many buildings from one."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import pandas as pd

from mafsal.common.errors import InputError
from mafsal.common.notices import notice
from mafsal.common.text import fold
from mafsal.design import DesignSettings, design_building, design_tables
from mafsal.design.wall_length import Ratio, WallSolver
from mafsal.models.building import Building
from mafsal.models.reader import make_building
from mafsal.models.storeys import with_storeys
from mafsal.studies.case import Case, Search, Series, with_values
from mafsal.studies.sweep_file import MAX_CASES, RangeFile, range_values
from mafsal.studies.sweep_file import SweepFile as SweepFile

_LONGEST_NAME = 100
_UNSPOKEN_TABLES = ("materials", "site", "modelling", "sections", "existing")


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
    if sweep.search and not sweep.target:
        raise InputError("it has no ratios to start from.", place="sweep.search", cure="Add [sweep.target].")
    base, held, cases = case.building.to_data(), _held_columns(case.building, axes, sweep), list[Case]()
    for choices in product(*(axes[:-1] if sweep.target else axes)):
        with _in_the_case(case, (*choices, *(axes[-1][:1] if sweep.target else ()))):
            building = _changed(case.building, base, choices)
            solver = WallSolver(building, sweep.target.ratio, sweep.target.sections) if sweep.target else None
        variant = _Variant(case, sweep, choices, held, building, solver, len(cases) + 1)
        if not solver:
            cases.append(_case_of(variant))
            continue
        targets = [float(target.label) for target in axes[-1]]
        if sweep.search:
            targets = _within_reach(targets, solver.reach, sweep.search, _words(case, choices))
        own = [_case_of(variant, target) for target in targets]
        if sweep.search:
            name = own[0].family or own[0].tables["sweep"]["family"].iloc[0]
            series = Series(name, axes[-1][0].column, solver.reach, partial(_case_of, variant), sweep.search)
            own = [replace(each, series=series) for each in own]
        cases += own
    return cases


def _within_reach(
    targets: list[float], reach: tuple[float, float], search: Search, words: str
) -> list[float]:
    """A search starts from the nearest ratios that the walls can give, unless none of its own is in reach."""
    least, most = search.ends(reach)
    if not any(least <= target <= most for target in targets):
        return targets
    for target in (target for target in targets if not least <= target <= most):
        nearest = min(max(target, least), most)
        notice(
            f"In the case {words}, no wall gives a ratio of {target:g}: the search takes {nearest:g} instead."
        )
    return sorted({min(max(target, least), most) for target in targets})


class _Variant(NamedTuple):
    """The `base` case after one choice on each axis but the target's. `number` is that of its first case."""

    base: Case
    sweep: SweepFile
    choices: tuple[_Choice, ...]
    held: list[str]
    building: Building
    solver: WallSolver | None
    number: int


def _case_of(variant: _Variant, target: float | None = None) -> Case:
    base, building, choices = variant.base, variant.building, variant.choices
    last: tuple[_Choice, ...] = ()
    if variant.solver and target is not None:
        last = (_target_choice(variant.solver.ratio, target),)
    choices += last
    name = " ".join([base.building.name, *(choice.word for choice in choices)])
    if len(name) > _LONGEST_NAME:
        ending = " ".join([f" case {variant.number}", *(choice.word for choice in last)])
        name = base.building.name[: _LONGEST_NAME - max(len(ending), 10)] + ending
    with _in_the_case(base, choices):
        if variant.solver and target is not None:
            building = variant.solver.solve(target)
        building = replace(building, document=building.document.model_copy(update={"name": name}))
        building, tables = _designed(building, variant.sweep)
    held = " ".join(choice.word for choice in choices if choice.column in variant.held)
    level = variant.sweep.search.level if variant.sweep.search else None
    tables["sweep"] = pd.DataFrame(
        [{"family": f"{base.building.name} {held}".strip(), "held": held, "searched_level": level or ""}]
    )
    parameters = base.parameters | {choice.column: choice.label for choice in choices}
    family = f"{base.family} {held}".strip() if base.family else ""
    return Case(building, base.suite, parameters, generated=True, tables=tables, family=family)


@contextmanager
def _in_the_case(base: Case, choices: tuple[_Choice, ...]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        cause = f"in the case {_words(base, choices)}: {InputError(error.cause, place=error.place)}"
        raise InputError(cause, place="sweep", cure=error.cure) from None


def _words(base: Case, choices: tuple[_Choice, ...]) -> str:
    return " ".join(choice.word for choice in choices) or base.building.name


def _target_choice(ratio: Ratio, value: float) -> _Choice:
    return _Choice(f"target_{ratio}", value, f"{ratio}={value:.10g}", {})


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
        targets = range_values(given, f"sweep.{place}") if isinstance(given, RangeFile) else given
        axes[place] = [_target_choice(ratio, value) for value in targets]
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
