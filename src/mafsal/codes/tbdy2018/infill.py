"""Infill walls as compression struts (annex 15C), and the limits of strengthened ones (15.7.3)."""

from __future__ import annotations

import math
from typing import NamedTuple

from mafsal.codes.tbdy2018.limits import Limits
from mafsal.common.units import KPA_PER_MPA

DRIFT_LIMITS = Limits(0.003, 0.005, 0.010)  # table 15.2
# A strengthened wall may be in the model only within these (15C.2.1).
MOST_SLENDERNESS, MOST_OPENINGS = 30.0, 0.10
MOST_STOREYS = 3  # where strengthened infill is the main remedy, 15.10.4
AREA_SHARE = 0.15  # of a wall's plan area, in the ΣAe of table 3.6


class Masonry(NamedTuple):
    modulus_mpa: float
    strength_mpa: float
    shear_strength_mpa: float


# Eq. 15C.5.
MASONRY = {
    "hollow_brick": Masonry(2000.0, 3.0, 0.20),
    "solid_brick": Masonry(2000.0, 5.0, 0.25),
    "aerated_block": Masonry(1000.0, 2.5, 0.20),
}


def strut_width_m(
    masonry: Masonry,
    thickness_m: float,
    length_m: float,
    height_m: float,
    column_m: float,
    column_kNm2: float,
) -> float:
    """ad of eq. 15C.1 and 15C.2, from the panel's clear size and the column's length and gross EI."""
    slope = math.atan2(height_m, length_m)
    stiffness = KPA_PER_MPA * masonry.modulus_mpa * thickness_m * math.sin(2 * slope)
    relative = (stiffness / (4 * column_kNm2 * height_m)) ** 0.25
    return 0.175 * (relative * column_m) ** -0.4 * math.hypot(length_m, height_m)


def strut_stiffness_kN_m(masonry: Masonry, thickness_m: float, width_m: float, diagonal_m: float) -> float:
    """kd of eq. 15C.3, along the diagonal."""
    return width_m * thickness_m * KPA_PER_MPA * masonry.modulus_mpa / diagonal_m


def shear_strength_kN(masonry: Masonry, area_m2: float, mesh_mpa: float = 0.0) -> float:
    """Vd of eq. 15C.4, which is horizontal. `mesh_mpa` is fyd ρsh."""
    return KPA_PER_MPA * area_m2 * min(masonry.shear_strength_mpa + mesh_mpa, 0.22 * masonry.strength_mpa)
