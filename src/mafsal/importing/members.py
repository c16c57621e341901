"""A model's columns, beams and supports as the entries of a building file."""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np

from mafsal.common.errors import InputError
from mafsal.common.units import KPA_PER_MPA
from mafsal.importing.layout import Entries, Layout
from mafsal.importing.model import Frame, Support
from mafsal.importing.sections import Sections, tidy
from mafsal.importing.walls import Walls
from mafsal.models.geometry import Line, Point

_ENDS = {(False, False): "", (True, False): "bottom", (False, True): "top", (True, True): "both"}


def _offset(frame: Frame) -> list[float]:
    return [round(value, 3) + 0.0 for value in frame.offset_m]


def _is_pinned(column: Frame, end: int, height_m: float) -> bool:
    """Whether its lower (0) or upper (1) end is released, and lies at this height."""
    end_m, pinned = sorted(zip((place[2] for place in column.ends), column.pinned, strict=True))[end]
    return pinned and abs(end_m - height_m) < 0.1


def column_entries(layout: Layout, sections: Sections, walls: Walls) -> list[dict[str, Any]]:
    """A column counts in each storey that it covers half of, alone or with others over the same point."""
    covering: dict[tuple[int, Point], list[tuple[float, Frame]]] = defaultdict(list)
    for frame in layout.columns:
        low, high = sorted(end[2] for end in frame.ends)
        for storey, (bottom, top) in enumerate(pairwise(layout.floors_m), 1):
            if (share := (min(high, top) - max(low, bottom)) / (top - bottom)) > 0.01:
                covering[storey, layout.point(max(frame.ends, key=lambda end: end[2]))].append((share, frame))
    entries = Entries("at")
    for (storey, point), own in sorted(covering.items()):
        share, frame = sum(share for share, _ in own), max(own, key=lambda each: each[0])[1]
        assert frame.section is not None
        if share < 0.5:
            layout.notes.add("Columns that cover under half a storey are left out", frame.name)
        elif walls.hides(storey, point):
            layout.notes.add("Columns inside walls are left out", frame.name)
        else:
            if share < 0.99 or len({other.section for _, other in own}) > 1:
                layout.notes.add(
                    "Columns that end or change between floors run through their storey", frame.name
                )
            name, angle = sections.column(frame.section, frame.factors)
            foot = any(_is_pinned(part, 0, layout.floors_m[storey - 1]) for _, part in own)
            head = any(_is_pinned(part, 1, layout.floors_m[storey]) for _, part in own)
            # Axis 1 of a column that was drawn downwards points down, and its angle turns the other way.
            angle += frame.angle_deg * (1 if frame.ends[0][2] < frame.ends[1][2] else -1)
            keys = {
                "angle_deg": tidy((angle + 180) % 360 - 180),
                "offset_m": _offset(frame),
                "pinned": _ENDS[foot, head],
            }
            entries.add(
                layout.name(max(frame.ends, key=lambda end: end[2])), storey, {"section": name, **keys}
            )
    return entries.table()


def beam_entries(layout: Layout, sections: Sections, walls: Walls) -> list[dict[str, Any]]:
    """Where two lie on one line, the later entry holds, so the stiffer beams come last."""
    placed: dict[tuple[int, float], list[tuple[Line, Frame]]] = {}
    for frame in sorted([*layout.beams, *walls.spandrels], key=lambda frame: -_rigidity(frame)):
        storey, level_m = layout.level_of(frame.ends, frame.name)
        line = Line(layout.point(frame.ends[0]), layout.point(frame.ends[1]))
        if not storey:
            layout.notes.add("Beams at the base are left out", frame.name)
        elif any(_covers(other, line) for other, _ in placed.setdefault((storey, level_m), [])):
            layout.notes.add("Of two beams on one line, the weaker is left out", frame.name)
        else:
            placed[storey, level_m].append((line, frame))
    rows = []
    for (storey, level_m), own in placed.items():
        for line, frame in own:
            assert frame.section is not None
            # A stiffer beam that takes a part of this one's line has to come after it.
            rank = sum(_covers(line, other) for other, _ in own) - 1
            rows.append((-bool(rank), storey, Line.between(*line), level_m, frame))
    tables = []
    for rank in (-1, 0):
        entries = Entries("on")
        for _, storey, _, level_m, frame in sorted(
            (row for row in rows if row[0] == rank), key=lambda row: row[1:3]
        ):
            assert frame.section is not None
            turn = frame.angle_deg % 180
            if min(turn, abs(turn - 90), 180 - turn) > 1:
                layout.notes.add("Beams that are turned about their own axis are set upright", frame.name)
            names = [layout.name(end) for end in frame.ends]
            pins = [name for name, pinned in zip(names, frame.pinned, strict=True) if pinned]
            section = sections.beam(frame.section, frame.factors, on_its_side=abs(turn - 90) <= 1)
            keys = {
                "section": section,
                "level_m": level_m,
                "offset_m": _offset(frame),
                "pinned": ", ".join(pins),
            }
            entries.add("-".join(names), storey, keys)
        tables += entries.table()
    return tables


def _rigidity(frame: Frame) -> float:
    """EI for bending in the upright plane, with the modifiers."""
    section = frame.section
    assert section is not None
    inertia = section.properties.major_m4 if section.properties else section.area_m2 * section.depth_m**2 / 12
    return KPA_PER_MPA * section.material.modulus_mpa * inertia * section.factors.major * frame.factors.major


def _covers(line: Line, other: Line) -> bool:
    return all(
        abs(line.aside_m(end)) < 0.01 and -0.01 < line.along_m(end) < line.length_m + 0.01 for end in other
    )


def support_entries(layout: Layout, columns: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Of the columns. Walls are fixed, as a row of pins holds them in their plane."""
    base, entries = layout.floors_m[0], Entries("at")
    supports = {
        layout.point(place): own for place, own in layout.model.supports.items() if abs(place[2] - base) < 0.1
    }
    if any(abs(place[2] - base) >= 0.1 for place in layout.model.supports):
        layout.notes.add("Restraints and springs above the base are left out")
    if not supports:
        raise InputError("it has no supports at its base.", cure="Assign restraints to the joints there.")
    standing = {
        name
        for entry in columns
        if entry["storeys"].partition("-")[0].split(",")[0] == "1"
        for name in entry["at"].split(", ")
    }
    for point, name in layout.points.items():
        if name in standing:
            if point not in supports:
                layout.notes.add("Columns with no restraint at the base are fixed there", name)
            elif keys := _support(layout, point, supports[point]):
                entries.add(name, 1, keys)
    if layout.panels and any(len(own.held) < 6 for own in supports.values()):
        layout.notes.add("Walls are fixed at the base")
    return [{key: value for key, value in entry.items() if key != "storeys"} for entry in entries.table()]


def _support(layout: Layout, point: Point, support: Support) -> dict[str, Any]:
    held, springs = support
    keys: dict[str, Any] = {}
    if 2 not in held and springs[2] > 0:
        keys["vertical_kN_m"] = tidy(springs[2])
    if not held & {0, 1} and springs[0] + springs[1] > 0:
        keys["horizontal_kN_m"] = tidy((springs[0] + springs[1]) / 2)
    elif not held & {0, 1}:
        layout.notes.add("Supports that can slide are held", layout.name(point))
    # Sway in X turns a support about Y. A plane frame is held about X, whatever its restraints.
    if 4 in held or (3 in held and len({frame.ends[0][1] for frame in layout.columns}) > 1):
        return keys
    rocking = np.array([springs[4], springs[3]])
    for beam in (beam for beam in layout.beams if layout.floor_of(beam.ends[0][2]) == 0):
        if any(
            layout.point(end) == point and not pin for end, pin in zip(beam.ends, beam.pinned, strict=True)
        ):
            rocking += (
                6 * _rigidity(beam) / beam.length_m * np.square(Line(beam.ends[0][:2], beam.ends[1][:2]).unit)
            )
            layout.notes.add("Beams at the base hold the pinned columns there by springs of 6 EI / L")
    return keys | (
        {"rocking_kNm_rad": [tidy(max(own, 1.0), 4) for own in rocking]}
        if rocking.any()
        else {"pinned": True}
    )
