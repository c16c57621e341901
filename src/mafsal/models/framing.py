"""Joining a building's columns, walls and beams into one frame."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import NamedTuple

from mafsal.common.errors import InputError, located
from mafsal.models.beam_sections import BeamSections, Piece
from mafsal.models.building import Joint, Member, Position
from mafsal.models.girders import Girder, find_girders
from mafsal.models.grid import Point, Segment
from mafsal.models.placing import Placer, Vertical, straight_runs
from mafsal.models.schedule import ScheduleRow

SHORTEST_BEAM_M = 0.2
# The code calls coupling beams short, and gives no bound. ACI 318 takes longer ones as beams of a frame.
COUPLING_SPAN_DEPTHS = 4


class Carrier(NamedTuple):
    """What takes the load on a grid segment: a beam, or else the joint of the wall that fills it."""

    beam: int | None
    joint: int


class _Pick(NamedTuple):
    entry: int
    named: bool


@dataclass
class Frame:
    """Joints and members; by floor, the joint at each grid point and the carrier of each segment.

    Here a beam ends at every joint. Each of `girders` has the numbers of the beams that make one member.
    """

    joints: list[Joint] = field(default_factory=list)
    members: list[Member] = field(default_factory=list)
    girders: list[list[int]] = field(default_factory=list)
    supports: dict[Point, int] = field(default_factory=dict)
    joint_at: list[dict[Point, int]] = field(default_factory=list)
    carriers: list[dict[Segment, Carrier]] = field(default_factory=list)
    # Beams whose two ends lie on one rigid joint cannot bend, but still weigh: storey, segment, area.
    locked_beams: list[tuple[int, Segment, float]] = field(default_factory=list)


def build_frame(placer: Placer, schedules: Mapping[int, Sequence[ScheduleRow]]) -> Frame:
    """The frame of a building. `schedules` holds the rows of each [[beams]] entry, by its index."""
    return _Framer(placer, schedules).frame


class _Framer:
    def __init__(self, placer: Placer, schedules: Mapping[int, Sequence[ScheduleRow]]) -> None:
        self.placer, self.grid, self.document = placer, placer.grid, placer.document
        self.frame, self.whole = Frame(), self.document.modelling.girders == "whole"
        self.sections = BeamSections(placer, schedules)
        verticals, picks = [*placer.verticals(), []], self._picks()
        self.elevations = [0.0]
        for height in self.document.storey_heights_m:
            self.elevations.append(round(self.elevations[-1] + height, 9))
        below = self.frame.supports = self._add_joints(0, [], verticals[0])
        for storey in range(1, placer.count + 1):
            standing = verticals[storey - 1]
            self.frame.joint_at.append(self._add_joints(storey, standing, verticals[storey]))
            first = len(self.frame.members)
            self._add_verticals(storey, standing, below)
            self._add_beams(storey, standing, verticals[storey], picks[storey - 1])
            self._finish_storey(first, verticals[storey])
            below = self.frame.joint_at[-1]
        self.sections.refuse_unused_rows()

    def _picks(self) -> list[dict[Segment, _Pick]]:
        floors: list[dict[Segment, _Pick]] = [{} for _ in range(self.placer.count)]
        for index, entry in enumerate(self.document.beams):
            for storey in self.placer.storeys(entry.storeys, f"beams[{index + 1}]"):
                with located(f"beams[{index + 1}].on"):
                    segments = self.grid.select_segments(entry.on, self.placer.slabs[storey - 1])
                for segment, named in segments.items():
                    if self.sections.detailers[index] is None:
                        floors[storey - 1].pop(segment, None)
                    else:
                        floors[storey - 1][segment] = _Pick(index, named)
        return floors

    def _new_joint(self, level: int, x: float, y: float) -> int:
        self.frame.joints.append(Joint(level, (x, y, self.elevations[level])))
        return len(self.frame.joints) - 1

    def _add_joints(self, level: int, below: list[Vertical], above: list[Vertical]) -> dict[Point, int]:
        """Columns and walls that share a grid point at this level share one rigid joint."""
        groups: list[tuple[set[Point], list[Vertical]]] = []
        for vertical in below + above:
            points, verticals = set(vertical.footprint), []
            for group in [group for group in groups if group[0] & points]:
                groups.remove(group)
                points |= group[0]
                verticals += group[1]
            groups.append((points, [*verticals, vertical]))
        joint_at: dict[Point, int] = {}
        for points, verticals in groups:
            if level and verticals[0] not in below and verticals[0].kind != "column":
                cause = f"wall {verticals[0].name} has no column or wall under it in storey {level}."
                raise InputError(cause, place=verticals[0].place, cure="Carry it down to the foundation.")
            joint_at |= dict.fromkeys(points, self._new_joint(level, *verticals[0].centre_m))
        return joint_at

    def _add_verticals(self, storey: int, verticals: list[Vertical], below: dict[Point, int]) -> None:
        bottom, top = self.elevations[storey - 1 : storey + 1]
        for vertical in verticals:
            point, (x, y) = next(iter(vertical.footprint)), vertical.centre_m
            self.frame.members.append(
                Member(
                    name=vertical.name,
                    kind=vertical.kind,
                    storey=storey,
                    direction=vertical.direction,
                    points=tuple(self.grid.label(point) for point in vertical.footprint),
                    joints=(below[point], self.frame.joint_at[-1][point]),
                    ends_m=((x, y, bottom), (x, y, top)),
                    clear_length_m=top - bottom,
                    sections=(vertical.section, vertical.section.without_lap()),
                )
            )

    def _add_beams(
        self, storey: int, below: list[Vertical], above: list[Vertical], picks: dict[Segment, _Pick]
    ) -> None:
        joint_at = self.frame.joint_at[-1]
        carriers = {s: Carrier(None, joint_at[s.start]) for vertical in below for s in vertical.segments}
        self.frame.carriers.append(carriers)
        supported = {point for vertical in below for point in vertical.footprint}
        runs = straight_runs(segment for segment in picks if segment not in carriers)
        for run in runs:
            # A word such as "all" gives beams between supports only; a cantilever has to be named.
            while run and not picks[run[0]].named and run[0].start not in supported:
                run.pop(0)
            while run and not picks[run[-1]].named and run[-1].end not in supported:
                run.pop()
        touches = Counter(point for run in runs for point in {point for segment in run for point in segment})
        stops = set(joint_at) | {point for point, count in touches.items() if count > 1}
        cut: list[list[Piece]] = []
        for run in filter(None, runs):
            cut.append([])
            for segment in run:
                if not cut[-1] or segment.start in stops or picks[segment].entry != cut[-1][-1].entry:
                    cut[-1].append(Piece([], picks[segment].entry))
                cut[-1][-1].segments.append(segment)
        stops_by_run = [[pieces[0].ends[0], *(piece.ends[1] for piece in pieces)] for pieces in cut]
        for point in chain.from_iterable(stops_by_run):
            if point not in joint_at:
                joint_at[point] = self._new_joint(storey, *self.grid.position(point))
        joints = [[joint_at[point] for point in points] for points in stops_by_run]
        supports = {joint_at[point] for point in supported}
        girders = find_girders(joints, supports)
        held = supports.union(*(joints[girder.run] for girder in girders))
        for point, joint in joint_at.items():
            if joint not in held:
                column = next((vertical for vertical in above if point in vertical.footprint), None)
                what = f"the {'column' if column else 'beam'} at {self.grid.label(point)}"
                cause = f"nothing holds up {what} on floor {storey}."
                raise InputError(
                    cause, place=column.place if column else "beams", cure="Add a column or a beam."
                )
        if not self.whole:
            girders = [
                Girder(g.run, k, k + 1, overhang=False) for g in girders for k in range(g.first, g.last)
            ]
        for girder in girders:
            # A beam that touches no column or wall is no part of the frame that resists sway.
            apart = not supports & {joints[girder.run][girder.first], joints[girder.run][girder.last]}
            pieces, first = cut[girder.run][girder.first : girder.last], len(self.frame.members)
            for piece in pieces:
                if beam := self._beam(storey, piece, pieces, below):
                    secondary = beam.secondary or girder.overhang or (apart and self.whole)
                    self.frame.members.append(replace(beam, secondary=secondary, cantilever=girder.overhang))
            if len(added := list(range(first, len(self.frame.members)))) > 1:
                self.frame.girders.append(added)
            self._couple(added, pieces, below)

    def _couple(self, beams: list[int], girder: list[Piece], below: list[Vertical]) -> None:
        """Mark the pieces of a girder that runs between two walls, and set its diagonal bars."""
        members, axis, entry = self.frame.members, girder[0].segments[0].axis, girder[0].entry
        joins_walls = all(
            any(
                vertical.kind == "wall" and leg.sides[axis] > leg.sides[1 - axis]
                for vertical in below
                for leg in vertical.footprint.get(tip, ())
            )
            for tip in (girder[0].ends[0], girder[-1].ends[1])
        )
        span_m = sum(members[index].clear_length_m for index in beams)
        for index in beams:
            beam, coupling = members[index], self.document.beams[entry].coupling
            has_diagonals = any(end.diagonal_bars_m for end in beam.sections)
            if coupling is None:
                is_short = span_m <= COUPLING_SPAN_DEPTHS * beam.section.depth_m(1) + 1e-9
                coupling = joins_walls and (is_short or has_diagonals)
            if has_diagonals and not (coupling and beam.section.diagonal_angle(span_m) > 0):
                raise InputError(
                    f"beam {beam.name} of storey {beam.storey} has diagonal bars, and is no coupling beam.",
                    place=f"beams[{entry + 1}]",
                    cure="Give them only to deep beams between two walls, or set coupling = true.",
                )
            sections = (beam.sections[0].with_diagonals(span_m), beam.sections[1].with_diagonals(span_m))
            members[index] = replace(beam, joins_walls=joins_walls, coupling=coupling, sections=sections)

    def _beam(self, storey: int, piece: Piece, girder: list[Piece], below: list[Vertical]) -> Member | None:
        """The next member, which carries the piece's segments; None if both its ends lie on one joint."""
        span, entry = piece
        first, last, axis = span[0].start, span[-1].end, span[0].axis
        joints = (self.frame.joint_at[-1][first], self.frame.joint_at[-1][last])
        name = f"{self.grid.label(first)}-{self.grid.label(last)}"
        if joints[0] == joints[1]:
            area = self.sections.of_entry(entry).outline[0].area
            self.frame.locked_beams += [(storey, segment, area) for segment in span]
            self.frame.carriers[-1] |= dict.fromkeys(span, Carrier(None, joints[0]))
            return None
        ends: list[Position] = []
        faces = []
        for point, outward in ((first, 1), (last, -1)):
            position = [*self.grid.position(point), self.elevations[storey]]
            face = position[axis]
            for vertical in below:
                for box in vertical.footprint.get(point, ()):
                    face = max(face, box[axis + 2]) if outward > 0 else min(face, box[axis])
                    if vertical.kind != "column":
                        position[axis] = face
            faces.append(face)
            ends.append((position[0], position[1], position[2]))
        if faces[1] - faces[0] < SHORTEST_BEAM_M:
            raise InputError(
                f"beam {name} of storey {storey} has a clear span of {faces[1] - faces[0]:.2f} m.",
                place=f"beams[{entry + 1}]",
                cure='Shorten the walls at its ends, or remove it with section = "none".',
            )
        self.frame.carriers[-1] |= dict.fromkeys(span, Carrier(len(self.frame.members), joints[0]))
        beam = Member(
            name=name,
            kind="beam",
            storey=storey,
            direction="XY"[axis],
            points=(self.grid.label(first), self.grid.label(last)),
            joints=joints,
            ends_m=(ends[0], ends[1]),
            clear_length_m=faces[1] - faces[0],
            sections=self.sections.of_piece(storey, piece, girder),
            secondary=self.document.beams[entry].secondary,
        )
        return self._with_faces(beam, faces[0] - ends[0][axis], ends[1][axis] - faces[1])

    def _with_faces(self, member: Member, at_i_m: float, at_j_m: float) -> Member:
        """The member with its faces this far inside its ends, and the hinges and rigid parts that follow."""
        modelling, faces = self.document.modelling, (round(at_i_m, 9), round(at_j_m, 9))
        return replace(
            member,
            faces_m=faces,
            hinges_m=faces if modelling.hinges_at == "faces" else (0.0, 0.0),
            rigid_m=(modelling.rigid_joint_share * faces[0], modelling.rigid_joint_share * faces[1]),
        )

    def _finish_storey(self, first: int, above: list[Vertical]) -> None:
        """Mark the cantilevers, and cut the columns' clear height at the beams."""
        members = self.frame.members
        meeting = Counter(
            joint for member in members[first:] for joint in member.joints if member.kind == "beam"
        )
        meeting.update(member.joints[1] for member in members[first:] if member.kind != "beam")
        meeting.update(self.frame.joint_at[-1][next(iter(vertical.footprint))] for vertical in above)
        soffit: dict[int, float] = {}
        for member in members[first:]:
            for joint in member.joints if member.kind == "beam" else ():
                soffit[joint] = max(soffit.get(joint, 0.0), member.section.depth_m(1))
        for index, member in enumerate(members[first:], first):
            if member.kind == "beam" and not self.whole and 1 in (meeting[joint] for joint in member.joints):
                members[index] = replace(member, cantilever=True, secondary=True)
            elif member.kind == "column":
                clear = member.length_m - soffit.get(member.joints[1], 0.0)
                if clear <= 0 or math.isclose(clear, 0):
                    cause = f"the beams of storey {member.storey} are deeper than the storey is high."
                    cure = "Give heights in m, and the beams' size_cm in cm."
                    raise InputError(cause, place="storey_heights_m", cure=cure)
                column = replace(member, clear_length_m=clear, cantilever=meeting[member.joints[1]] == 1)
                members[index] = self._with_faces(column, 0.0, member.length_m - clear)
