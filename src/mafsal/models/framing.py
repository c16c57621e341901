"""Joining a building's columns, walls and beams into one frame."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import shapely

from mafsal.common.errors import InputError
from mafsal.models.beam_framing import SHORTEST_BEAM_M, BeamFramer
from mafsal.models.beam_lines import Layout, Pick, lay_out, picked_lines
from mafsal.models.beam_sections import BeamSections
from mafsal.models.frame import Bay, Carrier, Frame, Level, with_faces
from mafsal.models.geometry import Line, Point
from mafsal.models.infill_placing import filled_bays, make_infill
from mafsal.models.parts import Member
from mafsal.models.placing import Placer
from mafsal.models.schedule import ScheduleRow
from mafsal.models.slip import Slip
from mafsal.models.verticals import Vertical, touching


def build_frame(placer: Placer, schedules: Mapping[int, Sequence[ScheduleRow]]) -> Frame:
    """The frame of a building. `schedules` holds the rows of each [[beams]] entry, by its index."""
    return _Framer(placer, schedules).frame


class _Framer:
    def __init__(self, placer: Placer, schedules: Mapping[int, Sequence[ScheduleRow]]) -> None:
        self.placer, self.plan, self.document = placer, placer.plan, placer.document
        self.frame, self.sections = Frame(), BeamSections(placer, schedules)
        self.layouts: dict[tuple[object, ...], Layout] = {}
        verticals, lines = [*placer.verticals(), []], picked_lines(placer)
        below = Level(0, 0.0, 0.0)
        self._add_joints(below, [], verticals[0])
        self.frame.supports = below.joint_at
        for storey, height in enumerate(self.document.storey_heights_m, 1):
            floor = Level(storey, 0.0, round(below.elevation_m + height, 9))
            self._add_storey(below, floor, verticals[storey - 1], verticals[storey], lines[storey - 1])
            below = floor
        self.frame.rows = self.sections.used_rows()

    def _add_storey(
        self,
        below: Level,
        floor: Level,
        standing: list[Vertical],
        above: list[Vertical],
        lines: dict[float, list[tuple[Line, Pick]]],
    ) -> None:
        """Its columns and walls, and then the beams of its floor and of its landings."""
        self._add_joints(floor, standing, above)
        layouts = {level_m: self._layout(own, standing) for level_m, own in lines.items()}
        levels = {0.0: floor} | {
            level_m: Level(floor.storey, level_m, round(floor.elevation_m + level_m, 9))
            for level_m in sorted(lines)
            if level_m
        }
        for level_m, level in levels.items():
            self.frame.levels[floor.storey, level_m] = level
            self._reach_verticals(level, floor, layouts[level_m])
        self._reach_planted_columns(floor, layouts[0.0], above)
        landings = [level for level in levels.values() if level is not floor]
        bays = filled_bays(
            self.placer, floor.storey, layouts[0.0], lambda entry: self.sections.of_entry(entry).depth_m(1)
        )
        for bay in bays:
            at_i, at_j = (self._infill_top(bay, end, below, floor, landings) for end in bay.ends)
            self.frame.infills[bay] = make_infill(self.placer, bay, below, (at_i, at_j))
        landings.sort(key=lambda level: level.elevation_m)
        first = len(self.frame.members)
        for vertical in standing:
            joint = floor.joint_at[vertical.points[0]]
            floor.carriers += [Carrier(line, None, joint, (0.0, 0.0)) for line in vertical.lines]
            cuts = [level for level in landings if vertical.points[0] in level.joint_at]
            stops = [below, *(cuts if vertical.kind == "column" else ()), floor]
            for bottom, top in pairwise(stops):
                self._add_vertical(vertical, bottom, top, is_lowest=bottom is below)
        for level_m, level in levels.items():
            framer = BeamFramer(self.placer, self.frame, self.sections, level, layouts[level_m])
            framer.add_beams(above if level is floor else [])
        self._finish_storey(first, [floor.joint_at[vertical.points[0]] for vertical in above])

    def _infill_top(
        self, bay: Bay, end: Vertical, below: Level, floor: Level, landings: list[Level]
    ) -> Level:
        """The level at which a panel pushes on the member at one of its ends.

        One that stops short cuts a column in two, as a landing does, and so joins the `landings`. It shares
        any cut that is too near for the column to bend between them.
        """
        if not bay.stops_short:
            return floor
        point, elevation_m = end.points[0], round(below.elevation_m + bay.height_m, 9)
        for level in landings:
            if point in level.joint_at and abs(level.elevation_m - elevation_m) < SHORTEST_BEAM_M + 1e-6:
                return level
        level = Level(floor.storey, round(elevation_m - floor.elevation_m, 9), elevation_m)
        is_column = end.kind == "column"
        level.joint_at[point] = (
            self.frame.new_joint(level, end.centre_m) if is_column else below.joint_at[point]
        )
        landings.append(level)
        return level

    def _layout(self, lines: list[tuple[Line, Pick]], standing: list[Vertical]) -> Layout:
        """Like storeys share one."""
        if (key := (tuple(lines), tuple(standing))) not in self.layouts:
            self.layouts[key] = lay_out(self.placer, lines, standing)
        return self.layouts[key]

    def _add_joints(self, level: Level, below: list[Vertical], above: list[Vertical]) -> None:
        """Columns and walls that share a point at this level, or whose concrete overlaps, share a joint."""
        reach = {vertical: set(vertical.points) for vertical in below + above}
        for first, second in [] if self.placer.first_release else touching(list(reach), reach):
            if not set(first.points) & set(second.points):
                reach[first].update(second.points)
                if first in below and second in below and first.name < second.name:
                    cause = (
                        f"{first.kind} {first.name} and {second.kind} {second.name} overlap, and are joined."
                    )
                    self.placer.slips.append(Slip(second.place, cause, "Check their places and sizes."))
        groups: list[tuple[set[Point], list[Vertical]]] = []
        for vertical in below + above:
            points, verticals = set(reach[vertical]), []
            for group in [group for group in groups if group[0] & points]:
                groups.remove(group)
                points |= group[0]
                verticals += group[1]
            groups.append((points, [*verticals, vertical]))
        for points, verticals in groups:
            if level.storey and not set(verticals) & set(below) and verticals[0].kind != "column":
                cause = f"wall {verticals[0].name} has no column or wall under it in storey {level.storey}."
                raise InputError(cause, place=verticals[0].place, cure="Carry it down to the foundation.")
            level.joint_at |= dict.fromkeys(points, self.frame.new_joint(level, verticals[0].centre_m))

    def _reach_verticals(self, level: Level, floor: Level, layout: Layout) -> None:
        """Give each point of a beam that lies on a column or wall its joint.

        A landing cuts a column in two. On a wall it hangs from the floor's joint by a rigid arm.
        """
        for point in dict.fromkeys(point for run in layout.runs for line in run for point in line):
            if standing := layout.standing.get(point):
                own = standing[0].points[0]
                if level is floor or any(each.kind != "column" for each in standing):
                    level.joint_at.setdefault(point, floor.joint_at[own])
                    continue
                if own not in level.joint_at:
                    level.joint_at[own] = self.frame.new_joint(level, standing[0].centre_m)
                level.joint_at[point] = level.joint_at[own]

    def _reach_planted_columns(self, floor: Level, layout: Layout, above: list[Vertical]) -> None:
        """A column that starts on a beam, a little off its line, stands on the nearest point of the beam."""
        points = {point for run in layout.runs for line in run for point in line}
        carried = {
            floor.joint_at[point] for point in points | layout.standing.keys() if point in floor.joint_at
        }
        for column in (each for each in above if floor.joint_at[each.points[0]] not in carried):
            if inside := [point for point in points if shapely.intersects_xy(column.shape, *point)]:
                nearest = min(sorted(inside), key=lambda point: math.dist(point, column.centre_m))
                floor.joint_at[nearest] = floor.joint_at[column.points[0]]

    def _add_vertical(self, vertical: Vertical, bottom: Level, top: Level, *, is_lowest: bool) -> None:
        point, section, number = vertical.points[0], vertical.section, len(self.frame.members)
        self.frame.placed[number] = vertical
        if not vertical.named:
            self.frame.by_word.add(number)
        self.frame.members.append(
            Member(
                name=f"{vertical.name} under {top.level_m:g}" if top.level_m else vertical.name,
                kind=vertical.kind,
                storey=top.storey,
                direction=vertical.direction,
                points=tuple(map(self.plan.label, vertical.points)),
                joints=(bottom.joint_at[point], top.joint_at[point]),
                ends_m=((*vertical.centre_m, bottom.elevation_m), (*vertical.centre_m, top.elevation_m)),
                clear_length_m=top.elevation_m - bottom.elevation_m,
                sections=(section if is_lowest else section.without_lap(), section.without_lap()),
                angle_deg=vertical.angle_deg,
                pinned=(vertical.pinned[0] and is_lowest, vertical.pinned[1] and not top.level_m),
                between_floors=bool(top.level_m),
                entry=vertical.entry,
            )
        )

    def _finish_storey(self, first: int, feet_above: list[int]) -> None:
        """Mark the cantilevers, and cut the columns' clear height at the beams."""
        members, whole = self.frame.members, self.document.modelling.girders == "whole"
        meeting = Counter(joint for member in members[first:] for joint in member.joints) + Counter(
            feet_above
        )
        soffit: dict[int, float] = {}
        for member in members[first:]:
            for joint in member.joints if member.kind == "beam" else ():
                soffit[joint] = max(soffit.get(joint, 0.0), member.section.depth_m(1))
        for index, member in enumerate(members[first:], first):
            if member.kind == "beam" and not whole and 1 in (meeting[joint] for joint in member.joints):
                members[index] = replace(member, cantilever=True, secondary=True)
            elif member.kind == "column":
                clear = member.length_m - soffit.get(member.joints[1], 0.0)
                self._check_height(member, clear)
                column = replace(member, clear_length_m=clear, cantilever=meeting[member.joints[1]] == 1)
                members[index] = with_faces(column, 0.0, member.length_m - clear, self.document.modelling)

    def _check_height(self, column: Member, clear_m: float) -> None:
        is_cut = column.length_m < self.document.storey_heights_m[column.storey - 1] - 1e-6
        if is_cut and clear_m < SHORTEST_BEAM_M:
            cause = f"a landing leaves {clear_m:.2f} m of column {column.name} in storey {column.storey}."
            if any(
                panel.stops_short and set(panel.joints[2:]) & set(column.joints)
                for panel in self.frame.infills.values()
            ):
                cause = cause.replace("a landing", "infill that stops short")
                raise InputError(
                    cause, place="infills", cure="So high a wall fills its bay: remove height_m."
                )
            raise InputError(cause, place="beams", cure="Beams so near a floor lie on it: remove level_m.")
        if clear_m <= 0 or math.isclose(clear_m, 0):
            cause = f"the beams of storey {column.storey} are deeper than the storey is high."
            cure = "Give heights in m, and the beams' size_cm in cm."
            raise InputError(cause, place="storey_heights_m", cure=cure)
