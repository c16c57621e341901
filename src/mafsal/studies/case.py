"""A building as a study holds it."""

from __future__ import annotations

import copy
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from pydantic import Field

from mafsal.common.documents import Document
from mafsal.common.errors import InputError
from mafsal.common.text import fold
from mafsal.common.toml_text import MAX_DEPTH
from mafsal.models.building import Building


@dataclass(frozen=True)
class Case:
    """A building, its own suite file if it has one, and the values that a sweep gave it.

    `tables` are what a sweep's design left, and are stored with the building. `earthquake` is set where a
    building has become one case for each level that table 3.4 asks for. `family` is the name that the
    study gives its family, if any. `series` can make further cases like this one, at other wall ratios.
    """

    building: Building
    suite: Path | None = None
    parameters: dict[str, str | float] = field(default_factory=dict)
    generated: bool = False
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    earthquake: str = ""
    family: str = ""
    series: Series | None = None


class Search(Document):
    """Add buildings until the ratio that just meets the level is bracketed."""

    tolerance: float = Field(gt=0, le=0.5, description="The width of the bracket, as a ratio")
    level: Literal["SH", "KH", "GÖ"] | None = Field(default=None, description="By default, the code's target")

    @property
    def digits(self) -> int:
        """The decimal places of the ratios that are tried."""
        return max(2, 1 - math.floor(math.log10(self.tolerance * 2)))

    def ends(self, reach: tuple[float, float]) -> tuple[float, float]:
        """The least and the greatest ratio that can be tried."""
        scale = 10**self.digits
        return math.ceil(reach[0] * scale) / scale, math.floor(reach[1] * scale) / scale


@dataclass(frozen=True, eq=False)
class Series:
    """The cases of a sweep that differ in their target ratio alone, which is their parameter `column`.

    `case_at` makes the one of any target between the ends of `reach`.
    """

    name: str
    column: str
    reach: tuple[float, float]
    case_at: Callable[[float], Case]
    search: Search


def with_values(data: dict[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """A building file's contents with values changed, by paths such as "site.soil" or "walls[2].section".

    A table is merged into the table that is there.
    """
    data = copy.deepcopy(data)
    for path, value in values.items():
        steps = [
            int(step[1:-1]) - 1 if step[0] == "[" else step for step in re.findall(r"\[\d+\]|[^.\[\]]+", path)
        ]
        if len(steps) > MAX_DEPTH:
            cause = f'"{path[:40]}…" has more than {MAX_DEPTH} parts.'
            raise InputError(cause, cure='Write a path such as "materials.concrete".')
        if not steps:
            raise InputError(f'"{path}" names no value.', cure='Write a path such as "materials.concrete".')
        _set(data, steps, value, path)
    return data


def _set(target: Any, steps: list[Any], value: Any, path: str) -> None:
    step = steps[0]
    if isinstance(step, str) and isinstance(target, dict):
        step = next((key for key in target if fold(key) == fold(step)), step)
        target.setdefault(step, {})
    elif not (isinstance(step, int) and isinstance(target, list) and 0 <= step < len(target)):
        raise InputError(
            f'the building has no "{path}".', cure="Entries of a list count from 1, as walls[1]."
        )
    if len(steps) > 1:
        _set(target[step], steps[1:], value, path)
    elif isinstance(value, dict) and isinstance(target[step], dict):
        for key, item in value.items():
            _set(target[step], [key], item, path)
    else:
        target[step] = value
