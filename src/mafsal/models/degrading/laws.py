"""The law of each degrading hinge: the backbone of the weakest way in which its member can fail."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mafsal.codes.tbdy2018.stiffness import yield_rotation
from mafsal.common.axes import END_I, END_J, SIGNS, Senses
from mafsal.common.units import KPA_PER_MPA
from mafsal.models.building import Building
from mafsal.models.capacity import bilinear_at, peak_moment_kNm
from mafsal.models.degrading import formulas
from mafsal.models.degrading.shear import Sway, hinged_ends, sway_of
from mafsal.models.section import Section
from mafsal.models.webs import frame_web

# Fitted to the tests of docs/evidence/validation.md, each as one number for all of them.
STRENGTH_FACTOR = 1.10
# The force at the pinching point, over that of a loop with no pinching: by the shear span over the effective
# depth, by the shear that flexure draws over the shear strength, and where bars slip.
PINCHING_BY_SPAN = {1.5: 0.3, 4.0: 1.0}
PINCHING_BY_SHEAR = {0.4: 1.0, 1.0: 0.5}
PINCHING_BY_SLIP = 0.3

# A trace of hardening and of residual strength keeps a hinge's tangent from vanishing.
LEAST_HARDENING, LEAST_RESIDUAL = 1.01, 0.01
# No hinge loses its strength over less than this. A steeper fall would have no static equilibrium.
LEAST_SOFTENING_RAD = 0.01
# Neither shear nor a joint takes a hinge below this share of its flexural strength.
LEAST_SHARE = 0.1
# The plastic rotations a and b of a beam whose bars are not anchored (ASCE 41-17, table 10-7).
_SHORT_ANCHORAGE_RAD = (0.015, 0.03)


class Backbone(NamedTuple):
    """Moment against chord rotation in one sense, with no signs.

    From yield it hardens to its peak at `capping_rad`. It then falls on a line that would reach no moment
    at `last_rad`, as far as the `residual` share of its yield moment. `cause` is one of `formulas.FAILURES`,
    "bond" or "joint".
    """

    yield_kNm: float
    peak_kNm: float
    yield_rad: float
    capping_rad: float
    last_rad: float
    cause: str = "flexure"
    residual: float = LEAST_RESIDUAL


class HingeLaw(NamedTuple):
    """`energy_kNm` is what the hinge can dissipate before cycles have taken all its strength.

    `pinching` is 1 for full loops. At the chord rotation `axial_loss_rad` a column lets its load go.
    """

    backbones: Senses[Backbone]
    energy_kNm: float
    pinching: float
    axial_loss_rad: float
    span_m: float


class _Details(NamedTuple):
    """What the published formulas take of a section, for bending on one axis."""

    is_beam: bool
    plain_bars: bool
    axial_ratio: float
    tie_ratio: float
    bar_ratio: float
    depth_m: float
    spacing_m: float
    ties_kN: float


def member_laws(building: Building, index: int, axis: int, axial_kN: float) -> list[HingeLaw]:
    """The laws at ends i and j of a beam or column, before any joint limits them."""
    member, sway = building.members[index], sway_of(building, index, axis, axial_kN)
    sections, is_beam = building.modelled_sections(member), member.kind == "beam"
    details = [
        _details(section, axis, axial_kN, is_beam, building.has_plain_bars(section)) for section in sections
    ]
    backbones = {
        (end, sign): _flexure(section, details[end], axis, sign, axial_kN, sway.span_m)
        for end, section in enumerate(sections)
        for sign in SIGNS
    }
    for sign, ratio in sway.ratios.items():
        if ratio > formulas.DUCTILE_SHEAR_SHARE and not (is_beam and member.cantilever):
            pair = [(END_I, sign), (END_J, -sign)]
            peaks = {key: backbones[key].peak_kNm for key in pair if hinged_ends(member)[key[0]]}
            for (end, sense), most_kNm in _shared_by_shear(sway, peaks).items():
                backbones[end, sense] = _in_shear(
                    backbones[end, sense], details[end], ratio, most_kNm, axial_kN
                )
    laws = []
    for end, (section, own) in enumerate(zip(sections, details, strict=True)):
        both = Senses(*(backbones[end, sign] for sign in SIGNS))
        slips = own.plain_bars or section.bond_ratios != (1.0, 1.0)
        pinching = min(
            _between(sway.span_m / own.depth_m, PINCHING_BY_SPAN) if not section.diagonal_bars_m else 1.0,
            _between(max(sway.ratios.values()), PINCHING_BY_SHEAR),
            PINCHING_BY_SLIP if slips else 1.0,
        )
        capacity = formulas.energy_capacity(own.spacing_m / own.depth_m)
        energy_kNm = capacity * float(np.mean([each.yield_kNm * each.yield_rad for each in both]))
        axial_loss = max(formulas.axial_failure_drift(axial_kN, own.ties_kN), *(b.last_rad for b in both))
        laws.append(HingeLaw(both, energy_kNm, pinching, axial_loss, sway.span_m))
    return laws


def _between(value: float, points: Mapping[float, float]) -> float:
    return float(np.interp(value, list(points), list(points.values())))


@lru_cache(maxsize=8192)
def _details(section: Section, axis: int, axial_kN: float, is_beam: bool, plain_bars: bool) -> _Details:
    assert section.ties is not None
    web, spacing_m = frame_web(section, axis, beam=is_beam), section.ties.end_spacing_m
    return _Details(
        is_beam=is_beam,
        plain_bars=plain_bars,
        axial_ratio=max(axial_kN, 0.0) / (KPA_PER_MPA * section.concrete.strength_mpa * web.area_m2),
        tie_ratio=web.ties_m2 / (web.width_m * spacing_m),
        bar_ratio=section.steel_area_m2 / web.area_m2,
        depth_m=web.depth_m,
        spacing_m=spacing_m,
        ties_kN=KPA_PER_MPA * section.tie_steel.yield_mpa * web.ties_m2 * web.core_m / spacing_m,
    )


@lru_cache(maxsize=16384)
def _flexure(
    section: Section, details: _Details, axis: int, sign: int, axial_kN: float, span_m: float
) -> Backbone:
    """The backbone on the section's own strength, cut short where a lap or an anchorage is short."""
    curve, bonded = bilinear_at(section, axis, sign, axial_kN), section.as_bonded(sign)
    concrete, steel = section.concrete.strength_mpa, bonded.steel.yield_mpa
    diameter_m = section.tension_bar_diameter_m(axis, sign)
    yield_rad = yield_rotation(
        curve.yield_curvature, span_m, section.depth_m(axis), diameter_m, steel, concrete
    )
    plastic, softening = _rotations(bonded, details, axis, sign, span_m)
    yield_kNm = STRENGTH_FACTOR * curve.yield_moment_kNm
    backbone = Backbone(
        yield_kNm=yield_kNm,
        peak_kNm=max(
            STRENGTH_FACTOR * peak_moment_kNm(section, axis, sign, axial_kN), LEAST_HARDENING * yield_kNm
        ),
        yield_rad=yield_rad,
        capping_rad=yield_rad + plastic,
        last_rad=yield_rad + plastic + max(softening, LEAST_SOFTENING_RAD),
    )
    if bonded is section:
        return backbone
    ties_over_bars = (
        details.tie_ratio * section.tie_steel.yield_mpa / (details.bar_ratio * section.steel.yield_mpa)
    )
    start, end = (
        _SHORT_ANCHORAGE_RAD
        if details.is_beam
        else formulas.lap_failure_rotations(details.axial_ratio, details.tie_ratio, ties_over_bars)
    )
    return _cut_short(backbone, yield_rad + start, yield_rad + end)._replace(cause="bond")


def _rotations(
    section: Section, details: _Details, axis: int, sign: int, span_m: float
) -> tuple[float, float]:
    """From yield to the peak, and from the peak to no strength."""
    concrete, steel = section.concrete.strength_mpa, section.steel.yield_mpa
    diameter_m = section.tension_bar_diameter_m(axis, sign)
    buckling = details.spacing_m / diameter_m * (steel / 100) ** 0.5
    plastic = formulas.capping_rotation(
        details.axial_ratio, details.tie_ratio, details.bar_ratio, concrete, buckling
    )
    compressed, stretched = (
        sum(bar.area_m2 for bar in section.tension_bars(axis, own)) / section.steel_area_m2
        for own in (-sign, sign)
    )
    index = details.bar_ratio * steel / concrete
    plastic *= formulas.unequal_bars_factor(compressed * index, stretched * index)
    softening = formulas.softening_rotation(details.axial_ratio, details.tie_ratio)
    if not details.plain_bars:
        return plastic, softening
    plastic, rocking = formulas.plain_bar_rotations(
        details.axial_ratio, section.depth_m(axis), span_m, diameter_m, steel
    )
    # Under more load than those tests had, the concrete crushes as it does round ribbed bars.
    most = formulas.MOST_PLAIN_AXIAL_RATIO
    return plastic, _between(details.axial_ratio, {most: rocking, most + 0.1: min(rocking, softening)})


def _cut_short(backbone: Backbone, capping_rad: float, last_rad: float) -> Backbone:
    """The backbone with its peak and its end no later than these."""
    capping_rad = min(capping_rad, backbone.capping_rad)
    last_rad = max(min(last_rad, backbone.last_rad), capping_rad + LEAST_SOFTENING_RAD)
    return backbone._replace(capping_rad=capping_rad, last_rad=last_rad)


def _shared_by_shear(sway: Sway, peaks: dict[tuple[int, int], float]) -> dict[tuple[int, int], float]:
    """The moments, by end and sense, at which a member reaches its shear strength.

    Each end takes half of the sway's moment, beside that of gravity, or all that a weaker end leaves it.
    """
    total_kNm = (STRENGTH_FACTOR * sway.strength_kN - sway.gravity_kN) * sway.length_m
    fixed_end_kNm, all_peaks_kNm = sway.gravity_kN * sway.length_m / 6, sum(peaks.values())
    return {
        (end, sign): max(total_kNm / 2 - sign * fixed_end_kNm, total_kNm - (all_peaks_kNm - peak_kNm))
        for (end, sign), peak_kNm in peaks.items()
    }


def _in_shear(
    backbone: Backbone, details: _Details, ratio: float, most_kNm: float, axial_kN: float
) -> Backbone:
    """It fails at ASCE 41's rotation, and has no strength left by Elwood's drift at axial failure."""
    peak_kNm = float(np.clip(most_kNm, LEAST_SHARE * backbone.peak_kNm, backbone.peak_kNm))
    capping_rad = backbone.yield_rad + formulas.shear_failure_rotation(
        details.axial_ratio, details.tie_ratio, ratio
    )
    limited = _cut_short(backbone, capping_rad, formulas.axial_failure_drift(axial_kN, details.ties_kN))
    is_bond_first = backbone.cause == "bond" and backbone.capping_rad < capping_rad and ratio <= 1
    return limited._replace(
        yield_kNm=min(backbone.yield_kNm, peak_kNm / LEAST_HARDENING),
        peak_kNm=peak_kNm,
        cause="bond" if is_bond_first else formulas.failure_kind(ratio),
    )
