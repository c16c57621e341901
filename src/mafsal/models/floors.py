"""The masses of a building's diaphragms, and of its floors."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mafsal.common.errors import InputError
from mafsal.common.units import Array
from mafsal.models.diaphragms import Part, parts_below
from mafsal.models.frame import Frame
from mafsal.models.loading import Loading
from mafsal.models.parts import Diaphragm, Floor
from mafsal.models.placing import Placer
from mafsal.models.schema import MassesFile
from mafsal.models.section import Rectangle

_OVERHANG_M = 5.0


def find_masses(
    placer: Placer, frame: Frame, parts: Sequence[Part], loading: Loading
) -> tuple[tuple[Floor, ...], tuple[Diaphragm, ...]]:
    """The floors, and their diaphragms if any floor is not one that holds all its joints."""
    given, moments, below = _given_masses(placer, frame), loading.mass_moments, parts_below(frame, parts)
    elevations = [frame.joints[part.joints[0]].position_m[2] for part in parts]
    floors, diaphragms = [], []
    for storey, height in enumerate(placer.document.storey_heights_m, 1):
        own = [number for number, part in enumerate(parts) if part.storey == storey]
        entry, total = given.get(storey), moments[own, 0].sum()
        if own[1:] and entry and (entry.centre_m or entry.inertia_tm2 is not None or not total):
            cause = f"floor {storey} is in {len(own)} parts, and one mass cannot be placed on them."
            raise InputError(cause, place="masses", cure="Give it loads, and at most mass_t.")
        for number in own:
            mass, centre, gyration = _of_moments(moments[number], loading.origin)
            if not (mass or (entry and not own[1:])):
                what = f"a part of floor {storey}" if own[1:] else f"floor {storey}"
                raise InputError(f"{what} has no mass.", place="slabs", cure="Add loads, or [[masses]].")
            if not mass:
                places = np.array([frame.joints[joint].position_m[:2] for joint in parts[number].joints])
                centre = (places.max(axis=0) + places.min(axis=0)) / 2
                gyration = float((np.ptp(places, axis=0) ** 2).sum()) / 12
            if entry:
                mass, centre = (
                    entry.mass_t * (mass / total if total else 1.0),
                    np.array(entry.centre_m or centre),
                )
            lower = below[number]
            is_usual = (parts[lower].storey if lower >= 0 else 0) == storey - 1
            diaphragms.append(
                Diaphragm(
                    storey=storey,
                    elevation_m=elevations[number],
                    height_m=height if is_usual else elevations[number] - (lower >= 0) * elevations[lower],
                    below=lower,
                    mass_t=float(mass),
                    inertia_tm2=mass * gyration
                    if not entry or entry.inertia_tm2 is None
                    else entry.inertia_tm2,
                    centre_m=(round(float(centre[0]), 9) + 0.0, round(float(centre[1]), 9) + 0.0),
                    joints=parts[number].joints,
                )
            )
        area = sum(slab.shape.area for slab in placer.slabs[storey - 1])
        floors.append(_whole_floor(diaphragms[-len(own) :], height, area))
    held = sum(len(part.joints) for part in parts)
    is_plain = len(parts) == len(floors) and held == sum(joint.level > 0 for joint in frame.joints)
    return tuple(floors), () if is_plain else tuple(diaphragms)


def _of_moments(moments: Array, origin: Array) -> tuple[float, Array, float]:
    """A mass, its centre, and its radius of gyration squared."""
    mass, *first, polar = moments
    if mass <= 0:
        return 0.0, origin, 0.0
    centre = np.array(first) / mass
    return float(mass), origin + centre, max(float(polar / mass - centre @ centre), 0.0)


def _whole_floor(parts: Sequence[Diaphragm], height_m: float, area_m2: float) -> Floor:
    masses, centres = np.array([part.mass_t for part in parts]), np.array([part.centre_m for part in parts])
    centre = centres[0] + masses @ (centres - centres[0]) / masses.sum()
    inertia = sum(part.inertia_tm2 for part in parts) + masses @ ((centres - centre) ** 2).sum(axis=1)
    return Floor(
        storey=parts[0].storey,
        height_m=height_m,
        elevation_m=parts[0].elevation_m,
        mass_t=float(masses.sum()),
        inertia_tm2=float(inertia),
        centre_m=(float(centre[0]), float(centre[1])),
        area_m2=area_m2,
    )


def _given_masses(placer: Placer, frame: Frame) -> dict[int, MassesFile]:
    places = np.vstack([placer.plan.named, [joint.position_m[:2] for joint in frame.joints]])
    plan, given = Rectangle(*places.min(axis=0), *places.max(axis=0)), dict[int, MassesFile]()
    for number, entry in enumerate(placer.document.masses, 1):
        given |= dict.fromkeys(placer.storeys(entry.storeys, f"masses[{number}]"), entry)
        if entry.centre_m and not plan.inset(-_OVERHANG_M).holds(*entry.centre_m):
            cure = "Give it in m, in the grid's coordinates."
            raise InputError("it lies outside the plan.", place=f"masses[{number}].centre_m", cure=cure)
    return given
