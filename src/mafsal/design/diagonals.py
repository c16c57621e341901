"""The diagonal bars of coupling beams (TBDY 2018 7.6.8.2)."""

from __future__ import annotations

from typing import NamedTuple

from mafsal.codes.tbdy2018 import coupling
from mafsal.design.brief import Brief, bars_text, strengths_of
from mafsal.models.notation import bar_area_m2

_SIZES_MM = (12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32)
_COUNTS = (coupling.LEAST_DIAGONAL_BARS, 6)
# From the cover to the centre of the least longitudinal bars, inside the thinnest ties.
_BAR_INSET_M = 0.014


class Diagonals(NamedTuple):
    """The bars of each bundle, and the design strength of the two bundles in shear."""

    bars: str
    shear_kN: float


def design_diagonals(brief: Brief) -> dict[int, Diagonals]:
    """By member, for the coupling beams that meet neither condition of eq. 7.20.

    The bundles carry all of the shear, and the moment that goes with it.
    """
    chosen = {}
    for index, beam in enumerate(brief.building.members):
        if not (beam.coupling and brief.ductile_walls):
            continue
        section, shear_kN = beam.section, brief.shear_kN[index, 1]
        (width, height), f = section.outline[0].sides, strengths_of(section)
        web_m2 = width * (height - section.cover_m - _BAR_INSET_M)
        if coupling.needs_diagonals(beam.clear_length_m, height, shear_kN, web_m2, f.fctd):
            angle = section.diagonal_angle(beam.clear_length_m)
            bundles = [
                Diagonals(
                    bars_text([size] * count),
                    coupling.diagonal_shear_kN(count * bar_area_m2(size / 1000), f.fyd, angle),
                )
                for count in _COUNTS
                for size in _SIZES_MM
            ]
            chosen[index] = next((each for each in bundles if each.shear_kN >= shear_kN), bundles[-1])
    return chosen
