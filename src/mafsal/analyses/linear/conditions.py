"""The conditions of TBDY 2018 chapters 3 and 4 that a linear analysis meets, fails or cannot settle."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from mafsal.analyses.linear.irregularity import drift_irregularity
from mafsal.analyses.modal import code_stiffness, modal_analysis
from mafsal.codes.tbdy2018 import irregularity, linear
from mafsal.codes.tbdy2018.classes import high_seismicity
from mafsal.models.building import Building
from mafsal.models.irregularity import layout_irregularities, needs_vertical_spectrum
from mafsal.models.parts import Member
from mafsal.models.system import SeismicSystem

Result = Literal["met", "not_met", "unknown"]
_MOST_NAMED = 4


class Condition(NamedTuple):
    """A row of the table `checks`. One of the whole building has the direction "XY", or "X" in a plane frame.

    The result is "unknown" where this analysis cannot show that the building meets the clause.
    `warning` then says why, in a sentence.
    """

    direction: str
    check: str
    clause: str
    value: float
    limit: float
    result: Result
    warning: str = ""


def _result(met: bool) -> Result:
    return "met" if met else "not_met"


def _both(building: Building) -> str:
    return "".join(building.directions)


def _unknown(
    building: Building, check: str, clause: str, why: str, value: float = math.nan, limit: float = math.nan
) -> Condition:
    return Condition(_both(building), check, clause, value, limit, "unknown", f"{why} ({clause})")


def _names(members: Sequence[Member]) -> str:
    names = [f"{member.kind} {member.name} of storey {member.storey}" for member in members]
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def system_conditions(building: Building, direction: str, system: SeismicSystem) -> Iterator[Condition]:
    """Whether the code allows this system, at this height and with this R and D, in one direction."""
    ductility, height_class = building.document.system.ductility, system.height_class
    allowed = linear.ductility_allowed(ductility, system.design_class, height_class, walls=system.walls)
    yield Condition(direction, "ductility_class", "4.3.4", math.nan, math.nan, _result(allowed))
    least = system.row.least_height_class
    result = _result(height_class >= least)
    yield Condition(direction, "system_height_class", "table 4.1", height_class, least, result)
    if system.r > system.r_by_code:
        why = (
            f"the building file gives R = {system.r:g} in {direction}, above the code's {system.r_by_code:g}"
        )
        yield Condition(direction, "given_r", "4.3.2", system.r, system.r_by_code, "unknown", why)
    if system.d != system.row.d:
        why = f"the building file gives D = {system.d:g} in {direction}, where the code has {system.row.d:g}"
        yield Condition(direction, "given_d", "4.3.2", system.d, system.row.d, "unknown", why)


def lateral_force_condition(building: Building, direction: str, system: SeismicSystem) -> Condition:
    """Whether the building is low enough for equivalent lateral forces."""
    found = drift_irregularity(building, rigid_basement=True)
    least = linear.least_height_class_for_lateral_forces(
        system.design_class, found.torsion_factor, found.soft_storey_factor
    )
    result = _result(system.height_class >= least)
    return Condition(direction, "lateral_force_height_class", "table 4.4", system.height_class, least, result)


def drift_condition(direction: str, drift_ratio: float, infill: str, dd3_ratio: float | None) -> Condition:
    """Eq. 4.34. λ is below 1, so without it the check can be met but cannot be failed."""
    drift, most = (dd3_ratio or 1.0) * drift_ratio, linear.DRIFT_LIMITS[infill]
    if drift <= most or dd3_ratio:
        return Condition(direction, "drift", "4.9.1.3", drift, most, _result(drift <= most))
    why = (
        f"the drift limit in {direction} is met only if λ is at most "
        f"{math.floor(100 * most / drift) / 100:.2f}; give the DD-3 ratio to check it"
    )
    return Condition(direction, "drift", "4.9.1.3", drift, most, "unknown", why)


def irregularity_conditions(building: Building) -> Iterator[Condition]:
    """A row for each irregularity that the building has, with its worst value.

    It is "met" if the code allows the irregularity and the analysis has done what the code then asks.
    """
    both, drifts = _both(building), drift_irregularity(building, rigid_basement=True)
    if drifts.torsional:
        yield Condition(both, "irregularity_A1", "3.6.2.1", drifts.torsion_factor, math.nan, "met")
    layout = layout_irregularities(building)
    for name, limit in (("A2", irregularity.OPENINGS_LIMIT), ("A3", irregularity.PROJECTION_LIMIT)):
        if values := [item.value for item in layout if item.name == name]:
            why = f"the floors are taken as rigid, though irregularity {name} asks for membranes or shells"
            yield _unknown(building, f"irregularity_{name}", "3.6.2.2", why, max(values), limit)
    if weak := [item for item in layout if item.name == "B1"]:
        ratio, least = min(item.value for item in weak), irregularity.LEAST_STRENGTH_RATIO
        yield Condition(both, "irregularity_B1", "3.6.2.3", ratio, least, _result(ratio >= least))
    if drifts.soft:
        yield Condition(both, "irregularity_B2", "3.6.2.1", drifts.soft_storey_factor, math.nan, "met")
    for forbidden in (False, True):
        if count := sum(item.value for item in layout if (item.name, item.forbidden) == ("B3", forbidden)):
            yield Condition(both, "irregularity_B3", "3.6.2.4", count, math.nan, _result(not forbidden))


def model_conditions(building: Building, system: SeismicSystem) -> Iterator[Condition]:
    """A row for each thing that chapter 4 asks of this building's analysis, and that is not done."""
    if linear.design_is_preliminary(system.design_class, system.height_class):
        why = "a design by strength is only preliminary for this building, which chapter 5 must then judge"
        yield _unknown(building, "preliminary_design", "4.1.4.2", why)
    if high_seismicity(system.design_class) and (members := needs_vertical_spectrum(building)):
        why = f"Ez is taken as (2/3) SDS G, though the vertical spectrum is due for {_names(members)}"
        yield _unknown(building, "vertical_spectrum", "4.4.3.1", why, len(members))
    if len(building.directions) == 1:
        why = "this is a plane frame, and the code asks for a model in three dimensions"
        yield _unknown(building, "three_dimensions", "4.5.1.1", why)
    if walls := _walls_too_long_for_a_bar(building):
        why = f"walls are modelled as bars, though shells are due for {_names([wall for wall, _ in walls])}"
        worst = max(ratio for _, ratio in walls)
        yield _unknown(building, "wall_as_bar", "4.5.3.8", why, worst, linear.BAR_WALL_RATIO)
    if building.document.basement_storeys:
        why = "the floor on the rigid basement is taken as rigid, though membranes or shells are due for it"
        yield _unknown(building, "transfer_floor", "4.5.7.2", why)
    if code_stiffness(building) != "table_4.2":
        why = f"the stiffness is {code_stiffness(building)}, and the code asks for the stiffness of table 4.2"
        yield _unknown(building, "effective_stiffness", "4.5.8.1", why)


def setting_conditions(building: Building, eccentricity: float, *, srss: bool) -> Iterator[Condition]:
    """A row for each setting of the analysis that the code does not allow for this building."""
    least = linear.ACCIDENTAL_ECCENTRICITY
    if eccentricity < least and len(building.directions) > 1:
        why = f"the accidental eccentricity is {eccentricity:g}, and the code asks for {least:g}"
        yield _unknown(building, "accidental_eccentricity", "4.5.10.2", why, eccentricity, least)
    if srss:
        periods = modal_analysis(building).periods_s
        closest = float((periods[1:] / periods[:-1]).max(initial=0.0))
        if closest >= linear.SRSS_PERIOD_RATIO:
            why = "the modes are combined by SRSS, though their periods are too close for it"
            yield _unknown(building, "modal_combination", "4B.2.4", why, closest, linear.SRSS_PERIOD_RATIO)


def _walls_too_long_for_a_bar(building: Building) -> list[tuple[Member, float]]:
    """The storey with the longest leg of each such wall, and that leg's length over the wall's height."""
    storeys_by_top: dict[int, list[Member]] = {}
    for member in building.members:
        if member.kind == "wall":
            below = storeys_by_top.pop(member.joints[0], [])
            storeys_by_top[member.joints[1]] = [*below, member]
    ratios = []
    for storeys in storeys_by_top.values():
        longest = max(storeys, key=_longest_leg_m)
        ratio = round(_longest_leg_m(longest) / sum(member.length_m for member in storeys), 9)
        if ratio > linear.BAR_WALL_RATIO:
            ratios.append((longest, ratio))
    return ratios


def _longest_leg_m(wall: Member) -> float:
    return max(max(leg.sides) for leg in wall.section.outline)
