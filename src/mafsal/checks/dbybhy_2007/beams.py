"""Beams: capacities from their bars, and the shear of their mechanism."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from mafsal.checks.dbybhy_2007.members import SwayMember, known
from mafsal.codes.ts500.flexure import balanced_ratio, block_depth_factor, moment_strength_kNm


@lru_cache(maxsize=4096)
def _capacity_kNm(
    size_m: tuple[float, float, float],
    steel_m2: tuple[float, float],
    strengths_mpa: tuple[float, float],
    flange_m: tuple[float, float] | None,
) -> float:
    """`size_m` is width, depth and effective depth; `steel_m2` has the compressed layer first."""
    width, depth, effective = size_m
    if np.isnan([*size_m, *steel_m2, *strengths_mpa]).any():
        return math.nan
    k1, layers = block_depth_factor(strengths_mpa[0]), (depth - effective, effective)
    return float(
        moment_strength_kNm(width, depth, layers, steel_m2, *strengths_mpa, k1=k1, flange_m=flange_m)
    )


def sway_sense(beam: SwayMember) -> float:
    """1 if the sway makes the beam sag at i and hog at j, as sway in + does in a regular frame; else -1."""
    slope = beam.ends[0].earthquake_kNm - beam.ends[1].earthquake_kNm
    return float(np.sign(known(slope, 0.0))) or (1.0 if beam.direction[0] == "+" else -1.0)


def find_capacities(beam: SwayMember) -> None:
    """Fill in each end's capacities, sense and steel index."""
    size, strengths = (
        (beam.width_m, beam.depth_m, beam.effective_depth_m),
        (beam.concrete_mpa, beam.steel_mpa),
    )
    balanced = balanced_ratio(*strengths, block_depth_factor(beam.concrete_mpa))
    for end, in_mechanism in zip(beam.ends, (sway_sense(beam), -sway_sense(beam)), strict=True):
        top, bottom = end.top_steel_m2, end.bottom_steel_m2
        end.hogging_kNm = known(end.hogging_kNm, _capacity_kNm(size, (bottom, top), strengths, None))
        end.sagging_kNm = known(end.sagging_kNm, _capacity_kNm(size, (top, bottom), strengths, beam.flange_m))
        end.sense = float(np.sign(known(end.earthquake_kNm, 0.0))) or in_mechanism
        end.capacity_kNm = end.sagging_kNm if end.sense > 0 else end.hogging_kNm
        end.hinge_kNm = end.sagging_kNm if in_mechanism > 0 else end.hogging_kNm
        index = end.sense * (bottom - top) / (beam.width_m * beam.effective_depth_m) / balanced
        end.steel_index = known(end.steel_index, index)


def _gravity_part_kN(beam: SwayMember) -> float:
    """The part of the hinges' shear that the gravity moments already give."""
    return sway_sense(beam) * (beam.ends[0].gravity_kNm - beam.ends[1].gravity_kNm) / beam.clear_length_m


def mechanism_shear_kN(beam: SwayMember, factors: tuple[float, float] = (1.0, 1.0)) -> float:
    """VE: the shear that the sway adds until both ends, at `factors` of their capacities, have yielded.

    It is no more than the elastic shear, where that is known.
    """
    hinges = sum(factor * end.hinge_kNm for factor, end in zip(factors, beam.ends, strict=True))
    added = np.maximum(hinges / beam.clear_length_m - _gravity_part_kN(beam), 0.0)
    return float(np.minimum(added, known(abs(beam.earthquake_shear_kN), math.inf)))


def find_capacity_shear(beam: SwayMember) -> None:
    """Ve = Vdy ∓ (Mi + Mj) / Ln (eq. 3.9), or the elastic shear if that is less (7.5.2.2)."""
    hinges = sum(end.hinge_kNm for end in beam.ends) / beam.clear_length_m
    elastic = abs(beam.earthquake_shear_kN) + _gravity_part_kN(beam)
    shear = sway_sense(beam) * float(np.minimum(hinges, known(elastic, math.inf)))
    for end, side in zip(beam.ends, (-1, 1), strict=True):
        end.capacity_shear_kN = known(end.capacity_shear_kN, end.simple_shear_kN + side * shear)
