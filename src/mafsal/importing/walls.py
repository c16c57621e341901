"""Wall panels joined into piers and cores, and those over openings turned into beams."""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import shapely

from mafsal.importing.layout import LEVEL_M, Layout
from mafsal.importing.model import Area, Frame, FrameSection
from mafsal.importing.sections import Sections
from mafsal.models.geometry import TOUCHING_M, Line, Point, nearest_quarter, split_at, straight_runs
from mafsal.models.storeys import storeys_text

_FULL_SHARE = 0.95  # of a storey's height, that panels must cover to be a wall
_SHALLOWEST_SPANDREL_M = 0.2


class Pier(NamedTuple):
    """The legs of one wall of one storey, which meet at right angles."""

    storey: int
    section: str
    thickness_m: float
    legs: tuple[Line, ...]
    label: str


class Walls:
    """`spandrels` are frames, as the model's own beams are."""

    def __init__(self, layout: Layout, sections: Sections) -> None:
        self.layout, self.sections = layout, sections
        self.piers: list[Pier] = []
        self.spandrels: list[Frame] = []
        lines = [(panel, self._line(panel)) for panel in layout.panels]
        ends = np.reshape([end for _, line in lines for end in line], (-1, 2))
        parts = [
            (part, panel) for panel, line in lines if line.start != line.end for part in split_at(line, ends)
        ]
        depths: dict[tuple[int, Line], tuple[float, Area]] = {}
        for storey in range(1, len(layout.floors_m)):
            full = {}
            for line, (panel, bottom_m, top_m, is_full) in self._cover(storey, parts).items():
                if is_full:
                    full[line] = panel
                for floor, depth_m in () if is_full else ((storey - 1, bottom_m), (storey, top_m)):
                    if floor and depth_m:
                        depths[floor, line] = (depths.get((floor, line), (0.0,))[0] + depth_m, panel)
            self._add_piers(storey, full)
        for (floor, line), (depth_m, panel) in depths.items():
            self._add_spandrel(floor, line, depth_m, panel)

    def _line(self, panel: Area) -> Line:
        first, last = max(
            combinations(panel.corners, 2), key=lambda pair: math.dist(pair[0][:2], pair[1][:2])
        )
        return Line.between(self.layout.point(first), self.layout.point(last))

    def _cover(
        self, storey: int, parts: list[tuple[Line, Area]]
    ) -> dict[Line, tuple[Area, float, float, bool]]:
        """For each stretch: a panel, how far panels rise from the floor below and hang from that above, and
        whether they fill the storey."""
        low, high = self.layout.floors_m[storey - 1 : storey + 1]
        spans, panels = defaultdict(list), {}
        for line, panel in parts:
            heights = [corner[2] for corner in panel.corners]
            if min(max(heights), high) - max(min(heights), low) > LEVEL_M:
                spans[line].append((max(min(heights), low), min(max(heights), high)))
                panels[line] = panel
        found = {}
        for line, own in spans.items():
            merged: list[list[float]] = []
            for bottom, top in sorted(own):
                if merged and bottom <= merged[-1][1] + LEVEL_M:
                    merged[-1][1] = max(top, merged[-1][1])
                else:
                    merged.append([bottom, top])
            rising = (merged[0][1] - low) * (merged[0][0] <= low + LEVEL_M)
            hanging = (high - merged[-1][0]) * (merged[-1][1] >= high - LEVEL_M)
            covered = sum(top - bottom for bottom, top in merged)
            found[line] = (panels[line], rising, hanging, covered >= _FULL_SHARE * (high - low))
            if not found[line][3] and covered > hanging + rising * (storey > 1) + LEVEL_M:
                self.layout.notes.add(
                    "Panels that reach neither floor, or only the base, are left out", panels[line].name
                )
        return found

    def _add_spandrel(self, floor: int, line: Line, depth_m: float, panel: Area) -> None:
        assert panel.section is not None
        if depth_m < _SHALLOWEST_SPANDREL_M:
            self.layout.notes.add(
                "Panels that reach neither floor, or only the base, are left out", panel.name
            )
            return
        own, height = panel.section, self.layout.floors_m[floor]
        name = f"{own.name} spandrel {round(100 * depth_m)}"
        section = FrameSection(
            name, own.material, "rectangle", round(depth_m, 3), own.thickness_m, factors=own.factors
        )
        self.spandrels.append(
            Frame(panel.name, ((*line.start, height), (*line.end, height)), section, factors=panel.factors)
        )
        self.layout.notes.add("Panels over or under openings become beams on the floor's level", panel.name)

    def _add_piers(self, storey: int, panels: dict[Line, Area]) -> None:
        """Legs are one wall if they meet, are square to each other and are equally thick."""
        alike: dict[float, list[Line]] = defaultdict(list)
        for line, panel in panels.items():
            assert panel.section is not None
            alike[round(panel.section.thickness_m, 3)].append(line)
        for thickness, lines in alike.items():
            legs = {Line(run[0].start, run[-1].end): panels[run[0]] for run in straight_runs(lines, 0.5)}
            for stub in [leg for leg in legs if leg.length_m <= 2 * thickness]:
                self.layout.notes.add("Wall legs of under two thicknesses are left out", legs.pop(stub).name)
            for group in _meeting(list(legs)):
                panel = legs[max(group, key=lambda leg: leg.length_m)]
                assert panel.section is not None
                labels = {legs[leg].pier for leg in group}
                name = self.sections.wall(panel.section, panel.factors)
                self.piers.append(
                    Pier(
                        storey,
                        name,
                        thickness,
                        _uncrossed(self.layout, group),
                        "" if labels - {panel.pier} else panel.pier,
                    )
                )
        if panels:
            self.layout.notes.add(
                "Wall panels that meet are joined into one section, which stays plane; each wall is a bar"
            )

    def hides(self, storey: int, point: Point) -> bool:
        """Whether a column here stands inside a wall. At the end of a straight wall it is kept."""
        for pier in (pier for pier in self.piers if pier.storey == storey):
            distance_m = shapely.MultiLineString(pier.legs).distance(shapely.Point(point))
            at_an_end = len(pier.legs) == 1 and point in pier.legs[0]
            if distance_m <= pier.thickness_m / 2 and not at_an_end:
                return True
        return False

    def table(self) -> list[dict[str, Any]]:
        """A wall keeps its name from storey to storey: its pier's label, or else W1, W2 and so on."""
        storeys, names = defaultdict(list), dict[tuple[Line, ...], str]()
        for pier in self.piers:
            storeys[pier.legs, pier.section].append(pier.storey)
            if pier.legs not in names:
                name = pier.label or f"W{len(names) + 1}"
                names[pier.legs] = name + f"_{len(names) + 1}" * (name in names.values())
        entries = []
        for (legs, section), own in storeys.items():
            ends = [list(map(self.layout.name, leg)) for leg in legs]
            place = (
                {"legs": ", ".join(map("-".join, ends))}
                if legs[1:]
                else {"from": ends[0][0], "to": ends[0][1]}
            )
            entries.append({"storeys": storeys_text(own), "name": names[legs], "section": section, **place})
        return entries


def _meeting(legs: list[Line]) -> list[list[Line]]:
    groups: list[list[Line]] = []
    for leg in sorted(legs):
        met = [group for group in groups if any(_meet_squarely(leg, other) for other in group)]
        groups = [group for group in groups if group not in met] + [
            sorted([leg, *(o for group in met for o in group)])
        ]
    return groups


def _meet_squarely(first: Line, second: Line) -> bool:
    is_square = abs(nearest_quarter(first.angle_deg - second.angle_deg)[1]) < 0.3
    return is_square and shapely.LineString(first).distance(shapely.LineString(second)) <= TOUCHING_M


def _uncrossed(layout: Layout, legs: list[Line]) -> tuple[Line, ...]:
    """Where two legs cross, that along Y is cut in two."""
    cut = []
    for leg in legs:
        crossings = [
            layout.point(shapely.LineString(leg).intersection(shapely.LineString(other)).centroid.coords[0])
            for other in legs
            if leg.axis > other.axis and shapely.LineString(leg).crosses(shapely.LineString(other))
        ]
        cut += split_at(leg, np.array(crossings)) if crossings else [leg]
    return tuple(cut)
