"""The walls' share of the overturning moment, and the R that follows from it (4.3.2.4, 4.3.4)."""

from __future__ import annotations

from typing import Any

import numpy as np

from mafsal.assessment.runs import StoredRuns
from mafsal.assessment.tbdy2018.conditions import height_class
from mafsal.codes.tbdy2018 import linear
from mafsal.models.basement import ground_walls
from mafsal.models.system import choose_system, whole_wall_ratios


def overturning_conditions(stored: StoredRuns, name: str, direction: str) -> dict[str, Any]:
    """One direction's conditions and system, and the base shear that a design with its R would take."""
    building, tables = stored.building(name), stored.results.buildings[name].tables
    first, shares, modes = building.document.basement_storeys, tables["walls"], tables["modes"]
    walls = [building.members[index] for index in ground_walls(building, direction)]
    shares = shares[shares["direction"] == direction]
    ratios = np.abs(shares["overturning_ratio"].to_numpy(dtype=float))
    coupled = list(shares.get("coupled_wall", [""] * len(walls)))
    system, bys = choose_system(building, direction, walls, ratios, coupled), height_class(building, stored)
    dominant = modes["period_s"][modes[f"mass_ratio_{direction}"].idxmax()]
    shear_g = max(
        system.reduced_acceleration_g(min(dominant, linear.PERIOD_LIMIT_FACTOR * system.empirical_period_s)),
        linear.least_base_shear_g(system.site.sds, system.importance),
    )
    return {
        "building": name,
        "direction": direction,
        "overturning_ratio": system.overturning_ratio,
        "largest_wall_ratio": max(whole_wall_ratios(ratios, coupled)) if walls else np.nan,
        "edge_walls_ratio": system.edge_walls_ratio if walls else np.nan,
        "system": system.name,
        "clause": system.row.clause,
        "balance_factor": system.balance_factor,
        "r_by_code": system.r_by_code,
        "r": system.r,
        "d": system.d,
        "design_class": system.design_class,
        "height_class": bys,
        "system_allowed": bys >= system.row.least_height_class,
        "design_shear_kN": shear_g * sum(floor.weight_kN for floor in building.floors[first:]),
    }
