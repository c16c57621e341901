"""The bars and ties that a circular, L-shaped or T-shaped column may have."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mafsal.codes.tbdy2018 import detailing
from mafsal.models.section import Section

LEAST_DIAMETER_M = 0.35  # 7.3.1.1
_LEAST_CIRCLE_BARS = 6  # 7.3.2.1
# Eq. 7.2 asks for a volumetric ratio of 0.45 (Ac / Ack − 1) or 0.12, and eq. 7.1 for 0.30 or 0.075 each way.
HOOP_FACTOR = 0.8


class Ties(NamedTuple):
    """The `legs` that confine the core's `width_m` in the worse direction, and those that carry shear."""

    legs: float
    width_m: float
    shear_legs: float
    keys: dict[str, int]


def is_shaped(section: Section) -> bool:
    return bool(section.diameter_m) or not section.symmetric


def bar_counts(
    section: Section, inset_m: float, spacings_m: tuple[float, ...]
) -> Iterator[tuple[int, float]]:
    """For each spacing, a count of bars `inset_m` inside the faces, and how far apart they then are."""
    if section.diameter_m:
        ring_m = math.pi * (section.diameter_m - 2 * inset_m)
        for spacing in spacings_m:
            count = max(2 * math.ceil(ring_m / spacing / 2), _LEAST_CIRCLE_BARS)
            yield count, ring_m / count
        return
    flange, stem = section.web(0), section.web(1)
    outstands = np.array([stem.x0 - flange.x0, flange.x1 - stem.x1, flange.y0 - stem.y0, stem.y1 - flange.y1])
    outstands = outstands[outstands > 1e-6]
    for spacing in spacings_m:
        pairs = np.ceil(outstands / spacing - 1e-9)
        yield 4 + 2 * int(pairs.sum()), float(min((outstands / pairs).min(), stem.sides[0] - 2 * inset_m))


def ties_of(section: Section, count: int, tie_m: float) -> Ties:
    """A hoop round a circle; or one round each leg, with a cross-tie at each pair of bars."""
    inset = 2 * section.cover_m + tie_m
    if section.diameter_m:
        core = (section.diameter_m - inset) * HOOP_FACTOR
        return Ties(2.0, core, math.pi / 2, {})
    lengths = [section.web(axis).sides[axis] - inset for axis in (0, 1)]
    across = max(2, min(math.floor((count // 2 + 2) * min(lengths) / sum(lengths)), count // 2 - 1))
    thickness = section.web(1).sides[0] - inset
    worse = (float(across), max(lengths)) if across / max(lengths) < 2 / thickness else (2.0, thickness)
    return Ties(*worse, 2.0, {"tie_legs": across})


def core_area_m2(section: Section) -> float:
    """Ack, to the outside of the ties."""
    if section.diameter_m:
        return math.pi * (section.diameter_m / 2 - section.cover_m) ** 2
    flange, stem = (section.web(axis).inset(section.cover_m) for axis in (0, 1))
    return flange.area + stem.area - stem.sides[0] * flange.sides[1]


def least_side_m(section: Section) -> tuple[float, float]:
    """What 7.3.1.1 asks for, and what the section has."""
    if section.diameter_m:
        return LEAST_DIAMETER_M, section.diameter_m
    return detailing.LEAST_COLUMN_SIDE_M, min(section.outline[0].sides)
