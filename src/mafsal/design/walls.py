"""Walls: end zones and web bars for the moment envelope, horizontal bars for the capacity shear."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import numpy as np

from mafsal.codes.tbdy2018 import detailing, shear
from mafsal.codes.ts500.biaxial import Surface
from mafsal.common.errors import InputError
from mafsal.common.units import KPA_PER_MPA
from mafsal.design.brief import (
    PRACTICAL_SPACING_M,
    TIES_MM,
    Brief,
    Steel,
    design_surface,
    spaced_text,
    strengths_of,
    whole_cm,
)
from mafsal.design.wall_forces import axes_of, bending_demands, design_shear_kN, stack_of
from mafsal.models.notation import bar_area_m2, parse_spaced
from mafsal.models.section import Section

_END_SIZES_MM = (14, 16, 18, 20, 22, 24, 26, 28, 30, 32)
_WEB_SIZES_MM = (10, 12, 14, 16, 18, 20)
_END_SPACINGS_M = (0.20, 0.15, 0.12, 0.10)
_LONGER_ZONES = (1.0, 1.25, 1.5, 2.0, 3.0)
_LONGEST_ZONE_SHARE = 0.4
_WEB_LEAST_SPACING_M = 0.10
_RUNG = 1.04


def _legs_m(section: Section) -> tuple[list[float], float]:
    """The length of each leg, and their thickness."""
    return [max(leg.sides) for leg in section.outline], min(section.outline[0].sides)


def _web_bars(section: Section, zone_m: float) -> str:
    """The lightest vertical bars that give every leg's web its least ratio, as the reader will count them."""
    lengths, thickness = _legs_m(section)
    webs = [length - 2 * zone_m for length in lengths]

    def enough(size: int, spacing: float) -> bool:
        gap = max(web / max(round(web / spacing), 1) for web in webs)
        return gap <= min(
            detailing.WEB_SPACING_M, 2 * bar_area_m2(size / 1000) / (detailing.WEB_RATIO * thickness)
        )

    options = product(_WEB_SIZES_MM, (centimetres / 100 for centimetres in range(25, 9, -1)))
    return spaced_text(*next((option for option in options if enough(*option)), (_WEB_SIZES_MM[-1], 0.05)))


def _end_ties(section: Section, zone_m: float, pairs: int, size_mm: int, critical: bool) -> Steel | None:
    """The thinnest ties that confine an end zone at a practical spacing, with a leg across at each pair."""
    (_, thickness), f = _legs_m(section), strengths_of(section)
    limit = detailing.end_zone_tie_spacing_m(thickness, size_mm / 1000, critical=critical)
    for tie in (tie for tie in TIES_MM if 3 * tie >= size_mm):
        length, width = (side - 2 * section.cover_m - tie / 1000 for side in (zone_m, thickness))
        gap, spacing = detailing.LEG_GAP_DIAMETERS * tie / 1000, limit
        along = math.ceil(width / gap - 1e-9) + 1
        if critical:
            ratio = detailing.end_zone_confinement_ratio(f.fck, f.fywk)
            spacing = min(limit, bar_area_m2(tie / 1000) / ratio * min(pairs / length, along / width))
        # A third leg along the zone has no bar to hold, so thicker ties come first.
        fits = (along == 2 or tie == TIES_MM[-1]) and length / (pairs - 1) <= gap
        if fits and spacing >= min(limit, PRACTICAL_SPACING_M):
            return {"ties": spaced_text(tie, whole_cm(spacing)), "tie_legs": (along, pairs)}
    return None


def _end_zones(section: Section, critical: bool) -> Iterator[Steel]:
    """Ever more end steel; the zone grows only once it holds all the steel that it may."""
    lengths, thickness = _legs_m(section)
    least = detailing.end_zone_length_m(max(lengths), thickness, critical=critical)
    floor = detailing.least_end_zone_ratio(critical=critical) * max(lengths) * thickness
    longest = whole_cm(_LONGEST_ZONE_SHARE * min(lengths))
    for zone in dict.fromkeys(min(-whole_cm(-factor * least), longest) for factor in _LONGER_ZONES):
        counts = {max(math.ceil((zone - 2 * section.cover_m) / gap), 1) + 1 for gap in _END_SPACINGS_M}
        options = (
            (2 * pairs * bar_area_m2(size / 1000), size, pairs) for size in _END_SIZES_MM for pairs in counts
        )
        for area, size, pairs in sorted(options):
            allowed = floor <= area <= detailing.LARGEST_END_ZONE_RATIO * zone * thickness
            if allowed and (ties := _end_ties(section, zone, pairs, size, critical)):
                floor = _RUNG * area
                bars = {"end_bars": f"{2 * pairs}Φ{size}", "web_bars": _web_bars(section, zone)}
                yield {"end_zone_cm": round(100 * zone), **bars, **ties}


def _horizontal_bars(section: Section, stress_mpa: float) -> str:
    (_, thickness), f = _legs_m(section), strengths_of(section)
    concrete = shear.wall_shear_strength_kN(1.0, f.fctd, 0.0, f.fywd) / KPA_PER_MPA
    ratio = max((stress_mpa - concrete) / f.fywd, detailing.WEB_RATIO)
    for size in _WEB_SIZES_MM:
        spacing = whole_cm(min(2 * bar_area_m2(size / 1000) / (ratio * thickness), detailing.WEB_SPACING_M))
        if spacing >= _WEB_LEAST_SPACING_M:
            break
    return spaced_text(size, max(spacing, detailing.LEAST_TIE_SPACING_M))


def design_walls(brief: Brief) -> dict[int, Steel]:
    """The bars of every wall, by member. The walls of one section and size in one storey are alike."""
    members, groups = brief.building.members, defaultdict(list)
    for index, member in enumerate(members):
        if member.kind == "wall":
            lengths = tuple(sorted(round(length, 6) for length in _legs_m(member.section)[0]))
            groups[member.storey, member.section.name, lengths].append(index)
    stacks = {index: stack_of(brief, index) for indices in groups.values() for index in indices}
    steel: dict[int, Steel] = {}
    surfaces: dict[int, Surface] = {}
    tried: dict[tuple[object, ...], Surface] = {}
    for (_, name, _), indices in groups.items():
        section, critical = members[indices[0]].section, any(stacks[index].critical for index in indices)
        demands = {index: bending_demands(brief, index, stacks[index]) for index in indices}
        bars = None
        for bars in _end_zones(section, critical):
            for index in indices:
                outline = members[index].section.outline
                if (key := (name, outline, *bars.values())) not in tried:
                    detailer = brief.detailer(name, "wall", bars | {"horizontal_bars": bars["web_bars"]})
                    tried[key] = design_surface(detailer.wall(list(outline)))
                surfaces[index] = tried[key]
            if all(surfaces[index].utilisation(*demands[index]).max() <= 1 for index in indices):
                break
        if bars is None:
            cause = "the least end zones of 7.6.5 do not fit in this wall."
            raise InputError(
                cause, brief.building.source, f"sections.{name}", "Make its shortest leg longer."
            )
        for index in indices:
            steel[index] = bars
            brief.check(
                index, "bending_ratio", "7.6.6.1", surfaces[index].utilisation(*demands[index]).max(), 1
            )
            _check_sizes(brief, index, bars["end_zone_cm"] / 100, critical)
    for indices in groups.values():
        forces = {
            (index, axis): design_shear_kN(
                brief, index, axis, stacks[index], surfaces[stacks[index].storeys[0]]
            )
            for index in indices
            for axis in axes_of(members[index])
            if axis < len(brief.building.directions)
        }
        horizontal = _design_shear(brief, members[indices[0]].section, forces)
        steel |= {index: steel[index] | {"horizontal_bars": horizontal} for index in indices}
    return steel


def _design_shear(brief: Brief, section: Section, forces_kN: dict[tuple[int, int], float]) -> str:
    """Each direction's shear goes to the legs that lie along it."""
    areas = {}
    for index, axis in forces_kN:
        legs = brief.building.members[index].section.outline
        areas[index, axis] = sum(leg.area for leg in legs if np.argmax(leg.sides) == axis)
    stress = max((force / areas[key] / KPA_PER_MPA for key, force in forces_kN.items()), default=0.0)
    text, f = _horizontal_bars(section, stress), strengths_of(section)
    bars = parse_spaced(text)
    ratio = 2 * bars.bar_area_m2 / (bars.spacing_m * _legs_m(section)[1])
    for (index, axis), force in forces_kN.items():
        area, way = areas[index, axis], "XY"[axis]
        strength = shear.wall_shear_strength_kN(area, f.fctd, ratio, f.fywd)
        brief.check(index, f"shear_{way}_kN", "7.6.7.1", force, strength)
        brief.check(index, f"crushing_shear_{way}_kN", "7.6.7.2", force, shear.crushing_shear_kN(area, f.fck))
    return text


def _check_sizes(brief: Brief, index: int, zone_m: float, critical: bool) -> None:
    member = brief.building.members[index]
    (lengths, thickness), (stubbiest, thinnest) = _legs_m(member.section), detailing.WALL_LENGTH_THICKNESSES
    length, squash = max(lengths), KPA_PER_MPA * member.section.area_m2 * member.section.concrete.nominal_mpa
    least = max(detailing.least_wall_thickness_m(member.length_m), length / thinnest)
    brief.check(index, "least_thickness_m", "7.6.1.2", least, thickness)
    brief.check(index, "least_length_m", "7.6.1.1", stubbiest * thickness, length)
    brief.check(
        index, "axial_kN", "7.6.1.1", brief.seismic_axial_kN[index, 1], detailing.WALL_AXIAL_RATIO * squash
    )
    zone = detailing.end_zone_length_m(length, thickness, critical=critical)
    brief.check(index, "least_end_zone_m", "7.6.2.3", zone, zone_m)
