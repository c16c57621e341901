"""Published formulas for members that lose their strength. docs/theory/degrading.md gives the references.

Rotations are in rad, and stresses in MPa. `axial_ratio` is N / (Ag fc), and `tie_ratio` is Ash / (b s).
"""

from __future__ import annotations

import math

import numpy as np

from mafsal.codes.tbdy2018.materials import STEEL_MODULUS_MPA
from mafsal.common.units import KPA_PER_MPA

FAILURES = ("flexure", "flexure-shear", "shear")
# Sezen and Moehle's strength falls to this share of itself by a displacement ductility of 6.
DUCTILE_SHEAR_SHARE = 0.7
# The range of Haselton's columns.
LEAST_TESTED_CONCRETE_MPA, LEAST_TESTED_TIE_RATIO = 20.0, 0.002
_MOST_TESTED_TIE_RATIO, _MOST_TESTED_BAR_RATIO = 0.02, 0.06
MOST_PLAIN_AXIAL_RATIO = 0.25  # among O'Reilly and Sullivan's
_CRACK_SLOPE = math.tan(math.radians(65))


def failure_kind(shear_ratio: float) -> str:
    """One of `FAILURES`, from the shear at the flexural strength over the shear strength before yield."""
    return FAILURES[int(shear_ratio > DUCTILE_SHEAR_SHARE) + int(shear_ratio > 1)]


def concrete_shear_kN(concrete_mpa: float, area_m2: float, span_over_depth: float, axial_kN: float) -> float:
    """Vc of Sezen and Moehle (2004). The shear span over the effective depth counts between 2 and 4."""
    tensile_kpa = KPA_PER_MPA * 0.5 * math.sqrt(concrete_mpa)
    compression = math.sqrt(1 + max(axial_kN, 0.0) / (tensile_kpa * area_m2))
    return tensile_kpa / min(max(span_over_depth, 2.0), 4.0) * compression * 0.8 * area_m2


def capping_rotation(
    axial_ratio: float, tie_ratio: float, bar_ratio: float, concrete_mpa: float, buckling_index: float
) -> float:
    """θcap,pl of Haselton and others (2008), with bar slip. `buckling_index` is (s / db) √(fy / 100)."""
    confinement = 0.02 + 40 * min(tie_ratio, _MOST_TESTED_TIE_RATIO)
    return (
        0.12
        * 1.55
        * 0.16**axial_ratio
        * confinement**0.43
        * 0.54 ** (0.01 * concrete_mpa)
        * 0.66 ** (0.1 * buckling_index)
        * 2.27 ** (10 * min(bar_ratio, _MOST_TESTED_BAR_RATIO))
    )


def unequal_bars_factor(compression_index: float, tension_index: float) -> float:
    """The factor on θcap,pl where the two faces differ, from their ρ fy / fc (Fardis and Biskinis, 2003)."""
    return (max(compression_index, 0.01) / max(tension_index, 0.01)) ** 0.225


def softening_rotation(axial_ratio: float, tie_ratio: float) -> float:
    """θpc of Haselton and others (2008): from the peak to no strength."""
    return min(0.76 * 0.031**axial_ratio * (0.02 + 40 * tie_ratio) ** 1.02, 0.10)


def plain_bar_rotations(
    axial_ratio: float, depth_m: float, span_m: float, diameter_m: float, steel_mpa: float
) -> tuple[float, float]:
    """θcap,pl and θpc of a member with plain bars (O'Reilly and Sullivan, 2019), which rocks as they slip."""
    ratio = float(np.clip(axial_ratio, 0.1, MOST_PLAIN_AXIAL_RATIO))
    yield_curvature = 2.1 * steel_mpa / STEEL_MODULUS_MPA / depth_m
    unit_rad = yield_curvature * (0.08 * span_m + 0.022 * steel_mpa * diameter_m)
    # In yield curvatures: to a loss of a fifth, and from the peak to no strength.
    ductility, falling = 22.651 - 47.348 * ratio, 1.077 / (0.1437 * ratio + 0.0034)
    return (ductility - 0.2 * falling - 1) * unit_rad, falling * unit_rad


def energy_capacity(spacing_over_depth: float) -> float:
    """λ of Haselton and others (2008): the energy that a hinge can dissipate, over My θy.

    Their factor of 0.27 to the power of the axial ratio is left out. With it, the heavily loaded columns of
    docs/evidence/validation.md dissipate only about half of what they did in the tests.
    """
    return 170.7 * 0.10**spacing_over_depth


def shear_failure_rotation(axial_ratio: float, tie_ratio: float, shear_ratio: float) -> float:
    """The plastic rotation `a` at which a column fails in shear (ASCE 41-17, table 10-8)."""
    return max(0.042 - 0.043 * axial_ratio + 0.63 * min(tie_ratio, 0.0175) - 0.023 * shear_ratio, 0.0)


def lap_failure_rotations(axial_ratio: float, tie_ratio: float, ties_over_bars: float) -> tuple[float, float]:
    """The plastic rotations `a` and `b` of a column with a short lap (ASCE 41-17, table 10-8).

    `ties_over_bars` is ρt fyt / (ρl fyl).
    """
    start = min(ties_over_bars / 8, 0.025)
    return start, float(np.clip(0.012 - 0.085 * axial_ratio + 12 * min(tie_ratio, 0.0075), start, 0.06))


def axial_failure_drift(axial_kN: float, ties_kN: float) -> float:
    """The drift ratio at which a column that has failed in shear lets its load go (Elwood and Moehle, 2005).

    `ties_kN` is Ash fyt dc / s, with dc the depth of the core.
    """
    return 0.04 * (1 + _CRACK_SLOPE**2) / (_CRACK_SLOPE + max(axial_kN, 0.0) / (ties_kN * _CRACK_SLOPE))


def joint_shear_stress_mpa(tension_mpa: float, axial_mpa: float, beam_over_column: float = 0.0) -> float:
    """The shear stress at which a joint's principal tension is `tension_mpa` (O'Reilly and Sullivan, 2019).

    `beam_over_column` is the ratio of the two depths at an outer joint, and 0 at an inner one.
    """
    half = beam_over_column / 2
    return tension_mpa * (half + math.sqrt(half**2 + 1 + max(axial_mpa, 0.0) / tension_mpa))


def half_strength_strain(concrete_mpa: float, hoop_ratio: float, core_over_spacing: float) -> float:
    """The strain at which concrete has lost half its strength (Kent and Park, 1971).

    `hoop_ratio` is the volume of the hoops over that of the core.
    """
    strength = max(concrete_mpa, 12.0)  # the formula has a pole at 7 MPa
    return (3 + 0.29 * strength) / (145 * strength - 1000) + 0.75 * hoop_ratio * math.sqrt(core_over_spacing)
