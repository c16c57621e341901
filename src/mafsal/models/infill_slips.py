"""What a building's infill does to it that its author might not expect."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from mafsal.codes.tbdy2018.infill import MOST_STOREYS
from mafsal.common.notices import listed
from mafsal.common.units import Array
from mafsal.models.building import Building
from mafsal.models.slip import Slip

# A storey is open if its infill has under this share of the strength of that above.
OPEN_STOREY_SHARE = 0.5


def infill_slips(building: Building) -> Iterator[Slip]:
    for storey, direction, own_kN, above_kN in open_storeys(building):
        cause = (
            f"the infill of storey {storey} takes {own_kN:.0f} kN in {direction}, and that above it "
            f"{above_kN:.0f} kN. Sway will gather in this soft storey."
        )
        yield Slip("infills", cause, "Check that this is meant.")
    if cut := short_columns(building):
        cause = f"walls that stop short of their beams make short columns of {listed(cut)}."
        yield Slip("infills", cause, "Check that this is meant.")
    yield from _strengthened(building)


def storey_strengths_kN(building: Building) -> Array:
    """(storeys, 2): the strength along X and Y of the panels that reach their beams."""
    strengths = np.zeros((len(building.floors), 2))
    for panel in building.infills:
        strengths[panel.storey - 1] += (
            (not panel.stops_short) * panel.strength_kN * np.square(panel.line.unit)
        )
    return strengths


def open_storeys(building: Building) -> list[tuple[int, str, float, float]]:
    """Each storey above the basements, and direction, with its infill's strength and that of the next."""
    strengths = storey_strengths_kN(building)
    return [
        (storey, direction, strengths[storey - 1, axis], strengths[storey, axis])
        for storey in range(building.document.basement_storeys + 1, len(building.floors))
        for axis, direction in enumerate(building.directions)
        if strengths[storey - 1, axis] < OPEN_STOREY_SHARE * strengths[storey, axis] - 1e-6
    ]


def short_columns(building: Building) -> list[str]:
    """The columns that stand free above a panel, each as "A1/2" with its storey."""
    cuts = {
        (joint, panel.storey) for panel in building.infills if panel.stops_short for joint in panel.joints[2:]
    }
    return [
        f"{member.name}/{member.storey}"
        for member in building.members
        if member.kind == "column" and (member.joints[0], member.storey) in cuts
    ]


def _strengthened(building: Building) -> Iterator[Slip]:
    storeys, ground = defaultdict(set), building.document.basement_storeys + 1
    for panel in building.infills:
        if panel.strengthened:
            storeys[panel.name].add(panel.storey)
    if hanging := [name for name, own in storeys.items() if not own >= set(range(ground, max(own)))]:
        cause = f"the strengthened wall {listed(hanging)} does not go on down, as TBDY 2018 15.10.4 asks."
        yield Slip("infills", cause, "Strengthen the same bay in each storey below.")
    if storeys and len(building.floors) - ground >= MOST_STOREYS:
        cause = f"strengthened infill may be the main remedy only up to {MOST_STOREYS} storeys (15.10.4)."
        yield Slip("infills", cause, "Check that other members do most of the strengthening.")
