"""The order in which a push makes hinges yield and pass their limits."""

from __future__ import annotations

import numpy as np
import pandas as pd

from mafsal.assessment.demands import step_demands
from mafsal.assessment.tbdy2018.assessed import capacities_of
from mafsal.assessment.tbdy2018.capacities import STEEL
from mafsal.assessment.tbdy2018.damage import member_damage
from mafsal.assessment.tbdy2018.pushover import Pushed
from mafsal.postprocess.source import Source
from mafsal.postprocess.verdicts.tables import describe
from mafsal.store.demands import ENDS

EVENTS = ("yield", "SH", "KH", "GÖ", "shear")


def hinge_events(source: Source, push: Pushed) -> pd.DataFrame:
    """The first step of each event at each member end, in order. Step 0 is the state under gravity.

    A hinge passes SH as it yields, so only walls have that event; a wall yields with its first bar.
    """
    capacities = capacities_of(source.stored_runs, push.building)
    demands = step_demands(push.entry.arrays, source.results.buildings[push.building].tables["members"])
    damage, wall = member_damage(capacities, demands), (capacities.kind == "wall")[:, None]
    ratios = damage.ratios(chapter_15=capacities.existing).max(axis=3)
    stretched = (
        damage.demand[..., STEEL] / capacities.demand_factors[STEEL] / capacities.yield_strain[:, None]
    )
    measures = (
        np.where(wall, stretched, ratios[..., 0]),
        wall * ratios[..., 0],
        ratios[..., 1],
        ratios[..., 2],
        damage.shear_usage.max(axis=-1, keepdims=True),
    )
    parts = []
    for event, measure in zip(EVENTS, measures, strict=True):
        member, end = np.nonzero((measure > 1).any(axis=0))
        step = (measure > 1).argmax(axis=0)[member, end]
        ends = ENDS[end] if event != "shear" else ""
        columns = {"event": event, **describe(capacities, member), "end": ends, "step": step}
        parts.append(pd.DataFrame(push.labels | columns | {"excess": measure[step, member, end]}))
    # Within one step, what has gone furthest went first.
    table = pd.concat(parts).sort_values(["step", "excess"], ascending=[True, False], ignore_index=True)
    table = table.drop(columns="excess").join(push.entry.tables["capacity_curve"], on="step")
    return table.assign(order=table.groupby("event").cumcount() + 1)
