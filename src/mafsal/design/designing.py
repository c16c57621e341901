"""Designing a whole building."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from mafsal.analyses.linear import LinearAnalysis, LinearSettings, linear_analysis
from mafsal.codes.tbdy2018 import detailing
from mafsal.common.documents import validate
from mafsal.common.errors import InputError
from mafsal.common.notices import listed
from mafsal.common.rounding import apart
from mafsal.design.beam_sizes import beam_depth_warnings, check_beam_widths
from mafsal.design.beams import design_beams
from mafsal.design.brief import Brief, Check, strengths_of
from mafsal.design.columns import design_columns
from mafsal.design.document import designed_data
from mafsal.design.joints import beams_at_joints, check_joints
from mafsal.design.walls import design_walls
from mafsal.models.building import Building
from mafsal.models.reader import make_building

_ROUND_OFF = 1e-6
_MOST_NAMED = 4
_BASIS = ["direction", "system", "system_overturning_ratio", "r", "d", "r_from", "base_shear_kN"]


class DesignSettings(LinearSettings):
    """Design by TBDY 2018 chapter 7 and TS 500."""

    accept_shortfalls: bool = Field(
        default=False, description="Give sections that are too small the most steel that fits, and go on"
    )


@dataclass(frozen=True)
class Design:
    """A building with the bars that `design_building` has chosen for it.

    Attributes:
        building: A new `Building` that has the chosen bars.
        linear: The `LinearAnalysis` whose forces the bars were chosen for.
        checks: A table with a row for each member and rule. Its columns are `member`, `name`, `kind`,
            `storey`, `section`, `check`, `clause`, `demand`, `capacity`, `ratio` and `met`. A rule is met if
            the demand is at most the capacity. The name in `check` ends in their unit, if they have one.
        shortfalls: Sentences that say which rules are not met. There are none unless they were accepted.
        warnings: Sentences that say what could not be checked, and what was replaced.
    """

    building: Building
    linear: LinearAnalysis
    checks: pd.DataFrame
    shortfalls: tuple[str, ...]
    warnings: tuple[str, ...]


def steel_table(building: Building) -> pd.DataFrame:
    """Each storey's longitudinal steel: summed over its beam ends, its columns and its walls."""
    names = ["beam_top_mm2", "beam_bottom_mm2", "column_mm2", "wall_mm2"]
    areas = np.zeros((len(building.floors), len(names)))
    for member in building.members:
        if member.kind == "beam":
            for column, sign in enumerate((-1, 1)):
                bars = [bar for end in member.sections for bar in end.tension_bars(1, sign)]
                areas[member.storey - 1, column] += sum(bar.area_m2 for bar in bars)
        else:
            areas[member.storey - 1, 2 + (member.kind != "column")] += member.section.steel_area_m2
    return pd.DataFrame({"storey": np.arange(len(areas)) + 1, **dict(zip(names, 1e6 * areas.T, strict=True))})


def governing_checks(checks: pd.DataFrame) -> pd.DataFrame:
    """The member that comes nearest to failing each rule, by section; `not_met` counts those that do."""
    groups = checks.groupby(["kind", "section", "check"], sort=False)
    worst = checks.loc[groups["ratio"].idxmax()].drop(columns=["member", "met"])
    return worst.assign(not_met=(groups.size() - groups["met"].sum()).to_numpy()).reset_index(drop=True)


def design_tables(design: Design) -> dict[str, pd.DataFrame]:
    """Summarise a design in the four tables that a results file keeps of it.

    Args:
        design: The result of `design_building`.

    Returns:
        A dictionary of four DataFrames.

        - "design_basis" has each direction's structural system, R, D and base shear in kN.
        - "design_steel" has each storey's longitudinal steel in mm², for beams, columns and walls.
        - "design_checks" has, for each section and rule, the member that comes nearest to failing.
        - "design_notes" has the shortfalls and the warnings.

    Raises:
        AttributeError: If the argument is not a `Design`. The function makes no check of its own.

    Example:
        >>> design = mafsal.design_building(mafsal.read_building("models/house.toml"))
        >>> print(mafsal.design_tables(design)["design_steel"])
    """
    notes = [(text, True) for text in design.shortfalls] + [(text, False) for text in design.warnings]
    return {
        "design_basis": design.linear.directions[_BASIS],
        "design_steel": steel_table(design.building),
        "design_checks": governing_checks(design.checks),
        "design_notes": pd.DataFrame(notes, columns=["note", "shortfall"]).astype(
            {"note": str, "shortfall": bool}
        ),
    }


def design_building(building: Building, **settings: Any) -> Design:
    """Choose all the bars of a new building by TBDY 2018 chapter 7 and TS 500.

    The sizes of the members stay as they are, and any bars that the building had are replaced. The design is
    meant for research, and does not replace an engineer's.

    Args:
        building: The building to design. It needs a site, and a `size_cm` for each beam and column section.
        **settings: The keywords of `linear_analysis`, with the same defaults (`method`, `combination`,
            `eccentricity`, `infill`, `dd3_ratio`, `rigid_basement`), and `accept_shortfalls`. If that is
            true, a section that is too small gets the most steel that fits, and the rules that are not met
            are listed in the result. By default they raise an error.

    Returns:
        A `Design`, which `write_design` saves.

    Raises:
        InputError: If a keyword is wrong, if the building is an existing one, or if it lacks a site or a
            size. Also if a member or the building fails a rule, unless `accept_shortfalls` is true.

    Example:
        >>> house = mafsal.read_building("models/house.toml")
        >>> design = mafsal.design_building(house, dd3_ratio=0.4)
        >>> print(design.checks[["name", "storey", "check", "ratio"]])
    """
    chosen = validate(settings, DesignSettings, None)
    _require_designable(building)
    brief = Brief(building, linear_analysis(building, **chosen.model_dump(exclude={"accept_shortfalls"})))
    beams = design_beams(brief)
    joints = beams_at_joints(brief, beams)
    verticals = design_columns(brief, joints) | design_walls(brief, joints)
    check_joints(brief, joints)
    check_beam_widths(brief)
    strongest_mpa = 0.0
    for index in (*beams, *verticals):
        f = strengths_of(building.members[index].section)
        strongest_mpa = max(strongest_mpa, f.fck)
        brief.check(index, "least_concrete_MPa", "7.2.5.1", detailing.LEAST_CONCRETE_MPA, f.fck)
        brief.check(index, "least_steel_MPa", "7.2.5.3", detailing.LEAST_STEEL_MPA, min(f.fyk, f.fywk))
    checks = _checks_table(building, brief.checks)
    shortfalls = _member_shortfalls(checks) + [
        f"the building fails {row.check} in {row.direction}"
        + ("" if np.isnan(row.limit) else ", {} against a limit of {}".format(*apart(row.value, row.limit)))
        + f" ({row.clause})"
        for row in brief.linear.checks.query("result == 'not_met'").itertuples()
    ]
    if shortfalls and not chosen.accept_shortfalls:
        more = f"; and {len(shortfalls) - _MOST_NAMED} more" if len(shortfalls) > _MOST_NAMED else ""
        cause = f"it cannot be designed as it is: {'; '.join(shortfalls[:_MOST_NAMED])}{more}."
        cure = "Change its sizes, materials or system; or accept the shortfalls to see them all and go on."
        raise InputError(cause, building.source, cure=cure)
    warnings = list(brief.linear.warnings)
    if strongest_mpa > detailing.STRESS_BLOCK_CONCRETE_MPA:
        warnings.append("the stress block is that of TS 500, though EN 1992-1's is due above C50 (7.2.4)")
    warnings += beam_depth_warnings(brief)
    if any(bars.diagonal for bars in beams.values()):
        warnings.append("the ties round the coupling beams' diagonal bars are not chosen (7.6.8.2(b))")
    if any(end.bars for member in building.members for end in member.sections):
        warnings.append("the bars that the building had are replaced")
    if building.settlement_m:
        warnings.append("the bars are not designed for the settlement")
    designed = make_building(designed_data(brief, beams, verticals), building.source)
    return Design(designed, brief.linear, checks, tuple(shortfalls), tuple(warnings))


def _require_designable(building: Building) -> None:
    building.require_site()
    if building.document.existing:
        raise InputError(
            "only a new building can be designed.", building.source, "existing", "Remove the table."
        )
    for name in dict.fromkeys(m.section.name for m in building.members if m.kind in ("beam", "column")):
        if building.document.sections[name].size_cm is None:
            raise InputError("design needs its size.", building.source, f"sections.{name}", "Give size_cm.")


def _checks_table(building: Building, checks: list[Check]) -> pd.DataFrame:
    table = pd.DataFrame(sorted(checks, key=lambda check: check.member))
    members = pd.DataFrame(
        [(member.name, member.kind, member.storey, member.section.name) for member in building.members],
        columns=["name", "kind", "storey", "section"],
    )
    table = table[["member"]].join(members, on="member").join(table.drop(columns="member"))
    ratio = table["demand"] / table["capacity"]
    return table.assign(ratio=ratio, met=ratio <= 1 + _ROUND_OFF)


def _member_shortfalls(checks: pd.DataFrame) -> list[str]:
    """A sentence for each section and rule, worst first. Sections that miss by the same figures share one."""
    failed = (
        governing_checks(checks).query("not_met > 0").sort_values("ratio", ascending=False, kind="stable")
    )
    sentences = []
    for _, alike in failed.groupby(["check", "demand", "capacity"], sort=False, dropna=False):
        worst, count = alike.iloc[0], alike["not_met"].sum()
        others = f", and {count - 1} more" if count > 1 else ""
        if len(alike) > 1:
            others += f", also of {listed(alike['section'][1:])}"
        demand, capacity = apart(worst["demand"], worst["capacity"], ".4g")
        sentences.append(
            f"{worst['section']} fails {worst['check']}, a demand of {demand} against {capacity} "
            f"({worst['clause']}; {worst['kind']} {worst['name']} of storey {worst['storey']}{others})"
        )
    return sentences
