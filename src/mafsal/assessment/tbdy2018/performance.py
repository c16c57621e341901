"""A building's level by one kind of analysis: the worst of the states that decide it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mafsal.assessment.findings import Finding
from mafsal.assessment.runs import StoredRuns
from mafsal.assessment.tbdy2018.assessed import COLLAPSE, JUDGED, UNDETERMINED, UNSTABLE, Assessed
from mafsal.assessment.tbdy2018.conditions import targets_of
from mafsal.assessment.tbdy2018.damage import only_sample
from mafsal.assessment.tbdy2018.levels import judge
from mafsal.assessment.tbdy2018.pushover import pushes
from mafsal.assessment.tbdy2018.time_history import assess_time_histories
from mafsal.codes.tbdy2018.performance import LEVELS
from mafsal.models.schema import Readings


@dataclass(frozen=True)
class Performance:
    """`worst` gives the level, and any of the `objections` means that it is no code verdict.

    `level_of_members` leaves out what the runs' endings say. `ratios` has demand over limit for "SH", "KH"
    and "GÖ". `target` is the level that table 3.4 asks for under this `earthquake`; it may be empty.
    """

    worst: Assessed
    objections: tuple[Finding, ...]
    existing: bool
    level_chapter_15: str
    level_new_building: str
    level_if_strengthened: str
    level_of_members: str
    brittle_members: int
    ratios: dict[str, float]
    brittle_joints: int
    remarks: tuple[Finding, ...]
    earthquake: str
    target: str

    @property
    def target_met(self) -> bool | None:
        """None where there is no target, or where the runs leave it open."""
        if not self.target or self.worst.outcome == UNDETERMINED:
            return None
        return LEVELS.index(self.worst.level) <= LEVELS.index(self.target)


def deciding_states(
    stored: StoredRuns, name: str, analysis: str, readings: Readings | None = None
) -> list[Assessed]:
    """The states that give a building's level: the mean, or the pushes (the modal ones, if there are any)."""
    if analysis == "time_history":
        return [state] if (state := assess_time_histories(stored, name, readings)) else []
    own = pushes(stored, name, readings)
    return [push.state for push in [push for push in own if push.pattern == "modal"] or own if push.state]


def all_states(stored: StoredRuns) -> list[Assessed]:
    """Every state that has demands."""
    states = [
        state
        for name in stored.buildings
        for state in (assess_time_histories(stored, name), *(push.state for push in pushes(stored, name)))
    ]
    return [state for state in states if state and state.samples]


def worst_state(states: list[Assessed]) -> Assessed:
    """A state that is known to fail is worse than one that is undetermined."""

    def rank(state: Assessed) -> tuple[int, int, float]:
        index = LEVELS.index(state.level)
        ratio = state.verdict.ratios[LEVELS[min(index, 2)]] if state.samples else math.inf
        return index, (UNDETERMINED, JUDGED, UNSTABLE).index(state.outcome), ratio

    return max(states, key=rank)


def _other_readings(stored: StoredRuns, name: str, analysis: str, level: str) -> Iterator[Finding]:
    """Each reading of the regulation whose other choice gives another level."""
    building = stored.building(name)
    own, others = building.document.readings, dict[str, object]()
    others["joint_shear"] = "eq_7.11" if own.joint_shear == "analysis" else "analysis"
    if building.document.existing is None:
        others["material_factors"] = not own.material_factors
    else:
        others["both_ends_limit"] = "KH" if own.both_ends_limit == "SH" else "SH"
        if analysis == "pushover":
            others["combine_pushes"] = not own.combine_pushes
        if building.knowledge_factor < 1:
            others["knowledge_on_limits"] = not own.knowledge_on_limits
    for key, value in others.items():
        other = worst_state(deciding_states(stored, name, analysis, own.model_copy(update={key: value})))
        if other.level != level:
            values = {
                "key": key,
                "value": value,
                "level": other.level,
                "existing": bool(building.document.existing),
            }
            yield Finding("other_reading", values=values)
    if building.knowledge_factor < 1:
        yield Finding(
            "knowledge_on_bending" if building.bending_factor < 1 else "knowledge_not_on_bending", "15.2.12"
        )


def performance_of(stored: StoredRuns, name: str, analysis: str) -> Performance | None:
    """One building by "time_history" or by "pushover"; None if the results give it no level that way."""
    return stored.once(("performance", name, analysis), lambda: _performance(stored, name, analysis))


def _performance(stored: StoredRuns, name: str, analysis: str) -> Performance | None:
    if not (states := deciding_states(stored, name, analysis)):
        return None
    building, worst = stored.building(name), worst_state(states)
    existing, lost = building.document.existing is not None, any(state.lost for state in states)
    objections = [objection for state in states for objection in state.objections]
    if worst.pushed:
        done = {state.case.split()[0] for state in states}
        if left := [sign + way for way in building.directions for sign in "+-" if sign + way not in done]:
            objections.append(Finding("not_pushed", values={"directions": left}))

    def lowest(levels: list[str]) -> str:
        return COLLAPSE if lost else max(levels, key=LEVELS.index)

    measured = [state for state in states if state.samples]
    strengthened = [judge(s.damage, s.pushed, chapter_15=existing, strengthened=True).level for s in measured]
    brittle = {
        int(m) for state in measured for m in np.flatnonzero(only_sample(state.damage.worst_shear_usage) > 1)
    }
    joints = {int(m) for s in measured for m in np.flatnonzero(only_sample(s.damage.worst_joint_usage) > 1)}
    # The worst state's remarks, and one of each other kind.
    elsewhere = {remark.key: remark for state in states for remark in state.remarks}
    remarks = [
        *worst.remarks,
        *(elsewhere[key] for key in elsewhere if key not in {r.key for r in worst.remarks}),
    ]
    return Performance(
        worst=worst,
        objections=tuple(objections),
        existing=existing,
        level_chapter_15=lowest([state.verdicts[True].level for state in measured]),
        level_new_building=lowest([state.verdicts[False].level for state in measured]),
        level_if_strengthened=lowest(strengthened),
        level_of_members=max((state.verdict.level for state in measured), key=LEVELS.index, default=""),
        brittle_members=len(brittle),
        ratios={
            level: math.inf if lost else max(state.verdict.ratios[level] for state in measured)
            for level in LEVELS[:3]
        },
        brittle_joints=len(joints),
        remarks=(*_other_readings(stored, name, analysis, worst.level), *remarks),
        earthquake=building.earthquake if building.site else "",
        target=targets_of(stored, name).get(building.earthquake, ""),
    )
