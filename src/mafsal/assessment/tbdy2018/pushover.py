"""Assessment by single-mode pushover (5.6, annex 5B)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from mafsal.assessment.demands import peak_demands
from mafsal.assessment.findings import Finding
from mafsal.assessment.runs import StoredRuns
from mafsal.assessment.target import (
    CapacityDiagram,
    Motion,
    Target,
    history_target,
    spectral_target,
)
from mafsal.assessment.tbdy2018 import conditions
from mafsal.assessment.tbdy2018.assessed import Assessed, capacities_of
from mafsal.assessment.tbdy2018.damage import Damage, member_damage
from mafsal.codes.tbdy2018 import pushover as code
from mafsal.common.units import GRAVITY_M_S2, Array
from mafsal.store.demands import MEMBER_HISTORIES, PeakDemands
from mafsal.store.entry import Entry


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
    torsion = float(above_ground[f"torsion_factor_{direction}"].max())
    runs = stored.runs_of("pushover", name)
    # A run stores the share of the mass above the basements, which the table of modes does not have.
    shares = runs[runs["direction"].str.endswith(direction)].get("modal_mass_ratio", pd.Series()).dropna()
    mass = float(shares.iloc[0] if len(shares) else tables["modes"][f"mass_ratio_{direction}"].max())
    return [
        Check("5.5.2", "height_class", bys, code.LEAST_HEIGHT_CLASS, code.low_enough(bys)),
        Check("5.6.2.2", "torsion_factor", torsion, code.TORSION_FACTOR_BOUND, code.regular_enough(torsion)),
        Check("5.6.2.2", "modal_mass_ratio", mass, code.LEAST_MASS_RATIO, code.one_mode_enough(mass)),
    ]


def pushes(stored: StoredRuns, name: str | None = None) -> list[Pushed]:
    """The monotonic pushovers of one building, or of all, each assessed at its target."""
    # A study's pushes are all cyclic or none, and one that failed does not say which it was.
    if any(stored.run(run).attrs.get("cyclic") for run in stored.runs_of("pushover")["run"]):
        return []
    return [
        stored.once(("pushed", run["run"]), lambda run=run: _assess(stored, run))  # type: ignore[misc]
        for run in stored.runs_of("pushover", name).to_dict("records")
    ]


def _assess(stored: StoredRuns, run: dict[str, str]) -> Pushed:
    name, entry = run["building"], stored.run(run["run"])
    push = Pushed(run["run"], name, run["direction"], run["pattern"], entry)
    curve = entry.tables.get("capacity_curve")
    if curve is not None and len(curve) > 1 and curve["base_shear_kN"][1] > 0:
        roof, shear = curve["roof_displacement_m"].to_numpy(), curve["base_shear_kN"].to_numpy()
        modal = (roof / push.roof_factor, shear / entry.attrs["modal_mass_t"], entry.attrs["period_s"])
        push = replace(push, diagram=CapacityDiagram(*modal))
    site = stored.building(name).site
    if site is None:
        return push
    objections, diagram = list(_objections(stored, push)), push.diagram
    state = Assessed(
        name, "pushover", f"{push.direction} {push.pattern}", push.direction[1], (push.run,), None
    )
    if diagram is None:
        state = replace(state, lost=Finding("no_capacity_curve"), objections=(*objections, _unfinished(push)))
        return replace(push, state=state)
    target, method = spectral_target(diagram, site.sds, site.sd1), "spectrum"
    if site.near_fault or diagram.softens_before(target.displacement_m):
        if suite := _suite_of(stored, name):
            damping = conditions.CODE_DAMPING_RATIO
            target, method = (
                history_target(diagram, _motions(stored, suite), damping, target.displacement_m),
                "oscillator",
            )
            objections += conditions.suite_objections(stored, name, suite)
        else:
            method = "refused"
            key = "near_fault_without_records" if site.near_fault else "falling_curve_without_records"
            objections.append(Finding(key, "5B.3.6"))
    push = replace(push, target=target, method=method)
    lost = _beyond_the_curve(push)
    if lost and math.isfinite(push.target_m) and diagram.ultimate_m == diagram.displacement_m[-1]:
        objections.append(_unfinished(push))
    state = replace(state, samples=_damage_at_target(stored, push), lost=lost, objections=tuple(objections))
    return replace(push, state=state)


def _objections(stored: StoredRuns, push: Pushed) -> Iterator[Finding]:
    way = push.direction[1]
    if missed := [check for check in applicability(stored, push.building, way) if not check.met]:
        yield Finding("single_mode_not_applicable", values={"direction": way, "missed": missed})
    if push.pattern != "modal":
        yield Finding("pattern_not_modal", "5.6.3")
    yield from conditions.model_objections(stored, push.building)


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


def _damage_at_target(stored: StoredRuns, push: Pushed) -> Damage:
    members = stored.results.buildings[push.building].tables["members"]
    peaks = PeakDemands(members)
    peaks.add({name: until_target(push, push.entry.arrays[name]) for name in MEMBER_HISTORIES})
    return member_damage(capacities_of(stored, push.building), peak_demands([peaks.tables()], len(members)))
