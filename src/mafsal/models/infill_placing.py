"""Where a building file puts its infill: in the bays between columns and walls, under a floor's beams."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import shapely

from mafsal.codes.tbdy2018 import infill as annex
from mafsal.codes.ts500.shear import STEEL_FACTOR
from mafsal.common.errors import InputError, located
from mafsal.common.notices import listed
from mafsal.common.units import KPA_PER_MPA
from mafsal.models.beam_framing import SHORTEST_BEAM_M
from mafsal.models.beam_lines import Layout, lines_of
from mafsal.models.frame import Bay, Level
from mafsal.models.geometry import Line, as_shapes, turned
from mafsal.models.infill import LARGEST_OPENINGS, PLAIN_STRENGTH_FACTOR, Infill, masonry_of, opening_factor
from mafsal.models.notation import parse_spaced
from mafsal.models.placing import Placer
from mafsal.models.schema import InfillsFile
from mafsal.models.slip import Slip
from mafsal.models.verticals import Vertical

_ON_THE_LINE_M = 0.05
# Between two walls annex 15C would give a strut of any width. Paulay and Priestley's is the most taken.
_WIDEST_STRUT = 0.25


class _Span(NamedTuple):
    """A stretch of a run of beams, with what stands at its ends. `soffit_m` is the depth of its beam."""

    line: Line
    ends: tuple[Vertical | None, Vertical | None]
    soffit_m: float


def filled_bays(placer: Placer, storey: int, layout: Layout, depth_m: Callable[[int], float]) -> list[Bay]:
    """The bays of a storey that have infill. `depth_m` gives the depth of a [[beams]] entry's beams."""
    entries = [
        (number, entry)
        for number, entry in enumerate(placer.document.infills)
        if storey in placer.storeys(entry.storeys, f"infills[{number + 1}]")
    ]
    spans, chosen = _spans(layout, depth_m) if entries else [], dict[_Span, int]()
    for number, entry in entries:
        place = f"infills[{number + 1}]"
        lines = lines_of(placer, entry, storey, place)
        reach = shapely.union_all(as_shapes(lines)).buffer(_ON_THE_LINE_M)
        caught = [span for span in spans if reach.covers(shapely.LineString(span.line))]
        if entry.masonry == "none":
            chosen = {span: own for span, own in chosen.items() if span not in caught}
            continue
        _check_entry(entry, place)
        _check_named(placer, [line for line, named in lines.items() if named], caught, layout, storey, place)
        chosen |= dict.fromkeys(caught, number)
    bays, unframed = [], dict[int, list[str]]()
    for span, number in chosen.items():
        name, (first, second) = "-".join(map(placer.plan.label, span.line)), span.ends
        if first is None or second is None:
            unframed.setdefault(number, []).append(name)
            continue
        faces = (first.face_m(span.line), second.face_m(Line(span.line.end, span.line.start)))
        clear_m = placer.document.storey_heights_m[storey - 1] - span.soffit_m
        height_m = placer.document.infills[number].height_m or clear_m
        # A gap too small for a column to bend in leaves the wall of full height.
        stops_short = height_m < clear_m - SHORTEST_BEAM_M
        if span.line.length_m - sum(faces) >= SHORTEST_BEAM_M:
            height_m = height_m if stops_short else clear_m
            bays.append(Bay(name, storey, number, span.line, (first, second), faces, height_m, stops_short))
    for number, names in unframed.items():
        cause = f"it lays no infill under {listed(names)}, which lacks a column or wall at an end."
        cure = 'Give its weight as a line load, and say so by a later entry with masonry = "none".'
        placer.slips.append(Slip(f"infills[{number + 1}]", cause, cure))
    return sorted(bays, key=lambda bay: (bay.line.axis, bay.line.start[::-1]))


def _spans(layout: Layout, depth_m: Callable[[int], float]) -> list[_Span]:
    spans = []
    for run in layout.runs:
        points = [run[0].start, *(line.end for line in run)]
        stops = sorted({0, len(run), *(k for k, point in enumerate(points) if point in layout.standing)})
        for first, last in pairwise(stops):
            start, end = (layout.standing.get(points[k], [None])[0] for k in (first, last))
            if start is None or start is not end:
                soffit_m = max(depth_m(layout.picks[line].entry) for line in run[first:last])
                spans.append(_Span(Line(points[first], points[last]), (start, end), soffit_m))
    return spans


def _check_entry(entry: InfillsFile, place: str) -> None:
    if entry.thickness_cm is None:
        raise InputError("it is missing.", place=f"{place}.thickness_cm", cure="Give the wall's thickness.")
    if entry.opening_ratio > LARGEST_OPENINGS:
        cause = f"a wall with over {LARGEST_OPENINGS:.0%} of openings forms no strut."
        raise InputError(
            cause, place=f"{place}.opening_ratio", cure="Give its weight as a line load instead."
        )
    if entry.mesh and (entry.opening_ratio > annex.MOST_OPENINGS or entry.height_m):
        cause = (
            f"a strengthened wall must fill its bay, with at most {annex.MOST_OPENINGS:.0%} of openings "
            "(TBDY 2018 15C.2.1)."
        )
        raise InputError(cause, place=f"{place}.mesh", cure="Remove mesh, or close the wall.")


def _check_named(
    placer: Placer, named: list[Line], caught: list[_Span], layout: Layout, storey: int, place: str
) -> None:
    """A named line must run from support to support under beams, or through concrete."""
    concrete = [vertical.shape for own in layout.standing.values() for vertical in own]
    taken = shapely.union_all([*as_shapes(span.line for span in caught), *concrete]).buffer(_ON_THE_LINE_M)
    for line in named:
        if not taken.covers(shapely.LineString(line)):
            name = "-".join(map(placer.plan.label, line))
            cause = f"{name} is no whole bay under a beam of storey {storey}."
            cure = "Name bays from column to column. Give the weight of any other wall as a line load."
            raise InputError(cause, place=place, cure=cure)


def make_infill(placer: Placer, bay: Bay, below: Level, tops: tuple[Level, Level]) -> Infill:
    """The panel of a bay. `tops` are the levels whose joints its upper corners push on."""
    entry, place = placer.document.infills[bay.entry], f"infills[{bay.entry + 1}]"
    assert entry.thickness_cm is not None
    masonry, thickness_m, length_m = masonry_of(entry), entry.thickness_cm / 100, bay.clear.length_m
    diagonal_m, mesh_mpa = math.hypot(length_m, bay.height_m), 0.0
    if entry.mesh:
        with located(f"{place}.mesh"):
            mesh = parse_spaced(entry.mesh)
        ratio = entry.mesh_faces * mesh.bar_area_m2 / (mesh.spacing_m * thickness_m)
        mesh_mpa = ratio * entry.mesh_yield_MPa / STEEL_FACTOR
        if diagonal_m / thickness_m >= annex.MOST_SLENDERNESS:
            cause = (
                f"the diagonal of {bay.name} in storey {bay.storey} is {diagonal_m / thickness_m:.0f} "
                f"thicknesses, and TBDY 2018 15C.2.1 allows under {annex.MOST_SLENDERNESS:.0f}."
            )
            raise InputError(cause, place=f"{place}.thickness_cm", cure="Thicken the wall, or remove mesh.")
    storey_m = placer.document.storey_heights_m[bay.storey - 1]
    rigidity = min(_rigidity_kNm2(vertical, bay.line) for vertical in bay.ends)
    width_m = annex.strut_width_m(masonry, thickness_m, length_m, bay.height_m, storey_m, rigidity)
    width_m, share = min(width_m, _WIDEST_STRUT * diagonal_m), opening_factor(entry.opening_ratio)
    along_diagonal = annex.strut_stiffness_kN_m(masonry, thickness_m, width_m, diagonal_m)
    i, j = (
        bay.line.at(bay.line.along_m(vertical.centre_m)) if vertical.kind == "column" else face
        for vertical, face in zip(bay.ends, bay.clear, strict=True)
    )
    at_i, at_j = (vertical.points[0] for vertical in bay.ends)
    top_m = min(level.elevation_m for level in tops)
    return Infill(
        name=bay.name,
        storey=bay.storey,
        entry=bay.entry,
        joints=(below.joint_at[at_i], below.joint_at[at_j], tops[0].joint_at[at_i], tops[1].joint_at[at_j]),
        corners_m=((*i, below.elevation_m), (*j, below.elevation_m), (*i, top_m), (*j, top_m)),
        length_m=length_m,
        height_m=bay.height_m,
        thickness_m=thickness_m,
        opening_ratio=entry.opening_ratio,
        strut_width_m=width_m,
        strength_kN=share
        * (1.0 if entry.mesh else PLAIN_STRENGTH_FACTOR)
        * annex.shear_strength_kN(masonry, length_m * thickness_m, mesh_mpa),
        stiffness_kN_m=share * along_diagonal * (length_m / diagonal_m) ** 2,
        strengthened=bool(entry.mesh),
        stops_short=bay.stops_short,
    )


def _rigidity_kNm2(vertical: Vertical, line: Line) -> float:
    """The gross EI of a column or wall in the plane of a bay."""
    elastic, cosines = vertical.section.elastic, turned(line.unit, -vertical.angle_deg)
    inertia_m4 = sum(own * cosine**2 for own, cosine in zip(elastic.inertia_m4, cosines, strict=True))
    return KPA_PER_MPA * elastic.modulus_mpa * inertia_m4
