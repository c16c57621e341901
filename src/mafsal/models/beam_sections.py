"""The section of each beam end: that of its [[beams]] entry, with a schedule's bars where it has any."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from mafsal.common.errors import InputError
from mafsal.models.detailing import Detailer
from mafsal.models.geometry import Line, Point
from mafsal.models.placing import Placer
from mafsal.models.schedule import BeamEnd, EndBars, ScheduleRow, bars_by_end
from mafsal.models.schema import BeamEndFile
from mafsal.models.section import Section


class Piece(NamedTuple):
    """A beam from one joint to the next, and the index of the [[beams]] entry that placed it."""

    segments: list[Line]
    entry: int

    @property
    def ends(self) -> tuple[Point, Point]:
        return self.segments[0].start, self.segments[-1].end


class BeamSections:
    """`schedules` holds the rows of each [[beams]] entry, by its index."""

    def __init__(self, placer: Placer, schedules: Mapping[int, Sequence[ScheduleRow]]) -> None:
        self.plan = placer.plan
        self.detailers = [
            placer.detailer(entry.section, "beam", f"beams[{number}]")
            for number, entry in enumerate(placer.document.beams, 1)
        ]
        self.scheduled = {
            index: bars_by_end(rows, self.plan, placer.count) for index, rows in schedules.items()
        }
        self.used: set[tuple[int, BeamEnd]] = set()
        self.made: dict[tuple[int, EndBars | None], Section] = {}

    def of_entry(self, entry: int, bars: EndBars | None = None) -> Section:
        if (entry, bars) not in self.made:
            detailer = self.detailers[entry]
            assert isinstance(detailer, Detailer)
            self.made[entry, bars] = (
                detailer.beam(bars.top, bars.bottom, bars.ties, bars.diagonal) if bars else detailer.beam()
            )
        return self.made[entry, bars]

    def of_piece(self, storey: int, piece: Piece, girder: Sequence[Piece]) -> tuple[Section, Section]:
        """A schedule may name the piece, or the whole girder. Then each half has the bars of its own end."""
        tips = (girder[0].ends[0], girder[-1].ends[1])
        name, sections = "-".join(map(self.plan.label, tips)), []
        for here, there in (piece.ends, piece.ends[::-1]):
            nearer, farther = sorted(tips, key=lambda tip: math.dist(tip, here))
            places = [(piece.entry, (storey, here, there))]
            places += [(other.entry, (storey, nearer, farther)) for other in (piece, *girder)]
            sections.append(self._at_end(piece.entry, places, name))
        return sections[0], sections[1]

    def _at_end(self, entry: int, places: list[tuple[int, BeamEnd]], name: str) -> Section:
        """The section of `entry`, with the bars of the first of `places` that an entry's schedule has."""
        for other, end in places:
            if end in self.scheduled.get(other, {}):
                self.used.add((other, end))
                return self.of_entry(entry, self.scheduled[other][end][0])
        section, (storey, point, _) = self.of_entry(entry), places[-1][1]
        if entry in self.scheduled and not section.bars:
            raise InputError(
                f"no row gives the bars of beam {name} at {self.plan.label(point)} in storey {storey}.",
                next(iter(self.scheduled[entry].values()))[1].file,
                f"beams[{entry + 1}]",
                f"Add the row, or give section {section.name} top and bottom bars.",
            )
        return section

    def used_rows(self) -> dict[int, list[BeamEndFile]]:
        """Each entry's rows. Entries may share a schedule, and a row that none of them uses is refused."""
        used = {(self.scheduled[index][end][1].entry, end) for index, end in self.used}
        for index, ends in self.scheduled.items():
            for end, (_, row) in ends.items():
                if (row.entry, end) not in used:
                    cause = (
                        f"beams[{index + 1}] has no beam {row.entry.start}-{row.entry.to} in storey {end[0]}."
                    )
                    raise row.error(cause, "Name the grid points at the two supports of one span.")
        return {
            index: list(
                dict.fromkeys(row.entry for end, (_, row) in ends.items() if (index, end) in self.used)
            )
            for index, ends in self.scheduled.items()
        }
