"""The order in which a push makes hinges yield and pass their limits."""

from __future__ import annotations

import numpy as np
import pandas as pd

from mafsal.assessment.demands import step_demands
from mafsal.assessment.tbdy2018.assessed import capacities_of
from mafsal.assessment.tbdy2018.damage import member_damage
from mafsal.assessment.tbdy2018.gauges import GAUGES, STEEL_STRAIN
from mafsal.assessment.tbdy2018.pushover import Pushed
from mafsal.common.axes import ENDS
from mafsal.postprocess.source import Source
from mafsal.postprocess.verdicts.tables import describe


def hinge_events(source: Source, push: Pushed) -> pd.DataFrame:
    """The first step of each event at each member end, in order. Step 0 is the state under gravity.

    A hinge passes SH as it yields, so only walls have that event; a wall yields with its first bar.
    """
    capacities = capacities_of(source.stored_runs, push.building)
    demands = step_demands(push.entry.arrays, source.results.buildings[push.building].tables["members"])
    damage, wall = member_damage(capacities, demands), (capacities.kind == "wall")[:, None]
    ratios = damage.worst_ratios(GAUGES, chapter_15=capacities.existing)
    bar_strain = damage.readings[STEEL_STRAIN].demand / capacities.demand_factors[STEEL_STRAIN][:, None]
    # Each is (steps, members, ends), and the event happens when it passes 1. Shear belongs to no one end.
    measures = {
        "yield": np.where(wall, bar_strain / capacities.yield_strain, ratios.sh),
        "SH": wall * ratios.sh,
        "KH": ratios.kh,
        "GÖ": ratios.go,
        "shear": damage.worst_shear_usage[..., None],
    }
    parts = []
    for event, measure in measures.items():
        member, end = np.nonzero((measure > 1).any(axis=0))
        step = (measure > 1).argmax(axis=0)[member, end]
        ends = np.array(ENDS)[end] if event != "shear" else ""
        columns = {"event": event, **describe(capacities, member), "end": ends, "step": step}
        parts.append(pd.DataFrame(push.labels | columns | {"excess": measure[step, member, end]}))
    # Within one step, what has gone furthest went first.
    table = pd.concat(parts).sort_values(["step", "excess"], ascending=[True, False], ignore_index=True)
    table = table.drop(columns="excess").join(push.entry.tables["capacity_curve"], on="step")
    return table.assign(order=table.groupby("event").cumcount() + 1)
