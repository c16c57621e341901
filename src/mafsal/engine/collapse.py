"""Telling when a building has collapsed, how, and in which storey."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from mafsal.engine.conversion import Conversion
from mafsal.engine.nonlinear import NonlinearModel
from mafsal.engine.samples import Sample, watched_in
from mafsal.engine.walls import shearing_share
from mafsal.models.drift import centre_drifts_m

AXIAL_FAILURE, ONE_STOREY, SEVERAL_STOREYS = "axial failure", "sway of one storey", "sway of several storeys"
# One storey sways by itself if it has this share of the sum of all the storeys' drifts.
_ONE_STOREY_SHARE = 2 / 3
_SHEAR_STRAINS = slice(4, 6)


class Collapse(NamedTuple):
    """It is found in `step` of the samples that were looked at. `event` and `detail` are its words."""

    step: int
    mechanism: str
    storey: int
    event: str
    detail: str

    @property
    def attributes(self) -> dict[str, Any]:
        return {"collapse_mechanism": self.mechanism, "collapse_storey": self.storey}

    def ending(self, when: str) -> dict[str, Any]:
        """What a run that ends with it stores."""
        return {"status": "collapsed", "message": f"{self.event} {when}{self.detail}.", **self.attributes}


class CollapseWatch:
    """Looks for a storey that drifts past a bound, and for a column or wall that lets its load go."""

    def __init__(self, model: NonlinearModel, drift_ratio: float = math.inf) -> None:
        self.building, self.drift_ratio, self.conversion = model.building, drift_ratio, Conversion(model)
        losses = model.hinges.axial_losses()
        place_of = {place: number for number, place in enumerate(watched_in(model).wall_sections)}
        self.losses, self.members = list(losses.values()), list(losses)
        self.limits = np.array([loss.limits for loss in self.losses])
        shearing = {wall.member: place_of[wall.elements[0], 2] for wall in model.walls}
        self.wall_rows = [row for row, member in enumerate(self.members) if member in shearing]
        self.wall_sections = [shearing[self.members[row]] for row in self.wall_rows]

    def first(self, steps: Sample) -> Collapse | None:
        """The earliest collapse in these steps."""
        fallen = np.flatnonzero(self.conversion.largest_drift_ratios(steps.floor_motion) > self.drift_ratio)
        found = [self._axial_failure(steps), self.sway(steps, int(fallen[0])) if len(fallen) else None]
        return min(filter(None, found), default=None)

    def sway(self, steps: Sample, step: int) -> Collapse:
        """The way in which the building sways at a step, taken as its collapse."""
        drifts_m = np.linalg.norm(centre_drifts_m(self.building, steps.floor_motion[step]), axis=-1)
        worst = int((drifts_m / self.conversion.heights).argmax())
        storey = self.building.diaphragms[worst].storey
        event = f"A storey's drift passed {self.drift_ratio:.0%}"
        if drifts_m[worst] >= _ONE_STOREY_SHARE * drifts_m.sum():
            return Collapse(step, ONE_STOREY, storey, event, f": storey {storey} swayed by itself")
        return Collapse(
            step, SEVERAL_STOREYS, storey, event, f": several storeys swayed, and storey {storey} most"
        )

    def _axial_failure(self, steps: Sample) -> Collapse | None:
        if not self.members:
            return None
        reached = np.moveaxis(self.conversion.chord_rotations(steps)[self.members], -1, 0)
        if self.wall_rows:
            strains = steps.wall_section_deformations[:, self.wall_sections, None, _SHEAR_STRAINS]
            reached[:, self.wall_rows] = shearing_share(self.building) * strains
        ratios = np.abs(reached) / self.limits
        # The two axes use up one capacity, along an ellipse.
        used = np.linalg.norm(ratios, axis=-1)
        if not len(past := np.flatnonzero((used > 1).any(axis=(1, 2)))):
            return None
        row, end = np.unravel_index(used[past[0]].argmax(), used.shape[1:])
        axis = ratios[past[0], row, end].argmax()
        member, cause = self.building.members[self.members[row]], self.losses[row].causes[end][axis]
        event = f"{member.kind.capitalize()} {member.name} of storey {member.storey} let its load go"
        return Collapse(
            int(past[0]), AXIAL_FAILURE, member.storey, event, f", after it had failed in {cause}"
        )
