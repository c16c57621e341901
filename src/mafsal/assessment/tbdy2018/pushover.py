"""Assessment by pushover (5.6, annex 5B)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from mafsal.assessment.demands import Demands, peak_demands
from mafsal.assessment.findings import Finding
from mafsal.assessment.runs import StoredRuns
from mafsal.assessment.target import (
    CapacityDiagram,
    Motion,
    Target,
    history_target,
    spectral_target,
)
from mafsal.assessment.tbdy2018 import conditions, suites
from mafsal.assessment.tbdy2018.assessed import JUDGED, UNDETERMINED, UNSTABLE, Assessed, capacities_of
from mafsal.assessment.tbdy2018.damage import member_damage
from mafsal.assessment.tbdy2018.multi_mode import OtherModes, combined_floors, combined_members
from mafsal.codes.tbdy2018 import pushover as code
from mafsal.codes.tbdy2018.linear import OTHER_DIRECTION_SHARE
from mafsal.common.units import GRAVITY_M_S2, Array
from mafsal.models.schema import Readings
from mafsal.store.demands import (
    INFILL_HISTORIES,
    LATER_HISTORIES,
    MEMBER_HISTORIES,
    PeakDemands,
    storey_peaks,
)
from mafsal.store.entry import Entry

_FLOOR_HISTORIES = (
    "floor_displacement_m", "floor_rotation_rad", "storey_shear_kN", "drift_ratio", "edge_drift_ratio",
    "wall_shear_kN",
)  # fmt: skip


class Check(NamedTuple):
    """A condition on single-mode pushover: the `value` of a `quantity`, against the code's `bound`."""

    clause: str
    quantity: Literal["height_class", "torsion_factor", "modal_mass_ratio"]
    value: float
    bound: float
    met: bool


@dataclass(frozen=True)
class Pushed:
    """One monotonic push. It has no `diagram` if it took no step, and no `target` or `state` without a site.

    `method` is "spectrum", "oscillator", or "refused" where 5B.3.6 asks for records and there are none.
    `multi_mode` says that the other modes are added to its demands (5.6.6).
    """

    run: str
    building: str
    direction: str
    pattern: str
    entry: Entry
    diagram: CapacityDiagram | None = None
    target: Target | None = None
    method: str = ""
    state: Assessed | None = None
    multi_mode: bool = False

    @property
    def labels(self) -> dict[str, str]:
        return {"building": self.building, "direction": self.direction, "pattern": self.pattern}

    @property
    def roof_factor(self) -> float:
        """ΦN1 Γ1: the roof's displacement over the mode's (eq. 5B.4)."""
        return float(self.entry.attrs["roof_participation"])

    @property
    def target_m(self) -> float:
        """The roof's target displacement."""
        return self.roof_factor * self.target.displacement_m if self.target else math.nan


def applicability(stored: StoredRuns, name: str, direction: str) -> list[Check]:
    """The conditions on single-mode pushover in "X" or "Y"."""
    building, tables = stored.building(name), stored.results.buildings[name].tables
    bys = conditions.height_class(building, stored)
    above_ground = tables["storeys"][tables["storeys"]["storey"] > building.document.basement_storeys]
    # Torsion belongs to the building, so either direction's rules the method out (table 3.6).
    torsion = float(above_ground.filter(like="torsion_factor_").to_numpy().max())
    runs = stored.runs_of("pushover", name)
    # A run stores the share of the mass above the basements, which the table of modes does not have.
    shares = runs[runs["direction"].str.endswith(direction)].get("modal_mass_ratio", pd.Series()).dropna()
    mass = float(shares.iloc[0] if len(shares) else tables["modes"][f"mass_ratio_{direction}"].max())
    return [
        Check("5.5.2", "height_class", bys, code.LEAST_HEIGHT_CLASS, code.low_enough(bys)),
        Check("5.6.2.2", "torsion_factor", torsion, code.TORSION_FACTOR_BOUND, code.regular_enough(torsion)),
        Check("5.6.2.2", "modal_mass_ratio", mass, code.LEAST_MASS_RATIO, code.one_mode_enough(mass)),
    ]


def pushes(stored: StoredRuns, name: str | None = None, readings: Readings | None = None) -> list[Pushed]:
    """The monotonic pushovers of one building, or of all, each assessed at its target."""
    # A study's pushes are all cyclic or none, and one that failed does not say which it was.
    if any(stored.run(run).attrs.get("cyclic") for run in stored.runs_of("pushover")["run"]):
        return []
    return [
        stored.once(("pushed", push.run, readings), partial(_assess, stored, push, readings))
        for push in _with_targets(stored, name)
    ]


def _with_targets(stored: StoredRuns, name: str | None) -> list[Pushed]:
    runs = stored.runs_of("pushover", name).to_dict("records")
    return [stored.once(("target", run["run"]), partial(_with_target, stored, run)) for run in runs]


def _with_target(stored: StoredRuns, run: dict[str, str]) -> Pushed:
    name, entry = run["building"], stored.run(run["run"])
    push = Pushed(run["run"], name, run["direction"], run["pattern"], entry)
    curve = entry.tables.get("capacity_curve")
    if curve is None or len(curve) < 2 or curve["base_shear_kN"][1] <= 0:
        return push
    roof, shear = curve["roof_displacement_m"].to_numpy(), curve["base_shear_kN"].to_numpy()
    diagram = CapacityDiagram(
        roof / push.roof_factor, shear / entry.attrs["modal_mass_t"], entry.attrs["period_s"]
    )
    site = stored.building(name).site
    if site is None:
        return replace(push, diagram=diagram)
    target, method = spectral_target(diagram, site.sds, site.sd1), "spectrum"
    if site.near_fault or diagram.softens_before(target.displacement_m):
        method = "refused"
        if suite := _suite_of(stored, name):
            motions, method = _motions(stored, suite), "oscillator"
            target = history_target(diagram, motions, conditions.CODE_DAMPING_RATIO, target.displacement_m)
    return replace(
        push, diagram=diagram, target=target, method=method, multi_mode=_is_multi_mode(stored, push)
    )


def _is_multi_mode(stored: StoredRuns, push: Pushed) -> bool:
    """A run of the first release, or one under another pattern than the mode's, has no other modes."""
    asked = push.entry.attrs.get("pushover_method", "auto")
    if "mode_period_s" not in push.entry.arrays or asked == "single_mode":
        return False
    ways = stored.building(push.building).directions
    checks = [check for way in ways for check in applicability(stored, push.building, way)]
    return asked == "multi_mode" or not all(check.met for check in checks)


def _assess(stored: StoredRuns, push: Pushed, readings: Readings | None) -> Pushed:
    name, building = push.building, stored.building(push.building)
    if building.site is None:
        return push
    objections = list(_objections(stored, push))
    state = Assessed(
        name, "pushover", f"{push.direction} {push.pattern}", push.direction[1], (push.run,), None
    )
    if push.diagram is None:
        state = replace(state, lost=Finding("no_capacity_curve"), outcome=UNDETERMINED)
        return replace(
            push, state=conditions.with_conditions(stored, state, [*objections, _unfinished(push)])
        )
    lost, outcome = _beyond_the_curve(push), JUDGED
    if lost:
        kept_its_strength = push.diagram.ultimate_m == push.diagram.displacement_m[-1]
        stands = kept_its_strength and push.entry.attrs["status"] != "collapsed"
        outcome = UNDETERMINED if math.isfinite(push.target_m) and stands else UNSTABLE
    if outcome == UNDETERMINED:
        objections.append(_unfinished(push))
    capacities = capacities_of(stored, name, readings)
    combined = capacities.readings.combine_pushes or not capacities.existing
    demands = stored.once(
        ("at target", push.run, combined), lambda: _demands_at_target(stored, push, combined)
    )
    remarks = tuple(_remarks(stored, push))
    state = replace(
        state,
        samples=member_damage(capacities, demands),
        lost=lost,
        outcome=outcome,
        remarks=remarks,
        demands=demands,
    )
    return replace(push, state=conditions.with_conditions(stored, state, objections))


def _remarks(stored: StoredRuns, push: Pushed) -> Iterator[Finding]:
    if push.method == "oscillator" and (suite := _suite_of(stored, push.building)):
        matched = stored.results.suites[suite].attrs["method"] == "match"
        yield Finding("fixed_pattern" if matched else "fixed_pattern_and_scaled_records", "5B.1.6")
    if push.multi_mode:
        yield Finding("multi_mode", "5.6.6")


def _objections(stored: StoredRuns, push: Pushed) -> Iterator[Finding]:
    name, way = push.building, push.direction[1]
    missed = [check for check in applicability(stored, name, way) if not check.met]
    if missed and not push.multi_mode:
        yield Finding("single_mode_not_applicable", values={"direction": way, "missed": missed})
    if push.pattern != "modal":
        yield Finding("pattern_not_modal", "5.6.3")
    if conditions.needs_eccentricity(stored, name):
        yield Finding("push_without_eccentricity", "5.4.7")
    near_fault = stored.building(name).require_site().near_fault
    if push.method == "refused":
        yield Finding(
            "near_fault_without_records" if near_fault else "falling_curve_without_records", "5B.3.6"
        )
    elif push.method == "oscillator" and (suite := _suite_of(stored, name)):
        yield from suites.suite_objections(stored, name, suite)
        if near_fault:
            yield from suites.near_field_objections(stored, suite)


def _unfinished(push: Pushed) -> Finding:
    key = "push_too_short" if push.entry.attrs["status"] == "ok" else "push_broke_off"
    return Finding(key, values={"direction": push.direction})


def _beyond_the_curve(push: Pushed) -> Finding | None:
    assert push.target is not None
    if fallen := sum(map(math.isinf, push.target.peaks_m)):
        counts = {"fallen": fallen, "count": len(push.target.peaks_m)}
        return Finding("oscillator_collapses", "5B.4", {"direction": push.direction, **counts})
    end_m = push.entry.tables["capacity_curve"]["roof_displacement_m"].iloc[-1]
    if push.target_m <= end_m:
        return None
    values = {"direction": push.direction, "target_m": push.target_m, "end_m": end_m}
    return Finding("target_beyond_curve", "5B.3", values)


def _suite_of(stored: StoredRuns, name: str) -> str | None:
    runs = stored.runs_of("time_history", name)
    return runs["suite"].iloc[0] if len(runs) else None


def _motions(stored: StoredRuns, suite: str) -> list[Motion]:
    """Both components of each scaled pair: what the two orientations of 5.7 send along one direction."""
    motions = []
    for row in stored.results.suites[suite].tables["records"].itertuples():
        record = stored.results.records[f"{suite}: {row.record}"]
        for component in record.arrays["acceleration_g"].astype(float):
            if component.any():
                motions.append((row.scale * GRAVITY_M_S2 * component, record.attrs["dt_s"]))
    return motions


def until_target(push: Pushed, history: Array) -> Array:
    """A history of the push up to its target, or to its end; the last row is interpolated."""
    roof = push.entry.tables["capacity_curve"]["roof_displacement_m"].to_numpy()
    step = float(np.interp(push.target_m, roof, np.arange(len(roof))))
    before, share = min(int(step), len(roof) - 2), step - min(int(step), len(roof) - 2)
    last = (1 - share) * history[before].astype(float) + share * history[before + 1]
    return np.concatenate((history[: before + 1], last[None]))


def _demands_at_target(stored: StoredRuns, push: Pushed, combined: bool) -> Demands:
    """The peaks up to the target. If `combined`, each push across this one in turn adds 30 % (5.2.2.3)."""
    members = stored.results.buildings[push.building].tables["members"]
    building, peaks, own = stored.building(push.building), PeakDemands(members), _histories(stored, push)
    peaks.add(own)
    for other in _with_targets(stored, push.building) if combined else ():
        if other.target and other.pattern == push.pattern and other.direction[1] != push.direction[1]:
            # Gravity is counted once, so only what the other push adds to it is taken.
            added = {name: history[-1] - history[0] for name, history in _histories(stored, other).items()}
            peaks.add({name: own[name] + OTHER_DIRECTION_SHARE * added[name] for name in own})
    tables = {}
    if building.infills:
        peaks.add_infill({name: until_target(push, push.entry.arrays[name]) for name in INFILL_HISTORIES})
        floors = floor_histories(stored, push)
        tables["storeys"] = storey_peaks(floors, "".join(building.directions), building.diaphragm_storeys)
    return peak_demands([peaks.tables() | tables], len(members))


def _histories(stored: StoredRuns, push: Pushed) -> dict[str, Array]:
    """The members' histories up to the target, and then, in a multi-mode push, the state of all the modes."""
    arrays = push.entry.arrays
    names = [name for name in (*MEMBER_HISTORIES, *LATER_HISTORIES) if name in arrays]
    histories = {name: until_target(push, arrays[name]) for name in names}
    if not push.multi_mode:
        return histories
    last = stored.once(
        ("all modes", push.run),
        lambda: combined_members(_other_modes(stored, push), capacities_of(stored, push.building), histories),
    )
    return {name: np.concatenate((history, last[name][None])) for name, history in histories.items()}


def floor_histories(stored: StoredRuns, push: Pushed) -> dict[str, Array]:
    """The floors' histories, in the same way."""
    histories = {name: until_target(push, push.entry.arrays[name]) for name in _FLOOR_HISTORIES}
    if not push.multi_mode:
        return histories
    last = combined_floors(_other_modes(stored, push), histories, _histories(stored, push)["shear_kN"][-1])
    return {name: np.concatenate((histories[name], state[None])) for name, state in last.items()}


def _other_modes(stored: StoredRuns, push: Pushed) -> OtherModes:
    return OtherModes(stored.building(push.building), push.entry, 1 if push.direction[0] == "+" else -1)
