"""Muto's D values: how a frame's columns share a storey's shear, by hand."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from mafsal.checks.basement.settings import BasementSettings
from mafsal.common.errors import InputError
from mafsal.common.text import fold
from mafsal.common.units import KPA_PER_MPA, Array
from mafsal.models.building import Building
from mafsal.models.parts import Member


def lateral_stiffnesses_kNm(building: Building, storey: int, direction: str) -> dict[int, float]:
    """E D = a E Ic / h of each column of a storey, by its index, with gross sections.

    The lowest storey's columns are fixed at the foundation. A column's lateral stiffness is 12 E D / h².
    """
    beams: dict[int, float] = defaultdict(float)
    for member in building.members:
        if member.kind == "beam" and member.direction == direction and not member.cantilever:
            for joint in member.joints:
                beams[joint] += _stiffness_kNm(member, 1)
    values = {}
    for index, member in enumerate(building.members):
        if member.kind == "column" and member.storey == storey:
            own = _stiffness_kNm(member, "XY".index(direction))
            ratio = sum(beams[joint] for joint in member.joints) / own / (1 if storey == 1 else 2)
            values[index] = own * ((0.5 if storey == 1 else 0.0) + ratio) / (2 + ratio)
    return values


def _stiffness_kNm(member: Member, axis: int) -> float:
    elastic = member.section.elastic
    return KPA_PER_MPA * elastic.modulus_mpa * elastic.inertia_m4[axis] / member.length_m


def hand_storeys(building: Building, settings: BasementSettings) -> list[int]:
    """Muto's method would give the columns the walls' shear too, so it keeps to storeys without walls."""
    walled = {member.storey for member in building.members if member.kind.endswith("wall")}
    storeys = range(1, building.document.basement_storeys + 1) if settings.contraflexure is not None else ()
    return [storey for storey in storeys if storey not in walled]


def contraflexure(column: Member, settings: BasementSettings) -> float:
    given = settings.contraflexure
    if not isinstance(given, dict):
        return float(given or 0.0)
    for name, share in given.items():
        if fold(name) == fold(column.section.name):
            return share
    cause = f"it has no value for section {column.section.name}."
    raise InputError(cause, place="contraflexure", cure="Add one, or give one number for all.")


def hand_forces(
    building: Building, values: dict[int, float], shear_kN: float, settings: BasementSettings
) -> Array:
    """(3, columns): the shear and the top and bottom moments, from the columns' D `values`."""
    columns = [building.members[index] for index in values]
    shears = shear_kN * np.array(list(values.values())) / sum(values.values())
    share = np.array([contraflexure(column, settings) for column in columns])
    return np.array(
        [shears, shears * columns[0].length_m * (1 - share), shears * columns[0].length_m * share]
    )
