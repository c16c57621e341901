"""Coupled walls (4.5.4) and their beams (7.6.8)."""

from __future__ import annotations

import math

from mafsal.common.units import KPA_PER_MPA

LEAST_DEGREE = 1 / 3  # eq. 4.15
ADVISED_DEGREE = 2 / 3  # at most, 4.5.4.5
LEAST_DIAGONAL_BARS = 4  # in each bundle, 7.6.8.2(b)


def degree_of_coupling(pier_moments_kNm: float, axial_couple_kNm: float) -> float:
    """Ω (eq. 4.14), from M1 + M2 and c NV."""
    return axial_couple_kNm / (pier_moments_kNm + axial_couple_kNm)


def needs_diagonals(
    clear_span_m: float, height_m: float, shear_kN: float, web_m2: float, tensile_mpa: float
) -> bool:
    """Whether a coupling beam meets neither condition of eq. 7.20. `web_m2` is bw d."""
    return clear_span_m <= 2 * height_m + 1e-9 and shear_kN > 1.5 * web_m2 * KPA_PER_MPA * tensile_mpa


def diagonal_shear_kN(bundle_m2: float, yield_mpa: float, angle_rad: float) -> float:
    """What two crossing bundles carry: 2 Asd fy sin γ (eq. 7.21)."""
    return 2 * bundle_m2 * KPA_PER_MPA * yield_mpa * math.sin(angle_rad)
