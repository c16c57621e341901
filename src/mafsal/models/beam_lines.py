"""The lines of a floor's beams: which entry has each stretch, and where they meet the columns and walls."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely

from mafsal.common.errors import InputError, located
from mafsal.common.text import fold
from mafsal.models.geometry import TOUCHING_M, Line, Point, as_shapes, split_at, straight_runs
from mafsal.models.placing import Placer
from mafsal.models.schema import OnLines
from mafsal.models.slip import Slip
from mafsal.models.verticals import Vertical

# A beam that bends by more than this in plan is two beams.
_KINK_DEG = 15.0
# Two beams of a word that lie this close, side by side, are one beam.
_SIDE_BY_SIDE_M = 0.3


class Pick(NamedTuple):
    """The [[beams]] entry that has a stretch, and whether it named it rather than caught it by a word."""

    entry: int
    named: bool


class Layout(NamedTuple):
    """The beams of one level, cut at every point. `standing` has the columns and walls at each point."""

    picks: dict[Line, Pick]
    runs: list[list[Line]]
    standing: dict[Point, list[Vertical]]


def lines_of(placer: Placer, entry: OnLines, storey: int, place: str) -> dict[Line, bool]:
    if entry.on is None:
        with located(f"{place}.to"):
            return {placer.plan.line(entry.start or "", entry.to or ""): True}
    with located(f"{place}.on"):
        return placer.plan.select_lines(entry.on, placer.floors[storey - 1])


def picked_lines(placer: Placer) -> list[dict[float, list[tuple[Line, Pick]]]]:
    """By storey and then by `level_m`, the lines of the entries in their order."""
    floors: list[dict[float, list[tuple[Line, Pick]]]] = [{0.0: []} for _ in range(placer.count)]
    for index, entry in enumerate(placer.document.beams):
        place = f"beams[{index + 1}]"
        for storey in placer.storeys(entry.storeys, place):
            if -entry.level_m >= placer.document.storey_heights_m[storey - 1]:
                cure = "Give the level in m, from the floor above the storey."
                raise InputError(f"it lies below storey {storey}.", place=f"{place}.level_m", cure=cure)
            own = floors[storey - 1].setdefault(entry.level_m, [])
            own += [
                (line, Pick(index, named)) for line, named in lines_of(placer, entry, storey, place).items()
            ]
        for panel in placer.plan.single_panels(entry.on) if entry.on and not _removes(placer, index) else ():
            start, end = panel.split("-")
            cause = f'"{panel}" is the four beams round that panel, and no skew beam.'
            cure = f'For a skew beam, give from = "{start}" and to = "{end}"; otherwise name the four sides.'
            placer.slips.append(Slip(f"{place}.on", cause, cure))
    return floors


def _removes(placer: Placer, entry: int) -> bool:
    return fold(placer.document.beams[entry].section) == fold("none")


def lay_out(placer: Placer, lines: list[tuple[Line, Pick]], below: list[Vertical]) -> Layout:
    """The beams that these lines give over the columns and walls `below`."""
    points = np.unique(np.vstack([placer.plan.named, *(line for line, _ in lines)]), axis=0)
    picks: dict[Line, Pick] = {}
    for line, pick in lines:
        for part in split_at(line, points):
            if _removes(placer, pick.entry):
                picks.pop(part, None)
            else:
                picks[part] = pick
    if not placer.first_release:
        picks = _cut_at_meetings(placer, picks, below)
    standing = _standing(placer, {point for line in picks for point in line}, below)
    open_lines = (line for line in picks if not any(wall.fills(line) for wall in _common(standing, line)))
    runs = straight_runs(open_lines, _KINK_DEG)
    for run in runs:
        # A word such as "all" gives beams between supports only; a cantilever has to be named.
        while run and not picks[run[0]].named and run[0].start not in standing:
            run.pop(0)
        while run and not picks[run[-1]].named and run[-1].end not in standing:
            run.pop()
    layout = Layout(picks, [run for run in runs if run], standing)
    return layout if placer.first_release else _without_phantoms(placer, layout)


def _common(standing: dict[Point, list[Vertical]], line: Line) -> list[Vertical]:
    return [each for each in standing.get(line.start, ()) if each in standing.get(line.end, ())]


def _standing(placer: Placer, points: Iterable[Point], below: list[Vertical]) -> dict[Point, list[Vertical]]:
    """A member stands at the points that place it, and at any other that lies in its concrete."""
    standing: dict[Point, list[Vertical]] = defaultdict(list)
    for vertical in below:
        for point in vertical.points:
            standing[point].append(vertical)
    others = [point for point in points if point not in standing and not placer.first_release]
    tree = shapely.STRtree([vertical.shape for vertical in below])
    for point, vertical in tree.query(shapely.points(np.reshape(others, (-1, 2))), "dwithin", 1e-6).T:
        standing[others[point]].append(below[vertical])
    return dict(standing)


def _cut_at_meetings(placer: Placer, picks: dict[Line, Pick], below: list[Vertical]) -> dict[Line, Pick]:
    """Cut the lines where they cross each other, and where they pass through a member with no point there."""
    lines, shapes, cuts = list(picks), as_shapes(picks), defaultdict(list)
    for first, second in shapely.STRtree(shapes).query(shapes, "crosses").T:
        cuts[first].append(placer.plan.snapped(shapes[first].intersection(shapes[second]).centroid.coords[0]))
    for index, number in shapely.STRtree([each.shape for each in below]).query(shapes, "intersects").T:
        line, vertical = lines[index], below[number]
        if not set(line) & set(vertical.points):
            for low, high in vertical.stretches_m(line):
                if low > TOUCHING_M and high < line.length_m - TOUCHING_M:
                    cuts[index].append(placer.plan.snapped(line.at((low + high) / 2)))
    return {
        part: picks[line]
        for index, line in enumerate(lines)
        for part in (split_at(line, np.array(cuts[index])) if index in cuts else [line])
    }


def _without_phantoms(placer: Placer, layout: Layout) -> Layout:
    """Leave out what a word lays on an axis that was drawn only to place a column or a wall."""
    picks, runs, standing = layout
    touches = Counter(point for run in runs for point in {point for line in run for point in line})

    def placed_on(run: list[Line]) -> list[tuple[Point, Vertical]]:
        points = {point for line in run for point in line}
        return [(p, each) for p in points for each in standing.get(p, ()) if p in each.points]

    kept: list[list[Line]] = []
    has_columns = any(each.kind == "column" for own in standing.values() for each in own)
    for run in sorted(runs, key=lambda run: -len(placed_on(run))):
        whole, by_word = Line(run[0].start, run[-1].end), not any(picks[line].named for line in run)
        if by_word and any(_side_by_side(whole, Line(other[0].start, other[-1].end)) for other in kept):
            continue
        in_frame = any(each.kind == "column" or each.runs_along(whole, p) for p, each in placed_on(run))
        crosses = any(line.end not in standing and touches[line.end] > 1 for line in run)
        if by_word and has_columns and crosses and not in_frame:
            span = "-".join(map(placer.plan.label, whole))
            cause = f"it lays no beam on {span}, an axis that has no column and only crosses walls."
            cure = f'If there is one, name it: on = "{span}". If not, say so with section = "none".'
            placer.slips.append(Slip(f"beams[{picks[run[0]].entry + 1}].on", cause, cure))
        else:
            kept.append(run)
    return layout._replace(runs=[run for run in runs if any(run is other for other in kept)])


def _side_by_side(line: Line, other: Line) -> bool:
    if not all(abs(other.aside_m(end)) < _SIDE_BY_SIDE_M for end in line):
        return False
    low, high = sorted(map(other.along_m, line))
    return math.isclose(min(high, other.length_m) - max(low, 0.0), line.length_m, abs_tol=2 * _SIDE_BY_SIDE_M)
