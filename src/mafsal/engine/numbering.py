"""Node tags, which set the order of the equations and so the cost of a profile solver."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mafsal.models.building import Building

# Tags are this far apart, which leaves those just below a joint's free for nodes inside the walls under it.
_SPACING = 100


class NodeTags(NamedTuple):
    """The node of each joint, and the node at each diaphragm's centre of mass."""

    joints: list[int]
    floors: list[int]


@lru_cache(maxsize=16)
def node_tags(building: Building) -> NodeTags:
    """The cheapest of several sweeps through the building: by floor, by frame line, or across a corner.

    RCM does badly here, because a floor's own node touches all its joints. In a sweep it follows them.
    """
    levels = np.array([joint.level for joint in building.joints])
    plan = np.array([joint.position_m[:2] for joint in building.joints])
    x, y = (np.unique(values, return_inverse=True)[1] for values in plan.T)
    ends = np.array(
        [element.joints for element in building.elements]
        + [ends for panel in building.infills for ends in panel.diagonals]
    )
    # A member ties together its two joints and their floors, which are counted on from the joints.
    leaders = np.arange(len(levels))
    for number, diaphragm in enumerate(building.diaphragms):
        leaders[list(diaphragm.joints)] = len(levels) + number
    tied = np.hstack((ends, leaders[ends]))
    free = np.tile(levels[ends] > 0, 2)

    def ranks(sweep: NDArray[np.int_]) -> NDArray[np.int_]:
        """The place in the numbering of each joint, and then of each floor's node."""
        # The last key sorts first: supports lead, and ties in the sweep go by level, then y, then x.
        in_order = np.lexsort((x, y, levels, sweep, levels > 0))
        joint_places = np.argsort(in_order)
        # A floor's node comes just after the last of the joints that its members reach.
        floor_places = [
            joint_places[abs(levels - floor.storey) <= 1].max() + 0.5 for floor in building.diaphragms
        ]
        all_in_order = np.argsort([*joint_places, *floor_places], kind="stable")
        return np.argsort(all_in_order)

    def work(rank: NDArray[np.int_]) -> int:
        """The products that a profile factorisation takes, counted in nodes."""
        places = rank[tied]
        first = np.arange(len(rank))
        lowest = np.where(free, places, len(rank)).min(axis=1, keepdims=True)
        np.minimum.at(first, places[free], np.broadcast_to(lowest, places.shape)[free])
        fronts = np.cumsum(np.bincount(first, minlength=len(rank)) - 1)
        return int(fronts @ fronts)

    sweeps = (levels, x, y, x + y, x + y + levels)
    tags = (_SPACING * (min(map(ranks, sweeps), key=work) + 1)).tolist()
    return NodeTags(tags[: len(levels)], tags[len(levels) :])
