"""The figures that describe a building before any earthquake is run."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mafsal.analyses.modal import Modes, code_stiffness, modal_analysis
from mafsal.analyses.wall_moments import unit_lateral_forces, wall_coupling, wall_moments_kNm, wall_shears_kN
from mafsal.common.axes import AXES
from mafsal.common.units import Array
from mafsal.engine.linear import StaticResponse, unit_responses
from mafsal.models.basement import ground_walls
from mafsal.models.building import Building
from mafsal.models.drift import carried_by_storeys, edge_drifts_m, storey_largest

_WALL_COLUMNS = {
    **dict.fromkeys(("wall", "direction"), str),
    **dict.fromkeys(("x_m", "y_m", "overturning_ratio", "shear_ratio", "degree_of_coupling"), float),
    "coupled_wall": str,
}


@dataclass(frozen=True)
class BuildingSummary:
    """Ratios are fractions, by direction, from the linear model under the code's equivalent lateral forces.

    `walls` has each wall's share of the overturning moment (MDEV / Mo) and of the base shear, by direction.
    The piers of one `coupled_wall` add up to its MDEV (4.5.4.3).
    """

    name: str
    weight_kN: float
    modes: Modes
    wall_area_ratio: dict[str, float]
    overturning_ratio: dict[str, float]
    wall_shear_ratio: dict[str, float]
    storeys: pd.DataFrame
    walls: pd.DataFrame


def floor_force_response(building: Building, forces: Array) -> StaticResponse:
    """The linear response to (cases, floors, 3) forces at the centres of mass."""
    return unit_responses(building, code_stiffness(building)).combine(forces.reshape(len(forces), -1))


def summarise_building(building: Building) -> BuildingSummary:
    """Weights, modes, wall ratios and torsion factors (without accidental eccentricity)."""
    first = building.document.basement_storeys
    forces = np.array([unit_lateral_forces(building, axis) for axis in AXES.values()])
    response = floor_force_response(building, forces)
    overturning = (
        carried_by_storeys(building, forces[0, :, 0])[first:] @ building.document.storey_heights_m[first:]
    )
    rows = []
    for axis, direction in enumerate(building.directions):
        coupling = wall_coupling(building, direction)
        shares = coupling.counted * wall_moments_kNm(building, direction, forces)[axis] / overturning
        shears = wall_shears_kN(building, direction, response.shear_kN)[axis]
        for place, index in enumerate(ground_walls(building, direction)):
            wall = building.members[index]
            row = (wall.name, direction, *wall.ends_m[0][:2], shares[place], shears[place])
            rows.append((*row, coupling.degree[place], coupling.name[place]))
    walls = pd.DataFrame(rows, columns=list(_WALL_COLUMNS)).astype(_WALL_COLUMNS)
    storeys = pd.DataFrame(building.floors).drop(columns="centre_m")
    storeys["weight_kN"] = [floor.weight_kN for floor in building.floors]
    storeys[["centre_x_m", "centre_y_m"]] = [floor.centre_m for floor in building.floors]
    drifts = edge_drifts_m(building, response.floor_displacement)
    for axis, direction in enumerate(building.directions):
        edges = drifts[axis, :, axis]
        factors = np.abs(edges).max(axis=1) / np.abs(edges.mean(axis=1))
        storeys[f"torsion_factor_{direction}"] = storey_largest(building, factors)

    def total(column: str) -> dict[str, float]:
        return {direction: float(walls[column][walls.direction == direction].sum()) for direction in "XY"}

    return BuildingSummary(
        name=building.name,
        weight_kN=building.weight_kN,
        modes=modal_analysis(building),
        wall_area_ratio=building.wall_area_ratio(),
        overturning_ratio=total("overturning_ratio"),
        wall_shear_ratio=total("shear_ratio"),
        storeys=storeys,
        walls=walls,
    )
