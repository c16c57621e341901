"""What a study's [sweep] may hold."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pydantic import Field, field_validator

from mafsal.common.documents import Document, validate
from mafsal.common.errors import InputError
from mafsal.design import DesignSettings
from mafsal.design.wall_length import Ratio
from mafsal.studies.case import Search

MAX_CASES = 1000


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
    search: Search | None = Field(default=None, description="Needs a `target`, whose ratios it starts from")
    design: bool | DesignSettings | None = Field(
        default=None, description="Choose each building's bars anew; by default, only if there is a target"
    )

    @field_validator("values")
    @classmethod
    def _as_lists(cls, values: dict[str, Any]) -> dict[str, list[Any]]:
        return dict(_lists(values, ""))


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
            yield path, range_values(span, path)


def range_values(span: RangeFile, path: str) -> list[float]:
    steps = (span.to - span.start) / span.step
    if not 0 <= steps < MAX_CASES or abs(steps - round(steps)) > 1e-6:
        cause = f"steps of {span.step:g} do not lead from {span.start:g} to {span.to:g}."
        raise InputError(cause, place=path, cure=f"Give a rising range of under {MAX_CASES} whole steps.")
    return [round(span.start + index * span.step, 12) for index in range(round(steps) + 1)]
