"""The walls' shares of the earthquake, and the structural system that follows from them."""

from __future__ import annotations

from functools import lru_cache, partial

from mafsal.analyses.linear.earthquake import Terms, axis_of
from mafsal.analyses.wall_moments import unit_lateral_forces as unit_lateral_forces
from mafsal.analyses.wall_moments import wall_coupling, wall_moments_kNm, wall_shears_kN
from mafsal.common.units import Array
from mafsal.models.basement import ground_storey, ground_walls
from mafsal.models.building import Building
from mafsal.models.drift import carried_by_storeys
from mafsal.models.system import SeismicSystem, choose_system


def wall_shares(terms: Terms, direction: str) -> tuple[Array, Array]:
    """The share of the overturning moment, and of the base shear, that each of `ground_walls` takes.

    One that is too short to be a wall has no share of the overturning moment (4.5.3.2).
    """
    building = terms.building
    axis, below = axis_of(building, direction), ground_storey(building) - 1
    carried = carried_by_storeys(building, terms.forces[..., axis])
    overturning = terms.combine(carried[:, below:] @ building.document.storey_heights_m[below:])
    shear = terms.storey_shear_kN(axis)[below]
    moments = terms.combine(wall_moments_kNm(building, direction, terms.forces))
    counted = wall_coupling(building, direction).counted
    return counted * moments / overturning, terms.peak(
        "shear_kN", partial(wall_shears_kN, building, direction)
    ) / shear


def overturning_ratios(building: Building, direction: str) -> Array:
    """MDEV / Mo of each of `ground_walls`, under centred equivalent lateral forces."""
    forces = unit_lateral_forces(building, axis_of(building, direction))
    return wall_shares(Terms(building, forces[None]), direction)[0]


@lru_cache(maxsize=16)
def seismic_system(building: Building, direction: str) -> SeismicSystem:
    walls = [building.members[index] for index in ground_walls(building, direction)]
    ratios = overturning_ratios(building, direction)
    return choose_system(building, direction, walls, ratios, wall_coupling(building, direction).name)
