"""A model's slabs and gravity loads as the entries of a building file."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import shapely

from mafsal.importing.layout import Entries, Layout, plan_of
from mafsal.importing.model import Area, Model
from mafsal.importing.sections import tidy
from mafsal.models.geometry import Position, joined, polygons_in, rings_of
from mafsal.models.slab_placing import THINNEST_SLAB_CM

_WHOLE = 0.9  # a pattern with this much of it in the mass source is permanent
Totals = dict[str, float]


class Loads:
    """`cases` says which of "dead", "live" and "snow" each pattern is, if any."""

    def __init__(self, layout: Layout, concrete_kN_m3: float) -> None:
        self.layout, self.model, self.notes = layout, layout.model, layout.notes
        self.cases, self.live_share = _cases(self.model)
        own = sum(
            pattern.self_weight
            for name, pattern in self.model.patterns.items()
            if self.cases.get(name) == "dead"
        )
        self.self_weight = own or float(self.model.mass_source.members)
        self.unit_weight_kN_m3 = tidy(min(self.self_weight * concrete_kN_m3, 40.0))

    def _add(self, totals: Totals, pattern: str, value: float) -> None:
        if case := self.cases.get(pattern):
            totals[case] = totals.get(case, 0.0) + value
            kind = self.model.patterns[pattern].kind
            if kind != case:
                self.notes.add(
                    f"These patterns are taken as {case} load, as the mass source has them", pattern
                )
        elif value:
            self.notes.add("The loads of these patterns are no gravity loads, and are left out", pattern)

    def _keys(self, totals: Totals, unit: str, name: str) -> dict[str, float]:
        if any(value < -1e-9 for value in totals.values()):
            self.notes.add("Upward loads are left out", name)
        return {
            f"{case}_{unit}": tidy(value)
            for case in ("dead", "live", "snow")
            if (value := totals.get(case, 0)) > 1e-9
        }

    def slabs(self) -> list[dict[str, Any]]:
        """Those of a floor that are alike are joined, and the openings come last."""
        shapes: dict[tuple[int, str], list[shapely.Geometry]] = defaultdict(list)
        keys: dict[str, dict[str, Any]] = {}
        for area in self.layout.slabs:
            storey, level_m = self.layout.level_of(area.corners, area.name)
            if level_m or not storey:
                self.notes.add(
                    "Slabs at the base or between floors are left out, with their loads", area.name
                )
            elif area.opening or area.section or area.loads:
                own = {"span": "none"} if area.opening else self._slab_keys(area)
                shapes[storey, repr(own)].append(plan_of(area))
                keys[repr(own)] = own
        solid, openings = Entries("outline"), Entries("outline")
        for (storey, text), own_shapes in sorted(shapes.items(), key=lambda item: item[0][0]):
            for polygon in polygons_in(joined(own_shapes).simplify(0.002)):
                # An outline can have no hole, so such a slab stays in its parts.
                parts = [
                    p
                    for each in own_shapes
                    for p in polygons_in(each)
                    if polygon.contains(p.representative_point())
                ]
                for part in parts if polygon.interiors else [polygon]:
                    entries = openings if keys[text].get("span") == "none" else solid
                    entries.add(self._outline(part), storey, keys[text])
        if any(area.section and not area.section.membrane for area in self.layout.slabs):
            self.notes.add(
                "Slabs have no stiffness in bending, and hand their loads to the nearest beams and walls"
            )
        return solid.table() + openings.table()

    def _outline(self, polygon: shapely.Polygon) -> str:
        corners = rings_of(shapely.normalize(polygon))[0]
        return "-".join(
            dict.fromkeys(self.layout.name(round(value, 6) for value in corner) for corner in corners)
        )

    def _slab_keys(self, area: Area) -> dict[str, Any]:
        totals: Totals = {}
        for pattern, value in area.loads.items():
            self._add(totals, pattern, value)
        keys: dict[str, Any] = {}
        if section := area.section:
            factor = self.self_weight * section.factors.weight * area.factors.weight
            weight = factor * (section.material.weight_kN_m3 * section.thickness_m + section.added_kN_m2)
            thickness_cm = 100 * weight / self.unit_weight_kN_m3 if self.unit_weight_kN_m3 else 0.0
            if THINNEST_SLAB_CM <= thickness_cm <= 100:
                keys["thickness_cm"] = tidy(thickness_cm, 4)
            else:
                totals["dead"] = totals.get("dead", 0.0) + weight
            if section.one_way:
                turn = tidy(area.angle_deg % 180)
                keys |= {"span": "Y"} if turn == 90 else {"span": "X", "angle_deg": turn}
        return keys | self._keys(totals, "kN_m2", area.name)

    def _place(self, place: Position) -> str:
        """A point's name if it has one, and otherwise its coordinates."""
        return self.layout.points[point := self.layout.point(place)] or "({:.10g}, {:.10g})".format(*point)

    def lines_and_points(self) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
        layout = self.layout
        on_lines: dict[tuple[int, float, str], Totals] = defaultdict(dict)
        at_points = list(self.model.point_loads)
        for frame in (*layout.beams, *layout.null_lines):
            storey, level_m = layout.level_of(frame.ends, frame.name) if frame.loads else (0, 0.0)
            for pattern, (start, end), (first, last) in frame.loads if storey else ():
                if start == end:
                    at_points.append((frame.at(start), pattern, first))
                elif (line := [self._place(frame.at(share)) for share in sorted((start, end))])[0] != line[1]:
                    self._add(on_lines[storey, level_m, "-".join(sorted(line))], pattern, (first + last) / 2)
                    if first != last:
                        self.notes.add(
                            "Loads that vary along a beam are spread evenly over their stretch", frame.name
                        )
        for frame in layout.columns:
            for pattern, (start, end), values in frame.loads:
                total = sum(values) / 2 * (abs(end - start) * frame.length_m or 1.0)
                at_points.append((max(frame.ends, key=lambda place: place[2]), pattern, total))
                self.notes.add("Loads along columns are put on their tops", frame.name)
        for panel in (panel for panel in layout.panels if any(panel.loads.values())):
            self.notes.add("Loads on wall panels are left out", panel.name)
        on_points: dict[tuple[int, str], Totals] = defaultdict(dict)
        for place, pattern, value in at_points:
            if storey := layout.floor_of(place[2]):
                self._add(on_points[storey, self._place(place)], pattern, value)
        lines, points = Entries("on"), Entries("at")
        for (storey, level_m, line_text), totals in sorted(on_lines.items()):
            if keys := self._keys(totals, "kN_m", line_text):
                lines.add(line_text, storey, {"level_m": level_m, **keys})
        for (storey, name), totals in sorted(on_points.items()):
            if keys := self._keys(totals, "kN", name):
                points.add(name, storey, keys)
        return lines.table(), points.table()


def _cases(model: Model) -> tuple[dict[str, str], float | None]:
    """Each pattern's case, and the share of the live load that is in the mass source, if any is."""
    in_mass, cases = model.mass_source.patterns, {}
    partial = [
        share
        for name, share in in_mass.items()
        if 0 < share < _WHOLE and name in model.patterns and model.patterns[name].kind != "snow"
    ]
    for name, pattern in model.patterns.items():
        share = in_mass.get(name, 0.0)
        if share >= _WHOLE and (pattern.kind == "other" or (pattern.kind == "live" and partial)):
            cases[name] = "dead"
        elif pattern.kind != "other" or share > 0:
            cases[name] = "live" if pattern.kind == "other" else pattern.kind
    live = [in_mass[name] for name, case in cases.items() if case == "live" and in_mass.get(name, 0) > 0]
    return cases, min(max(live), 1.0) if live else None
