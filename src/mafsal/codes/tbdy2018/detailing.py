"""The least sizes, steel and ties of beams, columns, joints and walls (chapter 7).

Lengths are in m and strengths in MPa. `ductile` is high ductility, as against limited.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from mafsal.codes.tbdy2018.classes import high_seismicity
from mafsal.codes.tbdy2018.systems import LEAST_WALL_THICKNESSES
from mafsal.common.units import KPA_PER_MPA

LEAST_CONCRETE_MPA = 25.0  # 7.2.5.1
STRESS_BLOCK_CONCRETE_MPA = 50.0  # above this, EN 1992-1 takes the place of TS 500's stress block: 7.2.4
LEAST_STEEL_MPA = 420.0  # ribbed bars, 7.2.5.3(b)
LEAST_TIE_SPACING_M = 0.05  # 7.3.4.1, 7.6.5.2
LEG_GAP_DIAMETERS = 25  # between the legs of a column's or end zone's ties: 7.3.4.1, 7.6.5.2

LEAST_COLUMN_SIDE_M = 0.30  # 7.3.1.1
COLUMN_AXIAL_RATIO = 0.40  # Ndm / (Ac fck), 7.3.1.2
COLUMN_STEEL_RATIOS = (0.01, 0.04)  # 7.3.2.1
STRONG_COLUMN_RATIO = 1.2  # eq. 7.3
LIGHT_AXIAL_RATIO = 0.10  # Nd / (Ac fck) up to which eq. 7.3 is waived, 7.3.5.3(a)

LEAST_BEAM_WIDTH_M, LEAST_BEAM_DEPTH_M = 0.25, 0.30  # 7.4.1.1
BEAM_DEPTH_WIDTHS = 3.5  # 7.4.1.1
BEAM_DEPTH_SLABS = 3  # the least depth, in slab thicknesses: 7.4.1.1(b)
DEEP_BEAM_RATIO = 0.25  # depth over clear span, above which the web needs bars: 7.4.1.1(c)
LARGEST_BEAM_RATIO = 0.02  # 7.4.2.4
BEAM_LEG_GAP_M = 0.35  # 7.4.4

WALL_LENGTH_THICKNESSES = (LEAST_WALL_THICKNESSES, 30)  # 7.6.1.2 and its (b)
WALL_AXIAL_RATIO = 0.35  # 7.6.1.1
SLENDER_WALL_RATIO = 2.0  # Hw / lw above which 7.6.2 and 7.6.6 hold
WEB_RATIO, WEB_SPACING_M = 0.0025, 0.25  # each way, 7.6.3.1
LARGEST_END_ZONE_RATIO = 0.03  # 7.6.5.1
SOLID_WALL_SHEAR_CAP = 1.2  # times D on the earthquake's shear, which Ve need not exceed: 7.6.6.3
COUPLED_WALL_SHEAR_CAP = 1.4  # the same, of a coupled wall
JOINT_FRICTION = 1.0  # μ of a roughened construction joint; assumed, as 7.6.7.2 leaves it to TS 500
LARGEST_FRICTION_STEEL_MPA = 500.0  # fyk, 7.6.7.2


def least_beam_ratio(tensile_mpa: float, steel_mpa: float) -> float:
    """The least tension steel over bw d, from fctd and fyd (eq. 7.8; TS 500 eq. 7.3)."""
    return 0.8 * tensile_mpa / steel_mpa


def bottom_steel_share(dts: str) -> float:
    """The least bottom steel at a beam's support, over the top steel there (7.4.2.3)."""
    return 0.5 if high_seismicity(dts) else 0.3


def beam_end_tie_spacing_m(effective_depth_m: float, bar_m: float, *, ductile: bool) -> float:
    """The widest spacing in a beam's confined zones, with its thinnest bar (7.4.4, 7.8.4).

    7.8.4 allows a quarter of the whole depth; the effective depth is on the safe side of that.
    """
    return min(effective_depth_m / 4, 8 * bar_m, 0.15 if ductile else 0.20)


def column_tie_spacings_m(least_side_m: float, bar_m: float, *, ductile: bool) -> tuple[float, float]:
    """The widest spacing at a column's ends and in its middle (7.3.4, 7.7.4; TS 500 7.4.1)."""
    return min(least_side_m / 3, (6 if ductile else 8) * bar_m, 0.15), min(least_side_m / 2, 12 * bar_m, 0.20)


def column_confinement_ratio(
    area_m2: float, core_m2: float, axial_kN: float, concrete_mpa: float, tie_mpa: float, *, ductile: bool
) -> float:
    """The least Ash / (s bk) at a column's ends (eq. 7.1, 7.3.4.1(d), 7.7.4.1), from fck and fywk."""
    light = axial_kN <= 0.20 * area_m2 * KPA_PER_MPA * concrete_mpa
    share = (2 / 3 if light else 1.0) if ductile else 0.5
    return share * max(0.30 * (area_m2 / core_m2 - 1), 0.075) * concrete_mpa / tie_mpa


def joint_shear_kN(beam_steel_m2: float, steel_mpa: float, column_shear_kN: float) -> float:
    """Ve of a joint (eq. 7.11), from the top steel on one side plus the bottom steel on the other."""
    return 1.25 * KPA_PER_MPA * steel_mpa * beam_steel_m2 - column_shear_kN


def joint_is_confined(beam_widths_m: Sequence[Sequence[float]], column_sides_m: tuple[float, float]) -> bool:
    """Whether beams meet all four faces, each at least 3/4 as wide as its face (7.5.1).

    `beam_widths_m` has the widths of the beams along X, and those of the beams along Y.
    """
    return all(
        len(widths) == 2 and min(widths) >= 0.75 * face - 1e-9
        for widths, face in zip(beam_widths_m, column_sides_m[::-1], strict=True)
    )


def joint_strength_kN(
    column_width_m: float, column_depth_m: float, beam_width_m: float, concrete_mpa: float, *, confined: bool
) -> float:
    """The most shear in a joint whose beams are centred on the column (eq. 7.12, 7.13)."""
    width = min(column_width_m, beam_width_m + column_depth_m)
    return (1.7 if confined else 1.0) * width * column_depth_m * KPA_PER_MPA * math.sqrt(concrete_mpa)


def least_wall_thickness_m(storey_height_m: float) -> float:
    """Of a rectangular or flanged wall (7.6.1.2(a))."""
    return max(storey_height_m / 16, 0.25)


def critical_height_m(height_m: float, length_m: float) -> float:
    """Hcr (eq. 7.15)."""
    return min(max(length_m, height_m / 6), 2 * length_m)


def end_zone_length_m(length_m: float, thickness_m: float, *, critical: bool) -> float:
    """The least length of each end zone (7.6.2.3)."""
    return (2 if critical else 1) * max(0.1 * length_m, thickness_m)


def least_end_zone_ratio(*, critical: bool) -> float:
    """The least steel of each end zone, over the wall's gross area (7.6.5.1)."""
    return 0.002 if critical else 0.001


def end_zone_tie_spacing_m(thickness_m: float, bar_m: float, *, critical: bool) -> float:
    """The widest spacing of an end zone's ties (7.6.5.2)."""
    return min(thickness_m / 3, 6 * bar_m, 0.15) if critical else min(thickness_m, 0.20)


def end_zone_confinement_ratio(concrete_mpa: float, tie_mpa: float) -> float:
    """The least Ash / (s bk) of an end zone within the critical height (7.6.5.2(b))."""
    return 2 / 3 * 0.075 * concrete_mpa / tie_mpa


def wall_design_moment_kNm(
    base_kNm: float, top_kNm: float, level_m: float, height_m: float, length_m: float
) -> float:
    """The base moment up to Hcr, then parallel to the line from the base's moment to the top's (7.6.6.1)."""
    return (
        base_kNm + (top_kNm - base_kNm) * max(level_m - critical_height_m(height_m, length_m), 0.0) / height_m
    )


def wall_shear_envelope_kN(base_kN: float, third_kN: float, level_m: float, height_m: float) -> float:
    """The least design shear above Hw/3: from the shear there to half the base's at the top.

    It follows figure 7.12(c), but the level Hw/3 has not been checked against that figure.
    """
    share = 1.5 * level_m / height_m - 0.5
    return third_kN + (base_kN / 2 - third_kN) * share if share > 0 else 0.0


def construction_joint_strength_kN(
    area_m2: float, steel_m2: float, concrete_mpa: float, tensile_mpa: float, steel_mpa: float
) -> float:
    """The shear that a wall's roughened construction joint carries by friction (eq. 7.19).

    `steel_m2` is all the vertical steel. The strengths are fck, fctd and fyd.
    """
    friction = tensile_mpa * area_m2 + JOINT_FRICTION * steel_m2 * steel_mpa
    return KPA_PER_MPA * min(friction, min(0.2 * concrete_mpa, 3.3 + 0.08 * concrete_mpa) * area_m2)
