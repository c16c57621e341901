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
    """The weights, modes and wall ratios of a building, as `summarise_building` gives them.

    All ratios are fractions. The walls' shares come from the linear model under the code's equivalent
    lateral forces. Each dictionary has the keys "X" and "Y".

    Attributes:
        name: The building's name.
        weight_kN: The seismic weight, G + nQ, in kN.
        modes: The `Modes` of the linear model.
        wall_area_ratio: The area of the walls over the area of the floor, in the ground storey.
        overturning_ratio: The walls' share of the overturning moment, ΣMDEV / Mo.
        wall_shear_ratio: The walls' share of the base shear.
        storeys: A table with a row for each storey. Its columns are `storey`, `height_m`, `elevation_m`,
            `mass_t`, `inertia_tm2`, `area_m2`, `weight_kN`, `centre_x_m`, `centre_y_m`, and the torsion
            factor ηbi of each direction (`torsion_factor_X`, `torsion_factor_Y`).
        walls: A table with a row for each wall of the ground storey and each direction that it resists. Its
            columns are `wall`, `direction`, `x_m`, `y_m`, `overturning_ratio`, `shear_ratio`,
            `degree_of_coupling` and `coupled_wall`. The piers of one coupled wall add up to that wall's
            MDEV (TBDY 2018 4.5.4.3).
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
    """Find a building's weights, modes, wall ratios and torsion factors.

    The building needs neither bars nor a site. The torsion factors are found without accidental
    eccentricity, so they can differ from those of `linear_analysis`.

    Args:
        building: The building to describe.

    Returns:
        A `BuildingSummary`, in kN, m, s and t.

    Raises:
        InputError: If the linear model is unstable.

    Example:
        >>> summary = mafsal.summarise_building(mafsal.read_building("models/house.toml"))
        >>> print(summary.storeys[["storey", "weight_kN", "torsion_factor_X"]])
    """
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
