"""Strength and plastic-rotation limits of sections, against axial force."""

from __future__ import annotations

from dataclasses import astuple, dataclass
from functools import lru_cache

import numpy as np

from mafsal.codes.tbdy2018.limits import Limits, hinge_length_m, plastic_rotation_limits
from mafsal.common.units import Array
from mafsal.models.moment_curvature import Bilinear, axial_range_kN, moment_curvature
from mafsal.models.section import Section

_TENSION_LEVELS = (0.95, 0.6, 0.3)
_COMPRESSION_LEVELS = (0.0, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7, 0.8)


@dataclass(frozen=True)
class CapacityCurve:
    """The bilinear idealisation at a range of axial forces. The first and last rows have no moment."""

    axial_kN: Array
    yield_curvature: Array
    yield_moment_kNm: Array
    ultimate_curvature: Array
    ultimate_moment_kNm: Array

    def at(self, axial_kN: float) -> Bilinear:
        """The idealisation at one axial force, interpolated."""
        columns = (
            self.yield_curvature,
            self.yield_moment_kNm,
            self.ultimate_curvature,
            self.ultimate_moment_kNm,
        )
        return Bilinear(*(float(np.interp(axial_kN, self.axial_kN, column)) for column in columns))


@lru_cache(maxsize=1024)
def capacity_curve(section: Section, axis: int, sign: int = 1) -> CapacityCurve:
    """Yield and ultimate moment and curvature, from pure tension to pure compression."""
    low, high = axial_range_kN(section)
    levels = [level * low for level in _TENSION_LEVELS] + [level * high for level in _COMPRESSION_LEVELS]
    rows = [astuple(moment_curvature(section, axis, sign, axial).bilinear) for axial in levels]
    rows = [(rows[0][0], 0.0, rows[0][2], 0.0), *rows, (rows[-1][0], 0.0, 0.0, 0.0)]
    return CapacityCurve(np.array([low, *levels, high]), *np.array(rows).T)


def bilinear_at(section: Section, axis: int, sign: int, axial_kN: float) -> Bilinear:
    """The idealisation at one axial force. A beam has none, and needs no curve."""
    if not axial_kN:
        return moment_curvature(section, axis, sign).bilinear
    return capacity_curve(section, axis, _sense(section, sign)).at(axial_kN)


def peak_moment_kNm(section: Section, axis: int, sign: int, axial_kN: float) -> float:
    """The largest moment on the way to the GÖ limit, which may come before the cover spalls."""
    if not axial_kN:
        return float(moment_curvature(section, axis, sign).moment_kNm.max())
    return float(np.interp(axial_kN, *_peak_moments(section, axis, _sense(section, sign))))


def _sense(section: Section, sign: int) -> int:
    """Of a column or wall. One that bends alike in both senses is analysed in one."""
    return 1 if section.symmetric else sign


@lru_cache(maxsize=1024)
def _peak_moments(section: Section, axis: int, sign: int) -> tuple[Array, Array]:
    levels = capacity_curve(section, axis, sign).axial_kN
    peaks = [moment_curvature(section, axis, sign, float(axial)).moment_kNm.max() for axial in levels[1:-1]]
    return levels, np.array([0.0, *peaks, 0.0])


def mean_capacity_curve(section: Section, axis: int) -> CapacityCurve:
    """The mean of the two senses of bending, which differ in an L or a T alone."""
    if section.symmetric:
        return capacity_curve(section, axis)
    senses = [astuple(capacity_curve(section, axis, sign)) for sign in (1, -1)]
    return CapacityCurve(*np.mean(senses, axis=0))


def rotation_limits(
    section: Section, axis: int, sign: int, bilinear: Bilinear, shear_span_m: float
) -> Limits:
    """TBDY 2018's plastic rotation limits for one sense of bending, from its idealised curve."""
    return plastic_rotation_limits(
        bilinear.ultimate_curvature,
        bilinear.yield_curvature,
        hinge_length_m(section.depth_m(axis)),
        shear_span_m,
        section.tension_bar_diameter_m(axis, sign),
    )
