"""The assessment of tables of member forces and capacities from another program."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Literal

import pandas as pd
from pydantic import Field

from mafsal.checks.dbybhy_2007.assessment import Assessment, Hazard, assess, lateral_loads
from mafsal.checks.dbybhy_2007.member_table import SYNONYMS, Materials, read_interactions, read_members
from mafsal.checks.dbybhy_2007.members import Rules, SwayMember
from mafsal.codes.dbybhy2007.linear import lateral_force_obstacles
from mafsal.common.errors import InputError, suggest
from mafsal.common.tables import read_table
from mafsal.common.text import fold


class MemberTables(Rules, Materials):
    """One building, or a part of one, as tables."""

    name: str = Field(min_length=1, max_length=100, description="Stands as the building in the results")
    members: str = Field(description="CSV or XLSX: a row for each member, storey and direction")
    interaction: str | None = Field(default=None, description="CSV or XLSX: section, axial_kN, moment_kNm")
    storeys: str | None = Field(default=None, description="CSV or XLSX: storey, height_m, weight_kN")
    periods_s: dict[Literal["X", "Y"], Annotated[float, Field(gt=0, le=10)]] = Field(
        default={}, description="The dominant periods, which with `storeys` give the lateral forces"
    )
    whole_building: bool = Field(default=True, description="A part of a building gets no performance level")


@dataclass(frozen=True)
class Imported:
    """Tables, read and checked."""

    members: list[SwayMember]
    rules: Rules
    loads: list[pd.DataFrame]
    whole_building: bool

    def assess(self) -> Assessment:
        found = assess(self.members, self.rules, self.loads)
        return found if self.whole_building else replace(found, summary={}, storeys=pd.DataFrame())


def read_tables(tables: MemberTables, hazard: Hazard | None, find: Callable[[str], Path] = Path) -> Imported:
    """Read and check the files of `tables`, each of which `find` turns into a path."""
    if tables.knowledge is None:
        raise InputError(
            "the knowledge level is missing.", cure='Add knowledge = "comprehensive", or another.'
        )
    if bool(tables.storeys) != bool(tables.periods_s) or (tables.storeys and hazard is None):
        raise InputError(
            "lateral forces need `storeys`, `periods_s` and the `hazard`.", cure="Give all or none."
        )
    curves = read_interactions(find(tables.interaction)) if tables.interaction else {}
    members = read_members(find(tables.members), tables, curves)
    check_corrected(tables, [member.name for member in members if member.kind == "column"])
    loads = _loads(find(tables.storeys), tables, hazard) if tables.storeys and hazard else []
    rules = Rules(**{name: getattr(tables, name) for name in Rules.model_fields})
    return Imported(members, rules, loads, tables.whole_building)


def check_corrected(rules: Rules, columns: Sequence[str]) -> None:
    """Refuse a `joint_correction` that names no column."""
    for name in () if isinstance(rules.joint_correction, bool) else rules.joint_correction:
        if fold(name) not in map(fold, columns):
            raise InputError(
                f'`joint_correction` names "{name}", which is no column.', cure=suggest(name, columns)
            )


def _loads(path: Path, tables: MemberTables, hazard: Hazard) -> list[pd.DataFrame]:
    rows = read_table(path, ("storey", "height_m", "weight_kN"), synonyms=SYNONYMS)
    rows.sort(key=lambda row: row.number("storey"))
    for number, row in enumerate(rows, 1):
        if row.number("storey") != number:
            raise InputError(f"storey {number} is due here.", path, row.place, "List each once, from 1.")
        if not (0.5 <= row.number("height_m") <= 10 and row.number("weight_kN") > 0):
            cure = "Give the storey's own height in m, not its elevation, and a weight above 0."
            raise InputError("the height or the weight is not possible.", path, row.place, cure)
    heights = [row.number("height_m") for row in rows]
    if obstacles := lateral_force_obstacles(sum(heights), len(rows), 1.0):
        cause = f"7.5.1.1 forbids equivalent lateral forces: {'; '.join(obstacles)}."
        raise InputError(
            cause, path, cure="Bring member forces from mode superposition, and leave this file out."
        )
    weights = {number: row.number("weight_kN") for number, row in enumerate(rows, 1)}
    return [lateral_loads(hazard, way, period, weights, heights) for way, period in tables.periods_s.items()]
