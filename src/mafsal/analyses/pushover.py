"""Displacement-controlled pushover, in one direction or along a cyclic history."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from mafsal.analyses.higher_modes import higher_modes, pushed_mode
from mafsal.analyses.modal import floor_masses
from mafsal.analyses.nonlinear import compact, run_nonlinear
from mafsal.analyses.solver import Solver
from mafsal.common.documents import Document
from mafsal.common.errors import InputError
from mafsal.common.units import Array
from mafsal.engine.collapse import CollapseWatch
from mafsal.engine.nonlinear import NonlinearModel
from mafsal.engine.numbering import node_tags
from mafsal.engine.samples import Sample
from mafsal.engine.stepping import Stepper
from mafsal.models.building import Building
from mafsal.store.entry import Entry

Direction = Literal["+X", "-X", "+Y", "-Y"]
Pattern = Literal["modal", "triangular", "uniform"]
Method = Literal["auto", "single_mode", "multi_mode"]

ROOF_DRIFT_RATIO = 0.04
STEPS = 160
_LEAST_ROOF_PARTICIPATION = 0.5
REMAINING_STRENGTH = 0.5
MAX_STEPS = 100_000


class PushoverSettings(Document):
    directions: list[Direction] | None = Field(default=None, min_length=1, description="By default, all")
    patterns: list[Pattern] = Field(default=["modal"], min_length=1)
    roof_drift_ratio: float = Field(default=ROOF_DRIFT_RATIO, gt=0, le=0.2)
    steps: int = Field(default=STEPS, ge=10, le=5000)
    history_m: list[float] | None = Field(
        default=None, min_length=1, description="Roof displacements to pass through, for a cyclic pushover"
    )
    method: Method = Field(default="auto", description="By default, multi-mode where one mode is not enough")


@dataclass(frozen=True)
class Push:
    """Floor forces (floors, 3) of unit base shear along `axis`, and the roof's displacement increments.

    `mode` and `other_modes` go into the run's attributes and arrays.
    """

    axis: int
    sign: int
    forces: Array
    increments_m: Array
    cyclic: bool
    mode: dict[str, float]
    other_modes: dict[str, Array] = field(default_factory=dict)

    def loads(self, building: Building) -> dict[int, Sequence[float]]:
        """The floor nodes' loads at a base shear equal to the weight."""
        rows = zip(node_tags(building).floors, (self.forces * building.weight_kN).tolist(), strict=True)
        return {node: (x, y, 0.0, 0.0, 0.0, twist) for node, (x, y, twist) in rows}


def prepare_push(
    building: Building,
    direction: Direction = "+X",
    pattern: Pattern = "modal",
    roof_drift_ratio: float = ROOF_DRIFT_RATIO,
    steps: int = STEPS,
    history_m: Sequence[float] | None = None,
) -> Push:
    """A push to `roof_drift_ratio`, or through the displacements `history_m`; `steps` reach the largest."""
    axis, sign = "XY".index(direction[1]), 1 if direction[0] == "+" else -1
    if direction[1] not in building.directions:
        raise InputError(
            f"{building.name} is a plane frame, and cannot be pushed in Y.", cure="Push it in X."
        )
    pushed, first = pushed_mode(building, axis), building.document.basement_storeys
    masses = floor_masses(building)
    masses[: building.diaphragms_up_to(first)] = 0
    ground = building.floors[first].elevation_m - building.floors[first].height_m
    heights = np.array([floor.elevation_m - ground for floor in building.diaphragms])
    shape = pushed.shape
    if pattern != "modal":
        shape = np.outer(heights if pattern == "triangular" else np.ones(len(heights)), np.eye(3)[axis])
    forces = masses * shape
    mode = {
        "period_s": pushed.period_s,
        "modal_mass_t": pushed.participation**2,
        "modal_mass_ratio": pushed.mass_ratio,
        "roof_participation": float(pushed.participation * pushed.shape[-1, axis]),
    }
    if building.split_floors and mode["roof_participation"] < _LEAST_ROOF_PARTICIPATION:
        cause = f"the dominant mode of {building.name} in {direction[1]} hardly moves the highest roof."
        raise InputError(cause, cure="Describe each block that sways by itself as a building, or shake them.")
    if history_m is None:
        # Steps grow threefold, so that first yield and a stiff building's small target are well resolved.
        sizes = np.linspace(0.5, 1.5, steps)
        increments = sizes / sizes.sum() * roof_drift_ratio * heights[-1]
    else:
        largest = max(map(abs, history_m))
        if not 0 < largest <= 0.2 * heights[-1]:
            cause = f"its largest displacement is {largest:g} m on a building of {heights[-1]:g} m."
            raise InputError(cause, place="pushover.history_m", cure="Give roof displacements in m.")
        moves = [after - before for before, after in pairwise([0.0, *history_m]) if after != before]
        counts = [math.ceil(abs(move) / largest * steps) for move in moves]
        if sum(counts) > MAX_STEPS:
            raise InputError(
                f"it needs over {MAX_STEPS} steps.", place="pushover.history_m", cure="Use fewer steps."
            )
        increments = np.repeat(np.divide(moves, counts), counts)
    cyclic = history_m is not None
    others = (
        higher_modes(building, axis, pushed)
        if pattern == "modal" and not cyclic and building.reinforced
        else {}
    )
    return Push(axis, sign, forces / forces[:, axis].sum(), sign * increments, cyclic, mode, others)


def push(model: NonlinearModel, plan: Push, solver: Solver) -> Entry:
    """Run one pushover. It ends at an axial failure or, if it is not cyclic, with half its strength lost."""
    building, strongest, watch = model.building, 0.0, CollapseWatch(model)

    def stop(state: Sample) -> dict[str, Any] | None:
        nonlocal strongest
        base_shear = plan.sign * state.time_s[0]  # the load factor, so over the weight
        strongest = max(strongest, base_shear)
        if collapse := watch.first(state):
            return collapse.ending(f"with the roof at {state.floor_motion[0, -1, plan.axis]:.3f} m")
        if not plan.cyclic and base_shear < REMAINING_STRENGTH * strongest:
            ending = {"status": "ok", "message": "Stopped when half the strength was lost."}
            return ending | watch.sway(state, 0).attributes
        return None

    def steps(stepper: Stepper) -> Iterator[None]:
        nonlocal strongest
        strongest = 0.0  # the run may be starting again
        roof = node_tags(building).floors[-1]
        return stepper.push(plan.loads(building), roof, plan.axis + 1, plan.increments_m.tolist())

    entry = run_nonlinear(model, solver, steps, stop, member_histories=True)
    entry.attrs |= {"cyclic": plan.cyclic, **plan.mode}
    if entry.arrays:
        roof_m = entry.arrays["floor_displacement_m"][:, -1, plan.axis]
        base_shear = entry.arrays.pop("time_s") * building.weight_kN
        curve = {"roof_displacement_m": roof_m - roof_m[0], "base_shear_kN": base_shear}
        entry.tables["capacity_curve"] = plan.sign * pd.DataFrame(curve) + 0.0
        del entry.arrays["floor_acceleration_m_s2"]
        entry.arrays |= plan.other_modes
    return compact(entry)
