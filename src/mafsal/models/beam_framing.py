"""The beams of one level as members, from joint to joint and from support to support."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace
from itertools import chain

from mafsal.common.errors import InputError, located
from mafsal.common.text import fold
from mafsal.models.beam_lines import Layout
from mafsal.models.beam_sections import BeamSections, Piece
from mafsal.models.frame import Carrier, Frame, Level, with_faces
from mafsal.models.geometry import Line, Point
from mafsal.models.girders import Girder, find_girders
from mafsal.models.parts import Member
from mafsal.models.placing import Placer
from mafsal.models.verticals import Vertical

SHORTEST_BEAM_M = 0.2
# The code calls coupling beams short, and gives no bound. ACI 318 takes longer ones as beams of a frame.
COUPLING_SPAN_DEPTHS = 4


class BeamFramer:
    """`level.joint_at` must have the joints of the columns and walls that stand at the layout's points."""

    def __init__(
        self, placer: Placer, frame: Frame, sections: BeamSections, level: Level, layout: Layout
    ) -> None:
        self.plan, self.document, self.frame = placer.plan, placer.document, frame
        self.sections, self.level, self.layout = sections, level, layout
        self.whole = self.document.modelling.girders == "whole"

    def add_beams(self, above: list[Vertical]) -> None:
        """`above` are the columns and walls that stand on this level."""
        joint_at, cut = self.level.joint_at, self._pieces()
        stops = [[pieces[0].ends[0], *(piece.ends[1] for piece in pieces)] for pieces in cut]
        self._join_close_points(list(chain.from_iterable(cut)))
        for point in chain.from_iterable(stops):
            if point not in joint_at:
                joint_at[point] = self.frame.new_joint(self.level, point)
        joints = [[joint_at[point] for point in points] for points in stops]
        supports = {joint_at[point] for point in self.layout.standing if point in joint_at}
        girders = find_girders(joints, supports)
        self._check_held(supports.union(*(joints[girder.run] for girder in girders)), above)
        self._mark_hanging(joints, supports)
        if not self.whole:
            girders = [
                Girder(g.run, k, k + 1, overhang=False) for g in girders for k in range(g.first, g.last)
            ]
        members = self.frame.members
        for girder in girders:
            # A beam that touches no column or wall is no part of the frame that resists sway.
            apart = not supports & {joints[girder.run][girder.first], joints[girder.run][girder.last]}
            pieces, first = cut[girder.run][girder.first : girder.last], len(members)
            bending = [piece for piece in pieces if len({joint_at[end] for end in piece.ends}) == 2]
            for piece in pieces:
                if piece in bending:
                    beam = self._beam(piece, bending)
                    secondary = beam.secondary or girder.overhang or (apart and self.whole)
                    members.append(replace(beam, secondary=secondary, cantilever=girder.overhang))
                else:
                    self._lock(piece)
            if len(added := list(range(first, len(members)))) > 1:
                self.frame.girders.append(added)
            if added:
                self._couple(added, bending)

    def _pieces(self) -> list[list[Piece]]:
        """Each run, cut at its supports, where it meets other beams, and where its entry changes."""
        picks, runs, standing = self.layout
        touches = Counter(point for run in runs for point in {point for line in run for point in line})
        stops = set(self.level.joint_at) | {point for point, count in touches.items() if count > 1}
        cut: list[list[Piece]] = []
        for run in runs:
            # A column can cover several points of a run, which stops at the one nearest its own.
            in_columns: dict[Vertical, list[Point]] = {}
            for point in (run[0].start, *(line.end for line in run)):
                if point in standing and standing[point][0].kind == "column":
                    in_columns.setdefault(standing[point][0], []).append(point)
            passed = {
                point
                for column, points in in_columns.items()
                for point in sorted(points, key=lambda p: math.dist(p, column.points[0]))[1:]
            }
            cut.append([])
            for line in run:
                is_stop = line.start in stops and line.start not in passed
                if not cut[-1] or is_stop or picks[line].entry != cut[-1][-1].entry:
                    cut[-1].append(Piece([], picks[line].entry))
                cut[-1][-1].segments.append(line)
        return cut

    def _join_close_points(self, pieces: list[Piece]) -> None:
        """Where beams meet too near another joint for a beam to fit between, they share that joint."""
        joint_at = self.level.joint_at
        short = [piece for piece in pieces if self._ends(piece)[2] < SHORTEST_BEAM_M - 1e-9]
        for piece in sorted(short, key=lambda piece: not set(piece.ends) & joint_at.keys()):
            first, second = sorted(piece.ends, key=lambda end: end not in joint_at)
            if second not in joint_at:
                if first not in joint_at:
                    joint_at[first] = self.frame.new_joint(self.level, first)
                joint_at[second] = joint_at[first]

    def _check_held(self, held: set[int], above: list[Vertical]) -> None:
        for point, joint in self.level.joint_at.items():
            if joint not in held:
                column = next((vertical for vertical in above if point in vertical.points), None)
                what = f"the {'column' if column else 'beam'} at {self.plan.label(point)}"
                cause = f"nothing holds up {what} on floor {self.level.storey}."
                raise InputError(
                    cause, place=column.place if column else "beams", cure="Add a column or a beam."
                )

    def _mark_hanging(self, runs: list[list[int]], supports: set[int]) -> None:
        """A joint is firm on a column, on a wall, or on a beam between two firm joints."""
        firm, count = set(supports), 0
        while count < len(firm):
            count = len(firm)
            for joints in runs:
                if places := [index for index, joint in enumerate(joints) if joint in firm]:
                    firm.update(joints[places[0] : places[-1]])
        for joint in set(chain.from_iterable(runs)) - firm:
            self.frame.joints[joint] = self.frame.joints[joint]._replace(hanging=True)

    def _ends(self, piece: Piece) -> tuple[list[float], list[float], float]:
        """How far inside its two points a piece's ends and its faces are, and its clear span.

        It ends abreast of a column's centre, and at the face of a wall.
        """
        line = Line(*piece.ends).moved(self.document.beams[piece.entry].offset_m)
        ends, faces = [], []
        for point, inwards in zip(piece.ends, (line, Line(line.end, line.start)), strict=True):
            standing = self.layout.standing.get(point, [])
            columns = [each for each in standing if each.kind == "column"]
            faces.append(max((each.face_m(inwards) for each in columns or standing), default=0.0))
            ends.append(min(inwards.along_m(columns[0].centre_m), faces[-1]) if columns else faces[-1])
        return ends, faces, line.length_m - sum(faces)

    def _name(self, piece: Piece) -> str:
        name = "-".join(map(self.plan.label, piece.ends))
        return f"{name} at {self.level.level_m:g}" if self.level.level_m else name

    def _beam(self, piece: Piece, girder: list[Piece]) -> Member:
        """The next member, which carries the piece's segments."""
        entry, storey = self.document.beams[piece.entry], self.level.storey
        line, (ends, faces, clear_m) = Line(*piece.ends), self._ends(piece)
        if clear_m < SHORTEST_BEAM_M - 1e-9:
            between = " and ".join(self._support_name(point) for point in piece.ends)
            name = f"beam {self._name(piece)} of storey {storey}"
            raise InputError(
                f"{name} has a clear span of {clear_m:.2f} m, between {between}.",
                place=f"beams[{piece.entry + 1}]",
                cure='Shorten the members at its ends, or remove it with section = "none".',
            )
        joints = (self.level.joint_at[piece.ends[0]], self.level.joint_at[piece.ends[1]])
        sections, axis = self.sections.of_piece(storey, piece, girder), line.moved(entry.offset_m)
        in_walls = [faces[k] * self._ends_in_a_wall(point) for k, point in enumerate(piece.ends)]
        web = sections[0].outline[0]
        for segment in piece.segments:
            start_m = line.along_m(segment.start)
            open_m = (
                max(in_walls[0] - start_m, 0.0),
                min(line.length_m - in_walls[1] - start_m, segment.length_m),
            )
            self.level.carriers.append(
                Carrier(
                    segment,
                    len(self.frame.members),
                    joints[0],
                    open_m,
                    (web.sides[0], web.area),
                    entry.offset_m,
                )
            )
        if not all(self.layout.picks[segment].named for segment in piece.segments):
            self.frame.by_word.add(len(self.frame.members))
        height = self.level.elevation_m
        beam = Member(
            name=self._name(piece),
            kind="beam",
            storey=storey,
            direction="XY"[Line(girder[0].ends[0], girder[-1].ends[1]).axis],
            points=(self.plan.label(piece.ends[0]), self.plan.label(piece.ends[1])),
            joints=joints,
            ends_m=((*axis.at(ends[0]), height), (*axis.at(line.length_m - ends[1]), height)),
            clear_length_m=round(clear_m, 9),
            sections=sections,
            secondary=entry.secondary,
            pinned=self._pinned(piece, girder),
            between_floors=bool(self.level.level_m),
            entry=piece.entry,
        )
        return with_faces(beam, faces[0] - ends[0], faces[1] - ends[1], self.document.modelling)

    def _ends_in_a_wall(self, point: Point) -> bool:
        return all(each.kind != "column" for each in self.layout.standing.get(point, []))

    def _support_name(self, point: Point) -> str:
        standing = self.layout.standing.get(point)
        return (
            f"{standing[0].kind.replace('_', ' ')} {standing[0].name}" if standing else self.plan.label(point)
        )

    def _pinned(self, piece: Piece, girder: list[Piece]) -> tuple[bool, bool]:
        """The word "both" pins the two ends of each span, and a named point the ends that lie there."""
        if (text := self.document.beams[piece.entry].pinned) is None:
            return False, False
        pins = {girder[0].ends[0], girder[-1].ends[1]}
        if fold(text) != fold("both"):
            with located(f"beams[{piece.entry + 1}].pinned"):
                pins = set(self.plan.select_points(text))
        return piece.ends[0] in pins, piece.ends[1] in pins

    def _lock(self, piece: Piece) -> None:
        """A beam whose two ends lie on one rigid joint cannot bend, but still weighs."""
        web, joint = self.sections.of_entry(piece.entry).outline[0], self.level.joint_at[piece.ends[0]]
        self.level.carriers += [
            Carrier(line, None, joint, (0.0, line.length_m), (web.sides[0], web.area))
            for line in piece.segments
        ]

    def _couple(self, beams: list[int], girder: list[Piece]) -> None:
        """Mark the pieces of a girder that runs between two walls, and set its diagonal bars."""
        members, entry = self.frame.members, girder[0].entry
        line = Line(girder[0].ends[0], girder[-1].ends[1])
        joins_walls = all(
            any(
                each.kind == "wall" and each.runs_along(line, tip)
                for each in self.layout.standing.get(tip, ())
            )
            for tip in line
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
