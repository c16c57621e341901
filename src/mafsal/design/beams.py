"""Beams: the top bars of each end, bottom bars that run through, and ties for the capacity shear."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mafsal.codes.tbdy2018 import detailing, shear
from mafsal.codes.ts500 import flexure
from mafsal.codes.ts500.shear import cracking_shear_kN, shear_strength_kN, tie_shear_kN
from mafsal.common.units import KPA_PER_MPA, Array
from mafsal.design.brief import (
    PRACTICAL_SPACING_M,
    TIES_MM,
    Brief,
    Check,
    bars_text,
    spaced_text,
    strengths_of,
    whole_cm,
)
from mafsal.design.diagonals import Diagonals, design_diagonals
from mafsal.models.notation import bar_area_m2
from mafsal.models.parts import Member
from mafsal.models.section import Section

_SIZES_MM = (12, 14, 16, 18, 20, 22, 24, 26, 28)
_USUAL_LARGEST_MM = 20
_USUAL_GAP_M, _LEAST_GAP_M = 0.10, 0.025
_LEAST_TIE_RATIO = 0.3  # of fctd / fywd, TS 500 eq. 8.6
_STEEL_OVER_BALANCED = 0.85  # TS 500 eq. 7.4
_WIDEST_SPACING_M = 0.35


@dataclass(frozen=True)
class BeamBars:
    """Pairs are for ends i and j. The moments are the design strengths Mr."""

    top: tuple[str, str]
    bottom: str
    ties: str
    legs: int
    top_m2: Array
    bottom_m2: float
    hogging_kNm: Array
    sagging_kNm: Array
    diagonal: str = ""


class _Ladder(NamedTuple):
    """Layers of bars in rising order. Strengths are by (tension layer, compression layer)."""

    layers: list[tuple[int, ...]]
    areas_m2: Array
    depths_m: Array
    hogging_kNm: Array
    sagging_kNm: Array


def _layers(inner_width_m: float, least_count: int) -> list[tuple[int, ...]]:
    """Single layers, each a little heavier than the last: more bars, thicker, more again, thicker still."""

    def fits(layer: tuple[int, ...]) -> bool:
        return (sum(layer) / 1000 + (len(layer) - 1) * max(_LEAST_GAP_M, max(layer) / 1000)) <= inner_width_m

    layers = [(_SIZES_MM[0],) * least_count]

    def add_bars(most: float) -> None:
        while len(layers[-1]) < most and fits(more := (*layers[-1], layers[-1][-1])):
            layers.append(more)

    add_bars(round(inner_width_m / _USUAL_GAP_M) + 1)
    for thin, thick in pairwise(_SIZES_MM):
        if thin == _USUAL_LARGEST_MM:
            add_bars(math.inf)
        while layers[-1][-1] == thin and fits(thicker := (thick, *layers[-1][:-1])):
            layers.append(thicker)
    return layers


def _ladder(section: Section, tie_mm: int, legs: int) -> _Ladder:
    (width, height), f = section.outline[0].sides, strengths_of(section)
    inset = section.cover_m + tie_mm / 1000
    layers = _layers(width - 2 * inset, legs)
    areas = np.array([sum(bar_area_m2(size / 1000) for size in layer) for layer in layers])
    covers = inset + np.array([max(layer) for layer in layers]) / 2000
    bar_depths = np.stack(np.broadcast_arrays(height - covers[:, None], covers), axis=-1)
    bar_areas = np.stack(np.broadcast_arrays(areas[:, None], areas), axis=-1)
    flange = (section.depth_m(0), section.outline[1].sides[1]) if len(section.outline) > 1 else None
    hogging, sagging = (
        flexure.moment_strength_kNm(
            width,
            height,
            bar_depths,
            bar_areas,
            f.fcd,
            f.fyd,
            k1=flexure.block_depth_factor(f.fck),
            flange_m=top,
        )
        for top in (None, flange)
    )
    return _Ladder(layers, areas, height - covers, hogging, sagging)


def design_beams(brief: Brief) -> dict[int, BeamBars]:
    """The bars of every beam, by member. The beams of one section share their ties' diameter and legs."""
    groups = defaultdict(list)
    for index, member in enumerate(brief.building.members):
        if member.kind == "beam":
            groups[_shallowest(member).name].append(index)
    spans = np.concatenate([each.extremes("span_kNm") for each in brief.linear.combinations])
    demands = np.column_stack((-spans.min(axis=0)[:, [0, -1]], spans.max(axis=(0, 2)))).clip(0)
    simple = np.abs([each.simple_shear_kN for each in brief.seismic]).max(axis=(0, 2))
    beams, diagonals = {}, design_diagonals(brief)
    demands[list(diagonals)] = 0.0
    for indices in groups.values():
        section = _shallowest(brief.building.members[indices[0]])
        inner = section.outline[0].sides[0] - 2 * section.cover_m
        least = math.ceil(inner / detailing.BEAM_LEG_GAP_M) + 1
        for tie, legs in ((tie, legs) for tie in TIES_MM for legs in (least, least + 1)):
            ladder = _ladder(section, tie, legs)
            picks = _pick_layers(brief, indices, ladder, demands)
            done = {
                k: _finish(brief, k, ladder, picks[k], demands[k], simple[k], tie, legs, diagonals.get(k))
                for k in indices
            }
            if all(practical for _, _, practical in done.values()):
                break
        for index, (bars, checks, _) in done.items():
            beams[index] = bars
            brief.checks += checks
    return beams


def _shallowest(beam: Member) -> Section:
    """A girder's bars run through all its pieces, so the shallowest of them decides."""
    return min((piece.section for piece in beam.pieces or [beam]), key=lambda section: section.depth_m(1))


def _first(enough: np.ndarray, start: int) -> int:
    """The first rung from `start` that is enough, or else the last."""
    found = np.flatnonzero(enough[start:])
    return start + int(found[0]) if len(found) else len(enough) - 1


def _pick_layers(brief: Brief, indices: list[int], ladder: _Ladder, demands: Array) -> dict[int, list[int]]:
    """Each beam's rungs: top at i, top at j, bottom. Top bars run through a column into the next span."""
    members = brief.building.members
    section = members[indices[0]].section
    f, areas = strengths_of(section), ladder.areas_m2
    ratios = areas / (section.outline[0].sides[0] * ladder.depths_m)
    least = _first(ratios >= detailing.least_beam_ratio(f.fctd, f.fyd), 0)
    share = detailing.bottom_steel_share(brief.linear.systems["X"].design_class)

    def support(index: int, end: int) -> tuple[int, str, str]:
        return members[index].joints[end], members[index].points[end], members[index].direction

    tops = {support(index, end): least for index in indices for end in (0, 1)}
    bottoms = dict.fromkeys(indices, least)
    before = None
    while before != (state := (dict(tops), dict(bottoms))):
        before = state
        for index in indices:
            ends = [support(index, end) for end in (0, 1)]
            for end, moment in zip(ends, demands[index], strict=False):
                # The bottom bars will rise to their share of the top ones, and then help in compression.
                helping = np.maximum(np.searchsorted(areas, share * areas - 1e-12), bottoms[index])
                tops[end] = _first(ladder.hogging_kNm[np.arange(len(areas)), helping] >= moment, tops[end])
            # In the span, the top bars are taken as the least.
            strong = ladder.sagging_kNm[:, least] >= demands[index, 2]
            enough = strong & (areas >= share * max(areas[tops[end]] for end in ends) - 1e-12)
            bottoms[index] = _first(enough, bottoms[index])
    return {k: [tops[support(k, 0)], tops[support(k, 1)], bottoms[k], least] for k in indices}


def _finish(
    brief: Brief,
    index: int,
    ladder: _Ladder,
    rungs: list[int],
    demand: Array,
    simple_kN: float,
    tie: int,
    legs: int,
    diagonals: Diagonals | None,
) -> tuple[BeamBars, list[Check], bool]:
    """A beam's ties and checks, and whether the ties lie at a practical spacing."""
    member, (*tops, bottom, least) = brief.building.members[index], rungs
    (width, height), f = member.section.outline[0].sides, strengths_of(member.section)
    hogging, sagging = ladder.hogging_kNm[tops, bottom], ladder.sagging_kNm[bottom, tops]
    depth = float(ladder.depths_m[rungs].min())
    force = brief.amplified_shear_kN[index, 1]
    # Beside diagonal bars, the ties need only carry the shear of the beam's own longitudinal bars.
    analysed = 0.0 if diagonals else brief.shear_kN[index, 1]
    if brief.ductile_frames:
        moments = max(zip(hogging, sagging[::-1], strict=True), key=sum)
        first, second = (shear.HARDENING * moment for moment in moments)
        force = min(force, shear.capacity_shear_kN(first, second, member.clear_length_m, simple_kN))
    counts = not brief.ductile_frames or shear.beam_concrete_counts(max(force - simple_kN, 0.0), force)
    cracking = cracking_shear_kN(f.fctd, width, depth, 0.0, width * height)
    concrete = shear_strength_kN(cracking, 0.0)
    whole = max(force, analysed)
    legs_m2 = legs * bar_area_m2(tie / 1000)
    per_metre = tie_shear_kN(legs_m2, 1.0, f.fywd, depth)
    least_kN = _LEAST_TIE_RATIO * KPA_PER_MPA * f.fctd * width * depth
    for_middle = per_metre / max(whole - concrete, least_kN)
    for_ends = for_middle if counts else min(for_middle, per_metre / force)
    thinnest = min(ladder.layers[rung][-1] for rung in (*tops, bottom)) / 1000
    limit = detailing.beam_end_tie_spacing_m(depth, thinnest, ductile=brief.ductile_frames)
    middle = whole_cm(min(for_middle, depth / (4 if whole > 3 * cracking else 2), _WIDEST_SPACING_M))
    ends = max(min(whole_cm(min(for_ends, limit)), middle), detailing.LEAST_TIE_SPACING_M)
    middle = max(middle, ends)
    shears = ((whole, concrete + per_metre / middle), (force, counts * concrete + per_metre / ends))
    ratios = ladder.areas_m2[rungs] / (width * depth)
    balanced = flexure.balanced_ratio(f.fcd, f.fyd, flexure.block_depth_factor(f.fck))
    worse = int((demand[:2] / hogging).argmax())
    clause = "7.4.5" if brief.ductile_frames else "7.8.5"
    rules = [
        ("hogging_kNm", "TS 500 7.1", demand[worse], hogging[worse]),
        ("sagging_kNm", "TS 500 7.1", demand[2], ladder.sagging_kNm[bottom, least]),
        ("least_steel_ratio", "7.4.2.1", detailing.least_beam_ratio(f.fctd, f.fyd), ratios.min()),
        ("steel_ratio", "7.4.2.4", ratios.max(), detailing.LARGEST_BEAM_RATIO),
        ("net_steel_ratio", "TS 500 7.3", max(ratios[:2].max() - ratios[2], ratios[2] - ratios[3]),
         _STEEL_OVER_BALANCED * balanced),
        ("shear_kN", clause, *max(shears, key=lambda pair: pair[0] / pair[1])),
        ("crushing_shear_kN", f"{clause}.2", whole, shear.crushing_shear_kN(width * depth, f.fck)),
    ]  # fmt: skip
    if diagonals:
        analysed, most = brief.shear_kN[index, 1], shear.crushing_shear_kN(width * depth, f.fck)
        rules.append(("diagonal_shear_kN", "7.6.8.2", analysed, diagonals.shear_kN))
        rules.append(("coupling_shear_kN", "7.6.8.3", analysed, most))
    elif not member.secondary:
        rules += [
            (
                "least_width_m",
                "7.4.1.1",
                max(detailing.LEAST_BEAM_WIDTH_M, height / detailing.BEAM_DEPTH_WIDTHS),
                width,
            ),
            ("least_depth_m", "7.4.1.1", detailing.LEAST_BEAM_DEPTH_M, height),
        ]
    bars = BeamBars(
        top=(bars_text(ladder.layers[tops[0]]), bars_text(ladder.layers[tops[1]])),
        bottom=bars_text(ladder.layers[bottom]),
        ties=spaced_text(tie, middle, ends),
        legs=legs,
        top_m2=ladder.areas_m2[tops],
        bottom_m2=float(ladder.areas_m2[bottom]),
        hogging_kNm=hogging,
        sagging_kNm=sagging,
        diagonal=diagonals.bars if diagonals else "",
    )
    checks = [Check(index, name, clause, float(need), float(has)) for name, clause, need, has in rules]
    return bars, checks, for_ends >= min(limit, PRACTICAL_SPACING_M)
