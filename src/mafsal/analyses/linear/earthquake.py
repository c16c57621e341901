"""What equivalent lateral forces and a response spectrum have in common: terms that combine into peaks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from mafsal.analyses.modal import code_stiffness
from mafsal.common.axes import END_J
from mafsal.common.errors import InputError
from mafsal.common.units import Array
from mafsal.engine.linear import StaticResponse, unit_responses
from mafsal.models.building import Building
from mafsal.models.drift import carried_by_storeys, drift_heights_m, edge_drifts_m, storey_largest


class Drifts(NamedTuple):
    """By storey: the `largest` drift ratio, the `mean` of its two edges', and the one over the other."""

    largest: Array
    mean: Array
    torsion_factor: Array


@dataclass(frozen=True)
class Terms:
    """Static load cases whose effects combine into one peak: the modes, or one set of lateral forces.

    `forces` is (terms, diaphragms, 3) at the centres of mass. Without a `correlation`, magnitudes add up.
    """

    building: Building
    forces: Array
    correlation: Array | None = None

    def peak(self, field: str, derive: Callable[[Array], Array] = np.asarray) -> Array:
        """The peak of one field of `StaticResponse`, or of what a linear function derives from it."""
        unit = getattr(unit_responses(self.building, code_stiffness(self.building)), field)
        return self.combine(derive(np.tensordot(self.forces.reshape(len(self.forces), -1), unit, 1)))

    def combine(self, values: Array) -> Array:
        if self.correlation is None:
            return np.abs(values).sum(axis=0)
        return np.sqrt(np.maximum((values * np.tensordot(self.correlation, values, 1)).sum(axis=0), 0.0))

    def scaled(self, factor: float) -> Terms:
        return Terms(self.building, factor * self.forces, self.correlation)

    def storey_shear_kN(self, axis: int) -> Array:
        return self.combine(carried_by_storeys(self.building, self.forces[..., axis]))

    def drifts(self, axis: int) -> Drifts:

        def derive(motion: Array) -> Array:
            edges = edge_drifts_m(self.building, motion)[:, :, axis]
            return np.concatenate((edges, edges.mean(axis=-1, keepdims=True)), axis=-1)

        drifts = self.peak("floor_displacement", derive)
        largest, mean = np.array([drifts[:, :2].max(axis=1), drifts[:, 2]]) / drift_heights_m(self.building)
        with np.errstate(invalid="ignore"):
            return Drifts(*(storey_largest(self.building, own) for own in (largest, mean, largest / mean)))


@dataclass(frozen=True)
class Earthquake:
    """The earthquake in one direction, for each placing of the masses: centred first, then to either side.

    `upper` is the load on the storeys above the basements, and `basement` the separate load on the rest.
    `drift_factor` takes away what the code adds for strength alone (4.9.1). `torsion_factors` (ηbi) and
    `soft_storey_factors` (ηki) are those of table 3.6 in this direction, for the storeys above the basements.
    """

    direction: str
    upper: tuple[Terms, ...]
    basement: tuple[Terms, ...]
    drift_factor: float
    torsion_factors: Array
    soft_storey_factors: Array

    def peak(self, field: str, derive: Callable[[Array], Array] = np.asarray) -> Array:
        """`Terms.peak` for each placing. The basement's load adds to that of the upper part (4.10.1)."""
        stages = [stage for stage in (self.upper, self.basement) if stage]
        return np.sum([[terms.peak(field, derive) for terms in stage] for stage in stages], axis=0)

    def peaks(self) -> StaticResponse:
        """Magnitudes, with one case for each placing."""
        return StaticResponse(*(self.peak(item.name) for item in fields(StaticResponse)))


def axis_of(building: Building, direction: str) -> int:
    if direction not in building.directions:
        cure = f"Choose {' or '.join(building.directions)}."
        raise InputError(f'it does not sway in "{direction}".', building.source, cure=cure)
    return building.directions.index(direction)


def heights_above_ground_m(building: Building) -> Array:
    """The height of each diaphragm over the top of the basements; the basements' own floors have none."""
    heights = np.array([floor.height_m for floor in building.floors])
    heights[: building.document.basement_storeys] = 0
    return np.cumsum(heights)[building.diaphragm_storeys - 1]


def accidental_offsets_m(building: Building, axis: int, eccentricity: float) -> Array:
    """`eccentricity` times each diaphragm's size across the earthquake."""
    if not 0 <= eccentricity <= 0.5:
        raise InputError(
            f"an eccentricity of {eccentricity:g} is not a share of the plan.", cure="Give 0.05 for 5 %."
        )
    sizes = []
    for diaphragm in building.diaphragms:
        joints = set(diaphragm.joints)
        own = [member for member in building.members if member.joints[END_J] in joints]
        sizes.append(np.ptp([place[1 - axis] for member in own for place in building.places_m(member)]))
    return eccentricity * np.array(sizes)


def force_placings(building: Building, axis: int, forces_kN: Array, offsets_m: Array) -> tuple[Terms, ...]:
    """Floor forces along one axis: centred and then, if there are offsets, moved to either side."""
    placings = []
    for side in (0, 1, -1) if offsets_m.any() else (0,):
        forces = np.zeros((1, len(forces_kN), 3))
        forces[0, :, axis] = forces_kN
        forces[0, :, 2] = (1 if axis else -1) * side * offsets_m * forces_kN
        placings.append(Terms(building, forces))
    return tuple(placings)
